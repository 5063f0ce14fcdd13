//! A language's precedence table as data.
//!
//! Parsers never read it: their grammars encode the same facts, and a test ties the two together.

use super::{BinaryOp, OperatorKind, UnaryOp};

/// A tier's index in its table. Higher binds tighter.
pub type Level = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
    /// Groups right, takes everything to its right, and only one operand from its left.
    Dual,
    /// Prefix operators, which may open an operand of any tier up to `reach` tiers tighter.
    Prefix {
        reach: usize,
    },
    Postfix,
}

impl Associativity {
    pub const PREFIX: Self = Self::Prefix { reach: 0 };
    pub const PREFIX_ANYWHERE: Self = Self::Prefix { reach: usize::MAX };

    pub const fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::None => "none",
            Self::Dual => "dual",
            Self::Prefix { .. } => "prefix",
            Self::Postfix => "postfix",
        }
    }
}

#[derive(Debug)]
pub struct Operator {
    /// The first is the one that gets printed.
    pub spellings: &'static [&'static str],
    pub op_kind: OperatorKind,
}

impl Operator {
    pub const fn new(spellings: &'static [&'static str], op_kind: OperatorKind) -> Self {
        Self { spellings, op_kind }
    }

    pub const fn binary(spellings: &'static [&'static str], op: BinaryOp) -> Self {
        Self::new(spellings, OperatorKind::Binary(op))
    }

    pub const fn unary(spellings: &'static [&'static str], op: UnaryOp) -> Self {
        Self::new(spellings, OperatorKind::Unary(op))
    }

    pub fn spelling(&self) -> &'static str {
        self.spellings.first().copied().unwrap_or_default()
    }
}

#[derive(Debug)]
pub struct Tier {
    pub name: &'static str,
    pub associativity: Associativity,
    pub operators: &'static [Operator],
}

impl Tier {
    pub const fn new(
        name: &'static str,
        associativity: Associativity,
        operators: &'static [Operator],
    ) -> Self {
        Self {
            name,
            associativity,
            operators,
        }
    }
}

/// Tiers from loosest to tightest.
#[derive(Debug)]
pub struct OperatorTable(pub &'static [Tier]);

impl OperatorTable {
    pub fn operators(&self) -> impl Iterator<Item = (Level, &'static Operator)> {
        let tiers = self.0.iter().enumerate();
        tiers.flat_map(|(level, tier)| tier.operators.iter().map(move |operator| (level, operator)))
    }

    pub fn find(&self, op_kind: OperatorKind) -> Option<(Level, &'static Operator)> {
        self.operators()
            .find(|(_, operator)| operator.op_kind == op_kind)
    }

    pub fn level(&self, op_kind: OperatorKind) -> Option<Level> {
        self.find(op_kind).map(|(level, _)| level)
    }

    pub fn spelling(&self, op_kind: OperatorKind) -> Option<&'static str> {
        self.find(op_kind).map(|(_, operator)| operator.spelling())
    }

    pub fn associativity(&self, level: Level) -> Associativity {
        self.0
            .get(level)
            .map_or(Associativity::None, |tier| tier.associativity)
    }

    /// The operator spelled `text` in prefix position, or else between operands.
    pub fn spelled(&self, text: &str, prefix: bool) -> Option<(Level, &'static Operator)> {
        self.operators().find(|(_, operator)| {
            let fits = if prefix {
                operator.op_kind.is_prefix()
            } else {
                operator.op_kind.is_infix()
            };
            fits && operator
                .spellings
                .iter()
                .any(|spelling| spelling.eq_ignore_ascii_case(text))
        })
    }

    /// Tiers are shown to users counted from 1, tightest first.
    pub fn number(&self, level: Level) -> usize {
        self.0.len() - level
    }
}
