//! What the tests of translation share.

use precedent::{
    Dialect, Session, Severity, Source, Target, TranslateOptions, Translation, Value, translate,
};
use serde_json::{Value as Json, json};

use crate::cases::agree;
use crate::targets::Answer;

pub fn all_targets() -> Vec<Target> {
    [
        "python",
        "numpy",
        "r",
        "duckdb",
        "postgresql",
        "sqlite",
        "spark",
        "ngspice",
    ]
    .map(|name| name.parse().unwrap())
    .into_iter()
    .chain(Dialect::ALL.iter().map(|&dialect| dialect.into()))
    .collect()
}

pub fn translated(
    from: Dialect,
    text: &str,
    to: Target,
    options: &TranslateOptions,
) -> Option<Translation> {
    translate(from, &Source::new("formula", text), to, options).ok()
}

/// A truth value may arrive as 1 or 0, and an integer as a real.
pub fn is_same(answer: &Answer, expected: &Answer, tolerance: f64) -> bool {
    let plain = |value: &Json| {
        value
            .as_bool()
            .map_or(value.clone(), |truth| json!(u8::from(truth)))
    };
    let is_noise = |a: &Json, b: &Json| {
        a.as_f64()
            .zip(b.as_f64())
            .is_some_and(|(a, b)| a * b == 0.0 && (a - b).abs() < 1e-14)
    };
    match (answer, expected) {
        (Some(answer), Some(expected)) => {
            agree(&plain(answer), &plain(expected), tolerance) || is_noise(answer, expected)
        }
        _ => answer == expected,
    }
}

pub fn is_warned(translation: &Translation) -> bool {
    translation
        .diagnostics
        .iter()
        .any(|diagnostic| diagnostic.severity() == Severity::Warning)
}

pub fn value_in(dialect: Dialect, text: &str, names: &[(&str, Value)]) -> Answer {
    let mut session = Session::new(dialect);
    for (name, value) in names {
        session.set(name, value.clone()).unwrap();
    }
    session
        .evaluate(text)
        .ok()
        .map(|result| json!(result.value))
}
