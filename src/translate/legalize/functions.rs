//! Real functions in the target's own words if it has them, and otherwise built from simpler ones.

use std::f64::consts;

use super::emitter::{Emitted, Emitter, TargetType, Term};
use super::{Integers, Primitive};
use crate::diagnostics::Code;
use crate::eval::Math;
use crate::syntax::BinaryOp::{self, Add, Divide, Greater, Less, Multiply, Power, Subtract};

impl Emitter {
    pub fn math(&mut self, math: Math, x: Term, y: Option<Term>) -> Emitted {
        if let (Math::Operator(op), Some(y)) = (math, &y) {
            return self.on_reals(op, x, y.clone());
        }
        let is_rounding = matches!(
            math,
            Math::Floor | Math::Ceil | Math::Truncate | Math::RoundHalfAway | Math::RoundHalfUp
        );
        if is_rounding && x.target_type != TargetType::Real {
            return self.as_plain_number(x);
        }
        let narrows = matches!(
            self.target.integers,
            Integers::Bounded {
                narrows_functions: true,
                ..
            }
        ) && math != Math::Abs;
        let mut prepare = |operand| {
            if narrows {
                self.as_real(operand)
            } else {
                self.as_plain_number(operand)
            }
        };
        let (x, y) = (prepare(x)?, y.map(&mut prepare).transpose()?);
        let value = x
            .value
            .zip(y.as_ref().map_or(Some(0.0), |y| y.value))
            .map(|(x, y)| math.compute(x, y));
        let operands: Vec<&Term> = [&x].into_iter().chain(&y).collect();
        let target_type = if math == Math::Abs {
            x.target_type
        } else {
            TargetType::Real
        };
        let Some(mut term) = self.native(Primitive::Math(math), &operands, target_type, value)
        else {
            return self.derived(math, x, y);
        };
        term.can_fail |= super::edges::has_limited_domain(math);
        if let Some(dialect) = self.target.dialect
            && (dialect.numbers.outside_domain)(math, x.value.unwrap_or(f64::MAX))
        {
            self.caveats.push((
                Code::EdgeDomain,
                format!("{} refuses very large arguments here", self.target.title),
                x.value.is_some(),
            ));
        }
        Ok(term)
    }

    fn times_sign(&mut self, x: Term, size: Term) -> Emitted {
        let sign = self.math(Math::Signum, x, None)?;
        self.on_reals(Multiply, sign, size)
    }

    /// A function that the target lacks, from others.
    fn derived(&mut self, math: Math, x: Term, y: Option<Term>) -> Emitted {
        let y = y.unwrap_or_else(|| self.number(0.0));
        match math {
            Math::Sqrt => self.on_reals(Power, x, self.real(0.5)),
            Math::Exp => self.on_reals(Power, self.real(consts::E), x),
            Math::Cbrt => self.math(Math::OddPower, x, Some(self.real(1.0 / 3.0))),
            Math::Log2 => {
                let logarithm = self.math(Math::Ln, x, None)?;
                self.on_reals(Divide, logarithm, self.real(consts::LN_2))
            }
            Math::GuardedLn | Math::GuardedLog10 => {
                let guarded = if x.value > Some(0.0) {
                    x
                } else {
                    self.on_reals(BinaryOp::Maximum, x, self.real(1e-300))?
                };
                self.math(
                    if math == Math::GuardedLn {
                        Math::Ln
                    } else {
                        Math::Log10
                    },
                    guarded,
                    None,
                )
            }
            Math::Decibels => {
                let size = self.math(Math::Abs, x, None)?;
                let logarithm = self.math(Math::Log10, size, None)?;
                self.on_reals(Multiply, self.number(20.0), logarithm)
            }
            Math::Ceil => {
                let negated = self.negate(x)?;
                let floor = self.math(Math::Floor, negated, None)?;
                self.negate(floor)
            }
            Math::RoundHalfUp => {
                let shifted = self.on_reals(Add, x, self.real(0.5))?;
                self.math(Math::Floor, shifted, None)
            }
            Math::Angle => self.sharing("angle", [x, y], |emitter, [x, y]| {
                emitter.math(Math::Atan2, y, Some(x))
            }),
            Math::Hypot => {
                let (x, y) = (
                    self.on_reals(Power, x, self.number(2.0))?,
                    self.on_reals(Power, y, self.number(2.0))?,
                );
                let sum = self.on_reals(Add, x, y)?;
                self.math(Math::Sqrt, sum, None)
            }
            Math::TransferSign => {
                let (size, is_negative) = (
                    self.math(Math::Abs, x, None)?,
                    self.compare(Less, y, self.number(0.0))?,
                );
                let sign = self.conditional(is_negative, self.number(-1.0), self.number(1.0))?;
                self.on_reals(Multiply, size, sign)
            }
            Math::OddPower => self.sharing("odd_power", [x, y], |emitter, [x, y]| {
                let size = emitter.math(Math::Abs, x.clone(), None)?;
                let power = emitter.on_reals(Power, size, y)?;
                emitter.times_sign(x, power)
            }),
            _ => self.derived_by_repeating(math, x),
        }
    }

    /// The same for recipes that use their one operand more than once.
    fn derived_by_repeating(&mut self, math: Math, x: Term) -> Emitted {
        let has_truncation = self.form(Primitive::Math(Math::Truncate)).is_some();
        let name = match math {
            Math::Abs => "size",
            Math::Signum => "signum",
            Math::Floor if has_truncation => "round_down",
            Math::Truncate => "truncated",
            Math::RoundHalfAway => "rounded",
            Math::SignedDecibels => "decibels",
            _ => return Err(self.lacks("such function")),
        };
        self.sharing(name, [x], |emitter, [x]| {
            let zero = emitter.number(0.0);
            match math {
                Math::Abs => {
                    let (is_negative, negated) = (
                        emitter.compare(Less, x.clone(), zero)?,
                        emitter.negate(x.clone())?,
                    );
                    emitter.conditional(is_negative, negated, x)
                }
                Math::Signum => {
                    let (above, below) = (
                        emitter.compare(Greater, x.clone(), zero.clone())?,
                        emitter.compare(Less, x, zero)?,
                    );
                    emitter.on_reals(Subtract, above, below)
                }
                Math::Floor => {
                    let cut = emitter.math(Math::Truncate, x.clone(), None)?;
                    let went_up = emitter.compare(Greater, cut.clone(), x)?;
                    emitter.on_reals(Subtract, cut, went_up)
                }
                _ => {
                    let size = match math {
                        Math::SignedDecibels => emitter.math(Math::Decibels, x.clone(), None)?,
                        _ => {
                            let size = emitter.math(Math::Abs, x.clone(), None)?;
                            let size = if math == Math::Truncate {
                                size
                            } else {
                                emitter.on_reals(Add, size, emitter.real(0.5))?
                            };
                            emitter.math(
                                if has_truncation {
                                    Math::Truncate
                                } else {
                                    Math::Floor
                                },
                                size,
                                None,
                            )?
                        }
                    };
                    emitter.times_sign(x, size)
                }
            }
        })
    }
}
