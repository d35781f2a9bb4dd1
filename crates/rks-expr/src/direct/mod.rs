//! Expands a program in whichever way is cheaper: by arithmetic on its terms, or by interpolation.

mod cramer;
mod estimate;
mod floor;
mod integer_matrix;
mod job;
mod matchings;
mod minors;
mod plan;
mod terms;
mod walk;

use rks_field::{Residue, WordField};
use rks_lift::{Lifter, Rational};
use rks_solve::Reduction;

use crate::Program;
use job::{Found, Subject};

impl Program {
    /// The exact rational function of each output, in the least time.
    ///
    /// A planner takes direct arithmetic where it expects that to be cheaper, and otherwise
    /// [`Lifter::functions`]. It always takes that for an [opaque](Program::opaque) program, and if the
    /// lifter's options name a method, a bound, a limit on probes or the fewest probes. The result is the same.
    ///
    /// ```
    /// let program = rks_expr::Compiler::new().compile("det({{a, b}, {c, d}})")?;
    /// let found = program.expand(&rks_expr::Lifter::default())?;
    /// assert_eq!(found.results()[0].display(program.variables()).to_string(), "a*d - b*c");
    /// assert!(found.report().is_direct);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Lifter::functions`].
    pub fn expand(&self, lifter: &Lifter) -> Found<Rational> {
        self.subject().exact(lifter)
    }

    /// The same modulo a prime.
    ///
    /// # Errors
    /// As for [`Lifter::functions_modulo`].
    pub fn expand_modulo(&self, lifter: &Lifter, field: WordField) -> Found<Residue> {
        self.subject().modulo(lifter, field)
    }

    /// [`Program::expand`] for the entries of a system. A small one may be solved by Cramer's rule. The results
    /// still have to go to [`Reduction::confirm`].
    ///
    /// # Errors
    /// As for [`Lifter::functions`].
    pub fn expand_solution(reduction: &Reduction<Self>, lifter: &Lifter) -> Found<Rational> {
        Subject::solution(reduction, cramer::graph(reduction).as_ref()).exact(lifter)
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
        Subject::solution(reduction, cramer::graph(reduction).as_ref()).modulo(lifter, field)
    }

    fn subject(&self) -> Subject<'_> {
        Subject {
            black_box: self,
            graph: (!self.is_opaque).then_some(&self.graph),
            degrees: self.degrees(),
        }
    }
}
