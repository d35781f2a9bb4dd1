//! A quotient whose denominator is kept as a product.

use std::cmp::Reverse;
use std::fmt::Debug;
use std::ops::Div;
use std::sync::Arc;

use rks_field::Field;
use rks_poly::{Number, Polynomial};

use crate::RationalFunction;
use crate::expansion::{Finite, Operators, Scalars};
use crate::table::{Factor, Origin, Power, Quotient, Table};

/// A rational function in lowest terms, with its denominator as a product of powers.
///
/// The factors are those that were found. They need not be irreducible, nor prime to each other.
/// Outputs of one black box share their factors' memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factored<C> {
    numerator: Polynomial<C>,
    factors: Vec<(Arc<Polynomial<C>>, u64)>,
}

impl<C> Factored<C> {
    /// The numerator.
    pub fn numerator(&self) -> &Polynomial<C> {
        &self.numerator
    }

    /// Each factor of the denominator with its exponent, the shortest first. A polynomial has none.
    pub fn factors(&self) -> impl ExactSizeIterator<Item = (&Polynomial<C>, u64)> {
        self.factors
            .iter()
            .map(|(factor, exponent)| (&**factor, *exponent))
    }
}

impl<C: Clone> Factored<C> {
    /// Converts each coefficient. The conversion must not give zero.
    pub fn map<D>(self, mut convert: impl FnMut(C) -> D) -> Factored<D> {
        self.map_parts(&mut |part| part.map(&mut convert))
    }

    /// See [`Polynomial::among`].
    #[must_use]
    pub fn among(self, places: &[usize], variables: usize) -> Self {
        self.map_parts(&mut |part| part.among(places, variables))
    }

    fn map_parts<D>(self, convert: &mut dyn FnMut(Polynomial<C>) -> Polynomial<D>) -> Factored<D> {
        let power =
            |(factor, exponent)| (Arc::new(convert(Arc::unwrap_or_clone(factor))), exponent);
        Factored {
            factors: self.factors.into_iter().map(power).collect(),
            numerator: convert(self.numerator),
        }
    }
}

impl<C: Clone + PartialEq + Send + Sync> Factored<C> {
    /// The same function with its denominator multiplied out, over a finite field.
    pub fn expanded_in<F: Field<Elem = C>>(&self, field: &F) -> RationalFunction<C> {
        self.expanded_with(&Finite(*field))
    }

    /// The same function with its denominator multiplied out, in the coefficients' own arithmetic.
    pub fn expanded(&self) -> RationalFunction<C>
    where
        C: Number + Div<Output = C>,
    {
        self.expanded_with(&Operators)
    }

    fn expanded_with(&self, scalars: &dyn Scalars<C>) -> RationalFunction<C> {
        let table = Table::from(std::slice::from_ref(self)).expanded(scalars, usize::MAX);
        table
            .expect("there is no limit")
            .into_functions(&scalars.unit())
            .remove(0)
    }
}

impl<C: Clone> From<&[Factored<C>]> for Table<C> {
    fn from(results: &[Factored<C>]) -> Self {
        let mut table = Self {
            factors: Vec::new(),
            rows: Vec::new(),
        };
        let mut places = std::collections::HashMap::new();
        for (output, result) in results.iter().enumerate() {
            let mut powers = Vec::new();
            for (shared, exponent) in &result.factors {
                let factor = *places
                    .entry(Arc::as_ptr(shared))
                    .or_insert(table.factors.len());
                if factor == table.factors.len() {
                    table.factors.push(Factor {
                        polynomial: (**shared).clone(),
                        origin: Origin::Output(output),
                    });
                }
                powers.push(Power {
                    factor,
                    exponent: *exponent,
                });
            }
            powers.sort();
            table.rows.push(Quotient {
                numerator: result.numerator.clone(),
                powers,
            });
        }
        table
    }
}

impl<C: Clone + PartialEq + Debug> Table<C> {
    /// The rows, with the variables taken out of their factors, in an order that no seed changes.
    #[inline(never)]
    pub fn into_factored(self, one: &C) -> Vec<Factored<C>> {
        let variables = self.rows.first().map_or(0, |row| row.numerator.variables());
        let none = vec![0; variables];
        // The variables come first among the pieces.
        let mut pieces = vec![None; variables];
        let mut splits = Vec::new();
        for Factor { polynomial, .. } in self.factors {
            let lowest = polynomial.monomials().lowest();
            let mut split = Vec::new();
            for variable in (0..variables).filter(|&variable| lowest[variable] > 0) {
                let mut exponents = none.clone();
                exponents[variable] = 1;
                pieces[variable] = Some(Arc::new(Polynomial::monomial(one.clone(), &exponents)));
                split.push((variable, lowest[variable]));
            }
            if polynomial.coefficients() != std::slice::from_ref(one) {
                split.push((pieces.len(), 1));
                pieces.push(Some(Arc::new(polynomial.shifted(&none, &lowest))));
            }
            splits.push(split);
        }
        let keys: Vec<_> = pieces
            .iter()
            .map(|piece| piece.as_deref().map(sort_key))
            .collect();
        let mut results = Vec::with_capacity(self.rows.len());
        for Quotient { numerator, powers } in self.rows {
            let mut sorted = std::collections::BTreeMap::new();
            for power in powers {
                for &(piece, exponent) in &splits[power.factor] {
                    sorted.entry(&keys[piece]).or_insert((piece, 0)).1 += exponent * power.exponent;
                }
            }
            let factor = |(piece, exponent): (usize, u64)| Some((pieces[piece].clone()?, exponent));
            results.push(Factored {
                numerator,
                factors: sorted.into_values().filter_map(factor).collect(),
            });
        }
        results
    }
}

/// Fewer terms and a lower degree come first, and then the earlier variables.
fn sort_key<C: Debug>(factor: &Polynomial<C>) -> (usize, u128, Reverse<Vec<u64>>, String) {
    let exponents = factor.terms().flat_map(|term| term.exponents()).collect();
    (
        factor.len(),
        *factor.degrees().total().end(),
        Reverse(exponents),
        format!("{:?}", factor.coefficients()),
    )
}
