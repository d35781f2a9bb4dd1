//! Eight words at once, with AVX-512.

use std::arch::x86_64::{__m512i, _MM_HINT_T0};

use pulp::x86::V4;
use pulp::{NullaryFnOnce, cast};

use super::words::Words;
use crate::Residue;

impl Words for V4 {
    type Vector = __m512i;
    const WIDTH: usize = 8;
    const SHIFTS_SIGNS: bool = true;

    #[inline(always)]
    fn enable<C: NullaryFnOnce>(self, call: C) -> C::Output {
        self.vectorize(call)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        cast([word; 8])
    }

    #[inline(always)]
    fn load(self, source: &[Residue]) -> __m512i {
        let source = &source[..8];
        cast([
            source[0].0,
            source[1].0,
            source[2].0,
            source[3].0,
            source[4].0,
            source[5].0,
            source[6].0,
            source[7].0,
        ])
    }

    #[inline(always)]
    fn store(self, vector: __m512i, target: &mut [Residue]) {
        let words: [u64; 8] = cast(vector);
        target[..8].copy_from_slice(&[
            Residue(words[0]),
            Residue(words[1]),
            Residue(words[2]),
            Residue(words[3]),
            Residue(words[4]),
            Residue(words[5]),
            Residue(words[6]),
            Residue(words[7]),
        ]);
    }

    #[inline(always)]
    fn prefetch(self, address: *const Residue) {
        self.sse._mm_prefetch::<_MM_HINT_T0>(address.cast());
    }

    #[inline(always)]
    fn unzip(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        (
            pick(self, a, b, [0, 2, 4, 6, 8, 10, 12, 14]),
            pick(self, a, b, [1, 3, 5, 7, 9, 11, 13, 15]),
        )
    }

    #[inline(always)]
    fn zip(self, even: __m512i, odd: __m512i) -> (__m512i, __m512i) {
        (
            pick(self, even, odd, [0, 8, 1, 9, 2, 10, 3, 11]),
            pick(self, even, odd, [4, 12, 5, 13, 6, 14, 7, 15]),
        )
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        self.avx512f._mm512_add_epi64(a, b)
    }

    #[inline(always)]
    fn sub(self, a: __m512i, b: __m512i) -> __m512i {
        self.avx512f._mm512_sub_epi64(a, b)
    }

    #[inline(always)]
    fn mul_halves(self, a: __m512i, b: __m512i) -> __m512i {
        self.avx512f._mm512_mul_epu32(a, b)
    }

    #[inline(always)]
    fn mul_short(self, short: __m512i, b: __m512i) -> __m512i {
        self.avx512dq._mm512_mullo_epi64(short, b)
    }

    #[inline(always)]
    fn low(self, a: __m512i) -> __m512i {
        self.avx512f
            ._mm512_and_si512(a, self.splat(u32::MAX.into()))
    }

    #[inline(always)]
    fn high(self, a: __m512i) -> __m512i {
        self.avx512f._mm512_srli_epi64::<32>(a)
    }

    #[inline(always)]
    fn signed_high(self, a: __m512i) -> __m512i {
        self.avx512f._mm512_srai_epi64::<32>(a)
    }

    #[inline(always)]
    fn high_twice(self, a: __m512i) -> __m512i {
        self.avx512f._mm512_shuffle_epi32::<0b11_11_01_01>(a)
    }

    #[inline(always)]
    fn raised(self, a: __m512i) -> __m512i {
        self.avx512f._mm512_slli_epi64::<32>(a)
    }

    #[inline(always)]
    fn non_negative(self, value: __m512i, modulus: __m512i) -> __m512i {
        self.avx512f
            ._mm512_min_epu64(value, self.add(value, modulus))
    }

    #[inline(always)]
    fn sub_modulo(self, a: __m512i, b: __m512i, modulus: __m512i) -> __m512i {
        let difference = self.sub(a, b);
        let borrows = self.avx512f._mm512_cmplt_epu64_mask(a, b);
        self.avx512f
            ._mm512_mask_add_epi64(difference, borrows, difference, modulus)
    }
}

/// The words at these `places` of `a` followed by `b`.
#[inline(always)]
fn pick(simd: V4, a: __m512i, b: __m512i, places: [u64; 8]) -> __m512i {
    simd.avx512f._mm512_permutex2var_epi64(a, cast(places), b)
}
