//! Quasi-linear arithmetic on huge integers. `num-bigint` has none, and does the smaller ones.

mod division;
mod euclid;
mod product;

pub use division::Divisor;
pub(crate) use euclid::Euclid;
pub use euclid::gcd;
pub use product::mul;

#[cfg(test)]
mod tests {
    use num_bigint::{BigInt, BigUint};
    use num_integer::Integer;
    use rks_field::Rng;

    use super::*;

    fn number(bits: u64, rng: &mut Rng) -> BigInt {
        let digits = (0..bits.div_ceil(32)).map(|_| rng.word() as u32).collect();
        BigInt::from(BigUint::new(digits)) + 1
    }

    #[test]
    fn products_and_remainders_agree_with_the_library() {
        let mut rng = Rng::new(1);
        let all_ones = (BigInt::from(1) << 90_000) - 1;
        assert_eq!(mul(&all_ones, &all_ones), &all_ones * &all_ones);
        for (long, short) in [
            (10, 70),
            (50_000, 50_000),
            (300_000, 41_000),
            (200_001, 99_000),
        ] {
            let a = -number(long, &mut rng);
            let b = number(short, &mut rng);
            let product = mul(&a, &b);
            assert_eq!(product, &a * &b);
            let divisor = Divisor::new(b.clone());
            for dividend in [&a, &-&a, &product, &(-&product - 1)] {
                assert_eq!(divisor.reduce(dividend), dividend.mod_floor(&b));
            }
        }
    }

    #[test]
    fn gcds_agree_with_the_library() {
        let mut rng = Rng::new(2);
        for _ in 0..200 {
            let [a, b, common] = [3000, 3000, 500].map(|most| number(rng.below(most), &mut rng));
            let [a, b] = [-a * &common, b * &common];
            assert_eq!(gcd(&a, &b), a.gcd(&b));
            assert_eq!(gcd(&b, &BigInt::ZERO), b);
        }
    }
}
