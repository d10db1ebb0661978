//! What happens to each line that grep-searcher reports from one file.

use std::io;

use grep_searcher::{Searcher, Sink, SinkContext, SinkMatch};

use super::args::{Args, BinaryFiles, Report};
use super::judge::{Hit, Judge, Undecided, Verdict};
use super::patterns::Patterns;
use super::printer::{Line, Printer};
use super::selector::Selector;
use crate::complaint::complain;

/// When a set's total budget runs out, thousands of rules can be undecided on one line.
const MOST_NAMED: usize = 5;

/// A file that is being searched, and what has been seen of it.
pub struct Progress<'a> {
    pub name: &'a [u8],
    pub show_name: bool,
    /// The bytes before the first line.
    pub skipped: u64,
    /// It holds a zero byte, so its lines are not printed.
    pub binary: bool,
    pub selected: u64,
    /// A line was selected and not printed, as the file is binary.
    pub withheld: bool,
    pub undecided: bool,
    /// The output failed. Any other error of a search is the input's.
    pub write_error: Option<io::Error>,
}

impl<'a> Progress<'a> {
    pub fn new(name: &'a [u8], show_name: bool) -> Self {
        Progress {
            name,
            show_name,
            skipped: 0,
            binary: false,
            selected: 0,
            withheld: false,
            undecided: false,
            write_error: None,
        }
    }

    /// `FILE` or `FILE:LINE`, for messages.
    pub fn place(&self, line: Option<u64>) -> String {
        let name = String::from_utf8_lossy(self.name);
        line.map_or_else(|| name.to_string(), |line| format!("{name}:{line}"))
    }

    /// Says which rules have no answer for a line.
    pub fn report(&mut self, line: Option<u64>, undecided: &[Undecided], patterns: &Patterns<'_>) {
        self.undecided = true;
        let place = self.place(line);
        for rule in undecided.iter().take(MOST_NAMED) {
            complain(format_args!("{place}: {}", patterns.describe(rule)));
        }
        if undecided.len() > MOST_NAMED {
            complain(format_args!("{place}: no answer for {} more", undecided.len() - MOST_NAMED));
        }
    }
}

/// A line as the searcher gives it: with its terminator.
#[derive(Clone, Copy)]
struct Raw<'a> {
    bytes: &'a [u8],
    number: Option<u64>,
    offset: u64,
}

pub struct FileSink<'a, 'r, 'f, J> {
    args: &'r Args,
    patterns: &'a Patterns<'r>,
    selector: &'a Selector<'a, J>,
    printer: &'a mut Printer<'r>,
    file: &'a mut Progress<'f>,
    /// The offset after the last line that was printed.
    printed_to: Option<u64>,
    /// The lines of context still to print after the last line that `-m` allows.
    trailing: Option<usize>,
    /// The selected lines, but for those whose match runs on: `-m` never cuts one short.
    finished: u64,
    hits: Vec<Hit>,
}

impl<'a, 'r, 'f, J: Judge> FileSink<'a, 'r, 'f, J> {
    pub fn new(
        args: &'r Args,
        patterns: &'a Patterns<'r>,
        selector: &'a Selector<'a, J>,
        printer: &'a mut Printer<'r>,
        file: &'a mut Progress<'f>,
    ) -> Self {
        let (printed_to, trailing, hits) = (None, None, Vec::new());
        FileSink {
            args,
            patterns,
            selector,
            printer,
            file,
            printed_to,
            trailing,
            finished: 0,
            hits,
        }
    }

    /// Each of these functions says whether to read on.
    fn select(&mut self, raw: Raw<'_>, verdict: &Verdict) -> bool {
        self.file.selected += 1;
        self.finished += u64::from(!verdict.runs_on);
        let most = self.args.output.max_count();
        match self.args.output.report() {
            Report::Lines if self.file.binary => {
                self.file.withheld = true;
                false
            }
            Report::Lines => {
                self.trailing =
                    (self.finished >= most).then(|| self.args.context.after().unwrap_or(0));
                self.print(raw, true, &verdict.matched) && self.trailing != Some(0)
            }
            Report::Count => self.file.selected < most,
            Report::NameIfSelected | Report::NameUnlessSelected | Report::Nothing => false,
        }
    }

    fn pass_as_context(&mut self, raw: Raw<'_>) -> bool {
        if let Some(left) = &mut self.trailing {
            *left -= 1;
        }
        // Under `-v` it is the context that holds the matches.
        let mut verdict = Verdict::default();
        if self.args.patterns.invert_match && self.printer.shows_hits() {
            self.selector.judge.judge(self.text(raw), &mut verdict);
        }
        (self.file.binary || self.print(raw, false, &verdict.matched)) && self.trailing != Some(0)
    }

    fn text<'t>(&self, raw: Raw<'t>) -> &'t [u8] {
        raw.bytes.strip_suffix(&[self.args.patterns.terminator()]).unwrap_or(raw.bytes)
    }

    fn print(&mut self, raw: Raw<'_>, selected: bool, rules: &[usize]) -> bool {
        let text = self.text(raw);
        self.hits.clear();
        if self.printer.shows_hits()
            && !rules.is_empty()
            && let Err(undecided) = self.selector.judge.hits(text, rules, &mut self.hits)
        {
            self.file.report(raw.number, &[undecided], self.patterns);
            // A line that is only partly replaced could give away what was meant to be hidden.
            if self.args.output.replace.is_some() {
                return true;
            }
        }
        let file = self.file.show_name.then_some(self.file.name);
        let offset = raw.offset + self.file.skipped;
        let origins = self.patterns.origins();
        let line = Line { file, number: raw.number, offset, text, selected, rules, origins };
        let adjacent =
            self.printed_to.replace(raw.offset + raw.bytes.len() as u64) == Some(raw.offset);
        let begun = if adjacent { Ok(()) } else { self.printer.begin_group() };
        self.file.write_error = begun.and_then(|()| self.printer.line(&line, &self.hits)).err();
        self.file.write_error.is_none()
    }
}

impl<J: Judge> Sink for FileSink<'_, '_, '_, J> {
    type Error = io::Error;

    fn matched(&mut self, searcher: &Searcher, line: &SinkMatch<'_>) -> io::Result<bool> {
        let number = line.line_number();
        let raw = Raw { bytes: line.bytes(), number, offset: line.absolute_byte_offset() };
        if self.trailing.is_some() {
            return Ok(self.pass_as_context(raw));
        }
        let verdict = self.selector.verdict();
        if !verdict.undecided.is_empty() {
            self.file.report(number, &verdict.undecided, self.patterns);
        }
        if verdict.selects(self.args.patterns.invert_match) {
            return Ok(self.select(raw, &verdict));
        }
        // The searcher surrounds an undecided line with context, which should have no hole.
        let in_context = searcher.before_context() > 0 || searcher.after_context() > 0;
        Ok(!in_context || self.pass_as_context(raw))
    }

    fn context(&mut self, _: &Searcher, line: &SinkContext<'_>) -> io::Result<bool> {
        let number = line.line_number();
        let raw = Raw { bytes: line.bytes(), number, offset: line.absolute_byte_offset() };
        Ok(self.pass_as_context(raw))
    }

    fn binary_data(&mut self, _: &Searcher, _offset: u64) -> io::Result<bool> {
        self.file.binary = true;
        Ok(self.args.files.binary_files() != BinaryFiles::WithoutMatch)
    }
}
