use std::ops::Range;

/// A range of byte offsets into a source's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    /// Offsets fit in 32 bits because no text over the file size limit is ever parsed.
    pub const fn of(range: Range<usize>) -> Self {
        Self::new(range.start as u32, range.end as u32)
    }

    pub const fn at(offset: u32) -> Self {
        Self::new(offset, offset)
    }

    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub const fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// The gap between this span and `next`.
    pub const fn until(self, next: Self) -> Self {
        Self::new(self.end, next.start)
    }

    /// Without `front` bytes at the start and `back` at the end.
    pub const fn inset(self, front: u32, back: u32) -> Self {
        Self::new(self.start + front, self.end - back)
    }

    /// The first `length` bytes from the start.
    pub const fn head(self, length: usize) -> Self {
        Self::new(self.start, self.start + length as u32)
    }

    pub const fn is_empty(self) -> bool {
        self.end <= self.start
    }

    pub fn of_text(self, text: &str) -> &str {
        text.get(self.range()).unwrap_or_default()
    }

    /// Without the ASCII white space that it covers at either end of its text.
    pub fn trim(self, text: &str) -> Self {
        let inner = self.of_text(text).trim_ascii_start();
        let start = self.end - inner.len() as u32;
        Self::at(start).head(inner.trim_ascii_end().len())
    }
}
