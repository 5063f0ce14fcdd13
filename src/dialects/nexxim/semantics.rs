//! What Nexxim's values and operators do. Every value is a real.

use super::{builtins, design, reading};
use crate::eval::*;
use crate::syntax::{Precision, Type};

pub static SEMANTICS: Semantics = Semantics {
    grammar: &reading::GRAMMAR,
    library: &builtins::LIBRARY,
    words: Vocabulary {
        language: "Nexxim",
        type_name: |kind| if kind == Type::Text { "STRING" } else { "REAL" },
        truth: ["0", "1"],
        missing: "undefined",
        null: "undefined",
        null_type: "UNDEFINED",
        record_type: "RECORD",
        variable: "parameter",
        real_text: shortest,
    },
    numbers: Numbers {
        whole: Type::DOUBLE,
        real: Precision::Double,
        overflow: IntegerOverflow::Error,
        zero_divisor: ZeroDivisor::Error,
        non_finite: NonFinite::Error,
        real_remainder: RealRemainder::Allowed,
        outside_domain: |_, _| false,
    },
    operands: Operands {
        truth: Truth::Number(Type::DOUBLE),
        missing: MissingValues::Absent,
        text_addition: TextAddition::Refused,
        text_in_math: TextInMath::Refused,
        unlike: Unlike::Error,
        bits: Bits::Integers,
        shapes: Shapes::Axes,
        records: Records::Refused,
        sign: Sign::NeedsNumber,
    },
    names: Names {
        case: Case::Ignored,
        scoping: Scoping::Declarative,
        calls: Calls::Functions,
        passing: Passing::ByValue,
        hint,
    },
    flow: Flow { program: design::declare, ..Flow::PLAIN },
    access: Access::NONE,
};

fn hint(name: &str) -> Option<String> {
    let hint = match name.to_ascii_lowercase().as_str() {
        "pi" => "Nexxim's manual shows no predefined constants; define it with `.PARAM`",
        "round" => "Nexxim rounds with `NINT`",
        _ if name.contains('%') => "`%` is part of a name here; a remainder is `FMOD(a, b)`",
        _ => return None,
    };
    Some(hint.to_owned())
}
