//! Polynomials modulo a small or rough prime, found over ℤ.
//!
//! A small field has to be extended, and a product there costs as much as hundreds in the vector lanes of a word
//! prime. So a few word primes are far quicker, unless the prime cancels most of the terms, as in (x + y)ᵖ.
//! Neither is known beforehand, so the two take turns with growing limits.
//! A prime without roots of unity is slow too, though less so.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rks_field::{Subgroup, WordField};
use rks_lift::interp;
use rks_lift::{Error, Interpolation, Lifter, ModularBox, Rational, RationalFunction};
use rks_slp::{Monomial, Node};

use crate::base::{BaseField, Found};
use crate::program::Program;

/// From here on a prime field is used as it is.
const SMALL_PRIME: u64 = 1 << 24;
/// About the word primes that cost as much as one extension.
const EXTENSION_COST: u64 = 200;
/// The same for a field that has no transform of this length, and so cannot peel.
const ROUGH_COST: u64 = 40;
const USEFUL_TRANSFORM: usize = 256;
/// The terms that the field itself gets on its first turn, and the factor for each further one.
const FIRST_TERMS: u64 = 256;
const GROWTH: u64 = 8;

/// The same program over ℤ, with the least residues for its numbers.
pub struct Lifted {
    /// It is for use over ℚ.
    pub program: Program,
    /// The terms that it finds in the time of one in the field itself.
    pub gain: u64,
}

impl Lifted {
    /// `None` unless the `field` is slow, nothing is divided, and the coefficients stay short.
    pub fn of(program: &Program, field: WordField) -> Option<Self> {
        program.degrees()?;
        let is_rough = || {
            let lengths = Subgroup::smooth(&field).dft_lengths(64 * USEFUL_TRANSFORM);
            lengths.iter().all(|&(length, _)| length < USEFUL_TRANSFORM)
        };
        let cost = if field.modulus() < SMALL_PRIME {
            EXTENSION_COST
        } else {
            is_rough().then_some(ROUGH_COST)?
        };
        let mut graph = program.graph.clone();
        for node in &mut graph.nodes {
            let Node::Terms(terms) = node else { continue };
            let least = |term: &Monomial| {
                let coefficient = field.signed_value(term.coefficient.residue(&field)?).into();
                Some(Monomial {
                    coefficient,
                    powers: term.powers.clone(),
                })
            };
            let mut list: Vec<_> = terms.list().iter().map(least).collect::<Option<_>>()?;
            list.retain(|term| !term.coefficient.is_zero());
            *terms = list.into();
        }
        let program = program.with_graph(graph)?.over_rationals();
        let bits = program.coefficient_bits()?;
        let gain = cost / (bits / 61 + 1);
        (gain > 1 && program.is_integral()).then_some(Self { program, gain })
    }

    /// The results over `base`, whose own box is `black_box`.
    pub(crate) fn functions<R: BaseField>(
        &self,
        base: R,
        black_box: &dyn ModularBox,
        lifter: &Lifter,
    ) -> Found<R::Coefficient> {
        let options = lifter.settings().0;
        let limit = options.session().term_limit(1) as u64;
        let mut turns = Vec::new();
        let mut within = |terms: u64| {
            let probes = Arc::new(AtomicU64::new(0));
            turns.push(Arc::clone(&probes));
            lifter.with_options(
                options
                    .clone()
                    .max_terms(terms.min(limit) as usize)
                    .counting(probes),
            )
        };
        let is_too_large =
            |error: &Error| matches!(error, Error::Interpolation(interp::Error::TermLimit(_)));
        let mut terms = FIRST_TERMS;
        let found = loop {
            match within(terms * self.gain)
                .max_coefficient_bits(u64::MAX)
                .functions(&self.program)
            {
                Ok(found) => break reduced(base, found),
                Err(error) if is_too_large(&error) && terms * self.gain < limit => {}
                // The field itself may need less, and otherwise names the cause too.
                Err(_) => break base.functions(&within(limit), black_box, None)?,
            }
            match base.functions(&within(terms), black_box, None) {
                Err(error) if is_too_large(&error) => terms *= GROWTH,
                outcome => break outcome?,
            }
        };
        let mut report = found.report().clone();
        turns.pop();
        report.probes += turns
            .iter()
            .map(|probes| probes.load(Ordering::Relaxed))
            .sum::<u64>();
        Ok(Interpolation::new(found.into_results(), report))
    }
}

fn reduced<R: BaseField>(
    base: R,
    found: Interpolation<RationalFunction<Rational>>,
) -> Interpolation<RationalFunction<R::Coefficient>> {
    let report = found.report().clone();
    let image = |function: RationalFunction<_>| {
        let [numerator, one] = function
            .into_parts()
            .map(|side| base.image(side).expect("nothing is divided"));
        RationalFunction::from_polynomial(numerator, one.coefficients()[0].clone())
    };
    Interpolation::new(
        found.into_results().into_iter().map(image).collect(),
        report,
    )
}
