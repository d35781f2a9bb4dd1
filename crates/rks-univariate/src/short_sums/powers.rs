//! A high power of z + shift modulo many small monic polynomials of one degree, side by side.

use rks_field::{Field, slices};

use super::interleaved::Interleaved;

/// (z + `shift`)^(q − 1) for a field of q elements, and then the `roots` last square roots that led to it.
///
/// `moduli` has the coefficients below the leading 1, at least two.
#[inline(never)]
pub(super) fn chain<F: Field>(
    field: &F,
    mut moduli: Interleaved<F::Elem>,
    shift: F::Elem,
    roots: usize,
) -> Vec<Interleaved<F::Elem>> {
    let width = moduli.width;
    let degree = moduli.entries.len() / width;
    slices::scale(field, &mut moduli.entries, field.neg(field.one()));
    let exponent = field.order() - 1u32;
    let mut power = Interleaved::zeros(field, degree, width);
    power.row_mut(0).fill(shift);
    power.row_mut(1).fill(field.one());
    let mut doubled = power.clone();
    let mut product = Interleaved::zeros(field, 2 * degree - 1, width);
    let mut chain = Vec::new();
    for bit in (0..exponent.bits() - 1).rev() {
        doubled.entries.copy_from_slice(&power.entries);
        slices::add(field, &mut doubled.entries, &power.entries);
        product.entries.fill(field.zero());
        for i in 0..degree {
            slices::add_product(field, product.row_mut(2 * i), power.row(i), power.row(i));
            for j in i + 1..degree {
                slices::add_product(field, product.row_mut(i + j), doubled.row(i), power.row(j));
            }
        }
        reduce(field, &mut product.entries, &moduli, &mut power);
        if exponent.bit(bit) {
            let raised = &mut product.entries[..(degree + 1) * width];
            raised[..width].fill(field.zero());
            raised[width..].copy_from_slice(&power.entries);
            slices::add_scaled(field, raised, shift, &power.entries);
            reduce(field, raised, &moduli, &mut power);
        }
        if bit <= roots as u64 {
            chain.push(power.clone());
        }
    }
    chain.reverse();
    chain
}

/// Sets `remainder` to the rows of `product` modulo the polynomials, whose lower coefficients come negated.
fn reduce<F: Field>(
    field: &F,
    mut product: &mut [F::Elem],
    negated: &Interleaved<F::Elem>,
    remainder: &mut Interleaved<F::Elem>,
) {
    let width = negated.width;
    while product.len() > negated.entries.len() {
        let top;
        (product, top) = product.split_at_mut(product.len() - width);
        let lower = product.rchunks_exact_mut(width);
        for (row, coefficient) in lower.zip(negated.entries.rchunks_exact(width)) {
            slices::add_product(field, row, top, coefficient);
        }
    }
    remainder.entries.copy_from_slice(product);
}
