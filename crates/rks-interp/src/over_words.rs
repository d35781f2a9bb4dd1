//! A box over any prime field of one word, seen over the [`WordField`] that has the fast kernels.

use rks_field::{Field, Residue, WordField};
use rks_poly::{BlackBox, Polynomial};

use crate::Error;
use crate::residual::Outputs;
use rks_poly::wrapping::{from_batch_fn, wanted_outputs};

/// `inner`, whose field must be [a word field](Field::IS_WORD), over the [`WordField`] of that size.
pub fn over_words<'a, F: Field>(inner: &'a dyn BlackBox<F>) -> Box<dyn BlackBox<WordField> + 'a> {
    let field = inner.field();
    let words = field
        .as_word_field()
        .expect("the field says that it is a word field");
    let elements = move |residues: &[Residue]| {
        residues
            .iter()
            .map(|&a| from_word(&field, &words, a))
            .collect()
    };
    let residue = move |&a: &F::Elem| to_word(&field, &words, a);
    from_batch_fn(
        words,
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

/// The polynomials that `job` finds for `inner` over words, in its own field.
pub(crate) fn by_words<F: Field>(
    inner: &dyn BlackBox<F>,
    job: impl FnOnce(&dyn BlackBox<WordField>) -> Result<Outputs<WordField>, Error>,
) -> Result<Outputs<F>, Error> {
    let field = inner.field();
    let black_box = over_words(inner);
    let words = black_box.field();
    let convert = |found: Polynomial<_>| found.map(|residue| from_word(&field, &words, residue));
    Ok(job(&*black_box)?.into_iter().map(convert).collect())
}

/// An element of `field` in the same field as `words`.
pub fn to_word<F: Field>(field: &F, words: &WordField, element: F::Elem) -> Residue {
    let mut digit = [0];
    field.decompose(element, &mut digit);
    words.embed(digit[0])
}

/// The inverse of [`to_word`].
pub fn from_word<F: Field>(field: &F, words: &WordField, residue: Residue) -> F::Elem {
    field.embed(words.value(residue))
}
