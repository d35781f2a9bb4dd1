use rks_field::{Field, parallel, slices};

use crate::Context;
use crate::gcd::reduce;

/// In Euclid's algorithm, scaling a remainder this short and its cofactor is cheaper than an inversion.
const SHORT: usize = 96;

/// A quotient of dense polynomials, with a monic denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction<E> {
    numerator: Vec<E>,
    denominator: Vec<E>,
}

impl<E> Fraction<E> {
    /// The numerator's coefficients, lowest first. Zero has none.
    pub fn numerator(&self) -> &[E] {
        &self.numerator
    }

    /// The numerator and the denominator.
    pub fn sides(&self) -> [&[E]; 2] {
        [&self.numerator, &self.denominator]
    }

    /// The denominator's coefficients, lowest first.
    pub fn denominator(&self) -> &[E] {
        &self.denominator
    }
}

/// Finds a rational function of unknown degrees from its values, in quadratic time.
///
/// It needs one value for each unknown coefficient, and [`Context::confirmations`] more.
#[derive(Clone, Debug)]
pub struct FractionFit<F: Field>(FractionFits<F>);

impl<F: Field> FractionFit<F> {
    /// A fit with no values yet.
    pub fn new(context: &Context<F>) -> Self {
        Self(FractionFits::new(context, 1))
    }

    /// The number of distinct points so far.
    pub fn points(&self) -> usize {
        self.0.points()
    }

    /// Takes the `value` at `point`. A point that was given before is ignored.
    pub fn push(&mut self, point: F::Elem, value: F::Elem) {
        self.0.push(&[point], &[vec![value]], &|_| true);
    }

    /// The polynomial, if the values have confirmed one. This takes no time.
    pub fn polynomial(&self) -> Option<&[F::Elem]> {
        self.0.polynomial(0)
    }

    /// The rational function in lowest terms, if the values have confirmed one.
    pub fn fraction(&self) -> Option<Fraction<F::Elem>> {
        self.0.fraction(0)
    }
}

/// Many of [`FractionFit`] at the same points, which share the work that depends on the points alone.
#[derive(Clone, Debug)]
pub struct FractionFits<F: Field> {
    field: F,
    confirmations: usize,
    /// Vanishes at all points so far.
    modulus: Vec<F::Elem>,
    interpolants: Vec<Vec<F::Elem>>,
}

impl<F: Field> FractionFits<F> {
    /// `count` fits with no values yet.
    pub fn new(context: &Context<F>, count: usize) -> Self {
        let field = *context.field();
        Self {
            field,
            confirmations: context.confirmations(),
            modulus: vec![field.one()],
            interpolants: vec![Vec::new(); count],
        }
    }

    /// The number of distinct points so far.
    pub fn points(&self) -> usize {
        self.modulus.len() - 1
    }

    /// Takes values at further `points` by Newton's formula. Each point has a value for every fit, but only
    /// the fits that are open get theirs.
    #[inline(never)]
    pub fn push(
        &mut self,
        points: &[F::Elem],
        values: &[Vec<F::Elem>],
        is_open: &(dyn Fn(usize) -> bool + Sync),
    ) {
        /// The points that each fit takes while it is in the cache.
        const AT_ONCE: usize = 16;
        let field = &self.field;
        for first in (0..points.len()).step_by(AT_ONCE) {
            // For each new point: its place, its powers, and the multiple of the modulus that is 1 there.
            let mut steps = Vec::new();
            for (place, &point) in points.iter().enumerate().skip(first).take(AT_ONCE) {
                let powers = slices::powers(field, field.one(), point, self.modulus.len());
                let Some(inverse) = field.inv(slices::dot(field, &self.modulus, &powers)) else {
                    continue;
                };
                let mut lower = self.modulus.clone();
                self.modulus.insert(0, field.zero());
                slices::add_scaled(field, &mut self.modulus, field.neg(point), &lower);
                slices::scale(field, &mut lower, inverse);
                steps.push((place, powers, lower));
            }
            parallel::for_each_of(&mut self.interpolants, &|fit, interpolant| {
                if !is_open(fit) {
                    return;
                }
                interpolant.reserve(self.modulus.len() - interpolant.len());
                for (place, powers, unit) in &steps {
                    let correction =
                        field.sub(values[*place][fit], slices::dot(field, interpolant, powers));
                    if !field.is_zero(correction) {
                        interpolant.resize(unit.len(), field.zero());
                        slices::add_scaled(field, interpolant, correction, unit);
                    }
                }
            });
        }
    }

    /// The polynomial of an open fit, if the values have confirmed one.
    pub fn polynomial(&self, fit: usize) -> Option<&[F::Elem]> {
        let interpolant = &self.interpolants[fit];
        (interpolant.len() + self.confirmations <= self.points()).then_some(interpolant)
    }

    /// The rational function of an open fit, in lowest terms, if the values have confirmed one.
    ///
    /// Euclid's algorithm passes through a fit for every split of the degrees. The true one has
    /// coefficients to spare, which shows as a long quotient.
    #[inline(never)]
    pub fn fraction(&self, fit: usize) -> Option<Fraction<F::Elem>> {
        let field = &self.field;
        if let Some(polynomial) = self.polynomial(fit) {
            return Some(Fraction {
                numerator: polynomial.to_vec(),
                denominator: vec![field.one()],
            });
        }

        // Each is a remainder and its cofactor.
        let mut previous = [self.modulus.clone(), Vec::new()];
        let mut current = [self.interpolants[fit].clone(), vec![field.one()]];
        while !current[0].is_empty() {
            if previous[0].len() - current[0].len() > self.confirmations {
                let [mut numerator, mut denominator] = current;
                let scale = field.inv(*denominator.last()?)?;
                slices::scale(field, &mut numerator, scale);
                slices::scale(field, &mut denominator, scale);
                return Some(Fraction {
                    numerator,
                    denominator,
                });
            }
            reduce(field, previous.each_mut(), current.each_ref(), SHORT);
            std::mem::swap(&mut previous, &mut current);
        }
        None
    }
}
