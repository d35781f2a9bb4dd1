//! Brings a polynomial over known factors to lowest terms.
//!
//! Nearly all factors are prime to the numerator. One pass over its terms shows that for them all: a common
//! divisor would show on the axis of one of its variables, as long as the factor keeps its degree there.

use std::sync::Arc;

use rks_arith::Arithmetic;
use rks_field::{Field, PolyRing, Residue, Rng, WordField};
use rks_lift::Polynomial;
use rks_univariate::gcd;

use super::truncated::Coefficient;
use crate::base::Base;
use crate::error::Error;

/// A polynomial of higher degree gets no dense images.
const HIGHEST_DEGREE: u64 = 1 << 12;

/// The image on the axis of each variable.
type Images = Vec<Vec<Residue>>;

/// A factor that is primitive or monic, and not constant.
pub(super) struct Piece<B: Base> {
    pub polynomial: Coefficient<B>,
    /// `None` if one has lost its degree.
    images: Option<Images>,
}

pub(super) type Powers<B> = Vec<(Arc<Piece<B>>, u64)>;

pub(super) struct Axes<B> {
    base: B,
    ring: PolyRing<WordField>,
    center: Vec<Residue>,
}

impl<B: Base> Axes<B> {
    pub fn new(base: B, variables: usize, rng: &mut Rng) -> Self {
        let field = base.word_field(rng);
        Self {
            base,
            ring: PolyRing::new(&field),
            center: field.random_units(variables, rng),
        }
    }

    /// A constant, and the piece that makes the `polynomial` with it, unless that would be 1.
    pub fn piece(&self, polynomial: Coefficient<B>) -> (B::Coefficient, Option<Arc<Piece<B>>>) {
        let (unit, polynomial) = self.base.split_unit(polynomial);
        if polynomial.monomials().are_constant() {
            return (unit, None);
        }
        let keeps_degree = |image: &Vec<Residue>| image.last() != Some(&self.ring.field().zero());
        let images = self
            .images(&polynomial)
            .filter(|images| images.iter().all(keeps_degree));
        (unit, Some(Arc::new(Piece { polynomial, images })))
    }

    fn images(&self, polynomial: &Coefficient<B>) -> Option<Images> {
        let field = self.ring.field();
        let monomials = polynomial.monomials();
        let room =
            |degree| (degree <= HIGHEST_DEGREE).then(|| vec![field.zero(); degree as usize + 1]);
        let mut images: Images = monomials
            .highest()
            .into_iter()
            .map(room)
            .collect::<Option<_>>()?;
        let varying: Vec<usize> = (0..images.len())
            .filter(|&variable| images[variable].len() > 1)
            .collect();
        let values = monomials.values(field, &self.center);
        let mut sum = field.zero();
        for ((packed, number), value) in monomials.iter().zip(polynomial.coefficients()).zip(values)
        {
            let term = field.mul(value, self.base.number(number.clone()).residue(field)?);
            sum = field.add(sum, term);
            for &variable in &varying {
                let slot = &mut images[variable][monomials.layout().get(packed, variable) as usize];
                *slot = field.add(*slot, term);
            }
        }
        images
            .iter_mut()
            .filter(|image| image.len() == 1)
            .for_each(|image| image[0] = sum);
        Some(images)
    }

    fn are_surely_coprime(&self, numerator: Option<&Images>, piece: &Piece<B>) -> bool {
        let are_coprime = |(own, other): (&Vec<_>, &Vec<_>)| {
            other.len() == 1 || gcd(&self.ring, own, other).len() == 1
        };
        numerator
            .zip(piece.images.as_ref())
            .is_some_and(|(own, other)| own.iter().zip(other).all(are_coprime))
    }

    /// The same quotient in lowest terms. The `numerator` is not zero.
    pub fn cancel(
        &self,
        arithmetic: &mut Arithmetic<B>,
        mut numerator: Coefficient<B>,
        mut open: Powers<B>,
    ) -> Result<(Coefficient<B>, Powers<B>), Error> {
        let mut images = self.images(&numerator);
        let mut coprime = Vec::new();
        while let Some((piece, exponent)) = open.pop() {
            if self.are_surely_coprime(images.as_ref(), &piece) {
                coprime.push((piece, exponent));
            } else if let times @ 1.. = times_dividing(&piece.polynomial, &numerator).min(exponent)
            {
                let mut powers = piece.polynomial.monomials().lowest();
                powers.iter_mut().for_each(|power| *power *= times);
                numerator = numerator.shifted(&vec![0; powers.len()], &powers);
                images = self.images(&numerator);
                open.extend((exponent > times).then_some((piece, exponent - times)));
            } else if let Some(quotient) = arithmetic.div_exact(&numerator, &piece.polynomial)? {
                numerator = quotient;
                images = self.images(&numerator);
                open.extend((exponent > 1).then_some((piece, exponent - 1)));
            } else if let (_, Some(common)) =
                self.piece(arithmetic.gcd(&numerator, &piece.polynomial)?.gcd)
            {
                let rest = arithmetic.div_exact(&piece.polynomial, &common.polynomial)?;
                let (_, rest) = self.piece(rest.expect("it is a divisor"));
                open.extend(
                    rest.into_iter()
                        .chain([common])
                        .map(|part| (part, exponent)),
                );
            } else {
                coprime.push((piece, exponent));
            }
        }
        Ok((numerator, coprime))
    }
}

/// How often `factor` divides the `polynomial` if it is a monomial, whose powers may be too high to go one by one.
fn times_dividing<C>(factor: &Polynomial<C>, polynomial: &Polynomial<C>) -> u64 {
    if factor.len() > 1 {
        return 0;
    }
    let both = polynomial
        .monomials()
        .lowest()
        .into_iter()
        .zip(factor.monomials().lowest());
    both.filter_map(|(all, own)| all.checked_div(own))
        .min()
        .unwrap_or(0)
}
