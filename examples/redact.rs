//! Redacts secrets from a log with 200 rules, and prints what that and a set's streams cost.
//!
//! ```text
//! cargo run --release --example redact -- LOG          # the log is repeated up to 100 MB
//! cargo run --release --example redact -- TEXT RULES   # only streams TEXT, for bench/streams.py
//! ```

use std::error::Error;
use std::time::Duration;
use std::{env, fs};

use cpu_time::ThreadTime;
use pawl::bytes::{Regex, RegexSet};

const LENGTH: usize = 100_000_000;
const CHUNK: usize = 4096;
const RULES: usize = 200;
/// One line in so many gets a secret.
const RARITY: usize = 100;

/// Letters that differ for each seed.
fn letters(seed: usize, count: usize) -> String {
    let letter =
        |at| ((seed * 97 + at + 1) as u64).pow(2).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
    (0..count).map(|at| char::from(b'a' + (letter(at) % 26) as u8)).collect()
}

/// A rule in one of the forms that secret scanners use, and a secret that it matches.
fn rule(number: usize) -> (String, String) {
    let (name, key) = (letters(number, 6), letters(number + 1, 32));
    match number % 20 {
        0 => (
            format!(r"-----BEGIN {name} KEY-----[\s\S]*?-----END"),
            format!("-----BEGIN {name} KEY-----\n{key}\n-----END"),
        ),
        1..=8 => (format!(r"\b{name}_[A-Za-z0-9]{{32}}\b"), format!("{name}_{key}")),
        9..=15 => (
            format!(r#"(?i){name}[\w .-]{{0,20}}[:=] ?["']?([a-z0-9]{{32}})\b"#),
            format!("{name}_token = {key}"),
        ),
        16..=17 => (format!(r"(?<={name}=)\S+"), format!("{name}={key}")),
        _ => (format!(r"{name}://[^:\s]+:[^@\s]+@"), format!("{name}://root:{key}@host")),
    }
}

/// The least CPU time of a few runs.
fn time<T>(mut work: impl FnMut() -> Result<T, pawl::Error>) -> Result<Duration, pawl::Error> {
    (0..3).try_fold(Duration::MAX, |least, _| {
        let began = ThreadTime::now();
        work().map(|_result| least.min(began.elapsed()))
    })
}

fn stream(set: &RegexSet, text: &[u8]) -> Result<usize, pawl::Error> {
    let mut stream = set.stream();
    text.chunks(CHUNK).for_each(|chunk| stream.feed(chunk));
    Ok(stream.finish().into_matches()?.iter().count())
}

fn redact(log: &[u8]) -> Result<(), pawl::Error> {
    let (patterns, secrets): (Vec<_>, Vec<_>) = (0..RULES).map(rule).unzip();
    let (set, mut text) = (RegexSet::new(patterns)?, Vec::new());
    for (number, line) in log.split_inclusive(|&byte| byte == b'\n').cycle().enumerate() {
        if text.len() >= LENGTH {
            break;
        } else if number % RARITY == 0 {
            text.extend([secrets[number / RARITY % RULES].as_bytes(), b" "].concat());
        }
        text.extend(line);
    }
    println!("{} secrets in {} bytes", set.find_iter(&text).count(), text.len());
    println!("matches: {:.1?}", time(|| set.matches(&text))?);
    let lines = || text.split(|&byte| byte == b'\n').try_for_each(|it| set.matches(it).map(drop));
    println!("matches, a line at a time: {:.1?}", time(lines)?);
    println!("find_iter: {:.1?}", time(|| set.find_iter(&text).try_for_each(|it| it.map(drop)))?);
    println!("replace_all: {:.1?}", time(|| set.replace_all(&text, b"[redacted]"))?);
    let copy = || Ok(set.replace_stream(b"[redacted]").copy(&text[..], std::io::sink()));
    println!("replace_stream: {:.1?}", time(copy)?);
    Ok(())
}

fn open_and_change(log: &[u8]) -> Result<(), pawl::Error> {
    let set = RegexSet::new((0..1_000).map(|number| rule(number).0))?;
    set.prepare()?;
    let open = || Ok(Vec::from_iter((0..10_000).map(|_| set.stream())));
    println!("opening a stream on 1,000 rules: {:.1?}", time(open)? / 10_000);
    let mut stream = set.stream();
    stream.feed(&log[..CHUNK.min(log.len())]);
    println!(
        "its size and its text when idle: {} bytes",
        size_of_val(&stream) + stream.buffer_size()
    );

    let patterns = Vec::from_iter((0..10_000).map(|number| rule(number).0));
    println!("compiling 10,000 rules: {:.1?}", time(|| RegexSet::new(&patterns))?);
    let set = RegexSet::new(&patterns)?;
    let change = || set.to_builder().replace(5_000, Regex::new(r"other_\d+")?).build();
    println!("changing one: {:.1?}", time(change)?);
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    match &Vec::from_iter(env::args_os().skip(1))[..] {
        [log] => {
            let log =
                Some(fs::read(log)?).filter(|log| !log.is_empty()).ok_or("the log is empty")?;
            open_and_change(&log)?;
            redact(&log)?;
        }
        [text, rules] => {
            let (text, set) = (fs::read(text)?, RegexSet::new(fs::read_to_string(rules)?.lines())?);
            set.prepare()?;
            println!("{} {}", stream(&set, &text)?, time(|| stream(&set, &text))?.as_secs_f64());
        }
        _ => return Err("give a log, or a text and a file of rules".into()),
    }
    Ok(())
}
