//! The nodes of many short sums of geometric sequences, side by side in the vector lanes.
//!
//! Each sum has 2m values, and may have more than m terms. If it has exactly m, its recurrence of
//! order m splits into distinct linear factors, which one power modulo that polynomial shows. The
//! square roots on the way to that power then separate the factors, as in Moenck's method. A sum costs
//! about 1.5·m² products for each bit of the field, nearly all of them in vectors.

mod interleaved;
mod powers;
mod recurrences;

pub use recurrences::Recurrences;

use rks_field::{Field, Rng, slices};

use crate::{Context, roots};
use interleaved::Interleaved;

/// The square roots that are kept. Two roots share all their signs once in 2 to this power.
const SIGNS: usize = 12;
/// The polynomials that are raised together, few enough to stay in the first-level cache.
const WIDTH: usize = 96;
const MOST_TERMS: usize = 24;

/// Finds nodes that are products of powers of some known elements.
#[derive(Debug)]
pub struct ShortSums<'a, F: Field> {
    context: &'a Context<F>,
    /// The order of the group of all possible nodes, if that is smooth and not the whole field's.
    order: Option<u128>,
    /// The powers of a root of unity of the order 2^`SIGNS`.
    unity: Vec<F::Elem>,
    /// Added to each root, so that its signs are random whatever the nodes have in common.
    shift: F::Elem,
}

/// A polynomial of low degree that needs no allocation.
#[derive(Clone, Copy)]
struct ShortPolynomial<E> {
    coefficients: [E; MOST_TERMS + 1],
    len: usize,
}

impl<'a, F: Field> ShortSums<'a, F> {
    /// The highest order that [`ShortSums::nodes`] takes.
    pub const MOST_TERMS: usize = MOST_TERMS;

    /// Whether the field has the roots of unity that this needs.
    pub fn suits(context: &Context<F>) -> bool {
        (context.field().order() - 1u32).trailing_zeros() > Some(SIGNS as u64)
    }

    /// For nodes in the group of these `generators`.
    ///
    /// # Panics
    /// Unless the field [suits](ShortSums::suits).
    #[inline(never)]
    pub fn new(context: &'a Context<F>, generators: &[F::Elem]) -> Self {
        let field = context.field();
        let group = context.group();
        let root = group.root_of_unity(1 << SIGNS).expect("the field suits");
        let order = group.order_of(generators);
        Self {
            context,
            order: order.filter(|&order| field.order() - 1u32 > order.into()),
            unity: slices::powers(field, field.one(), root, 1 << SIGNS),
            shift: field.random_unit(&mut Rng::new(1)),
        }
    }

    /// The sequences whose polynomials have distinct roots in the field, ascending, and those roots, one
    /// sequence after the other. A sequence whose roots cannot be nodes may be left out.
    #[inline(never)]
    pub fn nodes(&self, recurrences: &Recurrences<F>) -> (Vec<usize>, Vec<F::Elem>) {
        let field = self.context.field();
        let polynomials = &recurrences.polynomials;
        let degree = polynomials.entries.len() / polynomials.width;
        let mut products = polynomials.row(0).to_vec();
        if degree % 2 == 1 {
            slices::scale(field, &mut products, field.neg(field.one()));
        }
        // The product of the roots lies in the group too, which rules most sequences out at once.
        let mut tests = products.clone();
        slices::pow(field, &mut tests, self.order.unwrap_or(0));
        let is_plausible = |&place: &usize| {
            tests[place] == field.one()
                && !field.is_zero(products[place])
                && !recurrences.is_degenerate[place]
        };
        let plausible: Vec<usize> = (0..polynomials.width).filter(is_plausible).collect();
        if degree == 1 {
            let nodes = plausible.iter().map(|&place| products[place]).collect();
            return (plausible, nodes);
        }
        let mut split = Vec::new();
        let mut numerators = Vec::new();
        let mut denominators = Vec::new();
        let lanes = field.as_word_field().map_or(1, |word| word.lanes());
        for places in plausible.chunks(WIDTH) {
            // Whole vectors are faster than a scalar tail.
            let mut padded = places.to_vec();
            padded.resize(places.len().next_multiple_of(lanes), places[0]);
            let chain = powers::chain(field, polynomials.select(&padded), self.shift, SIGNS);
            for (lane, &place) in places.iter().enumerate() {
                let mut power = chain[0].list(lane);
                if power.next() == Some(field.one()) && power.all(|c| field.is_zero(c)) {
                    let whole =
                        ShortPolynomial::new(field, polynomials.list(place).chain([field.one()]));
                    self.separate(whole, &chain[1..], lane, 0, &mut |top, bottom| {
                        numerators.push(top);
                        denominators.push(bottom);
                    });
                    split.push(place);
                }
            }
        }
        slices::invert(field, &mut denominators);
        slices::mul(field, &mut numerators, &denominators);
        (split, numerators)
    }

    /// Gives each root of `factor` as a fraction. At all of them the power whose square root is first in
    /// `chain` has the value `unity[turn]`.
    fn separate(
        &self,
        factor: ShortPolynomial<F::Elem>,
        chain: &[Interleaved<F::Elem>],
        lane: usize,
        turn: usize,
        take: &mut dyn FnMut(F::Elem, F::Elem),
    ) {
        let field = self.context.field();
        if factor.len == 2 {
            return take(field.neg(factor.coefficients[0]), factor.coefficients[1]);
        }
        let Some((root, chain)) = chain.split_first() else {
            let mut monic = factor.coefficients[..factor.len].to_vec();
            let scale = field.inv(monic[factor.len - 1]).expect("it is trimmed");
            slices::scale(field, &mut monic, scale);
            let roots =
                roots(self.context, &monic, &mut Rng::new(1)).expect("it has distinct roots");
            return roots.into_iter().for_each(|root| take(root, field.one()));
        };
        let mut remaining = factor.len - 1;
        for turn in [turn / 2, (turn + self.unity.len()) / 2] {
            let part = if remaining == 0 {
                return;
            } else if remaining == factor.len - 1 && turn >= self.unity.len() / 2 {
                factor
            } else {
                let mut difference = ShortPolynomial::new(field, root.list(lane));
                difference.coefficients[0] =
                    field.sub(difference.coefficients[0], self.unity[turn]);
                difference.gcd(field, factor)
            };
            remaining -= part.len - 1;
            if part.len > 1 {
                self.separate(part, chain, lane, turn, take);
            }
        }
    }
}

impl<E: Copy> ShortPolynomial<E> {
    fn new<F: Field<Elem = E>>(field: &F, coefficients: impl Iterator<Item = E>) -> Self {
        let mut small = Self {
            coefficients: [field.zero(); MOST_TERMS + 1],
            len: 0,
        };
        for coefficient in coefficients {
            small.coefficients[small.len] = coefficient;
            small.len += 1;
        }
        small
    }

    fn trim<F: Field<Elem = E>>(&mut self, field: &F) {
        while self.len > 0 && field.is_zero(self.coefficients[self.len - 1]) {
            self.len -= 1;
        }
    }

    /// Up to a factor, by Euclid's algorithm without divisions. `other` is trimmed.
    ///
    /// At these lengths, allocations and vector kernels would make [`crate::gcd`] slower.
    #[inline(never)]
    fn gcd<F: Field<Elem = E>>(mut self, field: &F, mut other: Self) -> Self {
        let mut a = &mut self;
        let mut b = &mut other;
        a.trim(field);
        while b.len > 1 {
            let leading = b.coefficients[b.len - 1];
            while a.len >= b.len {
                a.len -= 1;
                let top = a.coefficients[a.len];
                let (low, high) = a.coefficients[..a.len].split_at_mut(a.len + 1 - b.len);
                for own in low {
                    *own = field.mul(*own, leading);
                }
                for (own, &other) in high.iter_mut().zip(&b.coefficients) {
                    *own = field.sub(field.mul(*own, leading), field.mul(other, top));
                }
                a.trim(field);
            }
            std::mem::swap(&mut a, &mut b);
        }
        if b.len == 0 { *a } else { *b }
    }
}
