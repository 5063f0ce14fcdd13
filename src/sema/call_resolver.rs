//! Resolves the names in calls, and in the definitions of routines.

use super::name_rules::{Calls, NameEffect, Namespace, Passing, Scoping};
use super::resolution::{Access, Definition, FileId, ScopeId, ScopeKind, SymbolKind};
use super::resolver::{Place, Resolver, Task};
use crate::syntax::{NodeId, NodeKind, Routine, RoutineKind, Tree};

impl Resolver<'_, '_> {
    pub(super) fn call(
        &mut self,
        tree: &Tree,
        node: NodeId,
        callee: NodeId,
        arguments: &[NodeId],
        namespace: Namespace,
        place: Place,
    ) {
        let is_subscript = |&argument: &NodeId| {
            matches!(
                tree.kind(argument),
                NodeKind::Range { .. }
                    | NodeKind::FromEnd(_)
                    | NodeKind::SumOver(_)
                    | NodeKind::MoveAxis { .. }
            )
        };
        let Some(name) = tree.name(callee) else {
            self.visit(callee, place);
            let place = Place {
                callee: None,
                ..place
            };
            return self.tasks.extend(
                arguments
                    .iter()
                    .map(|&argument| Task::Argument(argument, place, Access::Argument)),
            );
        };
        let effect = self.rules.effect(namespace, name);
        let looked_up = match namespace {
            _ if self.rules.calls == Calls::Values => Namespace::Variable,
            Namespace::Function
                if arguments.iter().any(is_subscript)
                    && self.semantics.builtin(namespace, name).is_none() =>
            {
                Namespace::Variable
            }
            _ => namespace,
        };
        let reference = self.refer(tree, callee, looked_up, Access::Call, place);
        let mut access = Access::Argument;
        match effect {
            Some(NameEffect::ReadsArguments) => access = Access::Read,
            Some(NameEffect::InspectsArguments | NameEffect::TestsDefinition) => {
                access = Access::Query
            }
            Some(NameEffect::DefinesAnything) => {
                self.tables.dynamic_sites.push(place.site(node));
                self.open_to_hidden_definitions(place);
            }
            Some(NameEffect::Inherits) => {
                let scope = &mut self.tables.scopes[place.scope.index()];
                (scope.is_object, scope.inherits) = (true, true);
                self.has_inheritance = true;
            }
            Some(NameEffect::Catches) if place.file == FileId::MAIN => {
                let span = tree.span(node);
                if self
                    .tables
                    .caught
                    .last()
                    .is_none_or(|outer| outer.end < span.end)
                {
                    self.tables.caught.push(span);
                }
            }
            Some(
                NameEffect::Catches
                | NameEffect::Includes
                | NameEffect::ExposesScope
                | NameEffect::SelectsMember,
            )
            | None => {}
        }
        let inside = Place {
            callee: Some(reference),
            ..place
        };
        for (position, &argument) in arguments.iter().enumerate() {
            let is_private = tree
                .name(argument)
                .is_some_and(self.rules.analysis.is_private);
            let access = match effect {
                // Only the macro itself can have set a private name, so it has no need to ask for its type.
                Some(NameEffect::InspectsArguments) if is_private => Access::Read,
                Some(NameEffect::SelectsMember) if position == 1 => Access::Member,
                _ => access,
            };
            self.tasks.push(Task::Argument(argument, inside, access));
        }
        if effect == Some(NameEffect::Includes)
            && let Some(&path) = arguments.last()
        {
            self.include(
                tree,
                node,
                crate::syntax::Inclusion::Definitions,
                path,
                None,
                place,
            );
        }
    }

    pub(super) fn argument(&mut self, tree: &Tree, node: NodeId, place: Place, access: Access) {
        match tree.kind(node) {
            NodeKind::Name(_) => {
                if access == Access::Query {
                    self.mention(tree.spelling(node), place);
                }
                self.name(tree, node, place, access);
            }
            NodeKind::Paren(inner) if access != Access::Member => {
                self.tasks.push(Task::Argument(inner, place, access))
            }
            NodeKind::Keyword { name, value } => {
                if self.rules.passing == Passing::ByReference && tree.name(name).is_some() {
                    self.refer(tree, name, Namespace::Variable, Access::Keyword, place);
                }
                self.tasks.push(Task::Argument(value, place, access));
            }
            _ => self.node(tree, node, place),
        }
    }

    pub(super) fn routine(&mut self, tree: &Tree, node: NodeId, routine: Routine, place: Place) {
        let namespace = self.rules.calls.namespace_of(routine.kind);
        let home = match self.rules.scoping {
            Scoping::PerRoutine { .. } | Scoping::Global { .. } => place.inside(ScopeId::GLOBAL),
            Scoping::Lexical | Scoping::Declarative => place,
        };
        let scope = match routine.name {
            Some(name) if routine.kind == RoutineKind::Block => {
                let definition = self.definition(place, name, node, None);
                self.declare(
                    tree,
                    home.scope,
                    namespace,
                    SymbolKind::Routine,
                    definition,
                    place,
                );
                return self.visit(routine.body, place.conditional());
            }
            Some(name) => self.named_scope(tree, node, name, SymbolKind::Routine, namespace, home),
            None => self.open_scope(ScopeKind::Routine, Some(place.scope), place.site(node)),
        };
        let declaration = routine
            .name
            .map(|name| place.site(name))
            .or(place.declaration);
        let inside = Place {
            scope,
            declaration,
            is_conditional: false,
            ..place
        };
        for &parameter in tree.list(routine.parameters) {
            let definition = self.definition(inside, parameter, parameter, None);
            let home = self.home(tree.spelling(parameter), scope);
            self.declare(
                tree,
                home,
                Namespace::Variable,
                SymbolKind::Parameter,
                definition,
                inside,
            );
        }
        // The body runs in the scope of the parameters.
        self.visit_all(tree.statements(routine.body), inside);
    }

    /// Defines `name` in `place`, and opens the scope that it names.
    pub(super) fn named_scope(
        &mut self,
        tree: &Tree,
        node: NodeId,
        name: NodeId,
        kind: SymbolKind,
        namespace: Namespace,
        place: Place,
    ) -> ScopeId {
        let scope_kind = match kind {
            SymbolKind::Macro => ScopeKind::Macro,
            SymbolKind::Subcircuit => ScopeKind::Subcircuit,
            SymbolKind::Section => ScopeKind::Section,
            SymbolKind::Routine | SymbolKind::Variable | SymbolKind::Parameter => {
                ScopeKind::Routine
            }
        };
        let scope = self.open_scope(scope_kind, Some(place.scope), place.site(node));
        let definition = Definition {
            body: Some(scope),
            ..self.definition(place, name, node, None)
        };
        self.tables.scopes[scope.index()].owner =
            self.declare(tree, place.scope, namespace, kind, definition, place);
        scope
    }
}
