//! The edges that one row of a formula hits. Only the evaluator is asked, never the translator.

use std::collections::BTreeSet;

use precedent::{Evaluation, Session, Value};

use super::subexpressions::Subexpression;

pub const PRECISION: &str = "edge-precision";
pub const TEXT: &str = "edge-text";
pub const INTEGER: &str = "edge-integer";
const ZERO_DIVISOR: &str = "edge-zero-divisor";
const DOMAIN: &str = "edge-domain";
const OVERFLOW: &str = "edge-overflow";
const MISSING: &str = "edge-missing";

const DIVISIONS: &[&str] = &["/", "\\", "sdiv"];
const REMAINDERS: &[&str] = &["%", "%%", "mod", "smod", "fmod"];
const POWERS: &[&str] = &["^", "**", "pow", "pwr", "exp"];
const BIT_OPERATORS: &[&str] = &["%&", "%|", "%^", "%!"];
const READERS_OF_TEXT: &[&str] = &["int", "num", "str2int", "bool", "date"];

/// Libraries differ in the last bit of these.
const APPROXIMATED: &[&str] = &["exp", "log", "alog", "sin", "cos", "tanh", "atan", "atan2"];

pub type Edges = BTreeSet<&'static str>;

/// What the evaluation of one row meets.
#[derive(Default)]
pub struct Trace {
    pub edges: Edges,
    /// The most that a subtraction magnifies the last bit of a function such as `exp`.
    pub magnification: f64,
}

/// Evaluates `part` and adds the codes of the edges on the way, but for a branch not taken.
pub fn evaluate(session: &mut Session, part: &Subexpression, trace: &mut Trace) -> Option<Value> {
    let mut operands = Vec::new();
    for (index, operand) in part.operands.iter().enumerate() {
        if is_evaluated(&part.operation, index, operands.first()) {
            operands.push(evaluate(session, operand, trace)?);
        }
    }
    let result = session.evaluate(&part.text).ok();
    let step = Step {
        operation: &part.operation,
        numbers: operands.iter().filter_map(number).collect(),
        operands: &operands,
        result: result.as_ref(),
    };
    let hits = [
        (ZERO_DIVISOR, step.divides_by_zero()),
        (DOMAIN, step.leaves_domain()),
        (OVERFLOW, step.leaves_doubles()),
        (INTEGER, step.leaves_integers()),
        (PRECISION, step.rounds(&part.text)),
        (MISSING, step.value() == Some(&Value::Null)),
        (TEXT, step.has_unusual_text()),
    ];
    for (code, is_hit) in hits {
        if is_hit {
            trace.edges.insert(code);
        }
    }
    if part
        .operands
        .iter()
        .any(|it| APPROXIMATED.contains(&it.operation.as_str()))
    {
        trace.magnification = trace.magnification.max(step.cancellation());
    }
    result.map(|result| result.value)
}

fn number(value: &Value) -> Option<f64> {
    match value {
        Value::Bool(truth) => Some(f64::from(*truth)),
        _ => value.as_f64(),
    }
}

fn is_evaluated(operation: &str, index: usize, first: Option<&Value>) -> bool {
    let truth = first.and_then(number).map(|test| test != 0.0);
    match (operation, index) {
        ("if" | "andif", 1) => truth == Some(true),
        ("if", 2) | ("orif", 1) => truth == Some(false),
        _ => true,
    }
}

/// One operation with its operands' values.
struct Step<'a> {
    operation: &'a str,
    operands: &'a [Value],
    numbers: Vec<f64>,
    /// `None` if it fails.
    result: Option<&'a Evaluation>,
}

impl Step<'_> {
    fn is(&self, operations: &[&str]) -> bool {
        operations.contains(&self.operation)
    }

    fn value(&self) -> Option<&Value> {
        self.result.map(|result| &result.value)
    }

    fn has_no_finite_value(&self) -> bool {
        let is_lost = match self.value() {
            None | Some(Value::Null) => true,
            Some(value) => value.as_f64().is_some_and(|number| !number.is_finite()),
        };
        is_lost && !self.operands.is_empty() && !self.operands.contains(&Value::Null)
    }

    fn divides(&self) -> bool {
        self.is(DIVISIONS) || self.is(REMAINDERS)
    }

    fn is_arithmetic(&self) -> bool {
        self.is(&["+", "-", "*"]) || self.divides()
    }

    fn cancellation(&self) -> f64 {
        match self.value().and_then(Value::as_f64) {
            Some(result) if self.is(&["+", "-"]) && result.is_normal() => {
                (self.numbers[0] / result).abs()
            }
            _ => 1.0,
        }
    }

    fn divides_by_zero(&self) -> bool {
        self.divides() && self.operands.last().and_then(number) == Some(0.0)
    }

    fn leaves_domain(&self) -> bool {
        let is_not_bits =
            |number: &f64| number.fract() != 0.0 || !(0.0..4_294_967_296.0).contains(number);
        self.has_no_finite_value() && !self.is_arithmetic() && !self.is(&["if"])
            || self.is(&["atan2"]) && self.numbers.contains(&0.0)
            || self.is(BIT_OPERATORS) && self.numbers.iter().any(is_not_bits)
    }

    /// Overflow or underflow.
    fn leaves_doubles(&self) -> bool {
        if self.divides_by_zero() || self.numbers.iter().any(|number| !number.is_finite()) {
            return false;
        }
        let size = match (self.operation, &self.numbers[..]) {
            ("+", [left, right]) => return (left + right).is_infinite(),
            ("-", [left, right]) => return (left - right).is_infinite(),
            ("exp", [power]) => power.exp(),
            ("hypot", sides) => return sides.iter().any(|it| *it != 0.0 && !(it * it).is_normal()),
            (_, [left, _]) if *left == 0.0 => return false,
            ("*", [left, right]) if *right != 0.0 => left * right,
            (_, [left, right]) if self.divides() => left / right,
            (_, [left, right]) if self.is(POWERS) => left.abs().powf(*right),
            _ => return false,
        };
        !size.is_normal()
    }

    /// An integer beyond 32 bits, or one that wraps around.
    fn leaves_integers(&self) -> bool {
        let is_large = |number: f64| number.is_nan() || number.abs() > f64::from(i32::MAX);
        let Some(Value::Integer(result)) = self.value() else {
            let converts = self.is(&["int", "integer", "long", "fix"]);
            let on_integers = self
                .operands
                .iter()
                .all(|it| matches!(it, Value::Integer(_)));
            return self.value().is_none()
                && (converts || on_integers)
                && self.numbers.iter().any(|&it| is_large(it));
        };
        let exact = match (self.operation, &self.numbers[..]) {
            ("+", [left, right]) => left + right,
            ("-", [left, right]) => left - right,
            ("*", [left, right]) => left * right,
            ("^", [left, right]) => left.powf(*right).trunc(),
            (_, [left, right]) if self.divides() => {
                return is_large(left / right) || is_large(*left);
            }
            (_, [operand]) => return is_large(*operand) || is_large(*result as f64),
            _ => *result as f64,
        };
        is_large(exact) || exact != *result as f64
    }

    /// Single precision, or a result that a last digit's error would move far.
    fn rounds(&self, text: &str) -> bool {
        if self
            .result
            .is_some_and(|result| result.type_name == "FLOAT")
        {
            let literal = text.trim_matches(['(', ')']).parse::<f64>().ok();
            return literal != self.value().and_then(Value::as_f64);
        }
        match self.numbers[..] {
            [left, right] if self.is(REMAINDERS) && right != 0.0 => {
                let quotient = left / right;
                let absorbs_dividend = quotient < 0.0 && quotient > -1e-15;
                quotient.abs() > 1e6 || absorbs_dividend || (right * 1024.0).fract() != 0.0
            }
            [number, digits] if self.is(&["round"]) => {
                let scaled = (number * 10f64.powf(digits)).abs();
                scaled > 1e15 || (scaled.fract() - 0.5).abs() < 1e-6
            }
            [number] if self.is(&["log10", "alog10", "db"]) => number.abs().log10().fract() == 0.0,
            [number] if self.is(&["round", "nint", "rfix"]) => {
                let distance = (number.abs().fract() - 0.5).abs();
                number.abs() > 1e15 || distance > 0.0 && distance < 1e-15
            }
            _ => false,
        }
    }

    /// A string beyond ASCII, or one that is read as something that it does not plainly spell.
    fn has_unusual_text(&self) -> bool {
        self.operands.iter().any(|operand| {
            let Value::Text(text) = operand else {
                return false;
            };
            let is_plain = text.trim() == text && self.value() != Some(&Value::Null);
            !text.is_ascii() || self.is(READERS_OF_TEXT) && !is_plain
        })
    }
}
