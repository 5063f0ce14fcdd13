//! Patterns for the files that are not to be checked.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};

/// Patterns as in `.gitignore`, except that `\` separates folders.
#[derive(Clone, Default)]
pub struct Exclusions(Option<Gitignore>);

impl Exclusions {
    pub fn new<'p>(patterns: impl IntoIterator<Item = &'p str>) -> Result<Self, String> {
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        builder
            .case_insensitive(cfg!(windows))
            .map_err(|error| error.to_string())?;
        for pattern in patterns {
            let mut line = pattern.replace('\\', "/");
            if line.starts_with("./") {
                line.remove(0);
            } else if line.starts_with('#') {
                line.insert(0, '\\');
            }
            builder.add_line(None, &line).map_err(|error| match error {
                ignore::Error::Glob { err, .. } => format!("`{pattern}` is not a pattern: {err}"),
                other => other.to_string(),
            })?;
        }
        let patterns = builder.build().map_err(|error| error.to_string())?;
        Ok(Self(Some(patterns)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_none_or(Gitignore::is_empty)
    }

    /// Whether the patterns match `relative`, or a folder on the way to it.
    pub fn matches(&self, relative: &Path, kind: EntryKind) -> bool {
        let is_folder = kind == EntryKind::Folder;
        !relative.has_root()
            && !relative.as_os_str().is_empty()
            && self.0.as_ref().is_some_and(|patterns| {
                let found = patterns.matched_path_or_any_parents(relative, is_folder);
                found.is_ignore()
            })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
}
