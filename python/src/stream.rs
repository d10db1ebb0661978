//! Matches and replacement in text that arrives in chunks.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pawl::bytes::{ReplaceStream, StreamMatch};
use pawl::{Error, PerRule};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyTuple;

use crate::errors;
use crate::offsets::Cursor;
use crate::program::deadline;
use crate::subject::{self, Subject};

type Object<'py> = Bound<'py, PyAny>;
type Replacer = PerRule<Vec<Vec<u8>>>;

/// Signals are handled between slices of this many bytes.
const SLICE: usize = 1 << 20;
/// A shorter chunk is not worth letting go of the GIL.
const LONG_CHUNK: usize = 1 << 12;

/// One of Pawl's streams, until it has finished or failed. The mutex only makes it `Sync`.
struct Open<S> {
    stream: Mutex<Option<S>>,
    is_text: bool,
    timeout: Option<Duration>,
    set_deadline: fn(S, std::time::Instant) -> S,
}

impl<S: Send> Open<S> {
    fn slot(&mut self) -> &mut Option<S> {
        self.stream.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the stream out, with the whole timeout before it.
    fn take(&mut self) -> PyResult<S> {
        let ended = || PyValueError::new_err("the stream has finished or failed");
        let stream = self.slot().take().ok_or_else(ended)?;
        Ok(match deadline(self.timeout) {
            Some(deadline) => (self.set_deadline)(stream, deadline),
            None => stream,
        })
    }

    /// Gives `chunk` to `feed`. After an error the stream stays closed, since text has been lost.
    fn feed(
        &mut self,
        chunk: &Object<'_>,
        mut feed: impl FnMut(&mut S, &[u8]) -> Result<(), Error> + Send,
    ) -> PyResult<()> {
        let (py, chunk) = (chunk.py(), Subject::of_kind(chunk, self.is_text)?);
        let mut stream = self.take()?;
        for (index, slice) in chunk.bytes().chunks(SLICE).enumerate() {
            if index > 0 {
                py.check_signals()?;
            }
            let mut work = || feed(&mut stream, slice);
            if slice.len() < LONG_CHUNK { work() } else { py.detach(work) }
                .map_err(errors::of_search)?;
        }
        *self.slot() = Some(stream);
        Ok(())
    }
}

/// Finds matches in text that is fed in chunks. They are those of the whole text.
#[pyclass(generic, module = "pawl")]
pub struct MatchStream {
    open: Open<pawl::bytes::MatchStream>,
    /// For `str`: the text that a match may yet start in, so that characters can be counted.
    tail: Vec<u8>,
    /// The offset of `tail` in the stream.
    tail_start: usize,
    /// A place in `tail`, with the characters before it in the stream.
    cursor: Cursor,
}

/// A match, copied out of the stream.
struct Found {
    rule: usize,
    span: [usize; 2],
    groups: Vec<Option<Vec<u8>>>,
}

impl Found {
    fn of(found: &StreamMatch<'_>) -> Found {
        let groups = found.captures().iter().map(|group| Some(group?.as_bytes().to_vec()));
        Found {
            rule: found.rule(),
            span: [found.range().start, found.range().end],
            groups: groups.collect(),
        }
    }
}

impl MatchStream {
    pub fn new(
        stream: pawl::bytes::MatchStream,
        (is_text, timeout): (bool, Option<Duration>),
        window: Option<usize>,
    ) -> MatchStream {
        let stream =
            Mutex::new(Some(if let Some(bytes) = window { stream.window(bytes) } else { stream }));
        let open =
            Open { stream, is_text, timeout, set_deadline: pawl::bytes::MatchStream::deadline };
        MatchStream { open, tail: Vec::new(), tail_start: 0, cursor: Cursor::default() }
    }

    fn publish<'py>(&mut self, py: Python<'py>, found: Found) -> PyResult<Object<'py>> {
        static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let is_text = self.open.is_text;
        let [start, end] = found.span.map(|byte| match is_text {
            true => self.cursor.seek(&self.tail, byte.saturating_sub(self.tail_start)),
            false => byte,
        });
        let text =
            |bytes: Option<Vec<u8>>| bytes.map(|bytes| subject::new_text(py, &bytes, is_text));
        let texts: Vec<_> = found
            .groups
            .into_iter()
            .map(|bytes| text(bytes).transpose())
            .collect::<PyResult<_>>()?;
        let fields = (found.rule, start, end, &texts[0], PyTuple::new(py, &texts[1..])?);
        CLASS.import(py, "pawl._stream", "StreamMatch")?.call1(fields)
    }

    /// Forgets the text that the stream no longer holds, once that is half of the tail.
    fn trim(&mut self) {
        let held = self.open.slot().as_ref().map_or(0, pawl::bytes::MatchStream::held);
        let spent = self.tail.len().saturating_sub(held);
        if spent >= held {
            self.cursor = Cursor { char: self.cursor.seek(&self.tail, spent), byte: 0 };
            self.tail.drain(..spent);
            self.tail_start += spent;
        }
    }
}

#[pymethods]
impl MatchStream {
    /// Adds `chunk` to the text, and gives the matches that have become certain.
    fn feed<'py>(&mut self, chunk: &Object<'py>) -> PyResult<Vec<Object<'py>>> {
        let (mut found, is_text) = (Vec::new(), self.open.is_text);
        self.open.feed(chunk, |stream, slice| {
            self.tail.extend_from_slice(if is_text { slice } else { &[] });
            stream.feed(slice, |each| found.push(Found::of(each)))
        })?;
        let found = found.into_iter().map(|each| self.publish(chunk.py(), each)).collect();
        self.trim();
        found
    }

    /// Ends the text, and gives the remaining matches.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        let (stream, mut found) = (self.open.take()?, Vec::new());
        py.detach(|| stream.finish(|each| found.push(Found::of(each))))
            .map_err(errors::of_search)?;
        found.into_iter().map(|each| self.publish(py, each)).collect()
    }
}

/// Replaces matches in text that is fed in chunks. Text that a match may yet cover is held back.
#[pyclass(generic, module = "pawl")]
pub struct SubStream {
    open: Open<ReplaceStream<Replacer>>,
    /// The first bytes of a character that has not been put out whole.
    pending: Vec<u8>,
}

impl SubStream {
    pub fn new(
        stream: ReplaceStream<Replacer>,
        (is_text, timeout): (bool, Option<Duration>),
        window: Option<usize>,
    ) -> SubStream {
        let stream =
            Mutex::new(Some(if let Some(bytes) = window { stream.window(bytes) } else { stream }));
        SubStream {
            open: Open { stream, is_text, timeout, set_deadline: ReplaceStream::deadline },
            pending: Vec::new(),
        }
    }
}

/// The length of `text` without any character that its end cuts short.
fn whole_chars(text: &[u8]) -> usize {
    let lead = text.iter().rposition(|&byte| byte & 0xC0 != 0x80);
    lead.filter(|&lead| lead + text[lead].leading_ones() as usize > text.len())
        .unwrap_or(text.len())
}

#[pymethods]
impl SubStream {
    /// Adds `chunk` to the text, and gives the output that has become certain.
    fn feed<'py>(&mut self, chunk: &Object<'py>) -> PyResult<Object<'py>> {
        let mut output = std::mem::take(&mut self.pending);
        self.open.feed(chunk, |stream, slice| stream.feed(slice, &mut output))?;
        if self.open.is_text {
            self.pending = output.split_off(whole_chars(&output));
        }
        subject::new_text(chunk.py(), &output, self.open.is_text)
    }

    /// Ends the text, and gives the rest of the output.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Object<'py>> {
        let (stream, mut output) = (self.open.take()?, std::mem::take(&mut self.pending));
        py.detach(|| stream.finish(&mut output)).map_err(errors::of_search)?;
        subject::new_text(py, &output, self.open.is_text)
    }
}
