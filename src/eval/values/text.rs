use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use super::memory::{self, Charge};

/// An immutable string that is cheap to copy.
#[derive(Clone)]
pub struct Str(Rc<ChargedString>);

struct ChargedString {
    text: String,
    _charge: Charge,
}

impl Str {
    pub fn new(text: impl Into<String>) -> Self {
        let text = text.into();
        let charge = Charge::new(memory::OVERHEAD / 2 + text.capacity());
        Self(Rc::new(ChargedString {
            text,
            _charge: charge,
        }))
    }
}

impl Deref for Str {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.text
    }
}

impl PartialEq for Str {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

impl fmt::Display for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
