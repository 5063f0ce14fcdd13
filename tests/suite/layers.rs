//! Dependencies between the top-level modules point one way.

use std::path::Path;

use crate::cases::assert_none;

const LAYERS: [&str; 14] = [
    "limits",
    "source",
    "diagnostics",
    "rulebook",
    "syntax",
    "sema",
    "eval",
    "check",
    "translate",
    "dialects",
    "api",
    "table",
    "lsp",
    "cli",
];

#[test]
fn each_module_uses_only_those_below_it() {
    let mut upward = Vec::new();
    for (index, layer) in LAYERS.iter().enumerate().skip(1) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("src")
            .join(layer);
        for path in ignore::Walk::new(folder)
            .map(|entry| entry.unwrap().into_path())
            .filter(|path| path.is_file())
        {
            let text = std::fs::read_to_string(&path).unwrap();
            let used = LAYERS[index + 1..]
                .iter()
                .filter(|higher| text.contains(&format!("crate::{higher}")));
            upward.extend(used.map(|higher| format!("{} uses {higher}", path.display())));
        }
    }
    assert_none(&upward);
}
