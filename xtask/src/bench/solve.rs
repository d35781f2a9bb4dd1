//! Linear systems: size, threads and memory.

use anyhow::Result;
use rks_benches::{Polygon, TwoLoops};

use super::jobs::Job;
use super::runner::Options;
use super::systems::Reduction;
use crate::page::{Page, row};

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    two_loops(options, page)?;
    one_loop(options, page)
}

fn two_loops(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Integration-by-parts identities of planar two-loop integrals with the masses 1 and m, as text in Kira's format, solved over ℚ \
                  with d = 4 − 2·eps and factored denominators. (d, s) are the most dots and numerators of a seed. Times run from the text to the \
                  checked result, the choice of masters included, on one thread unless they say otherwise. A run in the default order gets half a minute. \
                  The series goes through eps⁰.";
    page.section("Two-loop reductions", method);
    let full = [
        (2, [4, 4], [3, 3]),
        (3, [2, 2], [2, 2]),
        (4, [1, 2], [0, 2]),
        (4, [1, 2], [1, 1]),
    ];
    let mut rows = Vec::new();
    for &(regions, system, targets) in options.pick(&[(2, [2, 1], [1, 1])][..], &full) {
        let family = |[dots, negative]: [i64; 2]| TwoLoops {
            regions,
            dots,
            negative,
        };
        let chosen = Reduction {
            system: family(system),
            targets: family(targets),
            chooses_masters: true,
            series: None,
        };
        let plain = Job::Reduction(Reduction {
            chooses_masters: false,
            ..chosen
        });
        let plain = options.measure_within(&plain, 1, 3.0 * options.limit)?;
        let one = options.require(&Job::Reduction(chosen), 1)?;
        let two = options.require(&Job::Reduction(chosen), 2)?;
        let series = options.require(
            &Job::Reduction(Reduction {
                series: Some(0),
                ..chosen
            }),
            1,
        )?;
        let [system, targets] = [system, targets].map(|[d, s]| format!("({d}, {s})"));
        rows.push(row![
            ["kite", "vertex", "double box"][regions - 2],
            system,
            targets,
            one.terms,
            plain.map(|plain| plain.probes),
            plain.map(|plain| plain.total),
            one.probes,
            one.all_terms,
            one.total,
            one.total / two.total,
            options.two_processes(&Job::Reduction(chosen))? * one.total,
            series.total / one.total,
            one.megabytes
        ]);
    }
    page.table("family | seeds | targets | equations | default order: probes | in all (s) | chosen masters: probes | terms | in all (s) | speed-up on two threads | of two processes | series over full time | peak memory (MB)", rows);
    Ok(())
}

fn one_loop(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Integration-by-parts identities of one-loop integrals with one mass, as text in Kira's format, solved over ℚ. (r, s) are the \
                  most that the positive and the negative indices of a seed add up to. Times run from the text to the checked result, without \
                  printing it. Memory is the whole process's peak on one thread, the text included.";
    page.section("One-loop reductions", method);
    let full = [
        (2, [40, 40], [12, 12]),
        (4, [7, 4], [6, 3]),
        (4, [9, 6], [8, 5]),
        (5, [6, 2], [5, 2]),
        (4, [16, 18], [5, 2]),
    ];
    let mut rows = Vec::new();
    for &(sides, system, targets) in
        options.pick(&[(2, [4, 2], [3, 1]), (4, [5, 1], [4, 1])][..], &full)
    {
        let polygon = |[positive, negative]: [i64; 2]| Polygon {
            sides,
            positive,
            negative,
        };
        let job = Job::System(polygon(system), polygon(targets));
        let [one, two] = [options.require(&job, 1)?, options.require(&job, 2)?];
        let [system, targets] = [system, targets].map(|[r, s]| format!("({r}, {s})"));
        rows.push(row![
            sides,
            system,
            targets,
            one.terms,
            one.all_terms,
            one.probes,
            one.own,
            one.total,
            one.total / two.total,
            one.megabytes
        ]);
    }
    page.table("propagators | seeds | targets | equations | terms of the result | probes | parsing and eliminating (s) | in all (s) | speed-up on two threads | peak memory (MB)", rows);
    Ok(())
}
