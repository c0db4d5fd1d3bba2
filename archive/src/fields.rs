//! Little-endian numbers, taken off the front of a record.

pub struct Fields<'r>(pub &'r [u8]);

impl<'r> Fields<'r> {
    pub fn bytes(&mut self, count: usize) -> Option<&'r [u8]> {
        self.0.split_off(..count)
    }

    pub fn u16(&mut self) -> Option<u16> {
        Some(u16::from_le_bytes(self.bytes(2)?.try_into().ok()?))
    }

    pub fn u32(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.bytes(4)?.try_into().ok()?))
    }

    pub fn u64(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.bytes(8)?.try_into().ok()?))
    }

    pub fn skip(&mut self, count: usize) -> Option<&mut Self> {
        self.bytes(count).map(|_| self)
    }

    /// A tagged block of an extra field.
    pub fn block(&mut self) -> Option<(u16, Self)> {
        let (tag, length) = (self.u16()?, self.u16()?);
        Some((tag, Self(self.bytes(length.into())?)))
    }
}
