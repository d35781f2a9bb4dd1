//! A box over a prime field, seen over another type for the same field.
//!
//! A [`WordField`] has the fast kernels, and its algorithms are compiled already. A [`LimbField`](rks_field::LimbField)
//! has them compiled once for all fields of its width.

use rks_field::{Field, WordField};
use rks_poly::wrapping::{from_batch_fn, wanted_outputs};
use rks_poly::{BlackBox, Polynomial};

use crate::Error;
use crate::residual::Outputs;

/// The limbs of the widest stand-in.
const MOST_LIMBS: usize = 6;

/// Evaluates the expression that suits the `$field` of the type `$type`, with the name before it for its stand-in.
/// The conditions are constant, so only that one is compiled. It is for the rks crates, and may change in any release.
#[macro_export]
macro_rules! with_stand_in {
    ($type:ty, $field:expr, |$words:ident| $in_words:expr, |$limbs:ident| $in_limbs:expr, else $itself:expr $(,)?) => {
        if <$type>::IS_WORD {
            let $words = $crate::engine::words_of(&$field);
            $in_words
        } else if const { matches!(<$type>::LIMBS, Some(3 | 4)) } {
            let $limbs = $crate::engine::LimbField::<4>::like(&$field);
            $in_limbs
        } else if const { matches!(<$type>::LIMBS, Some(5 | 6)) } {
            let $limbs = $crate::engine::LimbField::<6>::like(&$field);
            $in_limbs
        } else {
            $itself
        }
    };
}

/// The stand-in of [a word field](Field::IS_WORD).
pub fn words_of<F: Field>(field: &F) -> WordField {
    field
        .as_word_field()
        .expect("the field says that it is a word field")
}

/// `inner` over the `stand_in` of its field.
pub fn over<'a, F: Field, G: Field>(
    inner: &'a dyn BlackBox<F>,
    stand_in: G,
) -> Box<dyn BlackBox<G> + 'a> {
    let field = inner.field();
    let elements =
        move |own: &[G::Elem]| own.iter().map(|&a| convert(&stand_in, &field, a)).collect();
    let residue = move |&a: &F::Elem| convert(&field, &stand_in, a);
    from_batch_fn(
        stand_in,
        inner.variables(),
        inner.outputs(),
        inner.hints(),
        move |batch, answers| {
            let mut room = Default::default();
            let batch = batch.map(&mut room, &elements, &elements);
            let (columns, declined) = batch.collect_wanted(
                inner,
                answers.wanted(),
                answers.hit_counter(),
                &mut |point, values| {
                    let residues: Option<Vec<_>> =
                        values.map(|all| all.iter().map(residue).collect());
                    answers.deliver(point, residues.as_deref())
                },
            )?;
            for point in declined {
                answers.decline(point);
            }
            for (output, column) in wanted_outputs(answers.wanted(), inner.outputs()).zip(&columns)
            {
                for (slot, value) in answers.column(output).iter_mut().zip(column) {
                    *slot = residue(value);
                }
            }
            Ok(())
        },
    )
}

/// The polynomials that `job` finds for `inner` over the `stand_in`, in its own field.
pub(crate) fn polynomials_over<F: Field, G: Field>(
    inner: &dyn BlackBox<F>,
    stand_in: G,
    job: impl FnOnce(&dyn BlackBox<G>) -> Result<Outputs<G>, Error>,
) -> Result<Outputs<F>, Error> {
    let field = inner.field();
    let back = |found: Polynomial<_>| found.map(|own| convert(&stand_in, &field, own));
    Ok(job(&*over(inner, stand_in))?
        .into_iter()
        .map(back)
        .collect())
}

/// An element of a field in its stand-in, or the other way round.
pub fn convert<F: Field, G: Field>(from: &F, to: &G, element: F::Elem) -> G::Elem {
    let mut digits = [0; MOST_LIMBS];
    if F::IS_WORD {
        from.decompose(element, &mut digits[..1]);
        return to.embed(digits[0]);
    }
    from.decompose(element, &mut digits);
    to.compose(&digits[..from.digit_count()])
}
