//! Sway's precedence table, as `grammars/sway.lalrpop` encodes it.

use crate::syntax::Associativity::{Left, Right};
use crate::syntax::{BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Postfix, Tier};

#[rustfmt::skip]
pub static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("assignment", Right, &[
        Op::new(&["="], OperatorKind::Assign(None)),
        Op::binary(&["head="], B::ReplaceHead),
        Op::binary(&["tail="], B::ReplaceTail),
    ]),
    Tier::new("connective", Left, &[
        Op::binary(&["&&"], B::ShortCircuitAnd),
        Op::binary(&["||"], B::ShortCircuitOr),
    ]),
    Tier::new("comparison", Left, &[
        Op::binary(&["=="], B::Equal),
        Op::binary(&["!="], B::NotEqual),
        Op::binary(&["<"], B::Less),
        Op::binary(&["<="], B::LessEqual),
        Op::binary(&[">"], B::Greater),
        Op::binary(&[">="], B::GreaterEqual),
    ]),
    Tier::new("arithmetic", Left, &[
        Op::binary(&["+"], B::Add),
        Op::binary(&["-"], B::Subtract),
        Op::binary(&["*"], B::Multiply),
        Op::binary(&["/"], B::TruncatingDivide),
        Op::binary(&["%"], B::TruncatedRemainder),
        Op::binary(&["^"], B::Power),
        Op::binary(&["anyName"], B::Named),
    ]),
    Tier::new("selection", Left, &[
        Op::binary(&["."], B::Select),
        Op::new(&["[i]"], OperatorKind::Postfix(Postfix::Index)),
        Op::new(&["(a,b)"], OperatorKind::Postfix(Postfix::Call)),
    ]),
]);
