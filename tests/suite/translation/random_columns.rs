//! Seeded random formulas on whole columns.

use std::sync::LazyLock;

use precedent::Dialect;

use super::columns::Contents;
use super::comparison::{Mode, Sample, compare, installed_engines, silent_differences};
use crate::cases::assert_none;
use crate::formulas::Generator;

const FORMULAS_PER_DIALECT: usize = 60;

static SAMPLES: LazyLock<Vec<Sample>> =
    LazyLock::new(|| Dialect::ALL.iter().flat_map(|&it| samples(it)).collect());

fn samples(from: Dialect) -> Vec<Sample> {
    let names = [("x", 1.75.into()), ("y", 2.0.into()), ("n", 3.into())];
    let mut generator = Generator::new(from, crate::seed(12), &names);
    let storages = [
        Contents::Reals,
        Contents::Reals,
        Contents::RealsAsIntegers,
        Contents::RealsAsDecimals,
    ];
    let sample = |&reals: &Contents| {
        let columns = vec![
            reals.column(from, "x"),
            reals.column(from, "y"),
            Contents::Integers.column(from, "n"),
        ];
        let depth = generator.rng.usize(1..=3);
        Sample::new(from, &generator.formula(depth).text, columns)
    };
    storages
        .iter()
        .cycle()
        .take(FORMULAS_PER_DIALECT)
        .map(sample)
        .collect()
}

/// Fails too if an engine gets fewer than `least_percent` of the formulas to run.
fn assert_no_silent_difference(mode: Mode, least_percent: usize) {
    let mut failures = Vec::new();
    for engine in installed_engines() {
        let outcomes = compare(engine, mode, &SAMPLES);
        failures.extend(silent_differences(&outcomes));
        let translated = outcomes.iter().filter(|it| !it.is_refused).count();
        if 100 * translated < least_percent * SAMPLES.len() {
            failures.push(format!("{engine}: only {translated} are translated"));
        }
    }
    assert_none(&failures);
}

#[test]
fn a_row_differs_only_at_an_edge_that_is_named() {
    assert_no_silent_difference(Mode::Plain, 90);
}

#[test]
fn no_row_of_an_exact_translation_differs() {
    assert_no_silent_difference(Mode::Exact, 20);
}
