//! Denominators first: the default method for quotients.
//!
//! **The idea.** Real quotients come in numbers, and their denominators are products of a few small
//! factors that they share. Once those are known only polynomials are left, and all share the probes.
//!
//! | Step | Probes | File |
//! |---|---|---|
//! | Fit every output on one generic line | the highest degree | `../curve.rs` |
//! | Recognize linear factors by their roots there | none | `linear.rs` |
//! | Try the divisors that the caller has stated | none | `stated.rs` |
//! | Interpolate the other factors from the smallest outputs | about those outputs' terms | `cofactors.rs`, `zippel.rs` |
//! | Bound the numerators | a line for each variable | `measurement.rs` |
//! | Interpolate them | one or two for each term of the largest | `numerators.rs` |
//!
//! **Why it is right.** A false factor leaves a cleared output that is no polynomial, which its axes
//! show, and the caller checks the table in any case. A table that passes is in lowest terms, since each
//! denominator has only the degree that the reduced fraction on the line has.

mod axes;
mod basis;
mod bounds;
mod cofactors;
mod gaps;
mod linear;
mod matching;
mod measurement;
mod numerators;
mod state;
mod stated;
mod zippel;

pub(crate) use gaps::suits_curves;

use rks_diversify::Scaling;
use rks_field::Field;
use rks_interp::engine::Session;
use rks_poly::Polynomial;
use rks_univariate::Fraction;

use crate::Error;
use crate::clearing::Clearing;
use crate::curve::{AffineLine, Curves, GenericLine};
use crate::schedule::MOST_POINTS;
use crate::search::{by_curves, from_image};
use crate::table::Table;
use axes::AxisLines;
use state::State;

/// The unchecked table of outputs that took this many `points` on the first curve. The `stated` polynomials
/// may divide denominators. A `generic` line that has been followed already is used again.
pub(crate) fn table<F: Field>(
    session: &mut Session,
    curves: Curves<'_, F>,
    stated: &[Polynomial<F::Elem>],
    points: usize,
    generic: Option<GenericLine<F>>,
) -> Result<Table<F::Elem>, Error> {
    let mut rng = session.rng().fork();
    curves.announce("finding denominators");
    let (line, fractions) = match generic {
        Some(GenericLine { line, fractions }) => (line, fractions.into_iter().map(Some).collect()),
        None => {
            let line = AffineLine::random(curves.field(), curves.variables(), &mut rng);
            let most = (2 * points + curves.schedule.denominators.spare_points).min(MOST_POINTS);
            let fractions = curves.on_line(&line, points..most, &mut rng)?;
            (line, fractions)
        }
    };
    let too_long: Vec<_> = (0..fractions.len())
        .filter(|&output| fractions[output].is_none())
        .map(|output| (output, &[][..]))
        .collect();
    let mut state = State::new(curves, &line, &fractions, stated, session.rng().fork());
    drop(fractions);
    state.add_stated(stated);
    let mut lines = AxisLines::new(curves, &mut rng);
    state.clear_cofactors(session, &mut lines)?;
    let open = state.open_outputs();
    if !open.is_empty() {
        let found = state.numerators_of(&open, &mut lines, session)?;
        for (output, numerator) in open.iter().zip(found) {
            state.numerators[output.index] = Some(numerator);
        }
    }
    let mut table = state.into_table();
    // The outputs whose degrees are too high for the generic line are left to the curves.
    if !too_long.is_empty() {
        let selection = Clearing::new(curves.ring(), &too_long, &|_| unreachable!("no powers"));
        let functions = by_curves(session, curves.through(&selection), None)?;
        for ((output, _), function) in too_long.into_iter().zip(functions) {
            table.set(output, function);
        }
    }
    Ok(table)
}

/// In one variable, the `fractions` on the curve x = start·t only need to be factored.
pub(crate) fn univariate<F: Field>(
    session: &mut Session,
    curves: Curves<'_, F>,
    stated: &[Polynomial<F::Elem>],
    start: &Scaling<F>,
    fractions: &[Fraction<F::Elem>],
) -> Table<F::Elem> {
    let field = curves.field();
    let line = AffineLine {
        origin: vec![field.zero()],
        direction: start.factors().to_vec(),
    };
    let fractions = fractions.iter().cloned().map(Some).collect();
    let mut state = State::new(curves, &line, &fractions, stated, session.rng().fork());
    state.add_stated(stated);
    for denominator in &mut state.denominators {
        state.basis.divide(denominator);
        if denominator.is_open() {
            let scale = field.pow(line.direction[0], denominator.cofactor.len() as u128 - 1);
            let monic = from_image(field, &denominator.cofactor, start).scaled(field, scale);
            state
                .basis
                .complete(monic, denominator.outputs[0], denominator);
        }
        // The image of the denominator was monic, and that of the product is not.
        let mut scale = field.one();
        for power in &denominator.powers {
            let factor = state.basis.polynomial(power.factor);
            let leading = factor.terms_at(field, &line.direction)[0];
            scale = field.mul(scale, field.pow(leading, power.exponent.into()));
        }
        for &output in &denominator.outputs {
            let numerator = from_image(field, &state.images[output], start);
            state.numerators[output] = Some(numerator.scaled(field, scale));
        }
    }
    state.into_table()
}
