//! The tables that name resolution fills: scopes, symbols, and what each use of a name refers to.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::name_rules::{Case, Namespace};
use crate::source::Span;
use crate::syntax::{NodeId, NodeKind, Parsed, Tree};

macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            pub(super) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// The analysed tree, or a file that it includes.
    FileId,
    ScopeId,
    SymbolId,
    /// References are numbered in the order in which the program meets them.
    ReferenceId,
    /// A spelling, with its case folded if the language ignores case.
    NameId,
}

impl FileId {
    pub const MAIN: Self = Self(0);
}

impl ScopeId {
    pub const GLOBAL: Self = Self(0);
}

/// A node in one of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub file: FileId,
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    Global,
    /// One top-level statement, which owns the temporaries that it sets.
    Statement,
    Block,
    Routine,
    /// A text macro, which runs among its caller's variables.
    Macro,
    Subcircuit,
    /// A library block in the analysed file. An included one has no scope of its own.
    Section,
}

pub struct Scope {
    pub kind: ScopeKind,
    /// The scope around it in the text, whether or not its names are visible here.
    pub parent: Option<ScopeId>,
    /// The node that opens it.
    pub site: Site,
    /// The routine, macro, subcircuit or section that it is the body of.
    pub owner: Option<SymbolId>,
    pub symbols: Vec<SymbolId>,
    /// Whether the program uses it as a value, so that its names can be selected as fields.
    pub is_object: bool,
    /// Whether it takes in the fields of another object at run time.
    pub inherits: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Variable,
    Parameter,
    Routine,
    Macro,
    Subcircuit,
    Section,
}

/// One name in one scope.
pub struct Symbol {
    pub name: NameId,
    pub namespace: Namespace,
    pub kind: SymbolKind,
    pub scope: ScopeId,
    /// In the order of the text, and never empty. Where assignment creates variables, each assignment is one.
    pub definitions: Vec<Definition>,
    /// Whether it may get a value that none of its definitions shows.
    pub is_volatile: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Definition {
    /// The name as it is written there.
    pub site: Site,
    /// The whole declaration or assignment, in the same file.
    pub statement: NodeId,
    pub value: Option<NodeId>,
    /// The scope that it opens.
    pub body: Option<ScopeId>,
    /// Whether it stands in a branch or a loop.
    pub is_conditional: bool,
    /// The first reference that comes after it.
    pub(super) visible_from: ReferenceId,
}

/// What is done with a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// A declaration, or an assignment that creates its variable.
    Define,
    Read,
    /// An assignment that needs the variable to exist.
    Write,
    /// The name before an argument list, or an operator that is a name.
    Call,
    /// A whole argument of a call, which the callee may assign.
    Argument,
    /// An argument that need not be defined, as in a test of whether it is.
    Query,
    /// The name after a dot: a field, or a variable that holds an index.
    Member,
    /// The name of a keyword argument or of an instance's setting.
    Keyword,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Symbol(SymbolId),
    Builtin(Namespace),
    /// Nothing in the text defines it. It comes from outside, or it is a mistake.
    Free,
    /// Only the run decides: a macro's caller, an object or an instance may supply it.
    Dynamic,
}

/// One occurrence of a name.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// A name, or a node whose operator is one.
    pub site: Site,
    pub name: NameId,
    /// For a callee that turns out to be a subscripted variable, `Variable`.
    pub namespace: Namespace,
    pub scope: ScopeId,
    pub access: Access,
    pub binding: Binding,
    /// The callee of the innermost call or instance among whose arguments it stands.
    pub callee: Option<ReferenceId>,
    /// The innermost declaration whose value or body it is part of.
    pub declaration: Option<Site>,
    /// Whether it stands in an argument that may be evaluated later, elsewhere or never.
    pub is_delayed: bool,
}

/// Under which condition a statement counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branch {
    Always,
    /// Only if this arm of a conditional is chosen.
    Arm(Site),
    /// Only in this second run, where it replaces a statement of the same name.
    Alternative(Site),
}

/// A statement that defines no name in a scope, such as an element or a model, and where it counts.
pub struct Card {
    pub site: Site,
    pub scope: ScopeId,
    pub branch: Branch,
    /// For an instance, the reference to its subcircuit.
    pub callee: Option<ReferenceId>,
}

/// One include statement that was met.
pub struct Include {
    /// Its path.
    pub site: Site,
    /// For one in an included file, the statement in the analysed file that led there.
    pub via: Option<NodeId>,
    pub result: Result<Option<FileId>, IncludeError>,
}

pub enum IncludeError {
    Missing {
        path: String,
        error: crate::source::OpenError,
    },
    /// The file has no library block of this name.
    NoSection { file: FileId, name: String },
    /// These files or blocks each include the next, and the last includes the first.
    Cycle { chain: Vec<String> },
    /// It was left unread, since too much is included.
    Limit { name: String },
}

/// What every name in a tree means.
pub struct Resolution<'t> {
    pub(super) main: Cow<'t, Tree>,
    pub(super) case: Case,
    /// The included files, numbered from 1.
    pub(super) files: Vec<Arc<Parsed>>,
    pub(super) names: indexmap::IndexSet<Box<str>, rustc_hash::FxBuildHasher>,
    pub(super) scopes: Vec<Scope>,
    pub(super) symbols: Vec<Symbol>,
    pub(super) by_name: FxHashMap<(ScopeId, Namespace, NameId), SymbolId>,
    pub(super) references: Vec<Reference>,
    /// For the analysed tree.
    pub(super) by_node: FxHashMap<NodeId, ReferenceId>,
    /// The outermost calls that catch errors, in the order of the text.
    pub(super) caught: Vec<Span>,
    /// Names that text outside the tree's structure may assign, each with the scope that would own it.
    pub(super) mentions: FxHashSet<(ScopeId, NameId)>,
    /// The names that standard libraries define.
    pub(super) library_names: FxHashSet<NameId>,
    pub includes: Vec<Include>,
    /// In the order of the text, those of included files among them.
    pub cards: Vec<Card>,
    /// Places that compute a name or run text, and so may use or define any name.
    pub dynamic_sites: Vec<Site>,
    /// The scopes in which something may define names that the text does not show.
    pub(super) open_scopes: FxHashSet<ScopeId>,
    /// Whether some of the text did not parse.
    pub has_errors: bool,
    /// Whether an included file or library was not read.
    pub has_unread_includes: bool,
}

impl<'t> Resolution<'t> {
    pub(super) fn empty(main: &'t Tree, case: Case) -> Self {
        Self {
            main: Cow::Borrowed(main),
            case,
            files: Vec::new(),
            names: Default::default(),
            scopes: Vec::new(),
            symbols: Vec::new(),
            by_name: FxHashMap::default(),
            references: Vec::new(),
            by_node: FxHashMap::default(),
            caught: Vec::new(),
            mentions: FxHashSet::default(),
            library_names: FxHashSet::default(),
            includes: Vec::new(),
            cards: Vec::new(),
            dynamic_sites: Vec::new(),
            open_scopes: FxHashSet::default(),
            has_errors: false,
            has_unread_includes: false,
        }
    }

    /// The same tables with their own copy of the tree, so that they can be kept.
    pub fn into_owned(self) -> Resolution<'static> {
        Resolution {
            main: Cow::Owned(self.main.into_owned()),
            case: self.case,
            files: self.files,
            names: self.names,
            scopes: self.scopes,
            symbols: self.symbols,
            by_name: self.by_name,
            references: self.references,
            by_node: self.by_node,
            caught: self.caught,
            mentions: self.mentions,
            library_names: self.library_names,
            includes: self.includes,
            cards: self.cards,
            dynamic_sites: self.dynamic_sites,
            open_scopes: self.open_scopes,
            has_errors: self.has_errors,
            has_unread_includes: self.has_unread_includes,
        }
    }

    pub fn tree(&self, file: FileId) -> &Tree {
        self.parsed(file).map_or(&self.main, |parsed| &parsed.tree)
    }

    /// An included file, with its syntax errors.
    pub fn parsed(&self, file: FileId) -> Option<&Arc<Parsed>> {
        self.files.get(file.index().checked_sub(1)?)
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..=self.files.len()).map(FileId::new)
    }

    pub fn scope(&self, scope: ScopeId) -> &Scope {
        &self.scopes[scope.index()]
    }

    /// `scope` and the scopes around it in the text, innermost first.
    pub fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> + Clone {
        std::iter::successors(Some(scope), |&inner| self.scope(inner).parent)
    }

    /// The innermost scope of this kind around `scope`.
    pub fn innermost(&self, scope: ScopeId, kind: ScopeKind) -> Option<ScopeId> {
        self.enclosing(scope)
            .find(|&outer| self.scope(outer).kind == kind)
    }

    pub fn symbol(&self, symbol: SymbolId) -> &Symbol {
        &self.symbols[symbol.index()]
    }

    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        self.symbols
            .iter()
            .enumerate()
            .map(|(index, symbol)| (SymbolId::new(index), symbol))
    }

    /// The symbol that `scope` itself has under this name.
    pub fn own_symbol(
        &self,
        scope: ScopeId,
        namespace: Namespace,
        name: NameId,
    ) -> Option<SymbolId> {
        self.by_name.get(&(scope, namespace, name)).copied()
    }

    /// Every occurrence of a name, declarations included, in the analysed tree and in what it includes.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The occurrence at a node of the analysed tree.
    pub fn reference(&self, node: NodeId) -> Option<&Reference> {
        Some(&self.references[self.by_node.get(&node)?.index()])
    }

    pub fn binding(&self, node: NodeId) -> Option<Binding> {
        self.reference(node).map(|reference| reference.binding)
    }

    /// The name with its case folded.
    pub fn name(&self, name: NameId) -> &str {
        &self.names[name.index()]
    }

    pub fn find_name(&self, text: &str) -> Option<NameId> {
        self.names
            .get_index_of(&*self.case.fold(text))
            .map(NameId::new)
    }

    /// Where the name at `site` stands, which for an operator is less than its node.
    pub fn name_span(&self, site: Site) -> Span {
        let tree = self.tree(site.file);
        match tree.kind(site.node) {
            NodeKind::Binary { op_span, .. } | NodeKind::Assign { op_span, .. } => op_span,
            _ => tree.span(site.node),
        }
    }

    /// The name at `site` in the case in which it is written.
    pub fn spelling(&self, site: Site) -> &str {
        let tree = self.tree(site.file);
        tree.name(site.node)
            .unwrap_or_else(|| tree.source().slice(self.name_span(site)))
    }

    /// A symbol's name as its first definition writes it.
    pub fn symbol_name(&self, symbol: SymbolId) -> &str {
        self.spelling(self.symbol(symbol).definitions[0].site)
    }

    /// Whether code that the text does not show may define names that are visible in `scope`.
    pub fn is_open(&self, scope: ScopeId) -> bool {
        self.enclosing(scope)
            .any(|outer| self.open_scopes.contains(&outer))
    }

    /// The one expression that the variable at `node` is ever given, if that is sure and comes earlier.
    pub fn sole_value(&self, node: NodeId) -> Option<NodeId> {
        let reference = self.reference(node)?;
        let Binding::Symbol(symbol) = reference.binding else {
            return None;
        };
        let symbol = self.symbol(symbol);
        let [definition] = symbol.definitions[..] else {
            return None;
        };
        let is_sure = !symbol.is_volatile
            && definition.site.file == FileId::MAIN
            && reference.access != Access::Member
            && !self.has_unread_includes
            && !self.is_open(reference.scope);
        definition.value.filter(|&value| is_sure && value < node)
    }

    /// Whether a string, a macro's argument or text that did not parse may assign this name.
    pub fn is_mentioned(&self, reference: &Reference) -> bool {
        [reference.scope, ScopeId::GLOBAL]
            .iter()
            .any(|&scope| self.mentions.contains(&(scope, reference.name)))
    }

    /// Whether the program catches an error at `node`, which is then no mistake.
    pub fn is_caught(&self, node: NodeId) -> bool {
        let span = self.main.span(node);
        let after = self.caught.partition_point(|call| call.end < span.end);
        self.caught
            .get(after)
            .is_some_and(|&call| call.start < span.start)
    }
}
