//! Chooses the field to work in for a given modulus: the prime field or an extension of it.

use rks_field::sorting::Order;
use rks_field::{Extension, Field, LogBase, Residue, Subgroup, WordField, primes};
use rks_interp::engine::{Finality, Session};
use rks_poly::{Revision, Span};
use rks_quotient::engine::Table;

use crate::request::Request;
use crate::schedule::{AMPLE_TRANSFORM, Schedule};
use crate::{Error, Kind, ModularBox};

/// The extensions of `base` with at least 2^`bits` elements, the fastest to interpolate in first.
pub fn extensions(base: WordField, bits: f64) -> impl Iterator<Item = Extension> {
    // A product costs the square of the degree, and short transforms cost further probes.
    let price = |degree: usize| {
        let mut rest = u128::from(base.modulus()).pow(degree as u32) - 1;
        let mut longest = 1.0;
        for &prime in primes::small().iter().take_while(|&&prime| prime < 64) {
            let prime = u128::from(prime);
            while rest.is_multiple_of(prime) {
                rest /= prime;
                longest *= prime as f64;
            }
        }
        (degree * degree) as f64 * (AMPLE_TRANSFORM / longest).clamp(1.0, 256.0).sqrt()
    };
    let mut degrees: Vec<usize> = (2..=Extension::largest_degree(&base))
        .filter(|&k| k as f64 * base.bits() >= bits)
        .collect();
    degrees.order_by(|&a, &b| price(a).total_cmp(&price(b)));
    degrees
        .into_iter()
        .filter_map(move |degree| Extension::new(base, degree).ok())
}

/// The extension of `base` in which a random point is as good as a generic one for polynomials of this
/// `degree`, or else the largest. `None` if `base` itself will do, or has none.
///
/// A zero at one point of the field is no zero when the degree reaches the field's size, as aᵖ − a shows.
pub fn generic_extension(base: WordField, degree: f64) -> Option<Extension> {
    const LEAST_BITS: f64 = 48.0;
    const SPARE_BITS: f64 = 20.0;
    let bits = LEAST_BITS.max(degree.log2() + SPARE_BITS);
    let largest = || extensions(base, Extension::largest_degree(&base) as f64 * base.bits()).next();
    (base.bits() < bits).then(|| extensions(base, bits).next().or_else(largest))?
}

/// Whether polynomials of this `degree` may vanish on much of the field that is worked in modulo `base`,
/// unless their box states it.
pub fn reaches_field(base: WordField, degree: f64) -> bool {
    let least = Schedule::of(Revision::LATEST).comfortable_prime;
    4.0 * degree >= base.modulus().max(least) as f64
}

/// Tries the prime field if that is comfortable, then its extensions, and last the prime field anyway.
pub(crate) fn recover(
    session: &mut Session,
    black_box: &dyn ModularBox,
    request: &Request,
    base: WordField,
) -> Result<Table<Residue>, Error> {
    let schedule = Schedule::of(session.revision());
    // With four elements for each unit of degree, every point of a check has a chance of 3/4 to tell.
    let least_size = 4.0 * request.kind.total_degree() as f64;
    let widest = match &request.kind {
        Kind::Polynomial(degrees) => degrees.spans().iter().map(Span::width).max(),
        _ => None,
    };
    let widest = widest.unwrap_or(0);
    let search = schedule.comfortable_search;
    let is_comfortable = base.modulus() >= schedule.comfortable_prime
        && least_size < base.modulus() as f64
        && has_quick_logs(&base, widest, search);
    let in_base = |session: &mut Session| {
        let reduced = black_box
            .modulo(base)
            .ok_or(Error::UndefinedModulo(base.modulus()))?;
        request.recover(session, &reduced, Finality::Final)
    };

    let mut refusal = None;
    if is_comfortable {
        match in_base(session) {
            Err(error) if error.wants_larger_field() => refusal = Some(error),
            result => return result,
        }
    }
    let bits = schedule.least_extension_bits.max(least_size.log2());
    let quick = extensions(base, bits).filter(|field| has_quick_logs(field, widest, search));
    let slow = extensions(base, bits).filter(|field| !has_quick_logs(field, widest, search));
    for field in quick.chain(slow) {
        let Some(extended) = black_box.over_extension(field) else {
            break;
        };
        match request.recover(session, &extended, Finality::Final) {
            Err(error) if error.wants_larger_field() => refusal = refusal.or(Some(error)),
            result => return project(&field, result?),
        }
    }
    match refusal {
        Some(error) => Err(error),
        None => in_base(session),
    }
}

/// Whether an exponent up to `widest` can be read with at most this `search`.
fn has_quick_logs<F: Field>(field: &F, widest: u64, search: u64) -> bool {
    widest <= search || widest <= LogBase::reach(&Subgroup::smooth(field), search)
}

fn project(
    field: &Extension,
    table: Table<rks_field::ExtensionElem>,
) -> Result<Table<Residue>, Error> {
    let mut all_in_base = true;
    let lower = |coefficient| {
        let residue = field.project(coefficient);
        all_in_base &= residue.is_some();
        residue.unwrap_or_default()
    };
    let projected = table.map(lower);
    if !all_in_base {
        let cause = "the box's coefficients do not lie in the prime field";
        return Err(rks_interp::Error::InvalidInput(cause).into());
    }
    Ok(projected)
}
