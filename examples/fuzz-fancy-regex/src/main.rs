//! Fuzzes fancy-regex against Pawl, and prints the first difference, shrunk.

use pawl_testkit::Construct::{Atomic, Counted, Lazy, LookAhead, LookBehind};
use pawl_testkit::{Answer, Campaign, Contender, Grammar, Match, Pattern, Pawl};
use pawl_testkit::{Refusal, Reply, Search};

const GRAMMAR: Grammar =
    Grammar::BASIC.with(Lazy).with(Counted).with(Atomic).with(LookAhead).with(LookBehind);

struct FancyRegex;

impl Contender for FancyRegex {
    fn answer(&self, pattern: &Pattern, search: &Search) -> Answer {
        let [pattern, subject] =
            [&pattern.text, &search.subject].map(|it| String::from_utf8_lossy(it));
        let regex = fancy_regex::Regex::new(&pattern).map_err(|_| Refusal::Engine)?;
        let found = regex.captures(&*subject).map_err(|_| Refusal::Limit)?.map(|groups| {
            let groups = groups.iter().map(|group| group.map(|it| it.range())).collect();
            Match { groups, mark: None }
        });
        Ok(Reply::Matches(Vec::from_iter(found)))
    }
}

fn main() {
    let seed = std::env::args().nth(1).map_or(1, |it| it.parse().expect("a seed is a number"));
    match Campaign::new(GRAMMAR, FancyRegex, Pawl).run(seed, 100_000) {
        Ok(searches) => println!("no difference in {searches} searches"),
        Err(difference) => println!("{difference}"),
    }
}
