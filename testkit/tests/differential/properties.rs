//! Seeded random cases. A failure is shrunk, and printed as a request for `pawl batch`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Mutex;

use pawl::Stage;
use pawl_testkit::conformance::agrees_and_counts;
use pawl_testkit::cost::{Stretch, stays_within_bounds};
use pawl_testkit::differential::{Check, engines_agree, follows_its_plan, variants_agree};
use pawl_testkit::generate::{Case, Focus};
use pawl_testkit::scans::{scans_agree_with_rules, stream_has_the_same_matches};
use pawl_testkit::sets::set_agrees_with_its_rules;
use pawl_testkit::streams::cuts_change_nothing;
use pawl_testkit::variant::{ENGINES, Variant};

use crate::{assert_few_skipped, for_random, for_random_cases};

fn usual_and_eager() -> [Variant; 3] {
    [Variant::default(), Variant::WARM, Variant { eager: true, ..Variant::default() }]
}

fn across_engines(case: &Case) -> Check {
    engines_agree(&case.pattern(), &case.searches, &Variant::all())
}

fn on_a_long_subject(case: &Case) -> Check {
    let engines = ENGINES.map(|engine| Variant { engine, ..Variant::default() });
    variants_agree(
        &case.pattern(),
        &case.stitched(),
        &[&[Variant::PLAIN, Variant::WARM], &engines[..]].concat(),
    )
}

#[test]
fn engines_agree_on_regular_patterns() {
    for_random_cases(Focus::Regular, 80, across_engines);
}

#[test]
fn engines_agree_on_irregular_patterns() {
    for_random_cases(Focus::Irregular, 50, across_engines);
}

#[test]
fn engines_agree_on_partial_matches() {
    for_random_cases(Focus::Partial, 20, across_engines);
}

#[test]
fn engines_agree_on_long_subjects() {
    for_random_cases(Focus::Regular, 6, on_a_long_subject);
    for_random_cases(Focus::Irregular, 6, on_a_long_subject);
}

#[test]
fn searches_take_only_the_planned_stages_and_each_stage_is_taken() {
    static TAKEN: Mutex<Option<HashMap<Stage, usize>>> = Mutex::new(None);
    for focus in [Focus::Regular, Focus::Irregular] {
        for_random_cases(focus, 150, |case| {
            let variants = [Variant::engines(), vec![Variant::WARM]].concat();
            engines_agree(&case.pattern(), &case.searches, &variants)?;
            for variant in variants {
                for stage in follows_its_plan(&case.pattern(), &case.searches, variant)? {
                    *TAKEN.lock().unwrap().get_or_insert_default().entry(stage).or_default() += 1;
                }
            }
            Ok(())
        });
    }
    let taken = TAKEN.lock().unwrap().take().unwrap();
    use Stage::*;
    for stage in
        [Build, ColdStart, Prefilter, Literals, Dfa, Pike, Backtrack, Filter, Memo, Delegate]
    {
        let count = taken.get(&stage).unwrap_or_else(|| panic!("no search went through {stage}"));
        println!("{count:8} {stage}");
    }
}

#[test]
fn answers_are_pcre2s_and_few_searches_are_skipped() {
    let tally = Rc::new(RefCell::default());
    use Focus::*;
    for (focus, cases) in
        [(Regular, 600), (Irregular, 600), (Partial, 300), (Replace, 300), (Ends, 300)]
    {
        let tally = Rc::clone(&tally);
        for_random_cases(focus, cases, move |case| {
            agrees_and_counts(&case.pattern(), &case.searches, &mut tally.borrow_mut())
        });
    }
    assert_few_skipped(&tally.borrow());
}

#[test]
fn searches_stay_within_their_bounds() {
    for_random_cases(Focus::Regular, 10, |case| {
        let (pattern, search) = (case.pattern(), &case.searches[0]);
        ENGINES.into_iter().try_for_each(|engine| {
            let check = |stretch| stays_within_bounds(&pattern, search, engine, stretch);
            Stretch::ALL.into_iter().try_for_each(check)
        })
    });
}

#[test]
fn streams_agree_with_whole_searches() {
    for_random_cases(Focus::Regular, 100, |case| {
        let check = |variant| cuts_change_nothing(&case.pattern(), &case.searches, variant);
        usual_and_eager().into_iter().try_for_each(check)
    });
}

#[test]
fn sets_agree_with_their_rules() {
    const FOCUSES: [Focus; 3] = [Focus::Regular, Focus::Regular, Focus::Irregular];
    for_random(20, |source| {
        let focuses = FOCUSES.into_iter().cycle().take(9);
        let cases: Vec<Case> = focuses.map(|focus| Case::random(source, focus)).collect();
        let check = |variant| set_agrees_with_its_rules(&cases, variant);
        usual_and_eager().into_iter().try_for_each(check).map_err(|finding| format!("{finding:?}"))
    });
}

#[test]
fn streams_have_the_matches_of_whole_searches() {
    for focus in [Focus::Regular, Focus::Irregular] {
        for_random_cases(focus, 200, |case| {
            let check =
                |variant| stream_has_the_same_matches(&case.pattern(), &case.searches, variant);
            usual_and_eager().into_iter().try_for_each(check)
        });
    }
}

#[test]
fn scans_of_sets_agree_with_their_rules() {
    for size in [1, 2, 3, 6] {
        for_random(60, move |source| {
            let focuses = [Focus::Regular, Focus::Irregular, Focus::Regular].into_iter().cycle();
            let cases = Vec::from_iter(focuses.take(size).map(|focus| Case::random(source, focus)));
            let check = |variant| scans_agree_with_rules(&cases, variant);
            usual_and_eager().into_iter().try_for_each(check).map_err(|it| format!("{it:?}"))
        });
    }
}
