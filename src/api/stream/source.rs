//! What the streams that give positions have in common.

use crate::api::captures::Captures;
use crate::api::regex::Regex;
use crate::api::set::RegexSet;
use crate::api::text::Text;
use crate::error::Error;
use crate::exec::{Rules, Settled};

/// What a stream searches for.
pub(super) enum Source<T: Text + ?Sized> {
    Pattern(Regex<T>),
    Set(RegexSet<T>),
}

impl<T: Text + ?Sized> Source<T> {
    pub(super) fn rules(&self) -> &dyn Rules {
        match self {
            Source::Pattern(regex) => regex.program(),
            Source::Set(set) => set.set(),
        }
    }

    /// Hands `take` the rule and the groups of each match. Their offsets count from `settled.offset`.
    pub(super) fn for_each<'w>(
        &self,
        settled: &Settled<'w>,
        mut take: impl FnMut(usize, Captures<'w, T>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut text = None;
        settled.hits.iter().try_for_each(|hit| {
            let regex = match self {
                Source::Pattern(regex) => regex,
                Source::Set(set) => &set.rules()[hit.rule],
            };
            let text = *text.get_or_insert_with(|| T::from_raw(settled.text));
            take(hit.rule, Captures::of_hit(regex, text, settled.offset, hit)?)
        })
    }
}

/// The settings of a stream whose engine is its field `progress`.
macro_rules! stream_settings {
    () => {
        /// Sets the most bytes that are held back because an attempt to match them is still open:
        /// 8 MiB at first. One more is [`Limit::Window`](crate::Limit::Window).
        #[must_use]
        pub fn window(mut self, bytes: usize) -> Self {
            self.progress.most_held = bytes;
            self
        }

        /// Stops searching at `deadline`.
        #[must_use]
        pub fn deadline(mut self, deadline: std::time::Instant) -> Self {
            self.progress.alarm.deadline = Some(deadline);
            self
        }

        /// Stops searching once `flag` is set.
        #[must_use]
        pub fn cancel(mut self, flag: std::sync::Arc<std::sync::atomic::AtomicBool>) -> Self {
            self.progress.alarm.cancel = Some(flag);
            self
        }

        /// How many of the last bytes are held back. Besides them, it keeps what look-behind needs.
        pub fn held(&self) -> usize {
            self.progress.held()
        }
    };
}

pub(super) use stream_settings;
