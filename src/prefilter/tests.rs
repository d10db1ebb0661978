//! Every instruction set against plain loops, and every prefilter against the backtracker.

use super::needle::Class;
use super::*;
use crate::analysis::Analysis;
use crate::backtrack::{self, Allowance, Progress, Recipe};
use crate::byte_set::ByteSet;
use crate::goal::{Goal, Outcome};
use crate::limits::{Limits, Watch};
use crate::options::Options;
use crate::subject::{Query, Subject};

/// A seeded generator: SplitMix64.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB) >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn several<T>(&mut self, count: Range<usize>, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count.start + self.below(count.len())).map(|_| one(self)).collect()
    }
}

fn budget() -> Budget<'static> {
    Budget::new(&Limits::default(), 0)
}

fn parse(pattern: &str) -> Option<Ir> {
    crate::syntax::parse(pattern.as_bytes(), &Options::default(), &Limits::default()).ok()
}

fn prefilter(pattern: &str) -> Option<Prefilter> {
    Prefilter::new(&parse(pattern).expect("a valid pattern"), Tuning::default(), &mut building())
        .unwrap()
}

#[test]
fn every_isa_finds_the_first_byte_of_a_set() {
    let mut random = Random(1);
    for _ in 0..3_000 {
        let set: ByteSet = random.several(0..12, |r| r.below(256) as u8).into_iter().collect();
        let haystack = random.several(0..200, |r| r.below(256) as u8);
        let expected = haystack.iter().position(|&byte| set.contains(byte));
        for isa in Isa::available() {
            assert_eq!(
                ByteFinder::with_isa(set, isa).find(&haystack),
                expected,
                "{} {set}",
                isa.name
            );
        }
    }
}

impl Sink for Vec<(NeedleId, usize)> {
    fn patience(&self) -> usize {
        usize::MAX
    }

    fn wants(&self, _: NeedleId, _: usize) -> bool {
        true
    }

    fn found(&mut self, needle: NeedleId, point: usize) -> usize {
        self.push((needle, point));
        usize::MAX
    }
}

/// Bytes that collide in packed tables, under case folding, and with padding.
const BYTES: &[u8] = b"aaabbA\0q\xE1\x80";

fn random_class(random: &mut Random) -> Class {
    let size = if random.below(5) == 0 { 3 } else { 1 };
    let bytes = (0..size).map(|_| random.pick(BYTES)).collect();
    Class { bytes, outside: random.below(24) == 0 }
}

fn occurs(classes: &[Class], haystack: &[u8], first: isize) -> bool {
    classes.iter().zip(first..).all(|(class, at)| match haystack.get(at as usize) {
        Some(&byte) => class.bytes.contains(byte),
        None => class.outside,
    })
}

#[test]
fn every_filter_finds_every_occurrence() {
    let (mut random, mut occurrences, mut kinds) = (Random(2), 0, String::new());
    for _ in 0..250 {
        let (most, shortest) = (random.pick(&[2, 2, 6, 40, 300]), random.pick(&[1, 5, 8, 18]));
        let shapes = random
            .several(1..most, |r| (r.several(shortest..shortest + 4, random_class), r.below(2)));
        let pieces = random.several(0..24, |r| match r.below(3) {
            0 => r.several(0..30, |r| r.pick(BYTES)),
            _ => {
                shapes[r.below(shapes.len())].0.iter().flat_map(|c| c.bytes.iter().next()).collect()
            }
        });
        let haystack = &pieces.concat()[..];
        let at = random.below(haystack.len() + 1) * random.below(2);
        let mut expected = Vec::new();
        for (id, (classes, behind)) in shapes.iter().enumerate() {
            let fits =
                |&point: &usize| occurs(classes, haystack, point as isize - *behind as isize);
            expected
                .extend((at..=haystack.len()).filter(fits).map(|point| (NeedleId::new(id), point)));
        }
        occurrences += expected.len();
        for isa in Isa::available() {
            let mut classes = Classes::default();
            let needle = |(shape, behind): &(Vec<Class>, usize)| Needle {
                classes: shape.iter().map(|&class| classes.intern(class)).collect(),
                behind: *behind as u16,
                consumed: 0,
            };
            let scanner = Scanner::with_isa(
                shapes.iter().map(needle).collect(),
                classes,
                isa,
                &mut building(),
            )
            .unwrap();
            let mut all = Vec::new();
            scanner.scan(haystack, at, &mut all, &mut budget()).unwrap();
            all.sort();
            assert_eq!(all, expected, "{scanner} in {}", haystack.escape_ascii());
            let leftmost = expected.iter().map(|&(needle, point)| (point, needle)).min();
            let first =
                leftmost.map_or(First::Nothing, |(point, needle)| First::Found { point, needle });
            match scanner.first(haystack, at, &mut budget()).unwrap() {
                First::GaveUp { point } => {
                    assert!(leftmost.is_none_or(|(first, _)| point <= first))
                }
                found => assert_eq!(found, first, "{scanner}"),
            }
            kinds += &scanner.to_string();
        }
    }
    assert!(occurrences > 5_000);
    assert!(["substring", "class scan", "hashed scan and"].iter().all(|kind| kinds.contains(kind)));
}

fn random_pattern(random: &mut Random, depth: u32) -> String {
    const ATOMS: &[&str] = &[
        "a", "b", "ab", "k", "é", "ш", " ", r"\n", ".", "[ab]", "[^a]", r"\w", r"\W", r"\s",
        "[éш]", r"\R",
    ];
    const OTHERS: &[&str] = &[
        r"\b",
        r"\B",
        "^",
        "$",
        r"\z",
        r"\K",
        r"\1",
        "(?1)",
        "(*F)",
        "(*ACCEPT)",
        "(*COMMIT)",
        "(?<=a)",
        "(?<=k(?(1)a))",
        r"(?<=\w)",
        "(?<=ab|é)",
        "(?<=a.?)",
        "(?<!a)",
        r"(?<!\w)",
        r"(?!\s)",
        "(?(1)a|b)",
    ];
    let item = |random: &mut Random| {
        let atom = match random.below(10) {
            0 | 1 => return random.pick(OTHERS).to_owned(),
            2 | 3 if depth > 0 => {
                let open = random.pick(&["(", "(", "(?:", "(?:", "(?>", "(?=", "(?!"]);
                format!("{open}{})", random_pattern(random, depth - 1))
            }
            _ => random.pick(ATOMS).to_owned(),
        };
        let repeats = ["*", "+", "?", "??", "{2}", "{1,3}", "{2,}", "?+", "{0,6}"];
        atom + if random.below(4) == 0 { random.pick(&repeats) } else { "" }
    };
    let most = random.pick(&[2, 2, 4]);
    random.several(1..most, |random| random.several(1..5, item).concat()).join("|")
}

/// Where the first successful attempt from `at` begins, and its span.
fn first_match(ir: &Ir, haystack: &[u8], at: usize) -> Option<(usize, Range<usize>)> {
    let subject = Subject::new(haystack, &ir.settings);
    let query = Query { start: at, last_start: haystack.len(), ..Query::default() };
    let search = backtrack::Search {
        ir,
        subject: &subject,
        query: &query,
        prefilter: None,
        callout: None,
        delegate: None,
        allowance: Allowance::ENDLESS,
    };
    let mut slots = [0; 2];
    let analysis = Analysis::new(ir, &mut building()).unwrap();
    let recipe = Recipe::inline(backtrack::Purpose::Fast, false, Tuning::default());
    let code = backtrack::compile(ir, &analysis, recipe, &mut building()).unwrap();
    match backtrack::Cache::default().search(
        &code,
        search,
        &mut Progress::new(at, at),
        &mut budget(),
        &mut Goal::First(&mut slots),
    ) {
        Ok(Attempt::Done(Outcome::Match { began, .. })) => Some((began, slots[0]..slots[1])),
        _ => None,
    }
}

#[test]
fn no_match_is_skipped() {
    let (mut random, mut exact, mut skipped) = (Random(3), 0, 0);
    for round in 0..6_000 {
        let modes = ["", "(*UTF)", "(*UTF)(*UCP)(?i)", "(?im)", "(*UTF)(*ANY)(?m)", "(*CRLF)(?m)"];
        let pattern = random.pick(&modes).to_owned() + &random_pattern(&mut random, 2);
        let Some(ir) = parse(&pattern) else { continue };
        let mut tuning = Tuning::default();
        tuning.eager = round % 2 == 0;
        let Some(prefilter) = Prefilter::new(&ir, tuning, &mut building()).unwrap() else {
            continue;
        };
        for _ in 0..6 {
            let pieces = ["a", "a", "b", "ab", "k", "\u{212A}", "é", "Ш", "ш", " ", "\n", "\r\n"];
            let text = random.several(0..14, |random| random.pick(&pieces)).concat();
            let (haystack, at) = (text.as_bytes(), text.floor_char_boundary(random.below(4)));
            let expected = first_match(&ir, haystack, at);
            let context = format!("{pattern} on {text:?} from {at}: {prefilter}");
            let candidate = prefilter.find(haystack, at, &mut budget()).unwrap();
            if let Some((began, _)) = expected {
                let Candidate { start, resume } = candidate.expect(&context);
                assert!(at <= start && start <= began && start < resume, "{context}");
                assert!(!ir.settings.utf || text.is_char_boundary(start), "{context}");
                skipped += start - at;
            }
            if prefilter.is_exact()
                && let Attempt::Done(span) =
                    prefilter.find_exact(haystack, at, &mut budget()).unwrap()
            {
                assert_eq!(span, expected.map(|(_, span)| span), "{context}");
                exact += 1;
            }
        }
    }
    assert!(exact > 2_000 && skipped > 10_000, "{exact} exact searches, {skipped} bytes skipped");
}

#[test]
fn each_kind_of_pattern_gets_its_needles() {
    for (pattern, description) in [
        ("(?i)holmes", r#""[Hh][Oo][Ll][Mm][Ee][Ss]", which is the whole pattern"#),
        (r"\bcat\b", r#""[^0-9A-Z_a-z]cat[^0-9A-Z_a-z]", which is the whole pattern"#),
        (r"(?<=rhost=)\S+", r#""rhost=[^\t-\r ]", where a match starts"#),
        (r"\w+@example", r#""[0-9A-Z_a-z]@example", inside a match"#),
        (r"\d+\.\d+", r#""[0-9].[0-9]", inside a match"#),
        (r"\d+$", r#"inside a match, near the end of the subject"#),
        ("[a-z]{12,}", r#""[a-z]{12}", where a match starts"#),
        (r"\w+QQQ|ZZZ.*x", r#""ZZZ", "[0-9A-Z_a-z]QQQ", inside a match"#),
    ] {
        let found = prefilter(pattern).expect(pattern).to_string();
        assert!(found.ends_with(description), "{pattern}: {found}");
    }
    for pattern in [r"\w+", "a*", r".*\S", r"\w(*PRUNE)needle"] {
        assert!(prefilter(pattern).is_none(), "{pattern}");
    }
}

/// The steps of asking again at every `resume`.
fn steps_of_all_candidates(prefilter: &Prefilter, haystack: &[u8]) -> u64 {
    let (mut at, mut budget) = (0, budget());
    while let Some(candidate) = prefilter.find(haystack, at, &mut budget).unwrap() {
        at = candidate.resume;
    }
    budget.spent()
}

#[test]
fn work_is_linear_on_text_made_of_near_misses() {
    let alike: Vec<String> = (0..500).map(|n| format!("{}{n:09b}x+", "01".repeat(6))).collect();
    let mixed = format!("{}|Q+", alike.join("|"));
    for (pattern, unit) in
        [("[A-Z]*QQ[A-Z]*$", "QQ"), (".*QQ", "QQ"), (&alike.join("|"), "01"), (&mixed, "Q       ")]
    {
        let prefilter = prefilter(pattern).expect(unit);
        let haystack = unit.repeat(200_000 / unit.len());
        let steps = steps_of_all_candidates(&prefilter, haystack.as_bytes());
        assert!(steps < 8 * haystack.len() as u64, "{steps} steps with {prefilter}");
    }
}

#[test]
fn a_long_scan_notices_the_cancel_flag_and_is_charged() {
    let (prefilter, haystack) = (prefilter("needle").unwrap(), vec![b'.'; 1 << 20]);
    assert!(steps_of_all_candidates(&prefilter, &haystack) >= 1 << 16);
    let flag = std::sync::atomic::AtomicBool::new(true);
    let mut budget = budget().watched(Watch { cancel: Some(&flag), ..Watch::default() });
    assert_eq!(prefilter.find(&haystack, 0, &mut budget), Err(Limit::Cancelled));
}

fn building() -> Budget<'static> {
    Budget::for_building(Watch::default())
}
