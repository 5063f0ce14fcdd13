//! The backward pass over types: which types each node must have for the operations around it to
//! be well typed.

use rustc_hash::FxHashMap;

use super::operation::{Operation, TypeContext};
use super::{
    BuiltinInfo, Class, Intrinsic, StaticSemantics, TypeSet, binary_signature, unary_type,
};
use crate::syntax::{BinaryOp, NodeId, Type};

/// The types allowed at each node. `types` are the results of the forward pass.
pub fn allowed_types<S: StaticSemantics>(
    cx: &TypeContext<'_, S>,
    types: &[TypeSet],
) -> Vec<TypeSet> {
    let mut pass = Pass {
        cx,
        types,
        allowed: vec![cx.scalar_types; types.len()],
        binary_operands: FxHashMap::default(),
    };
    for node in cx.tree.ids().rev() {
        pass.node(node);
    }
    pass.allowed
}

/// A binary operator, the types that its operands can have, and the results that are allowed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct BinaryQuery {
    op: BinaryOp,
    operands: [TypeSet; 2],
    result: TypeSet,
}

struct Pass<'p, S> {
    cx: &'p TypeContext<'p, S>,
    types: &'p [TypeSet],
    allowed: Vec<TypeSet>,
    binary_operands: FxHashMap<BinaryQuery, [TypeSet; 2]>,
}

impl<S: StaticSemantics> Pass<'_, S> {
    /// A constraint that nothing can meet is dropped, since it says nothing about any name.
    fn restrict(&mut self, node: NodeId, types: TypeSet) {
        let narrowed = self.allowed[node.index()] & types;
        if !narrowed.is_empty() {
            self.allowed[node.index()] = narrowed;
        }
    }

    fn tests(&self) -> TypeSet {
        let truth = self.cx.semantics.operands().truth;
        self.cx.scalar_types.filter(|ty| truth.is_test(ty))
    }

    fn node(&mut self, node: NodeId) {
        let (semantics, all) = (self.cx.semantics, self.cx.scalar_types);
        let result = self.allowed[node.index()];
        match self.cx.operation(node) {
            Operation::Name => {
                if let Some(value) = self.cx.names.sole_value(node) {
                    self.restrict(value, result);
                }
            }
            Operation::Forward(inner) => self.restrict(inner, result),
            Operation::Unary { op, operand, .. } => {
                let fits = |ty| unary_type(semantics, op, ty).is_some_and(|ty| result.contains(ty));
                self.restrict(operand, all.filter(fits));
            }
            Operation::Binary {
                op, left, right, ..
            } => self.binary(op, left, right, result),
            Operation::Choice(choice) => {
                for test in choice.tests {
                    self.restrict(test, self.tests());
                }
                for branch in choice.branches {
                    self.restrict(branch, result);
                }
                if let Some(subject) = choice.subject {
                    for key in choice.keys {
                        self.binary(BinaryOp::Equal, subject, key, all);
                    }
                }
            }
            Operation::Call {
                builtin, arguments, ..
            } => {
                for (position, &argument) in arguments.iter().enumerate() {
                    self.restrict(argument, self.parameter(&builtin, position, result));
                }
            }
            Operation::Constant(_)
            | Operation::Subscript { .. }
            | Operation::Concatenation(_)
            | Operation::Opaque => {}
        }
    }

    fn binary(&mut self, op: BinaryOp, left: NodeId, right: NodeId, result: TypeSet) {
        let semantics = self.cx.semantics;
        if semantics.operands().truth.passes_right_operand(op) {
            self.restrict(left, self.tests());
            self.restrict(right, result);
            return;
        }
        let operands = [left, right].map(|node| self.types[node.index()] & self.cx.scalar_types);
        let query = BinaryQuery {
            op,
            operands,
            result,
        };
        let [left_types, right_types] = *self.binary_operands.entry(query).or_insert_with(|| {
            let mut fitting = [TypeSet::EMPTY; 2];
            for a in operands[0].iter() {
                for b in operands[1].iter() {
                    let signature = binary_signature(semantics, op, a, b);
                    if signature.is_some_and(|signature| result.contains(signature.result)) {
                        fitting = [fitting[0] | a.into(), fitting[1] | b.into()];
                    }
                }
            }
            fitting
        });
        self.restrict(left, left_types);
        self.restrict(right, right_types);
    }

    fn parameter(&self, builtin: &BuiltinInfo, position: usize, result: TypeSet) -> TypeSet {
        let all = self.cx.scalar_types;
        match (builtin.intrinsic, builtin.parameters.get(position)) {
            (Some(Intrinsic::Convert(_)), _) => all,
            (Some(Intrinsic::Math(math)), _) => all.filter(|ty| {
                math.result_type(self.cx.semantics, &[ty])
                    .is_some_and(|ty| result.contains(ty))
            }),
            (Some(Intrinsic::Upper | Intrinsic::Lower), _) => Type::Text.into(),
            (Some(Intrinsic::Not | Intrinsic::All | Intrinsic::Any), _) => self.tests(),
            (_, Some(ty)) if ty.is_number() => all.of_class(Class::Number) | Type::Bool.into(),
            (_, Some(&ty)) => ty.into(),
            (_, None) => all,
        }
    }
}
