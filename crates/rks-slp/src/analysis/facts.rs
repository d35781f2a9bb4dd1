//! The bounds of one node, and how each operation changes them.

use rks_poly::Span;
use rustc_hash::FxHashMap;

use crate::term_list::{LARGEST_DEGREE, Monomial};

/// What is known about one node. Variables that it does not have are left out.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    pub spans: FxHashMap<u32, Span>,
    /// The variables that divide it: those with a positive least exponent.
    factors: Vec<u32>,
    pub total: (u128, u128),
    /// At least the total degrees of its numerator and its denominator.
    pub heights: [f64; 2],
    is_zero: bool,
    /// About the bits of the sum of the coefficients' sizes.
    pub size: f64,
    /// At least the bits of a common denominator.
    pub denominator: f64,
}

fn is_within_limit(span: &Span) -> bool {
    span.high() <= LARGEST_DEGREE
}

impl Facts {
    pub fn zero() -> Self {
        Self {
            is_zero: true,
            ..Self::default()
        }
    }

    /// Becomes the facts of a sum. `room` holds those of each term in turn.
    pub fn set_to_sum(&mut self, terms: &[Monomial], room: &mut Self) {
        let Some((first, rest)) = terms.split_first() else {
            *self = Self::zero();
            return;
        };
        self.set_to(first);
        for monomial in rest {
            room.set_to(monomial);
            self.add(room);
        }
    }

    /// It keeps its tables, which saves allocating them for each term and each node.
    fn set_to(&mut self, monomial: &Monomial) {
        let total: u128 = monomial.powers.iter().map(|&(_, e)| u128::from(e)).sum();
        let coefficient = &monomial.coefficient;
        let room = 4 * monomial.powers.len() + 16;
        self.spans.clear();
        self.spans.shrink_to(room);
        self.factors.clear();
        self.factors.shrink_to(room);
        self.spans.reserve(monomial.powers.len());
        for &(variable, exponent) in &monomial.powers {
            self.spans.insert(variable, Span::exactly(exponent));
            self.factors.push(variable);
        }
        self.total = (total, total);
        self.heights = [total as f64, 0.0];
        self.is_zero = false;
        self.size = match coefficient.to_i64() {
            Some(small) => (small.unsigned_abs().max(1) as f64).log2(),
            None => coefficient.bits() as f64,
        };
        self.denominator = if coefficient.is_integer() {
            0.0
        } else {
            coefficient.denominator().bits() as f64
        };
    }

    pub fn add(&mut self, other: &Self) {
        if other.is_zero {
            return;
        }
        if self.is_zero {
            return self.clone_from(other);
        }
        self.factors.retain(|variable| {
            let span = other.spans.get(variable);
            if span.is_none()
                && let Some(own) = self.spans.get_mut(variable)
            {
                *own = own.union(Span::exactly(0));
            }
            span.is_some_and(|span| span.low() > 0)
        });
        for (&variable, &span) in &other.spans {
            let own = self.spans.entry(variable).or_default();
            *own = own.union(span);
        }
        self.total.0 = self.total.0.min(other.total.0);
        self.total.1 = self.total.1.max(other.total.1);
        let gap = (self.size - other.size).abs();
        // Beyond that gap the smaller adds less than the rounding takes.
        let carry = if gap < 64.0 {
            (-gap).exp2().ln_1p() / std::f64::consts::LN_2
        } else {
            0.0
        };
        self.size = self.size.max(other.size) + carry;
        let [a, b] = self.heights;
        let [c, d] = other.heights;
        self.heights = [(a + d).max(c + b), b + d];
        self.denominator += other.denominator;
    }

    /// `None` if a degree is too large.
    pub fn multiply(&mut self, other: &Self) -> Option<()> {
        if self.is_zero || other.is_zero {
            *self = Self::zero();
            return Some(());
        }
        for (&variable, &span) in &other.spans {
            let own = self.spans.entry(variable).or_default();
            self.factors
                .extend((own.low() == 0 && span.low() > 0).then_some(variable));
            *own = own.plus(span).filter(is_within_limit)?;
        }
        self.total = (self.total.0 + other.total.0, self.total.1 + other.total.1);
        self.size += other.size;
        self.denominator += other.denominator;
        self.heights = [0, 1].map(|side| self.heights[side] + other.heights[side]);
        Some(())
    }

    pub fn raise(&mut self, exponent: u64) -> Option<()> {
        for span in self.spans.values_mut() {
            *span = span.times(exponent).filter(is_within_limit)?;
        }
        self.total.0 = self.total.0.checked_mul(exponent.into())?;
        self.total.1 = self.total.1.checked_mul(exponent.into())?;
        self.size *= exponent as f64;
        self.denominator *= exponent as f64;
        self.heights = self.heights.map(|height| height * exponent as f64);
        Some(())
    }

    pub fn invert(&mut self) {
        let size = self.size;
        self.size = size.max(self.denominator);
        self.denominator += size;
        self.heights.reverse();
    }

    /// What two valid bounds on one polynomial say together.
    pub fn meet(mut self, other: Self) -> Self {
        self.factors.clear();
        for (variable, span) in &mut self.spans {
            let other = other.spans.get(variable).copied().unwrap_or_default();
            let (coarser, finer) = if other.stride().wrapping_sub(1) > span.stride().wrapping_sub(1)
            {
                (other, *span)
            } else {
                (*span, other)
            };
            let skipped = finer
                .low()
                .saturating_sub(coarser.low())
                .checked_next_multiple_of(coarser.stride())
                .unwrap_or(0);
            let low = (coarser.low() + skipped).min(coarser.high());
            *span = Span::new(low..=coarser.high().min(finer.high()), coarser.stride());
            self.factors.extend((span.low() > 0).then_some(variable));
        }
        self.total.0 = self.total.0.max(other.total.0);
        self.total.1 = self.total.1.min(other.total.1);
        self.size = self.size.min(other.size);
        // Bounds that exclude each other leave only the zero polynomial.
        if other.is_zero || self.total.0 > self.total.1 {
            return Self::zero();
        }
        self
    }
}
