//! What a translation target has: a table of operators, some forms, and its behaviour at the edges.

use crate::eval::{Case, Math, MissingValues, Semantics};
use crate::syntax::{BinaryOp, OperatorTable, Width};

pub struct TargetSpec {
    /// As the command line spells it.
    pub name: &'static str,
    pub title: &'static str,
    /// A target that is also a dialect lends its functions, and is reprinted from itself as it is.
    pub dialect: Option<&'static Semantics>,
    pub notation: Notation,
    /// Operators in its table that must not be relied on.
    pub avoided: &'static [BinaryOp],
    pub truth: TruthValues,
    pub integers: Integers,
    pub literals: Literals,
    pub forms: &'static [(Primitive, Template)],
    pub edges: Edges,
    pub names: NameRules,
    /// Defines a function from its name, its parameters and the expression that is its body.
    pub helper: Option<Definer>,
    /// A statement that gives `{0}` the value `{1}`.
    pub definition: &'static str,
    /// Declares `{0}`, where only a declared variable can be assigned.
    pub declaration: Option<&'static str>,
    /// What comes before, between and after the definitions of a program.
    pub program: [&'static str; 3],
    pub exact: Option<Exact>,
    /// Whether an integer to a power that is a natural number is an integer.
    pub has_integer_power: bool,
    /// Whether a minimum or maximum returns one operand without converting it.
    pub extremes_keep_type: bool,
    /// Whether operands may be computed in any order.
    pub has_unspecified_order: bool,
    /// Whether its logical operators and conditional rest on no manual.
    pub has_undocumented_logic: bool,
}

impl TargetSpec {
    /// A language of doubles with no operators, for a target to start from.
    pub const PLAIN: Self = Self {
        name: "",
        title: "",
        dialect: None,
        notation: Notation {
            table: &OperatorTable(&[]),
            blanks: Blanks::Around,
            signs: Signs::Anywhere,
        },
        avoided: &[],
        truth: TruthValues::Numbers,
        integers: Integers::None,
        literals: Literals {
            real: plain,
            truth: ["0", "1"],
            text: |_| None,
        },
        forms: &[],
        edges: Edges {
            zero_divisor: EdgeBehavior::Error,
            domain: EdgeBehavior::Error,
            overflow: EdgeBehavior::Error,
            missing: MissingValues::Absent,
        },
        names: NameRules {
            case: Case::Significant,
            spell: |name| is_plain_name(name, "").then(|| name.to_owned()),
        },
        helper: None,
        definition: "{0} = {1}",
        declaration: None,
        program: ["", "\n", ""],
        exact: None,
        has_integer_power: false,
        extremes_keep_type: false,
        has_unspecified_order: false,
        has_undocumented_logic: false,
    };
}

pub type Definer = fn(name: &str, parameters: &[String], body: &str) -> String;

pub struct Notation {
    pub table: &'static OperatorTable,
    pub blanks: Blanks,
    pub signs: Signs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blanks {
    Around,
    /// For netlists, where a blank before `*` can start a comment.
    None,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signs {
    Anywhere,
    /// A minus is read correctly only at the start of an expression or after a parenthesis.
    OnlyLeading,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TruthValues {
    /// Tests give 1 or 0, and any number is a test.
    Numbers,
    /// A type of its own, which arithmetic accepts.
    Countable,
    /// A type of its own, which must be converted.
    Separate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Integers {
    /// Every number is a double.
    None,
    Unbounded,
    Bounded {
        width: Width,
        wraps: bool,
        /// Whether a real function of an integer is less exact than of a double.
        narrows_functions: bool,
    },
}

pub struct Literals {
    /// Spells a finite double that is not negative so that it is read as a double.
    pub real: fn(f64) -> String,
    pub truth: [&'static str; 2],
    /// Spells a string, if the language has strings and can hold this one.
    pub text: fn(&str) -> Option<String>,
}

/// Something that a target may have a form for. Most have a recipe for when it has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Math(Math),
    /// Test, value if true, value if false. Only the chosen value is computed.
    Conditional,
    /// The same, but both values are computed.
    Selection,
    Not,
    TruthAsNumber,
    ToReal,
    /// Drops a real's fraction and gives an integer.
    ToInteger,
    Join,
    IntegerAsText,
    /// Gives -1, 0 or 1 for two strings in byte order, where the comparisons use another order.
    CompareText,
    Upper,
    Lower,
    IsMissing,
    Missing,
    MissingIfZero,
    Infinity,
    NotANumber,
    /// Encloses an assignment, where a bare one is not an expression.
    Assignment,
    /// Computes one expression after another, and gives the last.
    Sequence,
    Vector,
    /// Elements and dimensions.
    Array,
    /// Elements and a number of rows.
    Matrix,
    /// An array, and the dimensions to which its axes of size 1 stretch.
    Stretch,
    Element,
    Transpose,
    Sum,
    Product,
    Least,
    Greatest,
}

/// A self-contained piece of text with holes `{0}`, `{1}`, … that need no parentheses.
/// A hole `{*}` takes every operand, with commas between.
#[derive(Clone, Copy)]
pub struct Template {
    pub template: &'static str,
    /// Imports and definitions that it needs, separated by blank lines.
    pub prelude: &'static str,
    pub gives_integer: bool,
    /// The range of the integer that its value passes through.
    pub through: Option<Width>,
}

impl Template {
    pub const fn new(template: &'static str) -> Self {
        Self {
            template,
            prelude: "",
            gives_integer: false,
            through: None,
        }
    }

    pub const fn needing(mut self, prelude: &'static str) -> Self {
        self.prelude = prelude;
        self
    }

    pub const fn integer(mut self) -> Self {
        self.gives_integer = true;
        self
    }

    pub const fn through(mut self, width: Width) -> Self {
        self.through = Some(width);
        self
    }
}

pub const fn math(math: Math, template: &'static str) -> (Primitive, Template) {
    (Primitive::Math(math), Template::new(template))
}

pub const fn form(primitive: Primitive, template: &'static str) -> (Primitive, Template) {
    (primitive, Template::new(template))
}

/// Puts operands in a template's holes. What an operand holds is never taken for a hole.
pub fn fill(template: &str, operands: &[&str]) -> String {
    let mut filled = String::new();
    let mut rest = template;
    while let Some(start) = rest.find('{') {
        let (hole, length) = match rest.as_bytes()[start..] {
            [_, b'*', b'}', ..] => (operands.join(", "), 3),
            [_, digit @ b'0'..=b'9', b'}', ..] => (
                operands
                    .get(usize::from(digit - b'0'))
                    .copied()
                    .unwrap_or_default()
                    .to_owned(),
                3,
            ),
            _ => ("{".to_owned(), 1),
        };
        filled = filled + &rest[..start] + &hole;
        rest = &rest[start + length..];
    }
    filled + rest
}

/// What a language gives where mathematics has no finite answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeBehavior {
    Error,
    Missing,
    /// An infinity or NaN.
    Ieee,
    /// It depends on the operation, or on the program that runs the text.
    Varies,
}

pub struct Edges {
    pub zero_divisor: EdgeBehavior,
    /// For functions and powers, outside their domain or range.
    pub domain: EdgeBehavior,
    /// For sums and products.
    pub overflow: EdgeBehavior,
    pub missing: MissingValues,
}

pub struct NameRules {
    pub case: Case,
    /// The name as it is written, in quotes if need be; `None` if it must be changed.
    pub spell: fn(&str) -> Option<String>,
}

/// What a target needs to match a source at the edges too.
pub struct Exact {
    /// Defines a function that gives a missing value for a missing operand, a failure or an
    /// infinity.
    pub missing_guard: Definer,
    /// Defines a function that fails where its result is not a finite real.
    pub error_guard: Option<Definer>,
    /// Forms that stand in for the usual ones where the source has missing values.
    pub missing_forms: &'static [(Primitive, Template)],
    /// Forms that stand in for the usual ones where the source has infinities and NaN.
    pub ieee_forms: Option<&'static [(Primitive, Template)]>,
    /// Equality in which a missing value equals only itself.
    pub same: Template,
    /// `and` and `or` in which a missing operand matters only if the other does not decide.
    pub three_valued: Option<[Template; 2]>,
    pub single: Option<Template>,
    /// Its operand, or a failure if that is zero.
    pub nonzero: Option<Template>,
    /// Its operand, or a failure if that needs more than 64 bits.
    pub in_64_bits: Option<Template>,
}

/// A string in double quotes, with a backslash before each quote and backslash.
/// `special` spells other characters that need an escape.
pub fn quoted(text: &str, special: fn(char) -> Option<String>) -> Option<String> {
    let pieces = text.chars().map(|character| match character {
        '"' | '\\' => Some(format!("\\{character}")),
        '\n' => Some("\\n".to_owned()),
        '\t' => Some("\\t".to_owned()),
        '\r' => Some("\\r".to_owned()),
        _ if character.is_control() => special(character),
        _ => Some(character.to_string()),
    });
    Some(format!("\"{}\"", pieces.collect::<Option<String>>()?))
}

/// An escape of three octal digits, for a character that has one and is not NUL.
pub fn octal(character: char) -> Option<String> {
    (1..=0xff)
        .contains(&u32::from(character))
        .then(|| format!("\\{:03o}", u32::from(character)))
}

/// The shortest digits, with a point or an exponent so that they are not an integer.
pub fn with_point(number: f64) -> String {
    let digits = plain(number);
    if digits.contains(['.', 'e']) {
        digits
    } else {
        digits + ".0"
    }
}

pub fn plain(number: f64) -> String {
    crate::eval::shortest(number, crate::syntax::Precision::Double)
}

/// Whether `name` is ASCII letters, digits and `_`, starting with a letter, and none of `reserved`.
pub fn is_plain_name(name: &str, reserved: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !reserved.split_whitespace().any(|word| word == name)
}
