//! Results as products of irreducible polynomials.
//!
//! What the text states as a product is taken apart. Each other piece is searched for factors, and all that are
//! found are then refined.

use rks_arith::Rationals;
use rks_expand::engine::{Lifted, Parts, Products, Task, agree};
use rks_expr::Program;
use rks_factor::engine::{Product, of_factored};
use rks_interp::{Report, Setback};
use rks_lift::engine::Primes;
use rks_lift::{Interpolation, Kind, Lifter, ModularBox, RationalFunction};
use rks_solve::Reduction;

use crate::base::Base;
use crate::error::Error;
use crate::outcome::{Functions, Results};

/// The probes that a small field gets on each turn but its last.
const TURNS: [u64; 3] = [1 << 10, 1 << 14, 1 << 18];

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
    let functions = Functions::of_irreducible(refined.into_results());
    Ok((base.results(functions), report))
}

pub(crate) fn of_functions<C>(
    found: Interpolation<RationalFunction<C>>,
) -> Interpolation<Product<C>> {
    let report = found.report().clone();
    let sides = found
        .into_results()
        .into_iter()
        .map(RationalFunction::into_parts);
    let products = sides.map(|[above, below]| vec![(above, 1), (below, -1)]);
    Interpolation::new(products.collect(), report)
}

/// Modulo a small prime the search is far quicker over ℤ, unless the prime cancels most terms. So the two take turns.
fn of_box<B: Base>(base: B, task: Task<'_>, lifter: &Lifter) -> Found<B::Coefficient> {
    let options = lifter.settings().0;
    let planned = task
        .program
        .filter(|_| task.is_planned && !options.session().asks_for_interpolation());
    let lifted = planned
        .zip(base.prime_field())
        .and_then(|(program, field)| Lifted::of(program, field));
    let Some(Lifted { program, gain }) = lifted else {
        return search(base, task, lifter);
    };
    let mut spent = 0;
    let within = |probes: u64| lifter.with_options(options.clone().max_probes(probes));
    for probes in TURNS {
        let exact = within(probes * gain).max_coefficient_bits(u64::MAX);
        let images = |found: Interpolation<Product<_>>| {
            let report = found.report().clone();
            let image = |product: Product<_>| {
                product
                    .into_iter()
                    .map(|(factor, exponent)| Some((base.image(factor)?, exponent)))
                    .collect()
            };
            let products: Option<_> = found.into_results().into_iter().map(image).collect();
            Some(Interpolation::new(products?, report))
        };
        let mut found = search(Rationals, Task::new(&program, Some(&program)), &exact)
            .ok()
            .and_then(images);
        if found.is_none() {
            spent += probes * gain;
            found = search(base, task, &within(probes)).ok();
        }
        if let Some(found) = found {
            let mut report = found.report().clone();
            report.probes += spent;
            return Ok(Interpolation::new(found.into_results(), report));
        }
        spent += probes;
    }
    search(base, task, lifter)
}

fn search<B: Base>(base: B, task: Task<'_>, lifter: &Lifter) -> Found<B::Coefficient> {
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
    let of_part = |program: &Program, _, lifter: &Lifter| {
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
            Some(parts) => parts.expand(lifter, &of_part, among)?,
            None => of_part(open, None, lifter)?,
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
