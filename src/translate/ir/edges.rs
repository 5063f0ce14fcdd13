//! The inputs on which an operation may give different results in two languages.

use super::emitter::EXACT_IN_DOUBLE;
use super::lowered::Lowered;
use crate::diagnostics::Code;
use crate::eval::{Math, Scalar, Value};
use crate::syntax::{BinaryOp, Precision, Type, Width};

/// Whether a function has arguments for which it has no finite value.
pub fn has_limited_domain(math: Math) -> bool {
    use Math::*;
    !matches!(
        math,
        Abs | Cbrt
            | Sin
            | Cos
            | Tan
            | Atan
            | Tanh
            | Asinh
            | Erf
            | Erfc
            | Floor
            | Ceil
            | Truncate
            | RoundHalfAway
            | RoundHalfUp
            | Signum
            | Atan2
            | Angle
            | TransferSign
            | GuardedLn
            | GuardedLog10
            | Operator(BinaryOp::Minimum | BinaryOp::Maximum)
    )
}

/// A way in which one operation may differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    ZeroDivisor(Type),
    Domain,
    /// A power, which some targets take into the complex numbers.
    PowerDomain,
    Overflow,
    Integer(Width),
    Single,
    /// The target's own rounding or range, found by computing both sides.
    Rounding,
    Missing,
}

impl Edge {
    /// The edges of `op` on operands that meet in the type `common`.
    pub fn of_operator(op: BinaryOp, common: Type, right: &Lowered) -> Vec<Self> {
        let number = right.scalar().and_then(Scalar::to_f64);
        let mut edges = Vec::new();
        if op.divides() && number.is_none_or(|divisor| divisor == 0.0) {
            edges.push(Self::ZeroDivisor(common));
        }
        let can_grow = matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply);
        match common {
            Type::Int(width)
                if can_grow
                    || op.divides() && width != Width::I32
                    || number.is_none_or(|divisor| divisor == -1.0) && op.divides() =>
            {
                edges.push(Self::Integer(width));
            }
            Type::Real(_) if op.is_power() => edges.push(Self::PowerDomain),
            Type::Real(_)
                if can_grow || op.divides() && number.is_none_or(|divisor| divisor.abs() < 1.0) =>
            {
                edges.push(Self::Overflow)
            }
            _ => {}
        }
        if common == Type::SINGLE {
            edges.push(Self::Single);
        }
        edges
    }

    pub fn code(self) -> Code {
        match self {
            Self::ZeroDivisor(_) => Code::EdgeZeroDivisor,
            Self::Domain | Self::PowerDomain => Code::EdgeDomain,
            Self::Overflow => Code::EdgeOverflow,
            Self::Integer(_) => Code::EdgeInteger,
            Self::Single | Self::Rounding => Code::EdgePrecision,
            Self::Missing => Code::EdgeMissing,
        }
    }
}

fn is_ordinary(value: &Value) -> bool {
    let is_ordinary =
        |scalar: &Scalar| !scalar.is_missing() && scalar.to_f64().is_none_or(f64::is_finite);
    value
        .elements()
        .is_none_or(|elements| elements.data.iter().all(is_ordinary))
}

/// The edge that a constant operation runs into. `result` is `None` if the source fails on it.
pub fn edge_hit(
    edges: &[Edge],
    operands: &[&Lowered],
    result: Option<&Value>,
    emitted: Option<f64>,
    holds_big_integers: bool,
) -> Option<Edge> {
    let has_zero = |operand: &&Lowered| {
        operand
            .constant
            .iter()
            .flat_map(Value::elements)
            .flat_map(|elements| elements.data)
            .any(|item| item.to_f64() == Some(0.0))
    };
    let zero_divisor = edges
        .iter()
        .find(|edge| matches!(edge, Edge::ZeroDivisor(_)));
    if let Some(&edge) = zero_divisor.filter(|_| operands.last().is_some_and(has_zero)) {
        return Some(edge);
    }
    if operands.iter().any(|operand| operand.constant.is_none()) {
        return None;
    }
    let first = |wanted: fn(&Edge) -> bool| edges.iter().copied().find(wanted);
    let integer = first(|edge| matches!(edge, Edge::Integer(_)));
    let Some(result) = result.filter(|result| is_ordinary(result)) else {
        return integer
            .or(first(|edge| *edge == Edge::Single))
            .or(first(|edge| {
                matches!(edge, Edge::Domain | Edge::PowerDomain | Edge::Overflow)
            }))
            .or(Some(Edge::Domain));
    };
    let scalar = result.single()?;
    let number = scalar.to_f64()?;
    let is_big = |scalar: &Scalar| match scalar {
        Scalar::Int(number, _) => number.unsigned_abs() > EXACT_IN_DOUBLE as u64,
        _ => false,
    };
    let is_close = |other: f64| match scalar {
        Scalar::Real(_, Precision::Double) => (other - number).abs() <= 1e-12 * number.abs(),
        _ => other == number,
    };
    if !holds_big_integers
        && (is_big(scalar)
            || operands
                .iter()
                .filter_map(|operand| operand.scalar())
                .any(is_big))
    {
        return Some(Edge::Integer(Width::I64));
    }
    emitted.filter(|&other| !is_close(other)).map(|_| {
        integer
            .or(first(|edge| *edge == Edge::Single))
            .unwrap_or(Edge::Rounding)
    })
}
