//! Remainders and whole quotients, from whichever of them the target has.

use super::builder::{Builder, Certainty};
use super::term::{Built, Term};
use crate::diagnostics::Code;
use crate::eval::{Math, RealRemainder};
use crate::syntax::BinaryOp::{self, Add, Divide, Less, Multiply, Subtract};
use crate::translate::spec::{Integers, Primitive, TargetType};

impl Builder {
    /// The quotient, rounded as the division or remainder `op` rounds it.
    pub fn whole_quotient(&mut self, op: BinaryOp, a: Term, b: Term) -> Built {
        let rounding = match op {
            BinaryOp::FloorDivide | BinaryOp::FloorRemainder | BinaryOp::FormulaRemainder => {
                Math::Floor
            }
            BinaryOp::RoundedDivide | BinaryOp::RoundedRemainder => Math::RoundHalfAway,
            _ => Math::Truncate,
        };
        let quotient = self.on_reals(Divide, a, b)?;
        self.math(rounding, quotient, None)
    }

    /// `a - b * q`, with the quotient that `op` rounds to.
    pub fn remainder_by_formula(&mut self, op: BinaryOp, a: Term, b: Term) -> Built {
        if op == BinaryOp::FloorRemainder && self.has_operator(BinaryOp::FormulaRemainder) {
            return self.infix(BinaryOp::FormulaRemainder, a, b, TargetType::Real);
        }
        self.sharing("remainder", [a, b], |builder, [a, b]| {
            let quotient = builder.whole_quotient(op, a.clone(), b.clone())?;
            let product = builder.on_reals(Multiply, b, quotient)?;
            builder.on_reals(Subtract, a, product)
        })
    }

    /// The remainder with the divisor's sign, from the one with the dividend's.
    pub(super) fn floor_remainder(
        &mut self,
        a: Term,
        b: Term,
        apply: fn(&mut Self, BinaryOp, Term, Term) -> Built,
    ) -> Built {
        self.sharing("floor_remainder", [a, b], |builder, [a, b]| {
            let rest = apply(builder, BinaryOp::TruncatedRemainder, a, b.clone())?;
            let signed = match b.value {
                Some(divisor) if divisor > 0.0 => rest.clone(),
                _ => {
                    let sign = builder.math(Math::Signum, b.clone(), None)?;
                    apply(builder, Multiply, rest.clone(), sign)?
                }
            };
            let has_other_sign = builder.compare(Less, signed, builder.number(0.0))?;
            let shifted = apply(builder, Add, rest.clone(), b)?;
            builder.conditional(has_other_sign, shifted, rest)
        })
    }

    pub(super) fn real_remainder(
        &mut self,
        op: BinaryOp,
        a: Term,
        b: Term,
        value: Option<f64>,
    ) -> Built {
        use BinaryOp::{FloorRemainder, FormulaRemainder, TruncatedRemainder};
        let (mut a, mut b) = (self.as_number(a)?, self.as_number(b)?);
        let needs_real = if self.target.is_columnar {
            // A column of integers gives 0 for a zero divisor, where one of doubles gives NaN.
            self.target.integers != Integers::None && b.value.is_none_or(|divisor| divisor == 0.0)
        } else {
            self.target.has_typed_columns && (a.may_be_real() || b.may_be_real())
        };
        if needs_real {
            (a, b) = self.one_real(a, b)?;
        }
        if let Some(remainder) = self.native(
            Primitive::Math(Math::Operator(op)),
            &[&a, &b],
            TargetType::Real,
            value,
        ) {
            return Ok(Term {
                can_fail: true,
                ..remainder
            });
        }
        // The formula is exact for small whole numbers, and for any divisor that is a power of two.
        let is_small_whole = |term: &Term| {
            term.value.map_or(!term.may_be_real(), |number| {
                number.fract() == 0.0 && number.abs() < 1e15
            })
        };
        let formula_is_exact = is_small_whole(&a) && is_small_whole(&b)
            || b.value
                .is_some_and(|divisor| divisor.abs().log2().fract() == 0.0);
        let takes_reals = self
            .target
            .dialect
            .is_none_or(|dialect| dialect.numbers.real_remainder == RealRemainder::Allowed);
        let own = if op == FormulaRemainder && formula_is_exact && !self.has_operator(op) {
            FloorRemainder
        } else {
            op
        };
        if self.has_operator(own) && takes_reals {
            let target_type = if self.numeric_type(&a) == self.numeric_type(&b) {
                self.numeric_type(&a)
            } else if a.target_type == TargetType::Real || b.target_type == TargetType::Real {
                TargetType::Real
            } else {
                TargetType::Numeric
            };
            return self.infix(own, a, b, target_type);
        }
        let has_truncated = self.has_operator(TruncatedRemainder) && takes_reals
            || self.has_function(Math::Operator(TruncatedRemainder));
        if own == FloorRemainder && has_truncated && !formula_is_exact {
            return self.floor_remainder(a, b, Self::on_reals);
        }
        if matches!(op, TruncatedRemainder | FloorRemainder) && value.is_none() && !formula_is_exact
        {
            let message = format!(
                "{} has no exact remainder, \
                 and the formula differs where the quotient rounds to a whole number",
                self.target.title
            );
            self.caveat(Code::EdgePrecision, message, Certainty::Possible);
        }
        if value.is_none()
            && op != FormulaRemainder
            && b.value
                .is_none_or(|divisor| divisor.abs() < 1.0 || self.target.edges.fails_on_underflow)
        {
            let message = format!(
                "{} finds a remainder from the quotient, which can leave the range of doubles",
                self.target.title
            );
            self.caveat(Code::EdgeOverflow, message, Certainty::Possible);
        }
        self.remainder_by_formula(op, a, b)
    }
}
