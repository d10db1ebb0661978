//! Files as people save them: the one place where input is decoded to UTF-8.
//!
//! A byte-order mark always decides. Without one the caller's encoding does, and without that the
//! bytes pass through unchanged, so that stray invalid UTF-8 costs nothing and loses nothing.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// How much of a file is read at first, to judge what kind of file it is.
const HEAD: usize = 64 << 10;
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// A stream of UTF-8, or of bytes that were not declared to be anything else.
pub struct Decoded<'r> {
    pub reader: BufReader<Box<dyn Read + 'r>>,
    /// The length of the UTF-8 byte-order mark that was dropped, if one was.
    pub skipped: usize,
}

/// Parses the value of `--encoding`.
pub fn encoding(label: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        "try utf-16le, latin1, windows-1251, shift_jis or another WHATWG label".into()
    })
}

/// Decodes `source` by its byte-order mark, or else from `declared`.
pub fn decode<'r>(
    source: impl Read + 'r,
    declared: Option<&'static Encoding>,
) -> io::Result<Decoded<'r>> {
    let mut source = BufReader::with_capacity(HEAD, source);
    let head = source.fill_buf()?;
    if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
        return Err(io::Error::other("UTF-32 is not supported; convert the file to UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(head).unwrap_or((declared.unwrap_or(UTF_8), 0));
    source.consume(mark);
    let (reader, skipped): (Box<dyn Read>, _) = if encoding == UTF_8 {
        (Box::new(source), mark)
    } else {
        let mut decoder = DecodeReaderBytesBuilder::new();
        (Box::new(decoder.encoding(Some(encoding)).bom_sniffing(false).build(source)), 0)
    };
    Ok(Decoded { reader: BufReader::with_capacity(HEAD, reader), skipped })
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
pub fn first_invalid_line(head: &[u8]) -> Option<usize> {
    let error = str::from_utf8(head).err().filter(|error| error.error_len().is_some())?;
    Some(1 + memchr::memchr_iter(b'\n', &head[..error.valid_up_to()]).count())
}
