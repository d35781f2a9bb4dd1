use rks_field::Field;
use rks_lift::engine::{Primes, content, primitive_part, reduced, scaled};
use rks_lift::{Rational, RationalFunction};
use rks_poly::{Layout, Monomials, Polynomial};
use rks_quotient::engine::in_normal_form;

use crate::bounds::{Operands, bits};
use crate::division::divide;
use crate::domain::{Domain, Integers};
use crate::error::Computed;
use crate::heap::Product;
use crate::interpolation::Operation;
use crate::limit::Limit;
use crate::planner::Prices;
use crate::work::Work;
use crate::{Error, Gcd, Strategy, dense, gcd, heap};

/// The coefficients of an [`Arithmetic`](crate::Arithmetic): any [`Field`], or [`Rationals`].
pub trait Ring: Operations<Self::Coefficient> {
    /// The type of a coefficient.
    type Coefficient: Clone;
}

/// ℚ, and so ℤ, with coefficients of the type [`Rational`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rationals;

impl Rationals {
    /// The sum of terms given as coefficients and exponents.
    ///
    /// # Panics
    /// If a term does not have `variables` exponents.
    pub fn polynomial<E: AsRef<[u64]>>(
        variables: usize,
        terms: impl IntoIterator<Item = (Rational, E)>,
    ) -> Polynomial<Rational> {
        let (coefficients, exponents): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        let monomials = Monomials::from_exponents(variables, &exponents);
        Polynomial::collect(&monomials, &coefficients, |a, b| a + b, Rational::is_zero)
    }
}

/// Not exported, which keeps [`Ring`] closed. Operands have the same variables; factors and divisors
/// are not zero, and neither are both operands of a GCD.
pub trait Operations<C> {
    fn prices(&self, operands: Operands<'_, C>) -> Prices;
    fn mul(&self, work: &mut Work, strategy: Strategy, operands: Operands<'_, C>) -> Computed<C>;
    fn div_exact(
        &self,
        work: &mut Work,
        operands: Operands<'_, C>,
    ) -> Result<Option<Polynomial<C>>, Error>;
    fn gcd(&self, work: &mut Work, operands: Operands<'_, C>) -> Result<Gcd<C>, Error>;
    /// The quotient of coprime polynomials, or `None` if the denominator is zero.
    fn normalize(&self, parts: [Polynomial<C>; 2]) -> Option<RationalFunction<C>>;
    fn sum_of_products(
        &self,
        limit: &Limit,
        layout: &Layout,
        products: &[Product<'_, C>],
    ) -> Computed<C>;
}

impl<F: Field> Ring for F {
    type Coefficient = F::Elem;
}

impl<C: Copy + Eq + Send + Sync, F: Field<Elem = C>> Operations<C> for F {
    fn normalize(&self, [top, bottom]: [Polynomial<C>; 2]) -> Option<RationalFunction<C>> {
        RationalFunction::from_coprime(self, top, bottom)
    }

    fn sum_of_products(
        &self,
        limit: &Limit,
        layout: &Layout,
        products: &[Product<'_, C>],
    ) -> Computed<C> {
        heap::sum_of_products(self, layout, products, limit)
    }

    fn prices(&self, _: Operands<'_, C>) -> Prices {
        Prices::for_field(self)
    }

    fn mul(&self, work: &mut Work, strategy: Strategy, operands: Operands<'_, C>) -> Computed<C> {
        match strategy {
            Strategy::Heap => heap::multiply(self, work, operands),
            Strategy::Dense => dense::over_field(self, operands),
            Strategy::Interpolation => self.interpolate(work, Operation::Product, operands),
        }
    }

    fn div_exact(
        &self,
        work: &mut Work,
        operands: Operands<'_, C>,
    ) -> Result<Option<Polynomial<C>>, Error> {
        divide(self, work, operands)
    }

    fn gcd(&self, work: &mut Work, operands: Operands<'_, C>) -> Result<Gcd<C>, Error> {
        let Gcd { gcd, cofactors } = gcd::over_field(self, work, operands)?;
        let leading = gcd.coefficients()[0];
        Ok(Gcd {
            gcd: gcd.scaled(self, self.inv(leading).expect("a coefficient is not zero")),
            cofactors: cofactors.map(|cofactor| cofactor.scaled(self, leading)),
        })
    }
}

impl Ring for Rationals {
    type Coefficient = Rational;
}

impl Operations<Rational> for Rationals {
    fn normalize(&self, parts: [Polynomial<Rational>; 2]) -> Option<RationalFunction<Rational>> {
        let scale = parts[1].coefficients().first()?.recip()?;
        Some(in_normal_form(parts.map(|part| scaled(part, &scale))))
    }

    fn sum_of_products(
        &self,
        limit: &Limit,
        layout: &Layout,
        products: &[Product<'_, Rational>],
    ) -> Computed<Rational> {
        let mut operands = products.iter().flat_map(|(_, factors)| factors);
        if operands.all(|operand| operand.coefficients().iter().all(Rational::is_integer)) {
            return heap::sum_of_products(&Integers, layout, products, limit);
        }
        let parts: Vec<_> = products
            .iter()
            .map(|(_, factors)| factors.map(primitive_part))
            .collect();
        let contents: Vec<Rational> = parts.iter().map(|[a, b]| &a.0 * &b.0).collect();
        let common = content(&contents);
        let Some(inverse) = common.recip() else {
            return heap::sum_of_products(&Integers, layout, &[], limit);
        };
        // The shorter factor of each product takes what its content has beyond the common one.
        let mut whole = Vec::new();
        for ((product, [a, b]), own) in products.iter().zip(&parts).zip(&contents) {
            let [short, long] = heap::by_length([&a.1, &b.1]);
            if !own.is_zero() {
                whole.push((product.0, scaled(short.clone(), &(own * &inverse)), long));
            }
        }
        let products: Vec<_> = whole
            .iter()
            .map(|(is_subtracted, short, long)| (*is_subtracted, [short, *long]))
            .collect();
        let sum = heap::sum_of_products(&Integers, layout, &products, limit)?;
        Ok(scaled(sum, &common))
    }

    fn prices(&self, operands: Operands<'_, Rational>) -> Prices {
        Prices::for_integers(operands.map(bits))
    }

    fn mul(
        &self,
        work: &mut Work,
        strategy: Strategy,
        operands: Operands<'_, Rational>,
    ) -> Computed<Rational> {
        let [(a_content, a), (b_content, b)] = operands.map(primitive_part);
        let product = match strategy {
            Strategy::Heap => heap::multiply(&Integers, work, [&a, &b]),
            Strategy::Dense => dense::over_integers(work, [&a, &b]),
            Strategy::Interpolation => Integers.interpolate(work, Operation::Product, [&a, &b]),
        };
        Ok(scaled(product?, &(&a_content * &b_content)))
    }

    fn div_exact(
        &self,
        work: &mut Work,
        operands: Operands<'_, Rational>,
    ) -> Result<Option<Polynomial<Rational>>, Error> {
        let [(a_content, a), (b_content, b)] = operands.map(primitive_part);
        let ratio = &a_content * &b_content.recip().ok_or(Error::DivisionByZero)?;
        // A false quotient's coefficients can grow exponentially, which they cannot modulo a prime.
        let field = Primes::new().smooth(false, work.rng());
        let images = [&a, &b].map(|operand| reduced(&field, operand));
        if divide(&field, work, images.each_ref())?.is_none() {
            return Ok(None);
        }
        Ok(divide(&Integers, work, [&a, &b])?.map(|quotient| scaled(quotient, &ratio)))
    }

    fn gcd(
        &self,
        work: &mut Work,
        operands: Operands<'_, Rational>,
    ) -> Result<Gcd<Rational>, Error> {
        let [(a_content, a), (b_content, b)] = operands.map(primitive_part);
        let Gcd { gcd, cofactors } = gcd::over_integers(work, [&a, &b])?;
        let mut common = content([&a_content, &b_content]);
        if gcd.coefficients()[0].is_negative() {
            common = -common;
        }
        let [left, right] = cofactors;
        let left = scaled(left, &(&a_content / &common));
        let right = scaled(right, &(&b_content / &common));
        Ok(Gcd {
            gcd: scaled(gcd, &common),
            cofactors: [left, right],
        })
    }
}
