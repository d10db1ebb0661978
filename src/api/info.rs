//! Facts about a compiled pattern: what `pcre2_pattern_info` reports.

use std::fmt;
use std::ops::Range;

use once_cell::race::OnceBox;

use crate::analysis::{Analysis, Outline, Start, may_consume_nothing, subject_prefix};
use crate::exec::Program;
use crate::ir::{self, Condition, Ir, Node, Settings};
use crate::options::Newline;

/// Facts about a compiled pattern, after leading settings such as `(*UTF)` have had their say.
///
/// What it says about matches holds for all of them, but is not always the most that could be said.
///
/// ```
/// let re = pawl::Regex::new(r"<(?<tag>\w+)>.*</\1>")?;
/// let info = re.info();
/// assert_eq!(info.min_length(), 7);
/// assert_eq!((info.first_byte(), info.last_byte()), (Some(b'<'), Some(b'>')));
/// assert_eq!(info.highest_back_reference(), 1);
/// assert!(info.names().eq([("tag", 1)]));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct PatternInfo<'r> {
    ir: &'r Ir,
    analysis: &'r Analysis,
    outline: &'r OnceBox<Outline>,
}

macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident => $($field:ident).+: $type:ty,)*) => {$(
        $(#[$doc])*
        pub fn $name(&self) -> $type {
            self.settings().$($field).+
        }
    )*};
}

impl<'r> PatternInfo<'r> {
    pub(super) fn new(program: &'r Program, outline: &'r OnceBox<Outline>) -> PatternInfo<'r> {
        PatternInfo { ir: program.ir(), analysis: program.analysis(), outline }
    }

    fn outline(&self) -> &'r Outline {
        self.outline.get_or_init(|| Box::new(Outline::of(self.ir, self.analysis)))
    }

    fn settings(&self) -> &Settings {
        &self.ir.settings
    }

    /// Every group name with its number, sorted by name. Duplicates are in the pattern's order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = (&'r str, usize)> + use<'r> {
        self.ir.groups.names.iter().map(|(name, group)| (&**name, group.index()))
    }

    /// Where each group stands in the pattern, from group 0. Of several with one number, the first.
    ///
    /// ```
    /// let re = pawl::Regex::new("(a(b)?)+c")?;
    /// assert!(re.info().group_spans().skip(1).eq([0..7, 2..5]));
    /// assert!(re.info().loop_spans().eq(std::iter::once(0..8)));
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn group_spans(&self) -> impl ExactSizeIterator<Item = Range<usize>> + use<'r> {
        let ir = self.ir;
        ir.groups.nodes.iter().map(|&node| ir.span(node).range())
    }

    /// Where each repeat that can run more than once stands in the pattern, with what it repeats.
    pub fn loop_spans(&self) -> impl Iterator<Item = Range<usize>> + use<'r> {
        let ir = self.ir;
        ir.iter().filter_map(|(id, node)| match node {
            Node::Repeat(repeat) if repeat.max.is_none_or(|max| max > 1) => {
                Some(ir.span(id).range())
            }
            _ => None,
        })
    }

    /// Every name that can be reported as a mark.
    pub fn marks(&self) -> impl ExactSizeIterator<Item = &'r [u8]> + use<'r> {
        self.ir.marks.iter().map(|name| &**name)
    }

    /// Every callout point.
    pub fn callouts(&self) -> impl ExactSizeIterator<Item = CalloutPoint<'r>> + use<'r> {
        self.ir.callouts.iter().map(CalloutPoint)
    }

    /// No match consumes fewer characters than this.
    pub fn min_length(&self) -> usize {
        self.outline().min_length as usize
    }

    /// Whether a match might consume nothing. As in PCRE2, a back reference or a call is taken to.
    ///
    /// ```
    /// let may = |pattern| pawl::Regex::new(pattern).map(|re| re.info().may_match_empty());
    /// assert!(may("a|b*")? && may(r"(a)|\1")? && !may("a(*ACCEPT)b")?);
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn may_match_empty(&self) -> bool {
        may_consume_nothing(self.ir)
    }

    /// For each byte, whether a match attempt can start with it. `None` if it needs no first byte.
    pub fn first_bytes(&self) -> Option<[bool; 256]> {
        let first = &self.outline().first;
        (self.min_length() > 0).then(|| std::array::from_fn(|byte| first.contains(byte as u8)))
    }

    /// The byte that every match attempt starts with, if there is one.
    pub fn first_byte(&self) -> Option<u8> {
        self.outline().first.only().filter(|_| self.min_length() > 0)
    }

    /// The last byte that the pattern requires, other than [`first_byte`](Self::first_byte).
    pub fn last_byte(&self) -> Option<u8> {
        if self.first_byte().is_some() {
            self.outline().last_after_first
        } else {
            self.outline().last
        }
    }

    /// Bytes that a subject has to start with, to match at all. A router can sort patterns by them.
    ///
    /// ```
    /// let prefix = |pattern| pawl::Regex::new(pattern).map(|re| re.info().subject_prefix());
    /// assert_eq!(prefix(r"^/(users)/?\d+")?, b"/users");
    /// assert_eq!(prefix(r"^/users|^/posts|x")?, b"");
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn subject_prefix(&self) -> Vec<u8> {
        subject_prefix(self.ir)
    }

    /// Whether a search finds only matches that begin where it does, as with `^` or `(?s).*`.
    pub fn is_anchored(&self) -> bool {
        self.settings().anchored || self.outline().start.is_anchored()
    }

    /// Whether a search finds only matches that begin where it does or after a newline.
    pub fn starts_at_line_start(&self) -> bool {
        self.is_anchored() || self.outline().start == Start::Line
    }

    /// The highest group that a back reference or a condition reads, or 0.
    pub fn highest_back_reference(&self) -> usize {
        let read = self.ir.nodes.iter().flat_map(|node| match node {
            Node::BackRef { groups, .. } | Node::ScanSubstring { groups, .. } => &groups[..],
            Node::Conditional(conditional) => match &conditional.condition {
                Condition::GroupSet(groups) => &groups[..],
                _ => &[],
            },
            _ => &[],
        });
        read.max().map_or(0, |group| group.index())
    }

    settings! {
        /// Whether characters are UTF-8 sequences.
        utf => utf: bool,
        /// Whether classes follow Unicode.
        ucp => ucp: bool,
        /// What ends a line.
        newline => newline: Newline,
        /// Whether `\R` is kept to CR, LF and CRLF.
        bsr_any_crlf => bsr_any_crlf: bool,
        /// Whether the pattern names CR or LF, which can let a match start between the two.
        names_cr_or_lf => names_cr_or_lf: bool,
        /// Whether the pattern has `\C`.
        has_code_unit => has_code_unit: bool,
        /// Whether the pattern has `(?J)` or `(?-J)`.
        changes_duplicate_names => changes_dupnames: bool,
        /// The most characters that one look-behind steps back. Text kept for a partial match needs
        /// this many before it.
        max_look_behind => max_look_behind: u32,
        /// The value of `(*LIMIT_MATCH=n)`.
        match_limit => limits.steps: Option<u32>,
        /// The value of `(*LIMIT_DEPTH=n)`.
        depth_limit => limits.depth: Option<u32>,
        /// The value of `(*LIMIT_HEAP=n)`, in KiB.
        heap_limit => limits.heap_kib: Option<u32>,
    }
}

impl fmt::Debug for PatternInfo<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PatternInfo")
            .field("min_length", &self.min_length())
            .field("first_byte", &self.first_byte())
            .field("last_byte", &self.last_byte())
            .field("settings", self.settings())
            .finish_non_exhaustive()
    }
}

/// A place in a pattern at which a callout is made.
///
/// ```
/// let re = pawl::Regex::new(r#"a(?C"check")b+"#)?;
/// let point = re.info().callouts().next().unwrap();
/// assert_eq!(point.string(), Some(&b"check"[..]));
/// assert_eq!(&re.as_str()[point.next_item()], "b+");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct CalloutPoint<'r>(&'r ir::CalloutPoint);

impl<'r> CalloutPoint<'r> {
    /// The number of `(?Cn)`: 0 for a string callout, and 255 for an automatic one.
    pub fn number(&self) -> u8 {
        self.0.number
    }

    /// The string of `(?C"...")`.
    pub fn string(&self) -> Option<&'r [u8]> {
        self.0.string.as_ref().map(|(string, _)| &**string)
    }

    /// The offset of that string in the pattern.
    pub fn string_offset(&self) -> Option<usize> {
        self.0.string.as_ref().map(|&(_, offset)| offset as usize)
    }

    /// The bytes of the pattern that are matched next.
    pub fn next_item(&self) -> Range<usize> {
        self.0.next_item.range()
    }
}
