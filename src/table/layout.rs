//! Finds a table's delimiter and its header.

use std::cmp::Reverse;
use std::io::BufRead;

use super::chunks::{Chunk, Chunks};
use super::records::Records;
use super::{Failure, Formulas, Settings};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};

const DELIMITERS: [u8; 4] = *b",;\t|";
const SAMPLE_ROWS: usize = 200;
/// How far down a header is sought.
const TITLE_ROWS: usize = 30;

pub struct Layout {
    pub delimiter: u8,
    /// What stands above the header.
    pub title: String,
    /// The header as it is written.
    pub header: Source,
    pub names: Vec<String>,
    pub line_end: &'static str,
    pub needs_mark: bool,
}

/// One way to read the sample.
struct Reading {
    delimiter: u8,
    header: Span,
    names: Vec<String>,
    /// The greater, the likelier: names that the formulas use, whether the rows below are as wide,
    /// whether there are several columns, and how little is passed over.
    merit: (usize, bool, bool, Reverse<u32>),
}

/// A name without its case, and with `_` for each run of other characters than letters and digits.
pub fn loosely(name: &str) -> String {
    let words: Vec<_> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("_").to_lowercase()
}

impl Layout {
    /// Leaves `chunks` at the first row below the header.
    pub fn detect(
        chunks: &mut Chunks<'_>,
        formulas: &Formulas,
        settings: &Settings,
    ) -> Result<Self, Failure> {
        let sample = chunks.sample();
        let wanted: Vec<String> = formulas.names().map(loosely).collect();
        let chosen = settings.delimiter.or_else(|| declared_delimiter(&sample.text));
        let delimiters = chosen.as_ref().map_or(&DELIMITERS[..], std::slice::from_ref);
        let mut readings: Vec<_> = delimiters
            .iter()
            .filter_map(|&delimiter| read(&sample, delimiter, &wanted, settings.header_line))
            .collect();
        readings.sort_by_key(|reading| Reverse(reading.merit));
        let Some(best) = readings.first() else {
            let message =
                settings.header_line.map_or("the table is empty; it needs a header".to_owned(), |line| {
                    format!("no row starts on line {line}")
                });
            return Err(Diagnostic::new(
                Code::BadCell,
                &Source::new(&settings.name, ""),
                Span::default(),
                message,
            )
            .into());
        };
        if let Some(rival) = readings.get(1).filter(|rival| rival.merit == best.merit && best.names.len() > 1)
        {
            let [one, other] = [best, rival].map(|reading| char::from(reading.delimiter).escape_default());
            let message = format!("the cells could be parted by `{one}` or by `{other}`");
            let diagnostic =
                sample.diagnostic(&settings.name, Code::AmbiguousTable, best.header, best.header, &message);
            return Err(diagnostic
                .with_help(format!("give `--delimiter '{one}'` or `--delimiter '{other}'`"))
                .into());
        }
        let (start, end) = (best.header.start as usize, best.header.end as usize);
        chunks.skip_lines(sample.line_at(end));
        Ok(Self {
            delimiter: best.delimiter,
            title: if sample.text[..start].trim().is_empty() {
                String::new()
            } else {
                sample.text[..start].to_owned()
            },
            header: Source::part(&settings.name, &sample.text[start..end], sample.line_at(start)),
            names: best.names.clone(),
            line_end: if settings.keeps_form && sample.text[end..].starts_with("\r\n") {
                "\r\n"
            } else {
                "\n"
            },
            needs_mark: chunks.needs_mark,
        })
    }
}

/// Spreadsheets take a first line such as `sep=;` as naming the delimiter.
fn declared_delimiter(text: &str) -> Option<u8> {
    let first = text.as_bytes().lines().next()?.ok()?;
    if let [b's', b'e', b'p', b'=', delimiter] = first.trim_matches('"').as_bytes() {
        Some(*delimiter)
    } else {
        None
    }
}

fn read(sample: &Chunk, delimiter: u8, wanted: &[String], header_line: Option<usize>) -> Option<Reading> {
    let mut records = Records::new(&sample.text, delimiter);
    let rows = std::iter::from_fn(|| Some((records.advance()?, records.cells.clone())));
    let is_above =
        |(row, _): &(Span, _)| header_line.is_some_and(|line| sample.line_at(row.start as usize) < line);
    let rows: Vec<(Span, csv::StringRecord)> = rows.skip_while(is_above).take(SAMPLE_ROWS).collect();
    let reading = |(index, (header, cells)): (usize, &(Span, csv::StringRecord))| {
        let names: Vec<String> = cells.iter().map(|name| name.trim().trim_matches('"').to_owned()).collect();
        let loose: rustc_hash::FxHashSet<String> = names.iter().map(|name| loosely(name)).collect();
        let used = wanted.iter().filter(|&name| loose.contains(name)).count();
        let below = &rows[index + 1..];
        let fitting = below.iter().filter(|(_, cells)| cells.len() == names.len()).count();
        // A title that a spreadsheet has padded with delimiters still has only one cell with text.
        let has_columns = names.iter().filter(|name| !name.is_empty()).count() > 1;
        let is_data = index > 0
            && used == 0
            && (below.is_empty() || names.iter().any(|name| super::numbers::resembles(name)));
        let merit = (used, 2 * fitting >= below.len(), has_columns, Reverse(header.start));
        (!is_data).then_some(Reading { delimiter, header: *header, names, merit })
    };
    let candidates = rows.iter().enumerate().take(if header_line.is_some() { 1 } else { TITLE_ROWS });
    let best = candidates.filter_map(reading).max_by_key(|reading| reading.merit)?;
    // Any delimiter that the table lacks would make it one consistent column.
    let is_absent = best.names.len() == 1 && delimiter != b',';
    Some(if is_absent {
        Reading { merit: (best.merit.0, false, false, Reverse(u32::MAX)), ..best }
    } else {
        best
    })
}
