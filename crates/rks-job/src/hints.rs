//! Polynomials that the user expects in denominators.

use std::ops::ControlFlow;

use rks_lift::{Lifter, Polynomial, Rational};

use crate::algebra::polynomials;
use crate::error::Error;
use crate::reader::Reader;

/// Those of the job, in the problem's `variables`.
pub(crate) fn expand(
    reader: &mut Reader<'_>,
    variables: &[String],
    seed: u64,
) -> Result<Vec<Polynomial<Rational>>, Error> {
    let job = reader.job;
    let Some(source) = &job.factors else {
        return Ok(Vec::new());
    };
    let compiler = job.plain_compiler().variables(variables);
    let program = compiler.compile(source.text()).map_err(|error| {
        source.error(&error).reworded(|message| {
            message.replace("the declared variables", "the function's variables")
        })
    })?;
    // A hint need not have the names that have values.
    let notes = program.notes().iter();
    for note in notes.filter(|note| !note.message().contains("is given a value")) {
        reader.note(source.describe(note));
    }
    let outputs = 0..program.output_names().len();
    if let Some(written) = outputs.map(|output| program.expanded(output)).collect() {
        return Ok(written);
    }
    let options = job.limited(seed, 1.0);
    let lifter = Lifter::new(options.observer(|_| ControlFlow::Continue(())));
    let found = program.expand(&lifter).map_err(Error::from);
    let label = source.label_or("the factors");
    let expanded = found.and_then(|found| polynomials(found, 0));
    expanded.map_err(|error| error.reworded(|message| format!("{label}: {message}")))
}
