use ark_ff::PrimeField;
use rks_arith::Rationals;
use rks_field::{Field, Residue, WordField};
use rks_interp::engine::{convert, over, with_stand_in};
use rks_interp::{Interpolation, Interpolator, Report};
use rks_lift::{Lifter, ModularBox, Rational};
use rks_poly::{BlackBox, Polynomial, from_ark_fn};

use crate::black_box::race::products;
use crate::black_box::subject::{Exact, Fixed, Modular, Plain};
use crate::factorization::Product;
use crate::ground::finite::{self, Finite};
use crate::ground::words;
use crate::refinement::refine;
use crate::{Error, Factorization};

/// The factorization of each output, and the report on the work.
type Found<C> = Result<Interpolation<Factorization<C>>, Error>;

/// The factors of the polynomial that a closure over an arkworks field computes, with no bounds given.
///
/// # Errors
/// As for [`Factorizer::run`].
pub fn factor<P: PrimeField>(variables: usize, function: impl Fn(&[P]) -> P + Sync) -> Found<P> {
    Factorizer::default().run_over(&from_ark_fn(variables, function))
}

/// Finds irreducible factors.
#[derive(Clone, Debug, Default)]
pub struct Factorizer(Lifter);

impl From<Lifter> for Factorizer {
    /// With its options, its limit on coefficients and its factors of denominators.
    fn from(lifter: Lifter) -> Self {
        Self(lifter)
    }
}

impl Factorizer {
    /// Works with the seed, error bound and limits of `options`. The limit on terms holds for each factor.
    pub fn new(options: Interpolator) -> Self {
        Self(Lifter::new(options))
    }

    /// Half of the error bound is for the products, and half for their refinement.
    fn halved(&self) -> Lifter {
        let options = self.0.settings().0;
        let half = options.session().allowance();
        self.0.with_options(options.clone().error_bound(half))
    }

    /// The factors over ℚ of each output, which is a polynomial or a quotient.
    ///
    /// # Errors
    /// If the box fails or is no such function, or a limit is reached. [`Error`] says which.
    pub fn run(&self, black_box: &dyn ModularBox) -> Found<Rational> {
        let found = Rationals.products(&self.halved(), black_box, None)?;
        let report = found.report().clone();
        Rationals.refine(&self.0, found.into_results(), report)
    }

    /// The same modulo a prime. Below 2²⁸ a box must work over extensions, or else its product is interpolated.
    ///
    /// # Errors
    /// As for [`Factorizer::run`].
    pub fn run_modulo(&self, black_box: &dyn ModularBox, field: WordField) -> Found<Residue> {
        let found = field.products(&self.halved(), black_box, None)?;
        let report = found.report().clone();
        field.refine(&self.0, found.into_results(), report)
    }

    /// The same for a box over any one field, such as an arkworks field.
    ///
    /// # Errors
    /// As for [`Factorizer::run`].
    pub fn run_over<F: Field>(&self, black_box: &impl BlackBox<F>) -> Found<F::Elem> {
        let field = black_box.field();
        with_stand_in!(
            F,
            field,
            |words| Ok(converted(&words, &field, self.run_over_words(&*over(black_box, words))?)),
            |limbs| Ok(converted(&limbs, &field, self.run_over_large(&*over(black_box, limbs))?)),
            else self.run_over_large(black_box),
        )
    }

    fn run_over_large<F: Field>(&self, black_box: &dyn BlackBox<F>) -> Found<F::Elem> {
        let found = products(&Fixed(black_box), &self.halved())?;
        let report = found.report().clone();
        refine(
            &large(black_box.field()),
            &self.0,
            found.into_results(),
            report,
        )
    }

    #[inline(never)]
    fn run_over_words(&self, black_box: &dyn BlackBox<WordField>) -> Found<Residue> {
        let found = products(&Fixed(black_box), &self.halved())?;
        let report = found.report().clone();
        black_box
            .field()
            .refine(&self.0, found.into_results(), report)
    }

    /// The factors over ℚ of a polynomial whose terms are known.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn polynomial(
        &self,
        polynomial: &Polynomial<Rational>,
    ) -> Result<Factorization<Rational>, Error> {
        let found =
            Rationals.refine(&self.0, vec![vec![(polynomial.clone(), 1)]], self.no_work())?;
        Ok(found.into_results().remove(0))
    }

    /// The same over a finite field.
    ///
    /// # Errors
    /// If a limit is reached, or the field is neither a prime field nor large.
    pub fn polynomial_over<F: Field>(
        &self,
        field: &F,
        polynomial: &Polynomial<F::Elem>,
    ) -> Result<Factorization<F::Elem>, Error> {
        let found = with_stand_in!(
            F,
            *field,
            |words| {
                let product = vec![(polynomial.clone().map(|c| convert(field, &words, c)), 1)];
                converted(&words, field, words.refine(&self.0, vec![product], self.no_work())?)
            },
            |limbs| {
                let own = polynomial.clone().map(|c| convert(field, &limbs, c));
                converted(&limbs, field, self.polynomial_over_large(limbs, own)?)
            },
            else self.polynomial_over_large(*field, polynomial.clone())?,
        );
        Ok(found.into_results().remove(0))
    }

    fn polynomial_over_large<F: Field>(
        &self,
        field: F,
        polynomial: Polynomial<F::Elem>,
    ) -> Found<F::Elem> {
        refine(
            &large(field),
            &self.0,
            vec![vec![(polynomial, 1)]],
            self.no_work(),
        )
    }

    fn no_work(&self) -> Report {
        self.0.settings().0.session().report()
    }
}

/// What was found over a stand-in, in the field itself.
fn converted<G: Field, F: Field>(
    stand_in: &G,
    field: &F,
    found: Interpolation<Factorization<G::Elem>>,
) -> Interpolation<Factorization<F::Elem>> {
    let report = found.report().clone();
    let back = |result: Factorization<_>| result.map(|c| convert(stand_in, field, c));
    Interpolation::new(found.into_results().into_iter().map(back).collect(), report)
}

fn large<F: Field>(field: F) -> Finite<F> {
    Finite {
        field,
        search: finite::candidates,
    }
}

/// The two steps of a factorization over ℚ or modulo a prime, where coefficients have the type `C`.
pub trait Stages<C> {
    /// Each output as a product that is checked against the box, and need not be of irreducible factors.
    ///
    /// If a search finds nothing, `plain` expands the box.
    ///
    /// # Errors
    /// As for [`Factorizer::run`].
    fn products(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
        plain: Option<&Plain<'_, C>>,
    ) -> Result<Interpolation<Product<C>>, Error>;

    /// The factorization of each product, with at most half of the error bound. Its work is added to the `report`.
    ///
    /// # Errors
    /// If a limit is reached.
    fn refine(self, lifter: &Lifter, products: Vec<Product<C>>, report: Report) -> Found<C>;
}

impl Stages<Rational> for Rationals {
    fn products(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
        plain: Option<&Plain<'_, Rational>>,
    ) -> Result<Interpolation<Product<Rational>>, Error> {
        products(&Exact(black_box, plain), lifter)
    }

    fn refine(
        self,
        lifter: &Lifter,
        products: Vec<Product<Rational>>,
        report: Report,
    ) -> Found<Rational> {
        refine(&self, lifter, products, report)
    }
}

impl Stages<Residue> for WordField {
    fn products(
        self,
        lifter: &Lifter,
        black_box: &dyn ModularBox,
        plain: Option<&Plain<'_, Residue>>,
    ) -> Result<Interpolation<Product<Residue>>, Error> {
        products(&Modular(black_box, self, plain), lifter)
    }

    fn refine(
        self,
        lifter: &Lifter,
        products: Vec<Product<Residue>>,
        report: Report,
    ) -> Found<Residue> {
        refine(&words::ground(self), lifter, products, report)
    }
}
