//! Over a finite field: the square-free, the distinct-degree and Cantor and Zassenhaus's equal-degree
//! factorization. All polynomials are monic.

use rks_field::{Field, PolyRing, Rng, slices, trim};
use rks_poly::{Meter, ProbeError};
use rks_univariate::engine::QuotientRing;
use rks_univariate::gcd;

use super::frobenius::{Frobenius, MOST_COLUMNS};
use crate::dense::{Dense, quotient, remainder};

/// One GCD serves a further degree for each of this many in the polynomial's.
const DEGREES_PER_GCD: usize = 16;
/// From this degree on a step is slow enough to ask whether the work has been cancelled.
const SLOW_DEGREE: usize = 500;

/// Coprime square-free polynomials, each with its multiplicity in `polynomial`.
pub(crate) fn square_free<F: Field>(
    ring: &PolyRing<F>,
    polynomial: &[F::Elem],
) -> Vec<(Dense<F>, usize)> {
    let field = ring.field();
    let mut found = Vec::new();
    let mut repeated = gcd(ring, polynomial, &ring.derivative(polynomial));
    if repeated.len() == 1 {
        found.extend((polynomial.len() > 1).then(|| (polynomial.to_vec(), 1)));
        return found;
    }
    let mut open = quotient(ring, polynomial, &repeated);
    let mut multiplicity = 1;
    while open.len() > 1 {
        let higher = gcd(ring, &open, &repeated);
        if higher.len() < open.len() {
            found.push((quotient(ring, &open, &higher), multiplicity));
        }
        repeated = quotient(ring, &repeated, &higher);
        open = higher;
        multiplicity += 1;
    }
    // What is left has no derivative, so it is a p-th power.
    if repeated.len() > 1 {
        let prime = usize::try_from(field.characteristic()).expect("it is at most the degree");
        let exponent = field.order() / prime;
        let coefficients = repeated.iter().step_by(prime);
        let root: Vec<_> = coefficients.map(|&c| field.pow_big(c, &exponent)).collect();
        let powers = square_free(ring, &root).into_iter();
        found.extend(powers.map(|(factor, multiplicity)| (factor, multiplicity * prime)));
    }
    found
}

/// Each irreducible factor with its multiplicity.
pub(crate) fn factors<F: Field>(
    ring: &PolyRing<F>,
    polynomial: &[F::Elem],
    meter: &Meter,
    rng: &mut Rng,
) -> Result<Vec<(Dense<F>, usize)>, ProbeError> {
    let mut found = Vec::new();
    for (part, multiplicity) in square_free(ring, polynomial) {
        let own = ByDegree::new(ring, part, meter)?.into_factors(ring, rng);
        found.extend(own.into_iter().map(|factor| (factor, multiplicity)));
    }
    Ok(found)
}

/// A square-free polynomial, split by the degrees of its irreducible factors.
pub(crate) struct ByDegree<F: Field> {
    polynomial: Dense<F>,
    /// It raises a residue to the power q, for a field of q elements.
    frobenius: Frobenius<F>,
    /// The product of all factors of one degree, and that degree.
    parts: Vec<(Dense<F>, usize)>,
}

impl<F: Field> ByDegree<F> {
    #[inline(never)]
    pub fn new(
        ring: &PolyRing<F>,
        polynomial: Dense<F>,
        meter: &Meter,
    ) -> Result<Self, ProbeError> {
        let field = ring.field();
        let size = polynomial.len() - 1;
        let mut this = Self {
            polynomial,
            frobenius: Frobenius::Power(field.order()),
            parts: Vec::new(),
        };
        if size == 1 {
            this.parts.push((this.polynomial.clone(), 1));
            return Ok(this);
        }
        let poll = || match size {
            ..SLOW_DEGREE => Ok(()),
            _ => meter.poll(),
        };
        meter.check_room::<F::Elem>(size * size.min(MOST_COLUMNS) / 2)?;
        let residues = QuotientRing::new(ring, &this.polynomial);
        let mut variable = vec![field.zero(), field.one()];
        let image = residues.pow(&variable, &field.order());
        this.frobenius = Frobenius::new(field, &residues, size, &image, field.order());
        variable.resize(size, field.zero());

        // With baby steps, z^(qᵈ) − z is replaced by a power of itself that takes no further step.
        let stride = if size > MOST_COLUMNS {
            (size / 2).isqrt()
        } else {
            1
        };
        let mut babies = vec![variable.clone()];
        let mut giant = None;
        if stride > 1 {
            while babies.len() <= stride {
                poll()?;
                babies.push(
                    this.frobenius
                        .apply(ring, &residues, size, &babies[babies.len() - 1]),
                );
            }
            let exponent = field.order().pow(stride as u32);
            giant = Some(Frobenius::new(
                field,
                &residues,
                size,
                &babies[stride],
                exponent,
            ));
        }
        let giant = giant.as_ref().unwrap_or(&this.frobenius);

        // z^(qᵈ) − z is the product of all irreducible polynomials whose degrees divide d.
        let mut power = variable;
        let mut rest = this.polynomial.clone();
        let mut degree = 0;
        while 2 * (degree + 1) < rest.len() {
            let mut differences = Vec::new();
            let most = (size / DEGREES_PER_GCD).min(degree.max(DEGREES_PER_GCD));
            while differences.len() <= most && 2 * (degree + 1) < rest.len() {
                poll()?;
                if degree % stride == 0 {
                    power = giant.apply(ring, &residues, size, &power);
                }
                let mut difference = power.clone();
                slices::sub(
                    field,
                    &mut difference,
                    &babies[stride - 1 - degree % stride],
                );
                degree += 1;
                differences.push((difference, degree));
            }
            let others = differences[1..].iter();
            let product = others.fold(differences[0].0.clone(), |a, b| residues.mul(&a, &b.0));
            let mut common = gcd(ring, &rest, &product);
            if common.len() > 1 {
                rest = quotient(ring, &rest, &common);
            }
            for (difference, own) in differences {
                let part = match common.len() - 1 {
                    0 => break,
                    _ if own == degree => common.clone(),
                    _ => gcd(ring, &common, &remainder(ring, &difference, &common)),
                };
                if part.len() > 1 {
                    common = quotient(ring, &common, &part);
                    this.parts.push((part, own));
                }
            }
        }
        if let degree @ 1.. = rest.len() - 1 {
            this.parts.push((rest, degree));
        }
        Ok(this)
    }

    /// The degree of each irreducible factor.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        let parts = self.parts.iter();
        parts.flat_map(|(part, degree)| std::iter::repeat_n(*degree, (part.len() - 1) / degree))
    }

    /// The irreducible factors.
    #[inline(never)]
    pub fn into_factors(mut self, ring: &PolyRing<F>, rng: &mut Rng) -> Vec<Dense<F>> {
        let mut found = Vec::new();
        for (part, degree) in std::mem::take(&mut self.parts) {
            let mut open = vec![part];
            loop {
                found.extend(open.extract_if(.., |part| part.len() == degree + 1));
                if open.is_empty() {
                    break;
                }
                let trace = self.random_trace(ring, degree, rng);
                let halves = open.into_iter().flat_map(|part| halves(ring, part, &trace));
                open = halves.filter(|half| half.len() > 1).collect();
            }
        }
        found
    }

    /// A residue that is a random constant modulo each irreducible factor of this `degree`.
    fn random_trace(&self, ring: &PolyRing<F>, degree: usize, rng: &mut Rng) -> Dense<F> {
        let field = ring.field();
        let residues = QuotientRing::new(ring, &self.polynomial);
        let size = self.polynomial.len() - 1;
        let mut conjugate: Vec<_> = (0..size).map(|_| field.random(rng)).collect();
        let mut trace = conjugate.clone();
        for _ in 1..degree {
            conjugate = self.frobenius.apply(ring, &residues, size, &conjugate);
            slices::add(field, &mut trace, &conjugate);
        }
        trim(field, &mut trace);
        trace
    }
}

/// Splits `part` by whether `trace` is a square modulo a factor, or in characteristic 2 by its own trace.
fn halves<F: Field>(ring: &PolyRing<F>, part: Dense<F>, trace: &[F::Elem]) -> [Dense<F>; 2] {
    let field = ring.field();
    let residues = QuotientRing::new(ring, &part);
    let mut trace = remainder(ring, trace, &part);
    let order = field.order();
    let mut witness = vec![field.zero(); part.len() - 1];
    if order.bit(0) {
        witness = residues.pow(&trace, &(order >> 1));
        witness.resize(witness.len().max(1), field.zero());
        witness[0] = field.sub(witness[0], field.one());
    } else {
        for _ in 1..order.bits() {
            slices::add(field, &mut witness[..trace.len()], &trace);
            trace = residues.mul(&trace, &trace);
        }
    }
    let half = gcd(ring, &part, &witness);
    [quotient(ring, &part, &half), half]
}
