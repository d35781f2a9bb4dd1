//! Small steps on dense polynomials in one variable. Coefficients are lowest first.

use rks_field::{Field, PolyRing, slices, trim};

/// A dense polynomial over the field `F`.
pub(crate) type Dense<F> = Vec<<F as Field>::Elem>;

/// The polynomial over its leading coefficient. Zero stays.
pub(crate) fn monic<F: Field>(field: &F, mut polynomial: Dense<F>) -> Dense<F> {
    trim(field, &mut polynomial);
    let leading = polynomial.last().filter(|&&last| last != field.one());
    if let Some(inverse) = leading.and_then(|&last| field.inv(last)) {
        slices::scale(field, &mut polynomial, inverse);
    }
    polynomial
}

/// The quotient and the remainder by a divisor that is trimmed and not zero.
pub(crate) fn divide<F: Field>(ring: &PolyRing<F>, a: &[F::Elem], b: &[F::Elem]) -> [Dense<F>; 2] {
    ring.div_rem(a, b).expect("the divisor is trimmed").into()
}

pub(crate) fn quotient<F: Field>(ring: &PolyRing<F>, a: &[F::Elem], b: &[F::Elem]) -> Dense<F> {
    let [quotient, _] = divide(ring, a, b);
    quotient
}

pub(crate) fn remainder<F: Field>(ring: &PolyRing<F>, a: &[F::Elem], b: &[F::Elem]) -> Dense<F> {
    let [_, remainder] = divide(ring, a, b);
    remainder
}

/// `a / b^exponent`, if that is a polynomial.
pub(crate) fn without<F: Field>(
    ring: &PolyRing<F>,
    a: Dense<F>,
    b: &[F::Elem],
    exponent: usize,
) -> Option<Dense<F>> {
    (0..exponent).try_fold(a, |a, _| {
        let [quotient, remainder] = divide(ring, &a, b);
        remainder.is_empty().then_some(quotient)
    })
}

pub(crate) fn product<'a, F: Field>(
    ring: &PolyRing<F>,
    factors: impl IntoIterator<Item = &'a Dense<F>>,
) -> Dense<F> {
    let one = vec![ring.field().one()];
    factors.into_iter().fold(one, |a, b| ring.mul(&a, b))
}

pub(crate) fn value<F: Field>(field: &F, polynomial: &[F::Elem], point: F::Elem) -> F::Elem {
    let coefficients = polynomial.iter().rev();
    coefficients.fold(field.zero(), |sum, &next| {
        field.add(field.mul(sum, point), next)
    })
}

/// The inverse of `a` modulo a monic polynomial, if they are coprime.
pub(crate) fn inverse<F: Field>(
    ring: &PolyRing<F>,
    a: &[F::Elem],
    modulus: &[F::Elem],
) -> Option<Dense<F>> {
    let field = ring.field();
    // Each is a remainder, and the multiple of `a` that it is congruent to.
    let mut previous = (modulus.to_vec(), Vec::new());
    let mut current = (remainder(ring, a, modulus), vec![field.one()]);
    while current.0.len() > 1 {
        let [quotient, remainder] = divide(ring, &previous.0, &current.0);
        let step = ring.mul(&quotient, &current.1);
        previous.1.resize(step.len(), field.zero());
        slices::sub(field, &mut previous.1, &step);
        previous = std::mem::replace(&mut current, (remainder, previous.1));
    }
    slices::scale(field, &mut current.1, field.inv(*current.0.first()?)?);
    Some(current.1)
}

/// Rows as columns. A row that is too short is padded with zeros.
pub(crate) fn transposed<F: Field>(field: &F, rows: &[Dense<F>], columns: usize) -> Vec<Dense<F>> {
    let entry = |row: &Dense<F>, column: usize| row.get(column).copied().unwrap_or(field.zero());
    let column = |column| rows.iter().map(|row| entry(row, column)).collect();
    (0..columns).map(column).collect()
}
