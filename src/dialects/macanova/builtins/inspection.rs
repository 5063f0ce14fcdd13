//! Functions that ask about a value's type, shape and properties.

use super::super::subscripts::dims;
use super::{SHAPES, by_component, matrix_size, on_arrays};
use crate::eval::{Arity, Builtin, Call, Elements, Fault, Outcome, Record, Scalar, Sense, Value, descend};
use crate::syntax::Type;

const fn predicate(name: &'static str, doc: &'static str, run: fn(&mut Call<'_>) -> Outcome) -> Builtin {
    Builtin::lazy(name, Arity::at_least(1), doc, run).means(Sense::Inspect)
}

const TYPE_KEYWORDS: &[&str] = &["real", "logic", "char"];

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::unary("length", "The number of elements", |call| measure(call, |elements| vec![elements.data.len()])).means(Sense::Gives(Type::DOUBLE)),
    Builtin::unary("dim", "The dimensions", |call| measure(call, |elements| dims(elements).to_vec())),
    Builtin::unary("ndims", "The number of dimensions", |call| measure(call, |elements| vec![dims(elements).len()])),
    Builtin::unary("nrows", "The number of rows", |call| Ok(call.counted(matrix_size(call, 0)?.0).into())),
    Builtin::unary("ncols", "The number of columns", |call| Ok(call.counted(matrix_size(call, 0)?.1).into())),
    Builtin::unary("ncomps", "The number of a structure's components", |call| Ok(call.counted(structure(call)?.fields.len()).into())),
    Builtin::unary("compnames", "The names of a structure's components", component_names),
    Builtin::unary("ismissing", "Whether each element is MISSING or an empty string", each_missing).means(Sense::IsMissing),
    Builtin::unary("anymissing", "Whether any element is", |call| Ok(Value::bool(any_missing(call.value(0), 0)?))),
    predicate("isdefined", "Whether each argument is defined", |call| each(call, |_| true)),
    predicate("isnull", "Whether each argument is NULL", |call| each(call, |value| matches!(value, Value::Null))),
    predicate("isstruc", "Whether each argument is a structure", |call| each(call, |value| matches!(value, Value::Record(_)))),
    predicate("ismacro", "Whether each argument is a macro", |call| each(call, |value| matches!(value, Value::Macro(_)))),
    predicate("isreal", "Whether each argument is REAL", |call| each_is(call, "real")),
    predicate("islogic", "Whether each argument is LOGICAL", |call| each_is(call, "logic")),
    predicate("ischar", "Whether each argument is CHARACTER", |call| each_is(call, "char")),
    predicate("isscalar", "Whether each argument has one element", |call| each_is(call, "scalar")).with_keywords(TYPE_KEYWORDS),
    predicate("isvector", "Whether each argument is a vector or a column", |call| each_is(call, "vector")).with_keywords(TYPE_KEYWORDS),
    predicate("ismatrix", "Whether each argument counts as a matrix", |call| each_is(call, "matrix")).with_keywords(TYPE_KEYWORDS),
    predicate("isarray", "Whether each argument has elements", |call| each_is(call, "array")).with_keywords(TYPE_KEYWORDS),
    Builtin::eager("keyvalue", Arity::at_least(1), "The value of a keyword among the arguments, or NULL", keyword_value).with_any_keywords(),
    Builtin::eager("argvalue", Arity::between(2, 3), "A value, once it is seen to have the named properties", argument_value),
];

fn measure(call: &Call<'_>, sizes: fn(Elements<'_>) -> Vec<usize>) -> Outcome {
    Ok(by_component(call.value(0), &|value| {
        let sizes = value.elements().map_or_else(|| vec![usize::from(!matches!(value, Value::Null))], sizes);
        Ok(SHAPES.vector(sizes.into_iter().map(|size| call.counted(size)).collect()))
    })?)
}

fn structure<'c>(call: &'c Call<'_>) -> Result<&'c Record, Fault> {
    match call.value(0) {
        Value::Record(record) => Ok(record),
        _ => Err(call.needs(0, "a structure")),
    }
}

fn component_names(call: &mut Call<'_>) -> Outcome {
    Ok(SHAPES.vector(structure(call)?.fields.iter().map(|field| Scalar::Text(field.name.clone())).collect()))
}

fn is_missing(scalar: &Scalar) -> bool {
    scalar.is_missing() || matches!(scalar, Scalar::Text(text) if text.is_empty())
}

fn each_missing(call: &mut Call<'_>) -> Outcome {
    on_arrays(call, &|elements| SHAPES.map(elements, |scalar| Ok(Scalar::Bool(is_missing(scalar)))))
}

fn any_missing(value: &Value, depth: usize) -> Result<bool, Fault> {
    let Value::Record(record) = value else {
        return Ok(value.elements().is_some_and(|elements| elements.data.iter().any(is_missing)));
    };
    record
        .fields
        .iter()
        .try_fold(false, |found, field| Ok(found || descend(depth, || any_missing(&field.value, depth + 1))?))
}

fn each(call: &mut Call<'_>, holds: impl Fn(&Value) -> bool) -> Outcome {
    call.force_leniently()?;
    let types: Vec<_> = TYPE_KEYWORDS.iter().filter(|keyword| call.flag(keyword)).collect();
    let has_type =
        |value: &Value| types.is_empty() || types.iter().any(|word| has(value, word) == Some(true));
    let answers =
        call.values().map(|value| !matches!(value, Value::Undefined) && holds(value) && has_type(value));
    Ok(SHAPES.vector(answers.map(Scalar::Bool).collect()))
}

fn each_is(call: &mut Call<'_>, property: &str) -> Outcome {
    each(call, |value| has(value, property) == Some(true))
}

/// Whether `value` has the property that `word` names, if it names one.
fn has(value: &Value, word: &str) -> Option<bool> {
    let shaped = |holds: &dyn Fn(Elements<'_>) -> bool| value.elements().is_some_and(holds);
    let typed = |kind: Type| shaped(&|elements| elements.element == kind);
    let numbers = |holds: fn(f64) -> bool| {
        typed(Type::DOUBLE) && shaped(&|e| e.data.iter().flat_map(Scalar::to_f64).all(holds))
    };
    let all_of = |words: &[&str]| words.iter().all(|word| has(value, word) == Some(true));
    let word = word.to_ascii_lowercase();
    let starts = |start: &str| word.starts_with(start);
    Some(match () {
        () if starts("rea") => typed(Type::DOUBLE),
        () if starts("log") => typed(Type::Bool),
        () if starts("cha") => typed(Type::Text),
        () if starts("sca") => shaped(&|elements| elements.data.len() == 1),
        () if starts("vec") => shaped(&|elements| dims(elements)[0] == elements.data.len()),
        () if starts("mat") => shaped(&|elements| SHAPES.as_matrix(elements.dims).is_some()),
        () if starts("squ") => {
            shaped(&|elements| SHAPES.as_matrix(elements.dims).is_some_and(|(rows, columns)| rows == columns))
        }
        () if starts("arr") => shaped(&|_| true),
        () if starts("int") => numbers(|x| x.fract() == 0.0),
        () if starts("pos") => numbers(|x| x > 0.0),
        () if starts("nonneg") => numbers(|x| x >= 0.0),
        () if starts("nonmis") => shaped(&|elements| !elements.data.iter().any(Scalar::is_missing)),
        () if starts("stru") => matches!(value, Value::Record(_)),
        () if starts("mac") => matches!(value, Value::Macro(_)),
        () if starts("notn") => !matches!(value, Value::Null),
        () if starts("num") => all_of(&["real", "scalar", "nonmissing"]),
        () if starts("cou") => all_of(&["number", "integer", "nonnegative"]),
        () if starts("stri") => all_of(&["character", "scalar"]),
        () if starts("tf") => all_of(&["logical", "scalar"]),
        () => return None,
    })
}

fn require(value: &Value, label: &str, properties: &Value) -> Result<(), Fault> {
    let words = properties.elements().filter(|words| words.element == Type::Text);
    for words in words.ok_or_else(|| Fault::argument("properties must be CHARACTER"))?.data {
        let Scalar::Text(words) = words else { continue };
        for word in words.split_whitespace() {
            if !has(value, word).ok_or_else(|| Fault::argument(format!("`{word}` is not a property")))? {
                return Err(Fault::argument(format!("{label} is not {word}")));
            }
        }
    }
    Ok(())
}

fn keyword_value(call: &mut Call<'_>) -> Outcome {
    let positional: Vec<usize> =
        (0..call.count()).filter(|&index| call.arguments[index].keyword.is_none()).collect();
    let (&[name] | &[name, _]) = positional.as_slice() else {
        return Err(
            Fault::argument("`keyvalue` needs keyword phrases, then a name and perhaps properties").into()
        );
    };
    let name = call.text(name)?;
    let Some(value) = call.option(name) else { return Ok(Value::Null) };
    if let Some(&properties) = positional.get(1) {
        require(value, &format!("the value of keyword `{name}`"), call.value(properties))?;
    }
    Ok(value.clone())
}

fn argument_value(call: &mut Call<'_>) -> Outcome {
    let label = call.text(1)?;
    if call.count() == 3 {
        require(call.value(0), label, call.value(2))?;
    }
    Ok(call.value(0).clone())
}
