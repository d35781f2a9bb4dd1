//! The recurrences of order m of many sequences of 2m values, by Chebyshev's algorithm.
//!
//! The values are taken for moments, and the characteristic polynomial is the m-th orthogonal
//! polynomial. Unlike Berlekamp–Massey this has no branches, so all sequences go side by side. But it
//! cannot find an unknown order, which is what [`Recurrence`](crate::Recurrence) is for.

use rks_field::{Field, slices};

use super::interleaved::Interleaved;

/// One characteristic polynomial for each sequence.
#[derive(Debug)]
pub struct Recurrences<F: Field> {
    /// The coefficients below the leading 1.
    pub(super) polynomials: Interleaved<F::Elem>,
    pub(super) is_degenerate: Vec<bool>,
}

impl<F: Field> Recurrences<F> {
    /// `values` has an even number of rows, each with one value of every sequence.
    ///
    /// # Panics
    /// If there are no rows, or they differ in length.
    #[inline(never)]
    pub fn new(field: &F, values: &[&[F::Elem]]) -> Self {
        let order = values.len() / 2;
        let width = values[0].len();
        let minus_one = field.neg(field.one());
        let mut is_degenerate = vec![false; width];
        // Row l has the moment of zˡ times the current polynomial, or times the one before.
        let mut moments = Interleaved {
            width,
            entries: values.concat(),
        };
        let mut earlier_moments = Interleaved::zeros(field, 2 * order, width);
        let mut polynomial = Interleaved::zeros(field, order + 1, width);
        let mut earlier_polynomial = polynomial.clone();
        polynomial.row_mut(0).fill(field.one());
        let mut earlier_inverse = vec![field.zero(); width];
        for degree in 0..order {
            let mut inverse = moments.row(degree).to_vec();
            if !slices::invert(field, &mut inverse) {
                for (mark, &inverse) in is_degenerate.iter_mut().zip(&inverse) {
                    *mark |= field.is_zero(inverse);
                }
            }
            // The next polynomial is (z + shift) times this one, plus weight times the one before.
            let mut shift = moments.row(degree + 1).to_vec();
            slices::mul(field, &mut shift, &inverse);
            slices::scale(field, &mut shift, minus_one);
            slices::add_product(
                field,
                &mut shift,
                earlier_moments.row(degree),
                &earlier_inverse,
            );
            let mut weight = std::mem::replace(&mut earlier_inverse, inverse);
            slices::mul(field, &mut weight, moments.row(degree));
            slices::scale(field, &mut weight, minus_one);

            for row in degree + 1..2 * order - degree - 1 {
                let next = earlier_moments.row_mut(row);
                slices::mul(field, next, &weight);
                slices::add_product(field, next, &shift, moments.row(row));
                slices::add(field, next, moments.row(row + 1));
            }
            for row in 0..=degree {
                let next = earlier_polynomial.row_mut(row);
                slices::mul(field, next, &weight);
                slices::add_product(field, next, &shift, polynomial.row(row));
            }
            slices::add(
                field,
                &mut earlier_polynomial.entries[width..],
                &polynomial.entries[..(degree + 1) * width],
            );
            std::mem::swap(&mut moments, &mut earlier_moments);
            std::mem::swap(&mut polynomial, &mut earlier_polynomial);
        }
        polynomial.entries.truncate(order * width);
        Self {
            polynomials: polynomial,
            is_degenerate,
        }
    }

    /// The sequences that have no polynomial here. But for a coincidence, they obey a shorter recurrence.
    pub fn degenerate(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.is_degenerate.len()).filter(|&place| self.is_degenerate[place])
    }
}
