//! Groupings that school algebra or C would not lead a reader to expect.
//!
//! The checker warns about them and the printer parenthesises them, so the two cannot disagree.

use super::{BinaryOp, OperatorKind, Side, UnaryOp};
use crate::diagnostics::Code;

/// What is misleading about `inner` appearing without parentheses on `side` of `outer`.
pub fn trap(outer: OperatorKind, inner: OperatorKind, side: Side) -> Option<Code> {
    use BinaryOp::{Or, Xor};
    let outer = match (outer, inner) {
        (OperatorKind::Binary(outer), _) => outer,
        (OperatorKind::Unary(UnaryOp::Not), OperatorKind::Binary(inner))
            if !inner.is_comparison() =>
        {
            return Some(Code::NotPrecedence);
        }
        (OperatorKind::Unary(UnaryOp::BitComplement), OperatorKind::Binary(_)) => {
            return Some(Code::NotPrecedence);
        }
        _ => return None,
    };
    match (inner, side) {
        (OperatorKind::Unary(UnaryOp::Negate), Side::Left) if outer.is_power() => {
            Some(Code::NegatedPower)
        }
        (OperatorKind::Unary(UnaryOp::Not), Side::Left) if outer.is_comparison() => {
            Some(Code::NotPrecedence)
        }
        (OperatorKind::Binary(inner), Side::Left) => {
            if inner.is_power() && outer.is_power() {
                Some(Code::ChainedPower)
            } else if inner.is_comparison() && outer.is_comparison() {
                Some(Code::ComparisonChain)
            } else if is_looser(arithmetic_rank(inner), arithmetic_rank(outer)) {
                Some(Code::FlatArithmetic)
            } else if is_looser(logic_rank(inner), logic_rank(outer)) || (inner, outer) == (Xor, Or)
            {
                Some(Code::MixedLogic)
            } else {
                None
            }
        }
        _ => None,
    }
}

fn is_looser(inner: Option<u8>, outer: Option<u8>) -> bool {
    inner.zip(outer).is_some_and(|(inner, outer)| inner < outer)
}

fn arithmetic_rank(op: BinaryOp) -> Option<u8> {
    match op {
        BinaryOp::Add | BinaryOp::Subtract => Some(0),
        _ if op == BinaryOp::Multiply || op.divides() => Some(1),
        _ if op.is_power() => Some(2),
        _ => None,
    }
}

fn logic_rank(op: BinaryOp) -> Option<u8> {
    match op {
        BinaryOp::Or | BinaryOp::ShortCircuitOr => Some(0),
        BinaryOp::Xor => Some(1),
        BinaryOp::And | BinaryOp::ShortCircuitAnd => Some(2),
        BinaryOp::BitOr => Some(3),
        BinaryOp::BitXor => Some(4),
        BinaryOp::BitAnd => Some(5),
        _ => None,
    }
}
