use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use ark_ff::PrimeField;
use rks_field::{Ark, Field};
use rks_poly::{BlackBox, Monomials, Polynomial, Progress, from_ark_fn, from_fn_mut};
use rks_univariate::Univariate;

use crate::engine::{Finality, Session};
use crate::options::Options;
use crate::{Error, Interpolation, Method, Optimize, UnivariateKind, driver, refit};

/// The polynomial that a closure over an arkworks field computes, with no bounds given.
///
/// # Errors
/// As for [`Interpolator::run`].
pub fn interpolate<P: PrimeField>(
    variables: usize,
    function: impl Fn(&[P]) -> P + Sync,
) -> Result<Interpolation<Polynomial<P>>, Error> {
    Interpolator::new().run(&from_ark_fn(variables, function))
}

/// [`interpolate`] for a closure that changes its state, such as one that keeps a buffer. It is called from
/// one thread at a time.
///
/// # Errors
/// As for [`Interpolator::run`].
pub fn interpolate_mut<P: PrimeField>(
    variables: usize,
    function: impl FnMut(&[P]) -> P + Send,
) -> Result<Interpolation<Polynomial<P>>, Error> {
    Interpolator::new().run(&from_fn_mut(&Ark::new(), variables, function))
}

/// The options of an interpolation. All have defaults.
#[derive(Clone, Debug)]
pub struct Interpolator(Options);

impl Default for Interpolator {
    fn default() -> Self {
        Self::new()
    }
}

impl Interpolator {
    /// The default of [`Interpolator::max_terms`].
    pub const DEFAULT_MAX_TERMS: usize = 50_000_000;
    /// The default of [`Interpolator::max_probes`].
    pub const DEFAULT_MAX_PROBES: u64 = 10_000_000_000;

    /// The adaptive method, a fresh seed, no bounds, and a chance of error of at most 2⁻⁴⁰.
    pub fn new() -> Self {
        Self(Options {
            seed: None,
            method: Method::Auto,
            univariate: None,
            optimize: None,
            terms: None,
            degree: None,
            error_bound: (-40f64).exp2(),
            max_terms: None,
            max_probes: Self::DEFAULT_MAX_PROBES,
            max_memory: u64::MAX,
            observer: None,
        })
    }

    /// Fixes every random choice, and so every probe, on any number of threads.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.0.seed = Some(seed);
        self
    }

    /// Chooses the multivariate algorithm.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self(Options { method, ..self.0 })
    }

    /// Chooses the univariate algorithm. For one of your own, see [`Interpolator::run_with`].
    #[must_use]
    pub fn univariate(mut self, kind: UnivariateKind) -> Self {
        self.0.univariate = Some(kind);
        self
    }

    /// Chooses what to minimize. The default is time, unless the box states a cost of 20 µs or more.
    #[must_use]
    pub fn optimize(mut self, goal: Optimize) -> Self {
        self.0.optimize = Some(goal);
        self
    }

    /// States that no output has more than `terms` terms. If that is false, the result is an error or right.
    #[must_use]
    pub fn terms(mut self, terms: usize) -> Self {
        self.0.terms = Some(terms);
        self
    }

    /// States that no partial degree exceeds `degree`. If that is false, the result is an error or
    /// right, within what [`Report::error_bound`](crate::Report::error_bound) assumes.
    #[must_use]
    pub fn degree(mut self, degree: u64) -> Self {
        self.0.degree = Some(degree);
        self
    }

    /// The largest acceptable chance of a wrong result, between 0 and 1.
    #[must_use]
    pub fn error_bound(mut self, error_bound: f64) -> Self {
        self.0.error_bound = error_bound;
        self
    }

    /// Gives up on an output with more terms than this, and no sooner: there is then no [`Error::NotSparse`].
    #[must_use]
    pub fn max_terms(mut self, max_terms: usize) -> Self {
        self.0.max_terms = Some(max_terms);
        self
    }

    /// Gives up rather than evaluate more points than this.
    #[must_use]
    pub fn max_probes(mut self, max_probes: u64) -> Self {
        self.0.max_probes = max_probes;
        self
    }

    /// Lowers the limit on terms to what is estimated to fit in this many bytes.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.0.max_memory = bytes;
        self
    }

    /// Calls `observer` after each batch of probes, from any thread. `Break` cancels the work.
    #[must_use]
    pub fn observer(
        mut self,
        observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.0.observer = Some(Arc::new(observer));
        self
    }

    /// Also keeps the number of probes in `counter`, where it outlasts a failure.
    #[must_use]
    pub fn counting(self, counter: Arc<AtomicU64>) -> Self {
        adjusting(self, move |progress| {
            counter.fetch_max(progress.probes, Ordering::Relaxed);
            progress
        })
    }

    /// The polynomial of each output of `black_box`, checked at fresh points.
    ///
    /// # Errors
    /// If the box fails or is no polynomial, a stated bound is false, a limit is reached, or the field is
    /// too small for the degrees. [`Error`] says which.
    pub fn run<F: Field>(
        &self,
        black_box: &impl BlackBox<F>,
    ) -> Result<Interpolation<Polynomial<F::Elem>>, Error> {
        let mut session = self.session();
        let results = session.interpolate(black_box, Finality::Final)?;
        Ok(Interpolation::new(results, session.report()))
    }

    /// [`Interpolator::run`] with your own univariate algorithm. [`Method::Auto`] does not use one.
    ///
    /// # Errors
    /// As for [`Interpolator::run`].
    pub fn run_with<F: Field>(
        &self,
        black_box: &impl BlackBox<F>,
        univariate: &dyn Univariate<F>,
    ) -> Result<Interpolation<Polynomial<F::Elem>>, Error> {
        let mut session = self.session();
        let results = driver::checked(&mut session, black_box, Some(univariate), Finality::Final)?;
        Ok(Interpolation::new(results, session.report()))
    }

    /// The polynomials of a box whose monomials are known, for one probe a term and a check.
    ///
    /// `supports` has distinct monomials for each output. They may be more than the output has.
    ///
    /// ```
    /// use rks_interp::{Field, Interpolator, WordField, from_fn};
    ///
    /// let f = WordField::new(0xffff_ffff_0000_0001)?;
    /// let power = |c| from_fn(&f, 2, move |x| f.pow(f.add(x[0], f.mul(f.embed(c), x[1])), 99));
    /// let first = Interpolator::new().run(&power(2))?;
    /// let second = Interpolator::new().refit(&power(3), &[first.polynomial().monomials()])?;
    /// assert_eq!(second.report().probes, 100 + 4);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutsideSupport`] if an output has another monomial, and otherwise as for
    /// [`Interpolator::run`].
    pub fn refit<F: Field>(
        &self,
        black_box: &impl BlackBox<F>,
        supports: &[&Monomials],
    ) -> Result<Interpolation<Polynomial<F::Elem>>, Error> {
        let mut session = self.session();
        let results = refit::checked(&mut session, black_box, supports)?;
        Ok(Interpolation::new(results, session.report()))
    }

    /// Begins a job of several steps of the [`engine`](crate::engine) with these options.
    pub fn session(&self) -> Session {
        Session::new(self.0.clone())
    }
}

/// The same options, whose observer hears what `adjust` makes of the progress.
pub fn adjusting(
    options: Interpolator,
    adjust: impl Fn(Progress) -> Progress + Send + Sync + 'static,
) -> Interpolator {
    let observer = options.0.observer.clone();
    options.observer(move |progress| {
        let progress = adjust(progress);
        observer
            .as_ref()
            .map_or(ControlFlow::Continue(()), |observer| observer(progress))
    })
}
