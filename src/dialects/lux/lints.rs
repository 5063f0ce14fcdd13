//! Lints specific to LUX.

use rustc_hash::FxHashMap;

use super::SEMANTICS;
use super::hints::SYNONYMS;
use super::mistakes::MISTAKES;
use crate::check::{CheckConfig, LintContext, check_integer_division};
use crate::diagnostics::{Code, Edit};
use crate::dialects::hints::Findings;
use crate::eval::{Namespace, Scoping};
use crate::source::Span;
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Precision, Type, UnaryOp, Width};

pub static CHECK_CONFIG: CheckConfig = CheckConfig {
    semantics: &SEMANTICS,
    types: &[
        Type::Int(Width::U8),
        Type::Int(Width::I16),
        Type::INT32,
        Type::INT64,
        Type::SINGLE,
        Type::DOUBLE,
        Type::Complex(Precision::Single),
        Type::Complex(Precision::Double),
        Type::Text,
    ],
    checks_types_first: false,
    comment_marks: &[";"],
    has_title: |_| false,
    foreign_calls: &[],
    lints,
};

fn lints(cx: &mut LintContext<'_>) {
    check_tree(cx);
    let mut findings = Findings::take(cx);
    findings.explain(cx, &MISTAKES);
    findings.suggest_synonyms("LUX", SYNONYMS);
    findings.report(cx);
}

fn check_tree(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    let mut tested = FxHashMap::default();
    for node in tree.ids() {
        match tree.kind(node) {
            NodeKind::Binary {
                op: op @ (BinaryOp::Minimum | BinaryOp::Maximum),
                op_span,
                ..
            } if is_tested(cx, node, &mut tested) => minmax_as_test(cx, op, op_span),
            NodeKind::Literal(Literal::Integer(value, width)) => {
                wrapped_literal(cx, node, value, width)
            }
            NodeKind::Assign { target, .. } => constant_target(cx, target),
            _ => {}
        }
    }
    check_integer_division(cx);
    super::names::check(cx);
}

/// Whether `node` is used as a truth value. With `known`, a long chain is climbed only once.
fn is_tested(cx: &LintContext<'_>, node: NodeId, known: &mut FxHashMap<NodeId, bool>) -> bool {
    let tree = cx.tree;
    let (mut top, mut path) = (node, Vec::new());
    let answer = loop {
        if let Some(&answer) = known.get(&top) {
            break answer;
        }
        path.push(top);
        let Some(outer) = cx.parent(top) else {
            break false;
        };
        match tree.kind(outer) {
            NodeKind::Binary { op, .. } if op.is_short_circuit() => break true,
            NodeKind::Call { callee, .. } if tree.name(callee) == Some("not") => break true,
            NodeKind::Paren(_) => top = outer,
            NodeKind::Binary { op, .. } if op.is_bitwise() => top = outer,
            _ => break cx.is_test(top),
        }
    };
    known.extend(path.into_iter().map(|node| (node, answer)));
    answer
}

fn minmax_as_test(cx: &mut LintContext<'_>, op: BinaryOp, op_span: Span) {
    let (noun, word) = if op == BinaryOp::Minimum {
        ("smaller", "lt")
    } else {
        ("larger", "gt")
    };
    let message = format!(
        "`{}` gives the {noun} of its operands; it does not compare them",
        cx.text(op_span)
    );
    let diagnostic = cx
        .diagnostic(Code::MinmaxAsTest, op_span, message)
        .with_note("the test passes unless that value is 0");
    cx.report(diagnostic.with_suggestion(
        format!("to compare, write `{word}`"),
        vec![Edit::replace(op_span, format!(" {word} "))],
    ));
}

fn wrapped_literal(cx: &mut LintContext<'_>, node: NodeId, value: i64, width: Width) {
    let text = cx.tree.source_text(node);
    let digits = text.trim_end_matches(['b', 'w', 'l', 'q', 'B', 'W', 'L', 'Q']);
    let Ok(written) = digits.parse::<i128>() else {
        return;
    };
    let is_negated = || {
        cx.parent(node).is_some_and(|outer| {
            matches!(
                cx.tree.kind(outer),
                NodeKind::Unary {
                    op: UnaryOp::Negate,
                    ..
                }
            )
        })
    };
    if !(width.holds(written) || width.holds(-written) && is_negated()) {
        let message = format!(
            "`{text}` does not fit in a {}, so it is {value}",
            SEMANTICS.type_name(Type::Int(width))
        );
        let (span, wider) = (
            cx.tree.span(node),
            if Width::I64.holds(written) { "q" } else { "d" },
        );
        let diagnostic = cx.diagnostic(Code::WrappedLiteral, span, message);
        cx.report(diagnostic.with_suggestion(
            format!("write `{digits}{wider}`"),
            vec![Edit::replace(span, format!("{digits}{wider}"))],
        ));
    }
}

fn constant_target(cx: &mut LintContext<'_>, target: NodeId) {
    if let (
        Some(name),
        Scoping::PerRoutine {
            readonly_reason, ..
        },
    ) = (cx.tree.name(target), SEMANTICS.names.scoping)
        && let Some(reason) = readonly_reason(
            name,
            SEMANTICS.library.find(Namespace::Variable, name).is_some(),
        )
    {
        cx.refuse_target(target, reason);
    }
}
