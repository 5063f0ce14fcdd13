//! Runs translations in the real engines, and in our own dialects.

mod engine;
mod job;
mod ngspice;
mod r_source;

use precedent::{Dialect, Session, Source, Target};
use serde_json::{Value as Json, json};

pub use engine::Engine;
pub use job::{Answer, Column, ColumnJob, Job, Storage};
pub use ngspice::ngspice_prints;

/// Says so if the target is not installed. Under `PRECEDENT_REQUIRE_TARGETS` that is a failure.
pub fn is_installed(target: Target) -> bool {
    Engine::of(target).is_installed()
}

/// Runs each job once. An SQL engine gets its names as a table of one row.
pub fn run(target: Target, jobs: &[Job]) -> Vec<Answer> {
    let engine = Engine::of(target);
    let values: Vec<Json> = match engine.name() {
        "ngspice" => return jobs.chunks(64).flat_map(ngspice::run).collect(),
        "r" => engine.ask(&r_source::list(jobs.iter().map(r_source::once))),
        _ if engine.is_sql() => {
            let jobs: Vec<ColumnJob> = jobs.iter().map(ColumnJob::of_one_row).collect();
            run_on_columns(engine, &jobs).concat()
        }
        "python" | "numpy" => engine.ask(&Json::from_iter(jobs.iter().map(Job::json)).to_string()),
        name => {
            let dialect = name.parse().unwrap();
            return jobs.iter().map(|job| in_dialect(dialect, job)).collect();
        }
    };
    assert_eq!(values.len(), jobs.len());
    let answer = |value: Json| value.get("error").is_none().then_some(value);
    values.into_iter().map(answer).collect()
}

/// The value of each job in each of its rows, or `{"error": message}` where the engine fails.
pub fn run_on_columns(engine: Engine, jobs: &[ColumnJob]) -> Vec<Vec<Json>> {
    let request = if engine.name() == "r" {
        r_source::list(jobs.iter().map(r_source::by_rows))
    } else {
        Json::from_iter(jobs.iter().map(ColumnJob::json)).to_string()
    };
    let answers: Vec<Vec<Json>> = engine.ask(&request);
    assert_eq!(answers.len(), jobs.len());
    for (job, rows) in jobs.iter().zip(&answers) {
        let count = job.columns.first().map_or(1, |column| column.values.len());
        assert_eq!(rows.len(), count, "{}", job.translation.text);
    }
    answers
}

fn in_dialect(dialect: Dialect, job: &Job) -> Answer {
    let mut session = Session::new(dialect);
    if !job.translation.prelude.is_empty() {
        session
            .load(&Source::new("prelude", &job.translation.prelude))
            .ok()?;
    }
    for (name, value) in &job.names {
        session.set(name, value.clone()).unwrap();
    }
    Some(json!(session.evaluate(&job.translation.text).ok()?.value))
}
