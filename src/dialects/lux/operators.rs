//! LUX's precedence table, as `grammars/lux.lalrpop` encodes it.

use crate::syntax::Associativity::{self, Left, Right};
use crate::syntax::{
    BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Postfix, Tier, UnaryOp as U,
};

#[rustfmt::skip]
pub static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("short-circuit logic", Left, &[
        Op::binary(&["andif", "&&"], B::ShortCircuitAnd),
        Op::binary(&["orif", "||"], B::ShortCircuitOr),
    ]),
    Tier::new("bitwise logic", Left, &[
        Op::binary(&["and", "&"], B::BitAnd),
        Op::binary(&["or", "|"], B::BitOr),
        Op::binary(&["xor"], B::BitXor),
    ]),
    Tier::new("comparison", Left, &[
        Op::binary(&["eq", "=="], B::Equal),
        Op::binary(&["ne"], B::NotEqual),
        Op::binary(&["lt"], B::Less),
        Op::binary(&["le", "<="], B::LessEqual),
        Op::binary(&["gt"], B::Greater),
        Op::binary(&["ge", ">="], B::GreaterEqual),
    ]),
    Tier::new("minimum and maximum", Left, &[
        Op::binary(&["<"], B::Minimum),
        Op::binary(&[">"], B::Maximum),
    ]),
    Tier::new("sum", Left, &[Op::binary(&["+"], B::Add), Op::binary(&["-"], B::Subtract)]),
    Tier::new("product", Left, &[
        Op::binary(&["*"], B::Multiply),
        Op::binary(&["/"], B::TruncatingDivide),
        Op::binary(&["\\"], B::FloorDivide),
        Op::binary(&["mod", "%"], B::FloorRemainder),
        Op::binary(&["sdiv"], B::RoundedDivide),
        Op::binary(&["smod"], B::RoundedRemainder),
        Op::binary(&["#"], B::MatrixProduct),
    ]),
    Tier::new("sign", Associativity::Prefix { reach: 1 }, &[
        Op::unary(&["-"], U::Negate),
        Op::unary(&["+"], U::Plus),
    ]),
    Tier::new("power", Right, &[Op::binary(&["^"], B::Power)]),
    Tier::new("postfix", Associativity::Postfix, &[
        Op::new(&[".tag"], OperatorKind::Postfix(Postfix::Member)),
        Op::new(&["(i,j)"], OperatorKind::Postfix(Postfix::Index)),
    ]),
]);
