//! What the last steps of a job need of its field.

use rks_arith::Rationals;
use rks_expand::engine::BaseField;
use rks_field::{Residue, WordField};
use rks_lift::Rational;
use rks_lift::engine::Exact;
use rks_quotient::engine::{Finite, Scalars};

use crate::outcome::{Functions, Results};

pub(crate) trait Base: BaseField {
    fn scalars(self) -> impl Scalars<Self::Coefficient>;

    fn results(self, functions: Functions<Self::Coefficient>) -> Results;
}

impl Base for Rationals {
    fn scalars(self) -> impl Scalars<Rational> {
        Exact
    }

    fn results(self, functions: Functions<Rational>) -> Results {
        Results::Exact(functions)
    }
}

impl Base for WordField {
    fn scalars(self) -> impl Scalars<Residue> {
        Finite(self)
    }

    fn results(self, functions: Functions<Residue>) -> Results {
        Results::Modular(functions.map(|residue| self.value(residue)))
    }
}
