//! LUX's own traps.

use rustc_hash::FxHashMap;

use super::SEMANTICS;
use crate::check::{Findings, Profile, check_integer_division};
use crate::diagnostics::{Code, Edit};
use crate::eval::{Namespace, Scoping};
use crate::source::Span;
use crate::syntax::{BinaryOp, Kind, Literal, NodeId, Precision, Type, UnaryOp, Width};

pub static PROFILE: Profile = Profile {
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
    lints,
};

fn lints(findings: &mut Findings<'_>) {
    let tree = findings.tree;
    let mut tested = FxHashMap::default();
    for node in tree.ids() {
        match tree.kind(node) {
            Kind::Binary { op: op @ (BinaryOp::Minimum | BinaryOp::Maximum), op_span, .. }
                if is_tested(findings, node, &mut tested) =>
            {
                extreme_as_test(findings, op, op_span)
            }
            Kind::Literal(Literal::Integer(value, width)) => wrapped_literal(findings, node, value, width),
            Kind::Assign { target, .. } => constant_target(findings, target),
            _ => {}
        }
    }
    check_integer_division(findings);
    super::names::check(findings);
}

/// Whether `node` is used as a truth value. With `known`, a long chain is climbed only once.
fn is_tested(findings: &Findings<'_>, node: NodeId, known: &mut FxHashMap<NodeId, bool>) -> bool {
    let tree = findings.tree;
    let (mut top, mut path) = (node, Vec::new());
    let answer = loop {
        if let Some(&answer) = known.get(&top) {
            break answer;
        }
        path.push(top);
        let Some(outer) = findings.parent(top) else { break false };
        match tree.kind(outer) {
            Kind::Binary { op, .. } if op.is_short_circuit() => break true,
            Kind::Call { callee, .. } if tree.name(callee) == Some("not") => break true,
            Kind::Paren(_) => top = outer,
            Kind::Binary { op, .. } if op.is_bitwise() => top = outer,
            _ => break findings.is_test(top),
        }
    };
    known.extend(path.into_iter().map(|node| (node, answer)));
    answer
}

fn extreme_as_test(findings: &mut Findings<'_>, op: BinaryOp, op_span: Span) {
    let (noun, word) = if op == BinaryOp::Minimum { ("smaller", "lt") } else { ("larger", "gt") };
    let message =
        format!("`{}` gives the {noun} of its operands; it does not compare them", findings.text(op_span));
    let diagnostic = findings
        .diagnostic(Code::MinmaxAsTest, op_span, message)
        .with_note("the test passes unless that value is 0");
    findings.report(diagnostic.suggesting(
        format!("to compare, write `{word}`"),
        vec![Edit::replace(op_span, format!(" {word} "))],
    ));
}

fn wrapped_literal(findings: &mut Findings<'_>, node: NodeId, value: i64, width: Width) {
    let text = findings.tree.typed(node);
    let digits = text.trim_end_matches(['b', 'w', 'l', 'q', 'B', 'W', 'L', 'Q']);
    let Ok(written) = digits.parse::<i128>() else { return };
    let is_negated = || {
        findings
            .parent(node)
            .is_some_and(|outer| matches!(findings.tree.kind(outer), Kind::Unary { op: UnaryOp::Negate, .. }))
    };
    if !(width.holds(written) || width.holds(-written) && is_negated()) {
        let message =
            format!("`{text}` does not fit in a {}, so it is {value}", SEMANTICS.type_name(Type::Int(width)));
        let (span, wider) = (findings.tree.span(node), if Width::I64.holds(written) { "q" } else { "d" });
        let diagnostic = findings.diagnostic(Code::WrappedLiteral, span, message);
        findings.report(diagnostic.suggesting(
            format!("write `{digits}{wider}`"),
            vec![Edit::replace(span, format!("{digits}{wider}"))],
        ));
    }
}

fn constant_target(findings: &mut Findings<'_>, target: NodeId) {
    if let (Some(name), Scoping::PerRoutine { objection, .. }) =
        (findings.tree.name(target), SEMANTICS.names.scoping)
        && let Some(why) = objection(name, findings.is_predefined(Namespace::Variable, name))
    {
        findings.refuse_target(target, why);
    }
}
