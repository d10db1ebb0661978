//! What a pattern searches with, and its search for one match.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use pawl::CaptureLocations;
use pawl::bytes::Input;
use pyo3::prelude::*;

use crate::matched::{Groups, Match};
use crate::program::Program;
use crate::sentry::Sentry;
use crate::subject::Subject;

/// The anchored searches after which it pays to work out the first bytes.
const ATTEMPTS_BEFORE_TABLE: u8 = 8;

pub struct Compiled {
    pub groups: Py<Groups>,
    /// For the flag `L`: a function that gives the `Groups` of this pattern in the current locale.
    localize: Option<Py<PyAny>>,
    /// Whether a match can start with each byte. Most of a lexer's calls end here.
    first_bytes: OnceLock<Option<Box<[bool; 256]>>>,
    attempts: AtomicU8,
}

/// The ends of the window that a match has to touch.
#[derive(Clone, Copy, Eq, PartialEq)]
pub enum Anchoring {
    None,
    Start,
    Both,
}

impl Compiled {
    pub fn new(groups: Py<Groups>, localize: Option<Py<PyAny>>) -> Compiled {
        Compiled { groups, localize, first_bytes: OnceLock::new(), attempts: AtomicU8::new(0) }
    }

    #[inline]
    pub fn groups(&self) -> &Groups {
        self.groups.get()
    }

    #[inline]
    pub fn program(&self, py: Python<'_>) -> PyResult<Cow<'_, Arc<Program>>> {
        let Some(localize) = &self.localize else {
            return Ok(Cow::Borrowed(&self.groups().program));
        };
        Ok(Cow::Owned(localize.bind(py).call0()?.cast::<Groups>()?.get().program.clone()))
    }

    /// The first match of `pattern`, which this is of.
    #[inline(always)]
    pub fn first(
        &self,
        pattern: &Bound<'_, PyAny>,
        string: &Bound<'_, PyAny>,
        (pos, endpos): (isize, isize),
        anchoring: Anchoring,
    ) -> PyResult<Option<Match>> {
        let subject = Subject::of_kind(string, self.groups().program.is_text)?;
        let window = subject.window(string, pos, endpos);
        let (text, mut cursor) = (&subject.bytes()[..window.end.byte], window.start);
        if window.is_reversed()
            || (anchoring != Anchoring::None && !self.may_start_with(text.get(cursor.byte)))
        {
            return Ok(None);
        }
        let program = self.program(pattern.py())?;
        let input = program.input(text).start(cursor.byte);
        let input =
            input.anchored(anchoring != Anchoring::None).end_anchored(anchoring == Anchoring::Both);
        let Some(groups) = search_once(pattern.py(), &program, input)? else { return Ok(None) };
        let spans = subject.in_chars(groups, &mut cursor);
        Ok(Some(Match::new((pattern, &self.groups), string, window, spans)))
    }

    #[inline]
    fn may_start_with(&self, byte: Option<&u8>) -> bool {
        match self.first_bytes.get() {
            Some(Some(table)) => byte.is_some_and(|&byte| table[usize::from(byte)]),
            Some(None) => true,
            None => {
                self.count_attempt();
                true
            }
        }
    }

    #[cold]
    fn count_attempt(&self) {
        if self.attempts.fetch_add(1, Relaxed) >= ATTEMPTS_BEFORE_TABLE {
            let program = &self.groups().program;
            // A locale can change, and bytes that are not UTF-8 have an error to raise.
            let suits = self.localize.is_none() && program.is_text == program.regex.info().utf();
            self.first_bytes
                .get_or_init(|| program.regex.info().first_bytes().filter(|_| suits).map(Box::new));
        }
    }
}

/// The groups of the first match, in bytes.
#[inline(always)]
pub fn search_once(
    py: Python<'_>,
    program: &Program,
    input: Input<'_>,
) -> PyResult<Option<CaptureLocations>> {
    let mut groups = program.regex.capture_locations();
    let search = |input| Ok(program.regex.captures_read_with(&mut groups, input)?.is_some());
    let found = match program.try_briefly(input, search) {
        Some(found) => found,
        None => search_watched(py, program, input, &mut groups)?,
    };
    Ok(found.then_some(groups))
}

#[inline(never)]
fn search_watched(
    py: Python<'_>,
    program: &Program,
    input: Input<'_>,
    groups: &mut CaptureLocations,
) -> PyResult<bool> {
    let sentry = Sentry::new(program.timeout);
    let input = input.interrupt(&sentry);
    sentry.run(py, || Ok(program.regex.captures_read_with(groups, input)?.is_some()))
}
