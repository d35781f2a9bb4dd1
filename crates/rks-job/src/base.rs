//! What the last steps of a job need of its field.

use rks_arith::Rationals;
use rks_expand::engine::BaseField;
use rks_expr::Program;
use rks_factor::engine::Stages;
use rks_field::{Residue, WordField};
use rks_lift::Rational;
use rks_lift::engine::Exact;
use rks_quotient::engine::{Finite, Scalars};
use rks_solve::Reduction;

use crate::outcome::{Functions, Results};

pub(crate) trait Base: BaseField + Stages<Self::Coefficient> {
    fn scalars(self) -> impl Scalars<Self::Coefficient>;

    fn results(self, functions: Functions<Self::Coefficient>) -> Results;

    /// Checks a solution against the equations themselves.
    fn confirm(
        self,
        reduction: &Reduction<Program>,
        functions: &Functions<Self::Coefficient>,
    ) -> Result<(), rks_solve::Error>;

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

    fn confirm(
        self,
        reduction: &Reduction<Program>,
        functions: &Functions<Rational>,
    ) -> Result<(), rks_solve::Error> {
        confirm(reduction, functions)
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

    fn confirm(
        self,
        reduction: &Reduction<Program>,
        functions: &Functions<Residue>,
    ) -> Result<(), rks_solve::Error> {
        confirm(
            reduction,
            &functions.clone().map(|residue| self.value(residue)),
        )
    }

    fn number(self, residue: Residue) -> Rational {
        self.value(residue).into()
    }
}

fn confirm<C: Clone + Into<Rational> + Sync>(
    reduction: &Reduction<Program>,
    functions: &Functions<C>,
) -> Result<(), rks_solve::Error> {
    match functions.factored() {
        [] => reduction.confirm(functions.expanded()),
        factored => reduction.confirm_factored(factored),
    }
}
