//! Statements that enclose others: subcircuits, library blocks, conditionals and re-runs.

use crate::diagnostics::{Code, Edit};
use crate::limits;
use crate::source::{Span, excerpt};
use crate::syntax::{Builder, List, NodeId, NodeKind};

pub enum Construct {
    Subcircuit {
        name: NodeId,
        defaults: List,
    },
    Section {
        name: NodeId,
    },
    /// The tests and bodies so far. The last test may not have its body yet.
    If {
        arms: Vec<NodeId>,
    },
    Alternative,
}

/// The keywords that open and close a construct.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Keywords {
    open: &'static str,
    close: &'static str,
}

pub const SUBCIRCUIT: Keywords = Keywords {
    open: ".subckt",
    close: ".ends",
};
pub const SECTION: Keywords = Keywords {
    open: ".lib",
    close: ".endl",
};
pub const IF: Keywords = Keywords {
    open: ".if",
    close: ".endif",
};
const ALTERNATIVE: Keywords = Keywords {
    open: ".alter",
    close: ".end",
};

impl Construct {
    fn keywords(&self) -> Keywords {
        match self {
            Self::Subcircuit { .. } => SUBCIRCUIT,
            Self::Section { .. } => SECTION,
            Self::If { .. } => IF,
            Self::Alternative => ALTERNATIVE,
        }
    }
}

struct OpenConstruct {
    construct: Construct,
    keyword: Span,
    /// The statements around it, set aside until it closes.
    outer: Vec<NodeId>,
}

#[derive(Default)]
pub struct Nesting {
    open: Vec<OpenConstruct>,
    statements: Vec<NodeId>,
    /// Cipher text may hold the start or the end of any construct.
    pub has_cipher_text: bool,
}

impl Nesting {
    pub fn push(&mut self, statement: NodeId) {
        self.statements.push(statement);
    }

    pub fn is_too_deep(&self) -> bool {
        self.open.len() > limits::NESTING
    }

    pub fn open(&mut self, builder: &mut Builder<'_>, keyword: Span, construct: Construct) {
        if matches!(construct, Construct::Alternative) {
            self.close_down_to(builder, 0, Span::at(keyword.start));
        }
        self.open.push(OpenConstruct {
            construct,
            keyword,
            outer: std::mem::take(&mut self.statements),
        });
    }

    /// Closes whatever is still open inside the innermost construct of this kind. False if there is
    /// none.
    fn close_nested(&mut self, builder: &mut Builder<'_>, wanted: Keywords, keyword: Span) -> bool {
        let Some(depth) = self
            .open
            .iter()
            .rposition(|open| open.construct.keywords() == wanted)
        else {
            if self.has_cipher_text {
                return false;
            }
            let message = format!(
                "this `{}` has no `{}` before it",
                builder.slice(keyword),
                wanted.open
            );
            builder.report(builder.diagnostic(Code::UnmatchedBracket, keyword, message));
            return false;
        };
        self.close_down_to(builder, depth + 1, Span::at(keyword.start));
        true
    }

    pub fn close(&mut self, builder: &mut Builder<'_>, wanted: Keywords, keyword: Span) {
        if self.close_nested(builder, wanted, keyword) {
            self.close_innermost(builder, keyword);
        }
    }

    /// Closes a subcircuit. `rest` follows the keyword, and may repeat the subcircuit's name.
    pub fn close_subcircuit(&mut self, builder: &mut Builder<'_>, keyword: Span, rest: Span) {
        let given = rest.trim(builder.text());
        let text = builder.slice(given).trim_matches(['\'', '"', '(', ')']);
        if let Some(open) = self.open.last()
            && let Construct::Subcircuit { name, .. } = open.construct
            && let expected = builder.slice(builder.span(name))
            && !text.is_empty()
            && !text.contains(char::is_whitespace)
            && !text.eq_ignore_ascii_case(expected)
            && builder.tree().kind(name) != NodeKind::Error
        {
            let message = format!(
                "this closes `{}`, not `{}`",
                excerpt(expected),
                excerpt(text)
            );
            let diagnostic = builder
                .diagnostic(Code::MismatchedEnds, given, message)
                .with_secondary(builder.span(name), "the open subcircuit")
                .with_suggestion(
                    format!("write `{}`", excerpt(expected)),
                    vec![Edit::replace(given, expected)],
                );
            builder.report(diagnostic);
        }
        self.close(builder, SUBCIRCUIT, keyword);
    }

    /// Starts the next arm of the innermost `.if`; with no test, the last.
    pub fn branch(&mut self, builder: &mut Builder<'_>, keyword: Span, test: Option<NodeId>) {
        if !self.close_nested(builder, IF, keyword) {
            return;
        }
        let Some(OpenConstruct {
            construct: Construct::If { arms },
            ..
        }) = self.open.last_mut()
        else {
            return;
        };
        if arms.len().is_multiple_of(2) {
            let message = format!("`{}` cannot follow `.else`", builder.slice(keyword));
            return builder.report(builder.diagnostic(Code::MisplacedStatement, keyword, message));
        }
        arms.push(body(builder, std::mem::take(&mut self.statements), keyword));
        arms.extend(test);
    }

    fn close_down_to(&mut self, builder: &mut Builder<'_>, depth: usize, end: Span) {
        while self.open.len() > depth
            && let Some(open) = self.open.last()
        {
            if !matches!(open.construct, Construct::Alternative) && !self.has_cipher_text {
                let message = format!("this `{}` is never closed", builder.slice(open.keyword));
                let diagnostic = builder.diagnostic(Code::UnclosedBracket, open.keyword, message);
                builder.report(
                    diagnostic
                        .with_help(format!("end it with `{}`", open.construct.keywords().close)),
                );
            }
            self.close_innermost(builder, end);
        }
    }

    fn close_innermost(&mut self, builder: &mut Builder<'_>, closer: Span) {
        let Some(OpenConstruct {
            construct,
            keyword,
            outer,
        }) = self.open.pop()
        else {
            return;
        };
        let body = body(
            builder,
            std::mem::replace(&mut self.statements, outer),
            closer,
        );
        let kind = match construct {
            Construct::Subcircuit { name, defaults } => NodeKind::Subcircuit {
                name,
                defaults,
                body,
            },
            Construct::Section { name } => NodeKind::Section { name, body },
            Construct::Alternative => NodeKind::Alternative(body),
            Construct::If { arms } if arms.len().is_multiple_of(2) => NodeKind::If {
                arms: builder.list(arms),
                otherwise: Some(body),
            },
            Construct::If { arms } => NodeKind::If {
                arms: builder.list(arms.into_iter().chain([body])),
                otherwise: None,
            },
        };
        self.statements.push(builder.node(keyword.to(closer), kind));
    }

    pub fn finish(mut self, builder: &mut Builder<'_>) -> NodeId {
        let whole = builder.source().span();
        self.close_down_to(builder, 0, Span::at(whole.end));
        builder.block(whole, self.statements)
    }
}

fn body(builder: &mut Builder<'_>, statements: Vec<NodeId>, closer: Span) -> NodeId {
    let start = statements
        .first()
        .map_or(closer.start, |&first| builder.span(first).start);
    builder.block(Span::new(start, closer.start), statements)
}
