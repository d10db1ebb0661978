//! How late Pawl returns from a call that has a deadline.

mod cases;

use std::time::{Duration, Instant};

use pawl::bytes::{Input, LiteralSetBuilder, Regex, RegexBuilder, RegexSet, RegexSetBuilder};
use pawl::{Error, Limits, PatternErrorKind};
use serde::{Deserialize, Serialize};

use self::cases::{Call, Case};
use crate::child::{self, Failure};
use crate::{Result, table};

/// The hidden command that runs [`attempt`].
pub const CHILD: &str = "deadlines-child";

/// The seconds by which a call may be late.
const MOST_LATE: f64 = 0.005;
/// A call that is late runs this often, and its best run counts, since the system can be to blame.
const TRIES: usize = 3;
const CAP: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Args {
    /// Run only the cases whose names contain one of these
    #[arg(short, long, value_delimiter = ',', value_name = "TEXT,...")]
    filter: Vec<String>,
    /// The deadlines, counted from the start of the call
    #[arg(long, value_delimiter = ',', default_value = "1,10,50", value_name = "MILLISECONDS,...")]
    after: Vec<u32>,
    /// The limits to run under
    #[arg(long, value_delimiter = ',', default_value = "untrusted,default")]
    limits: Vec<Preset>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, clap::ValueEnum)]
enum Preset {
    Untrusted,
    Default,
}

/// One call with one deadline.
#[derive(Deserialize, Serialize)]
pub struct Question {
    case: usize,
    limits: Preset,
    milliseconds: u32,
}

#[derive(Deserialize, Serialize)]
pub enum Answer {
    /// The call returned this many seconds after its deadline.
    Late(f64),
    /// The call ended before its deadline, with an answer or at another limit.
    Early,
    /// The patterns are over a limit, so there is nothing to call.
    Refused,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let wanted =
            |name: &str| self.filter.is_empty() || self.filter.iter().any(|it| name.contains(it));
        let mut rows = vec![table::row(["case", "limits"])];
        rows[0].extend(self.after.iter().map(|after| format!("after {after} ms")));
        let (mut calls, mut missed, mut worst) = (0, 0, 0.0_f64);
        for (case, Case { name, .. }) in
            cases::ALL.iter().enumerate().filter(|it| wanted(it.1.name))
        {
            for &limits in &self.limits {
                let mut row = table::row([*name, &format!("{limits:?}").to_lowercase()]);
                for &milliseconds in &self.after {
                    let (late, cell) = measure(&Question { case, limits, milliseconds })?;
                    (calls, worst) = (calls + 1, worst.max(late));
                    missed += usize::from(late > MOST_LATE);
                    row.push(if late > MOST_LATE { format!("**{cell}**") } else { cell });
                }
                rows.push(row);
            }
        }
        if calls == 0 {
            return Err("no case has such a name".into());
        }
        println!("How long after its deadline each call returned:\n\n{}", table::render(&rows));
        let worst = if worst.is_finite() { table::duration(worst) } else { "never".into() };
        println!("The latest of {calls} calls: {worst}");
        if missed == 0 { Ok(()) } else { Err(format!("{missed} were over 5 ms late").into()) }
    }
}

/// The seconds by which the call is late, and its cell in the table.
fn measure(question: &Question) -> Result<(f64, String)> {
    let mut least = f64::INFINITY;
    for _ in 0..TRIES {
        match child::ask(CHILD, question, CAP)? {
            Ok(Answer::Late(seconds)) => least = least.min(seconds),
            Ok(Answer::Early) => return Ok((0.0, "early".into())),
            Ok(Answer::Refused) => return Ok((0.0, "refused".into())),
            Err(Failure::Error(message)) => return Err(message.into()),
            Err(failure) => return Ok((f64::INFINITY, failure.to_string())),
        }
        // Noise does not make a call a hundred times too late.
        if !(MOST_LATE..100.0 * MOST_LATE).contains(&least) {
            break;
        }
    }
    Ok((least, table::duration(least)))
}

/// The child's part: makes the call.
pub fn attempt(Question { case, limits, milliseconds }: Question) -> Result<Answer> {
    let case = cases::ALL.get(case).ok_or("there is no such case")?;
    let limits = match limits {
        Preset::Untrusted => Limits::untrusted(),
        Preset::Default => Limits::default(),
    };
    let (patterns, subject) = ((case.patterns)(), (case.subject)());
    let mut one = RegexBuilder::new(&patterns[0]);
    let mut all = RegexSetBuilder::new(&patterns);
    for option in case.options {
        one.option(option).and(all.option(option).and(Some(()))).ok_or("unknown option")?;
    }
    let (one, all) = (one.limits(limits), all.limits(limits));
    let clock = Clock(Duration::from_millis(milliseconds.into()));
    let answer = match case.call {
        Call::Compile => Ok(clock.time(|at| one.deadline(at).build())),
        Call::CompileSet => Ok(clock.time(|at| all.deadline(at).build())),
        Call::BuildList => {
            let mut builder = LiteralSetBuilder::new(&patterns);
            Ok(clock.time(|at| builder.limits(limits).deadline(at).build()))
        }
        Call::Search => one.build().map(|regex| clock.time(|at| search(&regex, &subject, at))),
        Call::Stream => one.build().map(|regex| clock.time(|at| stream(&regex, &subject, at))),
        Call::Set => all
            .build()
            .map(|set| clock.time(|at| set.verdicts(Input::new(&subject[..]).deadline(at)))),
        Call::SetStream => all.build().map(|set| clock.time(|at| stream_set(&set, &subject, at))),
    };
    answer.or_else(|error| if is_limit(&error) { Ok(Answer::Refused) } else { Err(error.into()) })
}

fn is_limit(error: &Error) -> bool {
    match error {
        Error::Rule(rule) => is_limit(rule.error()),
        Error::Pattern(error) => matches!(error.kind(), PatternErrorKind::Limit(_)),
        _ => false,
    }
}

/// The time that a call is given.
struct Clock(Duration);

impl Clock {
    fn time<T>(&self, call: impl FnOnce(Instant) -> T) -> Answer {
        let deadline = Instant::now() + self.0;
        let _result = std::hint::black_box(call(deadline));
        let late = Instant::now().checked_duration_since(deadline);
        late.map_or(Answer::Early, |late| Answer::Late(late.as_secs_f64()))
    }
}

fn search(regex: &Regex, subject: &[u8], deadline: Instant) -> pawl::Result<()> {
    let mut locations = regex.capture_locations();
    let mut search = regex.search(Input::new(subject).deadline(deadline));
    while search.captures_read(&mut locations)?.is_some() {}
    Ok(())
}

fn stream(regex: &Regex, subject: &[u8], deadline: Instant) -> pawl::Result<bool> {
    let mut stream = regex.stream().deadline(deadline);
    stream.feed(subject)?;
    stream.finish()
}

fn stream_set(set: &RegexSet, subject: &[u8], deadline: Instant) -> pawl::Verdicts {
    let mut stream = set.stream().deadline(deadline);
    stream.feed(subject);
    stream.finish()
}
