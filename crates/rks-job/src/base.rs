//! What the last steps of a job need of its field.

use rks_arith::Rationals;
use rks_expand::engine::BaseField;
use rks_expr::Program;
use rks_factor::engine::Stages;
use rks_field::{Field, Residue, WordField};
use rks_lift::engine::{Exact, clear_fractions, primitive};
use rks_lift::{Factored, Polynomial, Rational};
use rks_quotient::engine::{Finite, Scalars, Table};
use rks_solve::Reduction;

use crate::outcome::{Functions, Results};

pub(crate) trait Base: BaseField + Stages<Self::Coefficient> {
    fn scalars(self) -> impl Scalars<Self::Coefficient>;

    fn results(self, functions: Functions<Self::Coefficient>) -> Results;

    /// A residue is its least integer.
    fn number(self, coefficient: Self::Coefficient) -> Rational;

    /// Checks the `functions` against the equations.
    fn confirm(
        self,
        reduction: &Reduction<Program>,
        functions: &Functions<Self::Coefficient>,
    ) -> Result<(), rks_solve::Error>;

    /// A polynomial that is not zero, as a constant times one that may be a factor of a [`Factored`].
    fn split_unit(
        self,
        polynomial: Polynomial<Self::Coefficient>,
    ) -> (Self::Coefficient, Polynomial<Self::Coefficient>);

    /// The results of a table with such factors.
    fn factored_rows(self, table: Table<Self::Coefficient>) -> Vec<Factored<Self::Coefficient>>;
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

    fn confirm(
        self,
        reduction: &Reduction<Program>,
        functions: &Functions<Rational>,
    ) -> Result<(), rks_solve::Error> {
        confirm(reduction, functions)
    }

    fn split_unit(self, polynomial: Polynomial<Rational>) -> (Rational, Polynomial<Rational>) {
        let leading = polynomial.coefficients()[0].clone();
        let part = primitive(polynomial);
        (&leading / &part.coefficients()[0], part)
    }

    fn factored_rows(self, mut table: Table<Rational>) -> Vec<Factored<Rational>> {
        clear_fractions(&mut table);
        table.into_factored(&Rational::ONE)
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

    fn split_unit(self, polynomial: Polynomial<Residue>) -> (Residue, Polynomial<Residue>) {
        let leading = polynomial.coefficients()[0];
        (leading, Finite(self).divided(polynomial, &leading))
    }

    fn factored_rows(self, table: Table<Residue>) -> Vec<Factored<Residue>> {
        table.into_factored(&self.one())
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
