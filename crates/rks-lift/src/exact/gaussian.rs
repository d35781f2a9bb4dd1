//! Lifts the images of functions and their conjugates to ℚ(i).
//!
//! A coefficient a + b·i has the images a + b·ι and a − b·ι. So each prime gives the residues of a and
//! of b, and those are lifted like any other numbers.

use rks_field::Field;
use rks_poly::{Layout, Monomials, Polynomial, Revision};
use rks_quotient::RationalFunction;
use rks_quotient::engine::in_normal_form;

use super::remaindering::{Images, ModularImage, Numbers, combine};
use super::source::Source;
use super::supports::{Supports, take};
use super::together::Together;
use super::verification::Candidate;
use crate::{Error, Rational};
use rks_rational::engine::imaginary_unit;

/// The confirmed results of a source of [`Conjugates`](crate::conjugates::Conjugates), in which
/// `variable` stands for i.
pub(super) fn lift(
    source: &mut Source<'_>,
    variable: usize,
    numbers: Numbers,
    max_bits: u64,
) -> Result<Vec<RationalFunction<Rational>>, Error> {
    let first = None;
    let mut images = Gaussian(Together { source, first });
    let (supports, numbers) = combine(&mut images, numbers, max_bits)?;
    let (mut real, mut imaginary) = numbers.split_at(numbers.len() / 2);
    let mut side = |support: &Monomials| {
        let parts = [take(&mut real, support), take(&mut imaginary, support)];
        with_unit(support, variable, &parts.concat())
    };
    Ok(supports[..supports.len() / 2]
        .iter()
        .map(|sides| in_normal_form(sides.each_ref().map(&mut side)))
        .collect())
}

/// The polynomial whose `numbers` belong to `support`, and then to `support` times `variable`.
fn with_unit(support: &Monomials, variable: usize, numbers: &[Rational]) -> Polynomial<Rational> {
    let mut highest = support.highest();
    highest[variable] = 1;
    let layout = Layout::new(&highest);
    let mut words = support.in_layout(&layout).as_packed().repeat(2);
    for packed in words.chunks_mut(layout.words()).skip(support.len()) {
        layout.add(packed, variable, 1);
    }
    let monomials = Monomials::from_packed(layout, words);
    Polynomial::collect(&monomials, numbers, |a, b| a + b, Rational::is_zero)
}

/// Its numbers are all real parts, and then all imaginary ones.
struct Gaussian<'a, 'b>(Together<'a, 'b>);

impl Images for Gaussian<'_, '_> {
    type Shape = Supports;
    type Error = Error;

    fn revision(&self) -> Revision {
        self.0.revision()
    }

    fn next(&mut self, supports: Option<&Supports>) -> Result<ModularImage<Supports>, Error> {
        let mut image = self.0.next(supports)?;
        // A prime that divides one conjugate of a coefficient shows as a difference between them.
        let differ = |both: &Supports| both[..both.len() / 2] != both[both.len() / 2..];
        while image.new_shape.as_ref().is_some_and(differ) {
            self.0.source.note_unlucky(Error::PrimesDisagree)?;
            image = self.0.next(None)?;
        }
        let field = image.field;
        let root = imaginary_unit(&field).expect("the box was evaluated there");
        let half = field.inv(field.embed(2)).expect("the prime is odd");
        let count = image.residues.len() / 2;
        let (plus, minus) = image.residues.split_at_mut(count);
        for (plus, minus) in plus.iter_mut().zip(minus) {
            let real = field.mul(half, field.add(*plus, *minus));
            *minus = field.mul(root, field.sub(real, *plus));
            *plus = real;
        }
        Ok(image)
    }

    fn confirm(&mut self, supports: &Supports, numbers: &[Rational]) -> Result<bool, Error> {
        self.0
            .source
            .confirm(Candidate::Gaussian(supports, numbers))
    }
}
