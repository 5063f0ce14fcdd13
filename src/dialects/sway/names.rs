//! Checks Sway's names. Objects and inheritance can bring in a name from any scope of a program,
//! so a name is unknown only if nothing in the program or its includes declares it.

use rustc_hash::FxHashSet;

use super::lexer::{OPERATOR_CHARACTERS, spaced};
use super::{SEMANTICS, builtins, quoting};
use crate::check::{
    Callables, Definitions, LintContext, Regions, TypeEnv, check_calls, check_integer_division,
    infer_types,
};
use crate::diagnostics::{Code, Diagnostic, Edit, Severity};
use crate::eval::{Namespace, RuntimeError};
use crate::limits;
use crate::source::excerpt;
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Tree};

#[derive(Default)]
struct Program {
    /// Variables and parameters.
    variables: FxHashSet<String>,
    functions: FxHashSet<String>,
    /// Functions that need never evaluate an argument.
    lazy_functions: FxHashSet<String>,
    callables: Callables,
    included: FxHashSet<String>,
    /// Whether names may come from somewhere that cannot be read.
    is_open: bool,
    /// Whether it may show any part of its own text.
    reads_code: bool,
}

pub fn check(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    let mut program = Program::default();
    program.add(cx, tree, 0);
    // A file of definitions alone is meant to be included.
    program.is_open |= !cx.is_file
        || tree
            .statements(tree.root())
            .iter()
            .all(|&statement| tree.is_definition(statement));

    cx.withhold_fixes(|| {
        if program.reads_code {
            Regions::of(tree, |_| true)
        } else {
            quoting::quoted_calls(tree, |name| program.declares(name))
        }
    });
    check_uses(cx, &program);
    let is_opaque = |_, name: &str| {
        program.variables.contains(name) || program.functions.contains(name) && is_builtin(name)
    };
    check_calls(cx, &program.callables, is_opaque, |_, _, _, _| None);
    if !program.declares("/") {
        check_integer_division(cx);
    }

    let mut definitions = Definitions::default();
    for node in tree.ids() {
        definitions.note(tree, node);
        match tree.kind(node) {
            NodeKind::Routine(routine) => tree
                .list(routine.parameters)
                .iter()
                .chain(&routine.name)
                .for_each(|&name| definitions.set(tree, name, None)),
            // A lazy parameter, a named operator or a field can each reassign a variable.
            NodeKind::Call { arguments, .. } => tree
                .list(arguments)
                .iter()
                .flat_map(|&argument| tree.name(argument))
                .for_each(|name| definitions.add(name)),
            NodeKind::Binary {
                op: BinaryOp::Named | BinaryOp::Select,
                left,
                right,
                ..
            } => [left, right]
                .iter()
                .flat_map(|&side| tree.name(side))
                .for_each(|name| definitions.add(name)),
            NodeKind::Literal(Literal::Symbol(text) | Literal::String(text)) => {
                definitions.add(tree.text(text))
            }
            _ => {}
        }
    }
    let sole_value = |node| {
        definitions
            .sole_value(tree, node)
            .filter(|_| program.included.is_empty())
    };
    infer_types(
        cx,
        &TypeEnv {
            sole_value: &sole_value,
            is_replaced: &|name| program.declares(name),
            ..TypeEnv::NONE
        },
    );
}

fn is_builtin(name: &str) -> bool {
    [Namespace::Function, Namespace::Variable]
        .into_iter()
        .any(|namespace| SEMANTICS.library.find(namespace, name).is_some())
}

impl Program {
    fn declares(&self, name: &str) -> bool {
        self.variables.contains(name) || self.functions.contains(name)
    }

    fn add(&mut self, cx: &mut LintContext<'_>, tree: &Tree, depth: usize) {
        self.callables.add_from(cx, tree);
        self.reads_code |= quoting::reads_code(tree);
        for node in tree.ids() {
            match tree.kind(node) {
                NodeKind::Define { name, .. } => {
                    self.variables.insert(tree.spelling(name).to_owned());
                }
                NodeKind::Routine(routine) => {
                    self.variables.extend(
                        tree.list(routine.parameters)
                            .iter()
                            .map(|&name| tree.spelling(name).to_owned()),
                    );
                    let name = routine.name.map(|name| tree.spelling(name).to_owned());
                    let is_lazy = tree
                        .list(routine.parameters)
                        .iter()
                        .any(|&name| tree.spelling(name).starts_with(['$', '#']));
                    self.lazy_functions.extend(name.clone().filter(|_| is_lazy));
                    self.functions.extend(name);
                }
                NodeKind::Error => self.is_open = true,
                NodeKind::Call { arguments, .. } if tree.is_definition(node) => {
                    match tree
                        .list(arguments)
                        .last()
                        .map(|&path| (path, tree.kind(path)))
                    {
                        Some((path, NodeKind::Literal(Literal::String(text)))) => {
                            self.include(cx, tree, path, tree.text(text), depth)
                        }
                        _ => self.is_open = true,
                    }
                }
                _ => {}
            }
        }
    }

    fn include(
        &mut self,
        cx: &mut LintContext<'_>,
        tree: &Tree,
        node: NodeId,
        path: &str,
        depth: usize,
    ) {
        let checker = cx.checker;
        match checker.includes.open(tree.source(), path) {
            Ok(source) if self.included.contains(source.name()) => {}
            Ok(source) if depth < limits::INCLUDE_DEPTH => {
                self.included.insert(source.name().to_owned());
                self.add(
                    cx,
                    &checker.library.get(SEMANTICS.grammar, &source).tree,
                    depth + 1,
                );
            }
            Ok(source) => {
                (self.is_open, self.reads_code) = (true, true);
                let message = format!(
                    "includes are nested over the limit of {}, so `{}` is not checked",
                    limits::INCLUDE_DEPTH,
                    source.name()
                );
                cx.report(Diagnostic::new(
                    Code::InputLimit,
                    tree.source(),
                    tree.span(node),
                    message,
                ));
            }
            Err(_) if path == "basics" => self
                .variables
                .extend(builtins::BASICS.iter().map(|row| row.name.to_owned())),
            Err(why) => {
                self.is_open = true;
                if depth == 0
                    && !builtins::is_standard_library(path)
                    && checker.includes.is_complete()
                {
                    let missing = RuntimeError::missing_include(path, &why)
                        .into_diagnostic(tree.source(), tree.span(node));
                    cx.report(missing.with_severity(Severity::Warning));
                }
            }
        }
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.variables
            .iter()
            .chain(&self.functions)
            .map(String::as_str)
    }

    /// Whether `name` would be a formula of known names and numbers if it had blanks.
    fn is_formula(&self, name: &str) -> bool {
        let parts = || {
            name.split(|c| OPERATOR_CHARACTERS.contains(c))
                .filter(|part| !part.is_empty())
        };
        let is_number = |part: &str| part.parse::<f64>().is_ok();
        let is_known = |part: &str| {
            self.declares(part)
                || is_number(part)
                || part
                    .split('.')
                    .next()
                    .is_some_and(|object| self.declares(object))
        };
        let has_operator = name.contains(|c| OPERATOR_CHARACTERS.contains(c) || c == '.')
            && parts().next().is_some();
        has_operator && (parts().all(is_known) || parts().count() == 2 && parts().any(is_number))
    }
}

fn check_uses(cx: &mut LintContext<'_>, program: &Program) {
    let tree = cx.tree;
    let mut reported = FxHashSet::default();
    let delayed = Regions::of(
        tree,
        |node| matches!(tree.kind(node), NodeKind::Call { callee, .. } if tree.name(callee).is_some_and(|name| program.lazy_functions.contains(name))),
    );
    for node in tree
        .ids()
        .filter(|&node| matches!(tree.kind(node), NodeKind::Name(_)))
    {
        let name = tree.spelling(node);
        if program.declares(name) || is_builtin(name) {
            continue;
        }
        let outer = cx.parent(node).map(|outer| tree.kind(outer));
        let selected = match outer {
            Some(NodeKind::Call { callee, .. }) if callee == node => cx.parent(node),
            _ => Some(node),
        };
        let is_field = selected.and_then(|part| Some((part, tree.kind(cx.parent(part)?)))).is_some_and(
    |(part, whole)| matches!(whole, NodeKind::Binary { op: BinaryOp::Select, right, .. } if right == part),
);
        let is_delayed = delayed.encloses(tree.span(node));
        let is_called = matches!(outer, Some(NodeKind::Call { callee, .. }) if callee == node);
        if program.is_formula(name) && (!is_field || name.contains(|c: char| c.is_ascii_digit())) {
            let formula = spaced(name).replace(
                '.',
                if name.contains(|c: char| c.is_ascii_digit()) {
                    "."
                } else {
                    " . "
                },
            );
            let formula = if let Some(negated) = formula.strip_prefix("- ") {
                format!("(0 - {negated})")
            } else {
                formula
            };
            let diagnostic = cx.diagnostic(
                Code::OperatorInName,
                tree.span(node),
                format!("`{}` is one name, and nothing defines it", excerpt(name)),
            );
            let help = format!(
                "an operator needs blanks around it: `{}`",
                excerpt(&formula)
            );
            cx.report(
                diagnostic.with_suggestion(help, vec![Edit::replace(tree.span(node), formula)]),
            );
        } else if !is_field && !is_delayed && !cx.is_caught(node) && reported.insert(name) {
            // The list of built-ins is not complete, so a call is doubted only if it is near a name of the program's own.
            let unknown = cx.unknown(node, Namespace::Variable, program.names());
            let is_near = unknown.help().is_some()
                && name.len() > 4
                && !(builtins::is_basic(name) && program.is_open);
            if cx.is_file && is_near
                || !is_called && !program.is_open
                || matches!(name, "true" | "false" | "null")
            {
                cx.report(unknown);
            } else {
                cx.pass_unknown(node);
            }
        }
    }
}
