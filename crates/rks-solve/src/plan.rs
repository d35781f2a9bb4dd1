//! Eliminates a system at one point, and records what its targets need.
//!
//! The first pass takes all equations, and shows which are independent. The second takes those, and
//! shows which rows went into each. The third takes just the equations that the targets depend on, and
//! writes its steps down.

use std::ops::ControlFlow;

use rks_field::Field;
use rks_poly::ProbeError;
use rks_slp::machine::Tape;
use tracing::{field::Empty, info_span};

use crate::accumulator::Plain;
use crate::blocks::{BLOCK, Blocks, workers};
use crate::echelon::{Depth, Echelon};
use crate::recording::Recording;
use crate::tapes::Tapes;
use crate::{Error, System};

/// The equations between two reports of progress.
const REPORT_EVERY: usize = 1024;
/// Rows that are not fully reduced are given up once they take this many times the first pass's work.
const SPARE_WORK: usize = 2;
/// Steps and products are numbered in 32 bits.
const MOST_RECORDED_BYTES: u64 = 24 << 31;

/// One coefficient of the reduced row echelon form that is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    unknown: usize,
    of: Option<usize>,
}

impl Entry {
    /// The unknown that it helps to express.
    pub fn unknown(&self) -> usize {
        self.unknown
    }

    /// The free unknown that it multiplies, or `None` for the constant part.
    pub fn of(&self) -> Option<usize> {
        self.of
    }
}

pub(crate) type Observer<'a> =
    dyn Fn(&'static str, usize, usize) -> ControlFlow<()> + Send + Sync + 'a;

/// Limits the memory of an elimination, and reports its progress.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    pub max_memory: u64,
    pub observer: Option<&'a Observer<'a>>,
}

impl Watch<'_> {
    pub fn check(
        &self,
        stage: &'static str,
        done: usize,
        total: usize,
        bytes: u64,
    ) -> Result<(), Error> {
        let limit = self.max_memory.min(MOST_RECORDED_BYTES);
        if bytes > limit {
            return Err(Error::MemoryLimit(limit));
        }
        if !done.is_multiple_of(REPORT_EVERY) {
            return Ok(());
        }
        self.report(stage, done, total)
    }

    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<(), Error> {
        if self
            .observer
            .is_some_and(|observer| observer(stage, done, total).is_break())
        {
            return Err(ProbeError::Cancelled.into());
        }
        Ok(())
    }
}

/// An equation that does not follow from the ones before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Independent {
    pub equation: u32,
    pub pivot: u32,
}

/// What an elimination has shown. It is not checked.
#[derive(Debug)]
pub(crate) struct Plan {
    /// In the order in which they were taken.
    pub independent: Vec<Independent>,
    /// The outputs of the tape.
    pub entries: Vec<Entry>,
    pub tapes: Tapes,
    /// The targets that are zero, and the free unknowns that are targets or express one.
    pub zero: Vec<usize>,
    pub free: Vec<usize>,
}

/// One point of one field, and what to eliminate there.
pub(crate) struct Planner<'a, F: Field> {
    pub system: &'a System,
    /// They ascend.
    pub targets: &'a [usize],
    pub field: F,
    pub coefficients: &'a [F::Elem],
    pub is_constant: &'a [bool],
    pub watch: Watch<'a>,
}

/// What the targets need of a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    /// Its row, as it went into the rows of others.
    Row,
    /// Its row in the free unknowns alone.
    Solution,
}

impl<'a, F: Field> Planner<'a, F> {
    /// The second and third pass, after a first one with so much `work`.
    pub fn record(&self, independent: Vec<Independent>, work: usize) -> Result<Plan, Error> {
        let mut depth = Depth::Leading;
        let mut needs = self.needs(&independent, depth, work.saturating_mul(SPARE_WORK))?;
        if needs.is_none() {
            depth = Depth::Full;
            needs = self.needs(&independent, depth, usize::MAX)?;
        }
        let needs = needs.expect("there is no limit");
        let span = info_span!("stage", name = "recording", products = Empty);
        let columns = needs.len();
        let recording = Recording::new(self.field, self.coefficients, columns);
        let mut echelon = Echelon::new(recording, columns, depth);
        let total = 2 * independent.len();
        let check = |done, bytes| self.watch.check("recording", done, total, bytes);
        for (done, one) in independent.iter().enumerate() {
            check(done, echelon.reducer.accumulator.bytes())?;
            if needs[one.pivot as usize] > Need::Nothing {
                echelon.insert(self.system.row(one.equation as usize), &mut Vec::new());
            }
        }
        let [forward, _] = echelon.reducer.accumulator.steps.size();
        let mut pivots: Vec<u32> = independent.iter().map(|one| one.pivot).collect();
        pivots.sort_unstable();
        for (done, &pivot) in (pivots.len()..).zip(pivots.iter().rev()) {
            check(done, echelon.reducer.accumulator.bytes())?;
            if needs[pivot as usize] == Need::Solution {
                echelon.back_substitute(pivot);
            }
        }

        let mut entries = Vec::new();
        let mut outputs = Vec::new();
        let mut zero = Vec::new();
        let mut free = Vec::new();
        for &unknown in self.targets {
            match echelon.rows[unknown].as_deref() {
                None => free.push(unknown),
                Some([]) => zero.push(unknown),
                Some(row) => {
                    entries.extend(row.iter().map(|&(column, _)| Entry {
                        unknown,
                        of: self.system.unknown_in(column),
                    }));
                    outputs.extend(row.iter().map(|&(_, value)| value));
                }
            }
        }
        free.extend(entries.iter().filter_map(Entry::of));
        free.sort_unstable();
        free.dedup();
        let (steps, new_ids) = echelon.reducer.accumulator.steps.deferred(forward as u32);
        outputs
            .iter_mut()
            .for_each(|id| *id = new_ids[*id as usize]);
        let tape = Tape::new(steps, &outputs, self.is_constant);
        span.record("products", tape.products());
        Ok(Plan {
            independent,
            entries,
            tapes: Tapes::new(tape),
            zero,
            free,
        })
    }

    fn echelon(&self, depth: Depth) -> Echelon<Plain<'a, F>> {
        let columns = self.system.unknowns() + 1;
        Echelon::plain(self.field, self.coefficients, columns, depth)
    }

    /// The first pass.
    pub fn independent(&self) -> Result<(Vec<Independent>, Echelon<Plain<'a, F>>), Error> {
        let equations = self.system.equations();
        let _span = info_span!("stage", name = "eliminating", equations);
        let mut echelon = self.echelon(Depth::Full);
        let mut independent = Vec::new();
        let mut bytes = 0;
        let order = self.system.simplest_first();
        let mut blocks = Blocks::new(
            self.field,
            self.coefficients,
            echelon.rows.len(),
            workers(order.len()),
        );
        for (number, block) in order.chunks(BLOCK).enumerate() {
            let pivots = blocks.insert(&mut echelon, self.system, block);
            for ((done, &equation), pivot) in (number * BLOCK..).zip(block).zip(pivots) {
                self.watch
                    .check("eliminating", done, order.len(), bytes as u64)?;
                let Some(pivot) = pivot else { continue };
                self.system
                    .unknown_in(pivot)
                    .ok_or(Error::NoSolution(equation as usize))?;
                independent.push(Independent { equation, pivot });
                bytes += echelon.row_bytes(pivot);
            }
        }
        Ok((independent, echelon))
    }

    /// The second pass. `None` if it would take more than the `most` work.
    fn needs(
        &self,
        independent: &[Independent],
        depth: Depth,
        most: usize,
    ) -> Result<Option<Vec<Need>>, Error> {
        let name = "tracing the targets";
        let rank = independent.len();
        let _span = info_span!("stage", name, rank);
        let mut echelon = self.echelon(depth);
        let columns = echelon.rows.len();
        // The pivots that went into each equation, one after the other, and where they start.
        let mut used = Vec::new();
        let mut starts = Vec::new();
        let mut bytes = 0;
        for (done, one) in independent.iter().enumerate() {
            let held = bytes + size_of_val(&used[..]);
            self.watch.check(name, done, rank, held as u64)?;
            starts.push(used.len());
            echelon.insert(self.system.row(one.equation as usize), &mut used);
            bytes += echelon.row_bytes(one.pivot);
            if echelon.reducer.work > most {
                return Ok(None);
            }
        }

        let mut needs = vec![Need::Nothing; columns];
        for &target in self.targets {
            needs[target] = Need::Solution;
        }
        for column in 0..columns {
            if needs[column] == Need::Solution {
                for &(later, _) in echelon.rows[column].iter().flatten() {
                    needs[later as usize] = Need::Solution;
                }
            }
        }
        for (one, start) in independent.iter().zip(starts).rev() {
            let earlier = used.drain(start..);
            if needs[one.pivot as usize] > Need::Nothing {
                for pivot in earlier {
                    needs[pivot as usize] = needs[pivot as usize].max(Need::Row);
                }
            }
        }
        Ok(Some(needs))
    }
}
