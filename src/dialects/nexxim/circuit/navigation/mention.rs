//! A place where a netlist names something, and what it names.

use super::super::name::{Key, Name};
use crate::sema::{ScopeId, SymbolId};

/// What a name means. The scope is the one that the thing belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entity<'t> {
    /// A parameter or a subcircuit.
    Symbol(SymbolId),
    /// The bins of a model are one entity.
    Model(ScopeId, Key<'t>),
    Node(ScopeId, Key<'t>),
    Element(ScopeId, Key<'t>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// For a node, its place in a `.global` statement.
    Definition,
    Pin,
    Connection,
    Use,
}

#[derive(Clone, Copy)]
pub struct Mention<'t> {
    pub name: Name<'t>,
    /// The scope that it is written in.
    pub scope: ScopeId,
    pub entity: Entity<'t>,
    pub role: Role,
}

/// A model's name without the number of its bin.
pub fn unbinned(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, bin)) if bin.parse::<u32>().is_ok() => stem,
        _ => name,
    }
}
