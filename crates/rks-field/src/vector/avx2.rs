//! Four words at once, with AVX2.

use std::arch::x86_64::{__m256d, __m256i, _MM_HINT_T0};

use pulp::x86::V3;
use pulp::{NullaryFnOnce, cast};

use super::words::Words;
use crate::Residue;

impl Words for V3 {
    type Vector = __m256i;
    const WIDTH: usize = 4;
    const SHIFTS_SIGNS: bool = false;

    #[inline(always)]
    fn enable<C: NullaryFnOnce>(self, call: C) -> C::Output {
        self.vectorize(call)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m256i {
        cast([word; 4])
    }

    #[inline(always)]
    fn load(self, source: &[Residue]) -> __m256i {
        let source = &source[..4];
        cast([source[0].0, source[1].0, source[2].0, source[3].0])
    }

    #[inline(always)]
    fn store(self, vector: __m256i, target: &mut [Residue]) {
        let words: [u64; 4] = cast(vector);
        target[..4].copy_from_slice(&[
            Residue(words[0]),
            Residue(words[1]),
            Residue(words[2]),
            Residue(words[3]),
        ]);
    }

    #[inline(always)]
    fn prefetch(self, address: *const Residue) {
        self.sse._mm_prefetch::<_MM_HINT_T0>(address.cast());
    }

    #[inline(always)]
    fn unzip(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        let ops = self.avx2;
        let low = ops._mm256_permute2x128_si256::<0x20>(a, b);
        let high = ops._mm256_permute2x128_si256::<0x31>(a, b);
        (
            ops._mm256_unpacklo_epi64(low, high),
            ops._mm256_unpackhi_epi64(low, high),
        )
    }

    #[inline(always)]
    fn zip(self, even: __m256i, odd: __m256i) -> (__m256i, __m256i) {
        let ops = self.avx2;
        let low = ops._mm256_unpacklo_epi64(even, odd);
        let high = ops._mm256_unpackhi_epi64(even, odd);
        (
            ops._mm256_permute2x128_si256::<0x20>(low, high),
            ops._mm256_permute2x128_si256::<0x31>(low, high),
        )
    }

    #[inline(always)]
    fn add(self, a: __m256i, b: __m256i) -> __m256i {
        self.avx2._mm256_add_epi64(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m256i, b: __m256i) -> __m256i {
        self.avx2._mm256_sub_epi64(a, b)
    }

    #[inline(always)]
    fn mul_halves(self, a: __m256i, b: __m256i) -> __m256i {
        self.avx2._mm256_mul_epu32(a, b)
    }

    #[inline(always)]
    fn mul_short(self, short: __m256i, b: __m256i) -> __m256i {
        let upper = self.mul_halves(short, self.high_twice(b));
        self.add(self.mul_halves(short, b), self.raised(upper))
    }

    #[inline(always)]
    fn low(self, a: __m256i) -> __m256i {
        self.avx2._mm256_and_si256(a, self.splat(u32::MAX.into()))
    }

    #[inline(always)]
    fn high(self, a: __m256i) -> __m256i {
        self.avx2._mm256_srli_epi64::<32>(a)
    }

    #[inline(always)]
    fn signed_high(self, a: __m256i) -> __m256i {
        self.high(a)
    }

    #[inline(always)]
    fn high_twice(self, a: __m256i) -> __m256i {
        self.avx2._mm256_shuffle_epi32::<0b11_11_01_01>(a)
    }

    #[inline(always)]
    fn raised(self, a: __m256i) -> __m256i {
        self.avx2._mm256_slli_epi64::<32>(a)
    }

    #[inline(always)]
    fn non_negative(self, value: __m256i, modulus: __m256i) -> __m256i {
        let signs: __m256d = cast(value);
        cast(
            self.avx
                ._mm256_blendv_pd(signs, cast(self.add(value, modulus)), signs),
        )
    }

    #[inline(always)]
    fn sub_modulo(self, a: __m256i, b: __m256i, modulus: __m256i) -> __m256i {
        // There is only a signed comparison, so both top bits are flipped.
        let ops = self.avx2;
        let top = self.splat(1 << 63);
        let borrows =
            ops._mm256_cmpgt_epi64(ops._mm256_xor_si256(b, top), ops._mm256_xor_si256(a, top));
        self.add(self.sub(a, b), ops._mm256_and_si256(borrows, modulus))
    }
}
