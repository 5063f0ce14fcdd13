//! `precedent compare`.

use super::arguments::{Compare, Format};
use super::console::{Console, Failure, Status, columns};
use super::evaluate::Answer;
use super::files;
use crate::api::comparison::{Reading, compare};
use crate::api::{Error, ErrorKind};
use crate::diagnostics::Code;
use crate::source::excerpt;

pub fn run(arguments: &Compare, console: &mut Console) -> Result<Status, Failure> {
    let readings = match files::expression(&arguments.expression)? {
        Ok(source) => compare(&source, &arguments.set),
        Err(refusal) => return console.fail(arguments.format, &refusal.into()),
    };
    // Disagreement is the answer, not an error. Only a text that no dialect can read is one.
    let status = if readings.iter().any(|reading| reading.grouping.is_some()) {
        Status::Success
    } else {
        Status::TextHasErrors
    };
    match arguments.format {
        Format::Human => console.say(&table(&readings))?,
        Format::Json => console.json(&readings.into_iter().map(answer).collect::<Vec<_>>())?,
    }
    Ok(status)
}

fn answer(reading: Reading) -> Answer {
    Answer::new(reading.result.map(|(evaluation, _)| evaluation), &reading.output)
        .with("dialect", reading.dialect.name())
        .with("grouping", reading.grouping)
        .with("differs", reading.cause.is_some())
        .with("cause", reading.cause)
}

fn table(readings: &[Reading]) -> String {
    let lacks_name =
        |error: &Error| error.first_error().is_some_and(|first| first.0.code == Code::UnknownName);
    let row = |reading: &Reading| {
        let value = match &reading.result {
            Ok((_, shown)) => excerpt(shown),
            Err(error) if error.kind() == ErrorKind::Syntax => "syntax error".to_owned(),
            Err(error) if lacks_name(error) => "unknown".to_owned(),
            Err(_) => "error".to_owned(),
        };
        let cause = reading.cause.as_ref().map(|cause| format!("≠ {cause}")).unwrap_or_default();
        vec![
            reading.dialect.to_string(),
            reading.grouping.as_deref().map_or("-".to_owned(), excerpt),
            value,
            cause,
        ]
    };
    let heading = ["dialect", "grouping", "value", ""].map(str::to_owned).to_vec();
    let mut table = columns(&[heading].into_iter().chain(readings.iter().map(row)).collect::<Vec<_>>());
    let shared_error = readings
        .iter()
        .filter(|reading| reading.cause.is_none())
        .find_map(|reading| reading.result.as_ref().err());
    match shared_error.and_then(|error| Some((lacks_name(error), error.first_error()?.message()))) {
        Some((true, message)) => table += &format!("{message}; give it a value with --set NAME=NUMBER\n"),
        Some((false, message)) => table += &format!("{message}\n"),
        None if readings.iter().all(|reading| reading.cause.is_none()) => table += "all dialects agree\n",
        None => {}
    }
    table
}
