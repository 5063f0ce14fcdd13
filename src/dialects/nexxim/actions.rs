//! Numbers and their scale factors.

use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::{Builder, Literal, NodeId, Precision, decimal};

/// A number's digits, and the letters after them.
#[inline]
pub fn split_suffix(number: &str) -> (&str, &str) {
    number.split_at(
        number.len()
            - number
                .bytes()
                .rev()
                .take_while(u8::is_ascii_alphabetic)
                .count(),
    )
}

/// The power of ten that a suffix starts with. Letters after a scale factor, or with none, are a
/// unit.
pub fn scale(suffix: &str) -> Option<i32> {
    #[rustfmt::skip]
    const FACTORS: [(&str, i32); 11] = [
        ("ATTO", -18), ("F", -15), ("P", -12), ("N", -9), ("U", -6),
        ("MEG", 6), ("M", -3), ("K", 3), ("X", 6), ("G", 9), ("T", 12),
    ];
    let starts = |factor: &str| {
        suffix
            .get(..factor.len())
            .is_some_and(|head| head.eq_ignore_ascii_case(factor))
    };
    FACTORS
        .into_iter()
        .find(|(factor, _)| starts(factor))
        .map(|(_, power)| power)
}

#[inline]
pub fn number(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let text = builder.slice(span);
    let value = match decimal(text) {
        plain if !plain.is_nan() => plain,
        _ if let (digits, "a" | "A") = split_suffix(text) => {
            return builder.literal(span, Literal::UnitOrAtto(scaled(digits, 0)));
        }
        _ => with_suffix(text),
    };
    if !value.is_finite() {
        return builder.broken(Code::InvalidLiteral, span, "this number is too large");
    }
    builder.literal(span, Literal::Real(value, Precision::Double))
}

fn with_suffix(text: &str) -> f64 {
    let (digits, suffix) = split_suffix(text);
    match suffix.to_ascii_uppercase().as_str() {
        "DB" => 10f64.powf(scaled(digits, 0) / 10.0),
        "DBM" => 10f64.powf(scaled(digits, 0) / 10.0 - 3.0),
        _ => scaled(digits, scale(suffix).unwrap_or(0)),
    }
}

/// The power joins the exponent before the conversion, so `4.7p` is exactly `4.7e-12`.
fn scaled(digits: &str, power: i32) -> f64 {
    let (mantissa, exponent) = digits
        .split_once(['e', 'E', 'd', 'D'])
        .unwrap_or((digits, "0"));
    decimal(&format!(
        "{mantissa}e{}",
        (decimal(exponent) as i32).saturating_add(power)
    ))
}
