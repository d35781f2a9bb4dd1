//! Packed polynomials against plain exponent vectors, and the prober against direct evaluation.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use rks_field::{Field, Residue, Rng, WordField};
use rks_poly::{
    Answers, BlackBox, BoxError, Degrees, Expanded, LinearHash, Meter, Points, Polynomial,
    ProbeError, Prober, Progression, Span, from_fn,
};

fn field() -> WordField {
    WordField::new(4_611_685_941_117_976_577).unwrap()
}

fn random_terms(highest: &[u64], count: usize, rng: &mut Rng) -> Vec<(Residue, Vec<u64>)> {
    let f = field();
    let coefficient = |rng: &mut Rng| f.sub(f.embed(rng.below(3)), f.one());
    (0..count)
        .map(|_| {
            (
                coefficient(rng),
                highest.iter().map(|&high| rng.below(high)).collect(),
            )
        })
        .collect()
}

fn naive_value(terms: &[(Residue, Vec<u64>)], point: &[Residue]) -> Residue {
    let f = field();
    let value = |(c, e): &(Residue, Vec<u64>)| {
        e.iter()
            .zip(point)
            .fold(*c, |v, (&e, &x)| f.mul(v, f.pow(x, e.into())))
    };
    terms.iter().map(value).fold(f.zero(), |a, b| f.add(a, b))
}

#[test]
fn packed_terms_are_sorted_merged_hashed_and_evaluated_like_plain_ones() {
    let f = field();
    let mut rng = Rng::new(1);
    let shapes: [&[u64]; 5] = [
        &[],
        &[5, 1, 7],
        &[u64::MAX, 1, 3, 1 << 40],
        &[2; 130],
        &[100, 100, 9],
    ];
    for (highest, count) in shapes.into_iter().zip([3, 200, 300, 100, 40_000]) {
        let terms = random_terms(highest, count, &mut rng);
        let polynomial = Polynomial::from_terms(&f, highest.len(), terms.clone());
        let mut sums = BTreeMap::new();
        for (coefficient, exponents) in &terms {
            let sum = sums.entry(exponents.clone()).or_insert(f.zero());
            *sum = f.add(*sum, *coefficient);
        }
        let expected: Vec<_> = sums
            .into_iter()
            .rev()
            .filter(|(_, sum)| !f.is_zero(*sum))
            .collect();
        let found: Vec<_> = polynomial
            .terms()
            .map(|t| (t.exponents().collect::<Vec<_>>(), *t.coefficient()))
            .collect();
        assert_eq!(found, expected);

        let point = f.random_units(highest.len(), &mut rng);
        assert_eq!(polynomial.evaluate(&f, &point), naive_value(&terms, &point));
        let weights: Vec<u64> = highest.iter().map(|_| rng.below(1 << 40)).collect();
        let hash = LinearHash::new(polynomial.monomials().layout(), &weights, 1000, count);
        let singly = polynomial
            .monomials()
            .iter()
            .map(|packed| hash.bucket(packed));
        assert_eq!(
            hash.buckets(polynomial.monomials()),
            singly.collect::<Vec<_>>()
        );
        for (packed, (exponents, _)) in polynomial.monomials().iter().zip(&expected) {
            let dot: u128 = exponents
                .iter()
                .zip(&weights)
                .map(|(&e, &s)| u128::from(e) * u128::from(s))
                .sum();
            assert_eq!(u128::from(hash.bucket(packed)), dot % 1000);
        }
        assert!(
            polynomial
                .add(&f, &polynomial.clone().scaled(&f, f.neg(f.one())))
                .is_empty()
        );
    }
}

#[test]
fn degrees_are_tight() {
    let f = field();
    let polynomial = Polynomial::from_terms(
        &f,
        3,
        [[3, 7, 0], [15, 7, 1], [9, 7, 0]].map(|e| (f.one(), e)),
    );
    let spans = vec![Span::new(3..=15, 6), Span::exactly(7), Span::up_to(1)];
    assert_eq!(
        polynomial.degrees(),
        Degrees::new(spans).with_total(10..=23)
    );
    assert_eq!(Degrees::uniform(2, 9).with_total(0..=4).highest(), [4, 4]);
    assert_eq!(Span::up_to(1 << 63).plus(Span::up_to(1 << 63)), None);
}

#[test]
fn progressions_agree_with_single_points() {
    let f = field();
    let mut rng = Rng::new(2);
    let strided = |(c, e): (Residue, Vec<u64>)| (c, vec![e[0], 3 + 4 * e[1], 9]);
    let polynomial = Polynomial::from_terms(
        &f,
        3,
        random_terms(&[500, 50], 1500, &mut rng)
            .into_iter()
            .map(strided),
    );
    let start = f.random_units(3, &mut rng);
    let expanded = Expanded::new(&f, vec![polynomial.clone()]);
    let root = |order| {
        rks_field::Subgroup::smooth(&f)
            .root_of_unity(order)
            .unwrap()
    };
    for ratio in [
        f.random_units(3, &mut rng),
        vec![root(256), root(4096), f.embed(5)],
    ] {
        for len in [0, 1, 16, 17, 700, 2000] {
            let progression = Progression::new(&start, &ratio, len);
            let meter = Meter::default();
            let fast = Prober::new(&expanded, &meter)
                .progression(progression)
                .unwrap();
            let closure = from_fn(&f, 3, |x| polynomial.evaluate(&f, x));
            assert_eq!(
                fast,
                Prober::new(&closure, &meter)
                    .progression(progression)
                    .unwrap()
            );
            assert_eq!(meter.probes(), 2 * len as u64);
        }
    }
}

/// x²y, undefined wherever the value of x is a multiple of the field given.
struct Gappy(u64);

impl BlackBox<WordField> for Gappy {
    fn field(&self) -> WordField {
        field()
    }

    fn variables(&self) -> usize {
        2
    }

    fn evaluate(
        &self,
        points: Points<Residue>,
        answers: &mut Answers<Residue>,
    ) -> Result<(), BoxError> {
        for (i, x) in points.iter().enumerate() {
            match field()
                .value(x[0])
                .checked_rem(self.0)
                .ok_or("no divisor")?
            {
                0 => answers.decline(i),
                _ => answers.set(i, 0, naive_value(&[(field().one(), vec![2, 1])], x)),
            }
        }
        Ok(())
    }
}

#[test]
fn declined_points_are_bridged_and_failures_are_typed() {
    let f = field();
    let mut rng = Rng::new(3);
    let start = f.random_units(2, &mut rng);
    let ratio = f.random_units(2, &mut rng);
    let progression = Progression::new(&start, &ratio, 100);
    let meter = Meter::default();
    let run = |divisor, meter| {
        Prober::new(&Gappy(divisor), meter)
            .bridging(3)
            .progression(progression)
    };
    assert_eq!(run(7, &meter).unwrap(), run(u64::MAX, &meter).unwrap());
    assert!(matches!(
        Prober::new(&Gappy(7), &meter).progression(progression),
        Err(ProbeError::Declined)
    ));
    assert!(matches!(run(1, &meter), Err(ProbeError::Declined)));
    assert!(
        matches!(run(0, &meter), Err(ProbeError::Failed(cause)) if cause.to_string() == "no divisor")
    );
    let limited = Meter::new(99, None);
    let cancelled = Meter::new(1000, Some(Arc::new(|_| ControlFlow::Break(()))));
    assert!(matches!(run(7, &limited), Err(ProbeError::Limit(99))));
    assert!(matches!(run(7, &cancelled), Err(ProbeError::Cancelled)));
}
