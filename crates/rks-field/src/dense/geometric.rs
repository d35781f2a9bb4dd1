use super::PolyRing;
use crate::parallel::Tasks;
use crate::{Field, slices};

const SHORTEST_TRANSFORM: usize = 1 << 10;
/// A block of a long polynomial is transformed at this many times the number of values, at least.
const LEAST_BLOCK: usize = 4;
const BLOCKS_AT_ONCE: usize = 8;

impl<F: Field> PolyRing<F> {
    /// The values of each polynomial at 1, `ratio`, `ratio`², …, `count` of them. `ratio` is not zero.
    ///
    /// Bluestein's method: ij = C(i+j, 2) − C(i, 2) − C(j, 2) turns the evaluation into a product.
    #[inline(never)]
    pub fn evaluate_geometric(
        &self,
        polynomials: &[&[F::Elem]],
        ratio: F::Elem,
        count: usize,
    ) -> Vec<Vec<F::Elem>> {
        let field = self.field();
        let terms = polynomials
            .iter()
            .map(|polynomial| polynomial.len())
            .max()
            .unwrap_or(0)
            .max(1);
        let unchirp = chirp(
            field,
            field.inv(ratio).expect("the ratio is not zero"),
            count.max(terms),
        );
        let chirp = chirp(field, ratio, count + terms - 1);
        let short = (LEAST_BLOCK * count)
            .next_power_of_two()
            .max(SHORTEST_TRANSFORM);
        if 2 * short < terms {
            let long = |polynomial: &&[F::Elem]| {
                self.evaluate_in_blocks(polynomial, [&chirp, &unchirp], count, short)
            };
            return polynomials.iter().map(long).collect();
        }
        let len = (terms + count.min(terms.max(SHORTEST_TRANSFORM))).next_power_of_two();
        let per_block = len - terms + 1;
        let weighted = |polynomial: &&[F::Elem]| {
            let mut coefficients = polynomial.to_vec();
            coefficients.resize(terms, field.zero());
            slices::mul(field, &mut coefficients, &unchirp);
            coefficients.reverse();
            self.spectrum(&coefficients, len)
        };
        let spectra: Vec<_> = polynomials.iter().map(weighted).collect();
        let mut values = vec![Vec::with_capacity(count); polynomials.len()];
        for start in (0..count).step_by(per_block) {
            let window = &chirp[start..chirp.len().min(start + len)];
            let window_spectrum = self.spectrum(window, len);
            for (values, spectrum) in values.iter_mut().zip(&spectra) {
                values.extend(
                    self.sum_of_products(&[(spectrum, &window_spectrum)], terms - 1..window.len()),
                );
            }
        }
        values
            .iter_mut()
            .for_each(|values| slices::mul(field, values, &unchirp));
        values
    }

    /// The same for a polynomial that is far longer than `count`, by transforms of the length `len`. Its blocks add
    /// up before they are transformed back.
    fn evaluate_in_blocks(
        &self,
        polynomial: &[F::Elem],
        [chirp, unchirp]: [&[F::Elem]; 2],
        count: usize,
        len: usize,
    ) -> Vec<F::Elem> {
        let field = self.field();
        let block = len - count.max(1) + 1;
        let spectra = |start: usize| {
            let mut coefficients = polynomial[start..polynomial.len().min(start + block)].to_vec();
            slices::mul(field, &mut coefficients, &unchirp[start..]);
            coefficients.resize(block, field.zero());
            coefficients.reverse();
            [
                &coefficients[..],
                &chirp[start..chirp.len().min(start + len)],
            ]
            .map(|own| self.spectrum(own, len))
        };
        let starts: Vec<usize> = (0..polynomial.len()).step_by(block).collect();
        let sums = starts.chunks(BLOCKS_AT_ONCE).par_map(|starts| {
            let spectra: Vec<_> = starts.iter().copied().map(spectra).collect();
            let products: Vec<_> = spectra.iter().map(|[a, b]| (a, b)).collect();
            self.sum_of_products(&products, block - 1..block - 1 + count)
        });
        let mut values = vec![field.zero(); count];
        sums.for_each(|sums| slices::add(field, &mut values, &sums));
        slices::mul(field, &mut values, unchirp);
        values
    }
}

/// `ratio` to the powers C(i, 2), for `i` in `0..len`.
fn chirp<F: Field>(field: &F, ratio: F::Elem, len: usize) -> Vec<F::Elem> {
    let mut chirp = Vec::with_capacity(len.max(2));
    chirp.extend([field.one(); 2]);
    while chirp.len() < len {
        // C(k + i, 2) = C(k, 2) + ki + C(i, 2).
        let known = chirp.len();
        chirp.extend_from_within(..known.min(len - known));
        let k = known as u128;
        slices::twist(
            field,
            &mut chirp[known..],
            field.pow(ratio, k * (k - 1) / 2),
            field.pow(ratio, k),
        );
    }
    chirp.truncate(len);
    chirp
}
