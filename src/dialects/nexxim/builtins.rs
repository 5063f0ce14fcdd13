//! Nexxim's functions.

use crate::eval::Unavailable::{Random, Simulation};
use crate::eval::{Arity, Builtin, Case, Library, Math, Namespace};
use crate::syntax::BinaryOp;

pub static LIBRARY: Library = Library::new(&[DOCUMENTED, UNDOCUMENTED], "", Case::Ignored);

const fn simulated(name: &'static str, doc: &'static str) -> Builtin {
    Builtin::unavailable(name, Arity::exactly(0), doc, Simulation).in_namespace(Namespace::Variable)
}

const DOCUMENTED: &[Builtin] = &[
    Builtin::math("ABS", Math::Abs, "Absolute value"),
    Builtin::math("SQRT", Math::Sqrt, "Square root"),
    Builtin::math("EXP", Math::Exp, "Exponential"),
    Builtin::math(
        "LOG",
        Math::GuardedLn,
        "Natural logarithm; at or below zero, that of 1e-300",
    ),
    Builtin::math(
        "LOG10",
        Math::GuardedLog10,
        "Logarithm to base 10; at or below zero, -300",
    ),
    Builtin::math(
        "DB",
        Math::SignedDecibels,
        "20 log10 of the size, times the sign",
    ),
    Builtin::math("DB_NONINVERTING", Math::Decibels, "20 log10 of the size"),
    Builtin::math("INT", Math::Truncate, "Round toward zero"),
    Builtin::math("FLOOR", Math::Floor, "Round down"),
    Builtin::math("CEIL", Math::Ceil, "Round up"),
    Builtin::math("NINT", Math::RoundHalfUp, "Round to nearest, halves upward"),
    Builtin::math(
        "FMOD",
        Math::Operator(BinaryOp::TruncatedRemainder),
        "Remainder, with the dividend's sign",
    ),
    Builtin::math(
        "MIN",
        Math::Operator(BinaryOp::Minimum),
        "The smaller of two",
    ),
    Builtin::math(
        "MAX",
        Math::Operator(BinaryOp::Maximum),
        "The larger of two",
    ),
    Builtin::math("POW", Math::Operator(BinaryOp::Power), "x to the y"),
    Builtin::math(
        "PWR",
        Math::OddPower,
        "The size of x to the y, with the sign of x",
    ),
    Builtin::math("SGN", Math::Signum, "-1, 0 or 1"),
    Builtin::math(
        "SIGN",
        Math::TransferSign,
        "The size of x, with the sign of y",
    ),
    Builtin::math("SIN", Math::Sin, "Sine of radians"),
    Builtin::math("COS", Math::Cos, "Cosine of radians"),
    Builtin::math("COSH", Math::Cosh, "Hyperbolic cosine"),
    Builtin::math("ASIN", Math::Asin, "Inverse sine"),
    Builtin::math("ACOS", Math::Acos, "Inverse cosine"),
    Builtin::math("ATAN", Math::Atan, "Inverse tangent"),
    Builtin::math(
        "ATAN2",
        Math::Angle,
        "The angle of a point, given x FIRST and then y",
    ),
    Builtin::math("HYPOT", Math::Hypot, "The length of a point's vector"),
    Builtin::unavailable(
        "DDT",
        Arity::exactly(1),
        "Time derivative; known only during simulation",
        Simulation,
    ),
    Builtin::unavailable(
        "V",
        Arity::between(1, 2),
        "A node's voltage; known only during simulation",
        Simulation,
    ),
    Builtin::unavailable(
        "I",
        Arity::exactly(1),
        "A device's current; known only during simulation",
        Simulation,
    ),
    Builtin::unavailable(
        "AUNIF",
        Arity::between(2, 3),
        "Random: uniform, with an absolute spread",
        Random,
    ),
    Builtin::unavailable(
        "UNIF",
        Arity::between(2, 3),
        "Random: uniform, with a relative spread",
        Random,
    ),
    Builtin::unavailable(
        "AGAUSS",
        Arity::between(2, 4),
        "Random: Gaussian, with an absolute spread",
        Random,
    ),
    Builtin::unavailable(
        "GAUSS",
        Arity::between(2, 4),
        "Random: Gaussian, with a relative spread",
        Random,
    ),
    Builtin::unavailable(
        "LIMIT",
        Arity::exactly(2),
        "Random: the value plus or minus the offset. It does not clamp",
        Random,
    ),
    simulated(
        "HERTZ",
        "The analysis frequency; known only during simulation",
    ),
];

/// Model libraries use these. The pages of the manual that could be read do not list them.
pub const UNDOCUMENTED: &[Builtin] = &[
    Builtin::math("SINH", Math::Sinh, "Hyperbolic sine (unconfirmed)"),
    Builtin::math("TAN", Math::Tan, "Tangent of radians (unconfirmed)"),
    Builtin::math("TANH", Math::Tanh, "Hyperbolic tangent (unconfirmed)"),
    Builtin::math("LN", Math::Ln, "Natural logarithm (unconfirmed)"),
    simulated(
        "TEMPER",
        "The temperature; known only during simulation (unconfirmed)",
    ),
    simulated(
        "TIME",
        "The time; known only during simulation (unconfirmed)",
    ),
];
