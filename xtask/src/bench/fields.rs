//! Closures over arkworks fields.

use anyhow::Result;
use rks_benches::Product;

use super::jobs::{FieldName, Job, Solver};
use super::methods::{COLUMNS, cells};
use super::runner::Options;
use crate::page::{Page, row};

pub fn fill(options: &Options, page: &mut Page) -> Result<()> {
    page.section(
        "Polynomials and quotients",
        "A closure for a product of three random polynomials in 8 variables, each of degree up to 10 in each, with no bounds given, on \
         one thread. The quotient has a denominator of 100 terms. Secp256k1's base field is rough: it has next to no roots of unity. \
         A baseline is not run again once it has dropped out. Own time leaves out the black box.",
    );
    let products = options
        .pick(&[3][..], &[10, 22, 47])
        .iter()
        .map(|&side| Product::random(8, 10, &[side; 3]));
    let mut rows = Vec::new();
    for field in [
        FieldName::Goldilocks,
        FieldName::BabyBear,
        FieldName::Bn254,
        FieldName::Bls12,
        FieldName::Secp256k1,
    ] {
        let name = format!("{field:?}");
        let mut baselines = vec![Solver::Kronecker, Solver::ZippelSparse];
        for product in products.clone() {
            let job = |solver| Job::Closure(product.clone(), field, solver);
            rows.push(
                [
                    row![name],
                    cells(Solver::Time, Ok(options.require(&job(Solver::Time), 1)?)),
                ]
                .concat(),
            );
            for solver in std::mem::take(&mut baselines) {
                let outcome = options.attempt(&job(solver))?;
                baselines.extend(outcome.is_ok().then_some(solver));
                rows.push([row![name], cells(solver, outcome)].concat());
            }
        }
    }
    for product in products {
        let job = Job::Quotient(product, Product::random(8, 3, &[options.pick(3, 100)]));
        rows.push(
            [
                row!["Bls12, a quotient"],
                cells(Solver::Time, Ok(options.require(&job, 1)?)),
            ]
            .concat(),
        );
    }
    page.table(&format!("field | {COLUMNS}"), rows);
    Ok(())
}
