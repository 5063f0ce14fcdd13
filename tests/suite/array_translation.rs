//! Formulas on vectors and matrices give in NumPy and R what they give in our evaluator.

use std::process::Command;

use precedent::{
    Dialect, Session, Source, Target, TranslateOptions, Translation, Value, VariableType, translate,
};

use crate::binary::{Folder, feed, run};
use crate::cases::assert_none;
use crate::targets::is_installed;

/// Stands for a missing value too.
const NAN: f64 = f64::NAN;

/// Each name with its dimensions and its elements, first axis fastest.
const NAMES: &[(&str, &[usize], &[f64])] = &[
    ("n", &[], &[2.0]),
    ("k", &[], &[-1.5]),
    ("gone", &[], &[NAN]),
    ("u", &[1], &[7.0]),
    ("p", &[2], &[2.0, 1.0]),
    ("v", &[3], &[1.5, -2.0, 4.0]),
    ("w", &[3], &[3.0, 0.5, -1.0]),
    ("six", &[6], &[5.0, 3.0, 8.0, 1.0, 9.0, 2.0]),
    ("gaps", &[4], &[1.0, NAN, -3.0, 6.0]),
    ("void", &[2], &[NAN, NAN]),
    ("x", &[3, 2], &[1.0, 2.0, 4.0, -3.0, 5.0, 7.0]),
    ("y", &[2, 3], &[2.0, -1.0, 0.5, 3.0, 6.0, 8.0]),
    (
        "s",
        &[3, 3],
        &[4.0, 1.0, 2.0, -1.0, 5.0, 3.0, 0.5, 2.0, 7.0],
    ),
    ("row", &[1, 2], &[10.0, 20.0]),
    ("col", &[3, 1], &[100.0, 200.0, 300.0]),
    ("holes", &[2, 3], &[1.0, NAN, NAN, NAN, 2.0, 5.0]),
];

/// With ` ; ` or a line break between. Where the source fails, the translation must fail too.
const MACANOVA: &str = "
    sum(v) ; prod(v) ; max(v) - min(v) ; sum(v * w) / sum(w) ; sum(v > 0) ; sum(v, w, n)
    max(v, 5)
    sum(gaps) ; prod(gaps) ; min(gaps) ; max(gaps) ; sum(void) ; prod(void) ; max(void) ; min(void)
    sum(x) ; prod(y) ; max(x) ; min(y) ; sum(holes) ; max(holes) ; sum(row) ; sum(x > 1)
    sum(sum(x)')
    max(vector(n, k)) ; max(vector(gone, gone)) ; sum(vector(n, gone, k)) ; prod(vector(n, k, 3))
    sum((v - sum(v) / length(v))^2) / (length(v) - 1) ; x - sum(x) / nrows(x) ; anymissing(gaps)
    length(x) ; nrows(x) ; ncols(x) ; nrows(v) ; ncols(v) ; dim(x) ; dim(v) ; ndims(x) ; dim(x')
    v + w ; v + u ; u * v ; v + six ; p + v ; v * w + v / w - w ; x + v ; v * x ; x + p ; y + p
    y + v
    x + row ; v + row ; col * row ; x + y ; x * x ; s + v ; s - v' ; x > v ; x ^ row ; x %% v
    u + x
    2 ^ x ; 7 %% x ; n ^ x ; x ^ n ; x ^ 0.5 ; -x ; abs(x) ; round(x / 3) ; round(x / 3, 1)
    floor(x / 2)
    sqrt(abs(x)) ; (x > 1) + 1 ; (x > 1) && (v > 0) ; !(x > 1) ; ismissing(holes) ; +(x > 1)
    n / x
    hypot(v, w) ; atan(x, x + 1) ; hypot(v, u) ; hypot(v, n) ; abs(x) %& 3 ; gaps + 1 ; log(abs(x))
    if (n > 1) {v} else {six} ; if (n < 1) {x} else {y} ; if (sum(v) > 0) {max(v)} else {0}
    v[2] ; v[n] ; v[n + 1] ; v[4] ; v[n + 2] ; v[0] ; v[n - 2] ; v[1.5] ; v[gone] ; v[-1] ; v[-n]
    v[-4]
    v[p] ; v[-p] ; v[vector(1, -2)] ; v[vector(-1, -1)] ; v[vector(3, 3, 1)] ; v[w > 0] ; v[p > 1]
    v[]
    x[2, 1] ; x[n, n] ; x[5] ; x[n + 3] ; x[2, ] ; x[, 2] ; x[-1, ] ; x[p, p] ; x[v > 0, 2]
    x[1, 3] ; x[]
    v[x[, 1] > 1] ; v[, 1] ; v[2, 1] ; v[p, ] ; x[vector(6, 1)] ; s[matrix(vector(1, 2, 3, 1), 2)]
    x[x > 1]
    vector(10, 20, 30)[1 + 1] ; vector(10, 20, 30)[n] ; v[length(v)] ; (v + w)[2] ; sum(v[v > 0])
    x'[1, 3]
    x' ; v' ; v'' ; t(y) ; x %*% y ; y %*% v ; x %c% x ; x %C% x ; v %c% w ; v %C% w ; v' %*% w
    v %*% w
    v %*% 2 ; 2 %*% v ; x %*% x ; s %\\% v ; s %\\% x ; y %/% s ; x %\\% v ; solve(s) ; solve(s, v)
    solve(x)
    solve(x %c% x, x %c% v) ; det(s) ; det(x) ; trace(s) ; trace(x) ; diag(s) ; diag(x)
    (v %c% w) * x
    2 * x %*% y + 1 ; -x %*% y ; (x %*% y)' ; x %*% (y %*% v) ; (x %*% y)^2
    solve(matrix(rep(n, 4), 2))
    vector(v, n, x) ; vector(x) ; vector(n, k) ; matrix(six, 2) ; matrix(six, n) ; matrix(six, 4)
    matrix(v)
    hconcat(v, x) ; vconcat(row, x) ; hconcat(v, p) ; vconcat(v, w) ; hconcat(rep(1, length(v)), v)
    hconcat(n, x)
    run(4) ; run(n) ; run(k) ; run(n, 5) ; run(n, k) ; run(0, n, 0.4) ; run(n, n) ; run(n, 5, -1)
    run(length(v)) * v
    rep(v, 2) ; rep(p, p) ; rep(n, 3) ; rep(x, n) ; rep(v, p) ; rep(v, k) ; sort(gaps) ; reverse(v)
    array(run(8), 2, 2, 2) * n ; dmat(2, 3) + y[, p] ; vector(1, 2, 3) + vector(1, 2)'
    vector(T, F) || p > 1
    matrix(vector(n, (run(63)^3) %% 67), 8) %\\% run(8) ; {z <- v * 2; sum(z) + z[1]}
";

const LUX: &str = "
    total(v > 0) / n ; total(v gt 0) / num_elem(v) ; total(x) ; total(x, 0) ; total(x, 1)
    total(v, 0) ; total(gaps)
    mean(v) ; mean(x) ; mean(y, 1) ; mean(six gt 2) ; mean(x gt 1, 0) ; mean([1, 2])
    total([n, k]) ; mean([n, k])
    min(v) ; max(x) ; max(x, 0) ; min(y, 1) ; max(gaps) ; min(void) ; max(holes, 0)
    max([gone, k]) ; max(x gt 1)
    median(v) ; median(six) ; median(gaps) ; median(x) ; median(x, 1) ; variance(v) ; sdev(x)
    sdev(x, 0) ; sdev(u)
    num_elem(x) ; dimen(x) ; dimen(v) ; dimen(x, 1) ; num_dim(x) ; sort(gaps) ; reverse(v)
    differ(six) ; differ(u)
    v + w ; v + u ; v + six ; x + v ; x + p ; p + y ; x + col ; x * row ; col + v ; col - row
    x + y ; s + v
    v < w ; x > row ; 0 > x ; x < n ; x ^ 2 ; n ^ x ; x mod 3 ; 7 mod x ; x \\ 2 ; x sdiv 2
    x smod 3 ; x gt col ; -x
    abs(x) ; floor(x / 2) ; rfix(x / 2) ; long(x / 2) ; double(x gt 1) ; not(x gt 1)
    (x gt 1) and (x lt 5) ; isnan(holes)
    atan2(x, row) ; atan2(1, x) ; exp(x) ; erf(x) ; gamma(abs(x)) ; cbrt(x) ; long(x) / 2
    long(x) and 3 ; (v gt 0) + (w gt 0)
    v(0) ; v(2) ; v(3) ; v(-1) ; v(n) ; v(k) ; v(1.7) ; v(n + 1) ; v(p) ; v([2, 0, 0]) ; v(0:1)
    v(1:*) ; v(*) ; v(*-1)
    v(n:1) ; v(0:n) ; v(1:1) ; six(*-n:*) ; six(*-1.5) ; six(1:*-2) ; v(1:3) ; v(w gt 0)
    (v + w)(*-2) ; (2 * v + w)(1:*) ; v(x gt 1)
    x(4) ; x(2, 1) ; x(1, 2) ; x(n, 0) ; x(*, 1) ; x(1, *) ; x(0:1, *) ; x(p, [1, 0]) ; x(1:4)
    x(*-1, *-2) ; x(*) ; v(0, 0)
    [10, 20, 30](1 + 1) ; [10, 20, 30](n) ; [1, 2, 3](+) ; [v, n] ; [n] ; [v] ; [[v], [w]] ; [x, v]
    [x, p] ; [1, n]
    x # y ; y # x ; x # x ; x # v ; transpose(x) ; transpose(v) ; mproduct(s, x) ; transpose(x) # x
    y # [v] ; total(x # y)
    indgen(lonarr(3)) * v ; [[[1, 2]], [[3, 4]]] # y ; [1, 2, 3] / 2 ; [[[[1, 2]]]] * n
";

/// Dimensions and elements. Axes of size 1 at the end are left out, as either side may drop them.
#[derive(Debug)]
struct Array(Vec<usize>, Vec<f64>);

impl Array {
    fn new(mut dims: Vec<usize>, elements: Vec<f64>) -> Self {
        while dims.pop_if(|size| *size == 1).is_some() {}
        Self(dims, elements)
    }

    fn agrees(&self, other: &Self) -> bool {
        let is_close = |(a, b): (&f64, &f64)| {
            a == b || (a - b).abs() <= 1e-9 * a.abs().max(1.0) || a.is_nan() && b.is_nan()
        };
        self.0 == other.0
            && self.1.len() == other.1.len()
            && self.1.iter().zip(&other.1).all(is_close)
    }
}

fn number(value: &Value) -> f64 {
    match *value {
        Value::Real(number) => number,
        Value::Integer(number) => number as f64,
        Value::Bool(truth) => truth.into(),
        Value::Null => NAN,
        ref other => panic!("{other:?} is not a number"),
    }
}

/// `None` where the source fails.
fn evaluated(dialect: Dialect, formula: &str) -> Option<Array> {
    let mut session = Session::new(dialect);
    for &(name, dims, elements) in NAMES {
        let element = |&number: &f64| {
            if number.is_nan() && dialect == Dialect::MacAnova {
                Value::Null
            } else {
                Value::Real(number)
            }
        };
        let mut data: Vec<Value> = elements.iter().map(element).collect();
        let value = match data[..] {
            [Value::Null] => {
                session.set_expression(name, "?").unwrap();
                continue;
            }
            _ if dims.is_empty() => data.remove(0),
            _ => Value::Array {
                dims: dims.to_vec(),
                data,
            },
        };
        session.set(name, value).unwrap();
    }
    Some(match session.evaluate(formula).ok()?.value {
        Value::Array { dims, data } => Array::new(dims, data.iter().map(number).collect()),
        scalar => Array::new(Vec::new(), vec![number(&scalar)]),
    })
}

fn declared() -> TranslateOptions {
    NAMES
        .iter()
        .fold(TranslateOptions::default(), |options, (name, dims, _)| {
            options.variable(
                name,
                [
                    VariableType::Real,
                    VariableType::Vector,
                    VariableType::Matrix,
                ][dims.len()],
            )
        })
}

fn listed<T: ToString>(items: &[T]) -> String {
    items
        .iter()
        .map(T::to_string)
        .collect::<Vec<_>>()
        .join(", ")
}

/// A program that prints a line for each translation: `dims|elements`, or `error` and why.
fn program(target: Target, translations: &[&Translation]) -> String {
    let is_r = target == Target::R;
    let mut program = String::from(if is_r { R_DRIVER } else { PYTHON_DRIVER });
    for translation in translations {
        let mut code = translation.prelude.clone() + "\n";
        for &(name, dims, elements) in NAMES {
            let renamed = translation.renamed.iter().find(|(old, _)| old == name);
            let name = renamed.map_or(name, |(_, new)| new);
            code += &format!(
                "{name} = given({}, {})\n",
                quoted(&listed(elements)),
                quoted(&listed(dims))
            );
        }
        program += &format!("report({}, {})\n", quoted(&code), quoted(&translation.text));
    }
    program
}

fn quoted(text: &str) -> String {
    serde_json::to_string(text).unwrap()
}

const PYTHON_DRIVER: &str = r#"
from typing import Any
import numpy
def given(elements: str, dims: str) -> Any:
    numbers = [float(x) for x in elements.split(",")]
    sizes = [int(n) for n in dims.split(",") if n]
    return numpy.reshape(numbers, sizes, order="F") if sizes else numbers[0]
def report(code: str, text: str) -> None:
    try:
        scope: dict = {"given": given}
        exec(code, scope)
        value = numpy.asarray(eval(text, scope), dtype=float)
        print(*value.shape, "|", *value.ravel(order="F").tolist())
    except Exception as error:
        print("error", repr(error))
"#;

const R_DRIVER: &str = r#"
given <- function(elements, dims) {
  numbers <- scan(text = elements, sep = ",", quiet = TRUE, na.strings = "NaN")
  dims <- scan(text = dims, sep = ",", quiet = TRUE)
  if (length(dims) == 2) array(numbers, dims) else numbers
}
report <- function(code, text) tryCatch({
  value <- eval(parse(text = c(code, text)), new.env())
  dims <- if (is.array(value)) dim(value) else length(value)
  cat(dims, "|", sub("^NA$", "NaN", sprintf("%.17g", as.double(value))), "\n")
}, error = function(error) cat("error", gsub("\n", " ", conditionMessage(error)), "\n"))
"#;

fn answers(target: Target, translations: &[&Translation]) -> Vec<Result<Array, String>> {
    let folder = Folder::with(&[("program", &program(target, translations))]);
    let engine = if target == Target::R {
        "Rscript"
    } else {
        "python3"
    };
    let output = feed(Command::new(engine).arg(folder.path("program")), b"")
        .unwrap()
        .ok();
    let answer = |line: &str| match line.split_once('|') {
        Some((dims, elements)) if !line.starts_with("error") => Ok(Array::new(
            dims.split_whitespace()
                .map(|size| size.parse().unwrap())
                .collect(),
            elements
                .split_whitespace()
                .map(|number| number.parse().unwrap())
                .collect(),
        )),
        _ => Err(line.to_owned()),
    };
    let answers: Vec<_> = output.lines().map(answer).collect();
    assert_eq!(answers.len(), translations.len(), "{output}");
    answers
}

/// Whether a formula that has a value must be translated.
#[derive(Clone, Copy, PartialEq)]
enum Refusals {
    Fail,
    Pass,
}

fn assert_agree(dialect: Dialect, formulas: &str, options: &TranslateOptions, refusals: Refusals) {
    let formulas = formulas
        .lines()
        .flat_map(|line| line.split(" ; "))
        .map(str::trim)
        .filter(|formula| !formula.is_empty());
    let expected: Vec<_> = formulas
        .map(|formula| (formula, evaluated(dialect, formula)))
        .collect();
    let mut failures = Vec::new();
    for target in [Target::NUMPY, Target::R] {
        let mut jobs = Vec::new();
        for (formula, value) in &expected {
            match translate(dialect, &Source::new("formula", *formula), target, options) {
                Ok(translation) => jobs.push((formula, value, translation)),
                Err(error) if value.is_some() && refusals == Refusals::Fail => {
                    failures.push(format!("{formula} to {target:?}: {error}"))
                }
                Err(_) => {}
            }
        }
        assert!(!jobs.is_empty());
        if !is_installed(target) {
            continue;
        }
        let translations: Vec<_> = jobs.iter().map(|(.., translation)| translation).collect();
        for ((formula, value, translation), answer) in
            jobs.iter().zip(answers(target, &translations))
        {
            match (value, &answer) {
                (Some(value), Ok(answer)) if value.agrees(answer) => {}
                (None, Err(_)) => {}
                _ => failures.push(format!(
                    "{formula} is {value:?}, but in {target:?} {} is {answer:?}",
                    translation.text
                )),
            }
        }
    }
    assert_none(&failures);
}

#[test]
fn macanova_arrays_keep_their_values_and_their_errors() {
    assert_agree(Dialect::MacAnova, MACANOVA, &declared(), Refusals::Fail);
}

#[test]
fn lux_arrays_keep_their_values_and_their_errors() {
    assert_agree(Dialect::Lux, LUX, &declared(), Refusals::Fail);
}

#[test]
fn exact_translations_of_arrays_agree_or_are_refused() {
    let options = declared().exact();
    assert_agree(Dialect::MacAnova, MACANOVA, &options, Refusals::Pass);
    assert_agree(Dialect::Lux, LUX, &options, Refusals::Pass);
    assert_agree(
        Dialect::MacAnova,
        "max(vector(gone, gone)) ; min(holes)",
        &options,
        Refusals::Fail,
    );
}

#[test]
fn shapes_are_inferred_from_uses() {
    let options = TranslateOptions::default();
    let macanova =
        "sum(v) ; max(v) - min(v) ; solve(x %c% x, x %c% v) ; solve(s, v) ; length(v) ; ncols(x)
        sum(v * n) ; x[2, 1] ; v[n] ; hconcat(v, x) ; sum(gone)
        v - x %*% p ; w * v / sum(w) ; n * x' ; run(n) / n ; rep(v, n)";
    assert_agree(Dialect::MacAnova, macanova, &options, Refusals::Fail);
    assert_agree(
        Dialect::Lux,
        "total(v > 0) / n ; x # y ; num_elem(v) ; total(x, 1) ; v(0) / total(v)",
        &options,
        Refusals::Fail,
    );
}

#[test]
fn a_name_that_holds_more_axes_than_it_was_translated_for_is_an_error() {
    for target in [Target::NUMPY, Target::R]
        .into_iter()
        .filter(|&target| is_installed(target))
    {
        let translations = ["sum(x)", "vector(v, 1)[2]"].map(|formula| {
            translate(
                Dialect::MacAnova,
                &Source::new("formula", formula),
                target,
                &TranslateOptions::default(),
            )
            .unwrap()
        });
        for answer in answers(target, &translations.each_ref()) {
            assert!(
                answer
                    .unwrap_err()
                    .contains("a name that was translated as")
            );
        }
    }
}

#[test]
fn arrays_are_refused_where_there_are_none() {
    run("translate --from macanova --to python --var x:vector x+1").fails_with(1, &["no arrays"]);
    run("table -d srl --var x:vector --derive y=x -")
        .fails_with(2, &["the types are int, real, bool, string and date"]);
}

#[test]
fn a_constant_element_that_a_target_treats_differently_draws_a_warning() {
    for target in ["numpy", "r"] {
        let ran = run(&format!(
            "translate --from macanova --to {target} 'vector(1, ?) == vector(1, ?)'"
        ));
        assert!(ran.err.contains("warning[edge-missing]"), "{ran:?}");
        let ran = run(&format!(
            "translate --from lux --to {target} 'byte([1, 256])'"
        ));
        assert!(ran.err.contains("warning[edge-integer]"), "{ran:?}");
    }
}

#[test]
fn the_order_of_a_matrix_of_strings_is_refused() {
    run(r#"translate --from macanova --to r 'vector("a", "b") < t(vector("b", "a"))'"#)
        .fails_with(1, &["a matrix of strings"]);
}
