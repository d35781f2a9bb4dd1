//! Over ℤ: factors modulo a prime, lifted to its powers and recombined by lattice reduction.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use rks_arith::{Arithmetic, Rationals};
use rks_field::sorting::Order;
use rks_field::{Field, PolyRing, Residue, Rng, WordField};
use rks_interp::Interpolator;
use rks_lift::engine::Primes;
use rks_poly::{Meter, Polynomial};
use rks_univariate::gcd;

use super::finite::ByDegree;
use super::knapsack::Knapsack;
pub(crate) use super::padic::Integers;
use super::padic::Padic;
use super::pattern::Pattern;
use crate::Error;
use crate::dense::monic;

/// A further prime may prove irreducibility or have fewer factors. With short coefficients and no more factors
/// than this, the lattice is cheaper than that prime.
const FEW_FACTORS: usize = 24;
const SHORT_BITS: u64 = 120;
const MOST_PRIMES: usize = 6;
/// The bits of a residue that the lattice takes at once. Its floating point cannot take many more.
const MOST_BITS: u64 = 32;
const LEAST_BITS: u64 = 12;

/// The irreducible factors of a polynomial that is not zero, primitive and with their multiplicities.
pub(crate) fn factors(
    polynomial: Integers,
    meter: &Meter,
    rng: &mut Rng,
) -> Result<Vec<(Integers, usize)>, Error> {
    let mut rest = primitive(polynomial);
    if rest.len() <= 2 {
        return Ok(Vec::from_iter((rest.len() == 2).then_some((rest, 1))));
    }
    let mut primes = Primes::new();
    if let Some(image) = Image::new(&rest, primes.fourier(rng), meter)? {
        let found = of_square_free(&rest, Some(image), meter, rng)?;
        return Ok(found.into_iter().map(|factor| (factor, 1)).collect());
    }
    let mut found = Vec::new();
    for factor in of_square_free(&radical(&rest, rng)?, None, meter, rng)? {
        let mut multiplicity = 0;
        while let Some(quotient) = exact_quotient(&rest, &factor) {
            rest = quotient;
            multiplicity += 1;
        }
        found.push((factor, multiplicity));
    }
    Ok(found)
}

pub(crate) fn reduced(field: &WordField, polynomial: &[BigInt]) -> Vec<Residue> {
    polynomial.iter().map(|c| field.embed_big(c)).collect()
}

/// With coprime coefficients, of which the leading one is positive.
fn primitive(mut polynomial: Integers) -> Integers {
    let mut content = BigInt::ZERO;
    for coefficient in polynomial.iter().rev() {
        content = rks_lift::engine::gcd(&content, coefficient);
    }
    if polynomial.last().is_some_and(Signed::is_negative) {
        content = -content;
    }
    polynomial.iter_mut().for_each(|c| *c /= &content);
    polynomial
}

/// The product of the distinct irreducible factors.
fn radical(polynomial: &[BigInt], rng: &mut Rng) -> Result<Integers, Error> {
    let terms = || (0u64..).zip(polynomial);
    let own = terms().map(|(power, c)| (c.clone().into(), [power]));
    let derived = terms().skip(1);
    let derived = derived.map(|(power, c)| ((c * power).into(), [power - 1]));
    let options = Interpolator::new().seed(rng.word());
    let found = Arithmetic::with_options(Rationals, options).gcd(
        &Rationals::polynomial(1, own),
        &Rationals::polynomial(1, derived),
    )?;
    let cofactor: &Polynomial<_> = &found.cofactors[0];
    let cofactor = rks_lift::engine::primitive_part(cofactor).1;
    let mut radical = vec![BigInt::ZERO; cofactor.monomials().highest()[0] as usize + 1];
    for term in cofactor.terms() {
        radical[term.exponents().sum::<u64>() as usize] = term.coefficient().numerator();
    }
    Ok(primitive(radical))
}

/// A square-free image that has kept the degree.
struct Image {
    ring: PolyRing<WordField>,
    residues: Vec<Residue>,
    by_degree: ByDegree<WordField>,
}

impl Image {
    fn new(polynomial: &[BigInt], field: WordField, meter: &Meter) -> Result<Option<Self>, Error> {
        let ring = PolyRing::new(&field);
        let residues = reduced(&field, polynomial);
        let monic = monic(&field, residues.clone());
        if monic.len() < residues.len() || gcd(&ring, &monic, &ring.derivative(&monic)).len() > 1 {
            return Ok(None);
        }
        Ok(Some(Self {
            by_degree: ByDegree::new(&ring, monic, meter)?,
            ring,
            residues,
        }))
    }

    fn count(&self) -> usize {
        self.by_degree.degrees().count()
    }
}

fn of_square_free(
    polynomial: &[BigInt],
    mut first: Option<Image>,
    meter: &Meter,
    rng: &mut Rng,
) -> Result<Vec<Integers>, Error> {
    let degree = polynomial.len() - 1;
    // For a root α, every coefficient of f/(z − α) is at most the sum of the sizes of those of f.
    let bound = polynomial.iter().map(Signed::abs).sum::<BigInt>() * degree;
    let mut pattern = Pattern::new(degree);
    let mut primes = Primes::new();
    let mut best: Option<Image> = None;
    let mut tried = 0;
    let best = loop {
        let image = match first.take() {
            None => Image::new(polynomial, primes.uniform(rng), meter)?,
            first => first,
        };
        let Some(image) = image else { continue };
        pattern.narrow(image.by_degree.degrees());
        if pattern.is_irreducible() {
            return Ok(vec![polynomial.to_vec()]);
        }
        let fewest = best.into_iter().chain([image]).min_by_key(Image::count);
        let fewest = fewest.expect("there is an image");
        tried += 1;
        if tried == MOST_PRIMES || fewest.count() <= FEW_FACTORS && bound.bits() <= SHORT_BITS {
            break fewest;
        }
        best = Some(fewest);
    };
    let factors = best.by_degree.into_factors(&best.ring, rng);
    let mut padic = Padic::new(polynomial, &best.ring, &best.residues, &factors);
    let mut knapsack = Knapsack::new(factors.len());
    loop {
        let spare = padic.modulus().bits().saturating_sub(bound.bits() + 1);
        let bits = spare.min(MOST_BITS);
        let columns = if bits < LEAST_BITS { 0 } else { degree };
        let mut is_new = true;
        for column in 0..=columns {
            meter.poll()?;
            let classes = knapsack.classes().filter(|_| is_new);
            if let Some(found) = classes.and_then(|classes| products(polynomial, &padic, classes)) {
                return Ok(found);
            }
            if column < columns {
                // The coefficients at the two ends take the fewest products.
                let power = [degree - 1 - column / 2, column / 2][column % 2];
                let modulus = padic.modulus();
                let rounded = |c: BigInt| ((c << bits) + (modulus >> 1u8)) / modulus;
                let residues = padic.logarithmic_derivatives(power).map(rounded);
                let residues: Vec<_> = residues.filter_map(|c| c.to_i128()).collect();
                is_new = knapsack.narrow(&residues, bits);
            }
        }
        meter.check_room::<u8>(padic.modulus().bits() as usize * degree * factors.len() / 4)?;
        padic.lift();
    }
}

/// The product of each class, if all are true factors. The largest is what the others leave.
fn products(
    polynomial: &[BigInt],
    padic: &Padic<'_>,
    mut classes: Vec<Vec<usize>>,
) -> Option<Vec<Integers>> {
    classes.order_by_key(|class| class.iter().map(|&i| padic.degree(i)).sum::<usize>());
    classes.pop();
    let mut rest = polynomial.to_vec();
    let mut found = Vec::new();
    for class in classes {
        let factor = primitive(padic.product(rest.last()?, &class));
        // A modulus that is too small can leave less than the class.
        let degree: usize = class.iter().map(|&i| padic.degree(i)).sum();
        (factor.len() == degree + 1 && !factor[degree].is_zero()).then_some(())?;
        rest = exact_quotient(&rest, &factor)?;
        found.push(factor);
    }
    found.push(rest);
    Some(found)
}

fn exact_quotient(dividend: &[BigInt], divisor: &[BigInt]) -> Option<Integers> {
    let (leading, lower) = divisor.split_last()?;
    let len = dividend.len().checked_sub(lower.len())?;
    // Mignotte's bound stops a false quotient before its coefficients have grown long.
    let most_bits = dividend.iter().map(BigInt::bits).max()? + 2 * dividend.len() as u64;
    dividend[0].is_multiple_of(&divisor[0]).then_some(())?;
    let mut rest = dividend.to_vec();
    let mut quotient = vec![BigInt::ZERO; len];
    for shift in (0..len).rev() {
        let (top, remainder) = rest.pop()?.div_rem(leading);
        (remainder.is_zero() && top.bits() <= most_bits).then_some(())?;
        for (entry, coefficient) in rest[shift..].iter_mut().zip(lower) {
            *entry -= &top * coefficient;
        }
        quotient[shift] = top;
    }
    rest.iter().all(Zero::is_zero).then_some(quotient)
}
