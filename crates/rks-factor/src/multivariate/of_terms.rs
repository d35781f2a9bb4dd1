//! The factors of a polynomial whose terms are known.

use rks_field::{Field, Rng};
use rks_poly::{Expanded, Meter, Polynomial, Prober};

use super::bivariate::Planes;
use super::graded::Graded;
use super::images::{Curves, Images, Probed};
use super::nodes::GREATEST_DEGREE;
use super::recovery;
use super::splitting::Splitting;
use super::work::Work;
use crate::Error;
use crate::dense::{Dense, monic};
use crate::factorization::Product;
use crate::univariate::finite::{ByDegree, square_free};
use crate::univariate::pattern::Pattern;

/// The images that may show irreducibility by their degrees, at most.
const MOST_IMAGES: usize = 8;
/// From here on a lift costs more than all of those.
const HIGH_DEGREE: usize = 128;
/// Many more are worth a try where a bivariate image is out of reach.
const MOST_IMAGES_OF_HIGH_DEGREE: usize = 64;

/// Irreducible factors whose cofactor is irreducible or constant. No variable divides `polynomial`, and it is not
/// constant. The factors have yet to be confirmed by division.
pub(crate) fn factors<F: Field>(
    work: &Work<F>,
    polynomial: &Polynomial<F::Elem>,
    rng: &mut Rng,
) -> Result<Product<F::Elem>, Error> {
    let field = work.field();
    let total = polynomial.monomials().total_degree();
    // In a lower characteristic a factor may have repeated roots on every such curve, though not on a line.
    let graded = Graded::new(work.ring(), polynomial);
    let graded = graded.filter(|graded| field.characteristic() > graded.degree().into());
    let uncounted = Meter::new(u64::MAX, None).with_memory(work.meter.memory());
    let expanded;
    let probed;
    let images: &dyn Images<F> = match &graded {
        Some(graded) => graded,
        None => {
            let degree = Error::within(total, GREATEST_DEGREE)?;
            let lines = Curves::Lines(work.point(polynomial.variables(), rng));
            expanded = Expanded::new(field, vec![polynomial.clone()]);
            probed = Probed::new(Prober::new(&expanded, &uncounted), lines, 0, degree, rng)?;
            &probed
        }
    };
    let tries = match Error::within(total, GREATEST_DEGREE) {
        Ok(HIGH_DEGREE..) => MOST_IMAGES,
        // An image costs the cube of its degree, and a bivariate one the total degree times the terms.
        Ok(total) if images.are_free() => {
            let affordable =
                total * polynomial.len() / images.degree().pow(3).max(polynomial.len() / 2);
            affordable.clamp(1, MOST_IMAGES)
        }
        Ok(_) => 1,
        Err(_) => MOST_IMAGES_OF_HIGH_DEGREE,
    };
    let Some(origin) = simplest_image(work, images, polynomial.variables(), tries, rng)? else {
        return Ok(Vec::new());
    };
    let total = Error::within(total, GREATEST_DEGREE)?;
    let planes = Planes::new(work, images, total, origin, rng)?;
    match Splitting::new(work, planes, rng)? {
        Some(splitting) => {
            recovery::factors(work, &splitting, &polynomial.monomials().highest(), rng)
        }
        None => Ok(Vec::new()),
    }
}

/// Of some random points, the one whose image has the fewest factors, with that image. `None` if their degrees
/// show that the polynomial is irreducible.
fn simplest_image<F: Field>(
    work: &Work<F>,
    images: &dyn Images<F>,
    variables: usize,
    tries: usize,
    rng: &mut Rng,
) -> Result<Option<[Dense<F>; 2]>, Error> {
    let mut pattern = Pattern::new(images.degree());
    let mut best: Option<(usize, [Dense<F>; 2])> = None;
    for _ in 0..tries {
        if pattern.is_irreducible() {
            return Ok(None);
        }
        let point = work.point(variables, rng);
        let image = images.at_point(&point)?;
        let own = monic(work.field(), image.clone());
        let mut degrees = Vec::new();
        for (part, multiplicity) in square_free(work.ring(), &own) {
            let by_degree = ByDegree::new(work.ring(), part, &work.meter)?;
            degrees.extend(by_degree.degrees().flat_map(|one| vec![one; multiplicity]));
        }
        if own.len() == image.len() {
            pattern.narrow(degrees.iter().copied());
        }
        if best.as_ref().is_none_or(|best| degrees.len() < best.0) {
            best = Some((degrees.len(), [point, image]));
        }
    }
    Ok(best
        .filter(|_| !pattern.is_irreducible())
        .map(|best| best.1))
}
