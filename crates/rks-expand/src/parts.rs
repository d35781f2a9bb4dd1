//! Outputs that each have few of the variables, and share little, are expanded one by one in their own.
//!
//! Together they would cost the product of the outputs and the variables in each probe, and more.

use rks_field::parallel::Tasks;
use rks_lift::interp::engine::quietly;
use rks_lift::{Interpolation, Lifter, Report};
use rks_slp::{Graph, Node};

use crate::program::Program;

/// With fewer of either, the product is small.
pub(crate) const LEAST_OUTPUTS: usize = 32;
pub(crate) const LEAST_VARIABLES: usize = 64;
/// On average an output may have one variable in this many.
const VARIABLE_SHARE: usize = 8;
/// The parts together may be this many times as long as the whole.
const MOST_REPETITION: usize = 8;

struct Part {
    program: Program,
    /// Those of its variables among all.
    places: Vec<usize>,
    imaginary: Option<usize>,
}

/// A program for each output, in its own variables.
pub struct Parts {
    list: Vec<Part>,
    variables: usize,
}

/// Expands one part, given the place of its imaginary unit.
type Expand<'a, T, E> =
    &'a (dyn Fn(&Program, Option<usize>, &Lifter) -> Result<Interpolation<T>, E> + Sync);

impl Parts {
    /// `None` if the outputs are better found together.
    pub fn of(program: &Program, imaginary: Option<usize>) -> Option<Self> {
        let graph = &program.graph;
        if graph.outputs.len() < LEAST_OUTPUTS || graph.variables < LEAST_VARIABLES {
            return None;
        }
        let spare_variables = graph.outputs.len() * graph.variables / VARIABLE_SHARE;
        Self::within(program, imaginary, MOST_REPETITION, spare_variables)
    }

    /// For work that serves one output at a time. `None` if the outputs share most of their operations.
    pub fn unshared(program: &Program) -> Option<Self> {
        Self::within(program, None, 2, usize::MAX)
    }

    fn within(
        program: &Program,
        imaginary: Option<usize>,
        repetition: usize,
        mut spare_variables: usize,
    ) -> Option<Self> {
        let graph = &program.graph;
        let mut spare_length = repetition * (length(graph) + graph.outputs.len());
        let mut list = Vec::with_capacity(graph.outputs.len());
        for &output in &graph.outputs {
            let own = graph.extract(&[output]);
            let all: Vec<_> = (0..own.nodes.len() as u32).collect();
            let variables = own.variables_of(&all).into_iter();
            let mut places: Vec<_> = variables.map(|variable| variable as usize).collect();
            places.sort_unstable();
            places.dedup();
            spare_length = spare_length.checked_sub(length(&own))?;
            spare_variables = spare_variables.checked_sub(places.len())?;
            let place =
                |variable: u32| places.partition_point(|&other| other < variable as usize) as u32;
            list.push(Part {
                program: program.with_graph(own.renamed(&place, places.len()))?,
                imaginary: imaginary.and_then(|unit| places.binary_search(&unit).ok()),
                places,
            });
        }
        Some(Self {
            list,
            variables: graph.variables,
        })
    }

    /// The results of all parts, each put back `among` all variables. They share the error bound.
    ///
    /// # Errors
    /// The first of a part.
    pub fn expand<T: Send, E: Send>(
        self,
        lifter: &Lifter,
        expand: Expand<'_, T, E>,
        among: fn(T, &[usize], usize) -> T,
    ) -> Result<Interpolation<T>, E> {
        let options = lifter.settings().0;
        let mut session = options.session();
        session
            .meter()
            .announce("expanding the outputs one by one", 0);
        let mut rng = session.rng().fork();
        let share = session.allowance() / self.list.len() as f64;
        let options = options.clone().error_bound(share);
        let are_many = self.list.len() >= LEAST_OUTPUTS;
        let seeded = self.list.into_iter().map(|part| (part, rng.word()));
        let found = seeded.par_try_map(|(part, seed)| {
            // The stated factors are in all variables, and are only hints.
            let lifter = lifter.with_options(options.clone().seed(seed)).factors([]);
            let run = || expand(&part.program, part.imaginary, &lifter);
            let found = match are_many {
                true => quietly(run)?,
                false => run()?,
            };
            let report = found.report().clone();
            let result = among(found.into_results().remove(0), &part.places, self.variables);
            Ok::<_, E>((result, report))
        })?;
        let mut total = session.report();
        total.is_direct = found.iter().all(|(_, report)| report.is_direct);
        let (results, reports): (_, Vec<_>) = found.into_iter().unzip();
        reports
            .into_iter()
            .for_each(|report| add_report(&mut total, report));
        total.primes.dedup();
        Ok(Interpolation::new(results, total))
    }
}

fn length(graph: &Graph) -> usize {
    let length = |node: &Node| match node {
        Node::Terms(terms) => 1 + terms.len(),
        Node::Resultant(sides) => sides[0].len() + sides[1].len(),
        Node::Det(matrix) | Node::Solve(matrix, _) => matrix.entries.len(),
        _ => 1,
    };
    graph.nodes.iter().map(length).sum()
}

/// Adds the work of one step of a job to the `total`, whose wall time covers it already.
pub fn add_report(total: &mut Report, step: Report) {
    total.probes += step.probes;
    total.error_bound += step.error_bound;
    total.black_box_time += step.black_box_time;
    total.checkpoint_hits += step.checkpoint_hits;
    total.primes.extend(step.primes);
    total.retries.extend(step.retries);
}
