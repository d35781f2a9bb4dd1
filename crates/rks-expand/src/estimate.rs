//! The cost of direct arithmetic, from bounds on the size of every intermediate result.
//!
//! Costs are nanoseconds on one core, and only their ratios matter. They are the same on every machine,
//! so that a seed still fixes every probe.

use rks_slp::{LARGEST_DEGREE, Monomial};

use crate::cramer::IntegerSystem;
use crate::dixon::{IntegerMatrix, PRIME_BITS};
use crate::miller::LinePower;
use crate::terms::{Product, Terms};

/// One product of terms, and the same again for each level of the heap that merges them.
const PRODUCT: f64 = 6.0;
const HEAP_LEVEL: f64 = 2.5;
/// Setting up one sum of products.
const OPERATION: f64 = 300.0;
/// A product of coefficients beyond one word, before the products of their words.
const LONG_PRODUCT: f64 = 90.0;
/// One term of a sum of products that has fractions.
const FRACTION: f64 = 400.0;
/// One product in a dense elimination.
const ELIMINATION_PRODUCT: f64 = 0.5;

/// Bounds on one polynomial.
#[derive(Clone)]
pub(crate) struct Shape {
    pub terms: f64,
    /// The bits of the sum of its coefficients' sizes, denominators included.
    pub bits: f64,
    has_fractions: bool,
    highest: Vec<u64>,
    pub total: [f64; 2],
}

pub(crate) struct Estimator {
    pub cost: f64,
    /// The greatest exponents of any intermediate result.
    pub highest: Vec<u64>,
    /// Whether coefficients are residues, which do not grow.
    is_modular: bool,
    /// It gives up once it has looked at this many exponents.
    steps_left: usize,
}

impl Estimator {
    pub fn new(variables: usize, is_modular: bool, steps: usize) -> Self {
        Self {
            cost: 0.0,
            highest: vec![0; variables],
            is_modular,
            steps_left: steps,
        }
    }

    fn zero(&mut self, operands: usize) -> Option<Shape> {
        self.steps_left = self
            .steps_left
            .checked_sub((operands + 2) * (self.highest.len() + 16))?;
        Some(Shape {
            terms: 0.0,
            bits: 0.0,
            has_fractions: false,
            highest: vec![0; self.highest.len()],
            total: [f64::INFINITY, 0.0],
        })
    }

    fn finish(&mut self, mut shape: Shape, cost: f64) -> Option<Shape> {
        for (all, &own) in self.highest.iter_mut().zip(&shape.highest) {
            *all = own.max(*all);
        }
        if self.is_modular {
            shape.bits = 0.0;
            shape.has_fractions = false;
        }
        shape.terms = shape.terms.min(shape.candidates());
        let width = |&high: &u64| u64::BITS - high.leading_zeros();
        let words = shape.highest.iter().map(width).sum::<u32>().div_ceil(64);
        // Monomials of more than two words are allocated one by one.
        let slowdown = match words {
            0..=2 => 1.0,
            _ => 4.0 + f64::from(words) / 2.0,
        };
        self.cost += OPERATION + cost * slowdown;
        if shape.has_fractions {
            self.cost += FRACTION * shape.terms;
        }
        self.cost.is_finite().then_some(shape)
    }
}

impl Shape {
    /// Its total degree, less that of its lowest term.
    pub fn degree(&self) -> f64 {
        (self.total[1] - self.total[0]).max(0.0)
    }

    /// At least the monomials within its degrees.
    fn candidates(&self) -> f64 {
        let varying = || self.highest.iter().filter(|&&high| high > 0);
        let in_box: f64 = varying().map(|&high| high as f64 + 1.0).product();
        let variables = varying().count() as f64;
        let [least, most] = self.total;
        let of_one_degree = binomial(most + variables - 1.0, variables - 1.0);
        in_box
            .min(binomial(most + variables, variables))
            .min((most - least + 1.0).max(1.0) * of_one_degree)
    }
}

/// The most terms in a power of a sum of so many.
pub(crate) fn terms_of_power(terms: f64, exponent: u64) -> f64 {
    binomial(exponent as f64 + terms - 1.0, terms - 1.0)
}

/// It is infinite if it is huge.
fn binomial(all: f64, chosen: f64) -> f64 {
    let chosen = chosen.min(all - chosen).min(1100.0);
    (1..=chosen as u32).fold(1.0, |count, i| {
        count * (all - chosen + f64::from(i)) / f64::from(i)
    })
}

/// What the coefficients add to one product of terms.
fn long_product(a: f64, b: f64) -> f64 {
    if a.max(b) < 64.0 {
        return 0.0;
    }
    let short = a.min(b) / 64.0 + 1.0;
    let long = a.max(b) / 64.0 + 1.0;
    // Long factors are multiplied in less than quadratic time.
    LONG_PRODUCT + long * (2.0 + short.min(6.0 * short.sqrt()))
}

impl Terms for Estimator {
    type Value = Shape;

    fn leaf(&mut self, terms: &[Monomial]) -> Option<Shape> {
        let mut shape = self.zero(0)?;
        let mut size = 0.0;
        for term in terms {
            let mut total = 0.0;
            for &(variable, exponent) in &term.powers {
                shape.highest[variable as usize] = exponent.max(shape.highest[variable as usize]);
                total += exponent as f64;
            }
            shape.total = [shape.total[0].min(total), shape.total[1].max(total)];
            shape.has_fractions |= !term.coefficient.is_integer();
            match term.coefficient.to_i64() {
                Some(small) => size += small.unsigned_abs() as f64,
                None => shape.bits = shape.bits.max(term.coefficient.bits() as f64),
            }
        }
        shape.bits = shape.bits.max(f64::log2(size));
        shape.terms = terms.len() as f64;
        self.finish(shape, 4.0 * PRODUCT * terms.len() as f64)
    }

    fn sum_of_products(&mut self, products: &[Product<'_, Shape>]) -> Option<Shape> {
        let mut sum = self.zero(products.len())?;
        let mut runs = 1.0;
        let mut cost = 0.0;
        for (_, [a, b]) in products {
            for ((high, a), b) in sum.highest.iter_mut().zip(&a.highest).zip(&b.highest) {
                let degree = a.checked_add(*b).filter(|&sum| sum <= LARGEST_DEGREE)?;
                *high = degree.max(*high);
            }
            sum.total[0] = sum.total[0].min(a.total[0] + b.total[0]);
            sum.total[1] = sum.total[1].max(a.total[1] + b.total[1]);
            sum.terms += a.terms * b.terms;
            sum.bits = sum.bits.max(a.bits + b.bits);
            sum.has_fractions |= a.has_fractions || b.has_fractions;
            runs += a.terms.min(b.terms);
            cost += a.terms * b.terms * long_product(a.bits, b.bits);
        }
        sum.bits += (products.len().max(1) as f64).log2();
        cost += sum.terms * (PRODUCT + HEAP_LEVEL * f64::log2(runs));
        self.finish(sum, cost)
    }

    fn next_power(&mut self, before: &Shape, base: &Shape, exponent: u64) -> Option<Shape> {
        let mut power = self.sum_of_products(&[(false, [before, base])])?;
        power.terms = power.terms.min(terms_of_power(base.terms, exponent));
        Some(power)
    }

    fn integer_determinant(&mut self, matrix: &IntegerMatrix) -> Option<Shape> {
        // Modulo a prime one probe is the answer.
        let mut shape = self.zero(0).filter(|_| !self.is_modular)?;
        shape.terms = 1.0;
        shape.total = [0.0; 2];
        shape.bits = matrix.bits;
        // Hadamard's bound is typically too large by 0.7 bits for each row.
        let size = matrix.size() as f64;
        let eliminations = 2.0 + 0.7 * size / PRIME_BITS;
        let cost = ELIMINATION_PRODUCT * eliminations * size.powi(3) / 3.0;
        self.finish(shape, cost)
    }

    fn integer_solution(&mut self, system: &IntegerSystem) -> Option<Vec<Shape>> {
        let mut shape = self.leaf(&[Monomial::one()])?;
        shape.bits = 2.0 * system.bits;
        let products = system.products() * (1.0 + system.bits / PRIME_BITS);
        let cancelling = system.entries() as f64
            * (FRACTION + system.bits / 64.0 * long_product(system.bits, 64.0));
        let shape = self.finish(shape, ELIMINATION_PRODUCT * products + cancelling)?;
        Some(vec![shape; system.entries()])
    }

    fn line_power(&mut self, power: &LinePower) -> Option<Shape> {
        let mut shape = self.leaf(power.base())?;
        let exponent = power.exponent();
        for high in &mut shape.highest {
            *high = high.checked_mul(exponent)?;
        }
        shape.total = shape.total.map(|total| total * exponent as f64);
        shape.bits = power.bits();
        let products = power.len() as f64 * (shape.terms + 3.0);
        shape.terms = power.len() as f64;
        let cost = products * (PRODUCT + long_product(shape.bits, 0.0));
        self.finish(shape, cost)
    }

    fn is_modular(&self) -> bool {
        self.is_modular
    }

    fn is_monomial(&self, shape: &Shape) -> bool {
        shape.terms <= 1.0
    }
}
