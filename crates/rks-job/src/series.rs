//! The Laurent series of quotients in one variable.
//!
//! A denominator's factors without the variable are the same for all orders. For the product D of the others, the
//! k-th coefficient has the (k + 1)-th power of D's lowest coefficient below, and a recurrence gives what is above.

use rks_arith::Arithmetic;
use rks_field::parallel::Tasks;
use rks_interp::engine::quietly;
use rks_lift::{Factored, Lifter, Polynomial, Rational, RationalFunction};
use rks_poly::Layout;

use crate::base::Base;
use crate::error::{Cause, Error};

/// The most orders of one result.
const MOST_ORDERS: i128 = 10_000;

/// Each coefficient that is not zero, with its order.
pub(crate) type Series<C> = Vec<(i64, RationalFunction<C>)>;

/// Several series, and the chance that a coefficient is not in lowest terms.
type Found<C> = (Vec<Series<C>>, f64);

/// The series of each of the `functions`.
pub(crate) fn expand<B: Base>(
    base: B,
    lifter: &Lifter,
    functions: &[Factored<B::Coefficient>],
    (variable, last): (usize, i64),
) -> Result<Found<B::Coefficient>, Error> {
    let (options, max_coefficient_bits) = lifter.settings();
    let session = options.session();
    session.meter().announce("series", 0);
    let _span = tracing::info_span!("stage", name = "series");
    let options = options
        .clone()
        .error_bound(session.allowance() / functions.len().max(1) as f64);
    let found = functions.iter().par_try_map(|function| {
        let arithmetic = Arithmetic::with_options(base, options.clone())
            .max_coefficient_bits(max_coefficient_bits);
        let one = Polynomial::constant(Rational::ONE, function.numerator().variables());
        let one = base.image(one).expect("one has no denominator");
        let mut expansion = Expansion {
            arithmetic,
            variable,
            one,
        };
        let series = quietly(|| expansion.of(function, last))?;
        Ok::<_, Error>((series, expansion.arithmetic.report().error_bound))
    })?;
    let (series, chances): (_, Vec<f64>) = found.into_iter().unzip();
    Ok((series, chances.iter().sum()))
}

struct Expansion<B: Base> {
    arithmetic: Arithmetic<B>,
    variable: usize,
    one: Polynomial<B::Coefficient>,
}

type Coefficients<B> = Vec<Polynomial<<B as rks_arith::Ring>::Coefficient>>;

impl<B: Base> Expansion<B> {
    fn valuation(&self, polynomial: &Polynomial<B::Coefficient>) -> u64 {
        polynomial.monomials().lowest()[self.variable]
    }

    /// So many coefficients, from the lowest on.
    fn coefficients(
        &self,
        polynomial: &Polynomial<B::Coefficient>,
        count: usize,
    ) -> Coefficients<B> {
        let monomials = polynomial.monomials();
        let lowest = self.valuation(polynomial);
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
    fn product(&self, a: &Coefficients<B>, b: &Coefficients<B>) -> Result<Coefficients<B>, Error> {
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

    fn power(&self, base: Coefficients<B>, exponent: u64) -> Result<Coefficients<B>, Error> {
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.product(&power, &base)?;
            }
        }
        Ok(power)
    }

    fn of(
        &mut self,
        function: &Factored<B::Coefficient>,
        last: i64,
    ) -> Result<Series<B::Coefficient>, Error> {
        let poles = function
            .factors()
            .map(|(factor, exponent)| i128::from(self.valuation(factor)) * i128::from(exponent));
        let first = i128::from(self.valuation(function.numerator())) - poles.sum::<i128>();
        let count = i128::from(last) - first + 1;
        if count <= 0 || function.numerator().is_empty() {
            return Ok(Vec::new());
        } else if count > MOST_ORDERS {
            return Err(Error::new(
                Cause::Limit,
                format!("a series exceeds the limit of {MOST_ORDERS} orders"),
            ));
        }
        let count = count as usize;
        let mut below = self.one.clone();
        let mut divisor = self.coefficients(&self.one, count);
        for (factor, exponent) in function.factors() {
            let own = self.coefficients(factor, count);
            if own[1..].iter().all(Polynomial::is_empty) {
                let power = self.power(own[..1].to_vec(), exponent)?;
                below = self.arithmetic.mul(&below, &power[0])?;
            } else {
                divisor = self.product(&divisor, &self.power(own, exponent)?)?;
            }
        }
        // With D₀ for the unit of the variable, the divisor's series starts with 1 and stays polynomial.
        let mut above = self.coefficients(function.numerator(), count);
        let lowest = divisor[0].clone();
        let mut power = self.one.clone();
        let mut series = Vec::new();
        for order in 0..count {
            if order > 0 {
                divisor[order] = self.arithmetic.mul(&divisor[order], &power)?;
                power = self.arithmetic.mul(&power, &lowest)?;
                let earlier = above[..order]
                    .iter()
                    .rev()
                    .zip(&divisor[1..])
                    .filter(|(_, b)| !b.is_empty());
                let products = earlier
                    .map(|(a, b)| (true, [a, b]))
                    .chain([(false, [&above[order], &power])]);
                above[order] = self.sum_of_products(&products.collect::<Vec<_>>())?;
            }
            below = self.arithmetic.mul(&below, &lowest)?;
            if !above[order].is_empty() {
                series.push((
                    (first + order as i128) as i64,
                    self.arithmetic.fraction(&above[order], &below)?,
                ));
            }
        }
        Ok(series)
    }
}
