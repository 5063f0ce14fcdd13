//! Strings, and printing.

use crate::eval::{
    Arity, Builtin, Call, Fault, Namespace, Outcome, RangeEnd, Scalar, Sense, Value, bare, common, descend,
    general, memory,
};
use crate::syntax::Type;

/// Significant digits in a printed real, of either precision.
pub const DIGITS: usize = 7;

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::unary("strlen", "The length in bytes", |call| call.map_text(0, |text| call.counted(text.len()))),
    Builtin::unary("upcase", "In upper case", common::upper).means(Sense::Upper),
    Builtin::unary("lowcase", "In lower case", common::lower).means(Sense::Lower),
    Builtin::unary("strtrim", "Without trailing blanks", |call| call.map_text(0, |text| Scalar::text(text.trim_ascii_end()))),
    Builtin::eager("strpos", Arity::between(2, 3), "The first position of a part, or -1", position).means(Sense::Gives(Type::INT32)),
    Builtin::eager("strsub", Arity::exactly(3), "Up to n characters from a start", substring).means(Sense::Gives(Type::Text)),
    Builtin::eager("string", Arity::at_least(1), "Numbers as text, unpadded", string).means(Sense::Gives(Type::Text)),
    Builtin::eager("t", Arity::ANY, "Print the arguments on one line", print).among(Namespace::Subroutine),
    Builtin::eager("type", Arity::ANY, "Print the arguments on one line", print).among(Namespace::Subroutine),
];

/// The bytes of the first argument from the offset in argument `index` on.
fn bytes_from<'c>(call: &'c Call<'_>, index: usize) -> Result<(usize, &'c [u8]), Fault> {
    let start = if index < call.count() { call.number(index)? } else { 0.0 };
    let rest = call.text(0)?.as_bytes().get(start as usize..).filter(|_| start >= 0.0);
    Ok((start as usize, rest.ok_or_else(|| call.needs(index, "a position inside the string"))?))
}

fn position(call: &mut Call<'_>) -> Outcome {
    let (start, rest) = bytes_from(call, 2)?;
    let found = memchr::memmem::find(rest, call.text(1)?.as_bytes());
    Ok(Scalar::whole(found.map_or(-1, |offset| (start + offset) as i64), Type::INT32).into())
}

fn substring(call: &mut Call<'_>) -> Outcome {
    let (_, rest) = bytes_from(call, 1)?;
    Ok(Value::text(String::from_utf8_lossy(&rest[..rest.len().min(call.number(2)? as usize)])))
}

fn string(call: &mut Call<'_>) -> Outcome {
    let mut text = String::new();
    for index in 0..call.count() {
        call.elements(index)?
            .data
            .iter()
            .try_for_each(|item| memory::append(&mut text, &bare(call.rules, item)))?;
    }
    Ok(Value::text(text))
}

fn print(call: &mut Call<'_>) -> Outcome {
    let mut line = String::new();
    call.values().try_for_each(|value| write(&mut line, value, 0))?;
    call.machine.print(&(line + "\n")).map(|()| Value::Null)
}

fn padded(scalar: &Scalar) -> String {
    match scalar {
        Scalar::Int(number, _) => format!("{number:10}"),
        Scalar::Real(number, _) => format!("{:>14}", general(*number, DIGITS)),
        Scalar::Complex(number, _) => {
            let sign = if number.im < 0.0 { '-' } else { '+' };
            format!(
                "{:>28}",
                format!("{}{sign}{}i", general(number.re, DIGITS), general(number.im.abs(), DIGITS))
            )
        }
        other => bare(&super::super::SEMANTICS, other),
    }
}

fn write(line: &mut String, value: &Value, depth: usize) -> Result<(), Fault> {
    let end = |end: &RangeEnd| format!("{}{}", if end.from_end { "*-" } else { "" }, padded(&end.value));
    match value {
        Value::Record(record) => {
            record.fields.iter().try_for_each(|field| descend(depth, || write(line, &field.value, depth + 1)))
        }
        Value::Range(range) => memory::append(line, &format!("({}:{})", end(&range.low), end(&range.high))),
        _ => value
            .elements()
            .iter()
            .flat_map(|elements| elements.data)
            .try_for_each(|item| memory::append(line, &padded(item))),
    }
}
