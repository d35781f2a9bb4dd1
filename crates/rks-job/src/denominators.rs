//! Splits the denominators of quotients that are known already.

use rks_arith::Arithmetic;
use rks_interp::Report;
use rks_lift::{Factored, Lifter, Polynomial, Quotients, RationalFunction};
use rks_quotient::engine::{Factor, Origin, Power, Quotient, Scalars, Table, without_monomial};

use crate::base::Base;
use crate::error::Error;

/// The words that the trial divisions of one denominator may go through, which take some seconds.
const MOST_WORK: u64 = 1 << 28;

pub(crate) fn black_box<B: Base>(
    base: B,
    functions: &[RationalFunction<B::Coefficient>],
) -> Quotients {
    let sides = functions.iter().map(|function| {
        function
            .clone()
            .map(|number| base.number(number))
            .into_parts()
    });
    Quotients::new(sides).expect("a denominator is not zero")
}

/// The `functions`, of which there is at least one, over the factors that interpolation finds. Where its lines would
/// be too long, only variables and the `lifter`'s stated factors are split off. The `report` gets the chance of an error.
pub(crate) fn split<B: Base>(
    base: B,
    functions: &[RationalFunction<B::Coefficient>],
    lifter: &Lifter,
    report: &mut Report,
) -> Result<Vec<Factored<B::Coefficient>>, Error> {
    let is_long = |function: &RationalFunction<_>| {
        let degree = |side: &Polynomial<_>| *side.degrees().total().end();
        let below = function.denominator();
        below.len() > 1 && degree(function.numerator()) + degree(below) > base.longest_line()
    };
    // The work on a result is no probe of the job's black box.
    if !functions.iter().any(is_long) {
        let found = base.factored(lifter, &black_box(base, functions))?;
        report.error_bound += found.report().error_bound;
        return Ok(found.into_results());
    }
    let (options, max_coefficient_bits) = lifter.settings();
    let mut arithmetic =
        Arithmetic::with_options(base, options.clone()).max_coefficient_bits(max_coefficient_bits);
    let variables = functions[0].numerator().variables();
    let variable = |own: usize| {
        let exponents: Vec<_> = (0..variables)
            .map(|other| u64::from(other == own))
            .collect();
        Polynomial::monomial(base.scalars().unit(), &exponents)
    };
    let mut factors: Vec<_> = (0..variables).map(variable).collect();
    let images = lifter
        .stated_factors()
        .iter()
        .filter_map(|divisor| base.image(divisor.clone()));
    let images = images.filter(|divisor| divisor.len() > 1 && divisor.variables() == variables);
    factors.extend(images.map(|divisor| base.split_unit(without_monomial(divisor)).1));
    let stated = variables..factors.len();
    let mut rows = Vec::new();
    for function in functions {
        let mut exponents = function.denominator().monomials().lowest();
        exponents.resize(stated.end, 0);
        let mut rest = without_monomial(function.denominator().clone());
        let mut factor = stated.start;
        let mut work = 0;
        while factor < stated.end && rest.len() > 1 && work < MOST_WORK {
            work += rest
                .coefficients()
                .iter()
                .map(|own| 1 + B::length(own) / 64)
                .sum::<u64>();
            if let Some(quotient) = arithmetic.div_exact(&rest, &factors[factor])? {
                rest = quotient;
                exponents[factor] += 1;
            } else {
                factor += 1;
            }
        }
        let powers = exponents
            .into_iter()
            .enumerate()
            .filter(|&(_, exponent)| exponent > 0);
        let mut powers: Vec<_> = powers
            .map(|(factor, exponent)| Power { factor, exponent })
            .collect();
        let (unit, rest) = base.split_unit(rest);
        if rest.len() > 1 {
            powers.push(Power::first(factors.len()));
            factors.push(rest);
        }
        let numerator = base.scalars().divided(function.numerator().clone(), &unit);
        rows.push(Quotient { numerator, powers });
    }
    report.error_bound += arithmetic.report().error_bound;
    let factor = |polynomial| Factor {
        polynomial,
        origin: Origin::Output(0),
    };
    Ok(base.factored_rows(Table {
        factors: factors.into_iter().map(factor).collect(),
        rows,
    }))
}
