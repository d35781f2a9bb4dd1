//! Chooses the weights w of the substitution xᵢ → xᵢ·t^wᵢ.

use rks_field::sorting::Order;
use rks_field::{Field, Rng};
use rks_poly::Monomials;
use rks_subst::{Substitution, isolating};

use crate::Error;
use crate::bounds::Operands;

/// A univariate GCD this long takes seconds.
const LONGEST_BITS: u32 = 24;
const TRIES: usize = 48;
/// Weights that work, of which the cheapest is taken.
const CHOICES: usize = 4;

pub(super) struct Grading {
    weights: Vec<u64>,
    /// The greatest exponents of both operands.
    pub highest: Vec<u64>,
    /// Both operands' terms' degrees in t, from 0, counted so that the lone monomial is on top.
    pub levels: [Vec<u32>; 2],
    /// The operand whose top level has one term, and that term.
    pub pivot: (usize, usize),
}

impl Grading {
    /// `highest` has the greatest exponents of both operands.
    pub fn choose(
        operands: [&Monomials; 2],
        highest: &[u64],
        rng: &mut Rng,
    ) -> Result<Self, Error> {
        let terms = (operands[0].len() + operands[1].len()) as f64;
        let mut varying: Vec<usize> = (0..highest.len()).filter(|&i| highest[i] > 0).collect();
        varying.order_by_key(|&i| highest[i]);

        // Each choice is cheaper than those before it.
        let mut choices = Vec::<(f64, Self)>::new();
        let mut shortest = f64::INFINITY;
        for attempt in 0..TRIES {
            // Variables of very high degree get no weight in every other try.
            let weighted = if attempt % 2 == 0 {
                varying.len()
            } else {
                varying.partition_point(|&i| highest[i] < 1 << 12)
            };
            if attempt % 2 == 1 && (weighted == 0 || weighted == varying.len()) {
                continue;
            }
            let mut weights = vec![0; highest.len()];
            varying
                .iter()
                .zip(isolating(attempt / 2, weighted, rng).weights())
                .for_each(|(&i, &weight)| weights[i] = weight);
            let length = Substitution::new(weights.clone())
                .exponent(highest.iter().copied())
                .map_or(f64::INFINITY, |top| top as f64);
            // Longer images mean fewer of them, each a pass over all terms and one univariate GCD.
            let cost = (terms + length * length.min(6000.0)) / length.min(terms).max(1.0);
            let best = choices.last().map_or(f64::INFINITY, |choice| choice.0);
            if length > f64::from(1 << LONGEST_BITS) {
                shortest = shortest.min(length);
            } else if cost < 0.7 * best {
                choices.extend(
                    Self::with_weights(operands, highest, weights).map(|grading| (cost, grading)),
                );
            }
            if choices.len() == CHOICES || best < f64::INFINITY && length * length > 4.0 * terms {
                break;
            }
        }
        choices.pop().map(|choice| choice.1).ok_or(Error::TooDense {
            bits: shortest.log2().min(64.0),
            limit_bits: LONGEST_BITS,
        })
    }

    fn with_weights(operands: [&Monomials; 2], highest: &[u64], weights: Vec<u64>) -> Option<Self> {
        let degrees = operands.map(|monomials| monomials.weighted_degrees(&weights));
        let ends = degrees.each_ref().map(|degrees| {
            degrees.iter().fold([0, u64::MAX], |[top, bottom], &d| {
                [top.max(d), bottom.min(d)]
            })
        });
        let lone_term = |(side, end): (usize, usize)| {
            let own = &degrees[side];
            let mut at_end = (0..own.len()).filter(|&term| own[term] == ends[side][end]);
            let term = at_end.next()?;
            at_end.next().is_none().then_some((side, end, term))
        };
        let places = [(0, 0), (1, 0), (0, 1), (1, 1)];
        let (side, end, term) = places.into_iter().find_map(lone_term)?;
        let levels = [0, 1].map(|side| {
            degrees[side]
                .iter()
                .map(|&degree| degree.abs_diff(ends[side][1 - end]) as u32)
                .collect()
        });
        Some(Self {
            weights,
            highest: highest.to_vec(),
            levels,
            pivot: (side, term),
        })
    }

    /// The one image of each operand at `point`.
    pub fn images<F: Field>(
        &self,
        field: &F,
        operands: Operands<'_, F::Elem>,
        point: &[F::Elem],
    ) -> [Vec<F::Elem>; 2] {
        [0, 1].map(|side| {
            let levels = &self.levels[side];
            let mut image =
                vec![field.zero(); levels.iter().max().map_or(0, |&top| top as usize + 1)];
            for (&level, value) in levels.iter().zip(operands[side].terms_at(field, point)) {
                image[level as usize] = field.add(image[level as usize], value);
            }
            image
        })
    }

    /// The variable of operands that have just one. Their levels are then its exponents.
    pub fn only_variable(&self) -> Option<usize> {
        let mut varying = (0..self.highest.len()).filter(|&i| self.highest[i] > 0);
        varying.next().filter(|_| varying.next().is_none())
    }

    /// The greatest degree of an operand's image.
    pub fn longest(&self) -> usize {
        let top = self.levels.iter().flatten().max();
        top.map_or(0, |&top| top as usize)
    }

    /// The number of coefficients in the image of a polynomial with these monomials.
    pub fn length(&self, monomials: &Monomials) -> usize {
        let degrees = monomials.weighted_degrees(&self.weights);
        let ends = degrees.iter().max().zip(degrees.iter().min());
        ends.map_or(0, |(top, bottom)| (top - bottom) as usize + 1)
    }
}
