use rks_field::{Field, PolyRing, ProductTree};

use crate::SolveError;

/// Solves transposed Vandermonde systems in quasi-linear time: for each list of `sums`, the weights c
/// with Σ cᵢ·`nodes[i]`ʲ = `sums[j]` for all j below the number of nodes. Further sums are ignored.
pub fn solve_vandermonde<F: Field>(
    ring: &PolyRing<F>,
    nodes: &[F::Elem],
    sums: &[impl AsRef<[F::Elem]>],
) -> Result<Vec<Vec<F::Elem>>, SolveError> {
    let sums: Vec<&[F::Elem]> = sums.iter().map(AsRef::as_ref).collect();
    if sums.iter().any(|sums| sums.len() < nodes.len()) {
        return Err(SolveError::Shape);
    }
    ProductTree::new(ring, nodes).weights(&sums).ok_or(SolveError::Singular)
}
