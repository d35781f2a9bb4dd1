//! The paper's procedure, and every row of its tables.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rks_interp::{Batching, Error, Method, Procedure, UnivariateKind, from_fn};
use rks_linalg::ndarray::Array2;
use rks_linalg::solve_exponents;
use rks_subst::{Family, RandomIntegers};
use rks_univariate::{BenOrTiwari, Bounds, Context, Sampler, Terms, Univariate, UnivariateError};

use super::*;

const PAPER: Method = Method::Paper(Procedure::new());

/// 3x⁹y − 2x⁵y⁴ − y⁶ + x²y⁹.
fn worked_example(f: &WordField) -> Polynomial<Residue> {
    Polynomial::from_terms(
        f,
        2,
        [
            (f.embed(3), [9, 1]),
            (f.neg(f.embed(2)), [5, 4]),
            (f.neg(f.one()), [0, 6]),
            (f.one(), [2, 9]),
        ],
    )
}

/// Counts the calls, and keeps the greatest degree.
#[derive(Default)]
struct Counting(AtomicUsize, AtomicUsize);

impl Univariate<WordField> for Counting {
    fn interpolate(
        &self,
        context: &Context<WordField>,
        sampler: &Sampler<Residue>,
        bounds: Bounds,
        rng: &mut Rng,
    ) -> Result<Vec<Terms<Residue>>, UnivariateError> {
        let images = BenOrTiwari.interpolate(context, sampler, bounds, rng)?;
        self.0.fetch_add(images.len(), Ordering::Relaxed);
        self.1
            .fetch_max(bounds.degree() as usize, Ordering::Relaxed);
        Ok(images)
    }
}

#[test]
fn the_worked_example_by_every_row_of_the_tables() {
    let knowns = [
        Known::bounded(vec![worked_example(&field())]),
        Known::of(random_support(4, 5, 9)),
        Known::of(random_support(1, 300, 5)),
    ];
    for method in [
        PAPER,
        Method::Kronecker,
        Method::Zippel,
        Method::KlivansSpielman,
    ] {
        for (known, kind) in knowns.iter().flat_map(|known| {
            [
                (known, UnivariateKind::Dense),
                (known, UnivariateKind::Sparse),
            ]
        }) {
            let options = Interpolator::new().seed(1).method(method).univariate(kind);
            assert_eq!(known.recovered_by(options.clone()).method, method);
            known.recovered_by(options.terms(known.terms() as usize));
        }
    }
}

#[test]
fn reductions_and_degrees_are_those_of_the_first_table() {
    let known = Known::of(random_support(3, 99, 20));
    let plane = Known::of(random_support(2, 99_999, 20));
    let cost = |known: &Known, method| {
        let counting = Counting::default();
        assert!(
            Interpolator::new()
                .seed(3)
                .terms(20)
                .method(method)
                .run_with(known, &counting)
                .unwrap()
                .results()
                == known.0.polynomials()
        );
        (counting.0.into_inner(), counting.1.into_inner())
    };
    assert!(matches!(
        cost(&known, Method::Kronecker),
        (1, 500_000..1_000_000)
    ));
    assert!(matches!(cost(&known, Method::Zippel), (20..=60, ..100)));
    assert!(matches!(
        cost(&known, Method::KlivansSpielman),
        (3, ..350_000)
    ));
    // ν = ⌈8 ln 200⌉, and λ = 83.
    assert!(matches!(cost(&known, PAPER), (43, ..=24_354)));
    assert!(matches!(cost(&plane, PAPER), (43, ..70_000_000)));
}

#[test]
fn one_term_takes_one_image_for_each_variable() {
    let known = Known::of([vec![3, 1_000_000, 0, 1]]);
    let counting = Counting::default();
    assert!(
        Interpolator::new()
            .seed(1)
            .terms(1)
            .method(PAPER)
            .run_with(&known, &counting)
            .unwrap()
            .results()
            == known.0.polynomials()
    );
    assert_eq!(counting.0.into_inner(), 4);
}

fn successes(support: &[Vec<u64>], procedure: Procedure) -> usize {
    let known = Known::bounded(vec![Polynomial::from_terms(
        &field(),
        support[0].len(),
        support.iter().map(|e| (field().one(), e)),
    )]);
    let options = Interpolator::new()
        .seed(1)
        .method(Method::Paper(procedure))
        .terms(support.len());
    (0..60)
        .filter(|&seed| {
            options
                .clone()
                .seed(seed)
                .session()
                .unchecked_attempt(&known)
                .is_ok_and(|found| found == known.0.polynomials())
        })
        .count()
}

#[test]
fn one_unchecked_run_succeeds_two_times_in_three() {
    let linear_form: Vec<Vec<u64>> = (0..6)
        .map(|i| (0..6).map(|j| u64::from(i == j)).collect())
        .collect();
    for support in [
        random_support(2, 500, 8),
        random_support(3, 9, 8),
        linear_form,
    ] {
        assert!(successes(&support, Procedure::new()) >= 40);
    }
}

#[test]
fn too_few_images_fail_and_a_sum_in_half_of_them_is_no_term() {
    // With λ = 2 most terms collide, and x + y collides in exactly half of all substitutions.
    let support = [vec![1, 0, 0], vec![0, 1, 0], vec![0, 0, 1]];
    let procedure = Procedure::new().lambda_factor(0.01).images(6);
    assert!(successes(&support, procedure) < 40);
    let known = Known::of(support);
    for seed in 0..60 {
        let found = Interpolator::new()
            .seed(seed)
            .terms(3)
            .method(Method::Paper(procedure))
            .session()
            .unchecked_attempt(&known)
            .unwrap();
        assert!(
            found[0]
                .coefficients()
                .iter()
                .all(|c| known.0.polynomials()[0].coefficients().contains(c))
        );
    }
}

#[test]
fn weak_diversification_iterates_until_nothing_is_left() {
    let support = random_support(3, 9, 12);
    let few_images = Procedure::new().images(4).lambda_factor(0.1);
    assert!(
        successes(&support, few_images.weak_diversification())
            > successes(&support, few_images) + 30
    );
    Known::of(support).recovered_by(
        Interpolator::new()
            .seed(1)
            .method(Method::Paper(Procedure::new().weak_diversification())),
    );
}

#[test]
fn a_majority_needs_more_than_half_of_its_runs() {
    assert_eq!(
        (
            Procedure::majority_runs(0.01),
            Procedure::proven_images(2, 10_000),
            Procedure::proven_images(30, 2)
        ),
        (83, 93, 120)
    );
    let known = Known::bounded(vec![worked_example(&field())]);
    let counting = Counting::default();
    let options = Interpolator::new()
        .seed(1)
        .terms(4)
        .error_bound(0.01)
        .method(Method::Paper(Procedure::new().majority()));
    assert!(options.run_with(&known, &counting).unwrap().results() == known.0.polynomials());
    assert_eq!(counting.0.into_inner(), 42 * Procedure::proven_images(2, 4));
}

#[test]
fn the_rank_corollary_holds_with_lambda_four_t() {
    // A term needs 2n rows of full rank. With only n rows, the rank does fall short at times.
    let failures = |terms: usize, rows: usize| {
        let family = RandomIntegers::new(3, terms, 0.25).unwrap();
        let mut rng = Rng::new(1);
        let is_deficient = |_: &usize| {
            let weights = (0..rows).flat_map(|_| family.draw(&mut rng).weights().to_vec());
            let matrix = Array2::from_shape_vec((rows, 3), weights.collect()).unwrap();
            solve_exponents(matrix.view(), &vec![0; rows], &[9; 3]).is_err()
        };
        (0..3000).filter(is_deficient).count() as f64 / 3000.0
    };
    for terms in [2, 3, 10] {
        assert!(terms as f64 * failures(terms, 6) < 1.0 / 6.0);
    }
    assert!(failures(2, 3) > 0.01);
}

/// The most calls that were in the box at one time, when the paper's procedure runs on four threads.
fn most_concurrent_calls(batching: Batching, patience: Duration) -> usize {
    let f = field();
    let example = worked_example(&f);
    let inside = AtomicUsize::new(0);
    let most = AtomicUsize::new(0);
    let deadline = Instant::now() + patience;
    let black_box = from_fn(&f, 2, |x| {
        most.fetch_max(inside.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
        // A call waits for company, so that the outcome does not depend on the scheduler.
        while most.load(Ordering::SeqCst) < 2 && Instant::now() < deadline {
            std::thread::yield_now();
        }
        inside.fetch_sub(1, Ordering::SeqCst);
        example.evaluate(&f, x)
    });
    let black_box = black_box.with_hints(Hints::new().with_batching(batching));
    let options = Interpolator::new().seed(1).terms(4).degree(9).method(PAPER);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(4)
        .build()
        .unwrap();
    let found = pool.install(|| options.run(&black_box)).unwrap();
    assert_eq!(*found.polynomial(), example);
    most.into_inner()
}

#[test]
fn the_images_run_in_parallel_unless_the_box_is_serial() {
    // No request is split into batches of this size, so concurrent calls belong to different images.
    let whole = 1 << 20;
    assert!(most_concurrent_calls(Batching::Parallel(whole), Duration::from_secs(60)) > 1);
    assert_eq!(
        most_concurrent_calls(Batching::Serial(whole), Duration::from_millis(300)),
        1
    );
}

#[test]
fn a_small_field_gets_vectors_or_an_error_with_the_size_needed() {
    let run = |modulus, method, degree| {
        let f = WordField::new(modulus).unwrap();
        let example = worked_example(&f);
        Interpolator::new()
            .seed(1)
            .terms(4)
            .degree(degree)
            .method(method)
            .run(&from_fn(&f, 2, |x| example.evaluate(&f, x)))
            .map(|found| *found.polynomial() == example)
    };
    assert!(run(12_289, PAPER, 9).unwrap());
    assert!(matches!(
        run(37, PAPER, 9),
        Err(Error::FieldTooSmall {
            purpose: "diversification",
            ..
        })
    ));
    let message = run(12_289, Method::Kronecker, 255).unwrap_err().to_string();
    assert!(
        message.contains("D^n") && message.contains("65536"),
        "{message}"
    );
}

#[test]
fn a_false_degree_with_dense_images_ends_after_few_probes() {
    let known = Known::of(random_support(3, 900, 5));
    for method in [PAPER, Method::KlivansSpielman] {
        let options = Interpolator::new()
            .seed(1)
            .method(method)
            .univariate(rks_interp::UnivariateKind::Dense);
        let outcome = options.degree(20).max_probes(100_000).run(&known);
        assert!(
            matches!(outcome, Err(rks_interp::Error::Unverified(_))),
            "{outcome:?}"
        );
    }
}

#[test]
fn the_measured_procedure_takes_few_images() {
    for (variables, degree, terms) in [(2, 1000, 300), (3, 30, 500), (6, 4, 300), (12, 50, 100)] {
        let known = Known::of(random_support(variables, degree, terms));
        for seed in 0..3 {
            let options = Interpolator::new()
                .method(Method::Paper(Procedure::new().measured()))
                .seed(seed);
            let probes = known.recovered_by(options).probes;
            assert!(
                probes <= 4 * (variables as u64 + 4) * known.terms(),
                "{probes} for {variables} variables"
            );
        }
    }
}
