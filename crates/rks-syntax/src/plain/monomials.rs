//! Most of a long text is monomials with small coefficients. They are read here in place, without a
//! value for each factor. Whatever else turns up is left to the general reader.

use std::ops::Range;

use rks_slp::{Monomial, Sum, TermList};

use super::recent::RecentNames;
use super::scan::{WORD_DIGITS, continues_word, is_blank, power_at, run, small_number};
use crate::scope::Scope;
use crate::token::Lexed;

pub(super) struct MonomialReader<'a> {
    text: &'a str,
    lexed: &'a Lexed,
    recent: RecentNames,
    /// Room for the terms of one bracket.
    short_sum: Vec<Monomial>,
}

impl<'a> MonomialReader<'a> {
    pub fn new(text: &'a str, lexed: &'a Lexed) -> Self {
        Self {
            text,
            lexed,
            recent: RecentNames::new(),
            short_sum: Vec::new(),
        }
    }

    /// The number of the name in `range`.
    #[inline(always)]
    pub fn name(&mut self, range: Range<usize>) -> u32 {
        self.recent
            .number(&self.text.as_bytes()[range.clone()], || {
                let id = self.lexed.names.get_index_of(&self.text[range]);
                id.expect("the scan has added it") as u32
            })
    }

    /// Multiplies `term` by the variables and small integers from `start` on. It gives the end of the
    /// last, unless the first is already something else.
    #[inline(always)]
    pub fn factors(
        &mut self,
        mut start: usize,
        term: &mut Monomial,
        scope: &mut Scope<'_>,
    ) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let mut end = None;
        while let Some(place) = self.factor(start, term, scope) {
            end = Some(place);
            let sign = run(bytes, place, is_blank);
            if bytes.get(sign) != Some(&b'*') {
                break;
            }
            start = run(bytes, sign + 1, is_blank);
        }
        end
    }

    #[inline(always)]
    fn factor(
        &mut self,
        start: usize,
        term: &mut Monomial,
        scope: &mut Scope<'_>,
    ) -> Option<usize> {
        let bytes = self.text.as_bytes();
        if bytes[start].is_ascii_digit() {
            let end = run(bytes, start, |byte| byte.is_ascii_digit());
            if end - start > WORD_DIGITS || power_at(bytes, end).is_some() {
                return None;
            }
            let number = small_number(&bytes[start..end]);
            term.coefficient = term.coefficient.to_i64()?.checked_mul(number)?.into();
            return Some(end);
        }
        let end = run(bytes, start, continues_word);
        if end == start {
            return None;
        }
        let id = self.name(start..end);
        let (power, _, end) = power_at(bytes, end).unwrap_or((1, 0, end));
        (power > 0 && scope.use_as_variable(id, start as u32)).then(|| {
            term.powers.push((id, power as u64));
            end
        })
    }

    /// The terms of the bracket that opens at `open` and the place after it, if that is a factor with a
    /// few monomials. A sum that is no factor may still grow, and must not be a node yet.
    pub fn short_factor(
        &mut self,
        open: usize,
        follows_factor: bool,
        scope: &mut Scope<'_>,
    ) -> Option<(TermList, usize)> {
        let bytes = self.text.as_bytes();
        let close = run(bytes, open + 1, |byte| !matches!(byte, b'(' | b')'));
        let next = bytes.get(run(bytes, close + 1, is_blank));
        if bytes[close] != b')' || !(follows_factor || matches!(next, Some(b'*' | b'/' | b'^'))) {
            return None;
        }
        let mut terms = std::mem::take(&mut self.short_sum);
        let factor = self
            .monomials(open + 1..close, &mut terms, scope)
            .map(TermList::from);
        self.short_sum = terms;
        Some((factor?, close + 1))
    }

    /// The terms of the text in `range`, if that is a short sum of several monomials.
    fn monomials<'t>(
        &mut self,
        range: Range<usize>,
        terms: &'t mut Vec<Monomial>,
        scope: &mut Scope<'_>,
    ) -> Option<&'t [Monomial]> {
        let bytes = self.text.as_bytes();
        let mut place = run(bytes, range.start, is_blank);
        terms.clear();
        while place < range.end {
            let has_sign = matches!(bytes[place], b'+' | b'-');
            if terms.len() == Sum::SORTED || !has_sign && !terms.is_empty() {
                return None;
            }
            let term = terms.push_mut(Monomial::one());
            if bytes[place] == b'-' {
                term.coefficient = (-1).into();
            }
            let start = run(bytes, place + usize::from(has_sign), is_blank);
            place = run(bytes, self.factors(start, term, scope)?, is_blank);
            term.normalize(start as u32).ok()?;
        }
        Sum::tidy(terms);
        (terms.len() > 1).then_some(terms)
    }
}
