//! The operations as users call them.

use rks_interp::{Interpolator, Report};
use rks_lift::RationalFunction;
use rks_poly::{Layout, Polynomial};

use crate::heap::Product;
use crate::work::Work;
use crate::{Error, Gcd, Ring, Strategy, planner};

/// Sparse arithmetic over one [`Ring`]. It holds the random state, and adds up a report.
#[derive(Debug)]
pub struct Arithmetic<R> {
    ring: R,
    work: Work,
}

impl<R: Ring> Arithmetic<R> {
    /// Arithmetic with a fresh seed and the default limits.
    pub fn new(ring: R) -> Self {
        Self::with_options(ring, Interpolator::new())
    }

    /// Arithmetic with the seed, error bound and limits of `options`.
    pub fn with_options(ring: R, options: Interpolator) -> Self {
        Self {
            ring,
            work: Work::new(options),
        }
    }

    /// Gives up on an interpolated result over ℚ once its primes together have more bits than this.
    #[must_use]
    pub fn max_coefficient_bits(mut self, bits: u64) -> Self {
        self.work.max_coefficient_bits = bits;
        self
    }

    /// The report on all operations so far. A univariate image of a GCD counts as one probe.
    pub fn report(&self) -> Report {
        self.work.report()
    }

    /// The strategy that [`Arithmetic::mul`] expects to be fastest for these operands.
    ///
    /// # Errors
    /// If the operands differ in their number of variables, or a degree would exceed 2⁶³.
    pub fn plan(
        &mut self,
        a: &Polynomial<R::Coefficient>,
        b: &Polynomial<R::Coefficient>,
    ) -> Result<Strategy, Error> {
        same_variables(a, b)?;
        let prices = self.ring.prices([a, b]);
        planner::plan(a.monomials(), b.monomials(), &prices, self.work.rng())
    }

    /// The product, by the strategy that [`Arithmetic::plan`] picks.
    ///
    /// # Errors
    /// As for [`Arithmetic::plan`], and if a limit is reached or the work is cancelled.
    #[inline(never)]
    pub fn mul(
        &mut self,
        a: &Polynomial<R::Coefficient>,
        b: &Polynomial<R::Coefficient>,
    ) -> Result<Polynomial<R::Coefficient>, Error> {
        let strategy = self.plan(a, b)?;
        match self.mul_with(strategy, a, b) {
            // The heap needs nothing of the field.
            Err(Error::Interpolation(
                rks_interp::Error::FieldTooSmall { .. } | rks_interp::Error::DegreeTooLarge { .. },
            )) => self.mul_with(Strategy::Heap, a, b),
            result => result,
        }
    }

    /// The product by one strategy.
    ///
    /// # Errors
    /// As for [`Arithmetic::mul`], and if the strategy cannot handle these degrees in this ring.
    #[inline(never)]
    pub fn mul_with(
        &mut self,
        strategy: Strategy,
        a: &Polynomial<R::Coefficient>,
        b: &Polynomial<R::Coefficient>,
    ) -> Result<Polynomial<R::Coefficient>, Error> {
        same_variables(a, b)?;
        if a.is_empty() || b.is_empty() {
            return Ok(Polynomial::zero(a.variables()));
        }
        self.ring.mul(&mut self.work, strategy, [a, b])
    }

    /// A sum of products, each of which may be subtracted. All operands must have `layout`, and that must
    /// have room for the products. The result has it too, and must fit beside `held` bytes of other polynomials.
    ///
    /// # Errors
    /// If a limit is reached or the work is cancelled.
    #[inline(never)]
    pub fn sum_of_products(
        &self,
        layout: &Layout,
        products: &[Product<'_, R::Coefficient>],
        held: u64,
    ) -> Result<Polynomial<R::Coefficient>, Error> {
        let mut limit = self.work.limit::<R::Coefficient>(layout.words());
        // A list that grows has room to spare, which counts as half as much again.
        let bytes = 3 * (size_of::<R::Coefficient>() + 8 * layout.words()) as u64 / 2;
        let room = limit.meter.memory().saturating_sub(held) / bytes;
        limit.terms = limit.terms.min(usize::try_from(room).unwrap_or(usize::MAX));
        limit.meter.poll()?;
        self.ring.sum_of_products(&limit, layout, products)
    }

    /// The quotient if `divisor` divides `dividend`, and otherwise `None`.
    ///
    /// # Errors
    /// If the operands differ in their number of variables, the divisor is zero, or a limit is reached.
    #[inline(never)]
    pub fn div_exact(
        &mut self,
        dividend: &Polynomial<R::Coefficient>,
        divisor: &Polynomial<R::Coefficient>,
    ) -> Result<Option<Polynomial<R::Coefficient>>, Error> {
        same_variables(dividend, divisor)?;
        if divisor.is_empty() {
            return Err(Error::DivisionByZero);
        }
        self.ring.div_exact(&mut self.work, [dividend, divisor])
    }

    /// The greatest common divisor and the cofactors.
    ///
    /// Over a field the GCD's leading coefficient is 1. Over ℚ it is positive, and scaled so that the
    /// cofactors have coprime integer coefficients; for integer operands that is the GCD over ℤ.
    ///
    /// # Errors
    /// If the operands differ in their number of variables, all degrees are too high for a dense
    /// image, the field is too small, or a limit is reached.
    #[inline(never)]
    pub fn gcd(
        &mut self,
        a: &Polynomial<R::Coefficient>,
        b: &Polynomial<R::Coefficient>,
    ) -> Result<Gcd<R::Coefficient>, Error> {
        same_variables(a, b)?;
        if a.is_empty() && b.is_empty() {
            return Ok(Gcd {
                gcd: a.clone(),
                cofactors: [a.clone(), b.clone()],
            });
        }
        self.ring.gcd(&mut self.work, [a, b])
    }

    /// `numerator / denominator` in lowest terms and normal form.
    ///
    /// ```
    /// use rks_arith::{Arithmetic, Polynomial, Rational, Rationals};
    ///
    /// let [x, y] = [0, 1].map(|index| Polynomial::<Rational>::variable(index, 2));
    /// let two = Polynomial::constant(2.into(), 2);
    /// let fraction = Arithmetic::new(Rationals).fraction(&(&x * &x - &y * &y), &(two * &y * (&x + &y)))?;
    /// assert_eq!(fraction.display(&["x", "y"]).to_string(), "(1/2*x - 1/2*y)/(y)");
    /// # Ok::<(), rks_arith::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Arithmetic::gcd`], and if the denominator is zero.
    #[inline(never)]
    pub fn fraction(
        &mut self,
        numerator: &Polynomial<R::Coefficient>,
        denominator: &Polynomial<R::Coefficient>,
    ) -> Result<RationalFunction<R::Coefficient>, Error> {
        let coprime = self.gcd(numerator, denominator)?.cofactors;
        self.ring.normalize(coprime).ok_or(Error::DivisionByZero)
    }
}

fn same_variables<C>(a: &Polynomial<C>, b: &Polynomial<C>) -> Result<(), Error> {
    if a.variables() == b.variables() {
        Ok(())
    } else {
        Err(Error::Variables(a.variables(), b.variables()))
    }
}
