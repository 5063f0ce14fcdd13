//! Code in the target, with what is known about its value.

use crate::translate::ir::{Code, Instruction, Unsupported};
use crate::translate::spec::TargetType;

pub type Built = Result<Term, Unsupported>;

#[derive(Clone, Debug)]
pub struct Term {
    pub code: Code,
    pub target_type: TargetType,
    /// What doubles give for it, if it is a constant.
    pub value: Option<f64>,
    pub has_effect: bool,
    /// Whether computing it can raise an error or give a missing value.
    pub can_fail: bool,
    pub is_array: bool,
    /// Whether it is an integer that is known to have the target's full width.
    pub is_wide: bool,
    /// Whether a warning has said that it differs from the source's value.
    pub has_diverged: bool,
    /// One bit for each input that it reads. Inputs beyond the 63rd share the last.
    pub inputs: u64,
    /// How deeply the routines that it calls call one another.
    pub call_depth: usize,
}

impl Term {
    pub fn new(instruction: Instruction, target_type: TargetType) -> Self {
        Self::over(instruction, &[], target_type, None)
    }

    /// An operation on `operands`, with what it inherits from them.
    pub fn over(
        instruction: Instruction,
        operands: &[&Self],
        target_type: TargetType,
        value: Option<f64>,
    ) -> Self {
        let any = |property: fn(&Self) -> bool| operands.iter().copied().any(property);
        Self {
            code: Code::new(
                instruction,
                operands
                    .iter()
                    .map(|operand| operand.code.clone())
                    .collect(),
            ),
            target_type,
            value,
            has_effect: any(|term| term.has_effect),
            can_fail: any(|term| term.can_fail),
            is_array: any(|term| term.is_array),
            is_wide: false,
            has_diverged: any(|term| term.has_diverged),
            inputs: operands.iter().fold(0, |inputs, term| inputs | term.inputs),
            call_depth: operands
                .iter()
                .map(|term| term.call_depth)
                .max()
                .unwrap_or(0),
        }
    }

    /// A name that stands for this term.
    pub fn named(&self, name: &str) -> Self {
        Self {
            code: Code::leaf(Instruction::Name(name.to_owned())),
            has_effect: false,
            call_depth: 0,
            ..self.clone()
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(
            self.code.instruction(),
            Instruction::Literal(_) | Instruction::Negative(_)
        )
    }

    pub fn with_type(self, target_type: TargetType) -> Self {
        Self {
            target_type,
            ..self
        }
    }

    /// Whether its value may have a fraction.
    pub fn may_be_real(&self) -> bool {
        matches!(self.target_type, TargetType::Real | TargetType::Numeric)
    }
}

pub fn take<const N: usize>(operands: Vec<Term>) -> Result<[Term; N], Unsupported> {
    operands
        .try_into()
        .map_err(|_| Unsupported("this has the wrong number of operands".to_owned()))
}
