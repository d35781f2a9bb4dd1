//! Bivariate images: the coefficients of the image as polynomials along a line s ↦ a + s·(b − a) of points.

use rks_field::{Field, Rng, slices, trim};
use rks_poly::Points;
use rks_poly::wrapping::Batch;

use super::images::Images;
use super::nodes::Nodes;
use super::work::Work;
use crate::Error;
use crate::dense::{self, Dense, monic, transposed};
use crate::univariate::finite::square_free;

/// For each power of the curve's parameter t, a trimmed polynomial in s.
pub(crate) type Bivariate<F> = Vec<Dense<F>>;

/// Makes the bivariate images from one point a.
pub(crate) struct Planes<'a, F: Field> {
    work: &'a Work<F>,
    pub images: &'a dyn Images<F>,
    pub origin: Vec<F::Elem>,
    /// The image there.
    pub image: Dense<F>,
    /// They begin with 0 and 1.
    nodes: Nodes<F>,
    /// For each power of t, a bound on the length of its polynomial.
    lengths: Vec<usize>,
}

impl<'a, F: Field> Planes<'a, F> {
    /// For a polynomial of this total `degree`, with this `image` at the `origin`.
    pub fn new(
        work: &'a Work<F>,
        images: &'a dyn Images<F>,
        degree: usize,
        [origin, image]: [Vec<F::Elem>; 2],
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let field = work.field();
        let falling = usize::from(images.are_lines());
        let length = |power| degree + 1 - falling * power;
        let room = (degree + 1).saturating_mul(images.degree());
        work.meter.check_room::<F::Elem>(room)?;
        let ends = [field.zero(), field.one()];
        Ok(Self {
            nodes: Nodes::new(field, &ends, degree, &work.meter, rng)?,
            lengths: (0..=images.degree()).map(length).collect(),
            work,
            images,
            origin,
            image,
        })
    }

    /// The [`Planes::rows`] towards a random point. Their degrees bound those of all later ones.
    pub fn generic(&mut self, rng: &mut Rng) -> Result<Vec<Dense<F>>, Error> {
        let target = self.work.point(self.origin.len(), rng);
        let rows = self.rows(&target, None)?;
        let whole = self.interpolate(&rows);
        self.lengths = whole.iter().map(Vec::len).collect();
        Ok(rows)
    }

    /// The image at each node of the line to `target`, whose own image may be known.
    pub fn rows(
        &self,
        target: &[F::Elem],
        last: Option<&Dense<F>>,
    ) -> Result<Vec<Dense<F>>, Error> {
        let field = self.work.field();
        let mut direction = target.to_vec();
        slices::sub(field, &mut direction, &self.origin);
        let count = self.lengths.iter().copied().max().unwrap_or(0);
        let mut rows = vec![self.image.clone()];
        rows.extend(last.cloned());
        // The leading coefficients that the rows so far determine, in Newton's basis.
        let mut known = Vec::new();
        while rows.len() < count {
            let mut end = count;
            let powers = (0..self.lengths.len()).rev().skip(known.len());
            for power in powers.take_while(|_| !self.images.are_free()) {
                let length = self.lengths[power];
                if length > rows.len() {
                    end = length;
                    break;
                }
                let column = rows[..length].iter().map(|row| row[power]);
                known.push(self.nodes.newton(column.collect()));
            }
            let mut coordinates = Vec::new();
            let mut tops = Vec::new();
            for place in rows.len()..end {
                let mut point = self.origin.clone();
                slices::add_scaled(field, &mut point, self.nodes.points[place], &direction);
                coordinates.extend(point);
                let top = known.iter().map(|newton| self.nodes.value(newton, place));
                tops.push(top.collect());
            }
            let points = Points::new(&coordinates, tops.len());
            rows.extend(self.images.at(Batch::Points(points), &tops)?);
        }
        Ok(rows)
    }

    /// The bivariate image with these `rows` at the nodes.
    pub fn interpolate(&self, rows: &[Dense<F>]) -> Bivariate<F> {
        let field = self.work.field();
        let columns = transposed(field, rows, rows[0].len()).into_iter();
        let polynomial = |column| {
            let mut polynomial = self.nodes.interpolate(column);
            trim(field, &mut polynomial);
            polynomial
        };
        columns.map(polynomial).collect()
    }

    /// The same without repeated factors, which leaves this `degree`. `None` if a row has another.
    pub fn radical(&self, mut rows: Vec<Dense<F>>, degree: usize) -> Option<Bivariate<F>> {
        let field = self.work.field();
        let ring = self.work.ring();
        for row in rows.iter_mut().filter(|row| row.len() > degree + 1) {
            let leading = *row.last()?;
            let parts = square_free(ring, &monic(field, std::mem::take(row)));
            *row = dense::product(ring, parts.iter().map(|part| &part.0));
            slices::scale(field, row, leading);
            (row.len() == degree + 1).then_some(())?;
        }
        Some(self.interpolate(&rows))
    }
}
