//! Linear systems, as one measuring process solves them.

use anyhow::{Context, Result};
use rks_benches::{Polygon, TwoLoops};
use rks_expr::Compiler;
use rks_expr::solve::Solver;
use rks_interp::{Interpolator, Optimize};
use rks_job::{Form, Job, Results, Source, Unknowns};
use rks_lift::Lifter;
use serde::{Deserialize, Serialize};

use super::measured::{Measured, timed};

/// Reduces the seeds of `targets` by the identities of `system`. The solver checks its results against
/// the equations. Own time is that of parsing and eliminating, and `terms` counts the equations.
pub fn solve(system: Polygon, targets: Polygon, seed: u64) -> Result<Measured> {
    let text = system.equations();
    let wanted: std::collections::HashSet<String> = targets.integrals().into_iter().collect();
    let (reduced, before) = timed(|| -> Result<_> {
        let forms = Compiler::new().kira(&text)?;
        let places = (0..forms.unknowns().len())
            .filter(|&unknown| wanted.contains(&forms.unknowns()[unknown]));
        let reduction = Solver::new()
            .seed(seed)
            .targets(places)
            .reduce(forms.system(), forms.coefficients().clone())?;
        Ok((reduction, forms.system().equations()))
    });
    let (reduction, equations) = reduced?;
    let lifter = Lifter::new(Interpolator::new().seed(seed).optimize(Optimize::Probes));
    let (found, after) = timed(|| reduction.solve(&lifter));
    let found = found.context("solving")?;
    let sides = found
        .results()
        .iter()
        .flat_map(|result| [result.numerator(), result.denominator()]);
    Ok(Measured {
        terms: equations as u64,
        all_terms: sides.map(|side| side.len() as u64).sum(),
        probes: found.report().probes,
        own: before.total,
        total: before.total + after.total,
        ..Measured::default()
    })
}

/// A whole job on two loops, with d = 4 − 2·eps and factored denominators.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Reduction {
    pub system: TwoLoops,
    pub targets: TwoLoops,
    pub chooses_masters: bool,
    /// The last order of a series in eps.
    pub series: Option<i64>,
}

impl Reduction {
    fn job(&self, seed: u64) -> Job {
        let mut unknowns = Unknowns::default().targets(Source::from(self.targets.integrals()));
        if self.chooses_masters {
            unknowns = unknowns.choose_masters();
        }
        let job = Job::new(unknowns.into()).set("d", "4 - 2*eps");
        let job = job.form(Form::FactoredDenominator).seed(seed);
        self.series
            .into_iter()
            .fold(job, |job, last| job.series("eps", last))
    }

    /// `terms` counts the equations, and `all_terms` those of the numerators.
    pub fn run(&self, seed: u64) -> Result<Measured> {
        let text = self.system.equations();
        let equations = text.matches("\n\n").count();
        let job = self.job(seed);
        let (outcome, measured) = timed(|| job.run(text));
        let outcome = outcome?;
        let Results::Exact(functions) = outcome.results() else {
            unreachable!("there is no modulus");
        };
        let numerators = functions
            .factored()
            .iter()
            .map(|own| own.numerator().len() as u64);
        Ok(Measured {
            terms: equations as u64,
            all_terms: numerators.sum(),
            probes: outcome.report().probes,
            ..measured
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;

    fn vertex(chooses_masters: bool) -> Reduction {
        let seeds = TwoLoops {
            regions: 3,
            dots: 1,
            negative: 1,
        };
        Reduction {
            system: TwoLoops { dots: 2, ..seeds },
            targets: seeds,
            chooses_masters,
            series: None,
        }
    }

    #[test]
    fn chosen_masters_take_far_fewer_probes_and_terms() {
        for seed in 0..3 {
            let [plain, chosen] = [false, true].map(|chooses| vertex(chooses).run(seed).unwrap());
            assert!(2 * chosen.probes < plain.probes, "{chosen:?} {plain:?}");
            assert!(
                2 * chosen.all_terms < plain.all_terms,
                "{chosen:?} {plain:?}"
            );
        }
    }

    /// A checkpoint of `--masters auto` holds the values of the rules in these masters. Another choice needs a new revision.
    #[test]
    fn the_choice_of_masters_has_not_moved_on_any_number_of_threads() {
        let reduction = vertex(true);
        let text = reduction.system.equations();
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let outcome = pool
                .install(|| reduction.job(threads as u64).run(&text))
                .unwrap();
            let masters = outcome.rules().unwrap().free().join(" ");
            assert_eq!(masters, include_str!("chosen-masters.txt").trim_end());
        }
    }

    #[test]
    fn a_poor_basis_gets_its_note_before_the_run_ends_and_a_good_one_none() {
        let double_box = |dots, negative| TwoLoops {
            regions: 4,
            dots,
            negative,
        };
        let system = double_box(1, 2);
        let text = system.equations();
        // Each of these runs is long enough for a trial, and none gets to its end.
        let notes = |job: Job| {
            let heard = Arc::new(Mutex::new(String::new()));
            let notes = Arc::clone(&heard);
            let job = job
                .max_probes(4000)
                .listener(move |note| notes.lock().unwrap().push_str(note));
            assert!(job.run(&text).is_err());
            heard.lock().unwrap().clone()
        };
        let reduction = |targets, chooses_masters| Reduction {
            system,
            targets,
            chooses_masters,
            series: None,
        };
        assert!(notes(reduction(double_box(1, 1), false).job(1)).contains("poor basis"));
        let targets = double_box(0, 2);
        let choice = notes(reduction(targets, true).job(1));
        let masters = Source::from(choice.lines().last().unwrap());
        let unknowns = Unknowns::default()
            .targets(Source::from(targets.integrals()))
            .masters(masters);
        assert_eq!(notes(Job::new(unknowns.into()).seed(1)), "");
    }
}
