//! A box over any prime field of one word, seen over the [`WordField`] that has the fast kernels.

use rks_field::{Field, Residue, WordField};
use rks_poly::wrapping::from_batch_fn;
use rks_poly::{BlackBox, Polynomial};

use crate::Error;
use crate::residual::Outputs;

/// Finds the polynomials of a box over a word field.
type Job<'a> = dyn FnMut(&dyn BlackBox<WordField>) -> Result<Outputs<WordField>, Error> + 'a;

/// What `job` finds for `inner`, whose field must be [a word field](Field::IS_WORD).
pub(crate) fn over_words<F: Field>(
    inner: &dyn BlackBox<F>,
    job: &mut Job<'_>,
) -> Result<Outputs<F>, Error> {
    let field = inner.field();
    let words = field
        .as_word_field()
        .expect("the field says that it is a word field");
    let element = |a: Residue| field.embed(words.value(a));
    let elements = |residues: &[Residue]| residues.iter().map(|&a| element(a)).collect();
    let residue = |&a: &F::Elem| {
        let mut digit = [0];
        field.decompose(a, &mut digit);
        words.embed(digit[0])
    };
    let black_box = from_batch_fn(
        words,
        inner.variables(),
        inner.outputs(),
        inner.hints(),
        |batch, answers| {
            let mut room = Default::default();
            let batch = batch.map(&mut room, &elements, &elements);
            let (columns, declined) =
                batch.collect(inner, answers.hit_counter(), &mut |point, values| {
                    let residues: Option<Vec<_>> =
                        values.map(|all| all.iter().map(residue).collect());
                    answers.deliver(point, residues.as_deref())
                })?;
            for point in declined {
                answers.decline(point);
            }
            for (output, column) in columns.iter().enumerate() {
                for (slot, value) in answers.column(output).iter_mut().zip(column) {
                    *slot = residue(value);
                }
            }
            Ok(())
        },
    );
    let convert = |polynomial: Polynomial<Residue>| polynomial.map(element);
    Ok(job(&*black_box)?.into_iter().map(convert).collect())
}
