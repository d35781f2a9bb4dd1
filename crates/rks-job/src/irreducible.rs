//! Results as products of irreducible polynomials.
//!
//! What the text states as a product is taken apart. Each other piece is searched for factors, and all that are
//! found are then refined.

use rks_expand::engine::{Parts, Products, Task, agree};
use rks_expr::Program;
use rks_factor::engine::{Product, of_factored};
use rks_interp::{Report, Setback};
use rks_lift::engine::Primes;
use rks_lift::{Interpolation, Kind, Lifter, ModularBox, RationalFunction};
use rks_solve::Reduction;

use crate::base::Base;
use crate::error::Error;
use crate::outcome::{Functions, Results};

type Found<C, E = Error> = Result<Interpolation<Product<C>>, E>;

/// The results of a `task`, which may be the solution of a `system`.
pub(crate) fn run<B: Base>(
    base: B,
    task: Task<'_>,
    lifter: &Lifter,
    system: Option<&Reduction<Program>>,
) -> Result<(Results, Report), Error> {
    let options = lifter.settings().0;
    // The other half of the error bound is for the refinement.
    let halved = options.clone().error_bound(options.session().allowance());
    let halved = &lifter.with_options(halved);
    let stated = task.program.filter(|_| task.is_planned);
    let found = match stated.and_then(Products::of) {
        // The normal form is factored as an ordinary polynomial.
        _ if task.imaginary.is_some() => of_functions(task.functions(base, halved)?),
        Some(stated) => of_stated(base, task.black_box, stated, halved)?,
        None => of_box(base, task, halved)?,
    };
    let mut report = found.report().clone();
    let products = found.into_results();
    if let Some(system) = system {
        let numbers = products.iter().map(|product| {
            let powers = product.iter().cloned();
            powers
                .map(|(factor, exponent)| (factor.map(|c| base.number(c)), exponent))
                .collect()
        });
        system.confirm_products(&numbers.collect::<Vec<_>>())?;
        report.error_bound += system.error_bound();
    }
    let refined = base.refine(lifter, products, report)?;
    let report = refined.report().clone();
    let functions = Functions {
        irreducible: refined.into_results(),
        ..Functions::of_expanded(Vec::new())
    };
    Ok((base.results(functions), report))
}

fn of_functions<C>(found: Interpolation<RationalFunction<C>>) -> Interpolation<Product<C>> {
    let report = found.report().clone();
    let sides = found
        .into_results()
        .into_iter()
        .map(RationalFunction::into_parts);
    let products = sides.map(|[above, below]| vec![(above, 1), (below, -1)]);
    Interpolation::new(products.collect(), report)
}

fn of_box<B: Base>(base: B, task: Task<'_>, lifter: &Lifter) -> Found<B::Coefficient> {
    let plain = |lifter: &Lifter, black_box: &dyn ModularBox| {
        let task = Task { black_box, ..task };
        if task.program.is_none() || !matches!(black_box.kind(), Kind::Polynomial(_)) {
            match task.factored(base, lifter) {
                Ok(found) => {
                    let products = found.results().iter().map(of_factored).collect();
                    return Ok(Interpolation::new(products, found.report().clone()));
                }
                // Direct arithmetic has no such limit.
                Err(rks_lift::Error::DegreeLimit(_)) if task.program.is_some() => {}
                Err(error) => return Err(error),
            }
        }
        task.functions(base, lifter).map(of_functions)
    };
    Ok(base.products(lifter, task.black_box, Some(&plain))?)
}

fn of_stated<B: Base>(
    base: B,
    whole: &dyn ModularBox,
    stated: Products,
    lifter: &Lifter,
) -> Found<B::Coefficient> {
    let mut session = lifter.settings().0.session();
    let is_trivial = stated.is_trivial();
    let search = |program: &Program, _, lifter: &Lifter| {
        of_box(base, Task::new(program, Some(program)), lifter)
    };
    let among = |product: Product<_>, places: &[usize], variables| {
        let powers = product.into_iter();
        powers
            .map(|(factor, exponent)| (factor.among(places, variables), exponent))
            .collect()
    };
    let open = match &stated.open {
        Some(open) => match Parts::unshared(open) {
            Some(parts) => parts.expand(lifter, &search, among)?,
            None => search(open, None, lifter)?,
        },
        None => Interpolation::new(Vec::new(), session.report()),
    };
    let mut report = open.report().clone();
    report.is_direct |= stated.open.is_none();
    let written = stated.written.into_iter().map(|written| {
        let image = base
            .image(written)
            .expect("the program is defined in its field");
        vec![(image, 1)]
    });
    let pieces: Vec<_> = written.chain(open.into_results()).collect();
    let mut products = Vec::new();
    for powers in stated.powers {
        let mut product = Vec::new();
        for (piece, outer) in powers {
            for (factor, exponent) in &pieces[piece] {
                let exponent = exponent.checked_mul(outer);
                product.push((factor, exponent.ok_or(rks_arith::Error::DegreeOverflow)?));
            }
        }
        products.push(product);
    }
    if !is_trivial {
        let field = base.prime_field();
        let field = field.unwrap_or_else(|| Primes::new().fourier(session.rng()));
        if !agree(
            base,
            whole,
            &products,
            field,
            &session.meter(),
            session.rng().fork(),
        ) {
            session.meter().poll().map_err(rks_lift::Error::from)?;
            return Err(rks_factor::Error::from(Setback::FailedCheck).into());
        }
        report.probes += session.report().probes;
    }
    report.elapsed = session.report().elapsed;
    let owned = products.into_iter().map(|product| {
        let powers = product.into_iter();
        powers
            .map(|(factor, exponent)| (factor.clone(), exponent))
            .collect()
    });
    Ok(Interpolation::new(owned.collect(), report))
}
