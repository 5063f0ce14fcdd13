//! Looking names up and binding them.

use std::cell::RefCell;
use std::rc::Rc;

use super::scope::Slot;
use super::{Env, Interpreter, Scope, Symbol};
use crate::diagnostics::{Code, nearest};
use crate::eval::{Action, Cause, EvalResult, Namespace, RuntimeError, Scoping, Value};
use crate::source::excerpt;
use crate::syntax::{NodeId, NodeKind};

impl Interpreter {
    pub fn intern(&mut self, namespace: Namespace, text: &str) -> Symbol {
        self.symbols.intern(self.semantics, namespace, text)
    }

    pub fn variable_symbol(&mut self, text: &str) -> Symbol {
        self.intern(Namespace::Variable, text)
    }

    pub fn symbol_text(&self, symbol: Symbol) -> Rc<str> {
        self.symbols.info(symbol).text.clone()
    }

    pub fn namespace_of(&self, symbol: Symbol) -> Namespace {
        self.symbols.info(symbol).namespace
    }

    /// The variable that a name spells, or that can replace an operator or a definition.
    #[inline]
    pub fn symbol(&mut self, env: &Env, node: NodeId) -> Symbol {
        let cached = &env.unit.symbols[node.index()];
        cached.get().unwrap_or_else(|| {
            let tree = env.tree();
            let text = match (tree.kind(node), self.semantics.operations.replaceable) {
                (NodeKind::Binary { op_span, .. } | NodeKind::Assign { op_span, .. }, _) => {
                    tree.source().slice(op_span)
                }
                (NodeKind::Define { .. }, Some(names)) => names.variable_definition,
                (NodeKind::Routine(_), Some(names)) => names.routine_definition,
                _ => tree.spelling(node),
            };
            let symbol = self.variable_symbol(text);
            cached.set(Some(symbol));
            symbol
        })
    }

    #[inline]
    pub fn slot(&self, scope: &Scope, symbol: Symbol) -> Option<Slot> {
        match self.symbols.info(symbol) {
            info if !info.is_bound => None,
            info if info.is_shared => self.globals.own(symbol),
            _ => scope.find(symbol),
        }
    }

    /// Gives `scope` a variable of its own, replacing any that it has of that name.
    pub fn define(&mut self, scope: &Scope, symbol: Symbol, value: Value) -> Slot {
        let slot = Rc::new(RefCell::new(value));
        self.share(scope, symbol, slot.clone());
        slot
    }

    pub fn share(&mut self, scope: &Scope, symbol: Symbol, slot: Slot) {
        self.symbols.mark_bound(symbol);
        let scope = if self.symbols.info(symbol).is_shared {
            &self.globals
        } else {
            scope
        };
        scope.insert(symbol, slot);
    }

    /// Sets a top-level variable from outside the program.
    pub fn bind(&mut self, name: &str, value: Value) -> Slot {
        let symbol = self.variable_symbol(name);
        self.generation += 1;
        self.define(&self.globals.clone(), symbol, value)
    }

    pub fn drop_temporaries(&mut self) {
        for &symbol in &self.symbols.temporaries {
            self.globals.remove(symbol);
        }
    }

    /// The variable that an assignment to `symbol` changes, made now if the language allows that.
    pub fn writable_slot(&mut self, scope: &Scope, symbol: Symbol) -> Result<Slot, RuntimeError> {
        if let Some(slot) = self.slot(scope, symbol) {
            return Ok(slot);
        }
        let (name, is_builtin) = (
            self.symbol_text(symbol),
            self.symbols.info(symbol).builtin.is_some(),
        );
        let refuse = |why: &str| {
            Err(RuntimeError::new(
                Code::NotAssignable,
                format!("`{}` {why}", excerpt(&name)),
            ))
        };
        match self.semantics.names.scoping {
            Scoping::Lexical if !is_builtin => refuse("is not declared, so it cannot be assigned")
                .map_err(|error| self.with_nearest(error, scope, symbol)),
            Scoping::PerRoutine {
                readonly_reason, ..
            } if let Some(why) = readonly_reason(&name, is_builtin) => refuse(why),
            _ if self.is_reserved_function(&name) => refuse("is a built-in function"),
            _ => {
                let outermost = scope.chain().last().unwrap_or(scope);
                Ok(self.define(outermost, symbol, Value::Undefined))
            }
        }
    }

    fn is_reserved_function(&self, name: &str) -> bool {
        self.semantics.names.calls.reserves_builtins()
            && self
                .semantics
                .library
                .find(Namespace::Function, name)
                .is_some()
    }

    /// A variable's value, which is `Undefined` if it has none.
    #[inline]
    pub fn peek(&mut self, scope: &Scope, symbol: Symbol) -> EvalResult {
        if let Some(slot) = self.slot(scope, symbol) {
            let value = slot.borrow().clone();
            return match value {
                Value::Deferred(deferred) => self.compute(&deferred),
                value => Ok(value),
            };
        }
        Ok(match self.symbols.info(symbol).builtin {
            None => Value::Undefined,
            Some(builtin) => match builtin.action {
                Action::Constant(value) => {
                    let value = value(self, scope);
                    if let Value::Object(object) = &value {
                        self.capture(object);
                    }
                    value
                }
                Action::Unavailable(why) if builtin.namespace == Namespace::Variable => {
                    return Err(why.error(builtin.name).into());
                }
                _ => Value::Builtin(builtin),
            },
        })
    }

    #[inline]
    pub fn read(&mut self, scope: &Scope, symbol: Symbol) -> EvalResult {
        match self.peek(scope, symbol)? {
            Value::Undefined => Err(self.undefined(scope, symbol).into()),
            value => Ok(value),
        }
    }

    /// Like `evaluate`, but a bare name that has no value gives `Undefined` and no error.
    pub fn evaluate_or_undefined(&mut self, env: &Env, node: NodeId) -> EvalResult {
        let inner = env.tree().without_parens(node);
        let NodeKind::Name(_) = env.tree().kind(inner) else {
            return self.evaluate(env, node);
        };
        let symbol = self.symbol(env, inner);
        self.peek(&env.scope, symbol)
            .map_err(|unwind| unwind.map_error(|error| env.place(error, node)))
    }

    #[cold]
    pub fn undefined(&self, scope: &Scope, symbol: Symbol) -> RuntimeError {
        let info = self.symbols.info(symbol);
        let name = excerpt(&info.text);
        if self.slot(scope, symbol).is_some() {
            let error = RuntimeError::new(Code::UnknownName, format!("`{name}` has no value yet"));
            return error.with_cause(Cause::Uninitialized);
        }
        let (code, noun) = self.semantics.undefined_kind(info.namespace);
        self.with_nearest(
            RuntimeError::new(code, format!("{noun} `{name}` is not defined")),
            scope,
            symbol,
        )
    }

    fn with_nearest(&self, error: RuntimeError, scope: &Scope, symbol: Symbol) -> RuntimeError {
        let info = self.symbols.info(symbol);
        if let Some(hint) = (self.semantics.names.hint)(&info.text) {
            return error.with_help(hint);
        }
        // Each search reads every name, so many unknown ones would take quadratic time.
        const MOST_COMPARED: usize = 2_000_000;
        if self.names_compared.get() > MOST_COMPARED {
            return error;
        }
        let any_namespace = self.semantics.names.calls.variables_are_callable();
        let visible = scope
            .chain()
            .flat_map(Scope::entries)
            .inspect(|_| self.names_compared.update(|count| count + 1))
            .map(|(symbol, _)| self.symbols.info(symbol));
        let own = visible
            .filter(|other| any_namespace || other.namespace == info.namespace)
            .map(|other| &*other.text);
        let builtins = self
            .semantics
            .library
            .all()
            .iter()
            .filter(|row| any_namespace || row.namespace == info.namespace);
        match nearest(&info.text, own.chain(builtins.map(|row| row.name))) {
            Some(nearest) => error.with_help(format!("did you mean `{nearest}`?")),
            None => error,
        }
    }
}
