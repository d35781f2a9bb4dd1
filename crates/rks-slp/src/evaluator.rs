//! A graph as a black box over one field.
//!
//! One run at a random point records the operations, with every determinant's pivots fixed. A point
//! at which one of those pivots or a divisor is zero is then run again alone, with its own pivots.

use rks_field::{Extension, Field, PolyRing, Rng, WordField};
use rks_poly::wrapping::Batch;
use rks_poly::{Answers, Batching, BlackBox, BoxError, Hints, answer_batches};

use crate::graph::Graph;
use crate::interpreter::{evaluate, interpret};
use crate::leaves::Leaves;
use crate::machine::{Code, Registers};
use crate::obstacle::Obstacle;
use crate::tracer::Tracer;

/// A divisor that is zero at this many random points is taken to be zero.
const SAMPLES: usize = 4;
/// So many points spread the cost of an inversion.
const LEAST_BATCH: usize = 512;

/// A straight-line program as a black box over one field.
#[derive(Debug)]
pub struct Evaluator<'a, F: Field> {
    graph: &'a Graph,
    /// What the text says about its degrees.
    bounds: Hints,
    ring: PolyRing<F>,
    leaves: Leaves<F>,
    code: Code<F::Elem>,
}

impl Graph {
    /// The black box over `field` that states these `bounds`.
    #[inline(never)]
    pub fn over<F: Field>(&self, field: F, bounds: Hints) -> Result<Evaluator<'_, F>, Obstacle> {
        let leaves = Leaves::new(&field, self)?;
        let mut rng = Rng::new(0);
        let mut attempts = 1..SAMPLES;
        let code = loop {
            let sample = leaves.at(&field.random_units(self.variables, &mut rng));
            let mut tracer = Tracer::new(field, sample, leaves.constants());
            match interpret(self, &mut tracer) {
                Ok(outputs) => break tracer.finish(&outputs),
                Err(Obstacle::DividesByZero(_) | Obstacle::Singular(_))
                    if attempts.next().is_some() => {}
                Err(obstacle) => return Err(obstacle),
            }
        };
        Ok(Evaluator {
            graph: self,
            bounds,
            ring: PolyRing::new(&field),
            leaves,
            code,
        })
    }

    /// [`Graph::over`] for a word field. It is compiled here, so that no crate above compiles the machine again.
    pub fn modulo(
        &self,
        field: WordField,
        bounds: Hints,
    ) -> Result<Box<dyn BlackBox<WordField> + '_>, Obstacle> {
        Ok(Box::new(self.over(field, bounds)?))
    }

    /// The same for an extension.
    pub fn over_extension(
        &self,
        field: Extension,
        bounds: Hints,
    ) -> Result<Box<dyn BlackBox<Extension> + '_>, Obstacle> {
        Ok(Box::new(self.over(field, bounds)?))
    }
}

impl<F: Field> Evaluator<'_, F> {
    fn answer(
        &self,
        batch: Batch<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let field = self.field();
        let mut source = match batch {
            Batch::Points(points) => self.leaves.at_points(points),
            Batch::Progression(progression) => self.leaves.along(&self.ring, progression),
        };
        let mut registers = Registers::new(field, &self.code, batch.count());
        for first in (0..batch.count()).step_by(registers.block()) {
            let points = first..batch.count().min(first + registers.block());
            let inputs = &mut |leaf, values: &mut _| source.fill(leaf, first, values);
            for index in registers.run(points, inputs, answers) {
                let leaves = match batch {
                    Batch::Points(points) => self.leaves.at(points.get(index)),
                    Batch::Progression(progression) => {
                        self.leaves.at(&progression.point(&field, index))
                    }
                };
                match evaluate(self.graph, field, leaves) {
                    Ok(values) => (0..)
                        .zip(values)
                        .for_each(|(output, value)| answers.set(index, output, value)),
                    Err(_) => answers.decline(index),
                }
            }
        }
        Ok(())
    }
}

impl<F: Field> BlackBox<F> for Evaluator<'_, F> {
    fn field(&self) -> F {
        *self.ring.field()
    }

    fn variables(&self) -> usize {
        self.graph.variables
    }

    fn outputs(&self) -> usize {
        self.graph.outputs.len()
    }

    fn hints(&self) -> Hints {
        // Long sums are evaluated in quasi-linear time, which pays on runs as long as they are.
        let least = self.leaves.longest_transformed().max(LEAST_BATCH);
        self.bounds.clone().with_batching(Batching::Parallel(least))
    }

    answer_batches!(F);
}
