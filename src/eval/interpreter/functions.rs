//! Functions and routines that a program defines: making them, binding arguments, running them.

use std::cell::RefCell;
use std::rc::Rc;

use super::scope::CallRecord;
use super::{Argument, Env, Interpreter, Scope};
use crate::diagnostics::Code;
use crate::eval::{
    Arity, EvalResult, Namespace, Passing, RuntimeError, Scoping, Semantics, Unwind, Value,
};
use crate::limits;
use crate::syntax::{NodeId, NodeKind, Routine, RoutineKind, Tree, UnaryOp};

pub struct Function {
    pub routine: Routine,
    /// Its scope is the one that calls extend: the defining one, or the routine's own variables.
    pub env: Env,
    /// The inherited function that this one overrides.
    pub prior: RefCell<Option<Value>>,
    /// Stands in for the name if the routine has none.
    anonymous_name: &'static str,
}

/// An argument that is not yet evaluated.
pub struct Thunk {
    pub env: Env,
    pub node: NodeId,
    /// Where it is evaluated, if a program has moved it from where it was written.
    pub moved_to: RefCell<Option<Scope>>,
}

impl Thunk {
    pub fn new(env: &Env, node: NodeId) -> Rc<Self> {
        Rc::new(Self {
            env: env.clone(),
            node,
            moved_to: RefCell::new(None),
        })
    }

    pub fn current_env(&self) -> Env {
        self.env.with_scope(
            self.moved_to
                .borrow()
                .as_ref()
                .unwrap_or(&self.env.scope)
                .clone(),
        )
    }
}

impl Function {
    pub fn name(&self) -> &str {
        self.routine
            .name
            .map_or(self.anonymous_name, |name| self.env.tree().spelling(name))
    }

    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        let tree = self.env.tree();
        tree.list(self.routine.parameters)
            .iter()
            .map(|&parameter| tree.spelling(parameter))
    }

    /// The parameter of this name, or else the only one that starts with it.
    fn position_of(&self, keyword: &str) -> Option<usize> {
        if let Some(position) = self.parameters().position(|name| name == keyword) {
            return Some(position);
        }
        let mut matches = self
            .parameters()
            .enumerate()
            .filter(|(_, name)| name.starts_with(keyword));
        match (matches.next(), matches.next()) {
            (Some((position, _)), None) => Some(position),
            _ => None,
        }
    }

    pub fn signature(&self) -> String {
        format!(
            "{}({})",
            self.name(),
            self.parameters().collect::<Vec<_>>().join(",")
        )
    }
}

impl Semantics {
    /// The numbers of arguments that `routine` accepts.
    pub fn arity_of(&self, tree: &Tree, routine: Routine) -> Arity {
        let parameters = tree.list(routine.parameters);
        let is_variadic = parameters
            .last()
            .is_some_and(|&last| (self.routines.parameter_mode)(tree.spelling(last)).is_variadic);
        let required = match self.names.passing {
            Passing::ByReference => 0,
            Passing::ByValue | Passing::Sigils => parameters.len() - usize::from(is_variadic),
        };
        if is_variadic {
            Arity::at_least(required)
        } else {
            Arity::between(required, parameters.len())
        }
    }
}

impl Interpreter {
    #[inline(never)]
    pub(super) fn define_routine(
        &mut self,
        env: &Env,
        node: NodeId,
        routine: Routine,
    ) -> EvalResult {
        if self.is_hoisted(routine) {
            return Ok(Value::Null);
        }
        if let Some(name) = routine.name
            && let Some(hook) = self.replacement(env, node)?
        {
            return self.call_with_nodes(
                env,
                &hook,
                &[name, node, routine.body],
                env.tree().span(node),
            );
        }
        Ok(self.make_routine(env, routine))
    }

    fn has_own_variables(&self, routine: Routine) -> bool {
        matches!(self.semantics.names.scoping, Scoping::PerRoutine { .. })
            && routine.kind != RoutineKind::Block
    }

    fn is_hoisted(&self, routine: Routine) -> bool {
        self.semantics.routines.are_hoisted && routine.kind != RoutineKind::Block
    }

    /// Defines the hoisted routines in a top-level statement. They are skipped when it runs.
    pub(super) fn hoist_routines(&mut self, env: &Env, statement: NodeId) {
        if !self.semantics.routines.are_hoisted {
            return;
        }
        env.tree().walk(statement, |node| {
            if let NodeKind::Routine(routine) = env.tree().kind(node)
                && self.is_hoisted(routine)
            {
                self.make_routine(env, routine);
            }
            true
        });
    }

    /// Makes the function, and binds it in `env` if it has a name.
    pub fn make_routine(&mut self, env: &Env, routine: Routine) -> Value {
        let scope = if self.has_own_variables(routine) {
            Scope::new(None, None)
        } else {
            env.scope.clone()
        };
        let function = self.closure(&env.with_scope(scope), routine);
        if let Some(name) = routine.name {
            let symbol = self.intern(
                self.semantics.names.calls.namespace_of(routine.kind),
                env.tree().spelling(name),
            );
            self.define(&env.scope, symbol, function.clone());
        }
        function
    }

    pub fn closure(&mut self, env: &Env, routine: Routine) -> Value {
        self.capture(&env.scope);
        Value::Function(Rc::new(Function {
            routine,
            env: env.clone(),
            prior: RefCell::new(None),
            anonymous_name: self.semantics.words.spellings.anonymous_function,
        }))
    }

    #[inline(never)]
    pub(super) fn run_block_routine(&mut self, env: &Env, name: NodeId) -> EvalResult {
        match self.routine(env, Namespace::Subroutine, name)? {
            Value::Function(block) if block.routine.kind == RoutineKind::Block => {
                self.call_function(env, &block, Vec::new())
            }
            _ => Err(RuntimeError::mismatch(format!(
                "`{}` is not a block routine",
                env.tree().spelling(name)
            ))
            .into()),
        }
    }

    pub(super) fn call_function(
        &mut self,
        caller: &Env,
        function: &Rc<Function>,
        arguments: Vec<Argument>,
    ) -> EvalResult {
        if self.call_depth >= limits::CALL_DEPTH {
            let error = RuntimeError::limit(format!(
                "calls are nested over the limit of {}",
                limits::CALL_DEPTH
            ));
            return Err(error
                .with_help("does the recursion have a way to end?")
                .into());
        }
        let (routine, passing) = (function.routine, self.semantics.names.passing);
        self.semantics
            .arity_of(function.env.tree(), routine)
            .check(function.name(), arguments.len())?;
        let record = CallRecord {
            function: function.clone(),
            caller: caller.scope.downgrade(),
            depth: self.call_depth + 1,
            arguments: arguments.len(),
        };
        let env = function
            .env
            .with_scope(Scope::new(Some(&function.env.scope), Some(record)));
        let parameters = env.tree().list(routine.parameters);
        match passing {
            Passing::ByReference => self.bind_by_reference(caller, &env, function, arguments)?,
            Passing::ByValue | Passing::Sigils => {
                self.bind_in_order(caller, &env, parameters, arguments)?
            }
        }

        let outer_loops = std::mem::take(&mut self.loop_depth);
        self.call_depth += 1;
        let result = self.evaluate_in_place(&env, routine.body);
        self.call_depth -= 1;
        self.loop_depth = outer_loops;

        let must_return = self.semantics.routines.must_return;
        let result = match result {
            Err(Unwind::Return(returned))
                if returned
                    .call
                    .as_ref()
                    .is_some_and(|call| call.is(&env.scope)) =>
            {
                Ok(returned.value)
            }
            Ok(_) if must_return => Ok(Value::Undefined),
            result => result,
        };
        env.scope.release();
        match result? {
            Value::Undefined if must_return && routine.kind == RoutineKind::Function => {
                Err(RuntimeError::new(
                    Code::ControlFlow,
                    format!(
                        "function `{}` ended without returning a value",
                        function.name()
                    ),
                )
                .into())
            }
            value => Ok(value),
        }
    }

    fn eager(&mut self, caller: &Env, argument: Argument) -> EvalResult {
        argument
            .node
            .map_or(Ok(argument.value), |node| self.evaluate(caller, node))
    }

    fn lazy(&mut self, caller: &Env, argument: Argument) -> EvalResult {
        let Some(node) = argument.node else {
            return Ok(argument.value);
        };
        Ok(Value::Thunk(
            self.lazy_argument(caller, node)
                .unwrap_or_else(|| Thunk::new(caller, node)),
        ))
    }

    fn bind_in_order(
        &mut self,
        caller: &Env,
        env: &Env,
        parameters: &[NodeId],
        arguments: Vec<Argument>,
    ) -> EvalResult<()> {
        let mut arguments = arguments.into_iter();
        for (index, &parameter) in parameters.iter().enumerate() {
            let mode = (self.semantics.routines.parameter_mode)(env.tree().spelling(parameter));
            let pass = if mode.is_lazy {
                Self::lazy
            } else {
                Self::eager
            };
            let value = if mode.is_variadic && index + 1 == parameters.len() {
                let rest = arguments
                    .by_ref()
                    .map(|argument| pass(self, caller, argument));
                Value::sequence(rest.collect::<EvalResult<_>>()?)
            } else {
                arguments.next().map_or(Ok(Value::Undefined), |argument| {
                    pass(self, caller, argument)
                })?
            };
            let symbol = self.symbol(env, parameter);
            self.define(&env.scope, symbol, value);
        }
        Ok(())
    }

    fn bind_by_reference(
        &mut self,
        caller: &Env,
        env: &Env,
        function: &Function,
        arguments: Vec<Argument>,
    ) -> EvalResult<()> {
        let parameters = env.tree().list(function.routine.parameters);
        let mut slots = vec![None; parameters.len()];
        let mut next_position = 0..;
        for argument in arguments {
            let position = match &argument.keyword {
                None => next_position.next(),
                Some(keyword) => function.position_of(keyword),
            };
            let name = argument.keyword.as_deref().unwrap_or_default();
            let position = position.ok_or_else(|| {
                RuntimeError::argument(format!("`{}` has no parameter `{name}`", function.name()))
            })?;
            let Some(place) = slots.get_mut(position) else {
                continue;
            };
            if place.is_some() {
                let name = env.tree().spelling(parameters[position]);
                return Err(
                    RuntimeError::argument(format!("parameter `{name}` is given twice")).into(),
                );
            }
            *place = Some(
                match argument
                    .node
                    .and_then(|node| self.shared_slot(caller, node))
                {
                    Some(slot) => slot,
                    None => Rc::new(RefCell::new(self.eager(caller, argument)?)),
                },
            );
        }
        for (&parameter, slot) in parameters.iter().zip(slots) {
            let symbol = self.symbol(env, parameter);
            self.share(&env.scope, symbol, slot.unwrap_or_default());
        }
        Ok(())
    }

    /// The variable that an argument is, seen through parentheses and signs that do nothing.
    pub(super) fn shared_slot(
        &mut self,
        caller: &Env,
        mut node: NodeId,
    ) -> Option<super::scope::Slot> {
        loop {
            match caller.tree().kind(node) {
                NodeKind::Paren(inner)
                | NodeKind::Reference(inner)
                | NodeKind::Unary {
                    op: UnaryOp::Plus,
                    operand: inner,
                    ..
                } => node = inner,
                NodeKind::Name(_) => break,
                _ => return None,
            }
        }
        let symbol = self.symbol(caller, node);
        let is_predefined = self.symbols.info(symbol).builtin.is_some();
        if is_predefined {
            self.slot(&caller.scope, symbol)
        } else {
            self.writable_slot(&caller.scope, symbol).ok()
        }
    }
}
