//! One expansion: follows the plan, checks a direct result, and falls back on interpolation.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rks_arith::{Arithmetic, Rationals, Ring};
use rks_field::{Field, Residue, Rng, WordField};
use rks_lift::engine::{Primes, generic_extension};
use rks_lift::interp::engine::Session;
use rks_lift::interp::{self, ProbeError};
use rks_lift::{Error, Interpolation, Lifter, ModularBox, Rational, RationalFunction};
use rks_poly::{BlackBox, Degrees, Layout, Meter, Points, Polynomial, Prober};
use rks_solve::Reduction;

use super::integer_matrix::IntegerMatrix;
use super::plan::Trial;
use super::terms::{Product, Terms};
use super::walk::walk;
use super::{floor, plan};
use crate::Program;
use crate::graph::Graph;
use crate::term_list::Monomial;

/// The least memory that any method needs for a term.
const BYTES_PER_TERM: usize = 24;
/// What a number beyond one word takes beside its digits.
const LONG_NUMBER_BYTES: u64 = 96;

pub(super) type Found<C> = Result<Interpolation<RationalFunction<C>>, Error>;

/// One function in both of its forms.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub black_box: &'a dyn ModularBox,
    /// `None` if only the values may be used.
    pub graph: Option<&'a Graph>,
    /// Those of a graph of polynomials.
    pub degrees: Option<&'a Degrees>,
}

impl<'a> Subject<'a> {
    pub fn solution(reduction: &'a Reduction<Program>, graph: Option<&'a Graph>) -> Self {
        Self {
            black_box: reduction,
            graph: graph.filter(|_| !reduction.coefficients().is_opaque),
            degrees: None,
        }
    }

    pub fn exact(self, lifter: &Lifter) -> Found<Rational> {
        let job = Job {
            subject: self,
            ring: Rationals,
            modulus: None,
            convert: &Some,
            bits: Rational::bits,
            residue: &|number, field| number.residue(field),
            interpolate: &|lifter| lifter.functions(self.black_box),
        };
        job.run(lifter)
    }

    pub fn modulo(self, lifter: &Lifter, field: WordField) -> Found<Residue> {
        let reduce = |polynomial: Polynomial<Rational>| {
            let residues = polynomial
                .coefficients()
                .iter()
                .map(|number| number.residue(&field));
            Some(Polynomial::new(
                &field,
                polynomial.monomials(),
                &residues.collect::<Option<Vec<_>>>()?,
            ))
        };
        let job = Job {
            subject: self,
            ring: field,
            modulus: Some(field),
            convert: &reduce,
            bits: |_| 0,
            residue: &|&residue, _| Some(residue),
            interpolate: &|lifter| lifter.functions_modulo(self.black_box, field),
        };
        job.run(lifter)
    }
}

/// Takes a polynomial into the ring, unless a denominator vanishes there.
type Convert<'a, C> = &'a dyn Fn(Polynomial<Rational>) -> Option<Polynomial<C>>;
/// Takes a coefficient into the field of the check.
type Reduce<'a, C> = &'a dyn Fn(&C, &WordField) -> Option<Residue>;

struct Job<'a, R: Ring> {
    subject: Subject<'a>,
    ring: R,
    modulus: Option<WordField>,
    convert: Convert<'a, R::Coefficient>,
    /// What a coefficient counts towards the limit on bits.
    bits: fn(&R::Coefficient) -> u64,
    residue: Reduce<'a, R::Coefficient>,
    interpolate: &'a dyn Fn(&Lifter) -> Found<R::Coefficient>,
}

impl<R: Ring + Copy> Job<'_, R> {
    fn run(&self, lifter: &Lifter) -> Found<R::Coefficient> {
        let Self {
            subject: Subject { graph, degrees, .. },
            modulus,
            ..
        } = *self;
        let (options, max_coefficient_bits) = lifter.settings();
        let mut session = options.session();
        let options = options.clone().seed(session.report().seed);
        let lifter = lifter.with_options(options.clone());
        let Some(graph) = graph else {
            return (self.interpolate)(&lifter);
        };
        let least_terms = refuse_hopeless(graph, modulus, &session, true)?;
        let limit = session.term_limit(BYTES_PER_TERM);
        let is_free = !session.asks_for_interpolation();
        let Some(direct) = is_free
            .then(|| {
                plan::plan(
                    graph,
                    degrees,
                    modulus.is_some(),
                    degrees.map_or(0.0, |_| least_terms),
                )
            })
            .flatten()
        else {
            return (self.interpolate)(&lifter);
        };

        let probes = Arc::new(AtomicU64::new(0));
        if let Some(trial) = direct.trial {
            let (limited, is_binding) = match trial {
                Trial::Terms(terms) => {
                    (options.clone().max_terms(terms.min(limit)), terms >= limit)
                }
                Trial::Probes(most) => (options.clone().max_probes(most), false),
            };

            match (self.interpolate)(&lifter.with_options(limited.counting(Arc::clone(&probes)))) {
                Err(error) if !is_binding && !is_cancelled(&error) => {}
                outcome => return outcome,
            }
        }
        session.meter().announce("direct arithmetic", 0);
        let mut expander = Expander {
            job: self,
            arithmetic: Arithmetic::with_options(self.ring, options)
                .max_coefficient_bits(max_coefficient_bits),
            layout: direct.layout,
            meter: session.meter(),
            held: Rc::default(),
            failure: None,
        };
        let results = expander.results(graph);
        if let Some(rks_arith::Error::Interpolation(
            error @ interp::Error::Probe(ProbeError::Cancelled),
        )) = expander.failure
        {
            return Err(error.into());
        }
        let field = modulus.unwrap_or_else(|| Primes::new().fourier(session.rng()));
        // Where direct arithmetic fails, interpolation does the job or names the limit.
        let Some(results) = results.filter(|results| self.agree(results, field, &mut session))
        else {
            return match ((self.interpolate)(&lifter), expander.failure) {
                // Direct arithmetic has no such limit, so it is the other one that the user can raise.
                (Err(Error::DegreeLimit(_)), Some(rks_arith::Error::TermLimit(limit))) => {
                    Err(interp::Error::TermLimit(limit).into())
                }
                (outcome, _) => outcome,
            };
        };
        for side in results
            .iter()
            .flat_map(|result| [result.numerator(), result.denominator()])
        {
            if side.len() > limit {
                return Err(interp::Error::TermLimit(limit).into());
            }
            let mut bits = side.coefficients().iter().map(self.bits);
            if bits.any(|bits| bits > max_coefficient_bits) {
                return Err(Error::CoefficientLimit(max_coefficient_bits));
            }
        }
        let work = expander.arithmetic.report();
        let mut report = session.report();
        report.is_direct = true;
        report.probes += probes.load(Ordering::Relaxed);
        report.error_bound = work.error_bound;
        report.retries = work.retries;
        report.primes = if modulus.is_some() {
            Vec::new()
        } else {
            work.primes
        };
        report.primes.push(field.modulus());
        Ok(Interpolation::new(results, report))
    }

    /// Whether the results agree with the program at a random point, unless that is a pole. The arithmetic
    /// is exact, so this guards only against faults.
    fn agree(
        &self,
        results: &[RationalFunction<R::Coefficient>],
        field: WordField,
        session: &mut Session,
    ) -> bool {
        session.meter().announce("checking", 0);
        let black_box = self.subject.black_box;
        let degree = black_box.kind().total_degree() as f64;
        let rng = session.rng().fork();
        let meter = session.meter();
        let residue = |number: &R::Coefficient| (self.residue)(number, &field);
        // In the prime field itself a divisor can vanish at all points.
        match self
            .modulus
            .and_then(|base| generic_extension(base, degree))
        {
            Some(extension) => black_box
                .over_extension(extension)
                .is_some_and(|evaluator| {
                    let lift = |number: &_| Some(extension.embed(field.value(residue(number)?)));
                    agree_at_a_point(&*evaluator, results, &lift, &meter, rng)
                }),
            None => black_box.modulo(field).is_some_and(|evaluator| {
                agree_at_a_point(&*evaluator, results, &residue, &meter, rng)
            }),
        }
    }
}

fn agree_at_a_point<F: Field, C>(
    evaluator: &dyn BlackBox<F>,
    results: &[RationalFunction<C>],
    residue: &dyn Fn(&C) -> Option<F::Elem>,
    meter: &Meter,
    mut rng: Rng,
) -> bool {
    let field = evaluator.field();
    let point = field.random_units(evaluator.variables(), &mut rng);
    let Ok((values, poles)) = Prober::new(evaluator, meter).try_points(Points::new(&point, 1))
    else {
        return false;
    };
    let at_point = |side: &Polynomial<C>| {
        let residues: Option<Vec<_>> = side.coefficients().iter().map(residue).collect();
        Some(side.monomials().evaluate(&field, &point, &residues?))
    };
    let agrees = |(function, values): (&RationalFunction<_>, Vec<F::Elem>)| {
        let sides = at_point(function.numerator()).zip(at_point(function.denominator()));
        sides.is_some_and(|(top, bottom)| top == field.mul(values[0], bottom))
    };
    !poles.is_empty() || results.iter().zip(values).all(agrees)
}

/// The proven least terms of the largest result, unless that is beyond the limits. If the results
/// `are_expanded`, all must fit in memory together.
pub(super) fn refuse_hopeless(
    graph: &Graph,
    modulus: Option<WordField>,
    session: &Session,
    are_expanded: bool,
) -> Result<f64, Error> {
    let least = floor::least_terms(graph, modulus);
    let largest = least.iter().copied().fold(0.0, f64::max);
    let held = if are_expanded {
        least.iter().sum()
    } else {
        largest
    };
    let limit = session.term_limit(BYTES_PER_TERM);
    let memory = session.meter().memory();
    match () {
        _ if largest > limit as f64 => Err(interp::Error::TermLimit(limit).into()),
        _ if held * BYTES_PER_TERM as f64 > memory as f64 => Err(ProbeError::Memory(memory).into()),
        _ => Ok(largest),
    }
}

fn is_cancelled(error: &Error) -> bool {
    matches!(
        error,
        Error::Interpolation(interp::Error::Probe(ProbeError::Cancelled))
    )
}

/// The walk on polynomials, which all have one layout.
struct Expander<'a, R: Ring> {
    job: &'a Job<'a, R>,
    arithmetic: Arithmetic<R>,
    layout: Layout,
    meter: Arc<Meter>,
    /// The bytes of all intermediate results that are still needed.
    held: Rc<Cell<u64>>,
    failure: Option<rks_arith::Error>,
}

/// A polynomial whose bytes count as held until it is dropped.
struct Held<C> {
    polynomial: Polynomial<C>,
    _share: Share,
}

struct Share(u64, Rc<Cell<u64>>);

impl Drop for Share {
    fn drop(&mut self) {
        self.1.update(|held| held - self.0);
    }
}

impl<R: Ring> Expander<'_, R> {
    fn hold(&self, polynomial: Polynomial<R::Coefficient>) -> Held<R::Coefficient> {
        let coefficients = polynomial.coefficients();
        // A few of them tell how long they are.
        let samples = coefficients.iter().step_by(coefficients.len() / 8 + 1);
        let bits = samples.map(self.job.bits).max().unwrap_or(0);
        let beyond_a_word = if bits < 64 {
            0
        } else {
            bits / 8 + LONG_NUMBER_BYTES
        };
        let bytes = size_of_val(coefficients) + size_of_val(polynomial.monomials().as_packed());
        let bytes = bytes as u64 + beyond_a_word * coefficients.len() as u64;
        self.held.update(|held| held + bytes);
        Held {
            polynomial,
            _share: Share(bytes, Rc::clone(&self.held)),
        }
    }

    fn results(&mut self, graph: &Graph) -> Option<Vec<RationalFunction<R::Coefficient>>> {
        let one = self.leaf(&[Monomial::one()])?.polynomial.coefficients()[0].clone();
        let mut results = Vec::new();
        for fraction in walk(graph, self)? {
            results.push(match fraction.denominator {
                Some(denominator) => {
                    let outcome = self
                        .arithmetic
                        .fraction(&fraction.numerator.polynomial, &denominator.polynomial);
                    outcome.map_err(|error| self.failure = Some(error)).ok()?
                }
                None => RationalFunction::from_polynomial(
                    Rc::try_unwrap(fraction.numerator)
                        .map_or_else(|shared| shared.polynomial.clone(), |own| own.polynomial),
                    one.clone(),
                ),
            });
        }
        Some(results)
    }
}

impl<R: Ring> Terms for Expander<'_, R> {
    type Value = Held<R::Coefficient>;

    fn leaf(&mut self, terms: &[Monomial]) -> Option<Self::Value> {
        (self.job.convert)(crate::forms::in_layout(terms, self.layout.clone()))
            .map(|sum| self.hold(sum))
    }

    fn sum_of_products(&mut self, products: &[Product<'_, Self::Value>]) -> Option<Self::Value> {
        let products: Vec<_> = products
            .iter()
            .map(|&(sign, factors)| (sign, factors.map(|factor| &factor.polynomial)))
            .collect();
        let outcome = self
            .arithmetic
            .sum_of_products(&self.layout, &products, self.held.get());
        let sum = outcome.map_err(|error| self.failure = Some(error)).ok()?;
        Some(self.hold(sum))
    }

    fn next_power(
        &mut self,
        before: &Self::Value,
        base: &Self::Value,
        _: u64,
    ) -> Option<Self::Value> {
        self.sum_of_products(&[(false, [before, base])])
    }

    fn integer_determinant(&mut self, matrix: &IntegerMatrix) -> Option<Self::Value> {
        let coefficient = matrix.determinant(&self.meter)?;
        self.leaf(&[Monomial {
            coefficient,
            ..Monomial::one()
        }])
    }

    fn is_monomial(&self, value: &Self::Value) -> bool {
        value.polynomial.len() <= 1
    }
}
