//! Keeps a long search from holding up the interpreter.
//!
//! How long a search takes does not show in its subject: a lexer reads three characters of a large
//! string, and a hostile pattern needs seconds for thirty. So a search begins with the GIL, and Pawl
//! polls the sentry as it works. That lets go of the GIL, runs signal handlers and keeps the time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pawl::{Error, Interrupt, Limit};
use pyo3::ffi;
use pyo3::marker::Ungil;
use pyo3::prelude::*;

use crate::errors;

/// Taking the GIL back from a busy thread costs 5 ms, so it is not given up for much less.
const LONGEST_HOLD: Duration = Duration::from_millis(2);
pub const BETWEEN_SIGNALS: Duration = Duration::from_millis(50);

/// Watches over the searches of one call or one iterator.
#[derive(Debug, Default)]
pub struct Sentry {
    timeout: Option<Duration>,
    is_running: AtomicBool,
    /// The first poll comes before any work, and is not worth a look at the clock.
    was_polled: AtomicBool,
    is_detached: AtomicBool,
    was_stopped: AtomicBool,
    state: Mutex<State>,
}

#[derive(Debug, Default)]
struct State {
    deadline: Option<Instant>,
    held_since: Option<Instant>,
    signals_checked: Option<Instant>,
    detached: Option<Detached>,
    /// Why the search was told to stop.
    reason: Option<PyErr>,
}

/// Stands for the GIL having been released, and takes it back when dropped.
#[derive(Debug)]
struct Detached(*mut ffi::PyThreadState);

// SAFETY: it is made and dropped within one `Sentry::run`, so it never does change threads.
unsafe impl Send for Detached {}

impl Drop for Detached {
    fn drop(&mut self) {
        // SAFETY: this is the state that this thread saved.
        unsafe { ffi::PyEval_RestoreThread(self.0) }
    }
}

/// Ends a run, also if it panics.
struct Running<'s>(&'s Sentry);

impl Drop for Running<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.is_running.store(false, Relaxed);
        if self.0.is_detached.load(Relaxed) {
            self.0.is_detached.store(false, Relaxed);
            let mut state = self.0.state();
            (state.detached, state.held_since) = (None, None);
        }
    }
}

impl Sentry {
    #[inline]
    pub fn new(timeout: Option<Duration>) -> Sentry {
        let sentry = Sentry { timeout, ..Sentry::default() };
        sentry.restart_clock();
        sentry
    }

    /// Grants the timeout anew.
    #[inline]
    pub fn restart_clock(&self) {
        if let Some(timeout) = self.timeout {
            self.state().deadline = Instant::now().checked_add(timeout);
        }
    }

    /// Runs `search`, whose input has this sentry for its interrupt.
    #[inline]
    pub fn run<T>(
        &self,
        _attached: Python<'_>,
        search: impl Ungil + FnOnce() -> Result<T, Error>,
    ) -> PyResult<T> {
        self.is_running.store(true, Relaxed);
        let running = Running(self);
        let result = search();
        drop(running);
        let result = result.map_err(errors::of_search);
        // A set can answer by one rule after another was stopped, but the signal must not be lost.
        match self.was_stopped.load(Relaxed) {
            true => self.state().reason.take().map_or(result, Err),
            false => result,
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn poll(&self, state: &mut State) -> PyResult<()> {
        let now = Instant::now();
        if state.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(errors::of_search(Limit::Deadline.into()));
        }
        if now - *state.signals_checked.get_or_insert(now) >= BETWEEN_SIGNALS {
            (state.detached, state.signals_checked) = (None, Some(now));
            // SAFETY: `run` began attached, and the line above has undone any detaching.
            unsafe { Python::assume_attached() }.check_signals()?;
        }
        if state.detached.is_none() && now - *state.held_since.get_or_insert(now) >= LONGEST_HOLD {
            // SAFETY: the thread is attached, and until `run` ends only `Ungil` code runs.
            state.detached = Some(Detached(unsafe { ffi::PyEval_SaveThread() }));
            self.is_detached.store(true, Relaxed);
        }
        Ok(())
    }
}

impl Interrupt for Sentry {
    fn is_requested(&self) -> bool {
        if !self.was_polled.load(Relaxed) || !self.is_running.load(Relaxed) {
            self.was_polled.store(true, Relaxed);
            return false;
        }
        let state = &mut *self.state();
        if state.reason.is_none() {
            state.reason = self.poll(state).err();
        }
        self.was_stopped.store(state.reason.is_some(), Relaxed);
        state.reason.is_some()
    }
}
