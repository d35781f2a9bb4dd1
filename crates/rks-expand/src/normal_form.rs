//! The normal form modulo a tower of relations: each root's exponent is below its relation's degree.

use std::collections::BTreeMap;

use rks_arith::{Arithmetic, Error};
use rks_field::sorting::inserted;
use rks_poly::{Layout, Monomials, Polynomial};
use rks_slp::{Monomial, Relation, in_layout};

use crate::base::BaseField;

/// The root to the power `degree` is `tail` over `leading`.
struct Rule<C> {
    root: usize,
    degree: u64,
    tail: Polynomial<C>,
    leading: Option<Polynomial<C>>,
}

pub(crate) struct NormalForm<R: BaseField> {
    base: R,
    /// The last relation's comes first.
    rules: Vec<Rule<R::Coefficient>>,
    max_coefficient_bits: u64,
}

impl<R: BaseField> NormalForm<R> {
    /// The form without relations.
    pub fn new(base: R, max_coefficient_bits: u64) -> Self {
        Self {
            base,
            rules: Vec::new(),
            max_coefficient_bits,
        }
    }

    /// Adds a relation that is earlier than those so far, with what its root's highest power equals.
    pub fn push(&mut self, relation: &Relation, [tail, leading]: [Polynomial<R::Coefficient>; 2]) {
        self.rules.push(Rule {
            root: relation.root as usize,
            degree: relation.degree() as u64,
            tail,
            leading: (!leading.monomials().are_constant()).then_some(leading),
        });
    }

    /// Whether a polynomial's normal form is a polynomial.
    pub fn is_integral(&self) -> bool {
        self.rules.iter().all(|rule| rule.leading.is_none())
    }

    /// About the share of the terms that stay, where exponents are up to `highest`.
    pub fn share(&self, highest: &[u64]) -> f64 {
        let share =
            |rule: &Rule<_>| (rule.degree as f64 / (highest[rule.root] as f64 + 1.0)).min(1.0);
        self.rules.iter().map(share).product()
    }

    /// A layout with room for all steps, for polynomials with exponents up to `highest`.
    pub fn layout(&self, highest: &[u64]) -> Option<Layout> {
        let mut highest = highest.to_vec();
        for rule in &self.rules {
            let sides = [&rule.tail].into_iter().chain(&rule.leading);
            let own: Vec<_> = sides.map(|side| side.monomials().highest()).collect();
            let steps = highest[rule.root] / (rule.degree - own[0][rule.root]);
            for (variable, highest) in highest.iter_mut().enumerate() {
                let step = own.iter().map(|side| side[variable]).max()?;
                if variable != rule.root {
                    *highest = highest.checked_add(step.checked_mul(steps)?)?;
                }
                *highest = step.max(*highest);
            }
        }
        Some(Layout::new(&highest))
    }

    /// A factor that takes the square root of a number out of a `denominator` and leaves it no longer, if there is one.
    pub fn rationalizer(
        &self,
        denominator: &Polynomial<R::Coefficient>,
    ) -> Option<Polynomial<R::Coefficient>> {
        let is_radical = |rule: &&Rule<R::Coefficient>| {
            rule.degree == 2 && rule.leading.is_none() && rule.tail.monomials().are_constant()
        };
        let radicals: Vec<_> = self
            .rules
            .iter()
            .filter(is_radical)
            .map(|rule| rule.root)
            .collect();
        let monomials = denominator.monomials();
        let [lowest, highest] = [monomials.lowest(), monomials.highest()];
        if let Some(&root) = radicals.iter().find(|&&root| lowest[root] > 0) {
            let alone = Monomial {
                powers: [(root as u32, 1)].into_iter().collect(),
                ..Monomial::one()
            };
            return self
                .base
                .image(in_layout(&[alone], monomials.layout().clone()));
        }
        let is_number = (0..highest.len())
            .all(|variable| highest[variable] == 0 || radicals.contains(&variable));
        let root = *radicals
            .iter()
            .find(|&&root| is_number && highest[root] > 0)?;
        // The conjugate has the other sign of that root.
        let ring = Arithmetic::new(self.base);
        let one = self
            .base
            .image(in_layout(&[Monomial::one()], monomials.layout().clone()))?;
        let parts = [0, 1].map(|power| {
            let places = (0..monomials.len())
                .filter(|&place| monomials.layout().get(monomials.packed(place), root) == power);
            let coefficients = places
                .clone()
                .map(|place| denominator.coefficients()[place].clone());
            Polynomial::from_sorted(monomials.select(places), coefficients.collect())
        });
        ring.sum_of_products(
            monomials.layout(),
            &[(false, [&parts[0], &one]), (true, [&parts[1], &one])],
            0,
        )
        .ok()
    }

    /// Whether it is in normal form.
    pub fn holds_for(&self, polynomial: &Polynomial<R::Coefficient>) -> bool {
        self.rules.iter().all(|rule| rule.holds_for(polynomial))
    }

    /// Reduces polynomials in `layout`. Unless the form is integral, all are multiplied by the same factor.
    pub fn reduce(
        &self,
        arithmetic: &Arithmetic<R>,
        layout: &Layout,
        sides: &mut [Polynomial<R::Coefficient>],
    ) -> Result<(), Error> {
        let steps = Steps {
            form: self,
            arithmetic,
            layout,
        };
        for rule in &self.rules {
            while !sides.iter().all(|side| rule.holds_for(side)) {
                steps.apply(rule, sides)?;
            }
        }
        Ok(())
    }
}

impl<C: Clone> Rule<C> {
    fn holds_for(&self, polynomial: &Polynomial<C>) -> bool {
        let monomials = polynomial.monomials();
        monomials
            .iter()
            .all(|packed| monomials.layout().get(packed, self.root) < self.degree)
    }

    /// The polynomial's coefficients as one in the root's highest power.
    fn split(&self, polynomial: &Polynomial<C>) -> BTreeMap<u64, Polynomial<C>> {
        let layout = polynomial.monomials().layout();
        let mut unit = vec![0; layout.words()];
        layout.add(&mut unit, self.root, 1);
        let mut parts = BTreeMap::<u64, (Vec<u64>, Vec<C>)>::new();
        for (packed, coefficient) in polynomial.monomials().iter().zip(polynomial.coefficients()) {
            let power = layout.get(packed, self.root) / self.degree;
            let (words, coefficients) = parts.entry(power).or_default();
            words.extend(
                packed
                    .iter()
                    .zip(&unit)
                    .map(|(word, unit)| word - unit * power * self.degree),
            );
            coefficients.push(coefficient.clone());
        }
        let part = |(power, (words, coefficients))| {
            (
                power,
                Polynomial::from_sorted(
                    Monomials::from_packed(layout.clone(), words),
                    coefficients,
                ),
            )
        };
        inserted(parts.into_iter().map(part))
    }
}

/// The polynomial in another layout.
pub fn repacked<C: Clone>(polynomial: &Polynomial<C>, layout: &Layout) -> Polynomial<C> {
    Polynomial::from_sorted(
        polynomial.monomials().in_layout(layout),
        polynomial.coefficients().to_vec(),
    )
}

struct Steps<'a, R: BaseField> {
    form: &'a NormalForm<R>,
    arithmetic: &'a Arithmetic<R>,
    layout: &'a Layout,
}

impl<R: BaseField> Steps<'_, R> {
    fn times(
        &self,
        a: &Polynomial<R::Coefficient>,
        b: &Polynomial<R::Coefficient>,
    ) -> Result<Polynomial<R::Coefficient>, Error> {
        let product = self
            .arithmetic
            .sum_of_products(self.layout, &[(false, [a, b])], 0)?;
        let most = self.form.max_coefficient_bits;
        match product
            .coefficients()
            .iter()
            .any(|number| R::length(number) > most)
        {
            true => Err(Error::CoefficientLimit(most)),
            false => Ok(product),
        }
    }

    /// The powers of `base` with these `exponents`, which ascend.
    fn powers(
        &self,
        base: &Polynomial<R::Coefficient>,
        exponents: impl Iterator<Item = u64>,
    ) -> Result<Vec<Polynomial<R::Coefficient>>, Error> {
        let one = self
            .form
            .base
            .image(in_layout(&[Monomial::one()], self.layout.clone()));
        let mut power = one.expect("one has no denominator");
        let mut reached = 0;
        let mut powers = Vec::new();
        for exponent in exponents {
            let mut square = repacked(base, self.layout);
            let mut gap = exponent - std::mem::replace(&mut reached, exponent);
            while gap > 0 {
                if gap % 2 == 1 {
                    power = self.times(&power, &square)?;
                }
                gap /= 2;
                if gap > 0 {
                    square = self.times(&square, &square)?;
                }
            }
            powers.push(power.clone());
        }
        Ok(powers)
    }

    fn apply(
        &self,
        rule: &Rule<R::Coefficient>,
        sides: &mut [Polynomial<R::Coefficient>],
    ) -> Result<(), Error> {
        let parts: Vec<_> = sides.iter().map(|side| rule.split(side)).collect();
        let most = parts
            .iter()
            .flat_map(BTreeMap::keys)
            .copied()
            .max()
            .unwrap_or(0);
        for (side, parts) in sides.iter_mut().zip(&parts) {
            let mut factors = self.powers(&rule.tail, parts.keys().copied())?;
            if let Some(leading) = &rule.leading {
                let scales = self.powers(leading, parts.keys().rev().map(|power| most - power))?;
                for (factor, scale) in factors.iter_mut().rev().zip(&scales) {
                    *factor = self.times(factor, scale)?;
                }
            }
            let products: Vec<_> = factors
                .iter()
                .zip(parts.values())
                .map(|(factor, part)| (false, [factor, part]))
                .collect();
            *side = self.arithmetic.sum_of_products(self.layout, &products, 0)?;
        }
        Ok(())
    }
}
