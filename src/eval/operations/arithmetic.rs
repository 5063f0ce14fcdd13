//! Operators on single values, with a dialect's rules for missing values and edge cases.

use super::{kernels, matrix};
use crate::diagnostics::Code;
use crate::eval::{
    IntegerOverflow, MissingValues, NonFinite, RuntimeError, Scalar, Semantics, ZeroDivisor,
    format, memory,
};
use crate::sema::{Method, Signature, binary_signature, unary_type};
use crate::syntax::{BinaryOp, OperatorKind, Precision, Type, UnaryOp, Width};

const SECONDS_PER_DAY: f64 = 86_400.0;

impl Semantics {
    pub fn truth(&self, truth: bool) -> Scalar {
        match self.operands.truth.result() {
            Type::Bool => Scalar::Bool(truth),
            number => Scalar::whole(truth.into(), number),
        }
    }

    /// An input number as the dialect's default integer, or as a double if it does not fit.
    #[inline]
    pub fn whole_number(&self, number: i64) -> Scalar {
        match self.numbers.whole {
            Type::Int(width) if width.holds(number.into()) => Scalar::Int(number, width),
            _ => Scalar::real(number as f64),
        }
    }

    /// A computed real as the dialect keeps it.
    #[inline]
    pub fn normalize_real(
        &self,
        number: f64,
        precision: Precision,
    ) -> Result<Scalar, RuntimeError> {
        let number = precision.round(number);
        match self.numbers.non_finite {
            _ if number.is_finite() => Ok(Scalar::Real(number, precision)),
            NonFinite::Kept => Ok(Scalar::Real(number, precision)),
            NonFinite::Missing => Ok(Scalar::Missing(Type::Real(precision))),
            NonFinite::Error if number.is_nan() => Err(RuntimeError::new(
                Code::NoRealResult,
                "the result is not a real number",
            )),
            NonFinite::Error => Err(RuntimeError::new(
                Code::NoRealResult,
                "the result is infinite or too large",
            )),
        }
    }

    #[inline]
    pub fn normalize_integer(&self, exact: i128, width: Width) -> Result<Scalar, RuntimeError> {
        if self.numbers.overflow == IntegerOverflow::Error && !width.holds(exact) {
            let message = format!(
                "the result {exact} does not fit in a {}-bit integer",
                width.bits()
            );
            return Err(RuntimeError::new(Code::NoRealResult, message));
        }
        Ok(Scalar::Int(width.wrap(exact as i64), width))
    }
}

pub fn unary(semantics: &Semantics, op: UnaryOp, operand: &Scalar) -> Result<Scalar, RuntimeError> {
    let type_error = || {
        semantics.refusal(
            OperatorKind::Unary(op),
            &[semantics.type_name(operand.ty())],
        )
    };
    let result = unary_type(semantics, op, operand.ty()).ok_or_else(type_error)?;
    let missing = Scalar::Missing(result);
    Ok(
        match (
            op,
            operand.convert(result).unwrap_or_else(|| missing.clone()),
        ) {
            (UnaryOp::Not, _) => operand
                .to_f64()
                .map_or(missing, |number| semantics.truth(number == 0.0)),
            (UnaryOp::BitComplement, number) => number
                .to_f64()
                .and_then(kernels::bits32)
                .map_or(missing, |bits| Scalar::real((!bits).into())),
            // An unsigned byte has no negative, and is left as it is.
            (UnaryOp::Negate, Scalar::Int(number, width)) if width != Width::U8 => {
                semantics.normalize_integer(-i128::from(number), width)?
            }
            (UnaryOp::Negate, Scalar::Real(number, precision)) => Scalar::Real(-number, precision),
            (UnaryOp::Negate, Scalar::Complex(number, precision)) => {
                Scalar::Complex(-number, precision)
            }
            (_, unchanged) => unchanged,
        },
    )
}

#[inline]
pub fn binary(
    semantics: &Semantics,
    op: BinaryOp,
    left: &Scalar,
    right: &Scalar,
) -> Result<Scalar, RuntimeError> {
    let signature = binary_signature(semantics, op, left.ty(), right.ty()).ok_or_else(|| {
        semantics.refusal(
            OperatorKind::Binary(op),
            &[
                semantics.type_name(left.ty()),
                semantics.type_name(right.ty()),
            ],
        )
    })?;
    apply(semantics, op, signature, left, right)
}

/// Applies `op` to operands whose types have `signature`.
#[inline]
pub fn apply(
    semantics: &Semantics,
    op: BinaryOp,
    signature: Signature,
    left: &Scalar,
    right: &Scalar,
) -> Result<Scalar, RuntimeError> {
    if left.is_missing() || right.is_missing() {
        return Ok(with_missing(semantics, op, signature.result, left, right));
    }
    let real = |scalar: &Scalar| scalar.to_f64().unwrap_or(f64::NAN);
    let whole = |scalar: &Scalar| scalar.to_i64().unwrap_or_default();
    let comparison_result = |order| Ok(semantics.truth(kernels::holds(op, order)));
    match signature.method {
        Method::Numeric(Type::Int(_)) if op.is_comparison() => {
            comparison_result(Some(whole(left).cmp(&whole(right))))
        }
        Method::Numeric(Type::Int(width)) => {
            match kernels::integer(op, whole(left), whole(right)) {
                Some(exact) => semantics.normalize_integer(exact, width),
                None if semantics.numbers.zero_divisor == ZeroDivisor::Missing => {
                    Ok(Scalar::Missing(signature.result))
                }
                None => Err(division_by_zero()),
            }
        }
        Method::Numeric(Type::Real(precision)) => {
            let (a, b) = (precision.round(real(left)), precision.round(real(right)));
            if op.is_comparison() {
                comparison_result(a.partial_cmp(&b))
            } else {
                on_reals(semantics, op, a, b, precision)
            }
        }
        Method::Numeric(common) => Ok(on_complex(semantics, op, common, left, right)),
        Method::Bits32 => Ok(kernels::on_bits32(op, real(left), real(right))
            .map_or(Scalar::Missing(Type::DOUBLE), Scalar::real)),
        Method::Logic => {
            Ok(semantics.truth(kernels::logic(op, real(left) != 0.0, real(right) != 0.0)))
        }
        Method::Order if op.is_equality() => {
            comparison_result((left == right).then_some(std::cmp::Ordering::Equal))
        }
        Method::Order => comparison_result(Some(left.sort_order(right))),
        Method::MixedTypes => comparison_result(None),
        Method::Join => {
            let mut joined = format::display_unquoted(semantics, left);
            memory::append(&mut joined, &format::display_unquoted(semantics, right))?;
            Ok(Scalar::text(joined))
        }
        Method::AddDigits => {
            let digits = leading_number(
                &format::display_unquoted(semantics, right),
                signature.result,
            );
            binary(semantics, op, left, &digits)
        }
        Method::Calendar => on_dates(op, left, right),
        Method::Matrix => {
            let (a, b) = (left.as_elements(), right.as_elements());
            let product = matrix::apply(semantics, op, a, b)?;
            Ok(product
                .single()
                .cloned()
                .unwrap_or(Scalar::Missing(Type::DOUBLE)))
        }
    }
}

fn division_by_zero() -> RuntimeError {
    RuntimeError::new(Code::DivisionByZero, "division by zero")
}

fn with_missing(
    semantics: &Semantics,
    op: BinaryOp,
    result: Type,
    left: &Scalar,
    right: &Scalar,
) -> Scalar {
    let either_is = |truth| [left, right].contains(&&Scalar::Bool(truth));
    match (semantics.operands.missing, op) {
        (MissingValues::Comparable, _) if op.is_equality() => {
            semantics.truth((left.is_missing() == right.is_missing()) == (op == BinaryOp::Equal))
        }
        (MissingValues::ThreeValued, BinaryOp::And) if either_is(false) => Scalar::Bool(false),
        (MissingValues::ThreeValued, BinaryOp::Or) if either_is(true) => Scalar::Bool(true),
        _ => Scalar::Missing(result),
    }
}

#[inline]
fn on_reals(
    semantics: &Semantics,
    op: BinaryOp,
    a: f64,
    b: f64,
    precision: Precision,
) -> Result<Scalar, RuntimeError> {
    if b == 0.0 && op.divides() {
        match semantics.numbers.zero_divisor {
            ZeroDivisor::Error => return Err(division_by_zero()),
            ZeroDivisor::MissingUnlessZeroOverZero if a == 0.0 && !op.is_remainder() => {
                return Ok(Scalar::Real(0.0, precision));
            }
            ZeroDivisor::Missing | ZeroDivisor::MissingUnlessZeroOverZero => {
                return Ok(Scalar::Missing(Type::Real(precision)));
            }
            ZeroDivisor::ErrorForIntegers => {}
        }
    }
    let kernel = if precision == Precision::Single {
        kernels::single
    } else {
        kernels::real
    };
    semantics.normalize_real(kernel(op, a, b), precision)
}

fn on_complex(
    semantics: &Semantics,
    op: BinaryOp,
    common: Type,
    left: &Scalar,
    right: &Scalar,
) -> Scalar {
    let number = |scalar: &Scalar| {
        scalar
            .convert(common)
            .and_then(|scalar| scalar.to_complex())
            .unwrap_or_default()
    };
    let (a, b) = (number(left), number(right));
    if op.is_equality() {
        return semantics.truth((a == b) == (op == BinaryOp::Equal));
    }
    if op.is_comparison() {
        return semantics.truth(kernels::holds(
            op,
            kernels::complex_rank(a).partial_cmp(&kernels::complex_rank(b)),
        ));
    }
    let precision = if common == Type::Complex(Precision::Single) {
        Precision::Single
    } else {
        Precision::Double
    };
    Scalar::complex(kernels::complex(op, a, b), precision)
}

fn on_dates(op: BinaryOp, left: &Scalar, right: &Scalar) -> Result<Scalar, RuntimeError> {
    const MICROS_PER_SECOND: i64 = 1_000_000;
    let (date, days) = match (left, right) {
        (Scalar::Date(a), Scalar::Date(b)) => {
            let micros = i128::from(*a) - i128::from(*b);
            return Ok(Scalar::real(
                micros as f64 / (SECONDS_PER_DAY * MICROS_PER_SECOND as f64),
            ));
        }
        (Scalar::Date(date), days) | (days, Scalar::Date(date)) => {
            (*date, days.to_f64().unwrap_or_default())
        }
        _ => return Err(RuntimeError::mismatch("one side must be a date")),
    };
    // A date moves by whole seconds, since a fraction of a day is seldom exact.
    let seconds = kernels::real(op, 0.0, days * SECONDS_PER_DAY).round() as i64;
    let moved = date.saturating_add(seconds.saturating_mul(MICROS_PER_SECOND));
    match Scalar::calendar(moved) {
        Some(_) => Ok(Scalar::Date(moved)),
        None => Err(RuntimeError::new(
            Code::NoRealResult,
            "the date is out of range",
        )),
    }
}

/// The number of type `ty` that `text` starts with, or zero, as C's `atoi` and `atof` read it.
pub fn leading_number(text: &str, ty: Type) -> Scalar {
    let text = text.trim_start();
    let past_digits =
        |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let past_sign = |from: usize| from + usize::from(text[from..].starts_with(['+', '-']));
    let mut end = past_digits(past_sign(0));
    let number = if ty.is_integer() {
        let number =
            text[..end]
                .parse()
                .unwrap_or_else(|error: std::num::ParseIntError| match error.kind() {
                    std::num::IntErrorKind::PosOverflow => i64::MAX,
                    std::num::IntErrorKind::NegOverflow => i64::MIN,
                    _ => 0,
                });
        Some(Scalar::Int(number, Width::I64))
    } else {
        if text[end..].starts_with('.') {
            end = past_digits(end + 1);
        }
        if text[end..].starts_with(['e', 'E'])
            && past_digits(past_sign(end + 1)) > past_sign(end + 1)
        {
            end = past_digits(past_sign(end + 1));
        }
        text[..end].parse().ok().map(Scalar::real)
    };
    number
        .and_then(|number| number.convert(ty))
        .unwrap_or_else(|| Scalar::whole(0, ty))
}
