//! Ties each operator table to its grammar, and the printer to both.

use precedent::{Dialect, Source, TranslateOptions, check, parse_expression, translate};

use crate::cases::{self, assert_none, without_blanks};
use crate::formulas::{Generator, Operator, operators};

fn grouping(dialect: Dialect, text: &str) -> Option<String> {
    let parsed = parse_expression(dialect, &Source::new("text", text));
    parsed
        .is_valid()
        .then(|| without_blanks(&parsed.grouping()))
}

fn reprinted(dialect: Dialect, text: &str) -> String {
    translate(
        dialect,
        &Source::new("text", text),
        dialect,
        &TranslateOptions::default(),
    )
    .unwrap()
    .text
}

fn spelling(operator: &Operator) -> &str {
    if operator.meaning.starts_with("call of") {
        "plus"
    } else {
        &operator.spellings[0]
    }
}

fn apply(operator: &Operator, left: &str, right: &str) -> String {
    match operator.form.as_str() {
        "prefix" => format!("{} {right}", spelling(operator)),
        "conditional" => format!("{left} ? m : {right}"),
        _ => format!("{left} {} {right}", spelling(operator)),
    }
}

fn pairs(dialect: Dialect) -> Vec<(Operator, Operator)> {
    let all: Vec<_> = operators(dialect)
        .into_iter()
        .filter(|operator| operator.form != "postfix")
        .collect();
    all.iter()
        .flat_map(|first| {
            all.iter()
                .map(move |second| (first.clone(), second.clone()))
        })
        .collect()
}

/// What the table says of `a FIRST b SECOND c`, with no help from the printer.
#[test]
fn every_pair_of_operators_groups_as_the_table_says() {
    let mut failures = Vec::new();
    for &dialect in Dialect::ALL {
        for (first, second) in pairs(dialect)
            .into_iter()
            .filter(|(_, second)| second.form != "prefix")
        {
            let text = apply(&second, &apply(&first, "a", "b"), "c");
            let from_left = format!(
                "({})",
                apply(&second, &format!("({})", apply(&first, "a", "b")), "c")
            );
            let from_right = format!(
                "({})",
                apply(&first, "a", &format!("({})", apply(&second, "b", "c")))
            );
            let expected = match (first.associativity.as_str(), second.associativity.as_str()) {
                ("dual", _) | (_, "dual") => Some(from_right),
                _ if first.tier != second.tier => Some(if first.tier < second.tier {
                    from_left
                } else {
                    from_right
                }),
                ("none", _) => None,
                ("right", _) => Some(from_right),
                _ => Some(from_left),
            };
            let actual = grouping(dialect, &text);
            if actual != expected.as_deref().map(without_blanks) {
                failures.push(format!(
                    "{dialect}: {text} gives {actual:?}, not {expected:?}"
                ));
            }
        }
    }
    assert_none(&failures);
}

fn survives_printing(dialect: Dialect, text: &str) -> Option<String> {
    let outline = |text: &str| {
        let parsed = parse_expression(dialect, &Source::new("text", text));
        // Spellings and the text of literals may be normalised, so operators are compared by meaning.
        let line = |line: &str| {
            format!(
                "{} {}",
                line.chars().take_while(|c| "│├└─ ".contains(*c)).count(),
                line.trim_start_matches(['│', '├', '└', '─', ' '])
                    .rsplit("  ")
                    .next()
                    .unwrap()
            )
        };
        parsed
            .is_valid()
            .then(|| parsed.outline().lines().map(line).collect::<Vec<_>>())
    };
    let before = outline(text)?;
    let printed = reprinted(dialect, text);
    (outline(&printed) != Some(before))
        .then(|| format!("{dialect}: {text} is printed as {printed}"))
}

#[test]
fn every_pair_of_operators_nested_both_ways_survives_printing() {
    let failures = |&dialect: &Dialect| {
        let nestings = |(outer, inner): (Operator, Operator)| {
            let inner = format!("({})", apply(&inner, "a", "b"));
            [apply(&outer, &inner, "c"), apply(&outer, "c", &inner)]
        };
        pairs(dialect)
            .into_iter()
            .flat_map(nestings)
            .filter_map(move |text| survives_printing(dialect, &text))
    };
    assert_none(&Dialect::ALL.iter().flat_map(failures).collect::<Vec<_>>());
}

#[test]
fn every_spelling_parses() {
    for &dialect in Dialect::ALL {
        for operator in operators(dialect)
            .into_iter()
            .filter(|operator| operator.form != "postfix")
        {
            for spelling in &operator.spellings {
                let text = apply(
                    &Operator {
                        spellings: vec![spelling.clone()],
                        ..operator.clone()
                    },
                    "a",
                    "b",
                );
                assert_eq!(
                    grouping(dialect, &text),
                    Some(without_blanks(&format!("({text})"))),
                    "{dialect}"
                );
            }
        }
    }
}

#[test]
fn cases_and_random_trees_survive_printing() {
    let mut failures = Vec::new();
    for &dialect in Dialect::ALL {
        let mut generator = Generator::new(dialect, crate::seed(1), &[("x", 1.5.into())]);
        let texts = cases::all(dialect)
            .into_iter()
            .map(|case| case.expr)
            .chain((0..400).map(|_| generator.formula(4).text));
        failures.extend(texts.filter_map(|text| survives_printing(dialect, &text)));
    }
    assert_none(&failures);
}

#[test]
fn printed_text_draws_no_precedence_warning() {
    let traps = [
        "flat-arithmetic",
        "mixed-logic",
        "negated-power",
        "chained-power",
        "not-precedence",
        "comparison-chain",
    ];
    for (dialect, [before, after]) in [
        (Dialect::Sway, ["var v = ", ";"]),
        (Dialect::Lux, ["v = ", ""]),
        (Dialect::Srl, ["", ""]),
        (Dialect::Nexxim, [".param v='", "'"]),
        (Dialect::MacAnova, ["v <- ", ""]),
    ] {
        let mut generator = Generator::new(dialect, crate::seed(2), &[("x", 1.5.into())]);
        for _ in 0..300 {
            let printed = reprinted(dialect, &generator.formula(3).text);
            let found = check(
                dialect,
                &Source::new("text", [before, &printed, after].concat()),
            );
            assert!(
                found
                    .iter()
                    .all(|diagnostic| !traps.contains(&diagnostic.code())),
                "{dialect}: {printed}"
            );
        }
    }
}
