//! Records the scopes, definitions and uses that the resolver meets.

use super::name_rules::{Namespace, Scoping};
use super::resolution::{
    Access, Binding, Definition, FileId, NameId, Reference, ReferenceId, Resolution, Scope,
    ScopeId, ScopeKind, Site, Symbol, SymbolId, SymbolKind,
};
use super::resolver::{Place, Resolver};
use crate::syntax::{NodeId, Tree};

impl Resolver<'_, '_> {
    pub(super) fn open_scope(
        &mut self,
        kind: ScopeKind,
        parent: Option<ScopeId>,
        site: Site,
    ) -> ScopeId {
        self.tables.scopes.push(Scope {
            kind,
            parent,
            site,
            owner: None,
            symbols: Vec::new(),
            is_object: false,
            inherits: false,
        });
        ScopeId::new(self.tables.scopes.len() - 1)
    }

    /// The scope in which a variable called `name` lives if `scope` defines it.
    pub fn home(&self, name: &str, scope: ScopeId) -> ScopeId {
        match self.rules.scoping {
            Scoping::Global { is_temporary }
                if is_temporary(name) || (self.rules.analysis.is_private)(name) =>
            {
                scope
            }
            Scoping::Global { .. } => ScopeId::GLOBAL,
            Scoping::PerRoutine { is_shared, .. } if is_shared(name) => ScopeId::GLOBAL,
            Scoping::PerRoutine { .. } | Scoping::Lexical | Scoping::Declarative => scope,
        }
    }

    pub(super) fn variable(
        &mut self,
        tree: &Tree,
        name: NodeId,
        statement: NodeId,
        value: Option<NodeId>,
        place: Place,
    ) {
        let Some(text) = tree.name(name) else {
            return self.node(tree, name, place);
        };
        let home = self.home(text, place.scope);
        let definition = self.definition(place, name, statement, value);
        let symbol = self.declare(
            tree,
            home,
            Namespace::Variable,
            SymbolKind::Variable,
            definition,
            place,
        );
        // A macro's caller or another routine may set a shared variable.
        let is_shared = match self.rules.scoping {
            Scoping::Global { .. } => {
                self.tables.scope(place.scope).kind == ScopeKind::Macro
                    && !(self.rules.analysis.is_private)(text)
            }
            Scoping::PerRoutine { is_shared, .. } => is_shared(text),
            Scoping::Lexical | Scoping::Declarative => false,
        };
        if is_shared && let Some(symbol) = symbol {
            self.tables.symbols[symbol.index()].is_volatile = true;
        }
    }

    pub(super) fn definition(
        &self,
        place: Place,
        name: NodeId,
        statement: NodeId,
        value: Option<NodeId>,
    ) -> Definition {
        Definition {
            site: place.site(name),
            statement,
            value,
            body: None,
            is_conditional: place.is_conditional,
            visible_from: ReferenceId::new(self.tables.references.len()),
        }
    }

    /// Nothing is declared where the name did not parse.
    pub(super) fn declare(
        &mut self,
        tree: &Tree,
        scope: ScopeId,
        namespace: Namespace,
        kind: SymbolKind,
        definition: Definition,
        place: Place,
    ) -> Option<SymbolId> {
        tree.name(definition.site.node)?;
        let reference = self
            .refer(tree, definition.site.node, namespace, Access::Define, place)
            .index();
        let symbol = self.add_definition(
            scope,
            namespace,
            self.tables.references[reference].name,
            kind,
            definition,
        );
        self.tables.references[reference].binding = Binding::Symbol(symbol);
        Some(symbol)
    }

    pub fn add_definition(
        &mut self,
        scope: ScopeId,
        namespace: Namespace,
        name: NameId,
        kind: SymbolKind,
        definition: Definition,
    ) -> SymbolId {
        let Resolution {
            by_name,
            symbols,
            scopes,
            ..
        } = &mut self.tables;
        let symbol = *by_name.entry((scope, namespace, name)).or_insert_with(|| {
            let symbol = SymbolId::new(symbols.len());
            symbols.push(Symbol {
                name,
                namespace,
                kind,
                scope,
                definitions: Vec::with_capacity(1),
                is_volatile: false,
            });
            scopes[scope.index()].symbols.push(symbol);
            symbol
        });
        symbols[symbol.index()].definitions.push(definition);
        symbol
    }

    pub(super) fn refer(
        &mut self,
        tree: &Tree,
        node: NodeId,
        namespace: Namespace,
        access: Access,
        place: Place,
    ) -> ReferenceId {
        let site = place.site(node);
        let text = tree
            .name(node)
            .unwrap_or_else(|| tree.source().slice(self.tables.name_span(site)));
        let name = self.intern(text);
        let id = ReferenceId::new(self.tables.references.len());
        self.tables.references.push(Reference {
            site,
            name,
            namespace,
            scope: place.scope,
            access,
            binding: Binding::Free,
            callee: place.callee,
            declaration: place.declaration,
            is_delayed: place.is_delayed,
        });
        if place.file == FileId::MAIN {
            self.tables.by_node.insert(node, id);
        }
        id
    }

    pub fn intern(&mut self, text: &str) -> NameId {
        let folded = self.rules.case.fold(text);
        let names = &mut self.tables.names;
        NameId::new(
            names
                .get_index_of(&*folded)
                .unwrap_or_else(|| names.insert_full(folded.into()).0),
        )
    }

    /// The scope under which a mention of `name` is kept. Text from anywhere may set a temporary.
    pub fn mention_scope(&self, name: &str, scope: ScopeId) -> ScopeId {
        match self.rules.scoping {
            Scoping::Global { .. } if self.tables.scope(scope).kind == ScopeKind::Macro => {
                self.home(name, scope)
            }
            Scoping::PerRoutine { .. } => self.home(name, scope),
            Scoping::Global { .. } | Scoping::Lexical | Scoping::Declarative => ScopeId::GLOBAL,
        }
    }

    pub(super) fn mention(&mut self, text: &str, place: Place) {
        let key = (self.mention_scope(text, place.scope), self.intern(text));
        self.tables.mentions.insert(key);
    }

    pub(super) fn mention_words(&mut self, text: &str, place: Place) {
        for word in words(text, self.rules.analysis.name_characters) {
            self.mention(word, place);
        }
    }

    pub(super) fn open_to_hidden_definitions(&mut self, place: Place) {
        let scope = match self.tables.scope(place.scope).kind {
            ScopeKind::Statement => ScopeId::GLOBAL,
            _ => place.scope,
        };
        self.tables.open_scopes.insert(scope);
    }
}

/// The runs of name characters in `text`, which is code that could not be parsed or is not yet.
fn words<'t>(text: &'t str, extra: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(move |c: char| !c.is_alphanumeric() && c != '_' && !extra.contains(c))
        .filter(|word| !word.is_empty())
}
