//! The unknowns that may become masters, and the targets by which a basis is judged.

use std::collections::BTreeMap;

use rks_field::sorting::Order;
use rks_field::{Field, Rng};
use rustc_hash::FxHashSet;

use crate::accumulator::Plain;
use crate::echelon::Echelon;

/// The sample has this many of the first targets, and as many that are spread over all.
const SAMPLED_TARGETS: usize = 32;
/// Of up to this many targets with a rule, none becomes a master.
const FEW_TARGETS: usize = 64;

/// Which masters an unknown may replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Sector {
    /// Those with the same number. For integrals it stands for the family and the positive indices.
    Numbered(usize),
    /// Only the first in its rule.
    Unknown,
    /// None, as suits an amplitude.
    Excluded,
}

/// The masters of one sector, and what may replace them, the simplest first.
#[derive(Default)]
pub(super) struct Block {
    pub masters: Vec<usize>,
    pub candidates: Vec<usize>,
}

pub(super) struct Candidates {
    /// The hardest first.
    pub blocks: Vec<Block>,
    /// They ascend.
    pub sample: Vec<usize>,
}

impl Candidates {
    /// With at `most` so many in a block. The `echelon` has all equations.
    pub fn new<F: Field>(
        field: &F,
        echelon: &Echelon<Plain<'_, F>>,
        targets: &[usize],
        sectors: &[Sector],
        most: usize,
        rng: &mut Rng,
    ) -> Self {
        let is_master = masters(field, echelon, targets, rng);
        let unknowns = sectors.len();
        // Two random solutions: in one only the masters are not zero, and in the other only the other free unknowns.
        let [own, foreign] = [true, false].map(|is_own| {
            let mut solution = field.random_units(unknowns + 1, rng);
            for (value, &is_master) in solution.iter_mut().zip(&is_master) {
                if is_master != is_own {
                    *value = field.zero();
                }
            }
            echelon.complete(field, &mut solution);
            solution
        });
        let is_solved =
            |target: &usize| echelon.rows[*target].is_some() && !field.is_zero(own[*target]);
        let solved: Vec<usize> = targets.iter().copied().filter(is_solved).collect();
        // Whoever asks for a few rules wants those, and not to hear that their unknowns can be masters.
        let kept = if solved.len() <= FEW_TARGETS {
            &solved[..]
        } else {
            &[]
        };
        let mut leaders = vec![usize::MAX; unknowns + 1];
        let mut blocks = BTreeMap::<_, Block>::new();
        let mut seen = FxHashSet::default();
        let key = |unknown: usize, leader: usize| match sectors[unknown] {
            Sector::Unknown => (Sector::Unknown, leader),
            sector => (sector, 0),
        };
        for unknown in (0..unknowns).rev() {
            let row = echelon.rows[unknown].as_deref();
            let later = row.into_iter().flatten();
            let later = later.map(|&(column, _)| leaders[column as usize]);
            let leader = later.chain(is_master[unknown].then_some(unknown)).min();
            leaders[unknown] = leader.unwrap_or(usize::MAX);
            let is_spanned = field.is_zero(foreign[unknown]) && !field.is_zero(own[unknown]);
            if !is_spanned || sectors[unknown] == Sector::Excluded || kept.contains(&unknown) {
                continue;
            }
            let key = key(unknown, leaders[unknown]);
            let block = blocks.entry(key).or_default();
            // Symmetries make many unknowns equal.
            let is_new = seen.insert((key, own[unknown]));
            if is_master[unknown] {
                block.masters.push(unknown);
            } else if is_new && block.candidates.len() < most {
                block.candidates.push(unknown);
            }
        }

        let spread = solved
            .iter()
            .step_by(solved.len().div_ceil(SAMPLED_TARGETS).max(1));
        let mut sample: Vec<usize> = solved
            .iter()
            .take(SAMPLED_TARGETS)
            .chain(spread)
            .copied()
            .collect();
        blocks.retain(|_, block| !block.masters.is_empty());
        // One target of each sector makes sure that no family is overlooked.
        let mut unseen: FxHashSet<_> = blocks.keys().copied().collect();
        sample.extend(
            solved
                .iter()
                .filter(|&&target| unseen.remove(&key(target, leaders[target]))),
        );
        sample.sort_unstable();
        sample.dedup();
        let mut blocks: Vec<Block> = blocks.into_values().collect();
        blocks.order_by_key(|block| block.masters.last().copied());
        Self { blocks, sample }
    }
}

/// For each column, whether it is free and a target or in the rule of one. A random sum of the targets has just those.
fn masters<F: Field>(
    field: &F,
    echelon: &Echelon<Plain<'_, F>>,
    targets: &[usize],
    rng: &mut Rng,
) -> Vec<bool> {
    let mut weights = vec![field.zero(); echelon.rows.len()];
    for &target in targets {
        weights[target] = field.random_unit(rng);
    }
    for (column, row) in echelon.rows.iter().enumerate() {
        let Some(row) = row else { continue };
        let weight = std::mem::replace(&mut weights[column], field.zero());
        let weight = field.mul(weight, echelon.scales[column]);
        for &(later, value) in row {
            let sum = &mut weights[later as usize];
            *sum = field.add(*sum, field.mul(weight, value));
        }
    }
    weights
        .iter()
        .map(|&weight| !field.is_zero(weight))
        .collect()
}
