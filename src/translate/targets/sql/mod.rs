//! SQL that keeps to what engines agree on. It is tested on DuckDB.

use crate::eval::{Case, Math, MissingValues};
use crate::syntax::Associativity::{self, Left};
use crate::syntax::{BinaryOp as B, Operator as Op, OperatorTable, Tier, UnaryOp as U, Width};
use crate::translate::*;

pub static TARGET: TargetSpec = TargetSpec {
    name: "sql",
    title: "SQL",
    notation: Notation {
        table: &OPERATORS,
        blanks: Blanks::Around,
        signs: Signs::Anywhere,
    },
    // Engines disagree on whether two integers divide as integers.
    avoided: &[B::TruncatingDivide],
    truth: TruthValues::Separate,
    integers: Integers::Bounded {
        width: Width::I32,
        wraps: false,
        narrows_functions: false,
    },
    literals: Literals {
        real,
        truth: ["FALSE", "TRUE"],
        text,
    },
    forms: FORMS,
    edges: Edges {
        zero_divisor: EdgeBehavior::Varies,
        domain: EdgeBehavior::Varies,
        overflow: EdgeBehavior::Varies,
        missing: MissingValues::ThreeValued,
    },
    names: NameRules {
        case: Case::Ignored,
        spell,
    },
    definition: "{1} AS {0}",
    program: ["SELECT\n  ", ",\n  ", ";"],
    exact: Some(Exact {
        missing_guard: |name, parameters, body| {
            let checks: Vec<_> = parameters
                .iter()
                .map(|parameter| format!("{parameter} IS NOT NULL"))
                .collect();
            let (parameters, checks) = (parameters.join(", "), checks.join(" AND "));
            format!(
                "{FINITE}\n\nCREATE OR REPLACE MACRO {name}({parameters}) AS CASE WHEN {checks} THEN finite_or_null(TRY({body})) END;"
            )
        },
        error_guard: None,
        missing_forms: &[],
        ieee_forms: None,
        same: Template::new("(({0}) IS NOT DISTINCT FROM ({1}))"),
        three_valued: None,
        single: None,
        nonzero: None,
        in_64_bits: None,
    }),
    ..TargetSpec::PLAIN
};

const FINITE: &str = "CREATE OR REPLACE MACRO finite_or_null(x) AS \
    CASE WHEN typeof(x) <> 'DOUBLE' OR isfinite(TRY_CAST(x AS DOUBLE)) THEN x END;";

/// Without an exponent, `0.1` would be an exact decimal.
fn real(number: f64) -> String {
    let digits = plain(number);
    if digits.contains('e') {
        digits
    } else {
        digits + "e0"
    }
}

/// Some engines read a backslash as an escape, so like a control character it is given by its code.
fn text(text: &str) -> Option<String> {
    let is_awkward = |c: char| c.is_control() || c == '\\';
    let pieces = text.split_inclusive(is_awkward).flat_map(|piece| {
        let plain = piece.trim_end_matches(is_awkward);
        let quoted = (!plain.is_empty()).then(|| format!("'{}'", plain.replace('\'', "''")));
        quoted.into_iter().chain(
            piece[plain.len()..]
                .chars()
                .map(|c| format!("CHR({})", u32::from(c))),
        )
    });
    match pieces.collect::<Vec<_>>().as_slice() {
        _ if text.contains('\0') => None,
        [] => Some("''".to_owned()),
        [only] => Some(only.clone()),
        several => Some(format!("({})", several.join(" || "))),
    }
}

fn spell(name: &str) -> Option<String> {
    const RESERVED: &str = "all analyse analyze and anti any array as asc asof asymmetric at authorization between binary both by case cast \
        check collate collation column concurrently constraint create cross current_catalog current_date current_role current_schema \
        current_time current_timestamp current_user date day default deferrable delete desc describe distinct do else end except exists \
        false fetch for foreign freeze from full glob grant group having hour ilike in index initially inner insert int intersect interval \
        into is isnull join key lambda lateral leading left like limit localtime localtimestamp minute month natural not notnull null \
        offset on only or order outer overlaps pivot pivot_longer pivot_wider placing position positional precision primary qualify range \
        real references returning right row rows second select semi session_user set show similar some summarize symmetric table \
        tablesample then time timestamp to trailing true try_cast union unique unpack unpivot update user using value values variadic \
        verbose when where window with year";
    match name {
        _ if name.is_empty() || name.contains(char::is_control) => None,
        _ if is_plain_name(&name.to_ascii_lowercase(), RESERVED) => Some(name.to_owned()),
        _ => Some(format!("\"{}\"", name.replace('"', "\"\""))),
    }
}

#[rustfmt::skip]
static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("or", Left, &[Op::binary(&["OR"], B::Or)]),
    Tier::new("and", Left, &[Op::binary(&["AND"], B::And)]),
    Tier::new("not", Associativity::PREFIX, &[Op::unary(&["NOT"], U::Not)]),
    Tier::new("comparison", Associativity::None, &[
        Op::binary(&["="], B::Equal), Op::binary(&["<>"], B::NotEqual), Op::binary(&["<"], B::Less),
        Op::binary(&["<="], B::LessEqual), Op::binary(&[">"], B::Greater), Op::binary(&[">="], B::GreaterEqual),
    ]),
    // Engines rank these two differently, so neither is the bare operand of the other.
    Tier::new("bitwise", Associativity::None, &[Op::binary(&["&"], B::BitAnd), Op::binary(&["|"], B::BitOr)]),
    Tier::new("sum", Left, &[Op::binary(&["+"], B::Add), Op::binary(&["-"], B::Subtract)]),
    Tier::new("product", Left, &[Op::binary(&["*"], B::Multiply), Op::binary(&["/"], B::TruncatingDivide), Op::binary(&["%"], B::TruncatedRemainder)]),
    Tier::new("sign", Associativity::PREFIX, &[Op::unary(&["-"], U::Negate)]),
]);

#[rustfmt::skip]
const FORMS: &[(Primitive, Template)] = &[
    math(Math::Abs, "ABS({0})"), math(Math::Sqrt, "SQRT({0})"), math(Math::Cbrt, "CBRT({0})"), math(Math::Exp, "EXP({0})"),
    math(Math::Ln, "LN({0})"), math(Math::Log10, "LOG10({0})"), math(Math::Sin, "SIN({0})"), math(Math::Cos, "COS({0})"),
    math(Math::Tan, "TAN({0})"), math(Math::Asin, "ASIN({0})"), math(Math::Acos, "ACOS({0})"), math(Math::Atan, "ATAN({0})"),
    math(Math::Sinh, "SINH({0})"), math(Math::Cosh, "COSH({0})"), math(Math::Tanh, "TANH({0})"), math(Math::Asinh, "ASINH({0})"),
    math(Math::Acosh, "ACOSH({0})"), math(Math::Atanh, "ATANH({0})"), math(Math::Atan2, "ATAN2({*})"),
    math(Math::Floor, "FLOOR({0})"), math(Math::Ceil, "CEIL({0})"), math(Math::Truncate, "TRUNC({0})"),
    (Primitive::Math(Math::Signum), Template::new("CAST(SIGN({0}) AS INTEGER)").integer()),
    math(Math::Operator(B::Power), "POWER({*})"), math(Math::Operator(B::BitXor), "XOR({*})"),
    math(Math::Operator(B::Minimum), "LEAST({*})"), math(Math::Operator(B::Maximum), "GREATEST({*})"),
    form(Primitive::Conditional, "CASE WHEN {0} THEN {1} ELSE {2} END"), form(Primitive::TruthAsNumber, "CAST({0} AS INTEGER)"),
    form(Primitive::ToReal, "CAST({0} AS DOUBLE PRECISION)"),
    (Primitive::ToInteger, Template::new("CAST(TRUNC({0}) AS BIGINT)").through(Width::I64)),
    form(Primitive::Join, "({0} || {1})"), form(Primitive::IntegerAsText, "CAST({0} AS VARCHAR)"),
    form(Primitive::Upper, "UPPER({0})"), form(Primitive::Lower, "LOWER({0})"),
    form(Primitive::Missing, "NULL"), form(Primitive::IsMissing, "(({0}) IS NULL)"), form(Primitive::MissingIfZero, "NULLIF({0}, 0)"),
];
