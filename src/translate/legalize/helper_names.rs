//! The names of the helpers that wrap one operation.

use crate::sema::Math;
use crate::syntax::BinaryOp;
use crate::translate::spec::Primitive;

pub fn helper_name(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "plus",
        BinaryOp::Subtract => "minus",
        BinaryOp::Multiply => "times",
        BinaryOp::And | BinaryOp::ShortCircuitAnd | BinaryOp::BitAnd => "both_of",
        BinaryOp::Or | BinaryOp::ShortCircuitOr | BinaryOp::BitOr => "either_of",
        BinaryOp::Xor | BinaryOp::BitXor => "one_of",
        _ if op.is_remainder() => "modulo",
        _ if op.divides() => "quotient",
        _ if op.is_power() => "raised",
        _ if op.is_comparison() => "compared",
        _ => "extreme",
    }
}

/// A name such as `sqrt_of`, from the name of a primitive's variant.
pub fn helper_name_of(primitive: Primitive) -> String {
    let variant = match primitive {
        Primitive::Math(Math::Operator(op)) => return helper_name(op).to_owned(),
        Primitive::Math(math) => format!("{math:?}"),
        Primitive::Standard(function) => format!("{function:?}"),
        other => format!("{other:?}"),
    };
    let words = variant
        .chars()
        .flat_map(|c| {
            [
                c.is_uppercase().then_some('_'),
                Some(c.to_ascii_lowercase()),
            ]
        })
        .flatten();
    words.skip(1).collect::<String>() + "_of"
}
