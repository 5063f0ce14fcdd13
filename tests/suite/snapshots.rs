//! Trees and drawn diagnostics, each below its input.

use precedent::{Dialect, Session, Source, check, parse_file};

fn snapshot(name: &str, inputs: &[&str], show: impl Fn(&str) -> String) {
    let entries: Vec<String> = inputs
        .iter()
        .map(|input| format!("{input}\n-----\n{}", show(input).trim_end()))
        .collect();
    insta::assert_snapshot!(name, entries.join("\n\n=====\n"));
}

fn trees(dialect: Dialect, inputs: &[&str]) {
    snapshot(&format!("{dialect}_trees"), inputs, |input| {
        parse_file(dialect, &Source::new("input", input)).outline()
    });
}

fn diagnostics(dialect: Dialect, inputs: &[&str]) {
    snapshot(&format!("{dialect}_diagnostics"), inputs, |input| {
        check(dialect, &Source::new("input", input))
            .iter()
            .map(ToString::to_string)
            .collect()
    });
}

#[test]
fn macanova() {
    trees(
        Dialect::MacAnova,
        &[
            "x + y <- z + 1",
            "-2^-a' %*% b",
            "1 + !T && F",
            "if (x > 0) { y[1,] <- s$a } else { 2 }",
        ],
    );
    diagnostics(
        Dialect::MacAnova,
        &[
            "x <- 2; 1 < x < 3",
            "if (T) { 1 } else if (F) { 2 }",
            "a <- (1 + 2\nb <- 3 *\nc <- 4 5",
            "1 && T",
            "f MACRO\n@total$$ <- $1\n@totl$$ + 1\n%f%",
        ],
    );
}

#[test]
fn lux() {
    trees(
        Dialect::Lux,
        &[
            "x = -a.b^2^c mod 3 < 4 gt 1 and d orif e",
            "for i = 0, 2 do t, x(i:*)",
        ],
    );
    diagnostics(
        Dialect::Lux,
        &[
            "a = 1\nif a != 2 then t, a",
            "x = 1 != 2",
            "t, 2^3 and 1",
            "a = 1 + * 2\nb = (3\nc = 4",
            "x = [1, 2]\nt, x[0]",
        ],
    );
}

#[test]
fn srl() {
    trees(
        Dialect::Srl,
        &[
            "NOT a = 1 AND -b mod 2 < 3 XOR c OR d",
            "if([Unit Price] > 1, \"a\", #2001-01-18#)",
        ],
    );
    diagnostics(
        Dialect::Srl,
        &[
            "2 ^ 3",
            "2 + 3 AND 5 - 6",
            "(a + b)) * 2",
            "a OR b XOR c",
            "upper(\u{201c}a\u{201d})",
            "a\u{a0}+ 1",
        ],
    );
}

#[test]
fn sway() {
    trees(
        Dialect::Sway,
        &[
            "x = y = a + b * c max d < e || f && g . h;",
            "function f($t) { force($t); }",
        ],
    );
    diagnostics(
        Dialect::Sway,
        &[
            "var x = 3+4;",
            "var a = 1\nvar b = 2;",
            "function f(n) { n + ; }\nf(1, 2);",
            "function f(n)\n{\nn;\n",
        ],
    );
}

#[test]
fn nexxim() {
    trees(
        Dialect::Nexxim,
        &[
            ".param a='-x**2**3 < 1k < 2 ? 1 : 0'",
            ".subckt s a b w=1u\nR1 a b r={2*w}\n.ends",
        ],
    );
    diagnostics(
        Dialect::Nexxim,
        &[
            ".param a=1\n* comment\n+ b='a +\n+ * 2' c='(a'",
            ".param a='b' b='c' c='a'",
            ".subckt s a b\nR1 a b 10M",
            ".param a='sqr(2)' b='1 & 2'",
        ],
    );
}

#[test]
fn errors_while_running_point_at_the_operator_and_its_operands() {
    snapshot(
        "running",
        &["x <- run(3); x %*% x", "x <- 2; if (x / 0 > 1) { 1 }"],
        |input| {
            Session::new(Dialect::MacAnova)
                .load(&Source::new("input", input))
                .unwrap_err()
                .to_string()
        },
    );
}
