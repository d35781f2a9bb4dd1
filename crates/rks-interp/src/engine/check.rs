//! Compares a result with the black box at fresh random points.
//!
//! A wrong result differs from the box by a non-zero polynomial, once denominators are cleared. By
//! the lemma of Schwartz and Zippel that vanishes at a uniform point with a chance of at most its
//! degree over the field's size, so a few points bring the chance below any bound.

use rks_field::Field;
use rks_poly::{BlackBox, Degrees, Polynomial, Prober};

use super::session::Session;
use crate::Error;
use crate::engine::schedule::DEGREE_ALWAYS_COVERED;

/// Needing more means that the degree is too close to the field's size.
const MOST_POINTS: f64 = 4096.0;

/// Whether a check is what the caller's result will rest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finality {
    /// It takes as many points as the error bound needs, and counts towards that bound.
    Final,
    /// It only catches accidents. It is for images of a result that is checked as a whole later.
    Provisional,
}

/// Whether a result can have these values at this point, given in that order.
type Agrees<'a, E> = dyn Fn(&[E], &[E]) -> bool + 'a;

impl Session {
    /// Whether `agrees(point, values)` holds at enough fresh points.
    ///
    /// `degrees` bound the polynomial by which a wrong result would differ from the box. A degree that
    /// the box states for its quotients is added here, so that no caller can lose it. After `false`
    /// the caller must note a setback.
    ///
    /// # Errors
    /// If probing fails, or the field is too small for a final check of this degree.
    #[inline(never)]
    pub fn check<F: Field>(
        &mut self,
        prober: Prober<'_, F>,
        degrees: &Degrees,
        finality: Finality,
        agrees: &Agrees<'_, F::Elem>,
    ) -> Result<bool, Error> {
        let black_box = prober.black_box();
        let field = black_box.field();
        self.options.validate()?;
        let (count, chance) = self.plan_check(black_box, degrees, finality)?;
        prober.meter().announce("checking", count as u64);
        let (points, columns) = prober.sample(count, || {
            let point: Vec<_> = (0..black_box.variables())
                .map(|_| field.random(self.rng()))
                .collect();
            (point.clone(), point)
        })?;
        if finality == Finality::Final {
            self.spend(chance);
        }
        Ok(points.iter().enumerate().all(|(index, point)| {
            let values: Vec<_> = columns.iter().map(|column| column[index]).collect();
            agrees(point, &values)
        }))
    }

    /// A provisional [`Session::check`], whose points do not depend on any degree.
    ///
    /// # Errors
    /// If probing fails.
    pub fn spot_check<F: Field>(
        &mut self,
        prober: Prober<'_, F>,
        agrees: &Agrees<'_, F::Elem>,
    ) -> Result<bool, Error> {
        let any_degrees = Degrees::uniform(prober.variables(), 0);
        self.check(prober, &any_degrees, Finality::Provisional, agrees)
    }

    /// [`Session::check`] for one polynomial for each output.
    pub(crate) fn check_polynomials<F: Field>(
        &mut self,
        prober: Prober<'_, F>,
        degrees: &Degrees,
        finality: Finality,
        found: &[Polynomial<F::Elem>],
    ) -> Result<bool, Error> {
        let field = prober.black_box().field();
        self.check(prober, degrees, finality, &|point, values| {
            let mut pairs = found.iter().zip(values);
            pairs.all(|(found, &value)| found.evaluate(&field, point) == value)
        })
    }

    /// The points that a check takes, and the chance that a wrong result passes them all.
    pub(crate) fn plan_check<F: Field>(
        &self,
        black_box: &dyn BlackBox<F>,
        degrees: &Degrees,
        finality: Finality,
    ) -> Result<(usize, f64), Error> {
        let hints = black_box.hints();
        let stated = hints
            .quotient_degree()
            .filter(|_| hints.degrees().is_none());
        let degrees = &degrees.widened(stated.unwrap_or(0));
        let bits = black_box.field().bits();
        let schedule = &self.schedule().check;
        let least = match finality {
            _ if self.has_had_setback() => schedule.least_after_setback,
            Finality::Final => schedule.least_final,
            Finality::Provisional => schedule.least_provisional,
        };
        if finality == Finality::Provisional {
            return Ok((least, 1.0));
        }
        let miss = miss_chance(bits, degrees);
        let needed = self.allowance().log(miss).ceil().max(1.0);
        if miss >= 1.0 || needed > MOST_POINTS {
            let needed_bits = (2.0 * *degrees.total().end() as f64).log2();
            return Err(Error::field_too_small(
                "checking a result of this degree",
                needed_bits,
                bits,
            ));
        }
        let count = least.max(needed as usize);
        Ok((count, miss.powi(count as i32)))
    }
}

/// A bound on the chance that a non-zero polynomial vanishes at a uniform point, in a field of
/// 2^`bits` elements.
fn miss_chance(bits: f64, degrees: &Degrees) -> f64 {
    // Beyond this size every bound is far below any that is asked for.
    let size = bits.min(512.0).exp2();
    let by_total_degree = *degrees.total().end() as f64 / size;
    // One minus the product of 1 − degree/size over the variables, computed by its logarithm.
    let spans = degrees.spans().iter();
    let log_survival: f64 = spans
        .map(|span| (-(span.high() as f64 / size).min(1.0)).ln_1p())
        .sum();
    let by_partial_degrees = -log_survival.exp_m1();
    let unstated = size.sqrt().max(DEGREE_ALWAYS_COVERED.min(size / 2.0)) / size;
    by_total_degree.min(by_partial_degrees).max(unstated)
}
