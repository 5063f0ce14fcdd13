//! Names in a netlist, which are compared without regard to case.

use std::hash::{Hash, Hasher};

use crate::sema::FileId;
use crate::source::Span;

/// A name where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Name<'t> {
    pub text: &'t str,
    pub file: FileId,
    pub span: Span,
}

/// A name as the key of a map.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Key<'t>(pub &'t str);

impl<'t> Name<'t> {
    pub fn key(self) -> Key<'t> {
        Key(self.text)
    }

    pub fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any(self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }

    pub fn is_ground(self) -> bool {
        self.is_any(&["0", "gnd", "gnd!", "ground"])
    }

    /// Whether it starts as a number does. Models and nodes may do so too.
    pub fn looks_numeric(self) -> bool {
        let digits = self.text.trim_start_matches(['+', '-', '.']);
        digits.starts_with(|c: char| c.is_ascii_digit())
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(other.0)
    }
}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for chunk in self.0.as_bytes().chunks(8) {
            let mut bytes = [0; 8];
            bytes[..chunk.len()].copy_from_slice(chunk);
            bytes.make_ascii_lowercase();
            state.write_u64(u64::from_le_bytes(bytes));
        }
    }
}
