//! A free name gets its type from its uses or from a declaration.

use precedent::{Dialect, Source, Target, TranslateOptions, Value, translate};
use serde_json::{Value as Json, json};

use super::support::{is_same, value_in};
use crate::binary::{pipe, run};
use crate::cases::assert_none;
use crate::targets::{self, Job};

#[test]
fn free_names_get_their_types_from_their_uses() {
    use Dialect::{Lux, MacAnova, Srl, Sway};
    let names = vec![
        ("s", Value::from("North")),
        ("u", Value::from("North")),
        ("v", Value::from("south")),
        ("flag", Value::from(true)),
        ("x", Value::Real(2.5)),
        ("k", Value::Integer(7)),
    ];
    let formulas = [
        (Srl, r#"[s] = "North""#, json!(true)),
        (Srl, r#"("North") != (s)"#, json!(false)),
        (Srl, r#"s < "O""#, json!(true)),
        (Srl, r#"v = s OR s = u AND u = "North""#, json!(true)),
        (Srl, r#"s + " " + v"#, json!("North south")),
        (Srl, "x > (k > 3)", json!(true)),
        (Srl, "upper(s + v)", json!("NORTHSOUTH")),
        (Srl, "upper(if(flag, v, s))", json!("SOUTH")),
        (Srl, r#"if(x > 3, "none", v)"#, json!("south")),
        (Srl, "if(flag AND NOT (x < 0), x, 0) + flag", json!(3.5)),
        (Srl, r#"when(s, "South", 1.5, "North", x, 0.5)"#, json!(2.5)),
        (
            Srl,
            r#"if(upper(s) = "NORTH", s + v, "")"#,
            json!("Northsouth"),
        ),
        (MacAnova, r#"flag && s == "North""#, json!(true)),
        (MacAnova, "if(!flag){0}else{x}", json!(2.5)),
        (MacAnova, "max(x, 1) + sum(x, x)", json!(7.5)),
        (Lux, "upcase(v) + s", json!("SOUTHNorth")),
        (Lux, "k and 3", json!(3)),
        (Sway, r#"flag && (s == u) && (u == "North")"#, json!(true)),
    ];
    let installed = [Target::PYTHON, Target::R, Target::DUCKDB]
        .into_iter()
        .filter(|&to| targets::is_installed(to));
    let mut failures = Vec::new();
    for to in installed.chain([Lux.into()]) {
        let job = |(from, text, value): &(Dialect, &str, Json)| {
            assert!(
                is_same(&value_in(*from, text, &names), &Some(value.clone()), 0.0),
                "{text}"
            );
            let options = TranslateOptions::default();
            let translation = translate(*from, &Source::new("formula", *text), to, &options);
            Job {
                translation: translation.expect(text),
                names: names.clone(),
            }
        };
        let jobs: Vec<Job> = formulas.iter().map(job).collect();
        for ((_, text, value), answer) in formulas.iter().zip(targets::run(to, &jobs)) {
            if !is_same(&answer, &Some(value.clone()), 0.0) {
                failures.push(format!("{text} in {to:?} is {answer:?}"));
            }
        }
    }
    assert_none(&failures);
}

#[test]
fn arithmetic_or_a_declaration_makes_a_joined_name_a_number() {
    let sql = |options: &str, text: &str| {
        run(&format!("translate --from srl --to sql {options} '{text}'"))
    };
    assert_eq!(sql("", r#""id" + n"#).ok(), "'id' || n\n");
    assert_eq!(
        sql("--var n:int", r#""id" + n"#).ok(),
        "'id' || CAST(n AS TEXT)\n"
    );
    sql("", r#"if(n * 2 > 1, "id" + n, "")"#).fails_with(1, &["does not write reals"]);
    sql("--var n:real", r#"n = "a""#).fails_with(1, &["type-mismatch"]);
    assert_eq!(sql("", "year(d) > 2000").ok(), "YEAR(d) > 2000\n");
}

#[test]
fn uses_that_need_different_types_are_both_shown() {
    let labels = ["used as text here", "used as a number here"];
    for text in [
        r#"upper(x) = "A" AND x * 2 > 1"#,
        r#"X = "a" OR (x) > 1"#,
        r#"a = b AND b = c AND c = "x" AND sqrt(a) > 1"#,
    ] {
        run(&format!("translate --from srl --to python '{text}'")).fails_with(1, &labels);
        let checked = pipe("check -d srl -", text);
        let printed = checked.out + &checked.err;
        assert!(
            labels.iter().all(|label| printed.contains(label)),
            "{printed}"
        );
    }
    // Sway can compare any two values, so only the translation needs to be told.
    let either = r#"'(x == "a") || (x == 1)'"#;
    run(&format!("translate --from sway --to python {either}")).fails_with(1, &["--var"]);
    run(&format!(
        "translate --from sway --to python --var x:int {either}"
    ))
    .ok();
}

#[test]
fn uses_that_one_type_can_satisfy_are_no_conflict() {
    for text in [
        r#"upper(x) + (x + 1)"#,
        r#""id" + n + str(n * 2)"#,
        "if(flag, flag + 1, 0)",
        "year(d) > 2000 AND d + 30 > e AND e - d > 5",
        "year(date(s)) > 2000 AND upper(s) = s",
        r#"if(x > 0, x, "none")"#,
    ] {
        let checked = pipe("check -d srl -", text);
        assert_eq!(checked.status, 0, "{text}: {}{}", checked.out, checked.err);
    }
}

#[test]
fn a_free_array_is_not_taken_for_a_scalar() {
    for (from, text) in [
        ("macanova", "sum(x)"),
        ("macanova", "max(x)-min(x)"),
        ("macanova", "sum(sqrt(x - 1) > 0)/n"),
        ("macanova", "{y <- 2*x; prod(y)}"),
        ("macanova", "x[2]"),
        ("macanova", "t(x)"),
        ("macanova", "x %*% x"),
        ("macanova", "det(x)"),
        ("lux", "total(x > 0)/n"),
        ("lux", "x(0:2)"),
        ("lux", "x # x"),
    ] {
        let refused = run(&format!("translate --from {from} --to python '{text}'"));
        refused.fails_with(1, &["`x` is used as an array"]);
        run(&format!("translate --from {from} --to r '{text}'")).ok();
    }
    let translated = |arguments: &str| run(&format!("translate --from macanova {arguments}")).ok();
    assert_eq!(
        translated("--to python --var x:real 'max(x)-min(x)'"),
        "x - x\n"
    );
    assert_eq!(
        translated("--to r --var k:real 'sum(k*vector(1,2))'"),
        "sum(k * c(1, 2), na.rm = TRUE)\n"
    );
}
