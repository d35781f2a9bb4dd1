//! Prony's method on the few terms that share a power of the image.

use rks_field::{Field, Rng};
use rks_linalg::solve_vandermonde;
use rks_poly::Columns;
use rks_univariate::engine::Quadratics;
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
    /// What the first step of [`Bucket::terms`] divides by. Many buckets invert theirs together.
    pub fn divisor<F: Field<Elem = E>>(&self, field: &F) -> E {
        match self.sums[0][..] {
            [a, b, c, _] => field.sub(field.mul(a, c), field.mul(b, b)),
            _ => self.sums[0][0],
        }
    }

    /// The terms that its sums suggest, given the `inverse` of its divisor. More than `unconfirmed` are tried only
    /// once a sum is to spare, since their roots take long to find.
    pub fn terms<F: Field<Elem = E>>(
        &self,
        (context, quadratics): (&Context<F>, Option<&Quadratics<F>>),
        inverse: E,
        unconfirmed: usize,
        rng: &mut Rng,
    ) -> Option<Terms<E>> {
        let field = context.field();
        let sums = &self.sums[0];
        // Nearly all buckets have one term or two.
        let nodes = match (&sums[..], quadratics) {
            (&[_, second], _) if !field.is_zero(second) => {
                let weights = self.sums.iter().map(|sums| vec![sums[0]]);
                return Some((vec![field.mul(second, inverse)], weights.collect()));
            }
            (&[a, b, c, d], Some(quadratics)) if !field.is_zero(inverse) => {
                let minor = |[a, b, c, d]: [E; 4]| {
                    field.mul(field.sub(field.mul(a, b), field.mul(c, d)), inverse)
                };
                quadratics
                    .roots(minor([b, d, c, c]), minor([b, c, a, d]))?
                    .into()
            }
            _ => {
                let mut recurrence = Recurrence::new(field);
                recurrence.extend(context.ring(), sums);
                let order = recurrence.order();
                if order > unconfirmed && 2 * order >= sums.len() {
                    return None;
                }
                recurrence.nodes(context, rng)?
            }
        };
        let weights = solve_vandermonde(context.ring(), &nodes, &self.sums).ok()?;
        Some((nodes, weights))
    }
}
