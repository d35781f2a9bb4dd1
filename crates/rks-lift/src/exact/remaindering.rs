//! Takes images modulo more and more primes until the numbers that they stand for are confirmed.

use rks_field::{Residue, WordField};
use rks_poly::Revision;

use super::remainders::Remainders;
use crate::{Error, Rational};

/// What the unknown numbers can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// Only integers are looked for.
    Integers,
    /// Only fractions are, which may still have the denominator 1.
    Fractions,
    /// Integers are tried first, as they need a smaller margin.
    Either,
}

/// A result modulo one prime.
#[derive(Debug)]
pub struct ModularImage<S> {
    /// The field of that prime.
    pub field: WordField,
    /// The residue of each number.
    pub residues: Vec<Residue>,
    /// Its shape, if that is not the one known so far. The earlier images are then dropped.
    pub new_shape: Option<S>,
}

/// A result that is a *shape*, such as its monomials, and a list of rational numbers.
pub trait Images {
    /// What all lucky primes agree on.
    type Shape;
    /// Why there is no result.
    type Error: From<Error>;

    /// The revision that the primes follow.
    fn revision(&self) -> Revision;

    /// The image modulo a new prime. Without a `shape` it must have a new one.
    ///
    /// # Errors
    /// Any, and it must give one rather than go on with unlucky primes for ever.
    fn next(
        &mut self,
        shape: Option<&Self::Shape>,
    ) -> Result<ModularImage<Self::Shape>, Self::Error>;

    /// Whether these are the right numbers.
    ///
    /// # Errors
    /// Any.
    fn confirm(&mut self, shape: &Self::Shape, numbers: &[Rational]) -> Result<bool, Self::Error>;
}

/// The shape and the numbers that `images` has confirmed.
///
/// # Errors
/// Those of `images`, and [`Error::CoefficientLimit`] once the primes have more than `max_bits` bits.
pub fn combine<I: Images>(
    images: &mut I,
    numbers: Numbers,
    max_bits: u64,
) -> Result<(I::Shape, Vec<Rational>), I::Error> {
    let mut known = None;
    let mut remainders = Remainders::following(images.revision());
    loop {
        let image = images.next(known.as_ref())?;
        if image.new_shape.is_some() {
            remainders = Remainders::following(images.revision());
        }
        let shape = image
            .new_shape
            .or(known)
            .expect("the first image has a shape");
        remainders.push(&image.field, &image.residues);
        drop(image.residues);
        if numbers != Numbers::Fractions
            && let Some(integers) = remainders.integers()
        {
            if images.confirm(&shape, &integers)? {
                return Ok((shape, integers));
            }
            remainders.distrust();
        }
        if numbers != Numbers::Integers
            && let Some(fractions) = remainders.fractions()
        {
            if images.confirm(&shape, &fractions)? {
                return Ok((shape, fractions));
            }
            remainders.distrust();
        }
        if remainders.bits() > max_bits {
            return Err(Error::CoefficientLimit(max_bits).into());
        }
        known = Some(shape);
    }
}
