//! Newton's interpolation at fixed nodes, for many polynomials of any lower degree.

use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_poly::Meter;

use crate::Error;
use crate::dense::Dense;

/// The tables are quadratic in the degree, and a lift along such a line is cubic.
pub(crate) const GREATEST_DEGREE: usize = 1 << 12;

pub(crate) struct Nodes<F: Field> {
    field: F,
    pub points: Vec<F::Elem>,
    /// For each node, the values there of the first polynomials of Newton's basis.
    basis: Vec<Dense<F>>,
    /// For each node, the inverse of the value there of the next one.
    scales: Vec<F::Elem>,
    /// For each power, its coefficient in each polynomial of the basis that has it.
    expansion: Vec<Dense<F>>,
}

impl<F: Field> Nodes<F> {
    /// Enough for this `degree`: the `first` ones, and then random ones.
    pub fn new(
        field: &F,
        first: &[F::Elem],
        degree: usize,
        meter: &Meter,
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let count = Error::within(degree as u128, GREATEST_DEGREE)? + 1;
        meter.check_room::<F::Elem>(count * count / 2)?;
        let mut points = first.to_vec();
        points.resize_with(count, || field.random_unit(rng));
        let mut basis = Vec::new();
        let mut scales = Vec::new();
        let mut expansion = vec![Vec::new(); count];
        let mut polynomial = vec![field.one()];
        for (place, &point) in points.iter().enumerate() {
            let mut value = field.one();
            let values = points[..place].iter().map(|&earlier| {
                let next = field.mul(value, field.sub(point, earlier));
                std::mem::replace(&mut value, next)
            });
            basis.push(values.collect());
            scales.push(value);
            for (row, &coefficient) in expansion.iter_mut().zip(&polynomial) {
                row.push(coefficient);
            }
            let mut next = [&[field.zero()], &polynomial[..]].concat();
            slices::add_scaled(field, &mut next[..=place], field.neg(point), &polynomial);
            polynomial = next;
        }
        if !slices::invert(field, &mut scales) {
            return Err(Setback::Coincidence.into());
        }
        Ok(Self {
            field: *field,
            points,
            basis,
            scales,
            expansion,
        })
    }

    /// The coefficients in Newton's basis of the polynomial with these `values` at the first nodes.
    pub fn newton(&self, mut values: Vec<F::Elem>) -> Vec<F::Elem> {
        let field = &self.field;
        for place in 0..values.len() {
            let excess = field.sub(values[place], self.value(&values[..place], place));
            values[place] = field.mul(excess, self.scales[place]);
        }
        values
    }

    /// Its value at a later node.
    pub fn value(&self, newton: &[F::Elem], place: usize) -> F::Elem {
        self.field.inner_product(newton, &self.basis[place])
    }

    /// The polynomial with these `values` at the first nodes. It is as long as they are.
    pub fn interpolate(&self, values: Vec<F::Elem>) -> Dense<F> {
        let mut coefficients = self.newton(values);
        for power in 0..coefficients.len() {
            let row = &self.expansion[power];
            coefficients[power] = self.field.inner_product(&coefficients[power..], row);
        }
        coefficients
    }
}
