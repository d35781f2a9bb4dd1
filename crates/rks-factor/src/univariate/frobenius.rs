//! Powers of the Frobenius map on residues modulo a polynomial.

use num_bigint::BigUint;
use rks_field::{Field, PolyRing, slices};
use rks_univariate::engine::QuotientRing;

use crate::dense::{Dense, transposed};

/// Up to this degree a map is one matrix.
pub(super) const MOST_COLUMNS: usize = 256;

pub(super) enum Frobenius<F: Field> {
    /// For a tiny field, by squaring.
    Power(BigUint),
    /// By Brent and Kung's composition: the first powers of the variable's image as columns, and the next one.
    Composition(Vec<Dense<F>>, Dense<F>),
}

impl<F: Field> Frobenius<F> {
    /// The map that raises to the power `exponent`, modulo a polynomial of this `degree`. It takes the variable
    /// to `image`.
    pub fn new(
        field: &F,
        residues: &QuotientRing<'_, F>,
        degree: usize,
        image: &[F::Elem],
        exponent: BigUint,
    ) -> Self {
        if exponent.bits() as usize * MOST_COLUMNS < degree {
            return Self::Power(exponent);
        }
        let mut powers = vec![vec![field.one()], image.to_vec()];
        while powers.len() < degree.min(MOST_COLUMNS + 1) {
            powers.push(residues.mul(&powers[powers.len() - 1], image));
        }
        let next = powers.drain(powers.len().min(MOST_COLUMNS)..).next();
        Self::Composition(transposed(field, &powers, degree), next.unwrap_or_default())
    }

    /// The image of `residue`, with as many coefficients as the modulus's `degree`.
    pub fn apply(
        &self,
        ring: &PolyRing<F>,
        residues: &QuotientRing<'_, F>,
        degree: usize,
        residue: &[F::Elem],
    ) -> Dense<F> {
        let field = ring.field();
        let mut image = match self {
            Self::Power(exponent) => residues.pow(residue, exponent),
            Self::Composition(rows, next) => {
                let chunks = residue.chunks(MOST_COLUMNS).rev();
                chunks.fold(Vec::new(), |higher, chunk| {
                    let mut sum: Vec<_> = rows
                        .iter()
                        .map(|row| field.inner_product(row, chunk))
                        .collect();
                    if !higher.is_empty() {
                        let higher = residues.mul(&higher, next);
                        slices::add(field, &mut sum[..higher.len()], &higher);
                    }
                    sum
                })
            }
        };
        image.resize(degree, field.zero());
        image
    }
}
