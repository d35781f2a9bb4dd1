//! GCDs by interpolation from univariate images, after Hu and Monagan.
//!
//! In place of a main variable, xᵢ → xᵢ·t^wᵢ with weights under which an operand's highest or lowest
//! part is one monomial. The same then holds for each of its factors. So there is no content in t
//! to split off, and the images' scale is a known monomial.
//!
//! The GCD and both cofactors race, and the first to be determined gives the others by exact division.
//! An image's GCD is never too short, so a common divisor of that length is the greatest.

mod deflation;
mod grading;
mod images;
mod outcome;
mod pattern;
mod race;

pub use outcome::Gcd;

use std::sync::Arc;

use rks_field::{Field, PolyRing, Residue, WordField};
use rks_interp::Setback;
use rks_lift::Rational;
use rks_lift::engine::{
    Images, ModularImage, Numbers, Primes, Schedule, combine, extensions, primitive_part, reduced,
};
use rks_poly::{Monomials, Polynomial, Revision};

use crate::bounds::Operands;
use crate::division::divide;
use crate::domain::{Domain, Integers};
use crate::interpolation::word_of;
use crate::limit::Limit;
use crate::work::Work;
use crate::{Error, heap};
use deflation::deflated;
use grading::Grading;
use race::{Candidate, Race, Winner};

/// Unlucky points or primes that are tolerated.
const ATTEMPTS: usize = 12;
/// Up to this length a univariate GCD costs less than the set-up of a race.
const SHORT_IMAGE: usize = 1 << 10;
/// The products that a trial division may take for each term of the dividend.
const TRIED_PRODUCTS: usize = 4;
/// In a smaller field, unlucky points are too likely.
const LEAST_BITS: f64 = 40.0;

/// The GCD up to a unit.
pub(crate) fn over_field<F: Field>(
    field: &F,
    work: &mut Work,
    operands: Operands<'_, F::Elem>,
) -> Result<Gcd<F::Elem>, Error> {
    deflated(operands, field.one(), &mut |operands, highest| {
        if let Some(gcd) = by_division(field, operands, highest)? {
            return Ok(gcd);
        }
        let grading = Grading::choose(operands.map(Polynomial::monomials), highest, work.rng())?;
        let widest = highest.iter().copied().max().unwrap_or(0);
        let bits = LEAST_BITS.max((widest as f64).log2() + 2.0);
        // A prime of 30 bits is unlucky now and then, which costs less than an extension does.
        let is_small =
            |word: &rks_field::WordField| word.bits() < bits - 10.0 || word.modulus() / 4 < widest;
        let extension = field
            .as_word_field()
            .filter(|word| is_small(word) && grading.only_variable().is_none())
            .and_then(|word| extensions(word, bits).next());
        if extension.is_none() && are_coprime(field, work, operands, &grading) {
            return Ok(Gcd::of_coprime(operands, field.one()));
        }
        for _ in 0..ATTEMPTS {
            let mut race = Race::new(&grading);
            let finish = match extension {
                None => race.run(field, work, operands)?,
                Some(extension) => {
                    let lift = |element| extension.embed(word_of(field, element));
                    let lifted = operands.map(|operand| operand.clone().map(lift));
                    let finish = race.run(&extension, work, lifted.each_ref())?;
                    let base = extension.base();
                    let lower = |&c: &_| Some(field.embed(base.value(extension.project(c)?)));
                    finish.map(|(winner, polynomial)| (winner, polynomial.filter_map(lower)))
                }
            };
            if let Some(finish) = finish
                && let Some(gcd) = complete(field, work, operands, &grading, finish)?
            {
                return Ok(gcd);
            }
            work.session.note_setback(Setback::Coincidence);
        }
        Err(Error::Unlucky(ATTEMPTS))
    })
}

/// The GCD of primitive polynomials, up to its sign.
pub(crate) fn over_integers(
    work: &mut Work,
    operands: Operands<'_, Rational>,
) -> Result<Gcd<Rational>, Error> {
    deflated(operands, Rational::ONE, &mut |operands, highest| {
        if let Some(gcd) = by_division(&Integers, operands, highest)? {
            return Ok(gcd);
        }
        let grading = Grading::choose(operands.map(Polynomial::monomials), highest, work.rng())?;
        let field = Primes::new().fourier(work.rng());
        if whole_images(&field, operands)
            .is_some_and(|images| are_coprime(&field, work, images.each_ref(), &grading))
        {
            work.primes.push(field.modulus());
            return Ok(Gcd::of_coprime(operands, Rational::ONE));
        }
        let mut images = PrimeImages {
            is_wide: Schedule::of(work.session.revision()).is_wide(highest),
            work,
            operands,
            race: Race::new(&grading),
            primes: Primes::new(),
            unlucky: 0,
            found: None,
        };
        let max_bits = images.work.max_coefficient_bits;
        // Each image is monic, so the integers show as fractions.
        combine(&mut images, Numbers::Fractions, max_bits)?;
        Ok(images.found.expect("the numbers were confirmed"))
    })
}

/// The GCD if a short division shows that it is an operand. That is tried only where images would be long.
fn by_division<D: Domain>(
    domain: &D,
    operands: Operands<'_, D::Number>,
    highest: &[u64],
) -> Result<Option<Gcd<D::Number>>, Error> {
    if highest.iter().all(|&degree| degree <= SHORT_IMAGE as u64) {
        return Ok(None);
    }
    let limit = Limit {
        terms: usize::MAX,
        meter: Arc::default(),
    };
    for side in [0, 1] {
        let dividend = operands[side];
        let divisor = operands[1 - side];
        let budget = TRIED_PRODUCTS * dividend.len();
        if let Some(Some(quotient)) = heap::divide(domain, dividend, divisor, budget, &limit)? {
            let one = Polynomial::monomial(domain.unit(), &vec![0; highest.len()]);
            let mut cofactors = [quotient, one];
            cofactors.swap(0, side);
            return Ok(Some(Gcd {
                gcd: divisor.clone(),
                cofactors,
            }));
        }
    }
    Ok(None)
}

/// The operands modulo a prime, unless it divides a coefficient.
fn whole_images(
    field: &WordField,
    operands: Operands<'_, Rational>,
) -> Option<[Polynomial<Residue>; 2]> {
    let images = operands.map(|operand| reduced(field, operand));
    (0..2)
        .all(|side| images[side].len() == operands[side].len())
        .then_some(images)
}

/// Whether one image proves that the operands are coprime. Most are, and this needs none of the race's
/// tables. Long images are left to the race, whose first one tells the same.
fn are_coprime<F: Field>(
    field: &F,
    work: &mut Work,
    operands: Operands<'_, F::Elem>,
    grading: &Grading,
) -> bool {
    if grading.longest() > SHORT_IMAGE {
        return false;
    }
    work.probes += 1;
    let point = field.random_units(operands[0].variables(), work.rng());
    let [a, b] = grading.images(field, operands, &point);
    rks_univariate::gcd(&PolyRing::new(field), &a, &b).len() == 1
}

/// What the winners of all lucky primes have in common.
type Shape = (Winner, Monomials);

/// The race's winner modulo one prime after another.
struct PrimeImages<'a> {
    work: &'a mut Work,
    operands: Operands<'a, Rational>,
    race: Race<'a>,
    primes: Primes,
    /// Whether a degree needs primes of 64 bits.
    is_wide: bool,
    unlucky: usize,
    found: Option<Gcd<Rational>>,
}

impl PrimeImages<'_> {
    fn note_unlucky(&mut self) -> Result<(), Error> {
        self.work.session.note_setback(Setback::UnluckyPrime);
        self.unlucky += 1;
        if self.unlucky < ATTEMPTS {
            Ok(())
        } else {
            Err(Error::Unlucky(ATTEMPTS))
        }
    }
}

impl Images for PrimeImages<'_> {
    type Shape = Shape;
    type Error = Error;

    fn revision(&self) -> Revision {
        self.work.session.revision()
    }

    fn next(&mut self, known: Option<&Shape>) -> Result<ModularImage<Shape>, Error> {
        loop {
            let field = self.primes.smooth(self.is_wide, self.work.rng());
            self.work.primes.push(field.modulus());
            self.race.only = known.map(|(winner, _)| winner.candidate);
            if let Some(images) = whole_images(&field, self.operands)
                && let Some((winner, found)) =
                    self.race.run(&field, self.work, images.each_ref())?
            {
                let (monomials, residues) = found.into_parts();
                // An unlucky prime gives a longer GCD, or loses terms.
                let new_shape = Some((winner, monomials)).filter(|shape| known != Some(shape));
                if known.is_some() && new_shape.is_some() {
                    self.note_unlucky()?;
                }
                return Ok(ModularImage {
                    field,
                    residues,
                    new_shape,
                });
            }
            self.note_unlucky()?;
        }
    }

    fn confirm(&mut self, shape: &Shape, numbers: &[Rational]) -> Result<bool, Error> {
        let monic = Polynomial::from_sorted(shape.1.clone(), numbers.to_vec());
        let finish = (shape.0, primitive_part(&monic).1.into_owned());
        let grading = self.race.grading;
        self.found = complete(&Integers, self.work, self.operands, grading, finish)?;
        Ok(self.found.is_some())
    }
}

/// The GCD and the cofactors, if the winner's divisions are exact and leave a GCD of the images' length.
fn complete<D: Domain>(
    domain: &D,
    work: &mut Work,
    operands: Operands<'_, D::Number>,
    grading: &Grading,
    (winner, polynomial): (Winner, Polynomial<D::Number>),
) -> Result<Option<Gcd<D::Number>>, Error> {
    if polynomial.is_empty() {
        return Ok(None);
    }
    let mut cofactors = [None, None];
    let gcd = match winner.candidate {
        Candidate::Gcd => Some(polynomial),
        Candidate::Cofactor(side) => {
            let cofactor = cofactors[side].insert(polynomial);
            divide(domain, work, [operands[side], cofactor])?
        }
    };
    let Some(gcd) = gcd.filter(|gcd| grading.length(gcd.monomials()) == winner.length) else {
        return Ok(None);
    };
    for side in 0..2 {
        if cofactors[side].is_none() {
            cofactors[side] = divide(domain, work, [operands[side], &gcd])?;
        }
    }
    let [a, b] = cofactors;
    Ok(a.zip(b).map(|(a, b)| Gcd {
        gcd,
        cofactors: [a, b],
    }))
}
