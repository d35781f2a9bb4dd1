//! One expansion: refuses what is hopeless, follows the plan, and falls back on interpolation.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rks_field::WordField;
use rks_lift::engine::Primes;
use rks_lift::interp::engine::Session;
use rks_lift::interp::{self, ProbeError};
use rks_lift::{Error, Factored, Interpolation, Lifter, ModularBox, RationalFunction};

use crate::agreement::agree;
use crate::base::{BaseField, Found, FoundFactored};
use crate::direct::Expander;
use crate::floor;
use crate::lifted::Lifted;
use crate::normal_form::NormalForm;
use crate::parts::Parts;
use crate::plan::{self, Direct, Trial};
use crate::program::Program;

/// The least memory that any method needs for a term.
const BYTES_PER_TERM: usize = 24;

/// A function to expand.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    /// Its values.
    pub black_box: &'a dyn ModularBox,
    /// Its form, if that may be used.
    pub program: Option<&'a Program>,
    /// The variable that is a square root of −1.
    pub imaginary: Option<usize>,
    /// Whether the results may come from the form, and not from probes of the box.
    pub is_planned: bool,
    /// The program in whose variables it is, if those need a normal form.
    pub relations: Option<&'a Program>,
}

impl<'a> Task<'a> {
    /// It is planned, unless the program is opaque or there is none.
    pub fn new(black_box: &'a dyn ModularBox, program: Option<&'a Program>) -> Self {
        Self {
            black_box,
            program: program.filter(|program| !program.is_opaque),
            imaginary: None,
            is_planned: true,
            relations: None,
        }
        .in_variables_of(program)
    }

    /// Takes the relations among that program's variables.
    #[must_use]
    pub fn in_variables_of(self, program: Option<&'a Program>) -> Self {
        let relations = program.filter(|program| program.relations.need_normal_form());
        Self { relations, ..self }
    }

    pub(crate) fn of(program: &'a Program) -> Self {
        Self::new(program, Some(program))
    }

    /// Direct arithmetic keeps its results in the normal `form`, and leaves their check to the caller.
    #[inline(never)]
    pub(crate) fn reducing<R: BaseField>(
        self,
        base: R,
        lifter: &Lifter,
        form: Option<&NormalForm<R>>,
    ) -> Found<R::Coefficient> {
        let options = lifter.settings().0;
        let mut session = options.session();
        let lifter = &lifter.with_options(options.clone().seed(session.report().seed));
        let least_terms = match form {
            Some(_) => 0.0,
            None => self.least_terms(base.prime_field(), &session, true)?,
        };
        let Some(program) = self.planned(&session) else {
            return base.functions(lifter, self.black_box, self.imaginary);
        };
        if let Some(parts) = Parts::of(program, self.imaginary) {
            let expand = |part: &Program, imaginary, lifter: &Lifter| {
                let mut task = Task::of(part);
                task.imaginary = imaginary;
                task.functions(base, lifter)
            };
            return parts.expand(lifter, &expand, RationalFunction::among);
        }
        let degrees = program.degrees();
        let least_terms = degrees.map_or(0.0, |_| least_terms);
        match plan::plan(&program.graph, degrees, base, least_terms, form) {
            Some(plan) => self.follow(plan, program, base, lifter, form, &mut session),
            None => self.interpolate(program, base, lifter),
        }
    }

    /// Each output with its denominator as a product. The variables have no relations.
    ///
    /// # Errors
    /// Those of the `lifter`.
    #[inline(never)]
    pub fn factored<R: BaseField>(self, base: R, lifter: &Lifter) -> FoundFactored<R::Coefficient> {
        let session = lifter.settings().0.session();
        self.least_terms(base.prime_field(), &session, false)?;
        let expand = |part: &Program, _, lifter: &Lifter| base.factored(lifter, part);
        let program = self.planned(&session);
        match program.and_then(|program| Parts::of(program, None)) {
            Some(parts) => parts.expand(lifter, &expand, Factored::among),
            None => base.factored(lifter, self.black_box),
        }
    }

    /// Whether direct arithmetic would give quotients that may be too long for a line.
    pub fn is_beyond_lines<R: BaseField>(self, base: R, lifter: &Lifter) -> bool {
        let program = self.planned(&lifter.settings().0.session());
        let program = program.filter(|own| {
            own.degrees().is_none() && own.kind().total_degree() > base.longest_line()
        });
        let plan = program.and_then(|own| plan::plan(&own.graph, None, base, 0.0, None));
        plan.is_some_and(|plan| plan.line_degree > base.longest_line() as f64)
    }

    fn interpolate<R: BaseField>(
        self,
        program: &Program,
        base: R,
        lifter: &Lifter,
    ) -> Found<R::Coefficient> {
        if let Some(bounded) = self.imaginary.and_then(|unit| program.with_number(unit)) {
            return base.functions(lifter, &bounded, self.imaginary);
        }
        match base
            .prime_field()
            .and_then(|field| Lifted::of(program, field))
        {
            Some(lifted) => lifted.functions(base, self.black_box, lifter),
            None => base.functions(lifter, self.black_box, self.imaginary),
        }
    }

    fn planned(self, session: &Session) -> Option<&'a Program> {
        self.program
            .filter(|_| self.is_planned && !session.asks_for_interpolation())
    }

    /// The proven least terms of the largest result, unless that is beyond the limits. If the results
    /// `are_expanded`, all must fit in memory together.
    fn least_terms(
        self,
        modulus: Option<WordField>,
        session: &Session,
        are_expanded: bool,
    ) -> Result<f64, Error> {
        let of_each =
            |program: &Program| floor::least_terms(&program.graph, modulus, self.imaginary);
        let least = self.program.map(of_each).unwrap_or_default();
        let largest = least.iter().copied().fold(0.0, f64::max);
        let all = least.iter().sum();
        let held = if are_expanded { all } else { largest };
        let limit = session.term_limit(BYTES_PER_TERM);
        let memory = session.meter().memory();
        match () {
            _ if largest > limit as f64 => Err(interp::Error::TermLimit(limit).into()),
            _ if held * BYTES_PER_TERM as f64 > memory as f64 => {
                Err(ProbeError::Memory(memory).into())
            }
            _ => Ok(largest),
        }
    }

    fn follow<R: BaseField>(
        self,
        plan: Direct,
        program: &Program,
        base: R,
        lifter: &Lifter,
        form: Option<&NormalForm<R>>,
        session: &mut Session,
    ) -> Found<R::Coefficient> {
        let (options, max_coefficient_bits) = lifter.settings();
        let limit = session.term_limit(BYTES_PER_TERM);
        let probes = Arc::new(AtomicU64::new(0));
        if let Some(trial) = plan.trial {
            let (limited, is_binding) = match trial {
                Trial::Terms(terms) => {
                    (options.clone().max_terms(terms.min(limit)), terms >= limit)
                }
                Trial::Probes(most) => (options.clone().max_probes(most), false),
            };
            let limited = lifter.with_options(limited.counting(Arc::clone(&probes)));
            match self.interpolate(program, base, &limited) {
                Err(Error::Interpolation(error)) if is_cancelled(&error) => {
                    return Err(error.into());
                }
                Err(_) if !is_binding => {}
                outcome => return outcome,
            }
        }
        let meter = session.meter();
        meter.announce("direct arithmetic", 0);
        let mut expander = Expander::new(base, lifter, plan.layout, form, session.meter());
        let field = base
            .prime_field()
            .unwrap_or_else(|| Primes::new().fourier(session.rng()));
        let checked = expander.results(&program.graph).filter(|results| {
            meter.announce("checking", 0);
            let rng = session.rng().fork();
            let sides = results.iter();
            let sides =
                sides.map(|result| vec![(result.numerator(), 1), (result.denominator(), -1)]);
            form.is_some()
                || agree(
                    base,
                    self.black_box,
                    &sides.collect::<Vec<_>>(),
                    field,
                    &meter,
                    rng,
                )
        });
        let checked = match self.imaginary {
            Some(unit) => checked.and_then(|results| {
                let reduce = |result| R::reduced(result, unit, session.rng());
                results.into_iter().map(reduce).collect()
            }),
            None => checked,
        };
        // Where direct arithmetic fails, interpolation does the job or names the limit.
        let results = match (checked, expander.failure) {
            (Some(results), _) => results,
            (_, Some(rks_arith::Error::Interpolation(error))) if is_cancelled(&error) => {
                return Err(error.into());
            }
            (_, failure) => {
                return match (self.interpolate(program, base, lifter), failure) {
                    // Direct arithmetic has no such limit, so it is the other one that the user can raise.
                    (Err(Error::DegreeLimit(_)), Some(rks_arith::Error::TermLimit(limit))) => {
                        Err(interp::Error::TermLimit(limit).into())
                    }
                    (outcome, _) => outcome,
                };
            }
        };
        let is_too_long = |number| R::length(number) > max_coefficient_bits;
        for side in results
            .iter()
            .flat_map(|result| [result.numerator(), result.denominator()])
        {
            if side.len() > limit {
                return Err(interp::Error::TermLimit(limit).into());
            }
            if side.coefficients().iter().any(is_too_long) {
                return Err(Error::CoefficientLimit(max_coefficient_bits));
            }
        }
        let work = expander.arithmetic.report();
        let mut report = session.report();
        report.is_direct = true;
        report.probes += probes.load(Ordering::Relaxed);
        report.error_bound = work.error_bound;
        report.retries = work.retries;
        if base.prime_field().is_none() {
            report.primes.extend(work.primes);
        }
        report.primes.push(field.modulus());
        Ok(Interpolation::new(results, report))
    }
}

fn is_cancelled(error: &interp::Error) -> bool {
    matches!(error, interp::Error::Probe(ProbeError::Cancelled))
}
