//! Runs a search on every row of a column, on several threads, and gathers the results.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pawl::bytes::{Input, Skipper};
use pawl::{CaptureLocations, Error, Interrupt};
use pyo3::prelude::*;

use super::export::{Buffer, Column, Data, Type};
use super::import::Chunk;
use super::sieve::Sieve;
use crate::errors;
use crate::program::deadline;
use crate::sentry::BETWEEN_SIGNALS;

/// More tasks than threads, so that one slow stretch does not leave the others idle.
const TASKS_PER_THREAD: usize = 8;
const FEWEST_ROWS: usize = 256;

/// How the caller wants a column to be searched.
#[derive(Clone, Copy, FromPyObject)]
pub struct Options {
    threads: usize,
    /// A row that exhausts a limit is marked, and does not raise.
    marks: bool,
}

/// The results, and under `marks` which rows exhausted a limit.
pub type Results = (Column, Option<Column>);

/// What the result of a row is made of.
pub trait Item: Copy + Default + Send {
    fn buffer(items: Vec<Self>) -> Buffer;
}

impl Item for bool {
    fn buffer(items: Vec<bool>) -> Buffer {
        Buffer::bits(&items)
    }
}

impl Item for u8 {
    fn buffer(items: Vec<u8>) -> Buffer {
        Buffer::Bytes(items)
    }
}

impl Item for i64 {
    fn buffer(items: Vec<i64>) -> Buffer {
        Buffer::Numbers(items)
    }
}

/// What the search of a row works with.
pub struct Row<'a, T> {
    /// Where it appends its result: one item, or for a text or a list any number.
    pub items: Vec<T>,
    pub groups: CaptureLocations,
    pub watch: Watch<'a>,
    /// The row is known not to match.
    pub is_clear: bool,
    /// Whether the last row matched. Such rows come in runs.
    pub last_matched: bool,
}

/// Stops a task once an earlier one has failed.
#[derive(Debug)]
pub struct Watch<'a> {
    task: usize,
    /// The tasks from this one on are not needed.
    cutoff: &'a AtomicUsize,
    timeout: Option<Duration>,
}

impl Interrupt for Watch<'_> {
    #[inline]
    fn is_requested(&self) -> bool {
        self.task >= self.cutoff.load(Relaxed)
    }
}

impl Watch<'_> {
    /// `input` under this watch, with the whole timeout before it.
    #[inline]
    pub fn over<'h>(&'h self, input: Input<'h>) -> Input<'h> {
        let input = input.interrupt(self);
        deadline(self.timeout).map_or(input, |deadline| input.deadline(deadline))
    }
}

/// Some rows of a chunk.
struct Task {
    chunk: usize,
    rows: Range<usize>,
    /// The rows of all earlier chunks.
    base: usize,
}

/// The results of some rows.
#[derive(Default)]
struct Part<T> {
    valid: Vec<bool>,
    exhausted: Vec<usize>,
    /// Where each row's items end, for texts and lists.
    ends: Vec<i64>,
    items: Vec<T>,
}

/// A search of every row.
pub struct Job<'a, F> {
    pub chunks: &'a [Chunk<'a>],
    pub skipper: Option<Skipper>,
    pub kind: Type,
    /// A row's result is about as long as the row.
    pub rewrites: bool,
    pub options: Options,
    /// For each row.
    pub timeout: Option<Duration>,
    /// Appends the result of a text to the row's items, or says that it is null.
    pub search: F,
}

type Outcome<T> = Result<Part<T>, (usize, Error)>;

impl<F> Job<'_, F> {
    pub fn run<T: Item>(&self, py: Python<'_>) -> PyResult<Results>
    where
        F: Fn(&[u8], &mut Row<'_, T>) -> Result<bool, Error> + Sync,
    {
        let tasks = self.tasks();
        py.detach(|| {
            let mut wholes = Vec::from_iter(self.chunks.iter().map(|_| Part::default()));
            let outcomes = in_threads(tasks.len(), self.options.threads, |task, cutoff| {
                let outcome =
                    self.search_rows(&tasks[task], Watch { task, cutoff, timeout: self.timeout });
                outcome.inspect_err(|_| _ = cutoff.fetch_min(task + 1, Relaxed))
            })?;
            for (task, outcome) in tasks.iter().zip(outcomes) {
                let part =
                    outcome.map_err(|(row, error)| errors::of_row(error, Some(task.base + row)))?;
                wholes[task.chunk].append(part);
            }
            let marks = self.options.marks.then(|| Column {
                kind: Type::Boolean,
                chunks: wholes.iter().map(Part::marks).collect(),
            });
            let chunks = wholes.into_iter().map(|whole| whole.finish(self.kind)).collect();
            Ok((Column { kind: self.kind, chunks }, marks))
        })
    }

    fn tasks(&self) -> Vec<Task> {
        let rows: usize = self.chunks.iter().map(|chunk| chunk.len).sum();
        let most = match self.options.threads {
            ..=1 => rows,
            threads => rows / threads.saturating_mul(TASKS_PER_THREAD),
        };
        let (most, mut tasks, mut base) = (most.max(FEWEST_ROWS), Vec::new(), 0);
        for (chunk, &Chunk { len, .. }) in self.chunks.iter().enumerate() {
            let task = |start: usize| Task { chunk, rows: start..len.min(start + most), base };
            tasks.extend((0..len).step_by(most).map(task));
            base += len;
        }
        tasks
    }

    fn search_rows<T: Item>(&self, task: &Task, watch: Watch<'_>) -> Outcome<T>
    where
        F: Fn(&[u8], &mut Row<'_, T>) -> Result<bool, Error>,
    {
        let (chunk, has_ends) = (&self.chunks[task.chunk], has_ends(self.kind));
        let mut part = Part { valid: Vec::with_capacity(task.rows.len()), ..Part::default() };
        let lengths = task.rows.clone().filter_map(|row| Some(chunk.get(row)?.1));
        let items = if self.rewrites { room_for(lengths.sum()) } else { Vec::new() };
        let groups = CaptureLocations::default();
        let mut row = Row { items, groups, watch, is_clear: false, last_matched: false };
        let mut sieve = Sieve::new(self.skipper.as_ref());
        for index in task.rows.clone() {
            if row.watch.is_requested() {
                return Err((index, pawl::Limit::Cancelled.into()));
            }
            let before = row.items.len();
            let outcome = chunk.get(index).map_or(Ok(false), |(rest, len)| {
                row.is_clear = sieve.rules_out(rest, len);
                (self.search)(&rest[..len], &mut row)
            });
            let is_valid = match outcome {
                Ok(is_valid) => is_valid,
                Err(error) if self.options.marks && errors::limit_of(&error).is_some() => {
                    part.exhausted.push(index);
                    false
                }
                Err(error) => return Err((index, error)),
            };
            if !is_valid {
                row.items.resize(before + usize::from(!has_ends), T::default());
            }
            part.valid.push(is_valid);
            if has_ends {
                part.ends.push(row.items.len() as i64);
            }
        }
        Ok(Part { items: row.items, ..part })
    }
}

/// An empty vector with room for somewhat more than `len` items, if that can be had.
fn room_for<T>(len: usize) -> Vec<T> {
    let mut items = Vec::<T>::new();
    _ = items.try_reserve_exact(len.saturating_add(len / 8));
    // Faulting small pages in can take as long as the search, so ask for huge ones as NumPy does.
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let room = items.spare_capacity_mut();
        let (bytes, start) = (size_of_val(room), room.as_mut_ptr().cast::<u8>());
        let skipped = start.align_offset(HUGE_PAGE);
        if let Some(pages @ 1..) = bytes.checked_sub(skipped).map(|bytes| bytes / HUGE_PAGE) {
            // SAFETY: the range is inside the vector, and this advice changes no content.
            unsafe {
                libc::madvise(start.add(skipped).cast(), pages * HUGE_PAGE, libc::MADV_HUGEPAGE)
            };
        }
    }
    items
}

fn has_ends(kind: Type) -> bool {
    !matches!(kind, Type::Boolean | Type::Int64)
}

/// What `work` gives for each task, in order. The calling thread is left to handle signals, and on
/// one it sets the cutoff that `work` is given to 0.
fn in_threads<R: Send>(
    tasks: usize,
    threads: usize,
    work: impl Fn(usize, &AtomicUsize) -> R + Sync,
) -> PyResult<Vec<R>> {
    let (next, cutoff, work) = (&AtomicUsize::new(0), &AtomicUsize::new(usize::MAX), &work);
    let mut results = Vec::with_capacity(tasks);
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let outcome = (0..threads.clamp(1, tasks.max(1))).try_for_each(|_| {
            let sender = sender.clone();
            let claimed = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            let claimed = claimed.take_while(move |&task| task < tasks);
            let worker =
                move || claimed.for_each(|task| _ = sender.send((task, work(task, cutoff))));
            std::thread::Builder::new().spawn_scoped(scope, worker).map(drop).map_err(PyErr::from)
        });
        drop(sender);
        let outcome = outcome.and_then(|()| {
            let mut checked = std::time::Instant::now();
            loop {
                match receiver.recv_timeout(BETWEEN_SIGNALS) {
                    Ok(result) => results.push(result),
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                if checked.elapsed() >= BETWEEN_SIGNALS {
                    Python::attach(|py| py.check_signals())?;
                    checked = std::time::Instant::now();
                }
            }
        });
        outcome.inspect_err(|_| cutoff.store(0, Relaxed))
    })?;
    results.sort_by_key(|&(task, _)| task);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

impl<T: Item> Part<T> {
    fn append(&mut self, other: Part<T>) {
        if self.valid.is_empty() {
            return *self = other;
        }
        let base = self.items.len() as i64;
        self.valid.extend(other.valid);
        self.exhausted.extend(other.exhausted);
        self.ends.extend(other.ends.iter().map(|end| base + end));
        self.items.extend(other.items);
    }

    fn marks(&self) -> Arc<Data> {
        let mut flags = vec![false; self.valid.len()];
        self.exhausted.iter().for_each(|&row| flags[row] = true);
        without_nulls(flags)
    }

    fn finish(mut self, kind: Type) -> Arc<Data> {
        let null_count = self.valid.iter().filter(|&&valid| !valid).count();
        let mut buffers =
            vec![if null_count > 0 { Buffer::bits(&self.valid) } else { Buffer::Absent }];
        if has_ends(kind) {
            self.ends.insert(0, 0);
            buffers.push(Buffer::Numbers(self.ends));
        }
        self.items.shrink_to_fit();
        let items = if kind == Type::Int64List {
            Some(without_nulls(self.items))
        } else {
            buffers.push(T::buffer(self.items));
            None
        };
        Arc::new(Data { len: self.valid.len(), null_count, buffers, items })
    }
}

fn without_nulls<T: Item>(items: Vec<T>) -> Arc<Data> {
    let len = items.len();
    Arc::new(Data {
        len,
        null_count: 0,
        buffers: vec![Buffer::Absent, T::buffer(items)],
        items: None,
    })
}
