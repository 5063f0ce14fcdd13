//! Separates the totals and remarks below a table from its rows. A row that could be data is data.

use std::collections::VecDeque;

use csv::StringRecord;

use super::numbers::resembles;
use super::records::{self, QuoteProblem, Records, next_line};

/// The most that a footer can hold.
pub const FOOTER_BYTES: usize = 32 << 10;
const FOOTER_ROWS: usize = 50;
const SAMPLE_ROWS: usize = 500;
const TOTALS: [&str; 22] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "average",
    "mean",
    "count",
    "summe",
    "gesamt",
    "gesamtsumme",
    "gesamtergebnis",
    "totale",
    "totaal",
    "totalt",
    "summa",
    "suma",
    "razem",
    "итого",
    "всего",
    "合计",
    "合計",
];

const CAPTIONS: [&str; 8] = [
    "source",
    "sources",
    "note",
    "notes",
    "quelle",
    "fuente",
    "fonte",
    "источник",
];

/// What the cells of one column are like.
#[derive(Clone, Default)]
struct ColumnShape {
    is_filled: bool,
    has_words: bool,
    has_remark: bool,
    has_total: bool,
    most_words: usize,
}

/// What a table's first rows are like.
#[derive(Default)]
pub struct RowShape {
    delimiter: u8,
    columns: Vec<ColumnShape>,
}

/// How a table ends.
pub enum Ending {
    Data,
    /// A total with no blank row above it, at this offset.
    Total(usize),
    /// The offset of the line after the last row of data.
    Footer(usize),
}

fn is_words(cell: &str) -> bool {
    cell.contains(char::is_alphabetic) && !resembles(cell)
}

fn is_remark(cell: &str) -> bool {
    cell.starts_with(['*', '#', '©', '†']) && cell.contains(' ')
        || cell.ends_with(':')
        || cell.contains(": ")
}

/// Whether `cell` starts as only a remark does. A colon alone could be in a title.
fn is_captioned(cell: &str) -> bool {
    cell.split_once(':').is_some_and(|(caption, rest)| {
        rest.is_empty() || CAPTIONS.contains(&caption.trim().to_lowercase().as_str())
    })
}

fn is_total(cell: &str) -> bool {
    TOTALS.contains(&cell.trim_end_matches([':', ' ']).to_lowercase().as_str())
}

fn filled(cells: &StringRecord) -> impl Iterator<Item = (usize, &str)> {
    cells
        .iter()
        .map(str::trim)
        .enumerate()
        .filter(|(_, cell)| !cell.is_empty())
}

impl RowShape {
    /// `sample` starts below the header, and may hold the footer.
    pub fn of(sample: &str, delimiter: u8, width: usize) -> Self {
        let rows = records::count(sample, delimiter);
        let mut columns = vec![ColumnShape::default(); width];
        let mut records = Records::new(sample, delimiter);
        let mut blank_rows = None;
        for row in 0..rows.min(SAMPLE_ROWS) {
            records.advance();
            let follows_blank = blank_rows
                .replace(records.blank_rows)
                .is_some_and(|n| n < records.blank_rows);
            if follows_blank && rows - row <= FOOTER_ROWS {
                break;
            }
            for (index, cell) in filled(&records.cells).take_while(|&(index, _)| index < width) {
                let column = &mut columns[index];
                column.is_filled = true;
                column.has_words = column.has_words || is_words(cell);
                column.has_remark |= is_remark(cell);
                column.has_total |= row + 1 < rows && is_total(cell);
                column.most_words = column.most_words.max(cell.split_whitespace().count());
            }
        }
        Self { delimiter, columns }
    }

    fn is_total_row(&self, cells: &StringRecord) -> bool {
        filled(cells).next().is_some_and(|(index, cell)| {
            is_total(cell)
                && self.columns.len() > 1
                && self.columns.get(index).is_some_and(|c| !c.has_total)
        })
    }

    fn is_footer_row(&self, cells: &StringRecord) -> bool {
        let Some((index, first)) = filled(cells).next() else {
            return false;
        };
        let Some(column) = self.columns.get(index) else {
            return false;
        };
        if self.is_total_row(cells) {
            return true;
        }
        let holds_numbers = |index: usize| {
            self.columns
                .get(index)
                .is_some_and(|c| c.is_filled && !c.has_words)
        };
        let has_figures =
            filled(cells).any(|(index, cell)| holds_numbers(index) && !is_words(cell));
        let has_gaps = filled(cells).count() < self.columns.len();
        let has_misfit = filled(cells).any(|(index, cell)| holds_numbers(index) && is_words(cell));
        let words = first.split_whitespace().count();
        let is_label = is_remark(first) && !column.has_remark;
        if !is_words(first) {
            false
        } else if has_figures {
            let names_total = first.split_whitespace().next().is_some_and(is_total);
            is_label && (is_captioned(first) || holds_numbers(index))
                || names_total && has_gaps && holds_numbers(index)
        } else if holds_numbers(index) {
            is_label || words > 2 || has_gaps && words > 1
        } else {
            // A row with all its delimiters may be data with empty cells, so it takes more to tell.
            let is_short = cells.len() < self.columns.len();
            let is_sentence = words > column.most_words + if is_short { 2 } else { 5 };
            let is_marked = is_label && (is_short || is_captioned(first) || !first.contains(':'));
            (has_gaps || has_misfit) && (is_marked || is_sentence)
        }
    }

    /// `text` is the end of the table, from the start of a row of data.
    pub fn ending(&self, text: &str) -> Ending {
        let mut records = Records::new(text, self.delimiter);
        let mut last_rows = VecDeque::new();
        while let Some(row) = records.advance() {
            if last_rows.len() > FOOTER_ROWS {
                last_rows.pop_front();
            }
            last_rows.push_back((row, records.blank_rows));
        }
        let mut ending = Ending::Data;
        for (index, &(row, blank_rows)) in last_rows.iter().enumerate().skip(1).rev() {
            let mut records = Records::new(row.of_text(text), self.delimiter);
            records.advance();
            let (cells, (above, blank_rows_above)) = (&records.cells, last_rows[index - 1]);
            let is_footer = self.is_footer_row(cells);
            // Once a footer has begun, any text that stands alone continues it.
            let is_lone_text =
                filled(cells).count() == 1 && self.columns.len() > 1 && is_words(cells.as_slice());
            let follows_blank = blank_rows > blank_rows_above;
            if records
                .suspect_quote
                .is_some_and(|quote| quote.problem == QuoteProblem::MergesRows)
                || !is_footer && !is_lone_text
            {
                break;
            }
            if is_footer && follows_blank {
                ending = Ending::Footer(next_line(text, above.end as usize));
            } else if matches!(ending, Ending::Data) && self.is_total_row(cells) {
                ending = Ending::Total(row.start as usize);
            }
        }
        ending
    }
}
