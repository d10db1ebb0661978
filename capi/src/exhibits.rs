//! What C callers get pointers to in a pattern: its name table, marks and callout strings.
//!
//! They lie in one array with no pointers, so that the block that a caller holds can carry a copy.

use std::ffi::c_int;
use std::ops::Range;

use crate::boundary::{Out, put};

/// The name table, and then the other strings, each between one leading byte and a zero.
#[derive(Clone, Debug, Default)]
pub struct Exhibits {
    bytes: Vec<u8>,
    name_table_size: usize,
    entry_size: usize,
    /// Sorted by their text. The byte before a mark is its length.
    marks: Vec<Range<usize>>,
    /// Where each callout string starts in the pattern, and here; sorted. The byte before it is
    /// its opening delimiter.
    callout_strings: Vec<(usize, usize)>,
}

impl Exhibits {
    /// Lays out `names`, which are in the table's order, and `marks`.
    pub fn new<'a>(names: &[(&str, usize)], marks: impl Iterator<Item = &'a [u8]>) -> Exhibits {
        let entry_size = names.iter().map(|(name, _)| name.len() + 3).max().unwrap_or(0);
        let mut bytes = Vec::with_capacity(names.len() * entry_size);
        for &(name, group) in names {
            let end = bytes.len() + entry_size;
            bytes.extend((group as u16).to_be_bytes().into_iter().chain(name.bytes()));
            bytes.resize(end, 0);
        }
        let mut exhibits =
            Exhibits { name_table_size: bytes.len(), bytes, entry_size, ..Exhibits::default() };
        let mut marks: Vec<_> = marks.collect();
        marks.sort_unstable();
        exhibits.marks = marks.iter().map(|name| exhibits.push(name.len() as u8, name)).collect();
        exhibits
    }

    /// Adds the string that starts at `offset` in the pattern.
    pub fn add_callout_string(&mut self, offset: usize, delimiter: u8, string: &[u8]) {
        if let Err(index) = self.find_callout_string(offset) {
            let start = self.push(delimiter, string).start;
            self.callout_strings.insert(index, (offset, start));
        }
    }

    fn push(&mut self, lead: u8, string: &[u8]) -> Range<usize> {
        let start = self.bytes.len() + 1;
        self.bytes.extend([&[lead], string, &[0]].concat());
        start..start + string.len()
    }

    fn find_callout_string(&self, offset: usize) -> Result<usize, usize> {
        self.callout_strings.binary_search_by_key(&offset, |&(offset, _)| offset)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn name_table(&self) -> NameTable<'_> {
        NameTable { bytes: &self.bytes[..self.name_table_size], entry_size: self.entry_size }
    }

    /// Where the mark of this name lies.
    pub fn mark(&self, name: &[u8]) -> Option<usize> {
        let index =
            self.marks.binary_search_by_key(&name, |mark| &self.bytes[mark.clone()]).ok()?;
        Some(self.marks[index].start)
    }

    /// The name of the mark that lies at `place`.
    pub fn mark_at(&self, place: usize) -> Option<&[u8]> {
        let index = self.marks.binary_search_by_key(&place, |mark| mark.start).ok()?;
        Some(&self.bytes[self.marks[index].clone()])
    }

    /// Where the callout string from this offset of the pattern lies.
    pub fn callout_string(&self, offset: usize) -> Option<usize> {
        Some(self.callout_strings[self.find_callout_string(offset).ok()?].1)
    }
}

/// The C pointer to a place in a copy of a pattern's exhibits, or null.
#[inline]
pub fn pointer(exhibits: &[u8], place: Option<usize>) -> *const u8 {
    place.map_or(std::ptr::null(), |place| exhibits.as_ptr().wrapping_add(place))
}

/// Entries sorted by name: a group's number, high byte first, then its name padded with zeros.
#[derive(Clone, Copy, Debug)]
pub struct NameTable<'a> {
    pub bytes: &'a [u8],
    /// 0 if there are no names.
    pub entry_size: usize,
}

impl<'a> NameTable<'a> {
    pub fn count(self) -> usize {
        self.bytes.len().checked_div(self.entry_size).unwrap_or(0)
    }

    /// The entries with this name, if there are any.
    pub fn named(self, name: &[u8]) -> Option<NameTable<'a>> {
        let has_name =
            |entry: &[u8]| entry[2..].strip_prefix(name).and_then(<[u8]>::first) == Some(&0);
        let first = self.entries().position(has_name)?;
        let count = self.entries().skip(first).take_while(|entry| has_name(entry)).count();
        let bytes = &self.bytes[first * self.entry_size..][..count * self.entry_size];
        Some(NameTable { bytes, ..self })
    }

    pub fn groups(self) -> impl Iterator<Item = usize> {
        self.entries().map(|entry| u16::from_be_bytes([entry[0], entry[1]]).into())
    }

    /// Stores the addresses of the first and the last entry, and returns the size of one.
    pub fn report(self, first: Out<'_, *const u8>, last: Out<'_, *const u8>) -> c_int {
        put(first, self.bytes.as_ptr());
        put(last, self.bytes[self.bytes.len() - self.entry_size..].as_ptr());
        self.entry_size as c_int
    }

    fn entries(self) -> impl Iterator<Item = &'a [u8]> {
        self.bytes.chunks_exact(self.entry_size.max(3))
    }
}
