//! The coefficients of a table's open rows modulo a further prime, for one probe each.

use std::collections::{BTreeMap, BTreeSet};

use rks_field::sorting::inserted;
use rks_field::{Field, PolyRing, Residue, WordField, parallel};
use rks_interp::engine::Session;
use rks_poly::{BlackBox, Monomials, Polynomial, Prober};

use crate::Error;
use crate::clearing::Clearing;
use crate::known_parts::refit;
use crate::table::{Origin, Power, Table};

/// Coefficients for the monomials of a table, some of which may be zero.
#[derive(Debug)]
pub struct Refitted {
    /// Those of the factors that had to be fitted, which are monic, by index.
    pub factors: BTreeMap<usize, Vec<Residue>>,
    /// Those of the numerator of each open row.
    pub numerators: Vec<Vec<Residue>>,
}

/// Fits the `open` rows of `model`. `exact` gives a factor modulo the box's prime, unless it has to be
/// fitted too; the row that it came from must then be open. `None` if the model does not fit.
///
/// # Errors
/// If probing fails, and after bad luck.
pub fn refit_table(
    session: &mut Session,
    black_box: &dyn BlackBox<WordField>,
    model: &Table<()>,
    open: &[usize],
    exact: &dyn Fn(usize) -> Option<Polynomial<Residue>>,
) -> Result<Option<Refitted>, Error> {
    let field = black_box.field();
    let ring = PolyRing::new(&field);
    let meter = session.meter();
    let prober = Prober::new(black_box, &meter);

    let support = |&output: &usize| model.rows[output].numerator.monomials();
    let powers = open.iter().flat_map(|&output| &model.rows[output].powers);
    let used: BTreeSet<usize> = inserted(powers.map(|power| power.factor));
    let mut known = BTreeMap::new();
    let mut missing = Vec::new();
    for factor in used {
        match (exact(factor), model.factors[factor].origin) {
            (Some(polynomial), _) => drop(known.insert(factor, polynomial)),
            (None, Origin::Output(output)) => missing.push((factor, output)),
            (None, _) => unreachable!("the other factors are exact from the start"),
        }
    }

    // A factor is fitted with the numerator above it, once that row's earlier factors are known.
    let mut factors = BTreeMap::new();
    let mut numerators = BTreeMap::new();
    while !missing.is_empty() {
        let earlier = |output: usize| {
            let powers = &model.rows[output].powers;
            &powers[..powers.len().saturating_sub(1)]
        };
        let is_known = |power: &Power| known.contains_key(&power.factor);
        let is_ready = |&mut (_, output): &mut (usize, usize)| earlier(output).iter().all(is_known);
        let ready: Vec<_> = missing.extract_if(.., is_ready).collect();
        let mut rows = Vec::new();
        let mut supports = Vec::new();
        for &(factor, output) in &ready {
            let bottom = model.factors[factor].polynomial.monomials();
            rows.push((output, earlier(output)));
            supports.push([support(&output).clone(), bottom.clone()]);
        }
        let clearing = Clearing::new(&ring, &rows, &|factor| &known[&factor]);
        let mut all = refit(session, prober.through(&clearing), &supports)?.into_iter();
        for (&(factor, output), [top, bottom]) in ready.iter().zip(&supports) {
            numerators.insert(output, all.by_ref().take(top.len()).collect::<Vec<_>>());
            let coefficients: Vec<_> = all.by_ref().take(bottom.len()).collect();
            if coefficients[0] != field.one() {
                return Ok(None);
            }
            let polynomial = Polynomial::from_sorted(bottom.clone(), coefficients.clone());
            known.insert(factor, polynomial);
            factors.insert(factor, coefficients);
        }
    }

    let clearing = |outputs: &[usize]| {
        let row = |&output: &usize| (output, &model.rows[output].powers[..]);
        let rows: Vec<_> = outputs.iter().map(row).collect();
        Clearing::new(&ring, &rows, &|factor| &known[&factor])
    };
    let mut rest = open.to_vec();
    rest.retain(|output| !numerators.contains_key(output));
    let supports: Vec<&Monomials> = rest.iter().map(support).collect();
    let fitted = session.coefficients_from(prober.through(&clearing(&rest)), &supports)?;
    numerators.extend(rest.into_iter().zip(fitted));
    let numerators: Vec<_> = open
        .iter()
        .filter_map(|output| numerators.remove(output))
        .collect();

    let agrees = |point: &[Residue], values: &[Residue]| {
        let rows: Vec<_> = open.iter().zip(&numerators).collect();
        let value = |&(output, coefficients): &(&usize, &Vec<Residue>)| {
            Some(support(output).evaluate(&field, point, coefficients))
        };
        parallel::map_each_of(&rows, &value)
            .into_iter()
            .flatten()
            .eq(values.iter().copied())
    };
    let fits = session.spot_check(prober.through(&clearing(open)), &agrees)?;
    Ok(fits.then_some(Refitted {
        factors,
        numerators,
    }))
}
