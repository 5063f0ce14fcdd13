//! Checks a netlist's parameters and includes.
//!
//! A file with a title is a whole netlist, so every name must be defined in it or in what it
//! includes. Any other file is a library, whose names may come from the netlist that loads it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::elaborate::{find_section, included_path};
use super::{SEMANTICS, cycles, parse};
use crate::check::{Callables, LintContext, check_calls, words};
use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::eval::{Namespace, RuntimeError};
use crate::limits;
use crate::syntax::{Inclusion, NodeId, NodeKind, Parsed, Tree};

/// A statement in the file that is being checked, or in one that it includes.
#[derive(Clone)]
pub struct Site {
    file: Option<Arc<Parsed>>,
    pub node: NodeId,
    pub is_conditional: bool,
}

impl Site {
    pub fn tree<'s>(&'s self, own: &'s Tree) -> &'s Tree {
        self.file.as_ref().map_or(own, |file| &file.tree)
    }

    /// The label of the parameter or function that is defined here.
    pub fn label(&self, own: &Tree) -> NodeId {
        match self.tree(own).kind(self.node) {
            NodeKind::Define { name, .. } => name,
            NodeKind::Routine(routine) => routine.name.unwrap_or(self.node),
            _ => self.node,
        }
    }
}

#[derive(Default)]
struct Netlist {
    /// The definitions of each scope in the order of the text. The first scope is the global one.
    scopes: Vec<Vec<Site>>,
    /// Names that a subcircuit's header or an instance's line brings in, in lower case.
    passed_down: FxHashSet<String>,
    callables: Callables,
    trail: Vec<String>,
    loaded: FxHashSet<String>,
    /// Whether some of the text could not be read.
    has_gaps: bool,
    is_whole: bool,
}

pub fn check(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    let is_whole = cx.is_file && parse::has_title(tree.source());
    let mut netlist = Netlist {
        scopes: vec![Vec::new()],
        is_whole,
        ..Netlist::default()
    };
    netlist.callables.add_from(cx, tree);
    netlist.gather(
        cx,
        &Site {
            file: None,
            node: tree.root(),
            is_conditional: false,
        },
        0,
        None,
    );
    netlist.has_gaps |= tree.ids().any(|node| tree.kind(node) == NodeKind::Error);

    for (index, scope) in netlist.scopes.iter().enumerate() {
        overridden(cx, scope);
        cycles::check(
            cx,
            scope,
            if index == 0 {
                cycles::SelfUse::Cycle
            } else {
                cycles::SelfUse::Outer
            },
        );
    }
    let is_sure = is_whole && !netlist.has_gaps;
    if is_sure {
        netlist.unknown_names(cx);
    }
    // Part of the manual's table of functions was never seen, so an unknown one is only a warning.
    check_calls(
        cx,
        &netlist.callables,
        |_, _| false,
        |_, callee, _, unknown| {
            (is_sure || unknown.help().is_some() && tree.spelling(callee).len() > 3)
                .then_some(unknown)
        },
    );
}

impl Netlist {
    /// `via` is the include in the checked file that led here.
    fn gather(&mut self, cx: &mut LintContext<'_>, site: &Site, scope: usize, via: Option<NodeId>) {
        let tree = site.tree(cx.tree);
        let mut inner = |netlist: &mut Self, node, scope, is_conditional| {
            limits::with_stack(|| {
                netlist.gather(
                    cx,
                    &Site {
                        node,
                        is_conditional,
                        file: site.file.clone(),
                    },
                    scope,
                    via,
                )
            });
        };
        match tree.kind(site.node) {
            NodeKind::Block(statements) | NodeKind::Definitions(statements) => {
                for &statement in tree
                    .list(statements)
                    .iter()
                    .filter(|&&statement| !matches!(tree.kind(statement), NodeKind::Card { .. }))
                {
                    inner(self, statement, scope, site.is_conditional);
                }
            }
            NodeKind::Define { .. } | NodeKind::Routine(_) => self.scopes[scope].push(site.clone()),
            NodeKind::If { .. } | NodeKind::Alternative(_) => tree
                .children(site.node)
                .into_iter()
                .for_each(|part| inner(self, part, scope, true)),
            NodeKind::Section { body, .. } if site.file.is_none() => {
                let own = self.new_scope();
                inner(self, body, own, false);
            }
            NodeKind::Subcircuit { defaults, body, .. } => {
                self.pass_down(tree, tree.list(defaults));
                let own = self.new_scope();
                inner(self, body, own, false);
            }
            NodeKind::Instance { settings, .. } => self.pass_down(tree, tree.list(settings)),
            NodeKind::Verbatim { .. } => self
                .passed_down
                .extend(words(tree.source_text(site.node), "").map(str::to_ascii_lowercase)),
            NodeKind::Include {
                what: Inclusion::Whole,
                path,
                section,
            } => {
                if let Err(error) =
                    self.include(cx, site, (path, section), scope, via.unwrap_or(site.node))
                {
                    self.has_gaps = true;
                    let severity = if self.is_whole || error.code() == Code::IncludeCycle {
                        Severity::Error
                    } else {
                        Severity::Warning
                    };
                    let here = cx.tree.span(via.unwrap_or(path));
                    let diagnostic = error
                        .into_diagnostic(cx.tree.source(), here)
                        .with_severity(severity);
                    cx.report(via.into_iter().fold(diagnostic, |diagnostic, _| {
                        diagnostic.with_secondary_in(
                            tree.source(),
                            tree.span(path),
                            "included here",
                        )
                    }));
                }
            }
            _ => {}
        }
    }

    fn new_scope(&mut self) -> usize {
        self.scopes.push(Vec::new());
        self.scopes.len() - 1
    }

    fn pass_down(&mut self, tree: &Tree, settings: &[NodeId]) {
        let names = settings.iter().filter_map(|&setting| {
            tree.children(setting)
                .first()
                .and_then(|&name| tree.name(name))
        });
        self.passed_down
            .extend(names.filter(|_| self.is_whole).map(str::to_ascii_lowercase));
    }

    fn include(
        &mut self,
        cx: &mut LintContext<'_>,
        site: &Site,
        (path, section): (NodeId, Option<NodeId>),
        scope: usize,
        via: NodeId,
    ) -> Result<(), RuntimeError> {
        let (tree, checker) = (site.tree(cx.tree), cx.checker);
        let path = included_path(tree, path);
        if !checker.includes.is_complete() {
            self.has_gaps = true;
            return Ok(());
        }
        if !self.is_whole && section.is_none() {
            return checker
                .includes
                .find(tree.source(), &path)
                .map_err(|why| RuntimeError::missing_include(&path, &why));
        }
        let source = checker
            .includes
            .open(tree.source(), &path)
            .map_err(|why| RuntimeError::missing_include(&path, &why))?;
        let file = checker.library.get(SEMANTICS.grammar, &source);
        let section = section.map(|section| tree.spelling(section).to_ascii_lowercase());
        let node = section.as_ref().map_or(Ok(file.tree.root()), |section| {
            find_section(&file.tree, section)
        })?;
        let key = format!("{} {}", source.name(), section.unwrap_or_default())
            .trim_end()
            .to_owned();
        if self.trail.contains(&key) {
            return Err(RuntimeError::new(
                Code::IncludeCycle,
                format!("`{key}` includes itself"),
            ));
        }
        if !self.is_whole || !self.loaded.insert(format!("{scope} {key}")) {
            return Ok(());
        }
        if self.trail.len() >= limits::INCLUDE_DEPTH || self.loaded.len() > limits::INCLUSIONS {
            let message = format!(
                "includes are over the limit of {} levels or {} files, so `{key}` is not checked",
                limits::INCLUDE_DEPTH,
                limits::INCLUSIONS
            );
            return Err(RuntimeError::new(Code::InputLimit, message));
        }
        if let Some(error) = file
            .diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error())
        {
            self.has_gaps = true;
            cx.report(error.clone());
        }
        self.callables.add_from(cx, &file.tree);
        self.trail.push(key);
        self.gather(
            cx,
            &Site {
                file: Some(file),
                node,
                is_conditional: site.is_conditional,
            },
            scope,
            Some(via),
        );
        self.trail.pop();
        Ok(())
    }

    fn unknown_names(&self, cx: &mut LintContext<'_>) {
        let tree = cx.tree;
        let names_of = |sites: &'_ [Site]| -> Vec<(String, String)> {
            let spellings = sites
                .iter()
                .map(|site| site.tree(tree).spelling(site.label(tree)));
            spellings
                .map(|name| (name.to_ascii_lowercase(), name.to_owned()))
                .collect()
        };
        let globals: FxHashMap<String, String> = names_of(&self.scopes[0]).into_iter().collect();
        let locals: FxHashMap<String, String> = self.scopes[1..]
            .iter()
            .flat_map(|scope| names_of(scope))
            .collect();
        let mut reported = FxHashSet::default();
        for node in tree
            .ids()
            .filter(|&node| matches!(tree.kind(node), NodeKind::Name(_)))
        {
            let name = tree.spelling(node).to_ascii_lowercase();
            let name = name
                .split('[')
                .next()
                .filter(|_| !globals.contains_key(&name))
                .unwrap_or(&name);
            if globals.contains_key(name) || cx.is_predefined(Namespace::Variable, name) {
                continue;
            }
            let place = Place::of(cx, node);
            let is_local = locals.contains_key(name) || self.passed_down.contains(name);
            if place == Place::Free
                || is_local && place == Place::Nested
                || !reported.insert(name.to_owned())
            {
                continue;
            }
            let known = globals
                .values()
                .chain(locals.values().filter(|_| place == Place::Nested))
                .map(String::as_str);
            let unknown = cx
                .unknown(node, Namespace::Variable, known)
                .with_severity(Severity::Error);
            cx.report(if is_local {
                unknown.with_note("a subcircuit defines it, but only for itself")
            } else {
                unknown
            });
        }
    }
}

/// Where a name stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Global,
    /// Where names that are not global may be in reach.
    Nested,
    /// Where it need not be a parameter at all.
    Free,
}

impl Place {
    fn of(cx: &LintContext<'_>, name: NodeId) -> Self {
        let tree = cx.tree;
        let is_value_label = |label| {
            ["r", "c", "l", "w"]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(tree.spelling(label)))
        };
        let is_quoted = |value| {
            cx.text(crate::source::Span::new(0, tree.span(value).start))
                .trim_end()
                .ends_with(['\'', '{'])
        };
        let (mut place, mut inner) = (Self::Global, name);
        while let Some(outer) = cx.parent(inner) {
            match tree.kind(outer) {
                NodeKind::Call { callee, .. } if callee == name => return Self::Free,
                NodeKind::Routine(routine)
                    if tree.list(routine.parameters).iter().any(|&own| {
                        tree.spelling(own).eq_ignore_ascii_case(tree.spelling(name))
                    }) =>
                {
                    return Self::Free;
                }
                NodeKind::Keyword { name: label, value }
                    if !is_value_label(label)
                        && !is_quoted(value)
                        && !tree.source_text(value).contains(['*', '(']) =>
                {
                    return Self::Free;
                }
                NodeKind::Card { name: card, .. } if tree.spelling(card).starts_with('.') => {
                    let uses_parameters = [".model", ".tran", ".dc", ".ac", ".temp", ".ic"]
                        .iter()
                        .any(|known| known.eq_ignore_ascii_case(tree.spelling(card)));
                    if !uses_parameters {
                        return Self::Free;
                    }
                }
                NodeKind::Card { .. } if inner == name && !is_quoted(name) => return Self::Free,
                NodeKind::Subcircuit { .. }
                | NodeKind::Section { .. }
                | NodeKind::Instance { .. }
                | NodeKind::Routine(_) => place = Self::Nested,
                _ => {}
            }
            inner = outer;
        }
        place
    }
}

/// The last definition of a name counts everywhere, also above it.
fn overridden(cx: &mut LintContext<'_>, scope: &[Site]) {
    let own = cx.tree;
    let mut last: FxHashMap<String, &Site> = FxHashMap::default();
    let value_of = |site: &Site| {
        let tree = site.tree(own);
        let value = tree.children(site.node).pop().unwrap_or(site.node);
        if let NodeKind::Literal(crate::syntax::Literal::Real(number, _)) = tree.kind(value) {
            number.to_string()
        } else {
            tree.source_text(value)
                .to_ascii_lowercase()
                .replace(' ', "")
        }
    };
    for site in scope.iter().rev().filter(|site| {
        !site.is_conditional && matches!(site.tree(own).kind(site.node), NodeKind::Define { .. })
    }) {
        let name = site.tree(own).spelling(site.label(own));
        let winner = *last.entry(name.to_ascii_lowercase()).or_insert(site);
        // A netlist that overrides a library's default means to.
        if site.file.is_none() && !std::ptr::eq(winner, site) && value_of(winner) != value_of(site)
        {
            let (tree, message) = (
                winner.tree(own),
                format!("this value of `{name}` is never used: a later definition replaces it"),
            );
            let diagnostic: Diagnostic =
                cx.diagnostic(Code::OverriddenParameter, own.span(site.node), message);
            cx.report(diagnostic.with_secondary_in(
                tree.source(),
                tree.span(winner.node),
                "the last definition counts everywhere, also above it",
            ));
        }
    }
}
