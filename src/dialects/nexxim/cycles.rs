//! Finds parameters that depend on one another in a circle, without computing any.

use rustc_hash::FxHashMap;

use super::parameters::Site;
use crate::check::LintContext;
use crate::diagnostics::Diagnostic;
use crate::syntax::{NodeId, NodeKind, Tree};

/// What `w='w*2'` means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SelfUse {
    Cycle,
    /// Inside a subcircuit, the name may be one from outside.
    Outer,
}

/// Functions and parameters do not share names.
type Key = (bool, String);

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    OnPath(usize),
    Done,
}

pub fn check(cx: &mut LintContext<'_>, scope: &[Site], self_use: SelfUse) {
    let own = cx.tree;
    let is_function = |site: &Site| matches!(site.tree(own).kind(site.node), NodeKind::Routine(_));
    let key = |site: &Site| {
        (
            is_function(site),
            site.tree(own)
                .spelling(site.label(own))
                .to_ascii_lowercase(),
        )
    };
    let last: FxHashMap<Key, usize> = scope
        .iter()
        .enumerate()
        .map(|(index, site)| (key(site), index))
        .collect();
    // Which of several conditional definitions counts is not known here.
    let uses = |index: usize| -> Vec<usize> {
        let used = names_used(scope[index].tree(own), scope[index].node)
            .into_iter()
            .filter_map(|key| last.get(&key).copied());
        used.filter(|&other| {
            !scope[other].is_conditional && (other != index || self_use == SelfUse::Cycle)
        })
        .collect()
    };

    let mut visits = vec![Visit::NotYet; scope.len()];
    for start in (0..scope.len()).filter(|&index| last.get(&key(&scope[index])) == Some(&index)) {
        let mut path: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut next = Some(start);
        loop {
            match next.map(|index| (index, visits[index])) {
                Some((index, Visit::NotYet)) => {
                    visits[index] = Visit::OnPath(path.len());
                    path.push((index, uses(index)));
                }
                Some((_, Visit::OnPath(depth)))
                    if !path[depth..]
                        .iter()
                        .all(|(index, _)| is_function(&scope[*index])) =>
                {
                    report(cx, path[depth..].iter().map(|(index, _)| &scope[*index]));
                    // One report for a tangle is enough, however many ways lead round it.
                    path.drain(..)
                        .for_each(|(index, _)| visits[index] = Visit::Done);
                }
                Some(_) => {}
                None => path
                    .pop()
                    .into_iter()
                    .for_each(|(index, _)| visits[index] = Visit::Done),
            }
            let Some((_, pending)) = path.last_mut() else {
                break;
            };
            next = pending.pop();
        }
    }
}

fn report<'s>(cx: &mut LintContext<'_>, circle: impl Iterator<Item = &'s Site>) {
    let own = cx.tree;
    let links: Vec<_> = circle
        .map(|site| (site.tree(own), site.label(own)))
        .map(|(tree, label)| (tree.spelling(label), tree.source(), tree.span(label)))
        .collect();
    Diagnostic::cycle(&links)
        .into_iter()
        .for_each(|diagnostic| cx.report(diagnostic));
}

fn names_used(tree: &Tree, definition: NodeId) -> Vec<Key> {
    let own_parameters = if let NodeKind::Routine(routine) = tree.kind(definition) {
        tree.list(routine.parameters)
    } else {
        &[]
    };
    let mut used = Vec::new();
    let mut callee = None;
    tree.walk(definition, |node| {
        match tree.kind(node) {
            NodeKind::Call { callee: name, .. } => callee = Some(name),
            NodeKind::Name(name)
                if !own_parameters
                    .iter()
                    .any(|&own| tree.spelling(own).eq_ignore_ascii_case(tree.text(name))) =>
            {
                used.push((callee == Some(node), tree.text(name).to_ascii_lowercase()));
            }
            _ => {}
        }
        true
    });
    used
}
