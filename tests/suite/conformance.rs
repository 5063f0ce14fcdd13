//! One runner for the cases of every dialect.

use precedent::{Dialect, Source, parse_expression};

use crate::cases::{self, Case, agree, assert_none, kind_name, without_blanks};

/// What is wrong with our answer to `case`, if anything.
pub fn fault(dialect: Dialect, case: &Case) -> Option<String> {
    let grouping = parse_expression(dialect, &Source::new("case", &case.expr)).grouping();
    if let Some(expected) = case
        .grouping
        .as_ref()
        .filter(|expected| without_blanks(expected) != without_blanks(&grouping))
    {
        return Some(format!("grouped as {grouping}, expected {expected}"));
    }
    match (
        case.session(dialect)
            .and_then(|mut session| session.evaluate(&case.expr)),
        &case.error,
    ) {
        (Err(error), Some(expected)) if kind_name(&error) == expected => None,
        (Err(error), _) => Some(format!(
            "{} error: {}",
            kind_name(&error),
            error.diagnostics()[0].message()
        )),
        (Ok(result), Some(expected)) => Some(format!(
            "gave {:?}, expected a {expected} error",
            result.value
        )),
        (Ok(result), None) => {
            let value = serde_json::to_value(&result.value).unwrap();
            let is_right = agree(&value, &case.value, case.tolerance())
                && case
                    .type_name
                    .as_ref()
                    .is_none_or(|name| name == result.type_name);
            (!is_right).then(|| {
                format!(
                    "gave {value} {}, expected {} {:?}",
                    result.type_name, case.value, case.type_name
                )
            })
        }
    }
}

fn failures(dialect: Dialect, cases: &[Case]) -> Vec<String> {
    let describe = |case: &Case| {
        Some(format!(
            "{}: {:?} {:?}: {}",
            case.place,
            case.setup.as_deref().unwrap_or(""),
            case.expr,
            fault(dialect, case)?
        ))
    };
    cases.iter().filter_map(describe).collect()
}

#[test]
fn every_case_passes() {
    assert_none(
        &Dialect::ALL
            .iter()
            .flat_map(|&dialect| failures(dialect, &cases::all(dialect)))
            .collect::<Vec<_>>(),
    );
}

/// Where LUX and its manual disagree we follow LUX, except in its defects.
#[test]
fn disputed_lux_cases_follow_the_program_but_not_its_defects() {
    let defects = [
        ("1s30*2", "3.0"),
        ("1s30+1", "2.5"),
        ("(1s30)", "1.5"),
        ("-6 mod 3", "0"),
        ("6 mod -3", "0"),
        (r"'\x41'", "\"A\""),
    ];
    let mut disputed = cases::read(Dialect::Lux, "disputed.jsonl");
    for (expr, manual_value) in defects {
        let case = disputed.iter_mut().find(|case| case.expr == expr).unwrap();
        (case.value, case.error) = (manual_value.parse().unwrap(), None);
    }
    assert_none(&failures(Dialect::Lux, &disputed));
}
