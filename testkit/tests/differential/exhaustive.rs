//! Every small pattern on every short subject.

use pawl_testkit::case::{Pattern, Search};
use pawl_testkit::conformance::agrees_with_pcre2;
use pawl_testkit::differential::{Check, engines_agree};
use pawl_testkit::generate::{all_subjects, all_trees};
use pawl_testkit::variant::Variant;

use crate::setting;

#[test]
fn small_patterns_agree_everywhere() -> Check {
    let subjects = all_subjects(b"ab", setting("PAWL_SUBJECT_LENGTH", 2));
    let searches: Vec<Search> = subjects.into_iter().map(Search::new).collect();
    let trees = all_trees(setting("PAWL_PATTERN_SIZE", 3));
    println!("{} patterns on {} subjects", trees.len(), searches.len());
    for tree in trees {
        let pattern = Pattern::new(tree.to_string());
        engines_agree(&pattern, &searches, &Variant::engines())?;
        agrees_with_pcre2(&pattern, &searches)?;
    }
    Ok(())
}
