//! Whether a subcircuit, or anything below it, may read a parameter.
//!
//! This searches the text, since `sema` records no bare words, nor the cards of included files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Circuit;
use super::name::Key;
use crate::sema::{Namespace, ScopeId, Site};

/// How many bodies all searches together may visit. After that, every name counts as read.
const SEARCH_LIMIT: usize = 2_000_000;

#[derive(Default)]
struct Uses<'t> {
    words: FxHashSet<Key<'t>>,
    /// Whether it has an include, or an instance of an unknown subcircuit.
    is_open: bool,
    children: FxHashSet<ScopeId>,
}

pub struct ParameterUses<'c, 't> {
    circuit: &'c Circuit<'t>,
    bodies: FxHashMap<ScopeId, Uses<'t>>,
    answers: FxHashMap<(ScopeId, Key<'t>), bool>,
    /// What models and definitions at the top level read, which a subcircuit may use.
    shared: Option<Uses<'t>>,
    visits: usize,
}

impl<'c, 't> ParameterUses<'c, 't> {
    pub fn new(circuit: &'c Circuit<'t>) -> Self {
        Self {
            circuit,
            bodies: FxHashMap::default(),
            answers: FxHashMap::default(),
            shared: None,
            visits: 0,
        }
    }

    pub fn may_read(&mut self, body: ScopeId, name: Key<'t>) -> bool {
        if let Some(&answer) = self.answers.get(&(body, name)) {
            return answer;
        }
        let circuit = self.circuit;
        let answer = self.search(body, name) || {
            let shared = self.shared.get_or_insert_with(|| shared_uses(circuit));
            shared.words.contains(&name)
        };
        self.answers.insert((body, name), answer);
        answer
    }

    fn search(&mut self, start: ScopeId, name: Key<'t>) -> bool {
        let circuit = self.circuit;
        let (mut pending, mut seen) = (vec![start], FxHashSet::default());
        while let Some(scope) = pending.pop() {
            self.visits += 1;
            if !seen.insert(scope) {
                continue;
            }
            let uses = self
                .bodies
                .entry(scope)
                .or_insert_with(|| body_uses(circuit, scope));
            if uses.is_open || uses.words.contains(&name) || self.visits > SEARCH_LIMIT {
                return true;
            }
            pending.extend(&uses.children);
        }
        false
    }
}

fn text_at<'t>(circuit: &Circuit<'t>, site: Site) -> &'t str {
    circuit.names.tree(site.file).source_text(site.node)
}

fn body_uses<'t>(circuit: &Circuit<'t>, scope: ScopeId) -> Uses<'t> {
    let body = &circuit.bodies[&scope];
    let mut uses = Uses::default();
    uses.scan(text_at(circuit, circuit.names.scope(scope).site));
    let resolved = body.children.chunk_by(|a, b| a.0 == b.0).count();
    uses.is_open |= body
        .elements
        .iter()
        .filter(|element| element.is_instance())
        .count()
        > resolved;
    uses.children = body.children.iter().map(|&(_, child)| child).collect();
    uses
}

fn shared_uses<'t>(circuit: &Circuit<'t>) -> Uses<'t> {
    let names = circuit.names;
    let mut uses = Uses::default();
    for card in names
        .cards
        .iter()
        .filter(|card| card.scope == ScopeId::GLOBAL)
    {
        let text = text_at(circuit, card.site);
        if starts_with_any(text, &[".model", ".func"]) {
            uses.scan(text);
        }
    }
    for &symbol in &names.scope(ScopeId::GLOBAL).symbols {
        let symbol = names.symbol(symbol);
        if matches!(symbol.namespace, Namespace::Variable | Namespace::Function) {
            for definition in &symbol.definitions {
                uses.scan(text_at(
                    circuit,
                    Site {
                        node: definition.statement,
                        ..definition.site
                    },
                ));
            }
        }
    }
    uses
}

fn starts_with_any(text: &str, starts: &[&str]) -> bool {
    starts
        .iter()
        .any(|start| text.get(..start.len()).map(Key) == Some(Key(start)))
}

impl<'t> Uses<'t> {
    /// Adds each word but those that are being set.
    fn scan(&mut self, text: &'t str) {
        let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        for line in text
            .lines()
            .map(str::trim_start)
            .filter(|line| !line.starts_with('*'))
        {
            self.is_open |= starts_with_any(line, &[".inc", ".lib"]);
            // In a condition or in quotes, `=` compares.
            let is_condition = starts_with_any(line, &[".if", ".el"]);
            let (mut rest, mut is_quoted) = (line, false);
            while let Some(start) = rest.find(is_in_word) {
                let (gap, from_word) = rest.split_at(start);
                is_quoted ^= gap.matches(['\'', '"', '{', '}']).count() % 2 == 1;
                let length = from_word
                    .find(|c| !is_in_word(c))
                    .unwrap_or(from_word.len());
                let (word, after) = from_word.split_at(length);
                let value = after.trim_start().strip_prefix('=');
                let is_set = value.is_some_and(|value| !value.starts_with('='))
                    && !(is_quoted || is_condition || gap.ends_with('('));
                if !is_set && !word.starts_with(|c: char| c.is_ascii_digit()) {
                    self.words.insert(Key(word));
                }
                rest = after;
            }
        }
    }
}
