//! Files as people save them: the one place where input is decoded to UTF-8.
//!
//! A byte-order mark always decides. Without one the caller's encoding does, and without that the
//! bytes pass through unchanged, so that stray invalid UTF-8 costs nothing and loses nothing.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// How much of a file is read at first, to judge what kind of file it is.
const HEAD: usize = 64 << 10;
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
const OTHER_MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];

/// A stream of UTF-8, or of bytes that were not declared to be anything else.
pub type Text<'r> = Chain<Cursor<Vec<u8>>, Box<dyn Read + 'r>>;

/// Parses the value of `--encoding`.
pub fn encoding(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        "try utf-16le, latin1, windows-1251, shift_jis or another WHATWG label".into()
    })
}

/// Decodes `source` by its byte-order mark, or else from `declared`.
///
/// Also gives the length of the mark if it is UTF-8's, which offsets into the file have to count.
pub fn decode<'r>(
    source: impl Read + 'r,
    declared: Option<&'static Encoding>,
) -> io::Result<(Text<'r>, usize)> {
    let mut text = peek(Box::new(source))?;
    refuse_utf32(head(&text))?;
    let (encoding, mark) = Encoding::for_bom(head(&text)).unwrap_or((declared.unwrap_or(UTF_8), 0));
    text.get_mut().0.get_mut().drain(..mark);
    if encoding == UTF_8 {
        return Ok((text, mark));
    }
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .bom_sniffing(false)
        .build(Prompt::new(text));
    Ok((peek(Box::new(decoder))?, 0))
}

pub fn refuse_utf32(head: &[u8]) -> io::Result<()> {
    if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
        return Err(io::Error::other("UTF-32 is not supported; convert the file to UTF-8"));
    }
    Ok(())
}

/// Reads what is ready, so that the first line of a slow pipe is not held up, and waits for more
/// only in the middle of what may be a byte-order mark.
fn peek<'r>(source: Box<dyn Read + 'r>) -> io::Result<Text<'r>> {
    let (mut source, mut head) = (BufReader::with_capacity(HEAD, source), Vec::new());
    let marks = UTF_32_MARKS.iter().chain(&OTHER_MARKS);
    while marks.clone().any(|mark| mark.len() > head.len() && mark.starts_with(&head)) {
        let ready = source.fill_buf()?;
        if ready.is_empty() {
            // A terminal reports its end only once.
            return Ok(Cursor::new(head).chain(Box::new(io::empty())));
        }
        head.extend_from_slice(ready);
        source.consume(source.buffer().len());
    }
    Ok(Cursor::new(head).chain(source.into_inner()))
}

/// Text for a reader of encoding_rs_io, which is also inside grep-searcher.
///
/// Such a reader starts by waiting for three bytes, even if it is to look for no byte-order mark.
/// Only the end of the input cuts that short, and it then reads on. So a shorter head is followed by
/// one false end.
pub struct Prompt<'r> {
    text: Text<'r>,
    /// The bytes that come before the false end, if that is still to come.
    until_pause: Option<usize>,
}

impl<'r> Prompt<'r> {
    pub fn new(text: Text<'r>) -> Prompt<'r> {
        Prompt { until_pause: Some(head(&text).len()).filter(|&length| length < 3), text }
    }
}

impl Read for Prompt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.until_pause.take_if(|left| *left == 0).is_some() {
            return Ok(0);
        }
        let length = self.text.read(buffer)?;
        self.until_pause = self.until_pause.map(|left| left - length);
        Ok(length)
    }
}

/// The first bytes of `text`.
pub fn head<'t>(text: &'t Text<'_>) -> &'t [u8] {
    text.get_ref().0.get_ref()
}

/// Advice for text whose lines end in CR alone, and which would be searched as one line.
pub fn cr_line_ends(head: &[u8]) -> Option<&'static str> {
    let fits =
        memchr::memchr(b'\n', head).is_none() && memchr::memchr_iter(b'\r', head).nth(1).is_some();
    fits.then_some("lines seem to end in CR alone, and are searched as one; convert them to LF")
}

/// Advice for text that begins like UTF-16 with no byte-order mark: every other byte is zero.
pub fn unmarked_utf16(head: &[u8]) -> Option<String> {
    let pairs = head[..head.len().min(32)].as_chunks::<2>().0;
    let is_text = |unit: u16| matches!(unit, 9 | 10 | 13 | 32..=255);
    let all_text = |unit: fn([u8; 2]) -> u16| {
        pairs.len() >= 2 && pairs.iter().all(|&pair| is_text(unit(pair)))
    };
    let orders =
        [("utf-16le", all_text(u16::from_le_bytes)), ("utf-16be", all_text(u16::from_be_bytes))];
    let (label, _) = orders.into_iter().find(|&(_, fits)| fits)?;
    Some(format!("this looks like UTF-16 without a byte-order mark; use --encoding {label}"))
}

/// The advice for text that is not UTF-8.
pub const NOT_UTF8: &str =
    "not valid UTF-8; if the file is in a code page, name it with --encoding";

/// The line of the first invalid UTF-8 in `head`, which may stop inside a character.
pub fn first_invalid_line(head: &[u8]) -> Option<u64> {
    let error = str::from_utf8(head).err().filter(|error| error.error_len().is_some())?;
    Some(1 + memchr::memchr_iter(b'\n', &head[..error.valid_up_to()]).count() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mark_that_comes_in_pieces_is_still_seen() {
        for saved in [&b"\xEF\xBB\xBFab"[..], b"\xFF\xFEa\0b\0", b"\xFE\xFF\0a\0b", b"ab"] {
            for cut in 1..saved.len() {
                let mut text = String::new();
                let pipe = saved[..cut].chain(&saved[cut..]);
                decode(pipe, None).unwrap().0.read_to_string(&mut text).unwrap();
                assert_eq!(text, "ab", "{saved:?} cut at {cut}");
            }
        }
    }
}
