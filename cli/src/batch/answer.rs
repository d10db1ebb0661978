//! Runs the search that a request asks for.

use pawl::bytes::{self, CaptureLocations, Input, Regex, Substitution};
use pawl::{Error, Outcome, Partial};

use super::request::{Job, MatchOption, Search, Trust};
use super::response::{Failure, Kind, Response};

type Call<'r, 'h> = bytes::Search<'r, 'h>;

pub fn answer(
    regex: &Regex,
    search: Option<&Search<'_>>,
    response: &mut Response<'_>,
) -> Result<(), Failure> {
    response.guarantee = Some(regex.guarantee());
    let Some(search) = search else {
        response.field("group_count", regex.captures_len() - 1);
        return Ok(());
    };
    let mut call = regex.search(input(search));
    let result = match &search.job {
        Job::Matches => list(&mut call, search, response),
        Job::Count => count(&mut call, search.partial(), response),
        Job::Replace(template) => replace(&mut call, template, search, response),
    };
    response.steps = Some(call.steps());
    result
}

fn input<'h>(search: &'h Search<'_>) -> Input<'h> {
    Input::new(&search.subject)
        .start(search.start)
        .anchored(search.has(MatchOption::Anchored))
        .end_anchored(search.has(MatchOption::Endanchored))
        .not_bol(search.has(MatchOption::Notbol))
        .not_eol(search.has(MatchOption::Noteol))
        .not_empty(search.has(MatchOption::Notempty))
        .not_empty_at_start(search.has(MatchOption::NotemptyAtstart))
}

fn next(
    call: &mut Call<'_, '_>,
    groups: &mut CaptureLocations,
    partial: Option<Partial>,
) -> Result<Outcome, Error> {
    if let Some(partial) = partial {
        return call.partial(groups, partial);
    }
    let found = call.captures_read(groups)?;
    Ok(found.map_or(Outcome::NoMatch, |found| Outcome::Match { began: found.start() }))
}

/// Writes the matches. A partial match is the answer only if no whole one comes before it.
fn list(
    call: &mut Call<'_, '_>,
    search: &Search<'_>,
    response: &mut Response<'_>,
) -> Result<(), Failure> {
    // The list is held until it is known to be complete, and its size is matches times groups.
    let most_bytes: usize = match search.trust {
        Trust::Default => 1 << 30,
        Trust::Untrusted => 48 << 20,
    };
    let (mut groups, partial) = (CaptureLocations::default(), search.partial());
    let mut outcome = next(call, &mut groups, partial)?;
    if let Outcome::Partial(span) = outcome {
        response.field("partial", (span.start, span.end));
        return Ok(());
    }
    response.begin_matches();
    while let Outcome::Match { .. } = outcome {
        response.add_match(&groups, call.mark());
        if response.len() > most_bytes {
            let message =
                format!("the list of matches is over {most_bytes} bytes; ask for `count`");
            return Err(Failure::new(Kind::Limit, message));
        }
        outcome = if search.all { next(call, &mut groups, partial)? } else { Outcome::NoMatch };
    }
    response.end_matches();
    Ok(())
}

fn count(
    call: &mut Call<'_, '_>,
    partial: Option<Partial>,
    response: &mut Response<'_>,
) -> Result<(), Failure> {
    let mut groups = CaptureLocations::default();
    let mut found_another = || match partial {
        None => call.find().map(|found| found.is_some()),
        Some(partial) => Ok(matches!(call.partial(&mut groups, partial)?, Outcome::Match { .. })),
    };
    let mut count = 0_usize;
    while found_another()? {
        count += 1;
    }
    response.field("count", count);
    Ok(())
}

fn replace(
    call: &mut Call<'_, '_>,
    template: &[u8],
    search: &Search<'_>,
    response: &mut Response<'_>,
) -> Result<(), Failure> {
    let substitution = Substitution::new(template)
        .all(search.all)
        .extended(search.has(MatchOption::SubstituteExtended))
        .literal(search.has(MatchOption::SubstituteLiteral))
        .unset_empty(search.has(MatchOption::SubstituteUnsetEmpty))
        .unknown_unset(search.has(MatchOption::SubstituteUnknownUnset))
        .replacement_only(search.has(MatchOption::SubstituteReplacementOnly));
    response.replaced = Some(call.substitute(substitution)?);
    Ok(())
}
