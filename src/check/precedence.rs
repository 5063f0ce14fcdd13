//! Warns where the language's grouping is not what school algebra or C would lead one to expect.

use rustc_hash::FxHashMap;

use super::Findings;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Span, excerpt};
use crate::syntax::{BinaryOp, Kind, Meaning, NodeId, Side, operation, trap};

pub fn check(findings: &mut Findings<'_>) {
    let tree = findings.tree;
    let mut reaches = Reaches::default();
    for node in tree.ids() {
        let Kind::Binary { op, op_span, left, right } = tree.kind(node) else { continue };
        let Some(inner) = operation(tree, left) else { continue };
        if let Some(code) =
            trap(Meaning::Binary(op), inner.meaning, Side::Left).filter(|&code| findings.wants(code))
            && let Some(shared) = inner.right
        {
            let trap = Trap {
                code,
                node,
                op_span,
                left,
                right,
                inner_span: inner.op_span,
                inner: inner.meaning,
                shared,
            };
            findings.report(trap.diagnostic(findings, trap.reach(findings, &mut reaches)));
        }
    }
}

/// The reach found at a node, by code and inner operator, so that a long chain is climbed only once.
type Reaches<'c> = FxHashMap<(NodeId, Code, &'c str), u32>;

/// In `a + b * c`, `left` is `a + b` and `shared` is `b`, which both operators seem to want.
struct Trap {
    code: Code,
    node: NodeId,
    op_span: Span,
    left: NodeId,
    right: NodeId,
    inner: Meaning,
    inner_span: Span,
    shared: NodeId,
}

impl Trap {
    fn diagnostic(&self, findings: &Findings<'_>, reach: u32) -> Diagnostic {
        let tree = findings.tree;
        let (inner, outer) = (findings.text(self.inner_span), findings.text(self.op_span));
        let message = match self.code {
            Code::NegatedPower => format!("`{inner}` is applied before `{outer}` here"),
            Code::NotPrecedence => {
                format!("`{inner}` takes only `{}`, not the comparison", tree.excerpt(self.shared))
            }
            Code::ChainedPower => format!("`{outer}` groups from the left here"),
            Code::ComparisonChain => {
                format!("`{outer}` compares the result of `{inner}`, not `{}`", tree.excerpt(self.shared))
            }
            _ => format!("`{inner}` and `{outer}` share a tier, so `{inner}` is applied first"),
        };
        let whole = Span::new(tree.span(self.left).start, reach);
        let diagnostic =
            findings.spell_out(findings.diagnostic(self.code, self.op_span, message), self.left, whole);
        if self.code == Code::ComparisonChain {
            return self.offer_both_tests(findings, diagnostic);
        }
        let meant = Span::new(tree.span(self.shared).start, whole.end);
        diagnostic.suggesting(
            format!("you may have meant `{}`", findings.with_parens(whole, meant)),
            Edit::parenthesise(meant),
        )
    }

    /// Where the reader expects the tighter operation to end: after `d` in `a + b * c * d`.
    fn reach<'c>(&self, findings: &Findings<'c>, known: &mut Reaches<'c>) -> u32 {
        let tree = findings.tree;
        let key = |node| (node, self.code, findings.text(self.inner_span));
        if let Some(&reach) = known.get(&key(self.node)) {
            return reach;
        }
        let continuation = |&inner: &NodeId| {
            findings.parent(inner).filter(|&outer| match tree.kind(outer) {
                Kind::Binary { op, left, .. } => {
                    left == inner && trap(Meaning::Binary(op), self.inner, Side::Left) == Some(self.code)
                }
                _ => false,
            })
        };
        let chain = std::iter::successors(Some(self.node), continuation);
        let reach = tree.span(chain.clone().last().unwrap_or(self.node)).end;
        known.extend(chain.skip(1).map(|node| (key(node), reach)));
        reach
    }

    fn offer_both_tests(&self, findings: &Findings<'_>, diagnostic: Diagnostic) -> Diagnostic {
        let (tree, table) = (findings.tree, findings.rules.grammar.operators);
        let and = [BinaryOp::ShortCircuitAnd, BinaryOp::And]
            .into_iter()
            .find_map(|op| table.spelling(Meaning::Binary(op)))
            .unwrap_or("and");
        let shared = tree.excerpt(self.shared);
        let help = format!(
            "to test both, write `{} {and} {shared} {} {}`",
            tree.excerpt(self.left),
            findings.text(self.op_span),
            tree.excerpt(self.right)
        );
        diagnostic.suggesting(
            help,
            vec![Edit::insert(tree.span(self.left).end, format!(" {and} {}", tree.typed(self.shared)))],
        )
    }
}

impl Findings<'_> {
    /// The text of `whole` with `part` in parentheses, short enough for a message.
    pub fn with_parens(&self, whole: Span, part: Span) -> String {
        let piece = |from, to| {
            let text = self.text(Span::new(from, to));
            let blank = |is_there: bool| if is_there { " " } else { "" };
            format!(
                "{}{}{}",
                blank(text.starts_with(char::is_whitespace)),
                excerpt(text),
                blank(text.ends_with(char::is_whitespace))
            )
        };
        format!(
            "{}({}){}",
            piece(whole.start, part.start),
            piece(part.start, part.end),
            piece(part.end, whole.end)
        )
    }

    /// Shows how `whole` is really grouped, and offers the parentheses around `part` that say so.
    pub fn spell_out(&self, diagnostic: Diagnostic, part: NodeId, whole: Span) -> Diagnostic {
        let span = self.tree.span(part);
        diagnostic
            .also(span, "this is one operand")
            .with_note(format!("it is read as `{}`", self.with_parens(whole, span)))
            .with_fix("spell out the grouping that it has", Edit::parenthesise(span))
    }
}
