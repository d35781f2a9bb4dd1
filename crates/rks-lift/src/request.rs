//! One interpolation over one field, as the caller asked for it and as the box describes itself.

use rks_field::Field;
use rks_interp::engine::{Finality, Session};
use rks_poly::{BlackBox, Polynomial};
use rks_quotient::engine::{
    Denominators, Expectation, Table, Task, polynomials, table, without_monomial,
};

use crate::content::reduced;
use crate::{Error, Kind, Rational};

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub kind: Kind,
    /// Their form in the result, or `None` if a quotient is an error.
    pub denominators: Option<Denominators>,
    /// Primitive polynomials that may divide denominators.
    pub stated: Vec<Polynomial<Rational>>,
}

impl Request {
    /// The result of each output. A provisional one is lifted further, and so stays factored.
    #[inline(never)]
    pub fn recover<F: Field>(
        &self,
        session: &mut Session,
        black_box: &dyn BlackBox<F>,
        finality: Finality,
    ) -> Result<Table<F::Elem>, Error> {
        let black_box = &self.kind.describe(black_box);
        let Some(denominators) = self.denominators else {
            return Ok(polynomials(session, black_box, finality)?.into());
        };
        let field = black_box.field();
        let stated: Vec<_> = self
            .stated
            .iter()
            .map(|divisor| without_monomial(reduced(&field, divisor)))
            .collect();
        let task = Task {
            expectation: match self.kind {
                Kind::Quotient(_) => Expectation::Quotient,
                _ => Expectation::Polynomial,
            },
            stated: &stated,
            denominators: match finality {
                Finality::Final => denominators,
                Finality::Provisional => Denominators::Factored,
            },
            wants_factors: denominators == Denominators::Factored,
            finality,
        };
        Ok(table(session, black_box, task)?)
    }
}
