//! The layout of the output, which is GNU grep's.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, IsTerminal, Write};

use super::args::{Args, Report};
use super::judge::Hit;
use super::palette::{Palette, Role};
use crate::rules::Origin;
use crate::standard;

const BUFFER: usize = 64 << 10;

/// A line to print.
pub struct Line<'a> {
    /// The name of its file, if names are shown.
    pub file: Option<&'a [u8]>,
    pub number: Option<u64>,
    pub offset: u64,
    /// The line without its terminator.
    pub text: &'a [u8],
    /// As opposed to context.
    pub selected: bool,
    /// The indexes of the patterns that match it.
    pub rules: &'a [usize],
    /// Those of all the patterns.
    pub origins: &'a BTreeMap<usize, Origin>,
}

pub struct Printer<'a> {
    args: &'a Args,
    out: BufWriter<standard::Output>,
    palette: Palette,
    flush_lines: bool,
    /// Some group of lines has been printed, in any file.
    after_group: bool,
    /// A replacement took the last line's terminator, so the next line continues it.
    line_open: bool,
}

impl<'a> Printer<'a> {
    pub fn new(args: &'a Args) -> Printer<'a> {
        Printer {
            args,
            out: BufWriter::with_capacity(BUFFER, standard::output()),
            palette: Palette::new(args.output.color),
            flush_lines: args.output.line_buffered || io::stdout().is_terminal(),
            after_group: false,
            line_open: false,
        }
    }

    /// Whether the output depends on where in a line the matches are.
    pub fn shows_hits(&self) -> bool {
        let output = &self.args.output;
        output.only_matching || output.replace.is_some() || self.palette.marks_matches()
    }

    /// Begins a run of adjacent lines.
    pub fn begin_group(&mut self) -> io::Result<()> {
        if let Some(separator) = self.args.context.separator()
            && std::mem::replace(&mut self.after_group, true)
        {
            self.palette.write(&mut self.out, Role::Separator, separator)?;
            self.out.write_all(b"\n")?;
        }
        Ok(())
    }

    /// Prints `line`, whose matches are `hits`, in order.
    pub fn line(&mut self, line: &Line<'_>, hits: &[Hit]) -> io::Result<()> {
        if self.args.output.only_matching {
            return hits.iter().try_for_each(|hit| self.hit_alone(line, hit));
        }
        if !self.line_open {
            self.prefix(line, line.offset, line.rules)?;
        }
        let mut at = 0;
        for hit in hits {
            self.out.write_all(&line.text[at..hit.span.start])?;
            self.hit(line, hit)?;
            at = hit.span.end.min(line.text.len());
        }
        self.out.write_all(&line.text[at..])?;
        let takes_terminator =
            |hit: &Hit| hit.replacement.is_some() && hit.span.end > line.text.len();
        self.line_open = hits.last().is_some_and(takes_terminator);
        if self.line_open { Ok(()) } else { self.end_line(self.args.patterns.terminator()) }
    }

    fn hit_alone(&mut self, line: &Line<'_>, hit: &Hit) -> io::Result<()> {
        if hit.text(line.text).is_empty() {
            return Ok(());
        }
        self.prefix(line, line.offset + hit.span.start as u64, &[hit.rule])?;
        self.hit(line, hit)?;
        self.end_line(self.args.patterns.terminator())
    }

    fn hit(&mut self, line: &Line<'_>, hit: &Hit) -> io::Result<()> {
        let role = if line.selected { Role::SelectedMatch } else { Role::ContextMatch };
        self.palette.write(&mut self.out, role, hit.text(line.text))
    }

    fn prefix(&mut self, line: &Line<'_>, offset: u64, rules: &[usize]) -> io::Result<()> {
        let output = &self.args.output;
        let separator = if line.selected { b":" } else { b"-" };
        if let Some(file) = line.file {
            self.file_name(file, separator)?;
        }
        let mut digits = itoa::Buffer::new();
        if let Some(number) = line.number.filter(|_| output.line_number) {
            self.field(Role::LineNumber, digits.format(number), separator)?;
        }
        if output.byte_offset {
            self.field(Role::ByteOffset, digits.format(offset), separator)?;
        }
        if output.show_rules {
            let has_names = self.args.patterns.format.has_names();
            let label = |&index: &usize| match line.origins.get(&index) {
                Some(origin) if has_names => origin.label(),
                _ => (index + 1).to_string(),
            };
            let labels: Vec<String> = rules.iter().map(label).collect();
            self.field(Role::LineNumber, &labels.join(","), separator)?;
        }
        Ok(())
    }

    fn field(&mut self, role: Role, text: &str, separator: &[u8]) -> io::Result<()> {
        self.palette.write(&mut self.out, role, text.as_bytes())?;
        self.palette.write(&mut self.out, Role::Separator, separator)
    }

    fn file_name(&mut self, name: &[u8], separator: &[u8]) -> io::Result<()> {
        self.palette.write(&mut self.out, Role::FileName, name)?;
        if self.args.output.null {
            return self.out.write_all(b"\0");
        }
        self.palette.write(&mut self.out, Role::Separator, separator)
    }

    /// Prints what follows the lines of a file, of which `selected` were selected.
    pub fn end_file(&mut self, name: &[u8], show_name: bool, selected: u64) -> io::Result<()> {
        match (self.args.output.report(), selected) {
            (Report::Count, _) => {
                if show_name {
                    self.file_name(name, b":")?;
                }
                write!(self.out, "{selected}")?;
                self.end_line(b'\n')
            }
            (Report::NameIfSelected, 1..) | (Report::NameUnlessSelected, 0) => {
                self.palette.write(&mut self.out, Role::FileName, name)?;
                self.end_line(if self.args.output.null { 0 } else { b'\n' })
            }
            _ if std::mem::take(&mut self.line_open) => self.end_line(b'\n'),
            _ => Ok(()),
        }
    }

    fn end_line(&mut self, terminator: u8) -> io::Result<()> {
        self.out.write_all(&[terminator])?;
        if self.flush_lines { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
