//! Measures nesting before parsing, so that no parser's stack can grow without bound.

use super::token::Token;
use super::{Associativity, Level, OperatorKind, OperatorTable, TokenRole};
use crate::limits;
use crate::source::Span;

/// A bracket or an operator that is still open.
#[derive(PartialEq)]
enum Pending {
    Bracket,
    Operator(Level),
}

/// The first token at which more brackets and operators are open than the limit allows.
pub fn too_deep(text: &str, tokens: &[Token], table: &OperatorTable) -> Option<Span> {
    let mut pending = Vec::new();
    let close_operators = |pending: &mut Vec<Pending>, from: Level| {
        while pending
            .pop_if(|top| matches!(*top, Pending::Operator(level) if level >= from))
            .is_some()
        {}
    };
    let mut after_operand = false;
    for token in tokens {
        match token.role {
            TokenRole::Open(_) => pending.push(Pending::Bracket),
            TokenRole::Close(_) => {
                close_operators(&mut pending, 0);
                pending.pop();
            }
            TokenRole::Operator => {
                if let Some((level, operator)) =
                    table.spelled(token.span.of_text(text), !after_operand)
                {
                    match table.associativity(level) {
                        Associativity::Left | Associativity::None => {
                            close_operators(&mut pending, level)
                        }
                        Associativity::Right => close_operators(&mut pending, level + 1),
                        Associativity::Dual
                        | Associativity::Prefix { .. }
                        | Associativity::Postfix => {}
                    }
                    // The middle of a conditional nests whatever it holds.
                    let is_conditional = operator.op_kind == OperatorKind::Conditional;
                    pending.push(Pending::Operator(if is_conditional { 0 } else { level }));
                }
            }
            TokenRole::Operand if after_operand => close_operators(&mut pending, 0),
            TokenRole::Comma
            | TokenRole::Terminator
            | TokenRole::Keyword
            | TokenRole::ContinuationKeyword => close_operators(&mut pending, 0),
            TokenRole::Operand
            | TokenRole::Postfix
            | TokenRole::Unterminated
            | TokenRole::Invalid => {}
        }
        if pending.len() > limits::NESTING {
            return Some(token.span);
        }
        after_operand = token.role.ends_operand();
    }
    None
}
