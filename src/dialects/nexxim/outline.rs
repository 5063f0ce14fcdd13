//! Finds a netlist's includes, library blocks and search folders.
//!
//! Only the few statements that matter are parsed, so this costs little more than finding the ends
//! of the lines.

use super::elaborate::included_path;
use super::parse::GRAMMAR;
use crate::dialects::outline::{IncludeTarget, Outline};
use crate::source::Source;
use crate::syntax::{Inclusion, Mode, NodeId, NodeKind, Tree};

const KEYWORDS: &[&str] = &[
    "include", "inc", "incl", "lib", "endl", "option", "options", "opt", "control", "endc",
];

pub fn scan(text: &str) -> Outline {
    let mut outline = Outline::default();
    let source = Source::new("", relevant_statements(text));
    let tree = GRAMMAR.parse(&source, Mode::Statements).tree;
    let mut blocks = vec![(None, tree.root())];
    while let Some((block, body)) = blocks.pop() {
        let mut targets = Vec::new();
        for statement in tree.statements(body) {
            let lower_case = |name| tree.spelling(name).to_ascii_lowercase();
            let kind = tree.kind(statement);
            if let NodeKind::Section { name, body } = kind {
                blocks.push((Some(lower_case(name)), body));
            } else if let NodeKind::Options(options) = kind {
                let options = tree.list(options).iter();
                let folders = options.filter_map(|&option| search_folder(&tree, option));
                outline.search_folders.extend(folders);
            } else if let NodeKind::Include {
                what: Inclusion::Whole,
                path,
                section,
            } = kind
            {
                targets.push(IncludeTarget {
                    path: included_path(&tree, path),
                    section: section.map(lower_case),
                });
            }
        }
        // Blocks are met last to first, and of two with one name the first is the one loaded.
        outline.includes.insert(block, targets);
    }
    outline
}

fn search_folder(tree: &Tree, option: NodeId) -> Option<String> {
    let NodeKind::Keyword { name, value } = tree.kind(option) else {
        return None;
    };
    let is_search = tree.spelling(name).eq_ignore_ascii_case("search");
    is_search.then(|| included_path(tree, value))
}

/// The statements that start with one of `KEYWORDS`, with their continuation lines.
fn relevant_statements(text: &str) -> String {
    let mut kept = String::new();
    let mut is_kept = false;
    let mut is_continued = false;
    let mut start = 0;
    for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
        let line = text[start..end].trim_ascii_start();
        start = end + 1;
        match line.as_bytes() {
            _ if is_continued => {}
            [] | [b'*' | b'$' | b';', ..] | [b'/', b'/', ..] => continue,
            [b'+', ..] => {}
            [b'.', rest @ ..] => {
                let mut words = rest.split(|byte| !byte.is_ascii_alphanumeric());
                let word = words.next().unwrap_or_default();
                is_kept = KEYWORDS
                    .iter()
                    .any(|keyword| keyword.as_bytes().eq_ignore_ascii_case(word));
            }
            _ => is_kept = false,
        }
        if is_kept {
            is_continued = line.trim_ascii_end().ends_with('\\');
            kept += line;
            kept.push('\n');
        }
    }
    kept
}
