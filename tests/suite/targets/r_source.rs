//! Jobs as the calls that `drivers/run.R` reads, since base R has no JSON parser.

use precedent::{Translation, Value};
use serde_json::json;

use super::job::{Column, ColumnJob, Job, Storage, spelling};

pub fn list(items: impl Iterator<Item = String>) -> String {
    format!("list({})", items.collect::<Vec<_>>().join(", "))
}

pub fn once(job: &Job) -> String {
    let names = job
        .names
        .iter()
        .map(|(name, value)| (*name, literal(value)));
    call("once", &job.translation, names)
}

pub fn by_rows(job: &ColumnJob) -> String {
    let columns = job.columns.iter().map(|it| (it.name.as_str(), column(it)));
    call("by_rows", &job.translation, columns)
}

fn call<'a>(
    function: &str,
    translation: &'a Translation,
    names: impl Iterator<Item = (&'a str, String)>,
) -> String {
    let program = json!(format!("{}\n{}", translation.prelude, translation.text));
    let bound = |(name, value)| format!("{} = {value}", json!(spelling(translation, name)));
    format!("{function}({program}, {})", list(names.map(bound)))
}

fn vector(values: &[Value]) -> String {
    format!("unlist({})", list(values.iter().map(literal)))
}

fn column(column: &Column) -> String {
    let values = vector(&column.values);
    match column.storage {
        Storage::Double | Storage::BigInt | Storage::Decimal => format!("as.double({values})"),
        Storage::Integer => format!("as.integer({values})"),
        Storage::Boolean => format!("as.logical({values})"),
        Storage::Text => format!("as.character({values})"),
        Storage::Date => format!("as.Date({values})"),
        Storage::Timestamp => format!("as.POSIXct({values}, 'UTC', format = '%Y-%m-%dT%H:%M:%S')"),
    }
}

fn literal(value: &Value) -> String {
    match value {
        Value::Null => "NA".to_owned(),
        Value::Bool(truth) => truth.to_string().to_uppercase(),
        Value::Real(number) if number.is_nan() => "NaN".to_owned(),
        Value::Real(number) if number.is_infinite() => format!("{} / 0", number.signum()),
        // R does not round every decimal literal to the nearest double.
        Value::Real(number) if number.is_normal() => {
            let (bits, sign) = (number.abs().to_bits(), if *number < 0.0 { "-" } else { "" });
            let exponent = (bits >> 52).cast_signed() - 1023;
            format!("{sign}0x1.{:013x}p{exponent}", bits & ((1 << 52) - 1))
        }
        Value::DateTime(text) => json!(text).to_string(),
        Value::Array { dims, data } if dims.len() == 1 => vector(data),
        Value::Array { dims, data } => {
            let dims = list(dims.iter().map(usize::to_string));
            format!("array({}, unlist({dims}))", vector(data))
        }
        other => json!(other).to_string(),
    }
}
