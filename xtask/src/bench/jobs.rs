//! What one measuring process does. Every answer is compared with the black box at fresh points.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use rks_benches::{Polygon, Product, Workload, field, fields};
use rks_expr::Program;
use rks_field::{Ark, Field, Residue, Rng, WordField};
use rks_interp::Error::{DegreeTooLarge, FieldTooSmall};
use rks_interp::{Interpolator, Method, Optimize, Procedure, Report, UnivariateKind};
use rks_lift::{Lifter, ModularBox, Revision};
use rks_poly::{Answers, BlackBox, BoxError, Points, Polynomial};
use serde::{Deserialize, Serialize};

use super::calls::{self, Call};
use super::measured::{Measured, timed};
use super::operations::Operation;
use super::systems;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Solver {
    /// Direct arithmetic or `Time`.
    Planner,
    Time,
    Probes,
    /// For few probes, from the values alone.
    Opaque,
    /// The same, but along curves even where denominators could be found first.
    Curves,
    Paper,
    PaperMeasured,
    Kronecker,
    KroneckerDense,
    Zippel,
    ZippelSparse,
    KlivansSpielman,
    ZippelInterp,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum FieldName {
    RunTime,
    Smooth,
    Goldilocks,
    BabyBear,
    Bn254,
    Bls12,
    Secp256k1,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    /// Text modulo the benchmarks' prime, with no bound on the terms.
    Modular(Workload, Solver),
    /// Text over ℚ. The time includes compiling it.
    Exact(Workload, Solver),
    /// A closure with no bounds at all.
    Closure(Product, FieldName, Solver),
    /// The same over a denominator, on BLS12-381.
    Quotient(Product, Product),
    /// A whole job on a text, which may be opaque.
    Call(Call, String, bool),
    /// One FFT of `ark-poly` over a word field, for this many points.
    ArkFft(usize),
    Arithmetic(Operation),
    /// The identities of the first, solved for the seeds of the second.
    System(Polygon, Polygon),
    Reduction(systems::Reduction),
    /// Compiling a text of about this many bytes, which repeats these three pieces. In them `#` is the
    /// number of the repetition, and `@` and `%` are remainders of that.
    Parse([String; 3], usize),
}

impl Solver {
    pub fn name(self) -> &'static str {
        match self {
            Self::Planner => "planner",
            Self::Time => "auto, time",
            Self::PaperMeasured => "paper, measured",
            Self::Probes => "auto, probes",
            Self::Opaque => "denominators first",
            Self::Curves => "curves",
            Self::ZippelSparse => "Zippel, sparse",
            Self::Paper => "paper, sparse",
            Self::Kronecker => "Kronecker, sparse",
            Self::KroneckerDense => "Kronecker, dense",
            Self::Zippel => "Zippel, dense",
            Self::KlivansSpielman => "Klivans–Spielman, sparse",
            Self::ZippelInterp => "zippel-interp crate",
        }
    }

    fn options(self, seed: u64) -> Interpolator {
        let options = Interpolator::new().seed(seed);
        match self {
            Self::PaperMeasured => options.method(Method::Paper(Procedure::new().measured())),
            Self::Planner | Self::Time | Self::ZippelInterp => options.optimize(Optimize::Time),
            Self::Probes | Self::Opaque | Self::Curves => options.optimize(Optimize::Probes),
            Self::ZippelSparse => options
                .method(Method::Zippel)
                .univariate(UnivariateKind::Sparse),
            Self::Paper => options.method(Method::Paper(Procedure::new())),
            Self::Kronecker => options.method(Method::Kronecker),
            Self::KroneckerDense => options
                .method(Method::Kronecker)
                .univariate(UnivariateKind::Dense),
            Self::Zippel => options.method(Method::Zippel),
            Self::KlivansSpielman => options.method(Method::KlivansSpielman),
        }
    }
}

impl Job {
    /// `None` if the method says that the problem is beyond it.
    pub fn run(&self, seed: u64) -> Result<Option<Measured>> {
        match self {
            Self::Modular(workload, Solver::ZippelInterp) => zippel_interp(workload),
            Self::Modular(workload, solver) => modular(workload, solver.options(seed)),
            Self::Exact(workload, solver) => exact(workload, *solver, seed).map(Some),
            Self::Closure(product, name, solver) => {
                let options = solver.options(seed);
                match name {
                    FieldName::RunTime => closure(field(), product, options),
                    FieldName::Smooth => closure(Ark::<fields::Smooth>::new(), product, options),
                    FieldName::Goldilocks => {
                        closure(Ark::<fields::Goldilocks>::new(), product, options)
                    }
                    FieldName::BabyBear => {
                        closure(Ark::<fields::BabyBear>::new(), product, options)
                    }
                    FieldName::Bn254 => closure(Ark::<fields::Bn254>::new(), product, options),
                    FieldName::Bls12 => closure(Ark::<fields::Bls12>::new(), product, options),
                    FieldName::Secp256k1 => {
                        closure(Ark::<fields::Secp256k1>::new(), product, options)
                    }
                }
            }
            Self::Quotient(above, below) => quotient(above, below, seed).map(Some),
            Self::Call(call, text, is_opaque) => {
                calls::run(*call, text, *is_opaque, seed).map(Some)
            }
            Self::ArkFft(points) => {
                let domain = Radix2EvaluationDomain::<fields::Smooth>::new(*points)
                    .context("the field has the roots")?;
                let mut data = Ark::<fields::Smooth>::new().random_units(*points, &mut Rng::new(1));
                Ok(Some(Measured {
                    terms: domain.size() as u64,
                    ..timed(|| domain.fft_in_place(&mut data)).1
                }))
            }
            Self::System(system, targets) => systems::solve(*system, *targets, seed).map(Some),
            Self::Reduction(reduction) => reduction.run(seed).map(Some),
            Self::Arithmetic(operation) => operation.run(),
            Self::Parse([before, middle, after], bytes) => {
                let piece = |pattern: &String, i: usize| {
                    pattern
                        .replace('@', &(i % 89).to_string())
                        .replace('%', &(i % 997).to_string())
                        .replace('#', &i.to_string())
                };
                let count = bytes / (piece(before, 500).len() + piece(after, 500).len());
                let text: String = (0..count)
                    .map(|i| piece(before, i))
                    .chain([middle.clone()])
                    .chain((0..count).map(|i| piece(after, i)))
                    .collect();
                let (program, measured) = timed(|| rks_expr::Compiler::new().compile(&text));
                Ok(Some(Measured {
                    terms: program.map(|_| text.len() as u64)?,
                    ..measured
                }))
            }
        }
    }
}

fn from_report(terms: usize, report: &Report) -> Measured {
    let total = report.elapsed.as_secs_f64();
    let in_box = report.black_box_time.as_secs_f64();
    Measured {
        terms: terms as u64,
        probes: report.probes,
        primes: report.primes.len() as u64,
        is_direct: report.is_direct,
        own: total - in_box,
        total,
        ..Measured::default()
    }
}

fn values_at<F: Field>(black_box: &impl BlackBox<F>, point: &[F::Elem]) -> Option<Vec<F::Elem>> {
    let mut values = vec![black_box.field().zero(); black_box.outputs()];
    let mut answers = Answers::new(values.chunks_mut(1));
    black_box
        .evaluate(Points::new(point, 1), &mut answers)
        .ok()
        .filter(|()| answers.declined().is_empty())?;
    Some(values)
}

/// The most terms in any of the quotients, once they agree with the box.
fn verify<F: Field>(
    black_box: &impl BlackBox<F>,
    quotients: &[[Polynomial<F::Elem>; 2]],
) -> Result<usize> {
    let field = black_box.field();
    let mut rng = Rng::new(0xc0ffee);
    for point in (0..2).map(|_| field.random_units(black_box.variables(), &mut rng)) {
        for ([top, bottom], value) in quotients
            .iter()
            .zip(values_at(black_box, &point).context("a pole")?)
        {
            ensure!(
                top.evaluate(&field, &point) == field.mul(value, bottom.evaluate(&field, &point)),
                "a wrong answer"
            );
        }
    }
    Ok(quotients
        .iter()
        .map(|[top, bottom]| top.len() + bottom.len() - 1)
        .max()
        .unwrap_or(0))
}

fn over_one<F: Field>(field: &F, polynomial: Polynomial<F::Elem>) -> [Polynomial<F::Elem>; 2] {
    let one = Polynomial::monomial(field.one(), &vec![0; polynomial.variables()]);
    [polynomial, one]
}

fn modular(workload: &Workload, options: Interpolator) -> Result<Option<Measured>> {
    let program = workload.program();
    let black_box = program.over(field()).context("a division by zero")?;
    let found = match Lifter::new(options).functions_over(&black_box) {
        Err(rks_lift::Error::Interpolation(DegreeTooLarge { .. } | FieldTooSmall { .. })) => {
            return Ok(None);
        }
        found => found?,
    };
    let report = found.report().clone();
    let quotients: Vec<_> = found
        .into_results()
        .into_iter()
        .map(|f| f.into_parts())
        .collect();
    Ok(Some(from_report(verify(&black_box, &quotients)?, &report)))
}

/// A box that is probed as in the first revision, which knows only the curves.
struct FirstRevision(Program);

impl ModularBox for FirstRevision {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        self.0.modulo(field)
    }

    fn revision(&self) -> Option<Revision> {
        Some(Revision::FIRST)
    }
}

fn exact(workload: &Workload, solver: Solver, seed: u64) -> Result<Measured> {
    let lifter = Lifter::new(solver.options(seed));
    let (found, outer) = timed(|| match solver {
        Solver::Planner => workload.program().expand(&lifter),
        Solver::Opaque => lifter.functions(&workload.program().opaque()),
        Solver::Curves => lifter.functions(&FirstRevision(workload.program().opaque())),
        _ => lifter.functions(&workload.program()),
    });
    let found = found?;
    let program = workload.program();
    let check = WordField::new(u64::MAX - 58)?;
    let reduce = |f: &rks_lift::RationalFunction<rks_lift::Rational>| {
        [f.numerator(), f.denominator()].map(|part| part.filter_map(|c| c.residue(&check)))
    };
    let terms = verify(
        &program.over(check).context("a division by zero")?,
        &found.results().iter().map(reduce).collect::<Vec<_>>(),
    )?;
    let sides = found
        .results()
        .iter()
        .flat_map(|function| [function.numerator(), function.denominator()]);
    Ok(Measured {
        total: outer.total,
        all_terms: sides.map(|side| side.len() as u64).sum(),
        ..from_report(terms, found.report())
    })
}

/// A closure with a clock inside it, so that making and converting its points counts as our time.
struct Clocked<F, C> {
    field: F,
    variables: usize,
    function: C,
    nanoseconds: AtomicU64,
}

impl<F: Field, C: Fn(&[F::Elem]) -> F::Elem + Sync> BlackBox<F> for Clocked<F, C> {
    fn field(&self) -> F {
        self.field
    }

    fn variables(&self) -> usize {
        self.variables
    }

    fn evaluate(
        &self,
        points: Points<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let started = Instant::now();
        answers
            .column(0)
            .iter_mut()
            .zip(points.iter())
            .for_each(|(value, point)| *value = (self.function)(point));
        self.nanoseconds
            .fetch_add(started.elapsed().as_nanos() as u64, Ordering::Relaxed);
        Ok(())
    }
}

fn quotient(above: &Product, below: &Product, seed: u64) -> Result<Measured> {
    let field = Ark::<fields::Bls12>::new();
    let sides = [above, below].map(|side| side.closure(field));
    let black_box = Clocked {
        field,
        variables: above.variables,
        function: |point: &[_]| {
            field.mul(
                sides[0](point),
                field.inv(sides[1](point)).unwrap_or(field.zero()),
            )
        },
        nanoseconds: AtomicU64::new(0),
    };
    let (found, outer) =
        timed(|| rks_quotient::reconstruct(&Interpolator::new().seed(seed), &black_box));
    let found = found?;
    let own = outer.total - black_box.nanoseconds.load(Ordering::Relaxed) as f64 / 1e9;
    let probes = found.report().probes;
    let terms = verify(&black_box, &[found.into_results().remove(0).into_parts()])? as u64;
    Ok(Measured {
        terms,
        probes,
        own,
        ..outer
    })
}

fn closure<F: Field>(
    field: F,
    product: &Product,
    options: Interpolator,
) -> Result<Option<Measured>> {
    let black_box = Clocked {
        field,
        variables: product.variables,
        function: product.closure(field),
        nanoseconds: AtomicU64::new(0),
    };
    let (found, outer) = timed(|| options.run(&black_box));
    let found = match found {
        Err(DegreeTooLarge { .. } | FieldTooSmall { .. }) => return Ok(None),
        found => found?,
    };
    let own = outer.total - black_box.nanoseconds.load(Ordering::Relaxed) as f64 / 1e9;
    let probes = found.report().probes;
    Ok(Some(Measured {
        terms: verify(
            &black_box,
            &[over_one(&field, found.into_results().remove(0))],
        )? as u64,
        probes,
        own,
        ..outer
    }))
}

fn zippel_interp(workload: &Workload) -> Result<Option<Measured>> {
    let program = workload.program();
    let field = field();
    let probes = AtomicU64::new(0);
    let nanoseconds = AtomicU64::new(0);
    let black_box = program.over(field).context("a division by zero")?;
    let function = |point: &[u64], _: u64| {
        let started = Instant::now();
        let values = values_at(
            &black_box,
            &point.iter().map(|&x| field.embed(x)).collect::<Vec<_>>(),
        );
        probes.fetch_add(1, Ordering::Relaxed);
        nanoseconds.fetch_add(started.elapsed().as_nanos() as u64, Ordering::Relaxed);
        Some(field.value(values?[0]))
    };
    let variables = black_box.variables();
    let prime = field.modulus();
    let (parts, outer) = timed(|| match program.degrees() {
        Some(_) => {
            zippel_interp::interpolate(&function, variables, prime, 1).map(|top| (top, None))
        }
        None => zippel_interp::reconstruct(&function, variables, prime, 1)
            .map(|quotient| (quotient.num, Some(quotient.den))),
    });
    let Some((top, bottom)) = parts else {
        return Ok(None);
    };
    let convert = |peer: zippel_interp::ModPoly| -> Polynomial<Residue> {
        let terms = peer.terms.into_iter().map(|(exponents, c)| {
            (
                field.embed(c),
                exponents.iter().map(|&e| e.into()).collect::<Vec<u64>>(),
            )
        });
        Polynomial::from_terms(&field, variables, terms)
    };
    let probes = probes.into_inner();
    let own = outer.total - nanoseconds.into_inner() as f64 / 1e9;
    let [top, one] = over_one(&field, convert(top));
    Ok(Some(Measured {
        terms: verify(&black_box, &[[top, bottom.map_or(one, convert)]])? as u64,
        probes,
        own,
        ..outer
    }))
}
