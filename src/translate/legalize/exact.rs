//! `--exact`: closes the differences at the edges, through definitions in the prelude.
//!
//! Each method here leaves the plain translation as it is unless exactness was asked for.

use super::edges::Edge;
use super::emitter::{Emitted, Emitter, TargetType, Term, Unsupported};
use super::lowering::Lowering;
use super::{Definer, EdgeBehavior, Exact, Integers, Primitive};
use crate::eval::{IntegerOverflow, Math, MissingValues, ZeroDivisor, kernels};
use crate::syntax::{BinaryOp, Precision, Type, Width};

impl Lowering {
    fn exact(&self) -> Option<&'static Exact> {
        self.emitter.target.exact.as_ref().filter(|_| self.is_exact)
    }

    /// What wraps each operation of a source that has no infinities.
    fn guard(&self) -> Option<Definer> {
        match self.non_finite() {
            EdgeBehavior::Missing => Some(self.exact()?.missing_guard),
            EdgeBehavior::Error => self.exact()?.error_guard,
            EdgeBehavior::Ieee | EdgeBehavior::Varies => None,
        }
    }

    fn has_missing_values(&self) -> bool {
        self.exact().is_some() && self.non_finite() == EdgeBehavior::Missing
    }

    pub(super) fn choose_exact_forms(&mut self) {
        self.emitter.overrides = match (self.exact(), self.non_finite()) {
            (Some(exact), EdgeBehavior::Ieee) => exact.ieee_forms.unwrap_or_default(),
            (Some(exact), EdgeBehavior::Missing) => exact.missing_forms,
            _ => &[],
        };
    }

    /// Whether the methods below leave no difference at `edge`.
    pub(super) fn closes(&self, edge: Edge) -> bool {
        let Some(exact) = self.exact() else {
            return false;
        };
        let is_handled = self.guard().is_some()
            || self.non_finite() == EdgeBehavior::Ieee && exact.ieee_forms.is_some();
        match edge {
            Edge::Integer(_) if self.semantics.numbers.overflow == IntegerOverflow::Error => {
                exact.in_64_bits.is_some()
            }
            Edge::Integer(width) => {
                is_handled
                    && (width < Width::I64 || self.emitter.target.integers == Integers::Unbounded)
            }
            Edge::Single => is_handled && exact.single.is_some(),
            Edge::Rounding => false,
            Edge::ZeroDivisor(_)
            | Edge::Domain
            | Edge::PowerDomain
            | Edge::Overflow
            | Edge::Missing => is_handled,
        }
    }

    /// An operation that reacts to missing operands and to failure as the source does.
    pub fn guarded<const N: usize>(
        &mut self,
        name: &str,
        operands: [Term; N],
        recipe: impl Fn(&mut Emitter, [Term; N]) -> Emitted,
    ) -> Emitted {
        let Some(guard) = self.guard() else {
            return recipe(&mut self.emitter, operands);
        };
        if operands.iter().any(|operand| operand.is_array) {
            return Err(Unsupported(
                "operations on arrays cannot be made exact".to_owned(),
            ));
        }
        if operands
            .iter()
            .all(|operand| operand.value.is_some_and(f64::is_finite))
            && let plain = recipe(&mut self.emitter, operands.clone())?
            && plain.value.is_some_and(f64::is_finite)
            && !plain.can_fail
        {
            return Ok(plain);
        }
        self.emitter.through_helper(name, guard, operands, recipe)
    }

    /// The same for operands that must be whole numbers below 2^32.
    pub fn guarded_bits<const N: usize>(
        &mut self,
        name: &str,
        operands: [Term; N],
        recipe: impl Fn(&mut Emitter, [Term; N]) -> Emitted,
    ) -> Emitted {
        if self.guard().is_none() {
            return recipe(&mut self.emitter, operands);
        }
        let mut checked = operands;
        for operand in checked
            .iter_mut()
            .filter(|operand| operand.value.and_then(kernels::bits32).is_none())
        {
            *operand = self.restricted("bits", operand.clone(), |emitter, x| {
                let size = emitter.math(Math::Abs, x.clone(), None)?;
                let whole = emitter.math(Math::Floor, size, None)?;
                let in_range =
                    emitter.on_reals(BinaryOp::Minimum, whole, emitter.number(u32::MAX.into()))?;
                emitter.compare(BinaryOp::Equal, x, in_range)
            })?;
        }
        self.guarded(name, checked, recipe)
    }

    /// `x` where `is_allowed` holds for it, and otherwise a missing value.
    pub fn restricted(
        &mut self,
        name: &str,
        x: Term,
        is_allowed: impl Fn(&mut Emitter, Term) -> Emitted,
    ) -> Emitted {
        let Some(guard) = self.guard() else {
            return Ok(x);
        };
        self.emitter
            .through_helper(name, guard, [x], |emitter, [x]| {
                let (test, missing) = (
                    is_allowed(emitter, x.clone())?,
                    emitter.primitive(
                        Primitive::Missing,
                        "missing value",
                        &[],
                        TargetType::Real,
                        None,
                    )?,
                );
                emitter.conditional(test, x, missing)
            })
    }

    pub fn comparison(&mut self, op: BinaryOp, [a, b]: [Term; 2]) -> Emitted {
        match self.exact() {
            Some(exact)
                if op.is_equality()
                    && self.semantics.operands.missing == MissingValues::Comparable =>
            {
                let same = self
                    .emitter
                    .apply_form(exact.same, &[&a, &b], TargetType::Truth, None);
                if op == BinaryOp::Equal {
                    Ok(same)
                } else {
                    self.emitter.not(same)
                }
            }
            _ if self.has_missing_values() => {
                self.guarded("compared", [a, b], |emitter, [a, b]| {
                    emitter.compare(op, a, b)
                })
            }
            _ => self.emitter.compare(op, a, b),
        }
    }

    pub fn logical(&mut self, name: &str, op: BinaryOp, [a, b]: [Term; 2]) -> Emitted {
        let is_three_valued =
            self.semantics.operands.missing == MissingValues::ThreeValued && op != BinaryOp::Xor;
        match self
            .exact()
            .filter(|_| self.has_missing_values())
            .map(|exact| exact.three_valued)
        {
            Some(Some(forms)) if is_three_valued => Ok(self.emitter.apply_form(
                forms[usize::from(op == BinaryOp::Or)],
                &[&a, &b],
                TargetType::Truth,
                None,
            )),
            Some(_) if op.is_short_circuit() => Err(Unsupported(
                "a test that fails on a missing value cannot be made exact".to_owned(),
            )),
            Some(_) if !is_three_valued => {
                self.guarded(name, [a, b], |emitter, [a, b]| emitter.logic(op, a, b))
            }
            _ => self.emitter.logic(op, a, b),
        }
    }

    pub fn exact_conditional(&mut self, test: Term, then: Term, otherwise: Term) -> Emitted {
        if !self.has_missing_values() || test.value.is_some() {
            return self.emitter.conditional(test, then, otherwise);
        }
        if self.semantics.operands.missing != MissingValues::ThreeValued {
            return Err(Unsupported(
                "a test that fails on a missing value cannot be made exact".to_owned(),
            ));
        }
        let is_mixed = then.target_type != otherwise.target_type;
        let [then, otherwise] = [then, otherwise].map(|branch| {
            if is_mixed {
                self.guarded("as_real", [branch], |emitter, [x]| emitter.as_real(x))
            } else {
                Ok(branch)
            }
        });
        let is_missing = self.emitter.primitive(
            Primitive::IsMissing,
            "test for missing values",
            &[&test],
            TargetType::Truth,
            None,
        )?;
        let chosen = self.emitter.conditional(test, then?, otherwise?)?;
        let missing = self.emitter.primitive(
            Primitive::Missing,
            "missing value",
            &[],
            chosen.target_type,
            None,
        )?;
        self.emitter.conditional(is_missing, missing, chosen)
    }

    pub fn keeps_zero_over_zero(&self, op: BinaryOp) -> bool {
        self.exact().is_some()
            && op == BinaryOp::Divide
            && self.semantics.numbers.zero_divisor == ZeroDivisor::MissingUnlessZeroOverZero
    }

    /// A divisor that fails when it is zero, where the source's does and the target's would not.
    pub fn failing_on_zero(&mut self, common: Type, divisor: Term) -> Term {
        let source_fails = match self.semantics.numbers.zero_divisor {
            ZeroDivisor::Error => self.guard().is_none(),
            ZeroDivisor::ErrorForIntegers => common.is_integer(),
            ZeroDivisor::Missing | ZeroDivisor::MissingUnlessZeroOverZero => false,
        };
        match self
            .exact()
            .and_then(|exact| exact.nonzero)
            .filter(|_| source_fails)
        {
            Some(nonzero) => {
                self.emitter
                    .apply_form(nonzero, &[&divisor], divisor.target_type, divisor.value)
            }
            None => divisor,
        }
    }

    pub fn integer_operation(
        &mut self,
        name: &str,
        op: BinaryOp,
        common: Type,
        [a, b]: [Term; 2],
    ) -> Emitted {
        if let Type::Int(width) = common
            && self.difference(Edge::Integer(width)).is_none()
            && (a.target_type, b.target_type) == (TargetType::Integer, TargetType::Integer)
            && !op.divides()
            && self.emitter.has_operator(op)
        {
            let alike = self.emitter.infix(op, a, b, TargetType::Integer)?;
            return Ok(Term {
                value: alike.value.map(|exact| width.wrap(exact as i64) as f64),
                ..alike
            });
        }
        let is_unbounded = self.emitter.target.integers == Integers::Unbounded;
        let outgrows_doubles = op == BinaryOp::Multiply
            && common == Type::INT32
            && !is_unbounded
            && (a.value.is_none() || b.value.is_none());
        if self.exact().is_some() && outgrows_doubles {
            return self
                .emitter
                .sharing("low_product", [a, b], |emitter, [a, b]| {
                    low_product(emitter, a, b)
                });
        }
        if op.divides()
            && !self.emitter.has_operator(op)
            && is_unbounded
            && (self.exact().is_some() || common == Type::INT64)
        {
            return self.guarded(name, [a, b], |emitter, operands| {
                emitter.sharing(name, operands, |emitter, [a, b]| {
                    by_floor_division(emitter, op, a, b)
                })
            });
        }
        self.guarded(name, [a, b], |emitter, [a, b]| {
            emitter.on_integers(op, a, b)
        })
    }

    /// An operand as it is once the source has converted it to `common`.
    pub fn widened(&mut self, common: Type, x: Term) -> Emitted {
        let is_unchanged = x.target_type != TargetType::Integer
            || x.value
                .is_some_and(|number| Precision::Single.round(number) == number);
        if common == Type::SINGLE && !is_unchanged {
            self.narrowed(common, x)
        } else {
            Ok(x)
        }
    }

    /// A result as the source stores it in `kind`.
    pub fn narrowed(&mut self, ty: Type, x: Term) -> Emitted {
        let Some(exact) = self.exact() else {
            return Ok(x);
        };
        match ty {
            Type::SINGLE if let Some(single) = exact.single => Ok(self.emitter.apply_form(
                single,
                &[&x],
                TargetType::Real,
                x.value.map(|number| Precision::Single.round(number)),
            )),
            Type::Int(width)
                if x.target_type != TargetType::Truth
                    && x.value.is_none_or(|number| {
                        number.abs() >= 1e15 || !width.holds(number as i128)
                    }) =>
            {
                match self.semantics.numbers.overflow {
                    IntegerOverflow::Wraps => wrapped(&mut self.emitter, width, x),
                    IntegerOverflow::Error => Ok(match exact.in_64_bits {
                        Some(form) => self.emitter.apply_form(form, &[&x], x.target_type, x.value),
                        None => x,
                    }),
                }
            }
            _ => Ok(x),
        }
    }
}

fn modulo(emitter: &mut Emitter, x: Term, modulus: i64) -> Emitted {
    emitter.on_integers(BinaryOp::FloorRemainder, x, emitter.integer(modulus))
}

fn wrapped(emitter: &mut Emitter, width: Width, x: Term) -> Emitted {
    let definer = emitter
        .target
        .helper
        .ok_or_else(|| emitter.lacks("way to wrap integers"))?;
    let known = x
        .value
        .map(|number| width.wrap(number as i128 as i64) as f64)
        .filter(|_| x.value.is_some_and(|number| number.abs() < 1e15));
    let term = emitter.through_helper(
        &format!("wrap{}", width.bits()),
        definer,
        [x],
        |emitter, [x]| {
            let x = emitter.as_integer(x)?;
            if width == Width::U8 {
                return modulo(emitter, x, 256);
            }
            let half = emitter.power_of_two(width.bits() - 1);
            let shifted = emitter.on_integers(BinaryOp::Add, x, half.clone())?;
            let reduced = emitter.on_integers(
                BinaryOp::FloorRemainder,
                shifted,
                emitter.power_of_two(width.bits()),
            )?;
            emitter.on_integers(BinaryOp::Subtract, reduced, half)
        },
    )?;
    Ok(Term {
        value: known,
        ..term
    })
}

/// A number with the same low 32 bits as the product, and small enough for a double.
fn low_product(emitter: &mut Emitter, a: Term, b: Term) -> Emitted {
    const HALF: i64 = 1 << 16;
    let (low, high) = (
        modulo(emitter, b.clone(), HALF)?,
        emitter.on_integers(BinaryOp::FloorDivide, b, emitter.integer(HALF))?,
    );
    let (low, high) = (
        emitter.on_integers(BinaryOp::Multiply, a.clone(), low)?,
        emitter.on_integers(BinaryOp::Multiply, a, high)?,
    );
    let high = modulo(emitter, high, HALF)?;
    let high = emitter.on_integers(BinaryOp::Multiply, high, emitter.integer(HALF))?;
    emitter.on_integers(BinaryOp::Add, high, low)
}

/// A quotient or remainder from the floor of the operands' sizes, so that no double is involved.
fn by_floor_division(emitter: &mut Emitter, op: BinaryOp, a: Term, b: Term) -> Emitted {
    let (a, b) = (emitter.as_integer(a)?, emitter.as_integer(b)?);
    let (mut top, bottom) = (
        emitter.math(Math::Abs, a.clone(), None)?,
        emitter.math(Math::Abs, b.clone(), None)?,
    );
    if matches!(op, BinaryOp::RoundedDivide | BinaryOp::RoundedRemainder) {
        let half =
            emitter.on_integers(BinaryOp::FloorDivide, bottom.clone(), emitter.integer(2))?;
        top = emitter.on_integers(BinaryOp::Add, top, half)?;
    }
    let is_plain_remainder = op == BinaryOp::TruncatedRemainder;
    let size = emitter.on_integers(
        if is_plain_remainder {
            BinaryOp::FloorRemainder
        } else {
            BinaryOp::FloorDivide
        },
        top,
        bottom,
    )?;
    let signed = if is_plain_remainder {
        a.clone()
    } else {
        emitter.on_integers(BinaryOp::Multiply, a.clone(), b.clone())?
    };
    let is_negative = emitter.compare(BinaryOp::Less, signed, emitter.integer(0))?;
    let sign = emitter.conditional(is_negative, emitter.integer(-1), emitter.integer(1))?;
    let result = emitter.on_integers(BinaryOp::Multiply, sign, size)?;
    if op != BinaryOp::RoundedRemainder {
        return Ok(result);
    }
    let product = emitter.on_integers(BinaryOp::Multiply, b, result)?;
    emitter.on_integers(BinaryOp::Subtract, a, product)
}
