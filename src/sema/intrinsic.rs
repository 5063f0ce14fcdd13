//! What built-ins mean, whatever a dialect calls them.

use super::shape::Shape;
use crate::syntax::{BinaryOp, Type};

/// A real function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Math {
    Abs,
    Sqrt,
    Cbrt,
    Exp,
    Expm1,
    Ln,
    Log10,
    Log2,
    Log1p,
    /// An argument at or below zero counts as 1e-300.
    GuardedLn,
    GuardedLog10,
    /// `20 log10 |x|`
    Decibels,
    /// The same, times the sign of `x`.
    SignedDecibels,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    Gamma,
    LnGamma,
    Floor,
    Ceil,
    Truncate,
    RoundHalfAway,
    RoundHalfUp,
    Signum,
    /// The angle of a point, given `y` first as in C.
    Atan2,
    /// The same, given `x` first.
    Angle,
    Hypot,
    /// `sign(x) |x|^y`
    OddPower,
    /// `|x|` with the sign of `y`, zero counting as positive.
    TransferSign,
    /// An operator, called as a function of two reals.
    Operator(BinaryOp),
}

impl Math {
    pub const fn arity(self) -> usize {
        match self {
            Self::Atan2
            | Self::Angle
            | Self::Hypot
            | Self::OddPower
            | Self::TransferSign
            | Self::Operator(_) => 2,
            _ => 1,
        }
    }
}

/// What a built-in does to scalars, in terms that the checker and the translator understand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Math(Math),
    /// Like `Math`, but an integer stays as it is typed.
    KeepingType(Math),
    /// Rounds a real to an integer type, and leaves an integer alone.
    ToInteger(Math),
    /// One function for one argument, another for two.
    ByCount(Math, Math),
    Convert(Type),
    /// Test, value if true, value if false.
    If,
    /// A value, pairs of key and result, and a default.
    Switch,
    Not,
    /// Short-circuit `and`, or `or`, over all the arguments.
    All,
    Any,
    /// An operator applied across all the arguments.
    Fold(BinaryOp),
    /// To a number of decimals, halves away from zero.
    Round,
    /// Asks about its arguments, which need not be defined.
    Inspect,
    IsMissing,
    Missing(Type),
    Upper,
    Lower,
    ToText,
    /// Joins the later arguments with the first between them.
    JoinWith,
    /// Its arguments end to end, as one vector.
    Vector,
    Matrix,
    Run,
    Transpose,
    /// Gives this type, whatever else it does.
    Gives(Type),
    /// Reduces the array that is its first argument: to one value, or along the axes given next.
    Summary,
    /// Does something else to its first argument, an array that is meant to have this shape.
    OnArray(Shape),
}

impl Intrinsic {
    /// The type that it gives for any arguments.
    pub fn fixed_result(self) -> Option<Type> {
        match self {
            Self::Gives(ty) | Self::Convert(ty) | Self::Missing(ty) => Some(ty),
            Self::IsMissing => Some(Type::Bool),
            Self::Upper | Self::Lower | Self::ToText | Self::JoinWith => Some(Type::Text),
            _ => None,
        }
    }

    /// Whether it computes a number from numbers.
    pub fn is_arithmetic(self) -> bool {
        matches!(
            self,
            Self::Math(_)
                | Self::KeepingType(_)
                | Self::ToInteger(_)
                | Self::ByCount(..)
                | Self::Round
                | Self::Fold(_)
                | Self::Summary
        )
    }

    /// Whether it applies to each element of an array, and so keeps the shape.
    pub fn is_elementwise(self) -> bool {
        matches!(
            self,
            Self::Math(_)
                | Self::KeepingType(_)
                | Self::ToInteger(_)
                | Self::ByCount(..)
                | Self::Round
                | Self::Convert(_)
                | Self::Not
                | Self::IsMissing
                | Self::Upper
                | Self::Lower
        )
    }
}

/// One value from many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Sum,
    /// These two leave out missing values.
    SumOfPresent,
    ProductOfPresent,
    /// These two leave out missing values and NaN, unless there is nothing else.
    Least,
    Greatest,
    Mean,
    Median,
    /// Of a sample, so with the divisor `n - 1`.
    Variance,
    Deviation,
}

/// A language's rules for subscripts, named after its first position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Indexing {
    /// A fraction is dropped, and a negative subscript is an error.
    FromZero,
    /// Negative subscripts leave elements out, and truth values pick them.
    FromOne,
}

/// What a built-in does to whole arrays, in terms that the translator understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayFunction {
    /// Down the columns, or else over everything or along an axis, as the language's shapes go.
    Reduce(Reduction),
    AnyMissing,
    Length,
    Rows,
    Columns,
    Dimensions,
    /// The number of dimensions.
    Rank,
    /// Of a matrix alone, giving doubles.
    Transpose,
    MatrixProduct,
    /// The inverse of one matrix, or the `x` of `a x = b`.
    Solve,
    Determinant,
    Trace,
    Diagonal,
    JoinColumns,
    JoinRows,
    Repeat,
    Sort,
    Reverse,
    Differences,
    /// Depends on its arguments alone, so constant ones give a constant.
    Pure,
}
