//! The Berlekamp–Massey algorithm, online and in quasi-linear time.

use rks_field::parallel::{self, Tasks};
use rks_field::{Field, PolyRing, Spectrum, slices, trim};

use crate::Context;

/// Steps done one by one. Just below a power of two, so that the products above fit their transforms.
const BLOCK: usize = 60;
/// Fewer steps are over before anybody would cancel them.
const POLLED_STEPS: usize = 1 << 10;
/// An open sequence grows by this fraction at a time: the bound on wasted probes, against the number of updates.
const GROWTH: usize = 23;
/// Shorter blocks of a connection polynomial would only add overhead.
const SHORTEST_BLOCK: usize = 256;
/// From this length on the transforms of one product are worth separate threads.
const PARALLEL_LEN: usize = 1 << 11;

type Pair<T> = [T; 2];
type Matrix<E> = Pair<Pair<Vec<E>>>;

/// The shortest linear recurrence of a sequence that arrives piece by piece.
///
/// For a sum of t geometric sequences the order reaches t after 2t values, and stays there.
#[derive(Clone, Debug)]
pub struct Recurrence<F: Field> {
    field: F,
    values: Vec<F::Elem>,
    order: usize,
    /// The connection polynomial, and the shifted earlier one that corrects it.
    polynomials: Pair<Vec<F::Elem>>,
}

impl<F: Field> Recurrence<F> {
    /// The recurrence of the empty sequence.
    pub fn new(field: &F) -> Self {
        let polynomials = [vec![field.one()], vec![field.zero(), field.one()]];
        Self {
            field: *field,
            values: Vec::new(),
            order: 0,
            polynomials,
        }
    }

    /// The sequence so far.
    pub fn values(&self) -> &[F::Elem] {
        &self.values
    }

    /// How many earlier values each value depends on.
    pub fn order(&self) -> usize {
        self.order
    }

    /// How many values to ask for next, or 0 once the recurrence has predicted enough of them.
    pub fn wanted(&self, context: &Context<F>) -> usize {
        match (2 * self.order + context.confirmations()).saturating_sub(self.values.len()) {
            0 => 0,
            missing => missing.max(self.values.len() / GROWTH),
        }
    }

    /// The characteristic polynomial: monic, and of degree [`Recurrence::order`].
    pub fn characteristic_polynomial(&self) -> Vec<F::Elem> {
        let mut polynomial = self.polynomials[0].clone();
        let scale = self
            .field
            .inv(polynomial[0])
            .expect("a connection polynomial has a constant term");
        slices::scale(&self.field, &mut polynomial, scale);
        polynomial.resize(self.order + 1, self.field.zero());
        polynomial.reverse();
        polynomial
    }

    /// Appends `values` to the sequence.
    pub fn extend(&mut self, ring: &PolyRing<F>, values: &[F::Elem]) {
        self.extend_while(ring, values, &|| true);
    }

    /// Appends those of `values` that are new. They are the whole sequence so far.
    pub fn catch_up(&mut self, ring: &PolyRing<F>, values: &[F::Elem]) {
        self.extend(ring, &values[self.values.len()..]);
    }

    /// [`Recurrence::extend`] while it `goes_on`. After `None` the recurrence is of no use.
    #[inline(never)]
    pub(crate) fn extend_while(
        &mut self,
        ring: &PolyRing<F>,
        values: &[F::Elem],
        goes_on: &dyn Fn() -> bool,
    ) -> Option<()> {
        if values.is_empty() {
            return Some(());
        }
        let field = self.field;
        let position = self.values.len();
        self.values.extend_from_slice(values);
        // The polynomials are much longer than the piece, and blocks of them make shorter transforms.
        let count = values.len();
        let terms = self.polynomials[0].len().max(self.polynomials[1].len());
        let len = (terms + count)
            .min((3 * count).max(SHORTEST_BLOCK))
            .next_power_of_two();
        let block = len - count;
        let transform = |start: usize| {
            let parts = both(len, |i| {
                let rest = self.polynomials[i].get(start..).unwrap_or_default();
                ring.spectrum(&rest[..rest.len().min(block)], len)
            });
            // The values that this block meets. Those before the sequence began are zero.
            let end = (position + count).saturating_sub(start);
            let width = block + count - 1;
            let mut window = vec![field.zero(); width.saturating_sub(end)];
            window.extend_from_slice(&self.values[end.saturating_sub(width)..end]);
            (parts, ring.spectrum(&window, len))
        };
        let (blocks, windows): (Vec<_>, Vec<_>) =
            (0..terms).step_by(block).par_map(transform).unzip();
        let mut errors = both(len, |i| {
            let pairs: Vec<_> = blocks.iter().map(|parts| &parts[i]).zip(&windows).collect();
            ring.sum_of_products(&pairs, block - 1..len - 1)
        });
        drop(windows);
        if self.order == 0 {
            // Until the first non-zero value there is no earlier polynomial; a unit error stands in.
            errors[1][0] = field.one();
        }
        let matrix = Steps {
            ring,
            position,
            order: &mut self.order,
            goes_on,
        }
        .run(errors)?;
        let end = block.min(terms) + longest(&matrix) - 1;
        self.polynomials = both(len, |i| {
            let row = spectra(ring, &matrix[i], len);
            let mut polynomial = vec![field.zero(); (blocks.len() - 1) * block + end];
            for (parts, start) in blocks.iter().zip((0..).step_by(block)) {
                let product = dot(ring, &row, parts.each_ref(), 0..end);
                slices::add(&field, &mut polynomial[start..], &product);
            }
            trim(&field, &mut polynomial);
            polynomial
        });
        Some(())
    }
}

/// Turns the prediction errors of the two polynomials into the matrix that updates them.
struct Steps<'a, F: Field> {
    ring: &'a PolyRing<F>,
    position: usize,
    order: &'a mut usize,
    goes_on: &'a dyn Fn() -> bool,
}

impl<F: Field> Steps<'_, F> {
    fn run(&mut self, errors: Pair<Vec<F::Elem>>) -> Option<Matrix<F::Elem>> {
        let ring = self.ring;
        let count = errors[0].len();
        if count <= BLOCK {
            return Some(self.one_by_one(errors));
        }
        if count > POLLED_STEPS && !(self.goes_on)() {
            return None;
        }
        let split = BLOCK << ((count - 1) / BLOCK).ilog2();
        let first = self.run([errors[0][..split].to_vec(), errors[1][..split].to_vec()])?;

        let history = longest(&first) - 1;
        let len = (history + count - split).next_power_of_two();
        let windows = both(len, |i| ring.spectrum(&errors[i][split - history..], len));
        drop(errors);
        let rows = both(len, |i| spectra(ring, &first[i], len));
        let rest = history..history + count - split;
        let errors = both(len, |i| {
            dot(ring, &rows[i], windows.each_ref(), rest.clone())
        });
        drop(windows);
        let second = self.run(errors)?;

        let end = history + longest(&second);
        let len = end.next_power_of_two();
        let shorten = |row: Pair<Spectrum<F>>| row.map(|spectrum| spectrum.shortened(len));
        let rows = match rows.map(shorten) {
            [[Some(a), Some(b)], [Some(c), Some(d)]] => [[a, b], [c, d]],
            _ => both(len, |i| spectra(ring, &first[i], len)),
        };
        Some(both(len, |i| {
            let row = spectra(ring, &second[i], len);
            [0, 1].map(|j| {
                let mut entry = dot(ring, &row, [&rows[0][j], &rows[1][j]], 0..end);
                trim(ring.field(), &mut entry);
                entry
            })
        }))
    }

    /// Massey's steps without divisions. A row holds its errors to come, then its two matrix entries
    /// interleaved, so that one vector operation updates it and a shift is a change of offset.
    fn one_by_one(&mut self, errors: Pair<Vec<F::Elem>>) -> Matrix<F::Elem> {
        let field = self.ring.field();
        let count = errors[0].len();
        let [mut errors, mut earlier_errors] = errors;
        let zero = field.zero();
        let one = field.one();
        let mut row = vec![one, zero];
        let mut earlier_row = vec![zero, one];
        let mut spare = (Vec::with_capacity(count), Vec::with_capacity(2 * count + 2));
        for step in 0..count {
            let error = errors[step];
            if !field.is_zero(error) {
                let grows = 2 * *self.order <= self.position;
                if grows {
                    spare.0.clear();
                    spare.0.extend_from_slice(&errors[step..]);
                    spare.1.clone_from(&row);
                }
                let width = row.len().max(earlier_row.len());
                row.resize(width, zero);
                earlier_row.resize(width, zero);
                let keep = earlier_errors[0];
                let factor = field.neg(error);
                slices::combine(field, keep, &mut errors[step..], factor, &earlier_errors);
                slices::combine(field, keep, &mut row, factor, &earlier_row);
                if grows {
                    std::mem::swap(&mut earlier_errors, &mut spare.0);
                    std::mem::swap(&mut earlier_row, &mut spare.1);
                    *self.order = self.position + 1 - *self.order;
                }
            }
            earlier_row.splice(..0, [zero, zero]);
            self.position += 1;
        }
        [row, earlier_row].map(|row| {
            [0, 1].map(|column| {
                let mut entry = row.iter().skip(column).step_by(2).copied().collect();
                trim(field, &mut entry);
                entry
            })
        })
    }
}

fn longest<E>(matrix: &Matrix<E>) -> usize {
    matrix.iter().flatten().map(Vec::len).max().unwrap_or(0)
}

fn both<T: Send>(len: usize, compute: impl Fn(usize) -> T + Sync) -> Pair<T> {
    parallel::join(len >= PARALLEL_LEN, || compute(0), || compute(1)).into()
}

fn spectra<F: Field>(
    ring: &PolyRing<F>,
    polynomials: &Pair<Vec<F::Elem>>,
    len: usize,
) -> Pair<Spectrum<F>> {
    both(len, |i| ring.spectrum(&polynomials[i], len))
}

fn dot<F: Field>(
    ring: &PolyRing<F>,
    row: &Pair<Spectrum<F>>,
    column: Pair<&Spectrum<F>>,
    range: std::ops::Range<usize>,
) -> Vec<F::Elem> {
    ring.sum_of_products(&[(&row[0], column[0]), (&row[1], column[1])], range)
}
