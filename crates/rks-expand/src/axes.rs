//! Shows that polynomials are prime to each other, in one pass over their terms.
//!
//! A common divisor would show on the axis of one of its variables through any point, as long as one of the
//! polynomials keeps its degree there.

use rks_field::{Field, PolyRing, Residue, Rng, WordField};
use rks_lift::engine::{Primes, imaginary_unit};
use rks_poly::Polynomial;
use rks_univariate::gcd;

use crate::base::BaseField;

/// A polynomial of higher degree gets no dense images.
const HIGHEST_DEGREE: u64 = 1 << 12;

/// The axes through a random point.
#[derive(Debug)]
pub struct Axes {
    ring: PolyRing<WordField>,
    center: Vec<Residue>,
    imaginary: Option<usize>,
}

/// A polynomial on each axis.
#[derive(Debug)]
pub struct AxisImages(Vec<Vec<Residue>>);

impl Axes {
    /// Over ℚ, an `imaginary` variable is a number and has no axis.
    pub fn new<R: BaseField>(
        base: R,
        variables: usize,
        imaginary: Option<usize>,
        rng: &mut Rng,
    ) -> Self {
        let field = base
            .prime_field()
            .unwrap_or_else(|| Primes::new().fourier(rng));
        let mut center = field.random_units(variables, rng);
        if let Some(unit) = imaginary {
            center[unit] = imaginary_unit(&field).expect("the prime is 1 modulo 4");
        }
        Self {
            ring: PolyRing::new(&field),
            center,
            imaginary,
        }
    }

    /// `None` if a degree is too high, or a coefficient has no image.
    pub fn images<R: BaseField>(
        &self,
        polynomial: &Polynomial<R::Coefficient>,
    ) -> Option<AxisImages> {
        let field = self.ring.field();
        let monomials = polynomial.monomials();
        let mut highest = monomials.highest();
        self.imaginary
            .into_iter()
            .for_each(|unit| highest[unit] = 0);
        let room = |&degree: &u64| {
            (degree <= HIGHEST_DEGREE).then(|| vec![field.zero(); degree as usize + 1])
        };
        let mut images: Vec<_> = highest.iter().map(room).collect::<Option<_>>()?;
        let (varying, constant): (Vec<usize>, Vec<_>) =
            (0..images.len()).partition(|&variable| highest[variable] > 0);
        let values = monomials.values(field, &self.center);
        let mut sum = field.zero();
        for ((packed, number), value) in monomials.iter().zip(polynomial.coefficients()).zip(values)
        {
            let term = field.mul(value, R::residue(number, field)?);
            sum = field.add(sum, term);
            for &variable in &varying {
                let slot = &mut images[variable][monomials.layout().get(packed, variable) as usize];
                *slot = field.add(*slot, term);
            }
        }
        constant
            .into_iter()
            .for_each(|variable| images[variable][0] = sum);
        Some(AxisImages(images))
    }

    /// False if the polynomials of these images have a common divisor, and now and then if they have none.
    pub fn are_surely_coprime(
        &self,
        numerator: Option<&AxisImages>,
        denominator: Option<&AxisImages>,
    ) -> bool {
        let are_coprime = |(above, below): (&Vec<_>, &Vec<_>)| {
            let keeps_degree = below.last() != Some(&self.ring.field().zero());
            keeps_degree && (below.len() == 1 || gcd(&self.ring, above, below).len() == 1)
        };
        numerator
            .zip(denominator)
            .is_some_and(|(above, below)| above.0.iter().zip(&below.0).all(are_coprime))
    }
}
