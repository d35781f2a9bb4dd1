//! High powers of a sum whose exponents lie on one line, such as (1 + x)ⁿ and (x² + xy + y²)ⁿ.
//!
//! For g = fⁿ in one variable, f·g′ = n·f′·g. That is J. C. P. Miller's recurrence, which gives each coefficient
//! of g from a few earlier ones. Repeated products would take n times as long.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use rks_lift::Rational;
use rks_poly::Meter;
use rks_slp::{Graph, Monomial, Node, NodeId};

/// A lower power is multiplied out as quickly, also modulo a prime.
const LEAST_EXPONENT: u64 = 200;
/// The meter is asked after this many coefficients.
const POLLED: usize = 256;

pub(crate) struct LinePower {
    /// In the order of their places on the line.
    base: Vec<Monomial>,
    /// For each term, its steps from the first.
    places: Vec<usize>,
    /// For each variable, its exponent in the first term, and what one step adds.
    line: Vec<(u32, i128, i128)>,
    exponent: u32,
}

impl LinePower {
    /// `None` unless the power is high, and the `base` is such a sum without long gaps.
    pub fn of(graph: &Graph, base: NodeId, exponent: u64) -> Option<Self> {
        let exponent = u32::try_from(exponent)
            .ok()
            .filter(|_| exponent >= LEAST_EXPONENT)?;
        let Node::Terms(terms) = &graph.nodes[base as usize] else {
            return None;
        };
        let mut variables = graph.variables_of(&[base]);
        variables.sort_unstable();
        variables.dedup();
        let exponents = |term: &Monomial| -> Vec<i128> {
            let own = |variable: &u32| term.powers.iter().find(|power| power.0 == *variable);
            variables
                .iter()
                .map(|variable| own(variable).map_or(0, |power| power.1.into()))
                .collect()
        };
        let mut base = terms.list().into_owned();
        base.sort_by_cached_key(exponents);
        let first = exponents(base.first()?);
        let offsets = |term| -> Vec<_> {
            exponents(term)
                .iter()
                .zip(&first)
                .map(|(own, first)| own - first)
                .collect()
        };
        let offsets: Vec<_> = base.iter().map(offsets).collect();
        let last = offsets.last()?;
        let leading = last.iter().position(|&offset| offset != 0)?;
        let unit = offsets
            .iter()
            .flatten()
            .fold(0, |all: i128, offset| all.gcd(offset));
        let steps = last.iter().fold(0, |all: i128, offset| all.gcd(offset)) / unit;
        let step: Vec<_> = last.iter().map(|offset| offset / steps).collect();
        let place = |offsets: &Vec<i128>| {
            let place = offsets[leading] / step[leading];
            let is_on_line = offsets
                .iter()
                .zip(&step)
                .all(|(&offset, step)| offset == place * step);
            usize::try_from(place).ok().filter(|_| is_on_line)
        };
        let places: Vec<_> = offsets.iter().map(place).collect::<Option<_>>()?;
        let is_filled = steps <= exponent.into() && places.is_sorted_by(|a, b| a < b);
        let line = (0..variables.len())
            .map(|i| (variables[i], first[i], step[i]))
            .collect();
        is_filled.then_some(Self {
            base,
            places,
            line,
            exponent,
        })
    }

    pub fn base(&self) -> &[Monomial] {
        &self.base
    }

    pub fn exponent(&self) -> u64 {
        self.exponent.into()
    }

    /// At least its terms.
    pub fn len(&self) -> usize {
        self.places
            .last()
            .map_or(0, |last| last * self.exponent as usize)
            + 1
    }

    /// About those of its longest coefficient.
    pub fn bits(&self) -> f64 {
        let (coefficients, denominator) = self.cleared();
        let size: BigInt = coefficients.iter().map(num_traits::Signed::abs).sum();
        ((size * denominator).bits() - 1) as f64 * f64::from(self.exponent)
    }

    /// The base's coefficients over their common denominator.
    fn cleared(&self) -> (Vec<BigInt>, BigInt) {
        let numbers = self.base.iter().map(|term| &term.coefficient);
        let denominator = numbers.clone().fold(BigInt::from(1), |all, number| {
            all.lcm(&number.denominator())
        });
        let cleared =
            numbers.map(|number| number.numerator() * (&denominator / number.denominator()));
        (cleared.collect(), denominator)
    }

    /// `None` if the meter cancels it, or has no room for it.
    pub fn terms(&self, meter: &Meter) -> Option<Vec<Monomial>> {
        // The terms are copied twice on their way into a polynomial.
        meter
            .check_room::<[u8; 3]>((self.len() as f64 * (self.bits() / 8.0 + 64.0)) as usize)
            .ok()?;
        let (factors, denominator) = self.cleared();
        let exponent = i128::from(self.exponent);
        let mut coefficients = vec![factors[0].pow(self.exponent)];
        for next in 1..self.len() {
            if next % POLLED == 0 {
                meter.poll().ok()?;
            }
            let mut sum = BigInt::ZERO;
            for (&place, factor) in self
                .places
                .iter()
                .zip(&factors)
                .skip(1)
                .take_while(|(place, _)| **place <= next)
            {
                sum += &coefficients[next - place]
                    * (factor * ((exponent + 1) * place as i128 - next as i128));
            }
            coefficients.push(sum / (&factors[0] * next));
        }
        let denominator = denominator.pow(self.exponent);
        let term = |(place, coefficient): (i128, BigInt)| {
            let power = |&(variable, first, step): &(u32, i128, i128)| {
                (variable, (exponent * first + place * step) as u64)
            };
            Some(Monomial {
                coefficient: Rational::new(coefficient, denominator.clone())?,
                powers: self
                    .line
                    .iter()
                    .map(power)
                    .filter(|power| power.1 > 0)
                    .collect(),
            })
        };
        (0..)
            .zip(coefficients)
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .map(term)
            .collect()
    }
}
