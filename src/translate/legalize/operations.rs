//! Lowers operators, by the method that the source's own rules choose for their operands.

use super::edges::Edge;
use super::emitter::{Emitted, Emitter, TargetType, Term, Unsupported};
use super::lowered::Lowered;
use super::lowering::{At, LowerResult, Lowering, SourceOperation};
use super::{EdgeBehavior, Primitive};
use crate::diagnostics::Code;
use crate::eval::{
    self, Method, RuntimeError, Scalar, Signature, Value, binary_signature, display_unquoted,
    unary_type,
};
use crate::syntax::{BinaryOp, NodeId, OperatorKind, Tree, Type, UnaryOp, Width};

impl Lowering {
    fn unsupported(&self, op_kind: OperatorKind, operands: &[&Lowered]) -> RuntimeError {
        self.semantics.refusal(
            op_kind,
            &operands
                .iter()
                .map(|operand| self.semantics.type_name(operand.ty))
                .collect::<Vec<_>>(),
        )
    }

    pub fn unary(&mut self, op: UnaryOp, at: At<'_>, operand: Lowered) -> LowerResult {
        let ty = unary_type(self.semantics, op, operand.ty)
            .ok_or_else(|| at.fail(self.unsupported(OperatorKind::Unary(op), &[&operand])))?;
        if op == UnaryOp::Transpose {
            return self.transposed(at, operand);
        }
        let computed = operand
            .constant
            .as_ref()
            .map(|value| eval::unary(self.semantics, op, value));
        let edges = match (op, ty) {
            (UnaryOp::Negate, Type::Int(width)) if width != Width::U8 => vec![Edge::Integer(width)],
            (UnaryOp::BitComplement, _) => vec![Edge::Domain],
            _ => Vec::new(),
        };
        let (x, outline) = operand.split();
        let operation = SourceOperation {
            dims: outline.dims.clone(),
            operands: &[outline],
            edges: &edges,
            ty,
            computed,
        };
        self.finish_operation(at, operation, |lowering| match op {
            UnaryOp::Not => lowering.guarded("opposite", [x], |emitter, [x]| emitter.not(x)),
            UnaryOp::BitComplement => lowering.guarded_bits("complement", [x], |emitter, [x]| {
                emitter.on_reals(BinaryOp::Subtract, emitter.number(u32::MAX.into()), x)
            }),
            UnaryOp::Negate if x.is_literal => lowering
                .emitter
                .negate(x)
                .and_then(|negated| lowering.narrowed(ty, negated)),
            UnaryOp::Negate if ty != Type::Int(Width::U8) => {
                let negated = lowering.guarded("negated", [x], |emitter, [x]| emitter.negate(x))?;
                lowering.narrowed(ty, negated)
            }
            _ => Ok(x),
        })
    }

    pub fn binary(
        &mut self,
        op: BinaryOp,
        at: At<'_>,
        left: Lowered,
        right: Lowered,
    ) -> LowerResult {
        self.binary_in_order(op, at, left, right, Order::AsWritten)
    }

    /// For a compound assignment, whose right side is computed before its variable is read.
    pub fn binary_right_first(
        &mut self,
        op: BinaryOp,
        at: At<'_>,
        left: Lowered,
        right: Lowered,
    ) -> LowerResult {
        let order = if right.term.has_effect {
            Order::RightFirst
        } else {
            Order::AsWritten
        };
        self.binary_in_order(op, at, left, right, order)
    }

    fn binary_in_order(
        &mut self,
        op: BinaryOp,
        at: At<'_>,
        left: Lowered,
        right: Lowered,
        order: Order,
    ) -> LowerResult {
        if matches!(
            op,
            BinaryOp::Named | BinaryOp::ReplaceHead | BinaryOp::ReplaceTail
        ) {
            return Err(at.refuse(Unsupported(format!(
                "the function `{}` is not known",
                at.source.excerpt(at.span)
            ))));
        }
        let signature = binary_signature(self.semantics, op, left.ty, right.ty);
        let signature = signature
            .ok_or_else(|| at.fail(self.unsupported(OperatorKind::Binary(op), &[&left, &right])))?;
        let is_order_unsure = self.emitter.target.has_unspecified_order && !op.is_short_circuit();
        if is_order_unsure
            && (left.term.has_effect && right.constant.is_none()
                || right.term.has_effect && left.constant.is_none())
        {
            return Err(at.refuse(
                self.emitter
                    .lacks("fixed order of operands, which this assignment needs"),
            ));
        }
        let (dims, left, right) = self.fit_shapes(op, at, left, right)?;
        let computed = match (&left.constant, &right.constant) {
            (Some(a), Some(b)) => Some(eval::binary(self.semantics, op, a, b)),
            _ => None,
        };
        let edges = match signature.method {
            Method::Numeric(common) => Edge::of_operator(op, common, &right),
            Method::Bits32 => vec![Edge::Domain],
            Method::Matrix => vec![if op == BinaryOp::SolveLeft || op == BinaryOp::SolveRight {
                Edge::Domain
            } else {
                Edge::Overflow
            }],
            _ => Vec::new(),
        };
        if op.is_logical() && self.emitter.target.has_undocumented_logic {
            self.report(
                Code::UndocumentedForm,
                format!(
                    "{}'s manual does not document logical operators",
                    self.emitter.target.title
                ),
                at,
                false,
            )?;
        }
        let ((a, left), (b, right)) = (left.split(), right.split());
        let operands = [left, right];
        let operation = SourceOperation {
            operands: &operands,
            edges: &edges,
            ty: signature.result,
            dims,
            computed,
        };
        self.finish_operation(at, operation, |lowering| match order {
            Order::AsWritten => lowering.emit_binary(op, signature, [a, b], &operands),
            Order::RightFirst if lowering.is_exact => Err(Unsupported(
                "an assignment inside a compound one cannot be made exact".to_owned(),
            )),
            Order::RightFirst => lowering
                .emitter
                .sharing("combined", [b, a], |emitter, [b, a]| {
                    emitter.on_reals(op, a, b)
                }),
        })
    }

    fn emit_binary(
        &mut self,
        op: BinaryOp,
        signature: Signature,
        [a, b]: [Term; 2],
        operands: &[Lowered; 2],
    ) -> Emitted {
        let name = helper_name(op);
        match signature.method {
            Method::Numeric(Type::Complex(_)) | Method::Calendar => {
                Err(self.emitter.lacks("translation of this type"))
            }
            Method::Numeric(_) | Method::Order if op.is_comparison() => {
                let common = if let Method::Numeric(common) = signature.method {
                    common
                } else {
                    Type::Text
                };
                let terms = [self.widened(common, a)?, self.widened(common, b)?];
                self.comparison(op, terms)
            }
            Method::Numeric(common @ Type::Int(_)) => {
                let b = if op.divides() {
                    self.divisor(common, b)?
                } else {
                    b
                };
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
                let b = if op.divides() {
                    self.divisor(common, b)?
                } else {
                    b
                };
                let zero_over_zero = self.keeps_zero_over_zero(op);
                let result = self.guarded(name, [a, b], |emitter, [a, b]| {
                    if zero_over_zero {
                        quotient_or_zero(emitter, a, b)
                    } else {
                        emitter.on_reals(op, a, b)
                    }
                })?;
                self.narrowed(common, result)
            }
            Method::Bits32 => {
                self.guarded_bits(name, [a, b], |emitter, [a, b]| emitter.bitwise(op, a, b))
            }
            Method::Logic => self.logical(name, op, [a, b]),
            Method::MixedTypes if !a.has_effect && !b.has_effect && !a.can_fail && !b.can_fail => {
                Ok(self.emitter.truth(op == BinaryOp::NotEqual))
            }
            Method::Join => {
                let terms = [
                    self.as_text(a, &operands[0])?,
                    self.as_text(b, &operands[1])?,
                ];
                self.guarded("joined", terms, |emitter, [a, b]| emitter.join(a, b))
            }
            Method::AddDigits if let Some(Scalar::Text(text)) = operands[1].scalar() => {
                let digits = eval::arithmetic::leading_number(text, signature.result)
                    .to_f64()
                    .unwrap_or_default();
                let b = self.emitter.number(digits);
                if signature.result.is_integer() {
                    self.emitter.on_integers(op, a, b)
                } else {
                    self.emitter.on_reals(op, a, b)
                }
            }
            Method::Matrix => self.matrix_operation(op, [a, b], operands),
            Method::Order | Method::MixedTypes | Method::AddDigits => {
                Err(self.emitter.lacks("operator that mixes these types"))
            }
        }
    }

    /// A divisor that a target with no error of its own turns into a missing value when it is zero.
    fn divisor(&mut self, common: Type, b: Term) -> Emitted {
        if b.value.is_some_and(|divisor| divisor != 0.0) {
            return Ok(b);
        }
        if self.non_finite() == EdgeBehavior::Missing
            && self.emitter.form(Primitive::MissingIfZero).is_some()
        {
            let b = self.emitter.as_number(b)?;
            return self.emitter.primitive(
                Primitive::MissingIfZero,
                "",
                &[&b],
                b.target_type,
                b.value,
            );
        }
        Ok(self.failing_on_zero(common, b))
    }

    /// A value as the source writes it when it is joined to a string.
    pub fn as_text(&mut self, term: Term, operand: &Lowered) -> Emitted {
        let [no, yes] =
            [false, true].map(|truth| display_unquoted(self.semantics, &Scalar::Bool(truth)));
        match (operand.ty, operand.scalar()) {
            (Type::Text, _) => Ok(term),
            (_, Some(scalar)) if !term.has_effect && !scalar.is_missing() => {
                self.emitter.text(&display_unquoted(self.semantics, scalar))
            }
            (Type::Bool, _) => self.guarded("truth_text", [term], |emitter, [x]| {
                emitter.conditional(x, emitter.text(&yes)?, emitter.text(&no)?)
            }),
            (Type::Int(_), _) => self.guarded("digits", [term], |emitter, [x]| {
                let x = emitter.as_integer(x)?;
                emitter.primitive(
                    Primitive::IntegerAsText,
                    "way to write an integer as a string",
                    &[&x],
                    TargetType::Text,
                    None,
                )
            }),
            _ => Err(Unsupported(format!(
                "{} does not write reals as {} does",
                self.emitter.target.title, self.semantics.words.language
            ))),
        }
    }

    /// `arms` alternates tests and values.
    pub fn branches(
        &mut self,
        tree: &Tree,
        at: At<'_>,
        arms: &[NodeId],
        otherwise: NodeId,
    ) -> LowerResult {
        let mut lowered = Vec::new();
        let outer_depth = self.conditional_depth;
        for &[test, value] in arms.as_chunks().0 {
            let condition = self.lower(tree, test)?;
            if !self.semantics.is_test(condition.ty) || !condition.dims.is_empty() {
                return Err(At::node(tree, test).fail(
                    self.semantics
                        .not_a_test(self.semantics.type_name(condition.ty)),
                ));
            }
            self.conditional_depth = outer_depth + 1;
            lowered.push((condition, self.lower(tree, value)?));
        }
        let last = self.lower(tree, otherwise)?;
        self.conditional_depth = outer_depth;
        lowered
            .into_iter()
            .rev()
            .try_fold(last, |otherwise, (test, then)| {
                self.choice(at, test, then, otherwise)
            })
    }

    pub fn choice(
        &mut self,
        at: At<'_>,
        test: Lowered,
        then: Lowered,
        otherwise: Lowered,
    ) -> LowerResult {
        // Integers and reals may mix where the difference can never show.
        let mixes_freely = self
            .semantics
            .grammar
            .operators
            .find(OperatorKind::Binary(BinaryOp::TruncatingDivide))
            .is_none();
        let ty = Some(then.ty)
            .filter(|&ty| ty == otherwise.ty)
            .or(then.ty.promote(otherwise.ty).filter(|_| mixes_freely));
        let ty = ty.filter(|_| then.dims == otherwise.dims);
        if let (None, Some(truth)) = (ty, self.constant_test(&test)) {
            return Ok(if truth { then } else { otherwise });
        }
        let ty = ty.ok_or_else(|| {
            let types = [then.ty, otherwise.ty].map(|ty| self.semantics.type_name(ty));
            at.refuse(Unsupported(format!(
                "the branches must have one type and shape, but are {} and {}",
                types[0], types[1]
            )))
        })?;
        if self.emitter.target.has_undocumented_logic {
            self.report(
                Code::UndocumentedForm,
                format!(
                    "{}'s manual does not document `?:`",
                    self.emitter.target.title
                ),
                at,
                false,
            )?;
        }
        if self.semantics.operands.missing != eval::MissingValues::Absent
            && test.constant.is_none()
            && !self.is_exact
        {
            self.report(
                Code::EdgeMissing,
                format!(
                    "{} may take a branch where the test is a missing value",
                    self.emitter.target.title
                ),
                at,
                false,
            )?;
        }
        let chosen = test
            .scalar()
            .and_then(Scalar::to_f64)
            .map(|truth| if truth == 0.0 { &otherwise } else { &then });
        let constant: Option<Value> = chosen.and_then(|chosen| chosen.constant.clone());
        let term = self
            .exact_conditional(test.term, then.term, otherwise.term)
            .map_err(|unsupported| at.refuse(unsupported))?;
        Ok(Lowered {
            term,
            ty,
            dims: then.dims,
            constant,
        })
    }
}

#[derive(Clone, Copy)]
enum Order {
    AsWritten,
    RightFirst,
}

fn quotient_or_zero(emitter: &mut Emitter, a: Term, b: Term) -> Emitted {
    let is_zero = emitter.compare(BinaryOp::Equal, a.clone(), emitter.number(0.0))?;
    let quotient = emitter.on_reals(BinaryOp::Divide, a, b)?;
    emitter.conditional(is_zero, emitter.real(0.0), quotient)
}

pub fn helper_name(op: BinaryOp) -> &'static str {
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
