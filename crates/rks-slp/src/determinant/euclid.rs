//! The determinant of Sylvester's matrix by Euclid's algorithm, in quadratic time.

use rks_field::{Field, slices};

use crate::tracer::{Traced, Tracer};

/// The resultant of two lists of coefficients, highest first. Their lengths decide the degrees, also where
/// a leading coefficient is zero.
pub(crate) fn resultant<F: Field>(
    tracer: &mut Tracer<F>,
    [mut p, mut q]: [Vec<Traced<F>>; 2],
) -> Traced<F> {
    let mut product = tracer.integer(1);
    while !tracer.is_too_long() {
        if p.iter().chain(&q).all(Traced::is_constant) {
            let numbers = [p, q].map(|side| side.iter().map(|value| value.sample).collect());
            return tracer.mul(
                product,
                Traced::constant(of_numbers(&tracer.field, numbers)),
            );
        }
        if p.len() < q.len() {
            product = tracer.signed(product, p.len() % 2 == 0 && q.len() % 2 == 0);
            std::mem::swap(&mut p, &mut q);
        }
        if let [constant] = q[..] {
            return p[1..]
                .iter()
                .fold(product, |power, _| tracer.mul(power, constant));
        }
        // Each step expands along the first column, once only one entry is left in it.
        let Some(scale) = tracer.minus_inverse(q[0]) else {
            tracer.require_zero(q.remove(0));
            product = tracer.mul(product, p[0]);
            continue;
        };
        while p.len() >= q.len() {
            let factor = tracer.mul(p.remove(0), scale);
            for (sum, &term) in p.iter_mut().zip(&q[1..]) {
                *sum = tracer.add_product(*sum, factor, term);
            }
            let pivot = tracer.signed(q[0], q.len() % 2 == 0);
            product = tracer.mul(product, pivot);
        }
    }
    product
}

/// The same steps where nothing has to be written down, so that they run in vectors.
fn of_numbers<F: Field>(field: &F, mut sides: [Vec<F::Elem>; 2]) -> F::Elem {
    let [mut p, mut q] = sides.each_mut().map(Vec::as_mut_slice);
    let signed = |value, is_negated| if is_negated { field.neg(value) } else { value };
    let mut product = field.one();
    loop {
        if p.len() < q.len() {
            product = signed(product, p.len() % 2 == 0 && q.len() % 2 == 0);
            std::mem::swap(&mut p, &mut q);
        }
        if let [constant] = *q {
            return field.mul(product, field.pow(constant, p.len() as u128 - 1));
        }
        let Some(scale) = field.inv(field.neg(q[0])) else {
            q = &mut q[1..];
            product = field.mul(product, p[0]);
            continue;
        };
        while p.len() >= q.len() {
            let factor = field.mul(p[0], scale);
            p = &mut p[1..];
            slices::add_scaled(field, &mut p[..q.len() - 1], factor, &q[1..]);
            product = field.mul(product, signed(q[0], q.len() % 2 == 0));
        }
    }
}
