//! Walks the source's tree, asking the evaluator's rules what each node means.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::edges::{Edge, edge_hit};
use super::emitter::{Emitted, Emitter, TargetType, Term, Unsupported};
use super::free_names::FreeNames;
use super::lowered::Lowered;
use super::{Integers, Primitive, TargetSpec};
use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::eval::{Intrinsic, RuntimeError, Scalar, Semantics, Unavailable, Value};
use crate::limits;
use crate::source::{Source, Span};
use crate::syntax::{BinaryOp, NodeId, NodeKind, Routine, Tree, Type};

pub type LowerResult = Result<Lowered, Diagnostic>;

/// A place in the source.
#[derive(Clone, Copy)]
pub struct At<'t> {
    pub source: &'t Source,
    pub span: Span,
}

impl<'t> At<'t> {
    pub fn node(tree: &'t Tree, node: NodeId) -> Self {
        Self {
            source: tree.source(),
            span: tree.span(node),
        }
    }

    pub fn refuse(self, Unsupported(message): Unsupported) -> Diagnostic {
        Diagnostic::new(Code::Untranslatable, self.source, self.span, message)
    }

    /// An error that the source itself would raise.
    pub fn fail(self, error: RuntimeError) -> Diagnostic {
        error.into_diagnostic(self.source, self.span)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    SourceType,
    Double,
}

pub struct Lowering {
    pub semantics: &'static Semantics,
    pub emitter: Emitter,
    pub is_exact: bool,
    pub unit_is_atto: bool,
    pub(super) free_names: FreeNames,
    /// What names stand for where that has changed: after an assignment, or in a function's body.
    pub(super) bound: FxHashMap<String, Lowered>,
    pub(super) functions: FxHashMap<String, (Arc<Tree>, Routine)>,
    pub(super) inlining: Vec<String>,
    /// How many operands around the current one may or may not be computed.
    pub(super) conditional_depth: usize,
    /// One diagnostic for each kind of difference.
    pub(super) diagnostics_by_kind: IndexMap<(Code, String), Diagnostic>,
    work: usize,
}

impl Lowering {
    pub fn new(
        semantics: &'static Semantics,
        target: &'static TargetSpec,
        free_names: FreeNames,
        is_exact: bool,
    ) -> Self {
        let mut lowering = Self {
            semantics,
            emitter: Emitter::new(target, semantics.names.case),
            is_exact,
            unit_is_atto: false,
            free_names,
            bound: FxHashMap::default(),
            functions: FxHashMap::default(),
            inlining: Vec::new(),
            conditional_depth: 0,
            diagnostics_by_kind: IndexMap::new(),
            work: 0,
        };
        lowering.choose_exact_forms();
        lowering
    }

    pub fn key(&self, name: &str) -> String {
        self.semantics.names.case.fold(name).into_owned()
    }

    pub fn define_function(&mut self, tree: Arc<Tree>, routine: Routine) {
        let name = routine
            .name
            .map(|name| self.key(tree.spelling(name)))
            .unwrap_or_default();
        self.functions.insert(name, (tree, routine));
    }

    pub fn translate(
        &mut self,
        tree: &Tree,
        root: NodeId,
        wanted: Wanted,
    ) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
        (self.bound, self.diagnostics_by_kind, self.work) = Default::default();
        self.inlining.clear();
        self.conditional_depth = 0;
        self.emitter.caveats.clear();
        let Lowered { term, ty, .. } = self.lower(tree, root)?;
        let is_number_due = ty != Type::Bool && term.target_type == TargetType::Truth;
        let term = if is_number_due {
            self.guarded("number", [term], |emitter, [x]| emitter.as_plain_number(x))
        } else {
            Ok(term)
        };
        let term = term.and_then(|term| {
            if wanted == Wanted::Double {
                self.emitter.as_real(term)
            } else {
                Ok(term)
            }
        });
        let text = term
            .map_err(|unsupported| At::node(tree, root).refuse(unsupported))?
            .printed
            .text;
        Ok((
            text,
            self.diagnostics_by_kind
                .drain(..)
                .map(|(_, diagnostic)| diagnostic)
                .collect(),
        ))
    }

    pub fn lower(&mut self, tree: &Tree, top: NodeId) -> LowerResult {
        // A chain of operators is as deep as it is long, so its left side is walked in a loop.
        let is_chained = |node: &NodeId| matches!(tree.kind(*node), NodeKind::Binary { .. });
        let left_of = |&node: &NodeId| {
            if let NodeKind::Binary { left, .. } = tree.kind(node) {
                Some(left)
            } else {
                None
            }
        };
        let mut spine: Vec<NodeId> = std::iter::successors(Some(top), left_of).collect();
        let first = spine.pop_if(|node| !is_chained(node)).unwrap_or(top);
        let mut lowered = limits::with_stack(|| self.operand(tree, first))?;
        self.check_size_limits(&lowered, At::node(tree, first))?;
        for node in spine.into_iter().rev() {
            let NodeKind::Binary {
                op, op_span, right, ..
            } = tree.kind(node)
            else {
                continue;
            };
            let at = At {
                source: tree.source(),
                span: op_span,
            };
            self.conditional_depth += usize::from(op.is_short_circuit());
            let right = if op == BinaryOp::Select {
                Err(at.refuse(self.emitter.lacks("such objects")))
            } else {
                self.lower(tree, right)
            };
            self.conditional_depth -= usize::from(op.is_short_circuit());
            // A right side that is never computed need not be translatable, or even well typed.
            let decided = op == BinaryOp::ShortCircuitOr;
            let is_dead = op.is_short_circuit() && self.constant_test(&lowered) == Some(decided);
            lowered = if is_dead {
                let kept = match right {
                    Ok(right) if right.constant.is_some() => {
                        self.binary(op, at, lowered, right).ok()
                    }
                    _ => None,
                };
                match kept {
                    Some(kept) => kept,
                    None => self.constant(at, self.semantics.truth(decided).into())?,
                }
            } else {
                self.binary(op, at, lowered, right?)?
            };
            self.check_size_limits(&lowered, at)?;
        }
        Ok(lowered)
    }

    /// The outcome of a test that is a constant and does nothing else.
    pub fn constant_test(&self, test: &Lowered) -> Option<bool> {
        let is_plain =
            self.semantics.is_test(test.ty) && test.dims.is_empty() && !test.term.has_effect;
        test.scalar()
            .and_then(Scalar::to_f64)
            .filter(|_| is_plain)
            .map(|truth| truth != 0.0)
    }

    /// Enforces the size and depth limits.
    fn check_size_limits(&mut self, lowered: &Lowered, at: At<'_>) -> Result<(), Diagnostic> {
        self.work += 1;
        self.take_caveats(at)?;
        let printed = &lowered.term.printed;
        if printed.nesting < limits::NESTING
            && printed.text.len() < limits::STRING_BYTES
            && self.work < limits::TOKENS
        {
            return Ok(());
        }
        Err(Diagnostic::new(
            Code::InputLimit,
            at.source,
            at.span,
            "the translation would be too long or too deeply nested",
        ))
    }

    fn operand(&mut self, tree: &Tree, node: NodeId) -> LowerResult {
        let at = At::node(tree, node);
        match tree.kind(node) {
            NodeKind::Literal(literal) => {
                self.constant(at, literal.scaled(self.unit_is_atto).value(tree))
            }
            NodeKind::Name(name) => self.name(at, tree.text(name)),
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
                    At {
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
                At {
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
            NodeKind::Block(statements) if !tree.list(statements).is_empty() => {
                self.sequence(tree, at, tree.list(statements))
            }
            NodeKind::Call { callee, arguments } => {
                self.call(tree, node, callee, tree.list(arguments))
            }
            NodeKind::Index { .. } => self.subscripted(tree, node),
            NodeKind::Concatenation(items) => {
                self.array_function(tree, node, Intrinsic::Vector, tree.list(items))
            }
            NodeKind::Simulated => Err(at.refuse(Unsupported(
                Unavailable::Simulation
                    .error(&tree.excerpt(node))
                    .message()
                    .to_owned(),
            ))),
            _ => Err(at.refuse(Unsupported(format!(
                "`{}` has no counterpart in {}",
                tree.excerpt(node),
                self.emitter.target.title
            )))),
        }
    }

    pub fn constant(&mut self, at: At<'_>, value: Value) -> LowerResult {
        let refuse = |unsupported| at.refuse(unsupported);
        let scalar = value
            .single()
            .cloned()
            .ok_or_else(|| refuse(self.emitter.lacks("such value")))?;
        let emitter = &mut self.emitter;
        let term = match &scalar {
            Scalar::Bool(truth) => emitter.truth(*truth),
            Scalar::Int(number, _) => emitter.integer(*number),
            Scalar::Real(number, _)
                if number.is_finite() && self.semantics.numbers.whole.is_integer() =>
            {
                emitter.real(*number)
            }
            Scalar::Real(number, _) if number.is_finite() => emitter.number(*number),
            Scalar::Real(number, _) => {
                let primitive = if number.is_nan() {
                    Primitive::NotANumber
                } else {
                    Primitive::Infinity
                };
                emitter
                    .primitive(
                        primitive,
                        "infinity or NaN",
                        &[],
                        TargetType::Real,
                        Some(*number),
                    )
                    .map_err(refuse)?
            }
            Scalar::Text(text) => emitter.text(text).map_err(refuse)?,
            Scalar::Missing(ty) => {
                let target_type = if *ty == Type::Text {
                    TargetType::Text
                } else {
                    TargetType::Real
                };
                emitter
                    .primitive(Primitive::Missing, "missing value", &[], target_type, None)
                    .map_err(refuse)?
            }
            _ => {
                return Err(refuse(Unsupported(format!(
                    "a {} value is not translated",
                    self.semantics.type_of(&value)
                ))));
            }
        };
        match &scalar {
            Scalar::Missing(_) => self.note(Edge::Missing, at, true)?,
            Scalar::Real(number, _) if !number.is_finite() => self.note(Edge::Domain, at, true)?,
            Scalar::Real(number, _)
                if number.abs() >= 1e308
                    && self.emitter.target.edges.overflow == super::EdgeBehavior::Varies =>
            {
                self.note(Edge::Rounding, at, true)?;
            }
            Scalar::Int(number, width)
                if term.target_type == TargetType::Real
                    && *number as f64 as i128 != i128::from(*number) =>
            {
                self.note(Edge::Integer(*width), at, true)?;
            }
            _ => {}
        }
        Ok(Lowered::new(term, scalar.ty(), Some(value)))
    }

    fn sequence(&mut self, tree: &Tree, at: At<'_>, statements: &[NodeId]) -> LowerResult {
        let mut so_far = self.lower(tree, statements[0])?;
        for &statement in &statements[1..] {
            let next = self.lower(tree, statement)?;
            let term = self.emitter.primitive(
                Primitive::Sequence,
                "sequence inside an expression",
                &[&so_far.term, &next.term],
                next.term.target_type,
                next.term.value,
            );
            let term = Term {
                is_array: next.term.is_array,
                ..term.map_err(|unsupported| at.refuse(unsupported))?
            };
            so_far = Lowered { term, ..next };
        }
        Ok(so_far)
    }

    /// Reports how the languages differ at `edge`, or refuses if no difference may stay.
    pub fn note(&mut self, edge: Edge, at: At<'_>, is_hit: bool) -> Result<(), Diagnostic> {
        match self.difference(edge).filter(|_| !self.closes(edge)) {
            Some(message) => self.report(edge.code(), message, at, is_hit),
            None => Ok(()),
        }
    }

    pub fn report(
        &mut self,
        code: Code,
        message: String,
        at: At<'_>,
        is_hit: bool,
    ) -> Result<(), Diagnostic> {
        if self.is_exact && code != Code::UndocumentedForm {
            return Err(at.refuse(Unsupported(format!("this cannot be made exact: {message}"))));
        }
        let severity = if is_hit {
            Severity::Warning
        } else {
            Severity::Note
        };
        if self
            .diagnostics_by_kind
            .get(&(code, message.clone()))
            .is_none_or(|known| known.severity() < severity)
        {
            let label = if is_hit {
                "this happens here, as written"
            } else {
                ""
            };
            let diagnostic = Diagnostic::new(code, at.source, at.span, &message)
                .with_severity(severity)
                .with_label(label);
            self.diagnostics_by_kind.insert((code, message), diagnostic);
        }
        Ok(())
    }

    fn take_caveats(&mut self, at: At<'_>) -> Result<(), Diagnostic> {
        std::mem::take(&mut self.emitter.caveats)
            .into_iter()
            .try_for_each(|(code, message, is_hit)| self.report(code, message, at, is_hit))
    }

    /// Finishes one operation: computes it as the source would if it is constant, compares that
    /// with what was emitted, and reports its edges.
    pub fn finish_operation(
        &mut self,
        at: At<'_>,
        operation: SourceOperation<'_>,
        emit: impl FnOnce(&mut Self) -> Emitted,
    ) -> LowerResult {
        let SourceOperation {
            operands,
            edges,
            ty,
            dims,
            computed,
        } = operation;
        let mut term = emit(self).map_err(|unsupported| at.refuse(unsupported))?;
        let is_constant = computed.is_some();
        let constant = computed.and_then(Result::ok);
        let operands: Vec<&Lowered> = operands.iter().collect();
        let holds_big_integers = self.emitter.target.integers == Integers::Unbounded
            && term.target_type != TargetType::Real
            && !edges
                .iter()
                .any(|edge| matches!(edge, Edge::ZeroDivisor(_)));
        let hit = edge_hit(
            edges,
            &operands,
            constant.as_ref(),
            term.value,
            holds_big_integers,
        );
        if let Some(edge) = hit {
            // Even where both wrap alike, a literal that the target cannot hold has become a real.
            let is_unexplained =
                matches!(edge, Edge::Integer(_)) && self.difference(edge).is_none();
            self.note(if is_unexplained { Edge::Rounding } else { edge }, at, true)?;
        }
        // An array's elements are not followed through the target, so its rounding stays an open
        // question.
        let is_open = |edge: &&Edge| {
            !is_constant || !dims.is_empty() && matches!(edge, Edge::Integer(_) | Edge::Single)
        };
        for &edge in edges.iter().filter(is_open) {
            self.note(edge, at, false)?;
        }
        // From here on the two may differ, and that has been said.
        if hit.is_some() {
            term.value = None;
        }
        Ok(Lowered {
            term,
            ty,
            dims,
            constant: constant.filter(|_| hit.is_none() || self.is_exact),
        })
    }
}

/// What `finish_operation` needs to know about an operation in the source.
pub struct SourceOperation<'o> {
    /// With only their types and constants; their text has gone into the result.
    pub operands: &'o [Lowered],
    pub edges: &'o [Edge],
    pub ty: Type,
    pub dims: Vec<usize>,
    /// The source's own result, if every operand is constant.
    pub computed: Option<Result<Value, RuntimeError>>,
}
