//! Lints specific to Sway, where operators are ordinary names.

use super::hints::SYNONYMS;
use super::mistakes::MISTAKES;
use super::{SEMANTICS, foreign, names};
use crate::check::{CheckConfig, LintContext};
use crate::diagnostics::{Code, Edit};
use crate::dialects::hints::Findings;
use crate::source::Span;
use crate::syntax::{BinaryOp, NodeId, NodeKind, Type};

pub static CHECK_CONFIG: CheckConfig = CheckConfig {
    semantics: &SEMANTICS,
    types: &[
        Type::Bool,
        Type::Symbol,
        Type::INT32,
        Type::DOUBLE,
        Type::Text,
    ],
    checks_types_first: false,
    comment_marks: &["//", "/*"],
    has_title: |_| false,
    foreign_calls: &[],
    lints,
};

fn lints(cx: &mut LintContext<'_>) {
    check_tree(cx);
    let mut findings = Findings::take(cx);
    foreign::check_definitions(cx, &mut findings);
    foreign::check_operators(cx, &mut findings);
    findings.suggest_synonyms("Sway", SYNONYMS);
    findings.explain(cx, &MISTAKES);
    findings.report(cx);
}

fn check_tree(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    for node in tree.ids() {
        match tree.kind(node) {
            NodeKind::Binary {
                op,
                op_span,
                left,
                right,
            } => {
                if op == BinaryOp::Named && starts_next_statement(cx, op_span, left, right) {
                    missing_semicolon(cx, op_span, left);
                }
                if op == BinaryOp::Power
                    && matches!(tree.kind(left), NodeKind::Literal(_))
                    && tree.source_text(left).starts_with('-')
                {
                    negative_base(cx, node, op_span, left);
                }
                compound_reach(cx, node, op, left);
            }
            NodeKind::Call { callee, arguments }
                if matches!(tree.name(callee), Some("if" | "while")) =>
            {
                if let Some(&test) = tree.list(arguments).first() {
                    assignment_as_test(cx, test);
                }
            }
            _ => {}
        }
    }
    names::check(cx);
}

/// Whether a name in an operator's place looks like the start of the next statement.
fn starts_next_statement(cx: &LintContext<'_>, name: Span, left: NodeId, right: NodeId) -> bool {
    let tree = cx.tree;
    let looks_called =
        name.end == tree.span(right).start && cx.text(name).starts_with(char::is_alphabetic);
    let starts_line = tree.source().has_line_break(tree.span(left).until(name));
    matches!(cx.text(name), "var" | "return") || starts_line && looks_called
}

fn missing_semicolon(cx: &mut LintContext<'_>, name: Span, left: NodeId) {
    let end = cx.tree.span(left).end;
    let message = format!(
        "`{}` is read as an operator that continues the statement before it",
        cx.text(name)
    );
    let diagnostic = cx
        .diagnostic(Code::MissingSemicolon, name, message)
        .with_secondary(Span::at(end), "no `;` ends this");
    cx.report(
        diagnostic.with_suggestion("end the statement with `;`", vec![Edit::insert(end, ";")]),
    );
}

fn negative_base(cx: &mut LintContext<'_>, node: NodeId, caret: Span, base: NodeId) {
    let tree = cx.tree;
    let diagnostic = cx.diagnostic(
        Code::NegatedPower,
        caret,
        format!(
            "the minus is part of the number `{}`, so it is applied before `^`",
            tree.excerpt(base)
        ),
    );
    let help = format!(
        "you may have meant `0 - ({})`",
        tree.source().excerpt(tree.span(node).inset(1, 0))
    );
    cx.report(
        cx.with_grouping_fix(diagnostic, base, tree.span(node))
            .with_help(help),
    );
}

/// `x += 2 * 3` adds 2, since `+=` is on the arithmetic tier.
fn compound_reach(cx: &mut LintContext<'_>, node: NodeId, op: BinaryOp, left: NodeId) {
    let tree = cx.tree;
    let NodeKind::Binary {
        op: BinaryOp::Named,
        op_span,
        right: taken,
        ..
    } = tree.kind(left)
    else {
        return;
    };
    if !matches!(cx.text(op_span), "+=" | "-=" | "*=" | "/=")
        || op.is_logical()
        || op.is_comparison()
    {
        return;
    }
    let message = format!(
        "`{}` is on the arithmetic tier, so it takes only `{}`",
        cx.text(op_span),
        tree.excerpt(taken)
    );
    let diagnostic = cx.with_grouping_fix(
        cx.diagnostic(Code::AssignmentReach, op_span, message),
        left,
        tree.span(node),
    );
    let meant = tree.span(taken).to(tree.span(node));
    cx.report(diagnostic.with_suggestion(
        format!(
            "you may have meant `{}`",
            cx.with_parens(tree.span(node), meant)
        ),
        Edit::parenthesise(meant),
    ));
}

fn assignment_as_test(cx: &mut LintContext<'_>, test: NodeId) {
    if let NodeKind::Assign { op_span, .. } = cx.tree.kind(test) {
        let diagnostic = cx.diagnostic(
            Code::AssignmentAsTest,
            op_span,
            "`=` assigns; it does not compare",
        );
        cx.report(
            diagnostic
                .with_suggestion("to compare, write `==`", vec![Edit::replace(op_span, "==")]),
        );
    }
}
