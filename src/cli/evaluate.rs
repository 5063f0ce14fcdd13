//! `precedent eval` and `precedent explain`.

use std::io::{BufRead, IsTerminal, Read};
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value as Json, json};

use super::arguments::{Bindings, Eval, Explain, Format};
use super::console::{Console, Failure, Status};
use super::files::{self, Disk};
use super::results::{Answer, describe, print_result};
use super::{entry, prompt};
use crate::api::{Error, Session, Value, explanation};
use crate::dialects::Dialect;
use crate::eval;
use crate::limits;
use crate::source::Source;

/// A session with the files of `--load` run and the names of `--set` bound.
pub fn open(dialect: Dialect, bindings: &Bindings) -> Result<Result<Session, Error>, Failure> {
    let sources = bindings
        .load
        .iter()
        .map(|path| files::read(path))
        .collect::<Result<Vec<_>, _>>()?;
    let mut session = Session::with_includes(dialect, Arc::new(Disk::default()));
    bindings
        .max_steps
        .into_iter()
        .for_each(|steps| session.limit_steps(steps));
    let set = |session: &mut Session| {
        bindings
            .set
            .iter()
            .try_for_each(|(name, expression)| session.set_expression(name, expression))
    };
    let load = |session: &mut Session| {
        sources
            .into_iter()
            .try_for_each(|source| session.load(&source?))
    };
    let result = match session.is_declarative() {
        true => set(&mut session).and_then(|()| load(&mut session)),
        false => load(&mut session).and_then(|()| set(&mut session)),
    };
    Ok(result.map(|()| session))
}

pub fn eval(arguments: &Eval, console: &mut Console) -> Result<Status, Failure> {
    let mut session = match open(arguments.dialect, &arguments.bindings)? {
        Ok(session) => session,
        Err(error) => return console.fail(arguments.format, &error),
    };
    let source = match arguments
        .expression
        .as_deref()
        .map(files::expression)
        .transpose()?
    {
        Some(Ok(source)) => source,
        Some(Err(refusal)) => return console.fail(arguments.format, &refusal.into()),
        None if std::io::stdin().is_terminal() => return prompt::run(session, console),
        None => return each_line(&mut session, arguments.format, console),
    };
    let result = session.value_of(&source);
    match arguments.format {
        Format::Human => print_result(&mut session, &source, result.map(Some), console),
        Format::Json => {
            let answer = Answer::new(
                result.and_then(|value| session.export(&source, &value)),
                &session.take_output(),
            );
            console.json(&answer).map(|()| answer.status())
        }
    }
}

/// Reads standard input as one expression or statement a line. As JSON, the answers make one array.
fn each_line(
    session: &mut Session,
    format: Format,
    console: &mut Console,
) -> Result<Status, Failure> {
    let unreadable = |error| files::unreadable("-".as_ref(), &error);
    let mut input = std::io::stdin().lock();
    let is_utf16 = crate::source::Encoding::utf16(input.fill_buf().map_err(unreadable)?).is_some();
    let (mut status, mut answers, mut number) = (Status::Success, Vec::new(), 0);
    loop {
        let mut bytes = Vec::new();
        let mut limited = input.by_ref().take(limits::FILE_BYTES as u64 + 1);
        if if is_utf16 {
            limited.read_to_end(&mut bytes)
        } else {
            limited.read_until(b'\n', &mut bytes)
        }
        .map_err(unreadable)?
            == 0
        {
            break;
        }
        let chunk = match files::decode("-".as_ref(), bytes) {
            Ok(chunk) => chunk,
            Err(refusal) => return console.fail(format, &refusal.into()),
        };
        for line in chunk.text().lines() {
            number += 1;
            if session.dialect.check_config().is_blank_or_comment(line) {
                continue;
            }
            let source = Source::new(&format!("<line {number}>"), line);
            let result = entry::enter(session, &source);
            if format == Format::Human {
                status = status.max(print_result(session, &source, result, console)?);
                console.flush()?;
                continue;
            }
            let answer = Answer::new(
                result
                    .and_then(|value| session.export(&source, &value.unwrap_or(eval::Value::Null))),
                &session.take_output(),
            );
            status = status.max(answer.status());
            answers.push(answer);
        }
    }
    if format == Format::Json {
        console.json(&answers)?;
    }
    Ok(status)
}

pub fn explain(arguments: &Explain, console: &mut Console) -> Result<Status, Failure> {
    let (session, source) = (
        open(arguments.dialect, &arguments.bindings)?,
        files::expression(&arguments.expression)?,
    );
    let explained = session.and_then(|mut session| {
        let source = source?;
        Ok((
            explanation::explain(&mut session, &source)?,
            session,
            source,
        ))
    });
    match (explained, arguments.format) {
        (Err(error), format) => return console.fail(format, &error),
        (Ok((explanation, session, source)), Format::Human) => {
            console.say(&describe(&explanation, &session, &source))?
        }
        (Ok((explanation, session, source)), Format::Json) => {
            #[derive(Serialize)]
            struct Document {
                #[serde(flatten)]
                explanation: Json,
                #[serde(skip_serializing_if = "Option::is_none")]
                value: Option<Value>,
            }
            let result = explanation
                .result
                .ok()
                .and_then(|value| session.export(&source, &value).ok());
            let mut fields = json!({
                "grouping": explanation.grouping,
                "tree": explanation.outline,
                "rules": explanation.reasons.iter().map(|reason| reason.text.as_str()).collect::<Json>(),
                "steps": explanation.steps.iter().map(|(step, value)| json!({ "expression": step, "result": value })).collect::<Json>(),
                "diagnostics": [],
            });
            if let Some(result) = &result {
                fields["type"] = result.type_name.into();
            }
            console.json(&Document {
                explanation: fields,
                value: result.map(|result| result.value),
            })?;
        }
    }
    Ok(Status::Success)
}
