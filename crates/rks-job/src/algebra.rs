//! Products and GCDs: expands every operand, and folds them.

use std::collections::HashMap;

use rks_arith::{Arithmetic, Rationals, gaussian};
use rks_expand::engine::{Task, add_report};
use rks_expr::Program;
use rks_field::Rng;
use rks_field::sorting::Order;
use rks_interp::{Optimize, Report};
use rks_lift::{Interpolation, Lifter, ModularBox, Polynomial, Rational, RationalFunction};
use rks_quotient::engine::Scalars;

use crate::base::Base;
use crate::error::Error;
use crate::job::Job;
use crate::outcome::{Functions, Results};

#[derive(Clone, Copy)]
pub(crate) enum Fold {
    Product,
    Gcd,
}

pub(crate) struct Operands<'a> {
    pub job: &'a Job,
    pub programs: &'a [Program],
    /// Those of all programs.
    pub variables: &'a [String],
    pub seed: u64,
    /// The box to probe instead of the only program.
    pub routed: Option<&'a dyn ModularBox>,
}

/// The interpolations of a job. Each has its own seed, and together they have half of the error bound.
struct Steps<'a> {
    job: &'a Job,
    rng: Rng,
    share: f64,
    reports: Vec<Report>,
}

impl Steps<'_> {
    fn lifter(&mut self) -> Lifter {
        self.job.lifter(self.rng.word(), self.share, Optimize::Time)
    }
}

/// The expressions that follow so many `earlier` ones, unless one has a denominator.
pub(crate) fn polynomials<C>(
    found: Interpolation<RationalFunction<C>>,
    earlier: usize,
) -> Result<Vec<Polynomial<C>>, Error> {
    let functions = found.into_results();
    if let Some(place) = functions
        .iter()
        .position(|function| !function.is_polynomial())
    {
        let message = format!(
            "expression {} is not a polynomial, as it has a denominator",
            earlier + place + 1
        );
        return Err(Error::input(message));
    }
    let numerator = |[numerator, _]: [_; 2]| numerator;
    let parts = functions.into_iter().map(RationalFunction::into_parts);
    Ok(parts.map(numerator).collect())
}

/// How many expressions these have together.
pub(crate) fn expressions(programs: &[Program]) -> usize {
    programs
        .iter()
        .map(|program| program.output_names().len())
        .sum()
}

impl Operands<'_> {
    pub fn fold<B: Base>(&self, base: B, fold: Fold) -> Result<(Results, Report), Error> {
        let Some(unit) = self.job.imaginary_among(self.variables) else {
            return self.fold_with(base, fold, 1, |arithmetic, _, result, operand| {
                Ok(match fold {
                    Fold::Product => arithmetic.mul(result, &operand)?,
                    Fold::Gcd => arithmetic.gcd(result, &operand)?.gcd,
                })
            });
        };
        // Each operand is expanded, and its GCD over ℚ(i) interpolates twice.
        self.fold_with(Rationals, fold, 3, |arithmetic, steps, result, operand| {
            let operand = gaussian::reduced(operand, unit);
            Ok(match fold {
                Fold::Product => gaussian::reduced(arithmetic.mul(result, &operand)?, unit),
                Fold::Gcd => {
                    let lifter = steps.lifter();
                    gaussian::gcd(&lifter, [result, &operand], unit, &mut steps.reports)?
                }
            })
        })
    }

    fn fold_with<B: Base>(
        &self,
        base: B,
        fold: Fold,
        steps_per_operand: usize,
        combine: impl Fn(
            &mut Arithmetic<B>,
            &mut Steps<'_>,
            &Polynomial<B::Coefficient>,
            Polynomial<B::Coefficient>,
        ) -> Result<Polynomial<B::Coefficient>, Error>,
    ) -> Result<(Results, Report), Error> {
        let job = self.job;
        let mut arithmetic = Arithmetic::with_options(base, job.limited(self.seed, 0.5))
            .max_coefficient_bits(job.max_coefficient_bits);
        let mut steps = Steps {
            job,
            rng: Rng::new(!self.seed),
            share: 0.5 / (expressions(self.programs) * steps_per_operand) as f64,
            reports: Vec::new(),
        };
        let mut operands = self.expanded(base, &mut steps)?;
        // The small ones come first, which keeps intermediate results small.
        operands.order_by_key(Polynomial::len);
        let (name, identity) = match fold {
            Fold::Product => ("multiplying", Rational::ONE),
            Fold::Gcd => ("finding the GCD", Rational::ZERO),
        };
        let _span = tracing::info_span!("stage", name, operands = operands.len());
        let mut result = base
            .image(Polynomial::constant(identity, self.variables.len()))
            .expect("it is an integer");
        for operand in operands {
            result = combine(&mut arithmetic, &mut steps, &result, operand)?;
        }
        let mut report = arithmetic.report();
        let last_primes = std::mem::take(&mut report.primes);
        for step in steps.reports {
            add_report(&mut report, step);
        }
        report.primes.extend(last_primes);
        if let Some(field) = base.prime_field() {
            report.primes = vec![field.modulus()];
        }
        let result = RationalFunction::from_polynomial(result, base.scalars().unit());
        let functions = Functions::of_expanded(vec![result]);
        Ok((base.results(functions), report))
    }

    fn expanded<B: Base>(
        &self,
        base: B,
        steps: &mut Steps<'_>,
    ) -> Result<Vec<Polynomial<B::Coefficient>>, Error> {
        let job = self.job;
        if let Some(black_box) = self.routed {
            let lifter = job.lifter(
                self.seed,
                0.5 / expressions(self.programs) as f64,
                Optimize::Time,
            );
            let found = base.functions(&lifter, black_box, job.imaginary_among(self.variables))?;
            steps.reports.push(found.report().clone());
            return polynomials(found, 0);
        }
        let all: HashMap<_, _> = self.variables.iter().zip(0..).collect();
        let mut operands = Vec::new();
        for program in self.programs {
            // One text's variables are in the same order as all are, so the terms keep theirs.
            let places: Vec<usize> = program.variables().iter().map(|name| all[name]).collect();
            for output in 0..program.output_names().len() {
                let written = program.expanded(output);
                let mut operand = match written.and_then(|written| base.image(written)) {
                    Some(written) => written,
                    None => {
                        let own = program.select(output).expect("the output exists");
                        let mut task = Task::new(&own, Some(&own));
                        task.imaginary = job.imaginary_among(own.variables());
                        let found = task.functions(base, &steps.lifter())?;
                        steps.reports.push(found.report().clone());
                        polynomials(found, operands.len())?.remove(0)
                    }
                };
                if places.len() < all.len() {
                    operand = operand.among(&places, all.len());
                }
                operands.push(operand);
            }
        }
        Ok(operands)
    }
}
