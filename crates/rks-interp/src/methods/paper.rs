//! Procedure Interpolate of Arnold and Roche, with the corrections that the manual lists.
//!
//! It takes ν images under random substitutions, all under one scaling that gives each term its own
//! coefficient. A coefficient that shows in half of the images is a term. Its degrees there are
//! linear equations in its exponents.

use rks_diversify::{DiversifyingSet, Requirement, Scaling};
use rks_field::parallel::Tasks;
use rks_field::{Field, Rng};
use rks_linalg::ndarray::Array2;
use rks_linalg::solve_exponents;
use rks_poly::Polynomial;
use rks_subst::{Family, RandomIntegers, RandomPrimes, Substitution};
use rks_univariate::Terms;
use rustc_hash::FxHashMap;

use super::baselines::kronecker;
use super::term_bound::term_bound;
use crate::engine::schedule::PAPER_COLLISION;
use crate::residual::{Outputs, Residual};
use crate::{Error, Procedure, Setback};

pub(crate) fn paper<F: Field>(
    procedure: &Procedure,
    residual: Residual<'_, F>,
    attempt: usize,
    error_bound: f64,
    rng: &mut Rng,
) -> Result<Outputs<F>, Error> {
    let has_lambda = procedure.lambda_factor > 0.0 && procedure.lambda_factor.is_finite();
    if procedure.images == Some(0) || !has_lambda {
        return Err(Error::InvalidInput(
            "the procedure needs at least one image and a positive λ",
        ));
    }
    if residual.variables() < 2 {
        return kronecker(residual, rng);
    }
    let highest = residual.degrees.highest();
    let family = |terms| family(procedure, &highest, terms);
    let run = Run {
        procedure,
        terms: term_bound(residual, attempt, family, rng)?,
        highest: &highest,
    };
    if procedure.majority {
        run.majority(residual, Procedure::majority_runs(error_bound), rng)
    } else {
        run.once(residual, rng)
    }
}

/// Random primes for two variables, and random integers for more.
fn family(procedure: &Procedure, highest: &[u64], terms: usize) -> Result<Box<dyn Family>, Error> {
    let factor = procedure.lambda_factor;
    Ok(match *highest {
        [x, y] => {
            let proven = RandomPrimes::new([x, y], terms, PAPER_COLLISION)?.lambdas();
            Box::new(RandomPrimes::with_lambdas(
                proven.map(|lambda| lambda * factor),
            )?)
        }
        _ => Box::new(RandomIntegers::with_lambda(
            highest.len(),
            factor * terms as f64 / PAPER_COLLISION,
        )?),
    })
}

/// The procedure for given bounds on the partial degrees and the terms.
struct Run<'a> {
    procedure: &'a Procedure,
    highest: &'a [u64],
    terms: usize,
}

/// The images in which a coefficient was seen, each with the degree that it had there.
type Sightings = Vec<(usize, u64)>;

impl Run<'_> {
    /// The result that more than half of `runs` runs give. It stops as soon as there is one.
    fn majority<F: Field>(
        &self,
        residual: Residual<'_, F>,
        runs: usize,
        rng: &mut Rng,
    ) -> Result<Outputs<F>, Error> {
        let mut votes: Vec<(Outputs<F>, usize)> = Vec::new();
        for _ in 0..runs {
            let result = match self.once(residual, rng) {
                Err(error) if error.is_transient() => continue,
                other => other?,
            };
            let place = votes.iter().position(|vote| vote.0 == result);
            let place = place.unwrap_or_else(|| {
                votes.push((result, 0));
                votes.len() - 1
            });
            votes[place].1 += 1;
            if 2 * votes[place].1 > runs {
                return Ok(votes.swap_remove(place).0);
            }
        }
        Err(Setback::NoMajority.into())
    }

    fn once<F: Field>(
        &self,
        residual: Residual<'_, F>,
        rng: &mut Rng,
    ) -> Result<Outputs<F>, Error> {
        if self.terms <= 1 {
            return self.single_term(residual, rng);
        }
        let mut found = self.round(residual, rng)?;
        if self.procedure.weak {
            // Each round leaves at most a quarter of its terms as garbage.
            for _ in 0..=self.terms.ilog2() {
                let residual = Residual {
                    known: &found,
                    ..residual
                };
                let correction = self.round(residual, rng)?;
                if correction.iter().all(Polynomial::is_empty) {
                    break;
                }
                found = residual.with_known(correction);
            }
        }
        Ok(found)
    }

    fn round<F: Field>(
        &self,
        residual: Residual<'_, F>,
        rng: &mut Rng,
    ) -> Result<Outputs<F>, Error> {
        let field = residual.field();
        let variables = residual.variables();
        let most = self
            .procedure
            .images
            .unwrap_or_else(|| Procedure::proven_images(variables, self.terms));
        let first = if self.procedure.measured {
            most.min(variables + 2)
        } else {
            most
        };
        let family = family(self.procedure, self.highest, self.terms)?;
        let mut substitutions: Vec<Substitution> = (0..first).map(|_| family.draw(rng)).collect();

        let degree = self.highest.iter().copied().max().unwrap_or(0);
        let requirement = if self.procedure.weak {
            Requirement::weakly_for_images
        } else {
            Requirement::for_images
        };
        let scalings =
            DiversifyingSet::vectors(field, &requirement(variables, degree, self.terms, most))?
                .draw(rng);

        let mut images = self.images(residual, &substitutions, &scalings, rng)?;
        loop {
            let found = self.terms_of(residual, &substitutions, &scalings, &images);
            if substitutions.len() == most || agrees(residual, &found, rng)? {
                return Ok(found);
            }
            let known = substitutions.len();
            let more = (known / 8).clamp(1, most - known);
            substitutions.extend((0..more).map(|_| family.draw(rng)));
            images.extend(self.images(residual, &substitutions[known..], &scalings, rng)?);
        }
    }

    /// The outputs' images for each substitution and each scaling.
    fn images<F: Field>(
        &self,
        residual: Residual<'_, F>,
        substitutions: &[Substitution],
        scalings: &[Scaling<F>],
        rng: &mut Rng,
    ) -> Result<Vec<Vec<Terms<F::Elem>>>, Error> {
        // The images do not depend on each other, so each has its own generator.
        let mut tasks = Vec::new();
        for substitution in substitutions {
            for alpha in scalings {
                tasks.push((substitution, alpha, rng.fork()));
            }
        }
        residual
            .prober
            .run_tasks(tasks, |(substitution, alpha, mut rng)| {
                residual.image(alpha, substitution, self.terms, &mut rng)
            })
    }

    /// The terms that show in enough of the `images`.
    fn terms_of<F: Field>(
        &self,
        residual: Residual<'_, F>,
        substitutions: &[Substitution],
        scalings: &[Scaling<F>],
        images: &[Vec<Terms<F::Elem>>],
    ) -> Outputs<F> {
        let field = residual.field();
        let variables = residual.variables();
        let half = substitutions.len().div_ceil(2);
        let enough = if self.procedure.measured {
            half.min(variables)
        } else {
            half
        };
        let polynomial = |output: usize| {
            let matches = match_coefficients(field, images, scalings.len(), output);
            // A sum of terms can be seen that often too, but then its substitutions lack full rank.
            let frequent = matches
                .into_iter()
                .filter(|(_, sightings)| sightings.len() >= enough);
            let terms = frequent.par_map(|(coefficients, sightings)| {
                let exponents = exponents(substitutions, &sightings, self.highest)?;
                Some((coefficients[0], exponents))
            });
            scalings[0]
                .inverse()
                .apply(Polynomial::from_terms(field, variables, terms.flatten()))
        };
        (0..residual.outputs()).map(polynomial).collect()
    }

    /// The case T = 1: each image f(1, …, z, …, 1) shows one exponent.
    fn single_term<F: Field>(
        &self,
        residual: Residual<'_, F>,
        rng: &mut Rng,
    ) -> Result<Outputs<F>, Error> {
        let field = residual.field();
        let variables = residual.variables();
        let unscaled = Scaling::identity(field, variables);
        let mut terms = vec![(field.zero(), vec![0; variables]); residual.outputs()];
        for variable in 0..variables {
            let substitution =
                Substitution::new((0..variables).map(|i| u64::from(i == variable)).collect());
            let images = residual.image(&unscaled, &substitution, 1, rng)?;
            for ((coefficient, exponents), image) in terms.iter_mut().zip(images) {
                (exponents[variable], *coefficient) =
                    image.first().copied().unwrap_or((0, field.zero()));
            }
        }
        Ok(terms
            .into_iter()
            .map(|term| Polynomial::from_terms(field, variables, [term]))
            .collect())
    }
}

/// Whether the residual has the values of `found` at one random point.
fn agrees<F: Field>(
    residual: Residual<'_, F>,
    found: &Outputs<F>,
    rng: &mut Rng,
) -> Result<bool, Error> {
    let field = residual.field();
    let point = field.random_units(residual.variables(), rng);
    let values = residual.progression(&point, &point, 1)?;
    Ok(found
        .iter()
        .zip(values)
        .all(|(found, values)| found.evaluate(field, &point) == values[0]))
}

/// Where each vector of coefficients was seen. `images` has the outputs for each substitution and
/// each of its `scalings`, and a vector has an entry for each scaling.
fn match_coefficients<F: Field>(
    field: &F,
    images: &[Vec<Terms<F::Elem>>],
    scalings: usize,
    output: usize,
) -> FxHashMap<Vec<F::Elem>, Sightings> {
    let mut matches: FxHashMap<_, Sightings> = FxHashMap::default();
    for (index, by_scaling) in images.chunks(scalings).enumerate() {
        let mut vectors: FxHashMap<u64, Vec<F::Elem>> = FxHashMap::default();
        for (scaling, image) in by_scaling.iter().enumerate() {
            for &(degree, coefficient) in &image[output] {
                vectors
                    .entry(degree)
                    .or_insert_with(|| vec![field.zero(); scalings])[scaling] = coefficient;
            }
        }
        for (degree, vector) in vectors {
            matches.entry(vector).or_default().push((index, degree));
        }
    }
    matches
}

/// The exponents within `highest` that explain all sightings of a term.
fn exponents(
    substitutions: &[Substitution],
    sightings: &Sightings,
    highest: &[u64],
) -> Option<Vec<u64>> {
    let weight =
        |(row, variable): (usize, usize)| substitutions[sightings[row].0].weights()[variable];
    let rows = Array2::from_shape_fn((sightings.len(), highest.len()), weight);
    let degrees: Vec<u64> = sightings.iter().map(|&(_, degree)| degree).collect();
    solve_exponents(rows.view(), &degrees, highest).ok()
}
