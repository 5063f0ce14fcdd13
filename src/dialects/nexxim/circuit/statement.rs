//! One statement of a netlist, as the words that the parser recorded.

use super::name::Name;
use crate::sema::{Branch, Card, FileId, Resolution, ScopeId, Site};
use crate::source::Span;
use crate::syntax::{NodeKind, Tree, Word};

#[derive(Clone, Copy)]
pub struct Statement<'t> {
    pub tree: &'t Tree,
    pub site: Site,
    pub scope: ScopeId,
    pub branch: Branch,
    /// An element's name, or a keyword with its dot.
    pub head: Name<'t>,
    /// `None` where the words are not as the source has them.
    pub words: Option<&'t [Word]>,
}

impl<'t> Statement<'t> {
    pub fn of(names: &'t Resolution<'_>, card: &Card) -> Self {
        let (tree, Site { file, node }) = (names.tree(card.site.file), card.site);
        let span = match tree.kind(node) {
            NodeKind::Card { name, .. } | NodeKind::Instance { name, .. } => tree.span(name),
            _ => tree.span(node).head(
                tree.source_text(node)
                    .find(char::is_whitespace)
                    .unwrap_or(0),
            ),
        };
        let head = Name {
            text: tree.source().slice(span),
            file,
            span,
        };
        Self {
            tree,
            site: card.site,
            scope: card.scope,
            branch: card.branch,
            head,
            words: tree.words(node),
        }
    }

    pub fn is_in_main_file(&self) -> bool {
        self.site.file == FileId::MAIN
    }

    pub fn span(&self) -> Span {
        self.tree.span(self.site.node)
    }

    pub fn name_at(&self, span: Span) -> Name<'t> {
        Name {
            text: self.tree.source().slice(span),
            file: self.site.file,
            span,
        }
    }

    /// The words before the first `label=value`.
    pub fn positional(&self) -> &'t [Word] {
        let words = self.words.unwrap_or_default();
        &words[..words
            .iter()
            .position(|word| word.label().is_some())
            .unwrap_or(words.len())]
    }

    pub fn labels(&self) -> impl Iterator<Item = Name<'t>> {
        self.words
            .unwrap_or_default()
            .iter()
            .filter_map(|word| Some(self.name_at(word.label()?)))
    }

    /// Whether `(` follows the word at once, as in `POLY(2)` or a node `d(3)`.
    pub fn opens_list(&self, word: &Word) -> bool {
        !word.is_quoted
            && self
                .tree
                .source()
                .text()
                .as_bytes()
                .get(word.text.end as usize)
                == Some(&b'(')
    }

    /// Whether a `$` comment in it holds fields for another program: CDL's `$[model]`, `$.MODEL=m`
    /// and `$PINS a=b`, or PSpice's nodes `$N_0001` and `$G_VDD`.
    pub fn has_hidden_fields(&self) -> bool {
        self.has_hidden_fields_up_to(self.span().end)
    }

    pub fn has_hidden_fields_up_to(&self, end: u32) -> bool {
        let (text, span) = (
            self.tree.source().text().as_bytes(),
            self.span().start as usize..end as usize,
        );
        let after = text[span.end..]
            .iter()
            .take_while(|byte| b" \t\n+".contains(byte))
            .count();
        let end = text.len().min(span.end + after + 1);
        memchr::memchr_iter(b'$', &text[span.start..end]).any(|offset| {
            let (before, comment) = text.split_at(span.start + offset + 1);
            matches!(before, [.., b' ' | b'\t' | b'\n' | b'+', b'$'])
                && (matches!(
                    comment,
                    [b'[' | b'.', ..] | [b'N' | b'G' | b'D' | b'n' | b'g' | b'd', b'_', ..]
                ) || comment.starts_with(b"PINS")
                    || comment.starts_with(b"SUB="))
        })
    }

    /// Every run of characters in it that could be the name of a node, and each step of a path.
    pub fn possible_nodes(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        let text = self.tree.source_text(self.site.node);
        let words = text
            .split(|c: char| c.is_whitespace() || "(),='\"{}".contains(c))
            .filter(|word| !word.is_empty());
        words.flat_map(|word| {
            [
                word,
                word.trim_start_matches('+'),
                word.rsplit(['.', ':']).next().unwrap_or(word),
            ]
        })
    }
}
