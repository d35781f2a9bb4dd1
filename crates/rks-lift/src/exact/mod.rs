//! From images modulo primes to ℚ: the support once, coefficients for each further prime, and a
//! check at a fresh random prime.

mod blocks;
mod gaussian;
mod remaindering;
mod remainders;
mod rows;
mod source;
mod supports;
mod together;
mod verification;

pub use remaindering::{Images, ModularImage, Numbers, combine};
pub use remainders::Remainders;

use rks_interp::engine::Session;
use rks_quotient::engine::Table;

use crate::request::Request;
use crate::{Error, ModularBox, Rational, RationalFunction};
use source::Source;

/// The results and the primes used.
pub(crate) fn lift(
    session: &mut Session,
    black_box: &dyn ModularBox,
    request: &Request,
    max_bits: u64,
) -> Result<(Table<Rational>, Vec<u64>), Error> {
    let numbers = numbers_of(black_box);
    let mut source = Source::new(session, black_box, request);
    let (field, table) = source.explore()?;
    let is_one_polynomial = table.factors.is_empty() && table.rows.len() < 2;
    let table = if is_one_polynomial || !source.schedule().lifts_by_rows {
        together::lift(&mut source, (field, table), numbers, max_bits)?
    } else {
        rows::lift(&mut source, (field, table), numbers, max_bits)?
    };
    Ok((table, source.primes().to_vec()))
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
