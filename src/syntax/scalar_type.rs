//! The types of single values, shared by literals, the evaluator and the type checker.

/// The range of an integer, in order of promotion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Width {
    U8,
    I16,
    I32,
    I64,
}

impl Width {
    /// `value` in two's complement at this width.
    #[inline]
    pub const fn wrap(self, value: i64) -> i64 {
        match self {
            Self::U8 => value as u8 as i64,
            Self::I16 => value as i16 as i64,
            Self::I32 => value as i32 as i64,
            Self::I64 => value,
        }
    }

    pub const fn holds(self, value: i128) -> bool {
        self.wrap(value as i64) as i128 == value
    }

    pub const fn bits(self) -> u32 {
        match self {
            Self::U8 => 8,
            Self::I16 => 16,
            Self::I32 => 32,
            Self::I64 => 64,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    #[inline]
    pub const fn round(self, value: f64) -> f64 {
        match self {
            Self::Single => value as f32 as f64,
            Self::Double => value,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    Int(Width),
    Real(Precision),
    Complex(Precision),
    Text,
    Symbol,
    Date,
}

impl Type {
    pub const DOUBLE: Self = Self::Real(Precision::Double);
    pub const SINGLE: Self = Self::Real(Precision::Single);
    pub const INT32: Self = Self::Int(Width::I32);
    pub const INT64: Self = Self::Int(Width::I64);

    pub const fn is_number(self) -> bool {
        matches!(self, Self::Int(_) | Self::Real(_) | Self::Complex(_))
    }

    pub const fn is_integer(self) -> bool {
        matches!(self, Self::Int(_))
    }

    /// The type in which two numbers meet. Only a double can stand in for a 64-bit integer.
    pub fn promote(self, other: Self) -> Option<Self> {
        let precision = |number| match number {
            Self::Int(Width::I64) => Some(Precision::Double),
            Self::Int(_) => Some(Precision::Single),
            Self::Real(precision) | Self::Complex(precision) => Some(precision),
            Self::Bool | Self::Text | Self::Symbol | Self::Date => None,
        };
        let needed = precision(self)?.max(precision(other)?);
        Some(match (self, other) {
            (Self::Int(left), Self::Int(right)) => Self::Int(left.max(right)),
            (Self::Complex(_), _) | (_, Self::Complex(_)) => Self::Complex(needed),
            _ => Self::Real(needed),
        })
    }
}
