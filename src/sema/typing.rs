//! The forward pass over types: what each node can be, and which operations no type fits.

use rustc_hash::FxHashMap;

use super::operation::{Choice, Operation, TypeContext};
use super::{Intrinsic, Math, StaticSemantics, Truth, TypeSet, binary_signature, unary_type};
use crate::source::Span;
use crate::syntax::{BinaryOp, NodeId, OperatorKind, Type};

/// An operation that fails whichever of their possible types its operands have.
#[derive(Clone, Debug)]
pub struct TypeError {
    pub kind: TypeErrorKind,
    pub span: Span,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Copy, Debug)]
pub enum TypeErrorKind {
    Operator(OperatorKind),
    /// The operand decides a branch or a loop.
    Test,
    /// The operand is passed to the built-in named at `callee`.
    Argument {
        callee: NodeId,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub node: NodeId,
    /// `None` if it could have any type of the language.
    pub types: Option<TypeSet>,
}

pub struct Typing {
    pub types: Vec<TypeSet>,
    pub errors: Vec<TypeError>,
}

/// `given` has the types of the names that are bound from outside.
pub fn type_nodes<S: StaticSemantics>(
    cx: &TypeContext<'_, S>,
    given: &dyn Fn(NodeId) -> Option<TypeSet>,
) -> Typing {
    let mut pass = Pass {
        cx,
        types: Vec::with_capacity(cx.tree.node_count()),
        errors: Vec::new(),
        binary_results: FxHashMap::default(),
    };
    for node in cx.tree.ids() {
        let types = pass.node(node, given);
        // After an error the type is unknown, so that one mistake is reported once.
        let is_known = !types.is_empty() && types & cx.scalar_types == types;
        pass.types.push(if is_known { types } else { TypeSet::ANY });
    }
    Typing {
        types: pass.types,
        errors: pass.errors,
    }
}

struct Pass<'p, S> {
    cx: &'p TypeContext<'p, S>,
    types: Vec<TypeSet>,
    errors: Vec<TypeError>,
    /// Memoized, since a long expression has many operators with the same operand types.
    binary_results: FxHashMap<(BinaryOp, TypeSet, TypeSet), TypeSet>,
}

impl<S: StaticSemantics> Pass<'_, S> {
    fn of(&self, node: NodeId) -> TypeSet {
        self.types
            .get(node.index())
            .copied()
            .unwrap_or(TypeSet::ANY)
    }

    fn scalars(&self, node: NodeId) -> TypeSet {
        self.of(node) & self.cx.scalar_types
    }

    fn union(&self, nodes: &[NodeId]) -> TypeSet {
        nodes
            .iter()
            .fold(TypeSet::EMPTY, |all, &node| all | self.of(node))
    }

    fn node(&mut self, node: NodeId, given: &dyn Fn(NodeId) -> Option<TypeSet>) -> TypeSet {
        match self.cx.operation(node) {
            Operation::Constant(ty) => ty.into(),
            Operation::Name => match self.cx.names.sole_value(node) {
                Some(value) => self.of(value),
                None => given(node).unwrap_or(TypeSet::ANY),
            },
            Operation::Forward(inner) => self.of(inner),
            Operation::Unary {
                op,
                op_span,
                operand,
            } => {
                let result: TypeSet = self
                    .scalars(operand)
                    .iter()
                    .filter_map(|ty| unary_type(self.cx.semantics, op, ty))
                    .collect();
                if result.is_empty() {
                    self.error(
                        TypeErrorKind::Operator(OperatorKind::Unary(op)),
                        op_span,
                        &[operand],
                    );
                }
                result
            }
            Operation::Binary {
                op,
                op_span,
                left,
                right,
            } => self.binary(op, op_span, left, right),
            Operation::Choice(Choice {
                tests,
                branches,
                is_total,
                ..
            }) => {
                for test in tests {
                    self.require_test(test);
                }
                if is_total {
                    self.union(&branches)
                } else {
                    TypeSet::ANY
                }
            }
            Operation::Call {
                callee,
                builtin,
                arguments,
            } => match builtin.intrinsic {
                Some(intrinsic) => self.call(callee, intrinsic, arguments),
                None => TypeSet::ANY,
            },
            Operation::Concatenation(items) => self.common_type(items),
            Operation::Subscript { .. } | Operation::Opaque => TypeSet::ANY,
        }
    }

    fn binary(&mut self, op: BinaryOp, op_span: Span, left: NodeId, right: NodeId) -> TypeSet {
        let semantics = self.cx.semantics;
        let kind = TypeErrorKind::Operator(OperatorKind::Binary(op));
        let (left_types, right_types) = (self.scalars(left), self.scalars(right));
        let truth = semantics.operands().truth;
        if truth.passes_right_operand(op) {
            let tests = left_types.filter(|ty| truth.is_test(ty));
            if tests.is_empty() {
                self.error(kind, op_span, &[left]);
            }
            return tests | self.of(right);
        }
        let result = *self
            .binary_results
            .entry((op, left_types, right_types))
            .or_insert_with(|| {
                let pairs = left_types
                    .iter()
                    .flat_map(|a| right_types.iter().map(move |b| (a, b)));
                pairs
                    .filter_map(|(a, b)| Some(binary_signature(semantics, op, a, b)?.result))
                    .collect()
            });
        if result.is_empty() {
            self.error(kind, op_span, &[left, right]);
        }
        result
    }

    fn call(&mut self, callee: NodeId, intrinsic: Intrinsic, arguments: &[NodeId]) -> TypeSet {
        match (intrinsic, arguments) {
            (Intrinsic::Math(math), _) => self.math(callee, math, arguments),
            (Intrinsic::Not, &[test]) if self.cx.semantics.operands().truth == Truth::Strict => {
                self.require_test(test);
                Type::Bool.into()
            }
            (Intrinsic::Vector, _) => self.common_type(arguments),
            (Intrinsic::Matrix, &[elements, ..]) => self.of(elements),
            (Intrinsic::Run, _) => Type::DOUBLE.into(),
            (
                Intrinsic::Fold(_)
                | Intrinsic::Round
                | Intrinsic::ByCount(..)
                | Intrinsic::Transpose,
                _,
            ) if self.union(arguments) == Type::DOUBLE.into() => Type::DOUBLE.into(),
            _ => intrinsic.fixed_result().map_or(TypeSet::ANY, TypeSet::from),
        }
    }

    fn math(&mut self, callee: NodeId, math: Math, arguments: &[NodeId]) -> TypeSet {
        let mut all = TypeSet::EMPTY;
        for &argument in arguments {
            let results: TypeSet = self
                .scalars(argument)
                .iter()
                .filter_map(|ty| math.result_type(self.cx.semantics, &[ty]))
                .collect();
            if results.is_empty() {
                self.error(
                    TypeErrorKind::Argument { callee },
                    self.cx.tree.span(argument),
                    &[argument],
                );
                return TypeSet::ANY;
            }
            all = all | results;
        }
        all
    }

    /// The element type of an array built from `items`, where no promotion is needed.
    fn common_type(&self, items: &[NodeId]) -> TypeSet {
        self.union(items)
            .single()
            .map_or(TypeSet::ANY, TypeSet::from)
    }

    fn require_test(&mut self, test: NodeId) {
        let truth = self.cx.semantics.operands().truth;
        if !self.scalars(test).iter().any(|ty| truth.is_test(ty)) {
            self.error(TypeErrorKind::Test, self.cx.tree.span(test), &[test]);
        }
    }

    fn error(&mut self, kind: TypeErrorKind, span: Span, operands: &[NodeId]) {
        let operand = |&node: &NodeId| {
            let types = self.scalars(node);
            Operand {
                node,
                types: (types != self.cx.scalar_types).then_some(types),
            }
        };
        let operands = operands.iter().map(operand).collect();
        self.errors.push(TypeError {
            kind,
            span,
            operands,
        });
    }
}
