//! The default method's probes, time and memory.

use anyhow::Result;
use rks_benches::{Product, Workload};

use super::jobs::{FieldName, Job, Solver};
use super::measured::Measured;
use super::peers;
use super::runner::Options;
use crate::page::{Page, row};

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Text modulo one 62-bit prime with no bound on the terms, on one thread, unless a section says otherwise. Own time leaves out \
                  the black box. A short run is repeated, and the fastest counts.";
    page.section("Method", method);
    probes(options, page)?;
    against_zippel_interp(options, page)?;
    million_terms(options, page)?;
    scaling(options, page)?;
    closures(options, page)?;
    determinant(options, page)
}

fn both(options: &Options, workload: &Workload) -> Result<[Measured; 2]> {
    let run = |solver| options.require(&Job::Modular(workload.clone(), solver), 1);
    Ok([run(Solver::Time)?, run(Solver::Probes)?])
}

/// Supports with about `side`³ terms and exponents in one bundle.
fn supports(side: usize) -> Vec<Workload> {
    let cube = [side; 3];
    let simplex_degree = (24.0 * side.pow(3) as f64).powf(0.25) as u64 - 2;
    let low_degree = (0..3)
        .map(|i| format!("({})", Workload::sum(i * side..(i + 1) * side)))
        .collect::<Vec<_>>()
        .join("*");
    vec![
        Workload::new("random, 8 variables", Product::random(8, 30, &cube).text()),
        Workload::new("2 variables", Product::random(2, 100_000, &cube).text()),
        Workload::simplex(4, simplex_degree),
        Workload::new(
            "homogeneous, 10 variables",
            Product::homogeneous(10, 30, &cube).text(),
        ),
        Workload::new(
            "strides of 24, 6 variables",
            Product::random(6, 40, &cube).strided(24).text(),
        ),
        Workload::new(format!("{} variables, degree 3", 3 * side), low_degree),
    ]
}

fn probes(options: &Options, page: &mut Page) -> Result<()> {
    let method = format!(
        "The least and the most over {} seeds, for exponents in k bundles.",
        options.seeds()
    );
    page.section("Probes", &method);
    let side = options.pick(22, 40);
    let mut workloads: Vec<(Workload, u64)> = supports(side)
        .into_iter()
        .chain([Workload::toeplitz(9), Workload::generic(7)])
        .map(|workload| (workload, 1))
        .collect();
    workloads.push((
        Workload::new(
            "random, 20 variables",
            Product::random(20, 30, &[22; 3]).text(),
        ),
        3,
    ));
    workloads.push((
        Workload::new(
            "6 outputs",
            format!(
                "f = {}; f; f*x0; f*x1; f*x2; f + 1; x3",
                Product::random(8, 30, &[side; 3]).text()
            ),
        ),
        1,
    ));
    let mut rows = Vec::new();
    for (workload, bundles) in workloads {
        let job = |solver| Job::Modular(workload.clone(), solver);
        let terms = options.require(&job(Solver::Time), 1)?.terms;
        let [fewest, time] = [
            options.probes(&job(Solver::Probes))?,
            options.probes(&job(Solver::Time))?,
        ];
        rows.push(row![
            workload.name,
            terms,
            bundles,
            fewest[0],
            fewest[1],
            time[0],
            time[1]
        ]);
    }
    page.table(
        "support | T | k | `probes`, least | most | `time`, least | most",
        rows,
    );

    page.section(
        "Further primes",
        "The same product over ℤ with `probes`, with small coefficients and times 10⁶⁰.",
    );
    let text = Product::random(8, 30, &[22; 3]).text();
    let run = |text: &str| options.require(&Job::Exact(Workload::new("", text), Solver::Probes), 1);
    let small = run(&text)?;
    let large = run(&format!("10^60*{text}"))?;
    let each = (large.probes - small.probes).div_ceil(large.primes - small.primes);
    page.table(
        "T | further primes | probes for each",
        vec![row![small.terms, large.primes - small.primes, each]],
    );
    Ok(())
}

fn against_zippel_interp(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "Own time beside `zippel-interp`",
        "rks has the degree bounds that the text gives, while the peer must find its own.",
    );
    let size = options.pick(5, 7);
    let mut rows = Vec::new();
    for workload in [
        Workload::vandermonde(size),
        Workload::generic(size),
        Workload::toeplitz(size + 2),
    ] {
        let [time, fewest] = both(options, &workload)?;
        let peer = options.require(&Job::Modular(workload.clone(), Solver::ZippelInterp), 1)?;
        let ratios = [peer.own / time.own, peer.own / fewest.own];
        rows.push(row![
            workload.name,
            time.terms,
            peer.own,
            time.own,
            ratios[0],
            fewest.own,
            ratios[1]
        ]);
    }
    page.table(
        "determinant | T | `zippel-interp` (s) | `time` (s) | times less | `probes` (s) | times less",
        rows,
    );
    Ok(())
}

fn million_terms(options: &Options, page: &mut Page) -> Result<()> {
    let method = "The FFT is one `ark-poly` transform over the same prime, of as many points as `time` probes, which it pads to a power of two. \
                  Two separate processes share no work, so their speed-up shows what the machine's second core is worth.";
    page.section("A million terms", method);
    let mut rows = Vec::new();
    let mut threads = Vec::new();
    for workload in supports(options.pick(12, 100)) {
        let [time, fewest] = both(options, &workload)?;
        let fft = options.require(&Job::ArkFft(time.probes as usize), 1)?;
        let two = options.require(&Job::Modular(workload.clone(), Solver::Time), 2)?;
        let ceiling = options.two_processes(&Job::Modular(workload.clone(), Solver::Time))?;
        let ffts = time.own / fft.total;
        let slowdown = fewest.own / time.own;
        let speed_up = time.total / two.total;
        rows.push(row![
            workload.name,
            time.terms,
            fft.total,
            time.own,
            ffts,
            fewest.own,
            slowdown
        ]);
        threads.push(row![
            workload.name,
            time.total,
            two.total,
            time.own / two.own,
            speed_up,
            ceiling * time.total
        ]);
    }
    page.table(
        "support | T | FFT (s) | own, `time` (s) | in FFTs | own, `probes` (s) | times `time`",
        rows,
    );
    page.table(
        "support | one thread (s) | two threads (s) | speed-up of own time | speed-up | of two processes",
        threads,
    );
    Ok(())
}

fn scaling(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Products of random polynomials of ten terms in 8 variables. Memory is the whole process's peak.";
    page.section("Ten times the terms", method);
    let mut rows = Vec::new();
    let mut averages = Vec::new();
    for (solver, powers) in [
        (Solver::Time, options.pick(3..=4, 4..=7)),
        (Solver::Probes, options.pick(3..=4, 4..=6)),
    ] {
        let runs: Vec<Measured> = powers
            .map(|power| {
                options.require(
                    &Job::Modular(
                        Workload::new("", Workload::power_of_ten(power).text()),
                        solver,
                    ),
                    1,
                )
            })
            .collect::<Result<_>>()?;
        rows.extend(runs.iter().map(|run| {
            row![
                solver.name(),
                run.terms,
                run.probes,
                run.own,
                run.total,
                run.megabytes
            ]
        }));
        let first = runs[0];
        let last = runs[runs.len() - 1];
        let [time, memory] = [last.own / first.own, last.megabytes / first.megabytes]
            .map(|ratio| ratio.powf(1.0 / (runs.len() - 1) as f64));
        averages.push(row![solver.name(), time, memory]);
    }
    page.table(
        "method | T | probes | own time (s) | total time (s) | peak memory (MB)",
        rows,
    );
    page.table("method | time, each step | memory, each step", averages);
    Ok(())
}

fn closures(options: &Options, page: &mut Page) -> Result<()> {
    let method = "One closure with no bounds, over the run-time field and over arkworks' `Fp64` for the same prime. Only the time inside the \
                  closure is left out, so making and converting its points counts.";
    page.section("A closure over an arkworks field", method);
    let run = |field| {
        options.require(
            &Job::Closure(
                Workload::power_of_ten(options.pick(3, 6)),
                field,
                Solver::Time,
            ),
            1,
        )
    };
    let word = run(FieldName::RunTime)?;
    let ark = run(FieldName::Smooth)?;
    page.table(
        "T | run-time field (s) | arkworks (s) | ratio",
        vec![row![ark.terms, word.own, ark.own, ark.own / word.own,]],
    );
    Ok(())
}

fn determinant(options: &Options, page: &mut Page) -> Result<()> {
    let size = options.pick(8, 12);
    page.section(
        &format!("Toeplitz {size} beside Singular"),
        "Over ℤ. Total time on one thread from the matrix to the checked result, without printing it.",
    );
    let ours = options.require(&Job::Exact(Workload::toeplitz(size), Solver::Time), 1)?;
    let singular = peers::singular_toeplitz(options, size, ours.terms)?;
    let ratio = singular.map(|seconds| seconds / ours.total);
    page.table(
        "T | Singular's `det` (s) | rks (s) | times faster",
        vec![row![ours.terms, singular, ours.total, ratio]],
    );
    Ok(())
}
