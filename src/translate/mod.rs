//! Moves a formula to another language without changing its value in silence.
//!
//! `lowering` reads the source's meaning from the evaluator's own rules. `emitter`, `expansions`
//! and `functions` say that meaning with what a [`TargetSpec`] has, `printer` places every
//! parenthesis, and `edges` names each difference that remains.

mod arrays;
#[path = "lower/calls.rs"]
mod calls;
#[path = "legalize/differences.rs"]
mod differences;
#[path = "ir/edges.rs"]
mod edges;
#[path = "legalize/builder.rs"]
mod emitter;
#[path = "legalize/exact.rs"]
mod exact;
#[path = "legalize/expansions.rs"]
mod expansions;
#[path = "lower/free_names.rs"]
mod free_names;
#[path = "legalize/functions.rs"]
mod functions;
mod lowered;
#[path = "lower/mod.rs"]
mod lowering;
mod naming;
#[path = "legalize/operations.rs"]
mod operators;
#[path = "emit/printer.rs"]
mod printer;
#[path = "emit/reprint.rs"]
mod reprint;
#[path = "spec/mod.rs"]
mod target;
mod targets;
#[path = "lower/variables.rs"]
mod variables;

use std::sync::Arc;

pub use free_names::VariableType;
pub use target::*;
pub use targets::OUTSIDE_TARGETS;

use crate::check::CheckConfig;
use crate::diagnostics::Diagnostic;
use crate::syntax::{NodeId, Routine, Tree};
use free_names::FreeNames;
use lowering::{Lowering, Wanted};

/// Translates expressions that share their names and one prelude.
pub struct Translator(Lowering);

impl Translator {
    pub fn new(
        source: &'static CheckConfig,
        target: &'static TargetSpec,
        variables: &[(String, VariableType)],
        is_exact: bool,
    ) -> Self {
        let free_names = FreeNames::new(source.semantics, source.types, variables);
        Self(Lowering::new(
            source.semantics,
            target,
            free_names,
            is_exact,
        ))
    }

    /// Keeps the names in `tree` from being taken by anything that the translation invents.
    pub fn reserve_names(&mut self, tree: &Tree) {
        self.0.emitter.naming.reserve(tree);
    }

    /// Makes a function of the source known, to be written out at each call.
    pub fn define_function(&mut self, tree: Arc<Tree>, routine: Routine) {
        self.0.define_function(tree, routine);
    }

    /// One expression in the target, with the notes and warnings that it needs.
    pub fn expression(
        &mut self,
        tree: &Tree,
        root: NodeId,
    ) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
        let target = self.0.emitter.target;
        if target
            .dialect
            .is_some_and(|dialect| std::ptr::eq(dialect, self.0.semantics))
        {
            return Ok((reprint::reprint(tree, root, &target.notation)?, Vec::new()));
        }
        self.0.free_names.infer(tree)?;
        self.0.translate(tree, root, Wanted::SourceType)
    }

    /// The statement that gives `name` the value of `root` as a double, which later uses take it
    /// for.
    pub fn definition(
        &mut self,
        name: &str,
        tree: &Tree,
        root: NodeId,
    ) -> Result<(String, Vec<Diagnostic>), Diagnostic> {
        let (text, diagnostics) = self.0.translate(tree, root, Wanted::Double)?;
        let name = self.0.emitter.naming.variable(name);
        Ok((
            fill(self.0.emitter.target.definition, &[&name, &text]),
            diagnostics,
        ))
    }

    /// Definitions as one program.
    pub fn program(&self, definitions: &[String]) -> String {
        let [before, between, after] = self.0.emitter.target.program;
        if definitions.is_empty() {
            String::new()
        } else {
            [before, &definitions.join(between), after].concat()
        }
    }

    /// Reads a unit suffix that could mean 1e-18 as that.
    pub fn take_unit_as_atto(&mut self) {
        self.0.unit_is_atto = true;
    }

    /// The imports and definitions that the expressions so far need.
    pub fn prelude(&self) -> String {
        self.0.emitter.prelude_text()
    }

    /// The names that had to change, each with its new spelling.
    pub fn renamed(&self) -> Vec<(String, String)> {
        self.0.emitter.naming.renamed()
    }
}
