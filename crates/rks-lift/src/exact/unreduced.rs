//! A list of fractions in which long runs share a denominator.

use num_bigint::BigInt;
use num_traits::One;
use rks_rational::engine::gcd;

use crate::Rational;

pub(super) struct Unreduced {
    /// The list is taken in from this place on, and then from its start.
    first: usize,
    numerators: Vec<Rational>,
    /// Each denominator, and how many numerators in a row have it.
    runs: Vec<(BigInt, usize)>,
}

impl Unreduced {
    pub fn new(first: usize) -> Self {
        Self {
            first,
            numerators: Vec::new(),
            runs: Vec::new(),
        }
    }

    pub fn of_integers(numerators: Vec<Rational>) -> Self {
        Self {
            first: 0,
            runs: vec![(BigInt::one(), numerators.len())],
            numerators,
        }
    }

    /// Appends an integer over a positive one.
    pub fn push(&mut self, numerator: Rational, denominator: &BigInt) {
        self.numerators.push(numerator);
        match self.runs.last_mut() {
            Some((last, count)) if last == denominator => *count += 1,
            _ => self.runs.push((denominator.clone(), 1)),
        }
    }

    pub fn into_fractions(self) -> Vec<Rational> {
        self.times(&BigInt::one())
    }

    /// Integers, and the one denominator of them all. It is the least common multiple of the runs'.
    pub fn into_integers(self) -> (Vec<Rational>, Rational) {
        let join = |common: BigInt, (own, _): &(BigInt, usize)| own / gcd(&common, own) * common;
        let common = self.runs.iter().fold(BigInt::one(), join);
        (self.times(&common), common.into())
    }

    fn times(mut self, factor: &BigInt) -> Vec<Rational> {
        let mut numbers = self.numerators.iter_mut();
        for (denominator, count) in self.runs {
            let scale = Rational::new(factor.clone(), denominator).expect("it is positive");
            for number in numbers
                .by_ref()
                .take(count)
                .filter(|_| scale != Rational::ONE)
            {
                *number = &*number * &scale;
            }
        }
        self.numerators.rotate_right(self.first);
        self.numerators.shrink_to_fit();
        self.numerators
    }
}
