//! One suite for every field: each fast routine against its naive twin.

use ark_ff::{Fp64, Fp256, MontBackend, MontConfig};
use num_bigint::{BigInt, BigUint};
use rks_field::{
    Ark, DiscreteLog, Extension, Field, FieldError, LimbField, LogBase, PolyRing, Portable,
    ProductTree, Rng, Subgroup, WordField, primes, slices,
};

#[derive(MontConfig)]
#[modulus = "17"]
#[generator = "3"]
struct Seventeen;

#[derive(MontConfig)]
#[modulus = "21888242871839275222246405745257275088548364400416034343698204186575808495617"]
#[generator = "5"]
struct Bn254;

#[derive(MontConfig)]
#[modulus = "115792089237316195423570985008687907853269984665640564039457584007908834671663"]
#[generator = "3"]
struct Secp256k1;

const SIZES: [usize; 15] = [0, 1, 2, 3, 7, 15, 16, 17, 31, 32, 33, 64, 65, 255, 257];

fn word(modulus: u64) -> WordField {
    WordField::new(modulus).unwrap()
}

/// Random elements, with the extreme ones mixed in.
fn sample<F: Field>(field: &F, len: usize, rng: &mut Rng) -> Vec<F::Elem> {
    let extremes = [field.zero(), field.one(), field.neg(field.one())];
    (0..len)
        .map(|_| {
            extremes
                .get(rng.below(24) as usize)
                .copied()
                .unwrap_or_else(|| field.random(rng))
        })
        .collect()
}

fn horner<F: Field>(field: &F, polynomial: &[F::Elem], x: F::Elem) -> F::Elem {
    polynomial
        .iter()
        .rev()
        .fold(field.zero(), |sum, &a| field.add(field.mul(sum, x), a))
}

fn schoolbook<F: Field>(field: &F, a: &[F::Elem], b: &[F::Elem], len: usize) -> Vec<F::Elem> {
    let mut product = vec![field.zero(); len];
    for (i, &a) in a.iter().enumerate() {
        for (sum, &b) in product.iter_mut().skip(i).zip(b) {
            *sum = field.add(*sum, field.mul(a, b));
        }
    }
    product
}

fn axioms<F: Field>(field: F) {
    let mut rng = Rng::new(1);
    for triple in sample(&field, 150, &mut rng).chunks(3) {
        let a = triple[0];
        let b = triple[1];
        let c = triple[2];
        assert_eq!(
            field.mul(a, field.add(b, c)),
            field.add(field.mul(a, b), field.mul(a, c))
        );
        assert_eq!(field.mul(a, field.mul(b, c)), field.mul(field.mul(a, b), c));
        assert_eq!(field.add(field.sub(a, b), b), a);
        assert_eq!(
            field.inv(a).map(|inverse| field.mul(a, inverse)),
            (!field.is_zero(a)).then(|| field.one())
        );
        assert_eq!(field.pow_big(a, &field.order()), a);
        let mut digits = vec![7; field.digit_count() + 1];
        field.decompose(a, &mut digits);
        assert_eq!(field.compose(&digits), a);

        let x = rng.word();
        let y = rng.word();
        let product = BigUint::from(x) * y;
        assert_eq!(
            field.embed_big(&-BigInt::from(product.clone())),
            field.neg(field.mul(field.embed(x), field.embed(y)))
        );
        let signed = x as i64;
        assert_eq!(field.embed_signed(signed), field.embed_big(&signed.into()));
        field.decompose(field.mul(field.embed(x), field.embed(y)), &mut digits);
        let expected = (product % field.characteristic()).to_u64_digits();
        assert_eq!(digits[..expected.len()], expected);
    }
}

fn kernels<F: Field>(field: F) {
    let f = &field;
    let mut rng = Rng::new(2);
    for len in SIZES {
        let a = sample(f, len, &mut rng);
        let b = sample(f, len, &mut rng);
        let c = f.random(&mut rng);
        let d = f.random(&mut rng);
        let agree = |fast: &dyn Fn(&mut [F::Elem]), naive: &dyn Fn(usize) -> F::Elem| {
            let mut target = a.clone();
            fast(&mut target);
            assert_eq!(target, (0..len).map(naive).collect::<Vec<_>>());
        };
        agree(&|t| slices::add(f, t, &b), &|i| f.add(a[i], b[i]));
        agree(&|t| slices::sub(f, t, &b), &|i| f.sub(a[i], b[i]));
        agree(&|t| slices::mul(f, t, &b), &|i| f.mul(a[i], b[i]));
        agree(&|t| slices::scale(f, t, c), &|i| f.mul(a[i], c));
        agree(&|t| slices::add_scaled(f, t, c, &b), &|i| {
            f.add(a[i], f.mul(c, b[i]))
        });
        agree(&|t| slices::add_product(f, t, &b, &a), &|i| {
            f.add(a[i], f.mul(a[i], b[i]))
        });
        agree(&|t| slices::set_product(f, t, None, &b, &b), &|i| {
            f.mul(b[i], b[i])
        });
        agree(&|t| slices::set_product(f, t, Some(&b), &b, &a), &|i| {
            f.add(b[i], f.mul(a[i], b[i]))
        });
        agree(&|t| slices::combine(f, d, t, c, &b), &|i| {
            f.add(f.mul(d, a[i]), f.mul(c, b[i]))
        });
        agree(&|t| slices::evaluate(f, t, &[c, d, c], &b), &|i| {
            horner(f, &[c, d, c], b[i])
        });
        agree(&|t| slices::twist(f, t, c, d), &|i| {
            f.mul(a[i], f.mul(c, f.pow(d, i as u128)))
        });
        agree(&|t| slices::fill_powers(f, t, c, d), &|i| {
            f.mul(c, f.pow(d, i as u128))
        });
        agree(&|t| slices::pow(f, t, 1234), &|i| f.pow(a[i], 1234));
        agree(
            &|t| assert_eq!(slices::invert(f, t), !a.contains(&f.zero())),
            &|i| f.inv(a[i]).unwrap_or(a[i]),
        );
        assert_eq!(slices::sum(f, &a), horner(f, &a, f.one()));
    }
}

fn transforms<F: Field>(field: F) {
    let group = Subgroup::smooth(&field);
    let mut rng = Rng::new(3);
    let lengths = group.dft_lengths(if field.degree() == 1 { 70_000 } else { 2000 });
    for &(len, _) in lengths
        .iter()
        .step_by(lengths.len() / 24 + 1)
        .chain(lengths.last())
    {
        let dft = group.dft(len).unwrap();
        let coefficients = sample(&field, len, &mut rng);
        let values = dft.evaluate(coefficients.clone());
        for index in [0, len / 2, len - 1, rng.below(len as u64) as usize] {
            assert_eq!(
                values[index],
                horner(&field, &coefficients, field.pow(dft.root(), index as u128)),
                "{len}"
            );
        }
        assert_eq!(dft.interpolate(values), coefficients);
    }
}

fn logarithms<F: Field>(field: F) {
    let group = Subgroup::smooth(&field);
    let mut rng = Rng::new(4);
    let reach = LogBase::reach(&group, 1 << 12);
    for (largest, expected) in [
        (0, 1),
        (reach.min(1000), 5),
        (reach / 3, 100),
        (reach, 5000),
    ] {
        let base = LogBase::new(&group, largest).unwrap();
        let exponents: Vec<u64> = (0..40)
            .map(|_| rng.below(largest))
            .chain([0, largest])
            .collect();
        let powers: Vec<_> = exponents
            .iter()
            .map(|&e| field.pow(base.element(), e.into()))
            .collect();
        let table = DiscreteLog::new(&base, expected);
        assert_eq!(
            table.logs(&powers),
            exponents.into_iter().map(Some).collect::<Vec<_>>()
        );
        let others = [
            field.zero(),
            field.random(&mut rng),
            field.pow(base.element(), u128::from(largest) + 1),
        ];
        for (log, value) in table.logs(&others).into_iter().zip(others) {
            assert!(
                log.is_none_or(|e| e <= largest && field.pow(base.element(), e.into()) == value)
            );
        }
    }
    assert!(
        LogBase::limit(&group)
            .checked_add(1)
            .is_none_or(|beyond| LogBase::new(&group, beyond).is_none())
    );
}

fn polynomials<F: Field>(field: F) {
    let ring = PolyRing::new(&field);
    let mut rng = Rng::new(5);
    for (m, n) in [(1, 1), (3, 40), (17, 17), (33, 32), (64, 65), (100, 257)] {
        let mut a = sample(&field, m, &mut rng);
        let b = sample(&field, n, &mut rng);
        assert_eq!(ring.mul(&a, &b), schoolbook(&field, &a, &b, m + n - 1));
        assert_eq!(ring.mul(&a, &a), schoolbook(&field, &a, &a, 2 * m - 1));
        a[0] = field.random_unit(&mut rng);
        a[m - 1] = field.random_unit(&mut rng);
        assert_eq!(
            schoolbook(&field, &ring.divide_series(&b, &a, n).unwrap(), &a, n),
            b
        );

        let (quotient, remainder) = ring.div_rem(&b, &a).unwrap();
        let mut back = schoolbook(&field, &quotient, &a, n);
        slices::add(&field, &mut back, &remainder);
        assert!(remainder.len() < m && back == b);

        let values: Vec<_> = (0..n as u128)
            .map(|i| horner(&field, &a, field.pow(a[0], i)))
            .collect();
        assert_eq!(ring.evaluate_geometric(&[&a], a[0], n), [values]);
    }
}

fn power_sums<F: Field>(field: F) {
    let ring = PolyRing::new(&field);
    let mut rng = Rng::new(6);
    let large = if field.digit_count() == 1 {
        &[(600, 700), (1500, 600), (2100, 2100)][..]
    } else {
        &[]
    };
    for &(count, len) in [(0, 3), (1, 600), (5, 5), (31, 31), (32, 40), (130, 130)]
        .iter()
        .chain(large)
    {
        let nodes = field.random_units(count, &mut rng);
        let weights = sample(&field, count, &mut rng);
        let mut terms = weights.clone();
        let next_sum = |_| {
            let sum = horner(&field, &terms, field.one());
            terms
                .iter_mut()
                .zip(&nodes)
                .for_each(|(term, &node)| *term = field.mul(*term, node));
            sum
        };
        let sums: Vec<_> = (0..len).map(next_sum).collect();
        assert_eq!(ring.power_sums(&nodes, &weights, len), sums);
        if len >= count {
            let distinct = nodes.iter().collect::<std::collections::HashSet<_>>().len() == count;
            assert_eq!(
                ProductTree::new(&ring, &nodes).weights(&[&sums]),
                distinct.then(|| vec![weights])
            );
        }
    }
}

macro_rules! suite {
    ($($name:ident: $field:expr,)*) => {$(
        #[test]
        fn $name() {
            for check in [axioms, kernels, transforms, logarithms, polynomials, power_sums] {
                check($field);
            }
        }
    )*};
}

suite! {
    two: word(2),
    three: word(3),
    baby_bear: word(2_013_265_921),
    mersenne_61: word((1 << 61) - 1),
    smooth_62_bits: word(4_611_685_941_117_976_577),
    smooth_62_bits_scalar: word(4_611_685_941_117_976_577).scalar(),
    smooth_62_bits_in_four_lanes: word(4_611_685_941_117_976_577).with_lanes(4),
    baby_bear_in_four_lanes: word(2_013_265_921).with_lanes(4),
    goldilocks_in_four_lanes: word(0xffff_ffff_0000_0001).with_lanes(4),
    mersenne_61_in_four_lanes: word((1 << 61) - 1).with_lanes(4),
    mersenne_31: word((1 << 31) - 1),
    just_above_half_a_word: word((1 << 31) + 11),
    one_portable_lane: Portable::all(word(4_611_685_941_117_976_577))[0],
    two_portable_lanes: Portable::all(word(4_611_685_941_117_976_577))[1],
    four_portable_lanes: Portable::all(word(4_611_685_941_117_976_577))[2],
    eight_portable_lanes: Portable::all(word(4_611_685_941_117_976_577))[3],
    just_below_the_vector_limit: word((1 << 62) - 57),
    goldilocks: word(0xffff_ffff_0000_0001),
    largest_word_prime: word(u64::MAX - 58),
    binary_extension: Extension::new(word(2), 36).unwrap(),
    ternary_extension: Extension::new(word(3), 12).unwrap(),
    cubic_extension: Extension::new(word(2_147_483_647), 3).unwrap(),
    largest_quadratic_extension: Extension::new(word(u64::MAX - 58), 2).unwrap(),
    ark_17: Ark::<Fp64<MontBackend<Seventeen, 1>>>::new(),
    limbs_bn254: LimbField::<4>::like(&Ark::<Fp256<MontBackend<Bn254, 4>>>::new()),
    limbs_secp256k1: LimbField::<4>::like(&Ark::<Fp256<MontBackend<Secp256k1, 4>>>::new()),
    limbs_with_room: LimbField::<6>::like(&Ark::<Fp256<MontBackend<Bn254, 4>>>::new()),
    ark_bn254: Ark::<Fp256<MontBackend<Bn254, 4>>>::new(),
    ark_secp256k1: Ark::<Fp256<MontBackend<Secp256k1, 4>>>::new(),
}

#[test]
fn vectors_agree_with_words_where_halves_carry() {
    let halves = [0, 1, 2, 0x7fff_ffff, 0x8000_0000, 0xffff_fffe, 0xffff_ffff];
    let moduli = [
        3,
        (1 << 31) - 1,
        4_611_685_941_117_976_577,
        (1 << 62) - 57,
        0xffff_ffff_0000_0001,
    ];
    for field in moduli
        .map(word)
        .into_iter()
        .flat_map(|field| [field, field.with_lanes(4)])
    {
        // Dividing by 2⁶⁴ gives the element whose Montgomery form is the word itself.
        let lowering = field.inv(field.compose(&[0, 1])).unwrap();
        let words = halves
            .iter()
            .flat_map(|high| halves.map(|low| high << 32 | low));
        let edges: Vec<_> = words
            .map(|word| field.mul(field.embed(word), lowering))
            .flat_map(|a| [a, field.neg(a)])
            .collect();
        for &a in &edges {
            let mut fast = edges.clone();
            slices::add_scaled(&field, &mut fast, a, &edges);
            slices::sub(&field, &mut fast, &vec![a; edges.len()]);
            let naive = edges
                .iter()
                .map(|&b| field.sub(field.add(b, field.mul(a, b)), a));
            assert!(fast.into_iter().eq(naive), "{field:?}");
        }
    }
}

#[test]
fn a_kernel_gets_more_than_four_lanes_only_if_it_asks() {
    struct Width;
    impl<F: Field> rks_field::Kernel<F> for Width {
        type Output = usize;
        fn run<L: rks_field::Lanes>(self, _: F, _: L) -> usize {
            L::WIDTH
        }
    }
    assert_eq!(word(17).vectorize(Width), word(17).lanes().min(4));
    assert_eq!(
        Portable::all(word(17)).map(|field| field.vectorize(Width)),
        [1, 2, 4, 4]
    );
}

#[test]
fn every_supported_extension_degree_exists() {
    for prime in [2, 3, 5, 17, 257, 65_537, 4_294_967_291] {
        let largest = Extension::largest_degree(&word(prime));
        for degree in (2..=largest.min(24)).chain([largest]) {
            let field = Extension::new(word(prime), degree).unwrap();
            let unit = field.random_unit(&mut Rng::new(7));
            assert_eq!(field.mul(unit, field.inv(unit).unwrap()), field.one());
        }
        assert!(matches!(
            Extension::new(word(prime), largest + 1),
            Err(FieldError::ExtensionDegree { .. })
        ));
    }
}

#[test]
fn primality_agrees_with_the_sieve_and_rejects_strong_pseudoprimes() {
    assert_eq!(
        (0..1 << 17)
            .filter(|&n| primes::is_prime(n))
            .collect::<Vec<_>>(),
        primes::small()
    );
    for composite in [
        3_215_031_751,
        341_550_071_728_321,
        3_825_123_056_546_413_051,
        u64::MAX,
    ] {
        assert_eq!(
            WordField::new(composite),
            Err(FieldError::NotPrime(composite))
        );
    }
}

#[test]
fn word_inverses_are_fermats_powers() {
    let mut rng = Rng::new(1);
    for modulus in [
        2,
        3,
        5,
        257,
        2_013_265_921,
        (1 << 61) - 1,
        0xffff_ffff_0000_0001,
        u64::MAX - 58,
    ] {
        let field = WordField::new(modulus).unwrap();
        // Times this, a number is its own Montgomery form, so powers of two reach the longest shifts.
        let radix = field.add(field.embed(u64::MAX), field.one());
        let lowering = field.pow(radix, u128::from(modulus - 2));
        let edges = (0..64).flat_map(|shift| {
            [
                1 << shift,
                (1 << shift) + 1,
                modulus.wrapping_sub(1 << shift),
            ]
        });
        let mut elements: Vec<_> = edges
            .map(|word| field.mul(field.embed(word), lowering))
            .collect();
        elements.extend(field.random_units(2000, &mut rng));
        for a in elements {
            let expected = (!field.is_zero(a)).then(|| field.pow(a, u128::from(modulus - 2)));
            assert_eq!(field.inv(a), expected, "modulo {modulus}");
        }
    }
}

#[test]
fn dot_products_end_with_the_shorter_slice() {
    let field = WordField::new((1 << 61) - 1).unwrap();
    let mut rng = Rng::new(1);
    for len in 0..70 {
        let short = field.random_units(len, &mut rng);
        let long = field.random_units(len + 3, &mut rng);
        let naive = (0..len).fold(field.zero(), |sum, i| {
            field.add(sum, field.mul(short[i], long[i]))
        });
        assert_eq!(slices::dot(&field, &short, &long), naive);
        assert_eq!(slices::dot(&field, &long, &short), naive);
    }
}

#[test]
fn limbs_draw_and_compute_as_arkworks_does() {
    fn compare<F: Field>(ark: F) {
        let limbs = LimbField::<4>::like(&ark);
        fn digits<F: Field>(field: &F, seed: u64) -> Vec<[u64; 4]> {
            let mut values = field.random_units(9, &mut Rng::new(seed));
            values.extend([field.neg(field.one()); 3]);
            values.push(field.inner_product(&values, &values));
            values.push(field.compose(&[u64::MAX; 9]));
            values.extend(field.inv(field.sub(values[0], values[1])));
            let digits = |value| {
                let mut digits = [0; 4];
                field.decompose(value, &mut digits);
                digits
            };
            values.into_iter().map(digits).collect()
        }
        (0..200).for_each(|seed| assert_eq!(digits(&limbs, seed), digits(&ark, seed)));
    }
    compare(Ark::<Fp256<MontBackend<Bn254, 4>>>::new());
    compare(Ark::<Fp256<MontBackend<Secp256k1, 4>>>::new());
}

#[test]
fn a_long_polynomial_at_few_powers_has_horners_values() {
    fn compare<F: Field>(field: F) {
        let mut rng = Rng::new(1);
        let ratio = field.random_unit(&mut rng);
        for (terms, count) in [(2049, 0), (2049, 1), (9500, 77), (5000, 300)] {
            let long = field.random_units(terms, &mut rng);
            let polynomials = [&long[..], &long[..5]];
            let points = slices::powers(&field, field.one(), ratio, count);
            let naive = polynomials.map(|polynomial| {
                let mut values = points.clone();
                slices::evaluate(&field, &mut values, polynomial, &points);
                values
            });
            assert!(PolyRing::new(&field).evaluate_geometric(&polynomials, ratio, count) == naive);
        }
    }
    compare(WordField::new(0xffff_ffff_0000_0001).unwrap());
    compare(WordField::new(1_000_000_007).unwrap());
}
