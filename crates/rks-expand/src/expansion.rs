//! The expansions that users call.

use rks_arith::Rationals;
use rks_field::{Residue, WordField};
use rks_lift::{Lifter, Rational};
use rks_solve::Reduction;

use crate::base::Found;
use crate::program::Program;
use crate::solution;
use crate::task::Task;

impl Program {
    /// The exact rational function of each output, in the least time.
    ///
    /// A planner takes direct arithmetic where it expects that to be cheaper, and otherwise
    /// [`Lifter::functions`]. It always takes that for an [opaque](Program::opaque) program, and if the
    /// lifter's options name a method, a bound, a limit on probes or the fewest probes. The result is the same.
    ///
    /// # Errors
    /// As for [`Lifter::functions`].
    pub fn expand(&self, lifter: &Lifter) -> Found<Rational> {
        Task::of(self).functions(Rationals, lifter)
    }

    /// The same modulo a prime.
    ///
    /// # Errors
    /// As for [`Lifter::functions_modulo`].
    pub fn expand_modulo(&self, lifter: &Lifter, field: WordField) -> Found<Residue> {
        Task::of(self).functions(field, lifter)
    }

    /// [`Program::expand`] for the entries of a system. A small one may be solved by Cramer's rule. The results
    /// still have to go to [`Reduction::confirm`].
    ///
    /// # Errors
    /// As for [`Lifter::functions`].
    pub fn expand_solution(reduction: &Reduction<Self>, lifter: &Lifter) -> Found<Rational> {
        Task::new(reduction, solution::program(reduction).as_ref())
            .in_variables_of(Some(reduction.coefficients()))
            .functions(Rationals, lifter)
    }

    /// The same modulo a prime.
    ///
    /// # Errors
    /// As for [`Lifter::functions_modulo`].
    pub fn expand_solution_modulo(
        reduction: &Reduction<Self>,
        lifter: &Lifter,
        field: WordField,
    ) -> Found<Residue> {
        Task::new(reduction, solution::program(reduction).as_ref())
            .in_variables_of(Some(reduction.coefficients()))
            .functions(field, lifter)
    }
}
