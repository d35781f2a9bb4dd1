//! The crate's own entries, against trial division and planted factors.

use ark_ff::{AdditiveGroup, Field as _, Fp256, MontBackend, MontConfig};
use rks_arith::Arithmetic;
use rks_factor::{Factorizer, Field, Interpolator, Polynomial, Residue, WordField, factor};
use rks_field::Rng;

#[derive(MontConfig)]
#[modulus = "115792089237316195423570985008687907853269984665640564039457584007908834671663"]
#[generator = "3"]
struct Secp256k1;
type Rough = Fp256<MontBackend<Secp256k1, 4>>;

#[test]
fn a_closure_over_a_rough_arkworks_field_is_factored() {
    // The field has no square root of −1.
    let found = factor(3, |x: &[Rough]| {
        let sum = x[0].square() + x[1].square();
        (x[0] * x[1] + x[2].pow([3]) + Rough::ONE).square() * sum * (x[0] - x[2]).double()
    });
    let product = found.unwrap().into_results().remove(0);
    let sizes: Vec<_> = product
        .factors()
        .map(|(factor, exponent)| (factor.len(), exponent))
        .collect();
    assert_eq!(sizes, [(2, 1), (2, 1), (3, 2)]);
    assert_eq!(*product.unit(), Rough::from(2));
}

/// The polynomial whose coefficients of these `monomials` are the digits of `number`.
fn numbered(field: &WordField, monomials: &[[u64; 2]], mut number: u64) -> Polynomial<Residue> {
    let terms = monomials.iter().map(|exponents| {
        let digit = number % field.modulus();
        number /= field.modulus();
        (field.embed(digit), *exponents)
    });
    Polynomial::from_terms(field, 2, terms.collect::<Vec<_>>())
}

#[test]
fn no_factor_has_a_divisor_that_trial_division_finds() {
    let in_two = |degree: u64| -> Vec<_> {
        (0..=degree)
            .flat_map(|x| (0..=degree - x).map(move |y| [x, y]))
            .collect()
    };
    let in_one = |degree: u64| -> Vec<_> { (0..=degree).map(|x| [x, 0]).collect() };
    let mut rng = Rng::new(1);
    // A reducible polynomial has a divisor of at most half its degree.
    for (prime, monomials, halves) in [
        (2, in_two(5), in_two(2)),
        (3, in_two(3), in_two(1)),
        (2, in_one(15), in_one(7)),
        (5, in_one(7), in_one(3)),
    ] {
        let field = WordField::new(prime).unwrap();
        let mut arithmetic = Arithmetic::new(field);
        let divisors: Vec<_> = (prime..prime.pow(halves.len() as u32))
            .map(|number| numbered(&field, &halves, number))
            .collect();
        let mut reducible = 0;
        for seed in 0..24 {
            let mut draw = |monomials: &[_]| {
                numbered(
                    &field,
                    monomials,
                    1 + rng.below(prime.pow(monomials.len() as u32) - 1),
                )
            };
            let input = arithmetic.mul(&draw(&monomials), &draw(&halves)).unwrap();
            let found = Factorizer::new(Interpolator::new().seed(seed))
                .polynomial_over(&field, &input)
                .unwrap();
            let mut product = Polynomial::monomial(*found.unit(), &[0, 0]);
            for (factor, exponent) in found.factors() {
                let degree = |polynomial: &Polynomial<_>| *polynomial.degrees().total().end();
                let mut lower = divisors
                    .iter()
                    .filter(|divisor| degree(divisor) < degree(factor));
                assert!(
                    lower.all(|divisor| arithmetic.div_exact(factor, divisor).unwrap().is_none())
                );
                product = (0..exponent).fold(product, |product, _| {
                    arithmetic.mul(&product, factor).unwrap()
                });
            }
            assert_eq!(product, input);
            reducible += usize::from(found.factors().len() > 2);
        }
        assert!(reducible > 0);
    }
}
