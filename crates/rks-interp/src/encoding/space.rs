use std::ops::RangeInclusive;

use rks_diversify::Scaling;
use rks_field::{Field, Rng, slices};
use rks_poly::{Degrees, Layout, Monomials, Polynomial, Span};
use rustc_hash::FxHashMap;

use crate::engine::schedule::COUNTING_WORK;

/// The monomials that fit the bounds, with what the bounds already say taken out.
///
/// The exponent of variable i is lowᵢ + strideᵢ·uᵢ, and the engines see only u. If the total degree
/// is fixed, one uᵢ follows from the others.
#[derive(Clone, Debug)]
pub(crate) struct Space {
    spans: Vec<Span>,
    layout: Layout,
    /// The bounds on Σ strideᵢ·uᵢ.
    least: u128,
    most: u128,
    dependent: Option<usize>,
}

impl Space {
    pub fn new(degrees: &Degrees) -> Self {
        let spans = degrees.spans().to_vec();
        let floor: u128 = spans.iter().map(|span| u128::from(span.low())).sum();
        let least = degrees.total().start() - floor;
        let most = degrees.total().end() - floor;
        let widest = (0..spans.len())
            .filter(|&i| spans[i].steps() > 0)
            .max_by_key(|&i| spans[i].steps());
        let layout = Layout::new(&spans.iter().map(Span::steps).collect::<Vec<_>>());
        Self {
            spans,
            layout,
            least,
            most,
            dependent: widest.filter(|_| least == most),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn span(&self, variable: usize) -> Span {
        self.spans[variable]
    }

    pub fn variables(&self) -> usize {
        self.spans.len()
    }

    /// The greatest Σ strideᵢ·uᵢ.
    pub fn spare_degree(&self) -> u128 {
        self.most
    }

    /// The variables whose exponents have to be read.
    pub fn free(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.spans.len()).filter(|&i| self.spans[i].steps() > 0 && self.dependent != Some(i))
    }

    /// The stride of each free variable, and 0 for the others.
    pub fn free_strides(&self) -> Vec<u64> {
        let mut strides = vec![0; self.spans.len()];
        self.free()
            .for_each(|i| strides[i] = self.spans[i].stride());
        strides
    }

    /// Fills in the dependent exponent, given Σ strideᵢ·uᵢ over the free ones. False if out of bounds.
    #[inline]
    pub fn complete(&self, packed: &mut [u64], degree: u128) -> bool {
        let Some(variable) = self.dependent else {
            return (self.least..=self.most).contains(&degree);
        };
        let span = self.spans[variable];
        let rest = self
            .most
            .checked_sub(degree)
            .and_then(|rest| u64::try_from(rest).ok());
        let Some(rest) = rest.filter(|&rest| rest <= span.width()) else {
            return false;
        };
        let (steps, remainder) = if span.stride() == 1 {
            (rest, 0)
        } else {
            (rest / span.stride(), rest % span.stride())
        };
        self.layout.add(packed, variable, steps);
        remainder == 0
    }

    /// At least the number of monomials that fit, and exactly that number unless the degrees are huge.
    pub fn count(&self) -> usize {
        let product = self.free().fold(1usize, |count, i| {
            count.saturating_mul((self.spans[i].steps() as usize).saturating_add(1))
        });
        let widest: u128 = self.spans.iter().map(|span| u128::from(span.width())).sum();
        let is_box = self.least == 0 && self.most >= widest;
        if is_box || self.most.saturating_mul(self.spans.len() as u128) > COUNTING_WORK {
            return product;
        }
        // Multiply the generating function by (1 − z^(range + stride)) / (1 − z^stride) for each variable.
        // Once a count is huge, so is the sum; it stops there, long before it could overflow.
        let mut counts = vec![0i128; self.most as usize + 1];
        counts[0] = 1;
        for span in self.spans.iter().filter(|span| span.steps() > 0) {
            let stride = span.stride() as usize;
            let window = (span.width() as usize).saturating_add(stride);
            (window..counts.len())
                .rev()
                .for_each(|i| counts[i] -= counts[i - window]);
            (stride..counts.len()).for_each(|i| counts[i] += counts[i - stride]);
            if counts.iter().any(|&count| count > 1 << 96) {
                return product;
            }
        }
        usize::try_from(counts[self.least as usize..].iter().sum::<i128>()).unwrap_or(usize::MAX)
    }

    /// Every monomial that fits.
    ///
    /// Each is a head in the first half of the variables, times a tail in the others. Heads of one degree
    /// have the same tails, so those are listed only once.
    pub fn enumerate(&self) -> Monomials {
        // The dependent variable comes last, where it has one choice, however wide it is.
        let mut varying: Vec<_> = self.free().chain(self.dependent).map(|i| (i, 0)).collect();
        let mut room = 0;
        for (variable, room_after) in varying.iter_mut().rev() {
            *room_after = room;
            room += u128::from(self.spans[*variable].width());
        }
        let (early, late) = varying.split_at(varying.len() / 2);
        let width = self.layout.words();
        let mut tails_by_degree = FxHashMap::default();
        let mut words = Vec::new();
        self.walk(early, 0, &mut |head, degree| {
            let tails = tails_by_degree.entry(degree).or_insert_with(|| {
                let mut tails = Vec::new();
                self.walk(late, degree, &mut |tail, _| tails.extend_from_slice(tail));
                tails
            });
            let start = words.len();
            words.extend_from_slice(tails);
            for (place, &word) in head.iter().enumerate() {
                for monomial in words[start..].chunks_exact_mut(width) {
                    monomial[place] += word;
                }
            }
        });
        Monomials::from_packed(self.layout.clone(), words)
    }

    /// Visits the monomials in the `varying` variables that can follow a part of this degree, in descending
    /// order and with their joint degree. Each variable comes with the degree that later ones can add.
    fn walk(&self, varying: &[(usize, u128)], degree: u128, visit: &mut dyn FnMut(&[u64], u128)) {
        let width = self.layout.words();
        // Depth first. An entry is a prefix: the variables it fixes and its degree, with its words in `prefixes`.
        let mut stack = vec![(0, degree)];
        let mut prefixes = vec![0; width];
        let mut prefix = vec![0; width];
        while let Some((depth, degree)) = stack.pop() {
            prefix.copy_from_slice(&prefixes[stack.len() * width..]);
            prefixes.truncate(stack.len() * width);
            let Some(&(variable, room)) = varying.get(depth).filter(|_| degree < self.most) else {
                visit(&prefix, degree);
                continue;
            };
            let stride = u128::from(self.spans[variable].stride());
            for steps in self.choices(variable, degree, room) {
                let start = prefixes.len();
                prefixes.extend_from_slice(&prefix);
                self.layout.add(&mut prefixes[start..], variable, steps);
                stack.push((depth + 1, degree + u128::from(steps) * stride));
            }
        }
    }

    /// The steps that a variable can take after a prefix of this degree, if the later ones can add `room`.
    #[inline]
    fn choices(&self, variable: usize, degree: u128, room: u128) -> RangeInclusive<u64> {
        let span = self.spans[variable];
        let mut fewest = self.least.saturating_sub(degree + room);
        let mut most = self.most - degree;
        if span.stride() > 1 {
            fewest = fewest.div_ceil(span.stride().into());
            most /= u128::from(span.stride());
        }
        fewest as u64..=most.min(span.steps().into()) as u64
    }

    /// Random exponents for the free variables, whatever their total.
    pub fn sample(&self, count: usize, rng: &mut Rng) -> Monomials {
        let free: Vec<_> = self.free().collect();
        let mut words = vec![0; count * self.layout.words()];
        for packed in words.chunks_exact_mut(self.layout.words()) {
            for &i in &free {
                let steps = rng.below(self.spans[i].steps().saturating_add(1));
                self.layout.add(packed, i, steps);
            }
        }
        Monomials::from_packed(self.layout.clone(), words)
    }

    /// The scaling that multiplies the reduced monomials as `scaling` does the real ones, apart from
    /// the lowest monomial.
    pub fn reduce<F: Field>(&self, scaling: &Scaling<F>) -> Scaling<F> {
        scaling.of_powers(self.spans.iter().map(Span::stride))
    }

    /// Divides values along a progression of units by those of the lowest monomial.
    pub fn reduce_values<F: Field>(
        &self,
        field: &F,
        start: &[F::Elem],
        ratio: &[F::Elem],
        values: &mut [F::Elem],
    ) {
        if self.spans.iter().any(|span| span.low() > 0) {
            let [start, ratio] = [start, ratio].map(|point| self.lowest_inverse(field, point));
            slices::twist(field, values, start, ratio);
        }
    }

    /// One over the lowest monomial, at a point of units.
    pub fn lowest_inverse<F: Field>(&self, field: &F, point: &[F::Elem]) -> F::Elem {
        let powers = point
            .iter()
            .zip(&self.spans)
            .map(|(&x, span)| field.pow(x, span.low().into()));
        field
            .inv(powers.fold(field.one(), |a, b| field.mul(a, b)))
            .expect("the coordinates are units")
    }

    /// The real polynomial, given the values of its reduced terms at the point `alpha`.
    pub fn polynomial<F: Field>(
        &self,
        field: &F,
        monomials: Monomials,
        mut values: Vec<F::Elem>,
        alpha: &Scaling<F>,
    ) -> Polynomial<F::Elem> {
        self.reduce(alpha).undo(&monomials, &mut values);
        if self
            .spans
            .iter()
            .all(|span| span.low() == 0 && span.stride() <= 1)
        {
            return Polynomial::new(field, &monomials, &values);
        }
        let layout = Layout::new(&self.spans.iter().map(Span::high).collect::<Vec<_>>());
        let exponent = |packed: &[u64], i: usize| {
            self.spans[i].low() + self.spans[i].stride() * self.layout.get(packed, i)
        };
        Polynomial::new(field, &monomials.repack(layout, exponent), &values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_has_each_monomial_within_the_bounds_once() {
        let mut rng = Rng::new(1);
        for case in 0..300 {
            let mut draw = |_| {
                let stride = 1 + rng.below(3);
                let low = rng.below(3);
                Span::new(low..=low + stride * rng.below(4), stride)
            };
            let spans: Vec<Span> = (0..case % 7).map(&mut draw).collect();
            let mut all = vec![Vec::new()];
            for span in &spans {
                let longer = |start: &Vec<u64>| -> Vec<_> {
                    let exponents =
                        (0..=span.steps()).map(|steps| span.low() + steps * span.stride());
                    exponents
                        .map(|exponent| [&start[..], &[exponent]].concat())
                        .collect()
                };
                all = all.iter().flat_map(longer).collect();
            }
            let total = |exponents: &[u64]| u128::from(exponents.iter().sum::<u64>());
            let least = total(&all[rng.below(all.len() as u64) as usize]);
            let totals = least..=least + u128::from(rng.below(2) * rng.below(9));
            all.retain(|exponents| totals.contains(&total(exponents)));

            let space = Space::new(&Degrees::new(spans).with_total(totals));
            let listed = space.enumerate();
            let real = |index| -> Vec<u64> {
                let steps = listed.exponents(index).zip(&space.spans);
                steps
                    .map(|(steps, span)| span.low() + steps * span.stride())
                    .collect()
            };
            let mut found: Vec<_> = (0..listed.len()).map(real).collect();
            found.sort_unstable();
            assert_eq!(found, all, "case {case}");
        }
    }
}
