//! The part of a stream's text that is still needed.

use crate::limits::Budget;

#[derive(Clone, Debug, Default)]
pub(super) struct Window {
    pub(super) bytes: Vec<u8>,
    /// The offset of its first byte in the whole text.
    pub(super) offset: usize,
    /// How many of its bytes are known to be UTF-8, while some pattern needs to know.
    pub(super) valid: Option<usize>,
    pub(super) is_final: bool,
}

impl Window {
    /// The length of the whole text so far.
    pub(super) fn end(&self) -> usize {
        self.offset + self.bytes.len()
    }

    /// Checks the new bytes, and reports the offset of the first bad sequence once.
    pub(super) fn validate(&mut self) -> Result<(), usize> {
        let Some(valid) = self.valid.take() else { return Ok(()) };
        self.valid = Some(match simdutf8::compat::from_utf8(&self.bytes[valid..]) {
            Ok(_) => self.bytes.len(),
            Err(error) if error.error_len().is_none() && !self.is_final => {
                valid + error.valid_up_to()
            }
            Err(error) => return Err(self.offset + valid + error.valid_up_to()),
        });
        Ok(())
    }

    /// Drops the text before offset `from`, once that is most of the window.
    pub(super) fn slide(&mut self, from: usize) {
        let dropped = from.saturating_sub(self.offset);
        if dropped > self.bytes.len() / 2 {
            self.bytes.drain(..dropped);
            self.bytes.shrink_to(2 * (self.bytes.len() + Budget::STRIDE));
            self.offset += dropped;
            self.valid = self.valid.map(|valid| valid - dropped);
        }
    }
}
