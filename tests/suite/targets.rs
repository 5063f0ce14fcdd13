//! Runs translations in the real Python, R, DuckDB and ngspice, and in our own dialects.

use std::io::Write;
use std::process::Command;

use precedent::{Dialect, Session, Source, Target, Translation, Value};
use serde_json::{Value as Json, json};

use crate::binary::{Folder, feed};

pub struct Job {
    pub translation: Translation,
    pub names: Vec<(&'static str, Value)>,
}

/// `None` where the target fails.
pub type Answer = Option<Json>;

pub const OUTSIDE: [Target; 4] = [Target::PYTHON, Target::R, Target::SQL, Target::NGSPICE];

/// Says so if the target is not installed. Under `PRECEDENT_REQUIRE_TARGETS` that is a failure.
pub fn is_installed(target: Target) -> bool {
    let probe: &[&str] = match target.name() {
        "python" => &["python3", "--version"],
        "sql" => &["python3", "-c", "import duckdb"],
        "r" => &["Rscript", "--version"],
        "ngspice" => &["ngspice", "--version"],
        _ => return true,
    };
    let is_there =
        feed(Command::new(probe[0]).args(&probe[1..]), b"").is_ok_and(|ran| ran.status == 0);
    assert!(
        is_there || std::env::var_os("PRECEDENT_REQUIRE_TARGETS").is_none(),
        "{target:?} is not installed"
    );
    if !is_there {
        // Written past the test harness, which hides what a passing test prints.
        let notice = format!(
            "skipped: `{}` fails, so translations to {target:?} are not run\n",
            probe.join(" ")
        );
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    is_there
}

pub fn run(target: Target, jobs: &[Job]) -> Vec<Answer> {
    let answers = match target.name() {
        "python" | "sql" => script(
            "python3",
            include_str!("drivers/run.py"),
            target,
            &python_input(jobs),
        ),
        "r" => script(
            "Rscript",
            include_str!("drivers/run.R"),
            target,
            &r_input(jobs),
        ),
        "ngspice" => jobs.chunks(64).flat_map(ngspice).collect(),
        name => jobs
            .iter()
            .map(|job| in_dialect(name.parse().unwrap(), job))
            .collect(),
    };
    assert_eq!(answers.len(), jobs.len());
    answers
}

fn in_dialect(dialect: Dialect, job: &Job) -> Answer {
    let mut session = Session::new(dialect);
    if !job.translation.prelude.is_empty() {
        session
            .load(&Source::new("prelude", &job.translation.prelude))
            .ok()?;
    }
    job.names
        .iter()
        .for_each(|(name, value)| session.set(name, value.clone()).unwrap());
    Some(json!(session.evaluate(&job.translation.text).ok()?.value))
}

/// A driver prints one line for each job: its value as JSON, or `error`.
fn script(program: &str, driver: &str, target: Target, input: &str) -> Vec<Answer> {
    let folder = Folder::with(&[("driver", driver)]);
    let mut command = Command::new(program);
    command
        .arg(folder.path("driver"))
        .arg(target.name())
        .env("LC_ALL", "C.UTF-8");
    feed(&mut command, input.as_bytes())
        .unwrap()
        .ok()
        .lines()
        .map(|line| line.parse().ok())
        .collect()
}

fn python_input(jobs: &[Job]) -> String {
    json!(
        jobs.iter()
            .map(|job| json!([job.translation.prelude, job.translation.text, job.names]))
            .collect::<Vec<_>>()
    )
    .to_string()
}

fn r_input(jobs: &[Job]) -> String {
    let program = |job: &Job| {
        let names = job.names.iter().map(|(name, value)| {
            let literal = match json!(value) {
                Json::Null => "NA".to_owned(),
                Json::Bool(truth) => truth.to_string().to_uppercase(),
                other => other.to_string(),
            };
            format!("{name} <- {literal}\n")
        });
        format!(
            "{}{}{}\n",
            job.translation.prelude,
            names.collect::<String>(),
            job.translation.text
        )
    };
    jobs.iter()
        .map(|job| program(job).replace('\n', "\u{1e}") + "\n")
        .collect()
}

/// One error stops a whole netlist, so a batch that fails is halved. Inside a subcircuit, ngspice
/// takes `2<y` for a plain number unless it is in parentheses.
fn ngspice(jobs: &[Job]) -> Vec<Answer> {
    let mut netlist = "translations\n".to_owned();
    for (index, job) in jobs.iter().enumerate() {
        let names: String = job
            .names
            .iter()
            .map(|(name, value)| format!(".param {name}={}\n", json!(value)))
            .collect();
        netlist += &format!(
            ".subckt s{index} out\n{names}.param result={{({})}}\nv1 out 0 {{result}}\n.ends\n",
            job.translation.text
        );
        netlist += &format!("x{index} n{index} s{index}\n");
    }
    let prints: String = (0..jobs.len())
        .map(|index| format!("print v(n{index})\n"))
        .collect();
    let printed = ngspice_prints(&format!(
        "{netlist}.control\nset numdgt=16\nop\n{prints}.endc\n.end\n"
    ));
    match jobs.len() {
        count if printed.len() == count => printed
            .into_iter()
            .map(|number| Some(json!(number)))
            .collect(),
        1 => vec![None],
        count => [ngspice(&jobs[..count / 2]), ngspice(&jobs[count / 2..])].concat(),
    }
}

pub fn ngspice_prints(netlist: &str) -> Vec<f64> {
    let folder = Folder::with(&[("test.cir", netlist)]);
    let ran = feed(
        Command::new("ngspice")
            .args(["-b", "-n"])
            .arg(folder.path("test.cir")),
        b"",
    )
    .unwrap();
    ran.out
        .lines()
        .filter_map(|line| {
            line.strip_prefix("v(")?
                .split_once(" = ")?
                .1
                .trim()
                .parse()
                .ok()
        })
        .collect()
}
