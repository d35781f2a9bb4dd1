//! The image of a function over ℤ on a line of integer points.

use num_bigint::BigInt;
use num_integer::Integer;
use rks_field::{Field, PolyRing, Residue, Rng, WordField};
use rks_interp::Setback;
use rks_interp::engine::Session;
use rks_lift::engine::{Primes, Remainders, reduced};
use rks_lift::{ModularBox, Rational};
use rks_poly::{Meter, Polynomial, Prober};

use crate::Error;
use crate::dense::monic;
use crate::multivariate::fractions::{Fractions, Sides};
use crate::multivariate::images::Curves;
use crate::multivariate::nodes::Nodes;
use crate::multivariate::work::Work;
use crate::univariate::integers::Integers;

/// A box that is undefined modulo this many primes is so everywhere.
const MOST_UNDEFINED: usize = 8;

/// The points a + t·v.
pub(crate) struct IntegerLine {
    through: Vec<i64>,
    direction: Vec<i64>,
    bits: u32,
}

impl IntegerLine {
    /// With coordinates below 2^`bits` in size.
    pub fn random(variables: usize, bits: u32, rng: &mut Rng) -> Self {
        let mut coordinates = || {
            let coordinate = |_| rng.below(2 << bits) as i64 - (1 << bits);
            (0..variables).map(coordinate).collect()
        };
        Self {
            through: coordinates(),
            direction: coordinates(),
            bits,
        }
    }

    fn modulo(&self, field: &WordField) -> (Curves<WordField>, Vec<Residue>) {
        let embedded = |list: &[i64]| list.iter().map(|&c| field.embed_signed(c)).collect();
        (
            Curves::Lines(embedded(&self.direction)),
            embedded(&self.through),
        )
    }

    /// The image of a polynomial modulo a prime, with as many coefficients as its total degree allows.
    pub fn image(
        &self,
        field: &WordField,
        polynomial: &Polynomial<Residue>,
        meter: &Meter,
        rng: &mut Rng,
    ) -> Result<Vec<Residue>, Error> {
        let degree = polynomial.monomials().total_degree() as usize;
        let nodes = Nodes::new(field, &[], degree, meter, rng)?;
        let (lines, through) = self.modulo(field);
        let value = |&t| polynomial.evaluate(field, &lines.point(field, &through, t));
        Ok(nodes.interpolate(nodes.points.iter().map(value).collect()))
    }

    /// The exact image of a polynomial with integer coefficients, unless it has lost its degree.
    pub fn of_terms(
        &self,
        session: &mut Session,
        polynomial: &Polynomial<Rational>,
    ) -> Result<Integers, Error> {
        let degree = polynomial.monomials().total_degree() as u64;
        let bits = polynomial.coefficients().iter().map(Rational::bits).max();
        let bits = bits.unwrap_or(0) + u64::from(polynomial.len().ilog2()) + 4;
        let meter = session.meter();
        let mut primes = Primes::new();
        let mut remainders = Remainders::new();
        while remainders.bits()
            <= bits + degree * u64::from(self.bits + 1) + primes.used().len() as u64
        {
            meter.poll()?;
            let field = primes.fourier(session.rng());
            let image = self.image(&field, &reduced(&field, polynomial), &meter, session.rng())?;
            remainders.push(&field, &image);
        }
        let image = remainders.least_integers();
        if image.last().is_none_or(Rational::is_zero) {
            return Err(Setback::Coincidence.into());
        }
        Ok(image.into_iter().map(Rational::into_numerator).collect())
    }

    /// The monic sides of a box's image modulo a further one of the `primes`.
    pub fn sides(
        &self,
        session: &mut Session,
        black_box: &dyn ModularBox,
        primes: &mut Primes,
    ) -> Result<(PolyRing<WordField>, Sides<WordField>), Error> {
        let mut undefined = 0;
        let (field, reduced) = loop {
            let field = primes.fourier(session.rng());
            match black_box.modulo(field) {
                Some(reduced) => break (field, reduced),
                None if undefined < MOST_UNDEFINED => undefined += 1,
                None => return Err(rks_lift::Error::UndefinedModulo(field.modulus()).into()),
            }
        };
        let work = Work::new(&field, session);
        let (lines, through) = self.modulo(&field);
        let prober = Prober::new(&*reduced, &work.meter);
        let fractions = Fractions::new(&work, prober, lines, session.rng());
        let sides = fractions.search(&through, 0, &mut |_| Ok(()))?;
        Ok((PolyRing::new(&field), sides.map(|side| monic(&field, side))))
    }

    /// The numerator and the denominator of a box's image, up to constants.
    pub fn of_box(
        &self,
        session: &mut Session,
        black_box: &dyn ModularBox,
        max_bits: u64,
    ) -> Result<[Integers; 2], Error> {
        let mut primes = Primes::new();
        let mut remainders = Remainders::new();
        let mut lengths = None;
        while remainders.bits() <= max_bits {
            let (ring, sides) = self.sides(session, black_box, &mut primes)?;
            let own = sides.each_ref().map(Vec::len);
            if *lengths.get_or_insert(own) != own || own[0] == 0 {
                return Err(Setback::UnluckyPrime.into());
            }
            remainders.push(ring.field(), &sides.concat());
            if let Some(numbers) = remainders.fractions() {
                let (above, below) = numbers.split_at(own[0]);
                return Ok([above, below].map(cleared));
            }
        }
        Err(rks_lift::Error::CoefficientLimit(max_bits).into())
    }
}

/// The numbers times their common denominator.
fn cleared(numbers: &[Rational]) -> Integers {
    let denominators = numbers.iter().map(Rational::denominator);
    let common = denominators.fold(BigInt::from(1), |a, b| a.lcm(&b));
    let integer = |number: &Rational| number.numerator() * (&common / number.denominator());
    numbers.iter().map(integer).collect()
}
