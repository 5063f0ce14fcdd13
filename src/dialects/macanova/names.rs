//! Checks names in scripts and in macro files.
//!
//! A script owns its variables. A macro shares its caller's, so only its private temporaries can
//! be judged.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Callables, Definitions, LintContext, TypeEnv, check_calls, infer_types, words};
use crate::eval::{Action, Namespace};
use crate::syntax::{Literal, NodeId, NodeKind, Tree};

/// Functions that define variables which the text does not show.
const LOADERS: [&str; 6] = [
    "batch",
    "restore",
    "evaluate",
    "getmacros",
    "getdata",
    "readdata",
];

pub fn check(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    let statements = tree.statements(tree.root());
    let macro_name = |node: NodeId| {
        if let NodeKind::Macro { name, .. } = tree.kind(node) {
            tree.name(name)
        } else {
            None
        }
    };
    let macros: FxHashSet<String> = statements
        .iter()
        .filter_map(|&node| macro_name(node))
        .map(str::to_ascii_lowercase)
        .collect();
    let regions = if macros.is_empty() {
        vec![tree.root()]
    } else {
        statements
    };

    let mut everywhere = Definitions::default();
    let mut sole_values = FxHashMap::default();
    let mut is_open = !cx.is_file;
    for &region in &regions {
        let Survey {
            definitions,
            uses,
            loads,
        } = survey(cx, region);
        definitions.names().for_each(|name| everywhere.add(name));
        is_open |= loads && macros.is_empty();
        // A macro may reassign any global, so only temporaries keep their type in its body.
        let is_tracked =
            |node: NodeId| !loads && (macros.is_empty() || tree.spelling(node).ends_with("$$"));
        sole_values.extend(
            uses.iter()
                .filter(|&&node| is_tracked(node))
                .filter_map(|&node| Some((node, definitions.sole_value(tree, node)?))),
        );
        if cx.is_file && !(loads && macros.is_empty()) {
            report_unknown(cx, region, &definitions, &uses);
        }
    }

    let is_opaque = |_, name: &str| {
        name.starts_with('@')
            || name.contains('$')
            || everywhere.has(name) && !is_function(name)
            || macros.contains(&name.to_ascii_lowercase())
    };
    let own: Vec<&str> = everywhere
        .names()
        .chain(regions.iter().filter_map(|&node| macro_name(node)))
        .collect();
    check_calls(
        cx,
        &Callables::default(),
        is_opaque,
        |cx, callee, _, unknown| {
            let name = tree.spelling(callee);
            let predefined = super::builtins::LIBRARY
                .names(Namespace::Macro)
                .map(|name| -> &str { name });
            let unknown = if unknown.help().is_some() {
                unknown
            } else {
                cx.with_nearest(unknown, name, own.iter().copied().chain(predefined))
            };
            // The predefined macro `redo` leaves one named `REDO` behind.
            let is_left_behind = name == "REDO";
            (!is_left_behind && (!is_open || unknown.help().is_some())).then_some(unknown)
        },
    );
    check_targets(cx);
    infer_types(
        cx,
        &TypeEnv {
            sole_value: &|node| sole_values.get(&node).copied(),
            ..TypeEnv::NONE
        },
    );
}

pub fn is_function(name: &str) -> bool {
    super::builtins::LIBRARY
        .find(Namespace::Function, name)
        .is_some()
}

struct Survey<'t> {
    definitions: Definitions<'t>,
    /// The names that are read.
    uses: Vec<NodeId>,
    loads: bool,
}

fn survey<'t>(cx: &LintContext<'t>, region: NodeId) -> Survey<'t> {
    let tree: &'t Tree = cx.tree;
    let mut survey = Survey {
        definitions: Definitions::default(),
        uses: Vec::new(),
        loads: false,
    };
    let mut mentioned = Vec::new();
    let mut callees = FxHashSet::default();
    tree.walk(region, |node| {
        survey.definitions.note(tree, node);
        match tree.kind(node) {
            NodeKind::Name(_)
                if !survey.definitions.is_target(node) && !callees.contains(&node) =>
            {
                survey.uses.push(node)
            }
            // Text may become code: a macro's argument or body, a model, or what failed to parse.
            NodeKind::Verbatim { .. } | NodeKind::Error | NodeKind::Placeholder => {
                mentioned.extend(words(tree.source_text(node), "@$"))
            }
            NodeKind::Literal(Literal::String(text)) if tree.text(text).contains("<-") => {
                mentioned.extend(words(tree.text(text), "@$"))
            }
            NodeKind::Assign { target, .. } => {
                survey.loads |= matches!(tree.kind(target), NodeKind::Indirect(_))
            }
            NodeKind::Call { callee, arguments } => {
                callees.insert(callee);
                let name = tree.spelling(callee);
                survey.loads |= LOADERS.contains(&name);
                let builtin = cx.semantics.library.find(Namespace::Function, name);
                // These ask about a name, or give it a value.
                if builtin.is_some_and(|builtin| matches!(builtin.action, Action::Lazy(_)))
                    && name != "delete"
                    || name.starts_with("is")
                    || matches!(
                        name,
                        "rename" | "help" | "usage" | "list" | "listbrief" | "macrousage"
                    )
                {
                    let names = tree
                        .list(arguments)
                        .iter()
                        .filter_map(|&argument| tree.name(argument));
                    // Only the macro itself can have set a private name, so it has no need to ask.
                    mentioned.extend(
                        names.filter(|asked| !asked.ends_with("$$") || name == "isdefined"),
                    );
                }
            }
            _ => {}
        }
        true
    });
    mentioned
        .into_iter()
        .for_each(|word| survey.definitions.add(word));
    survey
}

fn report_unknown(
    cx: &mut LintContext<'_>,
    region: NodeId,
    definitions: &Definitions<'_>,
    uses: &[NodeId],
) {
    let tree = cx.tree;
    let bare = |name: &str| {
        name.trim_start_matches('@')
            .trim_end_matches("$$")
            .to_owned()
    };
    let by_bare_name: FxHashMap<String, &str> = definitions
        .names()
        .filter(|name| name.starts_with('@'))
        .map(|name| (bare(name), name))
        .collect();
    let all_private = matches!(
        tree.kind(region),
        NodeKind::Macro {
            private_temporaries: true,
            ..
        }
    );
    let mut reported = FxHashSet::default();
    for &node in uses {
        let name = tree.spelling(node);
        let twin = by_bare_name.get(&bare(name)).copied();
        let is_doubtful = match tree.kind(region) {
            NodeKind::Macro { .. } if all_private && name.starts_with('@') => twin.is_none(),
            NodeKind::Macro { .. } => {
                name.ends_with("$$") || name.starts_with('@') && twin.is_some()
            }
            // Model fitting and the like leave their results in names of capitals.
            _ => {
                name.len() < 2
                    || name.contains(char::is_lowercase)
                    || (cx.semantics.names.hint)(name).is_some()
            }
        };
        let is_known = definitions.has(name)
            || [Namespace::Variable, Namespace::Macro, Namespace::Function]
                .iter()
                .any(|&namespace| cx.is_predefined(namespace, name));
        if is_doubtful && !is_known && reported.insert(name) {
            let unknown = cx.unknown(node, Namespace::Variable, definitions.names());
            let edit = |twin| vec![crate::diagnostics::Edit::replace(tree.span(node), twin)];
            cx.report(twin.into_iter().fold(unknown, |unknown, twin| {
                unknown.with_suggestion(format!("did you mean `{twin}`?"), edit(twin))
            }));
        }
    }
}

fn check_targets(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    for node in tree.ids() {
        let NodeKind::Assign { target, .. } = tree.kind(node) else {
            continue;
        };
        match tree.kind(target) {
            NodeKind::Literal(_)
            | NodeKind::Paren(_)
            | NodeKind::Unary { .. }
            | NodeKind::Call { .. } => cx.refuse_target(target, "is not a variable"),
            NodeKind::Name(name) if is_function(tree.text(name)) => {
                cx.refuse_target(target, "is a built-in function")
            }
            _ => {}
        }
    }
}
