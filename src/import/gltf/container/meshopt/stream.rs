//! Reading compressed bytes from front to back.

/// Why a stream cannot be decoded.
pub(super) type Decoded<T> = Result<T, &'static str>;

pub(super) const CUT_SHORT: &str = "it ends too early";
pub(super) const UNKNOWN_VERSION: &str = "its first byte names no known version";

pub(super) struct Stream<'a>(pub &'a [u8]);

impl<'a> Stream<'a> {
    pub fn take(&mut self, count: usize) -> Decoded<&'a [u8]> {
        self.0.split_off(..count).ok_or(CUT_SHORT)
    }

    pub fn take_tail(&mut self, count: usize) -> Decoded<&'a [u8]> {
        self.0.split_off(self.0.len().checked_sub(count).ok_or(CUT_SHORT)?..).ok_or(CUT_SHORT)
    }

    pub fn byte(&mut self) -> Decoded<u8> {
        self.0.split_off_first().copied().ok_or(CUT_SHORT)
    }

    /// Seven bits to a byte, the lowest first.
    pub fn varint(&mut self) -> Decoded<u32> {
        let mut value = 0;
        for shift in (0..32).step_by(7) {
            let byte = self.byte()?;
            value |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err("a number in it is too long")
    }

    pub fn finish(self) -> Decoded<()> {
        if self.0.is_empty() { Ok(()) } else { Err("it has bytes left over") }
    }
}

/// From 0, 1, 2, 3 … to 0, −1, 1, −2 …, in two's complement.
pub(super) fn unzigzag(value: u32) -> u32 {
    (value >> 1) ^ (value & 1).wrapping_neg()
}
