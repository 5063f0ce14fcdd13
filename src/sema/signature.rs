//! Which types each operator takes and gives. The evaluator, the checker and the translator all
//! ask here, so they cannot disagree.

use super::StaticSemantics;
use super::intrinsic::Math;
use super::type_rules::{
    Bits, MixedTypeEquality, RealRemainder, Sign, TextAddition, TextInMath, Truth,
};
use crate::syntax::{BinaryOp, Precision, Type, UnaryOp};

/// How an operator treats one pair of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Both sides are converted to this type.
    Numeric(Type),
    Bits32,
    Logic,
    /// Compares two values of one type that is not a number.
    Order,
    /// Values of unrelated types are simply unequal.
    MixedTypes,
    Join,
    /// Adds the number that starts the string on the right.
    AddDigits,
    /// Moves a date by days, or counts the days between two.
    Calendar,
    Matrix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature {
    pub method: Method,
    pub result: Type,
}

impl Truth {
    /// The type that `ty` has in arithmetic, if it is allowed there.
    #[inline]
    pub fn as_number(self, ty: Type) -> Option<Type> {
        match (ty, self) {
            (Type::Bool, Truth::CountsAs(number)) => Some(number),
            _ => ty.is_number().then_some(ty),
        }
    }

    /// Whether `op` tests only its left operand, and may give the right one whatever its type.
    pub fn passes_right_operand(self, op: BinaryOp) -> bool {
        self == Truth::Strict && op.is_short_circuit()
    }

    /// Whether a value of this type can be a test.
    pub fn is_test(self, ty: Type) -> bool {
        match self {
            Truth::Strict | Truth::CountsAs(_) => ty == Type::Bool,
            Truth::Number(_) => matches!(ty, Type::Int(_) | Type::Real(_)),
        }
    }
}

pub fn unary_type(semantics: &impl StaticSemantics, op: UnaryOp, operand: Type) -> Option<Type> {
    match op {
        UnaryOp::Transpose => Some(operand),
        UnaryOp::Plus if semantics.operands().sign == Sign::Nothing => Some(operand),
        UnaryOp::Plus | UnaryOp::Negate | UnaryOp::BitComplement => {
            semantics.operands().truth.as_number(operand)
        }
        UnaryOp::Not => semantics
            .operands()
            .truth
            .is_test(operand)
            .then_some(semantics.operands().truth.result()),
    }
}

#[inline]
pub fn binary_signature(
    semantics: &impl StaticSemantics,
    op: BinaryOp,
    left: Type,
    right: Type,
) -> Option<Signature> {
    let signature = |method, result| Some(Signature { method, result });
    let truth = semantics.operands().truth.result();
    if op.is_logical() {
        let rules = semantics.operands().truth;
        let fits = rules.is_test(left) && rules.is_test(right);
        return if fits {
            signature(Method::Logic, truth)
        } else {
            None
        };
    }
    if op.is_matrix() {
        let is_real = |ty| matches!(ty, Type::Int(_) | Type::Real(_));
        let fits = is_real(left) && is_real(right);
        return if fits {
            signature(Method::Matrix, Type::DOUBLE)
        } else {
            None
        };
    }
    let numbers = semantics
        .operands()
        .truth
        .as_number(left)
        .zip(semantics.operands().truth.as_number(right));
    let Some(common) = numbers.and_then(|(left, right)| left.promote(right)) else {
        return beyond_numbers(semantics, op, left, right);
    };
    let numeric = |ty| signature(Method::Numeric(ty), ty);
    match op {
        _ if op.is_comparison() => signature(Method::Numeric(common), truth),
        _ if op.is_bitwise() => match semantics.operands().bits {
            Bits::Unsigned32 => signature(Method::Bits32, Type::DOUBLE),
            Bits::Integers if common.is_integer() => numeric(common),
            Bits::Integers => None,
        },
        BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::TruncatingDivide => {
            numeric(common)
        }
        BinaryOp::Minimum | BinaryOp::Maximum => numeric(common),
        BinaryOp::Divide | BinaryOp::Power | BinaryOp::SignedPower => {
            numeric(common.promote(Type::Real(semantics.numbers().real))?)
        }
        _ if op.divides() => match common {
            Type::Complex(_) => None,
            Type::Real(_) if semantics.numbers().real_remainder == RealRemainder::Refused => None,
            _ => numeric(common),
        },
        _ => None,
    }
}

fn beyond_numbers(
    semantics: &impl StaticSemantics,
    op: BinaryOp,
    left: Type,
    right: Type,
) -> Option<Signature> {
    let signature = |method, result| Some(Signature { method, result });
    let truth = semantics.operands().truth.result();
    if op.is_comparison() {
        return match left {
            Type::Text | Type::Date if left == right => signature(Method::Order, truth),
            _ if !op.is_equality() => None,
            _ if left == right => signature(Method::Order, truth),
            _ => match semantics.operands().mixed_equality {
                MixedTypeEquality::Unequal => signature(Method::MixedTypes, truth),
                MixedTypeEquality::Error => None,
            },
        };
    }
    let is_days = |ty| matches!(ty, Type::Int(_) | Type::Real(_));
    let join = signature(Method::Join, Type::Text);
    match (op, left, right, semantics.operands().text_addition) {
        (BinaryOp::Add | BinaryOp::Subtract, Type::Date, days, _)
        | (BinaryOp::Add, days, Type::Date, _)
            if is_days(days) =>
        {
            signature(Method::Calendar, Type::Date)
        }
        (BinaryOp::Subtract, Type::Date, Type::Date, _) => {
            signature(Method::Calendar, Type::DOUBLE)
        }
        (BinaryOp::Add, Type::Text, Type::Text, TextAddition::StringsOnly)
        | (BinaryOp::Add, Type::Text, _, TextAddition::EitherSide | TextAddition::LeftDecides)
        | (BinaryOp::Add, _, Type::Text, TextAddition::EitherSide) => join,
        (BinaryOp::Add, number, Type::Text, TextAddition::LeftDecides) if number.is_number() => {
            signature(Method::AddDigits, number)
        }
        _ => None,
    }
}

impl Math {
    /// The type that this function gives for arguments of these types, if it takes them.
    pub fn result_type(self, semantics: &impl StaticSemantics, arguments: &[Type]) -> Option<Type> {
        use Math::{Acos, Asin, Atan, Cos, Cosh, Exp, Ln, Sin, Sinh, Tan, Tanh};
        let takes_complex = matches!(
            self,
            Exp | Ln | Sin | Cos | Tan | Asin | Acos | Atan | Sinh | Cosh | Tanh
        );
        match *arguments {
            [ty @ Type::Complex(_), ..] => takes_complex.then_some(ty),
            _ => math_result_type(semantics, arguments),
        }
    }
}

/// The type that a real function gives for arguments of these types, if it takes them.
pub fn math_result_type(semantics: &impl StaticSemantics, arguments: &[Type]) -> Option<Type> {
    let takes_labels = semantics.operands().text_in_math == TextInMath::Label;
    if takes_labels && arguments.iter().all(|&ty| ty == Type::Text) {
        return Some(Type::Text);
    }
    let precision = arguments.iter().try_fold(
        semantics.numbers().real,
        |precision: Precision, &ty| match ty {
            Type::Real(own) => Some(precision.max(own)),
            Type::Int(_) => Some(precision),
            Type::Bool if !takes_labels => {
                semantics.operands().truth.as_number(ty).map(|_| precision)
            }
            _ => None,
        },
    );
    precision.map(Type::Real)
}
