//! Small integers that combine given residues to zero, by lattice reduction.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rks_field::Field;

/// Inner products of vectors with entries of this size fit in 128 bits.
const LATTICE_BITS: u64 = 61;
/// Lovász's condition. Close to 1, the first vector is in practice the shortest in these dimensions.
const LOVASZ: f64 = 0.99;
/// A little over a half, so that rounding cannot make a reduction go back and forth.
const SIZE_REDUCED: f64 = 0.51;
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
///
/// The basis and its inner products are exact, and only the orthogonalization is in floating point.
/// That uses no operation whose rounding differs between machines.
fn shortest(values: &[i128], modulus: i128) -> Option<Vec<i64>> {
    let size = values.len() + 1;
    let mut basis = vec![vec![0i128; size]; size];
    basis[0][size - 1] = modulus;
    for (index, &value) in values.iter().enumerate() {
        basis[index + 1][index] = 1;
        basis[index + 1][size - 1] = value;
    }
    // With b* the orthogonalized basis: the shares of each b*ⱼ in bₖ, and the squares of the b*ₖ.
    let mut shares = vec![vec![0f64; size]; size];
    let mut squares = vec![0f64; size];
    let mut row = 0;
    for _ in 0..MOST_PASSES {
        if row == size {
            return basis[0].iter().map(|entry| entry.to_i64()).collect();
        }
        squares[row] = dot(&basis[row], &basis[row])?;
        for earlier in 0..row {
            let overlap: f64 = (0..earlier)
                .map(|i| shares[earlier][i] * shares[row][i] * squares[i])
                .sum();
            let product = dot(&basis[row], &basis[earlier])? - overlap;
            shares[row][earlier] = product / squares[earlier];
            squares[row] -= shares[row][earlier] * product;
        }
        if shares[row][..row]
            .iter()
            .any(|share| share.abs() > SIZE_REDUCED)
        {
            // Large multiples are inexact, so the row is orthogonalized again afterwards.
            reduce(&mut basis, &mut shares, row)?;
        } else if row > 0
            && squares[row]
                < (LOVASZ - shares[row][row - 1] * shares[row][row - 1]) * squares[row - 1]
        {
            basis.swap(row, row - 1);
            row -= 1;
        } else {
            row += 1;
        }
    }
    None
}

/// Subtracts the nearest multiples of the earlier rows from `row`.
fn reduce(basis: &mut [Vec<i128>], shares: &mut [Vec<f64>], row: usize) -> Option<()> {
    let (earlier_rows, own) = basis.split_at_mut(row);
    let (earlier_shares, own_shares) = shares.split_at_mut(row);
    for earlier in (0..row).rev() {
        let multiple = own_shares[0][earlier].round();
        let exact = multiple.to_i128()?;
        for (entry, other) in own[0].iter_mut().zip(&earlier_rows[earlier]) {
            *entry = entry.checked_sub(other.checked_mul(exact)?)?;
        }
        for (share, other) in own_shares[0]
            .iter_mut()
            .zip(&earlier_shares[earlier][..earlier])
        {
            *share -= multiple * other;
        }
    }
    Some(())
}

fn dot(a: &[i128], b: &[i128]) -> Option<f64> {
    let add = |sum: i128, (a, b): (&i128, &i128)| sum.checked_add(a.checked_mul(*b)?);
    Some(a.iter().zip(b).try_fold(0, add)? as f64)
}
