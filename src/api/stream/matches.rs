//! The matches in text that arrives in chunks.

use std::fmt;
use std::ops::Range;

use super::source::{Source, stream_settings};
use crate::api::captures::Captures;
use crate::api::regex::Regex;
use crate::api::set::RegexSet;
use crate::api::text::Text;
use crate::error::Error;
use crate::exec::{self, Overlap, Settled, Wanted};

/// Finds the matches of a pattern or a set in a text that is fed in chunks.
///
/// They are those of the whole text, wherever the chunks are cut. A match is reported once no further
/// text can change it or put another before it. One budget covers the whole text.
///
/// ```
/// let mut stream = pawl::Regex::new(r"(?<=id=)(\w)\w*")?.match_stream();
/// let mut found = Vec::new();
/// let mut note = |m: &pawl::StreamMatch| found.push((m.range(), m.captures()[1].to_owned()));
/// for chunk in ["id=a", "b, i", "d=c"] {
///     stream.feed(chunk, &mut note)?;
/// }
/// stream.finish(&mut note)?;
/// assert_eq!(found, [(3..5, "a".into()), (10..11, "c".into())]);
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct MatchStream<T: Text + ?Sized> {
    source: Source<T>,
    progress: exec::MatchStream,
}

/// A match in a stream. It borrows the text that the stream holds. [`MatchStream`] has an example.
#[derive(Debug)]
pub struct StreamMatch<'w, T: Text + ?Sized> {
    rule: usize,
    offset: usize,
    captures: Captures<'w, T>,
}

impl<T: Text + ?Sized> Regex<T> {
    /// Opens a stream that gives the matches of [`captures_iter`](Self::captures_iter).
    pub fn match_stream(&self) -> MatchStream<T> {
        MatchStream::new(Source::Pattern(self.clone()), Overlap::Never)
    }
}

impl<T: Text + ?Sized> RegexSet<T> {
    /// Opens a stream that gives the matches of [`captures_iter`](Self::captures_iter).
    pub fn match_stream(&self) -> MatchStream<T> {
        MatchStream::new(Source::Set(self.clone()), Overlap::Never)
    }

    /// Opens a stream that gives those of [`captures_overlapping_iter`](Self::captures_overlapping_iter).
    pub fn overlapping_match_stream(&self) -> MatchStream<T> {
        MatchStream::new(Source::Set(self.clone()), Overlap::Allowed)
    }
}

impl<T: Text + ?Sized> MatchStream<T> {
    fn new(source: Source<T>, overlap: Overlap) -> Self {
        MatchStream { source, progress: exec::MatchStream::new(overlap, Wanted::Groups, T::IS_STR) }
    }

    stream_settings!();

    /// Adds `chunk` to the text, and calls `report` with each match that this settles.
    ///
    /// A chunk may end inside a character. After an error, every later call returns it too.
    pub fn feed(
        &mut self,
        chunk: impl AsRef<[u8]>,
        report: impl FnMut(&StreamMatch<'_, T>),
    ) -> Result<(), Error> {
        self.progress.feed(self.source.rules(), chunk.as_ref(), &mut sink(&self.source, report))
    }

    /// Ends the text, and calls `report` with each match that is left.
    pub fn finish(mut self, report: impl FnMut(&StreamMatch<'_, T>)) -> Result<(), Error> {
        self.progress.finish(self.source.rules(), &mut sink(&self.source, report))
    }
}

fn sink<T: Text + ?Sized>(
    source: &Source<T>,
    mut report: impl FnMut(&StreamMatch<'_, T>),
) -> impl FnMut(Settled<'_>) -> Result<(), Error> {
    move |settled| {
        source.for_each(&settled, |rule, captures| {
            report(&StreamMatch { rule, offset: settled.offset, captures });
            Ok(())
        })
    }
}

impl<'w, T: Text + ?Sized> StreamMatch<'w, T> {
    /// The index of its rule in the set, or 0 for a pattern by itself.
    pub fn rule(&self) -> usize {
        self.rule
    }

    /// Its span in the whole text, in bytes.
    pub fn range(&self) -> Range<usize> {
        self.in_whole_text(self.captures.get_match().range())
    }

    /// The span of group `index` in the whole text, if it took part.
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        self.captures.get(index).map(|group| self.in_whole_text(group.range()))
    }

    /// The text that matched.
    pub fn text(&self) -> &'w T {
        self.captures.get_match().text()
    }

    /// Its groups, by number and by name. Their offsets count from [`offset`](Self::offset).
    pub fn captures(&self) -> &Captures<'w, T> {
        &self.captures
    }

    /// Where the text that the stream holds begins in the whole text.
    pub fn offset(&self) -> usize {
        self.offset
    }

    fn in_whole_text(&self, range: Range<usize>) -> Range<usize> {
        self.offset + range.start..self.offset + range.end
    }
}

impl<T: Text + ?Sized> fmt::Debug for MatchStream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatchStream").field("held", &self.held()).finish_non_exhaustive()
    }
}
