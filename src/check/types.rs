//! Infers the types that each expression can have, and reports operations that none of them fits.

use rustc_hash::FxHashMap;

use super::LintContext;
use crate::diagnostics::{Diagnostic, list};
use crate::eval::{
    Calls, Intrinsic, Namespace, RuntimeError, Truth, Value, binary_signature, unary_type,
};
use crate::source::Span;
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, OperatorKind, Type};

/// Some of a dialect's types, as bits in the order of its profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct TypeSet(u16);

impl TypeSet {
    const ANY: Self = Self(u16::MAX);
    const NONE: Self = Self(0);

    fn of(all: &[Type], types: impl IntoIterator<Item = Type>) -> Self {
        let bit = |ty| {
            all.iter()
                .position(|known| *known == ty)
                .map_or(Self::ANY.0, |index| 1 << index)
        };
        Self(types.into_iter().fold(0, |bits, ty| bits | bit(ty)))
    }

    fn members(self, all: &[Type]) -> impl Iterator<Item = Type> + Clone {
        all.iter()
            .enumerate()
            .filter(move |(index, _)| self.0 >> index & 1 == 1)
            .map(|(_, ty)| *ty)
    }
}

/// What a dialect knows about the names in one tree.
pub struct TypeEnv<'k> {
    /// The one expression that a variable is ever given, if that is sure.
    pub sole_value: &'k dyn Fn(NodeId) -> Option<NodeId>,
    /// The type of a name that is bound from outside.
    pub given_type: &'k dyn Fn(&str) -> Option<Type>,
    /// Whether the program may have put something else in place of this built-in or operator.
    pub is_replaced: &'k dyn Fn(&str) -> bool,
}

impl TypeEnv<'_> {
    pub const NONE: Self = Self {
        sole_value: &|_| None,
        given_type: &|_| None,
        is_replaced: &|_| false,
    };
}

struct Inference<'i, 'c> {
    cx: &'i mut LintContext<'c>,
    type_env: &'i TypeEnv<'i>,
    all: &'static [Type],
    types: Vec<TypeSet>,
    /// Results so far, since long expressions ask the same question again and again.
    results: FxHashMap<(BinaryOp, u16, u16), TypeSet>,
}

pub fn infer_types(cx: &mut LintContext<'_>, type_env: &TypeEnv<'_>) {
    let (tree, all) = (cx.tree, cx.check_config.types);
    let mut inference = Inference {
        cx,
        type_env,
        all,
        types: Vec::with_capacity(tree.node_count()),
        results: FxHashMap::default(),
    };
    for node in tree.ids() {
        let inferred = inference.node(node);
        // After an error anything goes, so that one mistake is reported once.
        inference.types.push(if inferred == TypeSet::NONE {
            TypeSet::ANY
        } else {
            inferred
        });
        for test in tree.tests_of(node) {
            inference.require_test(test);
        }
    }
}

impl Inference<'_, '_> {
    fn of(&self, node: NodeId) -> TypeSet {
        self.types
            .get(node.index())
            .copied()
            .unwrap_or(TypeSet::ANY)
    }

    fn members(&self, node: NodeId) -> impl Iterator<Item = Type> + Clone + use<> {
        self.of(node).members(self.all)
    }

    fn set(&self, types: impl IntoIterator<Item = Type>) -> TypeSet {
        TypeSet::of(self.all, types)
    }

    fn of_value(&self, value: &Value) -> TypeSet {
        value
            .elements()
            .map_or(TypeSet::ANY, |elements| self.set([elements.element]))
    }

    /// The names of the types that `node` can have, unless that could be anything.
    fn names(&self, node: NodeId) -> Option<String> {
        let mut names: Vec<_> = self
            .members(node)
            .map(|ty| self.cx.semantics.type_name(ty))
            .collect();
        names.dedup();
        (self.members(node).count() < self.all.len()).then(|| list(&names, "or"))
    }

    fn node(&mut self, node: NodeId) -> TypeSet {
        let (tree, semantics) = (self.cx.tree, self.cx.semantics);
        match tree.kind(node) {
            NodeKind::Literal(Literal::String(_)) => self.set([Type::Text]),
            NodeKind::Literal(literal) => self.of_value(&literal.value(tree)),
            NodeKind::Name(name) => {
                let given = (self.type_env.given_type)(tree.text(name)).map(|ty| self.set([ty]));
                given
                    .or_else(|| Some(self.of((self.type_env.sole_value)(node)?)))
                    .unwrap_or(TypeSet::ANY)
            }
            NodeKind::Paren(inner) => self.of(inner),
            NodeKind::Unary {
                op,
                op_span,
                operand,
            } => {
                let result = self.set(
                    self.members(operand)
                        .filter_map(|ty| unary_type(semantics, op, ty)),
                );
                self.unless_empty(result, OperatorKind::Unary(op), op_span, &[operand])
            }
            NodeKind::Binary {
                op,
                op_span,
                left,
                right,
            }
            | NodeKind::Assign {
                op: Some(op),
                op_span,
                target: left,
                value: right,
            } => self.binary(op, op_span, left, right),
            NodeKind::Call { callee, arguments } => self.call(callee, tree.list(arguments)),
            _ => TypeSet::ANY,
        }
    }

    fn binary(&mut self, op: BinaryOp, op_span: Span, left: NodeId, right: NodeId) -> TypeSet {
        let semantics = self.cx.semantics;
        let is_structural = matches!(
            op,
            BinaryOp::Select | BinaryOp::Named | BinaryOp::ReplaceHead | BinaryOp::ReplaceTail
        );
        if is_structural || (self.type_env.is_replaced)(self.cx.text(op_span)) {
            return TypeSet::ANY;
        }
        if op.is_short_circuit() && semantics.operands.truth == Truth::Strict {
            let decides = self.set(self.members(left).filter(|&ty| semantics.is_test(ty)));
            return TypeSet(
                self.unless_empty(decides, OperatorKind::Binary(op), op_span, &[left])
                    .0
                    | self.of(right).0,
            );
        }
        let key = (op, self.of(left).0, self.of(right).0);
        let result = self.results.get(&key).copied().unwrap_or_else(|| {
            let pairs = self
                .members(left)
                .flat_map(|a| self.members(right).map(move |b| (a, b)));
            self.set(
                pairs
                    .filter_map(|(a, b)| binary_signature(semantics, op, a, b))
                    .map(|signature| signature.result),
            )
        });
        self.results.insert(key, result);
        self.unless_empty(result, OperatorKind::Binary(op), op_span, &[left, right])
    }

    fn unless_empty(
        &mut self,
        result: TypeSet,
        op_kind: OperatorKind,
        op_span: Span,
        operands: &[NodeId],
    ) -> TypeSet {
        if result == TypeSet::NONE {
            let known: Vec<String> = operands
                .iter()
                .filter_map(|&operand| self.names(operand))
                .collect();
            let error = self.cx.semantics.refusal(
                op_kind,
                &known.iter().map(String::as_str).collect::<Vec<_>>(),
            );
            self.report(error, op_span, operands);
        }
        result
    }

    fn report(&mut self, error: RuntimeError, span: Span, operands: &[NodeId]) {
        let tree = self.cx.tree;
        if operands
            .first()
            .is_some_and(|&operand| self.cx.is_caught(operand))
        {
            return;
        }
        let label = |diagnostic: Diagnostic, &operand: &NodeId| match self.names(operand) {
            Some(names) if tree.span(operand) != span => {
                diagnostic.with_secondary(tree.span(operand), format!("this is {names}"))
            }
            _ => diagnostic,
        };
        let diagnostic = operands
            .iter()
            .fold(error.into_diagnostic(tree.source(), span), label);
        self.cx.report(diagnostic);
    }

    fn require_test(&mut self, test: NodeId) {
        let semantics = self.cx.semantics;
        if !self.members(test).any(|ty| semantics.is_test(ty)) {
            self.report(
                semantics.not_a_test(&self.names(test).unwrap_or_default()),
                self.cx.tree.span(test),
                &[test],
            );
        }
    }

    fn call(&mut self, callee: NodeId, arguments: &[NodeId]) -> TypeSet {
        let (tree, semantics) = (self.cx.tree, self.cx.semantics);
        let name = tree.name(callee).filter(|name| {
            semantics.names.calls == Calls::Functions || !(self.type_env.is_replaced)(name)
        });
        let Some(builtin) = name.and_then(|name| semantics.library.find(Namespace::Function, name))
        else {
            return TypeSet::ANY;
        };
        match (builtin.intrinsic, arguments) {
            (Some(Intrinsic::Math(math)), _) => {
                let takes = |ty| math.result_type(semantics, &[ty]);
                if let Some(&refused) = arguments
                    .iter()
                    .find(|&&argument| self.members(argument).all(|ty| takes(ty).is_none()))
                {
                    let message = format!(
                        "`{}` cannot take {}",
                        builtin.name,
                        self.names(refused).unwrap_or_default()
                    );
                    self.report(
                        RuntimeError::mismatch(message),
                        tree.span(refused),
                        &[refused],
                    );
                    return TypeSet::ANY;
                }
                self.set(
                    arguments
                        .iter()
                        .flat_map(|&argument| self.members(argument))
                        .filter_map(takes),
                )
            }
            (Some(Intrinsic::If), &[test, then, otherwise]) => {
                self.require_test(test);
                TypeSet(self.of(then).0 | self.of(otherwise).0)
            }
            (Some(Intrinsic::If), &[test, _]) => {
                self.require_test(test);
                TypeSet::ANY
            }
            (Some(Intrinsic::Not), &[test]) if semantics.operands.truth == Truth::Strict => {
                self.require_test(test);
                self.set([Type::Bool])
            }
            (Some(Intrinsic::Gives(ty) | Intrinsic::Convert(ty) | Intrinsic::Missing(ty)), _) => {
                self.set([ty])
            }
            (Some(Intrinsic::IsMissing), _) => self.set([Type::Bool]),
            (
                Some(Intrinsic::Upper | Intrinsic::Lower | Intrinsic::ToText | Intrinsic::JoinWith),
                _,
            ) => self.set([Type::Text]),
            _ => TypeSet::ANY,
        }
    }
}
