//! The same text in every dialect, with the cause of each disagreement.

use std::collections::BTreeMap;

use super::explanation::{self, Reason};
use super::{Error, Evaluation, Session, Value};
use crate::dialects::Dialect;
use crate::source::{Source, Span};
use crate::syntax::{Mode, OperatorKind, Tree, grouping, operator_use};

/// A comparison must end even if the text loops in some dialect.
const STEP_BUDGET: u64 = 20_000_000;

pub struct ShownValue {
    pub evaluation: Evaluation,
    /// The value as the dialect prints it.
    pub text: String,
}

pub struct DialectResult {
    pub dialect: Dialect,
    pub grouping: Option<String>,
    pub result: Result<ShownValue, Error>,
    pub output: String,
    /// Why it differs from the result that most dialects share, if it does.
    pub cause: Option<String>,
    reasons: Vec<Reason>,
    operator_kinds: Vec<(Span, OperatorKind)>,
    kind_by_span: BTreeMap<Span, OperatorKind>,
    nesting: Vec<[Span; 2]>,
}

pub fn compare(source: &Source, bindings: &[(String, Value)]) -> Vec<DialectResult> {
    let mut results: Vec<DialectResult> = Dialect::ALL
        .iter()
        .map(|&dialect| evaluate_in(dialect, source, bindings))
        .collect();
    let support = |entry: &DialectResult| {
        let count = |agrees: fn(&DialectResult, &DialectResult) -> bool| {
            results.iter().filter(|other| agrees(entry, other)).count()
        };
        (
            entry.grouping.is_some(),
            entry.result.is_ok(),
            count(DialectResult::agrees_with),
            count(DialectResult::groups_like),
        )
    };
    let Some(majority) = (0..results.len())
        .rev()
        .max_by_key(|&index| support(&results[index]))
    else {
        return results;
    };
    let causes: Vec<_> = results
        .iter()
        .map(|entry| entry.cause_of_difference(&results[majority], source))
        .collect();
    for (entry, cause) in results.iter_mut().zip(causes) {
        entry.cause = cause;
    }
    results
}

fn evaluate_in(dialect: Dialect, source: &Source, bindings: &[(String, Value)]) -> DialectResult {
    let tree = dialect
        .grammar()
        .parse(source, Mode::Expression)
        .into_result()
        .ok();
    let mut session = Session::new(dialect);
    session.limit_steps(STEP_BUDGET);
    let result = bindings
        .iter()
        .try_for_each(|(name, value)| session.set(name, value.clone()))
        .and_then(|()| {
            let value = session.value_of(source)?;
            Ok(ShownValue {
                evaluation: session.export(source, &value)?,
                text: session.show(source, &value)?,
            })
        });
    let operations = tree
        .iter()
        .flat_map(|tree| tree.ids().filter_map(|node| operator_use(tree, node)));
    let operator_kinds: Vec<_> = operations
        .map(|operation| (operation.op_span, operation.op_kind))
        .collect();
    DialectResult {
        dialect,
        grouping: tree.as_ref().map(|tree| grouping(tree, tree.root())),
        result,
        output: session.take_output(),
        cause: None,
        reasons: tree
            .as_ref()
            .map(|tree| explanation::reasons(tree, dialect.grammar().operators))
            .unwrap_or_default(),
        kind_by_span: operator_kinds.iter().copied().collect(),
        operator_kinds,
        nesting: tree.as_ref().map(nesting).unwrap_or_default(),
    }
}

/// Each operator that is applied to the result of another, the inner one first.
fn nesting(tree: &Tree) -> Vec<[Span; 2]> {
    let mut pairs = Vec::new();
    for outer in tree.ids().filter_map(|node| operator_use(tree, node)) {
        let operands = [outer.left, outer.right].into_iter().flatten();
        let inners =
            operands.filter_map(|operand| operator_use(tree, tree.without_parens(operand)));
        pairs.extend(inners.map(|inner| [inner.op_span, outer.op_span]));
    }
    pairs
}

impl DialectResult {
    fn groups_like(&self, other: &Self) -> bool {
        // Sway's minus is part of its number, where others have an operator: `-2` and `(-2)` are
        // alike.
        let outline = |entry: &Self| {
            entry
                .nesting
                .iter()
                .filter(|[inner, _]| !entry.is_sign(*inner))
                .copied()
                .collect::<Vec<_>>()
        };
        self.grouping.is_some() == other.grouping.is_some()
            && (self.grouping == other.grouping
                || outline(self) == outline(other)
                    && self.operator_kinds.len().min(other.operator_kinds.len()) > 0)
    }

    fn is_sign(&self, span: Span) -> bool {
        self.kind_by_span
            .get(&span)
            .is_some_and(|op_kind| op_kind.is_prefix())
    }

    /// A truth value and the 1 or 0 that represents it count as equal.
    fn number(&self) -> Option<f64> {
        match &self.result.as_ref().ok()?.evaluation.value {
            Value::Bool(truth) => Some(f64::from(*truth)),
            other => other.as_f64(),
        }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        match (
            &self.result,
            &other.result,
            self.number().zip(other.number()),
        ) {
            (.., Some((a, b))) => {
                a == b || (a - b).abs() <= 1e-12 * a.abs() || a.is_nan() && b.is_nan()
            }
            (Ok(a), Ok(b), None) => a.evaluation.value == b.evaluation.value,
            (Err(a), Err(b), None) => a.kind() == b.kind() && self.groups_like(other),
            _ => false,
        }
    }

    fn cause_of_difference(&self, majority: &Self, source: &Source) -> Option<String> {
        let failure = self
            .result
            .as_ref()
            .err()
            .and_then(Error::first_error)
            .map(|error| error.message().to_owned());
        if self.grouping.is_none() {
            return failure;
        }
        if self.agrees_with(majority) && self.groups_like(majority) {
            return None;
        }
        if !self.groups_like(majority)
            && let Some(cause) = self.cause_of_grouping(majority, source)
        {
            return Some(cause);
        }
        let other_meaning = self.operator_kinds.iter().find_map(|(span, op_kind)| {
            let theirs = majority.kind_by_span.get(span)?;
            let (ours, theirs) = (op_kind.description(), theirs.description());
            (ours != theirs).then(|| format!("`{}` means: {ours}", source.excerpt(*span)))
        });
        let is_single = |entry: &Self| {
            entry.result.as_ref().is_ok_and(|shown| {
                entry
                    .dialect
                    .semantics()
                    .type_name(crate::syntax::Type::SINGLE)
                    == shown.evaluation.type_name
            }) && entry.dialect.semantics().numbers.real == crate::syntax::Precision::Single
        };
        let is_rounding = self
            .number()
            .zip(majority.number())
            .is_some_and(|(a, b)| (a - b).abs() <= 1e-5 * a.abs())
            && is_single(self);
        let rounding = is_rounding.then(|| "reals are single precision".to_owned());
        failure
            .or(rounding)
            .or(other_meaning)
            .or_else(|| Some(self.cause_of_value()))
    }

    fn cause_of_grouping(&self, majority: &Self, source: &Source) -> Option<String> {
        let is_unusual = |reason: &&Reason| {
            !majority
                .reasons
                .iter()
                .any(|other| other.operators == reason.operators)
        };
        if let Some(reason) = self.reasons.iter().find(is_unusual) {
            return Some(reason.text.clone());
        }
        let (sign, _) = majority
            .operator_kinds
            .iter()
            .find(|(span, op_kind)| op_kind.is_prefix() && !self.is_sign(*span))?;
        let sign = source.excerpt(*sign);
        Some(format!("`{sign}` is part of the number or name after it"))
    }

    /// The cause of a difference when grouping and operators agree.
    fn cause_of_value(&self) -> String {
        let semantics = self.dialect.semantics();
        match self.result.as_ref().map(|shown| &shown.evaluation.value) {
            Ok(Value::Null) => "a result that is not a finite number is a missing value".to_owned(),
            Ok(Value::Real(number)) if !number.is_finite() => {
                "infinities and NaN are kept".to_owned()
            }
            Ok(Value::Integer(_))
                if semantics.numbers.overflow == crate::eval::IntegerOverflow::Wraps =>
            {
                "integers have a fixed width, and wrap around".to_owned()
            }
            _ => "its literals, types or functions have rules of their own".to_owned(),
        }
    }
}
