//! Names, variables and the scopes that hold them.

use std::cell::{Cell, Ref, RefCell};
use std::rc::{Rc, Weak};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Function;
use crate::eval::memory::{self, Charge};
use crate::eval::{Builtin, Namespace, Scoping, Semantics, Value};
use crate::limits;

/// A name in one namespace, interned by one interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

pub(super) struct NameInfo {
    /// As first seen, in case the dialect ignores case.
    pub text: Rc<str>,
    pub namespace: Namespace,
    pub builtin: Option<&'static Builtin>,
    /// Whether every routine sees the same variable of this name.
    pub is_shared: bool,
    /// Whether the program has ever defined it. If not, no scope need be searched.
    pub is_bound: bool,
}

#[derive(Default)]
pub(super) struct Symbols {
    by_text: FxHashMap<(Namespace, Box<str>), Symbol>,
    infos: Vec<NameInfo>,
    pub temporaries: Vec<Symbol>,
}

impl Symbols {
    pub fn intern(
        &mut self,
        semantics: &'static Semantics,
        namespace: Namespace,
        text: &str,
    ) -> Symbol {
        let key = (namespace, semantics.names.case.fold(text).into());
        if let Some(&symbol) = self.by_text.get(&key) {
            return symbol;
        }
        let mut builtin = semantics.library.find(namespace, text);
        if builtin.is_none() && semantics.names.calls.functions_are_values() {
            builtin = semantics.library.find(Namespace::Function, text);
        }
        let is_shared = match semantics.names.scoping {
            _ if namespace != Namespace::Variable => semantics.routines.are_global,
            Scoping::PerRoutine { is_shared, .. } => is_shared(text),
            Scoping::Global { .. } | Scoping::Lexical | Scoping::Declarative => false,
        };
        let symbol = Symbol(self.infos.len() as u32);
        self.infos.push(NameInfo {
            text: text.into(),
            namespace,
            builtin,
            is_shared,
            is_bound: false,
        });
        self.by_text.insert(key, symbol);
        if let Scoping::Global { is_temporary } = semantics.names.scoping
            && is_temporary(text)
        {
            self.temporaries.push(symbol);
        }
        symbol
    }

    #[inline]
    pub fn info(&self, symbol: Symbol) -> &NameInfo {
        &self.infos[symbol.0 as usize]
    }

    pub fn mark_bound(&mut self, symbol: Symbol) {
        self.infos[symbol.0 as usize].is_bound = true;
    }
}

/// A variable. Passing by reference shares the slot.
pub type Slot = Rc<RefCell<Value>>;

#[derive(Clone)]
pub struct Scope(Rc<Frame>);

struct Frame {
    slots: RefCell<IndexMap<Symbol, Slot, FxBuildHasher>>,
    parent: Option<Scope>,
    /// Searched when the whole chain of parents has failed.
    fallbacks: RefCell<Vec<Scope>>,
    call: Option<CallRecord>,
    is_captured: Cell<bool>,
    _charge: Charge,
}

/// What a scope knows of the call that made it.
pub struct CallRecord {
    pub function: Rc<Function>,
    pub caller: WeakScope,
    pub depth: usize,
    pub arguments: usize,
}

#[derive(Clone)]
pub struct WeakScope(Weak<Frame>);

impl WeakScope {
    pub fn upgrade(&self) -> Option<Scope> {
        self.0.upgrade().map(Scope)
    }
}

impl Drop for Frame {
    fn drop(&mut self) {
        limits::with_stack(|| {
            self.slots.get_mut().clear();
            self.fallbacks.get_mut().clear();
            (self.parent, self.call) = (None, None);
        });
    }
}

impl Scope {
    pub fn new(parent: Option<&Self>, call: Option<CallRecord>) -> Self {
        Self(Rc::new(Frame {
            slots: RefCell::default(),
            parent: parent.cloned(),
            fallbacks: RefCell::default(),
            call,
            is_captured: Cell::new(false),
            _charge: Charge::new(6 * memory::OVERHEAD),
        }))
    }

    pub fn child(&self) -> Self {
        Self::new(Some(self), None)
    }

    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn downgrade(&self) -> WeakScope {
        WeakScope(Rc::downgrade(&self.0))
    }

    pub fn parent(&self) -> Option<&Self> {
        self.0.parent.as_ref()
    }

    /// This scope and those around it, innermost first.
    pub fn chain(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.parent())
    }

    pub fn call(&self) -> Option<&CallRecord> {
        self.0.call.as_ref()
    }

    /// The scope of the call in whose text this scope lies.
    pub fn enclosing_call(&self) -> Option<&Self> {
        self.chain().find(|scope| scope.call().is_some())
    }

    pub fn fallbacks(&self) -> Ref<'_, Vec<Self>> {
        self.0.fallbacks.borrow()
    }

    pub fn add_fallback(&self, fallback: &Self) {
        let mut fallbacks = self.0.fallbacks.borrow_mut();
        if !fallbacks.iter().any(|known| known.is(fallback)) {
            fallbacks.push(fallback.clone());
        }
    }

    #[inline]
    pub fn own(&self, symbol: Symbol) -> Option<Slot> {
        self.0.slots.borrow().get(&symbol).cloned()
    }

    #[inline]
    pub fn find(&self, symbol: Symbol) -> Option<Slot> {
        let in_chain = |scope: &Self| scope.chain().find_map(|scope| scope.own(symbol));
        in_chain(self).or_else(|| {
            self.chain()
                .find_map(|scope| scope.fallbacks().iter().find_map(in_chain))
        })
    }

    pub fn entries(&self) -> Vec<(Symbol, Slot)> {
        self.0
            .slots
            .borrow()
            .iter()
            .map(|(symbol, slot)| (*symbol, slot.clone()))
            .collect()
    }

    pub(super) fn insert(&self, symbol: Symbol, slot: Slot) {
        // The old value is dropped only once the table is no longer borrowed.
        let _old = self.0.slots.borrow_mut().insert(symbol, slot);
    }

    pub fn remove(&self, symbol: Symbol) -> Option<Slot> {
        self.0.slots.borrow_mut().swap_remove(&symbol)
    }

    /// Notes that a value now points back at this scope. True the first time.
    pub(super) fn capture(&self) -> bool {
        !self.0.is_captured.replace(true)
    }

    pub(super) fn clear(&self) {
        let _old = (self.0.slots.take(), self.0.fallbacks.take());
    }

    /// Frees a scope that only its own functions refer to: a cycle that `Rc` cannot free.
    pub(super) fn release(self) {
        if !self.0.is_captured.get() {
            return;
        }
        let is_private = |slot: &&Slot| match &*slot.borrow() {
            Value::Function(function) => {
                Rc::strong_count(slot) == 1
                    && Rc::strong_count(function) == 1
                    && function.env.scope.is(&self)
            }
            _ => false,
        };
        let own_functions = self.0.slots.borrow().values().filter(is_private).count();
        if Rc::strong_count(&self.0) == own_functions + 1 {
            self.clear();
        }
    }
}
