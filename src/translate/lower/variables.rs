//! Lowers free names and assignments.

use std::sync::Arc;

use super::edges::Edge;
use super::emitter::{TargetType, Term, Unsupported};
use super::free_names::VariableType;
use super::lowered::Lowered;
use super::lowering::{At, LowerResult, Lowering};
use super::printer::Printed;
use super::{Integers, Primitive};
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{Action, Interpreter, MissingValues, Namespace};
use crate::source::NoIncludes;
use crate::syntax::{BinaryOp, NodeId, NodeKind, OperatorKind, Tree, Type};

impl Lowering {
    pub fn name(&mut self, at: At<'_>, name: &str) -> LowerResult {
        let key = self.key(name);
        if let Some(bound) = self.bound.get(&key) {
            return Ok(bound.clone());
        }
        if self.free_names.declared(name).is_none()
            && let Some(builtin) = self.semantics.library.find(Namespace::Variable, name)
        {
            let Action::Constant(value) = builtin.action else {
                return Err(at.refuse(Unsupported(format!(
                    "`{name}` has no value outside its own program"
                ))));
            };
            let interpreter = Interpreter::new(self.semantics, Arc::new(NoIncludes));
            return self.constant(at, value(&interpreter, &interpreter.globals));
        }
        let variable_type = self.free_names.type_of(name);
        let target_type = match variable_type {
            VariableType::Int => TargetType::Integer,
            VariableType::Real => TargetType::Real,
            VariableType::Bool => TargetType::Truth,
            VariableType::Date => {
                return Err(at.refuse(Unsupported(format!(
                    "`{name}` is a date, and dates are not translated"
                ))));
            }
            VariableType::String => {
                self.emitter
                    .text("")
                    .map_err(|unsupported| at.refuse(unsupported))?
                    .target_type
            }
        };
        let ty = variable_type.scalar_type(self.semantics);
        if self.semantics.operands.missing != MissingValues::Absent {
            self.note(Edge::Missing, at, false)?;
        }
        Ok(Lowered::new(self.variable(at, name, target_type), ty, None))
    }

    fn variable(&mut self, at: At<'_>, name: &str, target_type: TargetType) -> Term {
        let spelling = self.emitter.naming.variable(name);
        if let Some(new) = self.emitter.naming.change(name) {
            let message = format!(
                "`{name}` is written `{new}` in {}",
                self.emitter.target.title
            );
            self.diagnostics_by_kind
                .entry((Code::RenamedName, message.clone()))
                .or_insert_with(|| Diagnostic::new(Code::RenamedName, at.source, at.span, message));
        }
        let has_integers = self.emitter.target.integers != Integers::None;
        Term::new(
            Printed::atom(spelling),
            if target_type == TargetType::Integer && !has_integers {
                TargetType::Real
            } else {
                target_type
            },
        )
    }

    pub fn assignment(
        &mut self,
        tree: &Tree,
        op: Option<BinaryOp>,
        at: At<'_>,
        target: NodeId,
        value: NodeId,
    ) -> LowerResult {
        let notation = &self.emitter.target.notation;
        let NodeKind::Name(name) = tree.kind(target) else {
            return Err(At::node(tree, target).refuse(Unsupported(
                "only an assignment to a plain name is translated".to_owned(),
            )));
        };
        if notation.table.find(OperatorKind::Assign(None)).is_none() {
            return Err(at.refuse(self.emitter.lacks("assignment inside an expression")));
        }
        let mut value = self.lower(tree, value)?;
        if let Some(op) = op {
            let old = self.lower(tree, target)?;
            value = self.binary_right_first(op, at, old, value)?;
        }
        // The variable outlives the expression, so it must hold a number where the source's does.
        if value.ty != Type::Bool {
            value.term = self
                .emitter
                .as_plain_number(value.term)
                .map_err(|unsupported| at.refuse(unsupported))?;
        }
        self.emitter.declare_if_new(tree.text(name));
        let variable = Term {
            is_array: value.term.is_array,
            ..self.variable(
                At::node(tree, target),
                tree.text(name),
                value.term.target_type,
            )
        };
        if self.conditional_depth > 0
            && self
                .lower(tree, target)
                .map(|old| (old.ty, old.term.target_type, old.dims))?
                != (value.ty, variable.target_type, value.dims.clone())
        {
            return Err(at.refuse(Unsupported(
                "an assignment that may not happen must keep its variable's type".to_owned(),
            )));
        }
        self.bound.insert(
            self.key(tree.text(name)),
            Lowered {
                term: variable.clone(),
                constant: None,
                ..value.clone()
            },
        );
        let printed = notation.infix(
            OperatorKind::Assign(None),
            None,
            variable.printed,
            value.term.printed.clone(),
        );
        let printed = printed.ok_or_else(|| at.refuse(self.emitter.lacks("assignment")))?;
        let mut term = Term {
            printed,
            has_effect: true,
            is_literal: false,
            ..value.term
        };
        if let Some(enclosed) = self.emitter.native(
            Primitive::Assignment,
            &[&term],
            term.target_type,
            term.value,
        ) {
            term = enclosed;
        }
        Ok(Lowered { term, ..value })
    }
}
