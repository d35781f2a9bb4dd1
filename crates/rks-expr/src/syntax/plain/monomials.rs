//! Most of a long text is monomials with small coefficients. They are read here in place, without a
//! value for each factor. Whatever else turns up is left to the general reader.

use std::ops::Range;

use super::scan::{WORD_DIGITS, continues_word, is_blank, run, small_number};
use super::{PlainReader, power_at};
use crate::graph::{Node, NodeId};
use crate::syntax::algebra::normalize;
use crate::syntax::sum::{SORTED, tidy};
use crate::terms::Monomial;

impl PlainReader<'_, '_> {
    /// Multiplies `term` by the variables and small integers from `start` on. It gives the end of the
    /// last, unless the first is already something else.
    #[inline(always)]
    pub(super) fn factors(&mut self, mut start: usize, term: &mut Monomial) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let mut end = None;
        while let Some(place) = self.factor(start, term) {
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
    fn factor(&mut self, start: usize, term: &mut Monomial) -> Option<usize> {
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
        (power > 0 && self.scope.use_as_variable(id, start as u32)).then(|| {
            term.powers.push((id, power as u64));
            end
        })
    }

    /// The node of the bracket that opens at `open` and the place after it, if that is a factor with a
    /// few monomials. A sum that is no factor may still grow, and must not be a node yet.
    pub(super) fn short_factor(
        &mut self,
        open: usize,
        follows_factor: bool,
    ) -> Option<(NodeId, usize)> {
        let bytes = self.text.as_bytes();
        let close = run(bytes, open + 1, |byte| !matches!(byte, b'(' | b')'));
        let next = bytes.get(run(bytes, close + 1, is_blank));
        if bytes[close] != b')' || !(follows_factor || matches!(next, Some(b'*' | b'/' | b'^'))) {
            return None;
        }
        let mut terms = std::mem::take(&mut self.short_sum);
        let node = self.monomials(open + 1..close, &mut terms).map(|terms| {
            self.algebra
                .graph
                .add(Node::Terms(terms.into()), open as u32)
        });
        self.short_sum = terms;
        Some((node?, close + 1))
    }

    /// The terms of the text in `range`, if that is a short sum of several monomials.
    fn monomials<'t>(
        &mut self,
        range: Range<usize>,
        terms: &'t mut Vec<Monomial>,
    ) -> Option<&'t [Monomial]> {
        let bytes = self.text.as_bytes();
        let mut place = run(bytes, range.start, is_blank);
        terms.clear();
        while place < range.end {
            let has_sign = matches!(bytes[place], b'+' | b'-');
            if terms.len() == SORTED || !has_sign && !terms.is_empty() {
                return None;
            }
            let term = terms.push_mut(Monomial::one());
            if bytes[place] == b'-' {
                term.coefficient = (-1).into();
            }
            let start = run(bytes, place + usize::from(has_sign), is_blank);
            place = run(bytes, self.factors(start, term)?, is_blank);
            normalize(term, start as u32).ok()?;
        }
        tidy(terms);
        (terms.len() > 1).then_some(terms)
    }
}
