//! Goes on from an empty match as grep and the regex crate do, and not as Perl does.

use super::captures::Captures;
use super::matched::Match;
use super::search::Search;
use super::text::Text;
use crate::error::Error;
use crate::subject::Subject;

impl<'h, T: Text + ?Sized> Search<'_, 'h, T> {
    /// Like [`find`](Self::find), but after an empty match the next search starts one character
    /// on. It does not first look for a longer match at the same place.
    ///
    /// ```
    /// let re = pawl::Regex::new(r"\d*|\w+")?;
    /// let mut search = re.search("a1");
    /// assert_eq!(search.find_and_step()?.unwrap().range(), 0..0);
    /// assert_eq!(search.find_and_step()?.unwrap().range(), 1..2);
    /// # Ok::<(), pawl::Error>(())
    /// ```
    #[inline]
    pub fn find_and_step(&mut self) -> Result<Option<Match<'h, T>>, Error> {
        Ok(self.find()?.inspect(|found| self.step_over(found)))
    }

    /// The groups of the match that [`find_and_step`](Self::find_and_step) would give.
    pub fn captures_and_step(&mut self) -> Result<Option<Captures<'h, T>>, Error> {
        Ok(self.captures()?.inspect(|captures| self.step_over(&captures.get_match())))
    }

    #[inline]
    fn step_over(&mut self, found: &Match<'h, T>) {
        if found.start() == found.end()
            && let Some(next) = self.after_character(found.end())
        {
            self.searcher.resume_at(next);
        }
    }

    /// Where the character at `at` ends, unless the subject ends there.
    pub(super) fn after_character(&self, at: usize) -> Option<usize> {
        let settings = &self.regex.program().ir().settings;
        let subject = Subject::new(self.haystack.raw(), settings);
        if settings.newline.has_crlf() && subject.bytes[at..].starts_with(b"\r\n") {
            return Some(at + 2);
        }
        (at + 1..=subject.end()).find(|&next| subject.is_boundary(next))
    }
}
