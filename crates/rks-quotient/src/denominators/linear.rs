//! Reads linear factors off the generic line, for no probe.
//!
//! A root of a denominator's image is a point P at which some factor vanishes. If that is
//! c₁x₁ + … + cₙxₙ + c₀ with small integers c, then these are a short vector in the lattice of all
//! integer relations among P's coordinates and 1. Variables and stated divisors are known by their roots.

use rks_field::{Field, Rng};
use rks_linalg::small_relation;
use rks_poly::Polynomial;
use rks_univariate::roots_in_field;
use rustc_hash::{FxHashMap, FxHashSet};

use super::basis::{Basis, Denominator};
use crate::curve::{AffineLine, Curves};
use crate::table::Origin;

/// A linear polynomial that is known by its root on the line.
#[derive(Clone, Copy)]
enum KnownRoot {
    Variable(usize),
    Stated(usize),
}

pub(super) struct LinearFinder<'a, F: Field> {
    curves: Curves<'a, F>,
    line: &'a AffineLine<F::Elem>,
    stated: &'a [Polynomial<F::Elem>],
    known_roots: FxHashMap<F::Elem, KnownRoot>,
    /// The cofactors in which a search has found nothing.
    searched: FxHashSet<Vec<F::Elem>>,
    lattices: u64,
    rng: Rng,
}

impl<'a, F: Field> LinearFinder<'a, F> {
    pub fn new(
        curves: Curves<'a, F>,
        line: &'a AffineLine<F::Elem>,
        stated: &'a [Polynomial<F::Elem>],
        rng: Rng,
    ) -> Self {
        let field = curves.field();
        let mut known_roots = FxHashMap::default();
        let mut note = |at_zero, at_one, known| {
            if let Some(inverse) = field.inv(field.sub(at_zero, at_one)) {
                known_roots
                    .entry(field.mul(at_zero, inverse))
                    .or_insert(known);
            }
        };
        let further = line.point(field, field.one());
        for (variable, (&at_zero, &at_one)) in line.origin.iter().zip(&further).enumerate() {
            note(at_zero, at_one, KnownRoot::Variable(variable));
        }
        for (index, divisor) in stated.iter().enumerate() {
            if *divisor.degrees().total().end() <= 1 {
                let at_zero = divisor.evaluate(field, &line.origin);
                let at_one = divisor.evaluate(field, &further);
                note(at_zero, at_one, KnownRoot::Stated(index));
            }
        }
        Self {
            curves,
            line,
            stated,
            known_roots,
            searched: FxHashSet::default(),
            lattices: 0,
            rng,
        }
    }

    /// Takes out the linear factors that have any variables, if those are few, or else only one.
    pub fn search(&mut self, basis: &mut Basis<F>, denominator: &mut Denominator<F::Elem>) {
        if !denominator.is_open() || self.searched.contains(&denominator.cofactor) {
            return;
        }
        let all: Vec<usize> = (0..self.line.origin.len()).collect();
        let together = Some(&all[..]).filter(|all| all.len() > 1);
        let groups: Vec<&[usize]> = together.into_iter().chain(all.chunks(1)).collect();
        self.search_in(&groups, basis, denominator);
        self.searched.insert(denominator.cofactor.clone());
    }

    /// Takes out the linear factors whose variables lie in one of the `groups`.
    pub fn search_in(
        &mut self,
        groups: &[&[usize]],
        basis: &mut Basis<F>,
        denominator: &mut Denominator<F::Elem>,
    ) {
        let field = self.curves.field();
        let roots = roots_in_field(self.curves.context, &denominator.cofactor, &mut self.rng);
        for root in roots.unwrap_or_default() {
            let image = vec![field.neg(root), field.one()];
            let factor = basis.find(&image).or_else(|| {
                let (polynomial, origin) = self.identify(root, groups)?;
                Some(basis.add(polynomial, origin, image))
            });
            if let Some(factor) = factor {
                basis.take_out(factor, denominator);
            }
        }
    }

    /// The linear factor that has this `root` on the line.
    fn identify(
        &mut self,
        root: F::Elem,
        groups: &[&[usize]],
    ) -> Option<(Polynomial<F::Elem>, Origin)> {
        let field = self.curves.field();
        let schedule = &self.curves.schedule.denominators;
        match self.known_roots.get(&root) {
            Some(&KnownRoot::Variable(i)) => Some((self.factor(&[i], &[1, 0]), Origin::Integers)),
            Some(&KnownRoot::Stated(i)) => Some((self.stated[i].clone(), Origin::Stated(i))),
            None => {
                let point = self.line.point(field, root);
                let is_small = |group: &&&[usize]| group.len() <= schedule.lattice_variables;
                groups.iter().filter(is_small).find_map(|group| {
                    let values: Vec<_> = group.iter().map(|&variable| point[variable]).collect();
                    // The margin grows so that the chances of a false relation add up to little.
                    self.lattices += 1;
                    let margin = schedule.lattice_margin + self.lattices.ilog2();
                    let relation = small_relation(field, &values, margin)?;
                    Some((self.factor(group, &relation), Origin::Integers))
                })
            }
        }
    }

    /// The factor with these coefficients of `variables`, and then the constant.
    fn factor(&self, variables: &[usize], relation: &[i64]) -> Polynomial<F::Elem> {
        let field = self.curves.field();
        let count = self.line.origin.len();
        let leading = relation.iter().find(|&&integer| integer != 0);
        let sign = leading.map_or(1, |integer| integer.signum());
        let term = |(place, &integer): (usize, &i64)| {
            let mut exponents = vec![0; count];
            if let Some(&variable) = variables.get(place) {
                exponents[variable] = 1;
            }
            (field.embed_signed(sign * integer), exponents)
        };
        Polynomial::from_terms(field, count, relation.iter().enumerate().map(term))
    }
}
