//! The monomials that a numerator can have.
//!
//! Each exponent lies in a span. Besides, some *forms*, which are sums of the exponents with integer
//! weights, lie in a range: the total degree, the degree in a subset of the variables, or a weighted
//! degree that all terms share. Real numerators nearly fill these bounds.
//!
//! `rks-interp` lists monomials too, and faster, but knows no form other than the total degree.

use num_integer::Integer;
use rks_poly::{Degrees, Layout, Monomials, Span};

use crate::schedule::MOST_VARYING;

/// The weight of each variable.
pub(super) type Form = Vec<i64>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    pub spans: Vec<Span>,
    /// The least and the greatest value of each form, if known. The first form is the total degree.
    pub ranges: Vec<Option<[i64; 2]>>,
}

impl Bounds {
    pub fn total(&self) -> [i64; 2] {
        self.ranges[0].expect("the total degree is known")
    }

    /// These bounds without the further forms.
    pub fn degrees(&self) -> Degrees {
        let [least, most] = self.total();
        Degrees::new(self.spans.clone()).with_total(least as u128..=most as u128)
    }

    /// All monomials within the bounds, or `None` if there may be more than `most`.
    pub fn list(&self, forms: &[Form], most: usize) -> Option<Monomials> {
        let layout = Layout::new(&self.spans.iter().map(Span::high).collect::<Vec<_>>());
        let varying: Vec<usize> = (0..self.spans.len())
            .filter(|&variable| self.spans[variable].steps() > 0)
            .collect();
        if varying.len() > MOST_VARYING {
            return None;
        }
        let mut packed = vec![0; layout.words()];
        for (variable, span) in self.spans.iter().enumerate() {
            layout.add(&mut packed, variable, span.low());
        }
        let limits = forms
            .iter()
            .zip(&self.ranges)
            .filter_map(|(form, range)| Some(Limit::new(form, (*range)?, &self.spans, &varying)));
        let mut listing = Listing {
            spans: &self.spans,
            layout: &layout,
            varying: &varying,
            limits: limits.collect(),
            packed,
            words: Vec::new(),
            most_words: most.saturating_mul(layout.words()),
            // Without dead ends, each monomial takes at most one visit for each variable.
            visits: most.saturating_mul(2 * varying.len() + 2),
        };
        listing.descend(0)?;
        let words = listing.words;
        Some(Monomials::from_packed(layout, words))
    }
}

/// One form during a listing. Exponents are counted in steps above the lowest.
struct Limit {
    /// What one step of each varying variable adds.
    gains: Vec<i64>,
    /// The range in which the sum must lie after each variable, for the later ones to complete it.
    windows: Vec<[i64; 2]>,
    sum: i64,
}

impl Limit {
    fn new(form: &[i64], mut range: [i64; 2], spans: &[Span], varying: &[usize]) -> Self {
        let gains: Vec<i64> = varying
            .iter()
            .map(|&variable| form[variable] * spans[variable].stride() as i64)
            .collect();
        let mut windows = vec![range; varying.len()];
        for depth in (0..varying.len()).rev() {
            windows[depth] = range;
            let reach = gains[depth] * spans[varying[depth]].steps() as i64;
            range = [range[0] - reach.max(0), range[1] - reach.min(0)];
        }
        let sum = form
            .iter()
            .zip(spans)
            .map(|(weight, span)| weight * span.low() as i64)
            .sum();
        Self {
            gains,
            windows,
            sum,
        }
    }
}

struct Listing<'a> {
    spans: &'a [Span],
    layout: &'a Layout,
    varying: &'a [usize],
    limits: Vec<Limit>,
    packed: Vec<u64>,
    words: Vec<u64>,
    most_words: usize,
    visits: usize,
}

impl Listing<'_> {
    /// Lists the completions of the first `depth` exponents. `None` once there are too many.
    fn descend(&mut self, depth: usize) -> Option<()> {
        let Some(&variable) = self.varying.get(depth) else {
            self.words.extend_from_slice(&self.packed);
            return (self.words.len() <= self.most_words).then_some(());
        };
        self.visits = self.visits.checked_sub(1)?;
        let span = self.spans[variable];
        let mut fewest = 0;
        let mut most = span.steps() as i64;
        for limit in self.limits.iter().filter(|limit| limit.gains[depth] != 0) {
            let gain = limit.gains[depth];
            let [low, high] = limit.windows[depth].map(|end| end - limit.sum);
            let [low, high] = if gain > 0 { [low, high] } else { [high, low] };
            fewest = fewest.max(Integer::div_ceil(&low, &gain));
            most = most.min(Integer::div_floor(&high, &gain));
        }
        let mut taken = 0;
        for steps in fewest..=most {
            self.step(depth, steps - taken);
            taken = steps;
            self.descend(depth + 1)?;
        }
        self.step(depth, -taken);
        Some(())
    }

    fn step(&mut self, depth: usize, steps: i64) {
        let variable = self.varying[depth];
        for limit in &mut self.limits {
            limit.sum += limit.gains[depth] * steps;
        }
        let exponent = self.layout.get(&self.packed, variable) as i64
            + steps * self.spans[variable].stride() as i64;
        self.layout.set(&mut self.packed, variable, exponent as u64);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rks_field::Rng;

    use super::*;

    #[test]
    fn the_listing_has_exactly_the_monomials_that_pass_every_bound() {
        let mut rng = Rng::new(1);
        let mut sizes = BTreeSet::new();
        for _ in 0..300 {
            let span = |_| {
                let low = rng.below(3);
                Span::new(low..=low + rng.below(7), 1 + rng.below(2))
            };
            let spans: Vec<Span> = (0..4).map(span).collect();
            let mut forms = vec![vec![1; 4]];
            forms.extend((0..2).map(|_| (0..4).map(|_| rng.below(5) as i64 - 2).collect::<Form>()));
            let value = |form: &Form, exponents: &[u64]| -> i64 {
                form.iter().zip(exponents).map(|(w, &e)| w * e as i64).sum()
            };
            // The ranges come from a real numerator, so they hold some monomial.
            let member: Vec<u64> = spans
                .iter()
                .map(|span| span.low() + span.stride() * rng.below(span.steps() + 1))
                .collect();
            let range = |form: &Form| {
                Some([
                    value(form, &member) - rng.below(4) as i64,
                    value(form, &member) + rng.below(3) as i64,
                ])
            };
            let bounds = Bounds {
                ranges: forms.iter().map(range).collect(),
                spans,
            };

            let mut all = vec![Vec::new()];
            for span in &bounds.spans {
                let exponents = (0..=span.steps()).map(|steps| span.low() + steps * span.stride());
                all = exponents
                    .flat_map(|e| all.iter().map(move |start| [&start[..], &[e]].concat()))
                    .collect();
            }
            let passes = |exponents: &Vec<u64>| {
                forms
                    .iter()
                    .zip(bounds.ranges.iter().flatten())
                    .all(|(form, range)| (range[0]..=range[1]).contains(&value(form, exponents)))
            };
            let expected: BTreeSet<Vec<u64>> = all.into_iter().filter(passes).collect();
            let listed = bounds.list(&forms, 10_000).unwrap();
            assert_eq!(listed.len(), expected.len());
            assert_eq!(
                (0..listed.len())
                    .map(|index| listed.exponents(index).collect())
                    .collect::<BTreeSet<Vec<u64>>>(),
                expected
            );
            assert!(bounds.list(&forms, expected.len() - 1).is_none());
            sizes.insert(expected.len());
        }
        assert!(sizes.len() > 20);
    }
}
