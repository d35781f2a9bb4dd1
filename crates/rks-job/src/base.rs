//! What the last steps of a job need of its field.

use rks_arith::Rationals;
use rks_expand::engine::BaseField;
use rks_factor::engine::Stages;
use rks_field::{Residue, WordField};
use rks_lift::Rational;
use rks_lift::engine::Exact;
use rks_quotient::engine::{Finite, Scalars};

use crate::outcome::{Functions, Results};

pub(crate) trait Base: BaseField + Stages<Self::Coefficient> {
    fn scalars(self) -> impl Scalars<Self::Coefficient>;

    fn results(self, functions: Functions<Self::Coefficient>) -> Results;

    /// A residue is its least integer.
    fn number(self, coefficient: Self::Coefficient) -> Rational;
}

impl Base for Rationals {
    fn scalars(self) -> impl Scalars<Rational> {
        Exact
    }

    fn results(self, functions: Functions<Rational>) -> Results {
        Results::Exact(functions)
    }

    fn number(self, coefficient: Rational) -> Rational {
        coefficient
    }
}

impl Base for WordField {
    fn scalars(self) -> impl Scalars<Residue> {
        Finite(self)
    }

    fn results(self, functions: Functions<Residue>) -> Results {
        Results::Modular(functions.map(|residue| self.value(residue)))
    }

    fn number(self, residue: Residue) -> Rational {
        self.value(residue).into()
    }
}
