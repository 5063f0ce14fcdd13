//! Lowers a source's tree to the IR. It knows the source language, and no target.

mod arrays;
mod calls;
mod free_names;
mod functions;
mod operators;
mod variables;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use free_names::{FreeNames, VariableType};

use super::ir::{
    Edge, Expr, ExprId, FunctionId, MissingUse, Module, Op, Origin, Range, Statement, Unsupported,
};
use crate::diagnostics::Diagnostic;
use crate::eval::{Scalar, Semantics, Unavailable, Value};
use crate::limits;
use crate::sema::{IntegerOverflow, NonFinite, Shape};
use crate::syntax::{NodeId, NodeKind, Routine, Tree, Type};

pub type LowerResult = Result<ExprId, Diagnostic>;

/// How far a function of the source has been lowered.
#[derive(Clone)]
enum FunctionState {
    Declared(Arc<Tree>, Routine),
    InProgress,
    Done(Result<FunctionId, Diagnostic>),
}

/// What the names of one formula or one function's body stand for.
#[derive(Default)]
struct Frame {
    /// Parameters, and variables that have been assigned, by their folded names.
    locals: FxHashMap<String, ExprId>,
    /// Whether the current operand may be left uncomputed.
    is_conditional: bool,
    /// The folded names that have been read from outside.
    globals: FxHashSet<String>,
    /// The folded names that the tests around the current operand have shown not to be missing.
    present: Vec<String>,
    /// A copy of the tree for the evaluator, made when a call on constants is first computed.
    tree: Option<Arc<Tree>>,
}

pub struct Lowering {
    semantics: &'static Semantics,
    pub module: Module,
    pub free_names: FreeNames,
    /// Whether a unit suffix that could mean 1e-18 does.
    pub unit_is_atto: bool,
    /// The folded names that earlier statements of the translation define.
    defined: FxHashSet<String>,
    functions: FxHashMap<String, FunctionState>,
    frame: Frame,
}

fn origin(tree: &Tree, node: NodeId) -> Origin {
    Origin {
        source: tree.source().clone(),
        span: tree.span(node),
    }
}

fn refusal(tree: &Tree, node: NodeId, message: impl Into<String>) -> Diagnostic {
    origin(tree, node).refuse(Unsupported(message.into()))
}

impl Lowering {
    pub fn new(semantics: &'static Semantics, free_names: FreeNames) -> Self {
        Self {
            semantics,
            module: Module::default(),
            free_names,
            unit_is_atto: false,
            defined: FxHashSet::default(),
            functions: FxHashMap::default(),
            frame: Frame::default(),
        }
    }

    fn key(&self, name: &str) -> String {
        self.semantics.names.case.fold(name).into_owned()
    }

    pub fn declare_function(&mut self, tree: Arc<Tree>, routine: Routine) {
        let name = routine.name.map(|name| self.key(tree.spelling(name)));
        self.functions.insert(
            name.unwrap_or_default(),
            FunctionState::Declared(tree, routine),
        );
    }

    /// The statement that gives `name` the value of `root`.
    pub fn definition(
        &mut self,
        name: &str,
        tree: &Tree,
        root: NodeId,
    ) -> Result<Statement, Diagnostic> {
        let value = self.formula(tree, root)?;
        self.defined.insert(self.key(name));
        Ok(Statement::Define {
            name: name.to_owned(),
            value,
        })
    }

    pub fn formula(&mut self, tree: &Tree, root: NodeId) -> LowerResult {
        self.in_frame(Frame::default(), |lowering| lowering.lower(tree, root))
    }

    fn in_frame<T>(&mut self, frame: Frame, action: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame, frame);
        let result = action(self);
        self.frame = outer;
        result
    }

    /// Lowers an operand that may or may not be computed.
    fn lower_conditionally(&mut self, tree: &Tree, node: NodeId) -> LowerResult {
        let outer = std::mem::replace(&mut self.frame.is_conditional, true);
        let result = self.lower(tree, node);
        self.frame.is_conditional = outer;
        result
    }

    fn lower(&mut self, tree: &Tree, top: NodeId) -> LowerResult {
        // A chain of operators is as deep as it is long, so its left side is walked in a loop.
        let (mut chain, mut first) = (Vec::new(), top);
        while let NodeKind::Binary {
            op,
            op_span,
            left,
            right,
        } = tree.kind(first)
        {
            chain.push((op, op_span, right));
            first = left;
        }
        let mut value = limits::with_stack(|| self.operand(tree, first))?;
        for (op, span, right) in chain.into_iter().rev() {
            value = self.operator(
                tree,
                op,
                Origin {
                    span,
                    ..origin(tree, right)
                },
                value,
                right,
            )?;
        }
        Ok(value)
    }

    fn lower_all(&mut self, tree: &Tree, nodes: &[NodeId]) -> Result<Vec<ExprId>, Diagnostic> {
        nodes.iter().map(|&node| self.lower(tree, node)).collect()
    }

    fn operand(&mut self, tree: &Tree, node: NodeId) -> LowerResult {
        let at = origin(tree, node);
        match tree.kind(node) {
            NodeKind::Literal(literal) => {
                self.constant(at, literal.scaled(self.unit_is_atto).value(tree))
            }
            NodeKind::Name(name) => self.name(at, tree.text(name)),
            NodeKind::Binary { .. } => self.lower(tree, node),
            NodeKind::Paren(inner)
            | NodeKind::Verbatim {
                parsed: Some(inner),
            } => self.lower(tree, inner),
            NodeKind::Unary {
                op,
                op_span,
                operand,
            } => {
                let operand = self.lower(tree, operand)?;
                self.unary(
                    op,
                    Origin {
                        span: op_span,
                        ..at
                    },
                    operand,
                )
            }
            NodeKind::Assign {
                op,
                op_span,
                target,
                value,
            } => self.assignment(
                tree,
                op,
                Origin {
                    span: op_span,
                    ..at
                },
                target,
                value,
            ),
            NodeKind::Conditional {
                test,
                then,
                otherwise,
                ..
            } => self.branches(tree, at, &[test, then], otherwise),
            NodeKind::If {
                arms,
                otherwise: Some(otherwise),
            } => self.branches(tree, at, tree.list(arms), otherwise),
            NodeKind::Block(statements) if let [first, others @ ..] = tree.list(statements) => {
                let first = self.lower(tree, *first)?;
                others.iter().try_fold(first, |earlier, &statement| {
                    let last = self.lower(tree, statement)?;
                    Ok(self.passing_on(Op::Sequence, vec![earlier, last], last, at.clone()))
                })
            }
            NodeKind::Call { callee, arguments } => {
                self.call(tree, node, callee, tree.list(arguments))
            }
            NodeKind::Index { .. } => self.subscripted(tree, node),
            NodeKind::Concatenation(items) => self.concatenation(tree, node, tree.list(items)),
            NodeKind::Simulated => Err(refusal(
                tree,
                node,
                Unavailable::Simulation.error(&tree.excerpt(node)).message(),
            )),
            NodeKind::Error
            | NodeKind::Omitted
            | NodeKind::Ident(_)
            | NodeKind::Placeholder
            | NodeKind::Indirect(_)
            | NodeKind::Reference(_)
            | NodeKind::Verbatim { parsed: None }
            | NodeKind::Keyword { .. }
            | NodeKind::Component { .. }
            | NodeKind::Member { .. }
            | NodeKind::Record(_)
            | NodeKind::Range { .. }
            | NodeKind::FromEnd(_)
            | NodeKind::SumOver(_)
            | NodeKind::MoveAxis { .. }
            | NodeKind::Block(_)
            | NodeKind::Line(_)
            | NodeKind::If {
                otherwise: None, ..
            }
            | NodeKind::Case { .. }
            | NodeKind::Switch { .. }
            | NodeKind::Loop { .. }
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
            | NodeKind::Shell => Err(refusal(
                tree,
                node,
                format!(
                    "`{}` has no counterpart in another language",
                    tree.excerpt(node)
                ),
            )),
        }
    }

    fn constant(&mut self, at: Origin, value: Value) -> LowerResult {
        let Some(scalar) = value
            .single()
            .filter(|scalar| !matches!(scalar, Scalar::Complex(..) | Scalar::Symbol(_)))
        else {
            return Err(at.refuse(Unsupported(format!(
                "a {} value is not translated",
                self.semantics.type_of(&value)
            ))));
        };
        let mut expression = self.expression(Op::Constant, Vec::new(), scalar.ty(), at);
        expression.may_be_missing = scalar.is_missing();
        Ok(self.add(Expr {
            constant: Some(Ok(value)),
            ..expression
        }))
    }

    /// An expression with what it inherits from its operands, and with any value of its type.
    fn expression(&self, op: Op, operands: Vec<ExprId>, ty: Type, origin: Origin) -> Expr {
        let any = |property: fn(&Expr) -> bool| {
            operands
                .iter()
                .any(|&operand| property(&self.module[operand]))
        };
        Expr {
            op,
            ty,
            shape: operands.iter().fold(Shape::Scalar, |shape, &operand| {
                shape.broadcast(self.module[operand].shape)
            }),
            origin,
            constant: None,
            range: if matches!(ty, Type::Real(_)) {
                Range::ANY
            } else {
                Range::of_type(ty)
            },
            edges: Vec::new(),
            may_be_missing: any(|operand| operand.may_be_missing),
            may_be_integer: false,
            has_effect: any(|operand| operand.has_effect),
            operands,
        }
    }

    /// An expression that has the value of `result`.
    fn passing_on(
        &mut self,
        op: Op,
        operands: Vec<ExprId>,
        result: ExprId,
        origin: Origin,
    ) -> ExprId {
        let has_effect = matches!(op, Op::Assign(_))
            || operands
                .iter()
                .any(|&operand| self.module[operand].has_effect);
        let expression = Expr {
            op,
            operands,
            origin,
            has_effect,
            edges: Vec::new(),
            ..self.module[result].clone()
        };
        self.module.add(expression)
    }

    /// The operands' values, if each is a constant.
    fn constants(&self, operands: &[ExprId]) -> Option<Vec<Value>> {
        operands
            .iter()
            .map(|&operand| self.module[operand].value().cloned())
            .collect()
    }

    /// Adds an expression, with its range cut to what the source can store.
    fn add(&mut self, mut expression: Expr) -> ExprId {
        let numbers = &self.semantics.numbers;
        let can_fail = expression.edges.iter().any(|edge| {
            matches!(
                edge,
                Edge::ZeroDivisor(_) | Edge::Domain | Edge::PowerDomain | Edge::Overflow
            )
        });
        expression.may_be_missing |= can_fail && numbers.non_finite == NonFinite::Missing;
        let bounds = Range::of_type(expression.ty);
        expression.range = match (expression.number(), expression.ty) {
            (Some(number), _) => Range::of_number(number),
            (_, Type::SINGLE) if expression.range.size() > f32::MAX.into() => Range::ANY,
            (_, Type::Real(_)) if numbers.non_finite == NonFinite::Kept => expression.range,
            (_, Type::Real(_)) => expression.range.clamped(),
            _ if expression.range.is_within(bounds) => expression.range,
            _ if numbers.overflow == IntegerOverflow::Wraps => bounds,
            _ => Range::new(
                expression.range.low.max(bounds.low),
                expression.range.high.min(bounds.high),
            ),
        };
        self.module.add(expression)
    }

    /// The edge of giving these operands such a use, if one of them may be missing.
    fn missing_edge(&self, operands: &[ExprId], missing_use: MissingUse) -> Option<Edge> {
        operands
            .iter()
            .any(|&operand| self.module[operand].may_be_missing)
            .then_some(Edge::Missing(missing_use))
    }
}
