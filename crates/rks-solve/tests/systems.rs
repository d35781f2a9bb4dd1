//! What the check catches, and what a reduction does at unlucky points and primes.

use std::ops::ControlFlow;
use std::sync::Mutex;

use rks_field::{Field, WordField};
use rks_poly::{BlackBox, Meter, Points, Prober};
use rks_solve::{
    Error, Lifter, ModularBox, Polynomial, Quotients, Rational, Solver, System, from_modular_fn,
};

/// The coefficients 1 and a.
fn one_and_a() -> Quotients {
    let one = Polynomial::constant(Rational::ONE, 1);
    Quotients::new([one.clone(), Polynomial::variable(0, 1)].map(|top| [top, one.clone()])).unwrap()
}

/// a·uₖ + uₖ₊₁ = 0, so that uₖ is a power of −1/a times the last unknown.
fn chain(len: usize) -> System {
    let mut system = System::new(len + 1);
    for unknown in 0..len {
        system
            .push([(Some(unknown), 1), (Some(unknown + 1), 0)])
            .unwrap();
    }
    system
}

#[test]
fn a_wrong_result_fails_the_check_against_the_equations() {
    let reduction = Solver::new()
        .seed(1)
        .reduce(&chain(3), one_and_a())
        .unwrap();
    let mut results = reduction
        .solve(&Lifter::new(rks_lift::Interpolator::new().seed(1)))
        .unwrap()
        .into_results();
    assert_eq!(results[0].display(&["a"]).to_string(), "(-1)/(a^3)");
    assert!(reduction.confirm(&results).is_ok() && reduction.free() == [3]);
    assert!(matches!(
        reduction.confirm(&results[..2]),
        Err(Error::Unverified)
    ));
    results[1] = -results[1].clone();
    assert!(matches!(
        reduction.confirm(&results),
        Err(Error::Unverified)
    ));
}

/// The last coefficient is a multiple of the first prime that is drawn, and so zero there.
#[test]
fn a_prime_that_feigns_a_zero_a_lower_rank_or_a_contradiction_is_found_out() {
    for terms in [
        [(Some(0), 0), (Some(1), 1)],
        [(Some(0), 1), (Some(1), 1)],
        [(Some(0), 1), (None, 0)],
    ] {
        let first = Mutex::new(None);
        let coefficients = from_modular_fn(1, 2, |f, _, values| {
            values.copy_from_slice(&[
                f.one(),
                f.embed(*first.lock().unwrap().get_or_insert(f.modulus())),
            ]);
            Some(())
        });
        let mut system = System::new(2);
        system.push(terms).unwrap();
        let reduction = Solver::new().seed(1).reduce(&system, coefficients).unwrap();
        assert!(reduction.rank() == 1 && reduction.zero().is_empty());
        assert_eq!(reduction.entries().len(), 1);
    }
}

#[test]
fn blocks_of_any_length_agree_with_the_formula_and_decline_poles() {
    let reduction = Solver::new()
        .seed(1)
        .targets([0])
        .reduce(&chain(5), one_and_a())
        .unwrap();
    for modulus in [4_589_086_656_430_080_001, u64::MAX - 58] {
        let f = WordField::new(modulus).unwrap();
        let black_box = reduction.modulo(f).unwrap();
        assert_eq!(black_box.outputs(), 1);
        for len in [1, 3, 4, 17, 300] {
            let points: Vec<_> = (0..len).map(|index| f.embed((index + 2) % 4)).collect();
            let (columns, declined) = Prober::new(&black_box, &Meter::default())
                .try_points(Points::new(&points, points.len()))
                .unwrap();
            for (index, &a) in points.iter().enumerate() {
                assert_eq!(
                    f.inv(f.pow(f.neg(a), 5)),
                    (!declined.contains(&index)).then(|| columns[0][index])
                );
            }
        }
    }
}

#[test]
fn bad_arguments_and_limits_are_errors() {
    let reduce = |solver: Solver, system: &System| solver.reduce(system, one_and_a()).map(drop);
    let mut system = chain(3);
    assert!(matches!(
        reduce(Solver::new().seed(1).targets([4]), &system),
        Err(Error::InvalidInput(_))
    ));
    assert!(matches!(
        reduce(Solver::new().seed(1).max_memory(10), &system),
        Err(Error::MemoryLimit(10))
    ));
    assert!(matches!(
        reduce(
            Solver::new()
                .seed(1)
                .observer(|_, _, _| ControlFlow::Break(())),
            &system
        ),
        Err(Error::Lift(_))
    ));
    assert!(system.push([(Some(4), 0)]).is_err() && system == chain(3));
    assert!(system.clone().reordered(&[0, 1, 1, 3]).is_err());
    system.push([(None, 1)]).unwrap();
    assert!(matches!(
        reduce(Solver::new().seed(1), &system),
        Err(Error::NoSolution(3))
    ));
    system.push([(None, 2)]).unwrap();
    assert!(matches!(
        reduce(Solver::new().seed(1), &system),
        Err(Error::InvalidInput(_))
    ));
}
