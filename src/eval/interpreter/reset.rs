//! Returns a machine to its first state, so that independent runs can share its interned names.

use super::Interpreter;
use super::scope::{Scope, WeakScope};

impl Interpreter {
    /// Forgets every variable and definition. An `Env` from `top_level` stays usable.
    pub fn reset(&mut self) {
        self.captured
            .iter()
            .filter_map(WeakScope::upgrade)
            .for_each(|scope| scope.clear());
        self.globals.chain().for_each(Scope::clear);
        self.survived.clear();
        self.inclusions = 0;
        self.generation += 1;
    }
}
