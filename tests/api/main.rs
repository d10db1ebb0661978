//! The public API, used as a caller would use it.

mod allocation;
mod builder;
mod captures;
mod de;
mod info;
mod literal_set;
mod replace;
mod rules;
mod search;
mod substitute;
mod traits;

use quickcheck::Gen;

fn regex(pattern: &str) -> pawl::Regex {
    pawl::Regex::new(pattern).unwrap()
}

/// Up to `most` of `parts`, joined.
fn random_text(random: &mut Gen, parts: &[&str], most: usize) -> String {
    let count = <usize as quickcheck::Arbitrary>::arbitrary(random) % (most + 1);
    (0..count).map(|_| *random.choose(parts).unwrap()).collect()
}

fn seeded() -> Gen {
    Gen::from_size_and_seed(16, 1)
}
