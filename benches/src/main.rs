//! Times `precedent` beside its peers and prints a table of ratios. `docs/performance.md` has the method.
//!
//! The one optional argument is a folder of `.spice` files to check in place of generated ones.

mod in_memory;
mod processes;

use std::time::Instant;

type BenchResult<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The best time of each job in seconds. Jobs take turns, so that load affects them equally.
fn best_times<const N: usize>(
    rounds: usize,
    mut jobs: [&mut dyn FnMut() -> BenchResult; N],
) -> BenchResult<[f64; N]> {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let start = Instant::now();
            job()?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    Ok(best)
}

/// `tenth` is our time on a tenth of the input.
fn report(work: &str, ours: f64, tenth: Option<f64>, peers: &[(&str, f64)]) {
    let ratio = |(name, theirs): &(&str, f64)| format!("{:.2}× the speed of {name}", theirs / ours);
    let growth = tenth.map_or(String::new(), |tenth| format!("{:.1}×", ours / tenth));
    let ratios: Vec<String> = peers.iter().map(ratio).collect();
    println!(
        "| {work} | {:.1} ms | {} | {growth} |",
        1e3 * ours,
        ratios.join(", ")
    );
}

fn main() -> BenchResult {
    println!("| Work | Time | Against peers | Time for 10× the input |\n|---|---|---|---|");
    in_memory::parsing()?;
    in_memory::columns()?;
    let binary = processes::build()?;
    processes::check(&binary, std::env::args_os().nth(1).map(Into::into))?;
    processes::flat_netlist(&binary)?;
    processes::table(&binary)?;
    processes::start_up(&binary)
}
