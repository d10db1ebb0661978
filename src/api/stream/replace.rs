//! Replaces the matches in text that arrives in chunks.

use std::fmt;
use std::io::{self, Read, Write};

use super::source::{Source, stream_settings};
use crate::api::regex::Regex;
use crate::api::rewrite::{Rewrite, SetReplacer};
use crate::api::set::RegexSet;
use crate::api::text::Text;
use crate::error::Error;
use crate::exec::{Alarm, MatchStream, Overlap, Settled};

/// The bytes that [`ReplaceStream::copy`] asks for at a time.
const CHUNK: usize = 64 << 10;

/// Replaces the matches of a pattern or a set in a text that is fed in chunks.
///
/// The output is that of `replace_all` on the whole text, wherever the chunks are cut. Text is passed
/// on as soon as it cannot be part of a match, and never before, even if an error follows. Nothing
/// here blocks but [`copy`](Self::copy), so async code can [`feed`](Self::feed) it.
///
/// ```
/// let mut stream = pawl::Regex::new(r"(?<=key=)\w+")?.replace_stream("***");
/// let mut output = Vec::new();
/// stream.feed("a key=se", &mut output)?;
/// assert_eq!(output, b"a key=");
/// stream.feed("cret, and more", &mut output)?;
/// stream.finish(&mut output)?;
/// assert_eq!(output, b"a key=***, and more");
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct ReplaceStream<T: Text + ?Sized, R> {
    source: Source<T>,
    progress: MatchStream,
    rewrite: Rewrite<R>,
}

impl<T: Text + ?Sized> Regex<T> {
    /// Opens a stream that replaces every match. To a closure, the index of the rule is 0.
    pub fn replace_stream<R: SetReplacer<T>>(&self, replacer: R) -> ReplaceStream<T, R> {
        ReplaceStream::new(Source::Pattern(self.clone()), replacer)
    }
}

impl<T: Text + ?Sized> RegexSet<T> {
    /// Opens a stream that replaces as [`replace_all`](Self::replace_all) does.
    pub fn replace_stream<R: SetReplacer<T>>(&self, replacer: R) -> ReplaceStream<T, R> {
        ReplaceStream::new(Source::Set(self.clone()), replacer)
    }
}

impl<T: Text + ?Sized, R: SetReplacer<T>> ReplaceStream<T, R> {
    fn new(source: Source<T>, replacer: R) -> Self {
        let rewrite = Rewrite::new(replacer, source.rules().count(), *source.rules().limits());
        let progress = MatchStream::new(Overlap::Never, rewrite.wanted(), T::IS_STR);
        ReplaceStream { source, progress, rewrite }
    }

    stream_settings!();

    /// Adds `chunk` to the text, and appends to `output` what this settles.
    ///
    /// A chunk may end inside a character. What a stream of `str` appends never does. After an error,
    /// every later call returns it too.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, output: &mut Vec<u8>) -> Result<(), Error> {
        let sink = &mut sink(&self.source, &mut self.rewrite, self.progress.alarm.clone(), output);
        self.progress.feed(self.source.rules(), chunk.as_ref(), sink)
    }

    /// Ends the text, and appends the rest to `output`.
    pub fn finish(mut self, output: &mut Vec<u8>) -> Result<(), Error> {
        let sink = &mut sink(&self.source, &mut self.rewrite, self.progress.alarm.clone(), output);
        self.progress.finish(self.source.rules(), sink)
    }

    /// Feeds it all that `reader` has, and finishes. Returns how many bytes went to `writer`, which
    /// is flushed after each read.
    ///
    /// # Errors
    ///
    /// Those of reading and writing, and [`io::ErrorKind::Other`] around an [`Error`] of the search.
    pub fn copy(mut self, mut reader: impl Read, mut writer: impl Write) -> io::Result<u64> {
        let (mut chunk, mut output, mut written) = (vec![0; CHUNK], Vec::new(), 0);
        let mut pass_on = |result: Result<(), Error>, output: &mut Vec<u8>| {
            writer.write_all(output)?;
            written += output.len() as u64;
            output.clear();
            writer.flush()?;
            result.map(|()| written).map_err(io::Error::other)
        };
        loop {
            match reader.read(&mut chunk) {
                Ok(0) => return pass_on(self.finish(&mut output), &mut output),
                Ok(len) => _ = pass_on(self.feed(&chunk[..len], &mut output), &mut output)?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }
}

fn sink<T: Text + ?Sized, R: SetReplacer<T>>(
    source: &Source<T>,
    rewrite: &mut Rewrite<R>,
    alarm: Alarm,
    output: &mut Vec<u8>,
) -> impl FnMut(Settled<'_>) -> Result<(), Error> {
    move |settled| {
        let piece = (settled.text, settled.offset);
        let mut budget = rewrite.budget(settled.offset + settled.text.len(), alarm.watch())?;
        source.for_each(&settled, |rule, captures| {
            let len = settled.offset + captures.get_match().end();
            rewrite.replace(piece, len, (rule, &captures), output, &mut budget)
        })?;
        rewrite.spent += budget.spent();
        Ok(rewrite.copy(piece, settled.frontier, output)?)
    }
}

impl<T: Text + ?Sized, R> fmt::Debug for ReplaceStream<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReplaceStream").field("held", &self.progress.held()).finish_non_exhaustive()
    }
}
