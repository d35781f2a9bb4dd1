//! The factors found so far, and what they leave of each denominator on the generic line.
//!
//! A polynomial divides a denominator if its image on the line divides that denominator's image, but
//! for a chance of about its degree over the field's size. So all dividing is done on images.

use rks_field::Field;
use rks_poly::Polynomial;
use rustc_hash::FxHashMap;

use crate::schedule;
use crate::table::{Factor, Origin, Power};

/// The denominator that some outputs share.
pub(super) struct Denominator<E> {
    pub outputs: Vec<usize>,
    pub powers: Vec<Power>,
    /// The monic image of what those powers leave.
    pub cofactor: Vec<E>,
    /// The factors before this index have been tried.
    tried: usize,
}

impl<E> Denominator<E> {
    pub fn new(outputs: Vec<usize>, image: Vec<E>) -> Self {
        Self {
            outputs,
            powers: Vec::new(),
            cofactor: image,
            tried: 0,
        }
    }

    pub fn is_open(&self) -> bool {
        self.cofactor.len() > 1
    }
}

pub(super) struct Basis<F: Field> {
    field: F,
    schedule: &'static schedule::Denominators,
    pub factors: Vec<Factor<F::Elem>>,
    /// The monic image of each factor, and the way back.
    images: Vec<Vec<F::Elem>>,
    by_image: FxHashMap<Vec<F::Elem>, usize>,
    /// The first linear and the first other factors, which every denominator is divided by. Dividing
    /// by all would take quadratic time where each output has factors of its own.
    common: [Vec<usize>; 2],
}

impl<F: Field> Basis<F> {
    pub fn new(field: &F, schedule: &'static schedule::Denominators) -> Self {
        Self {
            field: *field,
            schedule,
            factors: Vec::new(),
            images: Vec::new(),
            by_image: FxHashMap::default(),
            common: [Vec::new(), Vec::new()],
        }
    }

    pub fn polynomial(&self, factor: usize) -> &Polynomial<F::Elem> {
        &self.factors[factor].polynomial
    }

    /// The index of the factor with this monic image.
    pub fn find(&self, image: &[F::Elem]) -> Option<usize> {
        self.by_image.get(image).copied()
    }

    /// The index of the factor `polynomial`, which is added unless its monic `image` is known.
    pub fn add(
        &mut self,
        polynomial: Polynomial<F::Elem>,
        origin: Origin,
        image: Vec<F::Elem>,
    ) -> usize {
        if let Some(index) = self.find(&image) {
            return index;
        }
        let index = self.factors.len();
        let kind = usize::from(image.len() > 2);
        if self.common[kind].len() < self.schedule.tried_factors[kind] {
            self.common[kind].push(index);
        }
        self.factors.push(Factor { polynomial, origin });
        self.by_image.insert(image.clone(), index);
        self.images.push(image);
        index
    }

    /// Makes `polynomial`, which was found from `output`, the factor for all that is left of `denominator`.
    pub fn complete(
        &mut self,
        polynomial: Polynomial<F::Elem>,
        output: usize,
        denominator: &mut Denominator<F::Elem>,
    ) {
        let image = denominator.cofactor.clone();
        let factor = self.add(polynomial, Origin::Output(output), image);
        self.take_out(factor, denominator);
    }

    /// Moves the highest power of `factor` out of the cofactor.
    pub fn take_out(&self, factor: usize, denominator: &mut Denominator<F::Elem>) {
        let mut exponent = 0;
        while let Some(quotient) =
            exact_quotient(&self.field, &denominator.cofactor, &self.images[factor])
        {
            denominator.cofactor = quotient;
            exponent += 1;
        }
        if exponent > 0 {
            let place = denominator
                .powers
                .partition_point(|power| power.factor < factor);
            denominator.powers.insert(place, Power { factor, exponent });
        }
    }

    /// Takes out the common factors that are new to it, and a factor that is the whole cofactor.
    pub fn divide(&self, denominator: &mut Denominator<F::Elem>) {
        for common in &self.common {
            for &factor in &common[common.partition_point(|&factor| factor < denominator.tried)..] {
                self.take_out(factor, denominator);
            }
        }
        denominator.tried = self.factors.len();
        if let Some(factor) = self.find(&denominator.cofactor) {
            self.take_out(factor, denominator);
        }
    }
}

/// `dividend` over the monic `divisor`, if nothing remains.
pub(super) fn exact_quotient<F: Field>(
    field: &F,
    dividend: &[F::Elem],
    divisor: &[F::Elem],
) -> Option<Vec<F::Elem>> {
    let degree = divisor.len() - 1;
    if dividend.len() <= degree {
        return None;
    }
    // The quotient takes the place of the coefficients that are done with.
    let mut rest = dividend.to_vec();
    for top in (degree..rest.len()).rev() {
        let digit = rest[top];
        for (entry, &coefficient) in rest[top - degree..top].iter_mut().zip(divisor) {
            *entry = field.sub(*entry, field.mul(digit, coefficient));
        }
    }
    let is_exact = rest.drain(..degree).all(|entry| field.is_zero(entry));
    is_exact.then_some(rest)
}
