//! Definitions that are computed on first use, and then only once.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Env, Interpreter, Scope};
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{EvalResult, RuntimeError, Unwind, Value};
use crate::syntax::NodeId;

pub struct Deferred {
    pub name: Rc<str>,
    pub env: Env,
    /// The node that diagnostics about this definition point at.
    pub site: NodeId,
    pub value: NodeId,
    /// Of two definitions of a name in one scope, the one that ranks higher counts.
    pub rank: Vec<u32>,
    is_computing: Cell<bool>,
    memo: RefCell<Option<Memo>>,
}

struct Memo {
    /// The interpreter's generation when the result was computed.
    generation: u64,
    result: Result<Value, RuntimeError>,
}

impl Deferred {
    pub fn new(name: &str, env: &Env, site: NodeId, value: NodeId, rank: Vec<u32>) -> Self {
        Self {
            name: name.into(),
            env: env.clone(),
            site,
            value,
            rank,
            is_computing: Cell::new(false),
            memo: RefCell::new(None),
        }
    }
}

impl Interpreter {
    /// Gives `scope` the definition, unless it has one of that name that ranks higher.
    pub fn defer(&mut self, scope: &Scope, deferred: Deferred) {
        let symbol = self.variable_symbol(&deferred.name);
        if let Some(slot) = scope.own(symbol) {
            // A plain value was set from outside, and only another override replaces it.
            let is_outranked = match &*slot.borrow() {
                Value::Deferred(old) => old.rank > deferred.rank,
                _ => deferred.rank.first() != Some(&u32::MAX),
            };
            if is_outranked {
                return;
            }
            self.generation += 1;
        }
        self.capture(scope);
        self.define(scope, symbol, Value::Deferred(Rc::new(deferred)));
    }

    /// Invalidates every computed result, since its inputs may have changed.
    pub fn forget_results(&mut self) {
        self.generation += 1;
    }

    /// A rank above that of everything loaded so far.
    pub fn next_rank(&mut self) -> u32 {
        self.forget_results();
        self.generation as u32
    }

    pub fn compute(&mut self, deferred: &Rc<Deferred>) -> EvalResult {
        if let Some(Memo { generation, result }) = &*deferred.memo.borrow()
            && *generation == self.generation
        {
            return Ok(result.clone()?);
        }
        if deferred.is_computing.replace(true) {
            return Err(self.cycle_through(deferred).into());
        }
        self.computing.push(deferred.clone());
        let result = self.evaluate(&deferred.env, deferred.value);
        self.computing.pop();
        deferred.is_computing.set(false);
        let result = match result {
            Ok(value) => Ok(value),
            Err(Unwind::Error(error)) => Err(error),
            Err(other) => return Err(other),
        };
        deferred.memo.replace(Some(Memo {
            generation: self.generation,
            result: result.clone(),
        }));
        Ok(result?)
    }

    fn cycle_through(&self, deferred: &Rc<Deferred>) -> Diagnostic {
        let start = self
            .computing
            .iter()
            .position(|other| Rc::ptr_eq(other, deferred))
            .unwrap_or_default();
        let links = self.computing[start..].iter();
        let links: Vec<_> = links
            .map(|link| {
                (
                    &*link.name,
                    link.env.source(),
                    link.env.tree().span(link.site),
                )
            })
            .collect();
        Diagnostic::cycle(&links).unwrap_or_else(|| {
            Diagnostic::new(
                Code::ParameterCycle,
                deferred.env.source(),
                deferred.env.tree().span(deferred.site),
                "",
            )
        })
    }
}

impl Diagnostic {
    /// Reports definitions of which each uses the next, and the last the first.
    pub(crate) fn cycle(
        links: &[(&str, &crate::source::Source, crate::source::Span)],
    ) -> Option<Self> {
        const LABELS: usize = 12;
        let (first, source, span) = *links.first()?;
        let names: Vec<&str> = links.iter().map(|link| link.0).chain([first]).collect();
        let message = format!(
            "parameter `{first}` depends on itself: {}",
            names.join(" → ")
        );
        let uses = |index: usize| format!("`{}` uses `{}`", names[index], names[index + 1]);
        let diagnostic = Self::new(Code::ParameterCycle, source, span, message).with_label(uses(0));
        let others = links.iter().enumerate().skip(1).take(LABELS);
        Some(others.fold(diagnostic, |diagnostic, (index, link)| {
            diagnostic.with_secondary_in(link.1, link.2, uses(index))
        }))
    }
}
