//! The shape of a linear system.

use std::cmp::Reverse;

use rks_field::parallel::{self, Tasks};

use crate::error::{Error, require};

/// A column and the index of a coefficient. The constant part has the column after all unknowns.
pub(crate) type Term = (u32, u32);

/// Equations whose terms sum to zero. Unknowns are numbered in the order in which they are eliminated,
/// so the last ones stay free. Coefficients are numbered too, as the outputs of a black box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    unknowns: usize,
    /// Where each equation's terms end. They ascend.
    ends: Vec<usize>,
    terms: Vec<Term>,
}

impl System {
    /// No equations yet, in this many unknowns.
    pub fn new(unknowns: usize) -> Self {
        Self {
            unknowns,
            ends: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// Adds an equation. Each term is an unknown, or `None` for the constant part, and a coefficient.
    /// Terms with the same unknown add up.
    ///
    /// # Errors
    /// If an unknown is not among the system's, or a number does not fit in 31 bits.
    pub fn push(
        &mut self,
        terms: impl IntoIterator<Item = (Option<usize>, usize)>,
    ) -> Result<(), Error> {
        let start = self.terms.len();
        for (unknown, coefficient) in terms {
            let is_known = unknown.is_none_or(|unknown| unknown < self.unknowns);
            if !is_known || self.unknowns.max(coefficient).max(self.ends.len()) >= 1 << 31 {
                self.terms.truncate(start);
                return Err(Error::InvalidInput(
                    "an unknown or a coefficient is out of range",
                ));
            }
            self.terms
                .push((unknown.unwrap_or(self.unknowns) as u32, coefficient as u32));
        }
        self.terms[start..].sort_unstable();
        self.ends.push(self.terms.len());
        Ok(())
    }

    /// The number of unknowns.
    pub fn unknowns(&self) -> usize {
        self.unknowns
    }

    /// The number of equations.
    pub fn equations(&self) -> usize {
        self.ends.len()
    }

    /// The terms of one equation, by ascending unknown and with the constant part last.
    ///
    /// # Panics
    /// If there is no such equation.
    pub fn terms(&self, equation: usize) -> impl Iterator<Item = (Option<usize>, usize)> + '_ {
        self.row(equation)
            .iter()
            .map(|&(column, coefficient)| (self.unknown_in(column), coefficient as usize))
    }

    /// The same equations with the unknown `order[i]` eliminated in the place i.
    ///
    /// # Errors
    /// Unless `order` has each unknown once.
    pub fn reordered(mut self, order: &[usize]) -> Result<Self, Error> {
        let mut places = vec![u32::MAX; self.unknowns];
        for (place, &unknown) in (0..).zip(order) {
            if let Some(own) = places.get_mut(unknown) {
                *own = place;
            }
        }
        let is_permutation = order.len() == self.unknowns && !places.contains(&u32::MAX);
        require(is_permutation, "an order must have each unknown once")?;
        let mut rest = &mut self.terms[..];
        let mut taken = 0;
        let shares = self.ends.chunks(parallel::GRAIN).map(|ends| {
            let first = std::mem::replace(&mut taken, ends[ends.len() - 1]);
            (
                first,
                ends,
                rest.split_off_mut(..taken - first).unwrap_or_default(),
            )
        });
        shares.par_each(|(first, ends, terms)| {
            for (column, _) in &mut *terms {
                *column = places.get(*column as usize).copied().unwrap_or(*column);
            }
            let mut start = 0;
            for end in ends.iter().map(|end| end - first) {
                terms[start..end].sort_unstable();
                start = end;
            }
        });
        Ok(self)
    }

    pub(crate) fn unknown_in(&self, column: u32) -> Option<usize> {
        Some(column as usize).filter(|&column| column < self.unknowns)
    }

    pub(crate) fn row(&self, equation: usize) -> &[Term] {
        let start = equation
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        &self.terms[start..self.ends[equation]]
    }

    /// The number of terms in all equations.
    pub(crate) fn size(&self) -> usize {
        self.terms.len()
    }

    /// The number of coefficients that it refers to.
    pub(crate) fn coefficients(&self) -> usize {
        let last = self.terms.iter().map(|&(_, coefficient)| coefficient).max();
        last.map_or(0, |last| last as usize + 1)
    }

    /// The equations that are not empty, in Laporta's order: those first whose leading unknown is
    /// eliminated last, and then the shorter. That keeps the rows short.
    pub(crate) fn simplest_first(&self) -> Vec<u32> {
        let key = |equation: usize| {
            let row = self.row(equation);
            Some(((Reverse(row.first()?.0), row.len() as u32), equation as u32))
        };
        let mut keys: Vec<_> = (0..self.equations()).filter_map(key).collect();
        let columns = |equation: u32| self.row(equation as usize).iter().map(|term| term.0);
        parallel::sort(&mut keys, |a, b| {
            a.0.cmp(&b.0).then_with(|| columns(b.1).cmp(columns(a.1)))
        });
        keys.into_iter().map(|(_, equation)| equation).collect()
    }
}
