//! `paste`, whose keywords set how the arguments after them are written.

use super::building::flatten;
use crate::diagnostics::Code;
use crate::eval::{Arity, Builtin, Call, Conversion, Fault, Outcome, Scalar, Sense, Value, bare, memory};
use crate::syntax::Type;

#[rustfmt::skip]
pub const ROWS: &[Builtin] = &[
    Builtin::eager("paste", Arity::at_least(1), "One string of all elements; see `sep`, `format`, `intwidth`, `charwidth`, `justify` and `missing`", paste)
        .with_any_keywords().means(Sense::Gives(Type::Text)),
];

#[derive(Default)]
struct Layout<'c> {
    separator: Option<&'c str>,
    missing: Option<&'c str>,
    reals: Option<Conversion<'c>>,
    whole_width: Option<usize>,
    strings: Conversion<'c>,
}

impl<'c> Layout<'c> {
    fn set(&mut self, call: &'c Call<'_>, keyword: &str, index: usize) -> Result<(), Fault> {
        let width = || usize::try_from(call.whole(index)?).map_err(|_| call.needs(index, "a width"));
        match keyword {
            "sep" => self.separator = Some(call.text(index)?),
            "missing" => self.missing = Some(call.text(index)?),
            "intwidth" => self.whole_width = Some(width()?),
            "charwidth" => self.strings.width = width()?,
            "justify" if call.text(index)?.starts_with(['l', 'L']) => self.strings.flags = "-",
            "justify" if call.text(index)?.starts_with(['r', 'R']) => self.strings.flags = "",
            "format" => match Conversion::read(call.text(index)?) {
                Some((reals @ Conversion { flags: "", letter: 'f' | 'g', .. }, "")) => {
                    self.reals = Some(reals)
                }
                _ => return Err(call.needs(index, "a format such as \"8.3f\" or \".5g\"")),
            },
            _ => {
                let message = format!("`paste` has no such use of `{keyword}`, or it is not implemented");
                return Err(call.at(index, Fault::new(Code::NotImplemented, message)));
            }
        }
        Ok(())
    }

    fn write(&self, call: &Call<'_>, item: &Scalar) -> Result<String, Fault> {
        let (plain, reals) = (bare(call.rules, item), self.reals.unwrap_or_default());
        match *item {
            Scalar::Text(_) => self.strings.padded(plain),
            Scalar::Missing(_) => reals.padded(self.missing.map_or(plain, str::to_owned)),
            Scalar::Real(number, _) if super::super::printing::is_small_whole(number) => {
                Conversion { width: self.whole_width.unwrap_or(reals.width), ..reals }.padded(plain)
            }
            Scalar::Real(number, _) if self.reals.is_some() => reals.number(number),
            _ => Ok(plain),
        }
    }
}

fn paste(call: &mut Call<'_>) -> Outcome {
    let call = &*call;
    let mut layout =
        Layout { strings: Conversion { flags: "-", ..Default::default() }, ..Default::default() };
    // Keywords after the last item count from the start.
    let end =
        call.arguments.iter().rposition(|argument| argument.keyword.is_none()).map_or(0, |last| last + 1);
    let mut pasted = String::new();
    for index in (end..call.count()).chain(0..end) {
        let mut items = Vec::new();
        match (&call.arguments[index].keyword, call.value(index)) {
            (Some(keyword), _) => layout.set(call, keyword, index)?,
            (_, Value::Macro(body)) => items.push(Scalar::Text(body.text.clone())),
            (_, Value::Record(_)) => return Err(call.needs(index, "scalars or arrays").into()),
            (_, value) => flatten(value, &mut items, 0)?,
        }
        for item in &items {
            if !pasted.is_empty() {
                memory::append(&mut pasted, layout.separator.unwrap_or(" "))?;
            }
            memory::append(&mut pasted, &layout.write(call, item)?)?;
        }
    }
    Ok(Value::text(pasted))
}
