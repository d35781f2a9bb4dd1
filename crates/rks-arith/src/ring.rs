use rks_field::Field;
use rks_lift::engine::Primes;
use rks_lift::{Rational, RationalFunction};
use rks_poly::{Layout, Monomials, Polynomial};
use rks_quotient::engine::in_normal_form;

use crate::division::divide;
use crate::domain::{Integers, content, primitive, scaled};
use crate::heap::Product;
use crate::interpolation::{self, Operation};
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
        Polynomial::collect(
            &Monomials::from_exponents(variables, &exponents),
            &coefficients,
            |a, b| a + b,
            Rational::is_zero,
        )
    }
}

/// Not exported, which keeps [`Ring`] closed. Operands have the same variables; factors and divisors
/// are not zero, and neither are both operands of a GCD.
pub trait Operations<C> {
    fn prices(&self, a: &Polynomial<C>, b: &Polynomial<C>) -> Prices;
    fn mul(
        &self,
        work: &mut Work,
        strategy: Strategy,
        a: &Polynomial<C>,
        b: &Polynomial<C>,
    ) -> Result<Polynomial<C>, Error>;
    fn div_exact(
        &self,
        work: &mut Work,
        a: &Polynomial<C>,
        b: &Polynomial<C>,
    ) -> Result<Option<Polynomial<C>>, Error>;
    fn gcd(&self, work: &mut Work, operands: [&Polynomial<C>; 2]) -> Result<Gcd<C>, Error>;
    /// The quotient of coprime polynomials, or `None` if the denominator is zero.
    fn normalize(&self, parts: [Polynomial<C>; 2]) -> Option<RationalFunction<C>>;
    fn sum_of_products(
        &self,
        limit: &Limit,
        layout: &Layout,
        products: &[Product<'_, C>],
    ) -> Result<Polynomial<C>, Error>;
}

impl<F: Field> Ring for F {
    type Coefficient = F::Elem;
}

impl<F: Field> Operations<F::Elem> for F {
    fn normalize(
        &self,
        [top, bottom]: [Polynomial<F::Elem>; 2],
    ) -> Option<RationalFunction<F::Elem>> {
        RationalFunction::from_coprime(self, top, bottom)
    }

    fn sum_of_products(
        &self,
        limit: &Limit,
        layout: &Layout,
        products: &[Product<'_, F::Elem>],
    ) -> Result<Polynomial<F::Elem>, Error> {
        heap::sum_of_products(self, layout, products, limit)
    }

    fn prices(&self, _: &Polynomial<F::Elem>, _: &Polynomial<F::Elem>) -> Prices {
        Prices::for_field(self)
    }

    fn mul(
        &self,
        work: &mut Work,
        strategy: Strategy,
        a: &Polynomial<F::Elem>,
        b: &Polynomial<F::Elem>,
    ) -> Result<Polynomial<F::Elem>, Error> {
        match strategy {
            Strategy::Heap => heap::multiply(self, a, b, |words| work.limit::<F::Elem>(words)),
            Strategy::Dense => dense::over_field(self, a, b),
            Strategy::Interpolation => {
                interpolation::over_field(self, work, Operation::Product, [a, b])
            }
        }
    }

    fn div_exact(
        &self,
        work: &mut Work,
        a: &Polynomial<F::Elem>,
        b: &Polynomial<F::Elem>,
    ) -> Result<Option<Polynomial<F::Elem>>, Error> {
        divide(self, work, a, b)
    }

    fn gcd(
        &self,
        work: &mut Work,
        operands: [&Polynomial<F::Elem>; 2],
    ) -> Result<Gcd<F::Elem>, Error> {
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
    ) -> Result<Polynomial<Rational>, Error> {
        let mut operands = products.iter().flat_map(|(_, factors)| factors);
        if operands.all(|operand| operand.coefficients().iter().all(Rational::is_integer)) {
            return heap::sum_of_products(&Integers, layout, products, limit);
        }
        let parts: Vec<_> = products
            .iter()
            .map(|(_, factors)| factors.map(primitive))
            .collect();
        let contents: Vec<Rational> = parts.iter().map(|[a, b]| &a.0 * &b.0).collect();
        let common = content(&contents);
        let Some(inverse) = common.recip() else {
            return heap::sum_of_products(&Integers, layout, &[], limit);
        };
        let mut whole = Vec::new();
        for ((&(is_subtracted, _), [a, b]), own) in products
            .iter()
            .zip(&parts)
            .zip(&contents)
            .filter(|(_, own)| !own.is_zero())
        {
            let (short, long) = if a.1.len() <= b.1.len() {
                (&a.1, &b.1)
            } else {
                (&b.1, &a.1)
            };
            whole.push((
                is_subtracted,
                scaled((**short).clone(), &(own * &inverse)),
                &**long,
            ));
        }
        let products: Vec<_> = whole
            .iter()
            .map(|(is_subtracted, short, long)| (*is_subtracted, [short, *long]))
            .collect();
        Ok(scaled(
            heap::sum_of_products(&Integers, layout, &products, limit)?,
            &common,
        ))
    }

    fn prices(&self, a: &Polynomial<Rational>, b: &Polynomial<Rational>) -> Prices {
        Prices::for_integers([a, b].map(|operand| {
            operand
                .coefficients()
                .iter()
                .map(Rational::bits)
                .max()
                .unwrap_or(0)
        }))
    }

    fn mul(
        &self,
        work: &mut Work,
        strategy: Strategy,
        a: &Polynomial<Rational>,
        b: &Polynomial<Rational>,
    ) -> Result<Polynomial<Rational>, Error> {
        let [(a_content, a), (b_content, b)] = [a, b].map(primitive);
        let product = match strategy {
            Strategy::Heap => {
                heap::multiply(&Integers, &a, &b, |words| work.limit::<Rational>(words))
            }
            Strategy::Dense => dense::over_integers(work, &a, &b),
            Strategy::Interpolation => {
                interpolation::over_integers(work, Operation::Product, [&a, &b])
            }
        };
        Ok(scaled(product?, &(&a_content * &b_content)))
    }

    fn div_exact(
        &self,
        work: &mut Work,
        a: &Polynomial<Rational>,
        b: &Polynomial<Rational>,
    ) -> Result<Option<Polynomial<Rational>>, Error> {
        let [(a_content, a), (b_content, b)] = [a, b].map(primitive);
        let ratio = &a_content * &b_content.recip().ok_or(Error::DivisionByZero)?;
        // A false quotient's coefficients can grow exponentially, which they cannot modulo a prime.
        let field = Primes::new().smooth(false, work.rng());
        let [image, divisor] = [&a, &b].map(|operand| interpolation::reduce(&field, operand));
        if divide(&field, work, &image, &divisor)?.is_none() {
            return Ok(None);
        }
        Ok(divide(&Integers, work, &a, &b)?.map(|quotient| scaled(quotient, &ratio)))
    }

    fn gcd(
        &self,
        work: &mut Work,
        operands: [&Polynomial<Rational>; 2],
    ) -> Result<Gcd<Rational>, Error> {
        let [(a_content, a), (b_content, b)] = operands.map(primitive);
        let Gcd {
            gcd,
            cofactors: [left, right],
        } = gcd::over_integers(work, [&a, &b])?;
        let common = content([&a_content, &b_content]);
        let common = if gcd.coefficients()[0].is_negative() {
            -&common
        } else {
            common
        };
        let inverse = common.recip().expect("one operand is not zero");
        Ok(Gcd {
            gcd: scaled(gcd, &common),
            cofactors: [
                scaled(left, &(&a_content * &inverse)),
                scaled(right, &(&b_content * &inverse)),
            ],
        })
    }
}
