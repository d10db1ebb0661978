//! What a search may allocate once its regex is warm.

use allocation_counter::measure;

use crate::regex;

const TEXT: &str = "id=7 name=pawl pawl (a(b)c) size=12 ";

/// The allocations of `job`, after enough runs for every lazy part to have been built.
fn warm_allocations(mut job: impl FnMut()) -> u64 {
    (0..300).for_each(|_| job());
    measure(job).count_total
}

#[test]
fn a_search_with_a_reused_buffer_allocates_nothing() {
    for pattern in [
        "pawl",
        r"(\w+)=(\d+)",
        r"(?<=name=)(\w)(\w)(\w)(\w)(\w)?",
        r"\b(?=(\w+)=.*12)(?>\w+)",
        r"(\w+) \1",
        r"\((?:[^()]++|(?R))*\)",
        r"\d+(*MARK:number)",
    ] {
        let re = regex(pattern);
        let mut groups = re.capture_locations();
        let allocations = warm_allocations(|| {
            assert!(re.is_match(TEXT).unwrap());
            assert!(re.find_iter(TEXT).all(|found| found.is_ok()));
            assert!(re.captures_read(&mut groups, TEXT).unwrap().is_some());
            let mut search = re.search(TEXT);
            while search.captures_read(&mut groups).unwrap().is_some() {}
        });
        assert_eq!(allocations, 0, "{pattern}");
    }
}

#[test]
fn captures_take_at_most_one_allocation_a_match() {
    let (few, many) = (regex(r"(?<key>\w+)=(\d+)"), regex(r"(?<key>\w+)(=)(\d)(\d)?"));
    assert_eq!(warm_allocations(|| assert_eq!(few.captures_iter(TEXT).count(), 2)), 0);
    // The search that finds nothing more may take one as well.
    assert!(warm_allocations(|| assert_eq!(many.captures_iter(TEXT).count(), 2)) <= 3);
}

#[test]
fn replacing_allocates_for_the_output_and_not_for_each_match() {
    let (re, text) = (regex(r"(?<key>\w+)(=)(\d)(\d)?"), TEXT.repeat(20));
    assert!(warm_allocations(|| drop(re.replace_all(&text, "$3=$key").unwrap())) < 16);
}
