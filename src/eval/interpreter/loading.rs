//! Text that becomes code while a program runs: macros, evaluated strings and included files.

use std::rc::Rc;

use super::{Env, Interpreter};
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{EvalResult, IncludedDefinitions, Macro, RuntimeError, Str, Unwind, Value};
use crate::limits;
use crate::source::{OpenError, Source, Span, excerpt};
use crate::syntax::{Inclusion, Mode, NodeId, NodeKind, Tree};

impl Interpreter {
    fn parse(&self, source: &Source, mode: Mode) -> Result<Tree, RuntimeError> {
        let parsed = self.semantics.grammar.parse(source, mode);
        match parsed.diagnostics.into_iter().find(Diagnostic::is_error) {
            Some(error) => Err(error.into()),
            None => Ok(parsed.tree),
        }
    }

    /// Whether `text` is one name and nothing else.
    pub fn is_valid_name(&self, text: &str) -> bool {
        let tree = self.parse(&Source::new("", text), Mode::Expression);
        tree.is_ok_and(|tree| matches!(tree.kind(tree.root()), NodeKind::Name(_)))
    }

    #[inline(never)]
    pub(super) fn indirect(&mut self, env: &Env, node: NodeId, text: NodeId) -> EvalResult {
        let text = self.evaluate_text(env, text)?;
        self.run_text(
            env,
            &text,
            self.semantics.words.spellings.indirection,
            env.tree().span(node),
        )
    }

    #[inline(never)]
    pub(super) fn define_macro(
        &mut self,
        env: &Env,
        name: NodeId,
        text: &str,
        private_temporaries: bool,
    ) -> EvalResult {
        let body = Macro {
            text: Str::new(text),
            private_temporaries,
        };
        let symbol = self.symbol(env, name);
        self.define(&env.scope, symbol, Value::Macro(Rc::new(body)));
        Ok(Value::Null)
    }

    pub(super) fn expand(
        &mut self,
        env: &Env,
        call: NodeId,
        name: &str,
        body: &Macro,
        arguments: &[NodeId],
    ) -> EvalResult {
        let Some(expand) = self.semantics.flow.expand else {
            return Ok(Value::Null);
        };
        let texts: Vec<&str> = arguments
            .iter()
            .map(|&argument| env.tree().source_text(argument))
            .collect();
        let text = expand(body, name, &texts, self.macro_depth)?;
        match self.run_text(env, &text, &format!("macro {name}"), env.tree().span(call)) {
            Err(Unwind::Return(returned)) => Ok(returned.value),
            result => result,
        }
    }

    /// Runs `text` as a block. An error in it is shown at `site`, in the user's own file.
    pub fn run_text(&mut self, env: &Env, text: &str, origin: &str, site: Span) -> EvalResult {
        if self.macro_depth >= limits::MACRO_DEPTH {
            return Err(RuntimeError::limit(format!(
                "macros are nested over the limit of {}",
                limits::MACRO_DEPTH
            ))
            .into());
        }
        if text.len() > limits::EXPANSION_BYTES {
            return Err(Macro::too_long().into());
        }
        self.spend(text.len() / 8)?;
        let source = Source::new(&format!("<{origin}>"), text);
        self.macro_depth += 1;
        let result = self
            .parse(&source, Mode::Expansion)
            .map_err(Unwind::from)
            .and_then(|tree| {
                // The tree is held for as long as the text runs, and is far larger than the text.
                let _charge = crate::eval::memory::Charge::new(
                    tree.node_count() * 2 * size_of::<crate::syntax::Node>(),
                );
                let inner = env.with_tree(tree);
                self.evaluate(&inner, inner.tree().root())
            });
        self.macro_depth -= 1;
        result.map_err(|unwind| {
            unwind.map_error(|error| {
                error.amend(|inner| move_to_call(inner, &source, env.source(), site))
            })
        })
    }

    /// Opens an included file, or says why it cannot be.
    pub fn open(&self, from: &Source, path: &str) -> Result<Source, RuntimeError> {
        let path = self.semantics.included_file(path);
        self.includes
            .open(from, &path)
            .map_err(|why| RuntimeError::missing_include(&path, &why))
    }

    /// Counts an inclusion that is nested in `depth` others against the limits.
    pub fn count_inclusion(&mut self, depth: usize) -> Result<(), RuntimeError> {
        self.inclusions += 1;
        if depth >= limits::INCLUDE_DEPTH {
            return Err(RuntimeError::limit(format!(
                "includes are nested over the limit of {}",
                limits::INCLUDE_DEPTH
            )));
        }
        if self.inclusions > limits::INCLUSIONS {
            return Err(RuntimeError::limit(format!(
                "the number of includes is over the limit of {}",
                limits::INCLUSIONS
            )));
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn include_statement(
        &mut self,
        env: &Env,
        path: NodeId,
        what: Inclusion,
    ) -> EvalResult {
        let path = self.evaluate_text(env, path)?;
        self.include(env, &path, what)
    }

    pub fn include(&mut self, env: &Env, path: &str, what: Inclusion) -> EvalResult {
        let source = self.open(env.source(), path)?;
        if self.including.iter().any(|open| open.is(&source)) {
            return match what {
                Inclusion::Definitions => Ok(Value::Null),
                _ => Err(RuntimeError::new(
                    Code::IncludeCycle,
                    format!("`{}` includes itself", source.name()),
                )
                .into()),
            };
        }
        self.count_inclusion(self.including.len())?;
        self.spend(source.text().len() / 8)?;
        let inner = env.with_tree(self.parse(&source, Mode::Statements)?);
        let mut statements = inner.tree().statements(inner.tree().root());
        if what == Inclusion::Definitions {
            let is_definition =
                |statement: &NodeId| self.semantics.names.is_definition(inner.tree(), *statement);
            match self.semantics.flow.included_definitions {
                IncludedDefinitions::Leading => {
                    statements.truncate(statements.iter().take_while(|s| is_definition(s)).count())
                }
                IncludedDefinitions::All => statements.retain(is_definition),
            }
        }
        self.including.push(source);
        let result = match what {
            Inclusion::Whole => (self.semantics.flow.program)(self, &inner, inner.tree().root()),
            _ => self.run_each(&inner, &statements),
        };
        self.including.pop();
        result.map(|_| Value::Null)
    }

    /// Runs a whole file as the dialect does.
    pub fn run_program(&mut self, env: &Env) -> EvalResult {
        self.including.push(env.source().clone());
        let result = self.finish(env, self.semantics.flow.program);
        self.including.pop();
        result
    }
}

impl RuntimeError {
    pub fn missing_section(tree: &Tree, name: &str) -> Self {
        const MOST_LISTED: usize = 12;
        let message = format!("`{}` has no library block `{name}`", tree.source().name());
        let error = Self::new(Code::MissingInclude, message);
        let known: Vec<_> = crate::sema::sections(tree)
            .map(|(known, _)| known)
            .take(MOST_LISTED)
            .collect();
        if known.is_empty() {
            error
        } else {
            error.with_help(format!(
                "its blocks include {}",
                crate::diagnostics::list(&known, "and")
            ))
        }
    }

    pub fn missing_include(path: &str, why: &OpenError) -> Self {
        let message = format!("cannot include `{}`: {}", excerpt(path), why.reason);
        let error = Self::new(Code::MissingInclude, message);
        match &why.spelling {
            Some(spelling) => error.with_help(format!(
                "did you mean `{spelling}`? It differs only in letter case"
            )),
            None => error,
        }
    }

    /// Each name in `chain` includes the next, and the last includes the first.
    pub fn include_cycle(chain: &[String]) -> Self {
        let first = chain.first().map_or("", String::as_str);
        let message = format!("`{first}` includes itself: {} → {first}", chain.join(" → "));
        Self::new(Code::IncludeCycle, message)
    }
}

impl Macro {
    pub fn too_long() -> RuntimeError {
        RuntimeError::limit(format!(
            "the macro's expansion is over the limit of {} MiB",
            limits::EXPANSION_BYTES >> 20
        ))
    }
}

/// Moves a diagnostic from inside `expansion` to the call. Its old location becomes a label.
fn move_to_call(
    mut diagnostic: Diagnostic,
    expansion: &Source,
    caller: &Source,
    site: Span,
) -> Diagnostic {
    let details = &mut diagnostic.0;
    if !details.primary.source.is(expansion) {
        return diagnostic;
    }
    let at_call = crate::diagnostics::Label {
        source: caller.clone(),
        span: site,
        text: "in this call".to_owned(),
    };
    let mut inner = std::mem::replace(&mut details.primary, at_call);
    if inner.text != details.primary.text {
        if inner.text.is_empty() {
            inner.text = "here, in the text that it runs".to_owned();
        }
        details.secondary.insert(0, inner);
    }
    (details.fix, details.suggestion) = (None, None);
    diagnostic
}
