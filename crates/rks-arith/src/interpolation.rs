//! Products and quotients as black boxes. Each operand's image is formed directly from its terms, so
//! the cost is that of the operands plus that of the result.

use rks_field::parallel;
use rks_field::{Extension, Field, WordField, slices};
use rks_interp::{Interpolator, Optimize};
use rks_lift::engine::reduced;
use rks_lift::{Kind, Lifter, ModularBox, Rational};
use rks_poly::wrapping::{Batch, from_batch_fn};
use rks_poly::{BlackBox, Degrees, Expanded, Polynomial, Span};

use crate::Error;
use crate::bounds::{Operands, product_bits};
use crate::error::Computed;
use crate::work::Work;

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    Product,
    /// With at most this many terms.
    Quotient(usize),
}

impl Operation {
    /// The extreme exponents of a product are the sums of its factors'.
    fn degrees<C>(self, [a, b]: [&Polynomial<C>; 2]) -> Result<Degrees, Error> {
        let a = a.degrees();
        let b = b.degrees();
        let Self::Quotient(_) = self else {
            return a
                .plus(&b)
                .filter(|sum| sum.highest().iter().all(|&degree| degree <= 1 << 63))
                .ok_or(Error::DegreeOverflow);
        };
        let difference = |(a, b): (&Span, &Span)| {
            Span::new(
                a.low().saturating_sub(b.low())..=a.high().saturating_sub(b.high()),
                num_integer::gcd(a.stride(), b.stride()),
            )
        };
        let total = a.total().start().saturating_sub(*b.total().start())
            ..=a.total().end().saturating_sub(*b.total().end());
        Ok(
            Degrees::new(a.spans().iter().zip(b.spans()).map(difference).collect())
                .with_total(total),
        )
    }

    fn interpolator(self, work: &mut Work) -> Interpolator {
        let options = work.interpolator().optimize(Optimize::Time);
        if let Self::Quotient(terms) = self {
            options.max_terms(terms)
        } else {
            options
        }
    }
}

/// The box for the result of `operation`, which lies within `degrees`.
fn black_box<F: Field>(
    field: F,
    operands: [Polynomial<F::Elem>; 2],
    operation: Operation,
    degrees: Degrees,
) -> Box<dyn BlackBox<F>> {
    let operands = Expanded::new(&field, operands.into());
    let variables = operands.variables();
    let hints = operands.hints().with_degrees(degrees);
    from_batch_fn(field, variables, 1, hints, move |batch, answers| {
        let (left, mut right) = parallel::join(
            matches!(batch, Batch::Progression(_)),
            || operands.values(0, batch),
            || operands.values(1, batch),
        );
        if matches!(operation, Operation::Quotient(_)) && !slices::invert(&field, &mut right) {
            for point in (0..right.len()).filter(|&point| field.is_zero(right[point])) {
                answers.decline(point);
            }
        }
        answers.column(0).copy_from_slice(&left);
        slices::mul(&field, answers.column(0), &right);
        Ok(())
    })
}

struct Integral<'a> {
    operands: [&'a Polynomial<Rational>; 2],
    operation: Operation,
    degrees: Degrees,
}

impl Integral<'_> {
    fn over<F: Field>(&self, field: F) -> Option<Box<dyn BlackBox<F> + '_>> {
        let operands = self.operands.map(|operand| reduced(&field, operand));
        Some(black_box(
            field,
            operands,
            self.operation,
            self.degrees.clone(),
        ))
    }
}

impl ModularBox for Integral<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        self.over(field)
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        self.over(field)
    }

    fn kind(&self) -> Kind {
        Kind::Polynomial(self.degrees.clone())
    }

    fn coefficient_bits(&self) -> Option<u64> {
        Some(product_bits(self.operands))
    }

    fn is_integral(&self) -> bool {
        true
    }
}

/// The least residue of an element of a prime field of one word.
pub(crate) fn word_of<F: Field>(field: &F, element: F::Elem) -> u64 {
    let mut digit = [0];
    field.decompose(element, &mut digit);
    digit[0]
}

pub(crate) fn over_integers(
    work: &mut Work,
    operation: Operation,
    operands: Operands<'_, Rational>,
) -> Computed<Rational> {
    let found = Lifter::new(operation.interpolator(work))
        .max_coefficient_bits(work.max_coefficient_bits)
        .polynomials(&Integral {
            operands,
            operation,
            degrees: operation.degrees(operands)?,
        })?;
    Ok(work.record(found))
}

pub(crate) fn over_field<F: Field>(
    field: &F,
    work: &mut Work,
    operation: Operation,
    operands: Operands<'_, F::Elem>,
) -> Computed<F::Elem> {
    let options = operation.interpolator(work);
    let degrees = operation.degrees(operands)?;
    if !F::IS_WORD {
        let black_box = black_box(*field, operands.map(Clone::clone), operation, degrees);
        return Ok(work.record(options.run(&black_box)?));
    }
    // As integers the operands can go to an extension if the field is small.
    let word = field
        .as_word_field()
        .expect("the field says that it is a word field");
    let integer = |c| Rational::from(word.signed_value(word.embed(word_of(field, c))));
    let lifted = operands.map(|operand| operand.clone().map(integer));
    let black_box = Integral {
        operands: lifted.each_ref(),
        operation,
        degrees,
    };
    let found = work.record(Lifter::new(options).polynomials_modulo(&black_box, word)?);
    Ok(found.map(|residue| field.embed(word.value(residue))))
}
