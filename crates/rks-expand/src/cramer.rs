//! Inverses and solutions of dense systems of integers, by Cramer's rule modulo many primes.
//!
//! The determinant times the solution is integer, and Hadamard's bound says how many primes give it exactly.
//! Interpolation would take twice the primes, and find the one denominator again for each entry.

use rks_field::{Field, Rng};
use rks_lift::Rational;
use rks_lift::engine::{Primes, Remainders};
use rks_linalg::Lu;
use rks_poly::Meter;
use rks_slp::{Graph, Matrix};

/// A smaller system is solved by minors as quickly.
const LEAST_SIZE: usize = 6;
/// With fewer than one entry in this many, the bound is far too high, and sparse elimination is quicker.
const LEAST_DENSITY: usize = 4;

pub(crate) struct IntegerSystem {
    /// Those of the matrix, and then the right sides.
    columns: Vec<Vec<i64>>,
    size: usize,
    /// A bound on those of every minor.
    pub bits: f64,
}

impl IntegerSystem {
    /// `None` unless `matrix`, with its `width` right sides, is such a system.
    pub fn of(graph: &Graph, matrix: &Matrix, width: u32) -> Option<Self> {
        let size = matrix.size as usize;
        if size < LEAST_SIZE || LEAST_DENSITY * matrix.entries.len() < size * size {
            return None;
        }
        let entries = graph.integers(matrix, width, 63)?;
        let stride = size + width as usize;
        let column = |place: usize| entries[place..].iter().step_by(stride).copied().collect();
        let columns: Vec<Vec<i64>> = (0..stride).map(column).collect();
        let bits = |column: &Vec<i64>| {
            column
                .iter()
                .map(|&x| (x as f64).powi(2))
                .sum::<f64>()
                .max(1.0)
                .log2()
                / 2.0
        };
        let (left, right) = columns.split_at(size);
        // The last bit covers all rounding.
        let bits =
            left.iter().map(bits).sum::<f64>() + right.iter().map(bits).fold(0.0, f64::max) + 1.0;
        Some(Self {
            columns,
            size,
            bits,
        })
    }

    /// Those of the solution.
    pub fn entries(&self) -> usize {
        self.size * (self.columns.len() - self.size)
    }

    /// For one prime.
    pub fn products(&self) -> f64 {
        (self.size * (self.size * self.size / 3 + self.entries())) as f64
    }

    /// In row order. `None` if the meter cancels it, or the matrix is singular modulo a prime.
    pub fn solution(&self, meter: &Meter) -> Option<Vec<Rational>> {
        meter
            .check_room::<[u8; 4]>(self.entries() * (self.bits as usize / 8 + 32))
            .ok()?;
        // The draws decide only the time.
        let mut rng = Rng::new(0);
        let mut primes = Primes::new();
        let mut remainders = Remainders::new();
        while (remainders.bits() as f64) < self.bits + 3.0 {
            meter.poll().ok()?;
            let field = primes.fourier(&mut rng);
            let reduce = |column: &Vec<i64>| {
                column
                    .iter()
                    .map(|&entry| field.embed_signed(entry))
                    .collect()
            };
            let columns: Vec<Vec<_>> = self.columns.iter().map(reduce).collect();
            let (left, right) = columns.split_at(self.size);
            let factors = Lu::from_columns(&field, self.size, left);
            let determinant = factors.determinant()?;
            let solutions: Vec<_> = right
                .iter()
                .map(|side| factors.solve(side).ok())
                .collect::<Option<_>>()?;
            let by_rows =
                (0..self.size).flat_map(|row| solutions.iter().map(move |solution| solution[row]));
            let minors: Vec<_> = by_rows
                .map(|entry| field.mul(entry, determinant))
                .chain([determinant])
                .collect();
            remainders.push(&field, &minors);
        }
        let mut minors = remainders.least_integers();
        let determinant = minors.pop()?.into_numerator();
        minors
            .into_iter()
            .map(|minor| Rational::new(minor.into_numerator(), determinant.clone()))
            .collect()
    }
}
