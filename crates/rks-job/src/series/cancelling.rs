//! Brings a polynomial over known factors to lowest terms.
//!
//! Nearly all factors are prime to the numerator, and its images on the axes show that for them all at once.

use std::sync::Arc;

use rks_arith::{Arithmetic, Gcd};
use rks_expand::engine::{Axes, AxisImages};
use rks_field::Rng;
use rks_lift::Polynomial;

use super::truncated::Coefficient;
use crate::base::Base;
use crate::error::Error;

/// A factor that is primitive or monic, and not constant.
pub(super) struct Piece<B: Base> {
    pub polynomial: Coefficient<B>,
    images: Option<AxisImages>,
}

pub(super) type Powers<B> = Vec<(Arc<Piece<B>>, u64)>;

pub(super) struct Cancelling<B> {
    base: B,
    axes: Axes,
}

impl<B: Base> Cancelling<B> {
    pub fn new(base: B, variables: usize, rng: &mut Rng) -> Self {
        let axes = Axes::new(base, variables, None, rng);
        Self { base, axes }
    }

    /// A constant, and the piece that makes the `polynomial` with it, unless that would be 1.
    pub fn piece(&self, polynomial: Coefficient<B>) -> (B::Coefficient, Option<Arc<Piece<B>>>) {
        let (unit, polynomial) = self.base.split_unit(polynomial);
        if polynomial.monomials().are_constant() {
            return (unit, None);
        }
        let images = self.images(&polynomial);
        (unit, Some(Arc::new(Piece { polynomial, images })))
    }

    fn images(&self, polynomial: &Coefficient<B>) -> Option<AxisImages> {
        self.axes.images::<B>(polynomial)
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
            if self
                .axes
                .are_surely_coprime(images.as_ref(), piece.images.as_ref())
            {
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
            } else if let Gcd {
                gcd,
                cofactors: [_, rest],
                ..
            } = arithmetic.gcd(&numerator, &piece.polynomial)?
                && let (_, Some(common)) = self.piece(gcd)
            {
                let (_, rest) = self.piece(rest);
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
