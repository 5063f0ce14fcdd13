use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::{Grammar, Mode, Parsed};
use crate::source::Source;

/// Included files as parsed, so that each is parsed once however many threads ask.
#[derive(Default)]
pub struct TreeCache(Mutex<FxHashMap<String, Entry>>);

type Entry = Arc<OnceLock<Arc<Parsed>>>;

impl TreeCache {
    pub fn get(&self, grammar: &Grammar, source: &Source) -> Arc<Parsed> {
        let entry = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry(source.name().to_owned())
            .or_default()
            .clone();
        entry
            .get_or_init(|| Arc::new(grammar.parse(source, Mode::Statements)))
            .clone()
    }
}
