//! Factors over ℚ, from those modulo primes.
//!
//! Usually one prime is enough. But a factor may have long coefficients, or split further modulo the prime. Then
//! the factors of an image over ℤ tell which modular ones belong together, at this prime and at further ones.

use std::cmp::Ordering;

use rks_arith::Rationals;
use rks_field::{PolyRing, Residue, WordField};
use rks_interp::engine::Session;
use rks_interp::{Interpolator, Setback};
use rks_lift::engine::{Primes, Remainders, primitive_part, reduced};
use rks_lift::{BigRational, Lifter, ModularBox, Rational};
use rks_poly::{BlackBox, Monomials, Polynomial};

use super::finite::{self, LEAST_BITS, retries};
use super::integer_line::IntegerLine;
use super::{DenseFactors, Ground, divide_out, with_rest};
use crate::Error;
use crate::black_box::cofactor::Cofactors;
use crate::dense::{self, monic};
use crate::factorization::Product;
use crate::univariate::cyclotomic;
use crate::univariate::integers::{self, Integers};

/// The coordinates of the first line have this many bits, and each later one this many more.
const LINE_BITS: u32 = 7;
/// Those of a line that tests a division.
const TEST_BITS: u32 = 60;

/// What is left of a function over ℚ.
pub(crate) trait Unfactored {
    /// Its monic factors modulo a prime, but for at most one simple factor of each side.
    fn modulo(
        &mut self,
        session: &mut Session,
        field: WordField,
    ) -> Result<Product<Residue>, Error>;

    /// Takes out those `candidates` that divide it, and says which do.
    fn take(
        &mut self,
        session: &mut Session,
        candidates: Product<Rational>,
    ) -> Result<Vec<bool>, Error>;

    /// Its numerator and denominator on a line.
    fn on_line(
        &self,
        session: &mut Session,
        line: &IntegerLine,
        max_bits: u64,
    ) -> Result<[Integers; 2], Error>;
}

/// An irreducible factor of the image over ℤ, and what is known of the factor that has it as its image.
struct Lifting {
    image: Integers,
    exponent: i64,
    known: Option<(Monomials, Remainders)>,
}

/// Takes all irreducible factors out of `rest`, but for at most one simple factor of each side.
pub(crate) fn factor(
    session: &mut Session,
    rest: &mut dyn Unfactored,
    max_bits: u64,
) -> Result<(), Error> {
    session.retry(retries(LEAST_BITS), |session, attempt| {
        let mut primes = Primes::new();
        let field = primes.smooth(false, session.rng());
        let found = rest.modulo(session, field)?;
        let mut open = Vec::new();
        let mut lifted = Vec::new();
        let mut candidates = Vec::new();
        for power in found {
            let mut remainders = Remainders::new();
            remainders.push(&field, power.0.coefficients());
            match reconstructed(power.0.monomials(), &mut remainders) {
                Some(factor) => {
                    candidates.push((factor, power.1));
                    lifted.push(power);
                }
                None => open.push(power),
            }
        }
        let verdicts = lifted.into_iter().zip(rest.take(session, candidates)?);
        open.extend(verdicts.filter_map(|(power, divides)| (!divides).then_some(power)));
        let Some((first, _)) = open.first() else {
            return Ok(());
        };
        let bits = LINE_BITS * (attempt as u32 + 1);
        let line = IntegerLine::random(first.variables(), bits, session.rng());
        let mut liftings = Vec::new();
        for (side, sign) in rest
            .on_line(session, &line, max_bits)?
            .into_iter()
            .zip([1, -1])
        {
            let factors = integers::factors(side, &session.meter(), session.rng())?;
            liftings.extend(factors.into_iter().map(|(image, multiplicity)| Lifting {
                image,
                exponent: sign * multiplicity as i64,
                known: None,
            }));
        }
        let mut modular = Some((field, open));
        while !is_finished(&liftings) {
            let (field, found) = match modular.take() {
                Some(first) => first,
                None => {
                    let field = primes.smooth(false, session.rng());
                    (field, rest.modulo(session, field)?)
                }
            };
            let products = grouped(session, &field, &line, &liftings, found)?;
            lift(session, rest, &field, &mut liftings, products, max_bits)?;
        }
        Ok(())
    })
}

/// Whether each side has at most one factor left.
fn is_finished(liftings: &[Lifting]) -> bool {
    let count = |sign: i64| -> i64 {
        liftings
            .iter()
            .map(|one| (sign * one.exponent).max(0))
            .sum()
    };
    count(1) <= 1 && count(-1) <= 1
}

/// For each of the `liftings`, the product of its modular factors, if all of those were `found`.
fn grouped(
    session: &mut Session,
    field: &WordField,
    line: &IntegerLine,
    liftings: &[Lifting],
    found: Product<Residue>,
) -> Result<Vec<Option<Polynomial<Residue>>>, Error> {
    let ring = PolyRing::new(field);
    let image = |one: &Lifting| integers::reduced(field, &one.image);
    let mut missing: Vec<_> = liftings.iter().map(image).collect();
    let mut products: Vec<Option<Polynomial<Residue>>> = vec![None; liftings.len()];
    let mut members = vec![Vec::new(); liftings.len()];
    for (factor, exponent) in found {
        let image = line.image(field, &factor, &session.meter(), session.rng())?;
        let own = monic(field, image.clone());
        let places = (0..liftings.len()).filter(|&place| liftings[place].exponent == exponent);
        let mut fits = places.filter_map(|place| {
            Some((
                place,
                dense::without(&ring, missing[place].clone(), &own, 1)?,
            ))
        });
        // On an unlucky line an irreducible factor splits, or loses its degree.
        let fit = fits.next().filter(|_| own.len() == image.len());
        let (place, quotient) = fit.ok_or(Setback::Coincidence)?;
        missing[place] = quotient;
        members[place].push(factor);
    }
    for (place, members) in members.into_iter().enumerate() {
        for member in members.into_iter().filter(|_| missing[place].len() == 1) {
            products[place] = Some(match &products[place] {
                Some(product) => finite::product(field, session, product, &member)?,
                None => member,
            });
        }
    }
    match products.iter().any(Option::is_some) {
        true => Ok(products),
        false => Err(Setback::Coincidence.into()),
    }
}

/// Adds the images at one prime, and takes out the factors that are complete.
fn lift(
    session: &mut Session,
    rest: &mut dyn Unfactored,
    field: &WordField,
    liftings: &mut Vec<Lifting>,
    products: Vec<Option<Polynomial<Residue>>>,
    max_bits: u64,
) -> Result<(), Error> {
    let mut places = Vec::new();
    let mut candidates = Vec::new();
    for (place, product) in products.into_iter().enumerate() {
        let Some(product) = product else { continue };
        let lifting = &mut liftings[place];
        let fresh = || (product.monomials().clone(), Remainders::new());
        let (monomials, remainders) = lifting.known.get_or_insert_with(fresh);
        if monomials != product.monomials() {
            return Err(Setback::UnluckyPrime.into());
        }
        if remainders.bits() > max_bits {
            return Err(rks_lift::Error::CoefficientLimit(max_bits).into());
        }
        remainders.push(field, product.coefficients());
        if let Some(factor) = reconstructed(monomials, remainders) {
            places.push(place);
            candidates.push((factor, lifting.exponent));
        }
    }
    for (place, divides) in places
        .into_iter()
        .zip(rest.take(session, candidates)?)
        .rev()
    {
        if divides {
            liftings.remove(place);
        }
    }
    Ok(())
}

/// The primitive polynomial whose monic multiple has these `remainders`, if they are enough.
fn reconstructed(
    monomials: &Monomials,
    remainders: &mut Remainders,
) -> Option<Polynomial<Rational>> {
    let monic = Polynomial::from_sorted(monomials.clone(), remainders.fractions()?);
    Some(primitive_part(&monic).1.into_owned())
}

/// Finds factors modulo a prime.
type Search<'a> =
    dyn FnMut(&mut Session, &dyn BlackBox<WordField>) -> Result<Product<Residue>, Error> + 'a;

/// One output of a black box over the factors that have been taken.
pub(crate) struct OfBox<'a> {
    pub cofactor: Cofactors<'a>,
    pub search: &'a mut Search<'a>,
}

impl Unfactored for OfBox<'_> {
    fn modulo(
        &mut self,
        session: &mut Session,
        field: WordField,
    ) -> Result<Product<Residue>, Error> {
        let reduced = self.cofactor.modulo(field).ok_or(Setback::UnluckyPrime)?;
        (self.search)(session, &*reduced)
    }

    fn take(
        &mut self,
        session: &mut Session,
        candidates: Product<Rational>,
    ) -> Result<Vec<bool>, Error> {
        let Some((first, _)) = candidates.first() else {
            return Ok(Vec::new());
        };
        let line = IntegerLine::random(first.variables(), TEST_BITS, session.rng());
        let (ring, sides) = line.sides(session, &self.cofactor, &mut Primes::new())?;
        let field = ring.field();
        let mut verdicts = Vec::new();
        for (factor, exponent) in candidates {
            let image = line.image(
                field,
                &reduced(field, &factor),
                &session.meter(),
                session.rng(),
            )?;
            let image = monic(field, image);
            let side = sides[usize::from(exponent < 0)].clone();
            let power = exponent.unsigned_abs() as usize;
            let divides = image.len() > 1 && dense::without(&ring, side, &image, power).is_some();
            self.cofactor.list[0]
                .known
                .extend(divides.then_some((factor, exponent)));
            verdicts.push(divides);
        }
        Ok(verdicts)
    }

    fn on_line(
        &self,
        session: &mut Session,
        line: &IntegerLine,
        max_bits: u64,
    ) -> Result<[Integers; 2], Error> {
        line.of_box(session, &self.cofactor, max_bits)
    }
}

/// A primitive polynomial over the factors that have been taken.
struct OfTerms<'a> {
    options: &'a Interpolator,
    rest: Polynomial<Rational>,
    found: Product<Rational>,
}

impl Unfactored for OfTerms<'_> {
    fn modulo(
        &mut self,
        session: &mut Session,
        field: WordField,
    ) -> Result<Product<Residue>, Error> {
        let image = reduced(&field, &self.rest);
        match image.len() {
            1 if self.rest.len() == 1 => Ok(Vec::new()),
            len if len == self.rest.len() => finite::candidates(session, &field, &image),
            _ => Err(Setback::UnluckyPrime.into()),
        }
    }

    fn take(
        &mut self,
        session: &mut Session,
        candidates: Product<Rational>,
    ) -> Result<Vec<bool>, Error> {
        let take = |power| {
            let divides = divide_out(Rationals, session, self.options, &mut self.rest, &power)?;
            self.found.extend(divides.then_some(power));
            Ok(divides)
        };
        candidates.into_iter().map(take).collect()
    }

    fn on_line(
        &self,
        session: &mut Session,
        line: &IntegerLine,
        _: u64,
    ) -> Result<[Integers; 2], Error> {
        Ok([line.of_terms(session, &self.rest)?, vec![1.into()]])
    }
}

/// Whether these are the coefficients of zⁿ ± 1, for a polynomial in normal form that z does not divide.
fn is_binomial(coefficients: &[Rational]) -> bool {
    let terms = coefficients.iter().filter(|c| !c.is_zero());
    terms
        .map(|c| c.to_i64().map(i64::unsigned_abs))
        .eq([Some(1); 2])
}

impl Ground for Rationals {
    type Number = Rational;

    fn integer(&self, value: u8) -> Rational {
        i64::from(value).into()
    }

    fn times_power(
        &self,
        unit: &Rational,
        base: &Rational,
        exponent: i64,
        lifter: &Lifter,
    ) -> Result<Rational, Error> {
        let limit = lifter.settings().1;
        let size = match base.to_i64() {
            Some(1 | -1) => exponent.unsigned_abs() % 2,
            _ => exponent.unsigned_abs(),
        };
        let size = u32::try_from(size).ok();
        let size = size.filter(|&size| u64::from(size).saturating_mul(base.bits() - 1) <= limit);
        let power = base.pow(size.ok_or(rks_lift::Error::CoefficientLimit(limit))?);
        Ok(unit * &power.recip().filter(|_| exponent < 0).unwrap_or(power))
    }

    fn compare(&self, a: &Rational, b: &Rational) -> Ordering {
        BigRational::from(b).cmp(&a.into())
    }

    fn normal(&self, polynomial: Polynomial<Rational>) -> (Rational, Polynomial<Rational>) {
        let (content, primitive) = primitive_part(&polynomial);
        let primitive = match content == Rational::ONE {
            true => polynomial,
            false => primitive.into_owned(),
        };
        match primitive.coefficients()[0].is_negative() {
            true => (-&content, -primitive),
            false => (content, primitive),
        }
    }

    fn greatest_degree(&self, coefficients: &[Rational]) -> usize {
        match is_binomial(coefficients) {
            true => cyclotomic::GREATEST_DEGREE,
            false => crate::univariate::GREATEST_DEGREE,
        }
    }

    fn univariate(
        &self,
        session: &mut Session,
        polynomial: Vec<Rational>,
    ) -> Result<DenseFactors<Rational>, Error> {
        let found = if is_binomial(&polynomial) {
            let factors = cyclotomic::factors(polynomial.len() - 1, !polynomial[0].is_negative());
            factors.map(|factor| (factor, 1)).collect()
        } else {
            let polynomial = polynomial
                .into_iter()
                .map(Rational::into_numerator)
                .collect();
            integers::factors(polynomial, &session.meter(), session.rng())?
        };
        let rational = |factor: Integers| factor.into_iter().map(Rational::from).collect();
        Ok(found
            .into_iter()
            .map(|(factor, e)| (rational(factor), e))
            .collect())
    }

    fn multivariate(
        &self,
        session: &mut Session,
        lifter: &Lifter,
        polynomial: Polynomial<Rational>,
    ) -> Result<Product<Rational>, Error> {
        let (options, max_bits) = lifter.settings();
        let mut terms = OfTerms {
            options,
            rest: polynomial,
            found: Vec::new(),
        };
        factor(session, &mut terms, max_bits)?;
        Ok(with_rest(terms.found, terms.rest))
    }
}
