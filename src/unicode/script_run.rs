//! Script runs: text that one writing system could have produced, with digits from one set.

use std::sync::LazyLock;

use super::names::SCRIPTS;
use super::property::script_index;
use super::{Class, Property};

/// Whether `chars` form a script run. The work is linear in their number.
pub fn is_script_run(chars: impl Iterator<Item = u32>) -> bool {
    let table = &*SCRIPT_DATA;
    let mut system = Some(System::Any(Scripts([u64::MAX; _])));
    let mut zero = None;
    for (index, c) in chars.enumerate() {
        let stretch = table.stretch_of(c);
        system = system.and_then(|system| table.narrow(system, stretch));
        let mixes_digits = stretch.digits && {
            let own_zero = c - (c - stretch.first) % 10;
            *zero.get_or_insert(own_zero) != own_zero
        };
        // One character is a run whatever it is.
        if index > 0 && (system.is_none() || mixes_digits) {
            return false;
        }
    }
    true
}

/// What the characters so far allow the rest to be.
#[derive(Clone, Copy)]
enum System {
    /// Any one of these scripts.
    Any(Scripts),
    /// Han, which may yet turn out to be Chinese, Japanese or Korean.
    Han,
    /// A mixture of these scripts.
    Mixed(Scripts),
}

#[derive(Clone, Copy, Default, Eq, PartialEq)]
struct Scripts([u64; SCRIPTS.len().div_ceil(64)]);

impl Scripts {
    fn named(names: &str) -> Scripts {
        names.split(' ').filter_map(script_index).fold(Scripts::default(), Scripts::with)
    }

    fn with(mut self, script: usize) -> Scripts {
        self.0[script / 64] |= 1 << (script % 64);
        self
    }

    /// The scripts in both, if there are any.
    fn shared(self, other: Scripts) -> Option<Scripts> {
        let both = Scripts(std::array::from_fn(|word| self.0[word] & other.0[word]));
        (both != Scripts::default()).then_some(both)
    }
}

/// Consecutive characters that the rules cannot tell apart.
#[derive(Clone, Copy, Default)]
struct Stretch {
    first: u32,
    /// The one script that they belong to.
    own: Scripts,
    /// The scripts that use them; none if all do.
    users: Scripts,
    /// Whether they are decimal digits, in whole sets of ten.
    digits: bool,
}

struct ScriptData {
    stretches: Vec<Stretch>,
    unknown: Scripts,
    han: Scripts,
    /// The scripts that mix with Han.
    companions: Scripts,
    /// Each writing system's own scripts, and the same with Han: Japanese, Chinese, Korean.
    systems: [(Scripts, Scripts); 3],
}

static SCRIPT_DATA: LazyLock<ScriptData> = LazyLock::new(|| ScriptData {
    stretches: stretches(),
    unknown: Scripts::named("unknown"),
    han: Scripts::named("han"),
    companions: Scripts::named("hiragana katakana bopomofo hangul"),
    systems: ["hiragana katakana", "bopomofo", "hangul"]
        .map(|own| (Scripts::named(own), Scripts::named(&format!("han {own}")))),
});

impl ScriptData {
    fn stretch_of(&self, c: u32) -> &Stretch {
        &self.stretches[self.stretches.partition_point(|stretch| stretch.first <= c) - 1]
    }

    /// What is allowed after one more character, unless that character is not.
    fn narrow(&self, system: System, next: &Stretch) -> Option<System> {
        match system {
            _ if next.own == self.unknown => None,
            _ if next.users == Scripts::default() => Some(system),
            System::Mixed(scripts) => scripts.shared(next.users).and(Some(system)),
            System::Han if next.own == self.han => Some(system),
            System::Han => {
                // PCRE2 never settles on Korean here, nor on Japanese for one kind of kana.
                let companions = self.companions.shared(next.users)?;
                let settled = self.systems[..2].iter().find(|(own, _)| *own == companions);
                Some(settled.map_or(system, |&(_, all)| System::Mixed(all)))
            }
            System::Any(scripts) => {
                let left = scripts.shared(next.users)?;
                Some(match self.systems.iter().find(|(own, _)| own.shared(next.own).is_some()) {
                    Some(&(_, all)) => System::Mixed(all),
                    None if next.own == self.han => System::Han,
                    None => System::Any(left),
                })
            }
        }
    }
}

fn stretches() -> Vec<Stretch> {
    let digits = Class::Digit.unicode();
    let scripts =
        (0..SCRIPTS.len()).flat_map(|i| [Property::Script(i), Property::ScriptExtension(i)]);
    let ranges = scripts.map(Property::set).chain([digits]).flat_map(|set| set.ranges());
    let mut firsts: Vec<u32> = ranges.flat_map(|&(first, last)| [first, last + 1]).collect();
    firsts.sort_unstable();
    firsts.dedup();

    let new = |&first| Stretch { first, digits: digits.contains(first), ..Stretch::default() };
    let mut stretches: Vec<Stretch> = firsts.iter().map(new).collect();
    let covered_by = |property: Property| {
        let index = |c| firsts.partition_point(|&first| first < c);
        property.set().ranges().iter().flat_map(move |&(first, last)| index(first)..index(last + 1))
    };
    let neutral = [script_index("common"), script_index("inherited")];
    for script in (0..SCRIPTS.len()).filter(|&script| !neutral.contains(&Some(script))) {
        for index in covered_by(Property::Script(script)) {
            stretches[index].own = Scripts::default().with(script);
        }
        for index in covered_by(Property::ScriptExtension(script)) {
            stretches[index].users = stretches[index].users.with(script);
        }
    }
    stretches
}

#[cfg(test)]
mod tests {
    #[test]
    fn runs_keep_to_one_writing_system_and_one_set_of_digits() {
        let is_run = |text: &str| super::is_script_run(text.chars().map(u32::from));
        for run in ["", "\u{378}", "paypal.com", "привет, мир", "漢字とカナ", "漢한", "a1b2", "𝟎𝟗"]
        {
            assert!(is_run(run), "{run}");
        }
        for mixture in ["pаypal", "a\u{378}", "\u{378}a", "と한", "漢a", "1１", "𝟗𝟘"] {
            assert!(!is_run(mixture), "{mixture}");
        }
    }
}
