//! From text to a program or to linear forms.

use rks_expand::Program;
use rks_expand::engine::assemble;
use rks_lift::{Lifter, WordField};
use rks_slp::{Diagnostic, Fault};
use rks_syntax::{Forms, Options, Purpose, variable_name};

use crate::LinearForms;

/// How text is read.
#[derive(Clone, Debug)]
pub struct Compiler {
    options: Options,
    max_coefficient_bits: u64,
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new()
    }
}

impl Compiler {
    /// The longest text, in bytes.
    pub const MAX_TEXT: usize = rks_syntax::MAX_TEXT;

    /// Reads expressions over ℚ, with the variables in natural order: x2 before x10.
    pub fn new() -> Self {
        Self {
            options: Options::default(),
            max_coefficient_bits: Lifter::DEFAULT_MAX_COEFFICIENT_BITS,
        }
    }

    /// Fixes the variables and their order. Any other undefined name is then an error.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.options.variables = Some(spelled(names));
        self
    }

    /// Reads each call of these functions as a variable, whatever its arguments. Blanks count only
    /// between two names or numbers, and nothing else is simplified: `U(s + t)` and `U(t + s)` are two variables.
    ///
    /// ```
    /// let program = rks_expr::Compiler::new().functions(["U"]).compile("s*U(s + 1)^2")?;
    /// assert_eq!(program.variables(), ["U(s+1)", "s"]);
    /// # Ok::<(), rks_expr::Diagnostic>(())
    /// ```
    #[must_use]
    pub fn functions(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.options.functions = spelled(names);
        self
    }

    /// Takes the determinant of each matrix instead of its entries, and also reads tables such as CSV.
    #[must_use]
    pub fn determinants(mut self) -> Self {
        self.options.purpose = Purpose::Determinants;
        self
    }

    /// Takes the entries of each matrix's inverse, in row order, and also reads tables such as CSV.
    #[must_use]
    pub fn inverses(mut self) -> Self {
        self.options.purpose = Purpose::Inverses;
        self
    }

    /// Takes the rank of each matrix, for general values of the variables. Modulo a prime too it is an integer,
    /// which [`Program::expanded`] gives.
    #[must_use]
    pub fn ranks(mut self) -> Self {
        self.options.purpose = Purpose::Ranks;
        self
    }

    /// Takes the determinant of each matrix's first independent rows and columns. A note names them.
    #[must_use]
    pub fn maximal_minors(mut self) -> Self {
        self.options.purpose = Purpose::MaximalMinors;
        self
    }

    /// Takes the entries of the one matrix's reduced row echelon form, in row order.
    #[must_use]
    pub fn echelon_form(mut self) -> Self {
        self.options.purpose = Purpose::EchelonForm;
        self
    }

    /// Takes a basis of the one matrix's null space: for each free column in turn, the vector with 1 there and 0
    /// at the other free columns. See [`Program::shape`].
    #[must_use]
    pub fn null_space(mut self) -> Self {
        self.options.purpose = Purpose::NullSpace;
        self
    }

    /// Replaces `name` by the expression `value`. All such names are replaced at once.
    #[must_use]
    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.options
            .values
            .push((spelled([name]).remove(0), value.into()));
        self
    }

    /// States an equation for the first name in it, whose exponent in results is then below that degree.
    ///
    /// ```
    /// let program = rks_expr::Compiler::new().relation("r^2 = x + 1").compile("(r + 1)^2")?;
    /// let found = program.expand(&rks_expr::Lifter::default())?;
    /// assert_eq!(found.results()[0].display(program.variables()).to_string(), "2*r + x + 2");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn relation(mut self, equation: &str) -> Self {
        self.options.relations.push(equation.into());
        self
    }

    /// Adds to a system the unknown `name`, which is eliminated first and equals a `sum` that is linear in the others.
    #[must_use]
    pub fn combination(mut self, name: &str, sum: &str) -> Self {
        self.options
            .combinations
            .push((spelled([name]).remove(0), sum.into()));
        self
    }

    /// The greatest chance that a rank in the text comes out too low. The default is 2⁻⁴².
    #[must_use]
    pub fn error_bound(mut self, error_bound: f64) -> Self {
        self.options.zero_tests.error_bound = error_bound.clamp(1e-300, 0.5);
        self
    }

    /// Takes this variable for a square root of −1. The program still has it as a coordinate: see
    /// [`Lifter::functions_with_imaginary`]. It follows any declared variables that lack it.
    #[must_use]
    pub fn imaginary(mut self, name: &str) -> Self {
        self.options.imaginary = spelled([name]).pop();
        self
    }

    /// Reads the text for use modulo one prime: a division by zero there is an error, and the size of
    /// coefficients does not matter.
    #[must_use]
    pub fn modulus(mut self, field: WordField) -> Self {
        self.options.zero_tests.modulus = Some(field);
        self
    }

    /// Refuses text whose coefficients may have more bits than this.
    #[must_use]
    pub fn max_coefficient_bits(mut self, bits: u64) -> Self {
        self.max_coefficient_bits = bits;
        self
    }

    /// States that no end of the text can be missing, as a checksum shows. There is then no note that it
    /// may be truncated.
    #[must_use]
    pub fn complete(mut self) -> Self {
        self.options.is_complete = true;
        self
    }

    /// The program that computes the results of `text`.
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
    /// If the text is malformed, has two readings, divides by zero, or is beyond a limit.
    pub fn compile(&self, text: &str) -> Result<Program, Diagnostic> {
        Ok(self.read(text, &self.options)?.0)
    }

    /// Reads equations: `a == b`, `a = b`, `Eq(a, b)`, or an expression that is zero.
    ///
    /// Each of `unknowns` stands for itself and for all its indexed forms. They are eliminated in that
    /// order. Within an indexed name, those with more positive indices go first, then those with the
    /// greater sum of absolute values, and then the lexicographically greater.
    ///
    /// # Errors
    /// As for [`Compiler::compile`], and if the text is not linear in the unknowns or has none.
    pub fn equations(
        &self,
        text: &str,
        unknowns: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<LinearForms, Diagnostic> {
        self.linear(text, spelled(unknowns), Purpose::Equations)
    }

    /// Reads expressions that are linear in `unknowns`, or rules `name -> expression` that are.
    ///
    /// # Errors
    /// As for [`Compiler::equations`].
    pub fn combinations(
        &self,
        text: &str,
        unknowns: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<LinearForms, Diagnostic> {
        self.linear(text, spelled(unknowns), Purpose::Combinations)
    }

    /// Reads equations in Kira's format. Within a family they are ordered as by [`Compiler::equations`].
    ///
    /// # Errors
    /// If a line is no term, or its coefficient cannot be read or has an unknown.
    pub fn kira(&self, text: &str) -> Result<LinearForms, Diagnostic> {
        self.linear(text, Vec::new(), Purpose::Kira)
    }

    /// Reads a system in whichever form it has. It is in Kira's format if it looks so, unless there are
    /// `unknowns` and the format has none of them.
    ///
    /// # Errors
    /// As for [`Compiler::kira`] and [`Compiler::equations`], and if ordinary equations have no `unknowns`.
    pub fn system(
        &self,
        text: &str,
        unknowns: &[impl AsRef<str>],
    ) -> Result<LinearForms, Diagnostic> {
        self.linear(text, spelled(unknowns), Purpose::System)
    }

    fn linear(
        &self,
        text: &str,
        unknowns: Vec<String>,
        purpose: Purpose,
    ) -> Result<LinearForms, Diagnostic> {
        let options = Options {
            unknowns,
            purpose,
            ..self.options.clone()
        };
        let (coefficients, forms) = self.read(text, &options)?;
        Ok(LinearForms::new(forms, coefficients))
    }

    fn read(&self, text: &str, options: &Options) -> Result<(Program, Forms), Diagnostic> {
        let locate = |fault: Fault| fault.locate(text);
        let parsed = rks_syntax::read(text, options).map_err(locate)?;
        let labels = rks_expand::engine::Labels {
            variables: parsed.variables,
            outputs: parsed.names,
            notes: parsed.notes.into_iter().map(locate).collect(),
            shape: parsed.shape,
            zero_tests: parsed.zero_tests,
        };
        let bits = self.max_coefficient_bits;
        let program = assemble(parsed.graph, labels, parsed.relations, bits);
        Ok((program.map_err(locate)?, parsed.forms))
    }
}

/// The names as the text's own names are spelled.
fn spelled(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let spell = |name: &str| variable_name(name).unwrap_or_else(|| name.into());
    names.into_iter().map(|name| spell(name.as_ref())).collect()
}
