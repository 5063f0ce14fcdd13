//! Which codes are reported.

use std::collections::BTreeSet;

use crate::diagnostics::{Category, Code, nearest};

#[derive(Clone, Debug)]
pub struct Selection(BTreeSet<Code>);

impl Default for Selection {
    fn default() -> Self {
        Self(
            Code::ALL
                .iter()
                .copied()
                .filter(|code| code.is_on_by_default())
                .collect(),
        )
    }
}

impl Selection {
    const GROUPS: [&str; 5] = ["all", "syntax", "semantic", "lint", "portability"];

    /// The codes that a code's name or a group's name stands for.
    pub fn codes(name: &str) -> Result<Vec<Code>, String> {
        let is_meant = |code: &Code| match name {
            "all" => true,
            "portability" => *code == Code::UndocumentedForm,
            _ => code.name() == name || code.category().name() == name && code.is_on_by_default(),
        };
        let codes: Vec<Code> = Code::ALL.iter().copied().filter(is_meant).collect();
        if !codes.is_empty() {
            return Ok(codes);
        }
        Err(
            match nearest(
                name,
                Code::ALL.iter().map(|code| code.name()).chain(Self::GROUPS),
            ) {
                Some(meant) => format!("`{name}` is not a code; did you mean `{meant}`?"),
                None => format!("`{name}` is not a code; `precedent rule` lists them"),
            },
        )
    }

    /// These codes, and syntax errors, since a file that does not parse cannot be called clean.
    pub fn only(codes: impl IntoIterator<Item = Code>) -> Self {
        let syntax = Code::ALL
            .iter()
            .copied()
            .filter(|code| code.category() == Category::Syntax);
        Self(syntax.chain(codes).collect())
    }

    pub fn add(&mut self, codes: impl IntoIterator<Item = Code>) {
        self.0.extend(codes);
    }

    pub fn remove(&mut self, codes: &[Code]) {
        self.0.retain(|code| !codes.contains(code));
    }

    pub fn has(&self, code: Code) -> bool {
        self.0.contains(&code)
    }
}
