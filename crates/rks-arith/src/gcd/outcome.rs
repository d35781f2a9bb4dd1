//! The result of a GCD.

use rks_poly::Polynomial;

use crate::bounds::Operands;

/// A GCD and the operands divided by it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gcd<C> {
    /// The GCD in normal form.
    pub gcd: Polynomial<C>,
    /// The two operands divided by it. For two zeros they are zero.
    pub cofactors: [Polynomial<C>; 2],
}

impl<C: Clone> Gcd<C> {
    pub(super) fn of_coprime(operands: Operands<'_, C>, one: C) -> Self {
        Self {
            gcd: Polynomial::monomial(one, &vec![0; operands[0].variables()]),
            cofactors: operands.map(Clone::clone),
        }
    }
}
