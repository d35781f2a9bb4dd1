//! The native part of the Python package `pyrks`. It takes text or a callback, and gives terms.
//!
//! Python's side is in `python/pyrks`. The mathematics, parsing and printing are in the other crates.

#![cfg(feature = "python")]

mod callback;
mod failure;
mod outcome;
mod quotient;
mod settings;
mod tasks;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use pyo3::prelude::*;
    use rks_lift::BigInt;

    use crate::callback::Function;
    #[pymodule_export]
    use crate::outcome::Outcome;
    #[pymodule_export]
    use crate::quotient::Quotient;
    use crate::settings::Settings;
    use crate::tasks::{self, Text};
    use crate::worker;

    /// The package's version.
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Jobs have their own threads. All else stays on the calling one, since a forked process would wait
    /// for ever for the global pool's.
    #[pymodule_init]
    fn init(_module: &Bound<'_, PyModule>) -> PyResult<()> {
        // Only a second import could fail.
        let _ = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build_global();
        Ok(())
    }

    /// Does what `text` is for.
    #[pyfunction]
    fn run(
        py: Python<'_>,
        text: Text,
        settings: Settings,
        show: Option<Py<PyAny>>,
    ) -> PyResult<Outcome> {
        worker::run(py, settings, None, show, move |work| {
            tasks::run(&text, work)
        })
    }

    /// Interpolates a function whose values come from `answer`.
    #[pyfunction]
    fn interpolate(
        py: Python<'_>,
        function: Function,
        answer: Py<PyAny>,
        settings: Settings,
        show: Option<Py<PyAny>>,
    ) -> PyResult<Outcome> {
        worker::run(py, settings, Some(answer), show, move |work| {
            tasks::interpolate(&function, work)
        })
    }

    /// The factors of a denominator.
    #[pyfunction]
    fn factors(py: Python<'_>, quotient: &Quotient, settings: Settings) -> PyResult<Outcome> {
        let quotient = quotient.clone();
        worker::run(py, settings, None, None, move |work| {
            tasks::factors(&quotient, work)
        })
    }

    /// The number of expressions in `text`. It raises what is wrong with that.
    #[pyfunction]
    fn count_expressions(py: Python<'_>, text: Text) -> PyResult<usize> {
        Ok(py.detach(|| text.count_expressions())?)
    }

    /// The digits of an integer of any size. Python's own `str` refuses long ones.
    #[pyfunction]
    fn digits(number: BigInt) -> String {
        number.to_string()
    }
}
