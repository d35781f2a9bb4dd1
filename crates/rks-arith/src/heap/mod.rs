//! Monagan and Pearce's heap multiplication and division. Both are exact and need nothing of the ring.
//!
//! A long product keeps its heap small (`product_heap.rs`). Sums of short ones are faster without that upkeep
//! (`sums.rs`).

mod product_heap;
mod sums;

pub use sums::Product;
pub(crate) use sums::by_length;

use rks_poly::{Layout, Monomials, Polynomial};

use crate::Error;
use crate::bounds::{Operands, product_degrees};
use crate::domain::Domain;
use crate::error::Computed;
use crate::limit::Limit;
use crate::work::Work;
use product_heap::{Key, ProductHeap};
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
) -> Computed<D::Number> {
    /// From this many terms on, the smaller heap of one product pays for its upkeep.
    const LONG: usize = 16;
    match *products {
        [(false, [a, b])] if a.len().min(b.len()) >= LONG => {
            with_key!(layout, product(domain, [a, b], layout.clone(), limit))
        }
        _ => with_key!(layout, merge(domain, layout, products, limit)),
    }
}

pub(crate) fn multiply<D: Domain>(
    domain: &D,
    work: &Work,
    [a, b]: Operands<'_, D::Number>,
) -> Computed<D::Number> {
    let layout = Layout::new(&product_degrees(a.monomials(), b.monomials())?);
    let limit = work.limit::<D::Number>(layout.words());
    with_key!(layout, product(domain, [a, b], layout, &limit))
}

fn product<D: Domain, K: Key>(
    domain: &D,
    operands: Operands<'_, D::Number>,
    layout: Layout,
    limit: &Limit,
) -> Computed<D::Number> {
    let [short, long] = by_length(operands);
    let mut heap = ProductHeap::new(keys::<K>(short.monomials(), &layout));
    let columns = keys(long.monomials(), &layout);
    let mut words = Vec::with_capacity(long.len());
    let mut coefficients = Vec::with_capacity(long.len());
    heap.admit(0, &columns);
    while let Some(key) = heap.top().cloned() {
        let mut sum = domain.sum();
        heap.take(&key, &columns, |row, column| {
            let factor = &short.coefficients()[row];
            domain.add_product(&mut sum, factor, &long.coefficients()[column]);
        });
        if let Some(coefficient) = domain.finish(sum) {
            limit.admit(coefficients.len())?;
            key.write(&mut words);
            coefficients.push(coefficient);
        }
    }
    let monomials = Monomials::from_packed(layout, words);
    Ok(Polynomial::from_sorted(monomials, coefficients))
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
    let [above, below] = [dividend, divisor].map(|operand| operand.monomials().highest());
    let room = above.into_iter().zip(below).map(|(a, b)| a.checked_sub(b));
    let Some(room) = room.collect::<Option<Vec<u64>>>() else {
        return Ok(Some(None));
    };
    let most = (budget / divisor.len()).min(limit.terms);
    let within = Limit {
        terms: most,
        ..limit.clone()
    };
    let layout = dividend.monomials().layout();
    match with_key!(layout, quotient(domain, dividend, divisor, &room, &within)) {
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
    let mut heap = ProductHeap::new(keys::<K>(divisor.monomials(), layout).split_off(1));
    let mut columns = Vec::new();
    let own = dividend.monomials().iter().map(K::from_words);
    let mut terms = own.zip(dividend.coefficients()).peekable();
    let minus_one = domain.negated(&domain.unit());
    let by_leading = domain.divisor(&divisor.coefficients()[0]);
    let mut monomials = Monomials::new(layout.clone());
    let mut coefficients = Vec::new();
    let mut packed = Vec::new();
    while let Some(key) = heap.top().max(terms.peek().map(|term| &term.0)).cloned() {
        let mut sum = domain.sum();
        heap.take(&key, &columns, |row, column| {
            let factor = &divisor.coefficients()[row + 1];
            domain.add_product(&mut sum, factor, &coefficients[column]);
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
        heap.admit(0, &columns);
    }
    Ok(Some(Polynomial::from_sorted(monomials, coefficients)))
}
