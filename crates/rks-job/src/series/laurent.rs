//! From factored quotients to the coefficients of their series.
//!
//! A factor without the variable is the same for all orders. Let R be the product of the lowest coefficients of the
//! others. Once the variable is multiplied by R, each of them is its lowest coefficient times a series of
//! polynomials that starts with 1, and dividing by that needs no fractions. The k-th order then has Rᵏ more below.

use std::collections::{BTreeMap, HashMap};
use std::convert::Infallible;
use std::sync::Arc;

use rks_arith::Arithmetic;
use rks_field::binary_power;
use rks_field::parallel::Tasks;
use rks_field::sorting::Order;
use rks_interp::engine::quietly;
use rks_lift::{Factored, Lifter, Polynomial};
use rks_quotient::engine::{Factor, Origin, Power, Quotient, Scalars, Table};

use super::cancelling::{Cancelling, Piece, Powers};
use super::truncated::{Coefficient, Coefficients, Truncated};
use crate::base::Base;
use crate::error::{Cause, Error};

/// The most orders of one result.
const MOST_ORDERS: i128 = 10_000;

/// The coefficients that are not zero, of one function after the other.
pub(crate) struct Series<C> {
    pub table: Table<C>,
    /// For each function, their orders.
    pub orders: Vec<Vec<i64>>,
    /// That one is not in lowest terms.
    pub chance: f64,
}

/// A factor of some denominators.
struct Known<B: Base> {
    polynomial: Coefficient<B>,
    valuation: u64,
    has_later_orders: bool,
    /// Its lowest coefficient, as a constant and a piece.
    unit: B::Coefficient,
    piece: Option<Arc<Piece<B>>>,
}

/// A coefficient with its order.
type Term<B> = (i64, Coefficient<B>, Powers<B>);

/// The series of each of the `functions`, of which there is at least one, through the `last` order.
pub(crate) fn expand<B: Base>(
    base: B,
    lifter: &Lifter,
    functions: &[Factored<B::Coefficient>],
    (variable, last): (usize, i64),
) -> Result<Series<B::Coefficient>, Error> {
    let (options, max_coefficient_bits) = lifter.settings();
    let mut session = options.session();
    let meter = session.meter();
    meter.announce("series", 0);
    meter.poll().map_err(rks_lift::Error::from)?;
    let variables = functions[0].numerator().variables();
    // Each function has an arithmetic of its own, and so has each divisor.
    let options = options
        .clone()
        .error_bound(session.allowance() / (2 * functions.len()) as f64);
    let truncated = || Truncated {
        arithmetic: Arithmetic::with_options(base, options.clone())
            .max_coefficient_bits(max_coefficient_bits),
        variable,
        one: Polynomial::monomial(base.scalars().unit(), &vec![0; variables]),
    };
    let mut expansion = Expansion {
        base,
        cancelling: Cancelling::new(base, variables, session.rng()),
        known: Vec::new(),
    };

    // Functions with the same powers of the factors that have later orders share their divisor.
    let mut places = HashMap::new();
    let mut groups = BTreeMap::<Vec<Power>, Vec<Member<'_, B>>>::new();
    let reader = truncated();
    for (output, function) in functions.iter().enumerate() {
        let power = |(polynomial, exponent)| {
            let factor = *places
                .entry(std::ptr::from_ref(polynomial))
                .or_insert_with(|| expansion.learn(&reader, polynomial));
            Power { factor, exponent }
        };
        let powers: Vec<Power> = function.factors().map(power).collect();
        let pole = |power: &Power| {
            i128::from(expansion.known[power.factor].valuation) * i128::from(power.exponent)
        };
        let numerator = function.numerator();
        let first = i128::from(numerator.monomials().lowest()[variable])
            - powers.iter().map(pole).sum::<i128>();
        let count = i128::from(last) - first + 1;
        if count <= 0 || numerator.is_empty() {
            continue;
        } else if count > MOST_ORDERS {
            let message = format!("a series exceeds the limit of {MOST_ORDERS} orders");
            return Err(Error::new(Cause::Limit, message));
        }
        let has_later_orders = |power: &&Power| expansion.known[power.factor].has_later_orders;
        let key = powers.iter().filter(has_later_orders).copied().collect();
        let member = Member {
            output,
            numerator,
            powers,
            first,
            count: count as usize,
        };
        groups.entry(key).or_default().push(member);
    }
    let found = groups.iter().par_try_map(|(powers, members)| {
        let mut shared = truncated();
        let count = members.iter().map(|member| member.count).max().unwrap_or(0);
        let (scale, divisor) = quietly(|| expansion.divisor(&mut shared, powers, count))?;
        let found = members.iter().par_try_map(|member| {
            let mut own = truncated();
            let terms = quietly(|| expansion.terms(&mut own, member, &scale, &divisor))?;
            Ok::<_, Error>((member.output, terms, own.arithmetic.report().error_bound))
        })?;
        Ok::<_, Error>((found, shared.arithmetic.report().error_bound))
    })?;

    let mut chance = found.iter().map(|group| group.1).sum();
    let mut found: Vec<_> = found.into_iter().flat_map(|group| group.0).collect();
    found.order_by_key(|own| own.0);
    let mut orders = vec![Vec::new(); functions.len()];
    let mut all = Vec::new();
    for (output, terms, own) in found {
        chance += own;
        orders[output] = terms.iter().map(|term| term.0).collect();
        all.extend(terms);
    }
    Ok(Series {
        table: table_of::<B>(all),
        orders,
        chance,
    })
}

fn table_of<B: Base>(terms: Vec<Term<B>>) -> Table<B::Coefficient> {
    let mut factors = Vec::new();
    let mut rows = Vec::new();
    // It keeps each piece alive, so that no other gets its address.
    let mut places = HashMap::new();
    for (_, numerator, pieces) in terms {
        let power = |(piece, exponent): (Arc<Piece<B>>, u64)| {
            let (factor, _) = *places.entry(Arc::as_ptr(&piece)).or_insert_with(|| {
                let polynomial = piece.polynomial.clone();
                factors.push(Factor {
                    polynomial,
                    origin: Origin::Output(rows.len()),
                });
                (factors.len() - 1, piece)
            });
            Power { factor, exponent }
        };
        let mut powers: Vec<Power> = pieces.into_iter().map(power).collect();
        powers.sort_unstable();
        rows.push(Quotient { numerator, powers });
    }
    Table { factors, rows }
}

/// A function that has so many orders, from the `first` on.
struct Member<'a, B: Base> {
    output: usize,
    numerator: &'a Coefficient<B>,
    powers: Vec<Power>,
    first: i128,
    count: usize,
}

struct Expansion<B: Base> {
    base: B,
    cancelling: Cancelling<B>,
    known: Vec<Known<B>>,
}

impl<B: Base> Expansion<B> {
    /// Gives the place of a new factor.
    fn learn(&mut self, truncated: &Truncated<B>, factor: &Coefficient<B>) -> usize {
        let lowest = truncated.coefficients(factor, 1).remove(0);
        let has_later_orders = lowest.len() < factor.len();
        let (unit, piece) = self.cancelling.piece(lowest);
        self.known.push(Known {
            polynomial: factor.clone(),
            valuation: factor.monomials().lowest()[truncated.variable],
            has_later_orders,
            unit,
            piece,
        });
        self.known.len() - 1
    }

    /// R, and so many orders of the product of these `powers`, each over its lowest coefficient.
    fn divisor(
        &self,
        truncated: &mut Truncated<B>,
        powers: &[Power],
        count: usize,
    ) -> Result<(Coefficient<B>, Coefficients<B>), Error> {
        let series =
            |power: &Power| truncated.coefficients(&self.known[power.factor].polynomial, count);
        let all: Vec<_> = powers.iter().map(series).collect();
        let mut scale = truncated.one.clone();
        for series in all.iter().filter(|_| count > 1) {
            scale = truncated.arithmetic.mul(&scale, &series[0])?;
        }
        let mut divisor = truncated.coefficients(&truncated.one, count);
        for (series, power) in all.into_iter().zip(powers) {
            let lowest = series[0].clone();
            let mut series = truncated.stretched(series, &scale)?;
            for own in series.iter_mut().filter(|own| !own.is_empty()) {
                *own = truncated
                    .arithmetic
                    .div_exact(own, &lowest)?
                    .expect("it divides R");
            }
            let raised = binary_power(&series, power.exponent, |a, b| truncated.product(a, b))?;
            divisor = truncated.product(&divisor, &raised)?;
        }
        Ok((scale, divisor))
    }

    fn terms(
        &self,
        truncated: &mut Truncated<B>,
        member: &Member<'_, B>,
        scale: &Coefficient<B>,
        divisor: &Coefficients<B>,
    ) -> Result<Vec<Term<B>>, Error> {
        let scalars = self.base.scalars();
        let above = truncated.coefficients(member.numerator, member.count);
        let above = truncated.stretched(above, scale)?;
        let mut below = scalars.unit();
        let mut growth = scalars.unit();
        for power in &member.powers {
            let known = &self.known[power.factor];
            let Ok(raised) = binary_power(&known.unit, power.exponent, |a, b| {
                Ok::<_, Infallible>(scalars.product(a, b))
            });
            below = scalars.product(&below, &raised);
            if known.has_later_orders {
                growth = scalars.product(&growth, &known.unit);
            }
        }
        let mut terms = Vec::new();
        for (order, numerator) in (0..).zip(truncated.quotient(above, divisor)?) {
            if !numerator.is_empty() {
                let piece = |power: &Power| {
                    let known = &self.known[power.factor];
                    Some((
                        known.piece.clone()?,
                        power.exponent + order * u64::from(known.has_later_orders),
                    ))
                };
                let pieces = member.powers.iter().filter_map(piece).collect();
                let (numerator, pieces) =
                    self.cancelling
                        .cancel(&mut truncated.arithmetic, numerator, pieces)?;
                terms.push((
                    (member.first + i128::from(order)) as i64,
                    scalars.divided(numerator, &below),
                    pieces,
                ));
            }
            below = scalars.product(&below, &growth);
        }
        Ok(terms)
    }
}
