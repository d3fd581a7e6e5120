//! Between the library's bytes and JavaScript's UTF-16 units.

pub struct Offsets<'a>(&'a str);

impl<'a> Offsets<'a> {
    pub fn of(text: &'a str) -> Self {
        Self(text)
    }

    pub fn unit(&self, byte: usize) -> usize {
        self.0[..self.0.floor_char_boundary(byte)].encode_utf16().count()
    }

    pub fn byte(&self, mut unit: usize) -> usize {
        let is_beyond = |c: char| unit.checked_sub(c.len_utf16()).map(|rest| unit = rest).is_none();
        self.0.find(is_beyond).unwrap_or(self.0.len())
    }
}
