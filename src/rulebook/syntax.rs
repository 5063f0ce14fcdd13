//! The codes for text that is not in its language.

use super::{LUX, MACANOVA, NEXXIM, Rule, SRL, SWAY};
use crate::diagnostics::Code::*;

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    Rule::new(ExpectedOperand, SRL,
        ["price * ", "price * count"],
        "A value is expected here. Often an operator is doubled, or a line ends too early."),
    Rule::new(ExpectedOperator, MACANOVA,
        ["x <- 2\ny <- 3 x", "x <- 2\ny <- 3 * x"],
        "None of these languages multiplies by writing two things side by side. An operator, a \
         comma or the end of a statement is missing."),
    Rule::new(UnexpectedToken, SRL,
        ["1, 2", r#"concat("-", 1, 2)"#],
        "The grammar does not allow this token here. The message says what was expected."),
    Rule::new(UnclosedBracket, MACANOVA,
        ["y <- sqrt(1 + 2", "y <- sqrt(1 + 2)"],
        "The label is on the opening bracket, since the place of the closing one cannot be known."),
    Rule::new(UnmatchedBracket, SRL,
        ["(a + b)) * 2", "(a + b) * 2"],
        "There is one closing bracket too many, or the opening one is missing."),
    Rule::new(UnclosedText, SRL,
        [r#"upper("abc)"#, r#"upper("abc")"#],
        "Everything after the opening mark has been taken as part of the string or comment."),
    Rule::new(InvalidCharacter, SRL,
        ["price ` 2", "price * 2"],
        "Outside strings and comments, the language does not allow this character."),
    Rule::new(LookalikeCharacter, SRL,
        ["a \u{2212} b", "a - b"],
        "Word processors and web pages replace the minus, quotes and blanks with characters that \
         look alike. No language here reads them."),
    Rule::new(InvalidLiteral, NEXXIM,
        [".param r='1k5'", ".param r='1.5k'"],
        "The text starts like a literal, but does not follow its rules."),
    Rule::new(InvalidName, MACANOVA,
        ["temperature_in_kelvin <- 300", "kelvin <- 300"],
        "A MacAnova name has at most twelve characters."),
    Rule::new(ChainedComparison, MACANOVA,
        ["x <- 2\n1 < x < 3", "x <- 2\n1 < x && x < 3"],
        "MacAnova's comparisons do not associate, so a second one needs its own left operand."),
    Rule::new(ForeignSyntax, LUX,
        ["x = 1 != 2", "x = 1 ne 2"],
        "The form is common elsewhere, but this language writes it differently or lacks it."),
    Rule::new(MissingBlank, SWAY,
        ["var x = 3+4;", "var x = 3 + 4;"],
        "In Sway an operator is a name, so only blanks separate it from its operands."),
    Rule::new(MisplacedStatement, SWAY,
        ["println(1);\nvar x = 2;", "var x = 2;\nprintln(1);"],
        "In Sway, definitions come before the statements of their block. Branches such as `else` \
         need the construct that they belong to."),
    Rule::new(InvalidTarget, MACANOVA,
        ["v <- run(3)\nv[1] <-+ 3", "v <- run(3)\nv[1] <- v[1] + 3"],
        "A compound assignment needs a plain name, and a plain one allows one list of subscripts \
         or a chain of components."),
    Rule::new(InvalidStatement, NEXXIM,
        ["param w=1u", ".param w=1u"],
        "The line does not have the parts that its kind of statement needs. A keyword without \
         its dot would be read as an element."),
    Rule::new(UnpairedQuote, NEXXIM,
        [".lib tt\n.endl\n.lib all\n.lib 'self.lib tt\n.endl",
         ".lib tt\n.endl\n.lib all\n.lib 'self.lib' tt\n.endl"],
        "The simulator takes the quote, or the rest of the line, for part of the name, and does \
         not find the file."),
    Rule::new(BinaryFile, SRL,
        ["PK\0\0", "1 + 1"],
        "The file has zero bytes or many control characters. Export it as plain text."),
    Rule::new(InputLimit, SRL,
        ["(", "(1)"],
        "The limits are far above real use, and keep a hostile or broken file \
         from exhausting memory. Split the file, or name parts of the expression.").repeated(3000),
];
