//! Finds the factors that the generic line does not give away.
//!
//! A round takes the cofactors that no smaller one divides. Each is interpolated from its
//! *representative*, the output that has it over the numerator of least degree. The new factors are then
//! divided out of all other cofactors, so a large output seldom has to give up a factor itself.

use rks_field::sorting::Order;
use rks_field::{Field, slices};
use rks_interp::Setback;
use rks_interp::engine::Session;
use rks_poly::Polynomial;
use rustc_hash::FxHashMap;

use super::axes::{AxisLines, FitRequest};
use super::basis::exact_quotient;
use super::gaps::is_gappy;
use super::state::{Output, State};
use super::zippel::{Sides, Zippel};
use crate::Error;
use crate::curve::Fractions;
use crate::fitting::Shape;
use crate::search::by_curves;

impl<F: Field> State<'_, F> {
    /// Goes on until the factors account for every denominator.
    pub fn clear_cofactors(
        &mut self,
        session: &mut Session,
        lines: &mut AxisLines<'_, F>,
    ) -> Result<(), Error> {
        loop {
            for denominator in self.denominators.iter_mut().filter(|one| one.is_open()) {
                self.basis.divide(denominator);
            }
            let chosen = self.representatives();
            if chosen.is_empty() {
                return Ok(());
            }
            self.curves.announce("finding factors");
            let has_few = self.open_outputs().len() <= self.schedule.few_outputs;
            let mut found = None;
            if let Some(axes) = self.axes(lines, &chosen, has_few)? {
                if self.has_found_linear(&chosen, &axes) {
                    continue;
                }
                found = self.by_zippel(session, lines, &chosen, &axes, has_few)?;
            }
            match found {
                Some(found) => self.accept(&chosen, found)?,
                None => {
                    // The curves give numerators too, and few outputs may as well share them.
                    let chosen = if has_few { self.open_outputs() } else { chosen };
                    let clearing = self.clearing(&chosen);
                    let degree = chosen.iter().flat_map(|one| self.degrees(one)).max();
                    let functions = by_curves(session, self.curves.through(&clearing), degree)?;
                    let found = functions
                        .into_iter()
                        .map(|function| function.into_parts().map(Some));
                    self.accept(&chosen, found.collect())?;
                }
            }
        }
    }

    fn representatives(&self) -> Vec<Output> {
        let field = self.curves.field();
        let cofactor = |place: usize| &self.denominators[place].cofactor;
        let degree = |&output: &usize| self.images[output].len();
        let mut open: Vec<usize> = (0..self.denominators.len()).collect();
        open.retain(|&place| self.denominators[place].is_open());
        open.order_by_key(|&place| cofactor(place).len());
        let mut places = FxHashMap::default();
        let mut chosen = Vec::<Output>::new();
        for denominator in open {
            let outputs = self.denominators[denominator].outputs.iter().copied();
            let index = outputs.min_by_key(degree).expect("there is an output");
            let candidate = Output { index, denominator };
            let own = cofactor(denominator);
            let place = *places.entry(own).or_insert_with(|| {
                let mut smaller = chosen.iter().take(self.schedule.tried_factors[1]);
                let is_least = smaller
                    .all(|one| exact_quotient(field, own, cofactor(one.denominator)).is_none());
                chosen.extend(is_least.then_some(candidate));
                is_least.then(|| chosen.len() - 1)
            });
            if let Some(place) = place
                && degree(&index) < degree(&chosen[place].index)
            {
                chosen[place] = candidate;
            }
        }
        chosen
    }

    /// The most coefficients that one of them has on any line.
    fn coefficients(&self, chosen: &[Output]) -> usize {
        let size = |one| self.degrees(one).iter().sum::<u64>() as usize + 1;
        chosen.iter().map(size).max().unwrap_or(0)
    }

    /// The representatives on each axis, or `None` if the first shows a sparse quotient of high degree,
    /// for which the other axes would cost more than the curves.
    fn axes(
        &self,
        lines: &mut AxisLines<'_, F>,
        chosen: &[Output],
        has_few: bool,
    ) -> Result<Option<Vec<Fractions<F>>>, Error> {
        let variables = self.line.origin.len();
        let clearing = self.clearing(chosen);
        let request = FitRequest {
            clearing: &clearing,
            shape: Shape::Fraction,
            coefficients: self.coefficients(chosen),
        };
        if has_few && variables > self.schedule.few_variables {
            let first = lines.fit_axes(0..1, request)?;
            let mut images = first[0].iter();
            if images.any(|image| is_gappy(self.curves, image.denominator())) {
                return Ok(None);
            }
        }
        lines.fit_axes(0..variables, request).map(Some)
    }

    /// The axes show which variables a cofactor has, and a smaller lattice may find what a larger missed.
    fn has_found_linear(&mut self, chosen: &[Output], axes: &[Fractions<F>]) -> bool {
        let mut has_found = false;
        for (row, one) in chosen.iter().enumerate() {
            let active = active_variables(axes, row);
            let denominator = &mut self.denominators[one.denominator];
            let before = denominator.cofactor.len();
            if (2..axes.len()).contains(&active.len())
                && active.len() <= self.schedule.lattice_variables
            {
                self.finder
                    .search_in(&[&active], &mut self.basis, denominator);
            }
            has_found |= denominator.cofactor.len() < before;
        }
        has_found
    }

    /// The cofactors by Zippel's method, or `None` if they turn out to be too sparse for it.
    fn by_zippel(
        &self,
        session: &mut Session,
        lines: &AxisLines<'_, F>,
        chosen: &[Output],
        axes: &[Fractions<F>],
        has_few: bool,
    ) -> Result<Option<Vec<Sides<F::Elem>>>, Error> {
        let field = self.curves.field();
        let degrees: Vec<[u64; 2]> = chosen.iter().map(|one| self.degrees(one)).collect();
        let suits_zippel = |row: usize| {
            let active = active_variables(axes, row);
            let is_full = |&variable: &usize| {
                let image = axes[variable][row].denominator();
                image.len() as u64 > degrees[row][1].max(2) && !image.contains(&field.zero())
            };
            active.len() <= self.schedule.few_variables || active.iter().all(is_full)
        };
        let is_suited = (0..chosen.len()).all(suits_zippel);
        // Where the numerators are wanted from these outputs alone, and add no variable, they come along.
        let has_no_further_variable = |axis: &Fractions<F>| {
            axis.iter().any(|image| image.denominator().len() > 1)
                || axis.iter().all(|image| image.numerator().len() == 1)
        };
        let is_comparable = |&[numerator, cofactor]: &[u64; 2]| 4 * cofactor >= numerator;
        let are_comparable = degrees.iter().all(is_comparable);
        // With no far larger numerator to gain on, Zippel's method would be a bet with nothing to win.
        if has_few && !is_suited && are_comparable {
            return Ok(None);
        }
        let with_numerators = is_suited
            && chosen.len() == self.open_outputs().len()
            && axes.iter().all(has_no_further_variable)
            && are_comparable;
        let budget = self.schedule.budget_lines[usize::from(!has_few)] * self.coefficients(chosen)
            + self.schedule.budget_per_variable * axes.len();
        let clearing = self.clearing(chosen);
        let zippel = Zippel {
            curves: self.curves.through(&clearing),
            center: &lines.center,
            axes,
            degrees: &degrees,
            with_numerators,
            budget: if is_suited { usize::MAX } else { budget },
        };
        zippel.interpolate(&mut session.rng().fork())
    }

    /// Makes each representative's cofactor a factor, and keeps its numerator if that was found too.
    fn accept(&mut self, chosen: &[Output], found: Vec<Sides<F::Elem>>) -> Result<(), Error> {
        let field = self.curves.field();
        for (one, [numerator, cofactor]) in chosen.iter().zip(found) {
            let cofactor = cofactor.expect("the denominator is always wanted");
            let leading = cofactor.coefficients().first();
            let scale = leading
                .and_then(|&c| field.inv(c))
                .ok_or(Setback::Coincidence)?;
            self.numerators[one.index] = numerator.map(|numerator| numerator.scaled(field, scale));
            let image = self.denominators[one.denominator].cofactor.clone();
            if image.len() == 1 {
                continue;
            }
            if !self.has_image(&cofactor, &image) {
                return Err(Setback::FalseFactor.into());
            }
            let denominator = &mut self.denominators[one.denominator];
            self.basis
                .complete(cofactor.scaled(field, scale), one.index, denominator);
        }
        Ok(())
    }

    /// Whether `polynomial` is a multiple of `image` on the line, judging by t = 0 and t = 1.
    fn has_image(&self, polynomial: &Polynomial<F::Elem>, image: &[F::Elem]) -> bool {
        let field = self.curves.field();
        let [at_zero, at_one] = [field.zero(), field.one()]
            .map(|t| polynomial.evaluate(field, &self.line.point(field, t)));
        field.mul(at_zero, slices::sum(field, image)) == field.mul(at_one, image[0])
    }
}

/// The variables that the cofactor in this `row` has.
fn active_variables<E>(axes: &[Vec<rks_univariate::Fraction<E>>], row: usize) -> Vec<usize> {
    (0..axes.len())
        .filter(|&variable| axes[variable][row].denominator().len() > 1)
        .collect()
}
