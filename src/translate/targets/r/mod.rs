//! Base R.

use crate::eval::{Case, Math, MissingValues};
use crate::syntax::Associativity::{self, Left, Right};
use crate::syntax::{
    BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Tier, UnaryOp as U,
};
use crate::translate::*;

pub static TARGET: TargetSpec = TargetSpec {
    name: "r",
    title: "R",
    notation: Notation { table: &OPERATORS, blanks: Blanks::Around, signs: Signs::Anywhere },
    truth: TruthValues::Countable,
    literals: Literals { real: plain, truth: ["FALSE", "TRUE"], text: |text| quoted(text, |c| (c != '\0').then(|| format!("\\u{:04x}", u32::from(c)))) },
    forms: FORMS,
    edges: Edges { zero_divisor: EdgeBehavior::Ieee, domain: EdgeBehavior::Ieee, overflow: EdgeBehavior::Ieee, missing: MissingValues::ThreeValued },
    names: NameRules { case: Case::Significant, spell },
    helper: Some(function),
    definition: "{0} <- {1}",
    exact: Some(Exact {
        missing_guard: |name, parameters, body| {
            let checked = format!("if (anyNA(c({}))) return(NA); x <- suppressWarnings({body}); if (is.numeric(x) && !is.finite(x)) NA else x", parameters.join(", "));
            function(name, parameters, &checked)
        },
        error_guard: Some(|name, parameters, body| function(name, parameters, &format!("x <- {body}; stopifnot(is.finite(x)); x"))),
        missing_forms: &[],
        ieee_forms: Some(IEEE_FORMS),
        same: Template::new("same_value({*})").needing("same_value <- function(a, b) if (anyNA(c(a, b))) is.na(a) == is.na(b) else a == b"),
        three_valued: None,
        single: Some(Template::new("as_single({0})").needing("as_single <- function(x) readBin(writeBin(as.double(x), raw(), size = 4), \"double\", length(x), size = 4)")),
        nonzero: Some(Template::new("nonzero({0})").needing("nonzero <- function(x) if (isTRUE(any(x == 0))) stop(\"division by zero\") else x")),
        in_64_bits: None,
    }),
    ..TargetSpec::PLAIN
};

/// R computes an argument only when it is first used, so each is named at the start to fix the order.
fn function(name: &str, parameters: &[String], body: &str) -> String {
    format!(
        "{name} <- function({}) {{ {}; {body} }}",
        parameters.join(", "),
        parameters.join("; ")
    )
}

fn spell(name: &str) -> Option<String> {
    const KEYWORDS: &str = "if else repeat while function for in next break TRUE FALSE NULL Inf NaN NA NA_integer_ NA_real_ NA_character_ NA_complex_";
    const OURS: [&str; 7] = [
        "as_single",
        "bitwise",
        "byte_order",
        "ieee_power",
        "nonzero",
        "same_value",
        "stretch",
    ];
    match name {
        _ if OURS.contains(&name)
            || name.is_empty()
            || name.starts_with("..")
            || name.contains(['`', '\\'])
            || name.contains(char::is_control) =>
        {
            None
        }
        _ if is_plain_name(&name.replace('.', "_"), "")
            && is_plain_name(&name.replace('.', "x"), KEYWORDS) =>
        {
            Some(name.to_owned())
        }
        _ => Some(format!("`{name}`")),
    }
}

#[rustfmt::skip]
static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("assignment", Right, &[Op::new(&["<-"], OperatorKind::Assign(None))]),
    Tier::new("or", Left, &[Op::binary(&["|"], B::Or), Op::binary(&["||"], B::ShortCircuitOr)]),
    Tier::new("and", Left, &[Op::binary(&["&"], B::And), Op::binary(&["&&"], B::ShortCircuitAnd)]),
    Tier::new("not", Associativity::PREFIX, &[Op::unary(&["!"], U::Not)]),
    Tier::new("comparison", Associativity::None, &[
        Op::binary(&["=="], B::Equal), Op::binary(&["!="], B::NotEqual), Op::binary(&["<"], B::Less),
        Op::binary(&["<="], B::LessEqual), Op::binary(&[">"], B::Greater), Op::binary(&[">="], B::GreaterEqual),
    ]),
    Tier::new("sum", Left, &[Op::binary(&["+"], B::Add), Op::binary(&["-"], B::Subtract)]),
    Tier::new("product", Left, &[Op::binary(&["*"], B::Multiply), Op::binary(&["/"], B::Divide)]),
    Tier::new("special", Left, &[Op::binary(&["%%"], B::FloorRemainder), Op::binary(&["%*%"], B::MatrixProduct)]),
    Tier::new("sign", Associativity::Prefix { reach: 1 }, &[Op::unary(&["-"], U::Negate)]),
    Tier::new("power", Right, &[Op::binary(&["^"], B::Power)]),
]);

/// R's own bit functions stop at 31 bits, so the operands are taken in two halves.
const BITWISE: &str = "bitwise <- function(f, a, b) { a; b; 0 * (a + b) + f(a %/% 2^26, b %/% 2^26) * 2^26 + f(a %% 2^26, b %% 2^26) }";
/// `<` on strings follows the locale.
const BYTE_ORDER: &str = "byte_order <- function(a, b) { all <- sort(unique(c(a, b)), method = \"radix\"); 0 * (a == b) + match(a, all) - match(b, all) }";
/// R would recycle where the source stretches.
const STRETCH: &str = "stretch <- function(x, to) { from <- c(if (is.null(dim(x))) length(x) else dim(x), rep(1, length(to)))[seq_along(to)]; \
    y <- do.call(`[`, c(list(array(x, from)), Map(function(n, m) rep_len(seq_len(n), m), from, to), drop = FALSE)); if (length(to) == 1) c(y) else y }";

const fn with_helper(
    primitive: Primitive,
    template: &'static str,
    definition: &'static str,
) -> (Primitive, Template) {
    (primitive, Template::new(template).needing(definition))
}

#[rustfmt::skip]
const FORMS: &[(Primitive, Template)] = &[
    math(Math::Abs, "abs({0})"), math(Math::Sqrt, "sqrt({0})"), math(Math::Exp, "exp({0})"), math(Math::Expm1, "expm1({0})"),
    math(Math::Ln, "log({0})"), math(Math::Log10, "log10({0})"), math(Math::Log2, "log2({0})"), math(Math::Log1p, "log1p({0})"),
    math(Math::Sin, "sin({0})"), math(Math::Cos, "cos({0})"), math(Math::Tan, "tan({0})"), math(Math::Asin, "asin({0})"),
    math(Math::Acos, "acos({0})"), math(Math::Atan, "atan({0})"), math(Math::Sinh, "sinh({0})"), math(Math::Cosh, "cosh({0})"),
    math(Math::Tanh, "tanh({0})"), math(Math::Asinh, "asinh({0})"), math(Math::Acosh, "acosh({0})"), math(Math::Atanh, "atanh({0})"),
    math(Math::Gamma, "gamma({0})"), math(Math::LnGamma, "lgamma({0})"), math(Math::Floor, "floor({0})"), math(Math::Ceil, "ceiling({0})"),
    math(Math::Truncate, "trunc({0})"), math(Math::Signum, "sign({0})"), math(Math::Atan2, "atan2({*})"),
    math(Math::Operator(B::Minimum), "pmin({*})"), math(Math::Operator(B::Maximum), "pmax({*})"),
    math(Math::Operator(B::TransposedProduct), "crossprod({*})"), math(Math::Operator(B::ProductTransposed), "tcrossprod({*})"),
    math(Math::Operator(B::SolveLeft), "solve({0}, as.matrix({1}))"), math(Math::Operator(B::SolveRight), "t(solve(t({1}), t({0})))"),
    with_helper(Primitive::Math(Math::Operator(B::BitAnd)), "bitwise(bitwAnd, {*})", BITWISE),
    with_helper(Primitive::Math(Math::Operator(B::BitOr)), "bitwise(bitwOr, {*})", BITWISE),
    with_helper(Primitive::Math(Math::Operator(B::BitXor)), "bitwise(bitwXor, {*})", BITWISE),
    with_helper(Primitive::CompareText, "byte_order({*})", BYTE_ORDER), with_helper(Primitive::Stretch, "stretch({*})", STRETCH),
    form(Primitive::Conditional, "(if ({0}) {1} else {2})"), form(Primitive::Selection, "ifelse({*})"), form(Primitive::Sequence, "{{0}; {1}}"),
    form(Primitive::Join, "paste0({*})"), form(Primitive::IntegerAsText, "format({0}, scientific = FALSE)"),
    form(Primitive::Upper, "toupper({0})"), form(Primitive::Lower, "tolower({0})"),
    form(Primitive::Missing, "NA"), form(Primitive::IsMissing, "is.na({0})"), form(Primitive::Infinity, "Inf"), form(Primitive::NotANumber, "NaN"),
    form(Primitive::Vector, "c({*})"), form(Primitive::Matrix, "matrix({*})"), form(Primitive::Array, "array({*})"),
    form(Primitive::Element, "{0}[{1}]"), form(Primitive::Transpose, "t({0})"),
    form(Primitive::Sum, "sum({0}, na.rm = TRUE)"), form(Primitive::Product, "prod({0}, na.rm = TRUE)"),
    form(Primitive::Least, "min({0}, na.rm = TRUE)"), form(Primitive::Greatest, "max({0}, na.rm = TRUE)"),
];

/// R compares NaN as a missing value, and ignores the sign of a zero base.
#[rustfmt::skip]
const IEEE_FORMS: &[(Primitive, Template)] = &[
    with_helper(Primitive::Math(Math::Operator(B::Power)), "ieee_power({*})", "ieee_power <- function(a, b) ifelse((a == 0 & b < 0 & b %% 2 == 1) %in% TRUE, -1, 1) ^ ((1 / a < 0) %in% TRUE) * a ^ b"),
    math(Math::Operator(B::Equal), "(`==`({*}) %in% TRUE)"), math(Math::Operator(B::NotEqual), "(!`==`({*}) %in% TRUE)"),
    math(Math::Operator(B::Less), "(`<`({*}) %in% TRUE)"), math(Math::Operator(B::LessEqual), "(`<=`({*}) %in% TRUE)"),
    math(Math::Operator(B::Greater), "(`>`({*}) %in% TRUE)"), math(Math::Operator(B::GreaterEqual), "(`>=`({*}) %in% TRUE)"),
];
