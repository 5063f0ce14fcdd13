//! No input makes the library panic, and every place that it reports lies in the text.

use fastrand::Rng;
use precedent::{
    Diagnostic, Dialect, Session, Source, Target, TranslateOptions, check, parse_expression,
    parse_file, translate,
};

use crate::cases;

fn assert_inside(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics {
        let lines: Vec<&str> = diagnostic.source().text().split('\n').collect();
        let is_inside = |at: precedent::Position| {
            lines
                .get(at.line - 1)
                .is_some_and(|line| at.column <= line.chars().count() + 1)
        };
        assert!(
            is_inside(diagnostic.start())
                && is_inside(diagnostic.end())
                && diagnostic.start() <= diagnostic.end(),
            "{diagnostic:?}"
        );
        assert!(diagnostic.to_string().contains(diagnostic.code()));
    }
}

fn exercise(dialect: Dialect, text: &str) {
    let attempt = || {
        let source = Source::new("input", text);
        assert_inside(&check(dialect, &source));
        for parsed in [
            parse_file(dialect, &source),
            parse_expression(dialect, &source),
        ] {
            assert_inside(parsed.diagnostics());
            assert!(
                !parsed.outline().is_empty() && parsed.grouping().len() <= 20 * (text.len() + 1)
            );
        }
        let mut session = Session::new(dialect);
        session.limit_steps(3000);
        let translations = [dialect.into(), Target::R]
            .map(|to| translate(dialect, &source, to, &TranslateOptions::default()).err());
        let errors = [session.load(&source).err(), session.evaluate(text).err()]
            .into_iter()
            .chain(translations);
        errors
            .flatten()
            .for_each(|error| assert_inside(error.diagnostics()));
    };
    assert!(
        std::panic::catch_unwind(attempt).is_ok(),
        "{dialect}: {text:?}"
    );
}

#[test]
fn arbitrary_bytes_never_panic() {
    let mut rng = Rng::with_seed(crate::seed(6));
    for _ in 0..300 {
        let greatest = *rng.choice(&[126, 255]).unwrap();
        let bytes: Vec<u8> = (0..rng.usize(..40)).map(|_| rng.u8(..=greatest)).collect();
        Dialect::ALL
            .iter()
            .for_each(|&dialect| exercise(dialect, &String::from_utf8_lossy(&bytes)));
    }
}

#[test]
fn mutated_programs_never_panic() {
    let mut rng = Rng::with_seed(crate::seed(7));
    let spice: Vec<char> = "()[]{}\"'\\\n;,.$@#*-0é😀 ".chars().collect();
    for &dialect in Dialect::ALL {
        let texts = cases::all(dialect)
            .into_iter()
            .flat_map(|case| [case.setup, Some(case.expr)])
            .flatten();
        let programs: Vec<Vec<char>> = texts.map(|text| text.chars().collect()).collect();
        for _ in 0..800 {
            let mut text = rng.choice(&programs).unwrap().clone();
            for _ in 0..rng.usize(1..4) {
                let (at, donor) = (rng.usize(..=text.len()), rng.choice(&programs).unwrap());
                let replaced = at..(at + rng.usize(..3)).min(text.len());
                let piece = if rng.bool() {
                    vec![*rng.choice(&spice).unwrap()]
                } else {
                    donor
                        .iter()
                        .skip(rng.usize(..=donor.len()))
                        .take(rng.usize(..12))
                        .copied()
                        .collect()
                };
                text.splice(replaced, piece);
            }
            exercise(dialect, &text.into_iter().collect::<String>());
        }
    }
}
