//! Fields whose p − 1 has no large smooth part.

use rks_interp::{Ark, Optimize, Revision};

use super::*;

#[derive(ark_ff::MontConfig)]
#[modulus = "57896044618658097711785492504343953926634992332820282019728792003956564819949"]
#[generator = "2"]
struct Config;
type Curve25519 = ark_ff::Fp256<ark_ff::MontBackend<Config, 4>>;

/// Twice a prime, plus one.
fn safe_prime() -> WordField {
    WordField::new(4_611_686_018_427_377_339).unwrap()
}

fn probes<F: Field>(field: &F, supports: &[Vec<Vec<u64>>], seed: u64, revision: Revision) -> u64 {
    let polynomials = supports
        .iter()
        .map(|support| with_support(field, support.clone()));
    let known = Expanded::new(field, polynomials.collect());
    let hints = known.hints().with_revision(revision);
    let variables = known.variables();
    let black_box = rks_poly::wrapping::from_batch_fn(
        *field,
        variables,
        supports.len(),
        hints,
        |batch, answers| batch.ask(&known, answers),
    );
    let options = Interpolator::new().seed(seed).optimize(Optimize::Time);
    let found = options.run(&black_box).unwrap();
    assert!(found.results() == known.polynomials());
    assert_eq!(found.report().retries, []);
    found.report().probes
}

fn mapped(support: Vec<Vec<u64>>, change: impl Fn(Vec<u64>) -> Vec<u64>) -> Vec<Vec<u64>> {
    support.into_iter().map(change).collect()
}

#[test]
fn every_shape_takes_at_most_half_as_many_probes_again_as_pronys_method() {
    let homogeneous =
        |exponents: Vec<u64>| [&exponents[..], &[50 - exponents.iter().sum::<u64>()]].concat();
    let shapes = [
        vec![random_support(6, 15, 1500)],
        // These need a second bundle and a third.
        vec![random_support(12, 15, 600)],
        vec![random_support(20, 12, 300)],
        vec![mapped(random_support(5, 9, 800), |exponents| {
            exponents.iter().map(|e| 7 + 3 * e).collect()
        })],
        vec![mapped(random_support(5, 10, 800), homogeneous)],
        // A tenth of the candidates, which crowds the buckets, and nearly all of them.
        vec![random_support(3, 24, 1600)],
        vec![random_support(3, 9, 3000)],
        vec![
            random_support(6, 15, 700),
            random_support(6, 9, 3),
            random_support(6, 15, 90),
        ],
    ];
    for (shape, supports) in shapes.iter().enumerate() {
        for seed in 0..3 {
            let [prony, now] = [Revision::new(2).unwrap(), Revision::LATEST]
                .map(|revision| probes(&safe_prime(), supports, seed, revision));
            assert!(2 * now <= 3 * prony, "shape {shape}: {now} beside {prony}");
            // The first shape must really take the new way.
            assert!(shape > 0 || now > prony);
        }
    }
}

#[test]
fn a_wide_field_with_low_and_with_high_degrees() {
    let field = Ark::<Curve25519>::new();
    for support in [random_support(8, 20, 250), random_support(1, 1 << 30, 200)] {
        let supports = [support];
        let [prony, now] = [Revision::new(2).unwrap(), Revision::LATEST]
            .map(|revision| probes(&field, &supports, 1, revision));
        assert!(prony < now && 2 * now <= 3 * prony, "{now} beside {prony}");
    }
}

#[test]
fn a_false_bound_on_the_terms_is_named() {
    let field = safe_prime();
    // The first is seen in the image, and the second only in its buckets.
    for (support, bound) in [
        (random_support(6, 15, 500), 100),
        (random_support(3, 24, 1600), 1400),
    ] {
        let known = Expanded::new(&field, vec![with_support(&field, support)]);
        let error = Interpolator::new()
            .seed(1)
            .optimize(Optimize::Time)
            .terms(bound)
            .run(&known)
            .unwrap_err();
        assert!(matches!(error, rks_interp::Error::TermBound(_)), "{error}");
    }
}

#[test]
fn a_closure_may_change_its_state() {
    let mut calls = 0;
    let count = |x: &[Curve25519]| {
        calls += 1;
        x[0] * x[1] - Curve25519::from(3)
    };
    let found = rks_interp::interpolate_mut(2, count).unwrap();
    assert_eq!(calls, found.report().probes);
    assert_eq!(
        found.into_polynomial().map(rks_interp::Signed).to_string(),
        "x0*x1 - 3"
    );
}
