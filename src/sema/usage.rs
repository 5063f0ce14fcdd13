//! What a formula does with each of its operands. This decides the type of a free name, and how
//! the cells of a table's column are read.

use super::operation::{Operation, TypeContext};
use super::{BuiltinInfo, Class, Intrinsic, StaticSemantics};
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Type, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Arithmetic,
    Test,
    /// Compared with a truth value in a way that would also suit a number.
    Outcome,
    /// Compared with a date.
    Instant,
    /// Asked for its year, month or day.
    Calendar,
    /// Only a string will do.
    Text,
    /// Joined to a string.
    Join,
    /// Passed on as the formula's value, or only asked whether it is empty.
    Copy,
    /// Ordered against a string, or against something of no known class.
    Order,
    /// Anything else, such as equality with another column.
    Other,
}

/// Every use that formulas make of one value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Usages(u16);

impl From<Usage> for Usages {
    fn from(usage: Usage) -> Self {
        Self(1 << usage as u16)
    }
}

impl Usages {
    pub fn add(&mut self, other: Self) {
        self.0 |= other.0;
    }

    pub fn has(self, usage: Usage) -> bool {
        self.0 & Self::from(usage).0 != 0
    }

    pub fn has_only(self, allowed: &[Usage]) -> bool {
        allowed
            .iter()
            .fold(self.0, |rest, &usage| rest & !Self::from(usage).0)
            == 0
    }
}

/// The likely class of each node of a formula, from which the uses of each follow.
pub struct UsageAnalysis<'a, S> {
    cx: &'a TypeContext<'a, S>,
    classes: Vec<Class>,
    /// Whether a string literal spells a date.
    is_date: fn(&str) -> bool,
}

impl<'a, S: StaticSemantics> UsageAnalysis<'a, S> {
    pub fn new(
        cx: &'a TypeContext<'a, S>,
        class_of_name: impl Fn(NodeId) -> Class,
        is_date: fn(&str) -> bool,
    ) -> Self {
        let classes = Vec::with_capacity(cx.tree.node_count());
        let mut analysis = Self {
            cx,
            classes,
            is_date,
        };
        for node in cx.tree.ids() {
            let class = analysis.classify(node, &class_of_name);
            analysis.classes.push(class);
        }
        analysis
    }

    pub fn class(&self, node: NodeId) -> Class {
        self.classes
            .get(node.index())
            .copied()
            .unwrap_or(Class::Unknown)
    }

    fn classify(&self, node: NodeId, class_of_name: impl Fn(NodeId) -> Class) -> Class {
        match self.cx.operation(node) {
            Operation::Constant(ty) => ty.into(),
            Operation::Name => match self.cx.names.sole_value(node) {
                Some(value) => self.class(value),
                None => class_of_name(node),
            },
            Operation::Forward(inner) => self.class(inner),
            Operation::Unary {
                op: UnaryOp::Not, ..
            } => Class::Truth,
            Operation::Unary { .. } => Class::Number,
            Operation::Binary { op, .. } if op.is_comparison() || op.is_logical() => Class::Truth,
            Operation::Binary {
                op, left, right, ..
            } => match (op, self.class(left), self.class(right)) {
                (BinaryOp::Add, left, right) if is_join(left, right) => Class::Text,
                (BinaryOp::Subtract, Class::Date, Class::Date) => Class::Number,
                (_, Class::Date, _) | (_, _, Class::Date) => Class::Date,
                _ => Class::Number,
            },
            Operation::Choice(choice) => {
                let mut classes = choice.branches.iter().map(|&branch| self.class(branch));
                classes
                    .find(|&class| class != Class::Unknown)
                    .unwrap_or(Class::Unknown)
            }
            Operation::Call { builtin, .. } => match builtin.intrinsic {
                Some(intrinsic) if intrinsic.is_arithmetic() => Class::Number,
                Some(intrinsic) => intrinsic.fixed_result().map_or(Class::Unknown, Class::from),
                None => Class::Unknown,
            },
            Operation::Subscript { .. } | Operation::Concatenation(_) | Operation::Opaque => {
                Class::Unknown
            }
        }
    }

    /// The uses of each node, given those of the whole formula.
    pub fn usages(&self, of_root: Usages) -> Vec<Usages> {
        let tree = self.cx.tree;
        let mut usages = vec![Usages::default(); tree.node_count()];
        usages[tree.root().index()] = of_root;
        for node in tree.ids().rev() {
            if usages[node.index()] == Usages::default() {
                usages[node.index()] = Usage::Other.into();
            }
            let own = usages[node.index()];
            let mut add = |child: NodeId, uses: Usages| usages[child.index()].add(uses);
            match self.cx.operation(node) {
                Operation::Name => {
                    if let Some(value) = self.cx.names.sole_value(node) {
                        add(value, own);
                    }
                }
                Operation::Forward(inner) => add(inner, own),
                Operation::Unary {
                    op: UnaryOp::Not,
                    operand,
                    ..
                } => add(operand, Usage::Test.into()),
                Operation::Unary { operand, .. } => add(operand, Usage::Arithmetic.into()),
                Operation::Binary {
                    op, left, right, ..
                } => {
                    add(left, self.operand_usage(op, left, right, own).into());
                    add(right, self.operand_usage(op, right, left, own).into());
                }
                Operation::Choice(choice) => {
                    for test in choice.tests {
                        add(test, Usage::Test.into());
                    }
                    for branch in choice.branches {
                        add(branch, own);
                    }
                    if let Some(subject) = choice.subject {
                        for key in choice.keys {
                            add(
                                subject,
                                self.comparison_usage(BinaryOp::Equal, subject, key).into(),
                            );
                            add(
                                key,
                                self.comparison_usage(BinaryOp::Equal, key, subject).into(),
                            );
                        }
                    }
                }
                Operation::Call {
                    builtin, arguments, ..
                } => {
                    for (position, &argument) in arguments.iter().enumerate() {
                        add(
                            argument,
                            self.argument_usage(&builtin, arguments, position, own)
                                .into(),
                        );
                    }
                }
                Operation::Constant(_)
                | Operation::Subscript { .. }
                | Operation::Concatenation(_)
                | Operation::Opaque => {}
            }
        }
        usages
    }

    /// `of_result` is how the result of the operation is used.
    fn operand_usage(
        &self,
        op: BinaryOp,
        operand: NodeId,
        other: NodeId,
        of_result: Usages,
    ) -> Usage {
        let (own, beside) = (self.class(operand), self.class(other));
        let may_be_text = |node| {
            self.class(node) == Class::Unknown
                || matches!(
                    self.cx.operation(node),
                    Operation::Binary {
                        op: BinaryOp::Add,
                        ..
                    }
                )
        };
        match op {
            _ if op.is_logical() => Usage::Test,
            _ if op.is_comparison() => self.comparison_usage(op, operand, other),
            BinaryOp::Add if is_join(own, beside) => Usage::Join,
            BinaryOp::Add if own == Class::Identifier && beside == Class::Identifier => {
                Usage::Other
            }
            // `upper(first + last)`
            BinaryOp::Add
                if of_result.has(Usage::Text) && may_be_text(operand) && may_be_text(other) =>
            {
                Usage::Text
            }
            _ => Usage::Arithmetic,
        }
    }

    fn comparison_usage(&self, op: BinaryOp, operand: NodeId, other: NodeId) -> Usage {
        let tree = self.cx.tree;
        let other = tree.without_parens(other);
        let is_name = tree.name(other).is_some();
        let is_literal = matches!(tree.kind(other), NodeKind::Literal(_));
        let is_date_string = || match tree.kind(other) {
            NodeKind::Literal(Literal::String(text)) => (self.is_date)(tree.text(text)),
            _ => false,
        };
        match (self.class(operand), self.class(other)) {
            (_, Class::Date) => Usage::Instant,
            (Class::Date, _) if is_name || !op.is_equality() || is_date_string() => Usage::Instant,
            (_, Class::Truth) if op.is_equality() && is_literal => Usage::Test,
            (_, Class::Truth) if !op.is_equality() || !is_name => Usage::Outcome,
            (_, Class::Text) if op.is_equality() && !is_name => Usage::Text,
            _ if op.is_equality() && is_name => Usage::Other,
            (_, Class::Number | Class::Identifier) => Usage::Arithmetic,
            _ if op.is_equality() => Usage::Other,
            _ => Usage::Order,
        }
    }

    fn argument_usage(
        &self,
        builtin: &BuiltinInfo,
        arguments: &[NodeId],
        position: usize,
        of_result: Usages,
    ) -> Usage {
        let is_number = matches!(
            self.class(arguments[position]),
            Class::Number | Class::Identifier
        );
        match (builtin.parameters.get(position), builtin.intrinsic) {
            // A conversion to a date leaves the date to be used as the call is.
            (Some(Type::Date), Some(Intrinsic::Convert(Type::Date)))
                if !of_result.has_only(&[Usage::Calendar]) =>
            {
                Usage::Instant
            }
            (Some(Type::Date), _) => Usage::Calendar,
            (Some(Type::Text), _) | (_, Some(Intrinsic::Upper | Intrinsic::Lower)) => Usage::Text,
            (Some(_), _) => Usage::Arithmetic,
            (_, Some(Intrinsic::Not | Intrinsic::All | Intrinsic::Any)) => Usage::Test,
            (_, Some(Intrinsic::IsMissing)) => Usage::Copy,
            // With an option, it formats a number.
            (_, Some(Intrinsic::ToText)) if arguments.len() > 1 => Usage::Other,
            (_, Some(Intrinsic::ToText | Intrinsic::JoinWith)) => Usage::Join,
            (_, Some(intrinsic)) if intrinsic.is_arithmetic() => Usage::Arithmetic,
            (_, Some(Intrinsic::Convert(_))) if is_number => Usage::Arithmetic,
            _ => Usage::Other,
        }
    }
}

/// Whether `+` between these is meant to join strings.
fn is_join(left: Class, right: Class) -> bool {
    left == Class::Text || right == Class::Text || left == Class::Mixed && right == Class::Mixed
}
