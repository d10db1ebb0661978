//! Groups by number and by name, marks, and the reusable buffer.

use pawl::{CaptureLocations, bytes};

use crate::{random_text, regex, seeded};

#[test]
fn groups_outlive_their_regex() {
    let groups = regex(r"(?<key>\w+)=(\d+)?").captures("size=").unwrap().unwrap();
    assert_eq!((&groups[0], &groups["key"], groups.len()), ("size=", "size", 3));
    assert_eq!((groups.get(2), groups.get(usize::MAX), groups.name("other")), (None, None, None));
}

#[test]
fn a_duplicate_name_means_the_first_group_that_is_set() {
    let re = regex(r"(?J)(?<n>a)|(?<n>b)(?<n>c)");
    assert_eq!(&re.captures("bc").unwrap().unwrap()["n"], "b");
    assert!(re.capture_names().eq([None, Some("n"), Some("n"), Some("n")]));
}

#[test]
#[should_panic = "group 1 took no part"]
fn indexing_an_unset_group_panics() {
    let _ = &regex("(a)?").captures("").unwrap().unwrap()[1];
}

#[test]
fn extract_takes_the_groups_that_are_set() {
    let re = bytes::Regex::new(r"(\d+)-(\d+)|(\w+)\.\.(\w+)").unwrap();
    let (whole, [from, to]) = re.captures(b"a..z").unwrap().unwrap().extract();
    assert_eq!([whole, from, to], [&b"a..z"[..], b"a", b"z"]);
}

#[test]
fn the_number_of_groups_in_a_match_is_known_where_it_is_fixed() {
    for (pattern, expected) in [
        ("a", Some(1)),
        ("(a)(b)|(c)(d)", Some(3)),
        ("((a)b)+", Some(3)),
        ("(?|(a)|(b))(?=(c))(?!(d))", Some(3)),
        ("(a){0}(?(DEFINE)(b))(?1)(?2)", Some(1)),
        ("(a)|b", None),
        ("(a)*", None),
        ("(?:(a)|(b))+", None),
        ("(?(?!(a))b|a)", None),
        ("(a)(*ACCEPT)(b)", None),
    ] {
        assert_eq!(regex(pattern).static_captures_len(), expected, "{pattern}");
    }
}

#[test]
fn every_match_has_the_fixed_number_of_groups() {
    let parts = r"a b (a) (b) () ( (?: (?| (?= (?! (?<= (?> (?(1) (?(?= (?(?! (?1) (*scs:(1) ) ) ) ) | | ? + {2} {0} (*ACCEPT) (*THEN) (*COMMIT)";
    let parts: Vec<&str> = parts.split(' ').collect();
    let (mut random, mut checked) = (seeded(), 0);
    for _ in 0..30_000 {
        let Ok(re) = pawl::Regex::new(&random_text(&mut random, &parts, 8)) else { continue };
        let Some(count) = re.static_captures_len() else { continue };
        for groups in re.captures_iter("aabbab").flatten() {
            assert_eq!(groups.iter().flatten().count(), count, "{re}");
            checked += usize::from(count > 1);
        }
    }
    assert!(checked > 1_000, "{checked}");
}

#[test]
fn each_match_has_its_own_mark() {
    let re = regex("a(*:é)|b|c(*:last)d");
    let all: Vec<_> = re.captures_iter("ab").map(Result::unwrap).collect();
    assert_eq!(all.iter().map(|groups| groups.mark()).collect::<Vec<_>>(), [Some("é"), None]);

    let mut search = re.search("c");
    assert_eq!((search.find(), search.mark()), (Ok(None), Some("last")));
}

#[test]
fn one_buffer_serves_any_regex_and_keeps_nothing_stale() {
    let mut groups = CaptureLocations::default();
    regex("(a)(b)(c)(d)(e)").captures_read(&mut groups, "abcde").unwrap();
    assert_eq!(groups.get(5), Some((4, 5)));
    regex("(x)|b").captures_read(&mut groups, "abcde").unwrap();
    assert!(groups.iter().eq([Some((1, 2)), None]));
    assert_eq!(regex("(x)|b").captures_read(&mut groups, "a"), Ok(None));
    assert!(groups.iter().eq([None, None]));
}
