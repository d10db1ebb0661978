//! Whether text that arrives in chunks has a match.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;
use std::{fmt, io};

use crate::api::regex::Regex;
use crate::api::set::{RegexSet, Verdicts};
use crate::api::text::Text;
use crate::error::Error;
use crate::exec::{Rules, VerdictStream};

/// Learns whether a pattern matches a text that is fed in chunks.
///
/// The answer is that of [`Regex::is_match`] on the whole text, wherever the chunks are cut, even
/// inside a character or a CRLF. Memory stays constant unless the stream
/// [is buffering](Stream::is_buffering). One budget covers the whole text.
///
/// ```
/// let mut stream = pawl::Regex::new(r"(?<!un)happy\b")?.stream();
/// for chunk in ["unhap", "py, then hap", "py"] {
///     stream.feed(chunk)?;
/// }
/// assert!(stream.finish()?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct Stream<T: Text + ?Sized> {
    regex: Regex<T>,
    progress: VerdictStream,
}

/// Learns which rules of a set match a text that is fed in chunks. See [`Stream`].
///
/// Each rule's budget, and the set's totals, cover the whole text. One scan of each chunk picks the
/// rules to run, and the stream keeps state only for those whose attempts have been open for long.
///
/// ```
/// let mut stream = pawl::RegexSet::new([r"^GET ", r"\.\./", r"(\w+)=\1"])?.stream();
/// stream.feed("GET /a/.");
/// stream.feed("./b?x=y");
/// assert_eq!(stream.finish().into_matches()?.iter().collect::<Vec<_>>(), [0, 1]);
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct SetStream<T: Text + ?Sized> {
    set: RegexSet<T>,
    progress: VerdictStream,
}

impl<T: Text + ?Sized> Regex<T> {
    /// Opens a stream, to search text that arrives in chunks.
    pub fn stream(&self) -> Stream<T> {
        Stream { progress: VerdictStream::default(), regex: self.clone() }
    }
}

impl<T: Text + ?Sized> RegexSet<T> {
    /// Opens a stream, to search text that arrives in chunks.
    pub fn stream(&self) -> SetStream<T> {
        SetStream { progress: VerdictStream::default(), set: self.clone() }
    }
}

impl<T: Text + ?Sized> Stream<T> {
    /// Adds `chunk` to the text, and says whether a match has been found so far.
    ///
    /// A match is usually seen a few characters after its end, and by [`Stream::finish`] at the
    /// latest. After an error, every later call returns an error too.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>) -> Result<bool, Error> {
        self.progress.feed(self.regex.program(), chunk.as_ref());
        self.answer()
    }

    /// Ends the text, and says whether the pattern matches it.
    pub fn finish(mut self) -> Result<bool, Error> {
        self.progress.finish(self.regex.program());
        self.answer()
    }

    fn answer(&self) -> Result<bool, Error> {
        self.progress.answer(self.rules(), 0).unwrap_or(Ok(false))
    }

    fn rules(&self) -> &dyn Rules {
        self.regex.program()
    }
}

impl<T: Text + ?Sized> SetStream<T> {
    /// Adds `chunk` to the text. A rule that fails is undecided in the end, and the others go on.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>) {
        self.progress.feed(self.set.set(), chunk.as_ref());
    }

    /// The rules that have been found to match so far, in order.
    pub fn matched_so_far(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.set.len())
            .filter(|&rule| self.progress.answer(self.rules(), rule) == Some(Ok(true)))
    }

    fn rules(&self) -> &dyn Rules {
        self.set.set()
    }

    /// Ends the text, and gives each rule's answer.
    pub fn finish(mut self) -> Verdicts {
        self.progress.finish(self.set.set());
        let mut verdicts = Verdicts::new(self.set.len());
        for rule in 0..self.set.len() {
            if let Some(answer @ (Ok(true) | Err(_))) = self.progress.answer(self.rules(), rule) {
                verdicts.record(rule, answer.map(drop));
            }
        }
        verdicts
    }
}

/// What both kinds of stream offer.
macro_rules! stream_methods {
    ($($stream:ident),*) => {$(
        impl<T: Text + ?Sized> $stream<T> {
            /// Whether a pattern needs all the text of an attempt at once, so that memory is not constant.
            ///
            /// That is so for a pattern that is not linear, that has look-ahead or an atomic group
            /// of unbounded length, or `\X`; and under `firstline` or `match_invalid_utf`. Such a
            /// pattern gets [`Limit::Memory`](crate::Limit::Memory) once such a text is longer than
            /// its [`Limits::memory`](crate::Limits::memory). To refuse it, ask before feeding.
            pub fn is_buffering(&self) -> bool {
                self.progress.is_buffering(self.rules())
            }

            /// The bytes of memory that hold text.
            pub fn buffer_size(&self) -> usize {
                self.progress.buffer_size()
            }

            /// Stops searching at `deadline`.
            #[must_use]
            pub fn deadline(mut self, deadline: Instant) -> Self {
                self.progress.alarm.deadline = Some(deadline);
                self
            }

            /// Stops searching once `flag` is set.
            #[must_use]
            pub fn cancel(mut self, flag: Arc<AtomicBool>) -> Self {
                self.progress.alarm.cancel = Some(flag);
                self
            }
        }

        /// Feeds what is written, for [`io::copy`]. Errors of the search are left for `finish`.
        impl<T: Text + ?Sized> io::Write for $stream<T> {
            fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
                let _ = self.feed(chunk);
                Ok(chunk.len())
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }

        impl<T: Text + ?Sized> fmt::Debug for $stream<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut stream = f.debug_struct(stringify!($stream));
                stream.field("is_buffering", &self.is_buffering()).finish_non_exhaustive()
            }
        }
    )*};
}

stream_methods!(Stream, SetStream);
