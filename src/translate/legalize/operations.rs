//! Legalizes one operation whose operands are legal already.

use super::Legalizer;
use super::builder::{Builder, Certainty};
use super::term::{Built, Term};
use crate::diagnostics::Code;
use crate::eval::{self, Math, Method, MissingValues, Scalar, Signature, display_unquoted};
use crate::sema::StandardFunction;
use crate::syntax::{BinaryOp, Type, UnaryOp, Width};
use crate::translate::ir::{
    EXACT_IN_DOUBLE, Edge, Expr, MissingUse, Op, Order, Range, Unsupported,
};
use crate::translate::spec::{EdgeBehavior, Integers, Primitive, TargetType};

fn take<const N: usize>(operands: Vec<Term>) -> Result<[Term; N], Unsupported> {
    operands
        .try_into()
        .map_err(|_| Unsupported("this has the wrong number of operands".to_owned()))
}

impl Legalizer {
    /// `sources` are the operands as the IR has them.
    pub(super) fn build(
        &mut self,
        expression: &Expr,
        sources: &[&Expr],
        mut operands: Vec<Term>,
    ) -> Built {
        let ty = expression.ty;
        match &expression.op {
            Op::Constant => self.constant(
                expression
                    .scalar()
                    .ok_or_else(|| self.builder.lacks("such value"))?,
            ),
            Op::Input { name, storage } => self.input(name, *storage, expression),
            Op::Local(name) => self.local(name),
            Op::Assign(name) => {
                let kept = (operands.len() > 1).then(|| operands.remove(1));
                self.assignment(name, ty, operands.remove(0), kept)
            }
            Op::Temporary(temporary) => self
                .temporaries
                .get(temporary)
                .cloned()
                .ok_or_else(|| self.builder.lacks("such temporary")),
            Op::Sequence => {
                let [first, last] = take(operands)?;
                self.builder.primitive(
                    Primitive::Sequence,
                    "sequence inside an expression",
                    &[&first, &last],
                    last.target_type,
                    last.value,
                )
            }
            Op::Unary(op) => self.unary(*op, ty, take(operands)?),
            Op::Binary {
                op,
                signature,
                order,
            } => self.binary(
                expression,
                *op,
                *signature,
                *order,
                sources,
                take(operands)?,
            ),
            Op::Math(math) => self.math(expression, *math, operands),
            Op::RoundTo(decimals) => self.guarded("round_to", take(operands)?, |builder, [x]| {
                builder.round_to(x, *decimals)
            }),
            Op::Convert(math) => self.converted(expression, *math, sources[0], take(operands)?),
            Op::Choose => {
                self.note_undocumented("`?:`");
                self.choice(sources[0], take(operands)?)
            }
            Op::IsMissing => {
                let [x] = take(operands)?;
                if x.target_type == TargetType::Text
                    && self.builder.target.edges.missing == MissingValues::Comparable
                {
                    return Err(self.builder.lacks("missing string"));
                }
                self.builder.primitive(
                    Primitive::IsMissing,
                    "missing values",
                    &[&x],
                    TargetType::Truth,
                    None,
                )
            }
            Op::Upper => self.applied(
                Primitive::Upper,
                "way to change case",
                operands,
                TargetType::Text,
            ),
            Op::Lower => self.applied(
                Primitive::Lower,
                "way to change case",
                operands,
                TargetType::Text,
            ),
            Op::ToText => self.as_text(operands.remove(0), sources[0]),
            Op::Standard(function) => self.standard(*function, sources, operands),
            Op::Array(op) => self.array_operation(op, expression, sources, operands),
            Op::Let(_) | Op::Call(_) => Err(self.builder.lacks("such operation")),
        }
    }

    /// Notes that an integer in `range` may lose digits, where the target holds it in a double.
    fn note_large_integers(&mut self, range: Range) {
        let target = self.builder.target;
        let has_gaps =
            target.edges.missing_is_nan && self.builder.has_missing_values && !self.is_exact;
        if (target.integers == Integers::None || has_gaps) && range.size() >= EXACT_IN_DOUBLE {
            let message = format!(
                "{} may hold this integer in a double, which is exact up to 2^53",
                target.title
            );
            self.builder
                .caveat(Code::EdgeInteger, message, Certainty::Possible);
        }
    }

    fn note_undocumented(&mut self, what: &str) {
        if self.builder.target.has_undocumented_logic {
            let message = format!(
                "{}'s manual does not document {what}",
                self.builder.target.title
            );
            self.builder
                .caveat(Code::UndocumentedForm, message, Certainty::Possible);
        }
    }

    /// A primitive that gives a missing value for a missing operand, where the target has those.
    fn applied(
        &mut self,
        primitive: Primitive,
        what: &str,
        operands: Vec<Term>,
        result: TargetType,
    ) -> Built {
        let name = helper_name_of(primitive);
        match operands.len() {
            _ if self.builder.target.edges.missing != MissingValues::Absent => {
                self.builder.primitive(
                    primitive,
                    what,
                    &operands.iter().collect::<Vec<_>>(),
                    result,
                    None,
                )
            }
            1 => self.guarded(&name, take(operands)?, |builder, [a]| {
                builder.primitive(primitive, what, &[&a], result, None)
            }),
            2 => self.guarded(&name, take(operands)?, |builder, [a, b]| {
                builder.primitive(primitive, what, &[&a, &b], result, None)
            }),
            _ => self.guarded(&name, take(operands)?, |builder, [a, b, c]| {
                builder.primitive(primitive, what, &[&a, &b, &c], result, None)
            }),
        }
    }

    fn standard(
        &mut self,
        function: StandardFunction,
        sources: &[&Expr],
        operands: Vec<Term>,
    ) -> Built {
        let (parameters, result) = function.signature();
        if result.is_integer() && function.can_give_missing() {
            self.note_large_integers(Range::of_type(result));
        }
        let mut prepared = Vec::new();
        for ((operand, source), parameter) in operands.into_iter().zip(sources).zip(parameters) {
            prepared.push(match parameter {
                Type::Int(_) => {
                    if !source.ty.is_integer() && source.number().is_none_or(|number| number.fract() != 0.0) {
                        let message = format!("a fraction here is an error in {}; declare a whole number with `--var NAME:int`", self.semantics.words.language);
                        self.builder.caveat(Code::EdgeDomain, message, Certainty::of(source.constant.is_some()));
                    }
                    self.builder.as_integer(operand)?
                }
                Type::Real(_) => self.builder.as_real(operand)?,
                _ => operand,
            });
        }
        self.applied(
            Primitive::Standard(function),
            "counterpart of this function",
            prepared,
            self.target_type(result),
        )
    }

    fn unary(&mut self, op: UnaryOp, ty: Type, [x]: [Term; 1]) -> Built {
        match op {
            UnaryOp::Not => self.guarded("opposite", [x], |builder, [x]| builder.not(x)),
            UnaryOp::BitComplement => self.guarded_bits("complement", [x], |builder, [x]| {
                builder.on_reals(BinaryOp::Subtract, builder.number(u32::MAX.into()), x)
            }),
            UnaryOp::Negate if ty != Type::Int(Width::U8) => {
                let negated = if x.is_literal() {
                    self.builder.negate(x)?
                } else {
                    self.guarded("negated", [x], |builder, [x]| builder.negate(x))?
                };
                self.narrowed(ty, negated)
            }
            UnaryOp::Negate | UnaryOp::Plus | UnaryOp::Transpose => Ok(x),
        }
    }

    fn binary(
        &mut self,
        expression: &Expr,
        op: BinaryOp,
        signature: Signature,
        order: Order,
        sources: &[&Expr],
        [a, b]: [Term; 2],
    ) -> Built {
        let is_order_unsure = self.builder.target.has_unspecified_order && !op.is_short_circuit();
        if is_order_unsure
            && (a.has_effect && sources[1].value().is_none()
                || b.has_effect && sources[0].value().is_none())
        {
            return Err(self
                .builder
                .lacks("fixed order of operands, which this assignment needs"));
        }
        if order == Order::RightFirst {
            if self.is_exact {
                return Err(Unsupported(
                    "an assignment inside a compound one cannot be made exact".to_owned(),
                ));
            }
            return self.builder.sharing("combined", [b, a], |builder, [b, a]| {
                builder.on_reals(op, a, b)
            });
        }
        let name = helper_name(op);
        match signature.method {
            Method::Numeric(Type::Complex(_)) => Err(self.builder.lacks("complex numbers")),
            Method::Numeric(common) if op.is_comparison() => {
                if common.is_integer()
                    && sources[0].range.size() >= EXACT_IN_DOUBLE
                    && expression.constant.is_none()
                {
                    self.note_large_integers(sources[1].range);
                }
                let terms = [self.widened(common, a)?, self.widened(common, b)?];
                self.comparison(op, terms)
            }
            Method::Order => self.comparison(op, [a, b]),
            Method::Numeric(common @ Type::Int(_)) => {
                let (mut a, mut b) = (a, self.divisor(expression, op, common, b)?);
                let can_grow =
                    matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply);
                if can_grow
                    && !a.is_wide
                    && !b.is_wide
                    && !expression.range.is_within(Range::of_type(Type::INT32))
                {
                    let operand = if a.is_literal() && !b.is_literal() {
                        &mut b
                    } else {
                        &mut a
                    };
                    let number = self.builder.as_number(operand.clone())?;
                    *operand = Term {
                        is_wide: true,
                        ..self.builder.adapted(Primitive::Widen, number)
                    };
                }
                let exact = self.integer_operation(name, op, common, [a, b])?;
                self.narrowed(common, exact)
            }
            Method::Numeric(Type::SINGLE)
                if self.is_exact
                    && matches!(
                        op,
                        BinaryOp::FloorDivide
                            | BinaryOp::RoundedDivide
                            | BinaryOp::RoundedRemainder
                    ) =>
            {
                Err(Unsupported(
                    "this rounds twice in single precision, which cannot be made exact".to_owned(),
                ))
            }
            Method::Numeric(common) => {
                let (a, b) = (self.widened(common, a)?, self.widened(common, b)?);
                let result = if self.keeps_zero_over_zero(op) {
                    self.guarded(name, [a, b], |builder, [a, b]| {
                        quotient_or_zero(builder, a, b)
                    })?
                } else if let Some(remainder) = self.whole_divisor_remainder(op, sources[0], &a, &b)
                {
                    remainder?
                } else {
                    let b = self.divisor(expression, op, common, b)?;
                    self.guarded(name, [a, b], |builder, [a, b]| builder.on_reals(op, a, b))?
                };
                self.narrowed(common, result)
            }
            Method::Bits32 => {
                self.guarded_bits(name, [a, b], |builder, [a, b]| builder.bitwise(op, a, b))
            }
            Method::Logic => {
                self.note_undocumented("logical operators");
                self.logical(name, op, [a, b])
            }
            Method::MixedTypes if !a.has_effect && !b.has_effect && !a.can_fail && !b.can_fail => {
                Ok(self.builder.truth(op == BinaryOp::NotEqual))
            }
            Method::Join => {
                let terms = [self.as_text(a, sources[0])?, self.as_text(b, sources[1])?];
                if self.builder.target.edges.missing != MissingValues::Absent {
                    let [a, b] = terms;
                    return self.builder.join(a, b);
                }
                self.guarded("joined", terms, |builder, [a, b]| builder.join(a, b))
            }
            Method::AddDigits if let Some(Scalar::Text(text)) = sources[1].scalar() => {
                let digits = eval::arithmetic::leading_number(text, signature.result);
                let b = self.builder.number(digits.to_f64().unwrap_or_default());
                if signature.result.is_integer() {
                    self.builder.on_integers(op, a, b)
                } else {
                    self.builder.on_reals(op, a, b)
                }
            }
            Method::Calendar
                if let Some(scalar) = expression.scalar().filter(|_| !expression.has_effect) =>
            {
                self.constant(scalar)
            }
            Method::Calendar => self.calendar(op, a, b),
            Method::MixedTypes | Method::AddDigits | Method::Matrix => {
                Err(self.builder.lacks("operator that mixes these types"))
            }
        }
    }

    /// By a whole divisor the formula's remainder is the exact one, until the dividend passes 2^53.
    fn whole_divisor_remainder(
        &mut self,
        op: BinaryOp,
        dividend: &Expr,
        a: &Term,
        b: &Term,
    ) -> Option<Built> {
        let is_whole = b
            .value
            .is_some_and(|divisor| divisor != 0.0 && divisor.fract() == 0.0);
        let has_own =
            self.builder.has_operator(BinaryOp::FloorRemainder) && !self.builder.has_operator(op);
        if op != BinaryOp::FormulaRemainder
            || !is_whole
            || !has_own
            || self.is_exact
            || a.value.is_some()
        {
            return None;
        }
        if dividend.range.size() > 1e15 {
            let message = format!(
                "beyond 2^53, {} rounds the quotient of a remainder",
                self.semantics.words.language
            );
            self.builder
                .caveat(Code::EdgePrecision, message, Certainty::Possible);
        }
        Some(
            self.builder
                .on_reals(BinaryOp::FloorRemainder, a.clone(), b.clone()),
        )
    }

    fn calendar(&mut self, op: BinaryOp, a: Term, b: Term) -> Built {
        let (date, days) = match (a.target_type, b.target_type) {
            (TargetType::Date, TargetType::Date) => {
                return self.applied(
                    Primitive::DaysBetween,
                    "way to subtract dates",
                    vec![a, b],
                    TargetType::Real,
                );
            }
            (TargetType::Date, _) if op == BinaryOp::Subtract => {
                (a, self.unary(UnaryOp::Negate, Type::DOUBLE, [b])?)
            }
            (TargetType::Date, _) => (a, b),
            _ => (b, a),
        };
        let is_whole = !days.may_be_real() || days.value.is_some_and(|days| days.fract() == 0.0);
        let primitive = if is_whole && self.builder.form(Primitive::AddWholeDays).is_some() {
            Primitive::AddWholeDays
        } else {
            Primitive::AddDays
        };
        let days = if primitive == Primitive::AddWholeDays {
            self.builder.as_integer(days)?
        } else {
            days
        };
        self.applied(
            primitive,
            "way to move a date",
            vec![date, days],
            TargetType::Date,
        )
    }

    /// A divisor that is missing, or fails, when it is zero, as the source's result does.
    fn divisor(&mut self, expression: &Expr, op: BinaryOp, common: Type, b: Term) -> Built {
        if !op.divides()
            || !expression
                .edges
                .iter()
                .any(|edge| matches!(edge, Edge::ZeroDivisor(_)))
        {
            return Ok(b);
        }
        if self.non_finite() == EdgeBehavior::Missing
            && self.builder.form(Primitive::MissingIfZero).is_some()
        {
            let b = self.builder.as_number(b)?;
            return Ok(Term {
                is_wide: b.is_wide,
                ..self.builder.adapted(Primitive::MissingIfZero, b)
            });
        }
        Ok(self.failing_on_zero(common, b))
    }

    /// A value as the source writes it when it is joined to a string.
    fn as_text(&mut self, term: Term, source: &Expr) -> Built {
        let [no, yes] =
            [false, true].map(|truth| display_unquoted(self.semantics, &Scalar::Bool(truth)));
        match (source.ty, source.scalar()) {
            (Type::Text, _) => Ok(term),
            (_, Some(scalar)) if !term.has_effect && !scalar.is_missing() => {
                self.builder.text(&display_unquoted(self.semantics, scalar))
            }
            (Type::Bool, _) => {
                let terms = [term, self.builder.text(&yes)?, self.builder.text(&no)?];
                if source.may_be_missing
                    && let Some(message) = self
                        .difference(Edge::Missing(MissingUse::Test))
                        .filter(|_| !self.is_exact)
                {
                    self.builder
                        .caveat(Code::EdgeMissing, message, Certainty::Possible);
                }
                self.choice(source, terms)
            }
            (Type::Int(_), _) => {
                self.note_large_integers(source.range);
                let integer = if term.target_type == TargetType::Integer {
                    term
                } else {
                    self.guarded("whole", [term], |builder, [x]| builder.as_integer(x))?
                };
                self.applied(
                    Primitive::IntegerAsText,
                    "way to write an integer as a string",
                    vec![integer],
                    TargetType::Text,
                )
            }
            (Type::Date, _) => self.applied(
                Primitive::DateAsText,
                "way to write a date as a string",
                vec![term],
                TargetType::Text,
            ),
            _ => Err(Unsupported(format!(
                "{} does not write reals as {} does",
                self.builder.target.title, self.semantics.words.language
            ))),
        }
    }

    /// Whether an argument outside the function's domain is made missing, since the target would fail.
    pub(super) fn guards_domain(&self, expression: &Expr) -> bool {
        let target = self.builder.target;
        matches!(expression.op, Op::Math(math) if domain_test(math).is_some())
            && expression.edges.contains(&Edge::Domain)
            && self.non_finite() == EdgeBehavior::Missing
            && target.edges.missing == MissingValues::ThreeValued
            && target.edges.domain != EdgeBehavior::Ieee
            && target.dialect.is_none()
    }

    fn math(&mut self, expression: &Expr, math: Math, mut operands: Vec<Term>) -> Built {
        let (y, mut x) = (operands.pop_if(|_| math.arity() == 2), operands.remove(0));
        let semantics = self.semantics;
        let is_refused = |x: f64| (semantics.numbers.outside_domain)(math, x);
        if let Some((op, bound)) = domain_test(math).filter(|_| self.guards_domain(expression)) {
            x = self.builder.as_number(x)?;
            x = self.builder.in_place([x], |builder, [x]| {
                let tested = if op == BinaryOp::LessEqual {
                    builder.math(Math::Abs, x.clone(), None)?
                } else {
                    x.clone()
                };
                let test = builder.compare(op, tested, builder.number(bound))?;
                builder.missing_unless(test, x)
            })?;
        } else if expression.edges.contains(&Edge::Domain)
            && (is_refused(f64::MAX) || is_refused(-1.5))
        {
            // The source's bound is found from its own rule, so that no second copy of it can drift.
            x = self.restricted("allowed", x, |builder, x| {
                if !is_refused(f64::MAX) {
                    return builder.compare(BinaryOp::Greater, x, builder.number(0.0));
                }
                let size = builder.math(Math::Abs, x, None)?;
                builder.compare(
                    BinaryOp::Less,
                    size,
                    builder.real(least_positive(is_refused)),
                )
            })?;
        }
        let name = helper_name_of(Primitive::Math(math));
        let result = match y {
            Some(y) => {
                let y = if let Math::Operator(op) = math {
                    self.divisor(expression, op, Type::DOUBLE, y)?
                } else {
                    y
                };
                self.guarded(&name, [x, y], |builder, [x, y]| {
                    builder.math(math, x, Some(y))
                })?
            }
            None => self.guarded(&name, [x], |builder, [x]| builder.math(math, x, None))?,
        };
        self.narrowed(expression.ty, result)
    }

    fn converted(
        &mut self,
        expression: &Expr,
        math: Option<Math>,
        source: &Expr,
        [x]: [Term; 1],
    ) -> Built {
        let ty = expression.ty;
        if ty.is_integer()
            && !source.ty.is_integer()
            && source.constant.is_none()
            && !expression.edges.is_empty()
        {
            let message = format!(
                "a real beyond the range of {}'s integers converts differently",
                self.semantics.words.language
            );
            self.builder
                .caveat(Code::EdgeInteger, message, Certainty::Possible);
        }
        let result = self.guarded("converted", [x], |builder, [x]| match math {
            Some(Math::Truncate)
                if x.may_be_real()
                    && builder.target.has_typed_columns
                    && builder
                        .form(Primitive::ToInteger)
                        .is_some_and(|form| form.drops_fraction) =>
            {
                builder.as_integer(x)
            }
            Some(math) => builder.math(math, x, None),
            None => builder.as_real(x),
        })?;
        self.narrowed(ty, result)
    }
}

/// The comparison with a bound that holds for just the arguments with a finite result. For
/// `LessEqual` it is of the argument's size.
fn domain_test(math: Math) -> Option<(BinaryOp, f64)> {
    match math {
        Math::Sqrt => Some((BinaryOp::GreaterEqual, 0.0)),
        Math::Ln | Math::Log10 | Math::Log2 => Some((BinaryOp::Greater, 0.0)),
        Math::Asin | Math::Acos => Some((BinaryOp::LessEqual, 1.0)),
        Math::Acosh => Some((BinaryOp::GreaterEqual, 1.0)),
        _ => None,
    }
}

/// The least positive double for which `holds` is true, given that it stays true from there on.
fn least_positive(holds: impl Fn(f64) -> bool) -> f64 {
    let (mut below, mut above) = (0, f64::MAX.to_bits());
    while above - below > 1 {
        let middle = below.midpoint(above);
        if holds(f64::from_bits(middle)) {
            above = middle
        } else {
            below = middle
        }
    }
    f64::from_bits(above)
}

fn quotient_or_zero(builder: &mut Builder, a: Term, b: Term) -> Built {
    let is_zero = builder.compare(BinaryOp::Equal, a.clone(), builder.number(0.0))?;
    let quotient = builder.on_reals(BinaryOp::Divide, a, b)?;
    builder.conditional(is_zero, builder.real(0.0), quotient)
}

fn helper_name(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "plus",
        BinaryOp::Subtract => "minus",
        BinaryOp::Multiply => "times",
        BinaryOp::And | BinaryOp::ShortCircuitAnd | BinaryOp::BitAnd => "both_of",
        BinaryOp::Or | BinaryOp::ShortCircuitOr | BinaryOp::BitOr => "either_of",
        BinaryOp::Xor | BinaryOp::BitXor => "one_of",
        _ if op.is_remainder() => "modulo",
        _ if op.divides() => "quotient",
        _ if op.is_power() => "raised",
        _ if op.is_comparison() => "compared",
        _ => "extreme",
    }
}

/// A name such as `sqrt_of`, from the name of a primitive's variant.
fn helper_name_of(primitive: Primitive) -> String {
    let variant = match primitive {
        Primitive::Math(Math::Operator(op)) => return helper_name(op).to_owned(),
        Primitive::Math(math) => format!("{math:?}"),
        Primitive::Standard(function) => format!("{function:?}"),
        other => format!("{other:?}"),
    };
    let words = variant
        .chars()
        .flat_map(|c| {
            [
                c.is_uppercase().then_some('_'),
                Some(c.to_ascii_lowercase()),
            ]
        })
        .flatten();
    words.skip(1).collect::<String>() + "_of"
}
