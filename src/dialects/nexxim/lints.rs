//! Traps in netlists: scale factors, functions that mean something else, and undocumented forms.

use super::actions::split_suffix;
use super::{SEMANTICS, builtins, parameters, reading};
use crate::check::{Findings, Profile};
use crate::diagnostics::{Code, Edit};
use crate::eval::Namespace;
use crate::source::Span;
use crate::syntax::{BinaryOp, Kind, Literal, NodeId, Type, UnaryOp};

pub static PROFILE: Profile = Profile {
    semantics: &SEMANTICS,
    types: &[Type::DOUBLE],
    checks_types_first: false,
    comment_marks: &["*", "$", ";", "//"],
    has_title: reading::has_title,
    lints,
};

fn lints(findings: &mut Findings<'_>) {
    let tree = findings.tree;
    let wants_portability = findings.wants(Code::UndocumentedForm);
    for node in tree.ids() {
        match tree.kind(node) {
            Kind::Literal(Literal::Real(..) | Literal::UnitOrAtto(_))
                if tree.typed(node).ends_with(char::is_alphabetic) =>
            {
                scale_factor(findings, node)
            }
            Kind::Call { callee, arguments } => {
                surprising_function(findings, node, tree.spelling(callee), tree.list(arguments))
            }
            Kind::Simulated => probe(findings, node),
            _ => {}
        }
        if wants_portability && let Some((span, form)) = undocumented(findings, node) {
            findings.report(findings.diagnostic(
                Code::UndocumentedForm,
                span,
                format!("Nexxim's manual does not document {form}"),
            ));
        }
    }
    parameters::check(findings);
}

/// The name of the parameter, label or element that a number is the whole value of, in lower case.
fn owner(findings: &Findings<'_>, number: NodeId) -> Option<String> {
    match findings.tree.kind(findings.parent(number)?) {
        Kind::Define { name, .. } | Kind::Keyword { name, .. } | Kind::Card { name, .. } => {
            Some(findings.tree.spelling(name).to_ascii_lowercase())
        }
        _ => None,
    }
}

fn scale_factor(findings: &mut Findings<'_>, node: NodeId) {
    let text = findings.tree.typed(node);
    let (digits, suffix) = split_suffix(text);
    let unit = suffix.get(1..).unwrap_or_default();
    let belongs_to = |starts: &[&str]| {
        owner(findings, node).is_some_and(|owner| starts.iter().any(|start| owner.starts_with(start)))
    };
    let (is, meant, spelling) = match suffix.to_ascii_lowercase().as_str() {
        "mhz" => ("milli", "mega", format!("{digits}Meg{unit}")),
        "mohm" | "mohms" | "mbps" | "mb" if suffix.starts_with('M') => {
            ("milli", "mega", format!("{digits}Meg{unit}"))
        }
        "m" if suffix == "M" && belongs_to(&["r", "f", ".ac"]) => ("milli", "mega", format!("{digits}Meg")),
        "micro" | "micron" | "microns" => ("milli", "micro", format!("{digits}u")),
        "meter" | "meters" | "metre" | "metres" => ("milli", "metres", digits.to_owned()),
        "mil" | "mils" => ("milli", "thousandths of an inch", format!("{digits}*25.4u")),
        "farad" | "farads" => ("femto", "farads", digits.to_owned()),
        "f" if suffix == "F" && belongs_to(&["c"]) => ("femto", "farads", digits.to_owned()),
        "a" | "af" if belongs_to(&["c"]) && suffix.starts_with('a') => {
            ("a unit with no scale", "atto", format!("{digits}atto"))
        }
        _ => return,
    };
    let span = findings.tree.span(node);
    let diagnostic = findings.diagnostic(
        Code::SuspiciousScale,
        span,
        format!("in `{text}`, `{}` means {is}, not {meant}", &suffix[..1]),
    );
    findings.report(
        diagnostic
            .suggesting(format!("for {meant}, write `{spelling}`"), vec![Edit::replace(span, spelling)]),
    );
}

fn surprising_function(findings: &mut Findings<'_>, call: NodeId, name: &str, arguments: &[NodeId]) {
    let tree = findings.tree;
    let span = tree.span(call).head(name.len());
    let is_decibels = || {
        findings.parent(call).is_some_and(|outer| matches!(tree.kind(outer), Kind::Binary { op: BinaryOp::Multiply, left, .. } if matches!(tree.typed(left), "20" | "10" | "20.0" | "10.0")))
    };
    let starts = |argument: NodeId, letters: &[&str]| {
        tree.name(argument)
            .is_some_and(|name| letters.iter().any(|start| name.to_ascii_lowercase().starts_with(start)))
    };
    match arguments {
        [_] if name.eq_ignore_ascii_case("log") && is_decibels() => {
            let diagnostic = findings.diagnostic(
                Code::SurprisingFunction,
                span,
                format!("`{name}` is the natural logarithm, so this is not in decibels"),
            );
            findings.report(
                diagnostic.suggesting("for decibels, write `log10`", vec![Edit::insert(span.end, "10")]),
            );
        }
        &[first, second]
            if name.eq_ignore_ascii_case("atan2")
                && starts(first, &["y", "dy", "im"])
                && starts(second, &["x", "dx", "re"]) =>
        {
            let diagnostic = findings.diagnostic(
                Code::SurprisingFunction,
                span,
                format!("Nexxim's manual gives `{name}` x first, the reverse of C"),
            );
            findings.report(diagnostic.with_help(format!(
                "you may have meant `{name}({}, {})`",
                tree.excerpt(second),
                tree.excerpt(first)
            )));
        }
        _ => {}
    }
}

fn probe(findings: &mut Findings<'_>, node: NodeId) {
    let Some((name, nodes)) = findings.tree.typed(node).trim_end_matches(')').split_once('(') else { return };
    let count = nodes.split(',').filter(|node| !node.trim().is_empty()).count();
    if let Some(Err(fault)) =
        SEMANTICS.library.find(Namespace::Function, name.trim()).map(|probe| probe.check_count(count, 0))
    {
        findings.report(fault.into_diagnostic(findings.tree.source(), findings.tree.span(node)));
    }
}

/// A form that real model libraries use, but that the pages of the manual which could be read lack.
fn undocumented(findings: &Findings<'_>, node: NodeId) -> Option<(Span, String)> {
    let (tree, span) = (findings.tree, findings.tree.span(node));
    let first_word = || {
        span.head(
            tree.typed(node).find(|c: char| c.is_whitespace() || c == '(').unwrap_or(tree.typed(node).len()),
        )
    };
    let spelled = |span: Span| Some((span, format!("`{}`", findings.text(span))));
    let keyword_unless = |documented: &[&str]| {
        spelled(first_word())
            .filter(|_| !documented.iter().any(|word| word.eq_ignore_ascii_case(findings.text(first_word()))))
    };
    match tree.kind(node) {
        Kind::Binary { op, op_span, .. } if op.is_logical() => spelled(op_span),
        Kind::Conditional { op_span, .. } => Some((op_span, "`?:`".to_owned())),
        Kind::Unary { op: UnaryOp::Plus, op_span, operand }
            if !matches!(tree.kind(operand), Kind::Literal(_)) =>
        {
            Some((op_span, "a `+` before anything but a number".to_owned()))
        }
        Kind::Name(name)
            if builtins::UNDOCUMENTED.iter().any(|row| row.name.eq_ignore_ascii_case(tree.text(name))) =>
        {
            spelled(span)
        }
        Kind::Routine(routine) => {
            Some((tree.span(routine.name?), "functions that a netlist defines".to_owned()))
        }
        Kind::If { .. } => spelled(first_word()),
        Kind::Definitions(_) => keyword_unless(&[".param"]),
        Kind::Subcircuit { .. } => keyword_unless(&[".subckt", ".sub"]),
        Kind::Keyword { name, .. } if tree.spelling(name).contains('/') => spelled(tree.span(name)),
        Kind::Define { value: Some(value), .. } | Kind::Keyword { value, .. } => {
            let before = findings.text(Span::new(span.start, tree.span(value).start)).trim_end();
            match (before.chars().next_back()?, tree.kind(value)) {
                ('{', _) => Some((tree.span(value), "braces as quotes".to_owned())),
                ('=', Kind::Paren(_)) => {
                    Some((tree.span(value), "an expression in parentheses without quotes".to_owned()))
                }
                _ => None,
            }
        }
        _ => None,
    }
}
