//! Multiplies out the denominators of a table.

use std::cmp::Reverse;
use std::ops::Div;

use rks_field::sorting::Order;
use rks_field::{Field, parallel};
use rks_poly::{Number, Polynomial};

use crate::function::in_normal_form;
use crate::table::{Factor, Origin, Power, Quotient, Table};
use crate::{Error, RationalFunction};

/// The arithmetic of coefficients of the type `C`, which form a field.
///
/// It goes behind `dyn`, so that expanding is compiled once for each `C`. [`Number`] cannot serve, since
/// the elements of a field that is chosen at run time have no operators.
pub trait Scalars<C>: Sync {
    /// The number 1.
    fn unit(&self) -> C;
    /// `a·b`.
    fn product(&self, a: &C, b: &C) -> C;
    /// `a + b`, or `None` if that is zero.
    fn sum(&self, a: &C, b: &C) -> Option<C>;
    /// `polynomial / divisor`, for a divisor that is not zero.
    fn divided(&self, polynomial: Polynomial<C>, divisor: &C) -> Polynomial<C>;
}

/// The scalars of a finite field.
#[derive(Clone, Copy, Debug)]
pub struct Finite<F>(pub F);

impl<F: Field> Scalars<F::Elem> for Finite<F> {
    fn unit(&self) -> F::Elem {
        self.0.one()
    }

    fn product(&self, a: &F::Elem, b: &F::Elem) -> F::Elem {
        self.0.mul(*a, *b)
    }

    fn sum(&self, a: &F::Elem, b: &F::Elem) -> Option<F::Elem> {
        Some(self.0.add(*a, *b)).filter(|&sum| !self.0.is_zero(sum))
    }

    fn divided(&self, polynomial: Polynomial<F::Elem>, divisor: &F::Elem) -> Polynomial<F::Elem> {
        let inverse = self.0.inv(*divisor).expect("the divisor is not zero");
        polynomial.scaled(&self.0, inverse)
    }
}

/// The scalars of a type that has the operators itself, such as rational numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operators;

impl<C: Number + Div<Output = C>> Scalars<C> for Operators {
    fn unit(&self) -> C {
        C::one()
    }

    fn product(&self, a: &C, b: &C) -> C {
        a.clone() * b.clone()
    }

    fn sum(&self, a: &C, b: &C) -> Option<C> {
        Some(a.clone() + b.clone()).filter(|sum| !sum.is_zero())
    }

    fn divided(&self, polynomial: Polynomial<C>, divisor: &C) -> Polynomial<C> {
        polynomial.map(|coefficient| coefficient / divisor.clone())
    }
}

impl<C: Clone + PartialEq + Send + Sync> Table<C> {
    /// The same outputs, each over one monic factor or none.
    ///
    /// # Errors
    /// If a denominator has more than `limit` terms.
    #[inline(never)]
    pub fn expanded(self, scalars: &dyn Scalars<C>, limit: usize) -> Result<Self, Error> {
        let Self { factors, mut rows } = self;
        let one = scalars.unit();
        let divided = |polynomial, divisor: &C| {
            if *divisor == one {
                polynomial
            } else {
                scalars.divided(polynomial, divisor)
            }
        };
        let times = |a: &Polynomial<C>, b| {
            let product = a.product(
                b,
                &|a, b| scalars.product(a, b),
                &|a, b| scalars.sum(a, b),
                limit,
            );
            product.ok_or(rks_interp::Error::TermLimit(limit))
        };
        // A long factor times one short factor after another takes fewer products than it would take
        // times their product.
        let longest_first = |row: &mut Quotient<C>| {
            let mut powers = std::mem::take(&mut row.powers);
            powers.order_by_key(|power| Reverse(factors[power.factor].polynomial.len()));
            powers
        };
        let denominators: Vec<Vec<Power>> = rows.iter_mut().map(longest_first).collect();
        let groups = equal_denominators(&denominators);
        let mut expanded = Vec::with_capacity(groups.len());
        let mut leading_coefficients = vec![one.clone(); rows.len()];
        // The products of the first one, two, … powers of the denominator at hand, as far as they are
        // shared with the next.
        let mut prefixes = Vec::<Polynomial<C>>::new();
        for (place, outputs) in groups.iter().enumerate() {
            let powers = &denominators[outputs[0]];
            let next = groups
                .get(place + 1)
                .map_or(&[][..], |next| &denominators[next[0]]);
            let shared = powers.iter().zip(next).take_while(|(a, b)| a == b).count();
            let mut product = prefixes.last().cloned();
            for (depth, power) in powers.iter().enumerate().skip(prefixes.len()) {
                let factor = &factors[power.factor].polynomial;
                for _ in 0..power.exponent {
                    product = Some(match product {
                        None => factor.clone(),
                        Some(product) => times(&product, factor)?,
                    });
                }
                if depth < shared {
                    prefixes.extend(product.clone());
                }
            }
            prefixes.truncate(shared);
            let product = product.expect("a group has a power");
            let leading = product.coefficients()[0].clone();
            let is_constant = product.monomials().are_constant();
            for &output in outputs {
                leading_coefficients[output] = leading.clone();
                rows[output]
                    .powers
                    .extend((!is_constant).then_some(Power::first(expanded.len())));
            }
            if !is_constant {
                expanded.push(Factor {
                    polynomial: divided(product, &leading),
                    origin: Origin::Output(outputs[0]),
                });
            }
        }
        parallel::for_each_of(&mut rows, &|output, row| {
            let numerator = std::mem::replace(&mut row.numerator, Polynomial::zero(0));
            row.numerator = divided(numerator, &leading_coefficients[output]);
        });
        Ok(Self {
            factors: expanded,
            rows,
        })
    }

    /// The functions of a table that is [expanded](Table::expanded).
    pub fn into_functions(self, one: &C) -> Vec<RationalFunction<C>> {
        let mut functions = Vec::with_capacity(self.rows.len());
        for row in self.rows {
            functions.push(match row.powers[..] {
                [] => RationalFunction::from_polynomial(row.numerator, one.clone()),
                [power] if power.exponent == 1 => {
                    in_normal_form([row.numerator, self.factors[power.factor].polynomial.clone()])
                }
                _ => unreachable!("the table is expanded"),
            });
        }
        functions
    }
}

/// The outputs that have a denominator, grouped by it. Neighbouring groups begin with the same powers.
fn equal_denominators(denominators: &[Vec<Power>]) -> Vec<Vec<usize>> {
    let mut groups = std::collections::BTreeMap::<&[Power], Vec<usize>>::new();
    for (output, powers) in denominators.iter().enumerate() {
        groups.entry(powers).or_default().push(output);
    }
    groups.remove(&[][..]);
    groups.into_values().collect()
}
