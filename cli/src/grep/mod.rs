//! `pawl grep`: what `grep -P` does, with the same output and status.
//!
//! [`walk`] names the files, grep-searcher reads them a buffer at a time, the [`selector`] asks a
//! [`judge::Judge`] about each line, and [`sink`] passes the selected lines to the [`printer`].

mod args;
mod compile;
mod filters;
mod getopt;
mod glob;
mod judge;
mod list;
mod multiline;
mod palette;
mod patterns;
mod printer;
mod selector;
mod sink;
mod walk;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::ExitCode;
use std::slice;

use grep_matcher::LineTerminator;
use grep_searcher::{BinaryDetection, Searcher, SearcherBuilder};
use same_file::Handle;

pub use args::Args;
use args::{BinaryFiles, Report};
use filters::NameFilters;
pub use getopt::respell;
use multiline::Spanning;
use patterns::Patterns;
use printer::Printer;
use selector::Selector;
use sink::{FileSink, Progress};
use walk::{Snag, Source};

use crate::complaint::{TROUBLE, check_written, complain, describe, fail};
use crate::{standard, text};

pub fn run(args: &Args) -> ExitCode {
    if args.patterns.extended_regexp {
        return fail(
            "there is no -E or -G: patterns are Perl-compatible, or with -F plain strings",
        );
    }
    let takes_operand = args.patterns.regexp.is_empty() && args.patterns.file.is_empty();
    let (pattern, files) = args.operands.split_at(takes_operand.into());
    let patterns = match Patterns::new(args, pattern.first()) {
        Ok(patterns) => patterns,
        Err(message) => return fail(message),
    };
    let filters = match args.files.filters.compile(args.patterns.options.unicode()) {
        Ok(filters) => filters,
        Err(message) => return fail(message),
    };
    if selects_nothing(args, &patterns) && args.output.report() != Report::NameUnlessSelected {
        return ExitCode::FAILURE;
    }
    let mut grep = Grep::new(args, patterns, files.len() > 1);
    let written = grep.search_all(files, &filters).and_then(|()| grep.printer.flush());
    check_written(written).map_or_else(fail, |()| grep.status())
}

/// One run of the command.
struct Grep<'a> {
    args: &'a Args,
    patterns: Patterns<'a>,
    searcher: Searcher,
    printer: Printer<'a>,
    many_operands: bool,
    /// The regular file that lines are written to. Searching it would never end.
    output: Option<Handle>,
    selected: bool,
    trouble: bool,
}

impl<'a> Grep<'a> {
    fn new(args: &'a Args, patterns: Patterns<'a>, many_operands: bool) -> Grep<'a> {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        let prints_lines = args.output.report() == Report::Lines && args.output.max_count() > 1;
        Grep {
            args,
            searcher: searcher(args, patterns.can_run_out()),
            patterns,
            printer: Printer::new(args),
            many_operands,
            output: Handle::stdout().ok().filter(|handle| prints_lines && is_file(handle)),
            selected: false,
            trouble: false,
        }
    }

    /// `-q` asks only whether any line is selected, so the first settles it, errors or not.
    fn is_settled(&self) -> bool {
        self.selected && self.args.output.report() == Report::Nothing
    }

    fn status(&self) -> ExitCode {
        ExitCode::from(if self.trouble && !self.is_settled() {
            TROUBLE
        } else {
            (!self.selected).into()
        })
    }

    /// Only a failure to write is an error here. After any other, the search goes on.
    fn search_all(&mut self, operands: &[OsString], filters: &NameFilters) -> io::Result<()> {
        for source in walk::sources(operands, &self.args.files, filters) {
            match source {
                Ok(source) => self.search_source(&source)?,
                Err(Snag::Unreadable(message)) => self.unreadable(&message)?,
                Err(Snag::Loop(path)) => {
                    self.mention(&format!(
                        "{}: warning: recursive directory loop",
                        path.display()
                    ))?;
                }
            }
            if self.is_settled() {
                break;
            }
        }
        Ok(())
    }

    fn unreadable(&mut self, message: &str) -> io::Result<()> {
        self.trouble = true;
        self.mention(message)
    }

    /// Prints a message after the output so far, unless `-s` asks for none.
    fn mention(&mut self, message: &str) -> io::Result<()> {
        self.printer.flush()?;
        if !self.args.files.no_messages {
            complain(message);
        }
        Ok(())
    }

    fn search_source(&mut self, source: &Source) -> io::Result<()> {
        let output = &self.args.output;
        let (name, input) = match source {
            Source::StandardInput => (&*output.label, self.standard_input()),
            Source::Named(path) | Source::Found(path) => (path.as_os_str(), self.open(path)),
        };
        let one_of_many = self.many_operands || matches!(source, Source::Found(_));
        let show_name = output.with_filename || one_of_many && !output.no_filename;
        let mut file = Progress::new(name.as_encoded_bytes(), show_name);
        let opened = input.is_ok();
        let searched = input.and_then(|input| self.search(input, &mut file));
        if file.binary && self.args.files.binary_files() == BinaryFiles::WithoutMatch {
            file.selected = 0;
        }
        self.selected |= file.selected > 0;
        self.trouble |= file.undecided;
        file.write_error.take().map_or(Ok(()), Err)?;
        if let Err(error) = searched {
            self.unreadable(&format!("{}: {}", file.place(None), describe(&error)))?;
        }
        if file.withheld {
            self.printer.flush()?;
            complain(format_args!("{}: binary file matches", file.place(None)));
        }
        // `-L` must not vouch for a file in which some line may match.
        let unknown = file.undecided && output.report() == Report::NameUnlessSelected;
        if opened && !unknown {
            self.printer.end_file(file.name, show_name, file.selected)?;
        }
        Ok(())
    }

    fn standard_input(&self) -> io::Result<Box<dyn Read>> {
        self.refuse_the_output(Handle::stdin)?;
        Ok(Box::new(standard::input()?))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        let file = File::open(path)?;
        self.refuse_the_output(|| Handle::from_file(file.try_clone()?))?;
        Ok(Box::new(file))
    }

    fn refuse_the_output(&self, input: impl FnOnce() -> io::Result<Handle>) -> io::Result<()> {
        match &self.output {
            Some(output) if input()? == *output => {
                Err(io::Error::other("input file is also the output"))
            }
            _ => Ok(()),
        }
    }

    fn search(&mut self, input: impl Read, file: &mut Progress<'_>) -> io::Result<()> {
        let (mut reader, skipped) = text::decode(input, self.args.patterns.options.encoding)?;
        if selects_nothing(self.args, &self.patterns) {
            return Ok(());
        }
        file.skipped = skipped as u64;
        self.inspect(text::head(&reader), file);
        if file.binary && self.args.files.binary_files() == BinaryFiles::WithoutMatch {
            return Ok(());
        }
        let Grep { args, patterns, searcher, printer, .. } = self;
        if !args.patterns.multiline {
            let selector = Selector::new(&*patterns, args);
            let sink = FileSink::new(args, patterns, &selector, printer, file);
            let searched = searcher.search_reader(&selector, text::Prompt::new(reader), sink);
            file.selected += selector.tally();
            return searched;
        }
        let mut text = Vec::new();
        reader.read_to_end(&mut text)?;
        let spanning = Spanning::new(&text, patterns);
        if let Some((line, undecided)) = &spanning.undecided {
            file.report(Some(*line), slice::from_ref(undecided), patterns);
        }
        let selector = Selector::new(&spanning, args);
        let sink = FileSink::new(args, patterns, &selector, printer, file);
        let searched = searcher.search_slice(&selector, spanning.text, sink);
        file.selected += selector.tally();
        searched
    }

    /// Judges a file by its first bytes, and warns where its form would hide its matches.
    fn inspect(&self, head: &[u8], file: &mut Progress<'_>) {
        file.binary = detects_binary(self.args) && memchr::memchr(0, head).is_some();
        let warn = |line: Option<u64>, advice: &str| {
            if !self.args.files.no_messages {
                complain(format_args!("{}: warning: {advice}", file.place(line)));
            }
        };
        if file.binary {
            text::unmarked_utf16(head).inspect(|advice| warn(None, advice));
            return;
        }
        if let Some(advice) = text::cr_line_ends(head).filter(|_| !self.patterns.sees_cr()) {
            warn(None, advice);
        }
        if !self.patterns.is_ascii()
            && self.args.patterns.options.unicode()
            && let Some(line) = text::first_invalid_line(head)
        {
            warn(Some(line), text::NOT_UTF8);
        }
    }
}

fn selects_nothing(args: &Args, patterns: &Patterns<'_>) -> bool {
    patterns.len() == 0 && !args.patterns.invert_match || args.output.max_count() == 0
}

fn detects_binary(args: &Args) -> bool {
    args.files.binary_files() != BinaryFiles::Text && !args.patterns.null_data
}

/// Counting lines takes time, so it is done only if the output or a message may need it.
fn searcher(args: &Args, can_run_out: bool) -> Searcher {
    let lines =
        |count: Option<usize>| count.filter(|_| args.output.report() == Report::Lines).unwrap_or(0);
    // As in grep, zero bytes end the lines of a binary file, which keeps those lines short.
    let binary =
        if detects_binary(args) { BinaryDetection::convert(0) } else { BinaryDetection::none() };
    SearcherBuilder::new()
        .line_terminator(LineTerminator::byte(args.patterns.terminator()))
        .before_context(lines(args.context.before()))
        .after_context(lines(args.context.after()))
        .line_number(args.output.line_number || can_run_out)
        .binary_detection(binary)
        .bom_sniffing(false)
        .build()
}
