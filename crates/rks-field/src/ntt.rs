use crate::field::Scalar;
use crate::parallel::{self, GRAIN, Tasks};
use crate::{Field, Lanes, slices};

/// A block of this many elements stays in the first-level cache through all its stages.
const CACHED_BLOCK: usize = 1 << 11;
/// So do four rows of this many.
const STRIP: usize = 1 << 9;
/// From this length on a transform is worth handing to other threads.
const PARALLEL_BLOCK: usize = 1 << 15;

/// Transforms of one power-of-two length, with the values in bit-reversed order.
///
/// A block numbered b holds a polynomial modulo zᵐ − w², where w = `roots[b]`. One stage splits it
/// into the blocks 2b and 2b + 1, modulo z^(m/2) ∓ w, so a block needs a single twiddle factor.
#[derive(Clone, Debug)]
pub struct Ntt<F: Field> {
    field: F,
    roots: Vec<F::Elem>,
    inverse_roots: Vec<F::Elem>,
}

impl<F: Field> Ntt<F> {
    /// Transforms of length up to 2^`log_len`, at the powers of `root`, which must have that order.
    #[inline(never)]
    pub fn new(field: &F, root: F::Elem, log_len: u32) -> Self {
        let table = |root: F::Elem| {
            let mut roots = Vec::with_capacity((1 << log_len) / 2);
            roots.push(field.one());
            for level in 2..=log_len {
                let known = roots.len();
                roots.extend_from_within(..);
                slices::scale(
                    field,
                    &mut roots[known..],
                    field.pow(root, 1 << (log_len - level)),
                );
            }
            roots
        };
        Self {
            field: *field,
            roots: table(root),
            inverse_roots: table(field.pow(root, (1 << log_len) - 1)),
        }
    }

    /// Replaces coefficients by values. The length of `data` is a power of two.
    pub fn forward(&self, data: &mut [F::Elem]) {
        self.transform::<true>(data, 0);
    }

    /// The second half of what [`Ntt::forward`] gives for `data` padded to twice its length.
    pub fn forward_second_half(&self, data: &mut [F::Elem]) {
        self.transform::<true>(data, 1);
    }

    /// Undoes [`Ntt::forward`], except that the result is too large by a factor of its length.
    pub fn backward(&self, data: &mut [F::Elem]) {
        self.transform::<false>(data, 0);
    }

    #[inline(never)]
    fn transform<const FORWARD: bool>(&self, data: &mut [F::Elem], block: usize) {
        let roots = if FORWARD {
            &self.roots
        } else {
            &self.inverse_roots
        };
        if data.len() <= CACHED_BLOCK {
            let all_stages = if FORWARD {
                forward_stages
            } else {
                backward_stages
            };
            return all_stages(&self.field, data, roots, block);
        }
        let quarter = data.len() / 4;
        let outer_roots = [block, 2 * block, 2 * block + 1].map(|block| twiddle(roots, block));
        let outer_stages = |data: &mut [F::Elem]| {
            let [a, b, c, d] = quarters(data).map(|quarter| quarter.chunks_mut(GRAIN));
            a.zip(b).zip(c.zip(d)).par_each(|((a, b), (c, d))| {
                two_stages::<F, FORWARD>(&self.field, [a, b, c, d], outer_roots)
            });
        };
        if FORWARD {
            outer_stages(data);
        }
        let half = |data: &mut [F::Elem], first: usize| {
            data.chunks_exact_mut(quarter)
                .zip(first..)
                .for_each(|(part, b)| self.transform::<FORWARD>(part, b));
        };
        let (low, high) = data.split_at_mut(2 * quarter);
        parallel::join(
            4 * quarter >= PARALLEL_BLOCK,
            || half(low, 4 * block),
            || half(high, 4 * block + 2),
        );
        if !FORWARD {
            outer_stages(data);
        }
    }
}

/// A block's factor, unless it is 1. The first block of each stage has that, which saves the products of
/// two whole stages.
#[inline(always)]
fn twiddle<E: Copy>(roots: &[E], block: usize) -> Option<E> {
    (block > 0).then(|| roots[block])
}

#[inline(always)]
fn quarters<E>(data: &mut [E]) -> [&mut [E]; 4] {
    let quarter = data.len() / 4;
    let (low, high) = data.split_at_mut(2 * quarter);
    let (a, b) = low.split_at_mut(quarter);
    let (c, d) = high.split_at_mut(quarter);
    [a, b, c, d]
}

/// Two stages down the columns of a block's four quarters, in one pass over the memory.
fn two_stages<F: Field, const FORWARD: bool>(
    field: &F,
    rows: [&mut [F::Elem]; 4],
    roots: [Option<F::Elem>; 3],
) {
    let stage = if FORWARD {
        forward_stage
    } else {
        backward_stage
    };
    let [a, b, c, d] = rows.map(|row| row.chunks_mut(STRIP));
    for ((a, b), (c, d)) in a.zip(b).zip(c.zip(d)) {
        if FORWARD {
            stage(field, a, c, roots[0]);
            stage(field, b, d, roots[0]);
        }
        stage(field, a, b, roots[1]);
        stage(field, c, d, roots[2]);
        if !FORWARD {
            stage(field, a, c, roots[0]);
            stage(field, b, d, roots[0]);
        }
    }
}

kernel! {
    fn forward_stage<'a>(_field, lanes, low: &'a mut [F::Elem], high: &'a mut [F::Elem], root: Option<F::Elem>) {
        one_stage::<L, true>(lanes, low, high, root);
    }
}

kernel! {
    fn backward_stage<'a>(_field, lanes, low: &'a mut [F::Elem], high: &'a mut [F::Elem], root: Option<F::Elem>) {
        one_stage::<L, false>(lanes, low, high, root);
    }
}

kernel! {
    fn forward_stages<'a>(field, lanes, data: &'a mut [F::Elem], roots: &'a [F::Elem], block: usize) {
        if data.len() < 2 * L::WIDTH {
            short::<F, true>(field, data, roots, block);
        } else {
            all_stages::<L, true>(lanes, data, roots, block);
        }
    }
}

kernel! {
    fn backward_stages<'a>(field, lanes, data: &'a mut [F::Elem], roots: &'a [F::Elem], block: usize) {
        if data.len() < 2 * L::WIDTH {
            short::<F, false>(field, data, roots, block);
        } else {
            all_stages::<L, false>(lanes, data, roots, block);
        }
    }
}

/// A block of less than two vectors.
#[inline(never)]
fn short<F: Field, const FORWARD: bool>(
    field: F,
    data: &mut [F::Elem],
    roots: &[F::Elem],
    block: usize,
) {
    if data.len() > 1 {
        all_stages::<_, FORWARD>(Scalar(field), data, roots, block);
    }
}

/// Each stage is a pass of its own. Two in one pass would save loads, but the processor could then not
/// overlap enough of their long chains of products.
#[inline(always)]
fn all_stages<L: Lanes, const FORWARD: bool>(
    lanes: L,
    data: &mut [L::Elem],
    roots: &[L::Elem],
    block: usize,
) {
    let pairs = data.len() / (2 * L::WIDTH);
    let stages = pairs.ilog2();
    if !FORWARD {
        narrow_stage::<L, FORWARD, 8>(lanes, data, roots, block * pairs);
        narrow_stage::<L, FORWARD, 4>(lanes, data, roots, block * pairs);
        narrow_stage::<L, FORWARD, 2>(lanes, data, roots, block * pairs);
        narrow_stage::<L, FORWARD, 1>(lanes, data, roots, block * pairs);
    }
    for step in 0..stages {
        let stage = if FORWARD { step } else { stages - 1 - step };
        let size = data.len() >> stage;
        for (data, part) in data.chunks_exact_mut(size).zip(block << stage..) {
            let (low, high) = data.split_at_mut(size / 2);
            one_stage::<L, FORWARD>(lanes, low, high, twiddle(roots, part));
        }
    }
    if FORWARD {
        narrow_stage::<L, FORWARD, 1>(lanes, data, roots, block * pairs);
        narrow_stage::<L, FORWARD, 2>(lanes, data, roots, block * pairs);
        narrow_stage::<L, FORWARD, 4>(lanes, data, roots, block * pairs);
        narrow_stage::<L, FORWARD, 8>(lanes, data, roots, block * pairs);
    }
}

#[inline(always)]
fn butterfly<L: Lanes, const FORWARD: bool>(
    lanes: L,
    a: L::Vector,
    b: L::Vector,
    root: L::Vector,
) -> (L::Vector, L::Vector) {
    if FORWARD {
        let b = lanes.mul(b, root);
        (lanes.add(a, b), lanes.sub(a, b))
    } else {
        (lanes.add(a, b), lanes.mul(lanes.sub(a, b), root))
    }
}

#[inline(always)]
fn one_stage<L: Lanes, const FORWARD: bool>(
    lanes: L,
    low: &mut [L::Elem],
    high: &mut [L::Elem],
    root: Option<L::Elem>,
) {
    let pairs = low
        .chunks_exact_mut(L::WIDTH)
        .zip(high.chunks_exact_mut(L::WIDTH));
    let Some(root) = root else {
        for (low, high) in pairs {
            let a = lanes.load(low);
            let b = lanes.load(high);
            lanes.store(lanes.add(a, b), low);
            lanes.store(lanes.sub(a, b), high);
        }
        return;
    };
    let root = lanes.splat(root);
    for (low, high) in pairs {
        let (a, b) = butterfly::<L, FORWARD>(lanes, lanes.load(low), lanes.load(high), root);
        lanes.store(a, low);
        lanes.store(b, high);
    }
}

/// The stage at which each block of two vectors, numbered from `first` on, has become `PARTS` blocks.
///
/// Lane i then belongs to the part i modulo `PARTS`, with its first half in one vector and its second in
/// the other. Zipping the results restores that for twice as many parts, and in the end the natural order.
#[inline(always)]
fn narrow_stage<L: Lanes, const FORWARD: bool, const PARTS: usize>(
    lanes: L,
    data: &mut [L::Elem],
    roots: &[L::Elem],
    first: usize,
) {
    if const { PARTS <= L::WIDTH } {
        let roots = roots[first * PARTS..].chunks_exact(PARTS);
        for (pair, roots) in data.chunks_exact_mut(2 * L::WIDTH).zip(roots) {
            let mut a = lanes.load(pair);
            let mut b = lanes.load(&pair[L::WIDTH..]);
            // The compiler splits a load that is unzipped at once, so a stage unzips for the next one.
            if !FORWARD && PARTS == L::WIDTH {
                (a, b) = lanes.unzip(a, b);
            }
            (a, b) = butterfly::<L, FORWARD>(lanes, a, b, repeated::<L, PARTS>(lanes, roots));
            if FORWARD {
                (a, b) = lanes.zip(a, b);
            } else if PARTS > 1 {
                (a, b) = lanes.unzip(a, b);
            }
            lanes.store(a, pair);
            lanes.store(b, &mut pair[L::WIDTH..]);
        }
    }
}

/// The first `N` of `values`, repeated through all lanes. It compiles to one broadcast.
#[inline(always)]
fn repeated<L: Lanes, const N: usize>(lanes: L, values: &[L::Elem]) -> L::Vector {
    if N == L::WIDTH {
        return lanes.load(values);
    }
    lanes.load(&[
        values[0],
        values[1 % N],
        values[2 % N],
        values[3 % N],
        values[4 % N],
        values[5 % N],
        values[6 % N],
        values[7 % N],
    ])
}
