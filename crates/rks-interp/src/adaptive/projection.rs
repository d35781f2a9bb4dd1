//! Looks whether the polynomial is dense in its widest variable.
//!
//! With that variable pinned to a constant, the terms that differ only in it merge. If few are left,
//! they times all its powers are far fewer candidates than the bounds give, and each costs one probe.
//! This is where Zippel's method would otherwise win.

use std::collections::BTreeSet;

use rks_field::{Field, Rng};
use rks_poly::{Degrees, Monomials, Span};
use rks_subst::Family;

use super::growth::GrowingImage;
use super::imager::Imager;
use crate::Error;
use crate::encoding::Space;
use crate::engine::schedule;
use crate::residual::{Outputs, Residual, TermCap};

/// Finds the terms of a residual.
pub(super) type Engine<F> = fn(Residual<'_, F>, &mut Rng) -> Result<Outputs<F>, Error>;

/// The bounds without the widest variable.
pub(super) struct PinnedBounds {
    variable: usize,
    degrees: Degrees,
    space: Space,
    schedule: &'static schedule::Projection,
}

impl PinnedBounds {
    /// `None` if no variable is wide enough, or the others determine it. A stated bound on the terms promises
    /// two probes for each, so it leaves none for looking.
    pub fn new<F: Field>(residual: Residual<'_, F>, space: &Space) -> Option<Self> {
        let schedule = residual.schedule.projection.as_ref()?;
        let variable = space.free().max_by_key(|&i| space.span(i).steps())?;
        let total = residual.degrees.total();
        let is_suited = space.span(variable).steps() >= schedule.least_steps
            && space.span(variable).steps() < residual.terms.get() as u64
            && space.free().count() > 1
            && total.start() < total.end()
            && residual.pinned.is_none()
            && !matches!(residual.terms, TermCap::Stated(_));
        is_suited.then(|| {
            let mut spans = residual.degrees.spans().to_vec();
            spans[variable] = Span::exactly(0);
            let degrees = Degrees::new(spans).with_total(0..=*total.end());
            Self {
                variable,
                space: Space::new(&degrees),
                degrees,
                schedule,
            }
        })
    }

    pub fn imager<'a, F: Field>(
        &'a self,
        residual: Residual<'a, F>,
        rng: &mut Rng,
    ) -> Imager<'a, F> {
        let pinned = Residual {
            degrees: &self.degrees,
            pinned: Some((self.variable, residual.field().random_unit(rng))),
            ..residual
        };
        Imager::new(pinned, &self.space, rng)
    }
}

/// A short survey of the pinned polynomial, which keeps pace with that of the whole.
pub(super) struct Projection<'a, F: Field> {
    bounds: &'a PinnedBounds,
    growth: GrowingImage<'a, F>,
    engine: Engine<F>,
    /// About the pinned polynomial's terms, once an image had room.
    terms: Option<usize>,
}

impl<'a, F: Field> Projection<'a, F> {
    pub fn new(
        bounds: &'a PinnedBounds,
        imager: &'a Imager<'a, F>,
        engine: Engine<F>,
        rng: &mut Rng,
    ) -> Self {
        let first_length = imager.residual.schedule.survey.first_length;
        let scalings = vec![imager.alpha.clone()];
        Self {
            bounds,
            growth: GrowingImage::new(imager, scalings, first_length, imager.family.draw(rng)),
            engine,
            terms: None,
        }
    }

    /// The widest variable.
    pub fn variable(&self) -> usize {
        self.bounds.variable
    }

    /// The candidates in `space`, if finding them pays for a polynomial whose survey has `len` buckets and
    /// shows `least_terms`.
    pub fn candidates(
        &mut self,
        space: &Space,
        len: usize,
        least_terms: usize,
        rng: &mut Rng,
    ) -> Result<Option<Monomials>, Error> {
        let schedule = self.bounds.schedule;
        let exponents = space.span(self.bounds.variable).steps() as usize + 1;
        if len < schedule.least_length || exponents > 8 * least_terms {
            return Ok(None);
        }
        // With more terms than this, less than half of the candidates might be terms.
        let most = 2 * least_terms / exponents;
        self.count((most / 3).max(most.min(least_terms / schedule.count_share)))?;
        let Some(terms) = self.terms else {
            return Ok(None);
        };
        let is_cheap = 4 * terms <= len / schedule.cheap_share && terms <= 4 * most;
        if terms > most && !is_cheap {
            return Ok(None);
        }
        let found = (self.engine)(self.growth.imager.residual, rng)?;
        Ok(Some(self.times_all_powers(space, &found)))
    }

    /// Goes on to images of about `longest` buckets, until one has room.
    fn count(&mut self, longest: usize) -> Result<(), Error> {
        let field = self.growth.imager.residual.field();
        let first = self.growth.length_after(None);
        while self.terms.is_none()
            && let Some(len) = self.growth.next_length()
            && (len / 2 < longest || Some(len) == first)
        {
            self.growth.grow(len)?;
            let sums = &self.growth.sums(1).sums[0];
            let empty = (0..len)
                .filter(|&bucket| sums.iter().all(|sums| field.is_zero(sums[bucket])))
                .count();
            self.terms = (empty >= (len / 20).max(2)).then(|| super::loads::terms(len, empty));
        }
        Ok(())
    }

    fn times_all_powers(&self, space: &Space, found: &Outputs<F>) -> Monomials {
        let layout = space.layout();
        let pinned = self.bounds.variable;
        let mut distinct = BTreeSet::new();
        for term in found.iter().flat_map(|polynomial| polynomial.terms()) {
            let mut packed = vec![0; layout.words()];
            let mut degree = 0;
            for (variable, exponent) in term.powers().filter(|power| power.0 != pinned) {
                let span = space.span(variable);
                let excess = exponent - span.low();
                layout.add(&mut packed, variable, excess / span.stride().max(1));
                degree += u128::from(excess);
            }
            distinct.insert((packed, degree));
        }
        let span = space.span(pinned);
        let mut words = Vec::new();
        for (mut packed, degree) in distinct {
            for steps in 0..=span.steps() {
                layout.set(&mut packed, pinned, steps);
                if space.complete(&mut packed, degree + u128::from(steps * span.stride())) {
                    words.extend_from_slice(&packed);
                }
            }
        }
        Monomials::from_packed(layout.clone(), words)
    }
}
