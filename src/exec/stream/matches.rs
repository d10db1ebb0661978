//! A scan of a text that arrives in chunks.

use super::hits::{Hits, Wanted};
use super::rules::Rules;
use super::scan::{Overlap, Scan, Stop};
use super::window::{Alarm, Window};
use crate::error::Error;
use crate::limits::Limit;
use crate::plan::{pause, round_length};

/// The most bytes that are held for open attempts, unless the caller says otherwise.
const USUAL_WINDOW: usize = 8 << 20;

/// The text and the progress of a stream. Each method takes the same rules.
#[derive(Clone, Debug)]
pub(crate) struct MatchStream {
    window: Window,
    scan: Scan,
    /// The text must be UTF-8, whatever the rules say.
    is_str: bool,
    /// The first offset that is held for an open attempt.
    held_from: usize,
    failure: Option<Error>,
    pub(crate) most_held: usize,
    pub(crate) alarm: Alarm,
}

/// What a round has settled.
pub(crate) struct Settled<'a> {
    /// It has all the groups of the hits, and all that no earlier round has settled.
    pub(crate) text: &'a [u8],
    /// Where that begins in the whole text.
    pub(crate) offset: usize,
    pub(crate) hits: &'a Hits,
    /// No later match starts before this offset.
    pub(crate) frontier: usize,
}

type Sink<'s> = dyn FnMut(Settled<'_>) -> Result<(), Error> + 's;

impl MatchStream {
    pub(crate) fn new(overlap: Overlap, wanted: Wanted, is_str: bool) -> MatchStream {
        MatchStream {
            window: Window::default(),
            scan: Scan::new(overlap, wanted, 0),
            is_str,
            held_from: 0,
            failure: None,
            most_held: USUAL_WINDOW,
            alarm: Alarm::default(),
        }
    }

    /// The bytes that have been fed and are not settled.
    pub(crate) fn held(&self) -> usize {
        self.window.end() - self.held_from
    }

    /// After an error, each later call returns it again.
    pub(crate) fn feed(
        &mut self,
        rules: &dyn Rules,
        mut chunk: &[u8],
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let mut hits = Hits::default();
        while self.failure.is_none() && !chunk.is_empty() {
            // A piece ends where the window overflows, so the cuts do not decide whether it does.
            let room = (self.most_held - self.held().min(self.most_held)).saturating_add(1);
            let piece;
            (piece, chunk) =
                chunk.split_at(chunk.len().min(room).min(round_length(rules.is_eager())));
            self.window.bytes.extend_from_slice(piece);
            self.failure = self.advance(rules, &mut hits, sink).err();
        }
        self.window.rest();
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn finish(&mut self, rules: &dyn Rules, sink: &mut Sink<'_>) -> Result<(), Error> {
        self.window.is_final = true;
        self.failure.take().map_or_else(|| self.advance(rules, &mut Hits::default(), sink), Err)
    }

    fn advance(
        &mut self,
        rules: &dyn Rules,
        hits: &mut Hits,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let watch = self.alarm.watch();
        watch.check()?;
        let horizon = rules.horizon(watch)?;
        if self.is_str || horizon.needs_utf8 {
            self.window.validate();
        }
        let (window, invalid) = (&self.window, self.window.invalid());
        let is_forced = window.is_final || invalid.is_some() || self.held() > self.most_held;
        if window.end() < window.due && !is_forced {
            return Ok(());
        }
        let stretch = window.stretch(invalid.unwrap_or(window.end()), horizon, watch);
        let (text, offset) = (stretch.bytes, stretch.offset);
        let repeated = loop {
            hits.clear();
            let stop = self.scan.round(rules, stretch, usize::MAX, hits);
            let frontier = self.scan.frontier.min(offset + text.len());
            sink(Settled { text, offset, hits, frontier })?;
            if let Stop::Frontier { repeated } = stop? {
                break repeated;
            }
        };
        let frontier = self.scan.frontier.min(offset + text.len());
        let dropped = horizon.needed_from(text, frontier - offset);
        self.held_from = if horizon.reach == usize::MAX { 0 } else { frontier };
        self.window.due = self.window.end() + pause(repeated, self.held());
        self.window.slide(dropped);
        match invalid {
            Some(offset) => Err(Error::InvalidUtf8 { offset }),
            None if self.held() > self.most_held && !self.window.is_final => {
                Err(Limit::Window.into())
            }
            None => Ok(()),
        }
    }
}
