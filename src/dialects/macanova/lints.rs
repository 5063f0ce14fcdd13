//! MacAnova's own traps: its assignment arrow, its loose prefix operators and its pasted arguments.

use super::{SEMANTICS, names};
use crate::check::{Findings, Profile, Regions};
use crate::diagnostics::{Code, Edit};
use crate::source::Span;
use crate::syntax::{BinaryOp, Kind, Meaning, NodeId, Side, Tree, Type, UnaryOp, operation, trap};

pub static PROFILE: Profile = Profile {
    semantics: &SEMANTICS,
    types: &[Type::Bool, Type::DOUBLE, Type::Text],
    checks_types_first: false,
    comment_marks: &["#", ")"],
    has_title: |_| false,
    lints,
};

fn lints(findings: &mut Findings<'_>) {
    let tree = findings.tree;
    for node in tree.ids() {
        match tree.kind(node) {
            Kind::Assign { op, op_span, target, value } => {
                let assignment = Assignment { node, arrow: op_span, target, value };
                if !(op.is_none() && assignment.as_test(findings)) {
                    assignment.reach(findings);
                    assignment.touching_sign(findings);
                }
            }
            Kind::Unary { op: op @ (UnaryOp::Not | UnaryOp::BitComplement), op_span, operand } => {
                loose_prefix(findings, node, op, op_span, operand)
            }
            Kind::Binary { op: BinaryOp::Equal, op_span, left, .. } => {
                discarded_test(findings, node, op_span, left)
            }
            Kind::Placeholder => pasted_argument(findings, node),
            _ => {}
        }
    }
    names::check(findings);
    findings.withhold_fixes(|| pasted_text(tree));
}

/// The arguments that a macro may paste or quote, and the expressions that a pasted one may regroup.
fn pasted_text(tree: &Tree) -> Regions {
    let mut holds_placeholder = vec![false; tree.node_count()];
    for node in tree.ids() {
        holds_placeholder[node.index()] = tree.kind(node) == Kind::Placeholder
            || tree.children(node).iter().any(|child| holds_placeholder[child.index()]);
    }
    Regions::of(tree, |node| match tree.kind(node) {
        Kind::Call { callee, .. } => !tree.name(callee).is_some_and(names::is_function),
        _ => holds_placeholder[node.index()] && operation(tree, node).is_some(),
    })
}

struct Assignment {
    node: NodeId,
    arrow: Span,
    target: NodeId,
    value: NodeId,
}

impl Assignment {
    fn touches_value(&self, findings: &Findings<'_>) -> bool {
        self.arrow.end == findings.tree.span(self.value).start
    }

    /// Whether a truth value is due where the assignment stands.
    fn is_in_test(&self, findings: &Findings<'_>) -> bool {
        let is_logical = |outer| match findings.tree.kind(outer) {
            Kind::Binary { op, .. } => op.is_logical(),
            Kind::Unary { op, .. } => op == UnaryOp::Not,
            Kind::Index { base, .. } => {
                base != self.node && findings.tree.name(base) == findings.tree.name(self.target)
            }
            _ => false,
        };
        let mut outer = findings
            .ancestors(self.node)
            .skip_while(|&outer| matches!(findings.tree.kind(outer), Kind::Paren(_)));
        let is_number = findings.tree.typed(self.value).starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let is_bare = !findings
            .parent(self.node)
            .is_some_and(|outer| matches!(findings.tree.kind(outer), Kind::Paren(_)));
        findings.is_test(self.node) || (is_bare || is_number) && outer.next().is_some_and(is_logical)
    }

    /// `x<-1` in a condition.
    fn as_test(&self, findings: &mut Findings<'_>) -> bool {
        let is_number =
            matches!(findings.tree.kind(self.value), Kind::Literal(crate::syntax::Literal::Real(..)));
        if !self.is_in_test(findings) || !self.touches_value(findings) && !is_number {
            return false;
        }
        let (target, value) = (findings.tree.excerpt(self.target), findings.tree.excerpt(self.value));
        let diagnostic = findings.diagnostic(
            Code::AssignmentAsTest,
            self.arrow,
            format!("this assigns to `{target}`; it does not compare"),
        );
        let comparison =
            Edit::replace(findings.tree.span(self.target).until(findings.tree.span(self.value)), " < -");
        findings.report(
            diagnostic.suggesting(format!("to compare, write `{target} < -{value}`"), vec![comparison]),
        );
        true
    }

    fn reach(&self, findings: &mut Findings<'_>) {
        let tree = findings.tree;
        let outer = findings
            .parent(self.node)
            .filter(|&outer| matches!(tree.kind(outer), Kind::Binary { .. } | Kind::Unary { .. }));
        let (arrow, target) = (findings.text(self.arrow), tree.excerpt(self.target));
        if let Some(outer) = outer {
            let message =
                format!("`{arrow}` takes only `{target}` from its left, and everything to its right");
            let diagnostic = findings.spell_out(
                findings.diagnostic(Code::AssignmentReach, self.arrow, message),
                self.node,
                tree.span(outer),
            );
            findings.report(
                diagnostic.with_help("put the assignment in parentheses, or make it a statement of its own"),
            );
        } else if findings.is_test(self.node)
            && let Kind::Binary { op, left, .. } = tree.kind(self.value)
            && (op.is_comparison() || op.is_logical())
        {
            let message =
                format!("`{target}` gets the result of the whole test, not `{}`", tree.excerpt(left));
            let diagnostic = findings.spell_out(
                findings.diagnostic(Code::AssignmentReach, self.arrow, message),
                self.value,
                tree.span(self.node),
            );
            let meant = tree.span(self.target).to(tree.span(left));
            let help = format!("you may have meant `{}`", findings.with_parens(tree.span(self.node), meant));
            findings.report(diagnostic.suggesting(help, Edit::parenthesise(meant)));
        }
    }

    /// `x<--3` assigns -3, while `x <-- 3` subtracts 3.
    fn touching_sign(&self, findings: &mut Findings<'_>) {
        let (target, value) = (findings.tree.excerpt(self.target), findings.tree.excerpt(self.value));
        let Some(sign) = value.chars().next().filter(|sign| "+-".contains(*sign)) else { return };
        if findings.text(self.arrow) != "<-" || !self.touches_value(findings) {
            return;
        }
        let verb = if sign == '+' { "add" } else { "subtract" };
        let message = format!("this assigns `{value}`; it does not {verb}");
        let diagnostic = findings
            .diagnostic(Code::AmbiguousArrow, self.arrow.head(3), message)
            .with_fix("put a blank between the arrow and the sign", vec![Edit::insert(self.arrow.end, " ")])
            .suggesting(
                format!("to {verb}, write `{target} <-{sign} {}`", &value[1..]),
                vec![Edit::insert(self.arrow.end + 1, " ")],
            );
        findings.report(diagnostic);
    }
}

/// `1 + !T + 1` negates `T + 1`, and `%!a + 1` complements `a + 1`.
fn loose_prefix(findings: &mut Findings<'_>, node: NodeId, op: UnaryOp, op_span: Span, operand: NodeId) {
    let tree = findings.tree;
    let Kind::Binary { op: inner, .. } = tree.kind(operand) else { return };
    let table = findings.rules.grammar.operators;
    let outer = findings.parent(node).and_then(|outer| operation(tree, outer));
    let is_inside_tighter =
        outer.is_some_and(|outer| table.level(outer.meaning) > table.level(Meaning::Unary(op)));
    if trap(Meaning::Unary(op), Meaning::Binary(inner), Side::Right).is_none() && !is_inside_tighter {
        return;
    }
    let message = format!("`{}` takes all of `{}`", findings.text(op_span), tree.excerpt(operand));
    let diagnostic = findings.spell_out(
        findings.diagnostic(Code::NotPrecedence, op_span, message),
        operand,
        tree.span(node),
    );
    let first =
        std::iter::successors(Some(operand), |&inner| operation(tree, inner)?.left).last().unwrap_or(operand);
    let meant = op_span.to(tree.span(first));
    findings.report(diagnostic.suggesting(
        format!("you may have meant `{}`", findings.with_parens(tree.span(node), meant)),
        Edit::parenthesise(meant),
    ));
}

/// `x = 3` as a statement compares.
fn discarded_test(findings: &mut Findings<'_>, node: NodeId, op_span: Span, left: NodeId) {
    let tree = findings.tree;
    if findings.text(op_span) != "=" || !matches!(tree.kind(left), Kind::Name(_) | Kind::Index { .. }) {
        return;
    }
    let is_statement = findings.parent(node).is_some_and(|outer| match tree.kind(outer) {
        Kind::Line(_) => true,
        Kind::Block(statements) => tree.list(statements).last() != Some(&node),
        _ => false,
    });
    if is_statement {
        let diagnostic =
            findings.diagnostic(Code::TestAsAssignment, op_span, "`=` compares; it does not assign");
        findings.report(
            diagnostic
                .suggesting("to assign, write `<-`; to compare, `==`", vec![Edit::replace(op_span, "<- ")]),
        );
    }
}

/// With the body `$1*2`, the call `f(1+2)` gives 5.
fn pasted_argument(findings: &mut Findings<'_>, node: NodeId) {
    let tree = findings.tree;
    let is_argument = tree
        .typed(node)
        .strip_prefix('$')
        .is_some_and(|number| number.parse::<u32>().is_ok_and(|number| number > 0));
    let Some(outer) = findings.parent(node).filter(|_| is_argument).and_then(|outer| operation(tree, outer))
    else {
        return;
    };
    let regroups_a_sum = match outer.meaning {
        Meaning::Binary(BinaryOp::Subtract) => outer.right == Some(node),
        Meaning::Binary(op) => op == BinaryOp::Multiply || op.divides() || op.is_power() || op.is_matrix(),
        Meaning::Unary(op) => op == UnaryOp::Negate,
        _ => false,
    };
    if regroups_a_sum {
        let (form, operator) = (tree.typed(node), findings.text(outer.op_span));
        let message = format!(
            "`{form}` is pasted as text, so `{operator}` takes only a part of an argument such as `a+b`"
        );
        let diagnostic = findings.diagnostic(Code::PastedArgument, tree.span(node), message);
        findings
            .report(diagnostic.suggesting(format!("write `({form})`"), Edit::parenthesise(tree.span(node))));
    }
}
