//! One implementation of each operation, from bare numbers up to whole values.
//!
//! `signature` decides types, `kernels` computes on bare numbers, `arithmetic` adds a dialect's
//! rules at the edges, and this file spreads that over arrays, records, ranges and lists.

pub mod arithmetic;
pub mod kernels;
mod math;
pub mod matrix;
mod shapes;
mod signature;

use std::rc::Rc;

pub use math::{Math, math_result_type};
pub use shapes::{Selection, shape_text, strides, transpose};
pub use signature::{Method, Signature, binary_signature, unary_type};

use super::{Fault, Range, RangeEnd, Record, Records, Semantics, Sign, Unlike, Value};
use crate::syntax::{BinaryOp, Meaning, Type, UnaryOp};

impl Semantics {
    fn spelling(&self, meaning: Meaning) -> &'static str {
        self.grammar.operators.spelling(meaning).unwrap_or("the operation")
    }

    /// The error for an operator that refuses operands of these types.
    pub fn refusal(&self, meaning: Meaning, types: &[&str]) -> Fault {
        let fault =
            Fault::mismatch(format!("`{}` cannot take {}", self.spelling(meaning), types.join(" and ")));
        let is_test = |op| match op {
            Meaning::Binary(op) => op.is_logical(),
            other => other == Meaning::Unary(UnaryOp::Not),
        };
        match meaning {
            _ if is_test(meaning) && self.operands.truth.result() == Type::Bool => {
                let [no, yes] = self.words.truth;
                fault.with_help(format!(
                    "it needs {yes} or {no}; compare a number with 0 to make a test of it"
                ))
            }
            Meaning::Binary(op) if op.is_bitwise() && self.operands.bits == super::Bits::Integers => {
                let logical = self.spelling(Meaning::Binary(BinaryOp::ShortCircuitAnd));
                fault.with_help(format!(
                    "it works on the bits of integers; `{logical}` and its kin take any number"
                ))
            }
            _ => fault,
        }
    }
}

pub fn unary(rules: &Semantics, op: UnaryOp, operand: &Value) -> Result<Value, Fault> {
    let refusal = || rules.refusal(Meaning::Unary(op), &[rules.type_of(operand)]);
    match operand {
        _ if op == UnaryOp::Plus && rules.operands.sign == Sign::Nothing => Ok(operand.clone()),
        Value::Scalar(scalar) if op != UnaryOp::Transpose => {
            arithmetic::unary(rules, op, scalar).map(Value::Scalar)
        }
        Value::Record(record) if rules.operands.records == Records::ByComponent => {
            record.map(|_, value| unary(rules, op, value))
        }
        Value::Range(range) => map_range(range, |end| arithmetic::unary(rules, op, end)),
        _ => {
            let elements = operand.elements().ok_or_else(refusal)?;
            match op {
                UnaryOp::Transpose => transpose(rules.operands.shapes, elements),
                _ => rules.operands.shapes.map(elements, |scalar| arithmetic::unary(rules, op, scalar)),
            }
        }
    }
}

pub fn binary(rules: &Semantics, op: BinaryOp, left: &Value, right: &Value) -> Result<Value, Fault> {
    let refusal = || rules.refusal(Meaning::Binary(op), &[rules.type_of(left), rules.type_of(right)]);
    let by_component = rules.operands.records == Records::ByComponent
        && !matches!(op, BinaryOp::SolveLeft | BinaryOp::SolveRight);
    match (left, right) {
        (Value::Scalar(a), Value::Scalar(b)) if !op.is_matrix() => {
            arithmetic::binary(rules, op, a, b).map(Value::Scalar)
        }
        (Value::Record(_), _) | (_, Value::Record(_)) if by_component => on_records(rules, op, left, right),
        (Value::Range(range), Value::Scalar(b)) => {
            map_range(range, |end| arithmetic::binary(rules, op, end, b))
        }
        (Value::Scalar(a), Value::Range(range)) => {
            map_range(range, |end| arithmetic::binary(rules, op, a, end))
        }
        (Value::Pair(_) | Value::Null, Value::Pair(_)) | (Value::Pair(_), Value::Null)
            if op == BinaryOp::Add =>
        {
            Value::list(left.items()?, right.clone())
        }
        (Value::Pair(pair), _) if matches!(op, BinaryOp::ReplaceHead | BinaryOp::ReplaceTail) => {
            let part = if op == BinaryOp::ReplaceHead { &pair.head } else { &pair.tail };
            part.replace(right.clone());
            Ok(right.clone())
        }
        (Value::Sequence(sequence), _) if op == BinaryOp::ReplaceHead => {
            sequence.replace(0, right.clone());
            Ok(right.clone())
        }
        _ if op.is_equality() && rules.operands.unlike == Unlike::Unequal => {
            Ok(Value::bool(left.is(right) == (op == BinaryOp::Equal)))
        }
        _ => {
            let (a, b) = left.elements().zip(right.elements()).ok_or_else(refusal)?;
            let signature = binary_signature(rules, op, a.element, b.element).ok_or_else(refusal)?;
            match signature.method {
                Method::Matrix => matrix::apply(rules, op, a, b),
                Method::Join => Err(Fault::mismatch("`+` joins single strings, not arrays of them")),
                _ => rules.operands.shapes.zip(a, b, |a, b| arithmetic::apply(rules, op, signature, a, b)),
            }
        }
    }
}

fn map_range(
    range: &Range,
    change: impl Fn(&super::Scalar) -> Result<super::Scalar, Fault>,
) -> Result<Value, Fault> {
    let end = |end: &RangeEnd| change(&end.value).map(|value| RangeEnd { value, from_end: end.from_end });
    Ok(Value::Range(Rc::new(Range { low: end(&range.low)?, high: end(&range.high)? })))
}

fn on_records(rules: &Semantics, op: BinaryOp, left: &Value, right: &Value) -> Result<Value, Fault> {
    let unlike_shapes = || Fault::shape("the two structures do not have the same components");
    match (left, right) {
        (Value::Record(a), _) if has_mixed_leaves(a) => Err(mixed_leaves()),
        (_, Value::Record(b)) if has_mixed_leaves(b) => Err(mixed_leaves()),
        (Value::Record(a), Value::Record(b)) if a.fields.len() == b.fields.len() => a.map(|index, value| {
            let other = &b.fields[index].value;
            if matches!(value, Value::Record(_)) != matches!(other, Value::Record(_)) {
                return Err(unlike_shapes());
            }
            binary(rules, op, value, other)
        }),
        (Value::Record(_), Value::Record(_)) => Err(unlike_shapes()),
        (Value::Record(a), _) => a.map(|_, value| binary(rules, op, value, right)),
        (_, Value::Record(b)) => b.map(|_, value| binary(rules, op, left, value)),
        _ => binary(rules, op, left, right),
    }
}

fn mixed_leaves() -> Fault {
    Fault::mismatch("a structure's components must all be of one type for an operator to take it")
}

/// Each level is compared with the first leaf under it, which makes the check linear overall.
fn has_mixed_leaves(record: &Record) -> bool {
    let first_leaf = |mut value: &Value| {
        while let Value::Record(inner) = value {
            value = &inner.fields.first()?.value;
        }
        value.elements().map(|elements| elements.element)
    };
    let mut types = record.fields.iter().map(|field| first_leaf(&field.value));
    record.fields.len() > 1 && types.next().is_some_and(|first| types.any(|other| other != first))
}
