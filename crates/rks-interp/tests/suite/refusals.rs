//! What cannot be interpolated gets an error that names the cause.

use std::ops::ControlFlow;

use rks_interp::{Error, Method, Optimize, ProbeError, Procedure, from_fn};

use super::*;

#[test]
fn a_false_bound_gives_an_error_or_the_right_answer() {
    let known = Known::of(random_support(3, 8, 40));
    for method in [
        Method::Auto,
        Method::Paper(Procedure::new()),
        Method::Kronecker,
        Method::Zippel,
        Method::KlivansSpielman,
    ] {
        let options = Interpolator::new().seed(1).method(method);
        for options in [
            options.clone().terms(0),
            options.clone().terms(39),
            options.clone().degree(7),
            options.degree(0),
        ] {
            match options.run(&known) {
                Ok(found) => assert!(found.results() == known.0.polynomials()),
                Err(error) => {
                    assert!(
                        matches!(error, Error::TermBound(_) | Error::Unverified(_)),
                        "{method}: {error}"
                    )
                }
            }
        }
    }
}

#[test]
fn boxes_that_are_no_polynomials() {
    let f = field();
    let run = |goal, function: &(dyn Fn(&[Residue]) -> Residue + Sync)| {
        Interpolator::new()
            .seed(1)
            .optimize(goal)
            .max_terms(5000)
            .run(&from_fn(&f, 2, function))
            .unwrap_err()
    };
    for goal in [Optimize::Time, Optimize::Probes] {
        assert!(matches!(
            run(goal, &|x| f.inv(f.add(x[0], x[1])).unwrap()),
            Error::NotPolynomial
        ));
        assert!(matches!(
            run(goal, &|x| f.mul(x[0], f.inv(f.pow(x[1], 5000)).unwrap())),
            Error::NotPolynomial
        ));
        assert!(matches!(
            run(goal, &|x| f.embed(f.value(x[0]) ^ f.value(x[1]))),
            Error::TermLimit(5000)
        ));
    }
}

#[test]
fn a_field_that_is_too_small_says_what_is_needed() {
    let run = |modulus, options: Interpolator| {
        let f = WordField::new(modulus).unwrap();
        options
            .seed(1)
            .run(&from_fn(&f, 2, |x| f.add(f.pow(x[0], 3), x[1])))
            .map(|found| found.polynomial().len())
    };
    assert!(matches!(
        run(17, Interpolator::new().seed(1)),
        Err(Error::FieldTooSmall {
            needed_bits: 8.0,
            ..
        })
    ));
    assert!(matches!(
        run(17, Interpolator::new().seed(1).degree(16)),
        Err(Error::FieldTooSmall { .. })
    ));
    assert!(matches!(
        run(17, Interpolator::new().seed(1).degree(3)),
        Ok(2)
    ));
    assert!(matches!(run(257, Interpolator::new().seed(1)), Ok(2)));
}

#[test]
fn limits_cancellation_and_bad_options() {
    let known = Known::of(random_support(4, 50, 3000));
    let error = |options: Interpolator| options.seed(1).run(&known).unwrap_err();
    assert!(matches!(
        error(Interpolator::new().seed(1).max_probes(4000)),
        Error::Probe(ProbeError::Limit(4000))
    ));
    assert!(matches!(
        error(Interpolator::new().seed(1).max_memory(20_000)),
        Error::TermLimit(..1000)
    ));
    assert!(matches!(
        error(Interpolator::new().seed(1).error_bound(0.0)),
        Error::InvalidInput(_)
    ));
    let impatient = |progress: rks_interp::Progress| {
        if progress.probes > 100 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    assert!(matches!(
        error(Interpolator::new().seed(1).observer(impatient)),
        Error::Probe(ProbeError::Cancelled)
    ));
    assert!(matches!(
        Interpolator::new().seed(1).run(&Known::bounded(Vec::new())),
        Err(Error::InvalidInput(_))
    ));
}

#[test]
fn a_tighter_error_bound_takes_more_checks() {
    let known = Known::of(random_support(2, 9, 5));
    let [loose, tight] = [1e-3, 1e-100]
        .map(|bound| known.recovered_by(Interpolator::new().seed(1).error_bound(bound)));
    assert!(
        tight.error_bound <= 1e-100
            && loose.error_bound > 1e-100
            && tight.probes == loose.probes + 7
    );
}

#[test]
fn a_hash_is_given_up_early_and_a_large_polynomial_is_not() {
    let f = WordField::new(0xffff_ffff_0000_0001).unwrap();
    let round = |state, key| f.pow(f.add(state, key), 7);
    let hash = from_fn(&f, 2, |x| (0..24).fold(x[0], |state, _| round(state, x[1])));
    let early = Interpolator::new().seed(1).max_probes(1_500_000);
    assert!(matches!(early.run(&hash), Err(Error::NotSparse(_))));
    // A caller who has set a limit is served up to that.
    let error = early.max_terms(40_000_000).run(&hash).unwrap_err();
    assert!(matches!(error, Error::Probe(_)), "{error}");
    // Its degrees have to be guessed too, but a line shows them.
    let product = from_fn(&f, 2, |x| {
        f.pow(f.mul(f.add(x[0], f.one()), f.add(x[1], f.one())), 2100)
    });
    let found = Interpolator::new().seed(1).run(&product).unwrap();
    assert_eq!(found.polynomial().len(), 2101 * 2101);
}
