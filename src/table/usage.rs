//! What a formula does with each of its operands, which decides how a column's cells are read.

use crate::eval::{Builtin, Intrinsic, Namespace, Scalar, Semantics};
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Tree, Type, UnaryOp};

/// What a column or an expression holds, as far as its use depends on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Number,
    /// Numbers of which some have leading zeros.
    Identifier,
    /// Words, with some numbers among them.
    Mixed,
    Text,
    Date,
    Truth,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Arithmetic,
    Test,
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

impl From<Type> for Class {
    fn from(ty: Type) -> Self {
        match ty {
            Type::Bool => Self::Truth,
            Type::Int(_) | Type::Real(_) | Type::Complex(_) => Self::Number,
            Type::Text | Type::Symbol => Self::Text,
            Type::Date => Self::Date,
        }
    }
}

/// One formula, with the class of each node.
pub struct Classified<'t> {
    semantics: &'static Semantics,
    tree: &'t Tree,
    classes: Vec<Class>,
}

impl<'t> Classified<'t> {
    pub fn new(
        semantics: &'static Semantics,
        tree: &'t Tree,
        class_of_name: impl Fn(NodeId) -> Class,
    ) -> Self {
        let mut formula = Self {
            semantics,
            tree,
            classes: Vec::with_capacity(tree.node_count()),
        };
        for node in tree.ids() {
            let class = match tree.kind(node) {
                NodeKind::Name(_) => class_of_name(node),
                _ => formula.classify(node),
            };
            formula.classes.push(class);
        }
        formula
    }

    pub fn class(&self, node: NodeId) -> Class {
        self.classes[node.index()]
    }

    fn builtin(&self, callee: NodeId) -> Option<&'static Builtin> {
        self.semantics
            .library
            .find(Namespace::Function, self.tree.name(callee)?)
    }

    fn classify(&self, node: NodeId) -> Class {
        match self.tree.kind(node) {
            NodeKind::Literal(literal) => literal
                .value(self.tree)
                .single()
                .map_or(Class::Unknown, |scalar| scalar.ty().into()),
            NodeKind::Paren(inner) | NodeKind::Conditional { then: inner, .. } => self.class(inner),
            NodeKind::Unary {
                op: UnaryOp::Not, ..
            } => Class::Truth,
            NodeKind::Unary { .. } => Class::Number,
            NodeKind::Binary { op, .. } if op.is_comparison() || op.is_logical() => Class::Truth,
            NodeKind::Binary {
                op, left, right, ..
            } => match (op, self.class(left), self.class(right)) {
                (BinaryOp::Add, left, right) if is_join(left, right) => Class::Text,
                (BinaryOp::Subtract, Class::Date, Class::Date) => Class::Number,
                (_, Class::Date, _) | (_, _, Class::Date) => Class::Date,
                _ => Class::Number,
            },
            NodeKind::Call { callee, arguments } => {
                match (
                    self.builtin(callee).and_then(|builtin| builtin.intrinsic),
                    self.tree.list(arguments),
                ) {
                    (
                        Some(
                            Intrinsic::Gives(ty) | Intrinsic::Convert(ty) | Intrinsic::Missing(ty),
                        ),
                        _,
                    ) => ty.into(),
                    (
                        Some(
                            Intrinsic::Upper
                            | Intrinsic::Lower
                            | Intrinsic::ToText
                            | Intrinsic::JoinWith,
                        ),
                        _,
                    ) => Class::Text,
                    (Some(Intrinsic::If), &[_, branch, ..])
                    | (Some(Intrinsic::Switch), &[_, _, branch, ..]) => self.class(branch),
                    (Some(Intrinsic::Math(_) | Intrinsic::Round | Intrinsic::Fold(_)), _) => {
                        Class::Number
                    }
                    _ => Class::Unknown,
                }
            }
            _ => Class::Unknown,
        }
    }

    /// The uses of each node, given those of the whole formula.
    pub fn usages(&self, of_root: Usages) -> Vec<Usages> {
        let mut usages = vec![Usages::from(Usage::Other); self.tree.node_count()];
        usages[self.tree.root().index()] = of_root;
        for node in self.tree.ids().rev() {
            let own = usages[node.index()];
            let mut set = |child: NodeId, uses: Usages| usages[child.index()] = uses;
            for test in self.tree.tests_of(node) {
                set(test, Usage::Test.into());
            }
            match self.tree.kind(node) {
                NodeKind::Paren(inner) => set(inner, own),
                NodeKind::Conditional {
                    then, otherwise, ..
                } => {
                    set(then, own);
                    set(otherwise, own);
                }
                NodeKind::Unary {
                    op: UnaryOp::Not,
                    operand,
                    ..
                } => set(operand, Usage::Test.into()),
                NodeKind::Unary { operand, .. } => set(operand, Usage::Arithmetic.into()),
                NodeKind::Binary {
                    op, left, right, ..
                } => {
                    set(left, self.operand_usage(op, left, right).into());
                    set(right, self.operand_usage(op, right, left).into());
                }
                NodeKind::Call { callee, arguments } => {
                    let (Some(builtin), arguments) =
                        (self.builtin(callee), self.tree.list(arguments))
                    else {
                        continue;
                    };
                    for (position, &argument) in arguments.iter().enumerate() {
                        set(
                            argument,
                            self.argument_usages(builtin, arguments, position, own),
                        );
                    }
                }
                _ => {}
            }
        }
        usages
    }

    fn operand_usage(&self, op: BinaryOp, operand: NodeId, other: NodeId) -> Usage {
        let (own, beside) = (self.class(operand), self.class(other));
        match op {
            _ if op.is_logical() => Usage::Test,
            _ if op.is_comparison() => self.comparison_usage(op, operand, other),
            BinaryOp::Named => Usage::Other,
            BinaryOp::Add if is_join(own, beside) => Usage::Join,
            BinaryOp::Add if own == Class::Identifier && beside == Class::Identifier => {
                Usage::Other
            }
            _ => Usage::Arithmetic,
        }
    }

    fn comparison_usage(&self, op: BinaryOp, operand: NodeId, other: NodeId) -> Usage {
        let other = self.tree.without_parens(other);
        let is_column = matches!(self.tree.kind(other), NodeKind::Name(_));
        let is_date_string = matches!(self.tree.kind(other), NodeKind::Literal(Literal::String(text))
            if Scalar::parse_date(self.tree.text(text)).is_some());
        match (self.class(operand), self.class(other)) {
            (_, Class::Date) => Usage::Instant,
            (Class::Date, _) if is_column || is_date_string || !op.is_equality() => Usage::Instant,
            (_, Class::Truth) if !is_column => Usage::Test,
            (_, Class::Text) if op.is_equality() && !is_column => Usage::Text,
            _ if op.is_equality() && is_column => Usage::Other,
            (_, Class::Number | Class::Identifier) => Usage::Arithmetic,
            _ if op.is_equality() => Usage::Other,
            _ => Usage::Order,
        }
    }

    fn argument_usages(
        &self,
        builtin: &Builtin,
        arguments: &[NodeId],
        position: usize,
        own: Usages,
    ) -> Usages {
        let usage = match (builtin.parameters.get(position), builtin.intrinsic) {
            // A conversion to a date leaves the date to be used as the call is.
            (Some(Type::Date), Some(Intrinsic::Convert(Type::Date)))
                if !own.has_only(&[Usage::Calendar]) =>
            {
                Usage::Instant
            }
            (Some(Type::Date), _) => Usage::Calendar,
            (Some(Type::Text), _) | (_, Some(Intrinsic::Upper | Intrinsic::Lower)) => Usage::Text,
            (Some(_), _) => Usage::Arithmetic,
            (_, Some(Intrinsic::If)) if position == 0 => Usage::Test,
            (_, Some(Intrinsic::If)) => return own,
            (_, Some(Intrinsic::Switch)) if arguments.len() > 1 && position == 0 => {
                self.comparison_usage(BinaryOp::Equal, arguments[0], arguments[1])
            }
            (_, Some(Intrinsic::Switch))
                if position.is_multiple_of(2) || position + 1 == arguments.len() =>
            {
                return own;
            }
            (_, Some(Intrinsic::Not | Intrinsic::All | Intrinsic::Any)) => Usage::Test,
            (_, Some(Intrinsic::IsMissing)) => Usage::Copy,
            // With an option, it formats a number.
            (_, Some(Intrinsic::ToText)) if arguments.len() > 1 => Usage::Other,
            (_, Some(Intrinsic::ToText | Intrinsic::JoinWith)) => Usage::Join,
            (
                _,
                Some(
                    Intrinsic::Math(_)
                    | Intrinsic::KeepingType(_)
                    | Intrinsic::ToInteger(_)
                    | Intrinsic::ByCount(..)
                    | Intrinsic::Round
                    | Intrinsic::Fold(_),
                ),
            ) => Usage::Arithmetic,
            (_, Some(Intrinsic::Convert(_)))
                if matches!(
                    self.class(arguments[position]),
                    Class::Number | Class::Identifier
                ) =>
            {
                Usage::Arithmetic
            }
            _ => Usage::Other,
        };
        usage.into()
    }
}

/// Whether `+` between these is meant to join strings.
fn is_join(left: Class, right: Class) -> bool {
    left == Class::Text || right == Class::Text || left == Class::Mixed && right == Class::Mixed
}
