//! Hensel's lifting of a bivariate image, one power of s at a time.
//!
//! As in Monagan and Paluck's algorithm, the factors are multiplied through their values at fixed t. For r factors
//! of degree d together, n powers take about r·d·n² + d²·n products.

use rks_field::{Field, PolyRing, Rng, slices};

use super::bivariate::Bivariate;
use crate::dense::{self, Dense, transposed};

/// Lifts monic coprime factors of the image at s = 0.
pub(crate) struct Hensel<F: Field> {
    field: F,
    factors: Vec<Dense<F>>,
    /// The powers of each value of t.
    powers: Vec<Dense<F>>,
    /// For each factor and each of its lower coefficients, the row that gives its correction from the values
    /// of an error.
    corrections: Vec<Vec<Dense<F>>>,
}

/// A monic factor whose coefficients are power series in s.
pub(crate) struct Series<F: Field> {
    /// The series of each coefficient.
    pub coefficients: Vec<Dense<F>>,
    /// The series of its value at each t, highest first.
    values: Vec<Dense<F>>,
}

impl<F: Field> Hensel<F> {
    /// `None` after an unlucky choice of the values of t.
    pub fn new(ring: &PolyRing<F>, factors: Vec<Dense<F>>, rng: &mut Rng) -> Option<Self> {
        let field = ring.field();
        let whole = dense::product(ring, &factors);
        let points = field.random_units(whole.len() - 1, rng);
        let mut vanishing = ring.annihilator(&points);
        vanishing.reverse();
        let inverted_values = |polynomial: &[F::Elem]| {
            let mut values = points.clone();
            slices::evaluate(field, &mut values, polynomial, &points);
            slices::invert(field, &mut values).then_some(values)
        };
        let weights = inverted_values(&ring.derivative(&vanishing))?;
        // A column is the polynomial of Lagrange for one point, over the cofactor and modulo the factor.
        let corrections = |factor: &Dense<F>| {
            let inverse = dense::inverse(ring, &dense::quotient(ring, &whole, factor), factor)?;
            let mut common = dense::remainder(ring, &ring.mul(&vanishing, &inverse), factor);
            common.resize(factor.len(), field.zero());
            let inverses = inverted_values(factor)?;
            let column = |place: usize| {
                let point = points[place];
                let share = field.mul(dense::value(field, &common, point), inverses[place]);
                let mut column = common.clone();
                slices::add_scaled(field, &mut column, field.neg(share), factor);
                // That multiple of the factor makes the sum divisible by t − point.
                for power in (1..column.len() - 1).rev() {
                    column[power] = field.add(column[power], field.mul(column[power + 1], point));
                }
                column.remove(0);
                slices::scale(field, &mut column, weights[place]);
                column
            };
            let columns: Vec<_> = (0..points.len()).map(column).collect();
            Some(transposed(field, &columns, factor.len() - 1))
        };
        let powers = |&point| slices::powers(field, field.one(), point, whole.len());
        Some(Self {
            field: *field,
            corrections: factors.iter().map(corrections).collect::<Option<_>>()?,
            powers: points.iter().map(powers).collect(),
            factors,
        })
    }

    /// For each value of t, the first `len` coefficients of `image` there.
    fn values(&self, image: &Bivariate<F>, len: usize) -> Vec<Dense<F>> {
        let by_order = transposed(&self.field, image, len);
        let values = |powers: &Dense<F>| {
            let orders = by_order.iter();
            let value = |order: &Dense<F>| self.field.inner_product(order, powers);
            orders.map(value).collect()
        };
        self.powers.iter().map(values).collect()
    }

    /// The factors of `image` over its leading coefficient, to `len` powers of s.
    #[inline(never)]
    pub fn lift(&self, image: &Bivariate<F>, len: usize) -> Option<Vec<Series<F>>> {
        let field = &self.field;
        let points = self.powers.len();
        let targets = self.values(image, len);
        let mut leading = image.last()?.clone();
        leading.resize(len, field.zero());
        let scale = field.inv(leading[0])?;
        let start = |factor: &Dense<F>| {
            let zeros = vec![field.zero(); len - 1];
            let constant = |&first| [&[first], &zeros[..]].concat();
            let value =
                |powers: &Dense<F>| [&zeros[..], &[field.inner_product(factor, powers)]].concat();
            Series {
                coefficients: factor.iter().map(constant).collect(),
                values: self.powers.iter().map(value).collect(),
            }
        };
        let mut lifted: Vec<Series<F>> = self.factors.iter().map(start).collect();
        // For each t, the series of the leading coefficient times the first factors.
        let mut partial = vec![vec![leading; lifted.len() + 1]; points];
        for (point, products) in partial.iter_mut().enumerate() {
            for (index, factor) in lifted.iter().enumerate() {
                products[index + 1][0] =
                    field.mul(products[index][0], factor.values[point][len - 1]);
            }
        }
        let mut errors = vec![field.zero(); points];
        for order in 1..len {
            let place = len - 1 - order;
            for (point, products) in partial.iter_mut().enumerate() {
                for (index, factor) in lifted.iter().enumerate() {
                    let values = &factor.values[point][place..];
                    products[index + 1][order] = field.inner_product(&products[index], values);
                }
                let error = field.sub(targets[point][order], products[lifted.len()][order]);
                errors[point] = field.mul(error, scale);
            }
            for (factor, rows) in lifted.iter_mut().zip(&self.corrections) {
                let entry = |row: &Dense<F>| field.inner_product(row, &errors);
                let correction: Vec<_> = rows.iter().map(entry).collect();
                for (series, &entry) in factor.coefficients.iter_mut().zip(&correction) {
                    series[order] = entry;
                }
                for (values, powers) in factor.values.iter_mut().zip(&self.powers) {
                    values[place] = field.inner_product(&correction, powers);
                }
            }
            for (point, products) in partial.iter_mut().enumerate() {
                let mut change = field.zero();
                for (index, factor) in lifted.iter().enumerate() {
                    let values = &factor.values[point];
                    let own = field.mul(products[index][0], values[place]);
                    change = field.add(field.mul(change, values[len - 1]), own);
                    products[index + 1][order] = field.add(products[index + 1][order], change);
                }
            }
        }
        Some(lifted)
    }

    /// Linear equations, with an unknown for each `lifted` factor, that the factors in any true one satisfy
    /// with 1 and the others with 0.
    ///
    /// For a true factor g of the image f, f·g′/g is a polynomial of no higher degree in s than f (Lecerf).
    #[inline(never)]
    pub fn equations(
        &self,
        ring: &PolyRing<F>,
        image: &Bivariate<F>,
        lifted: &[Series<F>],
    ) -> Option<Vec<Dense<F>>> {
        let field = &self.field;
        let len = lifted[0].values[0].len();
        let low = image.iter().map(Vec::len).max()?;
        let targets = self.values(image, len);
        let derivatives = lifted.iter().map(|factor| {
            let by_order = transposed(field, &factor.coefficients, len).into_iter();
            by_order
                .rev()
                .map(|order| ring.derivative(&order))
                .collect()
        });
        let derivatives: Vec<Vec<_>> = derivatives.collect();
        let mut equations = Vec::new();
        // More points than unknowns add nothing.
        for (point, powers) in self.powers.iter().enumerate().take(lifted.len() + 1) {
            let mut rows = vec![Vec::new(); len - low];
            for (factor, derivative) in lifted.iter().zip(&derivatives) {
                let values = &factor.values[point];
                let scale = field.inv(values[len - 1])?;
                let mut quotient = Vec::with_capacity(len);
                for order in 0..len {
                    let known = field.inner_product(&quotient, &values[len - 1 - order..]);
                    quotient.push(field.mul(field.sub(targets[point][order], known), scale));
                }
                let slope = |order: &Dense<F>| field.inner_product(order, powers);
                let slopes: Vec<_> = derivative.iter().map(slope).collect();
                for (row, order) in rows.iter_mut().zip(low..) {
                    row.push(field.inner_product(&quotient, &slopes[len - 1 - order..]));
                }
            }
            equations.extend(rows);
        }
        Some(equations)
    }
}
