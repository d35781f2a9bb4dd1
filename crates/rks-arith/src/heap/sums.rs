//! A sum of products whose shorter factors have few terms, by merging.
//!
//! The longer factor times one term is in order already. A heap of these runs gives the sum in order,
//! and no product is ever stored.

use rks_poly::{Layout, Monomials, Polynomial};

use super::product_heap::Key;
use crate::bounds::Operands;
use crate::domain::Domain;
use crate::error::Computed;
use crate::limit::Limit;

/// A polynomial times one term.
struct Run<'a, K, N> {
    shift: K,
    factor: N,
    words: &'a [u64],
    coefficients: &'a [N],
}

/// A product in a sum: whether it is subtracted, and its factors.
pub type Product<'a, C> = (bool, [&'a Polynomial<C>; 2]);

/// The shorter and the longer.
pub(crate) fn by_length<C>([a, b]: Operands<'_, C>) -> Operands<'_, C> {
    if a.len() <= b.len() { [a, b] } else { [b, a] }
}

/// All operands have `layout`, which has room for the products.
#[inline(never)]
pub(super) fn merge<D: Domain, K: Key>(
    domain: &D,
    layout: &Layout,
    products: &[Product<'_, D::Number>],
    limit: &Limit,
) -> Computed<D::Number> {
    let width = layout.words();
    let mut runs = Vec::new();
    let mut longest = 0;
    for &(is_subtracted, factors) in products {
        let [short, long] = by_length(factors);
        longest = longest.max(long.len());
        for (packed, factor) in short.monomials().iter().zip(short.coefficients()) {
            runs.push(Run {
                shift: K::from_words(packed),
                factor: if is_subtracted {
                    domain.negated(factor)
                } else {
                    factor.clone()
                },
                words: long.monomials().as_packed(),
                coefficients: long.coefficients(),
            });
        }
    }
    // A descending list is a heap.
    let mut heap: Vec<(K, usize)> = runs
        .iter()
        .map(|run| run.shift.times(&K::from_words(&run.words[..width])))
        .zip(0..)
        .collect();
    heap.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    let expected = (longest * runs.len().min(16)).min(limit.terms);
    let mut words = Vec::with_capacity(expected * width);
    let mut coefficients = Vec::with_capacity(expected);
    while let Some((key, _)) = heap.first().cloned() {
        let mut sum = domain.sum();
        while let Some(top) = heap.first_mut().filter(|top| top.0 == key) {
            let run = &mut runs[top.1];
            domain.add_product(&mut sum, &run.factor, &run.coefficients[0]);
            run.coefficients = &run.coefficients[1..];
            run.words = &run.words[width..];
            if run.words.is_empty() {
                heap.swap_remove(0);
            } else {
                top.0 = run.shift.times(&K::from_words(&run.words[..width]));
            }
            sink(&mut heap);
        }
        if let Some(coefficient) = domain.finish(sum) {
            limit.admit(coefficients.len())?;
            key.write(&mut words);
            coefficients.push(coefficient);
        }
    }
    words.shrink_to_fit();
    coefficients.shrink_to_fit();
    let monomials = Monomials::from_packed(layout.clone(), words);
    Ok(Polynomial::from_sorted(monomials, coefficients))
}

/// Restores the heap after a change of its top.
#[inline(always)]
fn sink<K: Key>(heap: &mut [(K, usize)]) {
    let mut hole = 0;
    let mut child = 1;
    while child < heap.len() {
        child += usize::from(child + 1 < heap.len() && heap[child + 1].0 > heap[child].0);
        if heap[child].0 <= heap[hole].0 {
            break;
        }
        heap.swap(hole, child);
        hole = child;
        child = 2 * child + 1;
    }
}
