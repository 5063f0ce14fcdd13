//! Counts the irregular rows, for the notes after a run.

use crate::diagnostics::count;

#[derive(Default)]
pub struct Tally {
    rows: usize,
    first_line: Option<usize>,
}

#[derive(Default)]
pub struct RowNotes {
    pub blank_rows: usize,
    pub short_rows: Tally,
    /// Rows of several lines, which could be several rows and two stray quotes.
    pub joined_rows: Tally,
}

impl Tally {
    pub fn add(&mut self, line: impl FnOnce() -> usize) {
        self.rows += 1;
        self.first_line.get_or_insert_with(line);
    }

    fn append(&mut self, later: &Self) {
        self.rows += later.rows;
        self.first_line = self.first_line.or(later.first_line);
    }

    fn describe(&self) -> Option<String> {
        let line = self.first_line?;
        Some(if self.rows == 1 {
            format!("row {line}")
        } else {
            format!("{} rows, from row {line} on", self.rows)
        })
    }
}

impl RowNotes {
    pub fn append(&mut self, later: &Self) {
        self.blank_rows += later.blank_rows;
        self.short_rows.append(&later.short_rows);
        self.joined_rows.append(&later.joined_rows);
    }

    pub fn notes(&self, keeps_form: bool) -> Vec<String> {
        let mut notes = Vec::new();
        if self.blank_rows > 0 && !keeps_form {
            notes.push(format!("left out {}", count(self.blank_rows, "blank row")));
        }
        if let Some(rows) = self.short_rows.describe() {
            notes.push(format!(
                "took as empty the cells that are lacking in {rows}"
            ));
        }
        if let Some(rows) = self.joined_rows.describe() {
            notes.push(format!(
                "a quoted cell joins lines that could be rows in {rows}; look for a stray quote"
            ));
        }
        notes
    }
}
