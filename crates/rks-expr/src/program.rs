use rks_field::{Extension, Field, Rng, WordField};
use rks_lift::engine::{Primes, generic_extension, reaches_field};
use rks_lift::{Kind, Lifter, ModularBox, Rational};
use rks_poly::{BlackBox, Degrees, Hints, Polynomial};

use crate::analysis::{Analysis, analyze};
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Graph, Node};
use crate::machine::{Evaluator, MOST_INSTRUCTIONS, Obstacle, vanishes};
use crate::syntax::Purpose;
use crate::{Diagnostic, syntax};

/// How text is read.
#[derive(Clone, Debug)]
pub struct Compiler {
    pub(crate) syntax: syntax::Options,
    modulus: Option<WordField>,
    max_coefficient_bits: u64,
    pub(crate) is_complete: bool,
}

impl Default for Compiler {
    fn default() -> Self {
        Self::new()
    }
}

impl Compiler {
    /// The longest text, in bytes.
    pub const MAX_TEXT: usize = 1 << 30;

    /// Reads expressions over ℚ, with the variables in natural order: x2 before x10.
    pub fn new() -> Self {
        Self {
            syntax: syntax::Options::default(),
            modulus: None,
            max_coefficient_bits: Lifter::DEFAULT_MAX_COEFFICIENT_BITS,
            is_complete: false,
        }
    }

    /// Fixes the variables and their order. Any other undefined name is then an error.
    #[must_use]
    pub fn variables(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.syntax.variables = Some(spelled(names));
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
        self.syntax.functions = spelled(names);
        self
    }

    /// Takes the determinant of each matrix instead of its entries, and also reads tables such as CSV.
    #[must_use]
    pub fn determinants(mut self) -> Self {
        self.syntax.purpose = Purpose::Determinants;
        self
    }

    /// Takes the entries of each matrix's inverse, in row order, and also reads tables such as CSV.
    #[must_use]
    pub fn inverses(mut self) -> Self {
        self.syntax.purpose = Purpose::Inverses;
        self
    }

    /// Takes this variable for a square root of −1. The program still has it as a coordinate: see
    /// [`Lifter::functions_with_imaginary`]. It follows any declared variables that lack it.
    #[must_use]
    pub fn imaginary(mut self, name: &str) -> Self {
        self.syntax.imaginary = spelled([name]).pop();
        self
    }

    /// Reads the text for use modulo one prime: a division by zero there is an error, and the size of
    /// coefficients does not matter.
    #[must_use]
    pub fn modulus(self, field: WordField) -> Self {
        Self {
            modulus: Some(field),
            ..self
        }
    }

    /// Refuses text whose coefficients may have more bits than this.
    #[must_use]
    pub fn max_coefficient_bits(self, bits: u64) -> Self {
        Self {
            max_coefficient_bits: bits,
            ..self
        }
    }

    /// States that no end of the text can be missing, as a checksum shows. There is then no note that it
    /// may be truncated.
    #[must_use]
    pub fn complete(self) -> Self {
        Self {
            is_complete: true,
            ..self
        }
    }

    /// The program that computes the results of `text`.
    ///
    /// # Errors
    /// If the text is malformed, has two readings, divides by zero, or is beyond a limit.
    pub fn compile(&self, text: &str) -> Result<Program, Diagnostic> {
        let program = check_length(text)
            .and_then(|()| self.assemble(syntax::parse(text, &self.syntax)?, text));
        program.map_err(|fault| fault.locate(text))
    }

    /// The program of a graph whose offsets refer to `text`.
    pub(crate) fn assemble(&self, parsed: syntax::Text, text: &str) -> Parsed<Program> {
        let analysis = analyze(
            &parsed.graph,
            self.modulus.is_none().then_some(self.max_coefficient_bits),
        )?;
        let imaginary = parsed
            .variables
            .iter()
            .position(|name| Some(name) == self.syntax.imaginary.as_ref());
        self.try_out(&parsed.graph, &analysis, imaginary)?;
        let notes = parsed
            .notes
            .into_iter()
            .map(|note| note.locate(text))
            .collect();
        Ok(Program {
            graph: parsed.graph,
            variables: parsed.variables,
            names: parsed.names,
            analysis,
            notes,
            is_opaque: false,
            modulus: self.modulus,
        })
    }

    /// Finds divisions by zero and matrices that are too large, by compiling for a large field.
    fn try_out(&self, graph: &Graph, analysis: &Analysis, imaginary: Option<usize>) -> Parsed<()> {
        let has_determinant = graph.nodes.iter().any(|node| matches!(node, Node::Det(_)));
        if analysis.is_integral && (!has_determinant || graph.variables == 0) {
            return Ok(());
        }
        let obstacle = match self.modulus {
            Some(base) => match generic_extension(base, analysis.inner_degree)
                .filter(|_| !analysis.is_integral)
            {
                Some(field) => Evaluator::new(graph, field, Hints::new()).err(),
                None => Evaluator::new(graph, base, Hints::new()).err(),
            },
            None => {
                // One prime may divide a denominator, but two fresh ones do not.
                let mut primes = Primes::new();
                let mut rng = Rng::new(Rng::fresh_seed());
                let mut obstacle =
                    || Evaluator::new(graph, primes.fourier(&mut rng), Hints::new()).err();
                let at_imaginary = || imaginary.and_then(|_| vanishes(graph, imaginary).err());
                obstacle()
                    .and_then(|_| obstacle())
                    .or_else(|| at_imaginary().and_then(|_| at_imaginary()))
            }
        };
        let modulo = self.modulus.map_or(String::new(), |field| {
            format!(" modulo {}", field.modulus())
        });
        match obstacle {
            None => Ok(()),
            Some(Obstacle::DividesByZero(node)) => {
                fault(graph.offsets[node], format!("division by zero{modulo}"))
            }
            Some(Obstacle::Singular(node)) => fault(
                graph.offsets[node],
                format!("the matrix is singular{modulo}"),
            ),
            Some(Obstacle::TooLong(node)) => limit(
                graph.offsets[node],
                format!("one evaluation exceeds the limit of {MOST_INSTRUCTIONS} operations"),
            ),
        }
    }
}

pub(crate) fn check_length(text: &str) -> Parsed<()> {
    if text.len() > Compiler::MAX_TEXT {
        return limit(
            0,
            format!("the text exceeds the limit of {} bytes", Compiler::MAX_TEXT),
        );
    }
    Ok(())
}

/// The names as the text's own names are spelled.
pub(crate) fn spelled(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let spell = |name: &str| syntax::variable_name(name).unwrap_or_else(|| name.into());
    names.into_iter().map(|name| spell(name.as_ref())).collect()
}

/// Text compiled to a straight-line program: a black box over every field.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) graph: Graph,
    variables: Vec<String>,
    names: Vec<Option<String>>,
    analysis: Analysis,
    notes: Vec<Diagnostic>,
    pub(crate) is_opaque: bool,
    modulus: Option<WordField>,
}

impl Program {
    /// The variables' names, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// For each output, the name that the text defined it with, if it has one.
    pub fn output_names(&self) -> &[Option<String>] {
        &self.names
    }

    /// Bounds on all outputs, or `None` if the text divides by a variable.
    pub fn degrees(&self) -> Option<&Degrees> {
        self.analysis.degrees.as_ref()
    }

    /// What was read in one of several possible ways. Show these to whoever wrote the text.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// The same program as a box that gives only its values: no bounds, and no divisors.
    #[must_use]
    pub fn opaque(self) -> Self {
        Self {
            is_opaque: true,
            ..self
        }
    }

    /// The black box over `field`, or `None` if the program divides by zero there.
    pub fn over<F: Field>(&self, field: F) -> Option<Evaluator<'_, F>> {
        let bounds = match self.kind() {
            Kind::Polynomial(degrees) => Hints::new().with_degrees(degrees),
            // No check in this field can cover more, and the bound is often far too high.
            Kind::Quotient(Some(degree)) if field.order() / 2u32 > degree.into() => {
                Hints::new().with_quotient_degree(degree)
            }
            _ => Hints::new(),
        };
        Evaluator::new(&self.graph, field, bounds).ok()
    }

    /// The polynomial of one output, if the text already has it as a sum of terms.
    pub fn expanded(&self, output: usize) -> Option<Polynomial<Rational>> {
        self.graph.sum_of_terms(*self.graph.outputs.get(output)?)
    }

    /// The numerator and the denominator of one output as they are written, if the text has each as a
    /// sum of terms. They may share a factor.
    pub fn quotient(&self, output: usize) -> Option<[Polynomial<Rational>; 2]> {
        let sides = self.graph.sides(*self.graph.outputs.get(output)?)?;
        let one = || Polynomial::constant(Rational::ONE, self.variables.len());
        Some(sides.map(|side| {
            side.and_then(|node| self.graph.sum_of_terms(node))
                .unwrap_or_else(one)
        }))
    }

    /// The program for one output alone, with that output's own bounds. `None` if there is no such output.
    pub fn select(&self, output: usize) -> Option<Self> {
        let graph = self
            .graph
            .clone()
            .keeping(vec![*self.graph.outputs.get(output)?]);
        let analysis = analyze(&graph, None).ok()?;
        Some(Self {
            graph,
            variables: self.variables.clone(),
            names: vec![self.names[output].clone()],
            analysis,
            notes: Vec::new(),
            is_opaque: self.is_opaque,
            modulus: self.modulus,
        })
    }
}

impl ModularBox for Program {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(Box::new(self.over(field)?))
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        Some(Box::new(self.over(field)?))
    }

    fn kind(&self) -> Kind {
        // The bound doubles with each level of nested fractions, and beyond any field it is of no use.
        let degree = Some(self.analysis.quotient_degree as u128).filter(|&degree| degree < 1 << 90);
        // No values in such a field could show the degree.
        let is_hidden = self
            .modulus
            .is_some_and(|field| reaches_field(field, degree.unwrap_or(0) as f64));
        if self.is_opaque && !is_hidden {
            return Kind::Unknown;
        }
        self.degrees()
            .cloned()
            .map_or(Kind::Quotient(degree), Kind::Polynomial)
    }

    fn coefficient_bits(&self) -> Option<u64> {
        // Denominators are bounded by their product, which for long programs says nothing.
        self.degrees().filter(|_| !self.is_opaque).map(|_| {
            self.analysis
                .coefficient_bits
                .ceil()
                .min(f64::from(u32::MAX)) as u64
        })
    }

    fn is_integral(&self) -> bool {
        self.analysis.is_integral && !self.is_opaque
    }

    fn divisors(&self) -> Vec<Polynomial<Rational>> {
        if self.is_opaque {
            Vec::new()
        } else {
            self.graph.divisors()
        }
    }
}
