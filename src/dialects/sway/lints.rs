//! Sway's own traps, most of which come from operators being names.

use super::{SEMANTICS, names};
use crate::check::{Findings, Profile};
use crate::diagnostics::{Code, Edit};
use crate::source::Span;
use crate::syntax::{BinaryOp, Kind, NodeId, Type};

pub static PROFILE: Profile = Profile {
    semantics: &SEMANTICS,
    types: &[Type::Bool, Type::Symbol, Type::INT32, Type::DOUBLE, Type::Text],
    checks_types_first: false,
    comment_marks: &["//", "/*"],
    has_title: |_| false,
    lints,
};

fn lints(findings: &mut Findings<'_>) {
    let tree = findings.tree;
    for node in tree.ids() {
        match tree.kind(node) {
            Kind::Binary { op, op_span, left, right } => {
                if op == BinaryOp::Named && is_run_on(findings, op_span, left, right) {
                    missing_semicolon(findings, op_span, left);
                }
                if op == BinaryOp::Power
                    && matches!(tree.kind(left), Kind::Literal(_))
                    && tree.typed(left).starts_with('-')
                {
                    negative_base(findings, node, op_span, left);
                }
                compound_reach(findings, node, op, left);
            }
            Kind::Call { callee, arguments } if matches!(tree.name(callee), Some("if" | "while")) => {
                tree.list(arguments).first().into_iter().for_each(|&test| assignment_as_test(findings, test));
            }
            _ => {}
        }
    }
    names::check(findings);
}

/// Whether a name in an operator's place looks like the start of the next statement.
pub fn is_run_on(findings: &Findings<'_>, name: Span, left: NodeId, right: NodeId) -> bool {
    let tree = findings.tree;
    let looks_called =
        name.end == tree.span(right).start && findings.text(name).starts_with(char::is_alphabetic);
    let starts_line = tree.source().has_line_break(tree.span(left).until(name));
    matches!(findings.text(name), "var" | "return") || starts_line && looks_called
}

fn missing_semicolon(findings: &mut Findings<'_>, name: Span, left: NodeId) {
    let end = findings.tree.span(left).end;
    let message =
        format!("`{}` is read as an operator that continues the statement before it", findings.text(name));
    let diagnostic =
        findings.diagnostic(Code::MissingSemicolon, name, message).also(Span::at(end), "no `;` ends this");
    findings.report(diagnostic.suggesting("end the statement with `;`", vec![Edit::insert(end, ";")]));
}

fn negative_base(findings: &mut Findings<'_>, node: NodeId, caret: Span, base: NodeId) {
    let tree = findings.tree;
    let diagnostic = findings.diagnostic(
        Code::NegatedPower,
        caret,
        format!("the minus is part of the number `{}`, so it is applied before `^`", tree.excerpt(base)),
    );
    let help = format!("you may have meant `0 - ({})`", tree.source().excerpt(tree.span(node).inset(1, 0)));
    findings.report(findings.spell_out(diagnostic, base, tree.span(node)).with_help(help));
}

/// `x += 2 * 3` adds 2, since `+=` is on the arithmetic tier.
fn compound_reach(findings: &mut Findings<'_>, node: NodeId, op: BinaryOp, left: NodeId) {
    let tree = findings.tree;
    let Kind::Binary { op: BinaryOp::Named, op_span, right: taken, .. } = tree.kind(left) else { return };
    if !matches!(findings.text(op_span), "+=" | "-=" | "*=" | "/=") || op.is_logical() || op.is_comparison() {
        return;
    }
    let message = format!(
        "`{}` is on the arithmetic tier, so it takes only `{}`",
        findings.text(op_span),
        tree.excerpt(taken)
    );
    let diagnostic = findings.spell_out(
        findings.diagnostic(Code::AssignmentReach, op_span, message),
        left,
        tree.span(node),
    );
    let meant = tree.span(taken).to(tree.span(node));
    findings.report(diagnostic.suggesting(
        format!("you may have meant `{}`", findings.with_parens(tree.span(node), meant)),
        Edit::parenthesise(meant),
    ));
}

fn assignment_as_test(findings: &mut Findings<'_>, test: NodeId) {
    if let Kind::Assign { op_span, .. } = findings.tree.kind(test) {
        let diagnostic =
            findings.diagnostic(Code::AssignmentAsTest, op_span, "`=` assigns; it does not compare");
        findings.report(diagnostic.suggesting("to compare, write `==`", vec![Edit::replace(op_span, "==")]));
    }
}
