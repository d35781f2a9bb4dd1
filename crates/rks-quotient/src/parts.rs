//! The terms of one weighted degree in a numerator or a denominator, by their values on curves.

use rks_field::{Field, PolyRing};
use rks_univariate::engine::nonzero_terms;

pub(crate) const NUMERATOR: usize = 0;
pub(crate) const DENOMINATOR: usize = 1;

/// One coefficient of the fraction in t, on the curves through the points of a progression.
#[derive(Clone, Debug)]
pub(crate) struct Part<E> {
    pub side: usize,
    pub power: u64,
    /// One for each curve so far. A known part may be ahead.
    pub values: Vec<E>,
    /// The connection polynomial, which annihilates the values. A part that has one is known, and
    /// no longer costs a probe on each curve.
    pub connection: Option<Vec<E>>,
}

impl<E: Copy> Part<E> {
    pub fn open(side: usize, power: u64, values: Vec<E>) -> Self {
        Self {
            side,
            power,
            values,
            connection: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.connection.is_none()
    }

    /// Extends a known part to at least `len` values. It works ahead, as each call starts afresh.
    pub fn predict<F: Field<Elem = E>>(&mut self, ring: &PolyRing<F>, len: usize) {
        if let Some(connection) = self.connection.as_ref().filter(|_| self.values.len() < len) {
            let numerator = ring.mul_truncated(&self.values, connection, connection.len() - 1);
            self.values = ring
                .divide_series(&numerator, connection, 2 * len)
                .expect("a connection polynomial has a constant term");
        }
    }
}

/// The parts of one output.
#[derive(Clone, Debug)]
pub(crate) struct Parts<E> {
    pub output: usize,
    pub list: Vec<Part<E>>,
    /// The sum of a side's parts on each curve, if that is known. Such a side has an open part, which
    /// then costs no probe.
    pub totals: [Option<Vec<E>>; 2],
}

impl<E: Copy> Parts<E> {
    pub fn new(output: usize, list: Vec<Part<E>>) -> Self {
        Self {
            output,
            list,
            totals: [None, None],
        }
    }

    /// Adds an open part for each term of the image of one `side` on the first curve.
    pub fn add_side<F: Field<Elem = E>>(&mut self, field: &F, side: usize, image: &[E]) {
        for (power, value) in nonzero_terms(field, image) {
            self.list.push(Part::open(side, power, vec![value]));
        }
    }

    pub fn has_open(&self) -> bool {
        self.list.iter().any(Part::is_open)
    }

    /// The probes that it needs on each curve.
    pub fn width(&self) -> usize {
        self.list.iter().filter(|part| part.is_open()).count()
            - self.totals.iter().flatten().count()
    }
}
