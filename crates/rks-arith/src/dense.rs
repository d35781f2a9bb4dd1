//! Products by the plain Kronecker substitution and one dense transform.

use rks_field::{Field, PolyRing};
use rks_lift::Rational;
use rks_lift::engine::{Primes, Remainders};
use rks_poly::{Layout, Monomials, Polynomial};

use crate::Error;
use crate::bounds::{Operands, box_bits, product_bits, product_degrees};
use crate::error::Computed;
use crate::work::Work;

/// A product this long takes about three gigabytes.
pub(crate) const LONGEST_BITS: u32 = 27;

/// The places of both operands' terms. The first variable is the highest digit, so order is kept.
struct Packing {
    highest: Vec<u64>,
    places: [Vec<u64>; 2],
}

impl Packing {
    fn new(a: &Monomials, b: &Monomials) -> Result<Self, Error> {
        let highest = product_degrees(a, b)?;
        let bits = box_bits(&highest);
        if bits > LONGEST_BITS.into() {
            return Err(Error::TooDense {
                bits,
                limit_bits: LONGEST_BITS,
            });
        }
        let mut weights = vec![1; highest.len()];
        (1..highest.len())
            .rev()
            .for_each(|i| weights[i - 1] = weights[i] * (highest[i] + 1));
        Ok(Self {
            places: [a, b].map(|monomials| monomials.weighted_degrees(&weights)),
            highest,
        })
    }

    fn multiply<F: Field>(&self, field: &F, coefficients: [&[F::Elem]; 2]) -> Vec<F::Elem> {
        let [a, b] = [0, 1].map(|operand| {
            let mut dense = vec![field.zero(); self.places[operand][0] as usize + 1];
            self.places[operand]
                .iter()
                .zip(coefficients[operand])
                .for_each(|(&place, &c)| dense[place as usize] = c);
            dense
        });
        PolyRing::new(field).mul(&a, &b)
    }

    fn monomials(&self, places: &[usize]) -> Monomials {
        let layout = Layout::new(&self.highest);
        let mut words = vec![0; places.len() * layout.words()];
        for (packed, &place) in words.chunks_exact_mut(layout.words()).zip(places) {
            let mut rest = place as u32;
            for (variable, &degree) in self.highest.iter().enumerate().rev() {
                let radix = degree as u32 + 1;
                layout.add(packed, variable, (rest % radix).into());
                rest /= radix;
            }
        }
        Monomials::from_packed(layout, words)
    }
}

pub(crate) fn over_field<F: Field>(field: &F, [a, b]: Operands<'_, F::Elem>) -> Computed<F::Elem> {
    let packing = Packing::new(a.monomials(), b.monomials())?;
    let product = packing.multiply(field, [a.coefficients(), b.coefficients()]);
    let places: Vec<usize> = (0..product.len())
        .rev()
        .filter(|&place| !field.is_zero(product[place]))
        .collect();
    let coefficients = places.iter().map(|&place| product[place]).collect();
    Ok(Polynomial::from_sorted(
        packing.monomials(&places),
        coefficients,
    ))
}

/// Modulo enough primes to exceed any coefficient, so the result is certain. Unlike lifting, this
/// knows the number of primes beforehand, and checks nothing.
pub(crate) fn over_integers(work: &mut Work, [a, b]: Operands<'_, Rational>) -> Computed<Rational> {
    let packing = Packing::new(a.monomials(), b.monomials())?;
    let mut primes = Primes::new();
    let mut images = Vec::new();
    for _ in 0..(product_bits([a, b]) + 1).div_ceil(61) {
        let field = primes.fourier(work.rng());
        let residue = |number: &Rational| number.residue(&field);
        let [a, b] =
            [a, b].map(|side| Vec::from_iter(side.coefficients().iter().flat_map(residue)));
        let product = packing.multiply(&field, [&a, &b]).into_iter().enumerate();
        let terms = product.rev().filter(|term| !field.is_zero(term.1));
        images.push((field, terms.collect::<Vec<_>>()));
    }
    work.primes.extend(primes.used());
    let all = images.iter().flat_map(|(_, terms)| terms);
    let mut places: Vec<usize> = all.map(|&(place, _)| place).collect();
    places.sort_by(|a, b| b.cmp(a));
    places.dedup();
    let mut remainders = Remainders::new();
    for (field, terms) in images {
        let mut terms = terms.into_iter().peekable();
        let residue = |&place: &usize| {
            terms
                .next_if(|term| term.0 == place)
                .map_or(field.zero(), |term| term.1)
        };
        remainders.push(&field, &places.iter().map(residue).collect::<Vec<_>>());
    }
    Ok(Polynomial::from_sorted(
        packing.monomials(&places),
        remainders.least_integers(),
    ))
}
