//! The lattice reduction of Lenstra, Lenstra and Lovász.

use num_traits::ToPrimitive;

/// Lovász's condition. Close to 1, the first vector is in practice the shortest in low dimensions.
const LOVASZ: f64 = 0.99;
/// A little over a half, so that rounding cannot make a reduction go back and forth.
const SIZE_REDUCED: f64 = 0.51;

/// Reduces a `basis` of independent rows, and gives the squared lengths of their orthogonalization.
/// `None` if the arithmetic would overflow, or after `most_passes`.
///
/// The basis and its inner products are exact, and only the orthogonalization is in floating point.
/// That uses no operation whose rounding differs between machines.
pub fn reduce_lattice(basis: &mut [Vec<i128>], most_passes: usize) -> Option<Vec<f64>> {
    let size = basis.len();
    // With b* the orthogonalized basis: the shares of each b*ⱼ in bₖ, and the squares of the b*ₖ.
    let mut shares = vec![vec![0f64; size]; size];
    let mut squares = vec![0f64; size];
    let mut row = 0;
    for _ in 0..most_passes {
        if row == size {
            return Some(squares);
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
            reduce(basis, &mut shares, row)?;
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
