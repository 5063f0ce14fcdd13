//! Bounds on the values that an expression can have, which show the edges that it cannot reach.

use crate::sema::Math;
use crate::syntax::{BinaryOp, Type, Width};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// Any double, infinite or not a number at all.
    pub const ANY: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const FINITE: Self = Self::new(f64::MIN, f64::MAX);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub fn of_number(number: f64) -> Self {
        Self::around([number])
    }

    pub fn of_type(ty: Type) -> Self {
        match ty {
            Type::Bool => Self::new(0.0, 1.0),
            Type::Int(Width::U8) => Self::new(0.0, 255.0),
            Type::Int(width) => {
                let half = 2f64.powi(width.bits() as i32 - 1);
                Self::new(-half, half - 1.0)
            }
            _ => Self::FINITE,
        }
    }

    fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let empty = Self::new(f64::INFINITY, f64::NEG_INFINITY);
        values.into_iter().fold(empty, |range, value| {
            if value.is_nan() {
                Self::ANY
            } else {
                range.union(Self::new(value, value))
            }
        })
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn is_finite(self) -> bool {
        self.is_within(Self::FINITE)
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn contains(self, number: f64) -> bool {
        self.low <= number && number <= self.high
    }

    /// The greatest absolute value.
    pub fn size(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn abs(self) -> Self {
        let least = if self.contains(0.0) {
            0.0
        } else {
            self.low.abs().min(self.high.abs())
        };
        Self::new(least, self.size())
    }

    pub fn negated(self) -> Self {
        Self::new(-self.high, -self.low)
    }

    /// What is left where results that are not finite become an error or a missing value.
    pub fn clamped(self) -> Self {
        Self::new(
            self.low.clamp(f64::MIN, f64::MAX),
            self.high.clamp(f64::MIN, f64::MAX),
        )
    }

    fn corners(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let pairs = [self.low, self.high]
            .into_iter()
            .flat_map(|a| [(a, other.low), (a, other.high)]);
        Self::around(pairs.map(|(a, b)| operation(a, b)))
    }

    /// The results of an arithmetic operator, before any overflow. It is not finite if one may not be.
    pub fn binary(op: BinaryOp, a: Self, b: Self) -> Self {
        let natural_exponent =
            (b.low == b.high && b.low >= 0.0 && b.low.fract() == 0.0).then_some(b.low);
        match op {
            _ if op.is_comparison() || op.is_logical() => Self::of_type(Type::Bool),
            BinaryOp::Add => a.corners(b, |a, b| a + b),
            BinaryOp::Subtract => a.corners(b, |a, b| a - b),
            BinaryOp::Multiply => a.corners(b, |a, b| a * b),
            BinaryOp::Minimum | BinaryOp::Maximum if !a.is_finite() || !b.is_finite() => Self::ANY,
            BinaryOp::Minimum => a.corners(b, f64::min),
            BinaryOp::Maximum => a.corners(b, f64::max),
            _ if op.divides() && (b.contains(0.0) || !a.is_finite()) => Self::ANY,
            BinaryOp::FormulaRemainder | BinaryOp::RoundedRemainder if a.size() > 1e15 => Self::ANY,
            _ if op.is_remainder() => Self::new(-b.size(), b.size()),
            BinaryOp::Divide => a.corners(b, |a, b| a / b),
            _ if op.divides() => {
                let exact = a.corners(b, |a, b| a / b);
                Self::new(exact.low.floor(), exact.high.ceil())
            }
            _ if op.is_power()
                && natural_exponent.is_some_and(|exponent| exponent % 2.0 == 0.0) =>
            {
                a.abs().corners(b, f64::powf)
            }
            _ if op.is_power()
                && (natural_exponent.is_some() || a.low > 0.0 || a.low == 0.0 && b.low > 0.0) =>
            {
                a.corners(b, f64::powf)
            }
            _ => Self::ANY,
        }
    }

    /// The same for a function. One of a single argument ignores `y`.
    pub fn math(math: Math, x: Self, y: Self) -> Self {
        use Math::*;
        let at_ends =
            |range: Self| Self::around([range.low, range.high].map(|end| math.compute(end, 0.0)));
        match math {
            _ if !x.is_finite() || !y.is_finite() => Self::ANY,
            Operator(op) => Self::binary(op, x, y),
            Abs => x.abs(),
            Sin | Cos => Self::new(-1.0, 1.0),
            Tan => Self::FINITE,
            Atan2 | Angle => Self::new(-4.0, 4.0),
            Cosh | Decibels => at_ends(x.abs()),
            SignedDecibels if !x.contains(0.0) => Self::new(-7e3, 7e3),
            Hypot => Self::new(0.0, x.size().hypot(y.size())),
            TransferSign => Self::new(-x.size(), x.size()),
            Gamma | LnGamma if x.low > 1e-300 && x.high < 170.0 => Self::FINITE,
            Gamma | LnGamma | SignedDecibels | OddPower => Self::ANY,
            // These are monotonic on an interval, and are not finite outside it.
            Sqrt | Cbrt | Exp | Expm1 | Ln | Log10 | Log2 | Log1p | Asin | Acos | Atan | Sinh
            | Tanh | Asinh | Acosh | Atanh | Erf | Erfc | Floor | Ceil | Truncate
            | RoundHalfAway | RoundHalfUp | Signum => at_ends(x),
            GuardedLn | GuardedLog10 => Self::new(-750.0, 750.0),
        }
    }
}
