//! Takes monomial factors and common strides out of the operands of a GCD, and puts them back.
//!
//! The GCD of f(xˢ) and g(xˢ) is that of f and g at xˢ, so x^1000000 is as cheap as x.

use std::borrow::Cow;

use num_integer::Integer;
use rks_poly::Polynomial;

use super::outcome::Gcd;
use crate::Error;
use crate::bounds::Operands;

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
    if let Some(zero) = operands.iter().position(|operand| operand.is_empty()) {
        let one = Polynomial::monomial(one, &vec![0; variables]);
        return Ok(Gcd {
            gcd: operands[1 - zero].clone(),
            cofactors: operands
                .map(|operand| if operand.is_empty() { operand } else { &one }.clone()),
        });
    }
    let spans = operands.map(|operand| operand.monomials().spans());
    let pairs = || spans[0].iter().zip(&spans[1]);
    let strides: Vec<u64> = pairs()
        .map(|(a, b)| a.stride().gcd(&b.stride()).max(1))
        .collect();
    let has_strides = strides.iter().any(|&stride| stride > 1);
    let reduced = [0, 1].map(|side| {
        let spans = &spans[side];
        if !has_strides && spans.iter().all(|span| span.low() == 0) {
            return Cow::Borrowed(operands[side]);
        }
        let steps = |i: usize, exponent: u64| (exponent - spans[i].low()) / strides[i];
        Cow::Owned(operands[side].clone().map_exponents(&steps))
    });
    let reduced = [&*reduced[0], &*reduced[1]];
    let Gcd { gcd, cofactors } = if operands.iter().any(|operand| operand.len() == 1) {
        Gcd::of_coprime(reduced, one)
    } else {
        let widths = pairs().map(|(a, b)| a.width().max(b.width()));
        let steps = widths.zip(&strides).map(|(width, stride)| width / stride);
        general(reduced, &steps.collect::<Vec<_>>())?
    };

    let common: Vec<u64> = pairs().map(|(a, b)| a.low().min(b.low())).collect();
    let restore = |part: Polynomial<C>, offset: &dyn Fn(usize) -> u64| {
        let offsets: Vec<u64> = (0..variables).map(offset).collect();
        if !has_strides && offsets.iter().all(|&offset| offset == 0) {
            return part;
        }
        part.map_exponents(&|i, exponent| exponent * strides[i] + offsets[i])
    };
    let [a, b] = cofactors;
    Ok(Gcd {
        gcd: restore(gcd, &|i| common[i]),
        cofactors: [
            restore(a, &|i| spans[0][i].low() - common[i]),
            restore(b, &|i| spans[1][i].low() - common[i]),
        ],
    })
}
