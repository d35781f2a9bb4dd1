//! Work that does not suit interpolation, and huge numbers.

use anyhow::Result;
use rks_benches::Workload;
use rks_field::Rng;

use super::jobs::{Job, Solver};
use super::measured::Measured;
use super::operations::{Operation, Task};
use super::peers;
use super::runner::Options;
use crate::page::{Page, row};

const COLUMNS: &str = "terms | FLINT (s) | rks (s) | times FLINT's time";

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    expansions(options, page)?;
    gcds(options, page)?;
    high_gcds(options, page)?;
    sizes(options, page)
}

fn expansions(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Over ℤ on one thread, from the text to the checked result. FLINT gets the entries or the two sides as its own \
                  objects. It expands a symbolic determinant by minors, and cancels a quotient by its GCD. The last column is \
                  our time when we must interpolate.";
    page.section("Determinants and quotients", method);
    let integers = |size: usize| {
        let entry =
            |i: usize, j: usize| (Rng::new((i * size + j) as u64).below(19) as i64 - 9).to_string();
        Workload::determinant("integer matrix", size, entry)
    };
    // The determinant is the same, but the diagonals are no longer constant.
    let swapped = |index: usize| if index < 2 { 1 - index } else { index };
    let disguised = Workload::determinant(
        "Toeplitz with two rows and columns swapped,",
        options.pick(7, 12),
        |i, j| format!("x{}", swapped(i).abs_diff(swapped(j))),
    );
    let power = options.pick(4, 18);
    let quotient =
        format!("((a + b + c + d + 2)^{power} + 1)/((a - b + c - d + 3)^{power} + a^{power})");
    let mut rows = Vec::new();
    for workload in [
        Workload::vandermonde(options.pick(5, 9)),
        Workload::generic(options.pick(4, 8)),
        Workload::toeplitz(options.pick(5, 9)),
        Workload::toeplitz(options.pick(7, 12)),
        disguised,
        integers(options.pick(20, 200)),
        integers(options.pick(40, 400)),
        Workload::new(format!("`{quotient}`"), quotient),
    ] {
        let ours = options.require(&Job::Exact(workload.clone(), Solver::Planner), 1)?;
        let interpolated = options.require(&Job::Exact(workload.clone(), Solver::Time), 1)?;
        let flint = peers::flint_text(options, &workload, ours.terms)?;
        let choice = if ours.is_direct {
            "direct"
        } else {
            "interpolation"
        };
        rows.push(row![
            workload.name,
            choice,
            ours.terms,
            flint,
            ours.total,
            flint.map(|flint| ours.total / flint),
            interpolated.total
        ]);
    }
    page.table(
        &format!("work | the planner's choice | {COLUMNS} | interpolated (s)"),
        rows,
    );
    Ok(())
}

/// A sum of `terms` random terms whose total degrees go up to `degree`.
fn factor(variables: usize, degree: u64, terms: usize, rng: &mut Rng) -> String {
    let term = |_| {
        let mut exponents = vec![0; variables];
        for _ in 0..degree - rng.below(degree).min(rng.below(degree)) {
            exponents[rng.below(variables as u64) as usize] += 1;
        }
        let powers: String = exponents
            .iter()
            .enumerate()
            .map(|(i, exponent)| format!("*x{i}^{exponent}"))
            .collect();
        format!("{}{powers}", 1 + rng.below(1 << 14))
    };
    format!("({})", (0..terms).map(term).collect::<Vec<_>>().join(" - "))
}

/// Our run on the two `operands` over ℤ, and FLINT's seconds.
fn gcd_beside_flint(options: &Options, operands: String) -> Result<(Measured, Option<f64>)> {
    let operation = Operation {
        task: Task::Gcd,
        operands: Workload::new("", operands),
        is_modular: false,
    };
    let ours = options.require(&Job::Arithmetic(operation.clone()), 1)?;
    let flint = peers::flint_arithmetic(options, &operation, ours.terms, options.limit)?;
    Ok((ours, flint))
}

fn gcds(options: &Options, page: &mut Page) -> Result<()> {
    let terms = options.pick(8, 45);
    let method = format!(
        "Over ℤ on one thread. Each operand is an expanded product of two random factors of {terms} terms. Our time includes both \
         cofactors and the proof; FLINT is asked for the GCD alone."
    );
    page.section("Small GCDs", &method);
    let mut rng = Rng::new(1);
    let mut rows = Vec::new();
    for are_coprime in [true, false] {
        for (variables, degree) in [(5, 15), (8, 11)] {
            let [a, b, c, d] = [(); 4].map(|()| factor(variables, degree, terms, &mut rng));
            let text = format!("{a}*{b}; {}*{d}", if are_coprime { &c } else { &a });
            let (ours, flint) = gcd_beside_flint(options, text)?;
            let kind = if are_coprime {
                "coprime"
            } else {
                "one common factor"
            };
            rows.push(row![
                kind,
                variables,
                2 * degree,
                ours.terms,
                flint,
                ours.total,
                flint.map(|flint| ours.total / flint)
            ]);
        }
    }
    page.table(
        &format!("operands | variables | total degree | {COLUMNS}"),
        rows,
    );
    Ok(())
}

fn high_gcds(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Over ℤ on one thread. Each operand is a product of two factors of three terms in two variables.";
    page.section("GCDs of few terms with high exponents", method);
    let top: u64 = options.pick(2000, 100_000);
    let mut rng = Rng::new(1);
    let mut rows = Vec::new();
    for least in [top - 10, 1] {
        let mut exponent = || least + rng.below(top + 1 - least);
        let [common, left, right] = [1, 2, 3].map(|constant| {
            let [a, b, c] = [(); 3].map(|()| exponent());
            format!("(x^{a}*y^{b} + 5*y^{c} + {constant})")
        });
        let (ours, flint) =
            gcd_beside_flint(options, format!("{common}*{left}; {common}*{right}"))?;
        rows.push(row![
            least,
            top,
            ours.terms,
            flint,
            ours.total,
            flint.map(|flint| ours.total / flint)
        ]);
    }
    page.table(&format!("least exponent | greatest | {COLUMNS}"), rows);
    Ok(())
}

fn sizes(options: &Options, page: &mut Page) -> Result<()> {
    let method = "Three terms, on one thread. Interpolation gets only the text's values, and finds the numbers by remaindering and, for \
                  fractions, by rational reconstruction.";
    page.section("Huge coefficients", method);
    let mut rows = Vec::new();
    for (kind, sign) in [("integers", "*"), ("fractions", "/")] {
        for bits in options.pick([2000, 20_000], [100_000, 1_000_000]) {
            let text = format!(
                "(2^{}{sign}5^{}*x + 3^{}*y)^2",
                bits / 4,
                bits / 9,
                bits / 5
            );
            let run = |solver| options.require(&Job::Exact(Workload::new("", &text), solver), 1);
            let opaque = run(Solver::Opaque)?;
            rows.push(row![
                kind,
                bits,
                run(Solver::Planner)?.total,
                opaque.primes,
                opaque.total
            ]);
        }
    }
    page.table(
        "coefficients | bits | with the planner (s) | primes | interpolated (s)",
        rows,
    );
    Ok(())
}
