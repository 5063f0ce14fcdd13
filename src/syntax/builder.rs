//! What grammar actions call to make nodes and report errors.

use lalrpop_util::{ErrorRecovery, ParseError};
use rustc_hash::FxHashMap;

use super::mistakes::{Mistakes, Stage};
use super::parse_error::RawParseError;
use super::{BinaryOp, List, Literal, Node, NodeId, NodeKind, Parsed, Text, Tree, UnaryOp, Word};
use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::limits;
use crate::source::{Source, Span};

pub struct Builder<'t> {
    /// The text that tokens point into: the source, or a copy with the same offsets.
    text: &'t str,
    tree: Tree,
    diagnostics: Vec<Diagnostic>,
    /// How many of `diagnostics` have each code.
    counts: FxHashMap<Code, usize>,
    pub(super) parse_errors: Vec<RawParseError>,
}

/// One arm of a conditional.
pub type TestAndBody = [NodeId; 2];

/// Ends a parse that has more errors than can be shown.
pub struct TooManyErrors;

/// A state that [`Builder::attempt`] can return to.
struct Checkpoint {
    nodes: usize,
    lists: usize,
    diagnostics: usize,
}

impl<'t> Builder<'t> {
    /// `span` is the part that will be parsed, and only sizes the arena.
    #[inline]
    pub fn new(source: &'t Source, span: Span) -> Self {
        Self::over(source, source.text(), span)
    }

    /// For a container that blanks out comments and continuation marks before parsing.
    #[inline]
    pub fn over(source: &Source, text: &'t str, span: Span) -> Self {
        let expected = span.range().len().min(1 << 12);
        let tree = Tree {
            source: source.clone(),
            nodes: Vec::new(),
            lists: Vec::new(),
            strings: String::with_capacity(expected / 2),
            root: NodeId(0),
            words: Vec::new(),
            statement_words: Vec::new(),
            mistakes: Vec::new(),
        };
        Self {
            text,
            tree,
            diagnostics: Vec::new(),
            counts: FxHashMap::default(),
            parse_errors: Vec::new(),
        }
    }

    #[inline]
    pub fn finish(mut self, root: NodeId) -> Parsed {
        self.tree.root = root;
        self.diagnostics
            .sort_by_key(|diagnostic| diagnostic.span().start);
        Parsed {
            tree: self.tree,
            diagnostics: self.diagnostics,
        }
    }

    /// Records the fields of the statement that starts with `head`, unless joining lines has moved one.
    pub fn record_words(&mut self, head: Span, words: impl Iterator<Item = Word>) {
        let first = self.tree.words.len();
        self.tree.words.extend(words);
        let is_as_written = |word: &Word| {
            word.is_quoted
                || word.label().is_some()
                || self.tree.source.text().get(word.text.range())
                    == Some(word.text.of_text(self.text))
        };
        if self.tree.words[first..].iter().all(is_as_written) {
            self.tree
                .statement_words
                .push((head.start, Span::of(first..self.tree.words.len())));
        }
    }

    /// Replaces the errors in `span` that one of `mistakes` explains.
    #[inline]
    pub fn explain_errors(&mut self, mistakes: &Mistakes, span: Span) {
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            let source = &self.tree.source;
            self.tree.mistakes =
                mistakes.explain(Stage::Parser, source, span, &mut self.diagnostics);
        }
    }

    #[inline]
    pub(super) fn reserve(&mut self, nodes: usize) {
        self.tree.nodes.reserve(nodes);
    }

    /// The nodes made so far.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn source(&self) -> &Source {
        &self.tree.source
    }

    #[inline]
    pub fn text(&self) -> &'t str {
        self.text
    }

    #[inline]
    pub fn slice(&self, span: Span) -> &'t str {
        span.of_text(self.text)
    }

    #[inline]
    pub fn span(&self, id: NodeId) -> Span {
        self.tree.span(id)
    }

    #[inline]
    pub fn node(&mut self, span: Span, kind: NodeKind) -> NodeId {
        self.tree.nodes.push(Node { kind, span });
        NodeId(self.tree.nodes.len() as u32 - 1)
    }

    /// A node that starts with `first` and ends with `last`.
    #[inline]
    pub fn spanning(&mut self, first: NodeId, last: NodeId, kind: NodeKind) -> NodeId {
        self.node(self.span(first).to(self.span(last)), kind)
    }

    pub fn list(&mut self, ids: impl IntoIterator<Item = NodeId>) -> List {
        let start = self.tree.lists.len();
        self.tree.lists.extend(ids);
        List(Span::of(start..self.tree.lists.len()))
    }

    #[inline]
    pub fn store(&mut self, text: &str) -> Text {
        let start = self.tree.strings.len();
        self.tree.strings.push_str(text);
        Text(Span::of(start..self.tree.strings.len()))
    }

    #[inline]
    pub fn literal(&mut self, span: Span, literal: Literal) -> NodeId {
        self.node(span, NodeKind::Literal(literal))
    }

    pub fn string(&mut self, span: Span, contents: &str) -> NodeId {
        let text = self.store(contents);
        self.literal(span, Literal::String(text))
    }

    #[inline]
    pub fn name(&mut self, span: Span) -> NodeId {
        let text = self.store(self.slice(span));
        self.node(span, NodeKind::Name(text))
    }

    pub fn label(&mut self, span: Span) -> NodeId {
        let text = self.store(self.slice(span));
        self.node(span, NodeKind::Ident(text))
    }

    #[inline]
    pub fn prefix(&mut self, (op, op_span): (UnaryOp, Span), operand: NodeId) -> NodeId {
        self.node(
            op_span.to(self.span(operand)),
            NodeKind::Unary {
                op,
                op_span,
                operand,
            },
        )
    }

    #[inline]
    pub fn binary(
        &mut self,
        left: NodeId,
        (op, op_span): (BinaryOp, Span),
        right: NodeId,
    ) -> NodeId {
        self.spanning(
            left,
            right,
            NodeKind::Binary {
                op,
                op_span,
                left,
                right,
            },
        )
    }

    pub fn assign(
        &mut self,
        target: NodeId,
        (op, op_span): (Option<BinaryOp>, Span),
        value: NodeId,
    ) -> NodeId {
        self.spanning(
            target,
            value,
            NodeKind::Assign {
                op,
                op_span,
                target,
                value,
            },
        )
    }

    pub fn keyword(&mut self, name: NodeId, value: NodeId) -> NodeId {
        self.spanning(name, value, NodeKind::Keyword { name, value })
    }

    pub fn call(&mut self, callee: NodeId, arguments: Vec<NodeId>, end: u32) -> NodeId {
        let arguments = self.list(arguments);
        self.node(
            Span::new(self.span(callee).start, end),
            NodeKind::Call { callee, arguments },
        )
    }

    pub fn index(&mut self, base: NodeId, items: Vec<NodeId>, end: u32) -> NodeId {
        let items = self.list(items);
        self.node(
            Span::new(self.span(base).start, end),
            NodeKind::Index { base, items },
        )
    }

    pub fn block(&mut self, span: Span, statements: Vec<NodeId>) -> NodeId {
        let statements = self.list(statements);
        self.node(span, NodeKind::Block(statements))
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.source(), span, message)
    }

    /// Each code has its own limit, since any other may be ignored. Reaching a limit is reported.
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        let limit = if diagnostic.is_error() {
            limits::SYNTAX_ERRORS
        } else {
            limits::FINDINGS
        };
        let (code, severity) = (diagnostic.code_id(), diagnostic.severity());
        let count = self.counts.entry(code).or_default();
        if *count > limit {
            return;
        }
        *count += 1;
        if *count > limit {
            let message = format!(
                "this kind of problem is over the limit of {limit}, and later ones are not listed"
            );
            diagnostic = self
                .diagnostic(code, Span::at(self.source().span().end), message)
                .with_severity(severity);
        }
        self.diagnostics.push(diagnostic);
    }

    /// Reports `diagnostic` and leaves an error node over `span`.
    pub fn refuse(&mut self, span: Span, diagnostic: Diagnostic) -> NodeId {
        self.report(diagnostic);
        self.node(span, NodeKind::Error)
    }

    pub fn broken(&mut self, code: Code, span: Span, message: impl Into<String>) -> NodeId {
        self.refuse(span, self.diagnostic(code, span, message))
    }

    /// Records an error that a grammar has recovered from. The driver reports it afterwards.
    pub fn recover<K>(
        &mut self,
        recovery: ErrorRecovery<u32, K, TooManyErrors>,
        span: Span,
    ) -> Result<NodeId, ParseError<u32, K, TooManyErrors>> {
        self.record_error(recovery.error);
        if self.parse_errors.len() > limits::SYNTAX_ERRORS {
            let message = format!(
                "syntax errors are over the limit of {}, so the rest is not checked",
                limits::SYNTAX_ERRORS
            );
            self.report(self.diagnostic(Code::InputLimit, Span::at(span.start), message));
            return Err(ParseError::User {
                error: TooManyErrors,
            });
        }
        Ok(self.node(
            Span::new(span.start, span.end.max(span.start)),
            NodeKind::Error,
        ))
    }

    pub(super) fn record_error<K>(&mut self, error: ParseError<u32, K, TooManyErrors>) {
        self.parse_errors.push(match error {
            ParseError::UnrecognizedToken {
                token: (start, ..),
                expected,
            } => RawParseError {
                offset: Some(start),
                expected,
            },
            ParseError::ExtraToken {
                token: (location, ..),
            }
            | ParseError::InvalidToken { location } => RawParseError {
                offset: Some(location),
                expected: Vec::new(),
            },
            ParseError::UnrecognizedEof { expected, .. } => RawParseError {
                offset: None,
                expected,
            },
            ParseError::User {
                error: TooManyErrors,
            } => return,
        });
    }

    /// Parses text that need not be an expression, and rolls back if it is not.
    /// An exceeded limit is kept as a warning.
    pub fn attempt(&mut self, parse: impl FnOnce(&mut Self) -> NodeId) -> Option<NodeId> {
        let before = Checkpoint {
            nodes: self.tree.nodes.len(),
            lists: self.tree.lists.len(),
            diagnostics: self.diagnostics.len(),
        };
        let root = parse(self);
        let new_nodes = &self.tree.nodes[before.nodes..];
        let failed = self.diagnostics[before.diagnostics..]
            .iter()
            .any(Diagnostic::is_error)
            || new_nodes.iter().any(|node| node.kind == NodeKind::Error);
        if !failed {
            return Some(root);
        }
        self.tree.nodes.truncate(before.nodes);
        self.tree.lists.truncate(before.lists);
        for diagnostic in self.diagnostics.split_off(before.diagnostics) {
            self.counts
                .entry(diagnostic.code_id())
                .and_modify(|count| *count -= 1);
            if diagnostic.code_id() == Code::InputLimit {
                self.report(diagnostic.with_severity(Severity::Warning));
            }
        }
        None
    }
}
