//! `check` follows each language's scopes.

use crate::binary::Folder;

/// The line and the name of each unknown name in the first file.
fn unknown(files: &[(&str, &str)]) -> Vec<String> {
    let found = Folder::with(files)
        .run(&format!("check --format json {}", files[0].0))
        .json();
    let describe = |found: &serde_json::Value| {
        assert!(
            found["code"].as_str().unwrap().starts_with("unknown-"),
            "{found}"
        );
        format!(
            "{}:{}",
            found["line"],
            found["message"]
                .as_str()
                .unwrap()
                .split('`')
                .nth(1)
                .unwrap()
        )
    };
    found.as_array().unwrap().iter().map(describe).collect()
}

#[track_caller]
fn assert_unknown(name: &str, cases: &[(&str, &[&str])]) {
    for (text, expected) in cases {
        assert_eq!(unknown(&[(name, text)]), *expected, "{text}");
    }
}

#[test]
fn sway_has_nested_scopes_whose_definitions_run_in_order() {
    assert_unknown(
        "a.sway",
        &[
            (
                "function f(n) { var t = n; t; }\nprintln(t, n);",
                &["2:t", "2:n"],
            ),
            (
                "function f() { var t = 1; t; }\nfunction g() { t; }",
                &["2:t"],
            ),
            ("function f() { function h() { 1; } h(); }\nh();", &["2:h"]),
            ("if (:true) { var t = 1; t; }\nt = 2;", &["2:t"]),
            ("var a = b;\nvar b = 1;\na;", &["1:b"]),
            ("var b = 1;\nfunction f() { var b = b; b; }\nf();", &[]),
            ("function f() { later; }\nvar later = 1;\nf();", &[]),
            (
                "function p() { var x = 1; this; }\nvar o = p();\nprintln(o . x, .(o, x));",
                &[],
            ),
            (
                "function p() { var x = 1; this; }\nfunction c() { function m() { x; } proxy(p()); }\nc();",
                &[],
            ),
            (
                "function p() { function m() { y; } this; }\nfunction c() { var y = 1; proxy(p()); }\nc();",
                &[],
            ),
            (
                "function p() { var x = 1; this; }\nfunction c() { x; }\nc();",
                &["2:x"],
            ),
            ("prinln(1);\nreadLine();", &["1:prinln"]),
        ],
    );
}

#[test]
fn a_sway_include_gives_only_the_definitions_at_its_top() {
    let library = (
        "lib.s",
        "var shown = 1;\nfunction f() { var hidden = 1; hidden; }",
    );
    assert_eq!(
        unknown(&[
            ("a.sway", "include(\"lib.s\");\nprintln(shown, hidden);"),
            library
        ]),
        ["2:hidden"]
    );
}

#[test]
fn a_call_is_counted_against_the_function_that_is_in_scope() {
    let text = "function f(a) { a; }\nfunction g() { function f(a, b) { a; } f(1); }\nf(1);";
    let found = Folder::with(&[("a.sway", text)])
        .run("check --format short")
        .out;
    assert!(
        found.starts_with("a.sway:2:40: error[argument-count]") && found.lines().count() == 1,
        "{found}"
    );
}

#[test]
fn a_lux_routine_sees_only_its_own_and_shared_variables() {
    assert_unknown(
        "a.lux",
        &[
            ("k = 2\nfunc f(x)\nreturn, k*x\nendfunc", &["3:k"]),
            ("$k = 2\nfunc f(x)\nreturn, $k*x\nendfunc", &[]),
            ("subr s,x\ny = x\nendsubr\ns,1\nt,y", &["5:y"]),
            ("subr s,x\nx = 1\nendsubr\ns,out\nt,out", &[]),
            ("block b\ny = 1\nendblock\nrun,b\nt,y", &[]),
            ("t, image(3) + offset", &[]),
        ],
    );
}

#[test]
fn a_macanova_temporary_lasts_for_its_line() {
    assert_unknown(
        "a.mac",
        &[
            ("@t <- 1; print(@t)\nprint(@t)", &["2:@t"]),
            ("{\n@t <- 1\nprint(@t)\n}", &[]),
            ("print(RESIDUALS, TOTAL)", &["1:TOTAL"]),
            ("f MACRO\n@t$$ <- 1\n%f%\ng MACRO\n@t$$\n%g%", &["5:@t$$"]),
        ],
    );
}

#[test]
fn a_netlist_parameter_reaches_only_the_subcircuits_below_it() {
    let deck = |body: &str| {
        format!("title\n.subckt leaf a b\nR1 a b 'k*2'\n.ends\n{body}\nV1 n 0 1\n.end")
    };
    assert_unknown(
        "a.cir",
        &[
            (&deck("X1 n 0 leaf k=1"), &[]),
            (
                &deck(".subckt mid a b k=1\nX1 a b leaf\n.ends\nX2 n 0 mid"),
                &[],
            ),
            (
                &deck(".subckt other a b k=1\nR1 a b 'k'\n.ends\nX1 n 0 leaf\nX2 n 0 other"),
                &["3:k"],
            ),
            (&deck("X1 n 0 leaf k=1\nR2 n 0 'k'"), &["6:k"]),
        ],
    );
}

#[test]
fn a_name_that_is_out_of_scope_is_shown_where_it_is_defined() {
    Folder::with(&[("a.sway", "function f() { var t = 1; t; }\nprintln(t);")])
        .run("check")
        .fails_with(0, &["variable `t` is not defined", "only inside `f`"]);
}
