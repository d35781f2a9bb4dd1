//! Polynomials as maps, with schoolbook arithmetic: the reference for the soak test.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use rks_arith::{Arithmetic, Rationals};
use rks_field::{Field, Rng, WordField};
use rks_lift::Rational;
use rks_poly::Polynomial;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Naive(BTreeMap<Vec<u64>, Rational>);

impl Naive {
    pub fn new(terms: impl IntoIterator<Item = (Vec<u64>, Rational)>) -> Self {
        let mut sums = BTreeMap::new();
        for (exponents, coefficient) in terms {
            let sum = sums.entry(exponents).or_insert(Rational::ZERO);
            *sum = &*sum + &coefficient;
        }
        sums.retain(|_, sum| !sum.is_zero());
        Self(sums)
    }

    pub fn of<C>(polynomial: &Polynomial<C>, number: impl Fn(&C) -> Rational) -> Self {
        Self::new(
            polynomial
                .terms()
                .map(|term| (term.exponents().collect(), number(term.coefficient()))),
        )
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn degree(&self) -> u64 {
        self.0.keys().flatten().copied().max().unwrap_or(0)
    }

    pub fn leading(&self) -> Option<&Rational> {
        self.0.values().next_back()
    }

    pub fn times(&self, other: &Self) -> Self {
        let product = |(a, c): (&Vec<u64>, &Rational), (b, d): (&Vec<u64>, &Rational)| {
            (a.iter().zip(b).map(|(a, b)| a + b).collect(), c * d)
        };
        Self::new(
            self.0
                .iter()
                .flat_map(|left| other.0.iter().map(move |right| product(left, right))),
        )
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::new(self.0.clone().into_iter().chain(other.0.clone()))
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::new(
            self.0
                .iter()
                .map(|(exponents, c)| (exponents.clone(), c * factor)),
        )
    }

    /// With −1 for the square of the variable `unit`.
    pub fn with_imaginary(&self, unit: usize) -> Self {
        Self::new(self.0.clone().into_iter().map(|(mut exponents, c)| {
            let is_negated = exponents[unit] % 4 >= 2;
            exponents[unit] %= 2;
            (exponents, if is_negated { -&c } else { c })
        }))
    }

    /// With least residues for coefficients, if there is a modulus.
    pub fn reduced(&self, modulus: Option<WordField>) -> Self {
        let Some(field) = modulus else {
            return self.clone();
        };
        Self::of(
            &self.over(&field, self.0.keys().next().map_or(0, Vec::len)),
            |&c| i128::from(field.value(c)).into(),
        )
    }

    pub fn over<F: Field>(&self, field: &F, variables: usize) -> Polynomial<F::Elem> {
        Polynomial::from_terms(
            field,
            variables,
            self.0
                .iter()
                .map(|(e, c)| (c.residue(field).expect("modular cases have integers"), e)),
        )
    }

    pub fn exact(&self, variables: usize) -> Polynomial<Rational> {
        let (exponents, coefficients): (Vec<_>, Vec<_>) = self.0.clone().into_iter().rev().unzip();
        Polynomial::from_sorted(
            rks_poly::Monomials::from_exponents(variables, &exponents),
            coefficients,
        )
    }

    pub fn text(&self) -> String {
        let term = |(exponents, c): (&Vec<u64>, &Rational)| {
            exponents
                .iter()
                .enumerate()
                .fold(format!("({c})"), |text, (i, e)| format!("{text}*x{i}^{e}"))
        };
        format!(
            "({})",
            self.0
                .iter()
                .map(term)
                .chain(["0".into()])
                .collect::<Vec<_>>()
                .join(" + ")
        )
    }
}

/// Fails unless the quotient `found` equals the one `drawn`, is in lowest terms, and has a monic denominator.
pub fn ensure_normal_form_of(
    found: &[Naive; 2],
    drawn: &[Naive; 2],
    variables: usize,
    modulus: Option<WordField>,
) -> Result<()> {
    let [numerator, denominator] = found;
    ensure!(
        numerator.times(&drawn[1]).reduced(modulus)
            == denominator.times(&drawn[0]).reduced(modulus),
        "a wrong quotient"
    );
    let common = match modulus {
        Some(field) => Arithmetic::with_options(field, rks_interp::Interpolator::new().seed(1))
            .gcd(
                &numerator.over(&field, variables),
                &denominator.over(&field, variables),
            )?
            .gcd
            .degrees(),
        None => Arithmetic::with_options(Rationals, rks_interp::Interpolator::new().seed(1))
            .gcd(&numerator.exact(variables), &denominator.exact(variables))?
            .gcd
            .degrees(),
    };
    ensure!(
        denominator.leading() == Some(&Rational::ONE) && *common.total().end() == 0,
        "not in normal form"
    );
    Ok(())
}

/// A kind of support.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub variables: usize,
    pub degree: u64,
    kind: u64,
    stride: u64,
    pub has_fractions: bool,
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.below(choices.len() as u64) as usize]
}

impl Shape {
    /// With one of these `degrees`, before any stride.
    pub fn random(
        rng: &mut Rng,
        variables: &[usize],
        degrees: &[u64],
        has_fractions: bool,
    ) -> Self {
        Self {
            variables: pick(rng, variables),
            degree: pick(rng, degrees),
            kind: rng.below(6),
            stride: pick(rng, &[2, 3, 8]),
            has_fractions,
        }
    }

    pub fn polynomial(&self, terms: u64, rng: &mut Rng) -> Naive {
        let size = pick(rng, &[0, 0, 1, 1, 1, 4]);
        let divides = self.has_fractions && rng.below(3) == 0;
        let term = |_| {
            let numerator = (0..size).fold(Rational::from(pick(rng, &[1, -1])), |c, _| {
                &c * &Rational::from(1 + rng.below(1 << 30) as i64)
            });
            // Powers of two are special modulo primes that suit transforms.
            let denominator = match divides.then(|| rng.below(8)) {
                None => 1,
                Some(0) => 1 << rng.below(45),
                Some(_) => 1 + rng.below(12) as i64,
            };
            let inverse = Rational::from(denominator).recip().unwrap_or(Rational::ONE);
            (self.exponents(rng), &numerator * &inverse)
        };
        Naive::new((0..terms).map(term).collect::<Vec<_>>())
    }

    fn exponents(&self, rng: &mut Rng) -> Vec<u64> {
        let mut exponents: Vec<u64> = (0..self.variables)
            .map(|_| rng.below(self.degree + 1))
            .collect();
        match self.kind {
            // Strides with an offset, one line, homogeneous, and few variables in each term.
            0 => exponents
                .iter_mut()
                .for_each(|e| *e = 1 + *e / self.stride * self.stride),
            1 => exponents = vec![exponents[0]; self.variables],
            2 => {
                exponents.sort_unstable();
                exponents[self.variables - 1] = self.degree;
                (1..self.variables)
                    .rev()
                    .for_each(|i| exponents[i] -= exponents[i - 1]);
            }
            3 => exponents
                .iter_mut()
                .for_each(|e| *e *= u64::from(rng.below(self.variables as u64) < 2)),
            _ => {}
        }
        exponents
    }
}
