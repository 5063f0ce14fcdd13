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
    // Results are discarded: only a panic, a hang or exhausted memory is a finding.
    for diagnostic in check(dialect, &source).iter().take(3) {
        let _ = diagnostic.to_string();
    }
    let mut session = Session::new(dialect);
    session.limit_steps(2000);
    let _ = session.load(&source);
    let parsed = parse_expression(dialect, &source);
    let _ = parsed.grouping();
    let _ = parsed.outline();
    if parsed.is_valid() {
        let _ = session.evaluate(&text);
        let other = Dialect::ALL[bytes.len() % Dialect::ALL.len()];
        let options = TranslateOptions::default();
        for target in [dialect.into(), other.into(), Target::R] {
            let _ = translate(dialect, &source, target, &options);
        }
        let _ = translate(dialect, &source, Target::PYTHON, &options.exact());
    }
});
