//! The interactive prompt of `precedent eval`.

use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::arguments::Format;
use super::console::{Console, Failure, Status};
use super::evaluate::{describe, print_result};
use crate::api::{Error, ErrorKind, Session, explanation};
use crate::diagnostics::{Code, Diagnostic};
use crate::dialects::Dialect;
use crate::eval::Value;
use crate::source::Source;
use crate::syntax::Mode;

const NAME: &str = "<prompt>";
const HELP: &str = "\
Type an expression or a statement. Unfinished input goes on in the next line; an empty line ends it.
  :explain EXPR   show how EXPR is grouped, and why
  :dialect NAME   start afresh in another dialect
  :quit           leave (also Ctrl-D)
";

/// The readings of an entry, in the order in which they are tried. At a prompt, a last `;` may be left out.
fn readings(dialect: Dialect, source: &Source) -> Vec<(Source, Mode)> {
    let mut readings = vec![(source.clone(), Mode::Expression)];
    if dialect.grammar().has_statements {
        let bare = source.text().trim_end().trim_end_matches(';');
        let variants =
            [bare.to_owned(), format!("{bare};")].map(|text| Source::new(source.name(), text));
        readings.extend(
            [source.clone()]
                .into_iter()
                .chain(variants)
                .map(|variant| (variant, Mode::Statements)),
        );
    }
    readings
}

/// The first reading that parses, or else the errors of the one that got furthest.
fn interpret(dialect: Dialect, source: &Source) -> Result<(Source, Mode), Error> {
    // Where any words make an element, only a dot shows that a statement is meant.
    let takes_any_words =
        dialect.language().elaborate.is_some() && !source.text().trim_start().starts_with('.');
    let mut failures = Vec::new();
    for (source, mode) in readings(dialect, source)
        .into_iter()
        .take(if takes_any_words { 1 } else { usize::MAX })
    {
        match dialect.grammar().parse(&source, mode).into_result() {
            Ok(_) => return Ok((source, mode)),
            Err(errors) => failures.push(Error::syntax(errors)),
        }
    }
    failures.truncate(2);
    let reach = |error: &Error| {
        error
            .first_error()
            .map(|first| (is_cut_short(first), first.span().start))
    };
    Err(failures
        .into_iter()
        .rev()
        .max_by_key(reach)
        .unwrap_or_else(|| Error::new(ErrorKind::Syntax, Vec::new())))
}

fn is_cut_short(error: &Diagnostic) -> bool {
    let is_at_end = error.span().end as usize >= error.source().text().trim_end().len();
    matches!(error.0.code, Code::UnclosedBracket | Code::UnclosedText)
        || is_at_end
            && (error.0.code == Code::ExpectedOperand
                || error.source().text().ends_with('\\')
                || error.message().contains("too early"))
}

/// Runs one entry. A statement has no value.
pub fn enter(session: &mut Session, source: &Source) -> Result<Option<Value>, Error> {
    let (source, mode) = interpret(session.dialect, source)?;
    let env = session.prepare(&source, mode)?;
    if mode == Mode::Expression {
        return session.compute(&env).map(Some);
    }
    let result = session.interpreter.run_program(&env);
    let value = session.finish(&env, result)?;
    let last = env.tree().statements(env.tree().root()).pop();
    let has_value = session.interpreter.semantics.names.calls == crate::eval::Calls::Values
        && last.is_some_and(|last| !env.tree().is_definition(last));
    Ok(has_value.then_some(value))
}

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
