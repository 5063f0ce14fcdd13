use std::path::{Component, Path, PathBuf};

/// `a/b/../c` as `a/c`. The disk is not consulted.
pub fn normalized(path: &Path) -> PathBuf {
    let mut normalized = PathBuf::new();
    for component in path.components() {
        match (component, normalized.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => {
                normalized.pop();
            }
            (Component::CurDir, _) => {}
            _ => normalized.push(component),
        }
    }
    normalized
}
