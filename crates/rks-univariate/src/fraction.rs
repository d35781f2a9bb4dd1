use rks_field::{Field, parallel, slices, trim};

use crate::Context;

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
        let mut previous = Fraction {
            numerator: self.modulus.clone(),
            denominator: Vec::new(),
        };
        let mut current = Fraction {
            numerator: self.interpolants[fit].clone(),
            denominator: vec![field.one()],
        };
        while !current.numerator.is_empty() {
            if previous.numerator.len() - current.numerator.len() > self.confirmations {
                let scale = field.inv(*current.denominator.last()?)?;
                slices::scale(field, &mut current.numerator, scale);
                slices::scale(field, &mut current.denominator, scale);
                return Some(current);
            }
            previous.reduce_by(field, &current)?;
            std::mem::swap(&mut previous, &mut current);
        }
        None
    }
}

impl<E: Copy> Fraction<E> {
    /// One step of Euclid's algorithm on the numerators, which the denominators follow.
    fn reduce_by<F: Field<Elem = E>>(&mut self, field: &F, divisor: &Self) -> Option<()> {
        /// Scaling polynomials this short is cheaper than an inversion.
        const SHORT: usize = 96;
        let leading = *divisor.numerator.last()?;
        let inverse = if self.numerator.len() > SHORT {
            field.inv(leading)
        } else {
            None
        };
        while self.numerator.len() >= divisor.numerator.len() {
            let shift = self.numerator.len() - divisor.numerator.len();
            let mut factor = field.neg(*self.numerator.last()?);
            if let Some(inverse) = inverse {
                factor = field.mul(factor, inverse);
            } else {
                slices::scale(field, &mut self.numerator, leading);
                slices::scale(field, &mut self.denominator, leading);
            }
            let len = self
                .denominator
                .len()
                .max(shift + divisor.denominator.len());
            self.denominator.resize(len, field.zero());
            slices::add_scaled(
                field,
                &mut self.numerator[shift..],
                factor,
                &divisor.numerator,
            );
            slices::add_scaled(
                field,
                &mut self.denominator[shift..],
                factor,
                &divisor.denominator,
            );
            trim(field, &mut self.numerator);
        }
        Some(())
    }
}
