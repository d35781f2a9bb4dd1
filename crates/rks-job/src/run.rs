//! The second step of a job: finds the results, and checks them.

use rks_arith::Rationals;
use rks_expand::engine::{Task, solution_program};
use rks_field::Rng;
use rks_interp::{Journal, Optimize, Report};
use rks_lift::{Interpolation, Lifter, ModularBox, Rational, RationalFunction};
use rks_quotient::engine::{Scalars, Table};
use rks_solve::Reduction;

use crate::algebra::Operands;
use crate::base::Base;
use crate::error::Error;
use crate::job::{Form, Job};
use crate::outcome::{Functions, Outcome, Results};
use crate::prepared::{Prepared, Subject};
use crate::reader::Reader;
use crate::source::Source;
use crate::{hints, irreducible};

/// The way that a run's probes take. With a checkpoint or a remote box there is no direct arithmetic.
#[derive(Clone, Copy, Default)]
pub struct Route<'a> {
    journal: Option<&'a Journal>,
    remote: Option<&'a dyn ModularBox>,
}

impl<'a> Route<'a> {
    /// Answers probes from `journal` where it can, and stores the others there. The run takes its seed.
    #[must_use]
    pub fn checkpoint(mut self, journal: impl Into<Option<&'a Journal>>) -> Self {
        self.journal = journal.into();
        self
    }

    /// Probes `black_box`, which must have the values of [`Prepared::black_box`].
    #[must_use]
    pub fn remote(mut self, black_box: &'a dyn ModularBox) -> Self {
        self.remote = Some(black_box);
        self
    }
}

impl Job {
    /// Does the job on one text.
    ///
    /// # Errors
    /// Those of [`Job::prepare`] and [`Prepared::run`].
    pub fn run(&self, source: impl Into<Source>) -> Result<Outcome, Error> {
        let prepared = self.prepare(&[source.into()])?;
        prepared.run(Route::default())
    }

    /// Does the job on a function that can only be evaluated.
    ///
    /// # Errors
    /// Those of [`Job::prepare_box`] and [`Prepared::run`].
    pub fn run_box(&self, black_box: &dyn ModularBox) -> Result<Outcome, Error> {
        self.prepare_box(black_box)?.run(Route::default())
    }
}

impl Prepared<'_> {
    /// Finds the results.
    ///
    /// # Errors
    /// If a limit is reached, the black box or the checkpoint fails, or no result passes its check.
    pub fn run(&self, route: Route<'_>) -> Result<Outcome, Error> {
        let seed = route.journal.map(Journal::seed).or(self.job.seed);
        let seed = seed.unwrap_or_else(Rng::fresh_seed);
        let mut reader = Reader {
            job: self.job,
            notes: self.notes.clone(),
        };
        let found = match self.job.modulus {
            None => self.over(Rationals, route, seed, &mut reader),
            Some(field) => self.over(field, route, seed, &mut reader),
        };
        let (results, report) = found.map_err(|error| error.with_seed(seed))?;
        Ok(Outcome {
            results,
            report,
            variables: self.variables.clone(),
            rules: self.rules.clone(),
            notes: reader.notes,
        })
    }

    fn over<B: Base>(
        &self,
        base: B,
        route: Route<'_>,
        seed: u64,
        reader: &mut Reader<'_>,
    ) -> Result<(Results, Report), Error> {
        let job = self.job;
        let is_routed = route.journal.is_some() || route.remote.is_some();
        let black_box = route.remote.or(self.black_box());
        let journaled = route
            .journal
            .zip(black_box)
            .map(|(journal, black_box)| journal.wrap(black_box));
        let black_box = journaled
            .as_ref()
            .map_or(black_box, |journaled| Some(journaled));
        let is_planned = !is_routed && job.method.is_none() && !job.is_opaque;
        let solution;
        let (program, reduction) = match &self.subject {
            Subject::Text(program) => (Some(&**program), None),
            Subject::Box(_) => (None, None),
            Subject::System(reduction) => {
                solution = is_planned.then(|| solution_program(reduction)).flatten();
                (solution.as_ref(), Some(&**reduction))
            }
            Subject::Operands(programs, fold) => {
                if is_routed && black_box.is_none() {
                    let message = "a checkpoint or a remote box needs all operands in one text";
                    return Err(Error::input(message));
                }
                let operands = Operands {
                    job,
                    programs,
                    variables: &self.variables,
                    seed,
                    routed: black_box.filter(|_| is_routed),
                };
                return operands.fold(base, *fold);
            }
        };
        let mut task = Task::new(black_box.expect("only operands can lack a box"), program);
        task.imaginary = job.imaginary_among(&self.variables);
        task.is_planned = is_planned;

        // The probes of a box or of a large system are slow.
        let usual = if task.program.is_some() {
            Optimize::Time
        } else {
            Optimize::Probes
        };
        // The other half is the elimination's.
        let share = if reduction.is_some() { 0.5 } else { 1.0 };
        let lifter =
            job.lifter(seed, share, usual)
                .factors(hints::expand(reader, &self.variables, seed)?);
        let (functions, mut report) = match reduction {
            Some(reduction) if reduction.entries().is_empty() => expanded(lifter.nothing()),
            _ if job.form == Form::Irreducible => {
                return irreducible::run(base, task, &lifter, reduction);
            }
            _ => expand(base, task, &lifter, job)?,
        };
        let results = base.results(functions);
        if let Some(reduction) = reduction {
            match &results {
                Results::Exact(functions) => confirm(reduction, functions)?,
                Results::Modular(functions) => confirm(reduction, functions)?,
            }
            report.error_bound += reduction.error_bound();
        }
        Ok((results, report))
    }
}

fn expanded<C>(found: Interpolation<RationalFunction<C>>) -> (Functions<C>, Report) {
    let report = found.report().clone();
    (Functions::of_expanded(found.into_results()), report)
}

fn expand<B: Base>(
    base: B,
    task: Task<'_>,
    lifter: &Lifter,
    job: &Job,
) -> Result<(Functions<B::Coefficient>, Report), Error> {
    if job.form == Form::Expanded {
        return Ok(expanded(task.functions(base, lifter)?));
    }
    let found = task.factored(base, lifter)?;
    let report = found.report().clone();
    let factored = found.into_results();
    let mut expanded = Vec::new();
    if job.form == Form::Both {
        let scalars = base.scalars();
        let table = Table::from(&factored[..]).expanded(&scalars, job.max_terms);
        expanded = table
            .map_err(rks_lift::Error::from)?
            .into_functions(&scalars.unit());
    }
    Ok((
        Functions {
            factored,
            ..Functions::of_expanded(expanded)
        },
        report,
    ))
}

/// Checks a solution against the equations themselves.
fn confirm<C: Clone + Into<Rational> + Sync>(
    reduction: &Reduction<rks_expr::Program>,
    functions: &Functions<C>,
) -> Result<(), rks_solve::Error> {
    match functions.factored() {
        [] => reduction.confirm(functions.expanded()),
        factored => reduction.confirm_factored(factored),
    }
}
