//! Sets of scalar types, and the broad classes into which types fall.

use std::ops::{BitAnd, BitOr};

use crate::syntax::{Precision, Type, Width};

/// Every scalar type, in the order in which messages list them.
const TYPES: [Type; 12] = [
    Type::Bool,
    Type::Symbol,
    Type::Int(Width::U8),
    Type::Int(Width::I16),
    Type::INT32,
    Type::INT64,
    Type::SINGLE,
    Type::DOUBLE,
    Type::Complex(Precision::Single),
    Type::Complex(Precision::Double),
    Type::Text,
    Type::Date,
];

/// The types that a value, or each of its elements, may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeSet(u16);

impl TypeSet {
    /// Nothing is known. The value may also be a function, a record or anything else.
    pub const ANY: Self = Self(u16::MAX);
    pub const EMPTY: Self = Self(0);

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    pub fn contains(self, ty: Type) -> bool {
        !(self & ty.into()).is_empty()
    }

    pub fn iter(self) -> impl Iterator<Item = Type> + Clone {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let ty = *TYPES.get(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(ty)
        })
    }

    pub fn filter(self, keep: impl Fn(Type) -> bool) -> Self {
        self.iter().filter(|&ty| keep(ty)).collect()
    }

    /// The members that are in `class`.
    pub fn of_class(self, class: Class) -> Self {
        self.filter(|ty| Class::from(ty) == class)
    }

    /// The class of all the members, if they share one.
    pub fn class(self) -> Option<Class> {
        let class = self.iter().next()?.into();
        (self.of_class(class) == self).then_some(class)
    }

    /// The only member, if there is exactly one.
    pub fn single(self) -> Option<Type> {
        self.iter().next().filter(|&ty| self == ty.into())
    }

    /// A language's names for the members, without repeats.
    pub fn names(self, type_name: fn(Type) -> &'static str) -> Vec<&'static str> {
        let mut names: Vec<_> = self.iter().map(type_name).collect();
        names.dedup();
        names
    }
}

impl From<Type> for TypeSet {
    fn from(ty: Type) -> Self {
        let bit = TYPES.iter().position(|&known| known == ty);
        bit.map_or(Self::ANY, |bit| Self(1 << bit))
    }
}

impl FromIterator<Type> for TypeSet {
    fn from_iter<I: IntoIterator<Item = Type>>(types: I) -> Self {
        types
            .into_iter()
            .fold(Self::EMPTY, |set, ty| set | ty.into())
    }
}

impl BitOr for TypeSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for TypeSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// What a value most likely holds. Unlike a [`TypeSet`], this is a guess and proves no error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Number,
    /// Data that are numbers, some with leading zeros.
    Identifier,
    /// Data that are words, with some numbers among them.
    Mixed,
    Text,
    Date,
    Truth,
    Unknown,
}

impl Class {
    /// The noun phrase for messages.
    pub fn description(self) -> &'static str {
        match self {
            Self::Number | Self::Identifier => "a number",
            Self::Text | Self::Mixed => "text",
            Self::Date => "a date",
            Self::Truth => "a truth value",
            Self::Unknown => "a value of another type",
        }
    }
}

impl From<Type> for Class {
    fn from(ty: Type) -> Self {
        match ty {
            Type::Bool => Self::Truth,
            Type::Int(_) | Type::Real(_) | Type::Complex(_) => Self::Number,
            Type::Text => Self::Text,
            Type::Date => Self::Date,
            Type::Symbol => Self::Unknown,
        }
    }
}
