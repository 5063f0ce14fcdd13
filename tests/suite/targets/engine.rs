//! The programs that run translations, and the driver process that serves each.
//!
//! `PRECEDENT_ENGINES=numpy,pandas cargo test` runs only those engines.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};

use precedent::Target;
use serde::de::DeserializeOwned;
use tempfile::NamedTempFile;

use crate::binary::feed;

/// Named as its target is, but for `pandas`, which runs the `numpy` target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Engine(&'static str);

/// Some engines take seconds to start, so all tests share one. It ends when its input closes.
struct Driver {
    process: Child,
    answers: BufReader<ChildStdout>,
    log: std::fs::File,
}

impl Engine {
    pub const PYTHON: Self = Self("python");
    pub const ON_COLUMNS: [Self; 7] = [
        Self("numpy"),
        Self("pandas"),
        Self("r"),
        Self("duckdb"),
        Self("postgresql"),
        Self("sqlite"),
        Self("spark"),
    ];

    pub fn of(target: Target) -> Self {
        Self(target.name())
    }

    pub fn named(name: &str) -> Self {
        match name {
            "pandas" => Self("pandas"),
            _ => Self::of(name.parse().unwrap()),
        }
    }

    pub fn name(self) -> &'static str {
        self.0
    }

    pub fn target(self) -> Target {
        let name = if self.0 == "pandas" { "numpy" } else { self.0 };
        name.parse().unwrap()
    }

    pub fn is_sql(self) -> bool {
        ["duckdb", "postgresql", "sqlite", "spark"].contains(&self.0)
    }

    /// Says once that the engine is skipped. Under `PRECEDENT_REQUIRE_TARGETS` that is a failure.
    pub fn is_installed(self) -> bool {
        static KNOWN: Mutex<BTreeMap<Engine, bool>> = Mutex::new(BTreeMap::new());
        let is_there = *KNOWN.lock().unwrap().entry(self).or_insert_with(|| {
            let Some(reason) = self.reason_to_skip() else {
                return true;
            };
            // Written past the test harness, which hides what a passing test prints.
            let notice = format!("skipped: translations are not run in {self}, which {reason}\n");
            std::io::stderr().write_all(notice.as_bytes()).unwrap();
            false
        });
        let is_required = std::env::var_os("PRECEDENT_REQUIRE_TARGETS").is_some();
        assert!(is_there || !is_required, "{self} must not be skipped");
        is_there
    }

    fn reason_to_skip(self) -> Option<&'static str> {
        if let Ok(chosen) = std::env::var("PRECEDENT_ENGINES")
            && !chosen.split(',').any(|name| Self::named(name) == self)
        {
            return Some("PRECEDENT_ENGINES leaves out");
        }
        if self.0.parse::<precedent::Dialect>().is_ok() {
            return None;
        }
        let (mut probe, flag) = match self.0 {
            "r" => (Command::new("Rscript"), "--version"),
            "ngspice" => (Command::new("ngspice"), "--version"),
            _ => (self.driver_command(), "--probe"),
        };
        let works = feed(probe.arg(flag), b"").is_ok_and(|ran| ran.status == 0);
        (!works).then_some("is not installed (see .ci/run)")
    }

    fn driver_command(self) -> Command {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/drivers");
        let (program, script) = match self.0 {
            "r" => ("Rscript", "run.R"),
            _ => ("python3", "run.py"),
        };
        let mut command = Command::new(program);
        command.arg(format!("{folder}/{script}")).arg(self.0).envs([
            ("LC_ALL", "C.UTF-8"),
            ("TZ", "UTC"),
            ("PYTHONUTF8", "1"),
            ("PYTHONDONTWRITEBYTECODE", "1"),
        ]);
        command
    }

    /// Sends the driver one line, and reads one line of JSON.
    pub(super) fn ask<T: DeserializeOwned>(self, request: &str) -> T {
        static DRIVERS: Mutex<BTreeMap<Engine, Arc<Mutex<Driver>>>> = Mutex::new(BTreeMap::new());
        let start = || Arc::new(Mutex::new(Driver::start(self.driver_command())));
        let driver = Arc::clone(DRIVERS.lock().unwrap().entry(self).or_insert_with(start));
        let mut driver = driver.lock().unwrap_or_else(PoisonError::into_inner);
        let mut line = String::new();
        let input = driver.process.stdin.as_mut().unwrap();
        if input.write_all(format!("{request}\n").as_bytes()).is_ok() {
            driver.answers.read_line(&mut line).unwrap();
        }
        serde_json::from_str(&line).unwrap_or_else(|error| {
            let log = std::io::read_to_string(&driver.log).unwrap_or_default();
            panic!("the driver of {self} failed: {error}\n{line:.500}\n{log}")
        })
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

impl Driver {
    fn start(mut command: Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.stderr(log.reopen().unwrap()).spawn().unwrap();
        Self {
            answers: BufReader::new(process.stdout.take().unwrap()),
            process,
            log: log.into_file(),
        }
    }
}
