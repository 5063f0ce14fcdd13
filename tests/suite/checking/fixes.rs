//! `--fix` keeps what a program prints, adds no syntax error, and has nothing left to do afterwards.

use fastrand::Rng;

use crate::binary::Folder;

/// Fixes the file and compares two runs of it. Gives the fixed text.
#[track_caller]
fn assert_fix_keeps_output(
    name: &str,
    text: &str,
    command: &str,
    files: &[(&str, &str)],
) -> String {
    let folder = Folder::with(files);
    folder.write(name, text);
    let before = folder.run(command);
    assert!(
        before.status == 0 && !before.out.is_empty(),
        "{:.2000}\n{text:.2000}",
        before.err
    );
    let fixing = folder.run(&format!("check --fix --format short {name}"));
    let fixed = String::from_utf8(folder.read(name)).unwrap();
    let after = folder.run(command);
    assert_eq!(
        (fixing.status, after.status),
        (0, 0),
        "{:.2000}\n{fixed:.2000}",
        after.err
    );
    for (old, new) in before.out.lines().zip(after.out.lines()) {
        assert!(
            old == new,
            "`{old:.300}` became `{new:.300}` in\n{fixed:.2000}"
        );
    }
    assert_eq!(before.out.len(), after.out.len());
    folder.run(&format!("check --fix {name}"));
    assert!(
        folder.read(name) == fixed.as_bytes(),
        "the fixes did not settle:\n{fixed:.2000}"
    );
    fixed
}

fn pick<'t>(rng: &mut Rng, choices: &[&'t str]) -> &'t str {
    choices[rng.usize(..choices.len())]
}

/// A few operands with no parentheses between their operators.
fn chain(rng: &mut Rng, operands: &[&str], operators: &[&str]) -> String {
    let mut text = pick(rng, operands).to_owned();
    for _ in 0..rng.usize(1..4) {
        text += &format!(" {} {}", pick(rng, operators), pick(rng, operands));
    }
    text
}

/// The same value, at times as a long sum or inside many parentheses.
fn stretched(rng: &mut Rng, text: &str) -> String {
    match rng.usize(..6) {
        0 => format!("{text}{}", " + 0".repeat(300)),
        1 => format!("{}{text}{}", "(".repeat(220), ")".repeat(220)),
        _ => text.to_owned(),
    }
}

fn macanova_formula(rng: &mut Rng, operands: &[&str]) -> String {
    let sum = chain(rng, operands, &["+", "*"]);
    let text = match rng.usize(..4) {
        0 => format!("1 + @t <- {sum}"),
        1 => format!("{{@t<-+{sum}}}"),
        _ => format!("%!{sum}"),
    };
    stretched(rng, &text)
}

#[test]
fn fixing_keeps_the_output_of_macros() {
    let mut rng = Rng::with_seed(crate::seed(21));
    let mut macros = String::from("quote MACRO\n\"$1\"\n%quote%\nm0 MACRO\n$1\n%m0%\n");
    let mut script = String::from(
        "quote <- macroread(\"m.mac\", \"quote\")\nm0 <- macroread(\"m.mac\", \"m0\")\n",
    );
    for number in 1..60 {
        let inner = format!("(m{}(1 %& 3) %% 5)", rng.usize(..number.min(8)));
        let operands: &[&str] = if rng.bool() {
            &["$1", "$1", "2", &inner]
        } else {
            &["1", "2", &inner]
        };
        let body = macanova_formula(&mut rng, operands);
        let body = if number >= 8 && rng.usize(..4) == 0 {
            format!("quote({body})")
        } else {
            body
        };
        macros += &format!("m{number} MACRO\n{body}\n%m{number}%\n");
        script += &format!("m{number} <- macroread(\"m.mac\", \"m{number}\")\n");
        for argument in ["1 %& 3", "2 + 1", "3"] {
            script += &format!("print(m{number}({argument}), nsig:15)\n");
        }
    }
    assert_ne!(
        assert_fix_keeps_output(
            "m.mac",
            &macros,
            "run -d macanova script",
            &[("script", &script)]
        ),
        macros
    );

    let mut script = String::from(
        "# precedent: dialect=macanova\nquote <- macro(\"\\\"$1\\\"\")\nboth <- macro(\"$1 + $1\")\n",
    );
    for _ in 0..60 {
        let formula = macanova_formula(&mut rng, &["1", "2", "3"]);
        script += &format!(
            "print({}({formula}), nsig:15)\n",
            pick(&mut rng, &["quote", "both", ""])
        );
    }
    assert_ne!(
        assert_fix_keeps_output("script", &script, "run script", &[]),
        script
    );
}

#[test]
fn a_long_macro_keeps_its_value() {
    let text = format!("m MACRO\n%!$1{}\n%m%\n", " + 0".repeat(300));
    let folder = Folder::with(&[
        ("m.mac", &text),
        ("script", "m <- macroread(\"m.mac\")\nm(1 %& 3)"),
    ]);
    assert!(
        folder
            .run("check --fix m.mac")
            .ok()
            .contains("not-precedence")
    );
    assert_eq!(folder.read("m.mac"), text.as_bytes());
    assert_eq!(
        folder
            .run("run -d macanova script")
            .ok()
            .split_whitespace()
            .last(),
        Some("2")
    );
}

#[test]
fn fixing_keeps_the_output_of_quoted_and_delayed_sway() {
    let mut rng = Rng::with_seed(crate::seed(22));
    let library = [("show.sway", "function show($x) { println($x . code); }")];
    // Each program's start, its statement, and whether it leaves anything to fix.
    for (start, statement, is_fixable) in [
        ("", "println(@);", true),
        ("", "inspect(@); println(@);", true),
        (
            "function twice($x) { force($x) + force($x); }",
            "println(twice(@));",
            true,
        ),
        (
            "include(\"basics\"); var n = 0;",
            "n += @; println(n); n = 0;",
            true,
        ),
        (
            "function show($x) { println($x . code); }",
            "show(@);",
            false,
        ),
        (
            "function show($x) { println($x . (symbol(\"co\" + \"de\"))); }",
            "show(@);",
            false,
        ),
        ("include(\"show.sway\");", "show(@);", false),
        (
            "function set($x) { $x = 1; }",
            "println(catch(set(@)) . value);",
            true,
        ),
        ("", "__var__(@, 1); println(bindings(this));", false),
        ("var show = inspect;", "show(@);", false),
        ("var f;", "f = function () { @; }; pp(f);", false),
        (
            "var f;",
            "f = function () { @; }; println(f . code);",
            false,
        ),
    ] {
        let mut text = format!("{start}\n");
        for _ in 0..15 {
            let formula = chain(&mut rng, &["1", "2", "-3"], &["+", "-", "*"]);
            text += &statement.replace('@', &stretched(&mut rng, &formula));
            text += "\n";
        }
        text += &statement.replace('@', "1 + 2 * 3");
        assert_eq!(
            assert_fix_keeps_output("a.sway", &text, "run a.sway", &library) != text,
            is_fixable,
            "{statement}"
        );
    }
}

#[test]
fn fixing_keeps_the_output_of_lux_and_of_netlists() {
    let mut rng = Rng::with_seed(crate::seed(23));
    let (mut program, mut netlist) = (String::from("x = 2\n"), String::from(".param x=2\n"));
    for number in 0..100 {
        let formula = chain(
            &mut rng,
            &["0", "1", "x", "-x"],
            &["or", "and", "xor", "lt", "eq", "+"],
        );
        program += &format!("t, {}\n", stretched(&mut rng, &formula));
        let formula = chain(
            &mut rng,
            &["1", "x", "-x", "!x"],
            &["**2 +", "**2**1 *", "<", "==", "&&", "||"],
        );
        let formula = stretched(&mut rng, &formula);
        netlist += &match rng.usize(..3) {
            0 => format!(".param p{number}='{formula}'\n"),
            1 => format!(".param p{number}={{{formula}}}\n"),
            _ => format!(".param p{number}={}\n", formula.replace(' ', "")),
        };
    }
    assert_ne!(
        assert_fix_keeps_output("a.lux", &program, "run a.lux", &[]),
        program
    );
    assert_ne!(
        assert_fix_keeps_output("a.inc", &netlist, "run a.inc", &[]),
        netlist
    );
}

#[test]
fn fixing_keeps_the_values_of_srl_lines() {
    let mut rng = Rng::with_seed(crate::seed(24));
    let lines: Vec<_> = (0..100)
        .map(|_| chain(&mut rng, &["true", "false", "(1 < 2)"], &["AND", "OR"]))
        .collect();
    let text = lines.join("\n");
    let folder = Folder::with(&[("lines", &text)]);
    folder.run("check -d srl --lines --fix lines").ok();
    assert_eq!(
        folder.pipe("eval -d srl", folder.read("lines")).ok(),
        folder.pipe("eval -d srl", &text).ok()
    );
}
