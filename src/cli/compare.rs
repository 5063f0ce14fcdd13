//! `precedent compare`.

use super::arguments::{Compare, Format};
use super::console::{Console, Failure, Status, columns};
use super::files;
use super::results::Answer;
use crate::api::comparison::{DialectResult, compare};
use crate::api::{Error, ErrorKind};
use crate::diagnostics::Code;
use crate::source::excerpt;

pub fn run(arguments: &Compare, console: &mut Console) -> Result<Status, Failure> {
    let answers = match files::expression(&arguments.expression)? {
        Ok(source) => compare(&source, &arguments.set),
        Err(refusal) => return console.fail(arguments.format, &refusal.into()),
    };
    // Disagreement is the answer, not an error. Only a text that no dialect can read is one.
    let status = if answers.iter().any(|answer| answer.grouping.is_some()) {
        Status::Success
    } else {
        Status::TextHasErrors
    };
    match arguments.format {
        Format::Human => console.say(&table(&answers))?,
        Format::Json => console.json(&answers.into_iter().map(to_answer).collect::<Vec<_>>())?,
    }
    Ok(status)
}

fn to_answer(answer: DialectResult) -> Answer {
    Answer::new(
        answer.result.map(|(evaluation, _)| evaluation),
        &answer.output,
    )
    .with("dialect", answer.dialect.name())
    .with("grouping", answer.grouping)
    .with("differs", answer.cause.is_some())
    .with("cause", answer.cause)
}

fn table(answers: &[DialectResult]) -> String {
    let lacks_name = |error: &Error| {
        error
            .first_error()
            .is_some_and(|first| first.0.code == Code::UnknownName)
    };
    let row = |answer: &DialectResult| {
        let value = match &answer.result {
            Ok((_, shown)) => excerpt(shown),
            Err(error) if error.kind() == ErrorKind::Syntax => "syntax error".to_owned(),
            Err(error) if lacks_name(error) => "unknown".to_owned(),
            Err(_) => "error".to_owned(),
        };
        let cause = answer
            .cause
            .as_ref()
            .map(|cause| format!("≠ {cause}"))
            .unwrap_or_default();
        vec![
            answer.dialect.to_string(),
            answer.grouping.as_deref().map_or("-".to_owned(), excerpt),
            value,
            cause,
        ]
    };
    let heading = ["dialect", "grouping", "value", ""]
        .map(str::to_owned)
        .to_vec();
    let mut table = columns(
        &[heading]
            .into_iter()
            .chain(answers.iter().map(row))
            .collect::<Vec<_>>(),
    );
    let shared_error = answers
        .iter()
        .filter(|answer| answer.cause.is_none())
        .find_map(|answer| answer.result.as_ref().err());
    match shared_error.and_then(|error| Some((lacks_name(error), error.first_error()?.message()))) {
        Some((true, message)) => {
            table += &format!("{message}; give it a value with --set NAME=NUMBER\n")
        }
        Some((false, message)) => table += &format!("{message}\n"),
        None if answers.iter().all(|answer| answer.cause.is_none()) => {
            table += "all dialects agree\n"
        }
        None => {}
    }
    table
}
