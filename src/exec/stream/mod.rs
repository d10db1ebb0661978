//! Searches text that arrives in pieces, for whether each of some patterns matches.
//!
//! A pattern whose tests look only a bounded distance around them runs on the DFA over a sliding
//! window. It stays that distance short of the window's end, so that every test sees what it would
//! see in the whole text. Any other pattern keeps the window from sliding, and is run at the end.

mod scan;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use self::scan::Scan;
use super::Program;
use crate::error::Error;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit};

/// The text and the progress of a stream. Each method takes the same programs in the same order.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    window: Window,
    rules: Vec<Progress>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

/// The part of the text that is still needed.
#[derive(Clone, Debug, Default)]
struct Window {
    bytes: Vec<u8>,
    /// The offset of its first byte in the whole text.
    offset: usize,
    /// How many of its bytes are known to be UTF-8, while some pattern needs to know.
    valid: Option<usize>,
    is_final: bool,
}

#[derive(Clone, Debug)]
enum Progress {
    Scanning(Scan),
    /// The pattern needs the whole text.
    Waiting,
    Settled(Result<bool, Error>),
}

impl Stream {
    pub(crate) fn new<'p>(programs: impl Iterator<Item = &'p Program>) -> Stream {
        let mut window = Window::default();
        let open = |program: &Program| {
            window.valid = window.valid.or(needs_utf8(program).then_some(0));
            Scan::new(program).map_or(Progress::Waiting, Progress::Scanning)
        };
        Stream { rules: programs.map(open).collect(), window, deadline: None, cancel: None }
    }

    /// Whether some pattern needs the whole text to be kept.
    pub(crate) fn is_buffering(&self) -> bool {
        self.rules.iter().any(|rule| matches!(rule, Progress::Waiting))
    }

    /// The bytes that the window takes.
    pub(crate) fn buffer_size(&self) -> usize {
        self.window.bytes.capacity()
    }

    /// The answer for each pattern, as far as it is known. All are known after [`Stream::finish`].
    pub(crate) fn answers(&self) -> impl Iterator<Item = Option<&Result<bool, Error>>> {
        self.rules
            .iter()
            .map(|rule| if let Progress::Settled(answer) = rule { Some(answer) } else { None })
    }

    pub(crate) fn feed<'p>(
        &mut self,
        programs: impl Iterator<Item = &'p Program> + Clone,
        chunk: &[u8],
    ) {
        for piece in chunk.chunks(Budget::STRIDE) {
            self.window.bytes.extend_from_slice(piece);
            self.advance(programs.clone());
        }
    }

    pub(crate) fn finish<'p>(&mut self, programs: impl Iterator<Item = &'p Program>) {
        self.window.is_final = true;
        self.advance(programs);
    }

    fn advance<'p>(&mut self, programs: impl Iterator<Item = &'p Program>) {
        let window = &mut self.window;
        let options = MatchOptions {
            deadline: self.deadline,
            cancel: self.cancel.as_deref(),
            ..MatchOptions::default()
        };
        let invalid = window.validate().err();
        let mut needed_from = window.offset + window.valid.unwrap_or(window.bytes.len());
        for (rule, program) in self.rules.iter_mut().zip(programs) {
            // Invalid text is an error wherever it stands, even after a match.
            let answer = match (&mut *rule, invalid) {
                (_, Some(offset)) if needs_utf8(program) => {
                    Some(Err(Error::InvalidUtf8 { offset }))
                }
                (Progress::Scanning(scan), _) => {
                    scan.advance(program, window, &options).transpose()
                }
                (Progress::Waiting, _) if window.bytes.len() > program.limits.memory => {
                    Some(Err(Limit::Memory.into()))
                }
                (Progress::Waiting, _) => {
                    window.is_final.then(|| program.is_match(&window.bytes, &options))
                }
                (Progress::Settled(_), _) => None,
            };
            match (answer, &*rule) {
                (Some(answer), _) => *rule = Progress::Settled(answer),
                (None, Progress::Scanning(scan)) => {
                    needed_from = needed_from.min(scan.needed_from())
                }
                (None, Progress::Waiting) => needed_from = 0,
                (None, Progress::Settled(_)) => {}
            }
        }
        window.slide(needed_from);
    }
}

fn needs_utf8(program: &Program) -> bool {
    program.ir.settings.utf && !program.ir.settings.match_invalid_utf
}

impl Window {
    /// Checks the new bytes, and reports the offset of the first bad sequence once.
    fn validate(&mut self) -> Result<(), usize> {
        let Some(valid) = self.valid.take() else { return Ok(()) };
        self.valid = Some(match simdutf8::compat::from_utf8(&self.bytes[valid..]) {
            Ok(_) => self.bytes.len(),
            Err(error) if error.error_len().is_none() && !self.is_final => {
                valid + error.valid_up_to()
            }
            Err(error) => return Err(self.offset + valid + error.valid_up_to()),
        });
        Ok(())
    }

    /// Drops the text before offset `from`, once that is most of the window.
    fn slide(&mut self, from: usize) {
        let dropped = from.saturating_sub(self.offset);
        if dropped > self.bytes.len() / 2 {
            self.bytes.drain(..dropped);
            self.bytes.shrink_to(2 * (self.bytes.len() + Budget::STRIDE));
            self.offset += dropped;
            self.valid = self.valid.map(|valid| valid - dropped);
        }
    }
}
