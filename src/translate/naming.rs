//! Gives each name a spelling that the target accepts, and keeps different names different.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::spec::NameRules;
use crate::eval::Case;
use crate::syntax::{NodeKind, Tree};

pub struct Naming {
    rules: &'static NameRules,
    source_case: Case,
    /// By the source's folded name: the name as first seen, and its new one before any quoting.
    chosen: IndexMap<String, (String, String)>,
    /// Folded names that are in use in the target.
    taken: FxHashSet<String>,
    /// Folded names that the source has, and that nothing invented may take.
    reserved: FxHashSet<String>,
    /// For each stem, the least number that may be free.
    numbers: FxHashMap<String, u32>,
}

impl Naming {
    /// `helpers` are the names that the prelude may define.
    pub fn new(
        rules: &'static NameRules,
        source_case: Case,
        helpers: impl Iterator<Item = &'static str>,
    ) -> Self {
        Self {
            rules,
            source_case,
            chosen: IndexMap::new(),
            taken: helpers
                .map(|name| rules.case.fold(name).into_owned())
                .collect(),
            reserved: FxHashSet::default(),
            numbers: FxHashMap::default(),
        }
    }

    fn fold(&self, name: &str) -> String {
        self.rules.case.fold(name).into_owned()
    }

    /// Whether the target takes the name as it is, with no quotes.
    fn is_bare(&self, name: &str) -> bool {
        (self.rules.spell)(name).as_deref() == Some(name)
    }

    /// Whether a variable of this name has, or would get, another spelling.
    pub fn would_change(&self, name: &str) -> bool {
        self.change(name).is_some()
            || !self.is_known(name)
                && (!self.is_bare(name) || self.taken.contains(&self.fold(name)))
    }

    pub fn reserve(&mut self, tree: &Tree) {
        let functions: FxHashSet<_> = tree
            .ids()
            .filter_map(|node| match tree.kind(node) {
                NodeKind::Call { callee, .. } => Some(callee),
                NodeKind::Routine(routine) => routine.name,
                _ => None,
            })
            .collect();
        for name in tree
            .ids()
            .filter(|node| !functions.contains(node))
            .filter_map(|node| tree.name(node))
        {
            self.reserved.insert(self.fold(name));
        }
    }

    /// A name like `wish` that is legal and that nothing else has.
    pub fn invent(&mut self, wish: &str) -> String {
        const SHORTEST_LIMIT: usize = 12;
        let stem_of = |keeps: fn(char) -> bool| {
            let plain: String = wish
                .chars()
                .map(|c| if keeps(c) { c } else { '_' })
                .collect();
            let plain = plain.trim_matches('_');
            if plain.starts_with(char::is_alphabetic) {
                plain.to_owned()
            } else {
                format!("v{plain}")
            }
        };
        let mut stem = stem_of(char::is_alphanumeric);
        if !stem.is_ascii() && !self.is_bare(&format!("{stem}_")) {
            stem = stem_of(|c| c.is_ascii_alphanumeric());
        }
        // Some targets quote every name with a capital.
        if !self.is_bare(&format!("{stem}_")) {
            stem = stem.to_lowercase();
        }
        // Counting on from the last number keeps many like names from taking quadratic time.
        let first = self.numbers.get(&stem).copied().unwrap_or(1);
        let numbered = (first..).flat_map(|number: u32| {
            let suffix = if number == 1 {
                "_".to_owned()
            } else {
                format!("_{number}")
            };
            [
                format!("{stem}{suffix}"),
                format!(
                    "{}{suffix}",
                    stem.chars()
                        .take(SHORTEST_LIMIT - suffix.len())
                        .collect::<String>()
                ),
            ]
        });
        let is_free = |name: &String| {
            self.is_bare(name)
                && !self.taken.contains(&self.fold(name))
                && !self.reserved.contains(&self.fold(name))
        };
        let name = [stem.clone()]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        self.taken.insert(self.fold(&name));
        if name != stem {
            self.numbers.insert(stem, first + 1);
        }
        name
    }

    /// The spelling of a source's variable in the target.
    pub fn variable(&mut self, name: &str) -> String {
        let key = self.source_case.fold(name).into_owned();
        if !self.chosen.contains_key(&key) {
            let is_usable =
                (self.rules.spell)(name).is_some() && self.taken.insert(self.fold(name));
            let new = if is_usable {
                name.to_owned()
            } else {
                self.invent(name)
            };
            self.chosen.insert(key.clone(), (name.to_owned(), new));
        }
        self.chosen
            .get(&key)
            .and_then(|(_, new)| (self.rules.spell)(new))
            .unwrap_or_default()
    }

    pub fn is_known(&self, name: &str) -> bool {
        self.chosen.contains_key(&*self.source_case.fold(name))
    }

    /// The new name of a variable that has had to change.
    pub fn change(&self, name: &str) -> Option<&str> {
        self.chosen
            .get(&*self.source_case.fold(name))
            .filter(|(old, new)| old != new)
            .map(|(_, new)| new.as_str())
    }

    pub fn renamed(&self) -> Vec<(String, String)> {
        self.chosen
            .values()
            .filter(|(old, new)| old != new)
            .cloned()
            .collect()
    }
}
