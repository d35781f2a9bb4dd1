//! Factors, echelon forms and normal forms that are planted in the input, and so are known beforehand.

use anyhow::{Result, ensure};
use rks_field::{Rng, WordField};
use rks_job::{Form, Job, Operation};
use rks_lift::Rational;

use super::naive::{Naive, pick};
use super::text::Ending;

const VARIABLES: usize = 4;

fn monomial(coefficient: i64, exponents: [u64; VARIABLES]) -> Naive {
    Naive::new([(exponents.to_vec(), coefficient.into())])
}

fn power(variable: usize, exponent: u64) -> Naive {
    monomial(
        1,
        std::array::from_fn(|own| if own == variable { exponent } else { 0 }),
    )
}

/// A few terms, with exponents up to `highest`.
fn random(highest: [u64; VARIABLES], rng: &mut Rng) -> Naive {
    let terms = (0..1 + rng.below(4)).map(|_| {
        monomial(
            rng.below(19) as i64 - 9,
            highest.map(|most| rng.below(most + 1)),
        )
    });
    terms.fold(Naive::new([]), |sum, term| sum.plus(&term))
}

fn job(operation: Operation, modulus: Option<WordField>, rng: &mut Rng) -> Job {
    let names: Vec<_> = (0..VARIABLES).map(|place| format!("x{place}")).collect();
    Job::new(operation)
        .variables(names)
        .modulus(modulus)
        .seed(rng.word())
        .opaque(rng.below(3) == 0)
}

/// The results, which must be polynomials.
fn polynomials(job: &Job, text: &str) -> Result<Vec<Naive>> {
    let (functions, _) = job.run(text)?.into_results().into_rational().into_parts();
    ensure!(
        functions.iter().all(|function| function.is_polynomial()),
        "a denominator in {text}"
    );
    Ok(functions
        .iter()
        .map(|function| Naive::of(function.numerator(), Clone::clone))
        .collect())
}

fn matrix(rows: &[Vec<Naive>]) -> String {
    let row = |row: &Vec<Naive>| row.iter().map(Naive::text).collect::<Vec<_>>().join(",");
    format!(
        "{{{{{}}}}}",
        rows.iter().map(row).collect::<Vec<_>>().join("},{")
    )
}

/// A variable plus a polynomial in the others is irreducible over any field, and so is one times such, plus 1.
pub fn factors(rng: &mut Rng, modulus: Option<WordField>) -> Ending {
    let mut product = power(0, 0);
    let mut count = 0;
    for _ in 0..1 + rng.below(3) {
        let main = rng.below(VARIABLES as u64) as usize;
        let others = random(
            std::array::from_fn(|own| if own == main { 0 } else { 2 }),
            rng,
        )
        .reduced(modulus);
        let factor = match rng.below(2) {
            0 if others.len() > 0 => others.times(&power(main, 1)).plus(&power(0, 0)),
            _ => others.plus(&power(main, 1)),
        };
        for _ in 0..pick(rng, &[1, 1, 1, 2, 3]) {
            product = product.times(&factor).reduced(modulus);
            count += 1;
        }
    }
    let text = product.text();
    let job = job(Operation::Expand, modulus, rng).form(Form::Irreducible);
    let functions = job.run(&text)?.into_results().into_rational();
    let found = &functions.irreducible()[0];
    let powers = found
        .factors()
        .flat_map(|(factor, exponent)| vec![Naive::of(factor, Clone::clone); exponent as usize]);
    let powers: Vec<_> = powers.collect();
    let again = powers
        .iter()
        .fold(power(0, 0).scaled(found.unit()), |product, factor| {
            product.times(factor)
        });
    ensure!(
        powers.len() == count && again.reduced(modulus) == product,
        "wrong factors of {text}"
    );
    Ok("factors")
}

/// The matrix is one of full column rank times an echelon form.
pub fn echelon_form(rng: &mut Rng, modulus: Option<WordField>) -> Ending {
    let zero = Naive::new([]);
    let width = 1 + rng.below(6) as usize;
    let (pivots, free): (Vec<usize>, Vec<usize>) = (0..width).partition(|_| rng.below(3) > 0);
    let mut form = vec![vec![zero.clone(); width]; pivots.len()];
    for (row, &pivot) in form.iter_mut().zip(&pivots) {
        row[pivot] = power(0, 0);
        for &column in free.iter().filter(|&&column| column > pivot) {
            row[column] = random([1, 1, 0, 2], rng).reduced(modulus);
        }
    }
    let mut rows = Vec::new();
    for rank in 0..=pivots.len() {
        // The first of these rows is new, and the others follow from those so far.
        for copy in 0..1 + rng.below(2) {
            let mut row = vec![zero.clone(); width];
            for (place, own) in form[..rank].iter().enumerate() {
                let mut factor = random([1, 0, 1, 0], rng);
                if copy == 0 && place + 1 == rank {
                    factor = factor.plus(&power(1, 1));
                }
                row.iter_mut()
                    .zip(own)
                    .for_each(|(entry, own)| *entry = entry.plus(&own.times(&factor)));
            }
            rows.push(row);
        }
    }
    rows.reverse();
    let text = matrix(&rows);
    let mut run = |operation| polynomials(&job(operation, modulus, rng), &text);
    ensure!(
        run(Operation::Ranks)? == [monomial(pivots.len() as i64, [0; VARIABLES])],
        "wrong rank of {text}"
    );
    let mut basis = vec![vec![zero.clone(); width]; free.len()];
    for (vector, &column) in basis.iter_mut().zip(&free) {
        vector[column] = power(0, 0);
        for (row, &pivot) in form.iter().zip(&pivots) {
            vector[pivot] = row[column].scaled(&Rational::from(-1)).reduced(modulus);
        }
    }
    ensure!(
        run(Operation::NullSpace)? == basis.concat(),
        "wrong null space of {text}"
    );
    form.resize(rows.len(), vec![zero; width]);
    ensure!(
        run(Operation::EchelonForm)? == form.concat(),
        "wrong echelon form of {text}"
    );
    Ok("a rank, a null space and an echelon form")
}

/// Multiples of a relation hide a normal form and a rank.
pub fn relation(rng: &mut Rng, modulus: Option<WordField>) -> Ending {
    let degree = pick(rng, &[2, 2, 3]);
    let zero = power(0, degree)
        .plus(&power(1, 1))
        .plus(&random([degree - 1, 0, 2, 0], rng));
    // A relation is for its first name.
    let relation = format!("x0 - x0 + {} = 0", zero.text());
    let normal = [(); 2].map(|()| random([degree - 1, 2, 2, 2], rng));
    let mut hidden = |normal: &Naive| normal.plus(&zero.times(&random([2, 1, 1, 1], rng)));
    let quotient = format!(
        "({})/({})",
        hidden(&normal[0]).text(),
        hidden(&power(0, 0)).text()
    );
    let rows = [
        [power(0, 0), normal[0].clone()],
        [normal[1].clone(), normal[0].times(&normal[1])],
    ];
    let singular = matrix(&rows.map(|row| row.iter().map(&mut hidden).collect()));
    let mut run =
        |operation, text| polynomials(&job(operation, modulus, rng).relation(&relation), text);
    ensure!(
        run(Operation::Expand, &quotient)? == [normal[0].reduced(modulus)],
        "wrong form of {quotient} where {relation}"
    );
    ensure!(
        run(Operation::Ranks, &singular)? == [power(0, 0)],
        "wrong rank of {singular} where {relation}"
    );
    ensure!(
        run(Operation::Determinants, &singular)? == [Naive::new([])],
        "{singular} is singular where {relation}"
    );
    Ok("a relation")
}
