//! Python 3.8 or later, with only its standard library.

use crate::eval::{Case, Math, MissingValues};
use crate::syntax::Associativity::{self, Left, Right};
use crate::syntax::{
    BinaryOp as B, Operator as Op, OperatorKind, OperatorTable, Tier, UnaryOp as U,
};
use crate::translate::*;

pub static TARGET: TargetSpec = TargetSpec {
    name: "python",
    title: "Python",
    notation: Notation { table: &OPERATORS, blanks: Blanks::Around, signs: Signs::Anywhere },
    truth: TruthValues::Countable,
    integers: Integers::Unbounded,
    has_integer_power: true,
    extremes_keep_type: true,
    literals: Literals { real: with_point, truth: ["False", "True"], text: |text| quoted(text, |c| Some(format!("\\x{:02x}", u32::from(c)))) },
    forms: FORMS,
    edges: Edges { zero_divisor: EdgeBehavior::Error, domain: EdgeBehavior::Error, overflow: EdgeBehavior::Ieee, missing: MissingValues::Absent },
    names: NameRules { case: Case::Significant, spell: |name| is_plain_name(name, RESERVED).then(|| name.to_owned()) },
    helper: Some(|name, parameters, body| format!("def {name}({}):\n    return {body}", parameters.join(", "))),
    definition: "{0} = {1}",
    exact: Some(Exact {
        missing_guard: |name, parameters, body| format!("import math\n\n{MISSING_AWARE}\n\n@missing_aware\ndef {name}({}):\n    return {body}", parameters.join(", ")),
        error_guard: Some(|name, parameters, body| format!("import math\n\n{FINITE}\n\ndef {name}({}):\n    return finite({body})", parameters.join(", "))),
        missing_forms: &[form(Primitive::Missing, "None"), form(Primitive::IsMissing, "(({0}) is None)")],
        ieee_forms: Some(IEEE_FORMS),
        same: Template::new("operator.eq({*})").needing("import operator"),
        three_valued: Some([
            Template::new("kleene_and({*})").needing("def kleene_and(a, b):\n    return False if a is False or b is False else a and b"),
            Template::new("kleene_or({*})").needing("def kleene_or(a, b):\n    return True if a or b else None if None in (a, b) else False"),
        ]),
        single: Some(Template::new("ctypes.c_float({0}).value").needing("import ctypes")),
        nonzero: Some(Template::new("nonzero({0})").needing("def nonzero(x):\n    if x == 0:\n        raise ZeroDivisionError('division by zero')\n    return x")),
        in_64_bits: Some(Template::new("in_64_bits({0})").needing(
            "def in_64_bits(x):\n    if x is not None and not -2**63 <= x < 2**63:\n        raise OverflowError('integer overflow')\n    return x",
        )),
    }),
    ..TargetSpec::PLAIN
};

/// Keywords, and every name that a translation may call.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for from \
    global if import in is lambda nonlocal not or pass raise return try while with yield abs complex ctypes float int isinstance max \
    min math operator str finite ieee ieee_divide ieee_extreme ieee_power ieee_remainder ieee_round in_64_bits is_missing kleene_and kleene_or missing_aware nonzero";

#[rustfmt::skip]
static OPERATORS: OperatorTable = OperatorTable(&[
    Tier::new("assignment", Associativity::None, &[Op::new(&[":="], OperatorKind::Assign(None))]),
    Tier::new("conditional", Right, &[Op::new(&["if"], OperatorKind::Conditional)]),
    Tier::new("or", Left, &[Op::binary(&["or"], B::ShortCircuitOr)]),
    Tier::new("and", Left, &[Op::binary(&["and"], B::ShortCircuitAnd)]),
    Tier::new("not", Associativity::PREFIX, &[Op::unary(&["not"], U::Not)]),
    // Python reads `a < b < c` as two tests, so one comparison is never the bare operand of another.
    Tier::new("comparison", Associativity::None, &[
        Op::binary(&["=="], B::Equal), Op::binary(&["!="], B::NotEqual), Op::binary(&["<"], B::Less),
        Op::binary(&["<="], B::LessEqual), Op::binary(&[">"], B::Greater), Op::binary(&[">="], B::GreaterEqual),
    ]),
    Tier::new("bitwise or", Left, &[Op::binary(&["|"], B::BitOr)]),
    Tier::new("bitwise exclusive or", Left, &[Op::binary(&["^"], B::BitXor)]),
    Tier::new("bitwise and", Left, &[Op::binary(&["&"], B::BitAnd)]),
    Tier::new("sum", Left, &[Op::binary(&["+"], B::Add), Op::binary(&["-"], B::Subtract)]),
    Tier::new("product", Left, &[
        Op::binary(&["*"], B::Multiply), Op::binary(&["/"], B::Divide),
        Op::binary(&["//"], B::FloorDivide), Op::binary(&["%"], B::FloorRemainder),
    ]),
    Tier::new("sign", Associativity::Prefix { reach: 1 }, &[Op::unary(&["-"], U::Negate)]),
    Tier::new("power", Right, &[Op::binary(&["**"], B::Power)]),
]);

const fn from_math(function: Math, template: &'static str) -> (Primitive, Template) {
    (
        Primitive::Math(function),
        Template::new(template).needing("import math"),
    )
}

const fn whole(function: Math, template: &'static str) -> (Primitive, Template) {
    (
        Primitive::Math(function),
        Template::new(template).needing("import math").integer(),
    )
}

#[rustfmt::skip]
const FORMS: &[(Primitive, Template)] = &[
    math(Math::Abs, "abs({0})"), math(Math::Operator(B::Minimum), "min({*})"), math(Math::Operator(B::Maximum), "max({*})"),
    from_math(Math::Sqrt, "math.sqrt({0})"), from_math(Math::Exp, "math.exp({0})"), from_math(Math::Expm1, "math.expm1({0})"),
    from_math(Math::Ln, "math.log({0})"), from_math(Math::Log10, "math.log10({0})"), from_math(Math::Log2, "math.log2({0})"),
    from_math(Math::Log1p, "math.log1p({0})"), from_math(Math::Sin, "math.sin({0})"), from_math(Math::Cos, "math.cos({0})"),
    from_math(Math::Tan, "math.tan({0})"), from_math(Math::Asin, "math.asin({0})"), from_math(Math::Acos, "math.acos({0})"),
    from_math(Math::Atan, "math.atan({0})"), from_math(Math::Sinh, "math.sinh({0})"), from_math(Math::Cosh, "math.cosh({0})"),
    from_math(Math::Tanh, "math.tanh({0})"), from_math(Math::Asinh, "math.asinh({0})"), from_math(Math::Acosh, "math.acosh({0})"),
    from_math(Math::Atanh, "math.atanh({0})"), from_math(Math::Erf, "math.erf({0})"), from_math(Math::Erfc, "math.erfc({0})"),
    from_math(Math::Gamma, "math.gamma({0})"), from_math(Math::LnGamma, "math.lgamma({0})"), from_math(Math::Atan2, "math.atan2({*})"),
    from_math(Math::Hypot, "math.hypot({*})"), from_math(Math::Operator(B::TruncatedRemainder), "math.fmod({*})"),
    whole(Math::Floor, "math.floor({0})"), whole(Math::Ceil, "math.ceil({0})"),
    (Primitive::Math(Math::Truncate), Template::new("int({0})").integer()),
    form(Primitive::TruthAsNumber, "int({0})"), form(Primitive::ToInteger, "int({0})"), form(Primitive::ToReal, "float({0})"),
    form(Primitive::IntegerAsText, "str({0})"), form(Primitive::Upper, "str.upper({0})"), form(Primitive::Lower, "str.lower({0})"),
    form(Primitive::Assignment, "({0})"), form(Primitive::Sequence, "({*})[-1]"),
    (Primitive::Missing, Template::new("math.nan").needing("import math")),
    (Primitive::NotANumber, Template::new("math.nan").needing("import math")),
    (Primitive::Infinity, Template::new("math.inf").needing("import math")),
    (Primitive::IsMissing, Template::new("is_missing({0})").needing("def is_missing(x):\n    return x is None or x != x")),
];

const MISSING_AWARE: &str = "\
def missing_aware(operation):
    def guarded(*operands):
        try:
            result = None if None in operands else operation(*operands)
        except (ArithmeticError, ValueError):
            return None
        is_real = not isinstance(result, (float, complex)) or isinstance(result, float) and math.isfinite(result)
        return result if is_real else None
    return guarded";

const FINITE: &str = "\
def finite(x):
    if isinstance(x, complex) or not math.isfinite(x):
        raise ArithmeticError('the result is not a finite real')
    return x";

const IEEE: &str = "import math\n
def ieee(function, x):
    try:
        return function(x)
    except OverflowError:
        return math.copysign(math.inf, x) if function is math.sinh else math.inf
    except ValueError:
        if function in (math.atanh, math.gamma) and abs(x) == (function is math.atanh):
            return math.copysign(math.inf, x)
        is_pole = function in (math.log, math.log2, math.log10) and x == 0 or function is math.log1p and x == -1
        return -math.inf if is_pole else math.nan";

const IEEE_DIVIDE: &str = "import math\n
def ieee_divide(a, b):
    return a / b if b != 0 else a * math.copysign(math.inf, b)";

const IEEE_POWER: &str = "import math\n
def ieee_power(a, b):
    try:
        return math.pow(a, b)
    except (OverflowError, ValueError):
        if a < 0 and b % 1 != 0:
            return math.nan
        return math.copysign(math.inf, a) if b % 2 == 1 else math.inf";

const IEEE_ROUND: &str = "import math\n
def ieee_round(function, x):
    return float(function(x)) if math.isfinite(x) else x";

const IEEE_EXTREME: &str = "import math\n
def ieee_extreme(function, a, b):
    return math.nan if a != a or b != b else function(a, b)";

const fn ieee(
    function: Math,
    template: &'static str,
    definition: &'static str,
) -> (Primitive, Template) {
    (
        Primitive::Math(function),
        Template::new(template).needing(definition),
    )
}

#[rustfmt::skip]
const IEEE_FORMS: &[(Primitive, Template)] = &[
    ieee(Math::Operator(B::Divide), "ieee_divide({*})", IEEE_DIVIDE), ieee(Math::Operator(B::Power), "ieee_power({*})", IEEE_POWER),
    ieee(Math::Operator(B::FloorRemainder), "ieee_remainder({*})", "import math\n\ndef ieee_remainder(a, b):\n    return (a % b or math.copysign(0, a)) if b != 0 else math.nan"),
    ieee(Math::Operator(B::Minimum), "ieee_extreme(min, {*})", IEEE_EXTREME), ieee(Math::Operator(B::Maximum), "ieee_extreme(max, {*})", IEEE_EXTREME),
    ieee(Math::Floor, "ieee_round(math.floor, {0})", IEEE_ROUND), ieee(Math::Ceil, "ieee_round(math.ceil, {0})", IEEE_ROUND),
    ieee(Math::Truncate, "ieee_round(math.trunc, {0})", IEEE_ROUND),
    ieee(Math::Sqrt, "ieee(math.sqrt, {0})", IEEE), ieee(Math::Exp, "ieee(math.exp, {0})", IEEE), ieee(Math::Expm1, "ieee(math.expm1, {0})", IEEE),
    ieee(Math::Ln, "ieee(math.log, {0})", IEEE), ieee(Math::Log10, "ieee(math.log10, {0})", IEEE), ieee(Math::Log2, "ieee(math.log2, {0})", IEEE),
    ieee(Math::Log1p, "ieee(math.log1p, {0})", IEEE), ieee(Math::Sin, "ieee(math.sin, {0})", IEEE), ieee(Math::Cos, "ieee(math.cos, {0})", IEEE),
    ieee(Math::Tan, "ieee(math.tan, {0})", IEEE), ieee(Math::Asin, "ieee(math.asin, {0})", IEEE), ieee(Math::Acos, "ieee(math.acos, {0})", IEEE),
    ieee(Math::Sinh, "ieee(math.sinh, {0})", IEEE), ieee(Math::Cosh, "ieee(math.cosh, {0})", IEEE), ieee(Math::Acosh, "ieee(math.acosh, {0})", IEEE),
    ieee(Math::Atanh, "ieee(math.atanh, {0})", IEEE), ieee(Math::Gamma, "ieee(math.gamma, {0})", IEEE),
];
