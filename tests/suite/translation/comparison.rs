//! Compares a translation on whole columns with our evaluator on each row.

use precedent::{
    Dialect, Session, Source, TranslateOptions, Translation, Value, VariableType, translate,
};
use serde_json::{Value as Json, json};

use super::edges::{self, Edges, Trace};
use super::subexpressions::Subexpression;
use crate::cases::agree;
use crate::targets::{self, Column, ColumnJob, Engine, Storage};

/// A formula with its columns and its value in each row.
pub struct Sample {
    pub from: Dialect,
    pub text: String,
    columns: Vec<Column>,
    rows: Vec<Row>,
}

struct Row {
    /// `None` where the source fails.
    expected: Option<Json>,
    edges: Edges,
    tolerance: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Plain,
    Exact,
}

#[derive(Default)]
pub struct Outcome {
    /// Why the formula is refused, or the first row that hits no edge and differs.
    pub shortfall: Option<String>,
    /// The first difference that no diagnostic excuses.
    pub silent: Option<String>,
    pub is_refused: bool,
}

/// A column's type, unless it is real.
fn declared_type(column: &Column) -> Option<VariableType> {
    column.values.iter().find_map(|value| match value {
        Value::Integer(_) => Some(VariableType::Int),
        Value::Bool(_) => Some(VariableType::Bool),
        Value::Text(_) => Some(VariableType::String),
        Value::DateTime(_) => Some(VariableType::Date),
        _ => None,
    })
}

/// A missing value has a type, which `Value::Null` does not carry.
fn bind(session: &mut Session, from: Dialect, column: &Column, row: usize) {
    let name = &column.name;
    let missing = match (from, declared_type(column)) {
        _ if column.values[row] != Value::Null => None,
        (Dialect::Srl, Some(VariableType::Int)) => Some("int(nullnum())"),
        (Dialect::Srl, Some(VariableType::Bool)) => Some("nullnum() > 0"),
        (Dialect::Srl, Some(VariableType::String)) => Some("nullstring()"),
        (Dialect::Srl, Some(VariableType::Date)) => Some("date(nullstring())"),
        (Dialect::MacAnova, Some(VariableType::Bool)) => Some("? > 0"),
        _ => None,
    };
    match missing {
        Some(expression) => session.set_expression(name, expression).unwrap(),
        None => session.set(name, column.values[row].clone()).unwrap(),
    }
}

/// Whether `answer` is how `engine` holds `expected`.
pub fn is_right(engine: Engine, answer: &Json, expected: Option<&Json>, tolerance: f64) -> bool {
    let Some(expected) = expected else {
        return answer.get("error").is_some();
    };
    let plain = |value: &Json| {
        value
            .as_bool()
            .map_or(value.clone(), |it| json!(u8::from(it)))
    };
    match (engine.name(), expected.get("datetime"), answer.as_str()) {
        ("python" | "numpy" | "pandas", ..) if expected.is_null() => {
            answer.is_null() || answer["float"] == "nan"
        }
        ("sqlite", Some(moment), Some(text)) => {
            *moment == text.replace(' ', "T") || *moment == format!("{text}T00:00:00")
        }
        _ => agree(&plain(answer), &plain(expected), tolerance),
    }
}

impl Sample {
    pub fn new(from: Dialect, text: &str, columns: Vec<Column>) -> Self {
        let root = Subexpression::of_formula(from, text);
        let row = |index| {
            let mut session = Session::new(from);
            for column in &columns {
                bind(&mut session, from, column, index);
            }
            let mut trace = Trace::default();
            edges::evaluate(&mut session, &root, &mut trace);
            let expected = session.evaluate(text).ok().map(|it| json!(it.value));
            let tolerance = (2.0 * f64::EPSILON * trace.magnification).clamp(1e-9, 1e-3);
            Row {
                expected,
                edges: trace.edges,
                tolerance,
            }
        };
        let rows = (0..columns[0].values.len()).map(row).collect();
        Self {
            from,
            text: text.to_owned(),
            columns,
            rows,
        }
    }

    pub fn has_ordinary_row(&self) -> bool {
        self.rows.iter().any(Row::is_ordinary)
    }

    /// Only SQL has decimal columns.
    fn suits(&self, engine: Engine) -> bool {
        engine.is_sql() || self.columns.iter().all(|it| it.storage != Storage::Decimal)
    }

    fn job(&self, engine: Engine, mode: Mode) -> Result<ColumnJob, precedent::Error> {
        let mut options = TranslateOptions::default();
        for column in &self.columns {
            let ty = declared_type(column).unwrap_or(VariableType::Real);
            options = options.variable(&column.name, ty);
        }
        let is_exact = mode == Mode::Exact;
        if is_exact {
            options = options.exact();
        }
        let source = Source::new("formula", &self.text);
        let translation = translate(self.from, &source, engine.target(), &options)?;
        Ok(ColumnJob {
            translation,
            is_exact,
            columns: self.columns.clone(),
        })
    }

    fn heading(&self, engine: Engine, mode: Mode) -> String {
        let flag = if mode == Mode::Exact { " --exact" } else { "" };
        format!("{engine}{flag}: {} `{}`", self.from, self.text)
    }

    fn judge(
        &self,
        engine: Engine,
        mode: Mode,
        translation: &Translation,
        answers: &[Json],
    ) -> Outcome {
        let noted: Edges = translation.diagnostics.iter().map(|it| it.code()).collect();
        let mut outcome = Outcome::default();
        for (index, (row, answer)) in self.rows.iter().zip(answers).enumerate() {
            let agrees = |tolerance| is_right(engine, answer, row.expected.as_ref(), tolerance);
            if agrees(row.tolerance) {
                continue;
            }
            let describe = || {
                let cell = |it: &Column| {
                    format!("{}={} ({:?})", it.name, json!(it.values[index]), it.storage)
                };
                format!(
                    "{} at {} is {}, but `{}` is {answer}; hits {:?}, notes {noted:?}",
                    self.heading(engine, mode),
                    self.columns.iter().map(cell).collect::<Vec<_>>().join(", "),
                    row.expected
                        .as_ref()
                        .map_or("an error".to_owned(), Json::to_string),
                    translation.text,
                    row.edges,
                )
            };
            if mode == Mode::Exact || noted.is_disjoint(&row.edges) {
                outcome.silent.get_or_insert_with(describe);
            }
            if row.is_ordinary() && (row.edges.is_empty() || !agrees(1e-5)) {
                outcome.shortfall.get_or_insert_with(describe);
            }
        }
        outcome
    }
}

impl Row {
    /// A row that only loses precision must still be right to five digits.
    fn is_ordinary(&self) -> bool {
        self.expected.is_some() && self.edges.iter().all(|&edge| edge == edges::PRECISION)
    }
}

/// An outcome for each sample. One whose columns the engine cannot hold has no fault.
pub fn compare(engine: Engine, mode: Mode, samples: &[Sample]) -> Vec<Outcome> {
    let mut outcomes: Vec<Outcome> = samples.iter().map(|_| Outcome::default()).collect();
    let (mut indices, mut jobs) = (Vec::new(), Vec::new());
    for (index, sample) in samples
        .iter()
        .enumerate()
        .filter(|(_, it)| it.suits(engine))
    {
        match sample.job(engine, mode) {
            Ok(job) => {
                indices.push(index);
                jobs.push(job);
            }
            Err(error) => {
                let (heading, reason) = (
                    sample.heading(engine, mode),
                    error.diagnostics()[0].message(),
                );
                outcomes[index].shortfall = Some(format!("{heading} is refused: {reason}"));
                outcomes[index].is_refused = true;
            }
        }
    }
    let answers = targets::run_on_columns(engine, &jobs);
    for ((index, job), answers) in indices.into_iter().zip(&jobs).zip(answers) {
        outcomes[index] = samples[index].judge(engine, mode, &job.translation, &answers);
    }
    outcomes
}

pub fn silent_differences(outcomes: &[Outcome]) -> Vec<String> {
    outcomes.iter().filter_map(|it| it.silent.clone()).collect()
}

/// Plain Python, which takes the rows one by one, and the engines that take columns.
pub fn installed_engines() -> Vec<Engine> {
    let all = [Engine::PYTHON].into_iter().chain(Engine::ON_COLUMNS);
    all.filter(|engine| engine.is_installed()).collect()
}
