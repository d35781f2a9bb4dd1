//! The sign of a permutation.

/// Whether it takes an odd number of swaps to sort this permutation of 0, 1, 2, ….
pub fn is_odd(mut permutation: Vec<usize>) -> bool {
    let mut odd = false;
    for i in 0..permutation.len() {
        while permutation[i] != i {
            let target = permutation[i];
            permutation.swap(i, target);
            odd = !odd;
        }
    }
    odd
}
