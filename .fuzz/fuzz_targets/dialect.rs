//! Parses, checks, runs and translates arbitrary text in the dialect that `DIALECT` names.

#![no_main]

use std::sync::LazyLock;

use precedent::{
    Dialect, Session, Source, Target, TranslateOptions, check, parse_expression, translate,
};

static DIALECT: LazyLock<Dialect> = LazyLock::new(|| {
    std::env::var("DIALECT")
        .expect("set DIALECT")
        .parse()
        .unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (dialect, text) = (*DIALECT, String::from_utf8_lossy(bytes));
    let source = Source::new("input", &*text);
    check(dialect, &source)
        .iter()
        .take(3)
        .for_each(|diagnostic| drop(diagnostic.to_string()));
    let mut session = Session::new(dialect);
    session.limit_steps(2000);
    drop(session.load(&source));
    let parsed = parse_expression(dialect, &source);
    drop((parsed.grouping(), parsed.outline()));
    if parsed.is_valid() {
        drop(session.evaluate(&text));
        let other = Dialect::ALL[bytes.len() % Dialect::ALL.len()];
        for target in [dialect.into(), other.into(), Target::R] {
            drop(translate(
                dialect,
                &source,
                target,
                &TranslateOptions::default(),
            ));
        }
        drop(translate(
            dialect,
            &source,
            Target::PYTHON,
            &TranslateOptions::default().exact(),
        ));
    }
});
