//! Van Hoeij's lattice, which finds the subsets of modular factors that are true factors.
//!
//! A vector has a weight for each modular factor, and then sums of residues with those weights. The vector of
//! a true factor has weights 0 and 1 and small sums, so it stays in the lattice when long vectors are dropped.

use rks_field::sorting::Order;

use super::lll;

/// Covers the rounding of the orthogonalization.
const SAFETY: f64 = 1.5;

pub(super) struct Knapsack {
    factors: usize,
    /// Weights are multiplied by this, to be as large as the sums.
    scale: i128,
    basis: Vec<Vec<i128>>,
}

impl Knapsack {
    pub fn new(factors: usize) -> Self {
        let scale = factors as i128 / 2 + 1;
        let unit = |row| (0..factors).map(move |column| scale * i128::from(row == column));
        Self {
            factors,
            scale,
            basis: (0..factors).map(|row| unit(row).collect()).collect(),
        }
    }

    /// Takes a rounded residue modulo 2^`bits` for each factor. Before the rounding, their sum over a true factor
    /// was at most 1 in size. It says whether they told anything new.
    pub fn narrow(&mut self, residues: &[i128], bits: u64) -> bool {
        let modulus = 1i128 << bits;
        let sum = |row: &Vec<i128>| {
            let terms = row.iter().zip(residues);
            let sum: i128 = terms.map(|(w, residue)| w / self.scale * residue).sum();
            (sum + modulus / 2).rem_euclid(modulus) - modulus / 2
        };
        let sums: Vec<_> = self.basis.iter().map(sum).collect();
        // A column that cannot drop a vector would only raise the bound.
        if sums.iter().all(|sum| sum.abs() <= 4 * self.scale) {
            return false;
        }
        let columns = self.basis[0].len() + 1;
        let mut basis = vec![vec![0.0; columns]];
        basis[0][columns - 1] = modulus as f64;
        let rows = self.basis.iter().zip(sums);
        basis.extend(rows.map(|(row, sum)| row.iter().chain([&sum]).map(|&c| c as f64).collect()));
        let Some((basis, squares)) = lll::reduce(basis) else {
            return false;
        };
        let bound = SAFETY * columns as f64 * ((self.scale + 1) as f64).powi(2);
        let last = squares.iter().rposition(|&square| square <= bound);
        let kept = basis[..=last.unwrap_or(0)].iter();
        self.basis = kept
            .map(|row| row.iter().map(|&c| c as i128).collect())
            .collect();
        true
    }

    /// The classes of factors that no vector tells apart, if there are no more of them than vectors. Every true
    /// factor is a union of classes.
    pub fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let weights = |factor: usize| self.basis.iter().map(move |row| row[factor]);
        let mut factors: Vec<_> = (0..self.factors).collect();
        factors.order_by(|&a, &b| weights(a).cmp(weights(b)));
        let classes = factors.chunk_by(|&a, &b| weights(a).eq(weights(b)));
        let classes: Vec<_> = classes.map(<[usize]>::to_vec).collect();
        (classes.len() <= self.basis.len()).then_some(classes)
    }
}
