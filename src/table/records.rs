//! The rows of a chunk, each with its cells and its place.

use crate::source::Span;

pub struct Records<'t> {
    text: &'t str,
    reader: csv::Reader<&'t [u8]>,
    pub cells: csv::StringRecord,
    /// Rows with nothing but delimiters or blanks, and empty lines between rows.
    pub blank_rows: usize,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t str, delimiter: u8) -> Self {
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        Self { text, reader, cells: csv::StringRecord::new(), blank_rows: 0 }
    }

    /// Reads the next row that is not blank, and gives its place without the line's end.
    #[inline]
    pub fn advance(&mut self) -> Option<Span> {
        let is_break = |c| c == '\n' || c == '\r';
        loop {
            let from = self.reader.position().byte() as usize;
            // Text in memory, read with any number of cells, cannot fail.
            self.reader.read_record(&mut self.cells).ok().filter(|&is_read| is_read)?;
            let row = self.text.get(from..self.reader.position().byte() as usize)?.trim_end_matches(is_break);
            let end = from + row.len();
            let row = row.trim_start_matches(is_break);
            // The reader passes over empty lines by itself, and leaves the second half of a CRLF for the next row.
            let passed =
                self.text.as_bytes()[from..end - row.len()].iter().filter(|&&byte| byte == b'\n').count();
            self.blank_rows += passed.saturating_sub(self.text[..from].ends_with('\r').into());
            // A table of one column can only write an empty cell as `""`.
            if !self.cells.as_slice().trim_start().is_empty() || row == "\"\"" {
                return Some(Span::of(end - row.len()..end));
            }
            self.blank_rows += 1;
        }
    }
}

pub fn count(text: &str, delimiter: u8) -> usize {
    let mut records = Records::new(text, delimiter);
    std::iter::from_fn(|| records.advance()).count()
}

/// Where cell number `index` of `row` stands, quotes included. Past the last cell it is the row's end.
pub fn cell_span(text: &str, row: Span, delimiter: u8, index: usize) -> Span {
    let (mut start, mut passed, mut is_quoted) = (row.start as usize, 0, false);
    for at in row.range() {
        let byte = text.as_bytes()[at];
        is_quoted ^= byte == b'"' && text.as_bytes()[start] == b'"';
        if byte == delimiter && !is_quoted {
            if passed == index {
                return Span::of(start..at);
            }
            (start, passed) = (at + 1, passed + 1);
        }
    }
    Span::of(if passed == index { start } else { row.end as usize }..row.end as usize)
}
