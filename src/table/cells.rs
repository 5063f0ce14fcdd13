//! From a cell's text to a value of its column's type, and from a computed value to a cell.

use super::formulas::Usage;
use super::numbers::{self, DecimalMark, Notation, Number};
use super::{Settings, layout::Layout};
use crate::check::Profile;
use crate::eval::{self, MissingValues, Scalar, Semantics};
use crate::source::excerpt;
use crate::syntax::{BinaryOp, Meaning, Precision, Type};
use crate::translate::VariableType;

/// What other programs write for a missing value. None is taken for one unasked.
const STAND_INS: [&str; 11] = ["na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", "?", "."];

pub struct Cells<'s> {
    pub profile: &'static Profile,
    pub settings: &'s Settings,
    pub layout: &'s Layout,
    pub notation: Notation,
}

/// Why a cell has no value in its column.
pub struct Misfit {
    pub reason: String,
    pub help: String,
}

fn is_stand_in(cell: &str) -> bool {
    STAND_INS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

impl Cells<'_> {
    fn rules(&self) -> &'static Semantics {
        self.profile.semantics
    }

    fn has(&self, kind: Type) -> bool {
        self.profile.types.contains(&kind)
    }

    fn is_empty(&self, cell: &str) -> bool {
        cell.is_empty() || self.settings.missing.iter().any(|word| word == cell)
    }

    fn truth(&self, cell: &str) -> Option<bool> {
        let is = |words: [&str; 3]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
        let [no, yes] = self.rules().words.truth;
        is([yes, "true", "yes"]).then_some(true).or(is([no, "false", "no"]).then_some(false))
    }

    pub fn declared(&self, kind: VariableType) -> Type {
        match kind {
            VariableType::Int => self.rules().numbers.whole,
            VariableType::Bool => Type::Bool,
            VariableType::String if self.has(Type::Text) => Type::Text,
            VariableType::Real | VariableType::String => Type::DOUBLE,
        }
    }

    /// The type that most of `cells` have; between numbers and text, a formula's use of them decides.
    /// Those that lack the type are reported when they are needed.
    pub fn infer<'c>(&self, cells: impl Iterator<Item = &'c str>, usage: Usage) -> Type {
        let cells: Vec<_> = cells.filter(|cell| !self.is_empty(cell) && !is_stand_in(cell)).collect();
        let most = |has_type: &dyn Fn(&str) -> bool| {
            2 * cells.iter().filter(|cell| has_type(cell)).count() >= cells.len()
        };
        let is_number = |cell: &str| self.notation.read(cell).is_some() || numbers::resembles(cell);
        let is_numeric = match usage {
            Usage::Number => cells.is_empty() || cells.iter().any(|cell| is_number(cell)),
            Usage::Text => !cells.is_empty() && cells.iter().all(|cell| self.notation.read(cell).is_some()),
            Usage::Either => most(&is_number),
        };
        if is_numeric || !self.has(Type::Text) {
            let whole = self.rules().numbers.whole;
            let fits = |number| matches!(number, Number::Whole(number) if self.rules().whole_number(number).kind() == whole);
            let is_whole =
                !cells.is_empty() && cells.iter().filter_map(|cell| self.notation.read(cell)).all(fits);
            return if is_whole { whole } else { Type::DOUBLE };
        }
        if usage == Usage::Text && cells.iter().all(|cell| Scalar::parse_date(cell).is_none()) {
            return Type::Text;
        }
        if self.has(Type::Bool) && cells.iter().all(|cell| self.truth(cell).is_some()) {
            return Type::Bool;
        }
        if self.has(Type::Date) && most(&|cell| Scalar::parse_date(cell).is_some()) {
            Type::Date
        } else {
            Type::Text
        }
    }

    /// The cell's lane. A cell that is empty or does not fit is left undecided, and `read` explains it.
    #[inline]
    pub fn lane(&self, cell: &str, kind: Type) -> f64 {
        if kind == Type::Text || kind == Type::Date {
            return eval::UNDECIDED;
        }
        self.value(cell, kind).map_or(eval::UNDECIDED, |value| value.to_lane(kind))
    }

    #[inline]
    fn value(&self, written: &str, kind: Type) -> Option<Scalar> {
        let (rules, cell) = (self.rules(), written.trim());
        if self.is_empty(cell) {
            return match rules.operands.missing {
                MissingValues::Absent => None,
                MissingValues::Comparable if kind == Type::Text => Some(Scalar::text("")),
                _ => Some(Scalar::Missing(kind)),
            };
        }
        match (kind, kind.is_number().then(|| self.notation.read(cell)).flatten()) {
            (Type::Text, _) => Some(Scalar::text(written)),
            (Type::Date, _) => Scalar::parse_date(cell).map(Scalar::Date),
            (Type::Bool, _) => self
                .truth(cell)
                .or((cell == "1" || cell == "0").then_some(cell == "1"))
                .map(|truth| rules.truth(truth)),
            (Type::Int(width), Some(Number::Whole(number))) if width.holds(number.into()) => {
                Some(Scalar::Int(number, width))
            }
            // Where integers divide as integers, the earlier rows would have come out otherwise.
            (Type::Int(_), _)
                if rules
                    .grammar
                    .operators
                    .spelling(Meaning::Binary(BinaryOp::TruncatingDivide))
                    .is_some() =>
            {
                None
            }
            (_, Some(Number::Whole(number))) => Some(Scalar::real(number as f64)),
            (_, Some(Number::Real(number))) => Some(Scalar::real(number)),
            (_, None) => None,
        }
    }

    pub fn read(&self, written: &str, kind: Type, column: &str) -> Result<Scalar, Misfit> {
        self.value(written, kind).ok_or_else(|| self.misfit(written.trim(), kind, column))
    }

    fn misfit(&self, cell: &str, kind: Type, column: &str) -> Misfit {
        let (language, shown) = (self.rules().words.language, excerpt(cell));
        let noun = match kind {
            Type::Bool => "a truth value",
            Type::Date => "a date",
            _ => "a number",
        };
        let in_other_notation = [DecimalMark::Point, DecimalMark::Comma]
            .into_iter()
            .find(|&mark| Notation::certain(mark).read(cell).is_some());
        let (reason, help) = match in_other_notation {
            _ if self.is_empty(cell) => (
                format!("the cell is empty, and {language} has no missing value"),
                "fill it in, or remove the row".to_owned(),
            ),
            _ if kind.is_integer() && self.notation.read(cell).is_some() => (
                format!(
                    "`{shown}` does not fit a column of {}, which {language} divides as integers",
                    self.rules().type_name(kind)
                ),
                format!("give `--var '{column}:real'`"),
            ),
            Some(mark) if kind.is_number() => (
                format!(
                    "`{shown}` is not a number with `{}` as the decimal mark",
                    self.notation.mark.character()
                ),
                format!("if the table's mark is `{0}`, give `--decimal '{0}'`", mark.character()),
            ),
            _ if is_stand_in(cell) => (
                format!("`{shown}` is not {noun}"),
                format!("if it stands for an empty cell, give `--missing '{cell}'`"),
            ),
            _ if self.has(Type::Text) => (
                format!("`{shown}` is not {noun}"),
                format!("mend the cell, or read the column as text with `--var '{column}:string'`"),
            ),
            _ => (format!("`{shown}` is not {noun}"), format!("mend the cell; {language} has only numbers")),
        };
        Misfit { reason, help }
    }

    #[inline]
    pub fn write(&self, value: &Scalar, into: &mut String) {
        match value {
            Scalar::Missing(_) => {}
            Scalar::Real(number, Precision::Double) if number.is_finite() => {
                let mut buffer = ryu::Buffer::new();
                let digits = buffer.format_finite(number + 0.0);
                self.write_real(digits.strip_suffix(".0").unwrap_or(digits), into);
            }
            Scalar::Real(number, precision) => {
                self.write_real(&eval::shortest(number + 0.0, *precision), into)
            }
            Scalar::Text(text) | Scalar::Symbol(text) => self.write_text(text, into),
            other => self.write_quoted(&eval::bare(self.rules(), other), into),
        }
    }

    #[inline]
    fn write_real(&self, digits: &str, into: &mut String) {
        match self.notation.mark {
            DecimalMark::Point => into.push_str(digits),
            DecimalMark::Comma => self.write_quoted(&digits.replace('.', ","), into),
        }
    }

    /// A leading apostrophe keeps a spreadsheet from running the text as a formula.
    pub fn write_text(&self, text: &str, into: &mut String) {
        let would_run = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
        if would_run && !self.settings.is_raw {
            return self.write_quoted(&format!("'{text}"), into);
        }
        self.write_quoted(text, into);
    }

    fn write_quoted(&self, text: &str, into: &mut String) {
        if text.contains(['"', '\n', '\r', char::from(self.layout.delimiter)]) {
            return into.extend(["\"", &text.replace('"', "\"\""), "\""]);
        }
        into.push_str(text);
    }
}
