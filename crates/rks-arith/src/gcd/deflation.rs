//! Takes monomial factors and common strides out of the operands of a GCD, and puts them back.
//!
//! The GCD of f(xˢ) and g(xˢ) is that of f and g at xˢ, so x^1000000 is as cheap as x.

use std::borrow::Cow;

use num_integer::Integer;
use rks_poly::{Layout, Polynomial, Span};

use super::outcome::{Gcd, Operands};
use crate::Error;

/// The GCD of operands that have these greatest exponents.
pub(super) type General<'a, C> =
    &'a mut dyn FnMut(Operands<'_, C>, &[u64]) -> Result<Gcd<C>, Error>;

/// Settles zero and single terms, and has `general` work on operands that no variable divides and whose
/// exponents have no common stride.
pub(super) fn deflated<C: Clone + PartialEq>(
    operands: Operands<'_, C>,
    one: C,
    general: General<'_, C>,
) -> Result<Gcd<C>, Error> {
    let variables = operands[0].variables();
    let one = Polynomial::monomial(one, &vec![0; variables]);
    if let Some(zero) = operands.iter().position(|operand| operand.is_empty()) {
        return Ok(Gcd {
            gcd: operands[1 - zero].clone(),
            cofactors: operands
                .map(|operand| if operand.is_empty() { operand } else { &one }.clone()),
        });
    }
    let spans = operands.map(|operand| operand.monomials().spans());
    let lowest = spans
        .each_ref()
        .map(|spans| spans.iter().map(|span| span.low()).collect::<Vec<_>>());
    let pairs = || spans[0].iter().zip(&spans[1]);
    let strides: Vec<u64> = pairs()
        .map(|(a, b)| a.stride().gcd(&b.stride()).max(1))
        .collect();
    let has_strides = strides.iter().any(|&stride| stride > 1);
    let steps = |spans: &Vec<Span>| -> Vec<u64> {
        spans
            .iter()
            .zip(&strides)
            .map(|(span, stride)| (span.high() - span.low()) / stride)
            .collect()
    };
    let highest = spans.each_ref().map(steps);
    let reduced = [0, 1].map(|side| {
        if !has_strides && lowest[side].iter().all(|&low| low == 0) {
            return Cow::Borrowed(operands[side]);
        }
        Cow::Owned(moved(
            operands[side].clone(),
            &highest[side],
            &|i, exponent| (exponent - lowest[side][i]) / strides[i],
        ))
    });
    let Gcd {
        gcd,
        cofactors: [a, b],
    } = if operands.iter().any(|operand| operand.len() == 1) {
        Gcd {
            gcd: one,
            cofactors: reduced.map(Cow::into_owned),
        }
    } else {
        let widest: Vec<u64> = highest[0]
            .iter()
            .zip(&highest[1])
            .map(|(a, b)| *a.max(b))
            .collect();
        general([&reduced[0], &reduced[1]], &widest)?
    };

    let common: Vec<u64> = pairs().map(|(a, b)| a.low().min(b.low())).collect();
    let restore = |part: Polynomial<C>, offset: &dyn Fn(usize) -> u64| {
        let offsets: Vec<u64> = (0..variables).map(offset).collect();
        if !has_strides && offsets.iter().all(|&offset| offset == 0) {
            return part;
        }
        let change = |i: usize, exponent: u64| exponent * strides[i] + offsets[i];
        let highest: Vec<u64> = (0..)
            .zip(part.monomials().highest())
            .map(|(i, high)| change(i, high))
            .collect();
        moved(part, &highest, &change)
    };
    Ok(Gcd {
        gcd: restore(gcd, &|i| common[i]),
        cofactors: [
            restore(a, &|i| lowest[0][i] - common[i]),
            restore(b, &|i| lowest[1][i] - common[i]),
        ],
    })
}

/// The polynomial with each variable's exponents changed in a way that keeps their order.
fn moved<C>(
    polynomial: Polynomial<C>,
    highest: &[u64],
    change: &(dyn Fn(usize, u64) -> u64 + Sync),
) -> Polynomial<C> {
    let (monomials, coefficients) = polynomial.into_parts();
    let exponent = |packed: &[u64], i: usize| change(i, monomials.layout().get(packed, i));
    Polynomial::from_sorted(
        monomials.repack(Layout::new(highest), exponent),
        coefficients,
    )
}
