//! How a file is written, so that it is searched as UTF-8 and written back as it was.
//!
//! Text that does not survive the way there and back is an error, and is never replaced by U+FFFD.

use std::io;

use encoding_rs::{
    Decoder, DecoderResult, Encoder, EncoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE,
};

use crate::text;

pub struct Form {
    /// Its first line ends in CRLF.
    pub has_crlf: bool,
    /// Without them, bytes pass through unchanged.
    coders: Option<(Decoder, Encoder)>,
    decoded: String,
    encoded: Vec<u8>,
}

impl Form {
    /// The form of a file that begins with `head`, and the length of its byte-order mark.
    pub fn of(head: &[u8], declared: Option<&'static Encoding>) -> io::Result<(Form, usize)> {
        text::refuse_utf32(head)?;
        let (encoding, mark) = Encoding::for_bom(head).unwrap_or((declared.unwrap_or(UTF_8), 0));
        if let Some(advice) = text::unmarked_utf16(head).filter(|_| encoding == UTF_8) {
            return Err(io::Error::other(advice));
        }
        let line = head.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let coders = || (encoding.new_decoder_without_bom_handling(), encoding.new_encoder());
        let form = Form {
            has_crlf: line.ends_with(b"\r\n") || encoding != UTF_8 && line.ends_with(b"\r\0\n"),
            coders: (encoding != UTF_8).then(coders),
            decoded: String::new(),
            encoded: Vec::new(),
        };
        Ok((form, mark))
    }

    pub fn decode<'a>(&'a mut self, bytes: &'a [u8], is_last: bool) -> io::Result<&'a [u8]> {
        let Some((decoder, _)) = &mut self.coders else { return Ok(bytes) };
        self.decoded.clear();
        self.decoded.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
        match decoder.decode_to_string_without_replacement(bytes, &mut self.decoded, is_last).0 {
            DecoderResult::InputEmpty => Ok(self.decoded.as_bytes()),
            _ => Err(io::Error::other(format!("not valid {}", decoder.encoding().name()))),
        }
    }

    pub fn encode<'a>(&'a mut self, bytes: &'a [u8], is_last: bool) -> io::Result<&'a [u8]> {
        let Some((decoder, encoder)) = &mut self.coders else { return Ok(bytes) };
        let (encoding, encoded) = (decoder.encoding(), &mut self.encoded);
        let unfit =
            || io::Error::other(format!("a replacement cannot be written in {}", encoding.name()));
        let text = str::from_utf8(bytes).map_err(|_| unfit())?;
        encoded.clear();
        if encoding == UTF_16LE || encoding == UTF_16BE {
            let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            encoded.extend(text.encode_utf16().flat_map(bytes));
            return Ok(encoded);
        }
        encoded.reserve(
            encoder.max_buffer_length_from_utf8_without_replacement(text.len()).unwrap_or(0),
        );
        match encoder.encode_from_utf8_to_vec_without_replacement(text, encoded, is_last).0 {
            EncoderResult::InputEmpty => Ok(encoded),
            _ => Err(unfit()),
        }
    }
}
