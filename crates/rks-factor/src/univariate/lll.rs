//! Lattice reduction for the knapsack, after Schnorr and Euchner.
//!
//! `rks-linalg` has one with exact inner products, for few rows of 128 bits, whose rounding decides released
//! probes. Here there are hundreds of rows with short entries, so all is in floating point, and nothing is
//! orthogonalized again that has not changed.

const LOVASZ: f64 = 0.99;
/// A little over a half, so that rounding cannot make a reduction go back and forth.
const SIZE_REDUCED: f64 = 0.51;
/// After larger multiples than this, the shares that were updated are too inexact.
const SMALL_MULTIPLES: f64 = 64.0;
/// Integers below this are exact, and so are their sums.
const EXACT: f64 = (1u64 << 52) as f64;
/// Far more than a reduction takes, unless rounding makes it go in circles.
const MOST_PASSES: usize = 20_000_000;

struct Row {
    entries: Vec<f64>,
    /// Its shares of the first orthogonalized rows.
    shares: Vec<f64>,
    /// The sum of the multiples that have been subtracted since those were computed.
    drift: f64,
}

/// The reduced basis of these independent rows of integers, and the squared lengths of its orthogonalization.
/// `None` if the precision does not suffice.
pub(super) fn reduce(basis: Vec<Vec<f64>>) -> Option<(Vec<Vec<f64>>, Vec<f64>)> {
    let row = |entries| Row {
        entries,
        shares: Vec::new(),
        drift: 0.0,
    };
    let mut rows: Vec<_> = basis.into_iter().map(row).collect();
    let mut squares = vec![0.0; rows.len()];
    let mut place = 0;
    for _ in 0..MOST_PASSES {
        if place == rows.len() {
            for place in 0..rows.len() {
                rows[place].shares.clear();
                orthogonalize(&mut rows, &mut squares, place);
            }
            return Some((rows.into_iter().map(|row| row.entries).collect(), squares));
        }
        orthogonalize(&mut rows, &mut squares, place);
        if rows[place]
            .shares
            .iter()
            .any(|share| share.abs() > SIZE_REDUCED)
        {
            size_reduce(&mut rows, place)?;
        } else if let Some(share) = rows[place].shares.last()
            && squares[place] < (LOVASZ - share * share) * squares[place - 1]
        {
            rows.swap(place - 1, place);
            place -= 1;
            rows[place..]
                .iter_mut()
                .for_each(|row| row.shares.truncate(place));
        } else {
            place += 1;
        }
    }
    None
}

/// Completes the shares of the row at `place`, and sets its square.
fn orthogonalize(rows: &mut [Row], squares: &mut [f64], place: usize) {
    let (earlier, [own, ..]) = rows.split_at_mut(place) else {
        return;
    };
    let products = own
        .shares
        .iter()
        .zip(&*squares)
        .map(|(share, square)| share * square);
    let mut products: Vec<_> = products.collect();
    for (other, square) in earlier.iter().zip(&*squares).skip(products.len()) {
        let product = dot(&own.entries, &other.entries) - dot(&other.shares, &products);
        products.push(product);
        own.shares.push(product / square);
    }
    squares[place] = dot(&own.entries, &own.entries) - dot(&own.shares, &products);
}

/// Subtracts the nearest multiples of the earlier rows.
fn size_reduce(rows: &mut [Row], place: usize) -> Option<()> {
    let (earlier, [own, ..]) = rows.split_at_mut(place) else {
        return None;
    };
    for (index, other) in earlier.iter().enumerate().rev() {
        if own.shares[index].abs() > SIZE_REDUCED {
            let multiple = own.shares[index].round();
            let mut is_exact = true;
            for (entry, other) in own.entries.iter_mut().zip(&other.entries) {
                *entry -= multiple * other;
                is_exact &= entry.abs() < EXACT;
            }
            is_exact.then_some(())?;
            let shares = own.shares.iter_mut().zip(&other.shares);
            shares.for_each(|(share, other)| *share -= multiple * other);
            own.shares[index] -= multiple;
            own.drift += multiple.abs();
        }
    }
    if own.drift > SMALL_MULTIPLES {
        own.drift = 0.0;
        own.shares.clear();
    }
    Some(())
}

/// In several sums at once, which fit vector instructions and round alike on all machines.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, a_rest) = a.as_chunks::<8>();
    let (b, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    rest.chain(sums).sum()
}
