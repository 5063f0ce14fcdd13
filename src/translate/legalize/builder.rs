//! Builds expressions in the target from its operators and forms, keeping track of their types.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::naming::Naming;
use super::printer::Printed;
use super::{Definer, Integers, Primitive, TargetSpec, Template, TruthValues, plain};
use crate::diagnostics::Code;
use crate::eval::{Builtin, Case, Intrinsic, Math, kernels};
use crate::syntax::{BinaryOp, OperatorKind, UnaryOp, Width};

/// What the target computes for a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetType {
    Truth,
    Integer,
    Real,
    Text,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub printed: Printed,
    pub target_type: TargetType,
    /// What doubles give for it, if it is a constant.
    pub value: Option<f64>,
    pub is_literal: bool,
    pub has_effect: bool,
    /// Whether computing it can raise an error or give a missing value.
    pub can_fail: bool,
    pub is_array: bool,
}

/// Why something cannot be said in the target.
pub struct Unsupported(pub String);

pub type Emitted = Result<Term, Unsupported>;

/// Every whole number up to this size is exact in a double.
pub const EXACT_IN_DOUBLE: f64 = (1u64 << 53) as f64;

pub struct Emitter {
    pub target: &'static TargetSpec,
    pub naming: Naming,
    /// Forms that come before the target's usual ones.
    pub overrides: &'static [(Primitive, Template)],
    /// Differences that recipes have brought in since the last look: code, message, and whether it
    /// is hit.
    pub caveats: Vec<(Code, String, bool)>,
    prelude: IndexSet<String>,
    /// The name of each helper, by its definition under a blank name.
    helpers: FxHashMap<String, String>,
}

impl Term {
    pub fn new(printed: Printed, target_type: TargetType) -> Self {
        Self {
            printed,
            target_type,
            value: None,
            is_literal: false,
            has_effect: false,
            can_fail: false,
            is_array: false,
        }
    }

    /// What an operation on `operands` inherits from them.
    pub fn over(operands: &[&Self], target_type: TargetType, value: Option<f64>) -> Self {
        let any = |property: fn(&Self) -> bool| operands.iter().copied().any(property);
        Self {
            value,
            has_effect: any(|term| term.has_effect),
            can_fail: any(|term| term.can_fail),
            is_array: any(|term| term.is_array),
            ..Self::new(Printed::atom(""), target_type)
        }
    }

    pub fn with(self, printed: Printed) -> Self {
        Self { printed, ..self }
    }

    pub fn with_type(self, target_type: TargetType) -> Self {
        Self {
            target_type,
            ..self
        }
    }
}

impl Emitter {
    pub fn new(target: &'static TargetSpec, source_case: Case) -> Self {
        let naming = Naming::new(&target.names, source_case);
        Self {
            target,
            naming,
            overrides: &[],
            caveats: Vec::new(),
            prelude: IndexSet::new(),
            helpers: FxHashMap::default(),
        }
    }

    pub fn prelude_text(&self) -> String {
        let (imports, definitions): (Vec<_>, Vec<_>) = self
            .prelude
            .iter()
            .partition(|piece| piece.starts_with("import "));
        imports
            .into_iter()
            .chain(definitions)
            .map(|piece| format!("{piece}\n"))
            .collect()
    }

    fn require(&mut self, pieces: &str) {
        self.prelude.extend(
            pieces
                .split("\n\n")
                .filter(|piece| !piece.is_empty())
                .map(str::to_owned),
        );
    }

    /// Declares a variable that is assigned before it is ever read, if the target needs that.
    pub fn declare_if_new(&mut self, name: &str) {
        if let Some(template) = self
            .target
            .declaration
            .filter(|_| !self.naming.is_known(name))
        {
            let spelling = self.naming.variable(name);
            self.require(&super::fill(template, &[&spelling]));
        }
    }

    pub fn lacks(&self, what: &str) -> Unsupported {
        Unsupported(format!("{} has no {what}", self.target.title))
    }

    pub fn has_operator(&self, op: BinaryOp) -> bool {
        self.target
            .notation
            .table
            .find(OperatorKind::Binary(op))
            .is_some()
            && !self.target.avoided.contains(&op)
    }

    pub fn form(&self, primitive: Primitive) -> Option<Template> {
        self.overrides
            .iter()
            .chain(self.target.forms)
            .find(|(own, _)| *own == primitive)
            .map(|(_, form)| *form)
    }

    pub fn apply_form(
        &mut self,
        form: Template,
        operands: &[&Term],
        target_type: TargetType,
        value: Option<f64>,
    ) -> Term {
        self.require(form.prelude);
        if let Some(width) = form.through
            && value.is_none_or(|value| !width.holds(value as i128))
        {
            let message = format!(
                "{} rounds through a {}-bit integer, so larger values go wrong",
                self.target.title,
                width.bits()
            );
            self.caveats
                .push((Code::EdgeInteger, message, value.is_some()));
        }
        let printed: Vec<_> = operands.iter().map(|operand| &operand.printed).collect();
        let target_type = if form.gives_integer {
            TargetType::Integer
        } else {
            target_type
        };
        Term::over(operands, target_type, value).with(Printed::enclosed(form.template, &printed))
    }

    fn builtin(&self, math: Math) -> Option<&'static Builtin> {
        self.target
            .dialect?
            .library
            .described()
            .find(|builtin| builtin.intrinsic == Some(Intrinsic::Math(math)))
    }

    pub fn has_function(&self, math: Math) -> bool {
        self.form(Primitive::Math(math)).is_some() || self.builtin(math).is_some()
    }

    /// The primitive in the target's own form, or as one of a dialect's functions.
    pub fn native(
        &mut self,
        primitive: Primitive,
        operands: &[&Term],
        target_type: TargetType,
        value: Option<f64>,
    ) -> Option<Term> {
        if let Some(form) = self.form(primitive) {
            return Some(self.apply_form(form, operands, target_type, value));
        }
        let Primitive::Math(math) = primitive else {
            return None;
        };
        let builtin = self.builtin(math)?;
        let printed: Vec<_> = operands.iter().map(|operand| &operand.printed).collect();
        Some(
            Term::over(operands, target_type, value).with(Printed::enclosed(
                &format!("{}({{*}})", builtin.name),
                &printed,
            )),
        )
    }

    pub fn primitive(
        &mut self,
        primitive: Primitive,
        what: &str,
        operands: &[&Term],
        target_type: TargetType,
        value: Option<f64>,
    ) -> Emitted {
        self.native(primitive, operands, target_type, value)
            .ok_or_else(|| self.lacks(what))
    }

    /// Whether the target's plain integers hold `number`.
    pub fn holds(&self, number: f64) -> bool {
        number.fract() == 0.0
            && match self.target.integers {
                Integers::None => false,
                Integers::Unbounded => number.abs() <= EXACT_IN_DOUBLE,
                Integers::Bounded { width, .. } => {
                    number.abs() <= EXACT_IN_DOUBLE && width.holds(number.abs() as i128)
                }
            }
    }

    fn signed(&self, digits: &str, target_type: TargetType, number: f64) -> Term {
        let printed = if number < 0.0 {
            self.target.notation.negative(digits)
        } else {
            Printed::atom(digits)
        };
        Term {
            value: Some(number),
            is_literal: true,
            ..Term::new(printed, target_type)
        }
    }

    pub fn real(&self, number: f64) -> Term {
        self.signed(
            &(self.target.literals.real)(number.abs()),
            TargetType::Real,
            number,
        )
    }

    /// A finite number, written as an integer if it is a small whole one.
    pub fn number(&self, number: f64) -> Term {
        if self.holds(number) && Width::I32.holds(number as i128) {
            self.signed(&plain(number.abs()), TargetType::Integer, number)
        } else {
            self.real(number)
        }
    }

    pub fn integer(&self, number: i64) -> Term {
        let is_held = match self.target.integers {
            Integers::None => false,
            Integers::Unbounded => true,
            Integers::Bounded { width, .. } => width.holds(i128::from(number).abs()),
        };
        if is_held {
            self.signed(
                &number.unsigned_abs().to_string(),
                TargetType::Integer,
                number as f64,
            )
        } else {
            self.real(number as f64)
        }
    }

    /// Exact as an integer where those are unbounded, and as a double in any case.
    pub fn power_of_two(&self, exponent: u32) -> Term {
        let target_type = if self.target.integers == Integers::Unbounded {
            TargetType::Integer
        } else {
            TargetType::Real
        };
        self.signed(
            &(1u128 << exponent).to_string(),
            target_type,
            2f64.powi(exponent as i32),
        )
    }

    pub fn truth(&self, truth: bool) -> Term {
        let printed = Printed::atom(self.target.literals.truth[usize::from(truth)]);
        Term {
            value: Some(truth.into()),
            is_literal: true,
            ..Term::new(printed, TargetType::Truth)
        }
    }

    pub fn text(&self, text: &str) -> Emitted {
        let literal = (self.target.literals.text)(text)
            .ok_or_else(|| self.lacks("way to write this string"))?;
        Ok(Term::new(Printed::atom(literal), TargetType::Text))
    }

    /// The target's own operator, with no conversion of the operands.
    pub fn infix(&self, op: BinaryOp, a: Term, b: Term, target_type: TargetType) -> Emitted {
        let value = a.value.zip(b.value).map(|(x, y)| match op {
            _ if op.is_comparison() => kernels::holds(op, x.partial_cmp(&y)).into(),
            _ if op.is_logical() => kernels::logic(op, x != 0.0, y != 0.0).into(),
            _ if target_type == TargetType::Integer || op.is_bitwise() => {
                kernels::integer(op, x as i64, y as i64).map_or(f64::NAN, |exact| exact as f64)
            }
            _ => kernels::real(op, x, y),
        });
        let mut term = Term::over(&[&a, &b], target_type, value);
        term.can_fail |=
            (op.divides() && b.value.is_none_or(|divisor| divisor == 0.0)) || op.is_power();
        let printed =
            self.target
                .notation
                .infix(OperatorKind::Binary(op), None, a.printed, b.printed);
        Ok(term.with(printed.ok_or_else(|| self.lacks(&OperatorKind::Binary(op).description()))?))
    }

    pub fn negate(&mut self, x: Term) -> Emitted {
        let x = self.as_number(x)?;
        if let Some(number) = x.value.filter(|&number| x.is_literal && number > 0.0) {
            return Ok(self.signed(&x.printed.text, x.target_type, -number));
        }
        let term = Term::over(&[&x], self.numeric_type(&x), x.value.map(|number| -number));
        match self
            .target
            .notation
            .table
            .find(OperatorKind::Unary(UnaryOp::Negate))
        {
            Some(_) => Ok(term.with(
                self.target
                    .notation
                    .prefix(UnaryOp::Negate, x.printed)
                    .ok_or_else(|| self.lacks("negation"))?,
            )),
            None => self.infix(BinaryOp::Subtract, self.number(0.0), x, term.target_type),
        }
    }

    /// The sort that a term has in arithmetic.
    pub fn numeric_type(&self, x: &Term) -> TargetType {
        if x.target_type == TargetType::Real || self.target.integers == Integers::None {
            TargetType::Real
        } else {
            TargetType::Integer
        }
    }

    /// A term that arithmetic accepts.
    pub fn as_number(&mut self, x: Term) -> Emitted {
        if self.target.truth == TruthValues::Separate {
            self.as_plain_number(x)
        } else {
            Ok(x)
        }
    }

    /// A term that is a number, not just accepted as one.
    pub fn as_plain_number(&mut self, x: Term) -> Emitted {
        let target_type = self.numeric_type(&x);
        match (x.target_type, x.value) {
            (TargetType::Truth, _) if self.target.truth == TruthValues::Numbers => {
                Ok(x.with_type(target_type))
            }
            (TargetType::Truth, Some(number)) if x.is_literal => Ok(self.number(number)),
            (TargetType::Truth, value) => {
                match self.native(Primitive::TruthAsNumber, &[&x], target_type, value) {
                    Some(number) => Ok(number),
                    None => self.infix(BinaryOp::Multiply, self.number(1.0), x, target_type),
                }
            }
            _ => Ok(x),
        }
    }

    pub fn as_real(&mut self, x: Term) -> Emitted {
        let x = self.as_number(x)?;
        match x.value {
            _ if self.numeric_type(&x) == TargetType::Real => Ok(x),
            Some(number) if x.is_literal => Ok(self.real(number)),
            value => match self.native(Primitive::ToReal, &[&x], TargetType::Real, value) {
                Some(real) => Ok(real),
                None => self.infix(BinaryOp::Multiply, self.real(1.0), x, TargetType::Real),
            },
        }
    }

    /// A whole real as one of the target's integers, if it has any.
    pub fn as_integer(&mut self, x: Term) -> Emitted {
        if x.target_type != TargetType::Real || self.target.integers == Integers::None {
            return self.as_plain_number(x);
        }
        if let Some(number) = x.value.filter(|number| x.is_literal && self.holds(*number)) {
            return Ok(self.integer(number as i64));
        }
        self.primitive(
            Primitive::ToInteger,
            "way to make an integer",
            &[&x],
            TargetType::Integer,
            x.value.map(f64::trunc),
        )
    }

    pub fn as_test(&mut self, x: Term) -> Emitted {
        if x.target_type == TargetType::Truth {
            return Ok(x);
        }
        self.compare(BinaryOp::NotEqual, x, self.number(0.0))
    }

    /// Builds with operands that `recipe` may repeat or reorder. Where that would repeat a side
    /// effect or much text, the recipe becomes a function in the prelude.
    pub fn sharing<const N: usize>(
        &mut self,
        name: &str,
        operands: [Term; N],
        recipe: impl Fn(&mut Self, [Term; N]) -> Emitted,
    ) -> Emitted {
        const SHORT: usize = 24;
        const LONGEST_REPEATED: usize = 1 << 16;
        let has_effect = operands.iter().any(|operand| operand.has_effect);
        let longest = operands
            .iter()
            .map(|operand| operand.printed.text.len())
            .max()
            .unwrap_or(0);
        match self.target.helper {
            Some(definer) if has_effect || longest > SHORT => {
                self.through_helper(name, definer, operands, recipe)
            }
            None if has_effect => Err(Unsupported(format!(
                "in {}, this would repeat or reorder an assignment",
                self.target.title
            ))),
            None if longest > LONGEST_REPEATED => Err(Unsupported(format!(
                "in {}, this would repeat its operands until they are too long",
                self.target.title
            ))),
            _ => recipe(self, operands),
        }
    }

    pub fn through_helper<const N: usize>(
        &mut self,
        name: &str,
        definer: Definer,
        operands: [Term; N],
        recipe: impl Fn(&mut Self, [Term; N]) -> Emitted,
    ) -> Emitted {
        let names: Vec<String> = ('a'..='z').take(N).map(String::from).collect();
        // The body must hold for any operands, so it is not told their values.
        let parameters = std::array::from_fn(|index| Term {
            is_array: operands[index].is_array,
            ..Term::new(Printed::atom(&names[index]), operands[index].target_type)
        });
        let caveats = self.caveats.len();
        let body = recipe(self, parameters)?;
        let known = operands.iter().all(|operand| operand.value.is_some());
        let value = if known {
            self.caveats.truncate(caveats);
            let stand_ins = std::array::from_fn(|index| Term {
                value: operands[index].value,
                ..Term::new(Printed::atom("x"), operands[index].target_type)
            });
            recipe(self, stand_ins)?.value
        } else {
            None
        };
        let key = definer("", &names, &body.printed.text);
        let name = self
            .helpers
            .get(&key)
            .cloned()
            .unwrap_or_else(|| self.naming.invent(name));
        self.require(&definer(&name, &names, &body.printed.text));
        let printed = Printed::enclosed(
            &format!("{name}({{*}})"),
            &operands.each_ref().map(|operand| &operand.printed),
        );
        self.helpers.insert(key, name);
        let mut call = Term::over(&operands.each_ref(), body.target_type, value).with(printed);
        call.can_fail |= body.can_fail;
        Ok(call)
    }
}
