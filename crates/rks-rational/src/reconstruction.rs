//! Monagan's maximal quotient rational reconstruction, in quasi-linear time.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::big::Euclid;

/// From this size on, a look is first taken without cofactors.
const HUGE_BITS: u64 = 50_000;

/// The fraction that is congruent to `residue` and shortest, however its size is split between
/// numerator and denominator. `None` unless it is about `margin` bits shorter than `modulus`.
pub fn fraction(residue: &BigInt, modulus: &BigInt, margin: u64) -> Option<(BigInt, BigInt)> {
    // Most looks at huge numbers fail, and those need no denominator.
    if modulus.bits() >= HUGE_BITS {
        before_longest_quotient(residue, modulus, margin, Vec::new())?;
    }
    let cofactors = vec![[BigInt::zero(), BigInt::one()]];
    let (remainder, cofactor) = before_longest_quotient(residue, modulus, margin, cofactors)?;
    cofactor.map(|cofactor| (remainder * cofactor.signum(), cofactor.abs()))
}

/// The divisor in the step of Euclid's algorithm that has the longest quotient, if that stands out, and its
/// cofactor if `cofactors` are followed.
fn before_longest_quotient(
    residue: &BigInt,
    modulus: &BigInt,
    margin: u64,
    cofactors: Vec<[BigInt; 2]>,
) -> Option<(BigInt, Option<BigInt>)> {
    // Each of Euclid's steps is a chance for a long quotient by accident.
    let mut longest = margin + u64::from(modulus.bits().ilog2()) - 4;
    let mut euclid = Euclid {
        remainders: [modulus.clone(), residue.clone()],
        cofactors,
    };
    let mut best = None;
    while euclid.remainders[0].bits() > longest && !euclid.remainders[1].is_zero() {
        euclid.short_steps(longest, 0);
        let quotient = euclid.step();
        if quotient.bits() > longest {
            longest = quotient.bits();
            let cofactor = euclid.cofactors.first().map(|pair| pair[0].clone());
            best = Some((euclid.remainders[0].clone(), cofactor));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use num_integer::Integer;
    use rks_field::Rng;

    use super::*;

    #[test]
    fn fractions_come_back_however_their_size_is_split() {
        let mut rng = Rng::new(1);
        let modulus = (BigInt::one() << 1279u32) - 1u32;
        let mut number = |bits: u64| (0..bits).fold(BigInt::one(), |n, _| n * 2 + rng.below(2));
        for (top, bottom) in [
            (0, 0),
            (1200, 0),
            (0, 1200),
            (600, 630),
            (5, 3),
            (1000, 200),
        ] {
            let numerator = -number(top);
            let denominator = number(bottom);
            let residue = (&numerator * denominator.modinv(&modulus).unwrap()).mod_floor(&modulus);
            let (found_top, found_bottom) = fraction(&residue, &modulus, 20).unwrap();
            assert!(
                found_bottom.is_positive() && found_top * denominator == found_bottom * numerator
            );
        }
        assert_eq!(fraction(&number(1277), &modulus, 20), None);
    }

    #[test]
    fn huge_fractions_come_back_through_the_recursion() {
        let modulus = BigInt::one() << 60_000u32;
        for (top, bottom) in [(12_000, 10_000), (25_000, 30), (1, 21_000)] {
            let numerator = BigInt::from(5).pow(top);
            let denominator = BigInt::from(7).pow(bottom);
            // Newton's iteration doubles the bits of an inverse modulo a power of two.
            let mut inverse = BigInt::one();
            for _ in 0..16 {
                inverse = (&inverse * (2 - &denominator * &inverse)) & (&modulus - 1);
            }
            let residue = (&numerator * inverse) & (&modulus - 1);
            assert_eq!(
                fraction(&residue, &modulus, 20),
                Some((numerator, denominator))
            );
        }
    }
}
