//! Direct arithmetic on polynomials, and the check of its results.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use rks_arith::Arithmetic;
use rks_lift::{Lifter, Rational, RationalFunction};
use rks_poly::{Layout, Meter, Polynomial};
use rks_slp::{Graph, Monomial, in_layout};

use crate::base::BaseField;
use crate::cramer::IntegerSystem;
use crate::dixon::IntegerMatrix;
use crate::miller::LinePower;
use crate::normal_form::NormalForm;
use crate::terms::{Product, Terms};
use crate::walk::walk;

/// What a number beyond one word takes beside its digits.
const LONG_NUMBER_BYTES: u64 = 96;

/// The walk on polynomials, which all have one layout.
pub(crate) struct Expander<'a, R: BaseField> {
    base: R,
    pub arithmetic: Arithmetic<R>,
    layout: Layout,
    form: Option<&'a NormalForm<R>>,
    meter: Arc<Meter>,
    /// The bytes of all intermediate results that are still needed.
    held: Rc<Cell<u64>>,
    pub failure: Option<rks_arith::Error>,
}

/// A polynomial whose bytes count as held until it is dropped.
pub(crate) struct Held<C> {
    polynomial: Polynomial<C>,
    _share: Share,
}

struct Share(u64, Rc<Cell<u64>>);

impl Drop for Share {
    fn drop(&mut self) {
        self.1.update(|held| held - self.0);
    }
}

impl<'a, R: BaseField> Expander<'a, R> {
    /// `layout` has room for every intermediate result.
    pub fn new(
        base: R,
        lifter: &Lifter,
        layout: Layout,
        form: Option<&'a NormalForm<R>>,
        meter: Arc<Meter>,
    ) -> Self {
        let (options, max_coefficient_bits) = lifter.settings();
        let arithmetic = Arithmetic::with_options(base, options.clone())
            .max_coefficient_bits(max_coefficient_bits);
        Self {
            base,
            arithmetic,
            layout,
            form,
            meter,
            held: Rc::default(),
            failure: None,
        }
    }

    fn hold(&mut self, mut polynomial: Polynomial<R::Coefficient>) -> Option<Held<R::Coefficient>> {
        if let Some(form) = self.form {
            let outcome = form.reduce(
                &self.arithmetic,
                &self.layout,
                std::slice::from_mut(&mut polynomial),
            );
            outcome.map_err(|error| self.failure = Some(error)).ok()?;
        }
        let coefficients = polynomial.coefficients();
        // A few of them tell how long they are.
        let samples = coefficients.iter().step_by(coefficients.len() / 8 + 1);
        let bits = samples.map(R::length).max().unwrap_or(0);
        let beyond_a_word = if bits < 64 {
            0
        } else {
            bits / 8 + LONG_NUMBER_BYTES
        };
        let bytes = size_of_val(coefficients) + size_of_val(polynomial.monomials().as_packed());
        let bytes = bytes as u64 + beyond_a_word * coefficients.len() as u64;
        self.held.update(|held| held + bytes);
        Some(Held {
            polynomial,
            _share: Share(bytes, Rc::clone(&self.held)),
        })
    }

    pub fn results(&mut self, graph: &Graph) -> Option<Vec<RationalFunction<R::Coefficient>>> {
        let one = self.leaf(&[Monomial::one()])?.polynomial.coefficients()[0].clone();
        let mut results = Vec::new();
        for fraction in walk(graph, self)?.0 {
            results.push(match fraction.denominator {
                Some(denominator) => {
                    let outcome = self
                        .arithmetic
                        .fraction(&fraction.numerator.polynomial, &denominator.polynomial);
                    outcome.map_err(|error| self.failure = Some(error)).ok()?
                }
                None => RationalFunction::from_polynomial(
                    Rc::try_unwrap(fraction.numerator)
                        .map_or_else(|shared| shared.polynomial.clone(), |own| own.polynomial),
                    one.clone(),
                ),
            });
        }
        Some(results)
    }
}

impl<R: BaseField> Terms for Expander<'_, R> {
    type Value = Held<R::Coefficient>;

    fn leaf(&mut self, terms: &[Monomial]) -> Option<Self::Value> {
        self.base
            .image(in_layout(terms, self.layout.clone()))
            .and_then(|sum| self.hold(sum))
    }

    fn sum_of_products(&mut self, products: &[Product<'_, Self::Value>]) -> Option<Self::Value> {
        let products: Vec<_> = products
            .iter()
            .map(|&(sign, factors)| (sign, factors.map(|factor| &factor.polynomial)))
            .collect();
        let outcome = self
            .arithmetic
            .sum_of_products(&self.layout, &products, self.held.get());
        let sum = outcome.map_err(|error| self.failure = Some(error)).ok()?;
        self.hold(sum)
    }

    fn integer_determinant(&mut self, matrix: &IntegerMatrix) -> Option<Self::Value> {
        let coefficient = matrix.determinant(&self.meter)?;
        self.leaf(&[Monomial::constant(coefficient)])
    }

    fn integer_solution(&mut self, system: &IntegerSystem) -> Option<Vec<Self::Value>> {
        let constant = |number: Rational| {
            Vec::from_iter((!number.is_zero()).then(|| Monomial::constant(number)))
        };
        let solution = system.solution(&self.meter)?.into_iter();
        solution
            .map(|number| self.leaf(&constant(number)))
            .collect()
    }

    fn line_power(&mut self, power: &LinePower) -> Option<Self::Value> {
        self.leaf(&power.terms(&self.meter)?)
    }

    fn is_modular(&self) -> bool {
        self.base.prime_field().is_some()
    }

    fn is_monomial(&self, value: &Self::Value) -> bool {
        value.polynomial.len() <= 1
    }
}
