//! Monagan and Pearce's heap multiplication and division. Both are exact and need nothing of the ring.

mod frontier;
mod sums;

pub use sums::Product;

use rks_poly::{Layout, Monomials, Polynomial};

use crate::Error;
use crate::bounds::product_degrees;
use crate::domain::Domain;
use crate::limit::Limit;
use frontier::{Frontier, Key};
use sums::merge;

/// Calls a function that is generic over the key with the one that suits the layout.
macro_rules! with_key {
    ($layout:expr, $function:ident($($argument:expr),*)) => {
        match $layout.words() {
            1 => $function::<_, u64>($($argument),*),
            2 => $function::<_, u128>($($argument),*),
            _ => $function::<_, Vec<u64>>($($argument),*),
        }
    };
}

fn keys<K: Key>(monomials: &Monomials, layout: &Layout) -> Vec<K> {
    monomials
        .in_layout(layout)
        .iter()
        .map(K::from_words)
        .collect()
}

/// All operands have `layout`, which has room for the products, and so has the result.
pub(crate) fn sum_of_products<D: Domain>(
    domain: &D,
    layout: &Layout,
    products: &[Product<'_, D::Number>],
    limit: &Limit,
) -> Result<Polynomial<D::Number>, Error> {
    /// From this many terms on, the frontier's smaller heap pays for its upkeep.
    const LONG: usize = 16;
    match *products {
        [(false, [a, b])] if a.len().min(b.len()) >= LONG => {
            let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            with_key!(layout, product(domain, short, long, layout.clone(), limit))
        }
        _ => with_key!(layout, merge(domain, layout, products, limit)),
    }
}

/// `limit` gives the most terms allowed, for monomials of so many words.
pub(crate) fn multiply<D: Domain>(
    domain: &D,
    a: &Polynomial<D::Number>,
    b: &Polynomial<D::Number>,
    limit: impl Fn(usize) -> Limit,
) -> Result<Polynomial<D::Number>, Error> {
    let layout = Layout::new(&product_degrees(a.monomials(), b.monomials())?);
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    let limit = limit(layout.words());
    with_key!(layout, product(domain, short, long, layout, &limit))
}

fn product<D: Domain, K: Key>(
    domain: &D,
    short: &Polynomial<D::Number>,
    long: &Polynomial<D::Number>,
    layout: Layout,
    limit: &Limit,
) -> Result<Polynomial<D::Number>, Error> {
    let mut frontier = Frontier::new(keys::<K>(short.monomials(), &layout));
    let columns = keys(long.monomials(), &layout);
    let mut words = Vec::with_capacity(long.len());
    let mut coefficients = Vec::with_capacity(long.len());
    frontier.admit(0, &columns);
    while let Some(key) = frontier.top().cloned() {
        let mut sum = domain.sum();
        frontier.take(&key, &columns, |row, column| {
            domain.add_product(
                &mut sum,
                &short.coefficients()[row],
                &long.coefficients()[column],
            )
        });
        if let Some(coefficient) = domain.finish(sum) {
            limit.admit(coefficients.len())?;
            key.write(&mut words);
            coefficients.push(coefficient);
        }
    }
    Ok(Polynomial::from_sorted(
        Monomials::from_packed(layout, words),
        coefficients,
    ))
}

/// The quotient or `Some(None)` for a remainder; `None` if `budget` products do not decide it.
#[allow(clippy::type_complexity)]
pub(crate) fn divide<D: Domain>(
    domain: &D,
    dividend: &Polynomial<D::Number>,
    divisor: &Polynomial<D::Number>,
    budget: usize,
    limit: &Limit,
) -> Result<Option<Option<Polynomial<D::Number>>>, Error> {
    if dividend.is_empty() {
        return Ok(Some(Some(dividend.clone())));
    }
    let room = dividend
        .monomials()
        .highest()
        .into_iter()
        .zip(divisor.monomials().highest())
        .map(|(a, b)| a.checked_sub(b));
    let Some(room) = room.collect::<Option<Vec<u64>>>() else {
        return Ok(Some(None));
    };
    let most = (budget / divisor.len()).min(limit.terms);
    let within = Limit {
        terms: most,
        ..limit.clone()
    };
    match with_key!(
        dividend.monomials().layout(),
        quotient(domain, dividend, divisor, &room, &within)
    ) {
        Err(Error::TermLimit(_)) if most < limit.terms => Ok(None),
        verdict => verdict.map(Some),
    }
}

/// `room` has the quotient's greatest exponents.
fn quotient<D: Domain, K: Key>(
    domain: &D,
    dividend: &Polynomial<D::Number>,
    divisor: &Polynomial<D::Number>,
    room: &[u64],
    limit: &Limit,
) -> Result<Option<Polynomial<D::Number>>, Error> {
    let layout = dividend.monomials().layout();
    let leading: Vec<u64> = divisor.monomials().exponents(0).collect();
    let mut frontier = Frontier::new(keys::<K>(divisor.monomials(), layout).split_off(1));
    let mut columns = Vec::new();
    let mut terms = dividend
        .monomials()
        .iter()
        .map(K::from_words)
        .zip(dividend.coefficients())
        .peekable();
    let minus_one = domain.minus_one();
    let by_leading = domain.divisor(&divisor.coefficients()[0]);
    let mut monomials = Monomials::new(layout.clone());
    let mut coefficients = Vec::new();
    let mut packed = Vec::new();
    while let Some(key) = frontier
        .top()
        .max(terms.peek().map(|term| &term.0))
        .cloned()
    {
        let mut sum = domain.sum();
        frontier.take(&key, &columns, |row, column| {
            domain.add_product(
                &mut sum,
                &divisor.coefficients()[row + 1],
                &coefficients[column],
            )
        });
        if let Some((_, coefficient)) = terms.next_if(|term| term.0 == key) {
            domain.add_product(&mut sum, &minus_one, coefficient);
        }
        let Some(excess) = domain.finish(sum) else {
            continue;
        };
        packed.clear();
        key.write(&mut packed);
        let exponents = (0..room.len()).map(|i| {
            layout
                .get(&packed, i)
                .checked_sub(leading[i])
                .filter(|&exponent| exponent <= room[i])
        });
        let Some((exponents, coefficient)) = exponents
            .collect::<Option<Vec<u64>>>()
            .zip(domain.negated_quotient(&excess, &by_leading))
        else {
            return Ok(None);
        };
        limit.admit(coefficients.len())?;
        monomials.push(&exponents);
        columns.push(K::from_words(monomials.packed(coefficients.len())));
        coefficients.push(coefficient);
        frontier.admit(0, &columns);
    }
    Ok(Some(Polynomial::from_sorted(monomials, coefficients)))
}
