//! Decides whether the tables show every use of a symbol, so that it can be renamed.

use rustc_hash::FxHashSet;

use super::StaticSemantics;
use super::name_rules::{Calls, Case, Names, Namespace, Scoping};
use super::resolution::{
    Access, Binding, FileId, Reference, Resolution, ScopeId, ScopeKind, Site, Symbol, SymbolId,
    SymbolKind,
};
use crate::source::Span;
use crate::syntax::{Literal, NodeId, NodeKind, Tree};

/// A place that makes a rename unsafe.
pub struct Obstacle {
    pub reason: &'static str,
    pub file: FileId,
    pub span: Span,
}

/// The renaming of one symbol.
pub struct Rename<'a> {
    pub semantics: &'a dyn StaticSemantics,
    pub names: &'a Resolution<'a>,
    pub symbol: SymbolId,
    /// The marks that open a comment.
    pub comment_marks: &'a [&'a str],
    /// Whether line 1 is a title, and not code.
    pub has_title: bool,
    pub has_syntax_errors: bool,
}

impl Rename<'_> {
    /// The places to edit, in the order of the text.
    pub fn spans(&self) -> Result<Vec<Span>, Obstacle> {
        let mut spans = self.names.closing_names(self.symbol);
        spans.extend(self.uses().map(|own| self.names.name_span(own.site)));
        spans.sort();
        spans.dedup();
        self.check_definitions()?;
        self.check_references()?;
        self.check_unseen_code()?;
        for file in self.names.files() {
            self.check_nodes(file)?;
            self.check_unparsed_text(file)?;
        }
        Ok(spans)
    }

    fn rules(&self) -> &Names {
        self.semantics.names()
    }

    fn target(&self) -> &Symbol {
        self.names.symbol(self.symbol)
    }

    fn uses(&self) -> impl Iterator<Item = &Reference> {
        let references = self.names.references().iter();
        references.filter(|own| own.binding == Binding::Symbol(self.symbol))
    }

    fn refuse(&self, reason: &'static str, site: Site) -> Result<(), Obstacle> {
        Err(Obstacle {
            reason,
            file: site.file,
            span: self.names.name_span(site),
        })
    }

    /// The routine or macro outside which no code can name the symbol.
    fn private_scope(&self) -> Option<ScopeId> {
        let symbol = self.target();
        let (scope, name) = (self.names.scope(symbol.scope), self.names.name(symbol.name));
        let is_private = match (
            self.rules().scoping,
            self.names.tree(scope.site.file).kind(scope.site.node),
        ) {
            (
                Scoping::Global { is_temporary },
                NodeKind::Macro {
                    private_temporaries,
                    ..
                },
            ) => {
                scope.kind == ScopeKind::Macro
                    && ((self.rules().analysis.is_private)(name)
                        || private_temporaries && is_temporary(name))
            }
            (Scoping::PerRoutine { .. } | Scoping::Lexical, _) => {
                symbol.scope != ScopeId::GLOBAL && !scope.is_object
            }
            (Scoping::Global { .. } | Scoping::Declarative, _) => false,
        };
        is_private.then_some(symbol.scope)
    }

    /// Whether code at this place could name the symbol.
    fn is_reachable(&self, file: FileId, span: Span) -> bool {
        self.private_scope().is_none_or(|scope| {
            let site = self.names.scope(scope).site;
            let whole = self.names.tree(site.file).span(site.node);
            site.file == file && whole.start <= span.end && span.start <= whole.end
        })
    }

    fn check_definitions(&self) -> Result<(), Obstacle> {
        let (names, symbol) = (self.names, self.target());
        let first = symbol.definitions[0].site;
        if matches!(symbol.kind, SymbolKind::Macro | SymbolKind::Section) {
            return self.refuse("other files load it by this name", first);
        }
        if self
            .rules()
            .effect(Namespace::Variable, names.name(symbol.name))
            .is_some()
        {
            return self.refuse("the language gives this name a meaning", first);
        }
        if !matches!(self.rules().scoping, Scoping::Declarative) {
            return Ok(());
        }
        // A value passes down through instances, so only leaf subcircuits are independent.
        let parents: FxHashSet<ScopeId> = names
            .references()
            .iter()
            .filter(|own| own.namespace == Namespace::Subcircuit)
            .map(|own| own.scope)
            .collect();
        let is_independent = |scope| match names.scope(scope).kind {
            ScopeKind::Subcircuit => !parents.contains(&scope),
            kind => kind == ScopeKind::Routine,
        };
        let is_argument = |own: &Symbol| names.scope(own.scope).kind == ScopeKind::Routine;
        for (id, other) in names.symbols() {
            if id != self.symbol
                && (other.name, other.namespace) == (symbol.name, symbol.namespace)
                && !is_argument(symbol)
                && !is_argument(other)
                && !(is_independent(symbol.scope) && is_independent(other.scope))
            {
                return self.refuse(
                    "it is also defined at another level",
                    other.definitions[0].site,
                );
            }
        }
        Ok(())
    }

    fn check_references(&self) -> Result<(), Obstacle> {
        for reference in self.names.references() {
            if let Some(reason) = self.reference_obstacle(reference) {
                return self.refuse(reason, reference.site);
            }
        }
        Ok(())
    }

    fn reference_obstacle(&self, reference: &Reference) -> Option<&'static str> {
        let (names, symbol) = (self.names, self.target());
        let is_use = reference.binding == Binding::Symbol(self.symbol);
        let is_declarative = matches!(self.rules().scoping, Scoping::Declarative);
        if is_use && reference.site.file != FileId::MAIN {
            return Some("it is defined or used in another file");
        }
        if reference.access == Access::Keyword && !is_declarative {
            let callee = names.references()[reference.callee?.index()].binding;
            let bodies: Vec<ScopeId> = names.bodies(callee).collect();
            let is_same = reference.name == symbol.name;
            let may_name_it = if bodies.contains(&symbol.scope) {
                reference.binding == Binding::Dynamic || is_same && bodies.len() > 1
            } else {
                is_same && bodies.is_empty() && !matches!(callee, Binding::Builtin(_))
            };
            return (may_name_it && symbol.kind == SymbolKind::Parameter)
                .then_some("an abbreviated or indirect keyword may name it");
        }
        if reference.name != symbol.name
            || !self.is_reachable(reference.site.file, names.name_span(reference.site))
        {
            return None;
        }
        if reference.access == Access::Member {
            Some("the name after a dot may be a field or this variable")
        } else if names.scope(reference.scope).kind == ScopeKind::Macro
            && self.private_scope().is_none()
        {
            Some("a macro's body shares this name with its caller")
        } else if reference.binding == Binding::Dynamic {
            Some("a use of this name is only resolved at run time")
        } else if is_declarative && is_use && reference.access == Access::Keyword {
            let callee = names.references()[reference.callee?.index()].binding;
            (names.bodies(callee).count() > 1).then_some("its subcircuit is defined twice")
        } else {
            None
        }
    }

    fn check_unseen_code(&self) -> Result<(), Obstacle> {
        let names = self.names;
        for &site in &names.dynamic_sites {
            if self.is_reachable(site.file, names.name_span(site)) {
                return self.refuse("a computed name or text that is run may use it", site);
            }
        }
        if names.has_unread_includes && self.private_scope().is_none() {
            let unread = names
                .includes
                .iter()
                .find(|own| !matches!(own.result, Ok(Some(_))));
            let site = unread.map_or(self.target().definitions[0].site, |own| own.site);
            return self.refuse("an included file that was not read may use it", site);
        }
        Ok(())
    }

    /// Where the symbol's name is a whole word in `text`.
    fn find_words(&self, text: &str) -> Vec<Span> {
        let name = self.names.name(self.target().name);
        let folded = match self.rules().case {
            Case::Ignored => text.to_ascii_lowercase(),
            Case::Significant => text.to_owned(),
        };
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        folded
            .match_indices(name)
            .map(|(start, _)| start..start + name.len())
            .filter(|at| {
                !text[..at.start].ends_with(is_word) && !text[at.end..].starts_with(is_word)
            })
            .map(Span::of)
            .collect()
    }

    /// Looks for the name in nodes that hold text, and in nodes that pass the name itself on.
    fn check_nodes(&self, file: FileId) -> Result<(), Obstacle> {
        let (names, tree) = (self.names, self.names.tree(file));
        let (parents, symbol) = (tree.parents(), self.target());
        let has_name = |text: &str| !self.find_words(text).is_empty();
        let is_name =
            |node| tree.name(node).and_then(|own| names.find_name(own)) == Some(symbol.name);
        let has_macros = self.rules().calls == Calls::BuiltinOrMacro;
        for node in tree.ids() {
            let reason = match tree.kind(node) {
                NodeKind::Error if has_name(tree.source_text(node)) => {
                    "it occurs in text that did not parse"
                }
                NodeKind::Verbatim { .. } | NodeKind::Placeholder
                    if has_name(tree.source_text(node)) =>
                {
                    "it occurs in a macro's argument, which is passed as text"
                }
                NodeKind::Literal(Literal::Symbol(text))
                    if tree.text(text) == names.name(symbol.name) =>
                {
                    "a symbol with this name may stand for it"
                }
                NodeKind::Literal(Literal::String(text))
                    if has_name(tree.text(text))
                        && self.may_be_code(tree, &parents, node, tree.text(text)) =>
                {
                    "it occurs in a string that may be run, or be read as a name or a formula"
                }
                NodeKind::Member { name, .. }
                    if has_macros
                        && is_name(name)
                        && self.uses().any(|own| self.is_positional(own)) =>
                {
                    "a component may take its name from this variable"
                }
                NodeKind::Reference(name)
                    if is_name(name)
                        && names.symbols().any(|(_, own)| {
                            own.name == symbol.name && own.kind == SymbolKind::Routine
                        }) =>
                {
                    "a pointer may lead to the routine or to the variable of this name"
                }
                _ => continue,
            };
            if self.is_reachable(file, tree.span(node)) {
                return self.refuse(reason, Site { file, node });
            }
        }
        Ok(())
    }

    /// Whether a use is a whole argument with no keyword before it.
    fn is_positional(&self, reference: &Reference) -> bool {
        let source = self.names.tree(reference.site.file).source();
        let before = source.slice(Span::new(0, self.names.name_span(reference.site).start));
        reference.access == Access::Argument && before.trim_end().ends_with(['(', ','])
    }

    /// Whether a string that holds the name may be more than a message.
    fn may_be_code(
        &self,
        tree: &Tree,
        parents: &[Option<NodeId>],
        node: NodeId,
        text: &str,
    ) -> bool {
        let rules = self.rules();
        if rules.calls != Calls::BuiltinOrMacro {
            let is_name = rules.case.fold(text) == self.names.name(self.target().name);
            return is_name && !self.is_consumed_by_builtin(tree, parents, node);
        }
        let is_formula = text.split_once('=').is_some_and(|(left, right)| {
            !left.trim().is_empty() && right.contains(char::is_alphanumeric)
        });
        let is_word = |word: &&str| word.chars().all(char::is_alphabetic);
        let words: Vec<&str> = text.split(' ').filter(|word| !word.is_empty()).collect();
        let is_prose = !text.contains(['(', '$', '=', ';'])
            && words.windows(2).any(|pair| {
                pair[0].ends_with(char::is_alphanumeric)
                    && pair[1].starts_with(char::is_alphanumeric)
                    && pair.iter().any(is_word)
            });
        (rules.analysis.may_assign)(text)
            || is_formula
            || !is_prose && !self.is_consumed_by_builtin(tree, parents, node)
    }

    /// Whether `node` is an argument of a built-in whose result is unused, such as one that prints.
    fn is_consumed_by_builtin(
        &self,
        tree: &Tree,
        parents: &[Option<NodeId>],
        node: NodeId,
    ) -> bool {
        let mut ancestors =
            std::iter::successors(parents[node.index()], |outer| parents[outer.index()])
                .map(|outer| tree.kind(outer))
                .skip_while(|kind| matches!(kind, NodeKind::Keyword { .. }));
        let (namespace, callee) = match (ancestors.next(), ancestors.next()) {
            (Some(NodeKind::Invoke { name, .. }), _) => (Namespace::Subroutine, name),
            (
                Some(NodeKind::Call { callee, .. }),
                None | Some(NodeKind::Line(_) | NodeKind::Block(_) | NodeKind::If { .. }),
            ) => (Namespace::Function, callee),
            _ => return false,
        };
        tree.name(callee)
            .is_some_and(|name| self.semantics.builtin(namespace, name).is_some())
    }

    /// A netlist's tree leaves out bare words and whole cards, and error recovery skips text.
    fn check_unparsed_text(&self, file: FileId) -> Result<(), Obstacle> {
        let (names, tree) = (self.names, self.names.tree(file));
        let has_errors = names
            .parsed(file)
            .map_or(self.has_syntax_errors, |own| own.has_errors());
        let is_netlist = matches!(self.rules().scoping, Scoping::Declarative);
        let is_argument = names.scope(self.target().scope).kind == ScopeKind::Routine;
        if !has_errors && (!is_netlist || is_argument) {
            return Ok(());
        }
        let mut known: FxHashSet<u32> = names
            .references()
            .iter()
            .filter(|own| own.site.file == file && own.name == self.target().name)
            .map(|own| names.name_span(own.site).start)
            .collect();
        if file == FileId::MAIN {
            known.extend(
                names
                    .closing_names(self.symbol)
                    .iter()
                    .map(|span| span.start),
            );
        }
        let cards: Vec<NodeId> = tree
            .ids()
            .filter(|&node| matches!(tree.kind(node), NodeKind::Card { .. }))
            .collect();
        for span in self.find_words(tree.source().text()) {
            if known.contains(&span.start)
                || self.is_comment(file, span)
                || is_device_key(tree, &cards, span)
            {
                continue;
            }
            let reason = if has_errors {
                "it occurs in text that did not parse"
            } else {
                "it occurs as a bare word or in a command that is not analysed"
            };
            return Err(Obstacle { reason, file, span });
        }
        Ok(())
    }

    fn is_comment(&self, file: FileId, span: Span) -> bool {
        let source = self.names.tree(file).source();
        let line = source.line_index(span.start);
        let before = source.slice(Span::new(source.line_span(line).start, span.start));
        let opens_comment = |mark: &&str| {
            // Within a line, a mark that is also an operator does not open a comment.
            let is_operator = mark.ends_with('*');
            before.trim_start().starts_with(mark) && *mark != "/*"
                || !is_operator && before.contains(&format!(" {mark} "))
        };
        self.has_title && file == FileId::MAIN && line == 0
            || self.comment_marks.iter().any(opens_comment)
    }
}

/// Whether `span` is the `w` of `w=1` on a card, which names a device's own parameter.
fn is_device_key(tree: &Tree, cards: &[NodeId], span: Span) -> bool {
    let after = &tree.source().text()[span.end as usize..];
    let next = cards.partition_point(|&card| tree.span(card).end < span.end);
    let Some(&card) = cards.get(next) else {
        return false;
    };
    let NodeKind::Card { name, .. } = tree.kind(card) else {
        return false;
    };
    let Some(value) = after.trim_start().strip_prefix('=') else {
        return false;
    };
    // A command may sweep `w=1`, but `w='w'` only passes the parameter on.
    let value = value.trim_start_matches([' ', '\'', '"', '{', '(']);
    let is_passed_on = value.starts_with(tree.source().slice(span));
    tree.span(card).start <= span.start && (is_passed_on || !tree.spelling(name).starts_with('.'))
}
