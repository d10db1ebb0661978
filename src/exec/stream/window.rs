//! The part of a stream's text that is still needed.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::round::Stretch;
use crate::exec::horizon::Horizon;
use crate::input::MatchOptions;
use crate::limits::Watch;

/// The room that an idle window keeps besides twice its text.
const SPARE: usize = 256;

/// What can stop a stream from outside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alarm {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

impl Alarm {
    pub(crate) fn watch(&self) -> Watch<'_> {
        Watch {
            deadline: self.deadline,
            cancel: self.cancel.as_deref().map(|flag| flag as _),
            trace: None,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Window {
    pub(super) bytes: Vec<u8>,
    /// The offset of its first byte in the whole text.
    pub(super) offset: usize,
    /// How much of the whole text has been found to be UTF-8.
    checked: usize,
    /// A bad sequence begins there.
    is_invalid: bool,
    pub(super) is_final: bool,
    /// The next round is not worth making before the text is this long.
    pub(super) due: usize,
}

impl Window {
    /// The length of the whole text so far.
    pub(super) fn end(&self) -> usize {
        self.offset + self.bytes.len()
    }

    /// Checks the new bytes. It has to be called for all, or for none.
    pub(super) fn validate(&mut self) {
        if self.is_invalid {
            return;
        }
        match simdutf8::compat::from_utf8(&self.bytes[self.checked - self.offset..]) {
            Ok(_) => self.checked = self.end(),
            Err(error) => {
                self.checked += error.valid_up_to();
                self.is_invalid = error.error_len().is_some() || self.is_final;
            }
        }
    }

    /// Where the first bad sequence begins.
    pub(super) fn invalid(&self) -> Option<usize> {
        self.is_invalid.then_some(self.checked)
    }

    /// What a round can see of the text before offset `end`.
    pub(super) fn stretch<'h>(
        &'h self,
        end: usize,
        horizon: &Horizon,
        watch: Watch<'h>,
    ) -> Stretch<'h> {
        let (bytes, is_final) =
            (&self.bytes[..end - self.offset], self.is_final && end == self.end());
        let bytes = if is_final { bytes } else { horizon.complete(bytes) };
        let valid_utf8 = self.offset + bytes.len() <= self.checked;
        let options = MatchOptions { valid_utf8, watch, ..MatchOptions::default() };
        Stretch { bytes, offset: self.offset, is_final, paid_length: self.end(), options }
    }

    /// Drops the first `dropped` bytes, once they are most of the window.
    pub(super) fn slide(&mut self, dropped: usize) {
        if dropped > self.bytes.len() / 2 {
            self.bytes.drain(..dropped);
            self.offset += dropped;
        }
    }

    /// Gives back the room that the last chunk took.
    pub(super) fn rest(&mut self) {
        if self.bytes.capacity() > 2 * self.bytes.len() + SPARE {
            self.bytes = self.bytes.to_vec();
        }
    }
}
