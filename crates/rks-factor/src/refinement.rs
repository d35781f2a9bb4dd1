//! From products of any polynomials to products of irreducible ones.

use std::cmp::Ordering;

use num_integer::Integer;
use rks_field::parallel::Tasks;
use rks_field::sorting::Order;
use rks_interp::engine::{Session, quietly};
use rks_interp::{Interpolation, Report};
use rks_lift::Lifter;
use rks_poly::{Monomials, Polynomial};

use crate::Error;
use crate::factorization::{Factorization, Product};
use crate::ground::Ground;

/// The factorization of each product. Its work is added to the `report`.
pub(crate) fn refine<G: Ground>(
    ground: &G,
    lifter: &Lifter,
    products: Vec<Product<G::Number>>,
    mut report: Report,
) -> Result<Interpolation<Factorization<G::Number>>, Error> {
    let options = lifter.settings().0;
    let mut session = options.clone().seed(!report.seed).session();
    session.meter().announce("factoring", 0);
    let mut results = Vec::new();
    // Each polynomial in normal form, with its result and its exponent there.
    let mut powers = Vec::new();
    for (place, product) in products.into_iter().enumerate() {
        let is_zero = product.iter().any(|power| power.0.is_empty());
        let mut unit = ground.integer(u8::from(!is_zero));
        for (polynomial, exponent) in product.into_iter().filter(|_| !is_zero) {
            let (constant, normal) = ground.normal(polynomial);
            unit = ground.times_power(&unit, &constant, exponent, lifter)?;
            powers.push((normal, place, exponent));
        }
        results.push(Factorization {
            unit,
            factors: Vec::new(),
            is_zero,
        });
    }
    // The outputs of a table share their denominators.
    powers.order_by(|a, b| compare(ground, &a.0, &b.0));
    let equal: Vec<_> = powers.chunk_by(|a, b| a.0 == b.0).collect();
    let share = session.allowance() / equal.len().max(1) as f64;
    let tasks = equal
        .iter()
        .map(|equal| (&equal[0].0, session.rng().word()));
    let found = tasks.par_try_map(|(polynomial, seed)| {
        let mut session = options.clone().seed(seed).error_bound(share).session();
        let factors = quietly(|| irreducible(ground, &mut session, lifter, polynomial.clone()))?;
        Ok::<_, Error>((factors, session.report()))
    })?;
    for (equal, (factors, work)) in equal.into_iter().zip(found) {
        report.error_bound += work.error_bound;
        report.retries.extend(work.retries);
        for (_, place, outer) in equal {
            for (factor, exponent) in &factors {
                let exponent = exponent
                    .checked_mul(*outer)
                    .ok_or(rks_arith::Error::DegreeOverflow)?;
                results[*place].factors.push((factor.clone(), exponent));
            }
        }
    }
    for result in &mut results {
        merge(ground, &mut result.factors)?;
    }
    report.elapsed += session.report().elapsed;
    Ok(Interpolation::new(results, report))
}

/// Short polynomials first, and then those with earlier variables.
fn compare<G: Ground>(
    ground: &G,
    a: &Polynomial<G::Number>,
    b: &Polynomial<G::Number>,
) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| {
        let mut orders = a.terms().zip(b.terms()).map(|(a, b)| {
            let by_monomial = b.exponents().cmp(a.exponents());
            by_monomial.then_with(|| match a.coefficient() == b.coefficient() {
                true => Ordering::Equal,
                false => ground.compare(a.coefficient(), b.coefficient()),
            })
        });
        orders
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    })
}

/// Sorts the factors, and joins equal ones.
fn merge<G: Ground>(ground: &G, factors: &mut Product<G::Number>) -> Result<(), Error> {
    factors.order_by(|a, b| compare(ground, &a.0, &b.0));
    for (factor, exponent) in std::mem::take(factors) {
        match factors.last_mut() {
            Some(last) if last.0 == factor => {
                last.1 = last
                    .1
                    .checked_add(exponent)
                    .ok_or(rks_arith::Error::DegreeOverflow)?;
            }
            _ => factors.push((factor, exponent)),
        }
    }
    factors.retain(|power| power.1 != 0);
    factors.order_by_key(|power| power.1 < 0);
    Ok(())
}

/// The irreducible factors of a polynomial, all in normal form.
fn irreducible<G: Ground>(
    ground: &G,
    session: &mut Session,
    lifter: &Lifter,
    polynomial: Polynomial<G::Number>,
) -> Result<Product<G::Number>, Error> {
    let lowest = polynomial.monomials().lowest();
    let none = vec![0; lowest.len()];
    let mut found = Vec::new();
    for (variable, &exponent) in lowest.iter().enumerate().filter(|power| *power.1 > 0) {
        let mut exponents = none.clone();
        exponents[variable] = 1;
        let exponent = i64::try_from(exponent).map_err(|_| rks_arith::Error::DegreeOverflow)?;
        found.push((
            Polynomial::monomial(ground.integer(1), &exponents),
            exponent,
        ));
    }
    let polynomial = match found.is_empty() {
        true => polynomial,
        false => polynomial.shifted(&none, &lowest),
    };
    let factors = match polynomial.monomials().total_degree() {
        0 => Vec::new(),
        1 => vec![(polynomial, 1)],
        _ => match Segment::of(polynomial.monomials()) {
            Some(segment) => segment.factors(ground, session, &polynomial)?,
            None => ground.multivariate(session, lifter, polynomial)?,
        },
    };
    found.extend(
        factors
            .into_iter()
            .map(|(factor, e)| (ground.normal(factor).1, e)),
    );
    Ok(found)
}

/// Exponents on one line. Their polynomial is univariate in one Laurent monomial.
struct Segment {
    /// The exponents of that monomial, which have no common divisor.
    step: Vec<i128>,
    /// Its power in each term.
    powers: Vec<u128>,
}

impl Segment {
    fn of(monomials: &Monomials) -> Option<Self> {
        let last = monomials.len() - 1;
        let offset = |term: usize| {
            let pairs = monomials.exponents(term).zip(monomials.exponents(last));
            pairs.map(|(own, last)| i128::from(own) - i128::from(last))
        };
        let divisor = offset(0).fold(0, |a: i128, b| a.gcd(&b));
        let step: Vec<_> = offset(0).map(|entry| entry / divisor).collect();
        let moving = step.iter().position(|&entry| entry != 0)?;
        let power = |term: usize| {
            let power = offset(term).nth(moving)? / step[moving];
            let mut entries = offset(term).zip(&step);
            let fits = entries.all(|(own, step)| step.checked_mul(power) == Some(own));
            fits.then_some(power as u128)
        };
        let powers = (0..=last).map(power).collect::<Option<_>>()?;
        Some(Self { step, powers })
    }

    fn factors<G: Ground>(
        &self,
        ground: &G,
        session: &mut Session,
        polynomial: &Polynomial<G::Number>,
    ) -> Result<Product<G::Number>, Error> {
        let zero = ground.integer(0);
        let greatest = ground.greatest_degree(polynomial.coefficients());
        let len = Error::within(self.powers[0], greatest)? + 1;
        session.meter().check_room::<G::Number>(len)?;
        let mut dense = vec![zero.clone(); len];
        for (&power, coefficient) in self.powers.iter().zip(polynomial.coefficients()) {
            dense[power as usize] = coefficient.clone();
        }
        let sparse = |(factor, multiplicity): (Vec<G::Number>, usize)| {
            let degree = factor.len() as i128 - 1;
            let monomial = |power: usize| -> Vec<u64> {
                let exponent = |&step: &i128| step * power as i128 - step.min(0) * degree;
                self.step.iter().map(|step| exponent(step) as u64).collect()
            };
            let terms = factor.into_iter().enumerate().rev();
            let terms = terms.filter(|term| term.1 != zero);
            let (exponents, coefficients): (Vec<_>, _) =
                terms.map(|(power, c)| (monomial(power), c)).unzip();
            let monomials = Monomials::from_exponents(self.step.len(), &exponents);
            (
                Polynomial::from_sorted(monomials, coefficients),
                multiplicity as i64,
            )
        };
        Ok(ground
            .univariate(session, dense)?
            .into_iter()
            .map(sparse)
            .collect())
    }
}
