//! MacAnova's built-in functions, by topic.

mod arguments;
mod building;
mod control;
mod inspection;
mod numeric;
mod ordering;
mod writing;

pub use building::sequence;

use crate::eval::{Case, Library};

pub static LIBRARY: Library = Library::new(
    &[
        numeric::ROWS,
        building::ROWS,
        writing::ROWS,
        ordering::ROWS,
        inspection::ROWS,
        control::ROWS,
    ],
    include_str!("others.txt"),
    Case::Significant,
);
