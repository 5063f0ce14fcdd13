//! SRL's precedence table, as `grammars/srl.lalrpop` encodes it.

use crate::syntax::Associativity::{self, Left};
use crate::syntax::{
    BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Postfix, Tier, UnaryOp as U,
};

#[rustfmt::skip]
pub static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("or", Left, &[Op::binary(&["OR"], B::Or), Op::binary(&["XOR"], B::Xor)]),
    // The manual lists NOT with AND. Read left to right, that is the same as a tier just above it.
    Tier::new("and", Left, &[Op::binary(&["AND"], B::And)]),
    Tier::new("not", Associativity::PREFIX, &[Op::unary(&["NOT"], U::Not)]),
    Tier::new("comparison", Left, &[
        Op::binary(&["="], B::Equal),
        Op::binary(&["!="], B::NotEqual),
        Op::binary(&["<"], B::Less),
        Op::binary(&["<="], B::LessEqual),
        Op::binary(&[">"], B::Greater),
        Op::binary(&[">="], B::GreaterEqual),
    ]),
    Tier::new("sum", Left, &[Op::binary(&["+"], B::Add), Op::binary(&["-"], B::Subtract)]),
    Tier::new("product", Left, &[
        Op::binary(&["*"], B::Multiply),
        Op::binary(&["/"], B::Divide),
        Op::binary(&["MOD", "%"], B::TruncatedRemainder),
    ]),
    Tier::new("sign", Associativity::PREFIX, &[
        Op::unary(&["-"], U::Negate),
        Op::unary(&["+"], U::Plus),
    ]),
    Tier::new("call", Associativity::Postfix, &[
        Op::new(&["(a,b)"], OperatorKind::Postfix(Postfix::Call)),
    ]),
]);
