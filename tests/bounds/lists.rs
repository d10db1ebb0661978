//! The steps of a search do not grow with the length of a list.

use pawl::bytes::{Input, RegexBuilder, RegexSetBuilder};
use pawl::{Limits, Stage, Trace};

use super::{compile, count_and_trace, noise, search_steps};

fn words(count: usize) -> Vec<String> {
    let letters = noise(b"etaoinshrdlucmfw", 7 * count);
    (0..count).map(|index| letters[7 * index..][..7].to_owned()).collect()
}

#[test]
fn a_long_alternation_costs_about_a_step_for_each_byte() {
    let words = words(10_000);
    let subject =
        format!("{} {} ", noise(b"abcdefgh ", 5000), words[9_999].to_uppercase()).repeat(10);
    for frame in ["(?i)#", r"(?i)\b(#)\b", r"(*UTF)(*UCP)(?i)(?<!\w)(?:#)(?!\w)"] {
        let regex = compile(&frame.replace('#', &words.join("|")), Limits::untrusted());
        regex.prepare().unwrap();
        let (count, trace) = count_and_trace(&regex, &subject);
        assert_eq!(count, Ok(10), "{frame}");
        assert!(search_steps(&trace) < 3 * subject.len() as u64, "{frame}: {trace:?}");
        assert!(trace.steps(Stage::Literals) > 0 && trace.steps(Stage::Dfa) == 0, "{trace:?}");
    }
}

#[test]
fn a_list_too_large_for_the_automata_is_still_hashed() {
    let words = words(3000);
    let regex = compile(&words.join("|"), Limits::default().compile_work(200_000));
    assert_eq!(regex.guarantee(), pawl::Guarantee::Bounded);
    let subject = "-".repeat(50_000) + &words[2999];
    regex.prepare().unwrap();
    let (count, trace) = count_and_trace(&regex, &subject);
    assert!(count == Ok(1) && search_steps(&trace) < 60_000, "{count:?} {trace:?}");
}

/// A first search checks only some of its subject's UTF-8, and must not settle for a shorter match.
#[test]
fn a_literal_may_run_past_the_text_that_was_checked() {
    let long = "é".repeat(1500);
    let pattern = format!("{long}|é|{}", words(1000).join("|"));
    let regex = RegexBuilder::new(&pattern).utf(true).match_invalid_utf(true).build().unwrap();
    regex.prepare().unwrap();
    let subject = [long.as_bytes(), &[b'-'; 20_000], b"\xFF"].concat();
    assert_eq!(regex.find(&subject).unwrap().unwrap().range(), 0..long.len());
}

#[test]
fn rules_that_share_a_long_prefix_run_only_where_their_own_text_is() {
    let url = |number: usize| format!("https://www.example.com/catalogue/item/{number}.html");
    let escaped = |number| pawl::escape(&url(number)).to_string();
    let forms: [&dyn Fn(usize) -> String; 3] =
        [&escaped, &url, &|number| format!(r"(?i){}(?:\?\w+)?$", escaped(number))];
    for form in forms {
        let set = RegexSetBuilder::new((10_000..12_000).map(form)).build().unwrap();
        for (number, expected) in [(11_500, Some(1500)), (12_500, None)] {
            let (line, trace) = (format!("GET {}", url(number)), Trace::new());
            assert_eq!(set.first_match_with(Input::from(&line).trace(&trace)), Ok(expected));
            assert!(search_steps(&trace) < 500, "{}: {trace:?}", form(number));
        }
    }
}
