//! Strings, symbols and printing.

use super::super::printing::{self, Style};
use crate::eval::{Arity, Builtin, Call, Fault, Outcome, Scalar, Sense, Value, general, memory, scientific};
use crate::syntax::{Kind, Type};

const ONE: Arity = Arity::exactly(1);

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::unary("string", "The printed form, as a string", |call| Ok(Value::text(printing::text(call.value(0), Style::Print)?))).means(Sense::ToText),
    Builtin::unary("symbol", "A string as a symbol", symbol),
    Builtin::eager("fmt", Arity::exactly(2), "One value formatted by a C-style conversion", format).means(Sense::Gives(Type::Text)),
    Builtin::eager("print", Arity::ANY, "Write the arguments with nothing between them", |call| print(call, "")),
    Builtin::eager("println", Arity::ANY, "The same, and a line feed", |call| print(call, "\n")),
    Builtin::unary("display", "Write one value", |call| print(call, "")),
    Builtin::lazy("inspect", ONE, "Write an expression, ` is `, and its value", inspect),
    Builtin::unary("pp", "Write a function's definition", pretty_print),
];

fn symbol(call: &mut Call<'_>) -> Outcome {
    Ok(match &**call.text(0)? {
        "true" => Value::bool(true),
        "false" => Value::bool(false),
        "null" => Value::Null,
        name => Value::symbol(name),
    })
}

fn print(call: &mut Call<'_>, end: &str) -> Outcome {
    for index in 0..call.count() {
        call.machine.print(&printing::text(&call.arguments[index].value, Style::Print)?)?;
    }
    call.machine.print(end)?;
    Ok(call.values().last().cloned().unwrap_or(Value::Null))
}

fn inspect(call: &mut Call<'_>) -> Outcome {
    let value = call.force(0)?;
    let shown = printing::text(&value, Style::Inspect)?;
    let expression = call.node(0).map_or_else(|| shown.clone(), |node| printing::code(call.env.tree(), node));
    call.machine.print(&format!("{expression} is {shown}\n")).map(|()| value)
}

fn pretty_print(call: &mut Call<'_>) -> Outcome {
    let text = match call.value(0) {
        Value::Function(function)
            if matches!(function.env.tree().kind(function.routine.body), Kind::Block(_)) =>
        {
            let heading = function.signature();
            let heading = if function.routine.name.is_some() {
                &heading
            } else {
                heading.trim_start_matches(function.name())
            };
            format!("function {heading}\n{}", printing::code(function.env.tree(), function.routine.body))
        }
        value => printing::text(value, Style::Inspect)?,
    };
    call.machine.print(&(text + "\n")).map(|()| Value::Null)
}

/// `%[flags][width][.precision]letter`
struct Conversion<'s> {
    flags: &'s str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

impl<'s> Conversion<'s> {
    /// Reads the conversion that follows a `%`, and gives the text after it.
    fn read(spec: &'s str) -> Option<(Self, &'s str)> {
        const MOST_DIGITS: usize = 400;
        let split =
            |text: &'s str, keep: &str| text.split_at(text.find(|c| !keep.contains(c)).unwrap_or(text.len()));
        let (flags, rest) = split(spec, "-+0 ");
        let (width, rest) = split(rest, "0123456789");
        let (precision, rest) = split(rest, ".0123456789");
        let mut rest = rest.trim_start_matches('l').chars();
        let precision =
            precision.strip_prefix('.').map(|digits| digits.parse().unwrap_or(0).min(MOST_DIGITS));
        let width = if width.is_empty() { 0 } else { width.parse().unwrap_or(usize::MAX) };
        Some((Self { flags, width, precision, letter: rest.next()? }, rest.as_str()))
    }

    fn apply(&self, call: &Call<'_>) -> Result<String, Fault> {
        let digits = self.precision.unwrap_or(6);
        let integer = || match call.value(1) {
            Value::Scalar(Scalar::Int(number, _)) => Ok(*number as i32),
            _ => Err(call.needs(1, "an INTEGER for this conversion")),
        };
        let mut text = match self.letter {
            'd' | 'i' => integer()?.to_string(),
            'x' => format!("{:x}", integer()?),
            'X' => format!("{:X}", integer()?),
            'o' => format!("{:o}", integer()?),
            'f' => format!("{:.digits$}", call.number(1)?),
            'e' => scientific(call.number(1)?, digits),
            'g' => general(call.number(1)?, digits),
            's' => printing::text(call.value(1), Style::Print)?
                .chars()
                .take(self.precision.unwrap_or(usize::MAX))
                .collect(),
            other => return Err(call.at(0, Fault::argument(format!("`%{other}` is not a conversion")))),
        };
        if self.letter != 's' && !text.starts_with('-') {
            text.insert_str(0, ["+", " "].into_iter().find(|sign| self.flags.contains(sign)).unwrap_or(""));
        }
        memory::reserve_text(self.width)?;
        let padding = self.width.saturating_sub(text.chars().count());
        match () {
            () if self.flags.contains('-') => text.push_str(&" ".repeat(padding)),
            () if self.flags.contains('0') => {
                text.insert_str(usize::from(text.starts_with(['-', '+', ' '])), &"0".repeat(padding))
            }
            () => text.insert_str(0, &" ".repeat(padding)),
        }
        Ok(text)
    }
}

fn format(call: &mut Call<'_>) -> Outcome {
    let spec = call.text(0)?.replace("%%", "\0");
    let parts = spec.split_once('%').and_then(|(before, rest)| Some((before, Conversion::read(rest)?)));
    let (before, (conversion, after)) = parts.ok_or_else(|| call.needs(0, "a conversion such as \"%6d\""))?;
    Ok(Value::text([before.replace('\0', "%"), conversion.apply(call)?, after.replace('\0', "%")].concat()))
}
