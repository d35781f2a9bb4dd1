//! Remainders by Barrett's method, with a reciprocal from Newton's iteration.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::product::{TRANSFORMED_BITS, mul};

/// The spare bits of an approximation, which keep its error to a few units.
const GUARD_BITS: u64 = 16;

/// A positive number made ready to divide by.
#[derive(Clone, Debug)]
pub struct Divisor {
    /// The number.
    pub value: BigInt,
    /// For a huge one of n bits, about 2²ⁿ over it.
    reciprocal: Option<BigInt>,
}

impl Divisor {
    /// For a positive `value`.
    pub fn new(value: BigInt) -> Self {
        Self {
            reciprocal: (value.bits() >= TRANSFORMED_BITS).then(|| reciprocal(&value)),
            value,
        }
    }

    /// The least residue of `number` that is not negative.
    pub fn reduce(&self, number: &BigInt) -> BigInt {
        let Some(reciprocal) = &self.reciprocal else {
            return number.mod_floor(&self.value);
        };
        let bits = self.value.bits();
        let mut rest = number.clone();
        // Each step clears nearly n leading bits.
        while rest.bits() > bits + GUARD_BITS {
            let shift = rest.bits().saturating_sub(2 * bits);
            let quotient = mul(&(&rest >> (shift + bits - 1)), reciprocal) >> (bits + 1);
            rest -= mul(&quotient, &self.value) << shift;
        }
        rest.mod_floor(&self.value)
    }
}

/// 2²ⁿ over a positive `value` of n bits, give or take a few units.
fn reciprocal(value: &BigInt) -> BigInt {
    debug_assert!(value.is_positive());
    let bits = value.bits();
    if bits < TRANSFORMED_BITS {
        return (BigInt::one() << (2 * bits)) / value;
    }
    let kept = bits / 2 + GUARD_BITS;
    let rough = reciprocal(&(value >> (bits - kept)));
    let error = (BigInt::one() << (bits + kept)) - mul(&rough, value);
    let correction = mul(&rough, &(error >> (kept - GUARD_BITS))) >> (kept + GUARD_BITS);
    (rough << (bits - kept)) + correction
}
