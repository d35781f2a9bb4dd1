//! `mul` and `gcd`: expands every operand, and folds them.

use std::collections::HashMap;
use std::ops::ControlFlow;

use rks_arith::{Arithmetic, Rationals, Ring, gaussian};
use rks_expr::Program;
use rks_field::{Field, Residue, Rng};
use rks_interp::{Interpolation, Interpolator, Polynomial, Report};
use rks_lift::{Lifter, Rational, RationalFunction};
use rks_poly::Layout;

use crate::arguments::Common;
use crate::failure::Failure;
use crate::output::Output;
use crate::progress::Bar;
use crate::{input, launcher, options};

#[derive(Clone, Copy)]
pub enum Operation {
    Product,
    Gcd,
}

type Expansion<C> = Result<Interpolation<RationalFunction<C>>, rks_lift::Error>;

struct Fold<'a> {
    operation: Operation,
    programs: &'a [Program],
    variables: &'a [String],
    options: Interpolator,
    max_coefficient_bits: u64,
    seed: u64,
}

pub fn run(common: &Common, operation: Operation) -> Result<(), Failure> {
    options::start(common)?;
    #[cfg(feature = "mpi")]
    if let Some(world) = crate::cluster::World::join(common)? {
        // These operations have no black box to spread.
        return if world.is_coordinator() {
            compute(common, operation)
        } else {
            Ok(())
        };
    }
    if !common.no_mpi {
        launcher::warn_of_copies();
    }
    compute(common, operation)
}

fn compute(common: &Common, operation: Operation) -> Result<(), Failure> {
    let compiler = input::compiler(common);
    let programs: Vec<Program> = input::read(common)?
        .iter()
        .map(|input| input.compile(&compiler, !common.quiet))
        .collect::<Result<_, _>>()?;

    let variables = match &common.vars {
        // A program lists the imaginary unit after the declared variables, if it has it and they do not.
        Some(_) => programs
            .iter()
            .map(Program::variables)
            .max_by_key(|names| names.len())
            .unwrap_or_default()
            .to_vec(),
        None => rks_expr::natural_order(programs.iter().flat_map(Program::variables)),
    };
    let output = Output::prepare(common, &variables, None)?;
    let bar = Bar::new(common);
    let show = bar.observer();
    let options = options::limited(common).observer(move |progress| {
        show(progress);
        ControlFlow::Continue(())
    });
    let seed = common.seed.unwrap_or_else(Rng::fresh_seed);
    let fold = Fold {
        operation,
        programs: &programs,
        variables: &variables,
        options,
        max_coefficient_bits: common.max_coefficient_bits,
        seed,
    };
    match common.modulus {
        None => {
            let (result, report) = match common.imaginary_among(&variables) {
                Some(unit) => fold.over_gaussian(common, unit)?,
                None => fold.over(
                    Rationals,
                    |expanded| expanded,
                    |lifter, program| program.expand(lifter),
                )?,
            };
            drop(bar);
            output.emit(
                &[RationalFunction::from_polynomial(result, Rational::ONE)],
                None,
                &report,
            )
        }
        Some(field) => {
            let reduce = |expanded: Polynomial<Rational>| {
                expanded
                    .filter_map(|c| c.residue(&field).filter(|&residue| !field.is_zero(residue)))
            };
            let (result, mut report) = fold.over(field, reduce, |lifter, program| {
                program.expand_modulo(lifter, field)
            })?;
            drop(bar);
            report.primes = vec![field.modulus()];
            let result = RationalFunction::from_polynomial(
                result.map(|residue: Residue| field.value(residue)),
                1,
            );
            output.emit(&[result], None, &report)
        }
    }
}

impl Fold<'_> {
    fn arithmetic<R: Ring>(&self, ring: R) -> Arithmetic<R> {
        Arithmetic::with_options(ring, self.options.clone().seed(self.seed))
            .max_coefficient_bits(self.max_coefficient_bits)
    }

    /// Gives a lifter with a new seed each time. All share the chance of error that one result is allowed.
    fn lifters(&self, for_each_operand: usize) -> impl FnMut() -> Lifter {
        let mut rng = Rng::new(!self.seed);
        let operands: usize = self
            .programs
            .iter()
            .map(|program| program.output_names().len())
            .sum();
        let options = self
            .options
            .clone()
            .error_bound((-41f64).exp2() / (operands * for_each_operand) as f64);
        move || {
            Lifter::new(options.clone().seed(rng.word()))
                .max_coefficient_bits(self.max_coefficient_bits)
        }
    }

    fn over<R: Ring>(
        &self,
        ring: R,
        convert: impl Fn(Polynomial<Rational>) -> Polynomial<R::Coefficient>,
        expand: impl Fn(&Lifter, &Program) -> Expansion<R::Coefficient>,
    ) -> Result<(Polynomial<R::Coefficient>, Report), Failure> {
        let mut arithmetic = self.arithmetic(ring);
        let mut lifter = self.lifters(1);
        let mut reports = Vec::new();
        let operands = self.operands(
            &convert,
            &mut |program| expand(&lifter(), program),
            &mut reports,
        )?;
        let mut result = convert(self.identity());
        let _span = self.stage(operands.len());
        for operand in &operands {
            result = match self.operation {
                Operation::Product => arithmetic.mul(&result, operand)?,
                Operation::Gcd => arithmetic.gcd(&result, operand)?.gcd,
            };
        }
        Ok((result, with_earlier(arithmetic.report(), reports)))
    }

    /// Over ℚ(i), where `unit` is the place of i among all variables.
    fn over_gaussian(
        &self,
        common: &Common,
        unit: usize,
    ) -> Result<(Polynomial<Rational>, Report), Failure> {
        let mut arithmetic = self.arithmetic(Rationals);
        let mut lifter = self.lifters(3);
        let mut reports = Vec::new();
        let mut expand = |program: &Program| match common.imaginary_among(program.variables()) {
            Some(unit) => lifter().functions_with_imaginary(program, unit),
            None => program.expand(&lifter()),
        };
        let operands = self.operands(&|expanded| expanded, &mut expand, &mut reports)?;
        let mut result = self.identity();
        let _span = self.stage(operands.len());
        for operand in operands
            .into_iter()
            .map(|operand| gaussian::reduced(operand, unit))
        {
            result = match self.operation {
                Operation::Product => gaussian::reduced(arithmetic.mul(&result, &operand)?, unit),
                Operation::Gcd => {
                    gaussian::gcd(&lifter(), [&result, &operand], unit, &mut reports)?
                }
            };
        }
        Ok((result, with_earlier(arithmetic.report(), reports)))
    }

    /// What `--verbose` reports for the operation itself.
    fn stage(&self, operands: usize) -> tracing::Span {
        let name = match self.operation {
            Operation::Product => "multiplying",
            Operation::Gcd => "finding the GCD",
        };
        tracing::info_span!("stage", name, operands)
    }

    /// What the operation gives for no operands.
    fn identity(&self) -> Polynomial<Rational> {
        let value = match self.operation {
            Operation::Product => Rational::ONE,
            Operation::Gcd => Rational::ZERO,
        };
        Polynomial::constant(value, self.variables.len())
    }

    /// All expressions, expanded. The small ones come first, which keeps intermediate results small.
    fn operands<C>(
        &self,
        convert: &dyn Fn(Polynomial<Rational>) -> Polynomial<C>,
        expand: &mut dyn FnMut(&Program) -> Expansion<C>,
        reports: &mut Vec<Report>,
    ) -> Result<Vec<Polynomial<C>>, Failure> {
        let mut operands = Vec::new();
        for program in self.programs {
            for output in 0..program.output_names().len() {
                let operand = match program.expanded(output) {
                    Some(expanded) => convert(expanded),
                    None => {
                        let found = expand(&program.select(output).expect("the output exists"))?;
                        reports.push(found.report().clone());
                        let function = found.into_results().remove(0);
                        if !function.is_polynomial() {
                            return Err(Failure::Input(format!(
                                "expression {} is not a polynomial",
                                operands.len() + 1
                            )));
                        }
                        let [numerator, _] = function.into_parts();
                        numerator
                    }
                };
                operands.push(self.in_all_variables(operand, program.variables()));
            }
        }
        operands.sort_by_key(Polynomial::len);
        Ok(operands)
    }

    /// One input's variables are in the same order as all are, so the terms keep theirs.
    fn in_all_variables<C>(&self, polynomial: Polynomial<C>, own: &[String]) -> Polynomial<C> {
        if own == self.variables {
            return polynomial;
        }
        let places: HashMap<&String, usize> = own.iter().zip(0..).collect();
        let sources: Vec<Option<usize>> = self
            .variables
            .iter()
            .map(|name| places.get(name).copied())
            .collect();
        let (monomials, coefficients) = polynomial.into_parts();
        let layout = Layout::new(
            &sources
                .iter()
                .map(|source| source.map_or(0, |i| monomials.layout().capacity(i)))
                .collect::<Vec<_>>(),
        );
        Polynomial::from_sorted(
            monomials.repack(layout, |packed, i| {
                sources[i].map_or(0, |i| monomials.layout().get(packed, i))
            }),
            coefficients,
        )
    }
}

/// Adds the work of `earlier` interpolations to a report.
fn with_earlier(mut report: Report, earlier: Vec<Report>) -> Report {
    report
        .primes
        .splice(..0, earlier.iter().flat_map(|other| other.primes.clone()));
    for other in earlier {
        report.probes += other.probes;
        report.error_bound += other.error_bound;
        report.black_box_time += other.black_box_time;
        report.retries.extend(other.retries);
    }
    report
}
