//! Two uses of a free name that call for different types.

use super::Class;
use crate::diagnostics::{Code, Diagnostic};
use crate::syntax::{NodeId, Tree};

#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub node: NodeId,
    pub class: Class,
}

/// The uses are of one name, or of two names that are compared with each other.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub first: Use,
    pub second: Use,
    /// Whether one of the uses is a type error whatever the name holds. Otherwise the language
    /// allows both, and only the intended type is in doubt.
    pub is_certain: bool,
}

impl Conflict {
    pub fn diagnostic(&self, tree: &Tree) -> Diagnostic {
        let Self { first, second, .. } = self;
        let (name, other) = (tree.excerpt(first.node), tree.excerpt(second.node));
        let (one, another) = (first.class.description(), second.class.description());
        let is_one_name =
            tree.spelling(first.node).to_lowercase() == tree.spelling(second.node).to_lowercase();
        let message = if is_one_name {
            format!("`{name}` is used both as {one} and as {another}")
        } else {
            format!("`{name}` is used as {one} and `{other}` as {another}, but they are compared")
        };
        Diagnostic::new(
            Code::TypeMismatch,
            tree.source(),
            tree.span(second.node),
            message,
        )
        .with_label(format!("used as {another} here"))
        .with_secondary(tree.span(first.node), format!("used as {one} here"))
    }
}
