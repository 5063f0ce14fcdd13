//! The interactive prompt of `precedent eval`.

use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::arguments::Format;
use super::console::{Console, Failure, Status};
use super::entry::{enter, interpret, is_cut_short};
use super::results::{describe, print_result};
use crate::api::{Session, explanation};
use crate::dialects::Dialect;
use crate::source::Source;

const NAME: &str = "<prompt>";
const HELP: &str = "\
Type an expression or a statement. Unfinished input goes on in the next line; an empty line ends it.
  :explain EXPR   show how EXPR is grouped, and why
  :dialect NAME   start afresh in another dialect
  :quit           leave (also Ctrl-D)
";

fn history_file() -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME")
        .map(PathBuf::from)
        .or_else(|| Some(std::env::home_dir()?.join(".local/state")))?;
    std::fs::create_dir_all(state.join("precedent")).ok()?;
    Some(state.join("precedent/history"))
}

pub fn run(mut session: Session, console: &mut Console) -> Result<Status, Failure> {
    let broken =
        |error: ReadlineError| Failure::Message(format!("cannot read from the terminal: {error}"));
    let mut editor = DefaultEditor::new().map_err(broken)?;
    let history = history_file();
    // History is a convenience, so a file that cannot be read or written is no reason to stop.
    history
        .iter()
        .for_each(|file| drop(editor.load_history(file)));
    console.say(&format!(
        "{}. Type :help for help, Ctrl-D to leave.\n",
        session.dialect.title()
    ))?;
    console.write(session.take_output().as_bytes())?;
    loop {
        console.flush()?;
        let entry = match read_entry(&mut editor, session.dialect) {
            Ok(entry) if entry.trim().is_empty() => continue,
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Status::Success),
            Err(error) => return Err(broken(error)),
        };
        drop(editor.add_history_entry(&entry));
        history
            .iter()
            .for_each(|file| drop(editor.append_history(file)));
        let (word, rest) = entry
            .trim()
            .split_once(char::is_whitespace)
            .unwrap_or((entry.trim(), ""));
        match word {
            ":quit" | ":q" => return Ok(Status::Success),
            ":help" => console.say(HELP)?,
            ":dialect" if rest.is_empty() => console.say(&format!("{}\n", session.dialect))?,
            ":dialect" => match rest.trim().parse() {
                Ok(dialect) => {
                    session = Session::with_includes(dialect, session.interpreter.includes.clone())
                }
                Err(unknown) => console.complain(&unknown.0),
            },
            ":explain" => {
                let source = Source::new(NAME, rest.trim());
                match explanation::explain(&mut session, &source) {
                    Ok(explained) => console.say(&describe(&explained, &session, &source))?,
                    Err(error) => drop(console.fail(Format::Human, &error)?),
                }
            }
            _ => {
                let source = Source::new(NAME, entry);
                let result = enter(&mut session, &source);
                print_result(&mut session, &source, result, console)?;
            }
        }
    }
}

fn read_entry(editor: &mut DefaultEditor, dialect: Dialect) -> rustyline::Result<String> {
    let first_error = |text: &str| {
        interpret(dialect, &Source::new(NAME, text))
            .err()
            .and_then(|error| error.first_error().cloned())
    };
    let is_unfinished = |text: &str| first_error(text).is_some_and(|error| is_cut_short(&error));
    let mut entry = editor.readline(&format!("{dialect}> "))?;
    let is_command = [":explain", ":dialect", ":help", ":quit", ":q"]
        .contains(&entry.split_whitespace().next().unwrap_or_default());
    while !is_command && !entry.trim().is_empty() && is_unfinished(&entry) {
        let line = editor.readline(&format!("{:>1$} ", "...", dialect.name().len() + 1))?;
        if line.trim().is_empty() {
            break;
        }
        // Where a line break would end the statement, a blank stands in for it.
        let [broken, joined] = ["\n", " "].map(|gap| format!("{entry}{gap}{line}"));
        let can_go_on = |text: &str| {
            first_error(text).is_none_or(|error| {
                is_cut_short(&error) && error.span().end as usize > entry.len()
                    || text[error.span().range()].starts_with(['{', '"'])
            })
        };
        entry = if can_go_on(&broken)
            || dialect
                .check_config()
                .comment_marks
                .iter()
                .any(|mark| entry.contains(mark))
                && first_error(&joined).is_some()
        {
            broken
        } else {
            joined
        };
    }
    Ok(entry)
}
