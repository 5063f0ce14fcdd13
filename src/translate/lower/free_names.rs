//! The types of the names that a formula takes from outside: as declared, or else as `sema` infers.

use rustc_hash::FxHashMap;

use crate::diagnostics::{Code, Diagnostic};
use crate::eval::Semantics;
use crate::sema::{
    ArrayFunction, Class, Declared, FreeName, Namespace, Resolution, Shape, Shapes, TypeContext,
    Types,
};
use crate::syntax::{NodeKind, Tree, Type};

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

    /// Infers the types of the free names in `tree`. A conflict is refused.
    pub fn infer(&mut self, tree: &Tree) -> Result<(), Diagnostic> {
        let semantics = self.semantics;
        let names = Resolution::of_formula(semantics, tree);
        let cx = TypeContext::new(semantics, self.scalar_types, tree, &names);
        let types = Types::of_formula(&cx, &|name| {
            let declared = self.declared(name)?;
            Some(Declared {
                ty: declared.scalar_type(semantics),
                shape: declared.shape(),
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
        let measured = self.measured_names(tree);
        for name in types.free_names() {
            let key = semantics
                .names
                .case
                .fold(tree.spelling(name.node))
                .into_owned();
            let used = name.array_use.map(|array_use| array_use.shape);
            let shape = used
                .into_iter()
                .chain(measured.get(&key).copied())
                .fold(Shape::Scalar, Shape::broadcast);
            let ty = match (shape, variable_type(name)) {
                (Shape::Scalar, ty) => ty,
                (Shape::Matrix, VariableType::Real) => VariableType::Matrix,
                (_, VariableType::Real) => VariableType::Vector,
                _ => {
                    let message = format!(
                        "`{}` is used as an array, and only an array of reals is translated",
                        tree.excerpt(name.node)
                    );
                    let place = name
                        .array_use
                        .map_or(name.node, |array_use| array_use.operation);
                    return Err(Diagnostic::new(
                        Code::Untranslatable,
                        tree.source(),
                        tree.span(place),
                        message,
                    ));
                }
            };
            self.inferred.insert(key, ty);
        }
        Ok(())
    }

    /// The names that are measured, repeated or joined as arrays, with the shapes that suggests.
    fn measured_names(&self, tree: &Tree) -> FxHashMap<String, Shape> {
        let mut shapes = FxHashMap::default();
        for node in tree.ids() {
            let NodeKind::Call { callee, arguments } = tree.kind(node) else {
                continue;
            };
            let builtin = tree
                .name(callee)
                .and_then(|name| self.semantics.library.find(Namespace::Function, name));
            let arguments = tree.list(arguments);
            let (shape, arrays) = match builtin.and_then(|builtin| builtin.array) {
                Some(ArrayFunction::Repeat) => {
                    (Shape::Vector, arguments.get(..1).unwrap_or_default())
                }
                Some(ArrayFunction::Length | ArrayFunction::AnyMissing) => {
                    (Shape::Vector, arguments)
                }
                Some(
                    ArrayFunction::Rows | ArrayFunction::Columns | ArrayFunction::MatrixProduct,
                ) => (Shape::Matrix, arguments),
                Some(
                    ArrayFunction::JoinColumns | ArrayFunction::JoinRows | ArrayFunction::Solve,
                ) => (Shape::Matrix, arguments),
                // A second argument names an axis.
                Some(ArrayFunction::Reduce(_) | ArrayFunction::Dimensions)
                    if self.semantics.operands.shapes == Shapes::Axes && arguments.len() > 1 =>
                {
                    (Shape::Matrix, &arguments[..1])
                }
                _ => continue,
            };
            for name in arrays
                .iter()
                .filter_map(|&array| tree.name(tree.without_parens(array)))
            {
                let known = shapes
                    .entry(self.semantics.names.case.fold(name).into_owned())
                    .or_insert(shape);
                *known = known.broadcast(shape);
            }
        }
        shapes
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
