//! The tangent Graeffe method of Grenet, van der Hoeven and Lecerf.
//!
//! Raising all roots to a power E sends them into a subgroup small enough to search. Carrying the
//! derivative along as an infinitesimal shift tells which root each one came from.

use num_traits::One;
use rks_field::parallel;
use rks_field::{Field, Kernel, Lanes, Ntt, Rng, slices};

use crate::Context;

/// The searched subgroup has up to this many elements for each root, so most roots stay apart.
const ROOM: usize = 5;
/// The largest subgroup searched for the sake of a large prime factor.
const LARGEST_FORCED_SEARCH: usize = 1 << 24;
/// Up to this degree splitting is cheaper.
const SMALLEST_DEGREE: usize = 4;

pub(super) struct Graeffe<'a, F: Field> {
    context: &'a Context<F>,
    /// Serves the lengths up to `2 * len`.
    ntt: &'a Ntt<F>,
    len: usize,
    /// The prime factors of E, descending.
    steps: Vec<u64>,
    searched: usize,
}

/// A polynomial and its tangent.
type Dual<E> = [Vec<E>; 2];

impl<'a, F: Field> Graeffe<'a, F> {
    /// The cheapest way for this degree, or `None` if the field rules it out or splitting is cheaper.
    pub fn plan(context: &'a Context<F>, degree: usize) -> Option<Self> {
        let field = context.field();
        let len = (degree + 1).next_power_of_two();
        if degree <= SMALLEST_DEGREE
            || field.characteristic() <= degree.into()
            || !context.group().cofactor().is_one()
        {
            return None;
        }
        let ntt = context.ring().ntt(2 * len)?;
        let within = |room: usize| {
            let mut steps = Vec::new();
            let mut searched = 1;
            for &prime in context.group().factors().iter().rev() {
                if searched * prime as usize <= room {
                    searched *= prime as usize
                } else {
                    steps.push(prime)
                }
            }
            Self {
                context,
                ntt,
                len,
                steps,
                searched,
            }
        };
        let rooms = std::iter::successors(Some(ROOM * degree), |&room| {
            (room < LARGEST_FORCED_SEARCH).then_some(2 * room)
        });
        let roomy = rooms
            .map(within)
            .filter(|plan| plan.searched >= degree || plan.steps.is_empty());
        let splitting_cost = (30.0 * field.bits()) as usize * len.max(64);
        roomy
            .min_by_key(Self::cost)
            .filter(|plan| plan.cost() < splitting_cost)
    }

    /// In elements transformed.
    fn cost(&self) -> usize {
        self.steps
            .iter()
            .map(|&prime| if prime == 2 { 4 } else { 3 * prime as usize } * self.len)
            .sum::<usize>()
            + 10 * self.searched
    }

    /// The roots whose images, after a random shift, no other root shares.
    pub fn simple_roots(&self, polynomial: &[F::Elem], rng: &mut Rng) -> Vec<F::Elem> {
        let field = self.context.field();
        let ring = self.context.ring();
        let group = self.context.group();
        let shift = field.random(rng);
        let shifted = self.taylor_shift(polynomial, shift);
        let tangent = ring.derivative(&shifted);
        let mut dual = [shifted, tangent];
        dual.iter_mut()
            .for_each(|part| part.resize(self.len, field.zero()));
        let twos = self.steps.iter().filter(|&&prime| prime == 2).count();
        for &prime in &self.steps[..self.steps.len() - twos] {
            dual = self.odd_step(&dual, prime as usize);
        }
        let [mut power, mut tangent] = self.squarings(dual, twos);
        power.truncate(polynomial.len());
        tangent.truncate(polynomial.len());

        let generator = group
            .root_of_unity(self.searched as u128)
            .expect("its order is a divisor");
        let values = ring.evaluate_geometric(
            &[&power, &ring.derivative(&power), &tangent],
            generator,
            self.searched,
        );
        let images = slices::powers(field, field.one(), generator, self.searched);
        let simple = (0..self.searched)
            .filter(|&i| field.is_zero(values[0][i]) && !field.is_zero(values[1][i]));
        let (mut roots, mut tangents): (Vec<_>, Vec<_>) = simple
            .map(|i| (field.mul(images[i], values[1][i]), values[2][i]))
            .unzip();
        // At σ = ρ^E the tangent over the derivative is E·ρ^(E−1).
        slices::invert(field, &mut tangents);
        slices::mul(field, &mut roots, &tangents);
        let primes = self.steps.iter().map(|&prime| field.embed(prime));
        let exponent = primes.fold(field.one(), |a, b| field.mul(a, b));
        let unshift = |&root| field.add(field.mul(root, exponent), shift);
        roots.iter().map(unshift).collect()
    }

    /// The coefficients of p(z + shift).
    fn taylor_shift(&self, polynomial: &[F::Elem], shift: F::Elem) -> Vec<F::Elem> {
        let field = self.context.field();
        let len = polynomial.len();
        let mut factorials = vec![field.one(); len];
        (1..len).for_each(|i| factorials[i] = field.mul(factorials[i - 1], field.embed(i as u64)));
        let mut weighted = polynomial.to_vec();
        slices::mul(field, &mut weighted, &factorials);
        weighted.reverse();
        slices::invert(field, &mut factorials);
        let mut exponential = factorials.clone();
        slices::twist(field, &mut exponential, field.one(), shift);
        let mut shifted = self
            .context
            .ring()
            .mul_truncated(&weighted, &exponential, len);
        shifted.reverse();
        slices::mul(field, &mut shifted, &factorials);
        shifted
    }

    /// The product of p(ζⁱz) over the roots of unity ζⁱ of odd order `prime`, as a polynomial in z^prime.
    /// A factor common to both parts does not matter, so the transforms stay unscaled.
    fn odd_step(&self, dual: &Dual<F::Elem>, prime: usize) -> Dual<F::Elem> {
        let field = self.context.field();
        let zeta = self
            .context
            .group()
            .root_of_unity(prime as u128)
            .expect("its order is a divisor");
        let values = |twist: F::Elem| {
            let mut values = dual.clone();
            self.on_both(&mut values, |part| {
                slices::twist(field, part, field.one(), twist);
                self.ntt.forward(part);
            });
            values
        };
        let mut product = values(field.one());
        for twist in slices::powers(field, zeta, zeta, prime - 1) {
            multiply(field, &mut product, &values(twist));
        }
        self.on_both(&mut product, |part| {
            self.ntt.backward(part);
            *part = (0..self.len)
                .map(|i| part[(i * prime) & (self.len - 1)])
                .collect();
        });
        product
    }

    /// Squares the roots `count` times. The values at z and −z are neighbours, and their product is
    /// half of the next step's values, so a step takes two transforms of half the length.
    fn squarings(&self, mut dual: Dual<F::Elem>, count: usize) -> Dual<F::Elem> {
        let field = self.context.field();
        let scale = field
            .inv(field.embed(self.len as u64))
            .expect("the length divides the group order");
        let mut values = dual.clone();
        self.on_both(&mut values, |part| self.ntt.forward(part));
        let mut next = values.clone();
        for _ in 0..count {
            self.on_both(&mut dual, |part| self.ntt.forward_second_half(part));
            let [(low, high), (tangent_low, tangent_high)] =
                next.each_mut().map(|part| part.split_at_mut(self.len / 2));
            field.vectorize(NeighbourProducts {
                target: [low, tangent_low],
                source: [&values[0], &values[1]],
            });
            field.vectorize(NeighbourProducts {
                target: [high, tangent_high],
                source: [&dual[0], &dual[1]],
            });
            std::mem::swap(&mut values, &mut next);
            dual.clone_from(&values);
            self.on_both(&mut dual, |part| {
                self.ntt.backward(part);
                slices::scale(field, part, scale);
            });
        }
        dual
    }

    fn on_both(
        &self,
        [power, tangent]: &mut Dual<F::Elem>,
        work: impl Fn(&mut Vec<F::Elem>) + Sync,
    ) {
        parallel::join(self.len >= 1 << 12, || work(power), || work(tangent));
    }
}

/// (a + bε)(c + dε) = ac + (bc + ad)ε, elementwise.
fn multiply<F: Field>(field: &F, [a, b]: &mut Dual<F::Elem>, [c, d]: &Dual<F::Elem>) {
    slices::mul(field, b, c);
    slices::add_product(field, b, a, d);
    slices::mul(field, a, c);
}

/// Multiplies each pair of neighbours in `source`, as [`multiply`] does.
struct NeighbourProducts<'a, E> {
    target: [&'a mut [E]; 2],
    source: [&'a [E]; 2],
}

impl<F: Field> Kernel<F> for NeighbourProducts<'_, F::Elem> {
    type Output = ();
    const WIDEST: usize = 8;

    #[inline(always)]
    fn run<L: Lanes<Elem = F::Elem>>(self, field: F, lanes: L) {
        let [powers, tangents] = self.target;
        let width = L::WIDTH;
        let targets = powers
            .chunks_exact_mut(width)
            .zip(tangents.chunks_exact_mut(width));
        let sources = self.source[0]
            .chunks_exact(2 * width)
            .zip(self.source[1].chunks_exact(2 * width));
        for ((power, tangent), (powers, tangents)) in targets.zip(sources) {
            let (a, c) = lanes.unzip(lanes.load(powers), lanes.load(&powers[width..]));
            let (b, d) = lanes.unzip(lanes.load(tangents), lanes.load(&tangents[width..]));
            lanes.store(lanes.mul(a, c), power);
            lanes.store(lanes.add(lanes.mul(b, c), lanes.mul(a, d)), tangent);
        }
        for place in powers.len() / width * width..powers.len() {
            let [a, b] = self.source.map(|part| part[2 * place]);
            let [c, d] = self.source.map(|part| part[2 * place + 1]);
            powers[place] = field.mul(a, c);
            tangents[place] = field.add(field.mul(b, c), field.mul(a, d));
        }
    }
}
