//! Runs translations in ngspice.

use std::process::Command;

use serde_json::json;

use super::job::{Answer, Job};
use crate::binary::{Folder, feed};

/// One error stops a whole netlist, so a batch that fails is halved. Inside a subcircuit, ngspice
/// takes `2<y` for a plain number unless it is in parentheses.
pub fn run(jobs: &[Job]) -> Vec<Answer> {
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
        count => [run(&jobs[..count / 2]), run(&jobs[count / 2..])].concat(),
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
