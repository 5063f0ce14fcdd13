//! Lints for syntax of other languages that Sway parses, because almost anything is a name.

use rustc_hash::FxHashSet;

use super::hints::OPERATORS;
use super::lexer::spaced;
use super::mistakes::BLANKS_AROUND_EQUALS;
use crate::check::LintContext;
use crate::diagnostics::{Code, Edit, Severity};
use crate::dialects::hints::{Findings, is_undefined, own_name};
use crate::source::{Span, excerpt};
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Tree};

/// `var a=3;` defines the name `a=3`.
pub fn check_definitions(cx: &LintContext<'_>, findings: &mut Findings) {
    let tree = cx.tree;
    let mut meant = FxHashSet::default();
    for node in tree.ids() {
        if let NodeKind::Define { name, value: None } = tree.kind(node)
            && let written = tree.spelling(name)
            && let Some((variable, value)) = written.split_once('=')
            && variable.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && !value.trim_matches('=').is_empty()
        {
            let span = tree.span(name);
            let value = if value.starts_with('"') {
                value.to_owned()
            } else {
                spaced(value)
            };
            let message = format!(
                "this defines the name `{}`, and gives it no value",
                excerpt(written)
            );
            let edit = Edit::replace(span, format!("{variable} = {value}"));
            let diagnostic = cx.diagnostic(Code::OperatorInName, span, message);
            findings.add(diagnostic.with_suggestion(BLANKS_AROUND_EQUALS, vec![edit]));
            meant.insert(variable);
        }
    }
    findings
        .remove(|found| is_undefined(found) && meant.contains(found.source().slice(found.span())));
}

/// What a file shows about the operators that it may use.
struct Vocabulary<'t> {
    declared: FxHashSet<&'t str>,
    includes_basics: bool,
}

impl<'t> Vocabulary<'t> {
    /// Nothing is known of a file that includes another, or that is itself meant to be included.
    fn of(tree: &'t Tree) -> Option<Self> {
        let mut vocabulary = Self {
            declared: FxHashSet::default(),
            includes_basics: false,
        };
        for node in tree.ids() {
            match tree.kind(node) {
                NodeKind::Ident(text) | NodeKind::Literal(Literal::Symbol(text)) => {
                    vocabulary.declared.insert(tree.text(text));
                }
                NodeKind::Call { callee, arguments }
                    if matches!(tree.name(callee), Some("include" | "includeOnce")) =>
                {
                    let path = tree.list(arguments).last()?;
                    if tree.source_text(*path) != "\"basics\"" {
                        return None;
                    }
                    vocabulary.includes_basics = true;
                }
                NodeKind::Error => return None,
                _ => {}
            }
        }
        let is_definition = |&node: &NodeId| {
            matches!(
                tree.kind(node),
                NodeKind::Definitions(_) | NodeKind::Routine(_)
            )
        };
        (!tree.statements(tree.root()).iter().all(is_definition)).then_some(vocabulary)
    }
}

/// A word or symbol from another language, which Sway takes for the name of a function.
struct ForeignName {
    span: Span,
    own: String,
}

fn foreign_name(tree: &Tree, node: NodeId) -> Option<ForeignName> {
    match tree.kind(node) {
        NodeKind::Call { callee, .. }
            if matches!(tree.name(callee), Some("elif" | "elseif" | "elsif")) =>
        {
            Some(ForeignName {
                span: tree.span(callee),
                own: "else if".to_owned(),
            })
        }
        NodeKind::Binary {
            op: BinaryOp::Named,
            op_span,
            left,
            right,
        } => {
            let name = tree.source().slice(op_span);
            let is_string = |side| matches!(tree.kind(side), NodeKind::Literal(Literal::String(_)));
            let own = match name {
                "&" if is_string(left) || is_string(right) => "+".to_owned(),
                "+=" | "-=" | "*=" | "/=" => format!("= {} {}", tree.name(left)?, &name[..1]),
                _ => own_name(OPERATORS, name)?.to_owned(),
            };
            Some(ForeignName { span: op_span, own })
        }
        _ => None,
    }
}

/// `a and b` calls a function named `and`.
pub fn check_operators(cx: &LintContext<'_>, findings: &mut Findings) {
    let tree = cx.tree;
    let mut vocabulary = None;
    let mut misread = FxHashSet::default();
    let mut hints = Vec::new();
    for node in tree.ids() {
        let Some(ForeignName { span, own }) = foreign_name(tree, node) else {
            continue;
        };
        let Some(known) = vocabulary.get_or_insert_with(|| Vocabulary::of(tree)) else {
            return;
        };
        let name = cx.text(span);
        // The original library of that name has more operators than ours.
        let is_never_basic = matches!(name, "**" | "<>" | "<-" | "===" | "!==" | "elif");
        if known.declared.contains(name) || known.includes_basics && !is_never_basic {
            continue;
        }
        misread.insert(span);
        // The name has the tier of `+`, so the operators around it have the wrong operands.
        for outer in cx.ancestors(node) {
            match tree.kind(outer) {
                NodeKind::Binary { op_span, .. } if misread.insert(op_span) => {}
                _ => break,
            }
        }
        let diagnostic = cx.diagnostic(Code::UnknownName, span, format!("Sway has no `{name}`"));
        let help = format!("write `{own}`");
        hints.push(
            diagnostic
                .with_severity(Severity::Warning)
                .with_suggestion(help, vec![Edit::replace(span, own)]),
        );
    }
    findings.remove(|found| {
        found.code_id() != Code::MissingSemicolon && misread.contains(&found.span())
    });
    for hint in hints {
        findings.add(hint);
    }
}
