//! The default method's results and probe counts.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use rks_interp::{Error, Optimize, Setback, from_fn};

use super::*;

fn seeded(goal: Optimize, seed: u64) -> Interpolator {
    Interpolator::new().optimize(goal).seed(seed)
}

fn grid(sides: &[u64]) -> impl Iterator<Item = Vec<u64>> + '_ {
    (0..sides.iter().product()).map(|index| {
        sides
            .iter()
            .scan(index, |rest: &mut u64, side| {
                Some(std::mem::replace(rest, *rest / side) % side)
            })
            .collect()
    })
}

/// Sparse supports whose exponents fit one word.
fn structured_supports() -> Vec<(&'static str, Vec<Vec<u64>>)> {
    let map = |support: Vec<Vec<u64>>, change: &dyn Fn(Vec<u64>) -> Vec<u64>| {
        support.into_iter().map(change).collect()
    };
    let cubic = |picks: Vec<u64>| {
        (0..150)
            .map(|i| picks.iter().filter(|&&pick| pick == i).count() as u64)
            .collect()
    };
    vec![
        ("random", random_support(8, 30, 5000)),
        ("two variables", random_support(2, 100_000, 5000)),
        ("one variable", random_support(1, 1 << 50, 2000)),
        (
            "strides and offsets",
            map(random_support(4, 60, 5000), &|e| {
                vec![8 * e[0], 5 + 1024 * e[1], 21 * e[2], 7 + 8 * e[3]]
            }),
        ),
        (
            "homogeneous",
            map(random_support(7, 400, 5000), &|e| {
                vec![
                    e[0],
                    e[1],
                    e[2],
                    e[3],
                    e[4],
                    e[5],
                    3000 - e[..6].iter().sum::<u64>(),
                ]
            }),
        ),
        ("many variables", map(random_support(3, 149, 5000), &cubic)),
    ]
}

#[test]
fn structured_supports_meet_the_probe_targets() {
    for (name, support) in structured_supports() {
        let known = Known::of(support);
        let terms = known.terms();
        let variables = known.variables() as u64;
        for seed in 0..3 {
            let [fewest, fastest] = [Optimize::Probes, Optimize::Time]
                .map(|goal| known.recovered_by(seeded(goal, seed)).probes);
            assert!(
                fewest <= terms * 21 / 10 + 10 * variables + 50,
                "{name}: {fewest} probes for {terms} terms"
            );
            assert!(
                fastest <= 3 * terms,
                "{name}: {fastest} probes for {terms} terms"
            );
        }
    }
}

#[test]
fn solid_blocks_of_a_lattice_take_at_most_three_probes_a_term() {
    let corner: Vec<_> = grid(&[70, 70]).chain([vec![9000, 9000]]).collect();
    let skew = grid(&[17, 17, 17])
        .map(|e| vec![4 * e[0] + e[1] + e[2], e[1] + 4 * e[2], 2 * e[0] + e[2]])
        .collect();
    let line = grid(&[4000])
        .map(|e| vec![3 * e[0], 7 * e[0] + 1])
        .chain([vec![1, 90_000]])
        .collect();
    let block = grid(&[6; 5]).chain([vec![500; 5]]).collect();
    for known in [corner, skew, line, block].map(Known::of) {
        let terms = known.terms();
        let probes = |goal, seed| known.recovered_by(seeded(goal, seed)).probes;
        let fewest: Vec<u64> = (0..20).map(|seed| probes(Optimize::Probes, seed)).collect();
        let fastest: Vec<u64> = (0..20).map(|seed| probes(Optimize::Time, seed)).collect();
        let usual = terms * 21 / 10 + 80;
        assert!(
            fewest[0] <= usual && fewest.iter().sum::<u64>() <= 20 * usual,
            "{fewest:?} for {terms}"
        );
        for probes in fewest.into_iter().chain(fastest) {
            assert!(probes <= 3 * terms, "{probes} for {terms}");
        }
    }
}

#[test]
fn a_polynomial_that_is_dense_in_one_variable_costs_about_what_zippel_does() {
    for (variables, degree, others, powers) in
        [(24, 100, 3, 2000), (3, 20, 100, 60), (6, 30, 30, 300)]
    {
        let rests = random_support(variables, degree, others);
        let support = rests
            .iter()
            .flat_map(|rest| (0..=powers).map(move |power| [&rest[..], &[power]].concat()));
        let known = Known::of(support);
        let zippel = Interpolator::new()
            .method(rks_interp::Method::Zippel)
            .seed(1);
        let best = known.recovered_by(zippel.clone()).probes.min(
            known
                .recovered_by(zippel.univariate(rks_interp::UnivariateKind::Sparse))
                .probes,
        );
        for (goal, seed) in [Optimize::Probes, Optimize::Time]
            .into_iter()
            .flat_map(|goal| (0..4).map(move |seed| (goal, seed)))
        {
            let probes = known.recovered_by(seeded(goal, seed)).probes;
            assert!(10 * probes <= 13 * best, "{goal:?}: {probes} beside {best}");
        }
    }
}

#[test]
fn buckets_with_very_many_terms_are_read_alone() {
    // Most exponents are multiples of 2¹², so most terms share few buckets.
    let piled = random_support(2, 1 << 15, 1500)
        .into_iter()
        .map(|e| vec![e[0] << 12, e[1] << 12]);
    let known = Known::of(piled.chain(random_support(2, 1 << 27, 5)));
    for seed in 0..3 {
        let report = known.recovered_by(seeded(Optimize::Probes, seed));
        assert!(report.retries.is_empty() && report.probes <= known.terms() * 21 / 10 + 70);
    }
}

#[test]
fn exponents_that_fill_the_field_are_not_misread() {
    for terms in [1, 2, 5, 40, 700] {
        let known = Known::bounded(vec![with_support(
            &field(),
            random_support(1, 1 << 61, terms),
        )]);
        for seed in 0..20 {
            assert!(
                known
                    .recovered_by(seeded(Optimize::Probes, seed))
                    .retries
                    .is_empty()
            );
        }
    }
}

#[test]
fn each_further_word_costs_one_probe_a_term() {
    let known = Known::of(random_support(5, 1 << 29, 1500));
    assert!(known.recovered_by(seeded(Optimize::Probes, 1)).probes <= 1500 * 41 / 10 + 100);
    known.recovered_by(seeded(Optimize::Time, 1));
}

#[test]
fn few_candidates_cost_one_probe_each() {
    let simplex: Vec<_> = grid(&[21; 4])
        .filter(|e| e.iter().sum::<u64>() <= 20)
        .collect();
    let mut rng = Rng::new(1);
    let thinned: Vec<_> = grid(&[110, 110])
        .filter(|e| e[0] == e[1] || rng.below(100) < 55)
        .collect();
    for (support, candidates) in [
        (simplex, 10_626),
        (thinned, 12_100),
        (grid(&[10_000]).collect(), 10_000),
    ] {
        let known = Known::of(support);
        for (goal, seed) in [
            (Optimize::Probes, 0),
            (Optimize::Time, 0),
            (Optimize::Time, 1),
            (Optimize::Time, 2),
        ] {
            let probes = known.recovered_by(seeded(goal, seed)).probes;
            assert!(
                probes <= candidates * 102 / 100,
                "{goal:?}: {probes} for {candidates}"
            );
        }
    }
}

#[test]
fn several_outputs_cost_what_the_largest_does() {
    let polynomials =
        [4000, 3999, 2500, 10, 1].map(|terms| with_support(&field(), random_support(6, 50, terms)));
    let all = Known::bounded(
        polynomials
            .into_iter()
            .chain([Polynomial::zero(6)])
            .collect(),
    );
    let largest = Known::bounded(all.0.polynomials()[..1].to_vec());
    for goal in [Optimize::Probes, Optimize::Time] {
        let mean = |known: &Known| {
            (0..4)
                .map(|seed| known.recovered_by(seeded(goal, seed)).probes)
                .sum::<u64>()
        };
        assert!(mean(&all) * 100 <= mean(&largest) * 105);
    }
}

#[test]
fn degrees_are_found_or_guessed() {
    let supports = [
        random_support(5, 12, 300),
        random_support(2, 1 << 25, 2000),
        random_support(4, 1 << 45, 400),
        random_support(300, 1, 30),
        vec![vec![]],
    ];
    for support in supports {
        let known = Known(Known::of(support).0, None);
        for goal in [Optimize::Probes, Optimize::Time] {
            assert!(known.recovered_by(seeded(goal, 1)).error_bound <= (-40f64).exp2());
        }
    }
}

#[test]
fn few_candidates_with_a_huge_dependent_exponent() {
    let top = 1_000_000_000_000;
    Known::of([vec![top, 0, 0], vec![top - 1, 0, 1], vec![0, top, 0]])
        .recovered_by(seeded(Optimize::Time, 1));
}

#[test]
fn peeling_that_stalls_is_finished_by_prony() {
    // All terms lie on one line, so every image of one length has the same collisions.
    let line = random_support(1, 1 << 20, 3000)
        .into_iter()
        .map(|e| vec![e[0], 3 * e[0] + 1]);
    let known = Known::of(line);
    let stalls = |seed| {
        let stages = Arc::new(Mutex::new(Vec::new()));
        let seen = Arc::clone(&stages);
        let report = known.recovered_by(seeded(Optimize::Time, seed).observer(move |progress| {
            seen.lock().unwrap().push(progress.stage);
            ControlFlow::Continue(())
        }));
        let mut stages = stages.lock().unwrap().clone();
        stages.dedup();
        report.retries.is_empty()
            && stages.ends_with(&["peeling", "finishing by Prony's method", "checking"])
    };
    assert!((1..=8).any(stalls));
}

#[test]
fn a_refit_refuses_a_term_outside_the_support() {
    let known = Known::of(random_support(3, 9, 40));
    let other = with_support(&field(), random_support(3, 9, 41));
    let refit = |support: &Polynomial<Residue>| {
        Interpolator::new()
            .seed(1)
            .refit(&known, &[support.monomials()])
    };
    assert_eq!(
        refit(&known.0.polynomials()[0]).unwrap().results(),
        known.0.polynomials()
    );
    assert!(matches!(refit(&other), Err(Error::OutsideSupport)));
}

#[test]
fn a_retry_is_reported_with_its_cause() {
    let f = field();
    let calls = AtomicUsize::new(0);
    let once_wrong = from_fn(&f, 1, |x| {
        let is_wrong = calls.fetch_add(1, Ordering::Relaxed) == 1;
        f.add(x[0], f.embed(is_wrong.into()))
    });
    let found = Interpolator::new()
        .seed(1)
        .degree(1)
        .run(&once_wrong)
        .unwrap();
    assert_eq!(found.polynomial().len(), 1);
    assert_eq!(found.report().retries, [Setback::FailedCheck]);
}

#[test]
fn known_monomials_cost_exactly_one_probe_each() {
    for terms in [1, 900, 6000] {
        let known = Known::of(random_support(5, 40, terms));
        let mut session = Interpolator::new().seed(1).session();
        let polynomial = &known.0.polynomials()[0];
        assert_eq!(
            session
                .coefficients(&known, &[polynomial.monomials()])
                .unwrap(),
            [polynomial.coefficients()]
        );
        assert_eq!(session.report().probes, known.terms());
    }
}

#[test]
fn a_seed_fixes_every_probe_on_any_threads_and_kernels() {
    let polynomial = with_support(&field(), random_support(3, 30, 700));
    let probes = |threads, field: WordField, goal| {
        let points = Mutex::new(Vec::new());
        let black_box = from_fn(&field, 3, |x| {
            points
                .lock()
                .unwrap()
                .push(x.iter().map(|&x| field.value(x)).collect::<Vec<_>>());
            polynomial.evaluate(&field, x)
        });
        let found = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| seeded(goal, 5).run(&black_box))
            .unwrap();
        let mut points = points.into_inner().unwrap();
        points.sort();
        assert!(*found.polynomial() == polynomial && found.report().probes == points.len() as u64);
        points
    };
    for goal in [Optimize::Probes, Optimize::Time] {
        assert!(probes(1, field().scalar(), goal) == probes(5, field(), goal));
    }
}

#[test]
fn a_stated_cost_and_stated_bounds_are_used() {
    let f = field();
    let polynomial = with_support(&field(), random_support(3, 1000, 3000));
    let probes = |hints, options: Interpolator| {
        options
            .seed(1)
            .degree(1000)
            .run(&from_fn(&f, 3, |x| polynomial.evaluate(&f, x)).with_hints(hints))
            .unwrap()
            .report()
            .probes
    };
    let dear = Hints::new().with_cost(std::time::Duration::from_millis(1));
    assert!(probes(Hints::new(), Interpolator::new().seed(1)) > 7200);
    assert!(probes(dear.clone(), Interpolator::new().seed(1)) < 6300);
    let stated = probes(dear, Interpolator::new().seed(1).terms(3000));
    assert!(stated <= 6005, "{stated}");
}
