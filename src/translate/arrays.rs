//! Vectors and matrices, for targets that have them. Every array is built in the expression itself,
//! so its shape is known, and the evaluator is asked what shape each operation gives.

use std::sync::Arc;

use super::Primitive;
use super::edges::Edge;
use super::emitter::{Emitted, TargetType, Term, Unsupported};
use super::lowered::Lowered;
use super::lowering::{At, LowerResult, Lowering};
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{self, Interpreter, Intrinsic, Math, RuntimeError, Scalar, Shapes, Value};
use crate::source::NoIncludes;
use crate::syntax::{BinaryOp, NodeId, NodeKind, Tree, Type, UnaryOp};

/// Arrays are written out element by element, so none need be large.
const MOST_ELEMENTS: usize = 100_000;

fn dims_of(value: &Value) -> Vec<usize> {
    value
        .elements()
        .map(|elements| elements.dims.to_vec())
        .unwrap_or_default()
}

impl Lowering {
    /// The operand's value, or else some value of its type and shape whose matrices are regular.
    fn sample(&self, operand: &Lowered) -> Result<Value, RuntimeError> {
        let element = |index: usize| match operand.ty {
            Type::Text => Ok(Scalar::text("")),
            ty => Ok(Scalar::whole((index * index * 7 % 23 + 1) as i64, ty)),
        };
        operand.constant.clone().map_or_else(
            || {
                self.semantics
                    .operands
                    .shapes
                    .generate(operand.dims.clone(), element)
            },
            Ok,
        )
    }

    fn has_arrays(&self) -> bool {
        self.emitter.form(Primitive::Vector).is_some()
    }

    fn array_form(
        &mut self,
        primitive: Primitive,
        operands: &[&Term],
        target_type: TargetType,
    ) -> Emitted {
        Ok(Term {
            is_array: true,
            ..self
                .emitter
                .primitive(primitive, "arrays", operands, target_type, None)?
        })
    }

    fn counts(&mut self, counts: &[usize]) -> Emitted {
        let terms: Vec<Term> = counts
            .iter()
            .map(|&count| self.emitter.number(count as f64))
            .collect();
        match terms.as_slice() {
            [only] => Ok(only.clone()),
            _ => self.array_form(
                Primitive::Vector,
                &terms.iter().collect::<Vec<_>>(),
                TargetType::Real,
            ),
        }
    }

    /// Elements in order, given the shape `dims`.
    fn shaped(&mut self, flat: Term, dims: &[usize]) -> Emitted {
        match *dims {
            [] => Ok(Term {
                is_array: false,
                ..flat
            }),
            [_] => Ok(flat),
            [rows, _] => self.array_form(
                Primitive::Matrix,
                &[&flat, &self.emitter.number(rows as f64)],
                flat.target_type,
            ),
            _ => {
                let dims = self.counts(dims)?;
                self.array_form(Primitive::Array, &[&flat, &dims], flat.target_type)
            }
        }
    }

    /// The result's shape, and the operands stretched to it as the source would.
    pub fn fit_shapes(
        &mut self,
        op: BinaryOp,
        at: At<'_>,
        left: Lowered,
        right: Lowered,
    ) -> Result<(Vec<usize>, Lowered, Lowered), Diagnostic> {
        let are_scalars = left.dims.is_empty() && right.dims.is_empty();
        if are_scalars && (!op.is_matrix() || self.semantics.operands.shapes == Shapes::Columns) {
            return Ok((Vec::new(), left, right));
        }
        if op.is_short_circuit() {
            return Err(at.fail(self.semantics.not_a_test("an array")));
        }
        let shape_op = if op.is_matrix() { op } else { BinaryOp::Equal };
        let result = self
            .sample(&left)
            .and_then(|a| eval::binary(self.semantics, shape_op, &a, &self.sample(&right)?));
        let dims = dims_of(&result.map_err(|error| at.fail(error))?);
        let mut fit = |operand: Lowered| match operand.dims.as_slice() {
            [_] if op.is_matrix() => Ok(Lowered {
                term: self.shaped(operand.term, &[operand.dims[0], 1])?,
                ..operand
            }),
            own if op.is_matrix() && own.len() > 2 => Err(Unsupported(
                "only two dimensions are translated as a matrix".to_owned(),
            )),
            own if op.is_matrix() || own.is_empty() || own == dims => Ok(operand),
            _ => {
                let sizes = self.counts(&dims)?;
                Ok(Lowered {
                    term: self.array_form(
                        Primitive::Stretch,
                        &[&operand.term, &sizes],
                        operand.term.target_type,
                    )?,
                    ..operand
                })
            }
        };
        let (left, right) = (
            fit(left).map_err(|unsupported| at.refuse(unsupported))?,
            fit(right).map_err(|unsupported| at.refuse(unsupported))?,
        );
        Ok((dims, left, right))
    }

    pub fn matrix_operation(
        &mut self,
        op: BinaryOp,
        [a, b]: [Term; 2],
        operands: &[Lowered; 2],
    ) -> Emitted {
        let are_numbers = operands.iter().all(|operand| operand.dims.is_empty())
            && (!self.has_arrays() || a.value.is_some() && b.value.is_some());
        if self.is_exact && !(are_numbers && a.value.is_some() && b.value.is_some()) {
            return Err(Unsupported(
                "matrix operations cannot be made exact".to_owned(),
            ));
        }
        match op {
            BinaryOp::SolveLeft if are_numbers => {
                self.emitter.sharing("solved", [a, b], |emitter, [a, b]| {
                    emitter.on_reals(BinaryOp::Divide, b, a)
                })
            }
            BinaryOp::SolveRight if are_numbers => self.emitter.on_reals(BinaryOp::Divide, a, b),
            _ if are_numbers => self.emitter.on_reals(BinaryOp::Multiply, a, b),
            BinaryOp::MatrixProduct => self.emitter.infix(op, a, b, TargetType::Real),
            _ => {
                // Some of these forms name the right operand first.
                let primitive = Primitive::Math(Math::Operator(op));
                let apply = |emitter: &mut super::emitter::Emitter, [a, b]: [Term; 2]| {
                    emitter.primitive(primitive, "matrices", &[&a, &b], TargetType::Real, None)
                };
                if a.has_effect || b.has_effect {
                    self.emitter.sharing("solved", [a, b], apply)
                } else {
                    apply(&mut self.emitter, [a, b])
                }
            }
        }
    }

    pub fn transposed(&mut self, at: At<'_>, operand: Lowered) -> LowerResult {
        if operand.dims.is_empty() && (!self.has_arrays() || operand.constant.is_some()) {
            return Ok(operand);
        }
        if operand.dims.len() > 2 {
            return Err(at.refuse(Unsupported(
                "only two dimensions are translated as a matrix".to_owned(),
            )));
        }
        let flipped = self
            .sample(&operand)
            .and_then(|value| eval::unary(self.semantics, UnaryOp::Transpose, &value))
            .map_err(|error| at.fail(error))?;
        let term = self
            .emitter
            .primitive(
                Primitive::Transpose,
                "arrays",
                &[&operand.term],
                operand.term.target_type,
                None,
            )
            .map_err(|unsupported| at.refuse(unsupported))?;
        let dims = if operand.dims.is_empty() {
            Vec::new()
        } else {
            dims_of(&flipped)
        };
        Ok(Lowered {
            term,
            ty: operand.ty,
            dims,
            constant: operand.constant.map(|_| flipped),
        })
    }

    /// The sum, product, least or greatest of a vector.
    pub fn reduced(&mut self, at: At<'_>, op: BinaryOp, operand: Lowered) -> LowerResult {
        let primitive = match op {
            _ if operand.ty == Type::Text || operand.dims.len() > 1 => {
                return Err(at.refuse(Unsupported(
                    "only a vector of numbers is summarised".to_owned(),
                )));
            }
            _ if operand.dims.is_empty() => return self.unary(UnaryOp::Plus, at, operand),
            BinaryOp::Add => Primitive::Sum,
            BinaryOp::Multiply => Primitive::Product,
            BinaryOp::Minimum => Primitive::Least,
            _ => Primitive::Greatest,
        };
        self.note(Edge::Overflow, at, false)?;
        let term = self
            .emitter
            .primitive(
                primitive,
                "arrays",
                &[&operand.term],
                TargetType::Real,
                None,
            )
            .map_err(|unsupported| at.refuse(unsupported))?;
        Ok(Lowered::new(
            Term {
                is_array: false,
                ..term
            },
            Type::DOUBLE,
            None,
        ))
    }

    /// Runs the source's own built-in on `values`.
    fn compute(&self, tree: &Tree, node: NodeId, values: Vec<Value>) -> Result<Value, Diagnostic> {
        let name = if let NodeKind::Call { callee, .. } = tree.kind(node) {
            tree.spelling(callee)
        } else {
            "concat"
        };
        let builtin = self
            .semantics
            .library
            .find(eval::Namespace::Function, name)
            .map_or(Value::Undefined, Value::Builtin);
        self.run(tree, node, |interpreter, env| {
            interpreter.call_with_values(env, &builtin, values, tree.span(node))
        })
    }

    fn run(
        &self,
        tree: &Tree,
        node: NodeId,
        action: impl FnOnce(&mut Interpreter, &eval::Env) -> eval::EvalResult,
    ) -> Result<Value, Diagnostic> {
        let at = At::node(tree, node);
        let mut interpreter = Interpreter::new(self.semantics, Arc::new(NoIncludes));
        interpreter.set_step_budget(Some(MOST_ELEMENTS as u64));
        let env = interpreter.top_level(Arc::new(tree.clone()));
        match action(&mut interpreter, &env) {
            Ok(value) if value.elements().is_some() => Ok(value),
            Err(eval::Unwind::Error(error)) if error.code() != Code::UnknownName => {
                Err(at.fail(error))
            }
            _ => Err(at.refuse(Unsupported(
                "the shape of this must not be empty or depend on a name".to_owned(),
            ))),
        }
    }

    pub fn array_function(
        &mut self,
        tree: &Tree,
        node: NodeId,
        intrinsic: Intrinsic,
        arguments: &[NodeId],
    ) -> LowerResult {
        let at = At::node(tree, node);
        if !self.has_arrays() {
            return Err(at.refuse(self.emitter.lacks("arrays")));
        }
        let operands = arguments
            .iter()
            .map(|&argument| self.lower(tree, argument))
            .collect::<Result<Vec<_>, _>>()?;
        let fixed_from = match intrinsic {
            Intrinsic::Run => 0,
            Intrinsic::Matrix => 1,
            _ => operands.len(),
        };
        if operands[fixed_from..]
            .iter()
            .any(|operand| operand.constant.is_none() || operand.term.has_effect)
        {
            return Err(at.refuse(Unsupported(
                "the shape of this must not depend on a name".to_owned(),
            )));
        }
        let samples = operands
            .iter()
            .map(|operand| self.sample(operand))
            .collect::<Result<_, _>>()
            .map_err(|error| at.fail(error))?;
        let result = self.compute(tree, node, samples)?;
        let (dims, ty) = (
            dims_of(&result),
            result
                .elements()
                .map_or(Type::DOUBLE, |elements| elements.element),
        );
        let mut terms: Vec<Term> = operands[..fixed_from]
            .iter()
            .map(|operand| operand.term.clone())
            .collect();
        if intrinsic == Intrinsic::Run {
            terms = result
                .elements()
                .iter()
                .flat_map(|elements| elements.data)
                .flat_map(Scalar::to_f64)
                .map(|number| self.emitter.number(number))
                .collect();
        }
        if ty == Type::SINGLE && operands.iter().any(|operand| operand.ty != ty) {
            self.note(Edge::Single, at, false)?;
        }
        let target_type = terms
            .iter()
            .map(|term| term.target_type)
            .reduce(|a, b| if a == b { a } else { TargetType::Real })
            .unwrap_or(TargetType::Real);
        let flat = match (intrinsic, terms.as_slice()) {
            (Intrinsic::Matrix, [elements]) => Ok(elements.clone()),
            _ => self.array_form(
                Primitive::Vector,
                &terms.iter().collect::<Vec<_>>(),
                target_type,
            ),
        };
        let term = flat
            .and_then(|flat| self.shaped(flat, &dims))
            .map_err(|unsupported| at.refuse(unsupported))?;
        Ok(Lowered {
            term,
            ty,
            dims,
            constant: operands
                .iter()
                .all(|operand| operand.constant.is_some())
                .then_some(result),
        })
    }

    /// Constant subscripts become positions in the flat data, found by applying them to those
    /// positions.
    pub fn subscripted(&mut self, tree: &Tree, node: NodeId) -> LowerResult {
        let at = At::node(tree, node);
        let (NodeKind::Index { base, .. } | NodeKind::Call { callee: base, .. }) = tree.kind(node)
        else {
            return Err(at.refuse(self.emitter.lacks("subscripts")));
        };
        let whole = self.lower(tree, base)?;
        if whole.dims.is_empty()
            || tree.source_text(node)[tree.source_text(base).len()..].contains(['+', '<'])
        {
            return Err(at.refuse(Unsupported(
                "only plain subscripts of an array that is built here are translated".to_owned(),
            )));
        }
        let positions = self
            .semantics
            .operands
            .shapes
            .generate(whole.dims.clone(), |index| Ok(Scalar::real(index as f64)))
            .map_err(|error| at.fail(error))?;
        let picked = self.run(tree, node, |interpreter, env| {
            interpreter.select(env, node, &positions)
        })?;
        let constant = whole
            .constant
            .as_ref()
            .map(|value| {
                self.run(tree, node, |interpreter, env| {
                    interpreter.select(env, node, value)
                })
            })
            .transpose()?;
        let numbers: Vec<usize> = picked
            .elements()
            .iter()
            .flat_map(|elements| elements.data)
            .flat_map(Scalar::to_i64)
            .map(|index| index as usize + 1)
            .collect();
        let dims = if numbers.len() == 1 {
            Vec::new()
        } else {
            dims_of(&picked)
        };
        let term = self.counts(&numbers).and_then(|numbers| {
            let base = Term {
                printed: if whole.term.printed.is_atom() {
                    whole.term.printed
                } else {
                    whole.term.printed.parenthesised()
                },
                ..whole.term
            };
            let flat = self.array_form(Primitive::Element, &[&base, &numbers], base.target_type)?;
            self.shaped(flat, &dims)
        });
        let constant = constant.map(|value| {
            value
                .single()
                .filter(|_| dims.is_empty())
                .cloned()
                .map_or(value, Value::from)
        });
        Ok(Lowered {
            term: term.map_err(|unsupported| at.refuse(unsupported))?,
            ty: whole.ty,
            dims,
            constant,
        })
    }
}
