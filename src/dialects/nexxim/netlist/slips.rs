//! Finds slips in the fields of one statement, and the forms of other simulators.

use super::fields::{Field, FieldText, Quoting};
use super::values::is_plain_number;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Span, excerpt};
use crate::syntax::Builder;

/// How far back a label is sought, which keeps the search linear. Longer models are not searched.
pub const SETTINGS_SEARCHED: usize = 64;

/// Reports the first label that is given a second, different value.
pub fn warn_of_repeated_setting(builder: &mut Builder<'_>, fields: &[Field]) {
    for (index, field) in fields.iter().enumerate() {
        let Field::Labelled { label, value, .. } = *field else {
            continue;
        };
        let name = builder.slice(label);
        for earlier in fields[..index].iter().rev().take(SETTINGS_SEARCHED) {
            if let Field::Labelled {
                label: first,
                value: first_value,
                ..
            } = *earlier
                && first.range().len() == name.len()
                && builder.slice(first).eq_ignore_ascii_case(name)
                && !builder
                    .slice(first_value.span)
                    .eq_ignore_ascii_case(builder.slice(value.span))
                && !may_repeat(name, builder.slice(value.span))
            {
                let first = first.to(first_value.outer_span());
                return report_repeated(builder, first, label, value);
            }
        }
    }
}

/// Tolerances follow each value that they apply to, and a tuple adds a layer or a conductor.
fn may_repeat(label: &str, value: &str) -> bool {
    let stem = label.split('/').next().unwrap_or(label);
    ["", "dev", "lot"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(stem))
        || value.starts_with('(') && value.contains([',', '='])
}

fn report_repeated(builder: &mut Builder<'_>, first: Span, label: Span, value: FieldText) {
    let second = label.to(value.outer_span());
    let message = format!(
        "`{}` is given twice, with different values",
        excerpt(builder.slice(label))
    );
    let between = builder.source().slice(Span::new(first.end, label.start));
    let follows_comment = between
        .lines()
        .skip(1)
        .any(|line| line.trim_start().starts_with('*'));
    let help = if follows_comment {
        "remove one; a `+` line below a comment continues the statement above that comment"
    } else {
        "remove one of them"
    };
    let diagnostic = builder
        .diagnostic(Code::RepeatedSetting, second, message)
        .with_secondary(first, "first given here")
        .with_suggestion(help, vec![Edit::replace(second, "")]);
    builder.report(diagnostic);
}

/// `100 Meg` is the number 100 and a word. Gives the word, since a model may have that name.
pub fn detached_scale(
    builder: &Builder<'_>,
    element: &str,
    fields: &[Field],
) -> Option<DetachedScale> {
    let [.., before, Field::Plain(word)] = *fields else {
        return None;
    };
    let number = match (before, element.as_bytes()[0].to_ascii_lowercase()) {
        (Field::Labelled { value, .. }, _) => value,
        (Field::Plain(number), b'r' | b'c' | b'l' | b'v' | b'i') if fields.len() > 3 => number,
        (Field::Plain(number), b'f' | b'h') if fields.len() == 5 => number,
        (Field::Plain(number), b'e' | b'g') if fields.len() == 6 => number,
        (Field::Plain(_), _) => return None,
    };
    let (digits, factor) = (builder.slice(number.span), builder.slice(word.span));
    if word.quoting != Quoting::None || !is_scale_factor(factor) || !is_plain_number(digits) {
        return None;
    }
    let message =
        format!("a blank separates `{factor}` from `{digits}`, so it is not a scale factor");
    let help = if factor == "M" {
        format!("write `{digits}Meg` for mega, or `{digits}m` for milli")
    } else {
        format!("write `{digits}{factor}`")
    };
    let joined = if factor == "M" { "Meg" } else { factor };
    let edit = Edit::replace(Span::new(number.span.end, word.span.end), joined);
    let diagnostic = builder
        .diagnostic(Code::SuspiciousScale, number.span.to(word.span), message)
        .with_suggestion(help, vec![edit]);
    Some(DetachedScale {
        word: word.span,
        diagnostic,
    })
}

pub struct DetachedScale {
    pub word: Span,
    pub diagnostic: Diagnostic,
}

pub fn is_scale_factor(word: &str) -> bool {
    ["f", "p", "n", "u", "m", "k", "meg", "g"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(word))
}

/// A quote without its partner in the file name of an `.include` or a `.lib`.
pub fn unpaired_quote(builder: &Builder<'_>, keyword: &str, rest: Span) -> Option<Diagnostic> {
    const QUOTES: [char; 2] = ['\'', '"'];
    let rest = rest.trim(builder.text());
    let text = builder.slice(rest);
    let offset = text.find(QUOTES)?;
    if text[offset + 1..].contains(&text[offset..=offset]) || keyword == "del" {
        return None;
    }
    // The open quote has kept a comment from being removed.
    let comment = [" $", " *", ";", "\n"]
        .iter()
        .filter_map(|mark| text.find(mark))
        .min();
    let mut name = text[..comment.unwrap_or(text.len())].trim_end();
    if keyword == "lib"
        && let Some((file, _section)) = name.rsplit_once([' ', '\t'])
    {
        name = file.trim_end();
    }
    if offset >= name.len() {
        return None;
    }
    let path = name.trim_matches(QUOTES);
    let quote = if path.contains('\'') {
        "\""
    } else {
        &text[offset..=offset]
    };
    let quoted = format!("{quote}{path}{quote}");
    let at = Span::at(rest.start + offset as u32).head(1);
    let name = rest.head(name.len());
    let partner = Span::at(if offset == 0 { name.end } else { name.start });
    let diagnostic = builder
        .diagnostic(
            Code::UnpairedQuote,
            at,
            "this quote in the file name has no partner",
        )
        .with_secondary(partner, "no matching quote here")
        .with_suggestion(
            format!("write `{}`", excerpt(&quoted)),
            vec![Edit::replace(name, quoted)],
        );
    Some(diagnostic)
}

/// PSpice's digital primitives with a language of their own.
pub fn digital_primitive(builder: &Builder<'_>, rest: Span) -> Option<Diagnostic> {
    let rest = rest.trim(builder.text());
    let word = builder
        .slice(rest)
        .split(|c: char| !c.is_ascii_alphanumeric())
        .next()?;
    if !["logicexp", "pindly", "constraint"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(word))
    {
        return None;
    }
    let message = format!("`{word}` is a digital primitive of PSpice; Nexxim has none");
    Some(builder.diagnostic(Code::ForeignSyntax, rest.head(word.len()), message))
}

/// Micro-Cap's `.macro name circuit(arguments)`, which has no body.
pub fn macro_alias(builder: &Builder<'_>, head: Span, rest: Span) -> Option<Diagnostic> {
    let (names, arguments) = builder.slice(rest).split_once('(')?;
    let is_alias = names.split_ascii_whitespace().count() == 2
        && !names.ends_with(char::is_whitespace)
        && !names.contains('=')
        && arguments.ends_with(')');
    is_alias.then(|| {
        let message =
            "this `.macro` is Micro-Cap's, which names a schematic; Nexxim cannot read it";
        builder.diagnostic(Code::ForeignSyntax, head, message)
    })
}

/// LTspice's `.param name value`.
pub fn parameter_without_equals(builder: &Builder<'_>, fields: &[Field]) -> Option<Diagnostic> {
    let [Field::Plain(name), Field::Plain(value), ..] = *fields else {
        return None;
    };
    if !builder.slice(name.span).starts_with(char::is_alphabetic) {
        return None;
    }
    let message = "only LTspice reads a parameter without `=` before its value";
    let edit = Edit::insert(value.outer_span().start, "= ");
    let diagnostic = builder.diagnostic(Code::ForeignSyntax, name.span, message);
    Some(diagnostic.with_suggestion("put `=` after the name", vec![edit]))
}

/// Simulators read a model's parentheses as blanks, so they run one whose `)` lacks its `+`.
pub fn warn_of_bare_parenthesis(builder: &mut Builder<'_>, closer: Span) {
    let message = "this `)` has no `+` before it, so it does not continue the model";
    let diagnostic = builder.diagnostic(Code::UnbalancedList, closer, message);
    let line = builder.source().slice(Span::new(0, closer.start));
    let start = line.trim_end_matches([' ', '\t']).len() as u32;
    builder.report(
        diagnostic.with_suggestion("start the line with `+`", vec![Edit::insert(start, "+")]),
    );
}

/// A micro sign at `offset` that follows a number, as LTspice writes the scale factor.
pub fn micro_sign(builder: &Builder<'_>, offset: u32) -> Option<Diagnostic> {
    const SIGN: char = '\u{b5}';
    let (before, rest) = builder.text().split_at(offset as usize);
    if !rest.starts_with(SIGN) || !before.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let span = Span::at(offset).head(SIGN.len_utf8());
    let message = format!("`{SIGN}` as a scale factor is LTspice's; Nexxim's is `u`");
    let diagnostic = builder.diagnostic(Code::ForeignSyntax, span, message);
    Some(diagnostic.with_suggestion("write `u`", vec![Edit::replace(span, "u")]))
}
