//! Human-readable diagnostics. codespan renders them from a copy of the labelled lines.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::diagnostic as drawn;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, Label, Severity};
use crate::source::{Source, Span};

/// Lines longer than this, in bytes, are shown as windows around their labels.
const LONG_LINE: u32 = 200;
const WINDOW_MARGIN: u32 = 40;

/// `text` with control and bidirectional characters replaced by visible ones.
pub fn visible(text: &str) -> Cow<'_, str> {
    if text
        .chars()
        .all(|character| printable(character) == character)
    {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.chars().map(printable).collect())
}

fn printable(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' | '\n' => character,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('�'),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '�',
        _ => character,
    }
}

fn one_line(text: &str) -> String {
    visible(text).replace('\n', "␊")
}

/// One line: `file:line:column: severity[code]: message`.
pub fn render_short(diagnostic: &Diagnostic) -> String {
    let start = diagnostic.start();
    let line = format!(
        "{}:{}:{}: {}[{}]: {}",
        diagnostic.source().name(),
        start.line,
        start.column,
        diagnostic.severity().name(),
        diagnostic.code(),
        diagnostic.message()
    );
    one_line(&line) + "\n"
}

#[derive(Clone, Copy)]
pub enum Colour {
    Off,
    Ansi,
}

pub fn render(diagnostic: &Diagnostic, colour: Colour) -> String {
    let details = &diagnostic.0;
    if diagnostic.source().text().is_empty() {
        return render_short(diagnostic);
    }
    let labels: Vec<&Label> = [&details.primary]
        .into_iter()
        .chain(&details.secondary)
        .collect();
    let mut excerpts = Excerpts(Vec::new());
    let drawn_labels = labels.iter().enumerate().map(|(index, label)| {
        let file = excerpts.file_for(&label.source, &labels);
        let style = if index == 0 {
            drawn::LabelStyle::Primary
        } else {
            drawn::LabelStyle::Secondary
        };
        let range =
            excerpts.0[file].offset(label.span.start)..excerpts.0[file].offset(label.span.end);
        drawn::Label::new(style, file, range).with_message(one_line(&label.text))
    });
    let notes = details
        .notes
        .iter()
        .map(|note| format!("note: {}", visible(note)));
    let help = details
        .help
        .iter()
        .map(|help| format!("help: {}", visible(help)));
    let severity = match details.severity {
        Severity::Error => drawn::Severity::Error,
        Severity::Warning => drawn::Severity::Warning,
        Severity::Note => drawn::Severity::Note,
    };
    let report = drawn::Diagnostic::new(severity)
        .with_code(diagnostic.code())
        .with_message(one_line(&details.message))
        .with_labels(drawn_labels.collect())
        .with_notes(notes.chain(help).collect());

    excerpts.0[0].headline = Some(diagnostic.span().start);
    let mut buffer = match colour {
        Colour::Ansi => Buffer::ansi(),
        Colour::Off => Buffer::no_color(),
    };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &excerpts, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => render_short(diagnostic),
    }
}

/// The lines of one source on which a label starts or ends, cleaned and cut to fit a screen.
struct Excerpt {
    source: Source,
    text: String,
    lines: Vec<ShownLine>,
    /// Label ends, as an offset in the source and one in `text`.
    offsets: BTreeMap<u32, usize>,
    /// The offset that the `file:line:column` heading names.
    headline: Option<u32>,
}

struct ShownLine {
    /// Its index in the source.
    index: usize,
    /// Its range in the excerpt's text.
    range: Range<usize>,
}

impl Excerpt {
    fn new(source: &Source, spans: impl Iterator<Item = Span>) -> Self {
        let mut points_by_line = BTreeMap::<usize, Vec<u32>>::new();
        for point in spans.flat_map(|span| [span.start, span.end]) {
            points_by_line
                .entry(source.line_index(point))
                .or_default()
                .push(point);
        }
        // codespan shows a lone line between two labelled ones, so it must exist here too.
        for line in points_by_line.keys().copied().collect::<Vec<_>>() {
            if points_by_line.contains_key(&(line + 2)) {
                points_by_line.entry(line + 1).or_default();
            }
        }
        let mut excerpt = Self {
            source: source.clone(),
            text: String::new(),
            lines: Vec::new(),
            offsets: BTreeMap::new(),
            headline: None,
        };
        for (line, mut points) in points_by_line {
            points.sort_unstable();
            if let Some(previous) = excerpt.lines.last()
                && previous.index + 1 < line
            {
                excerpt.push_gap(previous.index + 1, line);
            }
            excerpt.push_line(line, &points);
        }
        excerpt
    }

    /// Adds the first and last few of the lines `from..to`. codespan elides the rest.
    fn push_gap(&mut self, from: usize, to: usize) {
        const KEPT: usize = 4;
        for line in from..to {
            if line < from + KEPT || line + KEPT >= to {
                self.push_line(line, &[]);
            }
        }
    }

    fn push_line(&mut self, index: usize, points: &[u32]) {
        let line = self.source.line_span(index);
        let margin = if line.end - line.start > LONG_LINE {
            WINDOW_MARGIN
        } else {
            LONG_LINE
        };
        let start = self.text.len();
        let mut from = line.start;
        for &point in points {
            let lead = if from == line.start { 0 } else { margin };
            self.push_between(Span::new(from, point), lead, margin);
            self.offsets.insert(point, self.text.len());
            from = point;
        }
        self.push_between(Span::new(from, line.end), margin, 0);
        self.text.push('\n');
        let range = start..self.text.len();
        self.lines.push(ShownLine { index, range });
    }

    /// Copies `span`, keeping only `head` and `tail` bytes of it when it is longer than both.
    fn push_between(&mut self, span: Span, head: u32, tail: u32) {
        let text = self.source.slice(span);
        if text.len() <= (head + tail) as usize {
            self.text.push_str(&visible(text));
            return;
        }
        self.text
            .push_str(&visible(&text[..text.floor_char_boundary(head as usize)]));
        self.text.push('…');
        self.text.push_str(&visible(
            &text[text.ceil_char_boundary(text.len() - tail as usize)..],
        ));
    }

    fn offset(&self, in_source: u32) -> usize {
        self.offsets.get(&in_source).copied().unwrap_or_default()
    }

    fn line(&self, index: usize) -> Result<&ShownLine, Error> {
        self.lines.get(index).ok_or(Error::LineTooLarge {
            given: index,
            max: self.lines.len(),
        })
    }
}

struct Excerpts(Vec<Excerpt>);

impl Excerpts {
    fn file_for(&mut self, source: &Source, labels: &[&Label]) -> usize {
        self.0
            .iter()
            .position(|excerpt| excerpt.source.is(source))
            .unwrap_or_else(|| {
                let own = labels.iter().filter(|label| label.source.is(source));
                self.0
                    .push(Excerpt::new(source, own.map(|label| label.span)));
                self.0.len() - 1
            })
    }

    fn get(&self, file: usize) -> Result<&Excerpt, Error> {
        self.0.get(file).ok_or(Error::FileMissing)
    }
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<String, Error> {
        Ok(one_line(self.get(file)?.source.name()))
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.get(file)?.text)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, Error> {
        let lines = &self.get(file)?.lines;
        Ok(lines
            .partition_point(|line| line.range.start <= offset)
            .saturating_sub(1))
    }

    fn line_number(&'a self, file: usize, index: usize) -> Result<usize, Error> {
        let excerpt = self.get(file)?;
        Ok(excerpt.source.line_number(excerpt.line(index)?.index))
    }

    fn column_number(&'a self, file: usize, _line: usize, offset: usize) -> Result<usize, Error> {
        let excerpt = self.get(file)?;
        let shown = excerpt.offsets.iter().find(|(_, shown)| **shown == offset);
        let in_source = excerpt.headline.or(shown.map(|(in_source, _)| *in_source));
        Ok(in_source.map_or(1, |offset| excerpt.source.position(offset).column))
    }

    fn line_range(&'a self, file: usize, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.get(file)?.line(index)?.range.clone())
    }
}
