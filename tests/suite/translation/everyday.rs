//! The formulas of `tests/cases/everyday.txt` on whole columns.

use std::sync::LazyLock;

use precedent::{Dialect, Session};

use super::columns::Contents;
use super::comparison::{Mode, Outcome, Sample, compare, installed_engines, silent_differences};
use super::subexpressions::Subexpression;
use crate::cases::assert_none;
use crate::docs::assert_generated;
use crate::targets::Engine;

const LEAST_PERCENT_RIGHT: usize = 97;

/// Each formula three times: with its real names as doubles, as integers and as decimals.
static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let lines = include_str!("../../cases/everyday.txt").lines();
    let formulas = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    formulas.flat_map(samples).collect()
});
const STORAGES: [Contents; 3] = [
    Contents::Reals,
    Contents::RealsAsIntegers,
    Contents::RealsAsDecimals,
];

fn contents(name: &str, reals: Contents) -> Contents {
    match name {
        "n" | "k" | "qty" | "id" | "flags" => Contents::Integers,
        "active" | "member" => Contents::Truths,
        "s" | "region" | "first" | "last" | "Ship Mode" => Contents::Words,
        "code" => Contents::Numerals,
        "written" => Contents::WrittenDates,
        "born" | "due" => Contents::Dates,
        "ordered" | "shipped" => Contents::Moments,
        "p" | "q" | "rate" if reals == Contents::Reals => Contents::Fractions,
        _ => reals,
    }
}

fn samples(line: &str) -> [Sample; 3] {
    let (dialect, text) = line.split_once(": ").unwrap();
    let from: Dialect = dialect.parse().unwrap();
    let root = Subexpression::of_formula(from, text);
    let mut names = root.leaves();
    names.retain(|leaf| Session::new(from).evaluate(leaf).is_err());
    names.sort_unstable();
    names.dedup();
    assert!(!names.is_empty(), "{line} has no free name");
    let samples = STORAGES.map(|reals| {
        let names = names.iter().map(|name| name.trim_matches(['[', ']']));
        let columns = names.map(|name| contents(name, reals).column(from, name));
        Sample::new(from, text, columns.collect())
    });
    assert!(samples[0].has_ordinary_row(), "{line} has no ordinary row");
    samples
}

fn percent(count: usize, total: usize) -> String {
    format!("{count} ({:.1}%)", 100.0 * count as f64 / total as f64)
}

#[test]
fn everyday_formulas_are_right_on_columns_and_never_wrong_in_silence() {
    let total = SAMPLES.len() / STORAGES.len();
    let mut failures = Vec::new();
    let mut table = format!(
        "| Engine | Right, of {total} | Refused | Wrong in silence | Translated with `--exact` |\n\
         |---|---|---|---|---|\n"
    );
    let engines = installed_engines();
    for &engine in &engines {
        let [plain, exact] = [Mode::Plain, Mode::Exact].map(|mode| compare(engine, mode, &SAMPLES));
        let count = |outcomes: &[Outcome], holds: fn(&Outcome) -> bool| {
            outcomes
                .chunks(STORAGES.len())
                .filter(|it| it.iter().any(holds))
                .count()
        };
        for outcomes in plain
            .chunks(STORAGES.len())
            .chain(exact.chunks(STORAGES.len()))
        {
            failures.extend(silent_differences(outcomes).into_iter().take(1));
        }
        if engine == Engine::PYTHON {
            continue;
        }
        let shortfalls: Vec<String> = plain
            .chunks(STORAGES.len())
            .filter_map(|outcomes| outcomes.iter().find_map(|it| it.shortfall.clone()))
            .collect();
        let right = total - shortfalls.len();
        if 100 * right < LEAST_PERCENT_RIGHT * total {
            failures.push(format!("{engine}: only {right} of {total} are right"));
            failures.extend(shortfalls);
        }
        table += &format!(
            "| {engine} | {} | {} | {} | {} |\n",
            percent(right, total),
            count(&plain, |it| it.is_refused),
            count(&plain, |it| it.silent.is_some()),
            percent(total - count(&exact, |it| it.is_refused), total),
        );
    }
    println!("{table}");
    assert_none(&failures);
    if Engine::ON_COLUMNS.iter().all(|it| engines.contains(it)) {
        assert_generated("docs/translation.md", "everyday", &table);
    }
}
