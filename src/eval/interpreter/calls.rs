//! Resolves the callee of a call, and applies it.

use super::{Argument, Env, Interpreter};
use crate::diagnostics::Code;
use crate::eval::{Calls, Cause, EvalResult, Namespace, RuntimeError, Str, Value};
use crate::source::Span;
use crate::syntax::{NodeId, NodeKind};

impl Interpreter {
    pub(super) fn call(
        &mut self,
        env: &Env,
        node: NodeId,
        callee: NodeId,
        arguments: &[NodeId],
    ) -> EvalResult {
        let tree = env.tree();
        let calls = self.semantics.names.calls;
        let function = match (calls, tree.kind(callee)) {
            (Calls::BuiltinOrMacro, _) => {
                return self.call_builtin_or_macro(env, node, callee, arguments);
            }
            (Calls::Functions, NodeKind::Name(_)) => {
                self.routine(env, Namespace::Function, callee)?
            }
            (Calls::VariableFirst, NodeKind::Name(_)) => {
                match self.evaluate_or_undefined(env, callee)? {
                    Value::Undefined => self.routine(env, Namespace::Function, callee)?,
                    whole => return self.select(env, node, &whole),
                }
            }
            (Calls::VariableFirst, _) => {
                let whole = self.evaluate(env, callee)?;
                return self.select(env, node, &whole);
            }
            (Calls::Functions | Calls::Values, _) => self.evaluate(env, callee)?,
        };
        self.call_with_nodes(env, &function, arguments, tree.span(node))
    }

    #[inline(never)]
    pub(super) fn invoke(
        &mut self,
        env: &Env,
        node: NodeId,
        name: NodeId,
        arguments: &[NodeId],
    ) -> EvalResult {
        let routine = self.routine(env, Namespace::Subroutine, name)?;
        self.call_with_nodes(env, &routine, arguments, env.tree().span(node))
    }

    /// The routine that `name` spells: the program's own, a built-in, or one in a file of its name.
    pub(super) fn routine(&mut self, env: &Env, namespace: Namespace, name: NodeId) -> EvalResult {
        let text = env.tree().spelling(name);
        let symbol = self.intern(namespace, text);
        let mut routine = self.peek(&env.scope, symbol)?;
        if let (Value::Undefined, Some(file_for)) = (&routine, self.semantics.flow.routine_file) {
            let (file, what) = file_for(text, namespace);
            if self.includes.find(env.source(), &file).is_ok() {
                self.include(env, &file, what)?;
                routine = self.peek(&env.scope, symbol)?;
            }
        }
        match routine {
            Value::Undefined => Err(env.place(self.undefined(&env.scope, symbol), name).into()),
            routine => Ok(routine),
        }
    }

    fn call_builtin_or_macro(
        &mut self,
        env: &Env,
        node: NodeId,
        callee: NodeId,
        arguments: &[NodeId],
    ) -> EvalResult {
        let tree = env.tree();
        let name = match tree.kind(callee) {
            NodeKind::Indirect(text) => Str::new(self.evaluate_text(env, text)?.trim()),
            _ => Str::new(tree.spelling(callee)),
        };
        let library = self.semantics.library;
        if let Some(builtin) = library.find(Namespace::Function, &name) {
            return self.call_with_nodes(env, &Value::Builtin(builtin), arguments, tree.span(node));
        }
        let symbol = self.variable_symbol(&name);
        match (
            self.peek(&env.scope, symbol)?,
            library.find(Namespace::Macro, &name),
        ) {
            (Value::Macro(text), _) => self.expand(env, node, &name, &text, arguments),
            (Value::Undefined, Some(predefined)) => {
                self.call_with_nodes(env, &Value::Builtin(predefined), arguments, tree.span(node))
            }
            (Value::Undefined, None) => {
                let symbol = self.intern(Namespace::Function, &name);
                Err(env.place(self.undefined(&env.scope, symbol), callee).into())
            }
            (other, _) => Err(env.place(self.not_callable(&other), callee).into()),
        }
    }

    #[inline(never)]
    pub(super) fn concatenation(
        &mut self,
        env: &Env,
        node: NodeId,
        arguments: &[NodeId],
    ) -> EvalResult {
        let semantics = self.semantics;
        let builtin = semantics
            .operations
            .concatenate
            .and_then(|name| semantics.library.find(Namespace::Function, name))
            .map_or(Value::Undefined, Value::Builtin);
        self.call_with_nodes(env, &builtin, arguments, env.tree().span(node))
    }

    pub fn call_with_nodes(
        &mut self,
        env: &Env,
        function: &Value,
        nodes: &[NodeId],
        span: Span,
    ) -> EvalResult {
        let arguments = nodes
            .iter()
            .map(|&node| Argument::from_node(env.tree(), node))
            .collect();
        self.apply(env, function, arguments, span)
    }

    pub fn call_with_values(
        &mut self,
        env: &Env,
        function: &Value,
        values: Vec<Value>,
        span: Span,
    ) -> EvalResult {
        let arguments = values.into_iter().map(Argument::from_value).collect();
        self.nested(|interpreter| interpreter.apply(env, function, arguments, span))
    }

    pub(super) fn apply(
        &mut self,
        env: &Env,
        function: &Value,
        arguments: Vec<Argument>,
        span: Span,
    ) -> EvalResult {
        let result = match function {
            Value::Builtin(builtin) => self.call_builtin(env, builtin, arguments, span),
            Value::Function(function) => self.call_function(env, function, arguments),
            other => Err(self.not_callable(other).into()),
        };
        result.map_err(|unwind| unwind.map_error(|error| error.at(env.source(), span)))
    }

    fn not_callable(&self, value: &Value) -> RuntimeError {
        let message = format!(
            "a value of type {} cannot be called",
            self.semantics.type_of(value)
        );
        RuntimeError::new(Code::TypeMismatch, message).with_cause(Cause::NotCallable)
    }

    /// Evaluates a list of arguments or members.
    pub(super) fn arguments(&mut self, env: &Env, nodes: &[NodeId]) -> EvalResult<Vec<Argument>> {
        let mut arguments: Vec<_> = nodes
            .iter()
            .map(|&node| Argument::from_node(env.tree(), node))
            .collect();
        self.evaluate_arguments(env, &mut arguments)?;
        Ok(arguments)
    }

    pub(super) fn evaluate_arguments(
        &mut self,
        env: &Env,
        arguments: &mut [Argument],
    ) -> EvalResult<()> {
        for argument in arguments {
            if let Some(node) = argument.node {
                argument.value = self.evaluate(env, node)?;
            }
        }
        Ok(())
    }
}
