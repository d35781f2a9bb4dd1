//! Large numerators over small denominators, and the stored forms of arkworks' coefficients.

use ark_ff::{Field as _, Fp64, Fp128, MontBackend, MontConfig, PrimeField};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use rks_field::{Ark, Field, Rng};
use rks_interp::{Interpolator, Optimize};
use rks_poly::{Polynomial, try_from_fn};
use rks_quotient::{RationalFunction, reconstruct};

#[derive(MontConfig)]
#[modulus = "18446744069414584321"]
#[generator = "7"]
struct NarrowConfig;
type Narrow = Fp64<MontBackend<NarrowConfig, 1>>;

#[derive(MontConfig)]
#[modulus = "340282366920938462946865773367900766209"]
#[generator = "7"]
struct WideConfig;
type Wide = Fp128<MontBackend<WideConfig, 2>>;

fn sum<P: PrimeField>(variables: usize, terms: usize, degree: u64, rng: &mut Rng) -> Polynomial<P> {
    let field = Ark::new();
    let term = |_| {
        (
            field.random_unit(rng),
            Vec::from_iter((0..variables).map(|_| rng.below(degree + 1))),
        )
    };
    Polynomial::from_terms(&field, variables, (0..terms).map(term))
}

/// The probes for the least time and for the fewest probes. Both must find `top[0]·top[1]·top[2]` over each of
/// the `denominators`.
fn probes<P: PrimeField>(
    top: [Polynomial<P>; 3],
    denominators: &[Polynomial<P>],
    seed: u64,
) -> [u64; 2] {
    let field = Ark::<P>::new();
    let black_box = try_from_fn(
        &field,
        top[0].variables(),
        denominators.len(),
        |x, values| {
            let product: P = top
                .iter()
                .map(|factor| factor.evaluate(&field, x))
                .product();
            let mut outputs = denominators.iter().zip(values);
            Ok(outputs.try_for_each(|(bottom, value)| {
                bottom
                    .evaluate(&field, x)
                    .inverse()
                    .map(|inverse| *value = product * inverse)
            }))
        },
    );
    let numerator = &top[0] * &top[1] * &top[2];
    let quotient = |bottom: &Polynomial<P>| {
        RationalFunction::from_coprime(&field, numerator.clone(), bottom.clone()).unwrap()
    };
    let expected: Vec<_> = denominators.iter().map(quotient).collect();
    [Optimize::Time, Optimize::Probes].map(|goal| {
        let found =
            reconstruct(&Interpolator::new().seed(seed).optimize(goal), &black_box).unwrap();
        assert!(found.results() == expected);
        found.report().probes
    })
}

/// Each has a constant term, so no variable divides their product.
fn factors<P: PrimeField>(variables: usize, terms: usize, rng: &mut Rng) -> [Polynomial<P>; 3] {
    [(); 3].map(|()| sum(variables, terms, 6, rng) + Polynomial::constant(P::ONE, variables))
}

#[test]
fn a_large_numerator_is_peeled_for_at_most_half_as_many_probes_again() {
    for seed in 0..3 {
        let rng = &mut Rng::new(seed);
        // Twelve variables need a second bundle of exponents.
        for variables in [7, 12] {
            let [first, second] =
                [(); 2].map(|()| sum::<Narrow>(variables, 6, 4, rng) * sum(variables, 6, 4, rng));
            let with_monomial = &first * Polynomial::monomial(Narrow::ONE, &vec![2; variables]);
            for denominators in [vec![first.clone()], vec![with_monomial, second]] {
                let [quick, few] = probes(factors(variables, 17, rng), &denominators, seed);
                assert!(
                    quick != few && 2 * quick <= 3 * few,
                    "{variables}: {quick} beside {few}"
                );
            }
        }
    }
}

#[test]
fn so_is_one_over_linear_factors_in_a_wide_field() {
    let rng = &mut Rng::new(1);
    let linear = Polynomial::<Wide>::variable(0, 6)
        + Polynomial::variable(1, 6)
        + Polynomial::constant(Wide::ONE, 6);
    let [quick, few] = probes(factors(6, 8, rng), &[linear], 1);
    assert!(quick != few && 2 * quick <= 3 * few, "{quick} beside {few}");
}

fn example() -> RationalFunction<Wide> {
    let rng = &mut Rng::new(1);
    RationalFunction::from_coprime(&Ark::new(), sum(3, 9, 1 << 40, rng), sum(3, 4, 5, rng)).unwrap()
}

#[test]
fn the_canonical_form_comes_back_and_damage_is_refused() {
    let function = example();
    let mut bytes = Vec::new();
    function.serialize_compressed(&mut bytes).unwrap();
    assert_eq!(bytes.len(), function.compressed_size());
    let read = |bytes: &[u8]| RationalFunction::<Wide>::deserialize_compressed(bytes);
    assert_eq!(read(&bytes).unwrap(), function);
    assert!((0..bytes.len()).all(|len| read(&bytes[..len]).is_err()));
    // The number of variables, the number of terms, a coefficient, and the first term's exponents.
    for (range, byte) in [(0..8, 0x7f), (8..16, 0x7f), (16..32, 0), (160..184, 0)] {
        let mut damaged = bytes.clone();
        damaged[range].fill(byte);
        assert!(read(&damaged).is_err());
    }
}

#[cfg(feature = "serde")]
#[test]
fn signed_coefficients_go_through_serde() {
    use rks_poly::Signed;

    let function = example().map(Signed);
    let text = serde_json::to_string(&function).unwrap();
    assert_eq!(
        serde_json::from_str::<RationalFunction<Signed<Wide>>>(&text).unwrap(),
        function
    );
    assert_eq!(
        serde_json::to_string(&Signed(-Wide::from(3))).unwrap(),
        r#""-3""#
    );
    for bad in [r#""18446744069414584321""#, r#""--1""#, r#""1.5""#, r#""""#] {
        assert!(
            serde_json::from_str::<Signed<Narrow>>(bad).is_err(),
            "{bad}"
        );
    }
}
