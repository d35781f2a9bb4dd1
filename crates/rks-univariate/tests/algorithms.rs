//! The fast routines against naive twins, and both algorithms on known polynomials.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use rks_field::{Extension, Field, Portable, Rng, WordField, slices};
use rks_univariate::{
    BenOrTiwari, Bounds, Context, Dense, Recurrence, Recurrences, ShortSums, Univariate,
    UnivariateError, gcd, roots,
};

const SMOOTH: u64 = 4_589_086_656_430_080_001;
const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;
const SAFE: u64 = 1_000_000_007;

fn word(modulus: u64) -> Context<WordField> {
    Context::new(&WordField::new(modulus).unwrap())
}

/// Massey's algorithm as in the textbooks: the order after each value.
fn naive_orders<F: Field>(f: &F, values: &[F::Elem]) -> Vec<usize> {
    let mut current = vec![f.one()];
    let mut earlier = vec![f.one()];
    let mut earlier_error = f.one();
    let mut order = 0;
    let step = |i: usize| {
        let error = current
            .iter()
            .zip(values[..=i].iter().rev())
            .fold(f.zero(), |sum, (&c, &v)| f.add(sum, f.mul(c, v)));
        earlier.insert(0, f.zero());
        if !f.is_zero(error) {
            let before = current.clone();
            current.resize(current.len().max(earlier.len()), f.zero());
            slices::add_scaled(
                f,
                &mut current,
                f.neg(f.mul(error, f.inv(earlier_error).unwrap())),
                &earlier,
            );
            if 2 * order <= i {
                earlier = before;
                earlier_error = error;
                order = i + 1 - order;
            }
        }
        order
    };
    (0..values.len()).map(step).collect()
}

#[test]
fn recurrences_match_the_textbook_in_pieces_of_any_size() {
    let mut rng = Rng::new(1);
    for (modulus, zeros) in [
        (2, 0),
        (3, 70),
        (12_289, 0),
        (SMOOTH, 0),
        (SMOOTH, 200),
        (SAFE, 3),
    ] {
        let context = word(modulus);
        let f = context.field();
        let values: Vec<_> = (0..900)
            .map(|i| {
                if i < zeros || (400..400 + zeros).contains(&i) {
                    f.zero()
                } else {
                    f.random(&mut rng)
                }
            })
            .collect();
        let orders = naive_orders(f, &values);
        for piece in [7, 60, 61, 250, 900] {
            let mut recurrence = Recurrence::new(f);
            for chunk in values.chunks(piece) {
                recurrence.extend(context.ring(), chunk);
                assert_eq!(recurrence.order(), orders[recurrence.values().len() - 1]);
            }
            let polynomial = recurrence.characteristic_polynomial();
            for window in values.windows(polynomial.len()) {
                assert!(
                    f.is_zero(
                        window
                            .iter()
                            .zip(&polynomial)
                            .fold(f.zero(), |sum, (&v, &c)| f.add(sum, f.mul(v, c)))
                    )
                );
            }
        }
    }
}

fn with_roots<F: Field>(context: &Context<F>, roots: &[F::Elem]) -> Vec<F::Elem> {
    context
        .ring()
        .annihilator(roots)
        .into_iter()
        .rev()
        .collect()
}

fn finds_roots<F: Field>(context: &Context<F>, counts: &[usize]) {
    let f = context.field();
    let mut rng = Rng::new(2);
    for &count in counts {
        let expected: HashSet<_> = (0..count).map(|_| f.random(&mut rng)).collect();
        let mut list: Vec<_> = expected.iter().copied().collect();
        let mut polynomial = with_roots(context, &list);
        assert_eq!(
            roots(context, &polynomial, &mut rng).map(HashSet::from_iter),
            Some(expected)
        );
        if count >= 20 {
            list.push(list[0]);
            assert_eq!(roots(context, &with_roots(context, &list), &mut rng), None);
            polynomial[0] = f.add(polynomial[0], f.one());
            assert_eq!(roots(context, &polynomial, &mut rng), None);
        }
    }
}

#[test]
fn roots_are_found_in_every_kind_of_field() {
    for modulus in [SMOOTH, GOLDILOCKS, 2_013_265_921, 12_289] {
        finds_roots(
            &word(modulus),
            &[0, 1, 2, 5, 8, 63, 64, 255, 256, 257, 3000],
        );
    }
    for modulus in [SAFE, (1 << 61) - 1, 101] {
        finds_roots(&word(modulus), &[0, 1, 2, 5, 64, 200]);
    }
    finds_roots(
        &Context::new(&Extension::new(WordField::new(2).unwrap(), 24).unwrap()),
        &[2, 30],
    );
}

#[test]
fn roots_are_found_with_any_number_of_lanes() {
    for field in Portable::all(WordField::new(SMOOTH).unwrap()) {
        finds_roots(&Context::new(&field), &[5, 7, 8, 40]);
    }
}

#[test]
fn short_sums_side_by_side_give_the_nodes_that_each_gives_alone() {
    let mut rng = Rng::new(8);
    for context in [SMOOTH, GOLDILOCKS, 2_013_265_921].map(word) {
        let f = context.field();
        for (order, cofactor) in [(1, 1), (2, 1), (3, 64), (7, 1), (24, 5)] {
            let generator = f.pow(context.group().large_element(), cofactor);
            let sequence = |terms: usize| {
                let nodes: Vec<_> = (0..terms)
                    .map(|_| f.pow(generator, rng.word().into()))
                    .collect();
                (
                    terms,
                    context
                        .ring()
                        .power_sums(&nodes, &f.random_units(terms, &mut rng), 2 * order),
                )
            };
            let sequences: Vec<_> = (0..250)
                .map(|place| order - 1 + place % 3)
                .map(sequence)
                .collect();
            let rows: Vec<Vec<_>> = (0..2 * order)
                .map(|row| sequences.iter().map(|(_, values)| values[row]).collect())
                .collect();
            let recurrences =
                Recurrences::new(f, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
            assert!(recurrences.degenerate().eq((0..250).step_by(3)));
            let (places, nodes) = ShortSums::new(&context, &[generator]).nodes(&recurrences);
            assert!((1..250).step_by(3).all(|place| places.contains(&place)));
            for (&place, nodes) in places.iter().zip(nodes.chunks(order)) {
                let mut alone = Recurrence::new(f);
                alone.extend(context.ring(), &sequences[place].1);
                let expected: HashSet<_> = alone
                    .nodes(&context, &mut rng)
                    .unwrap()
                    .into_iter()
                    .collect();
                assert_eq!(nodes.iter().copied().collect::<HashSet<_>>(), expected);
            }
        }
    }
}

#[test]
fn gcds_of_known_products() {
    let context = word(SMOOTH);
    let mut rng = Rng::new(3);
    for (common, left, right) in [
        (0, 0, 0),
        (3, 0, 9),
        (0, 300, 280),
        (40, 3000, 2),
        (900, 1700, 1500),
        (0, 1600, 1600),
    ] {
        let [common, left, right] = [common, left, right]
            .map(|n| with_roots(&context, &context.field().random_units(n, &mut rng)));
        let ring = context.ring();
        assert_eq!(
            gcd(ring, &ring.mul(&common, &left), &ring.mul(&common, &right)),
            common
        );
        assert_eq!(gcd(ring, &[], &common), common);
    }
}

#[test]
fn gcds_of_sparse_products_with_clustered_and_scattered_exponents() {
    let context = word(SMOOTH);
    let field = context.field();
    let ring = context.ring();
    let mut rng = Rng::new(3);
    for width in [1, 5, 40, 2000] {
        let [common, left, right] = [(); 3].map(|()| {
            let mut factor = vec![field.zero(); 4000];
            for cluster in [0, 2000, 2000, 3999 - width] {
                factor[cluster + rng.below(width as u64) as usize] = field.random_unit(&mut rng);
            }
            factor[0] = field.random_unit(&mut rng);
            factor.push(field.one());
            factor
        });
        let found = gcd(ring, &ring.mul(&common, &left), &ring.mul(&common, &right));
        assert_eq!(found, common, "width {width}");
    }
}

/// Interpolates two polynomials at once, the second with half the terms. Gives the number of probes.
fn recovers(
    context: &Context<WordField>,
    algorithm: &dyn Univariate<WordField>,
    bounds: Bounds,
    terms: usize,
) -> usize {
    let f = context.field();
    let mut rng = Rng::new(4);
    let probes = AtomicUsize::new(0);
    let mut polynomial = |terms| {
        (0..terms)
            .map(|_| (rng.below(bounds.degree() + 1), f.random_unit(&mut rng)))
            .collect()
    };
    let expected: [BTreeMap<_, _>; 2] = [polynomial(terms), polynomial(terms / 2)];
    let sampler = |start, ratio, len| {
        probes.fetch_add(len, Ordering::Relaxed);
        let column = |terms: &BTreeMap<u64, _>| {
            let (nodes, weights): (Vec<_>, Vec<_>) = terms
                .iter()
                .map(|(&e, &c)| (f.pow(ratio, e.into()), f.mul(c, f.pow(start, e.into()))))
                .unzip();
            context.ring().power_sums(&nodes, &weights, len)
        };
        Ok(expected.iter().map(column).collect())
    };
    let found = algorithm
        .interpolate(context, &sampler, bounds, &mut rng)
        .unwrap();
    assert_eq!(
        found
            .into_iter()
            .map(BTreeMap::from_iter)
            .collect::<Vec<_>>(),
        expected
    );
    probes.into_inner()
}

#[test]
fn sparse_interpolation_takes_about_two_probes_a_term() {
    for (modulus, degree) in [(SMOOTH, 1 << 61), (GOLDILOCKS, 1 << 63), (SAFE, 1 << 29)] {
        for terms in [0, 1, 10, 500] {
            assert!(
                recovers(&word(modulus), &BenOrTiwari, Bounds::new(degree), terms)
                    <= terms * 209 / 100 + 4
            );
            assert!(
                recovers(
                    &word(modulus),
                    &BenOrTiwari,
                    Bounds::new(degree).with_terms(terms),
                    terms
                ) <= (2 * terms).max(1)
            );
        }
    }
    for terms in [90, 400] {
        assert_eq!(
            recovers(&word(SMOOTH), &BenOrTiwari, Bounds::new(99), terms),
            100
        );
    }
}

#[test]
fn dense_interpolation_takes_about_one_probe_a_coefficient() {
    for modulus in [SMOOTH, SAFE, 1009] {
        for degree in [0, 1, 30, 255, 256, 1007] {
            assert!(
                recovers(&word(modulus), &Dense, Bounds::new(degree), 40) as u64
                    <= (degree + 1) * 9 / 8
            );
        }
    }
}

#[test]
fn a_degree_beyond_the_field_is_named() {
    for algorithm in [&Dense as &dyn Univariate<WordField>, &BenOrTiwari] {
        let result = algorithm.interpolate(
            &word(101),
            &|_, _, _| unreachable!(),
            Bounds::new(100),
            &mut Rng::new(5),
        );
        assert!(matches!(
            result,
            Err(UnivariateError::DegreeTooLarge {
                degree: 100,
                limit: 99,
                ..
            })
        ));
    }
}

#[test]
fn a_fraction_takes_one_value_for_each_coefficient_and_one_more() {
    let context = word(SMOOTH);
    let mut rng = Rng::new(6);
    let f = context.field();
    for (top, bottom) in [(0, 0), (7, 0), (0, 7), (19, 49), (30, 30)] {
        let [top, bottom] =
            [top, bottom].map(|degree| with_roots(&context, &f.random_units(degree, &mut rng)));
        let mut fit = rks_univariate::FractionFit::new(&context);
        for point in f.random_units(top.len() + bottom.len(), &mut rng) {
            assert_eq!(fit.fraction(), None);
            let [a, b] = [&top, &bottom].map(|p| {
                p.iter()
                    .rev()
                    .fold(f.zero(), |sum, &c| f.add(f.mul(sum, point), c))
            });
            fit.push(point, f.mul(a, f.inv(b).unwrap()));
        }
        let fraction = fit.fraction().unwrap();
        assert_eq!(
            (fraction.numerator(), fraction.denominator()),
            (&top[..], &bottom[..])
        );
        assert_eq!(fit.polynomial().is_some(), bottom.len() == 1);
    }
}

#[test]
fn the_roots_of_any_polynomial_are_those_that_a_search_finds() {
    let context = word(257);
    let f = context.field();
    let mut rng = Rng::new(1);
    for degree in (0..200).map(|case| 1 + case % 12) {
        let mut polynomial = f.random_units(degree, &mut rng);
        polynomial.push(f.one());
        // The square repeats every root.
        let square = context.ring().mul(&polynomial, &polynomial);
        let value = |x: u64| {
            polynomial
                .iter()
                .rev()
                .fold(f.zero(), |sum, &c| f.add(f.mul(sum, f.embed(x)), c))
        };
        let expected: Vec<u64> = (0..257).filter(|&x| f.is_zero(value(x))).collect();
        let found = rks_univariate::roots_in_field(&context, &square, &mut rng).unwrap();
        let mut found: Vec<u64> = found.into_iter().map(|root| f.value(root)).collect();
        found.sort_unstable();
        assert_eq!(found, expected);
    }
}
