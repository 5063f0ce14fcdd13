//! Walks trees. The machine's state and budgets are here; each kind of node has its own file.

mod assignment;
mod builtin_call;
mod calls;
mod deferred;
mod expressions;
mod functions;
mod loading;
mod names;
mod reset;
mod scope;
mod statements;

use std::cell::Cell;
use std::io::Write;
use std::rc::Rc;
use std::sync::Arc;

pub use assignment::{Modifier, Selector, Subscript};
pub use builtin_call::{Argument, Call};
pub use deferred::Deferred;
pub use functions::{Function, Thunk};
pub use scope::{Scope, Symbol};

use super::{EvalResult, RuntimeError, Semantics, Unwind, Value, memory};
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::source::{Includes, Source, Span};
use crate::syntax::{NodeId, Tree};
use scope::{Symbols, WeakScope};

/// A tree as one machine runs it, with each name interned on first use.
pub struct Unit {
    pub tree: Arc<Tree>,
    symbols: Vec<Cell<Option<Symbol>>>,
}

impl Unit {
    pub fn new(tree: Arc<Tree>) -> Rc<Self> {
        Rc::new(Self {
            symbols: vec![Cell::new(None); tree.node_count()],
            tree,
        })
    }
}

/// Where a node is evaluated.
#[derive(Clone)]
pub struct Env {
    pub unit: Rc<Unit>,
    pub scope: Scope,
}

impl Env {
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.unit.tree
    }

    pub fn source(&self) -> &Source {
        self.tree().source()
    }

    pub fn with_scope(&self, scope: Scope) -> Self {
        Self {
            unit: self.unit.clone(),
            scope,
        }
    }

    pub fn with_tree(&self, tree: Tree) -> Self {
        Self {
            unit: Unit::new(Arc::new(tree)),
            scope: self.scope.clone(),
        }
    }

    pub fn place(&self, error: RuntimeError, node: NodeId) -> RuntimeError {
        error.at(self.source(), self.tree().span(node))
    }
}

/// Where a program's printing goes.
pub enum Output {
    Collected(String),
    Stream(Box<dyn Write>),
}

/// The values that the nodes of one tree took, in order.
struct Trace {
    unit: Rc<Unit>,
    steps: Vec<(NodeId, Value)>,
    room: usize,
}

pub struct Interpreter {
    pub semantics: &'static Semantics,
    pub globals: Scope,
    pub includes: Arc<dyn Includes>,
    pub output: Output,
    /// Whether a program may run on past an error, where its language does.
    pub survives_errors: bool,
    /// Errors that the program has run on past.
    pub survived: Vec<Diagnostic>,
    /// Whether a unit suffix that could mean 1e-18 does.
    pub unit_is_atto: bool,
    survived_errors: usize,
    symbols: Symbols,
    step_budget: Option<u64>,
    steps: u64,
    depth: usize,
    call_depth: usize,
    macro_depth: usize,
    loop_depth: u32,
    /// Operators whose left operand is being computed.
    spine: Vec<NodeId>,
    /// Bumped by each definition, which may change what a deferred one computes.
    generation: u64,
    computing: Vec<Rc<Deferred>>,
    including: Vec<Source>,
    inclusions: usize,
    /// Scopes that their own values may point back to, and that are emptied when the machine goes.
    captured: Vec<WeakScope>,
    trace: Option<Trace>,
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        self.captured
            .iter()
            .filter_map(WeakScope::upgrade)
            .for_each(|scope| scope.clear());
        self.globals.chain().for_each(Scope::clear);
    }
}

impl Interpreter {
    pub fn new(semantics: &'static Semantics, includes: Arc<dyn Includes>) -> Self {
        // Built-ins live in an outer scope, which a program can name as its own context.
        let has_outer_scope = semantics.names.calls == super::Calls::Values;
        let outermost = Scope::new(None, None);
        Self {
            semantics,
            globals: if has_outer_scope {
                outermost.child()
            } else {
                outermost
            },
            includes,
            output: Output::Collected(String::new()),
            survives_errors: false,
            survived: Vec::new(),
            unit_is_atto: false,
            survived_errors: 0,
            symbols: Symbols::default(),
            step_budget: None,
            steps: 0,
            depth: 0,
            call_depth: 0,
            macro_depth: 0,
            loop_depth: 0,
            spine: Vec::new(),
            generation: 0,
            computing: Vec::new(),
            including: Vec::new(),
            inclusions: 0,
            captured: Vec::new(),
            trace: None,
        }
    }

    /// Allows this many steps from now on.
    pub fn set_step_budget(&mut self, steps: Option<u64>) {
        (self.step_budget, self.steps) = (steps, 0);
    }

    /// Notes an error that the program runs on past. One more is kept than is shown, to mark the cut.
    pub fn survive(&mut self, error: Diagnostic) {
        self.survived_errors += 1;
        if self.survived_errors <= limits::DIAGNOSTICS + 1 {
            self.survived.push(error);
        }
    }

    pub fn top_level(&self, tree: Arc<Tree>) -> Env {
        Env {
            unit: Unit::new(tree),
            scope: self.globals.clone(),
        }
    }

    /// Starts recording the first `room` values that the nodes of `env`'s tree take.
    pub fn start_trace(&mut self, env: &Env, room: usize) {
        self.trace = Some(Trace {
            unit: env.unit.clone(),
            steps: Vec::new(),
            room,
        });
    }

    pub fn take_trace(&mut self) -> Vec<(NodeId, Value)> {
        self.trace
            .take()
            .map(|trace| trace.steps)
            .unwrap_or_default()
    }

    #[inline]
    fn record(&mut self, env: &Env, node: NodeId, value: &Value) {
        if let Some(trace) = &mut self.trace
            && trace.steps.len() < trace.room
            && Rc::ptr_eq(&trace.unit, &env.unit)
        {
            trace.steps.push((node, value.clone()));
        }
    }

    /// Counts work against the budget, and checks memory on the way.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), RuntimeError> {
        self.steps += steps as u64;
        match self.step_budget {
            Some(budget) if self.steps > budget => Err(RuntimeError::limit(format!(
                "the program is over its budget of {budget} steps"
            ))),
            _ => memory::room_for(0),
        }
    }

    /// Counts the work of making `value`.
    #[inline]
    fn spend_on(&mut self, value: &Value) -> Result<(), RuntimeError> {
        const BYTES_PER_STEP: usize = 64;
        match value {
            Value::Array(array) => self.spend(array.data.len()),
            Value::Scalar(super::Scalar::Text(text)) => self.spend(text.len() / BYTES_PER_STEP),
            _ => Ok(()),
        }
    }

    /// Runs one level of a recursion that a program controls.
    #[inline]
    pub fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> EvalResult<T>) -> EvalResult<T> {
        if self.depth >= limits::EVALUATION_DEPTH {
            let message = format!(
                "the evaluation is nested over the limit of {} levels",
                limits::EVALUATION_DEPTH
            );
            return Err(RuntimeError::limit(message).into());
        }
        self.spend(1)?;
        self.depth += 1;
        let result = limits::with_stack(|| level(self));
        self.depth -= 1;
        result
    }

    pub fn evaluate(&mut self, env: &Env, node: NodeId) -> EvalResult {
        match self.nested(|interpreter| interpreter.evaluate_kind(env, node)) {
            Ok(value) => {
                self.record(env, node, &value);
                Ok(value)
            }
            Err(unwind) => Err(unwind.map_error(|error| env.place(error, node))),
        }
    }

    /// Runs `action` on a whole tree, and gives any jump that escapes it its meaning at the top.
    pub fn finish(&mut self, env: &Env, action: super::Hook) -> EvalResult {
        let root = env.tree().root();
        let stray = |what: &str| {
            Err(env
                .place(RuntimeError::new(Code::ControlFlow, what), root)
                .into())
        };
        match action(self, env, root) {
            Err(Unwind::Return(returned)) => Ok(returned.0),
            Err(Unwind::Break(_) | Unwind::Continue(_)) => {
                stray("a jump left more loops than there are")
            }
            result => result,
        }
    }

    pub fn print(&mut self, text: &str) -> EvalResult<()> {
        match &mut self.output {
            Output::Collected(collected) => Ok(memory::append(collected, text)?),
            Output::Stream(stream) => stream
                .write_all(text.as_bytes())
                .map_err(Unwind::OutputClosed),
        }
    }

    pub fn take_output(&mut self) -> String {
        match &mut self.output {
            Output::Collected(collected) => std::mem::take(collected),
            Output::Stream(_) => String::new(),
        }
    }

    /// Notes that a value is about to point back at `scope`.
    pub fn capture(&mut self, scope: &Scope) {
        if !scope.capture() {
            return;
        }
        if self.captured.len() == self.captured.capacity() {
            self.captured.retain(|scope| scope.upgrade().is_some());
            self.captured.reserve(self.captured.len());
        }
        self.captured.push(scope.downgrade());
    }

    /// Places `fault` at an operator, and labels each operand with its type.
    fn blame(
        &self,
        env: &Env,
        error: RuntimeError,
        operator: Span,
        operands: &[(NodeId, &Value)],
    ) -> RuntimeError {
        let shows_types = matches!(error.code(), Code::TypeMismatch | Code::ShapeMismatch);
        error.at_with(env.source(), operator, |diagnostic| {
            operands
                .iter()
                .fold(diagnostic, |diagnostic, &(node, value)| {
                    let label = match value {
                        Value::Scalar(_) if !shows_types => {
                            super::show(self.semantics, value).unwrap_or_default()
                        }
                        _ => self.semantics.describe(value),
                    };
                    diagnostic.with_secondary(
                        env.tree().span(node),
                        format!("this is {}", crate::source::excerpt(&label)),
                    )
                })
        })
    }
}
