//! Prony's method on the few terms that share a power of the image.

use rks_field::{Field, Rng};
use rks_linalg::solve_vandermonde;
use rks_poly::Columns;
use rks_univariate::{Context, Recurrence};

pub(super) struct Bucket<E> {
    /// The ratio of its terms along the image's step.
    pub node: E,
    /// For each bundle, the sum of its terms at each point of the progression so far.
    pub sums: Columns<E>,
}

/// The nodes of a bucket's terms, and their weights for each bundle.
pub(super) type Terms<E> = (Vec<E>, Columns<E>);

impl<E: Copy> Bucket<E> {
    /// The terms that its sums suggest. More than `unconfirmed` are tried only once a sum is to spare, since
    /// their roots take long to find.
    pub fn terms<F: Field<Elem = E>>(
        &self,
        context: &Context<F>,
        unconfirmed: usize,
        rng: &mut Rng,
    ) -> Option<Terms<E>> {
        let sums = &self.sums[0];
        let mut recurrence = Recurrence::new(context.field());
        recurrence.extend(context.ring(), sums);
        let order = recurrence.order();
        if order > unconfirmed && 2 * order >= sums.len() {
            return None;
        }
        let nodes = recurrence.nodes(context, rng)?;
        let weights = solve_vandermonde(context.ring(), &nodes, &self.sums).ok()?;
        Some((nodes, weights))
    }
}
