//! Semantic actions of LUX's grammar.

use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::{
    Builder, Inclusion, Literal, NodeId, NodeKind, Precision, Routine, RoutineKind, Width, decimal,
    octal_escape,
};

#[inline]
pub fn number(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let text = builder.slice(span);
    let literal = match text
        .bytes()
        .find(|byte| !byte.is_ascii_digit())
        .map(|byte| byte.to_ascii_lowercase())
    {
        Some(b'.' | b'e' | b'd') => floating(text),
        Some(b's' | b'h') => sexagesimal(text),
        Some(b'x') => integer(&text[2..], 16),
        Some(b'o') => integer(text, 8),
        _ => integer(text, 10),
    };
    builder.literal(span, literal)
}

/// The digits are read into 64 bits, and then wrap to the suffix's type.
#[inline]
fn integer(text: &str, radix: u32) -> Literal {
    let digits = text.chars().map_while(|digit| digit.to_digit(radix));
    let value = digits.fold(0i64, |value, digit| {
        value.wrapping_mul(radix.into()).wrapping_add(digit.into())
    });
    let width = match text
        .bytes()
        .next_back()
        .map(|suffix| suffix.to_ascii_lowercase())
    {
        Some(b'i') => {
            return Literal::Imaginary(Precision::Single.round(value as f64), Precision::Single);
        }
        Some(b'b') if radix != 16 => Width::U8,
        Some(b'w') => Width::I16,
        Some(b'q') => Width::I64,
        _ => Width::I32,
    };
    Literal::Integer(width.wrap(value), width)
}

/// `value` in the type that the letters of `suffix` ask for.
#[inline]
fn with_suffix(value: f64, suffix: &str) -> Literal {
    let precision = if suffix.starts_with(['d', 'D']) {
        Precision::Double
    } else {
        Precision::Single
    };
    let kind = if suffix.ends_with(['i', 'I']) {
        Literal::Imaginary
    } else {
        Literal::Real
    };
    kind(precision.round(value), precision)
}

#[inline]
fn floating(text: &str) -> Literal {
    if text.bytes().all(|byte| byte <= b'9') {
        return with_suffix(decimal(text), "");
    }
    let (mantissa, suffix) = text.split_at(
        text.bytes()
            .position(|byte| byte.is_ascii_alphabetic())
            .unwrap_or(text.len()),
    );
    let value = match suffix.trim_matches(char::is_alphabetic) {
        "" | "+" | "-" => decimal(mantissa),
        exponent => decimal(&format!("{mantissa}e{exponent}")),
    };
    with_suffix(value, suffix)
}

fn sexagesimal(text: &str) -> Literal {
    const DEGREES_PER_HOUR: f64 = 15.0;
    let (whole, rest) = text.split_once(['s', 'S', 'h', 'H']).unwrap_or((text, ""));
    let fields = rest
        .split(':')
        .filter(|field| field.starts_with(|c: char| c.is_ascii_digit()));
    let value = decimal(whole)
        + fields
            .rev()
            .fold(0.0, |smaller, field| (decimal(field) + smaller) / 60.0);
    with_suffix(
        if text.contains('H') {
            value * DEGREES_PER_HOUR
        } else {
            value
        },
        rest,
    )
}

pub fn string(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let mut characters = builder.slice(span).chars();
    let quote = characters.next();
    let mut contents = String::new();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        let (value, skipped) = match character {
            '\\' => escape(rest).unwrap_or(('\\', 0)),
            '\t' => (' ', 0),
            _ if Some(character) != quote => (character, 0),
            _ if rest.is_empty() => break,
            _ => (character, 1),
        };
        contents.push(value);
        characters = rest.get(skipped..).unwrap_or_default().chars();
    }
    builder.string(span, &contents)
}

/// The value and the length of the escape sequence after a backslash.
fn escape(rest: &str) -> Option<(char, usize)> {
    if let Some((code, digits)) = octal_escape(rest) {
        return Some((code.into(), digits));
    }
    let value = match rest.chars().next()? {
        'n' => '\n',
        't' => '\t',
        'v' => '\x0b',
        'b' => '\x08',
        'r' => '\r',
        'f' => '\x0c',
        'a' => '\x07',
        'x' => {
            return rest
                .get(1..3)
                .and_then(|hex| u8::from_str_radix(hex, 16).ok())
                .map(|code| (code.into(), 3));
        }
        itself @ ('\\' | '?' | '\'' | '"') => itself,
        _ => return None,
    };
    Some((value, 1))
}

pub fn member(builder: &mut Builder<'_>, base: NodeId, tag: Span) -> NodeId {
    let name = builder.label(tag.inset(1, 0));
    builder.spanning(base, name, NodeKind::Member { base, name })
}

pub fn empty_call(builder: &mut Builder<'_>, callee: NodeId, parentheses: Span) -> NodeId {
    if !matches!(builder.tree().kind(callee), NodeKind::Name(_)) {
        let message = "empty parentheses may only follow a function's name";
        builder.report(builder.diagnostic(Code::ExpectedOperand, parentheses, message));
    }
    builder.call(callee, Vec::new(), parentheses.end)
}

/// `/name` is short for `name=1`.
pub fn flag(builder: &mut Builder<'_>, start: u32, name: NodeId) -> NodeId {
    let end = builder.span(name).end;
    let value = builder.literal(Span::at(end), Literal::Integer(1, Width::I32));
    builder.node(Span::new(start, end), NodeKind::Keyword { name, value })
}

pub fn conditional(
    builder: &mut Builder<'_>,
    start: u32,
    test: NodeId,
    body: NodeId,
    otherwise: Option<NodeId>,
) -> NodeId {
    let (arms, end) = (
        builder.list([test, body]),
        builder.span(otherwise.unwrap_or(body)).end,
    );
    builder.node(Span::new(start, end), NodeKind::If { arms, otherwise })
}

pub fn count(
    builder: &mut Builder<'_>,
    start: u32,
    variable: Span,
    bounds: [Option<NodeId>; 3],
    body: NodeId,
) -> NodeId {
    let (variable, bounds) = (
        builder.name(variable),
        builder.list(bounds.into_iter().flatten()),
    );
    builder.node(
        Span::new(start, builder.span(body).end),
        NodeKind::ForRange {
            variable,
            bounds,
            body,
        },
    )
}

pub fn invoke(
    builder: &mut Builder<'_>,
    kind: RoutineKind,
    start: u32,
    name: NodeId,
    arguments: Vec<NodeId>,
) -> NodeId {
    let end = builder.span(arguments.last().copied().unwrap_or(name)).end;
    let arguments = builder.list(arguments);
    builder.node(
        Span::new(start, end),
        NodeKind::Invoke {
            kind,
            name,
            arguments,
        },
    )
}

pub fn routine(
    builder: &mut Builder<'_>,
    span: Span,
    kind: RoutineKind,
    name: NodeId,
    parameters: Vec<NodeId>,
    body: NodeId,
) -> NodeId {
    let parameters = builder.list(parameters);
    builder.node(
        span,
        NodeKind::Routine(Routine {
            kind,
            name: Some(name),
            parameters,
            body,
        }),
    )
}

pub fn include(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let (what, marks) = if builder.slice(span).starts_with("@@") {
        (Inclusion::Definitions, 2)
    } else {
        (Inclusion::Whole, 1)
    };
    let path = builder.string(span.inset(marks, 0), builder.slice(span.inset(marks, 0)));
    builder.node(
        span,
        NodeKind::Include {
            what,
            path,
            section: None,
        },
    )
}
