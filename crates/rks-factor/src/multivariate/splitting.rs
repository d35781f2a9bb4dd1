//! How a polynomial splits, from the factors of one bivariate image.
//!
//! By Bertini's theorem a random image splits as the polynomial does. It can only split further, so a factor whose
//! image is irreducible is so for certain.

use rks_field::{Field, Rng, slices, trim};
use rks_interp::Setback;
use rks_linalg::engine::reduce_rows;

use super::bivariate::{Bivariate, Planes};
use super::hensel::Hensel;
use super::work::Work;
use crate::Error;
use crate::dense::{self, Dense, monic};
use crate::univariate::finite;

/// The powers of s beyond the degree that recombination begins with. They double until they suffice.
const FIRST_EXCESS: usize = 2;

/// An irreducible factor, as far as the bivariate image shows it.
pub(crate) struct Part<F: Field> {
    /// Its monic image at the origin.
    pub image: Dense<F>,
    pub multiplicity: usize,
    /// For each coefficient of that, times the leading one of the whole image: its total degree, plus one.
    pub lengths: Vec<usize>,
}

impl<F: Field> Part<F> {
    pub fn degree(&self) -> usize {
        self.image.len() - 1
    }
}

/// The factors of a polynomial that is not irreducible.
pub(crate) struct Splitting<'a, F: Field> {
    pub planes: Planes<'a, F>,
    pub parts: Vec<Part<F>>,
    hensel: Hensel<F>,
}

impl<'a, F: Field> Splitting<'a, F> {
    /// `None` if the polynomial is irreducible.
    pub fn new(
        work: &Work<F>,
        mut planes: Planes<'a, F>,
        rng: &mut Rng,
    ) -> Result<Option<Self>, Error> {
        let ring = work.ring();
        let image = monic(work.field(), planes.image.clone());
        if image.len() < planes.image.len() {
            return Err(Setback::Coincidence.into());
        }
        let pieces = finite::factors(ring, &image, &work.meter, rng)?;
        if let [(_, 1)] = pieces[..] {
            return Ok(None);
        }
        let (pieces, multiplicities): (Vec<_>, Vec<_>) = pieces.into_iter().unzip();
        let degree = pieces.iter().map(|piece| piece.len() - 1).sum();
        let rows = planes.generic(rng)?;
        let radical = planes.radical(rows, degree).ok_or(Setback::Coincidence)?;
        let low = radical.iter().map(Vec::len).max().unwrap_or(0);
        let hensel = Hensel::new(ring, pieces.clone(), rng).ok_or(Setback::Coincidence)?;
        let mut excess = FIRST_EXCESS;
        // In any characteristic, this many powers leave only the true solutions.
        while excess <= 4 * (low + 1) * (degree + 1) {
            work.meter.poll()?;
            let len = low + excess;
            let room = len.saturating_mul(degree * pieces.len());
            work.meter.check_room::<F::Elem>(room)?;
            excess *= 2;
            let lifted = hensel.lift(&radical, len);
            let equations = lifted.and_then(|lifted| hensel.equations(ring, &radical, &lifted));
            let equations = equations.ok_or(Setback::Coincidence)?;
            let Some(classes) = classes(work.field(), equations, pieces.len()) else {
                continue;
            };
            let multiplicity = |class: &[usize]| multiplicities[class[0]];
            if classes.len() == 1 && degree + 1 == image.len() {
                return Ok(None);
            }
            let is_uniform = |class: &Vec<usize>| {
                let mut own = class.iter().map(|&piece| multiplicities[piece]);
                own.all(|own| own == multiplicity(class))
            };
            if !classes.iter().all(is_uniform) {
                continue;
            }
            let parts = classes.iter().map(|class| Part {
                image: dense::product(ring, class.iter().map(|&piece| &pieces[piece])),
                multiplicity: multiplicity(class),
                lengths: Vec::new(),
            });
            let mut parts: Vec<Part<F>> = parts.collect();
            let images = parts.iter().map(|part| part.image.clone()).collect();
            let hensel = Hensel::new(ring, images, rng).ok_or(Setback::Coincidence)?;
            let factors = factors(work, &hensel, &radical, len).ok_or(Setback::Coincidence)?;
            if factors.iter().flatten().all(|series| series.len() <= low) {
                for (part, factor) in parts.iter_mut().zip(factors) {
                    part.lengths = factor.iter().map(Vec::len).collect();
                }
                return Ok(Some(Self {
                    planes,
                    parts,
                    hensel,
                }));
            }
        }
        Err(Setback::NoPolynomialFits.into())
    }

    /// The monic image of each part at `point`, where the whole has this `image`. It takes a bivariate image.
    pub fn lift(
        &self,
        work: &Work<F>,
        point: &[F::Elem],
        image: &Dense<F>,
    ) -> Result<Vec<Dense<F>>, Error> {
        let field = work.field();
        let degree = self.parts.iter().map(Part::degree).sum();
        let lengths = self.parts.iter().flat_map(|part| &part.lengths);
        let len = lengths.copied().max().unwrap_or(1);
        let rows = self.planes.rows(point, Some(image))?;
        let lifted = self.planes.radical(rows, degree).and_then(|radical| {
            // The value at s = 1 of a truncated product with the leading coefficient is an inner product.
            let mut sum = field.zero();
            let mut sums = radical.last()?.clone();
            sums.resize(len, field.zero());
            for entry in &mut sums {
                sum = field.add(sum, *entry);
                *entry = sum;
            }
            sums.reverse();
            slices::scale(field, &mut sums, field.inv(sum)?);
            let lifted = self.hensel.lift(&radical, len)?.into_iter();
            let value = |series: &Dense<F>| field.inner_product(series, &sums);
            let images = lifted.map(|factor| factor.coefficients.iter().map(value).collect());
            Some(images.collect())
        });
        Ok(lifted.ok_or(Setback::Coincidence)?)
    }
}

/// The lifted factors, times the leading coefficient of the `image`, to `len` powers of s.
fn factors<F: Field>(
    work: &Work<F>,
    hensel: &Hensel<F>,
    image: &Bivariate<F>,
    len: usize,
) -> Option<Vec<Bivariate<F>>> {
    let leading = image.last()?;
    let cleared = |series: &Dense<F>| {
        let mut product = work.ring().mul_truncated(series, leading, len);
        trim(work.field(), &mut product);
        product
    };
    let lifted = hensel.lift(image, len)?.into_iter();
    let factors = lifted.map(|factor| factor.coefficients.iter().map(cleared).collect());
    Some(factors.collect())
}

/// The classes of equal unknowns, if the `equations` say nothing more than which are equal.
fn classes<F: Field>(
    field: &F,
    mut equations: Vec<Dense<F>>,
    unknowns: usize,
) -> Option<Vec<Vec<usize>>> {
    let pivots = reduce_rows(field, &mut equations);
    let mut classes: Vec<_> = (0..unknowns).map(|unknown| vec![unknown]).collect();
    for (row, pivot) in equations.iter().zip(pivots) {
        let mut others = (pivot + 1..unknowns).filter(|&other| !field.is_zero(row[other]));
        let other = others.next()?;
        (row[other] == field.neg(field.one()) && others.next().is_none()).then_some(())?;
        classes[pivot].clear();
        classes[other].push(pivot);
    }
    classes.retain(|class| !class.is_empty());
    Some(classes)
}
