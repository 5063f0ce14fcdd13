//! Lowers calls, by what each built-in's row says that it means.

use super::Primitive;
use super::edges::{Edge, has_limited_domain};
use super::emitter::{TargetType, Unsupported};
use super::lowered::Lowered;
use super::lowering::{At, LowerResult, Lowering, SourceOperation};
use crate::diagnostics::Code;
use crate::eval::{
    Action, Builtin, Calls, Intrinsic, Math, Namespace, RuntimeError, Scalar, Value,
    math_result_type,
};
use crate::syntax::{BinaryOp, NodeId, NodeKind, Precision, Tree, Type, UnaryOp};

const DEEPEST_RECURSION: usize = 40;

impl Lowering {
    pub fn call(
        &mut self,
        tree: &Tree,
        node: NodeId,
        callee: NodeId,
        arguments: &[NodeId],
    ) -> LowerResult {
        let at = At::node(tree, node);
        let library = self.semantics.library;
        let Some(name) = tree.name(callee) else {
            return self.subscripted(tree, node);
        };
        if self.functions.contains_key(&self.key(name)) {
            return self.inlined(tree, at, name, arguments);
        }
        let builtin = library
            .find(Namespace::Function, name)
            .or_else(|| library.find(Namespace::Macro, name));
        let Some(builtin) = builtin else {
            let what = if self.semantics.names.calls == Calls::VariableFirst {
                "is not a known function, and subscripts of a free name are not translated"
            } else {
                "is not a known function"
            };
            return Err(At::node(tree, callee)
                .refuse(Unsupported(format!("`{}` {what}", tree.excerpt(callee)))));
        };
        if let Action::Unavailable(why) = builtin.action {
            return Err(at.refuse(Unsupported(why.error(builtin.name).message().to_owned())));
        }
        if let Some(&keyword) = arguments
            .iter()
            .find(|&&argument| matches!(tree.kind(argument), NodeKind::Keyword { .. }))
        {
            return Err(At::node(tree, keyword).refuse(Unsupported(
                "keyword arguments are not translated".to_owned(),
            )));
        }
        builtin
            .check_count(arguments.len(), 0)
            .map_err(|error| at.fail(error))?;
        match (builtin.intrinsic, builtin.action, arguments) {
            (Some(Intrinsic::If), _, &[test, then, otherwise]) => {
                self.branches(tree, at, &[test, then], otherwise)
            }
            (Some(intrinsic @ (Intrinsic::Vector | Intrinsic::Matrix | Intrinsic::Run)), ..) => {
                self.array_function(tree, node, intrinsic, arguments)
            }
            (Some(intrinsic), ..) => {
                let is_lazy = matches!(builtin.action, Action::Lazy(_));
                self.conditional_depth += usize::from(is_lazy);
                let operands = arguments
                    .iter()
                    .map(|&argument| self.lower(tree, argument))
                    .collect::<Result<Vec<_>, _>>()?;
                self.conditional_depth -= usize::from(is_lazy);
                self.intrinsic_call(at, builtin, intrinsic, operands)
            }
            (_, Action::Operator(crate::syntax::OperatorKind::Binary(op)), &[left, right])
                if op != BinaryOp::Select =>
            {
                let (left, right) = (self.lower(tree, left)?, self.lower(tree, right)?);
                self.binary(op, at, left, right)
            }
            _ => Err(self.no_counterpart(at, builtin)),
        }
    }

    fn no_counterpart(&self, at: At<'_>, builtin: &Builtin) -> crate::diagnostics::Diagnostic {
        at.refuse(Unsupported(format!(
            "this use of `{}` has no counterpart in {}",
            builtin.name, self.emitter.target.title
        )))
    }

    /// A function of the source, written out with its arguments in place. It can have no side
    /// effect.
    fn inlined(
        &mut self,
        caller: &Tree,
        at: At<'_>,
        name: &str,
        arguments: &[NodeId],
    ) -> LowerResult {
        let key = self.key(name);
        let recursions = self.inlining.iter().filter(|outer| **outer == key).count();
        let Some((tree, routine)) = self
            .functions
            .get(&key)
            .cloned()
            .filter(|_| recursions < DEEPEST_RECURSION)
        else {
            return Err(at.refuse(Unsupported(format!(
                "`{name}` calls itself, so it cannot be written out"
            ))));
        };
        if self.inlining.len() >= crate::limits::INLINING_DEPTH {
            let message = format!(
                "functions call one another over the limit of {} levels",
                crate::limits::INLINING_DEPTH
            );
            return Err(at.fail(crate::eval::RuntimeError::new(
                crate::diagnostics::Code::InputLimit,
                message,
            )));
        }
        self.semantics
            .arity_of(&tree, routine)
            .check(name, arguments.len())
            .map_err(|error| at.fail(error))?;
        let mut bound = rustc_hash::FxHashMap::default();
        for (&parameter, &argument) in tree.list(routine.parameters).iter().zip(arguments) {
            bound.insert(
                self.key(tree.spelling(parameter)),
                self.lower(caller, argument)?,
            );
        }
        let outer = std::mem::replace(&mut self.bound, bound);
        self.inlining.push(key);
        let body = self.lower(&tree, routine.body)?;
        self.inlining.pop();
        self.bound = outer;
        Ok(body)
    }

    fn intrinsic_call(
        &mut self,
        at: At<'_>,
        builtin: &Builtin,
        intrinsic: Intrinsic,
        mut operands: Vec<Lowered>,
    ) -> LowerResult {
        let refuse = |unsupported| at.refuse(unsupported);
        let all_scalar = operands.iter().all(|operand| operand.dims.is_empty());
        match (intrinsic, operands.as_slice()) {
            (Intrinsic::Math(math) | Intrinsic::ByCount(math, _), [_])
            | (Intrinsic::Math(math) | Intrinsic::ByCount(_, math), [_, _]) => {
                self.math(at, builtin, math, operands)
            }
            (Intrinsic::Round, [_]) => self.math(at, builtin, Math::RoundHalfAway, operands),
            (Intrinsic::Round, [x, decimals])
                if let Some(decimals @ -15..=15) = decimals.scalar().and_then(Scalar::to_whole) =>
            {
                let scale = self.constant(at, Value::real(10f64.powi(decimals.abs() as i32)))?;
                let [there, back] = if decimals < 0 {
                    [BinaryOp::Divide, BinaryOp::Multiply]
                } else {
                    [BinaryOp::Multiply, BinaryOp::Divide]
                };
                let scaled = self.binary(there, at, x.clone(), scale.clone())?;
                let rounded = self.math(at, builtin, Math::RoundHalfAway, vec![scaled])?;
                self.binary(back, at, rounded, scale)
            }
            (Intrinsic::KeepingType(math), [x]) if x.ty.is_number() => {
                self.retyped(at, Some(math), x.ty, x.clone())
            }
            (Intrinsic::ToInteger(math), [x]) if x.ty.is_number() => {
                let is_wide = x.ty == Type::DOUBLE && math != Math::RoundHalfAway;
                let ty = if x.ty.is_integer() && math != Math::RoundHalfAway {
                    x.ty
                } else if is_wide {
                    Type::INT64
                } else {
                    Type::INT32
                };
                self.retyped(at, Some(math), ty, x.clone())
            }
            (Intrinsic::Convert(ty @ (Type::Int(_) | Type::Real(_))), [x]) if x.ty.is_number() => {
                self.retyped(at, ty.is_integer().then_some(Math::Truncate), ty, x.clone())
            }
            (Intrinsic::Not, [x]) if x.ty != Type::Text => {
                let negated = self.unary(UnaryOp::Not, at, x.clone())?;
                let ty = if negated.ty == Type::Bool {
                    Type::Bool
                } else {
                    Type::Int(crate::syntax::Width::U8)
                };
                Ok(Lowered {
                    ty,
                    constant: negated
                        .scalar()
                        .and_then(|truth| truth.convert(ty))
                        .map(Value::from),
                    ..negated
                })
            }
            (Intrinsic::All | Intrinsic::Any, _) if all_scalar => self.folded(
                at,
                if intrinsic == Intrinsic::All {
                    BinaryOp::ShortCircuitAnd
                } else {
                    BinaryOp::ShortCircuitOr
                },
                operands,
            ),
            (Intrinsic::Fold(op), [_, _, ..]) if all_scalar => self.folded(at, op, operands),
            (Intrinsic::Fold(op), [_]) => self.reduced(at, op, operands.remove(0)),
            (Intrinsic::Transpose, [_]) => self.transposed(at, operands.remove(0)),
            (Intrinsic::Switch, [subject, arms @ .., last])
                if arms.len() % 2 == 0 && !subject.term.has_effect =>
            {
                arms.as_chunks()
                    .0
                    .iter()
                    .rev()
                    .try_fold(last.clone(), |otherwise, [key, value]| {
                        let test =
                            self.binary(BinaryOp::Equal, at, subject.clone(), key.clone())?;
                        self.choice(at, test, value.clone(), otherwise)
                    })
            }
            (Intrinsic::Missing(ty), []) => self.constant(at, Scalar::Missing(ty).into()),
            (Intrinsic::IsMissing, [x])
                if x.ty != Type::Text
                    || ![
                        self.semantics.operands.missing,
                        self.emitter.target.edges.missing,
                    ]
                    .contains(&crate::eval::MissingValues::Comparable) =>
            {
                let term = self
                    .emitter
                    .primitive(
                        Primitive::IsMissing,
                        "missing values",
                        &[&x.term],
                        TargetType::Truth,
                        None,
                    )
                    .map_err(refuse)?;
                Ok(Lowered {
                    term,
                    ty: Type::Bool,
                    dims: x.dims.clone(),
                    constant: None,
                })
            }
            (Intrinsic::Upper | Intrinsic::Lower, [x]) if x.ty == Type::Text && all_scalar => {
                let primitive = if intrinsic == Intrinsic::Upper {
                    Primitive::Upper
                } else {
                    Primitive::Lower
                };
                let term = self.guarded("recased", [x.term.clone()], |emitter, [x]| {
                    emitter.primitive(
                        primitive,
                        "way to change case",
                        &[&x],
                        TargetType::Text,
                        None,
                    )
                });
                Ok(Lowered::new(term.map_err(refuse)?, Type::Text, None))
            }
            (Intrinsic::ToText, [x]) if all_scalar => Ok(Lowered::new(
                self.as_text(x.term.clone(), x).map_err(refuse)?,
                Type::Text,
                None,
            )),
            (Intrinsic::JoinWith, [separator, first, others @ ..])
                if !separator.term.has_effect =>
            {
                let is_empty =
                    matches!(separator.scalar(), Some(Scalar::Text(text)) if text.is_empty());
                let start = Lowered::new(
                    self.as_text(first.term.clone(), first).map_err(refuse)?,
                    Type::Text,
                    None,
                );
                let pieces = others
                    .iter()
                    .flat_map(|next| [separator, next].into_iter().skip(usize::from(is_empty)))
                    .cloned();
                self.folded(
                    at,
                    BinaryOp::Add,
                    [start].into_iter().chain(pieces).collect(),
                )
            }
            _ => Err(self.no_counterpart(at, builtin)),
        }
    }

    fn folded(&mut self, at: At<'_>, op: BinaryOp, operands: Vec<Lowered>) -> LowerResult {
        let is_missing = |operand: &Lowered| operand.scalar().is_some_and(Scalar::is_missing);
        let (is_hit, is_open) = (
            operands.iter().any(is_missing),
            operands.iter().any(|operand| operand.constant.is_none()),
        );
        let mut operands = operands.into_iter();
        let first = operands
            .next()
            .ok_or_else(|| at.fail(RuntimeError::argument("an operand is needed")))?;
        if self.semantics.operands.missing == crate::eval::MissingValues::Comparable
            && !op.is_logical()
            && (is_hit || is_open)
        {
            self.report(
                Code::EdgeMissing,
                format!(
                    "{} skips missing values here, and the translation does not",
                    self.semantics.words.language
                ),
                at,
                is_hit,
            )?;
        }
        operands.try_fold(first, |so_far, next| self.binary(op, at, so_far, next))
    }

    fn math(
        &mut self,
        at: At<'_>,
        builtin: &Builtin,
        math: Math,
        operands: Vec<Lowered>,
    ) -> LowerResult {
        let types: Vec<Type> = operands.iter().map(|operand| operand.ty).collect();
        let ty = math_result_type(self.semantics, &types).filter(|ty| ty.is_number());
        let ty = ty.ok_or_else(|| {
            at.fail(RuntimeError::mismatch(format!(
                "`{}` needs numbers",
                builtin.name
            )))
        })?;
        if operands
            .iter()
            .any(|operand| operand.dims != operands[0].dims)
        {
            return Err(self.no_counterpart(at, builtin));
        }
        let constants: Option<Vec<&Value>> = operands
            .iter()
            .map(|operand| operand.constant.as_ref())
            .collect();
        let computed = constants.map(|values| {
            math.on_values(
                self.semantics,
                builtin.name,
                values[0],
                values[values.len() - 1],
            )
        });
        let is_capped = (self.semantics.numbers.outside_domain)(math, f64::MAX);
        let is_restricted = is_capped || (self.semantics.numbers.outside_domain)(math, -1.5);
        let mut edges = match math {
            Math::Operator(op) => Edge::of_operator(op, Type::DOUBLE, &operands[1]),
            Math::OddPower => vec![Edge::PowerDomain],
            _ if has_limited_domain(math) || is_capped => vec![Edge::Domain],
            _ => Vec::new(),
        };
        edges.extend((ty == Type::SINGLE).then_some(Edge::Single));
        let (mut terms, outlines): (Vec<_>, Vec<_>) =
            operands.into_iter().map(Lowered::split).unzip();
        let operation = SourceOperation {
            operands: &outlines,
            edges: &edges,
            ty,
            dims: outlines[0].dims.clone(),
            computed,
        };
        let (name, semantics) = (
            format!("{}_of", builtin.name.to_lowercase()),
            self.semantics,
        );
        self.finish_operation(at, operation, |lowering| {
            let (y, mut x) = (terms.pop_if(|_| math.arity() == 2), terms.remove(0));
            if is_restricted {
                // The source's bound is found from its own rule, so that no second copy of it can
                // drift.
                let is_refused = |x: f64| (semantics.numbers.outside_domain)(math, x);
                x = lowering.restricted("allowed", x, |emitter, x| match is_capped {
                    true => {
                        let size = emitter.math(Math::Abs, x, None)?;
                        emitter.compare(
                            BinaryOp::Less,
                            size,
                            emitter.real(least_positive(is_refused)),
                        )
                    }
                    false => emitter.compare(BinaryOp::Greater, x, emitter.number(0.0)),
                })?;
            }
            let result = match y {
                Some(y) => lowering.guarded(&name, [x, y], |emitter, [x, y]| {
                    emitter.math(math, x, Some(y))
                })?,
                None => lowering.guarded(&name, [x], |emitter, [x]| emitter.math(math, x, None))?,
            };
            lowering.narrowed(ty, result)
        })
    }

    /// Applies `math`, if any, and stores the result in the type `kind`.
    fn retyped(&mut self, at: At<'_>, math: Option<Math>, ty: Type, x: Lowered) -> LowerResult {
        if matches!(x.ty, Type::Complex(_)) || !x.dims.is_empty() {
            return Err(at.refuse(Unsupported("only a real scalar is converted".to_owned())));
        }
        let computed = x.scalar().map(|scalar| {
            let changed = match (math, scalar) {
                (Some(Math::Abs), Scalar::Int(number, width)) => {
                    Scalar::Int(width.wrap(number.wrapping_abs()), *width)
                }
                (Some(math), Scalar::Real(number, _)) => Scalar::real(math.compute(*number, 0.0)),
                _ => scalar.clone(),
            };
            changed
                .convert(ty)
                .map(Value::from)
                .ok_or_else(|| RuntimeError::mismatch("this cannot be converted"))
        });
        let edges = match ty {
            Type::Int(width) => vec![Edge::Integer(width)],
            Type::Real(Precision::Single) => vec![Edge::Single],
            _ => Vec::new(),
        };
        if ty.is_integer() && !x.ty.is_integer() && x.constant.is_none() {
            self.report(
                Code::EdgeInteger,
                format!(
                    "a real beyond the range of {}'s integers converts differently",
                    self.semantics.words.language
                ),
                at,
                false,
            )?;
        }
        let (term, outline) = x.split();
        self.finish_operation(
            at,
            SourceOperation {
                operands: &[outline],
                edges: &edges,
                ty,
                dims: Vec::new(),
                computed,
            },
            |lowering| {
                let result = lowering.guarded("converted", [term], |emitter, [x]| match math {
                    Some(math) => emitter.math(math, x, None),
                    None => emitter.as_real(x),
                })?;
                lowering.narrowed(ty, result)
            },
        )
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
