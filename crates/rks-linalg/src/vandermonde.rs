use rks_field::{Field, PolyRing, ProductTree, slices};

use crate::SolveError;

/// From this many systems on, solving them side by side fills the vectors.
const SIDE_BY_SIDE: usize = 8;

/// Solves transposed Vandermonde systems in quasi-linear time: for each list of `sums`, the weights c
/// with Σ cᵢ·`nodes[i]`ʲ = `sums[j]` for all j below the number of nodes. Further sums are ignored.
///
/// # Errors
/// If two nodes are equal, or a list has fewer sums than there are nodes.
pub fn solve_vandermonde<F: Field>(
    ring: &PolyRing<F>,
    nodes: &[F::Elem],
    sums: &[impl AsRef<[F::Elem]>],
) -> Result<Vec<Vec<F::Elem>>, SolveError> {
    let sums: Vec<&[F::Elem]> = sums.iter().map(AsRef::as_ref).collect();
    if sums.iter().any(|sums| sums.len() < nodes.len()) {
        return Err(SolveError::Shape);
    }
    ProductTree::new(ring, nodes)
        .weights(&sums)
        .ok_or(SolveError::Singular)
}

/// [`solve_vandermonde`] for one list of `sums`. `None` where that has an error.
pub fn solve_one<F: Field>(
    ring: &PolyRing<F>,
    nodes: &[F::Elem],
    sums: &[F::Elem],
) -> Option<Vec<F::Elem>> {
    solve_vandermonde(ring, nodes, &[sums]).ok()?.pop()
}

/// Replaces `sums` by the weights, for consecutive systems of `size` unknowns each.
///
/// # Errors
/// If two nodes of one system are equal.
#[inline(never)]
pub fn solve_many<F: Field>(
    ring: &PolyRing<F>,
    size: usize,
    nodes: &[F::Elem],
    sums: &mut [F::Elem],
) -> Result<(), SolveError> {
    let field = ring.field();
    let count = nodes.len() / size;
    if count < SIDE_BY_SIDE {
        for (sums, nodes) in sums.chunks_mut(size).zip(nodes.chunks(size)) {
            let weights = solve_vandermonde(ring, nodes, &[&*sums])?;
            sums.copy_from_slice(&weights[0]);
        }
        return Ok(());
    }
    let transposed = |flat: &[F::Elem]| -> Vec<Vec<_>> {
        (0..size)
            .map(|i| flat[i..].iter().step_by(size).copied().collect())
            .collect()
    };
    let mut minus_nodes = transposed(nodes);
    let mut rows = transposed(sums);
    minus_nodes
        .iter_mut()
        .for_each(|nodes| slices::scale(field, nodes, field.neg(field.one())));
    // Row k becomes Σ cᵢ·(ρᵢ − ρ₀)⋯(ρᵢ − ρₖ₋₁), which has no unknown below the k-th.
    for (k, minus_node) in minus_nodes.iter().enumerate() {
        for j in (k + 1..size).rev() {
            let (lower, upper) = rows.split_at_mut(j);
            slices::add_product(field, &mut upper[0], minus_node, &lower[j - 1]);
        }
    }
    // For the unknown i these are minus its factors in the rows up to its own.
    let mut factors = vec![vec![field.neg(field.one()); count]; size];
    for i in (0..size).rev() {
        for k in 0..i {
            let (lower, upper) = factors.split_at_mut(k + 1);
            upper[0].copy_from_slice(&minus_nodes[k]);
            slices::sub(field, &mut upper[0], &minus_nodes[i]);
            slices::mul(field, &mut upper[0], &lower[k]);
        }
        let (lower, own) = rows.split_at_mut(i);
        let mut inverse = factors[i].clone();
        slices::scale(field, &mut inverse, field.neg(field.one()));
        slices::invert(field, &mut inverse)
            .then_some(())
            .ok_or(SolveError::Singular)?;
        slices::mul(field, &mut own[0], &inverse);
        lower
            .iter_mut()
            .zip(&factors)
            .for_each(|(row, factor)| slices::add_product(field, row, &own[0], factor));
        sums[i..]
            .iter_mut()
            .step_by(size)
            .zip(&own[0])
            .for_each(|(slot, &weight)| *slot = weight);
    }
    Ok(())
}
