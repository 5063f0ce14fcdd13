//! Counts how often names occur, by sorting their hashes.
//!
//! A hash table of a million names misses the cache at every step, and a sort does not.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use super::name::Key;

#[derive(Default)]
pub struct Tally {
    hashes: Vec<u64>,
}

/// The names that a [`Tally`] selected.
pub struct NameSet {
    hashes: FxHashSet<u64>,
}

/// Strong enough that two names of one netlist do not share a hash in practice.
fn hash(name: Key<'_>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(name)
}

impl Tally {
    pub fn add(&mut self, name: Key<'_>) {
        self.hashes.push(hash(name));
    }

    /// Makes `name` count as repeated.
    pub fn add_twice(&mut self, name: Key<'_>) {
        self.hashes.extend([hash(name); 2]);
    }

    pub fn single(self) -> NameSet {
        self.select(|count| count == 1)
    }

    pub fn repeated(self) -> NameSet {
        self.select(|count| count > 1)
    }

    fn select(mut self, wants: impl Fn(usize) -> bool) -> NameSet {
        self.hashes.sort_unstable();
        let runs = self.hashes.chunk_by(|a, b| a == b);
        let selected = runs.filter(|run| wants(run.len()));
        NameSet {
            hashes: selected.map(|run| run[0]).collect(),
        }
    }
}

impl NameSet {
    pub fn contains(&self, name: Key<'_>) -> bool {
        !self.hashes.is_empty() && self.hashes.contains(&hash(name))
    }
}
