//! The images of a polynomial whose terms are known, under weights that single out one of them.

use rks_field::parallel::Tasks;
use rks_field::sorting::Order;
use rks_field::{Field, PolyRing, slices};
use rks_poly::wrapping::Batch;
use rks_poly::{Monomials, Polynomial};

use super::images::Images;
use super::nodes::GREATEST_DEGREE;
use crate::Error;
use crate::dense::{Dense, transposed};

/// With more points, the sums of a part are quicker by transforms than term by term.
const FEW_POINTS: usize = 96;
/// The steps that a search for weights takes, beside two for each variable.
const SPARE_STEPS: usize = 16;

/// The terms in ascending order of their weighted degrees.
pub(crate) struct Graded<'a, F: Field> {
    ring: &'a PolyRing<F>,
    monomials: Monomials,
    coefficients: Vec<F::Elem>,
    /// Where the terms of each degree begin, and where the last end.
    bounds: Vec<usize>,
}

impl<'a, F: Field> Graded<'a, F> {
    /// `None` if no weights were found. The polynomial has two terms or more.
    pub fn new(ring: &'a PolyRing<F>, polynomial: &Polynomial<F::Elem>) -> Option<Self> {
        let degrees = isolating_degrees(polynomial.monomials())?;
        let mut order: Vec<_> = (0..degrees.len()).collect();
        order.order_by_key(|&term| degrees[term]);
        let start = |degree| order.partition_point(|&term| degrees[term] < degree);
        let coefficients = order.iter().map(|&term| polynomial.coefficients()[term]);
        Some(Self {
            ring,
            monomials: polynomial.monomials().select(order.iter().copied()),
            coefficients: coefficients.collect(),
            bounds: (0..=degrees[*order.last()?] + 1).map(start).collect(),
        })
    }

    fn parts(&self) -> impl Iterator<Item = std::ops::Range<usize>> + Send {
        self.bounds.windows(2).map(|ends| ends[0]..ends[1])
    }

    fn terms_at(&self, point: &[F::Elem]) -> Vec<F::Elem> {
        let mut terms = self.coefficients.clone();
        self.monomials.scale(self.ring.field(), point, &mut terms);
        terms
    }

    fn sums(&self, terms: &[F::Elem]) -> Dense<F> {
        let sum = |part| slices::sum(self.ring.field(), &terms[part]);
        self.parts().map(sum).collect()
    }
}

impl<F: Field> Images<F> for Graded<'_, F> {
    fn degree(&self) -> usize {
        self.bounds.len() - 2
    }

    fn are_lines(&self) -> bool {
        false
    }

    fn are_free(&self) -> bool {
        true
    }

    fn at(&self, batch: Batch<'_, F::Elem>, _: &[Dense<F>]) -> Result<Vec<Dense<F>>, Error> {
        let field = self.ring.field();
        let along = match batch {
            Batch::Progression(along) => along,
            Batch::Points(points) => {
                let image = |place| self.sums(&self.terms_at(points.get(place)));
                return Ok((0..points.len()).par_map(image).collect());
            }
        };
        let mut terms = self.terms_at(along.start());
        let nodes = self.monomials.values(field, along.ratio());
        if along.len() <= FEW_POINTS {
            let next = |_| {
                let image = self.sums(&terms);
                slices::mul(field, &mut terms, &nodes);
                image
            };
            return Ok((0..along.len()).map(next).collect());
        }
        let columns = self.parts().par_map(|part| {
            let nodes = &nodes[part.clone()];
            self.ring.power_sums(nodes, &terms[part], along.len())
        });
        Ok(transposed(field, columns.as_slice(), along.len()))
    }
}

/// The weighted degree of each monomial, counted from the least, under small weights for which the greatest
/// is reached only once.
fn isolating_degrees(monomials: &Monomials) -> Option<Vec<u64>> {
    let spans = monomials.spans();
    let variables = spans.len();
    let of_variable = |variable| {
        let mut weights = vec![0; variables];
        weights[variable] = 1;
        monomials.weighted_degrees(&weights)
    };
    let mut narrow: Vec<_> = (0..variables).collect();
    narrow.retain(|&variable| (1..=GREATEST_DEGREE as u64).contains(&spans[variable].width()));
    narrow.order_by_key(|&variable| spans[variable].width());
    // A second monomial at an end shows within a few terms, as a rule.
    let isolates = |&&variable: &&usize| {
        let ends = [spans[variable].high(), spans[variable].low()];
        ends.into_iter().any(|end| {
            let exponent = |packed| monomials.layout().get(packed, variable);
            let mut at_end = monomials.iter().filter(|packed| exponent(packed) == end);
            at_end.nth(1).is_none()
        })
    };
    if let Some(&variable) = narrow.iter().find(isolates) {
        return oriented(&of_variable(variable));
    }
    // A variable in which two of the highest monomials differ gets more weight.
    let mut degrees = vec![0; monomials.len()];
    for _ in 0..2 * narrow.len() + SPARE_STEPS {
        let greatest = *degrees.iter().max()?;
        let highest = (0..degrees.len()).filter(|&term| degrees[term] == greatest);
        let highest = monomials.select(highest).spans();
        let varies = |variable: &&usize| highest[**variable].width() > 0;
        let more = of_variable(*narrow.iter().find(varies)?);
        for (degree, more) in degrees.iter_mut().zip(more) {
            *degree += more;
        }
        if let Some(degrees) = oriented(&degrees) {
            return Some(degrees);
        }
    }
    None
}

/// The degrees counted from the end that leaves one monomial alone at the top, if either does.
fn oriented(degrees: &[u64]) -> Option<Vec<u64>> {
    let least = *degrees.iter().min()?;
    let greatest = *degrees.iter().max()?;
    let is_alone = |end| degrees.iter().filter(|&&degree| degree == end).count() == 1;
    let from = match () {
        _ if greatest - least > GREATEST_DEGREE as u64 => return None,
        _ if is_alone(greatest) => least,
        _ if is_alone(least) => greatest,
        _ => return None,
    };
    Some(degrees.iter().map(|degree| degree.abs_diff(from)).collect())
}
