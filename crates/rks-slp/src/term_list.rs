//! Sums of monomials, the leaves of a graph.
//!
//! A [`Monomial`] takes ten times the room of its text, and a long text may have millions of short sums.
//! So those are packed into bytes, and the shortest need no allocation.

use std::borrow::Cow;

use rks_rational::Rational;
use smallvec::SmallVec;

use crate::diagnostic::{Parsed, fault};

/// The greatest exponent.
pub const LARGEST_DEGREE: u64 = 1 << 63;
pub(crate) const DEGREE_TOO_LARGE: &str = "the degree in one variable exceeds the limit of 2^63";

/// With the tag, as much as a node has room for.
const INLINE_BYTES: usize = 23;
/// A longer sum stays a list, so that reading it takes no copy. These hold at most 127 terms, so the
/// first byte is their number.
const MOST_BYTES: usize = 256;

/// Variables with their exponents. Most monomials then take no allocation.
pub type Powers = SmallVec<[(u32, u64); 3]>;

/// A coefficient times powers of variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial {
    /// It is not zero in a node.
    pub coefficient: Rational,
    /// In a node these are sorted by variable, with no variable twice and no zero exponent.
    pub powers: Powers,
}

impl Monomial {
    /// The monomial without variables.
    #[inline]
    pub fn constant(coefficient: Rational) -> Self {
        Self {
            coefficient,
            powers: Powers::new(),
        }
    }

    /// The constant 1.
    #[inline]
    pub fn one() -> Self {
        Self::constant(Rational::ONE)
    }

    /// Puts the powers in order, with each variable once. A fault is at `offset`.
    #[inline]
    pub fn normalize(&mut self, offset: u32) -> Parsed<()> {
        if !self.powers.is_sorted_by(|a, b| a.0 < b.0) {
            self.powers.sort_unstable();
            self.powers.dedup_by(|next, kept| {
                let same = next.0 == kept.0;
                kept.1 = kept.1.saturating_add(if same { next.1 } else { 0 });
                same
            });
        }
        self.check_degree(offset)
    }

    #[inline]
    pub(crate) fn check_degree(&self, offset: u32) -> Parsed<()> {
        if self.powers.iter().any(|power| power.1 > LARGEST_DEGREE) {
            return fault(offset, DEGREE_TOO_LARGE);
        }
        Ok(())
    }
}

/// A list of monomials. Its contents decide its form, so equal lists are equal here.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TermList(Form);

/// The bytes are the number of terms, and for each its coefficient, its number of powers, and those.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Inline([u8; INLINE_BYTES]),
    Packed(Box<[u8]>),
    Listed(Box<[Monomial]>),
}

impl TermList {
    /// No terms.
    pub const ZERO: Self = Self(Form::Inline([0; INLINE_BYTES]));

    /// `None` if they are too long, or a coefficient is not an integer of one word.
    #[inline(always)]
    fn pack(terms: &[Monomial]) -> Option<Self> {
        let mut bytes = [0; MOST_BYTES];
        let mut len = 0;
        // Seven bits go to a byte, lowest first. The top bit says that more follow.
        let mut write = |mut number: u64| {
            while number >= 0x80 {
                *bytes.get_mut(len)? = number as u8 | 0x80;
                len += 1;
                number >>= 7;
            }
            *bytes.get_mut(len)? = number as u8;
            len += 1;
            Some(())
        };
        write(terms.len() as u64)?;
        for term in terms {
            let coefficient = term.coefficient.to_i64()?;
            // The sign becomes the lowest bit, so that small negative numbers are short too.
            write(((coefficient << 1) ^ (coefficient >> 63)) as u64)?;
            write(term.powers.len() as u64)?;
            for &(variable, exponent) in &term.powers {
                write(variable.into())?;
                write(exponent)?;
            }
        }
        Some(Self(if len <= INLINE_BYTES {
            Form::Inline(*bytes.first_chunk()?)
        } else {
            Form::Packed(bytes[..len].into())
        }))
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        match &self.0 {
            Form::Inline(bytes) => bytes[0].into(),
            Form::Packed(bytes) => bytes[0].into(),
            Form::Listed(terms) => terms.len(),
        }
    }

    /// Whether it is zero.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The terms. Packed ones are unpacked into `room`, which a loop over many sums can use again.
    pub fn list_in<'a>(&'a self, room: &'a mut Vec<Monomial>) -> &'a [Monomial] {
        match &self.0 {
            Form::Inline(bytes) => unpack(bytes, room),
            Form::Packed(bytes) => unpack(bytes, room),
            Form::Listed(terms) => return terms,
        }
        room
    }

    /// The terms.
    pub fn list(&self) -> Cow<'_, [Monomial]> {
        if let Form::Listed(terms) = &self.0 {
            return Cow::Borrowed(terms);
        }
        let mut terms = Vec::new();
        self.list_in(&mut terms);
        Cow::Owned(terms)
    }

    /// Renames each variable v to `new(v)`.
    pub(crate) fn rename(&mut self, new: impl Fn(u32) -> u32, room: &mut Vec<Monomial>) {
        let rename = |terms: &mut [Monomial]| {
            for term in terms {
                for (variable, _) in &mut term.powers {
                    *variable = new(*variable);
                }
                term.powers.sort_unstable();
            }
        };
        if let Form::Listed(terms) = &mut self.0 {
            rename(terms);
            *self = Vec::from(std::mem::take(terms)).into();
        } else {
            self.list_in(room);
            rename(room);
            *self = room[..].into();
        }
    }
}

impl From<Vec<Monomial>> for TermList {
    fn from(terms: Vec<Monomial>) -> Self {
        Self::pack(&terms).unwrap_or_else(|| Self(Form::Listed(terms.into())))
    }
}

impl From<&[Monomial]> for TermList {
    fn from(terms: &[Monomial]) -> Self {
        Self::pack(terms).unwrap_or_else(|| Self(Form::Listed(terms.into())))
    }
}

impl From<TermList> for Vec<Monomial> {
    fn from(terms: TermList) -> Self {
        match terms.0 {
            Form::Listed(terms) => terms.into(),
            _ => terms.list().into_owned(),
        }
    }
}

fn unpack(bytes: &[u8], terms: &mut Vec<Monomial>) {
    let mut rest = bytes.iter();
    let mut read = || {
        let mut number = 0;
        for (&byte, shift) in rest.by_ref().zip((0..).step_by(7)) {
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        number
    };
    terms.resize_with(read() as usize, Monomial::one);
    for term in terms {
        let folded = read();
        term.coefficient = ((folded >> 1) as i64 ^ -((folded & 1) as i64)).into();
        term.powers.clear();
        for _ in 0..read() {
            term.powers.push((read() as u32, read()));
        }
    }
}

#[cfg(test)]
mod tests {
    use rks_field::Rng;

    use super::*;

    /// A number of any length, or one at the edge of a word.
    fn word(rng: &mut Rng) -> u64 {
        let any = rng.below(u64::MAX) >> rng.below(64);
        [any, any % 200, !any, 1 << 63][rng.below(4) as usize]
    }

    fn random_terms(rng: &mut Rng) -> Vec<Monomial> {
        let count = [rng.below(4), rng.below(30)][rng.below(2) as usize];
        let term = |_| Monomial {
            coefficient: match rng.below(200) {
                0 => word(rng).into(),
                _ => (word(rng) as i64).into(),
            },
            powers: (0..rng.below(5) as u32)
                .map(|variable| (100 * variable, word(rng)))
                .collect(),
        };
        (0..count).map(term).collect()
    }

    #[test]
    fn every_form_gives_its_terms_back() {
        let mut rng = Rng::new(1);
        let mut room = Vec::new();
        let mut forms = [0; 3];
        for _ in 0..2000 {
            let mut list = random_terms(&mut rng);
            let mut terms = TermList::from(list.clone());
            forms[match terms.0 {
                Form::Inline(_) => 0,
                Form::Packed(_) => 1,
                Form::Listed(_) => 2,
            }] += 1;
            assert_eq!(terms.len(), list.len());
            assert_eq!(terms.list_in(&mut room), list);
            assert_eq!(Vec::from(terms.clone()), list);

            terms.rename(|variable| 399 - variable, &mut room);
            for term in &mut list {
                let renamed = |&(variable, exponent): &(u32, u64)| (399 - variable, exponent);
                term.powers = term.powers.iter().rev().map(renamed).collect();
            }
            assert_eq!(terms, list.into());
        }
        assert!(forms.iter().all(|&count| count > 100), "{forms:?}");
        assert_eq!(TermList::ZERO, Vec::new().into());
    }
}
