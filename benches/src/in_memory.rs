//! Parsing and evaluation through the library, on one thread.

use std::hint::black_box;

use exmex::Express;
use fasteval::{Compiler, Evaler};
use fastrand::Rng;
use precedent::{Dialect, Formula, Source, parse_expression};

use crate::{BenchResult, best_times, report};

pub const FORMULA: &str = "(a + b) * (a - c) / (b + 2.5) + a * b - c / 4.0 + (c + 1.5) * a";

/// Arithmetic that all five dialects and both peers accept.
fn expression(rng: &mut Rng, operators: usize) -> String {
    if operators == 0 {
        return match rng.u8(..4) {
            0 => rng.u32(1..1000).to_string(),
            1 => format!("{}.{}", rng.u32(..100), rng.u32(1..100)),
            _ => ["x", "y", "rate", "width", "gain"][rng.usize(..5)].to_owned(),
        };
    }
    let on_left = rng.usize(..operators);
    let (left, right) = (
        expression(rng, on_left),
        expression(rng, operators - 1 - on_left),
    );
    let text = format!("{left} {} {right}", ["+", "-", "*", "/"][rng.usize(..4)]);
    if rng.u8(..4) == 0 {
        format!("({text})")
    } else {
        text
    }
}

pub fn parsing() -> BenchResult {
    let mut rng = Rng::with_seed(1);
    let texts: Vec<String> = (0..20_000).map(|_| expression(&mut rng, 12)).collect();
    let sources: Vec<Source> = texts.iter().map(|text| Source::new("", text)).collect();
    let (parser, mut slab) = (fasteval::Parser::new(), fasteval::Slab::new());
    for &dialect in Dialect::ALL {
        let ours = |sources: &[Source]| -> BenchResult {
            let all_parse = sources
                .iter()
                .all(|source| black_box(parse_expression(dialect, source)).is_valid());
            if all_parse {
                Ok(())
            } else {
                Err("an expression did not parse".into())
            }
        };
        let [whole, tenth, evalexpr, fasteval] = best_times(
            15,
            [
                &mut || ours(&sources),
                &mut || ours(&sources[..sources.len() / 10]),
                &mut || {
                    Ok(texts.iter().try_for_each(|text| {
                        black_box(
                            evalexpr::build_operator_tree::<evalexpr::DefaultNumericTypes>(text),
                        )
                        .map(drop)
                    })?)
                },
                &mut || {
                    Ok(texts.iter().try_for_each(|text| {
                        black_box(parser.parse(text, &mut slab.ps)).map(drop)
                    })?)
                },
            ],
        )?;
        report(
            &format!("Parse 20,000 expressions, {dialect}"),
            whole,
            Some(tenth),
            &[("evalexpr", evalexpr), ("fasteval", fasteval)],
        );
    }
    Ok(())
}

pub fn columns() -> BenchResult {
    const ROWS: usize = 1_000_000;
    let mut rng = Rng::with_seed(2);
    let [a, b, c]: [Vec<f64>; 3] =
        std::array::from_fn(|_| (0..ROWS).map(|_| 100.0 * rng.f64()).collect());
    let mut ours = Formula::new(Dialect::Srl, FORMULA, &["a", "b", "c"])?;
    let mut again = Formula::new(Dialect::Srl, FORMULA, &["a", "b", "c"])?;
    let exmex = exmex::parse::<f64>(FORMULA)?;
    let mut slab = fasteval::Slab::new();
    let fasteval = fasteval::Parser::new()
        .parse(FORMULA, &mut slab.ps)?
        .from(&slab.ps)
        .compile(&slab.ps, &mut slab.cs);
    let with_exmex = || {
        (0..ROWS)
            .map(|row| exmex.eval(&[a[row], b[row], c[row]]))
            .collect::<Result<Vec<_>, _>>()
    };
    let with_fasteval = |row: usize| {
        let mut lookup = |name: &str, _: Vec<f64>| {
            Some(if name == "a" {
                a[row]
            } else if name == "b" {
                b[row]
            } else {
                c[row]
            })
        };
        fasteval.eval(&slab, &mut lookup)
    };
    let is_close = |(ours, theirs): (f64, f64)| (ours - theirs).abs() <= 1e-9 * (1.0 + ours.abs());
    if !ours
        .evaluate(&[&a, &b, &c])?
        .into_iter()
        .zip(with_exmex()?)
        .all(is_close)
    {
        return Err("the results differ from exmex's".into());
    }
    let [whole, tenth, exmex, fasteval] = best_times(
        15,
        [
            &mut || Ok(black_box(ours.evaluate(&[&a, &b, &c])).map(drop)?),
            &mut || {
                Ok(
                    black_box(again.evaluate(&[&a, &b, &c].map(|column| &column[..ROWS / 10])))
                        .map(drop)?,
                )
            },
            &mut || Ok(black_box(with_exmex()).map(drop)?),
            &mut || {
                Ok(
                    black_box((0..ROWS).map(with_fasteval).collect::<Result<Vec<_>, _>>())
                        .map(drop)?,
                )
            },
        ],
    )?;
    report(
        "One formula over 1,000,000 rows",
        whole,
        Some(tenth),
        &[("exmex", exmex), ("fasteval", fasteval)],
    );
    Ok(())
}
