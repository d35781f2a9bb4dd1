//! A sum that is still being read. Like terms are added up.

use crate::diagnostic::Parsed;
use crate::graph::NodeId;
use crate::places::Places;
use crate::term_list::Monomial;

/// Larger constants stay products in the program, so that folding takes linear time.
pub(crate) const FOLDED_BITS: u64 = 2048;

/// A sum that may still grow.
#[derive(Clone, Debug)]
pub struct Sum {
    terms: Vec<Monomial>,
    /// The places of the terms of a long sum.
    places: Places,
    /// The part that is not a sum of terms.
    pub(crate) rest: Option<NodeId>,
}

impl Sum {
    /// Up to this many terms are sorted in the end, so that equal sums become one node. More are hashed.
    pub const SORTED: usize = 64;

    pub(crate) fn new(rest: Option<NodeId>) -> Self {
        Self {
            terms: Vec::new(),
            places: Places::default(),
            rest,
        }
    }

    /// Sorts a short sum, adds up like terms and drops zeros.
    #[inline]
    pub fn tidy(terms: &mut Vec<Monomial>) {
        terms.sort_by(|a, b| a.powers.cmp(&b.powers));
        terms.dedup_by(|next, kept| next.powers == kept.powers && fold(kept, next));
        terms.retain(|term| !term.coefficient.is_zero());
    }

    /// Adds or subtracts a term, which stands at `offset`.
    #[inline]
    pub fn add(&mut self, mut term: Monomial, subtract: bool, offset: u32) -> Parsed<()> {
        term.normalize(offset)?;
        if subtract {
            term.coefficient = -&term.coefficient;
        }
        self.push(term);
        Ok(())
    }

    fn push(&mut self, mut term: Monomial) {
        if term.powers.spilled() {
            term.powers.shrink_to_fit();
        }
        if self.places.is_empty() && self.terms.len() < Self::SORTED {
            return self.terms.push(term);
        }
        if self.places.is_empty() {
            for earlier in std::mem::take(&mut self.terms) {
                self.insert(earlier);
            }
        }
        self.insert(term);
    }

    fn insert(&mut self, term: Monomial) {
        let Self { terms, places, .. } = self;
        let next = terms.len() as u32;
        let is_like = |place: u32| terms[place as usize].powers == term.powers;
        if let Some(place) = places.find_or_insert(&term.powers[..], is_like, next) {
            if fold(&mut terms[*place as usize], &term) {
                return;
            }
            *place = next;
        }
        terms.push(term);
    }

    /// The terms that are not zero.
    pub(crate) fn into_terms(mut self) -> Vec<Monomial> {
        if self.places.is_empty() {
            Self::tidy(&mut self.terms);
        } else {
            self.terms.retain(|term| !term.coefficient.is_zero());
        }
        self.terms
    }
}

/// Adds a like term to `kept`, unless the coefficients are too large.
fn fold(kept: &mut Monomial, other: &Monomial) -> bool {
    let is_small = kept.coefficient.bits() + other.coefficient.bits() <= FOLDED_BITS;
    if is_small {
        kept.coefficient = &kept.coefficient + &other.coefficient;
    }
    is_small
}
