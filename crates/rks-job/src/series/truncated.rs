//! Arithmetic on the first orders of power series whose coefficients are polynomials.

use rks_arith::Arithmetic;
use rks_lift::Polynomial;
use rks_poly::Layout;

use crate::base::Base;
use crate::error::Error;

pub(super) type Coefficient<B> = Polynomial<<B as rks_arith::Ring>::Coefficient>;
pub(super) type Coefficients<B> = Vec<Coefficient<B>>;

pub(super) struct Truncated<B: Base> {
    pub arithmetic: Arithmetic<B>,
    pub variable: usize,
    pub one: Coefficient<B>,
}

impl<B: Base> Truncated<B> {
    /// So many coefficients, from the lowest on.
    pub fn coefficients(
        &self,
        polynomial: &Polynomial<B::Coefficient>,
        count: usize,
    ) -> Coefficients<B> {
        let monomials = polynomial.monomials();
        let lowest = monomials.lowest()[self.variable];
        let mut places = vec![Vec::new(); count];
        for (place, packed) in monomials.iter().enumerate() {
            let order = monomials.layout().get(packed, self.variable) - lowest;
            places
                .get_mut(order as usize)
                .into_iter()
                .for_each(|places| places.push(place));
        }
        let coefficient = |places: Vec<usize>| {
            let numbers = places
                .iter()
                .map(|&place| polynomial.coefficients()[place].clone());
            let part = Polynomial::from_sorted(
                monomials.select(places.iter().copied()),
                numbers.collect(),
            );
            let variable = self.variable;
            part.map_exponents(&|own, exponent| if own == variable { 0 } else { exponent })
        };
        places.into_iter().map(coefficient).collect()
    }

    fn sum_of_products(
        &self,
        products: &[(bool, [&Polynomial<B::Coefficient>; 2])],
    ) -> Result<Polynomial<B::Coefficient>, Error> {
        let mut highest = vec![0; self.one.variables()];
        for (_, factors) in products {
            let [a, b] = factors.map(|factor| factor.monomials().highest());
            for ((highest, a), b) in highest.iter_mut().zip(a).zip(b) {
                *highest = a
                    .checked_add(b)
                    .ok_or(rks_arith::Error::DegreeOverflow)?
                    .max(*highest);
            }
        }
        let layout = Layout::new(&highest);
        let repacked: Vec<_> = products
            .iter()
            .map(|(sign, factors)| {
                (
                    *sign,
                    factors.map(|factor| rks_expand::engine::repacked(factor, &layout)),
                )
            })
            .collect();
        let products: Vec<_> = repacked
            .iter()
            .map(|(sign, factors)| (*sign, factors.each_ref()))
            .collect();
        Ok(self.arithmetic.sum_of_products(&layout, &products, 0)?)
    }

    /// The product of two series, as far as the first is known.
    pub fn product(
        &self,
        a: &Coefficients<B>,
        b: &Coefficients<B>,
    ) -> Result<Coefficients<B>, Error> {
        let coefficient = |order: usize| {
            let pairs = a[..=order]
                .iter()
                .rev()
                .zip(b)
                .filter(|(a, b)| !a.is_empty() && !b.is_empty());
            self.sum_of_products(&pairs.map(|(a, b)| (false, [a, b])).collect::<Vec<_>>())
        };
        (0..a.len()).map(coefficient).collect()
    }

    /// The series once its variable is multiplied by `scale`.
    pub fn stretched(
        &mut self,
        mut series: Coefficients<B>,
        scale: &Coefficient<B>,
    ) -> Result<Coefficients<B>, Error> {
        let last = series.iter().rposition(|own| !own.is_empty()).unwrap_or(0);
        let mut power = self.one.clone();
        for own in series
            .iter_mut()
            .take(last + 1)
            .skip(1)
            .filter(|_| *scale != self.one)
        {
            power = self.arithmetic.mul(&power, scale)?;
            *own = self.arithmetic.mul(own, &power)?;
        }
        Ok(series)
    }

    /// `above` over a `divisor` that starts with 1.
    pub fn quotient(
        &self,
        mut above: Coefficients<B>,
        divisor: &Coefficients<B>,
    ) -> Result<Coefficients<B>, Error> {
        for order in 1..above.len() {
            let earlier = above[..order].iter().rev().zip(&divisor[1..]);
            let earlier = earlier.filter(|(a, b)| !a.is_empty() && !b.is_empty());
            let mut products: Vec<_> = earlier.map(|(a, b)| (true, [a, b])).collect();
            if !products.is_empty() {
                products.push((false, [&above[order], &self.one]));
                above[order] = self.sum_of_products(&products)?;
            }
        }
        Ok(above)
    }
}
