//! Reads a settled recurrence whose nodes are among some that are known.

use rks_field::{Field, Rng, slices};
use rks_linalg::engine::solve_one;
use rks_univariate::{Context, Recurrence};
use rustc_hash::FxHashMap;

use crate::schedule::TRIED_CANDIDATES;

/// The places among `nodes` that the sequence has, and their weights. `None` if it has another node.
pub(super) fn read_among<F: Field>(
    context: &Context<F>,
    recurrence: &Recurrence<F>,
    nodes: &[F::Elem],
    rng: &mut Rng,
) -> Option<(Vec<usize>, Vec<F::Elem>)> {
    let field = context.field();
    let places: Vec<usize> = if nodes.len() <= TRIED_CANDIDATES {
        let mut values = nodes.to_vec();
        let polynomial = recurrence.characteristic_polynomial();
        slices::evaluate(field, &mut values, &polynomial, nodes);
        (0..nodes.len())
            .filter(|&place| field.is_zero(values[place]))
            .collect()
    } else {
        let by_node: FxHashMap<_, usize> = nodes.iter().copied().zip(0..).collect();
        let roots = recurrence.nodes(context, rng)?;
        roots
            .iter()
            .filter_map(|root| by_node.get(root).copied())
            .collect()
    };
    if places.len() != recurrence.order() {
        return None;
    }
    let own: Vec<_> = places.iter().map(|&place| nodes[place]).collect();
    let weights = solve_one(context.ring(), &own, recurrence.values())?;
    Some((places, weights))
}
