//! Factors modulo a prime of one word. For a small one they are found in an extension, and conjugates are joined.

use rks_field::{Extension, ExtensionElem, Field, Residue, WordField};
use rks_interp::Setback;
use rks_interp::engine::Session;
use rks_lift::engine::extensions;
use rks_poly::Polynomial;

use super::finite::{self, Finite, LEAST_BITS};
use crate::Error;
use crate::factorization::Product;

pub(crate) fn ground(field: WordField) -> Finite<WordField> {
    Finite {
        field,
        search: candidates,
    }
}

/// The field to work in, unless that is `base` itself.
pub(crate) fn extension(base: WordField) -> Option<Extension> {
    (base.bits() < LEAST_BITS).then(|| extensions(base, LEAST_BITS).next())?
}

fn candidates(
    session: &mut Session,
    base: &WordField,
    polynomial: &Polynomial<Residue>,
) -> Result<Product<Residue>, Error> {
    let Some(field) = extension(*base) else {
        return finite::candidates(session, base, polynomial);
    };
    let embedded = polynomial.clone().map(|c| field.embed(base.value(c)));
    let found = finite::candidates(session, &field, &embedded)?;
    norms(&field, found, session)
}

/// The products of the conjugates of the monic factors, each once. They are irreducible over the prime field.
pub(crate) fn norms(
    field: &Extension,
    mut found: Product<ExtensionElem>,
    session: &Session,
) -> Result<Product<Residue>, Error> {
    let prime = field.base().modulus().into();
    let mut norms = Vec::new();
    while let Some((factor, exponent)) = found.pop() {
        let mut norm = factor.clone();
        let mut conjugate = factor.clone();
        loop {
            conjugate = conjugate.map(|c| field.pow(c, prime));
            if conjugate == factor {
                break;
            }
            found.retain(|other| other.0 != conjugate);
            norm = finite::product(field, session, &norm, &conjugate)?;
        }
        let projected = norm.filter_map(|&c| field.project(c));
        if projected.len() < norm.len() {
            return Err(Setback::NoPolynomialFits.into());
        }
        norms.push((projected, exponent));
    }
    Ok(norms)
}
