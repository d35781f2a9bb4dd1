//! Vectorized arithmetic on slices. Where two slices differ in length, the shorter one decides.

use crate::field::Scalar;
use crate::{Field, Lanes};

/// Independent chains of products that hide the multiplier's latency: four vectors of eight.
const CHAINS: usize = 32;

/// Replaces each `$x` of `$target` by `$body`, on full vectors first and then one lane at a time.
macro_rules! update {
    ($field:ident, $lanes:ident, $target:expr, $source:expr, [$($scalar:ident),*], |$x:ident, $y:ident| $body:expr) => {{
        let len = $target.len().min($source.len());
        let split = len - len % L::WIDTH;
        update!(@ $lanes, L::WIDTH, $target[..split], $source[..split], [$($scalar),*], $x, $y, $body);
        if L::WIDTH > 1 {
            let $lanes = Scalar($field);
            update!(@ $lanes, 1, $target[split..len], $source[split..len], [$($scalar),*], $x, $y, $body);
        }
    }};
    (@ $lanes:ident, $width:expr, $target:expr, $source:expr, [$($scalar:ident),*], $x:ident, $y:ident, $body:expr) => {{
        $(let $scalar = $lanes.splat($scalar);)*
        for (target, source) in $target.chunks_exact_mut($width).zip($source.chunks_exact($width)) {
            let $x = $lanes.load(target);
            let $y = $lanes.load(source);
            $lanes.store($body, target);
        }
    }};
}

kernel! {
    /// `target[i] += source[i]`.
    pub fn add<'a>(field, lanes, target: &'a mut [F::Elem], source: &'a [F::Elem]) {
        update!(field, lanes, target, source, [], |x, y| lanes.add(x, y))
    }
}

kernel! {
    /// `target[i] -= source[i]`.
    pub fn sub<'a>(field, lanes, target: &'a mut [F::Elem], source: &'a [F::Elem]) {
        update!(field, lanes, target, source, [], |x, y| lanes.sub(x, y))
    }
}

kernel! {
    /// `target[i] *= source[i]`.
    pub fn mul<'a>(field, lanes, target: &'a mut [F::Elem], source: &'a [F::Elem]) {
        update!(field, lanes, target, source, [], |x, y| lanes.mul(x, y))
    }
}

kernel! {
    /// `target[i] += factor * source[i]`.
    pub fn add_scaled<'a>(field, lanes, target: &'a mut [F::Elem], factor: F::Elem, source: &'a [F::Elem]) {
        update!(field, lanes, target, source, [factor], |x, y| lanes.add(x, lanes.mul(y, factor)))
    }
}

kernel! {
    /// `target[i] = keep * target[i] + factor * source[i]`.
    pub fn combine<'a>(field, lanes, keep: F::Elem, target: &'a mut [F::Elem], factor: F::Elem, source: &'a [F::Elem]) {
        update!(field, lanes, target, source, [keep, factor], |x, y| lanes.add(lanes.mul(x, keep), lanes.mul(y, factor)))
    }
}

kernel! {
    /// `target[i] += left[i] * right[i]`.
    pub fn add_product<'a>(field, lanes, target: &'a mut [F::Elem], left: &'a [F::Elem], right: &'a [F::Elem]) {
        let len = target.len().min(left.len()).min(right.len());
        let split = len - len % L::WIDTH;
        let factors = left[..split].chunks_exact(L::WIDTH).zip(right[..split].chunks_exact(L::WIDTH));
        for (target, (left, right)) in target[..split].chunks_exact_mut(L::WIDTH).zip(factors) {
            lanes.store(lanes.add(lanes.load(target), lanes.mul(lanes.load(left), lanes.load(right))), target);
        }
        for i in split..len {
            target[i] = field.add(target[i], field.mul(left[i], right[i]));
        }
    }
}

kernel! {
    /// `target[i] = left[i] * right[i]`, plus `base[i]` if there is one. That saves copying an operand first.
    pub fn set_product<'a>(field, lanes, target: &'a mut [F::Elem], base: Option<&'a [F::Elem]>, left: &'a [F::Elem], right: &'a [F::Elem]) {
        let len = target.len().min(left.len()).min(right.len()).min(base.map_or(usize::MAX, <[_]>::len));
        let split = len - len % L::WIDTH;
        let factors = left[..split].chunks_exact(L::WIDTH).zip(right[..split].chunks_exact(L::WIDTH));
        for (i, (target, (left, right))) in target[..split].chunks_exact_mut(L::WIDTH).zip(factors).enumerate() {
            let mut value = lanes.mul(lanes.load(left), lanes.load(right));
            if let Some(base) = base {
                value = lanes.add(value, lanes.load(&base[i * L::WIDTH..]));
            }
            lanes.store(value, target);
        }
        for i in split..len {
            target[i] = field.add(base.map_or(field.zero(), |base| base[i]), field.mul(left[i], right[i]));
        }
    }
}

kernel! {
    /// `target[i] *= factor`.
    pub fn scale<'a>(field, lanes, target: &'a mut [F::Elem], factor: F::Elem) {
        let vector = lanes.splat(factor);
        let mut chunks = target.chunks_exact_mut(L::WIDTH);
        for chunk in &mut chunks {
            lanes.store(lanes.mul(lanes.load(chunk), vector), chunk);
        }
        chunks.into_remainder().iter_mut().for_each(|x| *x = field.mul(*x, factor));
    }
}

kernel! {
    /// `target[i] = polynomial(points[i])`, by Horner's rule. Coefficients are lowest first.
    pub fn evaluate<'a>(field, lanes, target: &'a mut [F::Elem], polynomial: &'a [F::Elem], points: &'a [F::Elem]) {
        target.fill(field.zero());
        for &coefficient in polynomial.iter().rev() {
            update!(field, lanes, target, points, [coefficient], |x, y| lanes.add(lanes.mul(x, y), coefficient))
        }
    }
}

kernel! {
    /// `target[i] *= start * ratio^i`.
    pub fn twist<'a>(field, lanes, target: &'a mut [F::Elem], start: F::Elem, ratio: F::Elem) {
        let mut factors = [start; CHAINS];
        let stride = lanes.splat(first_powers(&field, &mut factors[..CHAINS.min(target.len())], start, ratio));
        let mut blocks = target.chunks_exact_mut(CHAINS);
        for block in &mut blocks {
            for (x, factor) in block.chunks_exact_mut(L::WIDTH).zip(factors.chunks_exact_mut(L::WIDTH)) {
                let current = lanes.load(factor);
                lanes.store(lanes.mul(lanes.load(x), current), x);
                lanes.store(lanes.mul(current, stride), factor);
            }
        }
        blocks.into_remainder().iter_mut().zip(factors).for_each(|(x, factor)| *x = field.mul(*x, factor));
    }
}

kernel! {
    /// Raises every element to the power `exponent`.
    pub fn pow<'a>(field, lanes, target: &'a mut [F::Elem], exponent: u128) {
        /// Enough vectors to fill the pipeline while one product waits for the last.
        const VECTORS: usize = 8;
        if exponent == 0 {
            return target.fill(field.one());
        }
        let mut blocks = target.chunks_exact_mut(VECTORS * L::WIDTH);
        for block in &mut blocks {
            let mut bases = [lanes.load(block); VECTORS];
            for (base, source) in bases.iter_mut().zip(block.chunks_exact(L::WIDTH)) {
                *base = lanes.load(source);
            }
            let mut powers = bases;
            for bit in (0..exponent.ilog2()).rev() {
                for power in &mut powers {
                    *power = lanes.mul(*power, *power);
                }
                if exponent >> bit & 1 == 1 {
                    for (power, &base) in powers.iter_mut().zip(&bases) {
                        *power = lanes.mul(*power, base);
                    }
                }
            }
            for (&power, target) in powers.iter().zip(block.chunks_exact_mut(L::WIDTH)) {
                lanes.store(power, target);
            }
        }
        blocks.into_remainder().iter_mut().for_each(|x| *x = field.pow(*x, exponent));
    }
}

kernel! {
    /// `target[i] = target[i - CHAINS] * source[i]` from `CHAINS` on, or by `factor` without a source.
    fn extend_chains<'a>(field, lanes, target: &'a mut [F::Elem], source: Option<&'a [F::Elem]>, factor: F::Elem) {
        let split = target.len() - target.len() % L::WIDTH;
        let vector = lanes.splat(factor);
        for i in (CHAINS..split).step_by(L::WIDTH) {
            let next = match source {
                Some(source) => lanes.load(&source[i..]),
                None => vector,
            };
            lanes.store(lanes.mul(lanes.load(&target[i - CHAINS..]), next), &mut target[i..]);
        }
        for i in split.max(CHAINS)..target.len() {
            target[i] = field.mul(target[i - CHAINS], source.map_or(factor, |source| source[i]));
        }
    }
}

/// `target[i] = start * ratio^i`.
#[inline(never)]
pub fn fill_powers<F: Field>(field: &F, target: &mut [F::Elem], start: F::Elem, ratio: F::Elem) {
    let first = CHAINS.min(target.len());
    let stride = first_powers(field, &mut target[..first], start, ratio);
    if target.len() > CHAINS {
        extend_chains(field, target, None, stride);
    }
}

/// The same by doubling, so that the products do not wait for each other. It gives `ratio` to the length,
/// rounded up to a power of two.
#[inline(never)]
fn first_powers<F: Field>(
    field: &F,
    target: &mut [F::Elem],
    start: F::Elem,
    ratio: F::Elem,
) -> F::Elem {
    let mut leap = ratio;
    let mut known = 1;
    if let Some(first) = target.first_mut() {
        *first = start;
    }
    while known < target.len() {
        let (head, rest) = target.split_at_mut(known);
        for (slot, &power) in rest.iter_mut().zip(&*head) {
            *slot = field.mul(power, leap);
        }
        leap = field.mul(leap, leap);
        known *= 2;
    }
    leap
}

/// `start * ratio^i` for `i` in `0..len`.
pub fn powers<F: Field>(field: &F, start: F::Elem, ratio: F::Elem, len: usize) -> Vec<F::Elem> {
    let mut powers = vec![start; len];
    fill_powers(field, &mut powers, start, ratio);
    powers
}

/// The sum of all elements.
pub fn sum<F: Field>(field: &F, values: &[F::Elem]) -> F::Elem {
    let mut partial = [field.zero(); 8];
    let (blocks, rest) = values.split_at(values.len() - values.len() % partial.len());
    let mut used = 0;
    if !blocks.is_empty() {
        sum_by_lane(field, &mut partial, blocks);
        used = partial.len();
    }
    partial[..used]
        .iter()
        .chain(rest)
        .fold(field.zero(), |sum, &value| field.add(sum, value))
}

kernel! {
    /// `partial[i]` becomes the sum of the `values` at the places i modulo 8, which divides their number.
    fn sum_by_lane<'a>(_field, lanes, partial: &'a mut [F::Elem; 8], values: &'a [F::Elem]) {
        for block in values.chunks_exact(8) {
            for (sum, value) in partial.chunks_exact_mut(L::WIDTH).zip(block.chunks_exact(L::WIDTH)) {
                lanes.store(lanes.add(lanes.load(sum), lanes.load(value)), sum);
            }
        }
    }
}

/// The sum of `left[i] * right[i]`.
#[inline]
pub fn dot<F: Field>(field: &F, left: &[F::Elem], right: &[F::Elem]) -> F::Elem {
    field.inner_product(left, right)
}

/// Inverts every element, at three products each. Zeros stay zero; returns whether there were none.
#[inline(never)]
pub fn invert<F: Field>(field: &F, values: &mut [F::Elem]) -> bool {
    if invert_units(field, values).is_some() {
        return true;
    }
    let mut units: Vec<_> = values
        .iter()
        .copied()
        .filter(|&value| !field.is_zero(value))
        .collect();
    invert_units(field, &mut units);
    values
        .iter_mut()
        .filter(|value| !field.is_zero(**value))
        .zip(units)
        .for_each(|(slot, unit)| *slot = unit);
    false
}

/// Montgomery's trick. It leaves `values` alone if one of them is zero.
fn invert_units<F: Field>(field: &F, values: &mut [F::Elem]) -> Option<()> {
    let mut prefixes = values.to_vec();
    if values.len() < 2 * CHAINS {
        let mut product = field.one();
        for (prefix, &value) in prefixes.iter_mut().zip(&*values) {
            *prefix = product;
            product = field.mul(product, value);
        }
        let mut inverse = field.inv(product)?;
        for (value, prefix) in values.iter_mut().zip(prefixes).rev() {
            let original = std::mem::replace(value, field.mul(inverse, prefix));
            inverse = field.mul(inverse, original);
        }
        return Some(());
    }
    extend_chains(field, &mut prefixes, Some(values), field.one());
    let last = values.len() - CHAINS;
    invert_units(field, &mut prefixes[last..])?;
    unwind_chains(field, values, &mut prefixes);
    Some(())
}

kernel! {
    /// Given the chains' running products, the last of each inverted, turns `values` into their inverses.
    fn unwind_chains<'a>(field, lanes, values: &'a mut [F::Elem], prefixes: &'a mut [F::Elem]) {
        #[inline(always)]
        fn step<L: Lanes>(lanes: L, values: &mut [L::Elem], prefixes: &mut [L::Elem], i: usize) {
            let inverse = lanes.load(&prefixes[i..]);
            let value = lanes.load(&values[i..]);
            lanes.store(lanes.mul(inverse, lanes.load(&prefixes[i - CHAINS..])), &mut values[i..]);
            lanes.store(lanes.mul(inverse, value), &mut prefixes[i - CHAINS..]);
        }
        let split = values.len() - values.len() % L::WIDTH;
        for i in (split..values.len()).rev() {
            step(Scalar(field), values, prefixes, i);
        }
        for vector in (CHAINS / L::WIDTH..split / L::WIDTH).rev() {
            step(lanes, values, prefixes, vector * L::WIDTH);
        }
        values[..CHAINS].copy_from_slice(&prefixes[..CHAINS]);
    }
}
