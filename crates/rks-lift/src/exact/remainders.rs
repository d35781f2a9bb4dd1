use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use rks_field::parallel::{self, GRAIN};
use rks_field::{Field, Residue, WordField};
use rks_interp::Revision;

use super::blocks::Blocks;
use super::unreduced::Unreduced;
use crate::Rational;
use crate::schedule::{LEADING_BITS, MARGIN_BITS, Schedule};
use rks_rational::engine::fraction;
use rks_rational::engine::{Divisor, gcd, mul};

/// A list of rational numbers known modulo more and more primes.
///
/// They are kept as Garner's digits, balanced, so that an integer's digits end in zeros. Beyond a few
/// hundred primes, where that takes quadratic time, they are kept whole, and are looked at only after
/// each block of primes.
#[derive(Clone, Debug)]
pub struct Remainders {
    moduli: Vec<u64>,
    /// By prime and then by number.
    digits: Vec<Vec<i64>>,
    /// The number at which the last search for fractions failed, where the next starts.
    hardest: usize,
    searched_at: usize,
    schedule: &'static Schedule,
    /// The margin in place of the usual one, after a wrong guess.
    wary_margin: Option<u64>,
    blocks: Option<Box<Blocks>>,
    bits: u64,
}

impl Default for Remainders {
    fn default() -> Self {
        Self::following(Revision::LATEST)
    }
}

impl Remainders {
    /// Nothing is known yet.
    pub fn new() -> Self {
        Self::default()
    }

    pub(super) fn following(revision: Revision) -> Self {
        Self {
            moduli: Vec::new(),
            digits: Vec::new(),
            hardest: 0,
            searched_at: 0,
            schedule: Schedule::of(revision),
            wary_margin: None,
            blocks: None,
            bits: 0,
        }
    }

    /// Notes that a guess at these numbers was wrong. That need not be chance, so later ones must stand out more.
    pub(super) fn distrust(&mut self) {
        self.wary_margin = self.schedule.wary_margin;
    }

    /// About the bits in the product of the primes.
    pub fn bits(&self) -> u64 {
        self.bits
    }

    /// Takes each number's residue modulo a further odd prime.
    ///
    /// # Panics
    /// If the prime was given before, or the count differs from earlier ones.
    pub fn push(&mut self, field: &WordField, residues: &[Residue]) {
        assert!(
            self.digits
                .first()
                .is_none_or(|digits| digits.len() == residues.len()),
            "one residue for each number"
        );
        self.bits += u64::from(field.modulus().ilog2());
        if self.moduli.len() >= self.schedule.single_primes {
            if self.blocks.is_none() {
                let integers = (0..residues.len()).map(|i| self.integer(i)).collect();
                let blocks = Blocks::new(self.modulus(), integers, self.moduli.len());
                self.blocks = Some(Box::new(blocks));
                self.digits = Vec::new();
            }
            self.moduli.push(field.modulus());
            return self
                .blocks
                .iter_mut()
                .for_each(|blocks| blocks.push(field, residues));
        }
        let mut places = Vec::with_capacity(self.moduli.len());
        let mut product = field.one();
        for &prime in &self.moduli {
            places.push(product);
            product = field.mul(product, field.embed(prime));
        }
        let inverse = field.inv(product).expect("the primes differ");
        let digit = |index: usize| {
            let mut rest = residues[index];
            for (digits, &place) in self.digits.iter().zip(&places) {
                rest = field.sub(rest, field.mul(field.embed_signed(digits[index]), place));
            }
            field.signed_value(field.mul(rest, inverse))
        };
        let mut digits = vec![0; residues.len()];
        parallel::fill_with(&mut digits, GRAIN / (1 + places.len()) + 1, digit);
        self.digits.push(digits);
        self.moduli.push(field.modulus());
    }

    /// The integers of least size with these residues, whether or not they look final.
    pub fn least_integers(&self) -> Vec<Rational> {
        if let Some(mut blocks) = self.blocks.clone() {
            blocks.settle();
            return blocks.integers.into_iter().map(Rational::from).collect();
        }
        let count = self.count();
        let integer = |index: usize| {
            let small = self.digits[1..].iter().all(|digits| digits[index] == 0);
            if small {
                self.digits[0][index].into()
            } else {
                self.integer(index).into()
            }
        };
        let mut integers = vec![Rational::ZERO; count];
        parallel::fill_with(&mut integers, GRAIN / self.digits.len().max(1) + 1, integer);
        integers
    }

    /// The numbers as integers, if they are all clearly smaller than the product of the primes.
    pub fn integers(&self) -> Option<Vec<Rational>> {
        self.integers_told_by(&|size| Some(size))
    }

    /// The same for numbers that are often fractions with one denominator. Twelfths all have residues
    /// near multiples of a twelfth of the modulus. So only sizes that differ early count as different, and
    /// only those near the largest, since the small ones may be the integers among the fractions.
    pub(super) fn integers_unlike_fractions(&self) -> Option<Vec<Rational>> {
        let top = self.digits.last().into_iter().flatten();
        let largest = top.map(|digit| digit.unsigned_abs()).max().unwrap_or(0);
        self.integers_told_by(&|size| {
            let dropped = size.ilog2() - LEADING_BITS;
            (size >= largest >> (2 * LEADING_BITS)).then_some(size >> dropped << dropped)
        })
    }

    /// `witness` gives what a size counts as, if it counts.
    fn integers_told_by(&self, witness: &dyn Fn(u64) -> Option<u64>) -> Option<Vec<Rational>> {
        if let Some(blocks) = &self.blocks {
            let is_short =
                |integer: &BigInt| integer.bits() + 2 * MARGIN_BITS < blocks.modulus.bits();
            return (blocks.is_settled() && blocks.integers.iter().all(is_short))
                .then(|| self.least_integers());
        }
        let (top, prime) = self.digits.last().zip(self.moduli.last())?;
        // Many different numbers together need hardly any margin each.
        let mut telling = BTreeSet::new();
        let sizes = top.iter().map(|digit| digit.unsigned_abs());
        for size in sizes.filter(|&size| size > 1 << 16).filter_map(witness) {
            if telling.insert(size) && telling.len() as u64 == MARGIN_BITS {
                break;
            }
        }
        let margin = MARGIN_BITS.div_ceil(telling.len().max(1) as u64);
        let bound = (prime / 2) >> self.wary_margin.unwrap_or(margin);
        top.iter()
            .all(|digit| digit.unsigned_abs() < bound)
            .then(|| self.least_integers())
    }

    /// The numbers as fractions, if each is clearly shorter than the product of the primes.
    ///
    /// With many primes it looks only now and then, as a look costs far more than a prime.
    pub fn fractions(&mut self) -> Option<Vec<Rational>> {
        self.unreduced().map(Unreduced::into_fractions)
    }

    /// The same before they are brought to lowest terms, which takes longer than finding them.
    pub(super) fn unreduced(&mut self) -> Option<Unreduced> {
        let primes = self.moduli.len();
        let mut looks = self.schedule.fraction_looks.iter();
        let spacing = looks.rfind(|&&(least, _)| primes >= least);
        let is_due =
            spacing.is_none_or(|(_, parts)| primes >= self.searched_at + self.searched_at / parts);
        if primes == 0 || !is_due || !self.blocks.as_deref().is_none_or(Blocks::is_settled) {
            return None;
        }
        self.searched_at = primes;
        let margin = self.wary_margin.unwrap_or(MARGIN_BITS);
        let count = self.count();
        let divisor = Divisor::new(self.modulus());
        let modulus = &divisor.value;
        // Denominators tend to share their factors, and with those taken out only an integer is left.
        let mut common = BigInt::one();
        let mut found = Unreduced::new(self.hardest);
        for index in (self.hardest..count).chain(0..self.hardest) {
            let scaled = self.short_multiple(index, &common).unwrap_or_else(|| {
                let scaled = divisor.reduce(&mul(&self.integer(index), &common));
                let is_high = scaled.bits() + 1 >= modulus.bits() && (&scaled << 1) > *modulus;
                Rational::from(if is_high { scaled - modulus } else { scaled })
            });
            if scaled.bits() + margin < modulus.bits() {
                found.push(scaled, &common);
                continue;
            }
            self.hardest = index;
            let residue = divisor.reduce(&self.integer(index));
            let (numerator, denominator) = fraction(&residue, modulus, margin)?;
            found.push(numerator.into(), &denominator);
            let joint = &common / gcd(&common, &denominator) * &denominator;
            common = if 4 * joint.bits() < 3 * modulus.bits() {
                joint
            } else {
                denominator
            };
        }
        Some(found)
    }

    /// The least residue of a number times `factor`, if two words suffice to work it out.
    fn short_multiple(&self, index: usize, factor: &BigInt) -> Option<Rational> {
        let factor = i128::from(factor.to_i64()?);
        if self.moduli.len() > 2 || self.moduli.iter().any(|&prime| prime >> 62 > 0) {
            return None;
        }
        let mut carry = 0;
        let mut place = 1;
        let mut multiple = 0;
        for (digits, &prime) in self.digits.iter().zip(&self.moduli) {
            let prime = i128::from(prime);
            let product = i128::from(digits[index]) * factor + carry;
            carry = (product + prime / 2).div_euclid(prime);
            multiple += (product - carry * prime) * place;
            place *= prime;
        }
        Some(multiple.into())
    }

    fn count(&self) -> usize {
        match &self.blocks {
            Some(blocks) => blocks.integers.len(),
            None => self.digits.first().map_or(0, Vec::len),
        }
    }

    fn modulus(&self) -> BigInt {
        match &self.blocks {
            Some(blocks) => blocks.modulus.clone(),
            None => self.moduli.iter().product(),
        }
    }

    fn integer(&self, index: usize) -> BigInt {
        if let Some(blocks) = &self.blocks {
            return blocks.integers[index].clone();
        }
        let digits = self.digits.iter().zip(&self.moduli).rev();
        digits.fold(BigInt::ZERO, |sum, (all, &prime)| sum * prime + all[index])
    }
}

#[cfg(test)]
mod tests {
    use rks_field::Rng;

    use super::*;
    use crate::engine::Primes;

    #[test]
    fn blocks_of_primes_give_what_single_ones_do() {
        let mut rng = Rng::new(1);
        let mut primes = Primes::new();
        let mut single = Remainders::following(Revision::FIRST);
        let mut blocked = Remainders::new();
        for count in 1..=900 {
            let field = primes.fourier(&mut rng);
            let residues = [field.random(&mut rng), field.neg(field.one()), field.zero()];
            single.push(&field, &residues);
            blocked.push(&field, &residues);
            if count % 300 == 0 {
                assert_eq!(blocked.least_integers(), single.least_integers());
            }
        }
    }
}
