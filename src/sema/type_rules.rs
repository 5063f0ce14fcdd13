//! The settings that say which types a language's operations take and give.

use super::intrinsic::Math;
use crate::syntax::{Precision, Type};

pub struct Numbers {
    /// The type of a plain whole literal, and of a whole number that comes from outside.
    pub whole: Type,
    /// What an integer becomes when an operation needs a real.
    pub real: Precision,
    pub overflow: IntegerOverflow,
    pub zero_divisor: ZeroDivisor,
    pub non_finite: NonFinite,
    pub real_remainder: RealRemainder,
    /// Arguments that a function refuses although mathematics has an answer.
    pub outside_domain: fn(Math, f64) -> bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerOverflow {
    Wraps,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ZeroDivisor {
    Error,
    /// Reals give an infinity or NaN.
    ErrorForIntegers,
    Missing,
    /// `0/0` is 0.
    MissingUnlessZeroOverZero,
}

/// What becomes of a result that is infinite or not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NonFinite {
    Kept,
    Missing,
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RealRemainder {
    Allowed,
    Refused,
}

/// Which operands the operators take, and how unlike ones meet.
pub struct Operands {
    pub truth: Truth,
    pub missing: MissingValues,
    pub text_addition: TextAddition,
    pub text_in_math: TextInMath,
    pub mixed_equality: MixedTypeEquality,
    pub bits: Bits,
    pub shapes: Shapes,
    pub records: Records,
    pub sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// A type of its own that never mixes with numbers.
    Strict,
    /// A type of its own that counts as 1 or 0, of this type, in arithmetic.
    CountsAs(Type),
    /// There is no such type: tests give 1 or 0 of this type, and any nonzero number is true.
    Number(Type),
}

impl Truth {
    /// The type of a comparison.
    pub const fn result(self) -> Type {
        match self {
            Self::Strict | Self::CountsAs(_) => Type::Bool,
            Self::Number(number) => number,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MissingValues {
    Absent,
    /// They spread through everything but equality, which compares them as a value.
    Comparable,
    /// They spread through everything but an `and` or `or` that the other side decides.
    ThreeValued,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextAddition {
    Refused,
    /// Joins two single strings.
    StringsOnly,
    /// Joins when either side is a string.
    EitherSide,
    /// A string on the left joins. A number on the left adds the digits that start the string.
    LeftDecides,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextInMath {
    Refused,
    /// `sqrt("x")` is `"sqrt(x)"`. Truth values are refused.
    Label,
}

/// Equality between values of unrelated types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MixedTypeEquality {
    Error,
    Unequal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bits {
    /// Two's complement, at the promoted width. Reals are refused.
    Integers,
    /// Reals that are whole numbers below 2^32. Any other gives a missing value.
    Unsigned32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shapes {
    /// A scalar is a vector of one, a vector is a column, and only the outer axes stretch.
    Columns,
    /// A scalar has no axes, any axis of size 1 stretches, and ranks must agree.
    Axes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Records {
    Refused,
    ByComponent,
}

/// What a prefix `+` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    NeedsNumber,
    Nothing,
}
