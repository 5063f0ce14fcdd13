//! LUX's own traps, and its names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::SEMANTICS;
use crate::check::{
    Callables, Definitions, Findings, Knowledge, Profile, check_calls, check_integer_division, infer_types,
    words,
};
use crate::diagnostics::{Code, Edit, Severity};
use crate::eval::{Action, Fault, Namespace, Scoping};
use crate::source::Span;
use crate::syntax::{BinaryOp, Kind, Literal, NodeId, Precision, RoutineKind, Tree, Type, UnaryOp, Width};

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
    for node in tree.ids() {
        match tree.kind(node) {
            Kind::Binary { op: op @ (BinaryOp::Minimum | BinaryOp::Maximum), op_span, .. } => {
                extreme_as_test(findings, node, op, op_span)
            }
            Kind::Literal(Literal::Integer(value, width)) => wrapped_literal(findings, node, value, width),
            Kind::Assign { target, .. } => constant_target(findings, target),
            _ => {}
        }
    }
    check_integer_division(findings);
    names(findings);
}

fn extreme_as_test(findings: &mut Findings<'_>, node: NodeId, op: BinaryOp, op_span: Span) {
    let tree = findings.tree;
    let mut top = node;
    let mut is_tested = false;
    for outer in findings.ancestors(node) {
        match tree.kind(outer) {
            Kind::Binary { op, .. } if op.is_short_circuit() => is_tested = true,
            Kind::Call { callee, .. } if tree.name(callee) == Some("not") => is_tested = true,
            Kind::Paren(_) => {}
            Kind::Binary { op, .. } if op.is_bitwise() => {}
            _ => break,
        }
        top = outer;
    }
    if is_tested || findings.is_test(top) {
        let (noun, word) = if op == BinaryOp::Minimum { ("smaller", "lt") } else { ("larger", "gt") };
        let message = format!(
            "`{}` gives the {noun} of its operands; it does not compare them",
            findings.text(op_span)
        );
        let diagnostic = findings
            .diagnostic(Code::MinmaxAsTest, op_span, message)
            .with_note("the test passes unless that value is 0");
        findings.report(diagnostic.suggesting(
            format!("to compare, write `{word}`"),
            vec![Edit::replace(op_span, format!(" {word} "))],
        ));
    }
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

/// The variables of the top level or of one routine.
#[derive(Default)]
struct Region<'t> {
    definitions: Definitions<'t>,
    uses: Vec<NodeId>,
    calls: Vec<NodeId>,
}

fn region<'t>(findings: &Findings<'t>, callables: &Callables, root: NodeId) -> Region<'t> {
    let tree: &'t Tree = findings.tree;
    let mut region = Region::default();
    let mut callees = FxHashSet::default();
    let own_functions: FxHashSet<&str> = callables.names(Namespace::Function).collect();
    tree.walk(root, |node| {
        region.definitions.note(tree, node);
        match tree.kind(node) {
            Kind::Routine(routine) if node == root => tree
                .list(routine.parameters)
                .iter()
                .for_each(|&name| region.definitions.set(tree, name, None)),
            Kind::Routine(routine) => return routine.kind == RoutineKind::Block,
            Kind::Name(_) if !region.definitions.is_target(node) && !callees.contains(&node) => {
                region.uses.push(node)
            }
            Kind::Error => words(tree.typed(node), "$#").for_each(|word| region.definitions.add(word)),
            Kind::Call { callee, arguments } | Kind::Invoke { name: callee, arguments, .. } => {
                callees.insert(callee);
                region.calls.push(node);
                // A bare variable is passed by reference, so the callee may be what sets it.
                let only_reads = match (tree.kind(node), tree.name(callee)) {
                    (Kind::Invoke { .. }, name) => matches!(name, Some("t" | "type" | "ty" | "print")),
                    (_, Some(name)) if own_functions.contains(name) => false,
                    (_, Some(name)) => SEMANTICS
                        .library
                        .find(Namespace::Function, name)
                        .map_or(region.definitions.has(name), |builtin| {
                            matches!(builtin.action, Action::Math(_) | Action::Eager(_))
                        }),
                    (_, None) => true,
                };
                for &argument in tree.list(arguments).iter().filter(|_| !only_reads) {
                    let value =
                        if let Kind::Keyword { value, .. } | Kind::Reference(value) = tree.kind(argument) {
                            value
                        } else {
                            argument
                        };
                    region.definitions.set(tree, tree.without_parens(value), None);
                }
            }
            _ => {}
        }
        true
    });
    region
}

fn names(findings: &mut Findings<'_>) {
    let tree = findings.tree;
    let mut callables = Callables::default();
    callables.add_from(findings, tree);
    let has_includes = add_includes(findings, &mut callables);
    let has_errors = tree.ids().any(|node| tree.kind(node) == Kind::Error);
    let routines = tree.ids().filter(
        |&node| matches!(tree.kind(node), Kind::Routine(routine) if routine.kind != RoutineKind::Block),
    );

    let mut sole_values = FxHashMap::default();
    let mut subscripts = FxHashSet::default();
    for root in routines.chain([tree.root()]) {
        let Region { definitions, uses, calls } = region(findings, &callables, root);
        let is_local = |node: NodeId| tree.spelling(node).starts_with(char::is_alphabetic);
        let is_closed = findings.is_file && !has_errors && !(has_includes && root == tree.root());
        let is_subscript = |call: &NodeId| matches!(tree.kind(*call), Kind::Call { callee, .. } if definitions.has(tree.spelling(callee)) || !is_local(callee));
        subscripts.extend(calls.into_iter().filter(is_subscript));
        // A script runs among its caller's variables. If it uses several that it never sets, it means to.
        let strangers: FxHashSet<&str> = uses
            .iter()
            .filter(|&&node| is_local(node))
            .map(|&node| tree.spelling(node))
            .filter(|name| !definitions.has(name))
            .collect();
        let leans_on_caller = strangers.len() > 1;
        let mut reported = FxHashSet::default();
        for node in uses.into_iter().filter(|&node| is_closed && is_local(node)) {
            sole_values.extend(definitions.sole_value(tree, node).map(|value| (node, value)));
            if !definitions.has(tree.spelling(node)) && reported.insert(tree.spelling(node)) {
                let unknown = findings.unknown(node, Namespace::Variable, definitions.names());
                if root != tree.root() {
                    findings.report(
                        unknown.with_note(
                            "a routine sees only its own variables, and those that start with `$`",
                        ),
                    );
                } else if unknown.help().is_some() || !leans_on_caller {
                    findings.report(unknown);
                }
            }
        }
    }

    let (includes, is_file) = (findings.checker.includes.clone(), findings.is_file);
    check_calls(
        findings,
        &callables,
        |call, _| subscripts.contains(&call),
        |callee, namespace, unknown| {
            let file =
                SEMANTICS.flow.routine_file.map(|file_for| file_for(tree.spelling(callee), namespace).0)?;
            let is_sure = is_file && !has_errors && !has_includes;
            (includes.find(tree.source(), &file).is_err()
                && (is_sure || unknown.help().is_some() && !has_errors))
                .then_some(unknown)
        },
    );
    let own_functions: FxHashSet<&str> = callables.names(Namespace::Function).collect();
    let variables: FxHashSet<&str> = subscripts
        .iter()
        .filter_map(|&call| tree.children(call).first().and_then(|&callee| tree.name(callee)))
        .collect();
    let is_replaced = |name: &str| own_functions.contains(name) || variables.contains(name);
    infer_types(
        findings,
        &Knowledge {
            sole_value: &|node| sole_values.get(&node).copied(),
            is_replaced: &is_replaced,
            ..Knowledge::NONE
        },
    );
}

/// Adds the routines of directly included files, and tells whether there are any such files.
fn add_includes(findings: &mut Findings<'_>, callables: &mut Callables) -> bool {
    let (tree, checker) = (findings.tree, findings.checker);
    let mut has_includes = false;
    for node in tree.ids() {
        let Kind::Include { path, .. } = tree.kind(node) else { continue };
        has_includes = true;
        let file = SEMANTICS.included_file(tree.typed(path));
        match checker.includes.open(tree.source(), &file) {
            Ok(source) => callables.add_from(findings, &checker.library.get(SEMANTICS.grammar, &source).tree),
            Err(why) if checker.includes.is_complete() => {
                let missing =
                    Fault::missing_include(&file, &why).into_diagnostic(tree.source(), tree.span(node));
                findings.report(missing.with_severity(Severity::Warning));
            }
            Err(_) => {}
        }
    }
    has_includes
}
