//! Nexxim's precedence table, as `grammars/nexxim.lalrpop` encodes it.

use crate::syntax::Associativity::{self, Left, Right};
use crate::syntax::{
    BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Postfix, Tier, UnaryOp as U,
};

#[rustfmt::skip]
pub static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("conditional (HSPICE)", Right, &[Op::new(&["?"], OperatorKind::Conditional)]),
    Tier::new("or (HSPICE)", Left, &[Op::binary(&["||"], B::ShortCircuitOr)]),
    Tier::new("and (HSPICE)", Left, &[Op::binary(&["&&"], B::ShortCircuitAnd)]),
    Tier::new("comparison", Left, &[
        Op::binary(&["==", "="], B::Equal),
        Op::binary(&["!=", "<>"], B::NotEqual),
        Op::binary(&["<"], B::Less),
        Op::binary(&["<="], B::LessEqual),
        Op::binary(&[">"], B::Greater),
        Op::binary(&[">="], B::GreaterEqual),
    ]),
    Tier::new("sum", Left, &[Op::binary(&["+"], B::Add), Op::binary(&["-"], B::Subtract)]),
    Tier::new("product", Left, &[Op::binary(&["*"], B::Multiply), Op::binary(&["/"], B::Divide)]),
    Tier::new("power", Left, &[Op::binary(&["**", "^"], B::Power)]),
    Tier::new("prefix", Associativity::PREFIX, &[
        Op::unary(&["-"], U::Negate),
        Op::unary(&["+"], U::Plus),
        Op::unary(&["!"], U::Not),
    ]),
    Tier::new("call", Associativity::Postfix, &[
        Op::new(&["(a,b)"], OperatorKind::Postfix(Postfix::Call)),
    ]),
]);
