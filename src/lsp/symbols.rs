//! What a document defines, and which definition a name means.

use std::collections::VecDeque;

use gen_lsp_types::{DocumentSymbol, Location, SymbolKind};
use rustc_hash::FxHashSet;

use super::document::Document;
use crate::eval::{Calls, Namespace, Scoping, Semantics};
use crate::source::{Includes, Span};
use crate::syntax::{Literal, Mode, NodeId, NodeKind, RoutineKind, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
enum DefinitionKind {
    Variable,
    /// A variable that an assignment makes, which a declaration outranks.
    Assigned,
    Parameter,
    Routine(RoutineKind),
    Macro,
    Subcircuit,
    Section,
}

pub struct Definition {
    role: DefinitionKind,
    name: NodeId,
    whole: NodeId,
    /// The routine, macro, subcircuit or section that it stands in.
    owner: Option<NodeId>,
}

pub struct Use {
    pub node: NodeId,
    pub namespace: Namespace,
}

/// In the order of the text.
pub fn definitions(tree: &Tree) -> Vec<Definition> {
    let mut found = Vec::new();
    let mut owners: Vec<NodeId> = Vec::new();
    tree.walk(tree.root(), |whole| {
        while owners
            .pop_if(|&mut owner| tree.span(owner).end <= tree.span(whole).start)
            .is_some()
        {}
        let owner = owners.last().copied();
        let mut add = |role, name, owner| {
            found.extend(tree.name(name).map(|_| Definition {
                role,
                name,
                whole,
                owner,
            }))
        };
        let (role, name, parameters) = match tree.kind(whole) {
            NodeKind::Define { name, .. } => (DefinitionKind::Variable, Some(name), None),
            NodeKind::Assign {
                op: None,
                target: name,
                ..
            }
            | NodeKind::ForRange { variable: name, .. }
            | NodeKind::ForEach { variable: name, .. } => {
                (DefinitionKind::Assigned, Some(name), None)
            }
            NodeKind::Routine(routine) => (
                DefinitionKind::Routine(routine.kind),
                routine.name,
                Some(tree.list(routine.parameters)),
            ),
            NodeKind::Macro { name, .. } => (DefinitionKind::Macro, Some(name), Some(&[][..])),
            NodeKind::Section { name, .. } => (DefinitionKind::Section, Some(name), Some(&[][..])),
            NodeKind::Subcircuit { name, defaults, .. } => (
                DefinitionKind::Subcircuit,
                Some(name),
                Some(tree.list(defaults)),
            ),
            _ => return true,
        };
        name.into_iter().for_each(|name| add(role, name, owner));
        for &parameter in parameters.unwrap_or_default() {
            add(
                DefinitionKind::Parameter,
                tree.children(parameter)
                    .first()
                    .copied()
                    .unwrap_or(parameter),
                Some(whole),
            );
        }
        owners.extend(parameters.map(|_| whole));
        true
    });
    found
}

/// The name that `offset` is in or just after.
pub fn use_at(tree: &Tree, offset: u32) -> Option<Use> {
    let is_there = |&node: &NodeId| {
        tree.name(node).is_some() && (tree.span(node).start..=tree.span(node).end).contains(&offset)
    };
    let node = tree
        .ids()
        .filter(is_there)
        .max_by_key(|&node| tree.span(node).start)?;
    let namespace = match tree.parents()[node.index()].map(|parent| tree.kind(parent)) {
        Some(NodeKind::Call { callee, .. }) if callee == node => Namespace::Function,
        Some(NodeKind::Routine(routine))
            if routine.name == Some(node) && routine.kind == RoutineKind::Function =>
        {
            Namespace::Function
        }
        Some(
            NodeKind::Invoke { name, .. }
            | NodeKind::Instance {
                subcircuit: name, ..
            }
            | NodeKind::Include {
                section: Some(name),
                ..
            },
        ) if name == node => Namespace::Subroutine,
        _ => Namespace::Variable,
    };
    Some(Use { node, namespace })
}

impl Definition {
    /// Whether a use of `name` in `namespace` can mean this.
    pub fn answers(
        &self,
        tree: &Tree,
        semantics: &Semantics,
        name: &str,
        namespace: Namespace,
    ) -> bool {
        let own = match self.role {
            DefinitionKind::Variable | DefinitionKind::Assigned | DefinitionKind::Parameter => {
                Namespace::Variable
            }
            DefinitionKind::Routine(RoutineKind::Function) | DefinitionKind::Macro => {
                Namespace::Function
            }
            DefinitionKind::Routine(_) | DefinitionKind::Subcircuit | DefinitionKind::Section => {
                Namespace::Subroutine
            }
        };
        let is_shared = match semantics.names.calls {
            Calls::Functions => false,
            Calls::VariableFirst => own == Namespace::Variable && namespace == Namespace::Function,
            Calls::Values | Calls::BuiltinOrMacro => true,
        };
        (own == namespace || is_shared)
            && semantics.names.case.fold(tree.spelling(self.name))
                == semantics.names.case.fold(name)
    }
}

/// The definition in the innermost scope around `place`. With no place, one at the top level.
fn best(
    tree: &Tree,
    semantics: &Semantics,
    name: &str,
    namespace: Namespace,
    place: Option<Span>,
) -> Option<Span> {
    let last_wins = matches!(semantics.names.scoping, Scoping::Declarative);
    let rank = |definition: &Definition| {
        let scope = definition
            .owner
            .map_or(tree.source().span(), |owner| tree.span(owner));
        let is_around = place.map_or(definition.owner.is_none(), |place| {
            scope.start <= place.start && place.end <= scope.end
        });
        let is_in_section = definition
            .owner
            .is_some_and(|owner| matches!(tree.kind(owner), NodeKind::Section { .. }));
        let start = i64::from(tree.span(definition.name).start);
        let is_declared = definition.role != DefinitionKind::Assigned;
        (is_around || is_in_section).then_some((
            is_around,
            is_declared,
            scope.start,
            if last_wins { start } else { -start },
        ))
    };
    let all = definitions(tree);
    let candidates = all
        .iter()
        .filter(|definition| definition.answers(tree, semantics, name, namespace));
    candidates
        .filter_map(|definition| Some((rank(definition)?, tree.span(definition.name))))
        .max()
        .map(|(_, span)| span)
}

fn included_paths(tree: &Tree) -> impl Iterator<Item = &str> {
    tree.ids().filter_map(|node| {
        let path = match tree.kind(node) {
            NodeKind::Include { path, .. } => path,
            NodeKind::Call { arguments, .. } if tree.is_definition(node) => {
                *tree.list(arguments).last()?
            }
            _ => return None,
        };
        if let NodeKind::Literal(Literal::String(text)) = tree.kind(path) {
            Some(tree.text(text))
        } else {
            None
        }
    })
}

/// Looks in the document, and then in what it includes, nearest first.
pub fn definition(document: &Document, offset: u32, includes: &dyn Includes) -> Option<Location> {
    const MOST_FILES: usize = 1000;
    let (dialect, tree) = document.tree()?;
    let (Use { node, namespace }, semantics) = (use_at(&tree, offset)?, dialect.semantics());
    let (name, mut place) = (tree.name(node)?.to_owned(), Some(tree.span(node)));
    let own_file = semantics.flow.routine_file.and_then(|file_for| {
        includes
            .open(tree.source(), &file_for(&name, namespace).0)
            .ok()
    });
    let (mut pending, mut seen, mut tree) =
        (VecDeque::from_iter(own_file), FxHashSet::default(), tree);
    loop {
        if let Some(span) = best(&tree, semantics, &name, namespace, place.take()) {
            return Some(document.location(tree.source(), span));
        }
        let sources = included_paths(&tree).filter_map(|path| {
            includes
                .open(tree.source(), &semantics.included_file(path))
                .ok()
        });
        pending.extend(
            sources
                .filter(|source| seen.len() < MOST_FILES && seen.insert(source.name().to_owned())),
        );
        tree = semantics
            .grammar
            .parse(&pending.pop_front()?, Mode::File)
            .tree;
    }
}

pub fn outline(document: &Document) -> Vec<DocumentSymbol> {
    let Some((dialect, tree)) = document.tree() else {
        return Vec::new();
    };
    let declares = matches!(
        dialect.semantics().names.scoping,
        Scoping::Declarative | Scoping::Lexical
    );
    let mut assigned = FxHashSet::default();
    let mut by_owner = rustc_hash::FxHashMap::<_, Vec<Definition>>::default();
    for definition in definitions(&tree) {
        let is_listed = match definition.role {
            DefinitionKind::Assigned => {
                !declares
                    && definition.owner.is_none()
                    && assigned.insert(tree.spelling(definition.name))
            }
            role => role != DefinitionKind::Parameter,
        };
        by_owner
            .entry(definition.owner)
            .or_default()
            .extend(is_listed.then_some(definition));
    }
    level(document, &tree, &mut by_owner, None, 0)
}

fn level(
    document: &Document,
    tree: &Tree,
    by_owner: &mut rustc_hash::FxHashMap<Option<NodeId>, Vec<Definition>>,
    owner: Option<NodeId>,
    depth: usize,
) -> Vec<DocumentSymbol> {
    const DEEPEST: usize = 20;
    let own = by_owner
        .remove(&owner)
        .filter(|_| depth < DEEPEST)
        .unwrap_or_default();
    #[expect(
        deprecated,
        reason = "the protocol's type has the field, and no default"
    )]
    let symbol = |Definition {
                      role, name, whole, ..
                  }| DocumentSymbol {
        name: tree.spelling(name).to_owned(),
        kind: match role {
            DefinitionKind::Variable | DefinitionKind::Assigned | DefinitionKind::Parameter => {
                SymbolKind::Variable
            }
            DefinitionKind::Routine(_) | DefinitionKind::Macro => SymbolKind::Function,
            DefinitionKind::Subcircuit => SymbolKind::Module,
            DefinitionKind::Section => SymbolKind::Namespace,
        },
        range: document.range(tree.span(whole).to(tree.span(name))),
        selection_range: document.range(tree.span(name)),
        children: Some(level(document, tree, by_owner, Some(whole), depth + 1))
            .filter(|children| !children.is_empty()),
        detail: None,
        tags: None,
        deprecated: None,
    };
    own.into_iter().map(symbol).collect()
}
