//! Lowers free names and assignments.

use std::sync::Arc;

use super::edges::Edge;
use super::emitter::{Refusal, Sort, Term};
use super::lowering::{At, Lowered, Lowering, Lowers};
use super::printer::Printed;
use super::{Integers, Primitive, VariableType};
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{Action, Machine, MissingValues, Namespace};
use crate::source::NoIncludes;
use crate::syntax::{BinaryOp, Kind, Meaning, NodeId, Tree, Type};

impl Lowering {
    pub fn name(&mut self, at: At<'_>, name: &str) -> Lowers {
        let key = self.key(name);
        if let Some(bound) = self.bound.get(&key) {
            return Ok(bound.clone());
        }
        let declared = self.declared.get(&key).copied();
        if let Some(builtin) =
            self.rules.library.find(Namespace::Variable, name).filter(|_| declared.is_none())
        {
            let Action::Constant(value) = builtin.action else {
                return Err(at.refuse(Refusal(format!("`{name}` has no value outside its own program"))));
            };
            let machine = Machine::new(self.rules, Arc::new(NoIncludes));
            return self.constant(at, value(&machine, &machine.globals));
        }
        let (kind, sort) = match declared.unwrap_or(VariableType::Real) {
            VariableType::Int if self.rules.numbers.whole.is_integer() => {
                (self.rules.numbers.whole, Sort::Integer)
            }
            VariableType::Int => (Type::DOUBLE, Sort::Integer),
            VariableType::Real => (Type::DOUBLE, Sort::Real),
            VariableType::Bool => (self.rules.operands.truth.result(), Sort::Truth),
            VariableType::Date => return Err(at.refuse(Refusal("dates are not translated".to_owned()))),
            VariableType::String => {
                (Type::Text, self.emitter.text("").map_err(|refusal| at.refuse(refusal))?.sort)
            }
        };
        if self.rules.operands.missing != MissingValues::Absent {
            self.note(Edge::Missing, at, false)?;
        }
        Ok(Lowered::new(self.variable(at, name, sort), kind, None))
    }

    fn variable(&mut self, at: At<'_>, name: &str, sort: Sort) -> Term {
        let spelling = self.emitter.naming.variable(name);
        if let Some(new) = self.emitter.naming.change(name) {
            let message = format!("`{name}` is written `{new}` in {}", self.emitter.target.title);
            self.findings
                .entry((Code::RenamedName, message.clone()))
                .or_insert_with(|| Diagnostic::new(Code::RenamedName, at.source, at.span, message));
        }
        let has_integers = self.emitter.target.integers != Integers::None;
        Term::new(
            Printed::atom(spelling),
            if sort == Sort::Integer && !has_integers { Sort::Real } else { sort },
        )
    }

    pub fn assignment(
        &mut self,
        tree: &Tree,
        op: Option<BinaryOp>,
        at: At<'_>,
        target: NodeId,
        value: NodeId,
    ) -> Lowers {
        let notation = &self.emitter.target.notation;
        let Kind::Name(name) = tree.kind(target) else {
            return Err(At::node(tree, target)
                .refuse(Refusal("only an assignment to a plain name is translated".to_owned())));
        };
        if notation.table.find(Meaning::Assign(None)).is_none() {
            return Err(at.refuse(self.emitter.lacks("assignment inside an expression")));
        }
        let mut value = self.lower(tree, value)?;
        if let Some(op) = op {
            let old = self.lower(tree, target)?;
            value = self.binary_right_first(op, at, old, value)?;
        }
        // The variable outlives the expression, so it must hold a number where the source's does.
        if value.kind != Type::Bool {
            value.term = self.emitter.as_plain_number(value.term).map_err(|refusal| at.refuse(refusal))?;
        }
        self.emitter.declare_if_new(tree.text(name));
        let variable = Term {
            is_array: value.term.is_array,
            ..self.variable(At::node(tree, target), tree.text(name), value.term.sort)
        };
        if self.conditional_depth > 0
            && self.lower(tree, target).map(|old| (old.kind, old.term.sort, old.dims))?
                != (value.kind, variable.sort, value.dims.clone())
        {
            return Err(at.refuse(Refusal(
                "an assignment that may not happen must keep its variable's type".to_owned(),
            )));
        }
        self.bound.insert(
            self.key(tree.text(name)),
            Lowered { term: variable.clone(), constant: None, ..value.clone() },
        );
        let printed =
            notation.infix(Meaning::Assign(None), None, variable.printed, value.term.printed.clone());
        let printed = printed.ok_or_else(|| at.refuse(self.emitter.lacks("assignment")))?;
        let mut term = Term { printed, has_effect: true, is_literal: false, ..value.term };
        if let Some(enclosed) = self.emitter.native(Primitive::Assignment, &[&term], term.sort, term.value) {
            term = enclosed;
        }
        Ok(Lowered { term, ..value })
    }
}
