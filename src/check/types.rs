//! Infers the types that each expression can have, and reports operations that none of them fits.

use rustc_hash::FxHashMap;

use super::Findings;
use crate::diagnostics::{Diagnostic, list};
use crate::eval::{Calls, Fault, Namespace, Sense, Truth, Value, binary_signature, unary_type};
use crate::source::Span;
use crate::syntax::{BinaryOp, Kind, Literal, Meaning, NodeId, Type};

/// Some of a dialect's types, as bits in the order of its profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct TypeSet(u16);

impl TypeSet {
    const ANY: Self = Self(u16::MAX);
    const NONE: Self = Self(0);

    fn of(all: &[Type], kinds: impl IntoIterator<Item = Type>) -> Self {
        let bit = |kind| all.iter().position(|known| *known == kind).map_or(Self::ANY.0, |index| 1 << index);
        Self(kinds.into_iter().fold(0, |bits, kind| bits | bit(kind)))
    }

    fn members(self, all: &[Type]) -> impl Iterator<Item = Type> + Clone {
        all.iter().enumerate().filter(move |(index, _)| self.0 >> index & 1 == 1).map(|(_, kind)| *kind)
    }
}

/// What a dialect knows about the names in one tree.
pub struct Knowledge<'k> {
    /// The one expression that a variable is ever given, if that is sure.
    pub sole_value: &'k dyn Fn(NodeId) -> Option<NodeId>,
    /// The type of a name that is bound from outside.
    pub given_type: &'k dyn Fn(&str) -> Option<Type>,
    /// Whether the program may have put something else in place of this built-in or operator.
    pub is_replaced: &'k dyn Fn(&str) -> bool,
}

impl Knowledge<'_> {
    pub const NONE: Self = Self { sole_value: &|_| None, given_type: &|_| None, is_replaced: &|_| false };
}

struct Inference<'i, 'c> {
    findings: &'i mut Findings<'c>,
    knowledge: &'i Knowledge<'i>,
    all: &'static [Type],
    types: Vec<TypeSet>,
    /// Results so far, since long expressions ask the same question again and again.
    results: FxHashMap<(BinaryOp, u16, u16), TypeSet>,
}

pub fn infer_types(findings: &mut Findings<'_>, knowledge: &Knowledge<'_>) {
    let (tree, all) = (findings.tree, findings.profile.types);
    let mut inference = Inference {
        findings,
        knowledge,
        all,
        types: Vec::with_capacity(tree.node_count()),
        results: FxHashMap::default(),
    };
    for node in tree.ids() {
        let inferred = inference.node(node);
        // After an error anything goes, so that one mistake is reported once.
        inference.types.push(if inferred == TypeSet::NONE { TypeSet::ANY } else { inferred });
        for test in tree.tests_of(node) {
            inference.require_test(test);
        }
    }
}

impl Inference<'_, '_> {
    fn of(&self, node: NodeId) -> TypeSet {
        self.types.get(node.index()).copied().unwrap_or(TypeSet::ANY)
    }

    fn members(&self, node: NodeId) -> impl Iterator<Item = Type> + Clone + use<> {
        self.of(node).members(self.all)
    }

    fn set(&self, kinds: impl IntoIterator<Item = Type>) -> TypeSet {
        TypeSet::of(self.all, kinds)
    }

    fn of_value(&self, value: &Value) -> TypeSet {
        value.elements().map_or(TypeSet::ANY, |elements| self.set([elements.element]))
    }

    /// The names of the types that `node` can have, unless that could be anything.
    fn names(&self, node: NodeId) -> Option<String> {
        let mut names: Vec<_> = self.members(node).map(|kind| self.findings.rules.type_name(kind)).collect();
        names.dedup();
        (self.members(node).count() < self.all.len()).then(|| list(&names, "or"))
    }

    fn node(&mut self, node: NodeId) -> TypeSet {
        let (tree, rules) = (self.findings.tree, self.findings.rules);
        match tree.kind(node) {
            Kind::Literal(Literal::String(_)) => self.set([Type::Text]),
            Kind::Literal(literal) => self.of_value(&literal.value(tree)),
            Kind::Name(name) => {
                let given = (self.knowledge.given_type)(tree.text(name)).map(|kind| self.set([kind]));
                given.or_else(|| Some(self.of((self.knowledge.sole_value)(node)?))).unwrap_or(TypeSet::ANY)
            }
            Kind::Paren(inner) => self.of(inner),
            Kind::Unary { op, op_span, operand } => {
                let result = self.set(self.members(operand).filter_map(|kind| unary_type(rules, op, kind)));
                self.unless_empty(result, Meaning::Unary(op), op_span, &[operand])
            }
            Kind::Binary { op, op_span, left, right }
            | Kind::Assign { op: Some(op), op_span, target: left, value: right } => {
                self.binary(op, op_span, left, right)
            }
            Kind::Call { callee, arguments } => self.call(callee, tree.list(arguments)),
            _ => TypeSet::ANY,
        }
    }

    fn binary(&mut self, op: BinaryOp, op_span: Span, left: NodeId, right: NodeId) -> TypeSet {
        let rules = self.findings.rules;
        let is_structural =
            matches!(op, BinaryOp::Select | BinaryOp::Named | BinaryOp::ReplaceHead | BinaryOp::ReplaceTail);
        if is_structural || (self.knowledge.is_replaced)(self.findings.text(op_span)) {
            return TypeSet::ANY;
        }
        if op.is_short_circuit() && rules.operands.truth == Truth::Strict {
            let decides = self.set(self.members(left).filter(|&kind| rules.is_test(kind)));
            return TypeSet(
                self.unless_empty(decides, Meaning::Binary(op), op_span, &[left]).0 | self.of(right).0,
            );
        }
        let key = (op, self.of(left).0, self.of(right).0);
        let result = self.results.get(&key).copied().unwrap_or_else(|| {
            let pairs = self.members(left).flat_map(|a| self.members(right).map(move |b| (a, b)));
            self.set(
                pairs
                    .filter_map(|(a, b)| binary_signature(rules, op, a, b))
                    .map(|signature| signature.result),
            )
        });
        self.results.insert(key, result);
        self.unless_empty(result, Meaning::Binary(op), op_span, &[left, right])
    }

    fn unless_empty(
        &mut self,
        result: TypeSet,
        meaning: Meaning,
        op_span: Span,
        operands: &[NodeId],
    ) -> TypeSet {
        if result == TypeSet::NONE {
            let known: Vec<String> = operands.iter().filter_map(|&operand| self.names(operand)).collect();
            let fault =
                self.findings.rules.refusal(meaning, &known.iter().map(String::as_str).collect::<Vec<_>>());
            self.report(fault, op_span, operands);
        }
        result
    }

    fn report(&mut self, fault: Fault, span: Span, operands: &[NodeId]) {
        let tree = self.findings.tree;
        if operands.first().is_some_and(|&operand| self.findings.is_caught(operand)) {
            return;
        }
        let label = |diagnostic: Diagnostic, &operand: &NodeId| match self.names(operand) {
            Some(names) if tree.span(operand) != span => {
                diagnostic.also(tree.span(operand), format!("this is {names}"))
            }
            _ => diagnostic,
        };
        let diagnostic = operands.iter().fold(fault.into_diagnostic(tree.source(), span), label);
        self.findings.report(diagnostic);
    }

    fn require_test(&mut self, test: NodeId) {
        let rules = self.findings.rules;
        if !self.members(test).any(|kind| rules.is_test(kind)) {
            self.report(
                rules.not_a_test(&self.names(test).unwrap_or_default()),
                self.findings.tree.span(test),
                &[test],
            );
        }
    }

    fn call(&mut self, callee: NodeId, arguments: &[NodeId]) -> TypeSet {
        let (tree, rules) = (self.findings.tree, self.findings.rules);
        let name = tree
            .name(callee)
            .filter(|name| rules.names.calls == Calls::Functions || !(self.knowledge.is_replaced)(name));
        let Some(builtin) = name.and_then(|name| rules.library.find(Namespace::Function, name)) else {
            return TypeSet::ANY;
        };
        match (builtin.sense, arguments) {
            (Some(Sense::Math(math)), _) => {
                let takes = |kind| math.result_type(rules, &[kind]);
                if let Some(&refused) = arguments
                    .iter()
                    .find(|&&argument| self.members(argument).all(|kind| takes(kind).is_none()))
                {
                    let message =
                        format!("`{}` cannot take {}", builtin.name, self.names(refused).unwrap_or_default());
                    self.report(Fault::mismatch(message), tree.span(refused), &[refused]);
                    return TypeSet::ANY;
                }
                self.set(arguments.iter().flat_map(|&argument| self.members(argument)).filter_map(takes))
            }
            (Some(Sense::If), &[test, then, otherwise]) => {
                self.require_test(test);
                TypeSet(self.of(then).0 | self.of(otherwise).0)
            }
            (Some(Sense::If), &[test, _]) => {
                self.require_test(test);
                TypeSet::ANY
            }
            (Some(Sense::Not), &[test]) if rules.operands.truth == Truth::Strict => {
                self.require_test(test);
                self.set([Type::Bool])
            }
            (Some(Sense::Gives(kind) | Sense::Convert(kind) | Sense::Missing(kind)), _) => self.set([kind]),
            (Some(Sense::IsMissing), _) => self.set([Type::Bool]),
            (Some(Sense::Upper | Sense::Lower | Sense::ToText | Sense::JoinWith), _) => {
                self.set([Type::Text])
            }
            _ => TypeSet::ANY,
        }
    }
}
