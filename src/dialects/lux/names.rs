//! Checks LUX's names. A routine owns its variables, while a script may use its caller's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::SEMANTICS;
use crate::check::{Callables, Definitions, LintContext, TypeEnv, check_calls, infer_types, words};
use crate::diagnostics::Severity;
use crate::eval::{Action, Namespace, RuntimeError};
use crate::syntax::{NodeId, NodeKind, RoutineKind, Tree};

/// The variables of the top level or of one routine.
#[derive(Default)]
struct Region<'t> {
    definitions: Definitions<'t>,
    uses: Vec<NodeId>,
    calls: Vec<NodeId>,
}

fn region<'t>(cx: &LintContext<'t>, own_functions: &FxHashSet<&str>, root: NodeId) -> Region<'t> {
    let tree: &'t Tree = cx.tree;
    let mut region = Region::default();
    let mut callees = FxHashSet::default();
    tree.walk(root, |node| {
        region.definitions.note(tree, node);
        match tree.kind(node) {
            NodeKind::Routine(routine) if node == root => tree
                .list(routine.parameters)
                .iter()
                .for_each(|&name| region.definitions.set(tree, name, None)),
            NodeKind::Routine(routine) => return routine.kind == RoutineKind::Block,
            NodeKind::Name(_)
                if !region.definitions.is_target(node) && !callees.contains(&node) =>
            {
                region.uses.push(node)
            }
            // A pointer may lead to a routine, or to a variable that is set through it.
            NodeKind::Reference(target) => region.definitions.set(tree, target, None),
            NodeKind::Error => {
                words(tree.source_text(node), "$#").for_each(|word| region.definitions.add(word))
            }
            NodeKind::Call { callee, arguments }
            | NodeKind::Invoke {
                name: callee,
                arguments,
                ..
            } => {
                callees.insert(callee);
                region.calls.push(node);
                // A bare variable is passed by reference, so the callee may be what sets it.
                let only_reads = match (tree.kind(node), tree.name(callee)) {
                    (NodeKind::Invoke { .. }, name) => {
                        matches!(name, Some("t" | "type" | "ty" | "print"))
                    }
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
                    let value = if let NodeKind::Keyword { value, .. }
                    | NodeKind::Reference(value) = tree.kind(argument)
                    {
                        value
                    } else {
                        argument
                    };
                    region
                        .definitions
                        .set(tree, tree.without_parens(value), None);
                }
            }
            _ => {}
        }
        true
    });
    region
}

pub fn check(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    let mut callables = Callables::default();
    callables.add_from(cx, tree);
    let has_includes = add_includes(cx, &mut callables);
    let has_errors = tree.ids().any(|node| tree.kind(node) == NodeKind::Error);
    let routines = tree.ids().filter(
        |&node| matches!(tree.kind(node), NodeKind::Routine(routine) if routine.kind != RoutineKind::Block),
    );

    let mut sole_values = FxHashMap::default();
    let mut subscripts: FxHashSet<NodeId> = FxHashSet::default();
    let own_functions: FxHashSet<&str> = callables.names(Namespace::Function).collect();
    for root in routines.chain([tree.root()]) {
        let Region {
            definitions,
            uses,
            calls,
        } = region(cx, &own_functions, root);
        let is_local = |node: NodeId| tree.spelling(node).starts_with(char::is_alphabetic);
        let is_closed = cx.is_file && !has_errors && !(has_includes && root == tree.root());
        let callee_of = |call: NodeId| {
            if let NodeKind::Call { callee, .. } = tree.kind(call) {
                Some(callee)
            } else {
                None
            }
        };
        let is_function = |name: &str| {
            cx.is_predefined(Namespace::Function, name) || own_functions.contains(name)
        };
        let undefined_names: FxHashSet<&str> = uses
            .iter()
            .filter(|&&node| is_local(node))
            .map(|&node| tree.spelling(node))
            .filter(|name| !definitions.has(name))
            .collect();
        // A script that uses several variables which it never sets, or subscripts one, means its caller's.
        let has_unknown_callee = calls
            .iter()
            .filter_map(|&call| tree.name(callee_of(call)?))
            .any(|name| !definitions.has(name) && !is_function(name));
        let leans_on_caller =
            root == tree.root() && undefined_names.len() + usize::from(has_unknown_callee) > 1;
        let is_variable = |callee: NodeId| {
            let name = tree.spelling(callee);
            definitions.has(name)
                || !is_local(callee)
                || !is_function(name)
                    && (undefined_names.contains(name) || leans_on_caller && name.len() < 3)
        };
        subscripts.extend(
            calls
                .iter()
                .filter(|&&call| callee_of(call).is_some_and(is_variable)),
        );
        let mut reported = FxHashSet::default();
        for node in uses.into_iter().filter(|&node| is_closed && is_local(node)) {
            sole_values.extend(
                definitions
                    .sole_value(tree, node)
                    .map(|value| (node, value)),
            );
            if !definitions.has(tree.spelling(node)) && reported.insert(tree.spelling(node)) {
                let unknown = cx.unknown(node, Namespace::Variable, definitions.names());
                if root != tree.root() {
                    cx.report(unknown.with_note(
                        "a routine sees only its own variables, and those that start with `$`",
                    ));
                } else if unknown.help().is_some() || !leans_on_caller {
                    cx.report(unknown);
                }
            }
        }
    }

    let (includes, is_file) = (cx.checker.includes.clone(), cx.is_file);
    check_calls(
        cx,
        &callables,
        |call, _| subscripts.contains(&call),
        |_, callee, namespace, unknown| {
            let file = SEMANTICS
                .flow
                .routine_file
                .map(|file_for| file_for(tree.spelling(callee), namespace).0)?;
            let is_sure = is_file && !has_errors && !has_includes;
            (includes.find(tree.source(), &file).is_err()
                && (is_sure || unknown.help().is_some() && !has_errors))
                .then_some(unknown)
        },
    );
    let variables: FxHashSet<&str> = subscripts
        .iter()
        .filter_map(|&call| {
            tree.children(call)
                .first()
                .and_then(|&callee| tree.name(callee))
        })
        .collect();
    let is_replaced = |name: &str| own_functions.contains(name) || variables.contains(name);
    infer_types(
        cx,
        &TypeEnv {
            sole_value: &|node| sole_values.get(&node).copied(),
            is_replaced: &is_replaced,
            ..TypeEnv::NONE
        },
    );
}

/// Adds the routines of directly included files, and tells whether there are any such files.
fn add_includes(cx: &mut LintContext<'_>, callables: &mut Callables) -> bool {
    let (tree, checker) = (cx.tree, cx.checker);
    let mut has_includes = false;
    for node in tree.ids() {
        let NodeKind::Include { path, .. } = tree.kind(node) else {
            continue;
        };
        has_includes = true;
        let file = SEMANTICS.included_file(tree.source_text(path));
        match checker.includes.open(tree.source(), &file) {
            Ok(source) => {
                callables.add_from(cx, &checker.library.get(SEMANTICS.grammar, &source).tree)
            }
            Err(why) if checker.includes.is_complete() => {
                let missing = RuntimeError::missing_include(&file, &why)
                    .into_diagnostic(tree.source(), tree.span(node));
                cx.report(missing.with_severity(Severity::Warning));
            }
            Err(_) => {}
        }
    }
    has_includes
}
