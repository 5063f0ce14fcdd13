//! The types of the names that a formula takes from outside: as declared, or else as `sema` infers.

use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::eval::Semantics;
use crate::sema::{
    ArrayUse, Class, Declared, FreeName, Intrinsic, Operation, Resolution, Shape, Shapes,
    TypeContext, Types,
};
use crate::syntax::{Tree, Type};

/// The type of a name that a formula takes from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VariableType {
    /// The source language's plain integer; a double where it has none.
    Int,
    /// A double. A name has this type if neither a declaration nor its uses give it another.
    Real,
    /// A truth value.
    Bool,
    /// A string.
    String,
    /// A date, with or without a time of day.
    Date,
    /// A vector of doubles.
    Vector,
    /// A matrix of doubles.
    Matrix,
}

impl VariableType {
    pub(crate) fn shape(self) -> Shape {
        match self {
            Self::Vector => Shape::Vector,
            Self::Matrix => Shape::Matrix,
            Self::Int | Self::Real | Self::Bool | Self::String | Self::Date => Shape::Scalar,
        }
    }

    /// The type that such a name has in a language.
    pub(crate) fn scalar_type(self, semantics: &Semantics) -> Type {
        match self {
            Self::Int => semantics.numbers.whole,
            Self::Real | Self::Vector | Self::Matrix => Type::DOUBLE,
            Self::Bool => semantics.operands.truth.result(),
            Self::String => Type::Text,
            Self::Date => Type::Date,
        }
    }
}

/// Each map is keyed by the name with its case folded.
pub struct FreeNames {
    semantics: &'static Semantics,
    scalar_types: &'static [Type],
    declared: FxHashMap<String, VariableType>,
    /// For the current formula.
    inferred: FxHashMap<String, VariableType>,
}

impl FreeNames {
    pub fn new(
        semantics: &'static Semantics,
        scalar_types: &'static [Type],
        variables: &[(String, VariableType)],
    ) -> Self {
        let keyed = |(name, ty): &(String, VariableType)| {
            (semantics.names.case.fold(name).into_owned(), *ty)
        };
        Self {
            semantics,
            scalar_types,
            declared: variables.iter().map(keyed).collect(),
            inferred: FxHashMap::default(),
        }
    }

    pub fn declared(&self, name: &str) -> Option<VariableType> {
        self.declared
            .get(&*self.semantics.names.case.fold(name))
            .copied()
    }

    pub fn type_of(&self, name: &str) -> VariableType {
        let key = self.semantics.names.case.fold(name);
        let known = self.declared.get(&*key).or(self.inferred.get(&*key));
        known.copied().unwrap_or(VariableType::Real)
    }

    /// Infers the types of the free names in `tree`. A conflict or an array is refused.
    pub fn infer(&mut self, tree: &Tree) -> Result<(), Diagnostic> {
        let semantics = self.semantics;
        let names = Resolution::of_formula(semantics, tree);
        let cx = TypeContext::new(semantics, self.scalar_types, tree, &names);
        let types = Types::of_formula(&cx, &|name| {
            let ty = self.declared(name)?.scalar_type(semantics);
            Some(Declared {
                ty,
                shape: Shape::Scalar,
            })
        });
        if let Some(conflict) = types.conflicts().first() {
            let diagnostic = conflict.diagnostic(tree);
            if conflict.is_certain {
                return Err(diagnostic);
            }
            return Err(diagnostic
                .with_help("a translated name has one type; give it with `--var NAME:TYPE`"));
        }
        self.inferred.clear();
        for name in types.free_names() {
            if let Some(array_use) = name.array_use {
                return Err(refuse_array(&cx, name, array_use));
            }
            let key = semantics.names.case.fold(tree.spelling(name.node));
            self.inferred.insert(key.into_owned(), variable_type(name));
        }
        Ok(())
    }
}

fn variable_type(name: &FreeName) -> VariableType {
    match name.types.class() {
        Some(Class::Text) => VariableType::String,
        Some(Class::Truth) => VariableType::Bool,
        Some(Class::Date) => VariableType::Date,
        _ if name.types.iter().all(Type::is_integer) => VariableType::Int,
        _ => VariableType::Real,
    }
}

fn refuse_array(
    cx: &TypeContext<'_, Semantics>,
    name: &FreeName,
    array_use: ArrayUse,
) -> Diagnostic {
    let tree = cx.tree;
    let message = format!(
        "`{}` is used as an array, and a free name is translated only as a scalar",
        tree.excerpt(name.node)
    );
    let diagnostic = Diagnostic::new(
        Code::Untranslatable,
        tree.source(),
        tree.span(array_use.operation),
        message,
    )
    .with_label("this takes an array");
    let translates_on_scalar = match cx.operation(array_use.operation) {
        Operation::Call { builtin, .. } => matches!(
            builtin.intrinsic,
            Some(Intrinsic::Fold(_) | Intrinsic::Transpose)
        ),
        Operation::Unary { .. } | Operation::Binary { .. } => {
            cx.semantics.operands.shapes == Shapes::Columns
        }
        _ => false,
    };
    if !translates_on_scalar {
        return diagnostic;
    }
    let spelling = tree.spelling(name.node);
    diagnostic.with_help(format!(
        "if it holds a single number, say so with `--var {spelling}:real`"
    ))
}
