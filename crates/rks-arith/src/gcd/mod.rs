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

use rks_field::{Field, PolyRing, Residue};
use rks_interp::Setback;
use rks_interp::engine::Schedule;
use rks_lift::Rational;
use rks_lift::engine::{Images, ModularImage, Numbers, Primes, combine, extensions};
use rks_poly::{Monomials, Polynomial};

use crate::division::{Divisible, divide};
use crate::domain::{Integers, primitive};
use crate::interpolation::{reduce, word_of};
use crate::limit::Limit;
use crate::work::Work;
use crate::{Error, heap};
use deflation::deflated;
use grading::Grading;
use outcome::Operands;
use pattern::Pattern;
use race::{Candidate, Winner};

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
        if let Some(gcd) = by_division(field, operands, highest, field.one())? {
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
            let winner = match extension {
                None => race::run(field, work, operands, &grading, None, &mut None)?,
                Some(extension) => {
                    let lifted = operands.map(|operand| {
                        operand
                            .clone()
                            .map(|element| extension.embed(word_of(field, element)))
                    });
                    let winner = race::run(
                        &extension,
                        work,
                        lifted.each_ref(),
                        &grading,
                        None,
                        &mut None,
                    )?;
                    let lower = |&element: &_| {
                        extension
                            .project(element)
                            .map(|residue| field.embed(extension.base().value(residue)))
                    };
                    winner.map(
                        |Winner {
                             candidate,
                             polynomial,
                             length,
                         }| Winner {
                            candidate,
                            polynomial: polynomial.filter_map(lower),
                            length,
                        },
                    )
                }
            };
            if let Some(gcd) = winner
                .map(|winner| complete(field, work, operands, &grading, winner))
                .transpose()?
                .flatten()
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
        if let Some(gcd) = by_division(&Integers, operands, highest, Rational::ONE)? {
            return Ok(gcd);
        }
        let grading = Grading::choose(operands.map(Polynomial::monomials), highest, work.rng())?;
        let is_wide = highest
            .iter()
            .any(|&degree| degree >= work.session.schedule().lifting.wide_degree);
        let field = Primes::new().fourier(work.rng());
        let reduced = operands.map(|operand| reduce(&field, operand));
        if keep_terms(&reduced, operands) && are_coprime(&field, work, reduced.each_ref(), &grading)
        {
            work.primes.push(field.modulus());
            return Ok(Gcd::of_coprime(operands, Rational::ONE));
        }
        drop(reduced);
        let mut images = PrimeImages {
            work,
            operands,
            grading,
            primes: Primes::new(),
            is_wide,
            unlucky: 0,
            pattern: None,
            found: None,
        };
        let max_bits = images.work.max_coefficient_bits;
        // Each image is monic, so the integers show as fractions.
        combine(&mut images, Numbers::Fractions, max_bits)?;
        Ok(images.found.expect("the numbers were confirmed"))
    })
}

/// The GCD if a short division shows that it is an operand. That is tried only where images would be long.
fn by_division<D: Divisible>(
    domain: &D,
    operands: Operands<'_, D::Number>,
    highest: &[u64],
    one: D::Number,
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
            let mut cofactors = [quotient, Polynomial::monomial(one, &vec![0; highest.len()])];
            cofactors.swap(0, side);
            return Ok(Some(Gcd {
                gcd: divisor.clone(),
                cofactors,
            }));
        }
    }
    Ok(None)
}

fn keep_terms(images: &[Polynomial<Residue>; 2], operands: Operands<'_, Rational>) -> bool {
    images
        .iter()
        .zip(operands)
        .all(|(image, operand)| image.len() == operand.len())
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
    let [a, b] =
        [0, 1].map(|side| images::single(field, operands[side], &grading.levels[side], &point));
    rks_univariate::gcd(&PolyRing::new(field), &a, &b).len() == 1
}

/// What the winners of all lucky primes have in common.
#[derive(PartialEq)]
struct Shape {
    candidate: Candidate,
    length: usize,
    monomials: Monomials,
}

/// The race's winner modulo one prime after another.
struct PrimeImages<'a> {
    work: &'a mut Work,
    operands: Operands<'a, Rational>,
    grading: Grading,
    primes: Primes,
    /// Whether a degree needs primes of 64 bits.
    is_wide: bool,
    unlucky: usize,
    pattern: Option<Pattern>,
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

    fn schedule(&self) -> &'static Schedule {
        self.work.session.schedule()
    }

    fn next(&mut self, known: Option<&Shape>) -> Result<ModularImage<Shape>, Error> {
        loop {
            let field = self.primes.smooth(self.is_wide, self.work.rng());
            self.work.primes.push(field.modulus());
            let images = self.operands.map(|operand| reduce(&field, operand));
            let only = known.map(|shape| shape.candidate);
            if keep_terms(&images, self.operands)
                && let Some(winner) = race::run(
                    &field,
                    self.work,
                    images.each_ref(),
                    &self.grading,
                    only,
                    &mut self.pattern,
                )?
            {
                let (monomials, residues) = winner.polynomial.into_parts();
                let shape = Shape {
                    candidate: winner.candidate,
                    length: winner.length,
                    monomials,
                };
                // An unlucky prime gives a longer GCD, or loses terms.
                let new_shape = Some(shape).filter(|shape| known != Some(shape));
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
        let monic = Polynomial::from_sorted(shape.monomials.clone(), numbers.to_vec());
        let winner = Winner {
            candidate: shape.candidate,
            polynomial: primitive(&monic).1.into_owned(),
            length: shape.length,
        };
        self.found = complete(&Integers, self.work, self.operands, &self.grading, winner)?;
        Ok(self.found.is_some())
    }
}

/// The GCD and the cofactors, if the winner's divisions are exact and leave a GCD of the images' length.
fn complete<D: Divisible>(
    domain: &D,
    work: &mut Work,
    operands: Operands<'_, D::Number>,
    grading: &Grading,
    winner: Winner<D::Number>,
) -> Result<Option<Gcd<D::Number>>, Error> {
    if winner.polynomial.is_empty() {
        return Ok(None);
    }
    let mut cofactors = [None, None];
    let gcd = match winner.candidate {
        Candidate::Gcd => Some(winner.polynomial),
        Candidate::Cofactor(side) => divide(
            domain,
            work,
            operands[side],
            cofactors[side].insert(winner.polynomial),
        )?,
    };
    let Some(gcd) = gcd.filter(|gcd| grading.length(gcd.monomials()) == winner.length) else {
        return Ok(None);
    };
    for (cofactor, operand) in cofactors
        .iter_mut()
        .zip(operands)
        .filter(|(cofactor, _)| cofactor.is_none())
    {
        *cofactor = divide(domain, work, operand, &gcd)?;
    }
    let [a, b] = cofactors;
    Ok(a.zip(b).map(|(a, b)| Gcd {
        gcd,
        cofactors: [a, b],
    }))
}
