//! Every method on the same black boxes.

use anyhow::{Result, ensure};
use rks_benches::{Product, Workload};

use super::jobs::{Job, Solver};
use super::measured::Measured;
use super::runner::Options;
use crate::page::{Page, row};
use crate::plot::{self, Panel};

const SOLVERS: [Solver; 9] = [
    Solver::Time,
    Solver::Probes,
    Solver::Paper,
    Solver::PaperMeasured,
    Solver::Kronecker,
    Solver::Zippel,
    Solver::ZippelSparse,
    Solver::KlivansSpielman,
    Solver::ZippelInterp,
];
pub const COLUMNS: &str = "method | terms | probes | probes a term | own time (s) | total time (s) | peak memory (MB) | why not";

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    let method = format!(
        "Each black box is a product of three random polynomials, as text, modulo one 62-bit prime, on one thread. Our methods get the degree \
         bounds that the text gives, while `zippel-interp` finds its own; none gets a bound on the terms. Own time leaves out the black box. \
         A method drops out once it refuses the problem or takes over {} s.",
        options.limit
    );
    page.section("Method", &method);
    let cube = |n, degree, side| Product::random(n, degree, &[side; 3]);
    let sides = options.pick(&[2, 5][..], &[2, 5, 10, 20, 40, 80]).iter();
    sweep(
        options,
        page,
        "T",
        "5 variables, partial degrees up to 90.",
        sides.map(|&side| (side * side * side, cube(5, 30, side))),
    )?;
    let variables = options.pick(&[2, 16][..], &[2, 4, 8, 16, 32, 64]).iter();
    sweep(
        options,
        page,
        "n",
        "Partial degrees up to 90, and about 500 terms.",
        variables.map(|&n| (n, cube(n, 30, options.pick(3, 8)))),
    )?;
    let degrees = options
        .pick(
            &[10, 100][..],
            &[10, 100, 1000, 10_000, 100_000, 10_000_000],
        )
        .iter();
    sweep(
        options,
        page,
        "D",
        "3 variables, and about 500 terms.",
        degrees.map(|&degree| (3 * degree, cube(3, degree as u64, options.pick(3, 8)))),
    )?;
    baselines_win(options, page)
}

pub fn cells(solver: Solver, outcome: Result<Measured, String>) -> Vec<serde_json::Value> {
    let run = outcome.as_ref().ok();
    row![
        solver.name(),
        run.map(|r| r.terms),
        run.map(|r| r.probes),
        run.map(|r| r.probes as f64 / r.terms as f64),
        run.map(|r| r.own),
        run.map(|r| r.total),
        run.map(|r| r.megabytes),
        outcome.as_ref().err().map_or("", String::as_str)
    ]
}

fn sweep(
    options: &Options,
    page: &mut Page,
    parameter: &str,
    description: &str,
    products: impl Iterator<Item = (usize, Product)>,
) -> Result<()> {
    page.section(&format!("Against {parameter}"), description);
    let mut rows = Vec::new();
    let mut runs = vec![Vec::new(); SOLVERS.len()];
    for (step, (value, product)) in products.enumerate() {
        let workload = Workload::new("", product.text());
        let mut terms = None;
        // A method that has dropped out would only use up the time limit again.
        for (solver, runs) in SOLVERS
            .into_iter()
            .zip(&mut runs)
            .filter(|(_, runs)| runs.len() == step)
        {
            let outcome = options.attempt(&Job::Modular(workload.clone(), solver))?;
            rows.push([row![value], cells(solver, outcome.clone())].concat());
            let Ok(run) = outcome else { continue };
            ensure!(
                *terms.get_or_insert(run.terms) == run.terms,
                "the methods disagree"
            );
            runs.push((value as f64, run));
        }
    }
    let panel = |title: &str, measure: fn(&Measured) -> f64| Panel {
        title: title.into(),
        series: runs
            .iter()
            .map(|runs| runs.iter().map(|(x, run)| (*x, measure(run))).collect())
            .collect(),
    };
    let panels = [
        panel("probes for each term", |run| {
            run.probes as f64 / run.terms as f64
        }),
        panel("own time (s)", |run| run.own),
        panel("total time (s)", |run| run.total),
        panel("peak memory (MB)", |run| run.megabytes),
    ];
    let path = page.figure(
        &format!("by-{}", parameter.to_lowercase()),
        &format!("Probes, time and memory against {parameter}"),
    );
    plot::lines(
        &path,
        parameter,
        &SOLVERS.map(|solver| solver.name().into()),
        &panels,
    )?;
    page.table(&format!("{parameter} | {COLUMNS}"), rows);
    Ok(())
}

fn baselines_win(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "Where each baseline wins",
        "Each family suits the last method listed for it, in the measure that its name gives.",
    );
    let degree = options.pick(600, 20_000);
    let families = [
        (
            "a small full box (time)",
            "(1 + x0)^15*(1 + x1)^15".into(),
            vec![Solver::Time, Solver::KroneckerDense],
        ),
        (
            "dense in its last variable, 3 bundles (probes)",
            format!(
                "{}*(1 + x24)^{degree}",
                Product::random(24, 100, &[3]).text()
            ),
            vec![Solver::Time, Solver::Probes, Solver::Zippel],
        ),
        (
            "dense in its last variable, 1 bundle (probes)",
            format!(
                "{}*(1 + x4)^{}",
                Product::random(4, 10, &[options.pick(20, 600)]).text(),
                50
            ),
            vec![Solver::Time, Solver::Probes, Solver::ZippelSparse],
        ),
        (
            "8 terms in one bundle (probes)",
            Product::random(4, 1000, &[8]).text(),
            vec![Solver::Probes, Solver::Kronecker],
        ),
        (
            "few terms, D^n beyond the field (probes)",
            Product::random(6, 10_000, &[5]).text(),
            vec![Solver::Kronecker, Solver::KlivansSpielman],
        ),
        (
            "a tiny input (own time)",
            "x0*x1 + 1".into(),
            vec![Solver::Time, Solver::ZippelInterp],
        ),
    ];
    let mut rows = Vec::new();
    for (name, text, solvers) in families {
        for solver in solvers {
            rows.push(
                [
                    row![name],
                    cells(
                        solver,
                        options.attempt(&Job::Modular(Workload::new(name, &text), solver))?,
                    ),
                ]
                .concat(),
            );
        }
    }
    page.table(&format!("family | {COLUMNS}"), rows);
    Ok(())
}
