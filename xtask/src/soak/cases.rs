//! The kinds of case. Each says how it ended, or fails.

use std::sync::Mutex;

use anyhow::{Context, Result, bail, ensure};
use rks_arith::{Arithmetic, Rationals, Ring, Strategy};
use rks_benches::fields;
use rks_expr::Program;
use rks_field::{Ark, Field, Rng, WordField};
use rks_interp::{Error, Interpolator, Method, Optimize, Procedure, UnivariateKind};
use rks_lift::Rational;
use rks_poly::{Polynomial, from_fn};

use super::naive::{Naive, Shape, ensure_normal_form_of, pick};
use super::text::{Ending, compile, solve};
use super::{algebra, planted, systems, tables};

const SMALL_PRIMES: [u64; 6] = [2, 3, 17, 257, 12_289, 65_537];
const LARGE_PRIMES: [u64; 7] = [
    2_013_265_921,
    2_147_483_647,
    1_000_000_007,
    (1 << 61) - 1,
    4_589_086_656_430_080_001,
    0xffff_ffff_0000_0001,
    u64::MAX - 58,
];

pub fn run(number: u64) -> Ending {
    let rng = &mut Rng::new(number);
    let options = Interpolator::new()
        .seed(number)
        .optimize(pick(rng, &[Optimize::Time, Optimize::Probes]));
    // Extensions are slow, so small primes get a small share.
    let modulus = match rng.below(20) {
        0 => Some(pick(rng, &SMALL_PRIMES)),
        1..=11 => Some(pick(rng, &LARGE_PRIMES)),
        _ => None,
    };
    let modulus = modulus.map(WordField::new).transpose()?;
    let word = WordField::new(pick(rng, &LARGE_PRIMES))?;
    match rng.below(134) {
        0..28 => text(rng, options, modulus),
        28..35 => systems::case(rng, options, modulus),
        35..45 => other_method(rng, options, modulus),
        45..55 => false_bound(rng, options, modulus),
        55..67 => closure(rng, options, word),
        67 => closure(rng, options, Ark::<fields::Goldilocks>::new()),
        68 => closure(rng, options, Ark::<fields::Bn254>::new()),
        69..74 => no_polynomial(rng, options, word),
        74..80 => quotient(rng, options, modulus),
        80..88 => tables::over_numbers(rng, options, modulus),
        88 => tables::over_field(rng, options, Ark::<fields::Bn254>::new()),
        100..105 => algebra::determinant(rng, options, modulus),
        105..108 => algebra::resultant(rng, options, modulus),
        108..111 => algebra::imaginary(rng, options),
        111..114 => algebra::collected(rng, options, modulus),
        114..116 => algebra::high_degree(rng, options),
        116..124 => planted::factors(rng, modulus),
        124..129 => planted::echelon_form(rng, modulus),
        129..134 => planted::relation(rng, modulus),
        _ => match modulus {
            Some(field) => arithmetic(
                rng,
                Arithmetic::with_options(field, options),
                modulus,
                |f, n| f.over(&field, n),
                |&c| i128::from(field.value(c)).into(),
            ),
            None => arithmetic(
                rng,
                Arithmetic::with_options(Rationals, options),
                None,
                Naive::exact,
                Clone::clone,
            ),
        },
    }
}

/// Products of random polynomials, and what they expand to.
fn products(
    rng: &mut Rng,
    shape: &Shape,
    side: u64,
    modulus: Option<WordField>,
) -> Result<(Program, Vec<Naive>)> {
    let outputs = pick(rng, &[1, 1, 1, 3]);
    let mut output = |_| {
        let [a, b] = [(); 2].map(|()| shape.polynomial(rng.below(side + 1), rng));
        (
            format!("{}*{};", a.text(), b.text()),
            a.times(&b).reduced(modulus),
        )
    };
    let (texts, expected): (String, _) = (0..outputs).map(&mut output).unzip();
    Ok((compile(shape, &texts)?, expected))
}

fn matches(found: &[[Naive; 2]], expected: &[Naive]) -> bool {
    found.iter().map(|[top, _]| top).eq(expected)
        && found
            .iter()
            .all(|[_, bottom]| bottom.degree() == 0 && bottom.leading() == Some(&Rational::ONE))
}

fn text(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let degrees: &[u64] = if modulus.is_some() {
        &[1, 3, 10, 30, 1000, 1 << 18]
    } else {
        &[1, 3, 10, 30, 1000, 1 << 40, (1 << 62) - 1]
    };
    let shape = Shape::random(rng, &[1, 2, 2, 3, 4, 6, 12, 40], degrees, modulus.is_none());
    let is_small = modulus.is_some_and(|field| field.bits() < 20.0);
    let side = if is_small || shape.variables > 6 {
        6
    } else {
        pick(rng, &[3, 3, 8, 8, 8, 50])
    };
    let (program, expected) = products(rng, &shape, side, modulus)?;
    ensure!(
        matches(
            &solve(options, &program, modulus)
                .with_context(|| format!("{shape:?}, {modulus:?}"))?,
            &expected
        ),
        "a wrong polynomial"
    );
    Ok("text, default method")
}

fn any_method(rng: &mut Rng, options: Interpolator) -> Interpolator {
    let methods = [
        Method::Paper(Procedure::new()),
        Method::Paper(Procedure::new().weak_diversification()),
        Method::Kronecker,
        Method::Zippel,
        Method::KlivansSpielman,
    ];
    options.method(pick(rng, &methods)).univariate(pick(
        rng,
        &[
            UnivariateKind::Dense,
            UnivariateKind::Sparse,
            UnivariateKind::Sparse,
        ],
    ))
}

fn other_method(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let shape = Shape::random(rng, &[1, 2, 3, 4], &[1, 2, 4], modulus.is_none());
    let side = if modulus.is_some_and(|field| field.bits() < 20.0) {
        1
    } else {
        3
    };
    let (program, expected) = products(rng, &shape, side, modulus)?;
    let terms = expected
        .iter()
        .map(Naive::len)
        .max()
        .filter(|_| rng.below(2) == 0);
    let mut options = any_method(rng, options);
    if let Some(terms) = terms {
        options = options.terms(terms);
    }
    ensure!(
        matches(
            &solve(options, &program, modulus)
                .with_context(|| format!("{shape:?}, {modulus:?}"))?,
            &expected
        ),
        "a wrong polynomial"
    );
    Ok("text, the paper's and other methods")
}

fn false_bound(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let modulus = modulus.filter(|field| field.bits() > 20.0);
    let shape = Shape::random(rng, &[1, 2, 3], &[2, 4], modulus.is_none());
    let (program, expected) = products(rng, &shape, 3, modulus)?;
    let options = if rng.below(3) == 0 {
        any_method(rng, options)
    } else {
        options
    };
    let options = match rng.below(2) {
        0 => options.terms(rng.below(expected[0].len() as u64) as usize),
        _ => options.degree(rng.below(expected[0].degree())),
    };
    match solve(options, &program, modulus) {
        Ok(found) if matches(&found, &expected) => Ok("a false bound, and the right answer"),
        Ok(_) => bail!("a false bound gave a wrong polynomial"),
        Err(_) => Ok("a false bound, and an error"),
    }
}

fn closure<F: Field>(rng: &mut Rng, options: Interpolator, field: F) -> Ending {
    let shape = Shape::random(rng, &[1, 2, 3, 5, 20], &[1, 4, 30, 1000, 100_000], false);
    let terms = if field.bits() < 100.0 && shape.variables < 4 {
        pick(rng, &[0, 1, 5, 20, 20, 20, 400])
    } else {
        pick(rng, &[1, 5])
    };
    let expected = shape.polynomial(terms, rng).over(&field, shape.variables);
    let found = options
        .run(&from_fn(&field, shape.variables, |x| {
            expected.evaluate(&field, x)
        }))
        .with_context(|| format!("{shape:?}, {field:?}"))?;
    ensure!(
        *found.polynomial() == expected && found.report().error_bound <= (-40f64).exp2(),
        "a wrong polynomial or bound"
    );
    Ok("a closure with no bounds")
}

fn no_polynomial(rng: &mut Rng, options: Interpolator, f: WordField) -> Ending {
    let variables = 1 + rng.below(3) as usize;
    let kind = rng.below(3);
    let shift = f.random_unit(rng);
    let noise = Mutex::new(rng.fork());
    let function = |x: &[_]| match kind {
        0 => f.inv(f.add(x[0], shift)).unwrap_or(shift),
        1 => f.embed(f.value(x[0]) ^ f.value(x[variables - 1]) >> 7),
        _ => f.random(&mut noise.lock().expect("no holder panics")),
    };
    let mut options = options.max_terms(300);
    if let Some(degree) = rng.below(40).checked_sub(20) {
        options = options.degree(degree);
    }
    match options.run(&from_fn(&f, variables, function)) {
        Err(Error::NotPolynomial | Error::TermLimit(_) | Error::Unverified(_)) => {
            Ok("a box that is no polynomial, and an error")
        }
        other => bail!("a box that is no polynomial gave {other:?}"),
    }
}

fn quotient(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let shape = Shape::random(rng, &[1, 2, 3, 4, 8], &[1, 2, 5], modulus.is_none());
    let side = if modulus.is_some_and(|field| field.bits() < 20.0) {
        3
    } else {
        pick(rng, &[4, 4, 20])
    };
    let [top, bottom, common] =
        [side, side, 3].map(|terms| shape.polynomial(1 + rng.below(terms), rng));
    if bottom.times(&common).reduced(modulus).len() == 0 {
        return Ok("skipped: a zero denominator was drawn");
    }
    let program = compile(
        &shape,
        &format!(
            "{}/{}",
            top.times(&common).text(),
            bottom.times(&common).text()
        ),
    )?;
    let found = solve(options, &program, modulus)
        .with_context(|| format!("{shape:?}, {modulus:?}"))?
        .remove(0);
    ensure_normal_form_of(&found, &[top, bottom], shape.variables, modulus)?;
    Ok("a rational function")
}

fn arithmetic<R: Ring>(
    rng: &mut Rng,
    mut arithmetic: Arithmetic<R>,
    modulus: Option<WordField>,
    convert: impl Fn(&Naive, usize) -> Polynomial<R::Coefficient>,
    number: impl Fn(&R::Coefficient) -> Rational,
) -> Ending {
    let shape = Shape::random(rng, &[1, 2, 3, 4], &[1, 3, 8], modulus.is_none());
    let side = if modulus.is_some_and(|field| field.bits() < 20.0) {
        4
    } else {
        12
    };
    let [common, left, right] =
        [(); 3].map(|()| shape.polynomial(rng.below(side), rng).reduced(modulus));
    let into = |naive: &Naive| convert(naive, shape.variables);
    let back = |polynomial: &Polynomial<R::Coefficient>| Naive::of(polynomial, &number);
    let operands = [&left, &right].map(|cofactor| common.times(cofactor).reduced(modulus));
    let strategy = pick(
        rng,
        &[Strategy::Heap, Strategy::Dense, Strategy::Interpolation],
    );
    ensure!(
        back(&arithmetic.mul_with(strategy, &into(&common), &into(&left))?) == operands[0],
        "a wrong product by {strategy:?}"
    );

    let found = arithmetic
        .gcd(&into(&operands[0]), &into(&operands[1]))
        .with_context(|| format!("{shape:?}, {modulus:?}"))?;
    let gcd = back(&found.gcd);
    ensure!(
        found
            .cofactors
            .iter()
            .zip(&operands)
            .all(|(cofactor, operand)| gcd.times(&back(cofactor)).reduced(modulus) == *operand),
        "wrong cofactors"
    );
    if let Some(leading) = gcd.leading() {
        ensure!(
            if modulus.is_some() {
                *leading == Rational::ONE
            } else {
                !leading.is_negative()
            },
            "not in normal form"
        );
        ensure!(
            arithmetic.div_exact(&found.gcd, &into(&common))?.is_some(),
            "the planted factor is missing"
        );
        let rest = back(
            &arithmetic
                .gcd(&found.cofactors[0], &found.cofactors[1])?
                .gcd,
        );
        ensure!(
            rest.degree() == 0 && rest.leading() == Some(&Rational::ONE),
            "the cofactors share a factor"
        );
    }
    Ok("a product, a GCD and a division")
}
