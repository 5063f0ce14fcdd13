//! A formula's subexpressions as texts that can be evaluated, read from its grouping.

use precedent::{Dialect, Source, parse_expression};

pub struct Subexpression {
    pub text: String,
    /// An operator or a function, in lower case. It is empty for a name or a literal.
    pub operation: String,
    pub operands: Vec<Subexpression>,
}

impl Subexpression {
    pub fn of_formula(dialect: Dialect, text: &str) -> Self {
        let parsed = parse_expression(dialect, &Source::new("formula", text));
        assert!(parsed.is_valid(), "{text}: {parsed:?}");
        let mut root = Self::parse(&parsed.grouping());
        if dialect != Dialect::MacAnova {
            root.mark_short_circuits();
        }
        root
    }

    fn mark_short_circuits(&mut self) {
        match self.operation.as_str() {
            "&&" => "andif".clone_into(&mut self.operation),
            "||" => "orif".clone_into(&mut self.operation),
            _ => {}
        }
        for operand in &mut self.operands {
            operand.mark_short_circuits();
        }
    }

    pub fn leaves(&self) -> Vec<&str> {
        if self.operation.is_empty() {
            return vec![&self.text];
        }
        self.operands.iter().flat_map(Self::leaves).collect()
    }

    /// In `text`, each operation is in parentheses, and an infix operator has blanks around it.
    fn parse(text: &str) -> Self {
        let node = |operation: &str, operands: &[&str]| Self {
            text: text.to_owned(),
            operation: operation.to_lowercase(),
            operands: operands.iter().map(|it| Self::parse(it.trim())).collect(),
        };
        let outer = outermost(text);
        let brackets: Vec<usize> = outer
            .into_iter()
            .filter(|&at| "(){}".contains(char::from(text.as_bytes()[at])))
            .collect();
        let groups: Vec<&str> = brackets
            .chunks(2)
            .map(|it| &text[it[0] + 1..it[1]])
            .collect();
        match brackets.first() {
            None => node("", &[]),
            Some(0) => match split(groups[0], b' ')[..] {
                [test, "?", yes, ":", no] => node("if", &[test, yes, no]),
                [left, operator, right] => node(operator, &[left, right]),
                [operator, operand] => node(operator, &[operand]),
                [prefixed] => {
                    let operand = prefixed.trim_start_matches(['-', '+', '!', '%']);
                    match &prefixed[..prefixed.len() - operand.len()] {
                        "" => Self::parse(operand),
                        operator => node(operator, &[operand]),
                    }
                }
                _ => panic!("cannot split {text}"),
            },
            Some(&open) => {
                let mut arguments: Vec<&str> =
                    groups.iter().flat_map(|it| split(it, b',')).collect();
                arguments.retain(|argument| !argument.is_empty());
                node(text[..open].trim(), &arguments)
            }
        }
    }
}

/// The offsets of the bytes that are in no string and no brackets, the outermost brackets included.
fn outermost(text: &str) -> Vec<usize> {
    let (mut offsets, mut depth, mut closer) = (Vec::new(), 0, None);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if closer == Some(byte) => closer = None,
            _ if closer.is_some() => {}
            b'"' => closer = Some(b'"'),
            b'[' => closer = Some(b']'),
            _ => {
                depth -= i32::from(b")}".contains(&byte));
                if depth == 0 {
                    offsets.push(at);
                }
                depth += i32::from(b"({".contains(&byte));
            }
        }
    }
    offsets
}

fn split(text: &str, separator: u8) -> Vec<&str> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for at in outermost(text) {
        if text.as_bytes()[at] == separator {
            pieces.push(&text[start..at]);
            start = at + 1;
        }
    }
    pieces.push(&text[start..]);
    pieces
}
