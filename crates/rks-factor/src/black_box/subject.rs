//! The three kinds of black box to factor: over ℚ, modulo a prime of one word, and over one large field.

use rks_field::{Field, Residue, WordField};
use rks_interp::Interpolation;
use rks_interp::engine::Session;
use rks_lift::engine::Primes;
use rks_lift::{Factored, Lifter, ModularBox, Rational};
use rks_poly::BlackBox;

use super::cofactor::{Cofactor, Cofactors, divided};
use super::gate::Gate;
use super::memo::{Memo, Memoized};
use crate::Error;
use crate::factorization::{Product, of_factored};
use crate::ground::rationals::{self, Unfactored};
use crate::ground::{finite, words};
use crate::multivariate::of_box;
use crate::multivariate::work::Work;

/// Each output as a product.
pub(crate) type Products<C> = Interpolation<Product<C>>;

pub(crate) trait Subject<C> {
    /// Its variables and its outputs, or `None` if it cannot be searched. The session follows its revision.
    fn size(&self, session: &mut Session) -> Option<(usize, usize)>;

    /// Adds factors of one `output` to those that are `known`.
    fn search(
        &self,
        session: &mut Session,
        lifter: &Lifter,
        output: usize,
        known: &mut Product<C>,
        gate: &mut dyn Gate,
    ) -> Result<(), Error>;

    /// Each output over its `known` factors, or all outputs whole if that list is empty.
    fn interpolate(
        &self,
        lifter: &Lifter,
        known: &[Product<C>],
        memo: &Memo,
    ) -> Result<Products<C>, rks_lift::Error>;

    /// All outputs, once a search has found no factor.
    fn whole(&self, lifter: &Lifter, memo: &Memo) -> Result<Products<C>, rks_lift::Error> {
        self.interpolate(lifter, &[], memo)
    }
}

/// Expands a box, perhaps in some better way than by its values.
pub type Plain<'a, C> =
    dyn Fn(&Lifter, &dyn ModularBox) -> Result<Interpolation<Product<C>>, rks_lift::Error> + 'a;

fn products<C: Clone>(found: Interpolation<Factored<C>>) -> Products<C> {
    let products = found.results().iter().map(of_factored).collect();
    Interpolation::new(products, found.report().clone())
}

fn cofactors<C: Clone>(known: &[Product<C>]) -> Vec<Cofactor<C>> {
    let known = known.iter().enumerate();
    known
        .map(|(output, known)| Cofactor::of(output, known))
        .collect()
}

/// Calls `run` with `inner` behind the `memo`, and over the `known` factors if there are any.
fn with_cofactors<T>(
    inner: &dyn ModularBox,
    known: &[Product<Rational>],
    memo: &Memo,
    run: impl FnOnce(&dyn ModularBox) -> T,
) -> T {
    let inner = &Memoized(memo, inner);
    let list = cofactors(known);
    match known {
        [] => run(inner),
        _ => run(&Cofactors { inner, list }),
    }
}

/// The monic factors of one `output` of a box over a large field.
fn search<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    output: usize,
    gate: &mut dyn Gate,
) -> Result<Product<F::Elem>, Error> {
    let field = black_box.field();
    let work = Work::new(&field, session);
    let black_box = divided(black_box, vec![Cofactor::of(output, &Vec::new())]);
    finite::retry(session, &field, &mut |rng| {
        of_box::factors(&work, &*black_box, gate, rng)
    })
}

pub(crate) struct Exact<'a>(pub &'a dyn ModularBox, pub Option<&'a Plain<'a, Rational>>);

impl Subject<Rational> for Exact<'_> {
    fn size(&self, session: &mut Session) -> Option<(usize, usize)> {
        session.follow(self.0.revision());
        let reduced = self.0.modulo(Primes::new().fourier(session.rng()))?;
        Some((reduced.variables(), reduced.outputs()))
    }

    fn search(
        &self,
        session: &mut Session,
        lifter: &Lifter,
        output: usize,
        known: &mut Product<Rational>,
        gate: &mut dyn Gate,
    ) -> Result<(), Error> {
        let mut rest = rationals::OfBox {
            cofactor: Cofactors {
                inner: self.0,
                list: vec![Cofactor::of(output, known)],
            },
            search: &mut |session, black_box| search(session, black_box, 0, gate),
        };
        let outcome = rationals::factor(
            session,
            &mut rest as &mut dyn Unfactored,
            lifter.settings().1,
        );
        *known = rest.cofactor.list.remove(0).known;
        outcome
    }

    fn interpolate(
        &self,
        lifter: &Lifter,
        known: &[Product<Rational>],
        memo: &Memo,
    ) -> Result<Products<Rational>, rks_lift::Error> {
        with_cofactors(self.0, known, memo, |rest| lifter.factored(rest)).map(products)
    }

    fn whole(&self, lifter: &Lifter, memo: &Memo) -> Result<Products<Rational>, rks_lift::Error> {
        match self.1 {
            Some(plain) => plain(lifter, &Memoized(memo, self.0)),
            None => self.interpolate(lifter, &[], memo),
        }
    }
}

pub(crate) struct Modular<'a>(
    pub &'a dyn ModularBox,
    pub WordField,
    pub Option<&'a Plain<'a, Residue>>,
);

impl Subject<Residue> for Modular<'_> {
    fn size(&self, session: &mut Session) -> Option<(usize, usize)> {
        session.follow(self.0.revision());
        match words::extension(self.1) {
            Some(field) => self
                .0
                .over_extension(field)
                .map(|b| (b.variables(), b.outputs())),
            None => self.0.modulo(self.1).map(|b| (b.variables(), b.outputs())),
        }
    }

    fn search(
        &self,
        session: &mut Session,
        _: &Lifter,
        output: usize,
        known: &mut Product<Residue>,
        gate: &mut dyn Gate,
    ) -> Result<(), Error> {
        let undefined = rks_lift::Error::UndefinedModulo(self.1.modulus());
        *known = match words::extension(self.1) {
            Some(field) => {
                let black_box = self.0.over_extension(field).ok_or(undefined)?;
                let found = search(session, &*black_box, output, gate)?;
                words::norms(&field, found, session)?
            }
            None => search(
                session,
                &*self.0.modulo(self.1).ok_or(undefined)?,
                output,
                gate,
            )?,
        };
        Ok(())
    }

    fn interpolate(
        &self,
        lifter: &Lifter,
        known: &[Product<Residue>],
        memo: &Memo,
    ) -> Result<Products<Residue>, rks_lift::Error> {
        let field = self.1;
        let lifted = |known: &Product<Residue>| {
            let known = known.iter().cloned();
            known
                .map(|(factor, e)| (factor.map(|c| field.value(c).into()), e))
                .collect()
        };
        let known: Vec<_> = known.iter().map(lifted).collect();
        with_cofactors(self.0, &known, memo, |rest| {
            lifter.factored_modulo(rest, field)
        })
        .map(products)
    }

    fn whole(&self, lifter: &Lifter, memo: &Memo) -> Result<Products<Residue>, rks_lift::Error> {
        match self.2 {
            Some(plain) => plain(lifter, &Memoized(memo, self.0)),
            None => self.interpolate(lifter, &[], memo),
        }
    }
}

pub(crate) struct Fixed<'a, F: Field>(pub &'a dyn BlackBox<F>);

impl<F: Field> Subject<F::Elem> for Fixed<'_, F> {
    fn size(&self, session: &mut Session) -> Option<(usize, usize)> {
        session.follow(self.0.hints().revision());
        let is_large = self.0.field().bits() >= finite::LEAST_BITS;
        is_large.then(|| (self.0.variables(), self.0.outputs()))
    }

    fn search(
        &self,
        session: &mut Session,
        _: &Lifter,
        output: usize,
        known: &mut Product<F::Elem>,
        gate: &mut dyn Gate,
    ) -> Result<(), Error> {
        *known = search(session, self.0, output, gate)?;
        Ok(())
    }

    fn interpolate(
        &self,
        lifter: &Lifter,
        known: &[Product<F::Elem>],
        memo: &Memo,
    ) -> Result<Products<F::Elem>, rks_lift::Error> {
        let whole = vec![Vec::new(); self.0.outputs()];
        let mut rest = memo.wrap(divided(self.0, cofactors(&whole)));
        if !known.is_empty() {
            rest = divided(rest, cofactors(known));
        }
        let found = rks_quotient::reconstruct_factored(lifter.settings().0, &rest, &[])?;
        Ok(products(found))
    }
}
