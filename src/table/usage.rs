//! What a formula does with each of its operands, which decides how a column's cells are read.

use crate::eval::{Builtin, Namespace, Scalar, Semantics, Sense};
use crate::syntax::{BinaryOp, Kind, Literal, NodeId, Tree, Type, UnaryOp};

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
        allowed.iter().fold(self.0, |rest, &usage| rest & !Self::from(usage).0) == 0
    }
}

impl From<Type> for Class {
    fn from(kind: Type) -> Self {
        match kind {
            Type::Bool => Self::Truth,
            Type::Int(_) | Type::Real(_) | Type::Complex(_) => Self::Number,
            Type::Text | Type::Symbol => Self::Text,
            Type::Date => Self::Date,
        }
    }
}

/// One formula, with the class of each node.
pub struct Classified<'t> {
    rules: &'static Semantics,
    tree: &'t Tree,
    classes: Vec<Class>,
}

impl<'t> Classified<'t> {
    pub fn new(rules: &'static Semantics, tree: &'t Tree, class_of_name: impl Fn(NodeId) -> Class) -> Self {
        let mut formula = Self { rules, tree, classes: Vec::with_capacity(tree.node_count()) };
        for node in tree.ids() {
            let class = match tree.kind(node) {
                Kind::Name(_) => class_of_name(node),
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
        self.rules.library.find(Namespace::Function, self.tree.name(callee)?)
    }

    fn classify(&self, node: NodeId) -> Class {
        match self.tree.kind(node) {
            Kind::Literal(literal) => {
                literal.value(self.tree).single().map_or(Class::Unknown, |scalar| scalar.kind().into())
            }
            Kind::Paren(inner) | Kind::Conditional { then: inner, .. } => self.class(inner),
            Kind::Unary { op: UnaryOp::Not, .. } => Class::Truth,
            Kind::Unary { .. } => Class::Number,
            Kind::Binary { op, .. } if op.is_comparison() || op.is_logical() => Class::Truth,
            Kind::Binary { op, left, right, .. } => match (op, self.class(left), self.class(right)) {
                (BinaryOp::Add, left, right) if is_join(left, right) => Class::Text,
                (BinaryOp::Subtract, Class::Date, Class::Date) => Class::Number,
                (_, Class::Date, _) | (_, _, Class::Date) => Class::Date,
                _ => Class::Number,
            },
            Kind::Call { callee, arguments } => {
                match (self.builtin(callee).and_then(|builtin| builtin.sense), self.tree.list(arguments)) {
                    (Some(Sense::Gives(kind) | Sense::Convert(kind) | Sense::Missing(kind)), _) => {
                        kind.into()
                    }
                    (Some(Sense::Upper | Sense::Lower | Sense::ToText | Sense::JoinWith), _) => Class::Text,
                    (Some(Sense::If), &[_, branch, ..]) | (Some(Sense::Switch), &[_, _, branch, ..]) => {
                        self.class(branch)
                    }
                    (Some(Sense::Math(_) | Sense::Round | Sense::Fold(_)), _) => Class::Number,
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
                Kind::Paren(inner) => set(inner, own),
                Kind::Conditional { then, otherwise, .. } => {
                    set(then, own);
                    set(otherwise, own);
                }
                Kind::Unary { op: UnaryOp::Not, operand, .. } => set(operand, Usage::Test.into()),
                Kind::Unary { operand, .. } => set(operand, Usage::Arithmetic.into()),
                Kind::Binary { op, left, right, .. } => {
                    set(left, self.operand_usage(op, left, right).into());
                    set(right, self.operand_usage(op, right, left).into());
                }
                Kind::Call { callee, arguments } => {
                    let (Some(builtin), arguments) = (self.builtin(callee), self.tree.list(arguments)) else {
                        continue;
                    };
                    for (position, &argument) in arguments.iter().enumerate() {
                        set(argument, self.argument_usages(builtin, arguments, position, own));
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
            BinaryOp::Add if own == Class::Identifier && beside == Class::Identifier => Usage::Other,
            _ => Usage::Arithmetic,
        }
    }

    fn comparison_usage(&self, op: BinaryOp, operand: NodeId, other: NodeId) -> Usage {
        let other = self.tree.without_parens(other);
        let is_column = matches!(self.tree.kind(other), Kind::Name(_));
        let is_date_string = matches!(self.tree.kind(other), Kind::Literal(Literal::String(text))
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
        let usage = match (builtin.parameters.get(position), builtin.sense) {
            // A conversion to a date leaves the date to be used as the call is.
            (Some(Type::Date), Some(Sense::Convert(Type::Date))) if !own.has_only(&[Usage::Calendar]) => {
                Usage::Instant
            }
            (Some(Type::Date), _) => Usage::Calendar,
            (Some(Type::Text), _) | (_, Some(Sense::Upper | Sense::Lower)) => Usage::Text,
            (Some(_), _) => Usage::Arithmetic,
            (_, Some(Sense::If)) if position == 0 => Usage::Test,
            (_, Some(Sense::If)) => return own,
            (_, Some(Sense::Switch)) if arguments.len() > 1 && position == 0 => {
                self.comparison_usage(BinaryOp::Equal, arguments[0], arguments[1])
            }
            (_, Some(Sense::Switch)) if position.is_multiple_of(2) || position + 1 == arguments.len() => {
                return own;
            }
            (_, Some(Sense::Not | Sense::All | Sense::Any)) => Usage::Test,
            (_, Some(Sense::IsMissing)) => Usage::Copy,
            // With an option, it formats a number.
            (_, Some(Sense::ToText)) if arguments.len() > 1 => Usage::Other,
            (_, Some(Sense::ToText | Sense::JoinWith)) => Usage::Join,
            (
                _,
                Some(
                    Sense::Math(_)
                    | Sense::KeepingType(_)
                    | Sense::ToInteger(_)
                    | Sense::ByCount(..)
                    | Sense::Round
                    | Sense::Fold(_),
                ),
            ) => Usage::Arithmetic,
            (_, Some(Sense::Convert(_)))
                if matches!(self.class(arguments[position]), Class::Number | Class::Identifier) =>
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
