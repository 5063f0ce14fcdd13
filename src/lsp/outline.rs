//! The outline of a document: its definitions, each under the one that it stands in.

use std::iter::Peekable;

use gen_lsp_types::{self as protocol, DocumentSymbol};

use super::document::Document;
use crate::sema::{FileId, ScopeId, Scoping, SymbolKind};
use crate::source::Span;

struct Entry<'a> {
    name: &'a str,
    kind: protocol::SymbolKind,
    whole: Span,
    name_span: Span,
}

pub fn of(document: &Document) -> Vec<DocumentSymbol> {
    let Some(analysis) = document.analysis() else {
        return Vec::new();
    };
    let (names, tree) = (&analysis.names, analysis.tree());
    let scoping = analysis.dialect.semantics().names.scoping;
    let declares = matches!(scoping, Scoping::Declarative | Scoping::Lexical);
    let mut entries = Vec::new();
    for (_, symbol) in names.symbols() {
        let own = symbol
            .definitions
            .iter()
            .filter(|own| own.site.file == FileId::MAIN);
        for (index, definition) in own.enumerate() {
            // Where assignment creates variables, only a global's first assignment is listed.
            let is_listed_variable = declares || index == 0 && symbol.scope == ScopeId::GLOBAL;
            let kind = match symbol.kind {
                SymbolKind::Variable if is_listed_variable => protocol::SymbolKind::Variable,
                SymbolKind::Variable | SymbolKind::Parameter => continue,
                SymbolKind::Routine | SymbolKind::Macro => protocol::SymbolKind::Function,
                SymbolKind::Subcircuit => protocol::SymbolKind::Module,
                SymbolKind::Section => protocol::SymbolKind::Namespace,
            };
            let (statement, name_span) = (
                tree.span(definition.statement),
                names.name_span(definition.site),
            );
            entries.push(Entry {
                name: names.spelling(definition.site),
                kind,
                whole: Span::new(
                    statement.start.min(name_span.start),
                    statement.end.max(name_span.end),
                ),
                name_span,
            });
        }
    }
    entries.sort_by_key(|entry| (entry.whole.start, std::cmp::Reverse(entry.whole.end)));
    nest(document, &mut entries.into_iter().peekable(), u32::MAX, 0)
}

/// Takes the entries that end by `end`. Beyond a depth limit they become siblings.
fn nest<'a>(
    document: &Document,
    entries: &mut Peekable<impl Iterator<Item = Entry<'a>>>,
    end: u32,
    depth: usize,
) -> Vec<DocumentSymbol> {
    const MAX_DEPTH: usize = 20;
    let mut symbols = Vec::new();
    while let Some(entry) = entries.next_if(|entry| entry.whole.end <= end) {
        let mut children = Vec::new();
        if depth < MAX_DEPTH && entry.kind != protocol::SymbolKind::Variable {
            children = nest(document, entries, entry.whole.end, depth + 1);
        }
        #[expect(deprecated, reason = "the type has the field, and no default")]
        symbols.push(DocumentSymbol {
            name: entry.name.to_owned(),
            kind: entry.kind,
            range: document.range(entry.whole),
            selection_range: document.range(entry.name_span),
            children: (!children.is_empty()).then_some(children),
            detail: None,
            tags: None,
            deprecated: None,
        });
    }
    symbols
}
