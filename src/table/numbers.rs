//! Numbers as tables spell them: a point or a comma before the fraction, and perhaps groups of digits.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy)]
pub struct Notation {
    pub mark: DecimalMark,
    /// Whether the mark is known and not just assumed. Only then can the other one part thousands.
    pub is_certain: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Whole(i64),
    Real(f64),
}

const GROUPING_BLANKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

impl DecimalMark {
    pub const fn character(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    const fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

#[inline]
fn plain(text: &str) -> Option<Number> {
    let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Number::Real);
    text.parse().ok().map(Number::Whole).or_else(real)
}

/// `digits` without the marks between its groups of three, if it has no others.
fn ungrouped(digits: &str, is_mark: impl Fn(char) -> bool + Copy) -> Option<Cow<'_, str>> {
    let Some((first, later)) = digits.split_once(is_mark) else { return Some(digits.into()) };
    let lead = first.trim_start_matches(['+', '-']);
    let is_grouped = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && later.split(is_mark).all(|group| group.len() == 3);
    is_grouped.then(|| digits.replace(is_mark, "").into())
}

impl Notation {
    pub const fn certain(mark: DecimalMark) -> Self {
        Self { mark, is_certain: true }
    }

    #[inline]
    pub fn read(self, cell: &str) -> Option<Number> {
        let is_plain = self.mark == DecimalMark::Point || !cell.contains('.');
        is_plain.then(|| plain(cell)).flatten().or_else(|| self.read_dressed(cell))
    }

    fn read_dressed(self, cell: &str) -> Option<Number> {
        let (cell, other) = (cell.replace('−', "-"), self.mark.other().character());
        let (whole, fraction) = cell
            .split_once(self.mark.character())
            .map_or((&*cell, None), |(whole, rest)| (whole, Some(rest)));
        let whole = ungrouped(whole, |c| GROUPING_BLANKS.contains(&c) || self.is_certain && c == other)?;
        match fraction {
            _ if whole.contains(other) => None,
            Some(fraction) => plain(&format!("{whole}.{fraction}")),
            None => plain(&whole),
        }
    }

    /// The notation that `cells` are in, or else a cell that could be read either way.
    pub fn detect<'c>(cells: impl Iterator<Item = &'c str>, delimiter: u8) -> Result<Self, &'c str> {
        let (mut points, mut commas, mut doubtful_point, mut doubtful_comma) = (0, 0, None, None);
        for cell in cells.filter(|cell| cell.contains(['.', ','])) {
            match [DecimalMark::Point, DecimalMark::Comma]
                .map(|mark| Self::certain(mark).read(cell).is_some())
            {
                [true, false] => points += 1,
                [false, true] => commas += 1,
                [true, true] if cell.contains('.') => doubtful_point = doubtful_point.or(Some(cell)),
                [true, true] => doubtful_comma = doubtful_comma.or(Some(cell)),
                [false, false] => {}
            }
        }
        let assumed = |mark| Ok(Self { mark, is_certain: false });
        match (points, commas, doubtful_point, doubtful_comma) {
            (1.., 0, ..) => Ok(Self::certain(DecimalMark::Point)),
            (0, 1.., ..) => Ok(Self::certain(DecimalMark::Comma)),
            (1.., 1.., ..) => assumed(if commas > points { DecimalMark::Comma } else { DecimalMark::Point }),
            // Semicolons are what a spreadsheet writes where the comma is the decimal mark.
            (.., Some(cell), _) if delimiter == b';' => Err(cell),
            (.., Some(_)) if delimiter == b';' => assumed(DecimalMark::Comma),
            (.., Some(cell)) => Err(cell),
            _ => assumed(DecimalMark::Point),
        }
    }
}

/// Whether a person would call `cell` a number, even if it has a currency or a percent sign.
pub fn resembles(cell: &str) -> bool {
    let bare =
        cell.trim_matches(|c: char| "$€£¥%() \u{a0}".contains(c)).replacen(['$', '€', '£', '¥'], "", 1);
    [DecimalMark::Point, DecimalMark::Comma]
        .into_iter()
        .any(|mark| Notation::certain(mark).read(&bare).is_some())
}
