//! The linear equations for one output's open parts on one curve.
//!
//! A probe at t gives numerator(t) − value·denominator(t) = 0. A side whose total is known gives one
//! more equation, at t = 1.

use std::ops::Range;

use rks_field::{Field, slices};
use rks_linalg::{Block, Lu, solve_blocks};

use crate::parts::{DENOMINATOR, NUMERATOR, Parts};

/// Elimination is cubic. Beyond this many unknowns for each run of consecutive powers, the quadratic
/// method is faster.
const UNKNOWNS_PER_RUN: usize = 12;

pub(crate) struct Equations<'a, F: Field> {
    field: &'a F,
    parts: &'a Parts<F::Elem>,
    /// The t of each equation.
    nodes: Vec<F::Elem>,
    /// For each part, its power of t in each equation.
    powers: Vec<Vec<F::Elem>>,
    open: Vec<usize>,
    solver: Solver<F>,
}

enum Solver<F: Field> {
    /// With the denominator known, the matrix is the same on every curve.
    Shared(Lu<F>),
    /// The runs of open parts with consecutive powers.
    Blocks(Vec<Range<usize>>),
    Elimination,
}

impl<'a, F: Field> Equations<'a, F> {
    /// For this many `curves`, which are all probed at these `parameters`.
    pub fn new(
        field: &'a F,
        parts: &'a Parts<F::Elem>,
        parameters: &[F::Elem],
        curves: usize,
    ) -> Self {
        let list = &parts.list;
        let mut nodes = parameters.to_vec();
        nodes.extend(parts.totals.iter().flatten().map(|_| field.one()));
        let follows =
            |a: usize, b: usize| list[a].side == list[b].side && list[a].power + 1 == list[b].power;
        let mut powers = Vec::<Vec<_>>::new();
        for (index, part) in list.iter().enumerate() {
            let mut column = nodes.clone();
            if index > 0 && follows(index - 1, index) {
                slices::mul(field, &mut column, &powers[index - 1]);
            } else {
                slices::pow(field, &mut column, part.power.into());
            }
            powers.push(column);
        }
        let open: Vec<usize> = (0..list.len())
            .filter(|&index| list[index].is_open())
            .collect();
        let runs: Vec<_> = open
            .chunk_by(|&a, &b| b == a + 1 && follows(a, b))
            .map(|run| run[0]..run[0] + run.len())
            .collect();
        let size = open.len();
        let is_shared =
            size == parameters.len() && open.iter().all(|&index| list[index].side == NUMERATOR);
        let eliminations_saved = if is_shared { curves } else { 1 };
        let solver = if size > UNKNOWNS_PER_RUN * runs.len() * eliminations_saved {
            Solver::Blocks(runs)
        } else if is_shared {
            let columns: Vec<_> = open.iter().map(|&index| &powers[index]).collect();
            Solver::Shared(Lu::from_columns(field, size, &columns))
        } else {
            Solver::Elimination
        };
        Self {
            field,
            parts,
            nodes,
            powers,
            open,
            solver,
        }
    }

    /// The open parts on the curve with the index `curve`, where the probes gave these `values`.
    pub fn solve(&self, curve: usize, values: &[F::Elem]) -> Option<Vec<F::Elem>> {
        let field = self.field;
        let list = &self.parts.list;
        let size = self.nodes.len();
        // What each side is multiplied by in each equation, and what the two then add up to.
        let mut multipliers = [
            vec![field.one(); values.len()],
            values.iter().map(|&value| field.neg(value)).collect(),
        ];
        let mut right = vec![field.zero(); values.len()];
        for side in [NUMERATOR, DENOMINATOR] {
            if let Some(totals) = &self.parts.totals[side] {
                multipliers[side].push(field.one());
                multipliers[1 - side].push(field.zero());
                right.push(totals[curve]);
            }
        }
        for side in [NUMERATOR, DENOMINATOR] {
            let mut known = vec![field.zero(); size];
            for (part, powers) in list.iter().zip(&self.powers) {
                if part.side == side && !part.is_open() {
                    slices::add_scaled(field, &mut known, field.neg(part.values[curve]), powers);
                }
            }
            slices::add_product(field, &mut right, &known, &multipliers[side]);
        }
        let column = |index: usize| {
            let mut column = self.powers[index].clone();
            slices::mul(field, &mut column, &multipliers[list[index].side]);
            column
        };
        match &self.solver {
            Solver::Shared(lu) => lu.solve(&right).ok(),
            Solver::Blocks(runs) => {
                let blocks: Vec<_> = runs
                    .iter()
                    .map(|run| Block::new(run.len(), column(run.start)))
                    .collect();
                solve_blocks(field, &self.nodes, &blocks, &right).ok()
            }
            Solver::Elimination => {
                let columns: Vec<_> = self.open.iter().map(|&index| column(index)).collect();
                Lu::from_columns(field, size, &columns).solve(&right).ok()
            }
        }
    }
}
