//! From images modulo primes to ℚ: the support once, coefficients for each further prime, and a
//! check at a fresh random prime.

mod blocks;
mod gaussian;
mod multiples;
mod remaindering;
mod remainders;
mod rows;
mod source;
mod supports;
mod together;
mod unreduced;
mod verification;

pub use remaindering::{Images, ModularImage, Numbers, combine};
pub use remainders::Remainders;

use rks_interp::engine::Session;
use rks_quotient::engine::{Denominators, Table};

use crate::request::Request;
use crate::{Error, ModularBox, Rational, RationalFunction};
use multiples::{Distinct, Multiples};
use source::{FirstImage, Source};
use verification::Candidate;

/// The results and the primes used.
pub(crate) fn lift(
    session: &mut Session,
    black_box: &dyn ModularBox,
    request: &Request,
    max_bits: u64,
) -> Result<(Table<Rational>, Vec<u64>), Error> {
    let numbers = numbers_of(black_box);
    let finish = |source: &mut Source<'_>, first: FirstImage| {
        let is_one_polynomial = first.1.factors.is_empty() && first.1.rows.len() < 2;
        let table = if is_one_polynomial || !source.schedule().lifts_by_rows {
            together::lift(source, first, numbers, max_bits)?
        } else {
            rows::lift(source, first, numbers, max_bits)?
        };
        Ok::<_, Error>((table, source.primes().to_vec()))
    };
    let mut source = Source::new(session, black_box, request);
    if let Some(first) = source.explore_unless(source.schedule().many_outputs)? {
        return finish(&mut source, first);
    }
    if let Some(multiples) = &Multiples::find(source.session, black_box)? {
        let distinct = Distinct {
            inner: black_box,
            multiples,
        };
        let mut own = Source::new(source.session, &distinct, request);
        let first = own.explore()?;
        let (table, primes) = finish(&mut own, first)?;
        if source.confirm(Candidate::Multiples(&table, multiples))? {
            let is_factored = request.denominators == Some(Denominators::Factored);
            return Ok((multiples.spread(table, is_factored), primes));
        }
    }
    let first = source.explore()?;
    finish(&mut source, first)
}

/// The same over ℚ(i), for a box of conjugates in which `variable` stands for i.
pub(crate) fn lift_gaussian(
    session: &mut Session,
    conjugates: &dyn ModularBox,
    request: &Request,
    variable: usize,
    max_bits: u64,
) -> Result<(Vec<RationalFunction<Rational>>, Vec<u64>), Error> {
    let mut source = Source::new(session, conjugates, request);
    let results = gaussian::lift(&mut source, variable, numbers_of(conjugates), max_bits)?;
    Ok((results, source.primes().to_vec()))
}

fn numbers_of(black_box: &dyn ModularBox) -> Numbers {
    if black_box.is_integral() {
        Numbers::Integers
    } else {
        Numbers::Either
    }
}
