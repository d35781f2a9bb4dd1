//! Small integers that combine given residues to zero, by lattice reduction.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rks_field::Field;

use crate::lattice::reduce_lattice;

/// Inner products of vectors with entries of this size fit in 128 bits.
const LATTICE_BITS: u64 = 61;
/// Far more passes than any dimension in which a relation can stand out takes.
const MOST_PASSES: usize = 200_000;

/// Integers c₁, …, cₙ, c₀ with c₁·`values[0]` + … + c₀ = 0 in a prime field, if there are some so small
/// that random values would have such a relation only about once in 2^`margin` times.
///
/// The integer vectors with a relation form a lattice, and the algorithm of Lenstra, Lenstra and
/// Lovász finds its shortest. Only the leading 61 bits of a larger prime are used, so the integers
/// can have 61 − `margin` bits together at most.
pub fn small_relation<F: Field>(field: &F, values: &[F::Elem], margin: u32) -> Option<Vec<i64>> {
    if field.degree() > 1 {
        return None;
    }
    let prime = field.characteristic();
    let modulus = match prime.to_i128() {
        Some(prime) if prime < 1 << LATTICE_BITS => prime,
        _ => 1 << LATTICE_BITS,
    };
    let mut digits = vec![0; field.digit_count()];
    let mut integer = |value| {
        field.decompose(value, &mut digits);
        digits
            .iter()
            .rev()
            .fold(BigUint::ZERO, |sum, &digit| (sum << 64u32) + digit)
    };
    let scaled: Vec<i128> = values
        .iter()
        .map(|&value| (integer(value) * modulus as u128 / &prime).to_i128())
        .collect::<Option<_>>()?;
    let mut relation = shortest(&scaled, modulus)?;
    relation.pop();

    // Scaling has blurred the last entry, so it is worked out exactly.
    let term = |(&c, &value): (&i64, &F::Elem)| field.mul(field.embed_big(&c.into()), value);
    let sum = relation
        .iter()
        .zip(values)
        .map(term)
        .fold(field.zero(), |a, b| field.add(a, b));
    let size = integer(sum).min(integer(field.neg(sum)));
    let sign = if size == integer(sum) { -1 } else { 1 };
    relation.push(sign * size.to_i64()?);
    let rivals = ball_volume(&relation) * f64::from(1u32 << margin.min(31));
    (rivals <= modulus as f64 && relation.iter().any(|&c| c != 0)).then_some(relation)
}

/// About the number of integer vectors that are no longer than `vector`.
fn ball_volume(vector: &[i64]) -> f64 {
    let square: f64 = vector.iter().map(|&c| c as f64 * c as f64).sum::<f64>() + 1.0;
    // Two more dimensions multiply the volume by 2πr²/n.
    let mut volume = if vector.len().is_multiple_of(2) {
        1.0
    } else {
        2.0 * square.sqrt()
    };
    for dimension in (2..=vector.len()).rev().step_by(2) {
        volume *= std::f64::consts::TAU * square / dimension as f64;
    }
    volume.max(vector.len() as f64)
}

/// A short vector (c, c·`values` mod `modulus`). `None` if the arithmetic would overflow.
fn shortest(values: &[i128], modulus: i128) -> Option<Vec<i64>> {
    let size = values.len() + 1;
    let mut basis = vec![vec![0i128; size]; size];
    basis[0][size - 1] = modulus;
    for (index, &value) in values.iter().enumerate() {
        basis[index + 1][index] = 1;
        basis[index + 1][size - 1] = value;
    }
    reduce_lattice(&mut basis, MOST_PASSES)?;
    basis[0].iter().map(|entry| entry.to_i64()).collect()
}
