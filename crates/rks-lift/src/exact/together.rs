//! Lifts all coefficients of all outputs as one list, with expanded denominators. That suits one
//! polynomial, and is what the first revision does with any box.

use rks_field::{Field, Residue, WordField};
use rks_interp::engine::Session;
use rks_poly::{BlackBox, Monomials, Polynomial, Prober, Revision};
use rks_quotient::engine::{Finite, Table, in_normal_form, term_limit};

use super::remaindering::{Images, ModularImage, Numbers, combine};
use super::source::{FirstImage, Source};
use super::supports::{Supports, admits};
use super::verification::Candidate;
use crate::{Error, Rational};

/// The confirmed results, given the `first` image.
pub(super) fn lift(
    source: &mut Source<'_>,
    first: FirstImage,
    numbers: Numbers,
    max_bits: u64,
) -> Result<Table<Rational>, Error> {
    let first = Some(first);
    let (supports, numbers) = combine(&mut Together { source, first }, numbers, max_bits)?;
    let mut numbers = numbers.into_iter();
    let mut part = |monomials: Monomials| {
        let coefficients = numbers.by_ref().take(monomials.len()).collect();
        Polynomial::from_sorted(monomials, coefficients)
    };
    let function = |parts: [Monomials; 2]| in_normal_form(parts.map(&mut part));
    Ok(Vec::from_iter(supports.into_iter().map(function)).into())
}

pub(super) struct Together<'a, 'b> {
    pub source: &'a mut Source<'b>,
    /// An image that has been found already.
    pub first: Option<FirstImage>,
}

impl Images for Together<'_, '_> {
    type Shape = Supports;
    type Error = Error;

    fn revision(&self) -> Revision {
        self.source.session.revision()
    }

    fn next(&mut self, supports: Option<&Supports>) -> Result<ModularImage<Supports>, Error> {
        if let Some(supports) = supports
            && let Some((field, residues)) = self
                .source
                .refit(&|session, black_box| refit(session, black_box, supports))?
        {
            return Ok(ModularImage {
                field,
                residues,
                new_shape: None,
            });
        }
        let (field, table) = match self.first.take() {
            Some(first) => first,
            None => self.source.explore()?,
        };
        let table = table.expanded(&Finite(field), term_limit::<WordField>(self.source.session))?;
        let mut residues = Vec::new();
        let mut split = |part: Polynomial<Residue>| {
            let (monomials, coefficients) = part.into_parts();
            residues.extend(coefficients);
            monomials
        };
        let functions = table.into_functions(&field.one()).into_iter();
        let supports = functions.map(|function| function.into_parts().map(&mut split));
        Ok(ModularImage {
            field,
            new_shape: Some(supports.collect()),
            residues,
        })
    }

    fn confirm(&mut self, supports: &Supports, numbers: &[Rational]) -> Result<bool, Error> {
        self.source.confirm(Candidate::List(supports, numbers))
    }
}

/// All coefficients in a row, or `None` if the supports do not fit.
fn refit(
    session: &mut Session,
    black_box: &dyn BlackBox<WordField>,
    supports: &Supports,
) -> Result<Option<Vec<Residue>>, Error> {
    let field = black_box.field();
    let meter = session.meter();
    let prober = Prober::new(black_box, &meter);
    let residues: Vec<Residue> = if supports.iter().all(|[_, bottom]| bottom.are_constant()) {
        let numerators: Vec<&Monomials> = supports.iter().map(|[top, _]| top).collect();
        let tops = session.coefficients(black_box, &numerators)?.into_iter();
        tops.flat_map(|top| top.into_iter().chain([field.one()]))
            .collect()
    } else {
        rks_quotient::engine::refit(session, prober, supports)?
    };
    let agrees = |point: &[_], values: &[_]| admits(&field, supports, &residues, point, values);
    Ok(session.spot_check(prober, &agrees)?.then_some(residues))
}
