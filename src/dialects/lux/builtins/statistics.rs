//! Functions that summarise or order an array.

use super::{SHAPES, axis, real_elements};
use crate::eval::{Arity, Builtin, Call, Elements, Fault, Outcome, Scalar, arithmetic, common};
use crate::syntax::{BinaryOp, Type, Width};

const WITH_AXIS: Arity = Arity::between(1, 2);
const PRECISIONS: &[&str] = &["float", "double"];

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::eager("min", WITH_AXIS, "The least element, overall or along an axis", |call| extreme(call, BinaryOp::Minimum)),
    Builtin::eager("max", WITH_AXIS, "The greatest element, overall or along an axis", |call| extreme(call, BinaryOp::Maximum)),
    Builtin::eager("minloc", WITH_AXIS, "The index of the first least element", |call| location(call, false)),
    Builtin::eager("maxloc", WITH_AXIS, "The index of the first greatest element", |call| location(call, true)),
    Builtin::eager("total", WITH_AXIS, "The sum, overall or along an axis", total).with_keywords(PRECISIONS),
    Builtin::eager("mean", WITH_AXIS, "The average; of integers an integer, unless `/float` or `/double`", mean).with_keywords(PRECISIONS),
    Builtin::eager("median", WITH_AXIS, "The middle value, of the same type", median),
    Builtin::eager("variance", WITH_AXIS, "The sample variance", |call| spread(call, |variance| variance)).with_keywords(&["double"]),
    Builtin::eager("sdev", WITH_AXIS, "The sample standard deviation", |call| spread(call, f64::sqrt)).with_keywords(&["double"]),
    Builtin::unary("sort", "An ascending copy", |call| in_order(call, |items, index| items[index].clone())),
    Builtin::unary("index", "The indices that sort an array", |call| in_order(call, |_, index| Scalar::whole(index as i64, Type::INT32))),
    Builtin::unary("differ", "Successive differences", differences),
];

/// Reduces everything to a scalar, or drops the axis that the second argument names.
fn reduce(
    call: &Call<'_>,
    elements: Elements<'_>,
    summary: impl Fn(&[Scalar]) -> Result<Option<Scalar>, Fault>,
) -> Outcome {
    let summary = |run: &[Scalar]| summary(run)?.ok_or_else(|| call.needs(0, "numbers"));
    let Some(axis) = axis(call, elements)? else { return Ok(summary(elements.data)?.into()) };
    let mut dims = elements.dims.to_vec();
    dims.remove(axis);
    Ok(SHAPES.reduce(elements, axis, dims, summary)?)
}

fn extreme(call: &Call<'_>, op: BinaryOp) -> Outcome {
    reduce(call, real_elements(call, 0)?, |run| common::fold(call.rules, op, run))
}

fn location(call: &Call<'_>, greatest: bool) -> Outcome {
    reduce(call, real_elements(call, 0)?, |run| {
        let better = |a: &usize, b: &usize| {
            if greatest { run[*b].sort_order(&run[*a]) } else { run[*a].sort_order(&run[*b]) }
        };
        Ok((0..run.len()).min_by(better).map(|index| call.counted(index)))
    })
}

/// The type of a sum: at least LONG, or what a keyword asks for.
fn sum_type(call: &Call<'_>, element: Type) -> Option<Type> {
    let least = match () {
        () if call.flag("double") => Type::DOUBLE,
        () if call.flag("float") => Type::SINGLE,
        () => Type::INT32,
    };
    element.promote(least)
}

/// Adds at the widest precision of the type's kind, and divides.
fn quotient_of_sum(
    call: &Call<'_>,
    run: &[Scalar],
    kind: Option<Type>,
    divisor: usize,
) -> Result<Option<Scalar>, Fault> {
    let Some(kind) = kind else { return Ok(None) };
    let zero = Scalar::Int(0, Width::I64).convert(kind.promote(Type::INT64).unwrap_or(kind));
    let Some(sum) = common::fold(call.rules, BinaryOp::Add, zero.iter().chain(run))? else { return Ok(None) };
    Ok(arithmetic::binary(call.rules, BinaryOp::TruncatingDivide, &sum, &call.counted(divisor))?
        .convert(kind))
}

fn total(call: &mut Call<'_>) -> Outcome {
    let elements = call.elements(0)?;
    reduce(call, elements, |run| quotient_of_sum(call, run, sum_type(call, elements.element), 1))
}

fn mean(call: &mut Call<'_>) -> Outcome {
    let elements = call.elements(0)?;
    reduce(call, elements, |run| quotient_of_sum(call, run, sum_type(call, elements.element), run.len()))
}

fn median(call: &mut Call<'_>) -> Outcome {
    let elements = real_elements(call, 0)?;
    reduce(call, elements, |run| {
        let order = common::sorted_order(run, false);
        let middle = [(run.len() - 1) / 2, run.len() / 2].map(|nth| run[order[nth]].clone());
        if run.len() % 2 == 1 {
            Ok(Some(middle[0].clone()))
        } else {
            quotient_of_sum(call, &middle, Some(elements.element), 2)
        }
    })
}

fn spread(call: &Call<'_>, finish: fn(f64) -> f64) -> Outcome {
    let elements = real_elements(call, 0)?;
    let kind =
        if elements.element == Type::DOUBLE || call.flag("double") { Type::DOUBLE } else { Type::SINGLE };
    reduce(call, elements, |run| {
        let numbers = || run.iter().flat_map(Scalar::to_f64);
        let mean = numbers().sum::<f64>() / run.len() as f64;
        let squares: f64 = numbers().map(|number| (number - mean).powi(2)).sum();
        Ok(Scalar::real(finish(squares / (run.len() - 1).max(1) as f64)).convert(kind))
    })
}

fn in_order(call: &Call<'_>, element: fn(&[Scalar], usize) -> Scalar) -> Outcome {
    let elements = call.elements(0)?;
    let order = common::sorted_order(elements.data, false);
    Ok(SHAPES.generate(elements.dims.to_vec(), |nth| Ok(element(elements.data, order[nth])))?)
}

fn differences(call: &mut Call<'_>) -> Outcome {
    let items = call.elements(0)?.data;
    if items.len() < 2 {
        return Err(call.needs(0, "at least two elements").into());
    }
    let difference =
        |index: usize| arithmetic::binary(call.rules, BinaryOp::Subtract, &items[index + 1], &items[index]);
    Ok(SHAPES.generate(vec![items.len() - 1], difference)?)
}
