//! Products by one transform over a word field.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint};
use rks_field::{Field, PolyRing, Residue, WordField};

/// Below this many bits in the shorter factor, Toom's method is faster.
pub(super) const TRANSFORMED_BITS: u64 = 8000;
/// Two digits and the number of their products must fit below the prime.
const DIGIT_BITS: u64 = 20;
const MOST_DIGITS: u64 = 1 << 21;

static RING: LazyLock<PolyRing<WordField>> = LazyLock::new(|| {
    PolyRing::new(&WordField::new(4_611_685_941_117_976_577).expect("it is a prime"))
});

/// `a·b`, by a transform if both are huge.
pub fn mul(a: &BigInt, b: &BigInt) -> BigInt {
    if !(TRANSFORMED_BITS..=DIGIT_BITS * MOST_DIGITS).contains(&a.bits().min(b.bits())) {
        return a * b;
    }
    let field = RING.field();
    let product = RING.mul(&digits(field, a), &digits(field, b));
    let mut halves = Vec::with_capacity(product.len());
    let mut pending = 0u128;
    let mut bits = 0;
    for coefficient in product {
        pending += u128::from(field.value(coefficient)) << bits;
        bits += DIGIT_BITS;
        if bits >= 32 {
            halves.push(pending as u32);
            pending >>= 32;
            bits -= 32;
        }
    }
    halves.extend([0, 32, 64].map(|shift| (pending >> shift) as u32));
    BigInt::from_biguint(a.sign() * b.sign(), BigUint::new(halves))
}

fn digits(field: &WordField, number: &BigInt) -> Vec<Residue> {
    let mut digits = Vec::with_capacity((number.bits() / DIGIT_BITS + 3) as usize);
    let mut pending = 0u64;
    let mut bits = 0;
    for half in number.iter_u32_digits() {
        pending |= u64::from(half) << bits;
        bits += 32;
        while bits >= DIGIT_BITS {
            digits.push(field.embed(pending % (1 << DIGIT_BITS)));
            pending >>= DIGIT_BITS;
            bits -= DIGIT_BITS;
        }
    }
    digits.push(field.embed(pending));
    digits
}
