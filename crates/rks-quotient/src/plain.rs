//! Functions that the polynomial engine can find: polynomials, and polynomials over a monomial.

use rks_field::{Field, LogBase, slices};
use rks_interp::Setback;
use rks_interp::engine::{Finality, Session};
use rks_poly::wrapping::{Batch, from_batch_fn};
use rks_poly::{BlackBox, Polynomial, Prober};

use crate::clearing::Clearing;
use crate::curve::{CurveFit, Curves, Expectation, Fractions};
use crate::function::{Functions, in_normal_form};
use crate::table::Power;
use crate::{Error, RationalFunction};

/// The polynomial of each output, over the denominator 1.
///
/// # Errors
/// As for [`Session::interpolate`].
#[inline(never)]
pub fn polynomials<F: Field>(
    session: &mut Session,
    black_box: &dyn BlackBox<F>,
    finality: Finality,
) -> Result<Functions<F>, Error> {
    let one = black_box.field().one();
    let polynomials = session.interpolate(black_box, finality)?.into_iter();
    Ok(polynomials
        .map(|polynomial| RationalFunction::from_polynomial(polynomial, one))
        .collect())
}

/// The functions, if they are polynomials or, where the `first` curve leaves that open, polynomials
/// over a monomial.
pub(crate) fn without_curves<F: Field>(
    session: &mut Session,
    curves: Curves<'_, F>,
    first: &CurveFit<Fractions<F>>,
    expectation: Expectation,
    finality: Finality,
) -> Result<Option<Functions<F>>, Error> {
    let black_box = curves.prober.black_box();
    let searches_axes = curves.schedule.searches_axes;
    if searches_axes && matches!(first, CurveFit::Sparse) {
        session.line_length = curves.reach(expectation);
    }
    let mut outcome = polynomials(session, black_box, finality);
    session.line_length = 0;
    if is_quotient(&outcome) && !matches!(first, CurveFit::Fitted(_)) {
        // A high power of the variables would hide any other denominator, and the search for terms
        // would go on to its limit.
        if searches_axes && curves.has_denominator_on_an_axis(expectation, session.rng())? {
            return Ok(None);
        }
        outcome = over_monomial(session, curves, black_box, finality);
    }
    if is_quotient(&outcome) {
        Ok(None)
    } else {
        outcome.map(Some)
    }
}

fn is_quotient<T>(outcome: &Result<T, Error>) -> bool {
    matches!(
        outcome,
        Err(Error::Interpolation(rks_interp::Error::NotPolynomial))
    )
}

/// The functions of all outputs, whose `denominators` are known but for a monomial. The check is provisional.
pub(crate) fn over_denominators<F: Field>(
    session: &mut Session,
    curves: Curves<'_, F>,
    denominators: Vec<Polynomial<F::Elem>>,
) -> Result<Functions<F>, Error> {
    let powers: Vec<_> = (0..denominators.len())
        .map(|output| [Power::first(output)])
        .collect();
    let rows: Vec<_> = powers
        .iter()
        .map(|powers| &powers[..])
        .enumerate()
        .collect();
    let clearing = Clearing::new(curves.ring(), &rows, &|output| &denominators[output]);
    let outputs = curves.prober.viewed();
    let cleared = Prober::new(&*outputs, curves.prober.meter())
        .through(&clearing)
        .viewed();
    let mut outcome = polynomials(session, &*cleared, Finality::Provisional);
    if is_quotient(&outcome) {
        outcome = over_monomial(session, curves, &*cleared, Finality::Provisional);
    }
    if is_quotient(&outcome) {
        return Err(Setback::FalseFactor.into());
    }
    let divided = |(function, denominator): (RationalFunction<_>, &Polynomial<_>)| {
        let [numerator, monomial] = function.into_parts();
        let exponents = monomial.monomials().highest();
        let denominator = denominator
            .clone()
            .shifted(&exponents, &vec![0; exponents.len()]);
        RationalFunction::from_coprime(curves.field(), numerator, denominator)
            .ok_or(Setback::FalseFactor.into())
    };
    outcome?
        .into_iter()
        .zip(&denominators)
        .map(divided)
        .collect()
}

/// Multiplies the box by a high power of all variables, which clears the denominator, and divides
/// the result by it again. High exponents cost a sparse polynomial nothing.
fn over_monomial<F: Field>(
    session: &mut Session,
    curves: Curves<'_, F>,
    inner: &dyn BlackBox<F>,
    finality: Finality,
) -> Result<Functions<F>, Error> {
    let field = *curves.field();
    let variables = inner.variables();
    let schedule = curves.schedule;
    let reach = LogBase::reach(curves.context.group(), schedule.monomial_search);
    let power = (reach / 4 / variables as u64).min(schedule.largest_monomial_power);
    let lower = |raised: Polynomial<F::Elem>| {
        let lowest = if raised.is_empty() {
            vec![power; variables]
        } else {
            raised.monomials().lowest()
        };
        let common: Vec<u64> = lowest.into_iter().map(|low| low.min(power)).collect();
        let rest: Vec<u64> = common.iter().map(|common| power - common).collect();
        let denominator = Polynomial::monomial(field.one(), &rest);
        in_normal_form([raised.shifted(&vec![0; variables], &common), denominator])
    };
    let factor = |point: &[F::Elem]| {
        let product = point.iter().fold(field.one(), |a, &b| field.mul(a, b));
        field.pow(product, power.into())
    };
    let outputs = inner.outputs();
    let raised = from_batch_fn(
        field,
        variables,
        outputs,
        inner.hints(),
        |batch, answers| {
            batch.ask(inner, answers)?;
            let factors = match batch {
                Batch::Points(points) => points.iter().map(factor).collect(),
                Batch::Progression(all) => {
                    slices::powers(&field, factor(all.start()), factor(all.ratio()), all.len())
                }
            };
            for output in 0..outputs {
                slices::mul(&field, answers.column(output), &factors);
            }
            Ok(())
        },
    );
    let raised = session.interpolate(&*raised, finality)?;
    Ok(raised.into_iter().map(lower).collect())
}
