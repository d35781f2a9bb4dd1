//! Divides an image among the factors without further probes, given some of their leading coefficients.
//!
//! With most of them known the rest follow from linear equations. With a few, they pick each factor's share of
//! the image's irreducible pieces. Series here run down from the leading coefficient, which is 1.

use rks_field::sorting::Order;
use rks_field::{Field, PolyRing, Rng, slices};
use rks_linalg::engine::reduce_rows;

use super::splitting::Part;
use super::work::Work;
use crate::dense::{self, Dense, transposed};
use crate::univariate::finite::{ByDegree, square_free};

/// A search through more subsets would cost more than a lift.
const MOST_SUBSETS: usize = 1 << 14;

/// The monic image of each part, given the monic `image` of the whole and the `tops` of theirs. `None` if those do
/// not tell.
pub(crate) fn images<F: Field>(
    work: &Work<F>,
    parts: &[Part<F>],
    mut image: Dense<F>,
    tops: &[Dense<F>],
    rng: &mut Rng,
) -> Option<Vec<Dense<F>>> {
    let ring = work.ring();
    let mut found = vec![Vec::new(); parts.len()];
    let mut open = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        if tops[index].len() == part.image.len() {
            found[index] = reversed(&tops[index]);
            image = dense::without(ring, image, &found[index], part.multiplicity)?;
        } else {
            open.push(index);
        }
    }
    if let Some(solved) = by_equations(ring, parts, &open, &image, tops) {
        open.iter().zip(solved).for_each(|(&i, own)| found[i] = own);
        return Some(found);
    }
    let is_telling = |&index: &usize| tops[index][1..].iter().any(|&c| !work.field().is_zero(c));
    for (product, multiplicity) in square_free(ring, &image) {
        let own = open.extract_if(.., |index| parts[*index].multiplicity == multiplicity);
        let mut own: Vec<_> = own.collect();
        let degree: usize = own.iter().map(|&index| parts[index].degree()).sum();
        own.order_by_key(|index| (!is_telling(index), parts[*index].degree()));
        let last = own.pop()?;
        (degree + 1 == product.len() && own.iter().all(is_telling)).then_some(())?;
        if own.is_empty() {
            found[last] = product;
            continue;
        }
        let by_degree = ByDegree::new(ring, product, &work.meter).ok()?;
        let mut pieces = by_degree.into_factors(ring, rng);
        for index in own {
            let chosen = subset(ring, &pieces, parts[index].degree(), &tops[index])?;
            let chosen = chosen.iter().rev().map(|&place| pieces.remove(place));
            found[index] = dense::product(ring, &chosen.collect::<Vec<_>>());
        }
        found[last] = dense::product(ring, &pieces);
    }
    open.is_empty().then_some(found)
}

fn reversed<E: Copy>(polynomial: &[E]) -> Vec<E> {
    polynomial.iter().rev().copied().collect()
}

/// The first `len` terms of the product of the `tops`, each to the multiplicity of its part.
pub(crate) fn top_of_product<'a, F: Field>(
    ring: &PolyRing<F>,
    factors: impl Iterator<Item = (&'a Part<F>, &'a Dense<F>)>,
    len: usize,
) -> Dense<F> {
    let powers = factors.flat_map(|(part, top)| std::iter::repeat_n(top, part.multiplicity));
    let one = vec![ring.field().one()];
    let mut product = powers.fold(one, |a, b| ring.mul_truncated(&a, b, len));
    product.resize(len, ring.field().zero());
    product
}

/// The image over the product of the tops is 1 + Σ mᵢ·δᵢ/topᵢ, for the unknown rests δᵢ, until two of those meet.
fn by_equations<F: Field>(
    ring: &PolyRing<F>,
    parts: &[Part<F>],
    open: &[usize],
    image: &[F::Elem],
    tops: &[Dense<F>],
) -> Option<Vec<Dense<F>>> {
    let field = ring.field();
    let starts = open.iter().flat_map(|&index| {
        std::iter::repeat_n(tops[index].len(), parts[index].multiplicity.min(2))
    });
    let mut starts: Vec<_> = starts.collect();
    starts.sort_unstable();
    let [first, second, ..] = starts[..] else {
        return None;
    };
    let len = (first + second).min(image.len());
    let unknown = |&index: &usize| tops[index].len()..parts[index].image.len();
    let unknowns: usize = open.iter().map(|index| unknown(index).len()).sum();
    (first + unknowns <= len).then_some(())?;

    let mut columns = Vec::new();
    for index in open {
        let mut inverse = ring.inverse_series(&tops[*index], len)?;
        let multiplicity = field.embed(parts[*index].multiplicity as u64);
        slices::scale(field, &mut inverse, multiplicity);
        for shift in unknown(index) {
            columns.push([&vec![field.zero(); shift - first], &inverse[..]].concat());
        }
    }
    let known = top_of_product(ring, open.iter().map(|&i| (&parts[i], &tops[i])), len);
    let ratio = ring.divide_series(&reversed(image), &known, len)?;
    columns.push(ratio.get(first..)?.to_vec());
    let mut rows = transposed(field, &columns, len - first);
    let pivots = reduce_rows(field, &mut rows);
    pivots.into_iter().eq(0..unknowns).then_some(())?;
    let mut solution = rows.iter().map(|row| row[unknowns]);
    let whole = |index: &usize| {
        let rest = solution.by_ref().take(unknown(index).len());
        reversed(&tops[*index].iter().copied().chain(rest).collect::<Vec<_>>())
    };
    Some(open.iter().map(whole).collect())
}

/// The places of the only `pieces` whose product has this `degree` and this `top`, ascending.
fn subset<F: Field>(
    ring: &PolyRing<F>,
    pieces: &[Dense<F>],
    degree: usize,
    top: &[F::Elem],
) -> Option<Vec<usize>> {
    let field = ring.field();
    // The first coefficient after the leading one adds up, which rules out most subsets without a product.
    let second = |piece: &Dense<F>| piece[piece.len() - 2];
    let mut found = None;
    let mut stack = vec![(Vec::new(), degree, field.zero())];
    for _ in 0..MOST_SUBSETS {
        let Some((chosen, missing, sum)) = stack.pop() else {
            return found;
        };
        if missing == 0 && sum == top[1] {
            let product = dense::product(ring, chosen.iter().map(|&place| &pieces[place]));
            let has_top = product.iter().rev().zip(top).all(|(a, b)| a == b);
            if has_top && found.replace(chosen).is_some() {
                return None;
            }
            continue;
        }
        let next = chosen.last().map_or(0, |last: &usize| last + 1);
        for (place, piece) in pieces.iter().enumerate().skip(next) {
            if let Some(missing) = missing.checked_sub(piece.len() - 1) {
                let chosen = [&chosen[..], &[place]].concat();
                stack.push((chosen, missing, field.add(sum, second(piece))));
            }
        }
    }
    None
}
