//! A translation with the data to run it on.

use precedent::{Translation, Value};
use serde::Serialize;
use serde_json::{Value as Json, json};

pub struct Job {
    pub translation: Translation,
    pub names: Vec<(&'static str, Value)>,
}

/// `None` where the target fails.
pub type Answer = Option<Json>;

/// A column's type in the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Storage {
    Double,
    /// Of 32 bits.
    Integer,
    BigInt,
    /// With two places.
    Decimal,
    Boolean,
    Text,
    Date,
    Timestamp,
}

#[derive(Clone, Debug, Serialize)]
pub struct Column {
    pub name: String,
    pub storage: Storage,
    /// As the source language sees them: a real stays one in a column of integers.
    pub values: Vec<Value>,
}

pub struct ColumnJob {
    pub translation: Translation,
    pub is_exact: bool,
    pub columns: Vec<Column>,
}

impl Storage {
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Integer(number) if i32::try_from(*number).is_ok() => Self::Integer,
            Value::Integer(_) => Self::BigInt,
            Value::Bool(_) => Self::Boolean,
            Value::Text(_) => Self::Text,
            Value::DateTime(_) => Self::Timestamp,
            _ => Self::Double,
        }
    }
}

/// The name that the translation reads for the source's `name`.
pub fn spelling<'a>(translation: &'a Translation, name: &'a str) -> &'a str {
    let renamed = translation.renamed.iter().find(|(old, _)| old == name);
    renamed.map_or(name, |(_, new)| new)
}

impl Job {
    pub(super) fn json(&self) -> Json {
        let Translation { prelude, text, .. } = &self.translation;
        let bound =
            |(name, value): &(&str, Value)| json!([spelling(&self.translation, name), value]);
        let names = Json::from_iter(self.names.iter().map(bound));
        json!({"prelude": prelude, "text": text, "names": names})
    }
}

impl ColumnJob {
    pub(super) fn of_one_row(job: &Job) -> Self {
        let column = |(name, value): &(&str, Value)| Column {
            name: (*name).to_owned(),
            storage: Storage::of(value),
            values: vec![value.clone()],
        };
        Self {
            translation: job.translation.clone(),
            is_exact: false,
            columns: job.names.iter().map(column).collect(),
        }
    }

    pub(super) fn json(&self) -> Json {
        let Translation { prelude, text, .. } = &self.translation;
        let renamed = |column: &Column| Column {
            name: spelling(&self.translation, &column.name).to_owned(),
            ..column.clone()
        };
        let columns: Vec<Column> = self.columns.iter().map(renamed).collect();
        json!({"prelude": prelude, "text": text, "exact": self.is_exact, "columns": columns})
    }
}
