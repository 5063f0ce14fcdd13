//! Operators, named for what they mean. Spellings belong to each dialect's table.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    Plus,
    Not,
    BitComplement,
    Transpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    /// Real, even for two integers.
    Divide,
    /// Drops the fraction for two integers, and is real otherwise.
    TruncatingDivide,
    FloorDivide,
    RoundedDivide,
    TruncatedRemainder,
    FloorRemainder,
    /// `a - b floor(a/b)` as doubles compute it, so 1 by 0.1 leaves 0 and not 0.0999….
    FormulaRemainder,
    RoundedRemainder,
    Power,
    /// A negative base under a fractional exponent gives minus the power of its size.
    SignedPower,
    Minimum,
    Maximum,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
    Xor,
    ShortCircuitAnd,
    ShortCircuitOr,
    BitAnd,
    BitOr,
    BitXor,
    MatrixProduct,
    /// `a' b`
    TransposedProduct,
    /// `a b'`
    ProductTransposed,
    /// `inverse(a) b`
    SolveLeft,
    /// `a inverse(b)`
    SolveRight,
    /// A field of an object, or an element of a sequence.
    Select,
    ReplaceHead,
    ReplaceTail,
    /// Calls the function that its spelling names.
    Named,
}

impl BinaryOp {
    pub const fn is_comparison(self) -> bool {
        self.is_equality()
            || matches!(
                self,
                Self::Less | Self::LessEqual | Self::Greater | Self::GreaterEqual
            )
    }

    pub const fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    pub const fn is_logical(self) -> bool {
        self.is_short_circuit() || matches!(self, Self::And | Self::Or | Self::Xor)
    }

    pub const fn is_short_circuit(self) -> bool {
        matches!(self, Self::ShortCircuitAnd | Self::ShortCircuitOr)
    }

    pub const fn is_bitwise(self) -> bool {
        matches!(self, Self::BitAnd | Self::BitOr | Self::BitXor)
    }

    pub const fn is_power(self) -> bool {
        matches!(self, Self::Power | Self::SignedPower)
    }

    pub const fn is_remainder(self) -> bool {
        matches!(
            self,
            Self::TruncatedRemainder
                | Self::FloorRemainder
                | Self::FormulaRemainder
                | Self::RoundedRemainder
        )
    }

    /// Whether the right operand is a divisor.
    pub const fn divides(self) -> bool {
        self.is_remainder()
            || matches!(
                self,
                Self::Divide | Self::TruncatingDivide | Self::FloorDivide | Self::RoundedDivide
            )
    }

    pub const fn is_matrix(self) -> bool {
        matches!(
            self,
            Self::MatrixProduct
                | Self::TransposedProduct
                | Self::ProductTransposed
                | Self::SolveLeft
                | Self::SolveRight
        )
    }

    const fn description(self) -> &'static str {
        match self {
            Self::Add => "add",
            Self::Subtract => "subtract",
            Self::Multiply => "multiply",
            Self::Divide => "divide",
            Self::TruncatingDivide => "divide; two integers drop the fraction",
            Self::FloorDivide => "divide and round down",
            Self::RoundedDivide => "divide and round to nearest",
            Self::TruncatedRemainder => "remainder, with the dividend's sign",
            Self::FloorRemainder | Self::FormulaRemainder => "remainder, with the divisor's sign",
            Self::RoundedRemainder => "remainder of the rounded quotient",
            Self::Power => "power",
            Self::SignedPower => "power; a fractional one keeps the base's sign",
            Self::Minimum => "minimum",
            Self::Maximum => "maximum",
            Self::Equal => "equal",
            Self::NotEqual => "not equal",
            Self::Less => "less",
            Self::LessEqual => "less or equal",
            Self::Greater => "greater",
            Self::GreaterEqual => "greater or equal",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "exclusive or",
            Self::ShortCircuitAnd => "and, short-circuit",
            Self::ShortCircuitOr => "or, short-circuit",
            Self::BitAnd => "bitwise and",
            Self::BitOr => "bitwise or",
            Self::BitXor => "bitwise exclusive or",
            Self::MatrixProduct => "matrix product",
            Self::TransposedProduct => "matrix product, left side transposed",
            Self::ProductTransposed => "matrix product, right side transposed",
            Self::SolveLeft => "inverse of the left side times the right",
            Self::SolveRight => "left side times the inverse of the right",
            Self::Select => "field or element",
            Self::ReplaceHead => "replace a list's head",
            Self::ReplaceTail => "replace a list's tail",
            Self::Named => "call of a function of two arguments",
        }
    }
}

/// Forms that follow their operand and enclose or name something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Postfix {
    Call,
    Index,
    Member,
}

/// Anything that has a place in a precedence table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OperatorKind {
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// Plain assignment, or one that first combines the target with the value.
    Assign(Option<BinaryOp>),
    Conditional,
    Postfix(Postfix),
}

impl OperatorKind {
    pub const fn is_prefix(self) -> bool {
        matches!(self, Self::Unary(op) if !matches!(op, UnaryOp::Transpose))
    }

    pub const fn is_infix(self) -> bool {
        matches!(self, Self::Binary(_) | Self::Assign(_) | Self::Conditional)
    }

    pub fn description(self) -> String {
        let plain = match self {
            Self::Assign(Some(op)) => {
                let verb = op
                    .description()
                    .split([',', ';'])
                    .next()
                    .unwrap_or_default();
                return format!("{verb}, then assign");
            }
            Self::Assign(None) => "assign",
            Self::Binary(op) => op.description(),
            Self::Unary(UnaryOp::Negate) => "negate",
            Self::Unary(UnaryOp::Plus) => "plus sign",
            Self::Unary(UnaryOp::Not) => "not",
            Self::Unary(UnaryOp::BitComplement) => "bitwise complement",
            Self::Unary(UnaryOp::Transpose) => "transpose",
            Self::Conditional => "conditional",
            Self::Postfix(Postfix::Call) => "call",
            Self::Postfix(Postfix::Index) => "subscripts",
            Self::Postfix(Postfix::Member) => "member",
        };
        plain.to_owned()
    }
}
