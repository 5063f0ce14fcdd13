//! The same text in every dialect, with the cause of each disagreement.

use std::collections::BTreeMap;

use super::explanation::{self, Reason};
use super::{Error, Evaluation, Session, Value};
use crate::dialects::Dialect;
use crate::source::{Source, Span};
use crate::syntax::{Mode, OperatorKind, Tree, grouping, operator_use};

/// A comparison must end even if the text loops in some dialect.
const STEP_BUDGET: u64 = 20_000_000;

pub struct DialectResult {
    pub dialect: Dialect,
    pub grouping: Option<String>,
    /// The value, and how the dialect shows it.
    pub result: Result<(Evaluation, String), Error>,
    pub output: String,
    /// Why it differs from the reading that most dialects share, if it does.
    pub cause: Option<String>,
    reasons: Vec<Reason>,
    meanings: Vec<(Span, OperatorKind)>,
    by_span: BTreeMap<Span, OperatorKind>,
    nesting: Vec<[Span; 2]>,
}

pub fn compare(source: &Source, bindings: &[(String, Value)]) -> Vec<DialectResult> {
    let mut answers: Vec<DialectResult> = Dialect::ALL
        .iter()
        .map(|&dialect| read(dialect, source, bindings))
        .collect();
    let support = |answer: &DialectResult| {
        let count = |agrees: fn(&DialectResult, &DialectResult) -> bool| {
            answers.iter().filter(|other| agrees(answer, other)).count()
        };
        (
            answer.grouping.is_some(),
            answer.result.is_ok(),
            count(DialectResult::agrees_with),
            count(DialectResult::groups_like),
        )
    };
    let Some(usual) = (0..answers.len())
        .rev()
        .max_by_key(|&index| support(&answers[index]))
    else {
        return answers;
    };
    let causes: Vec<_> = answers
        .iter()
        .map(|answer| answer.cause_of_difference(&answers[usual], source))
        .collect();
    answers
        .iter_mut()
        .zip(causes)
        .for_each(|(answer, cause)| answer.cause = cause);
    answers
}

fn read(dialect: Dialect, source: &Source, bindings: &[(String, Value)]) -> DialectResult {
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
            Ok((
                session.export(source, &value)?,
                session.show(source, &value)?,
            ))
        });
    let operations = tree
        .iter()
        .flat_map(|tree| tree.ids().filter_map(|node| operator_use(tree, node)));
    let meanings: Vec<_> = operations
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
        by_span: meanings.iter().copied().collect(),
        meanings,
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
        // Sway's minus is part of its number, where others have an operator: `-2` and `(-2)` are alike.
        let outline = |answer: &Self| {
            answer
                .nesting
                .iter()
                .filter(|[inner, _]| !answer.is_sign(*inner))
                .copied()
                .collect::<Vec<_>>()
        };
        self.grouping.is_some() == other.grouping.is_some()
            && (self.grouping == other.grouping
                || outline(self) == outline(other)
                    && self.meanings.len().min(other.meanings.len()) > 0)
    }

    fn is_sign(&self, span: Span) -> bool {
        self.by_span
            .get(&span)
            .is_some_and(|op_kind| op_kind.is_prefix())
    }

    /// A truth value and the 1 or 0 that stands for it are the same answer.
    fn number(&self) -> Option<f64> {
        match &self.result.as_ref().ok()?.0.value {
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
            (Ok(a), Ok(b), None) => a.0.value == b.0.value,
            (Err(a), Err(b), None) => a.kind() == b.kind() && self.groups_like(other),
            _ => false,
        }
    }

    fn cause_of_difference(&self, usual: &Self, source: &Source) -> Option<String> {
        let failure = self
            .result
            .as_ref()
            .err()
            .and_then(Error::first_error)
            .map(|error| error.message().to_owned());
        if self.grouping.is_none() {
            return failure;
        }
        if self.agrees_with(usual) && self.groups_like(usual) {
            return None;
        }
        let is_unusual = |reason: &&Reason| {
            !usual
                .reasons
                .iter()
                .any(|other| other.operators == reason.operators)
        };
        let regrouped = self
            .reasons
            .iter()
            .find(is_unusual)
            .filter(|_| !self.groups_like(usual))
            .map(|reason| reason.text.clone());
        let lost_sign = usual
            .meanings
            .iter()
            .find(|(span, op_kind)| op_kind.is_prefix() && !self.is_sign(*span))
            .filter(|_| !self.groups_like(usual));
        let lost_sign = lost_sign.map(|(span, _)| {
            format!(
                "`{}` is part of the number or name after it",
                source.excerpt(*span)
            )
        });
        let respelled = self.meanings.iter().find_map(|(span, op_kind)| {
            let theirs = usual.by_span.get(span)?;
            let (ours, theirs) = (op_kind.description(), theirs.description());
            (ours != theirs).then(|| format!("`{}` means: {ours}", source.excerpt(*span)))
        });
        let is_single = |answer: &Self| {
            answer.result.as_ref().is_ok_and(|(result, _)| {
                answer
                    .dialect
                    .semantics()
                    .type_name(crate::syntax::Type::SINGLE)
                    == result.type_name
            }) && answer.dialect.semantics().numbers.real == crate::syntax::Precision::Single
        };
        let is_rounding = self
            .number()
            .zip(usual.number())
            .is_some_and(|(a, b)| (a - b).abs() <= 1e-5 * a.abs())
            && is_single(self);
        let rounding = is_rounding.then(|| "reals are single precision".to_owned());
        regrouped
            .or(lost_sign)
            .or(failure)
            .or(rounding)
            .or(respelled)
            .or_else(|| Some(self.rule_of_arithmetic()))
    }

    /// What is left when grouping and operators agree.
    fn rule_of_arithmetic(&self) -> String {
        let semantics = self.dialect.semantics();
        match self.result.as_ref().map(|(result, _)| &result.value) {
            Ok(Value::Null) => "a result that is no finite number is a missing value".to_owned(),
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
