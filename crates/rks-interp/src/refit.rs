//! The coefficients of monomials that are known already, for one probe each.

use rks_field::{Field, Residue, WordField};
use rks_poly::{BlackBox, Columns, Monomials, Polynomial, Prober};

use crate::engine::{Finality, Session};
use crate::residual::Outputs;
use crate::stand_in::polynomials_over;
use crate::{Error, Setback, adaptive, driver};

impl Session {
    /// The coefficients of each output's known monomials, in their order. Nothing is checked.
    ///
    /// # Errors
    /// If the supports do not match the outputs or probing fails, and [`Error::Unlucky`].
    pub fn coefficients(
        &mut self,
        black_box: &dyn BlackBox<WordField>,
        supports: &[&Monomials],
    ) -> Result<Columns<Residue>, Error> {
        let meter = self.meter();
        self.coefficients_from(Prober::new(black_box, &meter), supports)
    }

    /// [`Session::coefficients`] for the outputs of a `prober`.
    ///
    /// # Errors
    /// As there.
    pub fn coefficients_from(
        &mut self,
        prober: Prober<'_, WordField>,
        supports: &[&Monomials],
    ) -> Result<Columns<Residue>, Error> {
        // Without a type parameter, the algorithm is compiled here and not again in each caller.
        self.coefficients_in_field(prober, supports)
    }

    #[inline(never)]
    fn coefficients_in_field<F: Field>(
        &mut self,
        prober: Prober<'_, F>,
        supports: &[&Monomials],
    ) -> Result<Columns<F::Elem>, Error> {
        let fits = |support: &&Monomials| support.layout().variables() == prober.variables();
        if supports.len() != prober.outputs() || !supports.iter().all(fits) {
            return Err(Error::InvalidInput(
                "there must be one support for each output, in the box's variables",
            ));
        }
        let hints = prober.black_box().hints();
        self.follow(hints.revision());
        let goal = self.goal(&hints);
        adaptive::refit(prober, self.schedule(), supports, goal, self.rng())
    }
}

pub(crate) fn checked<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    supports: &[&Monomials],
) -> Result<Outputs<F>, Error> {
    crate::with_stand_in!(
        F,
        black_box.field(),
        |words| polynomials_over(black_box, words, |own| checked_in_field(session, own, supports)),
        |limbs| polynomials_over(black_box, limbs, |own| checked_in_field(session, own, supports)),
        else checked_in_field(session, black_box, supports),
    )
}

#[inline(never)]
fn checked_in_field<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    supports: &[&Monomials],
) -> Result<Outputs<F>, Error> {
    let field = black_box.field();
    let meter = session.meter();
    let prober = Prober::new(black_box, &meter);
    let stated = black_box.hints().degrees().cloned();
    let degrees = supports
        .iter()
        .map(|support| support.degrees())
        .chain(stated)
        .reduce(|a, b| a.union(&b));
    let degrees = degrees.ok_or(Error::InvalidInput("the black box has no outputs"))?;
    let found = session.retry(driver::retries(session, field.bits()), |session, _| {
        session.coefficients_in_field(prober, supports)
    })?;
    let found: Outputs<F> = supports
        .iter()
        .zip(&found)
        .map(|(support, coefficients)| Polynomial::new(&field, support, coefficients))
        .collect();
    // A system that could be solved has only one solution, so another attempt would not help.
    if session.check_polynomials(prober, &degrees, Finality::Final, &found)? {
        return Ok(found);
    }
    session.note_setback(Setback::FailedCheck);
    Err(Error::OutsideSupport)
}
