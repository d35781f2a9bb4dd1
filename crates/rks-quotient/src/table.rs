//! The quotients of all outputs, with their denominators as products of shared factors.

use std::borrow::Cow;

use rks_field::{Field, parallel};
use rks_poly::{Degrees, Polynomial, Span};

use crate::RationalFunction;

/// A factor of a [`Table`], by its index, to a power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Power {
    /// The index.
    pub factor: usize,
    /// At least 1.
    pub exponent: u64,
}

impl Power {
    /// The factor with this index, to the power 1.
    pub fn first(factor: usize) -> Self {
        Self {
            factor,
            exponent: 1,
        }
    }
}

/// How a factor was found, which says how to find it modulo other primes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Its coefficients are small integers without a common divisor, and the leading one is positive.
    Integers,
    /// It is the stated divisor with this index.
    Stated(usize),
    /// It is monic, and is what the earlier factors leave of this output's denominator.
    Output(usize),
}

/// A polynomial that divides some denominators. It need not be irreducible.
#[derive(Clone, Debug)]
pub struct Factor<C> {
    /// It is not constant.
    pub polynomial: Polynomial<C>,
    /// How it was found.
    pub origin: Origin,
}

/// One output, in lowest terms.
#[derive(Clone, Debug)]
pub struct Quotient<C> {
    /// The output times its denominator.
    pub numerator: Polynomial<C>,
    /// The denominator, by ascending factors.
    pub powers: Vec<Power>,
}

/// The results of all outputs.
#[derive(Clone, Debug)]
pub struct Table<C> {
    /// What the rows' powers refer to.
    pub factors: Vec<Factor<C>>,
    /// One for each output.
    pub rows: Vec<Quotient<C>>,
}

impl<C> Quotient<C> {
    /// The polynomial over 1.
    pub(crate) fn whole(numerator: Polynomial<C>) -> Self {
        Self {
            numerator,
            powers: Vec::new(),
        }
    }

    /// `value` times its denominator, given the value of each factor.
    pub fn cleared<F: Field>(&self, field: &F, value: F::Elem, factors: &[F::Elem]) -> F::Elem {
        let raised = |power: &Power| field.pow(factors[power.factor], power.exponent.into());
        self.powers
            .iter()
            .map(raised)
            .fold(value, |a, b| field.mul(a, b))
    }
}

impl<C> From<Vec<RationalFunction<C>>> for Table<C> {
    /// Each denominator becomes a factor.
    fn from(functions: Vec<RationalFunction<C>>) -> Self {
        let empty = |_| Quotient::whole(Polynomial::zero(0));
        let mut table = Self {
            factors: Vec::new(),
            rows: (0..functions.len()).map(empty).collect(),
        };
        for (output, function) in functions.into_iter().enumerate() {
            table.set(output, function);
        }
        table
    }
}

impl<C> Table<C> {
    /// Fills the empty row of `output`, with the function's denominator as a new factor.
    pub(crate) fn set(&mut self, output: usize, function: RationalFunction<C>) {
        let is_polynomial = function.is_polynomial();
        let [numerator, polynomial] = function.into_parts();
        self.rows[output].numerator = numerator;
        if !is_polynomial {
            self.rows[output].powers = vec![Power::first(self.factors.len())];
            self.factors.push(Factor {
                polynomial,
                origin: Origin::Output(output),
            });
        }
    }

    /// Converts each coefficient.
    pub fn map<D>(self, mut convert: impl FnMut(C) -> D) -> Table<D> {
        let mut factors = Vec::with_capacity(self.factors.len());
        for Factor { polynomial, origin } in self.factors {
            factors.push(Factor {
                polynomial: polynomial.map(&mut convert),
                origin,
            });
        }
        let mut rows = Vec::with_capacity(self.rows.len());
        for Quotient { numerator, powers } in self.rows {
            rows.push(Quotient {
                numerator: numerator.map(&mut convert),
                powers,
            });
        }
        Table { factors, rows }
    }

    /// The factors and then the numerators.
    pub fn polynomials(&self) -> impl Iterator<Item = &Polynomial<C>> {
        let factors = self.factors.iter().map(|factor| &factor.polynomial);
        factors.chain(self.rows.iter().map(|row| &row.numerator))
    }

    /// Bounds for any numerator or denominator times any other, which is what a wrong result would
    /// differ from the box by.
    pub fn cross_degrees(&self, variables: usize) -> Degrees {
        let supports: Vec<_> = self.polynomials().map(Polynomial::monomials).collect();
        let highest = parallel::map_each_of(&supports, &|support| support.highest());
        let mut widest = vec![0u64; variables];
        for (row, numerator) in self.rows.iter().zip(&highest[self.factors.len()..]) {
            for (variable, widest) in widest.iter_mut().enumerate() {
                let degree =
                    |power: &Power| highest[power.factor][variable].saturating_mul(power.exponent);
                let denominator = row.powers.iter().map(degree).fold(0, u64::saturating_add);
                *widest = denominator.max(numerator[variable]).max(*widest);
            }
        }
        let doubled = |degree: u64| Span::up_to(degree.saturating_mul(2));
        Degrees::new(widest.into_iter().map(doubled).collect())
    }

    /// Whether numerator = value·denominator for each output's value at `point`. `image` gives a list of
    /// coefficients in `field`. `None` where that has none.
    pub fn admits<F: Field>(
        &self,
        field: &F,
        image: impl Fn(&[C]) -> Option<Cow<'_, [F::Elem]>> + Sync,
        point: &[F::Elem],
        values: &[F::Elem],
    ) -> Option<bool>
    where
        C: Sync,
    {
        let polynomials: Vec<_> = self.polynomials().collect();
        let all = parallel::map_each_of(&polynomials, &|own| {
            Some(
                own.monomials()
                    .evaluate(field, point, &image(own.coefficients())?),
            )
        });
        let all: Vec<_> = all.into_iter().collect::<Option<_>>()?;
        let (factors, numerators) = all.split_at(self.factors.len());
        let mut rows = self.rows.iter().zip(numerators).zip(values);
        Some(
            rows.all(|((row, &numerator), &value)| numerator == row.cleared(field, value, factors)),
        )
    }
}
