//! Cuts a stream into decoded chunks of whole rows.

use std::io::{BufRead, BufReader, Read};

use super::{Failure, Settings};
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::source::{DecodeError, Encoding, Source, Span};

const CHUNK_BYTES: usize = 128 << 10;
/// How much is read before the layout and the columns' types are decided.
const SAMPLE_BYTES: usize = 1 << 20;

pub struct Chunk {
    pub text: String,
    /// The number of its first line in the table, from 1.
    pub first_line: usize,
}

pub struct Chunks<'r> {
    name: &'r str,
    input: Box<dyn Read + 'r>,
    pending: Vec<u8>,
    has_ended: bool,
    line: usize,
    /// Whether a spreadsheet would need a byte-order mark to read the result as it read the input.
    pub needs_mark: bool,
}

impl Chunk {
    pub fn line_at(&self, offset: usize) -> usize {
        self.first_line + line_breaks(&self.text.as_bytes()[..offset])
    }

    /// A diagnostic on `span` of the row that stands at `row` in this chunk.
    pub fn diagnostic(&self, name: &str, code: Code, row: Span, span: Span, message: &str) -> Diagnostic {
        let source = Source::part(name, row.of_text(&self.text), self.line_at(row.start as usize));
        let offset =
            |end: u32| row.of_text(&self.text)[..(end - row.start) as usize].replace("\r\n", "\n").len();
        Diagnostic::new(code, &source, Span::of(offset(span.start)..offset(span.end)), message)
    }
}

fn line_breaks(bytes: &[u8]) -> usize {
    let lone_returns = memchr::memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
    memchr::memchr_iter(b'\n', bytes).count() + lone_returns.count()
}

/// UTF-8, except for the lines that are not, which are taken as Windows-1252.
fn decode(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap_or_else(|invalid| {
        let lines = invalid.as_bytes().split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        lines
            .map(|line| Encoding::detect_eight_bit(line).codec().decode_without_bom_handling(line).0)
            .collect()
    })
}

/// Where the last whole row of `bytes` ends, and where a quote opens that does not close in them.
/// As in the CSV reader, a quote counts only at the start of a cell.
fn last_row_end(bytes: &[u8], delimiter: u8) -> (usize, Option<usize>) {
    let after_last_break =
        |from: usize, to: usize| Some(from + memchr::memrchr2(b'\n', b'\r', &bytes[from..to])? + 1);
    let (mut end, mut unquoted_from, mut open, mut closed) = (0, 0, None, None);
    for at in memchr::memchr_iter(b'"', bytes) {
        if let Some(opener) = open.take() {
            (unquoted_from, closed) = (at + 1, Some(opener));
        } else if at == unquoted_from {
            open = closed.or(Some(at));
        } else if [delimiter, b'\n', b'\r'].contains(&bytes[at - 1]) {
            (end, open) = (after_last_break(unquoted_from, at).unwrap_or(end), Some(at));
        }
    }
    // A last carriage return may be half of a line end.
    let known = (bytes.len() - usize::from(bytes.ends_with(b"\r"))).max(unquoted_from);
    (if open.is_some() { end } else { after_last_break(unquoted_from, known).unwrap_or(end) }, open)
}

impl<'r> Chunks<'r> {
    pub fn open(input: impl Read + 'r, settings: &'r Settings) -> Result<Self, Failure> {
        let mut input = BufReader::new(input);
        let start = input.fill_buf().map_err(Failure::Read)?;
        let encoding = settings.encoding.or(Encoding::utf16(start).map(Encoding::codec));
        let has_mark = encoding_rs::Encoding::for_bom(start).is_some();
        let mut decoding = encoding_rs_io::DecodeReaderBytesBuilder::new();
        let input = Box::new(decoding.encoding(encoding).utf8_passthru(true).strip_bom(true).build(input));
        let mut chunks = Self {
            name: &settings.name,
            input,
            pending: Vec::new(),
            has_ended: false,
            line: 1,
            needs_mark: false,
        };
        chunks.fill(SAMPLE_BYTES)?;
        if chunks.pending.contains(&0) {
            return Err(Diagnostic::undecodable(chunks.name, DecodeError::Binary).into());
        }
        let is_legacy = std::str::from_utf8(&chunks.pending).is_err_and(|error| error.error_len().is_some());
        chunks.needs_mark = has_mark || encoding.is_some() || is_legacy;
        Ok(chunks)
    }

    fn fill(&mut self, length: usize) -> Result<(), Failure> {
        let wanted = length.saturating_sub(self.pending.len());
        if wanted > 0 && !self.has_ended {
            self.pending.reserve(wanted);
            let read = self
                .input
                .by_ref()
                .take(wanted as u64)
                .read_to_end(&mut self.pending)
                .map_err(Failure::Read)?;
            self.has_ended = read < wanted;
            // DOS programs end a file with this character.
            self.pending.pop_if(|last| self.has_ended && *last == 0x1a);
        }
        Ok(())
    }

    /// The whole lines that have been read and not yet handed out.
    pub fn sample(&self) -> Chunk {
        let last_break = memchr::memrchr2(b'\n', b'\r', &self.pending).filter(|_| !self.has_ended);
        let end = last_break.map_or(self.pending.len(), |at| at + 1);
        Chunk { text: decode(self.pending[..end].to_vec()), first_line: self.line }
    }

    pub fn skip_lines(&mut self, count: usize) {
        let is_end = |&at: &usize| !self.pending[at..].starts_with(b"\r\n");
        let mut ends = memchr::memchr2_iter(b'\n', b'\r', &self.pending).filter(is_end);
        let end =
            count.checked_sub(1).map_or(0, |last| ends.nth(last).map_or(self.pending.len(), |at| at + 1));
        self.pending.drain(..end);
        self.line += count;
    }

    pub fn next(&mut self, delimiter: u8) -> Result<Option<Chunk>, Failure> {
        let mut length = CHUNK_BYTES;
        let end = loop {
            self.fill(length + 1)?;
            let is_all = self.has_ended && self.pending.len() <= length;
            match last_row_end(&self.pending[..length.min(self.pending.len())], delimiter) {
                (_, None) if is_all => break self.pending.len(),
                (0, Some(quote)) if is_all || length >= limits::ROW_BYTES => {
                    return Err(self.refusal(quote, "this quote opens a cell that is never closed"));
                }
                (0, None) if length >= limits::ROW_BYTES => {
                    return Err(self.refusal(
                        0,
                        &format!("this row is over the limit of {} MiB", limits::ROW_BYTES >> 20),
                    ));
                }
                (0, _) => length *= 2,
                (end, _) => break end,
            }
        };
        let rest = self.pending.split_off(end);
        let bytes = std::mem::replace(&mut self.pending, rest);
        let first_line = self.line;
        self.line += line_breaks(&bytes);
        Ok((end > 0).then(|| Chunk { text: decode(bytes), first_line }))
    }

    fn refusal(&self, offset: usize, message: &str) -> Failure {
        let before = decode(self.pending[..offset].to_vec());
        let line =
            self.pending[offset..].split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default();
        let at = Span::of(before.len()..before.len() + usize::from(line.first().is_some_and(u8::is_ascii)));
        let chunk = Chunk { text: before + &decode(line.to_vec()), first_line: self.line };
        chunk.diagnostic(self.name, Code::BadCell, Span::of(0..chunk.text.len()), at, message).into()
    }
}
