//! Square roots of numbers, as products of as few as are independent.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rks_rational::Rational;

use super::table::Atom;
use crate::algebra::{Algebra, Scalar};
use crate::diagnostic::{Parsed, fault, limit};
use crate::relations::SquareClasses;

/// The squares of numbers up to this are taken out of a root. A larger one that stays does no harm.
const LARGEST_DIVISOR: u32 = 1 << 12;

/// `[a, b]` for the number a²·b.
fn without_squares(mut rest: BigInt) -> [BigInt; 2] {
    let mut outside = BigInt::from(1);
    for divisor in 2..LARGEST_DIVISOR {
        let square = divisor * divisor;
        if rest.magnitude() < &square.into() {
            break;
        }
        while (&rest % square).is_zero() {
            rest /= square;
            outside *= divisor;
        }
    }
    match exact_root(&rest.abs()) {
        Some(root) => [outside * root, rest.signum()],
        None => [outside, rest],
    }
}

fn exact_root(number: &BigInt) -> Option<BigInt> {
    let root = (!number.is_negative()).then(|| number.sqrt())?;
    (&root * &root == *number).then_some(root)
}

impl Algebra {
    /// The principal square root of a number, or the variable that a stated relation makes one of `value`.
    pub fn square_root(&mut self, value: Scalar, offset: u32) -> Parsed<Scalar> {
        let node = self.node(value, offset)?;
        if let Some(number) = self.scalar(node).as_constant() {
            return self.root_of_number(number, offset);
        }
        match self.stated_square_root(node, offset)? {
            Some(root) => Ok(Scalar::variable(root)),
            None => fault(
                offset,
                "a square root is understood only of a number; \
                 for that of an expression, state a relation such as `r^2 = x`",
            ),
        }
    }

    fn root_of_number(&mut self, number: &Rational, offset: u32) -> Parsed<Scalar> {
        if number.is_zero() {
            return Ok(Scalar::constant(Rational::ZERO));
        }
        let [outside, mut radicand] = without_squares(number.numerator() * number.denominator());
        let mut factors = Vec::new();
        if let Some(unit) = self.imaginary.filter(|_| radicand.is_negative()) {
            factors.push(unit);
            self.eliminated.push(unit);
            radicand = -radicand;
        }
        let radicands = &mut self.atoms.radicands;
        let partners = radicands.partners(&radicand);
        if !radicands.seen.contains(&radicand) {
            radicands.seen.push(radicand.clone());
        }
        let product: BigInt = partners.iter().product();
        let root = exact_root(&(&product * &radicand));
        let Some(root) = root.filter(|_| radicands.basis.len() <= SquareClasses::MOST) else {
            let most = SquareClasses::MOST;
            return limit(
                offset,
                format!("the text exceeds the limit of {most} independent square roots"),
            );
        };
        // Each negative radicand brings a factor i.
        let negatives = partners
            .iter()
            .filter(|partner| partner.is_negative())
            .count();
        let sign = if negatives % 4 < 2 { 1 } else { -1 };
        let coefficient =
            Rational::new(outside * root * sign, product.abs() * number.denominator());
        let mut value = Scalar::constant(coefficient.expect("no radicand is zero"));
        factors.extend(
            partners
                .into_iter()
                .map(|partner| self.atoms.variable(Atom::Root(partner), offset)),
        );
        for factor in factors {
            value = self.mul(value, Scalar::variable(factor), offset)?;
        }
        Ok(value)
    }
}
