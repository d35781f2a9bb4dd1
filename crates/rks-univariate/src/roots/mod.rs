//! The roots of a polynomial.

mod graeffe;
pub(crate) mod quadratic;
mod splitting;

use rks_field::{Field, Rng};

use crate::quotient_ring::QuotientRing;
use crate::{Context, Recurrence, gcd};
use graeffe::Graeffe;

/// All roots of the monic `polynomial`, or `None` unless it has as many distinct roots as its degree.
///
/// It takes the tangent Graeffe method where the multiplicative group is smooth, and
/// Cantor–Zassenhaus elsewhere. The second is far slower: at each level of splitting it takes a product
/// modulo the polynomial for each bit of the field.
#[inline(never)]
pub fn roots<F: Field>(
    context: &Context<F>,
    polynomial: &[F::Elem],
    rng: &mut Rng,
) -> Option<Vec<F::Elem>> {
    let ring = context.ring();
    let mut rest = polynomial.to_vec();
    let mut found = Vec::new();
    if rest.last() != Some(&context.field().one()) {
        return None;
    }
    while let Some(graeffe) = Graeffe::plan(context, rest.len() - 1) {
        let some = graeffe.simple_roots(&rest, rng);
        let mut factor = ring.annihilator(&some);
        factor.reverse();
        let (quotient, remainder) = ring.div_rem(&rest, &factor)?;
        // Most roots are simple in each round, unless they do not exist.
        if some.len() * 8 < rest.len() || !remainder.is_empty() {
            if rest.len() > 256 {
                return None;
            }
            break;
        }
        found.extend(some);
        rest = quotient;
    }
    splitting::split(context, rest, rng, &mut found)?;
    let distinct: rustc_hash::FxHashSet<_> = found.iter().collect();
    (distinct.len() + 1 == polynomial.len()).then_some(())?;
    Some(found)
}

/// The distinct roots that the monic `polynomial` has in its field, whatever other factors it has.
///
/// They are those of its common divisor with z^q − z, for a field of q elements. `None` as for [`roots`]
/// on that divisor, which can happen only if q − 1 has no small prime factor.
#[inline(never)]
pub fn roots_in_field<F: Field>(
    context: &Context<F>,
    polynomial: &[F::Elem],
    rng: &mut Rng,
) -> Option<Vec<F::Elem>> {
    let field = context.field();
    if polynomial.len() <= 2 || polynomial.last() != Some(&field.one()) {
        return roots(context, polynomial, rng);
    }
    let quotient = QuotientRing::new(context.ring(), polynomial);
    let mut power = quotient.pow(&[field.zero(), field.one()], &field.order());
    power.resize(power.len().max(2), field.zero());
    power[1] = field.sub(power[1], field.one());
    roots(context, &gcd(context.ring(), polynomial, &power), rng)
}

impl<F: Field> Recurrence<F> {
    /// The ratios of the geometric sequences that this one is a sum of, if it is such a sum.
    pub fn nodes(&self, context: &Context<F>, rng: &mut Rng) -> Option<Vec<F::Elem>> {
        let polynomial = self.characteristic_polynomial();
        let determined =
            2 * self.order() <= self.values().len() && !context.field().is_zero(polynomial[0]);
        determined.then(|| roots(context, &polynomial, rng))?
    }
}
