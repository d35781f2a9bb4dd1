//! The final check of a candidate over ℚ.
//!
//! The difference to the true function has a non-zero coefficient, which few primes divide. Modulo
//! any other prime it is a non-zero polynomial, which few points are roots of.

use std::sync::atomic::{AtomicBool, Ordering};

use rks_field::{Extension, Field, parallel, slices};
use rks_interp::Setback;
use rks_interp::engine::{Finality, Retryable, Session};
use rks_poly::{BlackBox, Degrees, Prober};
use rks_quotient::engine::Table;

use super::multiples::Multiples;
use super::supports::{Supports, admits, cross_degrees};
use crate::schedule::{Schedule, UNSTATED_BITS};
use crate::{Error, Kind, ModularBox, Rational};
use rks_rational::engine::Primes;
use rks_rational::engine::imaginary_unit;

/// A candidate.
#[derive(Clone, Copy)]
pub(super) enum Candidate<'a> {
    /// The monomials of all numerators and denominators, and their coefficients in a row.
    List(&'a Supports, &'a [Rational]),
    /// The same for functions and then their conjugates, with all real and then all imaginary parts.
    Gaussian(&'a Supports, &'a [Rational]),
    /// Its factors are primitive or monic, so no prime makes one zero.
    Table(&'a Table<Rational>),
    /// Only that the outputs are these multiples of each other. The distinct ones have this table.
    Multiples(&'a Table<Rational>, &'a Multiples),
}

impl Candidate<'_> {
    fn numbers(&self) -> Vec<&[Rational]> {
        match self {
            Self::List(_, numbers) | Self::Gaussian(_, numbers) => vec![numbers],
            Self::Table(table) | Self::Multiples(table, _) => table
                .polynomials()
                .map(|polynomial| polynomial.coefficients())
                .collect(),
        }
    }

    /// About the most bits in a coefficient of a numerator, or of a denominator once it is expanded.
    fn bits(&self) -> u64 {
        let most = |numbers: &&[Rational]| numbers.iter().map(Rational::bits).max().unwrap_or(0);
        let bits: Vec<u64> = parallel::map_each_of(&self.numbers(), &most);
        let mut highest = bits.iter().copied().max().unwrap_or(0);
        if let Self::Table(table) | Self::Multiples(table, _) = self {
            for row in &table.rows {
                let of_power = |power: &rks_quotient::engine::Power| {
                    let terms = table.factors[power.factor].polynomial.len();
                    (bits[power.factor] + u64::from(terms.ilog2()) + 1)
                        .saturating_mul(power.exponent)
                };
                highest = highest.max(row.powers.iter().map(of_power).fold(0, u64::saturating_add));
            }
        }
        highest
    }

    fn cross_degrees(&self) -> Degrees {
        match self {
            Self::List(supports, _) | Self::Gaussian(supports, _) => cross_degrees(supports),
            Self::Table(table) | Self::Multiples(table, _) => {
                table.cross_degrees(table.rows[0].numerator.variables())
            }
        }
    }
}

/// A candidate, and what its check has to cover.
struct Verification<'a> {
    candidate: Candidate<'a>,
    kind: Kind,
    degrees: Degrees,
}

pub(super) fn holds(
    session: &mut Session,
    black_box: &dyn ModularBox,
    primes: &mut Primes,
    candidate: Candidate<'_>,
) -> Result<bool, Error> {
    let schedule = Schedule::of(session.revision());
    let kind = black_box.kind();
    let (degrees, stated_apart) = match &kind {
        Kind::Polynomial(degrees) => (degrees.clone(), 0),
        _ => (candidate.cross_degrees(), kind.total_degree()),
    };
    let needs_extension = degrees.total().end() + stated_apart >= schedule.extension_degree;
    let verification = Verification {
        candidate,
        kind,
        degrees,
    };

    // A coefficient of the difference has at most these bits, and so one prime factor for each 63.
    let own_bits = candidate.bits();
    let true_bits = black_box.coefficient_bits();
    let true_bits = true_bits.unwrap_or(own_bits.saturating_add(UNSTATED_BITS));
    let bits = own_bits as f64 + true_bits as f64 + 64.0;
    // A norm has twice the bits, and only half of the primes have an imaginary unit.
    let is_gaussian = matches!(candidate, Candidate::Gaussian(..));
    let bits = if is_gaussian { 4.0 * bits } else { bits };
    let unlucky_share = (bits / 63.0 / Primes::UNIFORM_BITS.exp2()).min(0.5);
    let needed = session.allowance().log(unlucky_share).ceil().max(1.0) as usize;
    session.spend(unlucky_share.powi(needed as i32));

    let mut passed = 0;
    let mut last = Error::PrimesDisagree;
    for _ in 0..needed + schedule.unlucky_primes {
        let field = if is_gaussian {
            primes.uniform_with_imaginary_unit(session.rng())
        } else {
            primes.uniform(session.rng())
        };
        let extension = Extension::new(field, 2).ok().filter(|_| needs_extension);
        let verdict =
            if let Some(extended) = extension.and_then(|field| black_box.over_extension(field)) {
                verification.holds_in(session, &extended)?
            } else if let Some(reduced) = black_box.modulo(field) {
                verification.holds_in(session, &reduced)?
            } else {
                None
            };
        match verdict {
            Some(false) => return Ok(false),
            Some(true) if passed + 1 == needed => return Ok(true),
            Some(true) => passed += 1,
            None => last = Error::UndefinedModulo(field.modulus()),
        }
    }
    Err(last)
}

impl Verification<'_> {
    /// `None` if the box or the candidate is undefined in this field.
    fn holds_in<F: Field>(
        &self,
        session: &mut Session,
        black_box: &dyn BlackBox<F>,
    ) -> Result<Option<bool>, Error> {
        let field = &black_box.field();
        // A table may be too large to be held twice.
        let listed = match self.candidate {
            Candidate::List(_, numbers) | Candidate::Gaussian(_, numbers) => numbers,
            Candidate::Multiples(_, multiples) => multiples.ratios(),
            Candidate::Table(_) => &[],
        };
        let Some(mut residues) = self::residues(field, listed) else {
            return Ok(None);
        };
        let is_undefined = AtomicBool::new(false);
        if let Candidate::Gaussian(..) = self.candidate {
            to_conjugates(field, &mut residues);
        }
        let outputs = match self.candidate {
            Candidate::List(supports, _) | Candidate::Gaussian(supports, _) => supports.len(),
            Candidate::Table(table) => table.rows.len(),
            Candidate::Multiples(_, multiples) => multiples.ratios().len(),
        };
        if black_box.outputs() != outputs || black_box.variables() != self.degrees.spans().len() {
            return Err(Error::PrimesDisagree);
        }
        let agrees = |point: &[F::Elem], values: &[F::Elem]| match self.candidate {
            Candidate::List(supports, _) | Candidate::Gaussian(supports, _) => {
                admits(field, supports, &residues, point, values)
            }
            Candidate::Table(table) => {
                let verdict = table.admits(
                    field,
                    |own| Some(self::residues(field, own)?.into()),
                    point,
                    values,
                );
                is_undefined.fetch_or(verdict.is_none(), Ordering::Relaxed);
                verdict == Some(true)
            }
            Candidate::Multiples(_, multiples) => multiples.admits(field, &residues, values),
        };
        let black_box = self.kind.describe(black_box);
        let meter = session.meter();
        let prober = Prober::new(&black_box, &meter);
        match session.check(prober, &self.degrees, Finality::Final, &agrees) {
            Err(error) if error.setback() == Some(Setback::Declined) => Ok(None),
            verdict => Ok(Some(verdict?).filter(|_| !is_undefined.into_inner())),
        }
    }
}

/// Turns all a and then all b into all a + b·ι and then all a − b·ι.
fn to_conjugates<F: Field>(field: &F, residues: &mut [F::Elem]) {
    let root = imaginary_unit(field).expect("the prime was drawn to have one");
    let (real, imaginary) = residues.split_at_mut(residues.len() / 2);
    for (a, b) in real.iter_mut().zip(imaginary) {
        let product = field.mul(*b, root);
        *b = field.sub(*a, product);
        *a = field.add(*a, product);
    }
}

/// The images of the `numbers`, or `None` if the characteristic divides a denominator.
fn residues<F: Field>(field: &F, numbers: &[Rational]) -> Option<Vec<F::Elem>> {
    let mut residues = Vec::with_capacity(numbers.len());
    // All denominators share one inversion.
    let mut places = Vec::new();
    let mut inverses = Vec::new();
    for number in numbers {
        let [top, bottom] = number.residues(field);
        if bottom != field.one() {
            places.push(residues.len());
            inverses.push(bottom);
        }
        residues.push(top);
    }
    if !slices::invert(field, &mut inverses) {
        return None;
    }
    for (place, inverse) in places.into_iter().zip(inverses) {
        residues[place] = field.mul(residues[place], inverse);
    }
    Some(residues)
}
