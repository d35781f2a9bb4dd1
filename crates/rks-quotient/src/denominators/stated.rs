//! Tries the non-linear divisors that the caller has stated. One that divides nothing is ignored.

use std::collections::BTreeSet;

use rks_field::sorting::inserted;
use rks_field::{Field, slices};
use rks_poly::Polynomial;
use rks_univariate::FractionFit;
use rustc_hash::FxHashSet;

use super::basis::exact_quotient;
use super::state::State;
use crate::table::Origin;

impl<F: Field> State<'_, F> {
    /// Adds those of `stated` to the basis that are a cofactor, or divide one of the first cofactors.
    pub fn add_stated(&mut self, stated: &[Polynomial<F::Elem>]) {
        let field = self.curves.field();
        let mut distinct = FxHashSet::default();
        let mut first: Vec<_> = self.denominators.iter().map(|one| &one.cofactor).collect();
        first.retain(|&cofactor| cofactor.len() > 1 && distinct.insert(cofactor));
        let Some(longest) = first.iter().map(|cofactor| cofactor.len()).max() else {
            return;
        };
        first.truncate(self.schedule.tried_factors[1]);
        let degree = |divisor: &Polynomial<_>| *divisor.degrees().total().end();
        let by_degree: BTreeSet<(u128, usize)> = inserted(stated.iter().map(degree).zip(0..));
        for &(degree, index) in by_degree.range((2, 0)..(longest as u128, 0)) {
            let Some(image) = self.monic_image(&stated[index], degree as usize) else {
                continue;
            };
            let divides = |cofactor: &&Vec<_>| exact_quotient(field, cofactor, &image).is_some();
            if distinct.contains(&image) || first.iter().any(divides) {
                self.basis
                    .add(stated[index].clone(), Origin::Stated(index), image);
            }
        }
    }

    /// `None` if the line happens to lower its `degree`.
    fn monic_image(&self, polynomial: &Polynomial<F::Elem>, degree: usize) -> Option<Vec<F::Elem>> {
        let context = self.curves.context;
        let field = context.field();
        let points = degree + 1 + context.confirmations();
        let mut fit = FractionFit::new(context);
        for t in slices::powers(field, field.one(), context.group().large_element(), points) {
            fit.push(t, polynomial.evaluate(field, &self.line.point(field, t)));
        }
        let mut image = fit.polynomial()?.to_vec();
        let scale = field.inv(*image.get(degree)?)?;
        slices::scale(field, &mut image, scale);
        Some(image)
    }
}
