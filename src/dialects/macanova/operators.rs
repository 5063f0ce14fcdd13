//! MacAnova's precedence table, as `grammars/macanova.lalrpop` encodes it.

use crate::syntax::Associativity::{self, Dual, Left, Right};
use crate::syntax::{
    BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Postfix, Tier, UnaryOp as U,
};

const PREFIX: Associativity = Associativity::PREFIX_ANYWHERE;

#[rustfmt::skip]
pub static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("assignment", Dual, &[
        Op::new(&["<-"], OperatorKind::Assign(None)),
        Op::new(&["<-+"], OperatorKind::Assign(Some(B::Add))),
        Op::new(&["<--"], OperatorKind::Assign(Some(B::Subtract))),
        Op::new(&["<-*"], OperatorKind::Assign(Some(B::Multiply))),
        Op::new(&["<-/"], OperatorKind::Assign(Some(B::Divide))),
        Op::new(&["<-^", "<-**"], OperatorKind::Assign(Some(B::SignedPower))),
        Op::new(&["<-%%"], OperatorKind::Assign(Some(B::FormulaRemainder))),
    ]),
    Tier::new("bitwise or", Left, &[Op::binary(&["%|"], B::BitOr)]),
    Tier::new("bitwise exclusive or", Left, &[Op::binary(&["%^"], B::BitXor)]),
    Tier::new("bitwise and", Left, &[Op::binary(&["%&"], B::BitAnd)]),
    Tier::new("bitwise complement", PREFIX, &[Op::unary(&["%!"], U::BitComplement)]),
    Tier::new("or", Left, &[Op::binary(&["||", "|"], B::Or)]),
    Tier::new("and", Left, &[Op::binary(&["&&", "&"], B::And)]),
    Tier::new("not", PREFIX, &[Op::unary(&["!"], U::Not)]),
    Tier::new("comparison", Associativity::None, &[
        Op::binary(&["==", "="], B::Equal),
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
        Op::binary(&["%%"], B::FormulaRemainder),
    ]),
    Tier::new("matrix", Left, &[
        Op::binary(&["%*%"], B::MatrixProduct),
        Op::binary(&["%c%"], B::TransposedProduct),
        Op::binary(&["%C%"], B::ProductTransposed),
        Op::binary(&["%/%"], B::SolveRight),
        Op::binary(&["%\\%"], B::SolveLeft),
    ]),
    Tier::new("sign", PREFIX, &[Op::unary(&["-"], U::Negate), Op::unary(&["+"], U::Plus)]),
    Tier::new("power", Right, &[Op::binary(&["^", "**"], B::SignedPower)]),
    Tier::new("postfix", Associativity::Postfix, &[
        Op::unary(&["'"], U::Transpose),
        Op::new(&["$name", "[[i]]"], OperatorKind::Postfix(Postfix::Member)),
        Op::new(&["[i,j]"], OperatorKind::Postfix(Postfix::Index)),
    ]),
]);
