//! A bound never hides an error, raises a false one, or ends a run without saying so.

use crate::binary::{Folder, pipe, run};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

#[test]
fn a_script_with_many_errors_runs_to_its_end_and_says_that_some_are_left_out() {
    let script = format!("{}print(\"the end\")\n", "nothing + 1\n".repeat(300));
    for format in ["human", "json"] {
        let command = format!("run -d macanova --format {format} -");
        pipe(&command, &script).fails_with(1, &["the end", "too-many-diagnostics"]);
        pipe(&command, format!("{script}run(1e12)")).fails_with(1, &["the end", "run-limit"]);
    }
}

#[test]
fn a_netlist_with_many_missing_includes_is_still_listed() {
    let netlist = numbered(300, |n| format!(".include no{n}.inc")) + ".param last=7";
    pipe("run -d nexxim -", &netlist).fails_with(1, &["last", "= 7", "too-many-diagnostics"]);
}

#[test]
fn every_command_names_the_limit_that_stops_it() {
    let deep = format!("{}1{}", "(".repeat(3000), ")".repeat(3000));
    let lines = format!("{}{deep}\n", "1 +\n".repeat(300));
    let netlist = format!(".param a='{deep}'");
    for format in ["human", "json"] {
        for (command, input, code) in [
            ("eval -d srl", lines.as_str(), "input-limit"),
            ("eval -d macanova", "1\nrun(1e12)\n2", "run-limit"),
            (
                "translate --from srl --to python --lines -",
                &lines,
                "input-limit",
            ),
            (
                "translate --from nexxim --to python --netlist -",
                &netlist,
                "input-limit",
            ),
            ("run -d nexxim -", &netlist, "input-limit"),
            (
                "run -d nexxim -",
                ".subckt s a\nx1 a s\n.ends\nx1 a s",
                "run-limit",
            ),
            (
                "run -d nexxim --max-steps 2 -",
                ".param a=1 b=2 c=3",
                "run-limit",
            ),
            (
                "run -d sway -",
                "println(catch(fmt(\"%.3000f\", 1.0)));",
                "run-limit",
            ),
        ] {
            pipe(&format!("{command} --format {format}"), input).fails_with(1, &[code]);
        }
    }
}

#[test]
fn no_number_of_warnings_hides_an_error() {
    let warnings = "t, 1/2\n".repeat(50_001);
    pipe(
        "check -d lux --format short -",
        format!("{warnings}t, sin(1, 2, 3)"),
    )
    .fails_with(1, &["argument-count"]);
    pipe(
        "check -d lux --lines --format short -",
        format!("{}1 +", "1/2\n".repeat(50_002)),
    )
    .fails_with(1, &["expected-operand"]);
}

#[test]
fn silenced_warnings_do_not_use_up_the_room_of_others() {
    let text = format!(
        "// precedent: allow=flat-arithmetic\n{}1 / 2;",
        "1 + 2 * 3;\n".repeat(50_001)
    );
    pipe("check -d sway --deny-warnings -", text).fails_with(1, &["integer-division"]);
    let text = format!("{}.parm a=1", "R1 1 0 100 M\n".repeat(1000));
    pipe(
        "check -d nexxim --ignore suspicious-scale --deny-warnings -",
        text,
    )
    .fails_with(1, &["unknown-statement"]);
    let text = numbered(500, |n| {
        format!("missing{n}(1) # precedent: allow=unknown-function")
    });
    pipe(
        "check -d macanova --deny-warnings -",
        format!("1\n{text}absent(1)"),
    )
    .fails_with(1, &["`absent`"]);
}

#[test]
fn text_that_is_not_read_is_not_called_clean() {
    pipe(
        "check -d sway --ignore expected-operand -",
        "1 + ;\n".repeat(2000),
    )
    .fails_with(1, &["input-limit"]);
    let calls = |depth| {
        format!(
            "m <- macro(\"$1\")\n{}1 + T * \"a\"{}",
            "m(".repeat(depth),
            ")".repeat(depth)
        )
    };
    pipe("check -d macanova -", calls(30)).fails_with(1, &["type-mismatch"]);
    pipe("check -d macanova --deny-warnings -", calls(60)).fails_with(1, &["input-limit"]);

    let folder = Folder::with(&[
        ("a.cir", "title\n.include 0.inc\n.param a='deep'\n.end"),
        ("70.inc", ".param deep=1"),
        ("a.sway", "include(\"0.s\");\nprintln(deep);"),
        ("70.s", "var deep = 1;"),
    ]);
    for number in 0..70 {
        folder.write(
            &format!("{number}.inc"),
            format!(".include {}.inc", number + 1),
        );
        folder.write(
            &format!("{number}.s"),
            format!("include(\"{}.s\");", number + 1),
        );
    }
    for name in ["a.cir", "a.sway"] {
        let ran = folder.run(&format!("check {name}"));
        ran.fails_with(1, &["input-limit"]);
        assert!(!ran.out.contains("unknown-name"), "{ran:?}");
    }
}

#[test]
fn length_changes_no_verdict() {
    let tail = " + 0".repeat(300);
    assert_eq!(
        pipe(
            "check -d sway -",
            format!("catch(absent + (:a * 2){tail});")
        )
        .ok(),
        ""
    );
    assert_eq!(
        pipe(
            "check -d sway -",
            format!("function skip($x) {{ 1; }}\nskip(absent{tail});")
        )
        .ok(),
        ""
    );
    let test = format!("x = 1\nif (x < 2){} then t, x", " and 1".repeat(300));
    assert!(pipe("check -d lux -", test).ok().contains("minmax-as-test"));
    let comment = format!(
        "t, 1/2 ; precedent: allow={}integer-division",
        "mixed-logic,".repeat(50)
    );
    assert_eq!(pipe("check -d lux -", comment).ok(), "");
    let statement = format!(
        ".param x=1\n* precedent: allow=negated-power\n.param\n{}+ z='-x**2'",
        numbered(1100, |n| format!("+ p{n}=1"))
    );
    assert_eq!(pipe("check -d nexxim -", statement).ok(), "");
}

#[test]
fn length_changes_no_value() {
    let zeros = "0".repeat(500);
    assert_eq!(
        run(&format!("eval -d lux 'long(\"{zeros}12x\")'")).ok(),
        "12\n"
    );
    assert_eq!(
        run(&format!("eval -d lux 'long(double(\"{zeros}1.5e1e\"))'")).ok(),
        "15\n"
    );
    assert_eq!(
        run(&format!(
            "eval -d sway 'length(fmt(\"%.450s\", \"{zeros}\"))'"
        ))
        .ok(),
        "450\n"
    );
    let chain =
        numbered(60, |n| format!(".param f{}(x)='f{n}(x)'", n + 1)) + ".param f0(x)='x' a='f60(7)'";
    let python = pipe("translate --from nexxim --to python --netlist -", chain).ok();
    assert_eq!(python.matches("def f").count(), 61);
    assert!(
        python.ends_with("    return f59(x)\na = f60(7.0)\n"),
        "{python}"
    );
}
