//! C's `printf` conversions, which several languages borrow.

use super::{RuntimeError, general, memory, scientific};
use crate::limits;

/// `%[flags][width][.precision]letter`
#[derive(Clone, Copy, Default)]
pub struct Conversion<'s> {
    pub flags: &'s str,
    pub width: usize,
    pub precision: Option<usize>,
    pub letter: char,
}

impl<'s> Conversion<'s> {
    /// Reads the conversion that follows a `%`, and gives the text after it.
    pub fn read(spec: &'s str) -> Option<(Self, &'s str)> {
        let split = |text: &'s str, keep: &str| {
            text.split_at(text.find(|c| !keep.contains(c)).unwrap_or(text.len()))
        };
        let (flags, rest) = split(spec, "-+0 ");
        let (width, rest) = split(rest, "0123456789");
        let (precision, rest) = split(rest, ".0123456789");
        let mut rest = rest.trim_start_matches('l').chars();
        let precision = precision
            .strip_prefix('.')
            .map(|digits| match digits.parse::<u32>() {
                Ok(count) => count as usize,
                Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
                    u32::MAX as usize
                }
                Err(_) => 0,
            });
        let width = if width.is_empty() {
            0
        } else {
            width.parse().unwrap_or(usize::MAX)
        };
        let letter = rest.next().filter(|&letter| "dixXofegs".contains(letter))?;
        Some((
            Self {
                flags,
                width,
                precision,
                letter,
            },
            rest.as_str(),
        ))
    }

    pub const fn is_for_integers(self) -> bool {
        matches!(self.letter, 'd' | 'i' | 'x' | 'X' | 'o')
    }

    pub const fn is_for_text(self) -> bool {
        self.letter == 's'
    }

    /// A conversion for integers drops the fraction.
    pub fn number(self, number: f64) -> Result<String, RuntimeError> {
        let (whole, digits) = (number as i64, self.precision.unwrap_or(6));
        if digits > limits::FORMAT_DIGITS {
            return Err(RuntimeError::limit(format!(
                "the format is over the limit of {} digits",
                limits::FORMAT_DIGITS
            )));
        }
        let least_digits = self.precision.unwrap_or(0);
        let mut text = match self.letter {
            'x' => format!("{:0least_digits$x}", whole as i32),
            'X' => format!("{:0least_digits$X}", whole as i32),
            'o' => format!("{:0least_digits$o}", whole as i32),
            'f' => format!("{number:.digits$}").to_lowercase(),
            'e' => scientific(number, digits),
            'g' => general(number, digits),
            _ => format!(
                "{whole:0length$}",
                length = least_digits + usize::from(whole < 0)
            ),
        };
        if !text.starts_with('-') {
            if self.flags.contains('+') {
                text.insert(0, '+');
            } else if self.flags.contains(' ') {
                text.insert(0, ' ');
            }
        }
        self.padded(text)
    }

    pub fn text(self, text: &str) -> Result<String, RuntimeError> {
        self.padded(
            text.chars()
                .take(self.precision.unwrap_or(usize::MAX))
                .collect(),
        )
    }

    pub fn padded(self, mut text: String) -> Result<String, RuntimeError> {
        memory::reserve_text(self.width)?;
        let padding = self.width.saturating_sub(text.chars().count());
        if self.flags.contains('-') {
            text.push_str(&" ".repeat(padding));
        } else if self.flags.contains('0') {
            let after_sign = usize::from(text.starts_with(['-', '+', ' ']));
            text.insert_str(after_sign, &"0".repeat(padding));
        } else {
            text.insert_str(0, &" ".repeat(padding));
        }
        Ok(text)
    }
}
