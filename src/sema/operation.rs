//! What each node computes, once its names are resolved. The passes for types, shapes and uses all
//! read this view, so only this file matches on the kinds of nodes.

use super::{
    Access, Binding, BuiltinInfo, Calls, Intrinsic, Namespace, Reference, Resolution,
    StaticSemantics, TypeSet,
};
use crate::source::Span;
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Tree, Type, UnaryOp};

/// A tree with its resolved names and its language.
pub struct TypeContext<'a, S> {
    pub semantics: &'a S,
    pub tree: &'a Tree,
    pub names: &'a Resolution<'a>,
    /// The types that the language's scalars can have.
    pub scalar_types: TypeSet,
}

pub enum Operation<'a> {
    /// A literal of this type.
    Constant(Type),
    Name,
    /// Has the value of another node: parentheses, a block, or a plain assignment.
    Forward(NodeId),
    Unary {
        op: UnaryOp,
        op_span: Span,
        operand: NodeId,
    },
    Binary {
        op: BinaryOp,
        op_span: Span,
        left: NodeId,
        right: NodeId,
    },
    Choice(Choice),
    /// A call of a built-in that the program has not replaced.
    Call {
        callee: NodeId,
        builtin: BuiltinInfo,
        arguments: &'a [NodeId],
    },
    Subscript {
        base: NodeId,
        items: &'a [NodeId],
    },
    Concatenation(&'a [NodeId]),
    /// A statement, or an expression whose value is not modelled.
    Opaque,
}

/// A conditional in any of its forms, or a loop, which has a test and no value.
#[derive(Default)]
pub struct Choice {
    pub tests: Vec<NodeId>,
    /// The value that is compared with each of `keys`.
    pub subject: Option<NodeId>,
    pub keys: Vec<NodeId>,
    pub branches: Vec<NodeId>,
    /// Whether the value is always that of a branch.
    pub is_total: bool,
}

impl<'a, S: StaticSemantics> TypeContext<'a, S> {
    pub fn new(
        semantics: &'a S,
        scalar_types: &[Type],
        tree: &'a Tree,
        names: &'a Resolution<'a>,
    ) -> Self {
        Self {
            semantics,
            tree,
            names,
            scalar_types: scalar_types.iter().copied().collect(),
        }
    }

    pub fn operation(&self, node: NodeId) -> Operation<'a> {
        let tree = self.tree;
        match tree.kind(node) {
            NodeKind::Literal(literal) => {
                literal_type(literal).map_or(Operation::Opaque, Operation::Constant)
            }
            NodeKind::Name(_) => Operation::Name,
            NodeKind::Paren(inner) => Operation::Forward(inner),
            NodeKind::Verbatim { parsed } => parsed.map_or(Operation::Opaque, Operation::Forward),
            NodeKind::Block(statements) => match tree.list(statements).last() {
                Some(&last) => Operation::Forward(last),
                None => Operation::Opaque,
            },
            NodeKind::Unary { .. } | NodeKind::Binary { .. } | NodeKind::Assign { .. }
                if self.is_redefined(node) =>
            {
                Operation::Opaque
            }
            NodeKind::Unary {
                op,
                op_span,
                operand,
            } => Operation::Unary {
                op,
                op_span,
                operand,
            },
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
            } => match op {
                BinaryOp::Select
                | BinaryOp::Named
                | BinaryOp::ReplaceHead
                | BinaryOp::ReplaceTail => Operation::Opaque,
                _ => Operation::Binary {
                    op,
                    op_span,
                    left,
                    right,
                },
            },
            NodeKind::Assign {
                op: None,
                target,
                value,
                ..
            } => match tree.name(target) {
                Some(_) => Operation::Forward(value),
                None => Operation::Opaque,
            },
            NodeKind::Conditional {
                test,
                then,
                otherwise,
                ..
            } => Operation::Choice(Choice {
                tests: vec![test],
                branches: vec![then, otherwise],
                is_total: true,
                ..Choice::default()
            }),
            NodeKind::If { arms, otherwise } => {
                let bodies = tree.list(arms).iter().skip(1).step_by(2).copied();
                Operation::Choice(Choice {
                    tests: tree.tests_of(node),
                    branches: bodies.chain(otherwise).collect(),
                    is_total: otherwise.is_some(),
                    ..Choice::default()
                })
            }
            NodeKind::Loop { test, .. } => Operation::Choice(Choice {
                tests: vec![test],
                ..Choice::default()
            }),
            NodeKind::Call { callee, arguments } => self.call(callee, tree.list(arguments)),
            NodeKind::Index { base, items } => Operation::Subscript {
                base,
                items: tree.list(items),
            },
            NodeKind::Concatenation(items) => Operation::Concatenation(tree.list(items)),
            NodeKind::Error
            | NodeKind::Omitted
            | NodeKind::Ident(_)
            | NodeKind::Placeholder
            | NodeKind::Simulated
            | NodeKind::Indirect(_)
            | NodeKind::Reference(_)
            | NodeKind::Keyword { .. }
            | NodeKind::Component { .. }
            | NodeKind::Member { .. }
            | NodeKind::Record(_)
            | NodeKind::Range { .. }
            | NodeKind::FromEnd(_)
            | NodeKind::SumOver(_)
            | NodeKind::MoveAxis { .. }
            | NodeKind::Line(_)
            | NodeKind::Case { .. }
            | NodeKind::Switch { .. }
            | NodeKind::ForRange { .. }
            | NodeKind::ForEach { .. }
            | NodeKind::Jump(_)
            | NodeKind::Return(_)
            | NodeKind::Invoke { .. }
            | NodeKind::Define { .. }
            | NodeKind::Definitions(_)
            | NodeKind::Routine(_)
            | NodeKind::Macro { .. }
            | NodeKind::Include { .. }
            | NodeKind::Section { .. }
            | NodeKind::Subcircuit { .. }
            | NodeKind::Instance { .. }
            | NodeKind::Card { .. }
            | NodeKind::Options(_)
            | NodeKind::Alternative(_)
            | NodeKind::Shell => Operation::Opaque,
        }
    }

    /// The names that are used as variables, in the order of the text.
    pub fn variables(&self) -> impl Iterator<Item = &'a Reference> {
        self.tree.ids().filter_map(|node| self.variable(node))
    }

    fn variable(&self, node: NodeId) -> Option<&'a Reference> {
        let reference = self.names.reference(node)?;
        let is_use = match reference.access {
            Access::Define | Access::Keyword => false,
            Access::Call => self.subscripts_look_like_calls(),
            Access::Read | Access::Write | Access::Argument | Access::Query | Access::Member => {
                true
            }
        };
        let is_name = matches!(self.tree.kind(node), NodeKind::Name(_));
        (is_use && is_name && reference.namespace == Namespace::Variable).then_some(reference)
    }

    fn subscripts_look_like_calls(&self) -> bool {
        self.semantics.names().calls == Calls::VariableFirst
    }

    /// The built-in that the name at `node` is bound to.
    pub fn builtin(&self, node: NodeId) -> Option<BuiltinInfo> {
        match self.names.binding(node)? {
            Binding::Builtin(namespace) => self.semantics.builtin(namespace, self.tree.name(node)?),
            Binding::Symbol(_) | Binding::Free | Binding::Dynamic => None,
        }
    }

    fn is_redefined(&self, operator: NodeId) -> bool {
        matches!(
            self.names.binding(operator),
            Some(Binding::Symbol(_) | Binding::Dynamic)
        )
    }

    fn call(&self, callee: NodeId, arguments: &'a [NodeId]) -> Operation<'a> {
        if self.subscripts_look_like_calls()
            && (self.tree.name(callee).is_none() || self.variable(callee).is_some())
        {
            return Operation::Subscript {
                base: callee,
                items: arguments,
            };
        }
        let Some(builtin) = self.builtin(callee) else {
            return Operation::Opaque;
        };
        match (builtin.intrinsic, arguments) {
            (Some(Intrinsic::If), [test, branches @ ..]) if matches!(branches.len(), 1 | 2) => {
                Operation::Choice(Choice {
                    tests: vec![*test],
                    branches: branches.to_vec(),
                    is_total: branches.len() == 2,
                    ..Choice::default()
                })
            }
            (Some(Intrinsic::Switch), [subject, arms @ ..]) => {
                let (pairs, default) = arms.as_chunks::<2>();
                let results = pairs.iter().map(|[_, result]| result);
                Operation::Choice(Choice {
                    subject: Some(*subject),
                    keys: pairs.iter().map(|&[key, _]| key).collect(),
                    branches: results.chain(default).copied().collect(),
                    is_total: true,
                    ..Choice::default()
                })
            }
            _ => Operation::Call {
                callee,
                builtin,
                arguments,
            },
        }
    }
}

fn literal_type(literal: Literal) -> Option<Type> {
    Some(match literal {
        Literal::Integer(_, width) => Type::Int(width),
        Literal::Real(_, precision) => Type::Real(precision),
        Literal::Imaginary(_, precision) => Type::Complex(precision),
        Literal::UnitOrAtto(_) | Literal::Missing => Type::DOUBLE,
        Literal::Bool(_) => Type::Bool,
        Literal::String(_) => Type::Text,
        Literal::Symbol(_) => Type::Symbol,
        Literal::Date(_) => Type::Date,
        Literal::Null => return None,
    })
}
