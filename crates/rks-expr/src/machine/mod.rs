//! Evaluates a graph over one field, a block of points at a time.
//!
//! One run at a random point records the operations, with every determinant's pivots fixed. A point
//! at which one of those pivots or a divisor is zero is then run again alone, with its own pivots.

mod calculator;
mod constant_block;
mod elimination;
mod interpreter;
mod leaves;
mod recorder;
mod registers;
mod toeplitz;

use rks_field::{Field, PolyRing, Rng, slices};
use rks_lift::engine::{Primes, imaginary_unit};
use rks_poly::{Answers, Batching, BlackBox, BoxError, Hints, Points, Progression};

use crate::graph::Graph;
pub(crate) use interpreter::Obstacle;
use interpreter::{Plain, interpret};
use leaves::{CHAINS, LeafSource, Leaves};
pub(crate) use recorder::MOST_INSTRUCTIONS;
use recorder::Recorder;
use registers::{Code, Instruction, Operation};

/// A divisor that is zero at this many random points is taken to be zero.
const SAMPLES: usize = 4;
/// The registers of one block should fit in the second-level cache.
const REGISTER_BYTES: usize = 384 << 10;
/// The longest block. It spreads the cost of one inversion, and still keeps its operands in the first-level cache.
const LONGEST_BLOCK: usize = 512;
const CACHE_LINE: usize = 64;

/// A [`Program`](crate::Program) as a black box over one field.
#[derive(Debug)]
pub struct Evaluator<'a, F: Field> {
    graph: &'a Graph,
    /// What the text says about its degrees.
    bounds: Hints,
    ring: PolyRing<F>,
    leaves: Leaves<F>,
    code: Code<F::Elem>,
}

impl<'a, F: Field> Evaluator<'a, F> {
    pub(crate) fn new(graph: &'a Graph, field: F, bounds: Hints) -> Result<Self, Obstacle> {
        let leaves = Leaves::new(&field, graph)?;
        let mut rng = Rng::new(0);
        let mut attempts = 0;
        let code = loop {
            let sample = leaves.at(&field.random_units(graph.variables, &mut rng));
            let mut recorder = Recorder::new(&field, &leaves, &sample);
            match interpret(graph, &mut recorder) {
                Ok(outputs) => break recorder.finish(&outputs),
                Err(Obstacle::DividesByZero(_) | Obstacle::Singular(_))
                    if attempts + 1 < SAMPLES =>
                {
                    attempts += 1
                }
                Err(obstacle) => return Err(obstacle),
            }
        };
        Ok(Self {
            graph,
            bounds,
            ring: PolyRing::new(&field),
            leaves,
            code,
        })
    }

    fn run(
        &self,
        mut source: LeafSource<'_, F>,
        len: usize,
        point: impl Fn(usize) -> Vec<F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) {
        let field = self.ring.field();
        let fitting = REGISTER_BYTES / size_of::<F::Elem>() / self.code.registers.max(1);
        let block = fitting.clamp(64, LONGEST_BLOCK).min(len).max(1);
        let block = if block < len {
            block / CHAINS * CHAINS
        } else {
            block
        };
        // A vector that straddles two cache lines takes two loads. The spare line keeps registers from
        // competing for the same sets of the cache.
        let line = (CACHE_LINE / size_of::<F::Elem>()).max(1);
        let stride = if block < line {
            block
        } else {
            block.next_multiple_of(line) + line
        };
        let mut memory = vec![field.zero(); stride * self.code.registers + line];
        let padding = memory.as_ptr().align_offset(CACHE_LINE).min(line);
        let mut registers: Vec<_> = memory[padding..].chunks_exact_mut(stride).collect();
        for first in (0..len).step_by(block) {
            let count = block.min(len - first);
            let mut exceptions = Vec::new();
            for instruction in &self.code.instructions {
                let Instruction {
                    operation,
                    target,
                    sources: [a, b],
                } = *instruction;
                let register = std::mem::take(&mut registers[target as usize]);
                let values = &mut register[..count];
                let a = &registers[a as usize];
                let b = &registers[b as usize];
                let mut note = |values: &[F::Elem], zero: bool| {
                    exceptions.extend((0..count).filter(|&i| field.is_zero(values[i]) == zero))
                };
                match operation {
                    Operation::Leaf(leaf) => source.fill(leaf as usize, first, values),
                    Operation::Fill(constant) => values.fill(constant),
                    Operation::Copy => values.copy_from_slice(&a[..count]),
                    Operation::Add => slices::add(field, values, a),
                    Operation::Sub => slices::sub(field, values, a),
                    Operation::Mul => slices::mul(field, values, a),
                    Operation::Scale(factor) => slices::scale(field, values, factor),
                    Operation::AddScaled(factor) => slices::add_scaled(field, values, factor, a),
                    Operation::AddProduct => slices::add_product(field, values, a, b),
                    Operation::SetProduct(base) => {
                        let base = base.map(|base| &*registers[base as usize]);
                        slices::set_product(field, values, base, a, b)
                    }
                    Operation::Invert if slices::invert(field, values) => {}
                    Operation::Invert => note(values, true),
                    Operation::RequireZero => note(values, false),
                    Operation::Output(output) => {
                        answers.column(output as usize)[first..][..count].copy_from_slice(values)
                    }
                }
                registers[target as usize] = register;
            }
            exceptions.sort_unstable();
            exceptions.dedup();
            exceptions
                .into_iter()
                .for_each(|i| self.run_alone(&point(first + i), first + i, answers));
        }
    }

    fn run_alone(&self, point: &[F::Elem], index: usize, answers: &mut Answers<'_, F::Elem>) {
        match interpret(
            self.graph,
            &mut Plain {
                field: self.ring.field(),
                leaves: &self.leaves.at(point),
            },
        ) {
            Ok(values) => values
                .into_iter()
                .enumerate()
                .for_each(|(output, value)| answers.set(index, output, value)),
            Err(_) => answers.decline(index),
        }
    }
}

/// Whether the graph's first output is zero as a function, but for a chance of its degree in 2⁶³. The
/// variable `imaginary` is a square root of −1.
pub(crate) fn vanishes(graph: &Graph, imaginary: Option<usize>) -> Result<bool, Obstacle> {
    let mut rng = Rng::new(Rng::fresh_seed());
    let field = Primes::new().uniform_with_imaginary_unit(&mut rng);
    let mut point = field.random_units(graph.variables, &mut rng);
    if let Some(coordinate) = imaginary.and_then(|variable| point.get_mut(variable)) {
        *coordinate = imaginary_unit(&field).expect("the prime was drawn to have one");
    }
    let leaves = Leaves::new(&field, graph)?.at(&point);
    let values = interpret(
        graph,
        &mut Plain {
            field: &field,
            leaves: &leaves,
        },
    )?;
    Ok(field.is_zero(values[0]))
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
        let least = self.leaves.longest_transformed().max(LONGEST_BLOCK);
        self.bounds.clone().with_batching(Batching::Parallel(least))
    }

    fn evaluate(
        &self,
        points: Points<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        self.run(
            self.leaves.at_points(points),
            points.len(),
            |index| points.get(index).to_vec(),
            answers,
        );
        Ok(())
    }

    fn evaluate_progression(
        &self,
        progression: Progression<'_, F::Elem>,
        answers: &mut Answers<'_, F::Elem>,
    ) -> Result<(), BoxError> {
        let point = |index| progression.point(self.ring.field(), index);
        self.run(
            self.leaves.along(&self.ring, progression),
            progression.len(),
            point,
            answers,
        );
        Ok(())
    }
}
