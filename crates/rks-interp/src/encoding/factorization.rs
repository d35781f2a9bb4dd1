use std::cmp::Reverse;

use rks_field::sorting::Order;
use rks_field::{Field, primes};

use super::Space;

/// Exponents as the factorization of an integer, with a small prime for each variable.
///
/// For many variables and a low total degree this takes far fewer bits than digits do, and it
/// needs no logarithms.
#[derive(Clone, Debug, Default)]
pub(super) struct PrimeBundle {
    members: Vec<(usize, Divisor)>,
    largest: u64,
}

impl PrimeBundle {
    pub fn pack<F: Field>(field: &F, space: &Space) -> Option<Vec<Self>> {
        let has_stride = |variable| space.span(variable).stride() > 1;
        if field.degree() > 1 || space.free().any(has_stride) {
            return None;
        }
        let capacity = u64::try_from(field.characteristic() - 1u32).unwrap_or(u64::MAX);
        let mut variables: Vec<usize> = space.free().collect();
        variables.order_by_key(|&variable| Reverse(space.span(variable).steps()));
        let mut bundles = vec![Self::default()];
        for variable in variables {
            let last = bundles.last_mut()?;
            if last.admit(space, variable, capacity).is_none() {
                bundles.push(Self::default());
                bundles.last_mut()?.admit(space, variable, capacity)?;
            }
        }
        Some(bundles)
    }

    /// Gives `variable` the next prime, if every product still fits.
    fn admit(&mut self, space: &Space, variable: usize, capacity: u64) -> Option<()> {
        let prime = *primes::small().get(self.members.len())?;
        let newcomer = (variable, Divisor::new(prime));
        let mut spare = space.spare_degree();
        let mut largest = 1u64;
        for (variable, prime) in std::iter::once(&newcomer).chain(self.members.iter().rev()) {
            let power = spare.min(space.span(*variable).steps().into());
            largest = largest
                .checked_mul(prime.value.checked_pow(power.try_into().ok()?)?)
                .filter(|&top| top <= capacity)?;
            spare -= power;
            if spare == 0 {
                break;
            }
        }
        self.members.push(newcomer);
        self.largest = largest;
        Some(())
    }

    pub fn fill_scaling<F: Field>(&self, field: &F, scaling: &mut [F::Elem]) {
        self.members
            .iter()
            .for_each(|(variable, prime)| scaling[*variable] = field.embed(prime.value));
    }

    /// Adds the exponents in `product` to `packed`, and their sum to `degree`. False if it has another
    /// factor, or an exponent is out of bounds.
    pub fn unpack(
        &self,
        space: &Space,
        mut product: u64,
        packed: &mut [u64],
        degree: &mut u128,
    ) -> bool {
        if product == 0 || product > self.largest.max(1) {
            return false;
        }
        let mut place = 0;
        while product > 1 {
            let Some(&(_, prime)) = self.members.get(place) else {
                return false;
            };
            // Below the square of the next prime, what is left is itself a prime.
            let next = if product < prime.value * prime.value {
                self.members
                    .binary_search_by_key(&product, |member| member.1.value)
                    .ok()
            } else {
                self.members[place..]
                    .iter()
                    .position(|member| member.1.quotient(product).is_some())
                    .map(|skipped| place + skipped)
            };
            let Some(next) = next else { return false };
            let (variable, prime) = self.members[next];
            let mut steps = 0;
            while let Some(quotient) = prime.quotient(product) {
                product = quotient;
                steps += 1;
            }
            if steps > space.span(variable).steps() {
                return false;
            }
            space.layout().add(packed, variable, steps);
            *degree += u128::from(steps);
            place = next + 1;
        }
        true
    }
}

/// A prime, with what tests divisibility by it in one multiplication.
#[derive(Clone, Copy, Debug)]
struct Divisor {
    value: u64,
    /// The inverse modulo 2⁶⁴ of an odd prime. It sends exactly the multiples to small numbers.
    inverse: u64,
    largest_quotient: u64,
}

impl Divisor {
    fn new(value: u64) -> Self {
        let inverse = (0..5).fold(value, |x, _| {
            x.wrapping_mul(2u64.wrapping_sub(value.wrapping_mul(x)))
        });
        Self {
            value,
            inverse,
            largest_quotient: u64::MAX / value,
        }
    }

    #[inline]
    fn quotient(self, number: u64) -> Option<u64> {
        let quotient = if self.value == 2 {
            number.rotate_right(1)
        } else {
            number.wrapping_mul(self.inverse)
        };
        (quotient <= self.largest_quotient).then_some(quotient)
    }
}
