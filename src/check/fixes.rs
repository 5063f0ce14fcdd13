//! Gathers the edits that keep a file's meaning.

use super::{CheckConfig, Checker};
use crate::diagnostics::{Diagnostic, Edit};
use crate::source::{Source, splice};
use crate::syntax::same_shape;

/// The edits of every safe fix, in order, and how many fixes they make.
///
/// The edited text is parsed again, and no edit is given unless its tree is the same.
pub fn safe_edits(
    checker: &Checker,
    check_config: &'static CheckConfig,
    source: &Source,
    diagnostics: &[Diagnostic],
) -> (Vec<Edit>, usize) {
    let own = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.source().is(source));
    let mut fixes: Vec<&[Edit]> = own
        .filter_map(|diagnostic| diagnostic.fix())
        .map(|fix| fix.edits.as_slice())
        .collect();
    fixes.sort_by_key(|edits| {
        (
            edits.first().map(|edit| edit.span),
            edits.last().map(|edit| edit.span),
        )
    });
    fixes.dedup();
    let mut edits = fixes.concat();
    // Where a parenthesis closes and another opens at one place, the closer comes first.
    edits.sort_by_key(|edit| (edit.span, edit.text != ")"));

    let bytes = splice(
        source.text().as_bytes(),
        edits.iter().map(|edit| (edit.span, edit.text.as_str())),
    );
    let edited = Source::new(source.name(), String::from_utf8_lossy(&bytes));
    let mut pairs = checker
        .parse(check_config, source)
        .zip(checker.parse(check_config, &edited));
    if edits.is_empty()
        || pairs.all(|(old, new)| {
            same_shape(&old.tree, &new.tree) && old.has_errors() == new.has_errors()
        })
    {
        return (edits, fixes.len());
    }
    (Vec::new(), 0)
}
