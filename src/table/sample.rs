//! A table's first rows, from which its columns' formats are decided.

use super::chunks::Chunk;
use super::layout::TableLayout;
use super::records::{Records, cell_span};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Span, excerpt};

pub struct Sample<'c> {
    chunk: &'c Chunk,
    layout: &'c TableLayout,
    rows: Vec<(Span, csv::StringRecord)>,
}

impl<'c> Sample<'c> {
    pub fn new(chunk: &'c Chunk, layout: &'c TableLayout) -> Self {
        let mut records = Records::new(&chunk.text, layout.delimiter);
        let rows =
            std::iter::from_fn(|| Some((records.advance()?, records.cells.clone()))).collect();
        Self {
            chunk,
            layout,
            rows,
        }
    }

    /// The cells of one column, without the blanks around them.
    pub fn column(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .filter_map(move |(_, cells)| cells.get(index))
            .map(str::trim)
    }

    /// An error on the first cell of `columns` that holds `cell`.
    pub fn ambiguity(&self, columns: &[usize], cell: &str, reason: &str) -> Diagnostic {
        let layout = self.layout;
        let places = self
            .rows
            .iter()
            .flat_map(|row| columns.iter().map(move |&index| (row, index)));
        let (row, index) = places
            .filter(|((_, cells), index)| cells.get(*index).map(str::trim) == Some(cell))
            .map(|((row, _), index)| (*row, index))
            .next()
            .unwrap_or_default();
        let (line, name) = (
            self.chunk.line_at(row.start as usize),
            excerpt(&layout.names[index]),
        );
        let span = cell_span(&self.chunk.text, row, layout.delimiter, index);
        let message = format!("row {line}, column `{name}`: `{}` {reason}", excerpt(cell));
        self.chunk.diagnostic(
            layout.header.name(),
            Code::AmbiguousTable,
            row,
            span,
            &message,
        )
    }
}
