//! The inputs on which an operation may give different results in two languages.

use super::Range;
use crate::diagnostics::Code;
use crate::sema::Math;
use crate::syntax::{BinaryOp, Type, Width};

/// Every whole number up to this size is exact in a double.
pub const EXACT_IN_DOUBLE: f64 = (1u64 << 53) as f64;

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
    /// A product or a quotient too small for a double, which is 0 in every source.
    Underflow,
    Missing(MissingUse),
}

/// What is done with a value that may be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MissingUse {
    /// It is a name or a constant.
    Value,
    Equality,
    Order,
    Logic,
    /// It chooses a branch.
    Test,
    /// It is left out of a sum, a product or an extreme.
    Skipped,
}

impl Edge {
    /// The edges that `op` can reach on operands in these ranges, which meet in the type `common`.
    pub fn of_operator(op: BinaryOp, common: Type, left: Range, right: Range) -> Vec<Self> {
        let mut edges = Vec::new();
        if op.is_comparison() {
            edges.extend((common == Type::SINGLE).then_some(Self::Single));
            return edges;
        }
        if op.divides() && right.contains(0.0) {
            edges.push(Self::ZeroDivisor(common));
        }
        let result = Range::binary(op, left, right);
        let can_grow = matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply);
        let is_quotient = op.divides() && (!op.is_remainder() || op == BinaryOp::FormulaRemainder);
        match common {
            Type::Int(width) => {
                let bounds = Range::of_type(common);
                // Doubles, which some targets compute in, hold integers only up to 2^53.
                let is_large = [left, right, result]
                    .iter()
                    .any(|range| range.size() >= EXACT_IN_DOUBLE);
                let overflows = can_grow && !result.is_within(bounds)
                    || op.divides() && left.low <= bounds.low && right.contains(-1.0);
                if overflows || is_large && width == Width::I64 {
                    edges.push(Self::Integer(width));
                }
            }
            Type::Real(_) if op.is_power() && !result.is_finite() => {
                let is_natural =
                    right.low == right.high && right.low >= 0.0 && right.low.fract() == 0.0;
                edges.push(if is_natural {
                    Self::Domain
                } else {
                    Self::PowerDomain
                });
            }
            Type::Real(_) if can_grow && !result.is_finite() => edges.push(Self::Overflow),
            Type::Real(_) if is_quotient && right.abs().low < 1.0 && left.size() > 0.0 => {
                edges.push(Self::Overflow)
            }
            _ => {}
        }
        let can_shrink = match op {
            BinaryOp::Multiply => left.abs().low < 1.0 && right.abs().low < 1.0,
            _ if op.is_power() => true,
            _ => is_quotient && left.abs().low < 1.0 && right.size() > 1.0,
        };
        if can_shrink && !common.is_integer() {
            edges.push(Self::Underflow);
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
            Self::Overflow | Self::Underflow => Code::EdgeOverflow,
            Self::Integer(_) => Code::EdgeInteger,
            Self::Single | Self::Rounding => Code::EdgePrecision,
            Self::Missing(_) => Code::EdgeMissing,
        }
    }
}
