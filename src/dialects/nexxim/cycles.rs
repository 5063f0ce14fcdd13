//! Finds parameters that depend on one another in a circle, without computing any.

use rustc_hash::FxHashMap;

use crate::check::LintContext;
use crate::diagnostics::Diagnostic;
use crate::sema::{Access, Binding, Resolution, ScopeId, Site, SymbolId, SymbolKind};

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    /// At this depth of the current path.
    OnPath(usize),
    Done,
}

/// The definition that counts, unless a condition decides that.
fn last_definition(names: &Resolution<'_>, symbol: SymbolId) -> Option<Site> {
    let last = names.symbol(symbol).definitions.last()?;
    (!last.is_conditional).then_some(last.site)
}

/// For each definition, the symbols of its own scope that it uses.
fn dependencies(names: &Resolution<'_>) -> FxHashMap<Site, Vec<SymbolId>> {
    let mut uses = FxHashMap::<Site, Vec<SymbolId>>::default();
    for reference in names.references() {
        let (Some(user), Binding::Symbol(used)) = (reference.declaration, reference.binding) else {
            continue;
        };
        let symbol = names.symbol(used);
        // Inside a subcircuit, `w='w*2'` may mean a `w` from outside. An instance may replace a default.
        let is_outer =
            symbol.scope != ScopeId::GLOBAL && last_definition(names, used) == Some(user);
        if reference.access != Access::Define && symbol.kind != SymbolKind::Parameter && !is_outer {
            uses.entry(user).or_default().push(used);
        }
    }
    uses
}

pub fn check(cx: &mut LintContext<'_>) {
    let names = cx.names.clone();
    let uses = dependencies(&names);
    let uses_of = |symbol| {
        last_definition(&names, symbol)
            .and_then(|site| uses.get(&site))
            .map(|used| used.iter())
    };
    let mut visits = FxHashMap::<SymbolId, Visit>::default();
    for (start, _) in names.symbols() {
        let mut path = Vec::new();
        let mut next = Some(start);
        loop {
            match next.map(|symbol| (symbol, visits.get(&symbol).copied())) {
                Some((symbol, None)) => {
                    if let Some(used) = uses_of(symbol) {
                        visits.insert(symbol, Visit::OnPath(path.len()));
                        path.push((symbol, used));
                    }
                }
                // Functions alone may call one another.
                Some((_, Some(Visit::OnPath(depth))))
                    if path[depth..]
                        .iter()
                        .any(|(symbol, _)| names.symbol(*symbol).kind != SymbolKind::Routine) =>
                {
                    report(cx, path[depth..].iter().map(|(symbol, _)| *symbol));
                    // One report for a tangle is enough, however many ways lead round it.
                    visits.extend(path.drain(..).map(|(symbol, _)| (symbol, Visit::Done)));
                }
                Some(_) => {}
                None => visits.extend(path.pop().map(|(symbol, _)| (symbol, Visit::Done))),
            }
            let Some((_, pending)) = path.last_mut() else {
                break;
            };
            next = pending.next_back().copied();
        }
    }
}

fn report(cx: &mut LintContext<'_>, circle: impl Iterator<Item = SymbolId>) {
    let names = cx.names.clone();
    let links: Vec<_> = circle
        .filter_map(|symbol| last_definition(&names, symbol))
        .map(|site| {
            (
                names.spelling(site),
                names.tree(site.file).source(),
                names.name_span(site),
            )
        })
        .collect();
    if let Some(diagnostic) = Diagnostic::cycle(&links) {
        cx.report(diagnostic);
    }
}
