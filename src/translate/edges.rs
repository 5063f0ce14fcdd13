//! Names the differences that stay: a note where one depends on the input, a warning where it is hit.

use super::emitter::EXACT_IN_DOUBLE;
use super::lowering::{Lowered, Lowering};
use super::{EdgeBehavior, Integers, Primitive};
use crate::diagnostics::Code;
use crate::eval::{IntegerOverflow, Math, MissingValues, NonFinite, Scalar, Value, ZeroDivisor};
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

impl EdgeBehavior {
    fn text(self) -> &'static str {
        match self {
            Self::Error => "is an error",
            Self::Missing => "gives a missing value",
            Self::Ieee => "gives an infinity or NaN",
            Self::Varies => "may fail or give something else",
        }
    }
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

impl Lowering {
    pub(super) fn non_finite(&self) -> EdgeBehavior {
        match self.semantics.numbers.non_finite {
            NonFinite::Kept => EdgeBehavior::Ieee,
            NonFinite::Missing => EdgeBehavior::Missing,
            NonFinite::Error => EdgeBehavior::Error,
        }
    }

    /// How the two languages differ at `edge`, if they do.
    pub(super) fn difference(&self, edge: Edge) -> Option<String> {
        let (source, target) = (self.semantics.words.language, self.emitter.target);
        let (title, edges) = (target.title, &target.edges);
        let contrast = |what: &str, ours: EdgeBehavior, theirs: EdgeBehavior| {
            // An infinity, NaN or missing value goes on to meet other operators, which differ in their turn.
            let theirs_text = if ours == theirs {
                "does too, but later operations may treat it differently"
            } else {
                theirs.text()
            };
            (ours != theirs || ours != EdgeBehavior::Error).then(|| {
                format!(
                    "{what} {} in {source}; in {title} it {theirs_text}",
                    ours.text()
                )
            })
        };
        match edge {
            Edge::ZeroDivisor(common) => match self.semantics.numbers.zero_divisor {
                ZeroDivisor::MissingUnlessZeroOverZero => Some(format!(
                    "a zero divisor gives a missing value in {source}, but 0/0 is 0; in {title} it {}",
                    edges.zero_divisor.text()
                )),
                ZeroDivisor::Missing if self.emitter.form(Primitive::MissingIfZero).is_some() => {
                    None
                }
                ZeroDivisor::Missing => {
                    contrast("a zero divisor", EdgeBehavior::Missing, edges.zero_divisor)
                }
                ZeroDivisor::ErrorForIntegers if !common.is_integer() => {
                    contrast("a zero divisor", EdgeBehavior::Ieee, edges.zero_divisor)
                }
                ZeroDivisor::Error | ZeroDivisor::ErrorForIntegers => {
                    contrast("a zero divisor", EdgeBehavior::Error, edges.zero_divisor)
                }
            },
            Edge::Domain => contrast(
                "an argument outside the domain, or too large a result,",
                self.non_finite(),
                edges.domain,
            ),
            Edge::PowerDomain => contrast(
                "a power that is not real, or is too large,",
                self.non_finite(),
                EdgeBehavior::Varies,
            ),
            Edge::Overflow if self.non_finite() == edges.overflow => None,
            Edge::Overflow => {
                contrast("a result beyond 1.8e308", self.non_finite(), edges.overflow)
            }
            Edge::Integer(width) => {
                let wraps = self.semantics.numbers.overflow == IntegerOverflow::Wraps;
                let theirs = match target.integers {
                    Integers::Bounded {
                        width: own,
                        wraps: true,
                        ..
                    } if own == width && wraps => {
                        return None;
                    }
                    Integers::Bounded {
                        width, wraps: true, ..
                    } => {
                        format!("wraps around at {} bits", width.bits())
                    }
                    Integers::Bounded { .. } => {
                        "has other limits, and fails beyond them".to_owned()
                    }
                    Integers::Unbounded => {
                        "has no such limit, though it divides through doubles".to_owned()
                    }
                    Integers::None => "has only doubles, which are exact up to 2^53".to_owned(),
                };
                Some(format!(
                    "{source}'s {}-bit integers {}; {title} {theirs}",
                    width.bits(),
                    if wraps {
                        "wrap around"
                    } else {
                        "fail on overflow"
                    }
                ))
            }
            Edge::Single => Some(format!(
                "{source} computes this in single precision, to about 7 digits; the translation uses doubles"
            )),
            Edge::Rounding => Some(format!(
                "{title} rounds or wraps this differently from {source}"
            )),
            Edge::Missing if self.semantics.operands.missing == edges.missing => None,
            Edge::Missing if edges.missing == MissingValues::Absent => {
                Some(format!("{title} has no missing values like {source}'s"))
            }
            Edge::Missing => Some(format!(
                "{title} treats missing values differently from {source} in comparisons and logic"
            )),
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
    let is_big = |scalar: &Scalar| matches!(scalar, Scalar::Int(number, _) if number.unsigned_abs() > EXACT_IN_DOUBLE as u64);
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
