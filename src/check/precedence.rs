//! Warns where the language's grouping is not what school algebra or C would lead one to expect.

use rustc_hash::FxHashMap;

use super::LintContext;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Span, excerpt};
use crate::syntax::{BinaryOp, NodeId, NodeKind, OperatorKind, Side, operator_use, trap};

pub fn check(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    let mut reaches = Reaches::default();
    for node in tree.ids() {
        let NodeKind::Binary {
            op,
            op_span,
            left,
            right,
        } = tree.kind(node)
        else {
            continue;
        };
        let Some(inner) = operator_use(tree, left) else {
            continue;
        };
        if let Some(code) =
            trap(OperatorKind::Binary(op), inner.op_kind, Side::Left).filter(|&code| cx.wants(code))
            && let Some(shared) = inner.right
        {
            let trap = Trap {
                code,
                node,
                op_span,
                left,
                right,
                inner_span: inner.op_span,
                inner: inner.op_kind,
                shared,
            };
            cx.report(trap.diagnostic(cx, trap.reach(cx, &mut reaches)));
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
    inner: OperatorKind,
    inner_span: Span,
    shared: NodeId,
}

impl Trap {
    fn diagnostic(&self, cx: &LintContext<'_>, reach: u32) -> Diagnostic {
        let tree = cx.tree;
        let (inner, outer) = (cx.text(self.inner_span), cx.text(self.op_span));
        let message = match self.code {
            Code::NegatedPower => format!("`{inner}` is applied before `{outer}` here"),
            Code::NotPrecedence => {
                format!(
                    "`{inner}` takes only `{}`, not the comparison",
                    tree.excerpt(self.shared)
                )
            }
            Code::ChainedPower => format!("`{outer}` groups from the left here"),
            Code::ComparisonChain => {
                format!(
                    "`{outer}` compares the result of `{inner}`, not `{}`",
                    tree.excerpt(self.shared)
                )
            }
            _ => format!("`{inner}` and `{outer}` share a tier, so `{inner}` is applied first"),
        };
        let whole = Span::new(tree.span(self.left).start, reach);
        let diagnostic = cx.with_grouping_fix(
            cx.diagnostic(self.code, self.op_span, message),
            self.left,
            whole,
        );
        if self.code == Code::ComparisonChain {
            return self.offer_both_tests(cx, diagnostic);
        }
        let meant = Span::new(tree.span(self.shared).start, whole.end);
        diagnostic.with_suggestion(
            format!("you may have meant `{}`", cx.with_parens(whole, meant)),
            Edit::parenthesise(meant),
        )
    }

    /// Where the reader expects the tighter operation to end: after `d` in `a + b * c * d`.
    fn reach<'c>(&self, cx: &LintContext<'c>, known: &mut Reaches<'c>) -> u32 {
        let tree = cx.tree;
        let key = |node| (node, self.code, cx.text(self.inner_span));
        if let Some(&reach) = known.get(&key(self.node)) {
            return reach;
        }
        let continuation = |&inner: &NodeId| {
            cx.parent(inner).filter(|&outer| match tree.kind(outer) {
                NodeKind::Binary { op, left, .. } => {
                    left == inner
                        && trap(OperatorKind::Binary(op), self.inner, Side::Left) == Some(self.code)
                }
                _ => false,
            })
        };
        let chain = std::iter::successors(Some(self.node), continuation);
        let reach = tree.span(chain.clone().last().unwrap_or(self.node)).end;
        known.extend(chain.skip(1).map(|node| (key(node), reach)));
        reach
    }

    fn offer_both_tests(&self, cx: &LintContext<'_>, diagnostic: Diagnostic) -> Diagnostic {
        let (tree, table) = (cx.tree, cx.semantics.grammar.operators);
        let and = [BinaryOp::ShortCircuitAnd, BinaryOp::And]
            .into_iter()
            .find_map(|op| table.spelling(OperatorKind::Binary(op)))
            .unwrap_or("and");
        let shared = tree.excerpt(self.shared);
        let help = format!(
            "to test both, write `{} {and} {shared} {} {}`",
            tree.excerpt(self.left),
            cx.text(self.op_span),
            tree.excerpt(self.right)
        );
        diagnostic.with_suggestion(
            help,
            vec![Edit::insert(
                tree.span(self.left).end,
                format!(" {and} {}", tree.source_text(self.shared)),
            )],
        )
    }
}

impl LintContext<'_> {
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
    pub fn with_grouping_fix(
        &self,
        diagnostic: Diagnostic,
        part: NodeId,
        whole: Span,
    ) -> Diagnostic {
        let span = self.tree.span(part);
        diagnostic
            .with_secondary(span, "this is one operand")
            .with_note(format!("it is read as `{}`", self.with_parens(whole, span)))
            .with_fix(
                "spell out the grouping that it has",
                Edit::parenthesise(span),
            )
    }
}
