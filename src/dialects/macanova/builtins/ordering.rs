//! Sorting, ranking and searching.

use super::super::subscripts::dims;
use super::{SHAPES, on_arrays};
use crate::eval::{Arity, Builtin, Call, Fault, Outcome, Scalar, common::sorted_order, memory};
use crate::syntax::Type;

const ONE_OR_TWO: Arity = Arity::between(1, 2);

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::eager("sort", ONE_OR_TWO, "Sort each column, with MISSING last", sort).with_keywords(&["down"]),
    Builtin::eager("grade", ONE_OR_TWO, "The indices that would sort each column", grade).with_keywords(&["down"]),
    Builtin::eager("rank", ONE_OR_TWO, "Ranks within each column, ties averaged", rank).with_keywords(&["down"]),
    Builtin::unary("reverse", "Reverse each column", reverse),
    Builtin::unary("unique", "Distinct values, in order of first appearance", unique),
    Builtin::eager("match", Arity::between(2, 3), "The position of each element in a vector", position),
];

/// Replaces each column by one of the same length, unless the type is `refused`.
fn by_column(call: &Call<'_>, refused: Type, change: impl Fn(&[Scalar]) -> Vec<Scalar>) -> Outcome {
    on_arrays(call, &|elements| {
        if elements.element == refused {
            return Err(call.at(
                0,
                Fault::mismatch(format!("`{}` cannot take {}", call.name, call.rules.type_name(refused))),
            ));
        }
        memory::reserve(elements.data.len())?;
        let shape = dims(elements);
        Ok(SHAPES.pack(shape.to_vec(), elements.data.chunks(shape[0]).flat_map(&change).collect()))
    })
}

fn in_order(call: &Call<'_>, change: impl Fn(&[Scalar], Vec<usize>) -> Vec<Scalar>) -> Outcome {
    let descending = call.flag("down") || call.count() == 2 && call.machine.truth_of(call.value(1))?;
    by_column(call, Type::Bool, |column| change(column, sorted_order(column, descending)))
}

fn sort(call: &mut Call<'_>) -> Outcome {
    in_order(call, |column, order| order.into_iter().map(|index| column[index].clone()).collect())
}

fn grade(call: &mut Call<'_>) -> Outcome {
    in_order(call, |_, order| order.into_iter().map(|index| Scalar::real(index as f64 + 1.0)).collect())
}

fn rank(call: &mut Call<'_>) -> Outcome {
    in_order(call, |column, order| {
        let mut ranks = vec![Scalar::Missing(Type::DOUBLE); column.len()];
        let mut before = 0;
        for ties in
            order.chunk_by(|&a, &b| column[a] == column[b]).filter(|ties| !column[ties[0]].is_missing())
        {
            for &index in ties {
                ranks[index] = Scalar::real(before as f64 + (ties.len() + 1) as f64 / 2.0);
            }
            before += ties.len();
        }
        ranks
    })
}

fn reverse(call: &mut Call<'_>) -> Outcome {
    by_column(call, Type::Text, |column| column.iter().rev().cloned().collect())
}

fn unique(call: &mut Call<'_>) -> Outcome {
    let items = call.elements(0)?.data;
    let order = sorted_order(items, false);
    let mut firsts: Vec<usize> = order.chunk_by(|&a, &b| items[a] == items[b]).map(|ties| ties[0]).collect();
    firsts.sort_unstable();
    Ok(SHAPES.vector(firsts.into_iter().map(|index| items[index].clone()).collect()))
}

fn position(call: &mut Call<'_>) -> Outcome {
    let table = call.elements(1)?;
    if call.elements(0)?.element != table.element {
        return Err(call.needs(1, "values of the first argument's type").into());
    }
    let absent = if call.count() == 3 {
        call.scalar(2)?.convert(Type::DOUBLE)
    } else {
        Some(call.counted(table.data.len() + 1))
    };
    let absent = absent.ok_or_else(|| call.needs(2, "a number"))?;
    let order = sorted_order(table.data, false);
    call.map(0, |item| {
        let first = order.get(order.partition_point(|&index| table.data[index].sort_order(item).is_lt()));
        Ok(match first {
            _ if item.is_missing() => Scalar::Missing(Type::DOUBLE),
            Some(&index) if table.data[index] == *item => call.counted(index + 1),
            _ => absent.clone(),
        })
    })
}
