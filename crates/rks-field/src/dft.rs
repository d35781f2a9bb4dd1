use crate::parallel::{self, GRAIN, Tasks};
use crate::{Field, Ntt, slices};

/// Columns that one odd stage works on at a time, so that its rows stay in cache.
const COLUMNS: usize = 512;

/// The discrete Fourier transform of any length, in natural order.
///
/// An element costs as many products as the sum of the length's odd prime factors, plus half a
/// product for each factor 2.
#[derive(Clone, Debug)]
pub struct Dft<F: Field> {
    field: F,
    len: usize,
    root: F::Elem,
    odd_factors: Vec<usize>,
    ntt: Ntt<F>,
}

impl<F: Field> Dft<F> {
    /// The transform at the powers of `root`, which must have the order `len`.
    #[inline(never)]
    pub(crate) fn new(field: &F, root: F::Elem, len: usize) -> Self {
        let twos = len.trailing_zeros();
        let (mut odd_factors, mut rest, mut factor) = (Vec::new(), len >> twos, 3);
        while rest > 1 {
            if rest % factor == 0 {
                odd_factors.push(factor);
                rest /= factor;
            } else {
                factor += 2;
            }
        }
        let ntt = Ntt::new(field, field.pow(root, (len >> twos) as u128), twos);
        Self { field: *field, len, root, odd_factors, ntt }
    }

    /// The length.
    pub fn size(&self) -> usize {
        self.len
    }

    /// The root of unity ω.
    pub fn root(&self) -> F::Elem {
        self.root
    }

    /// The values at 1, ω, ω², … of the polynomial with these coefficients. Missing ones are zero.
    ///
    /// # Panics
    /// If there are more coefficients than the length.
    #[inline(never)]
    pub fn evaluate(&self, mut coefficients: Vec<F::Elem>) -> Vec<F::Elem> {
        assert!(coefficients.len() <= self.len, "more coefficients than the transform is long");
        coefficients.resize(self.len, self.field.zero());
        self.scramble(&mut coefficients, self.root, &self.odd_factors);
        self.unscramble(&coefficients)
    }

    /// The inverse of [`Dft::evaluate`].
    ///
    /// # Panics
    /// If the number of values is not the length.
    pub fn interpolate(&self, mut values: Vec<F::Elem>) -> Vec<F::Elem> {
        assert_eq!(values.len(), self.len, "one value for each root of unity");
        let scale =
            self.field.inv(self.field.embed(self.len as u64)).expect("the length divides the group order");
        values[1..].reverse();
        slices::scale(&self.field, &mut values, scale);
        self.evaluate(values)
    }

    /// Decimation in frequency: row i of a stage goes on to the outputs that are i modulo its radix.
    fn scramble(&self, data: &mut [F::Elem], root: F::Elem, factors: &[usize]) {
        let Some((&radix, factors)) = factors.split_first() else { return self.ntt.forward(data) };
        let (field, width) = (&self.field, data.len() / radix);
        let unity = slices::powers(field, field.one(), field.pow(root, width as u128), radix);
        let mut strips: Vec<Vec<&mut [F::Elem]>> = (0..width.div_ceil(COLUMNS)).map(|_| Vec::new()).collect();
        for row in data.chunks_exact_mut(width) {
            strips.iter_mut().zip(row.chunks_mut(COLUMNS)).for_each(|(strip, piece)| strip.push(piece));
        }
        let mix =
            |strips: &mut [Vec<&mut [F::Elem]>]| strips.iter_mut().for_each(|rows| self.mix(rows, &unity));
        strips.chunks_mut(GRAIN / COLUMNS / radix + 1).par_each(mix);
        let (row_root, rows_per_task) = (field.pow(root, radix as u128), GRAIN / width + 1);
        data.chunks_mut(rows_per_task * width).enumerate().par_each(|(task, rows)| {
            for (row, i) in rows.chunks_exact_mut(width).zip(task * rows_per_task..) {
                if i > 0 && width > 1 {
                    slices::twist(field, row, field.one(), field.pow(root, i as u128));
                }
                self.scramble(row, row_root, factors);
            }
        });
    }

    /// The transform of prime length down each column of `rows`.
    fn mix(&self, rows: &mut [&mut [F::Elem]], unity: &[F::Elem]) {
        let (source, width) = (rows.concat(), rows[0].len());
        for (i, row) in rows.iter_mut().enumerate() {
            row.copy_from_slice(&source[..width]);
            for (j, source) in source.chunks_exact(width).enumerate().skip(1) {
                match i {
                    0 => slices::add(&self.field, row, source),
                    _ => slices::add_scaled(&self.field, row, unity[i * j % unity.len()], source),
                }
            }
        }
    }

    fn unscramble(&self, data: &[F::Elem]) -> Vec<F::Elem> {
        let twos = self.len.trailing_zeros();
        let odd = self.len >> twos;
        let row_start = |output: usize| {
            let digits = self.odd_factors.iter();
            digits.fold((0, output), |(row, rest), &radix| (row * radix + rest % radix, rest / radix)).0
                << twos
        };
        let row_starts: Vec<usize> = (0..odd).map(row_start).collect();
        let (mut natural, columns_per_task) =
            (parallel::filled(self.field.zero(), self.len), GRAIN / odd + 1);
        natural.chunks_mut(columns_per_task * odd).enumerate().par_each(|(task, outputs)| {
            for (outputs, i) in outputs.chunks_exact_mut(odd).zip(task * columns_per_task..) {
                let column = i.reverse_bits().unbounded_shr(usize::BITS - twos);
                outputs
                    .iter_mut()
                    .zip(&row_starts)
                    .for_each(|(output, start)| *output = data[start + column]);
            }
        });
        natural
    }
}
