//! The included files of one job. Each is looked up, read and scanned once, for all threads.

use std::ffi::OsString;
use std::fs;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::disk;
use crate::dialects::{FileScanner, Outline};
use crate::source::Source;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Values that are computed on first use, with no lock held.
pub struct Memo<K, V>(Mutex<FxHashMap<K, Arc<OnceLock<V>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let cell = lock(&self.0).entry(key).or_default().clone();
        cell.get_or_init(compute).clone()
    }
}

/// A regular file, under the first path by which it was found.
pub struct IncludedFile {
    pub path: PathBuf,
    /// The path with every link resolved.
    pub identity: PathBuf,
    source: OnceLock<Result<Source, String>>,
    outline: OnceLock<Outline>,
    /// The blocks that lead to no cycle, whichever deck includes them.
    pub acyclic: Mutex<FxHashSet<Option<String>>>,
}

impl IncludedFile {
    pub fn source(&self) -> Result<Source, String> {
        let read = || disk::read_regular_file(&self.path);
        self.source.get_or_init(read).clone()
    }

    /// The text is not kept for this. A file that cannot be read has an empty outline.
    pub fn outline(&self, scanner: &FileScanner) -> &Outline {
        self.outline.get_or_init(|| {
            let source = match self.source.get() {
                Some(source) => source.clone(),
                None => disk::read_regular_file(&self.path),
            };
            source.map_or_else(|_| Outline::default(), |it| (scanner.outline)(it.text()))
        })
    }
}

/// The files under a folder, by their names.
type Listing = FxHashMap<OsString, Vec<PathBuf>>;

#[derive(Default)]
pub struct Files {
    by_path: Memo<OsString, Result<Arc<IncludedFile>, String>>,
    by_identity: Memo<OsString, Arc<IncludedFile>>,
    listings: Memo<PathBuf, Arc<Listing>>,
}

impl Files {
    /// The regular file at `path`, or why there is none.
    pub fn at(&self, path: &Path) -> Result<Arc<IncludedFile>, String> {
        self.by_path.get(path.into(), || {
            disk::regular_file_length(path)?;
            let identity = fs::canonicalize(path).map_err(|error| disk::io_error_text(&error))?;
            Ok(self.by_identity.get(identity.clone().into(), || {
                Arc::new(IncludedFile {
                    path: disk::simplified(path, &identity),
                    identity,
                    source: OnceLock::new(),
                    outline: OnceLock::new(),
                    acyclic: Mutex::default(),
                })
            }))
        })
    }

    /// Whether the path of some file under `root` ends with `tail`.
    pub fn has_path_ending(&self, root: &Path, tail: &Path) -> bool {
        const MAX_ENTRIES: usize = 50_000;
        let listing = self.listings.get(root.to_owned(), || {
            let mut listing = Listing::default();
            let mut walk = ignore::WalkBuilder::new(root);
            walk.standard_filters(false).hidden(true);
            for entry in walk.build().take(MAX_ENTRIES).flatten() {
                let paths = listing.entry(entry.file_name().to_owned()).or_default();
                paths.push(entry.into_path());
            }
            Arc::new(listing)
        });
        let mut paths = tail
            .file_name()
            .and_then(|name| listing.get(name))
            .into_iter()
            .flatten();
        paths.any(|path| path.ends_with(tail) && path.is_file())
    }
}
