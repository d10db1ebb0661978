//! Groups by number and by name, marks, and the reusable buffer.

use pawl::{CaptureLocations, bytes};

use crate::regex;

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
