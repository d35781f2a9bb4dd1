//! A straight-line program as a black box for all primes.

use std::sync::Arc;

use rks_field::{Extension, Field, Rng, WordField};
use rks_lift::engine::{Primes, generic_extension, reaches_field};
use rks_lift::{Kind, ModularBox, Rational};
use rks_poly::{BlackBox, Degrees, Hints, Polynomial, RelatedPoint};
use rks_slp::{
    Analysis, Diagnostic, Evaluator, Graph, HIDDEN_RELATION, NO_POINT, Node, Obstacle, Parsed,
    Relations, ZeroTests, analyze, fault,
};

/// Text compiled to a straight-line program: a black box over every field.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) graph: Graph,
    labels: Labels,
    analysis: Analysis,
    pub(crate) is_opaque: bool,
    modulus: Option<WordField>,
    pub(crate) relations: Arc<Relations>,
    /// Whether its related points respect the meanings of declared calls.
    is_meant: bool,
}

/// What a program keeps of its text for people.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    /// See [`Program::variables`].
    pub variables: Vec<String>,
    /// See [`Program::output_names`].
    pub outputs: Vec<Option<String>>,
    /// See [`Program::notes`].
    pub notes: Vec<Diagnostic>,
    /// See [`Program::shape`].
    pub shape: Option<[usize; 2]>,
    /// What the ranks in the text have cost.
    pub zero_tests: ZeroTests,
}

/// The program of `graph` for use over the field of its `relations`.
pub(crate) fn checked(
    graph: Graph,
    labels: Labels,
    relations: Relations,
    max_coefficient_bits: u64,
) -> Parsed<Program> {
    let modulus = relations.modulus;
    let program = Program {
        analysis: analyze(&graph, modulus.is_none().then_some(max_coefficient_bits))?,
        graph,
        labels,
        is_opaque: false,
        modulus,
        relations: Arc::new(relations),
        is_meant: false,
    };
    let field = modulus.map_or(String::new(), |field| {
        format!(" modulo {}", field.modulus())
    });
    if let Some(obstacle) = program.obstacle() {
        return Err(obstacle.fault(&program.graph, &field));
    }
    let relations = &program.relations;
    if relations.binding().next().is_some()
        && let Some(obstacle) = program.related_obstacle(false)?
    {
        return Err(obstacle.fault(&program.graph, &field));
    }
    if !relations.meanings.is_empty()
        && let Some(obstacle) = program.related_obstacle(true)?
    {
        let offset = obstacle.fault(&program.graph, "").offset();
        return fault(offset, HIDDEN_RELATION);
    }
    Ok(program)
}

/// The program of a `graph` whose variables are independent.
pub(crate) fn independent(graph: Graph, modulus: Option<WordField>) -> Parsed<Program> {
    checked(
        graph,
        Labels::default(),
        Relations {
            modulus,
            ..Relations::default()
        },
        u64::MAX,
    )
}

impl Program {
    /// The variables' names, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.labels.variables
    }

    /// For each output, the name that the text defined it with, if it has one.
    pub fn output_names(&self) -> &[Option<String>] {
        &self.labels.outputs
    }

    /// Bounds on all outputs, or `None` if the text divides by a variable.
    pub fn degrees(&self) -> Option<&Degrees> {
        self.analysis.degrees.as_ref()
    }

    /// What was read in one of several possible ways. Show these to whoever wrote the text.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.labels.notes
    }

    /// The rows and columns of the matrix that the outputs are the entries of, if they are an echelon form or a basis.
    pub fn shape(&self) -> Option<[usize; 2]> {
        self.labels.shape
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
        self.graph.over(field, self.bounds(&field)).ok()
    }

    /// The polynomial of one output, if the text already has it as a sum of terms.
    pub fn expanded(&self, output: usize) -> Option<Polynomial<Rational>> {
        self.graph.sum_of_terms(*self.graph.outputs.get(output)?)
    }

    /// The numerator and the denominator of one output as they are written, if the text has each as a
    /// sum of terms. They may share a factor.
    pub fn quotient(&self, output: usize) -> Option<[Polynomial<Rational>; 2]> {
        let sides = self.graph.sides(*self.graph.outputs.get(output)?)?;
        let one = || Polynomial::constant(Rational::ONE, self.graph.variables);
        Some(sides.map(|side| {
            side.and_then(|node| self.graph.sum_of_terms(node))
                .unwrap_or_else(one)
        }))
    }

    /// The program for one output alone, with that output's own bounds. `None` if there is no such output.
    pub fn select(&self, output: usize) -> Option<Self> {
        let mut graph = self.graph.extract(&[*self.graph.outputs.get(output)?]);
        graph.variables = self.graph.variables;
        let labels = Labels {
            variables: self.labels.variables.clone(),
            outputs: vec![self.labels.outputs.get(output)?.clone()],
            zero_tests: self.labels.zero_tests,
            ..Labels::default()
        };
        Some(Self {
            labels,
            relations: Arc::clone(&self.relations),
            ..self.with_graph(graph)?
        })
    }

    /// The same polynomials with the bounds that hold where the variable `unit` is a number.
    pub(crate) fn with_number(&self, unit: usize) -> Option<Self> {
        let degrees = self
            .degrees()
            .and_then(|_| rks_slp::degrees_without(&self.graph, unit as u32))?;
        let mut program = self.clone();
        program.analysis.degrees = Some(degrees);
        Some(program)
    }

    /// Another graph for the same use, without labels or relations.
    pub(crate) fn with_graph(&self, graph: Graph) -> Option<Self> {
        Some(Self {
            analysis: analyze(&graph, None).ok()?,
            graph,
            labels: Labels::default(),
            relations: Arc::default(),
            ..*self
        })
    }

    /// The same for use over ℚ.
    pub(crate) fn over_rationals(self) -> Self {
        Self {
            modulus: None,
            ..self
        }
    }

    fn bounds<F: Field>(&self, field: &F) -> Hints {
        match self.kind() {
            Kind::Polynomial(degrees) => Hints::new().with_degrees(degrees),
            // No check in this field can cover more, and the bound is often far too high.
            Kind::Quotient(Some(degree)) if field.order() / 2u32 > degree.into() => {
                Hints::new().with_quotient_degree(degree)
            }
            _ => Hints::new(),
        }
    }

    /// Finds divisions by zero and matrices that are too large, by compiling for a large field.
    fn obstacle(&self) -> Option<Obstacle> {
        let graph = &self.graph;
        let analysis = &self.analysis;
        let has_determinant = graph
            .nodes
            .iter()
            .any(|node| matches!(node, Node::Det(_) | Node::Resultant(_)));
        if analysis.is_integral && (!has_determinant || graph.variables == 0) {
            return None;
        }
        if let Some(base) = self.modulus {
            let extension = generic_extension(base, analysis.inner_degree);
            return match extension.filter(|_| !analysis.is_integral) {
                Some(field) => graph.over_extension(field, Hints::new()).err(),
                None => graph.modulo(base, Hints::new()).err(),
            };
        }
        // One prime may divide a denominator, but two fresh ones do not.
        let mut primes = Primes::new();
        let mut rng = Rng::new(Rng::fresh_seed());
        let mut at_a_prime = || graph.modulo(primes.fourier(&mut rng), Hints::new()).err();
        at_a_prime().and_then(|_| at_a_prime())
    }

    /// Finds the divisors that a relation makes zero. One point with a value shows that there are none.
    fn related_obstacle(&self, is_meant: bool) -> Parsed<Option<Obstacle>> {
        const POINTS: usize = 3;
        let mut rng = Rng::new(Rng::fresh_seed());
        let mut obstacle = None;
        for _ in 0..POINTS {
            let Some(point) = self.relations.related_point(is_meant, &mut rng) else {
                return fault(0, NO_POINT);
            };
            let coordinates = &point.coordinates()[..self.graph.variables];
            let divides = !self.analysis.is_integral;
            obstacle = divides
                .then(|| self.graph.values_at(&point.field(), coordinates).err())
                .flatten();
            if obstacle.is_none() {
                break;
            }
        }
        Ok(obstacle)
    }
}

/// The relations among a program's variables.
pub fn relations(program: &Program) -> &Relations {
    &program.relations
}

/// What the ranks in a program's text have cost.
pub fn zero_tests(program: &Program) -> ZeroTests {
    program.labels.zero_tests
}

/// The same program, whose related points respect what its declared calls mean. `None` if none is understood.
pub fn as_meant(program: &Program) -> Option<Program> {
    (!program.relations.meanings.is_empty()).then(|| Program {
        is_meant: true,
        ..program.clone()
    })
}

impl ModularBox for Program {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        self.graph.modulo(field, self.bounds(&field)).ok()
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        self.graph.over_extension(field, self.bounds(&field)).ok()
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
        let bits = self.analysis.coefficient_bits.ceil().min(u32::MAX.into());
        (self.degrees().is_some() && !self.is_opaque).then_some(bits as u64)
    }

    fn related_point(&self, rng: &mut Rng) -> Result<Option<RelatedPoint>, rks_lift::Error> {
        if !self.is_meant && !self.relations.need_normal_form() {
            return Ok(None);
        }
        match self.relations.related_point(self.is_meant, rng) {
            None => Err(rks_lift::interp::Error::InvalidInput(NO_POINT).into()),
            point => Ok(point),
        }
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
