//! Every operation against schoolbook arithmetic, on seeded random operands.

use rks_arith::{
    Arithmetic, Error, Field, Interpolator, Polynomial, Rational, Rationals, Ring, Strategy,
    WordField,
};
use rks_field::Rng;

type Exact = Polynomial<Rational>;

fn seeded<R: Ring>(ring: R) -> Arithmetic<R> {
    Arithmetic::with_options(ring, Interpolator::new().seed(1))
}

fn sum<const N: usize>(terms: &[(i64, [u64; N])]) -> Exact {
    Rationals::polynomial(N, terms.iter().map(|&(c, e)| (c.into(), e)))
}

fn random(variables: usize, degree: u64, terms: u64, words: u64, rng: &mut Rng) -> Exact {
    let term = |_| {
        let coefficient = (0..words).fold(Rational::from(rng.below(19) as i64 - 9), |c, _| {
            &c * &(rng.word() as i64).into()
        });
        (
            coefficient,
            (0..variables)
                .map(|_| rng.below(degree + 1))
                .collect::<Vec<_>>(),
        )
    };
    Rationals::polynomial(variables, (0..terms).map(term))
}

fn naive(a: &Exact, b: &Exact) -> Exact {
    let product = |a: &rks_poly::Term<Rational>, b: rks_poly::Term<Rational>| {
        (
            a.coefficient() * b.coefficient(),
            a.exponents()
                .zip(b.exponents())
                .map(|(a, b)| a + b)
                .collect::<Vec<_>>(),
        )
    };
    Rationals::polynomial(
        a.variables(),
        a.terms()
            .flat_map(|a| b.terms().map(move |b| product(&a, b))),
    )
}

/// Products, quotients and GCDs of random operands, as `convert` brings them into the ring.
fn properties<R: Ring>(
    ring: R,
    rounds: u64,
    convert: impl Fn(&Exact) -> Polynomial<R::Coefficient>,
    is_normal: impl Fn(&R::Coefficient) -> bool,
) where
    R::Coefficient: PartialEq + std::fmt::Debug,
{
    let mut arithmetic = seeded(ring);
    let mut rng = Rng::new(rounds);
    for round in 0..rounds {
        let (variables, degree) = [(1, 40), (2, 12), (3, 4), (5, 2), (25, 6)][round as usize % 5];
        let [common, left, right] =
            [(); 3].map(|()| random(variables, degree, rng.below(12), round % 3, &mut rng));
        let [a, b] = [&left, &right].map(|cofactor| convert(&naive(&common, cofactor)));
        let [common, left, one] = [
            common,
            left,
            Polynomial::monomial(Rational::ONE, &vec![0; variables]),
        ]
        .map(|operand| convert(&operand));
        for strategy in [Strategy::Heap, Strategy::Interpolation, Strategy::Dense]
            .into_iter()
            .take(if variables < 25 { 3 } else { 2 })
        {
            assert_eq!(
                arithmetic.mul_with(strategy, &common, &left).unwrap(),
                a,
                "{strategy:?}"
            );
        }
        let found = arithmetic.gcd(&a, &b).unwrap();
        assert_eq!(
            found
                .cofactors
                .each_ref()
                .map(|cofactor| arithmetic.mul(&found.gcd, cofactor).unwrap()),
            [a.clone(), b]
        );
        if let Some(leading) = found.gcd.coefficients().first() {
            assert!(
                is_normal(leading) && arithmetic.div_exact(&found.gcd, &common).unwrap().is_some()
            );
            assert_eq!(
                arithmetic
                    .gcd(&found.cofactors[0], &found.cofactors[1])
                    .unwrap()
                    .gcd,
                one
            );
            assert_eq!(arithmetic.div_exact(&a, &common).unwrap(), Some(left));
        }
    }
}

#[test]
fn over_the_integers_and_the_rationals() {
    properties(Rationals, 90, Clone::clone, |leading| {
        !leading.is_negative()
    });
}

#[test]
fn over_large_and_small_prime_fields() {
    for (modulus, rounds) in [
        (4_589_086_656_430_080_001, 60),
        (2_147_483_647, 30),
        (17, 15),
        (2, 15),
    ] {
        let f = WordField::new(modulus).unwrap();
        properties(
            f,
            rounds,
            |exact| exact.filter_map(|c| c.residue(&f).filter(|&c| !f.is_zero(c))),
            |&leading| leading == f.one(),
        );
    }
}

#[test]
fn the_normal_form_keeps_the_common_content() {
    let scaled = |polynomial: &Exact, top: i64, bottom: i64| {
        polynomial
            .clone()
            .map(|c| &c * &Rational::new(top.into(), bottom.into()).unwrap())
    };
    let common = sum(&[(1, [1, 0]), (-1, [0, 1])]);
    let other = sum(&[(2, [1, 1]), (3, [0, 0])]);
    let gcd = |a: &Exact, b: &Exact| seeded(Rationals).gcd(a, b).unwrap().gcd;
    assert_eq!(
        gcd(
            &scaled(&naive(&common, &other), -6, 1),
            &scaled(&common, -4, 1)
        ),
        scaled(&common, 2, 1)
    );
    assert_eq!(
        gcd(
            &scaled(&naive(&common, &other), 3, 5),
            &scaled(&common, 9, 2)
        ),
        scaled(&common, 3, 10)
    );
    assert_eq!(
        gcd(&Polynomial::zero(2), &scaled(&common, -4, 1)),
        scaled(&common, 4, 1)
    );
    assert_eq!(
        gcd(&sum(&[(6, [3, 1])]), &sum(&[(4, [2, 5]), (8, [4, 0])])),
        sum(&[(2, [2, 0])])
    );
    assert!(gcd(&Polynomial::zero(2), &Polynomial::zero(2)).is_empty());
}

#[test]
fn content_leading_coefficients_and_high_degrees_in_any_variable_order() {
    let huge = 1 << 40;
    let commons = [
        // A factor free of each variable in turn, a homogeneous one, a common stride, and a huge degree.
        naive(
            &naive(
                &sum(&[(1, [1, 0, 0]), (1, [0, 1, 0])]),
                &sum(&[(1, [0, 1, 0]), (2, [0, 0, 1])]),
            ),
            &sum(&[(1, [0, 0, 2]), (3, [0, 0, 0])]),
        ),
        sum(&[(1, [3, 0, 0]), (5, [1, 1, 1]), (-1, [0, 2, 1])]),
        sum(&[(1, [huge, 1, 0]), (1, [1, 0, 2]), (7, [0, 0, 0])]),
    ];
    let cofactors = [
        sum(&[(1, [1, 1, 0]), (1, [0, 1, 1]), (1, [1, 0, 1])]),
        sum(&[(2, [2, 1, 0]), (1, [2, 0, 1]), (1, [0, 0, 0])]),
    ];
    for (common, turn, stride) in commons
        .iter()
        .flat_map(|common| [(common, 0, 1), (common, 1, 1), (common, 2, 1_000_003)])
    {
        let moved = |polynomial: &Exact| {
            let exponents = |term: &rks_poly::Term<Rational>| {
                term.exponents()
                    .cycle()
                    .skip(turn)
                    .take(3)
                    .map(|e| e * stride)
                    .collect::<Vec<_>>()
            };
            Rationals::polynomial(
                3,
                polynomial
                    .terms()
                    .map(|term| (term.coefficient().clone(), exponents(&term))),
            )
        };
        let mut arithmetic = seeded(Rationals);
        let [a, b] = cofactors
            .each_ref()
            .map(|cofactor| moved(&naive(common, cofactor)));
        let gcd = arithmetic.gcd(&a, &b).unwrap().gcd;
        assert!(gcd == moved(common) || gcd == moved(common).map(|c| -&c));
    }
}

#[test]
fn primes_that_are_unlucky_do_no_harm() {
    let common = sum(&[(1, [1, 1]), (5, [0, 0])]);
    let mut prime = 1;
    for _ in 0..3 {
        // Modulo the first prime of this seed the cofactors are equal.
        let [a, b] = [1, 1 + prime].map(|c| naive(&common, &sum(&[(1, [2, 0]), (c, [0, 1])])));
        let mut arithmetic = seeded(Rationals);
        assert_eq!(arithmetic.gcd(&a, &b).unwrap().gcd, common);
        assert_eq!(
            arithmetic.report().primes.len(),
            if prime == 1 { 1 } else { 2 }
        );
        prime = arithmetic.report().primes[0] as i64;
    }
}

#[test]
fn small_cofactors_need_few_images() {
    let mut rng = Rng::new(1);
    let [common, left, right] = [3000, 4, 4].map(|terms| random(4, 12, terms, 0, &mut rng));
    let mut arithmetic = seeded(Rationals);
    assert_eq!(
        arithmetic
            .gcd(&naive(&common, &left), &naive(&common, &right))
            .unwrap()
            .gcd
            .len(),
        common.len()
    );
    assert!(arithmetic.report().probes <= 11);
}

#[test]
fn the_planner_picks_each_strategy_where_it_belongs() {
    let mut arithmetic = seeded(Rationals);
    let mut rng = Rng::new(2);
    let base = random(8, 5, 6, 0, &mut rng).map(|_| Rational::ONE);
    let overlapping = (1..12).fold(base.clone(), |power, _| naive(&power, &base));
    let cases = [
        (random(8, 20, 300, 0, &mut rng), Strategy::Heap),
        (random(2, 40, 3000, 0, &mut rng), Strategy::Dense),
        (overlapping.clone(), Strategy::Interpolation),
    ];
    for (operand, strategy) in cases {
        assert_eq!(arithmetic.plan(&operand, &operand).unwrap(), strategy);
    }
    // This quotient is beyond the heap's first budget, so it is interpolated.
    let square = arithmetic.mul(&overlapping, &overlapping).unwrap();
    assert!(arithmetic.div_exact(&square, &overlapping).unwrap() == Some(overlapping));
}

#[test]
fn remainders_and_bad_operands() {
    let mut arithmetic = seeded(Rationals);
    let x_plus_one = sum(&[(1, [1, 0]), (1, [0, 0])]);
    for dividend in [
        sum(&[(1, [5, 0]), (2, [0, 0])]),
        sum(&[(1, [0, 3])]),
        sum(&[(1, [1, 0])]),
    ] {
        assert_eq!(arithmetic.div_exact(&dividend, &x_plus_one).unwrap(), None);
    }
    assert_eq!(
        arithmetic
            .div_exact(
                &sum(&[(1, [300_000]), (2, [0])]),
                &sum(&[(1, [1]), (-2, [0])])
            )
            .unwrap(),
        None
    );
    assert!(matches!(
        arithmetic.div_exact(&x_plus_one, &Polynomial::zero(2)),
        Err(Error::DivisionByZero)
    ));
    assert!(matches!(
        arithmetic.mul(&x_plus_one, &Polynomial::zero(3)),
        Err(Error::Variables(2, 3))
    ));
    let huge = sum(&[(1, [1 << 63, 1 << 50]), (1, [1, 1]), (1, [0, 0])]);
    assert!(matches!(
        arithmetic.mul(&huge, &x_plus_one),
        Err(Error::DegreeOverflow)
    ));
    assert!(matches!(
        arithmetic.gcd(&huge, &x_plus_one),
        Err(Error::TooDense { .. })
    ));
}

#[test]
fn strides_of_any_width_are_taken_out_of_a_gcd() {
    let less_one =
        |x: u64, y: u64| Rationals::polynomial(2, [(1.into(), [x + 5, y]), ((-1).into(), [5, 0])]);
    let mut arithmetic = Arithmetic::with_options(Rationals, Interpolator::new().seed(1));
    for (x, y) in [(1 << 32, 0), (1 << 61, 0), (1 << 40, 3u64.pow(30))] {
        let found = arithmetic
            .gcd(&less_one(2 * x, 2 * y), &less_one(3 * x, 3 * y))
            .unwrap();
        assert_eq!(found.gcd, less_one(x, y));
        assert_eq!(&found.gcd * &found.cofactors[1], less_one(3 * x, 3 * y));
    }
}

#[test]
fn gcds_of_few_terms_with_high_exponents() {
    let mut rng = Rng::new(8);
    for case in 0..12 {
        let variables = 1 + case % 3;
        // Exponents are either all near one number, or unrelated.
        let (least, spread) = [(1500, 9), (1, 2000)][case % 2];
        let [common, left, right] = [(); 3].map(|()| {
            let mut term = |scale: u64| {
                let exponent = |_| scale * (least + rng.below(spread));
                let exponents: Vec<u64> = (0..variables).map(exponent).collect();
                (Rational::from(2 + rng.below(1000) as i64), exponents)
            };
            let terms = [term(1), term(1), (Rational::ONE, term(0).1)];
            Rationals::polynomial(variables, terms)
        });
        let operands = [naive(&common, &left), naive(&common, &right)];
        let found = seeded(Rationals).gcd(&operands[0], &operands[1]).unwrap();
        assert_eq!(found.gcd, common, "case {case}");
        assert_eq!(found.cofactors, [left, right], "case {case}");
    }
}

#[test]
fn one_variable_takes_one_image_even_modulo_a_small_prime() {
    let common = sum(&[(1, [0, 3001]), (1, [0, 17]), (1, [0, 0])]);
    // These differ by a power of the variable, so they are coprime.
    let left = sum(&[(1, [0, 2500]), (1, [0, 0])]);
    let right = sum(&[(1, [0, 2500]), (1, [0, 701]), (1, [0, 0])]);
    for modulus in [2, 3, 257] {
        let field = WordField::new(modulus).unwrap();
        let reduce = |exact: &Exact| exact.filter_map(|number| number.residue(&field));
        let [a, b] = [&left, &right].map(|cofactor| reduce(&naive(&common, cofactor)));
        let mut arithmetic = seeded(field);
        assert_eq!(arithmetic.gcd(&a, &b).unwrap().gcd, reduce(&common));
        assert_eq!(arithmetic.report().probes, 1);
    }
}

#[test]
fn an_operand_of_high_degree_that_divides_the_other_takes_no_image() {
    let divisor = sum(&[(3, [1 << 30, 5]), (1, [7, 1 << 29]), (1, [0, 0])]);
    let quotient = sum(&[(2, [99_999, 1]), (-5, [0, 0])]);
    let product = naive(&divisor, &quotient);
    let one = sum(&[(1, [0, 0])]);
    let mut arithmetic = seeded(Rationals);
    let found = arithmetic.gcd(&divisor, &product).unwrap();
    assert_eq!(found.gcd, divisor);
    assert_eq!(found.cofactors, [one.clone(), quotient.clone()]);
    assert_eq!(
        arithmetic.gcd(&product, &divisor).unwrap().cofactors,
        [quotient, one]
    );
    assert_eq!(arithmetic.report().probes, 0);
}

#[test]
fn the_observer_cancels_a_gcd_and_a_product() {
    let field = WordField::new(1_000_000_007).unwrap();
    let mut rng = Rng::new(1);
    let mut random = |variables: usize, degree: u64, terms: usize| {
        let term = |_| {
            let exponents: Vec<u64> = (0..variables).map(|_| rng.below(degree)).collect();
            (field.random_unit(&mut rng), exponents)
        };
        Polynomial::from_terms(&field, variables, (0..terms).map(term).collect::<Vec<_>>())
    };
    let options = rks_arith::Interpolator::new().seed(1);
    let mut cancelled = Arithmetic::with_options(
        field,
        options
            .clone()
            .observer(|_| std::ops::ControlFlow::Break(())),
    );
    for (variables, degree, terms) in [(1, 5000, 300), (4, 9, 20)] {
        let common = random(variables, degree, terms);
        let mut arithmetic = Arithmetic::with_options(field, options.clone());
        let [a, b] = [(); 2].map(|()| {
            arithmetic
                .mul(&common, &random(variables, degree, terms))
                .unwrap()
        });
        assert_eq!(cancelled.gcd(&a, &b).unwrap_err().to_string(), "cancelled");
        assert_eq!(
            cancelled
                .mul_with(Strategy::Heap, &a, &b)
                .unwrap_err()
                .to_string(),
            "cancelled"
        );
    }
}
