//! Ranks and zero tests while a graph is built, from its values at random points that respect the relations.
//!
//! What is independent at one point is independent. The converse needs as many points as the error bound asks.

use std::cmp::Reverse;

use rks_field::{Field, Rng};
use rks_linalg::Lu;

use crate::algebra::Algebra;
use crate::degree_bound::degree_bound;
use crate::diagnostic::{Parsed, fault, limit};
use crate::graph::{Graph, NodeId};
use crate::relations::{Point, Relations};
use crate::zero_tests::ZeroTests;

/// A graph that has no value at so many points has none anywhere.
const MOST_POLES: usize = 4;
/// Beyond this chance that a minor vanishes at a random point, the field is of no use.
const WORST_CHANCE: f64 = 0.5;

/// Why nothing can be said where the relations hold nowhere.
pub const NO_POINT: &str =
    "the relations contradict each other, or need a field of more than 128 bits";
/// Why a result for independent calls would be wrong.
pub const HIDDEN_RELATION: &str = "a relation among the declared functions makes a divisor zero or lowers a rank; \
    leave sqrt, sin, cos, tan and exp undeclared, and their relations are respected";

/// The first independent rows and the first independent columns of a matrix, ascending.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RankProfile {
    /// They are as many as the rank.
    pub rows: Vec<usize>,
    /// So are these.
    pub columns: Vec<usize>,
}

impl RankProfile {
    fn at<F: Field>(
        field: &F,
        point: &[F::Elem],
        entries: &Graph,
        width: usize,
    ) -> Result<Self, crate::Obstacle> {
        let values = entries.values_at(field, point)?;
        let matrix = ndarray::aview1(&values).into_shape_with_order((values.len() / width, width));
        let factors = Lu::new(field, matrix.expect("all rows are equally long"));
        let mut columns = factors.pivots().to_vec();
        columns.sort_unstable();
        Ok(Self {
            rows: factors.independent_rows().to_vec(),
            columns,
        })
    }

    /// Whether no other point can show a better one, for a matrix whose shorter side is `most`.
    fn is_best(&self, most: usize) -> bool {
        [&self.rows, &self.columns]
            .iter()
            .all(|list| list.iter().copied().eq(0..most))
    }
}

impl ZeroTests {
    fn profile(
        &mut self,
        relations: &Relations,
        is_meant: bool,
        entries: &Graph,
        width: usize,
        offset: u32,
    ) -> Parsed<RankProfile> {
        let most = width.min(entries.outputs.len() / width);
        let degree = (degree_bound(entries) * most as f64).max(1.0);
        let allowed = (self.error_bound - self.chance) / 16.0;
        let mut rng = Rng::new(Rng::fresh_seed());
        let mut found = Vec::new();
        let mut chance = 1.0;
        let mut poles = 0;
        while chance > allowed {
            let Some(point) = relations.point(is_meant, degree, &mut rng) else {
                return fault(offset, NO_POINT);
            };
            self.probes += 1;
            let profile = match &point {
                Point::Word(field, coordinates) => {
                    RankProfile::at(field, coordinates, entries, width)
                }
                Point::Extended(point) => {
                    RankProfile::at(&point.field(), point.coordinates(), entries, width)
                }
            };
            match profile {
                Ok(profile) if profile.is_best(most) => return Ok(profile),
                Ok(profile) => found.push(profile),
                Err(_) if poles < MOST_POLES => {
                    poles += 1;
                    continue;
                }
                Err(_) if is_meant => return fault(offset, HIDDEN_RELATION),
                Err(obstacle) => return Err(obstacle.fault(entries, "")),
            }
            // The first covers a prime that divides all coefficients of a minor.
            let own = (-point.bits() / 2.0)
                .exp2()
                .max(degree / point.bits().exp2());
            if own > WORST_CHANCE {
                return limit(offset, "the degrees exceed the limit for a zero test");
            }
            chance *= own;
        }
        self.chance += chance;
        let best = found
            .into_iter()
            .min_by_key(|one| (Reverse(one.rows.len()), one.clone()));
        Ok(best.expect("there was a point"))
    }
}

impl Algebra {
    /// The profile of a matrix for general values of the variables. Where the meanings of declared calls change it,
    /// it is the true one, unless `matters` says of the two that a result for independent calls would be wrong.
    pub(crate) fn profile(
        &mut self,
        rows: &[Vec<NodeId>],
        matters: fn(&RankProfile, &RankProfile) -> bool,
        offset: u32,
    ) -> Parsed<RankProfile> {
        let entries = self.graph.nodes().extract(&rows.concat());
        let mut relations = self.relations();
        relations.variables = relations.variables.max(entries.variables);
        let entries = Graph {
            variables: relations.variables,
            ..entries
        };
        let mut profile = |is_meant| {
            self.zero_tests
                .profile(&relations, is_meant, &entries, rows[0].len(), offset)
        };
        let plain = profile(false)?;
        if relations.meanings.is_empty() {
            return Ok(plain);
        }
        match profile(true)? {
            meant if matters(&plain, &meant) => fault(offset, HIDDEN_RELATION),
            meant => Ok(meant),
        }
    }

    /// Whether it is zero as a function, in the text's field.
    pub(crate) fn is_identically_zero(&mut self, id: NodeId, offset: u32) -> Parsed<bool> {
        // A part of the text is not the black box, so these are no probes.
        let probes = self.zero_tests.probes;
        let is_zero = self.is_zero(id)
            || self
                .profile(&[vec![id]], RankProfile::ne, offset)?
                .rows
                .is_empty();
        self.zero_tests.probes = probes;
        Ok(is_zero)
    }
}
