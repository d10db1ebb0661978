//! The answers in `answers.tsv`, which are those of PCRE2 10.46.

use super::*;
use crate::subject::Partial;

/// The result of a search, as the table writes it.
fn answer(fixture: &mut Fixture<'_>) -> String {
    let (mut words, mark) = match fixture.search() {
        Ok(Outcome::Match { mark, .. }) => {
            let span = |&[start, end]: &[usize; 2]| match start {
                UNSET => "-".to_owned(),
                _ => format!("{start}..{end}"),
            };
            (fixture.slots.as_chunks().0.iter().map(span).collect(), mark)
        }
        Ok(Outcome::Partial { span, .. }) => (vec![format!("partial {span:?}")], None),
        Ok(Outcome::NoMatch { mark }) => (vec!["none".to_owned()], mark),
        Ok(other) => panic!("{other:?} without a batch"),
        Err(stop) => (vec![format!("{stop:?}")], None),
    };
    let name = mark.map(|mark| &fixture.ir.marks[mark.index()]);
    words.extend(name.map(|name| format!(":{}", name.escape_ascii())));
    words.join(" ")
}

#[test]
fn every_kind_of_code_gives_pcre2s_answers() {
    let lines = include_str!("answers.tsv").lines();
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let mut fields = line.split('\t');
        let [pattern, text, expected] = [(); 3].map(|()| fields.next().expect(line));
        let text = text.replace(r"\r", "\r").replace(r"\n", "\n");
        let option = fields.next();
        for recipe in tiers() {
            let mut fixture = Fixture::new(pattern, &text, recipe);
            match option {
                Some("soft") => fixture.query.partial = Some(Partial::Soft),
                Some("hard") => fixture.query.partial = Some(Partial::Hard),
                Some("endanchored") => fixture.query.end_anchored = true,
                other => assert_eq!(other, None),
            }
            assert_eq!(answer(&mut fixture), expected, "{line} under {recipe:?}");
        }
    }
}
