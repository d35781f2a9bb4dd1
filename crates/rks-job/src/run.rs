//! The second step of a job: finds the results, and checks them.

use rks_arith::Rationals;
use rks_expand::engine::{Task, solution_program, zero_tests};
use rks_expr::Program;
use rks_field::Rng;
use rks_interp::{Journal, Optimize, Report};
use rks_lift::{Lifter, ModularBox, RationalFunction};
use rks_solve::Reduction;

use crate::algebra::Operands;
use crate::base::Base;
use crate::error::Error;
use crate::job::{Form, Job};
use crate::operation::Operation;
use crate::outcome::{Outcome, Results};
use crate::prepared::{Prepared, Subject};
use crate::reader::Reader;
use crate::rules::Rules;
use crate::source::Source;
use crate::{forms, hints, irreducible};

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
        let adviser = match &self.subject {
            Subject::System(system) => system.adviser.as_ref(),
            _ => None,
        };
        let watched = adviser.map(|adviser| adviser.watching(self.job));
        let mut reader = Reader {
            job: watched.as_ref().unwrap_or(self.job),
            notes: self.notes.clone(),
        };
        let mut rules = self.rules.clone();
        let found = match self.job.modulus {
            _ if matches!(self.job.operation, Operation::Ranks) => self.ranks(seed),
            None => self.over(Rationals, route, seed, &mut reader, &mut rules),
            Some(field) => self.over(field, route, seed, &mut reader, &mut rules),
        };
        let (results, mut report) = found.map_err(|error| error.with_seed(seed))?;
        reader
            .notes
            .extend(adviser.and_then(|adviser| adviser.advice()).cloned());
        if let Some(tests) = self.program().map(zero_tests) {
            report.probes += tests.probes;
            report.error_bound += tests.chance;
        }
        Ok(Outcome {
            results,
            report,
            variables: self.variables.clone(),
            shape: self
                .program()
                .and_then(Program::shape)
                .filter(|_| rules.is_none()),
            rules,
            notes: reader.notes,
        })
    }

    /// They were found when the text was read, and are integers whatever the field.
    fn ranks(&self, seed: u64) -> Result<(Results, Report), Error> {
        let program = self.program().expect("ranks come from a text");
        let ranks = (0..self.expressions()).filter_map(|output| program.expanded(output));
        let lifter = self.job.lifter(seed, 0.5, Optimize::Time);
        let mut report = lifter.nothing::<()>().report().clone();
        let ranks = ranks.map(RationalFunction::from).collect();
        let functions = forms::of_expanded(Rationals, ranks, &lifter, self.job, &mut report)?;
        Ok((Results::Exact(functions), report))
    }

    fn over<B: Base>(
        &self,
        base: B,
        route: Route<'_>,
        seed: u64,
        reader: &mut Reader<'_>,
        rules: &mut Option<Rules>,
    ) -> Result<(Results, Report), Error> {
        let job = reader.job;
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
            Subject::Box(_) | Subject::Composed(_) => (None, None),
            Subject::System(system) => {
                let reduction = &system.reduction;
                solution = is_planned.then(|| solution_program(reduction)).flatten();
                (solution.as_ref(), Some(reduction))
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
        let mut task = Task::new(black_box.expect("only operands can lack a box"), program)
            .in_variables_of(self.program());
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
        let spent = self
            .program()
            .map_or(0.0, |program| zero_tests(program).chance);
        let series = self.series_variable()?;
        let is_related = task.relations.is_some() || task.imaginary.is_some();
        // A later step has its share too.
        let has_later_step = series.is_some() || is_related && job.form != Form::Expanded;
        let share = (share - spent / job.error_bound) * if has_later_step { 0.25 } else { 1.0 };
        let lifter =
            job.lifter(seed, share, usual)
                .factors(hints::expand(reader, &self.variables, seed)?);
        let is_empty = match reduction {
            Some(reduction) => reduction.entries().is_empty(),
            None => program.is_some_and(|program| program.output_names().is_empty()),
        };
        let form = match job.form {
            _ if is_related => Form::Expanded,
            _ if series.is_some() => Form::FactoredDenominator,
            form => form,
        };
        let (functions, mut report) = match form {
            _ if is_empty => forms::plain(lifter.nothing()),
            Form::Irreducible => return irreducible::run(base, task, &lifter, reduction),
            Form::Expanded => forms::plain(task.functions(base, &lifter)?),
            _ => forms::factored(base, forms::with_factors(base, task, &lifter)?, form, job)?,
        };
        report.error_bound += reduction.map_or(0.0, Reduction::error_bound);
        if let Some(reduction) = reduction {
            base.confirm(reduction, &functions)?;
        }
        if !has_later_step {
            return Ok((base.results(functions), report));
        }
        // The job's bounds and method were for the step before.
        let lifter =
            Lifter::new(job.limited(seed, share)).max_coefficient_bits(job.max_coefficient_bits);
        if let Some(series) = series {
            let (coefficients, orders) =
                forms::series(base, functions, series, task, (&lifter, job), &mut report)?;
            *rules = Some(Rules::of_series(
                rules.take(),
                &self.variables[series.0],
                &orders,
            ));
            return Ok((base.results(coefficients), report));
        }
        let functions = forms::of_expanded(base, functions.expanded, &lifter, job, &mut report)?;
        Ok((base.results(functions), report))
    }
}
