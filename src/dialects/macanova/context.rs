//! What the lexer and the grammar's actions know about the text being parsed.

use crate::source::Span;
use crate::syntax::{Builder, NodeId};

#[derive(Clone, Copy)]
pub struct Context {
    pub origin: Origin,
    pub callbacks: &'static Callbacks,
}

/// Where a text comes from, which decides a few of its lexical rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Script,
    Expression,
    /// A macro's body as written, with its `$` forms.
    Template,
    /// An argument of a macro, this many calls deep.
    Argument {
        in_template: bool,
        depth: u8,
    },
}

/// What the lexer and the actions need from modules that depend on them.
pub struct Callbacks {
    /// Whether a name is a built-in function. The arguments of any other callee are plain text.
    pub is_function: fn(&str) -> bool,
    pub parse_argument: fn(&mut Builder<'_>, Span, Context) -> NodeId,
}

impl Context {
    #[inline]
    pub const fn is_template(self) -> bool {
        matches!(
            self.origin,
            Origin::Template
                | Origin::Argument {
                    in_template: true,
                    ..
                }
        )
    }
}
