use std::cmp::Reverse;

use rks_field::{Field, primes};
use strength_reduce::StrengthReducedU64;

use super::Space;

/// Exponents as the factorization of an integer, with a small prime for each variable.
///
/// For many variables and a low total degree this takes far fewer bits than digits do, and it
/// needs no logarithms.
#[derive(Clone, Debug, Default)]
pub(super) struct PrimeWord {
    members: Vec<(usize, StrengthReducedU64)>,
    largest: u64,
}

impl PrimeWord {
    pub fn pack<F: Field>(field: &F, space: &Space) -> Option<Vec<Self>> {
        if field.degree() > 1 || space.free().any(|variable| space.span(variable).stride() > 1) {
            return None;
        }
        let capacity = u64::try_from(field.characteristic() - 1u32).unwrap_or(u64::MAX);
        let mut variables: Vec<usize> = space.free().collect();
        variables.sort_by_key(|&variable| Reverse(space.span(variable).steps()));
        let mut words = vec![Self::default()];
        for variable in variables {
            if words.last_mut()?.admit(space, variable, capacity).is_none() {
                words.push(Self::default());
                words.last_mut()?.admit(space, variable, capacity)?;
            }
        }
        Some(words)
    }

    /// Gives `variable` the next prime, if every product still fits.
    fn admit(&mut self, space: &Space, variable: usize, capacity: u64) -> Option<()> {
        let newcomer = (variable, StrengthReducedU64::new(*primes::small().get(self.members.len())?));
        let (mut spare, mut largest) = (space.spare_degree(), 1u64);
        for (variable, prime) in std::iter::once(&newcomer).chain(self.members.iter().rev()) {
            let power = spare.min(space.span(*variable).steps().into());
            largest = largest
                .checked_mul(prime.get().checked_pow(power.try_into().ok()?)?)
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
        self.members.iter().for_each(|(variable, prime)| scaling[*variable] = field.embed(prime.get()));
    }

    pub fn unpack(&self, space: &Space, mut product: u64, packed: &mut [u64], degree: &mut u128) -> bool {
        if product == 0 || product > self.largest.max(1) {
            return false;
        }
        for &(variable, prime) in &self.members {
            let mut steps = 0;
            while let (quotient, 0) = StrengthReducedU64::div_rem(product, prime) {
                (product, steps) = (quotient, steps + 1);
            }
            if steps > 0 {
                if steps > space.span(variable).steps() {
                    return false;
                }
                space.layout().add(packed, variable, steps);
                *degree += u128::from(steps);
                if product == 1 {
                    break;
                }
            }
        }
        product == 1
    }
}
