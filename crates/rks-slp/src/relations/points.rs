//! Random points at which the relations hold.
//!
//! The free coordinates lie in a subfield of index two, so that every square root of them exists. A circle has
//! a rational parametrization. For any other root, points are drawn until its polynomial has one.

use rks_field::{Extension, ExtensionElem, Field, Residue, Rng, WordField};
use rks_poly::RelatedPoint;
use rks_rational::engine::Primes;
use rks_univariate::{Context, roots_in_field};

use super::{Origin, Relation, Relations};
use crate::degree_bound::degree_bound;

/// Relations that hold at none of so many points are taken to hold nowhere.
const MOST_DRAWS: usize = 4096;
/// A smaller prime field is extended.
const LEAST_BITS: f64 = 56.0;

/// A random point in the cheapest field that will do.
#[derive(Clone, Debug)]
pub enum Point {
    /// There are no relations, and the prime is large.
    Word(WordField, Vec<Residue>),
    /// Any other.
    Extended(RelatedPoint),
}

impl Point {
    /// See [`RelatedPoint::bits`].
    pub fn bits(&self) -> f64 {
        match self {
            Self::Word(field, _) => field.bits(),
            Self::Extended(point) => point.bits(),
        }
    }
}

/// The largest extension of `base` whose degree `suits`.
pub(super) fn largest_extension(
    base: WordField,
    suits: impl Fn(usize) -> bool,
) -> Option<Extension> {
    let degrees = (2..=Extension::largest_degree(&base)).rev();
    degrees
        .filter(|&degree| suits(degree))
        .find_map(|degree| Extension::new(base, degree).ok())
}

impl Relations {
    /// As [`Relations::related_point`], for functions up to this `degree`.
    pub fn point(&self, is_meant: bool, degree: f64, rng: &mut Rng) -> Option<Point> {
        if is_meant || self.binding().next().is_some() {
            return self.related_point(is_meant, rng).map(Point::Extended);
        }
        let base = self.base(rng);
        let largest = Extension::largest_degree(&base);
        if base.bits() >= LEAST_BITS.max(degree.log2() + LEAST_BITS / 2.0) || largest < 2 {
            return Some(Point::Word(base, base.random_units(self.variables, rng)));
        }
        let field = largest_extension(base, |_| true)?;
        Some(Point::Extended(RelatedPoint::new(
            field,
            field.random_units(self.variables, rng),
            field.bits(),
        )))
    }

    /// `None` if there is none in a field of 128 bits. If it `is_meant`, it respects the meanings too.
    pub fn related_point(&self, is_meant: bool, rng: &mut Rng) -> Option<RelatedPoint> {
        let mut draws = (0..MOST_DRAWS).map(|_| self.draw(is_meant, rng));
        draws.find_map(|point| point)
    }

    fn base(&self, rng: &mut Rng) -> WordField {
        self.modulus.unwrap_or_else(|| Primes::new().uniform(rng))
    }

    /// The field must hold the roots that are algebraic over a prime field.
    fn field(&self, rng: &mut Rng) -> Option<Extension> {
        let base = self.base(rng);
        let mut algebraic = Vec::new();
        let mut least = 1usize;
        for relation in self.binding().filter(|_| self.modulus.is_some()) {
            if relation
                .parameters()
                .iter()
                .all(|one| algebraic.contains(one))
            {
                algebraic.push(relation.root);
                least = least.saturating_mul(relation.degree());
            }
        }
        let with_step = |step: usize| largest_extension(base, |degree| degree % step == 0);
        // Relations that split have their roots in a smaller field.
        [least.saturating_mul(1 + least % 2), least, 2]
            .into_iter()
            .find_map(with_step)
    }

    fn draw(&self, is_meant: bool, rng: &mut Rng) -> Option<RelatedPoint> {
        let field = self.field(rng)?;
        let mut coordinates = field.random_units(self.variables, rng);
        let mut bits = field.bits();
        if field.degree() % 2 == 0 {
            let order = field.characteristic().pow(field.degree() as u32 / 2);
            for coordinate in &mut coordinates {
                *coordinate = field.add(*coordinate, field.pow_big(*coordinate, &order));
            }
            bits /= 2.0;
        }
        let mut angles = 0.0;
        for relation in self.list.iter().filter(|one| is_meant || !one.is_hidden) {
            let root = relation.root as usize;
            if let Origin::Circle(cosine) = relation.origin
                && field.base().modulus() == 2
            {
                // There a circle is a double line.
                coordinates[root] = field.add(field.one(), coordinates[cosine as usize]);
            } else if let Origin::Circle(cosine) = relation.origin {
                let tangent = coordinates[root];
                let square = field.mul(tangent, tangent);
                let scale = field.inv(field.add(field.one(), square))?;
                coordinates[root] = field.mul(scale, field.add(tangent, tangent));
                coordinates[cosine as usize] = field.mul(scale, field.sub(field.one(), square));
                angles += 1.0;
            } else {
                coordinates[root] = relation.root_at(&field, &coordinates, rng)?;
                bits -= relation.lost_bits();
            }
        }
        let mut highest = 1f64;
        for (variable, value) in self.meanings.iter().filter(|_| is_meant) {
            coordinates[*variable as usize] = value.values_at(&field, &coordinates).ok()?[0];
            highest = highest.max(degree_bound(value));
        }
        bits -= (highest * (2.0 * angles + 1.0)).log2();
        Some(RelatedPoint::new(field, coordinates, bits))
    }
}

impl Relation {
    fn root_at(
        &self,
        field: &Extension,
        point: &[ExtensionElem],
        rng: &mut Rng,
    ) -> Option<ExtensionElem> {
        let mut polynomial = self.coefficients.values_at(field, point).ok()?;
        let scale = field.inv(*polynomial.last()?)?;
        rks_field::slices::scale(field, &mut polynomial, scale);
        roots_in_field(&Context::new(field), &polynomial, rng)?.pop()
    }

    /// A function vanishes only where its norm does, whose degree is higher. And only some points have a root.
    fn lost_bits(&self) -> f64 {
        let degree = self.degree() as f64;
        match self.origin {
            Origin::Stated => (degree * degree * (1.0 + degree_bound(&self.coefficients))).log2(),
            _ => degree.log2(),
        }
    }
}
