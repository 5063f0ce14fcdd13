//! Seeded random formulas in the targets that compute one value at a time.

use precedent::{Dialect, Target, TranslateOptions, Translation, Value, VariableType};
use serde_json::json;

use super::support::{is_same, is_warned, translated, value_in};
use crate::cases::assert_none;
use crate::formulas::Generator;
use crate::targets::{self, Answer, Job};

/// Random formulas, each with whether any part of it is zero, missing or not finite.
fn random_jobs(
    from: Dialect,
    to: Target,
    options: &TranslateOptions,
    values: &[f64],
) -> (Vec<(String, Answer, bool)>, Vec<Job>) {
    let options = options.clone().variable("n", VariableType::Int);
    let mut generator = Generator::new(
        from,
        crate::seed(5),
        &[("x", 1.75.into()), ("y", 2.0.into()), ("n", 3.into())],
    );
    let job = |_| {
        let formula = generator.formula(3);
        let mut pick = || Value::Real(*generator.rng.choice(values).unwrap());
        let names = vec![
            ("x", pick()),
            ("y", pick()),
            (
                "n",
                Value::Integer(*generator.rng.choice(&[-7, -2, 3, 4]).unwrap()),
            ),
        ];
        let is_ordinary = |text: &String| {
            value_in(from, text, &names)
                .is_some_and(|value| value.is_number() || value.is_boolean())
        };
        let meets_edge = !formula.parts.iter().chain([&formula.text]).all(is_ordinary);
        let has_zero = formula
            .parts
            .iter()
            .any(|part| is_same(&value_in(from, part, &names), &Some(json!(0)), 0.0));
        let translation = translated(from, &formula.text, to, &options)?;
        let may_divide_by_zero = has_zero
            && translation
                .diagnostics
                .iter()
                .any(|note| note.code() == "edge-zero-divisor");
        Some((
            (
                formula.text.clone(),
                value_in(from, &formula.text, &names),
                meets_edge || may_divide_by_zero,
            ),
            Job { translation, names },
        ))
    };
    (0..90).filter_map(job).unzip()
}

fn differences(
    to: Target,
    options: &TranslateOptions,
    values: &[f64],
    is_excused: fn(&Translation, bool) -> bool,
) -> Vec<String> {
    let mut failures = Vec::new();
    let mut tried = 0;
    for &from in Dialect::ALL {
        let (sources, jobs) = random_jobs(from, to, options, values);
        tried += jobs.len();
        for (((text, expected, meets_edge), job), answer) in
            sources.iter().zip(&jobs).zip(targets::run(to, &jobs))
        {
            if !is_same(&answer, expected, 1e-9) && !is_excused(&job.translation, *meets_edge) {
                failures.push(format!(
                    "{from} to {to:?} with {:?}: {text} is {expected:?}, but {} is {answer:?}",
                    job.names, job.translation.text
                ));
            }
        }
    }
    assert!(
        tried > 180,
        "only {tried} formulas were translated to {to:?}"
    );
    failures
}

/// A note excuses a difference only if the values do reach an edge, or if it is about rounding.
#[test]
fn random_formulas_keep_their_values_away_from_the_edges() {
    let is_excused = |translation: &Translation, meets_edge: bool| {
        let is_about_size = |note: &precedent::Diagnostic| {
            note.code() == "edge-precision"
                || ["go wrong", "take only", "both branches"]
                    .iter()
                    .any(|words| note.message().contains(words))
        };
        is_warned(translation)
            || meets_edge && !translation.diagnostics.is_empty()
            || translation.diagnostics.iter().any(is_about_size)
    };
    let values = [-3.5, -2.0, -0.75, 0.25, 1.5, 2.5, 6.0];
    let installed = [Target::PYTHON, Target::R, Target::DUCKDB, Target::NGSPICE]
        .into_iter()
        .chain(Dialect::ALL.iter().map(|&dialect| dialect.into()))
        .filter(|&target| targets::is_installed(target));
    assert_none(
        &installed
            .flat_map(|to| differences(to, &TranslateOptions::default(), &values, is_excused))
            .collect::<Vec<_>>(),
    );
}

#[test]
fn exact_translations_agree_at_the_edges_too() {
    let installed = [Target::PYTHON, Target::R]
        .into_iter()
        .filter(|&target| targets::is_installed(target));
    let (options, values) = (
        TranslateOptions::default().exact(),
        [-3.5, -1.0, 0.0, 0.0, 0.5, 2.0],
    );
    assert_none(
        &installed
            .flat_map(|to| differences(to, &options, &values, |_, _| false))
            .collect::<Vec<_>>(),
    );
}
