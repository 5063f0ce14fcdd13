//! Column-at-a-time evaluation: a tree is compiled once, and each operation runs over many rows.
//!
//! Every lane is a double. A finite one is exactly the value that the scalar evaluator would give.
//! Any other marks a row that is left to that evaluator, which alone knows a dialect's rules for
//! missing values, zero divisors and overflow.

mod compile;
mod lanes;

use super::{Math, Scalar, Semantics};
use crate::syntax::{BinaryOp, Type};

/// Rows per batch, few enough that a formula's registers stay in the first-level cache.
const BATCH: usize = 256;

/// The lane of a row that the scalar evaluator must take.
pub const UNDECIDED: f64 = f64::NAN;

/// A formula compiled for columns of known types.
pub struct Plan {
    semantics: &'static Semantics,
    steps: Vec<Step>,
    /// What each register holds at the start, which matters only for constants.
    registers: Vec<f64>,
    result: Operand,
}

#[derive(Clone, Copy)]
enum Place {
    Column(usize),
    Register(usize),
}

#[derive(Clone, Copy)]
struct Operand {
    place: Place,
    ty: Type,
}

#[derive(Clone, Copy)]
enum LaneOp {
    /// Arithmetic or a comparison, on operands that meet in this type.
    Numeric(BinaryOp, Type),
    Logic(BinaryOp),
    Bits32(BinaryOp),
    Negate,
    Not,
    Math(Math),
    /// Test, value if true, value if false.
    Choose,
}

struct Step {
    operation: LaneOp,
    /// Unused ones repeat the first.
    operands: [Place; 3],
    ty: Type,
    target: usize,
}

impl Plan {
    pub fn result_type(&self) -> Type {
        self.result.ty
    }

    /// Computes `rows` lanes. Each column that the formula names must have that many.
    pub fn run(&self, columns: &[&[f64]], rows: usize) -> Vec<f64> {
        let filled = |&constant: &f64| vec![constant; BATCH.min(rows)];
        let mut registers: Vec<Vec<f64>> = self.registers.iter().map(filled).collect();
        let mut results = Vec::with_capacity(rows);
        for start in (0..rows).step_by(BATCH) {
            let batch = start..rows.min(start + BATCH);
            for step in &self.steps {
                let mut target = std::mem::take(&mut registers[step.target]);
                let operands = step
                    .operands
                    .map(|place| place.lanes(columns, &registers, &batch));
                lanes::compute(self.semantics, step, operands, &mut target[..batch.len()]);
                registers[step.target] = target;
            }
            results.extend_from_slice(self.result.place.lanes(columns, &registers, &batch));
        }
        results
    }
}

impl Place {
    fn lanes<'l>(
        self,
        columns: &[&'l [f64]],
        registers: &'l [Vec<f64>],
        batch: &std::ops::Range<usize>,
    ) -> &'l [f64] {
        match self {
            Self::Column(index) => &columns[index][batch.clone()],
            Self::Register(index) => &registers[index][..batch.len()],
        }
    }
}

/// Beyond this, doubles no longer hold every integer.
const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

const fn has_lanes(ty: Type) -> bool {
    matches!(ty, Type::Bool | Type::Int(_) | Type::Real(_))
}

impl Scalar {
    /// This value in a column of type `ty`.
    #[inline]
    pub fn to_lane(&self, ty: Type) -> f64 {
        let is_exact = |number: &f64| !ty.is_integer() || number.abs() < EXACT_INTEGERS;
        self.to_f64()
            .filter(|number| self.ty() == ty && has_lanes(ty) && is_exact(number))
            .unwrap_or(UNDECIDED)
    }

    #[inline]
    pub fn from_lane(lane: f64, ty: Type) -> Option<Self> {
        match ty {
            _ if !lane.is_finite() => None,
            Type::Bool => Some(Self::Bool(lane != 0.0)),
            Type::Int(width) => Some(Self::Int(lane as i64, width)),
            Type::Real(precision) => Some(Self::Real(lane, precision)),
            _ => None,
        }
    }
}
