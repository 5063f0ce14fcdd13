//! Standard output and error, and how a command ends.

use std::io::{self, BufWriter, IsTerminal, Write};

use clap::ColorChoice;
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::arguments::Format;
use crate::api::Error;
use crate::diagnostics::{self, Diagnostic, Severity, visible};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    TextHasErrors,
    /// A part of the job could not be done, and that has been said.
    Incomplete,
}

impl Status {
    pub fn of(diagnostics: &[Diagnostic], denies_warnings: bool) -> Self {
        let failing = if denies_warnings {
            Severity::Warning
        } else {
            Severity::Error
        };
        if diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity() >= failing)
        {
            Self::TextHasErrors
        } else {
            Self::Success
        }
    }
}

/// The tool could not do its job.
#[derive(Debug)]
pub enum Failure {
    Message(String),
    ClosedPipe,
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Message(format!("cannot write the output: {}", reason(&error))),
        }
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Message(message)
    }
}

/// A reader that has gone away is no failure, and must not hide the status of work that is done.
pub fn unless_closed(written: Result<(), Failure>) -> Result<(), Failure> {
    match written {
        Err(Failure::ClosedPipe) => Ok(()),
        other => other,
    }
}

/// An operating system's error without its number.
pub fn reason(error: &io::Error) -> String {
    error
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}

pub struct Console {
    out: BufWriter<io::Stdout>,
    colour: ColorChoice,
}

impl Console {
    pub fn new(colour: ColorChoice) -> Self {
        Self {
            out: BufWriter::new(io::stdout()),
            colour,
        }
    }

    fn has_colour(&self, stream: &impl IsTerminal) -> bool {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
        };
        self.colour == ColorChoice::Always
            || self.colour == ColorChoice::Auto && stream.is_terminal() && !is_refused()
    }

    /// Writes text for people. No control character of the user's gets through.
    pub fn say(&mut self, text: &str) -> Result<(), Failure> {
        Ok(self.out.write_all(visible(text).as_bytes())?)
    }

    /// Writes data, which only a terminal must be protected from.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        Ok(Guarded::new(&mut self.out).write_all(bytes)?)
    }

    pub fn json(&mut self, document: &impl Serialize) -> Result<(), Failure> {
        let mut serializer =
            serde_json::Serializer::with_formatter(&mut self.out, EscapingControls);
        document
            .serialize(&mut serializer)
            .map_err(io::Error::from)?;
        Ok(self.out.write_all(b"\n")?)
    }

    /// Draws diagnostics that are a command's result.
    pub fn draw(&mut self, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
        let colour = self.has_colour(&io::stdout());
        Ok(diagnostics.iter().try_for_each(|diagnostic| {
            self.out
                .write_all(diagnostics::render(diagnostic, colour).as_bytes())
        })?)
    }

    /// Draws diagnostics that accompany a result, or stand in for it.
    pub fn warn(&mut self, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
        unless_closed(self.flush())?;
        let colour = self.has_colour(&io::stderr());
        diagnostics
            .iter()
            .for_each(|diagnostic| to_stderr(&diagnostics::render(diagnostic, colour)));
        Ok(())
    }

    /// Reports that the user's text failed.
    pub fn fail(&mut self, format: Format, error: &Error) -> Result<Status, Failure> {
        match format {
            Format::Human => self.warn(error.diagnostics())?,
            Format::Json => unless_closed(self.json(&error_json(error)))?,
        }
        Ok(Status::TextHasErrors)
    }

    pub fn remark(&mut self, message: &str) {
        // If standard output has failed, the end of the command reports that.
        drop(self.out.flush());
        to_stderr(&format!("{}\n", visible(message)));
    }

    pub fn complain(&mut self, message: &str) {
        self.remark(&format!("error: {message}"));
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        Ok(self.out.flush()?)
    }
}

/// If standard error is gone, there is nobody left to tell.
fn to_stderr(text: &str) {
    drop(io::stderr().write_all(text.as_bytes()));
}

pub fn error_json(error: &Error) -> Json {
    json!({ "error": error.kind().name(), "diagnostics": diagnostics::json(error.diagnostics()) })
}

/// Standard output that shows control characters as pictures if it is a terminal.
pub struct Guarded<W> {
    inner: W,
    is_terminal: bool,
}

impl<W: Write> Guarded<W> {
    pub fn new(inner: W) -> Self {
        Self {
            inner,
            is_terminal: io::stdout().is_terminal(),
        }
    }
}

impl<W: Write> Write for Guarded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.is_terminal {
            return self.inner.write(bytes);
        }
        self.inner
            .write_all(visible(&String::from_utf8_lossy(bytes).replace("\r\n", "\n")).as_bytes())?;
        self.inner.flush().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

/// JSON need only escape the first 32 control characters, but the others can steer a terminal too.
struct EscapingControls;

impl serde_json::ser::Formatter for EscapingControls {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        if visible(fragment) == fragment {
            return writer.write_all(fragment.as_bytes());
        }
        fragment
            .chars()
            .try_for_each(|character| match character.to_string() {
                plain if visible(&plain) == plain => writer.write_all(plain.as_bytes()),
                _ => write!(writer, "\\u{:04x}", u32::from(character)),
            })
    }
}

/// Rows as aligned columns.
pub fn columns(rows: &[Vec<String>]) -> String {
    const WIDEST: usize = 60;
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .filter(|&width| width <= WIDEST)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    rows.iter().map(line).collect()
}
