//! Factors over a finite field that is large enough to work in.

use std::cmp::Ordering;

use rks_field::{Field, PolyRing, Rng};
use rks_interp::engine::{Retries, Session};
use rks_interp::{Interpolator, Setback};
use rks_lift::Lifter;
use rks_poly::Polynomial;

use super::{DenseFactors, Ground, divide_out, with_rest};
use crate::factorization::Product;
use crate::multivariate::images::signed_power;
use crate::multivariate::of_terms;
use crate::multivariate::work::Work;
use crate::univariate::finite;
use crate::{Error, dense};

/// In a smaller field, roots and nodes coincide too often.
pub(crate) const LEAST_BITS: f64 = 28.0;

pub(crate) fn retries(bits: f64) -> Retries {
    Retries {
        attempts: 8,
        subject: "factoring",
        bits,
        comfortable_bits: LEAST_BITS,
        recommended_bits: 48.0,
    }
}

type Attempt<'a, E> = dyn FnMut(&mut Rng) -> Result<Product<E>, Error> + 'a;

/// The factors of the first `attempt` that has no bad luck, made monic.
pub(crate) fn retry<F: Field>(
    session: &mut Session,
    field: &F,
    attempt: &mut Attempt<'_, F::Elem>,
) -> Result<Product<F::Elem>, Error> {
    let found = session.retry(retries(field.bits()), |session, _| attempt(session.rng()))?;
    let monic = |(factor, exponent)| (monic(field, factor).1, exponent);
    Ok(found.into_iter().map(monic).collect())
}

/// [`of_terms::factors`] with retries.
pub(crate) fn candidates<F: Field>(
    session: &mut Session,
    field: &F,
    polynomial: &Polynomial<F::Elem>,
) -> Result<Product<F::Elem>, Error> {
    let work = Work::new(field, session);
    retry(session, field, &mut |rng| {
        of_terms::factors(&work, polynomial, rng)
    })
}

/// The leading coefficient, and the polynomial over it.
pub(crate) fn monic<F: Field>(
    field: &F,
    polynomial: Polynomial<F::Elem>,
) -> (F::Elem, Polynomial<F::Elem>) {
    let leading = polynomial.coefficients()[0];
    (
        leading,
        polynomial.scaled(field, signed_power(field, leading, -1)),
    )
}

/// The product, unless it has more terms than the session allows.
pub(crate) fn product<F: Field>(
    field: &F,
    session: &Session,
    a: &Polynomial<F::Elem>,
    b: &Polynomial<F::Elem>,
) -> Result<Polynomial<F::Elem>, Error> {
    let limit = session.term_limit(8 * size_of::<F::Elem>());
    let add = |a: &F::Elem, b: &F::Elem| Some(field.add(*a, *b)).filter(|&sum| !field.is_zero(sum));
    let product = a.product(b, &|a, b| field.mul(*a, *b), &add, limit);
    Ok(product.ok_or(rks_interp::Error::TermLimit(limit))?)
}

/// Finds candidates for the factors of a polynomial, which leave at most one other.
type Search<F> = fn(
    &mut Session,
    &F,
    &Polynomial<<F as Field>::Elem>,
) -> Result<Product<<F as Field>::Elem>, Error>;

pub(crate) struct Finite<F: Field> {
    pub field: F,
    pub search: Search<F>,
}

impl<F: Field> Finite<F> {
    fn attempt(
        &self,
        session: &mut Session,
        options: &Interpolator,
        mut rest: Polynomial<F::Elem>,
    ) -> Result<Product<F::Elem>, Error> {
        let found = (self.search)(session, &self.field, &rest)?;
        for power in &found {
            if !divide_out(self.field, session, options, &mut rest, power)? {
                return Err(Setback::FailedCheck.into());
            }
        }
        Ok(with_rest(found, rest))
    }
}

impl<F: Field> Ground for Finite<F> {
    type Number = F::Elem;

    fn integer(&self, value: u8) -> F::Elem {
        self.field.embed(value.into())
    }

    fn times_power(
        &self,
        unit: &F::Elem,
        base: &F::Elem,
        exponent: i64,
        _: &Lifter,
    ) -> Result<F::Elem, Error> {
        Ok(self
            .field
            .mul(*unit, signed_power(&self.field, *base, exponent)))
    }

    fn compare(&self, a: &F::Elem, b: &F::Elem) -> Ordering {
        let [a, b] = [a, b].map(|&element| {
            let mut digits = vec![0; self.field.digit_count()];
            self.field.decompose(element, &mut digits);
            digits
        });
        a.iter().rev().cmp(b.iter().rev())
    }

    fn normal(&self, polynomial: Polynomial<F::Elem>) -> (F::Elem, Polynomial<F::Elem>) {
        monic(&self.field, polynomial)
    }

    fn univariate(
        &self,
        session: &mut Session,
        polynomial: Vec<F::Elem>,
    ) -> Result<DenseFactors<F::Elem>, Error> {
        let ring = PolyRing::new(&self.field);
        let found = finite::factors(&ring, &polynomial, &session.meter(), session.rng())?;
        let powers = found.iter();
        let powers = powers.flat_map(|(factor, exponent)| std::iter::repeat_n(factor, *exponent));
        match dense::product(&ring, powers) == polynomial {
            true => Ok(found),
            false => Err(Setback::FailedCheck.into()),
        }
    }

    fn multivariate(
        &self,
        session: &mut Session,
        lifter: &Lifter,
        polynomial: Polynomial<F::Elem>,
    ) -> Result<Product<F::Elem>, Error> {
        session.retry(retries(LEAST_BITS), |session, _| {
            self.attempt(session, lifter.settings().0, polynomial.clone())
        })
    }
}
