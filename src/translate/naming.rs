//! Gives each name a spelling that the target accepts, and keeps different names different.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::NameRules;
use crate::eval::Case;
use crate::syntax::{NodeKind, Tree};

pub struct Naming {
    semantics: &'static NameRules,
    source_case: Case,
    /// By the source's folded name: the name as first seen, and its new one before any quoting.
    chosen: IndexMap<String, (String, String)>,
    /// Folded names that are in use in the target.
    taken: FxHashSet<String>,
    /// Folded names that the source has, and that nothing invented may take.
    reserved: FxHashSet<String>,
}

impl Naming {
    pub fn new(semantics: &'static NameRules, source_case: Case) -> Self {
        Self {
            semantics,
            source_case,
            chosen: IndexMap::new(),
            taken: FxHashSet::default(),
            reserved: FxHashSet::default(),
        }
    }

    fn fold(&self, name: &str) -> String {
        self.semantics.case.fold(name).into_owned()
    }

    pub fn reserve(&mut self, tree: &Tree) {
        let callees: FxHashSet<_> = tree
            .ids()
            .filter_map(|node| {
                if let NodeKind::Call { callee, .. } = tree.kind(node) {
                    Some(callee)
                } else {
                    None
                }
            })
            .collect();
        for name in tree
            .ids()
            .filter(|node| !callees.contains(node))
            .filter_map(|node| tree.name(node))
        {
            self.reserved.insert(self.fold(name));
        }
    }

    /// A name like `wish` that is legal and that nothing else has.
    pub fn invent(&mut self, wish: &str) -> String {
        const SHORTEST_LIMIT: usize = 12;
        let plain: String = wish
            .chars()
            .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
            .collect();
        let plain = plain.trim_matches('_');
        let stem = if plain.starts_with(char::is_alphabetic) {
            plain.to_owned()
        } else {
            format!("v{plain}")
        };
        let numbered = (1..).flat_map(|number: u32| {
            let suffix = if number == 1 {
                "_".to_owned()
            } else {
                format!("_{number}")
            };
            [
                format!("{stem}{suffix}"),
                format!(
                    "{}{suffix}",
                    &stem[..stem.len().min(SHORTEST_LIMIT - suffix.len())]
                ),
            ]
        });
        let is_free = |name: &String| {
            (self.semantics.spell)(name).as_ref() == Some(name)
                && !self.taken.contains(&self.fold(name))
                && !self.reserved.contains(&self.fold(name))
        };
        let name = [stem.clone()]
            .into_iter()
            .chain(numbered)
            .find(is_free)
            .unwrap_or_default();
        self.taken.insert(self.fold(&name));
        name
    }

    /// The spelling of a source's variable in the target.
    pub fn variable(&mut self, name: &str) -> String {
        let key = self.source_case.fold(name).into_owned();
        if !self.chosen.contains_key(&key) {
            let is_usable =
                (self.semantics.spell)(name).is_some() && self.taken.insert(self.fold(name));
            let new = if is_usable {
                name.to_owned()
            } else {
                self.invent(name)
            };
            self.chosen.insert(key.clone(), (name.to_owned(), new));
        }
        self.chosen
            .get(&key)
            .and_then(|(_, new)| (self.semantics.spell)(new))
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
