//! Tells the `&` that joins text in Excel from the `&` that means "and" in R and C.

use crate::diagnostics::{Diagnostic, Edit};
use crate::syntax::{ParseErrorContext, TokenRole};

/// How many tokens on each side are looked at.
const REACH: isize = 200;

/// What the tokens between two `&` show about their value.
#[derive(Default)]
struct Operand {
    is_test: bool,
    is_text: bool,
    /// It starts with a number, or is a sum that `+` would regroup.
    is_arithmetic: bool,
    tokens: Vec<isize>,
}

impl Operand {
    /// Reads from the `&` at `from` in one direction, and also returns the step that ended it.
    fn read(context: &ParseErrorContext<'_>, from: isize, direction: isize) -> (Self, isize) {
        let (mut operand, mut depth, mut step) = (Self::default(), 0, from + direction);
        while let Some(role) = context.role(step)
            && step.abs() < REACH
        {
            let text = context.text(step).to_ascii_lowercase();
            match role {
                TokenRole::Open(_) => depth += direction,
                TokenRole::Close(_) => depth -= direction,
                _ => {}
            }
            let is_separator = matches!(text.as_str(), "&" | "|" | "," | "and" | "or" | "xor");
            if depth < 0 || depth == 0 && is_separator {
                break;
            }
            operand.tokens.push(step);
            step += direction;
        }
        operand.tokens.sort_unstable();
        operand.classify(context);
        (operand, step)
    }

    fn classify(&mut self, context: &ParseErrorContext<'_>) {
        // For each open parenthesis, whether it holds the arguments of a call.
        let mut calls = Vec::new();
        for &step in &self.tokens {
            match context.text(step).to_ascii_lowercase().as_str() {
                "(" => calls.push(context.role(step - 1) == Some(TokenRole::Operand)),
                ")" => _ = calls.pop(),
                _ if calls.contains(&true) => {}
                "=" | "!=" | "<" | "<=" | ">" | ">=" | "!" | "not" | "isnull" | "true"
                | "false" | "yes" | "no" => self.is_test = true,
                "+" | "-" => self.is_arithmetic = true,
                text if text.starts_with(['"', '\'']) => self.is_text = true,
                text if text.starts_with(|c: char| c.is_ascii_digit()) => self.is_arithmetic = true,
                _ => {}
            }
        }
    }
}

/// Explains the `&` at which the parser stopped, and mends the whole chain that it starts.
pub fn explain(context: &ParseErrorContext<'_>) -> Diagnostic {
    let mut operands = vec![Operand::read(context, 0, -1).0];
    let mut ampersands = Vec::new();
    let mut step = 0;
    while context.text(step) == "&" && step < REACH {
        ampersands.push(context.span(step));
        let (operand, end) = Operand::read(context, step, 1);
        operands.push(operand);
        step = end;
    }
    let is_value =
        |operand: &Operand| !operand.is_test && (operand.is_text || operand.is_arithmetic);
    if operands.iter().any(|operand| operand.is_test) && !operands.iter().any(is_value) {
        let edits = ampersands
            .iter()
            .map(|&span| Edit::replace(span, context.spaced(span, "AND")));
        return context
            .foreign(0, 0, "SRL has no `&`")
            .with_suggestion("write `AND`", edits.collect());
    }
    let mut edits: Vec<Edit> = ampersands
        .iter()
        .map(|&span| Edit::replace(span, "+"))
        .collect();
    for operand in operands
        .iter()
        .filter(|operand| is_value(operand) && !operand.is_text)
    {
        if let (Some(&first), Some(&last)) = (operand.tokens.first(), operand.tokens.last()) {
            edits.push(Edit::insert(context.span(first).start, "str("));
            edits.push(Edit::insert(context.span(last).end, ")"));
        }
    }
    edits.sort_by_key(|edit| edit.span);
    let help = if operands.iter().any(is_value) {
        "join with `+`"
    } else {
        "join with `+`; for two conditions, write `AND`"
    };
    context
        .foreign(0, 0, "SRL has no `&`")
        .with_suggestion(help, edits)
}
