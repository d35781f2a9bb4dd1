//! Determinants, resultants, the imaginary unit, collected coefficients and high degrees in small fields.

use anyhow::{Context, Result, ensure};
use rks_expr::Compiler;
use rks_field::{Rng, WordField};
use rks_interp::Interpolator;
use rks_lift::{Lifter, Rational};

use super::naive::{Naive, Shape, pick};
use super::text::{Ending, compile, compiler, solve};

fn small_shape(rng: &mut Rng, modulus: Option<WordField>) -> Shape {
    Shape::random(rng, &[1, 2, 3, 5], &[1, 2, 3], modulus.is_none())
}

/// By Laplace's expansion along the first row.
fn laplace(rows: &[Vec<Naive>]) -> Naive {
    let [first, rest @ ..] = rows else {
        unreachable!("a matrix has a row");
    };
    if rest.is_empty() {
        return first[0].clone();
    }
    let term = |(column, entry): (usize, &Naive)| {
        let without = |row: &Vec<Naive>| [&row[..column], &row[column + 1..]].concat();
        let minor = laplace(&rest.iter().map(without).collect::<Vec<_>>());
        entry.times(&minor).scaled(&[1, -1][column % 2].into())
    };
    let entries = first
        .iter()
        .enumerate()
        .filter(|(_, entry)| entry.len() > 0);
    entries
        .map(term)
        .fold(Naive::default(), |sum, term| sum.plus(&term))
}

fn ensure_polynomial(
    text: &str,
    shape: &Shape,
    options: Interpolator,
    modulus: Option<WordField>,
    expected: &Naive,
) -> Result<()> {
    let found = solve(options, &compile(shape, text)?, modulus).with_context(|| text.to_owned())?;
    let [numerator, denominator] = &found[0];
    ensure!(
        *numerator == expected.reduced(modulus) && denominator.degree() == 0,
        "{text} modulo {modulus:?} is wrong"
    );
    Ok(())
}

pub fn determinant(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let shape = small_shape(rng, modulus);
    let size = 1 + rng.below(6) as usize;
    let terms = if size < 5 { 4 } else { 2 };
    let pool: Vec<_> = (0..size * size + size)
        .map(|_| shape.polynomial(rng.below(terms), rng))
        .collect();
    // General, symmetric, Toeplitz, Hankel, and with two equal rows.
    let form = rng.below(5) as usize;
    let entry = |row: usize, column: usize| {
        let places = [
            row * size + column,
            row.max(column) * size + row.min(column),
            size + row - column,
            row + column,
            row.max(1) * size + column,
        ];
        pool[places[form]].clone()
    };
    let rows: Vec<Vec<_>> = (0..size)
        .map(|row| (0..size).map(|column| entry(row, column)).collect())
        .collect();
    let written = |row: &Vec<Naive>| {
        format!(
            "{{{}}}",
            row.iter().map(Naive::text).collect::<Vec<_>>().join(", ")
        )
    };
    let text = format!(
        "det({{{}}})",
        rows.iter().map(written).collect::<Vec<_>>().join(", ")
    );
    ensure_polynomial(&text, &shape, options, modulus, &laplace(&rows))?;
    Ok("a determinant")
}

/// The resultant of products of t − aᵢ and of t − bⱼ is the product of all aᵢ − bⱼ.
pub fn resultant(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let shape = small_shape(rng, modulus);
    let [left, right] = [3, 2].map(|most| {
        (0..=rng.below(most))
            .map(|_| shape.polynomial(rng.below(3), rng))
            .collect::<Vec<_>>()
    });
    let difference = |a: &Naive, b: &Naive| a.plus(&b.scaled(&(-1).into()));
    let differences = left
        .iter()
        .flat_map(|a| right.iter().map(move |b| difference(a, b)));
    let expected = differences.reduce(|a, b| a.times(&b)).unwrap_or_default();
    let product = |roots: &[Naive]| {
        roots
            .iter()
            .map(|root| format!("(t - {})", root.text()))
            .collect::<Vec<_>>()
            .join("*")
    };
    let text = format!("resultant({}, {}, t)", product(&left), product(&right));
    ensure_polynomial(&text, &shape, options, modulus, &expected)?;
    Ok("a resultant")
}

/// The last variable is a square root of −1.
pub fn imaginary(rng: &mut Rng, options: Interpolator) -> Ending {
    let shape = Shape::random(rng, &[2, 3, 4], &[1, 2, 3], true);
    let unit = shape.variables - 1;
    let [top, bottom, common] = [4, 3, 2].map(|terms| shape.polynomial(1 + rng.below(terms), rng));
    if bottom.times(&common).with_imaginary(unit).len() == 0 {
        return Ok("skipped: a zero denominator was drawn");
    }
    let text = format!("{}*{2}/({}*{2})", top.text(), bottom.text(), common.text());
    let program = compiler(&shape)
        .imaginary(&format!("x{unit}"))
        .compile(&text)?;
    let found = Lifter::new(options)
        .functions_with_imaginary(&program, unit)
        .with_context(|| text.clone())?;
    let [numerator, denominator] = found
        .into_results()
        .remove(0)
        .into_parts()
        .map(|part| Naive::of(&part, Clone::clone));
    ensure!(
        numerator.times(&bottom).with_imaginary(unit)
            == denominator.times(&top).with_imaginary(unit)
            && numerator == numerator.with_imaginary(unit)
            && denominator.degree() <= bottom.degree().max(1),
        "{text} is wrong"
    );
    Ok("a quotient with an imaginary unit")
}

/// `Σ cᵢ·(aᵢ·G[j] + bᵢ·G[k])` has one coefficient for each G.
pub fn collected(rng: &mut Rng, options: Interpolator, modulus: Option<WordField>) -> Ending {
    let shape = small_shape(rng, modulus);
    let mut expected = vec![Naive::default(); 4];
    let mut text = "0".to_owned();
    for _ in 0..=rng.below(4) {
        let outer = shape.polynomial(1 + rng.below(3), rng);
        let inner = [(); 2].map(|()| {
            let coefficient = shape.polynomial(1 + rng.below(3), rng);
            let index = rng.below(4) as usize;
            expected[index] = expected[index].plus(&outer.times(&coefficient));
            format!("{}*G[{index}]", coefficient.text())
        });
        text += &format!(" + {}*({})", outer.text(), inner.join(" + "));
    }
    let forms = compiler(&shape).combinations(&text, ["G"])?;
    let results = solve(options, forms.coefficients(), modulus).with_context(|| text.clone())?;
    let mut found = vec![Naive::default(); 4];
    for (unknown, result) in forms.system().terms(0) {
        let numerator = results[result][0].clone();
        match unknown {
            Some(unknown) => found[forms.unknowns()[unknown][2..3].parse::<usize>()?] = numerator,
            None => ensure!(numerator.len() == 0, "{text} has no constant part"),
        }
    }
    ensure!(
        found
            .into_iter()
            .eq(expected.iter().map(|sum| sum.reduced(modulus))),
        "{text} is wrong"
    );
    Ok("collected coefficients")
}

/// x^q − x vanishes on the whole field with q elements, and is still no zero: not as a factor, nor as a pivot.
pub fn high_degree(rng: &mut Rng, options: Interpolator) -> Ending {
    let prime = pick(
        rng,
        &[2u64, 3, 5, 17, 257, 65_537, 2_147_483_647, (1 << 61) - 1],
    );
    let field = WordField::new(prime)?;
    let order =
        prime.pow(1 + rng.below(u64::from(prime.ilog2().max(20) / prime.ilog2().max(2))) as u32);
    let shape = Shape::random(rng, &[1, 2], &[1, 2], false);
    let power = |exponent: u64| [vec![exponent], vec![0; shape.variables - 1]].concat();
    let vanishing = Naive::new([(power(order), Rational::ONE), (power(1), (-1).into())]);
    let factor = shape.polynomial(1 + rng.below(3), rng);
    let expected = vanishing.times(&factor);
    let text = format!("{}*{}", vanishing.text(), factor.text());
    ensure_polynomial(&text, &shape, options, Some(field), &expected)?;

    let forms = Compiler::new()
        .modulus(field)
        .equations(&format!("{text}*u == v"), ["u", "v"])?;
    let solver = rks_expr::solve::Solver::new()
        .seed(rng.word())
        .modulus(field);
    let reduction = solver.reduce(forms.system(), forms.coefficients().clone())?;
    let is_pivot = expected.reduced(Some(field)).len() > 0;
    ensure!(
        reduction.free() == [usize::from(is_pivot)],
        "{text} modulo {prime} gives a wrong pivot"
    );
    Ok("a degree that reaches the field's size")
}
