//! The description of a job.

use std::ops::ControlFlow;
use std::sync::Arc;

use rks_expr::Compiler;
use rks_interp::{Interpolator, Method, Optimize, Progress, UnivariateKind};
use rks_lift::{Lifter, WordField};

use crate::memory;
use crate::operation::Operation;
use crate::source::Source;

/// The form of the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A sum of terms over a sum of terms.
    #[default]
    Expanded,
    /// A sum of terms over a product, which is often far smaller.
    FactoredDenominator,
    /// Both of those.
    Both,
    /// A constant times powers of irreducible polynomials. Their product is never formed.
    Irreducible,
}

/// How far a job has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Status {
    /// What it does.
    pub stage: &'static str,
    /// What it counts there, such as `probes`, or nothing.
    pub unit: &'static str,
    /// The count so far.
    pub done: u64,
    /// The count that it expects to reach.
    pub total: u64,
    /// Of the probes, those that a checkpoint has answered.
    pub checkpoint_hits: u64,
    /// The outputs that it works on, or 0 if it does not tell them apart.
    pub outputs: u64,
    /// Those of them that it has finished.
    pub finished_outputs: u64,
}

impl Status {
    /// A stage that counts nothing.
    pub fn of(stage: &'static str) -> Self {
        Self {
            stage,
            unit: "",
            done: 0,
            total: 1,
            checkpoint_hits: 0,
            outputs: 0,
            finished_outputs: 0,
        }
    }
}

type Observer = Arc<dyn Fn(Status) -> ControlFlow<()> + Send + Sync>;
type Listener = Arc<dyn Fn(&str) + Send + Sync>;

/// What to compute, over which field, and within which limits.
#[derive(Clone)]
pub struct Job {
    pub(crate) operation: Operation,
    pub(crate) variables: Option<Vec<String>>,
    pub(crate) functions: Vec<String>,
    pub(crate) imaginary: Option<String>,
    pub(crate) values: Vec<(String, String)>,
    pub(crate) relations: Vec<String>,
    pub(crate) series: Option<(String, i64)>,
    pub(crate) modulus: Option<WordField>,
    pub(crate) form: Form,
    pub(crate) factors: Option<Source>,
    pub(crate) is_opaque: bool,
    pub(crate) optimize: Option<Optimize>,
    pub(crate) method: Option<Method>,
    univariate: Option<UnivariateKind>,
    terms: Option<usize>,
    degree: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) error_bound: f64,
    pub(crate) max_terms: usize,
    max_probes: u64,
    pub(crate) max_memory: u64,
    pub(crate) max_coefficient_bits: u64,
    pub(crate) observer: Observer,
    pub(crate) listener: Option<Listener>,
}

/// Each sets the field of its name. One that may be unset takes a value or an `Option`.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$name = $name.into();
            self
        }
    )*};
}

impl Job {
    /// Over ℚ, with the default limits and a fresh seed.
    pub fn new(operation: Operation) -> Self {
        Self {
            operation,
            variables: None,
            functions: Vec::new(),
            imaginary: None,
            values: Vec::new(),
            relations: Vec::new(),
            series: None,
            modulus: None,
            form: Form::Expanded,
            factors: None,
            is_opaque: false,
            optimize: None,
            method: None,
            univariate: None,
            terms: None,
            degree: None,
            seed: None,
            error_bound: 0.5f64.powi(40),
            max_terms: Interpolator::DEFAULT_MAX_TERMS,
            max_probes: Interpolator::DEFAULT_MAX_PROBES,
            max_memory: memory::available(),
            max_coefficient_bits: Lifter::DEFAULT_MAX_COEFFICIENT_BITS,
            observer: Arc::new(|_| ControlFlow::Continue(())),
            listener: None,
        }
    }

    setters! {
        /// Fixes the variables and their order; any other name is then an error. The default is all
        /// that the text has, in natural order.
        variables: impl Into<Option<Vec<String>>>,
        /// Reads each call of these functions as a variable.
        functions: Vec<String>,
        /// Takes this variable for a square root of −1.
        imaginary: impl Into<Option<String>>,
        /// Works in this prime field, and not over ℚ.
        modulus: impl Into<Option<WordField>>,
        /// The form of the results.
        form: Form,
        /// Polynomials that denominators are expected to have. They save probes, and a wrong one does no harm.
        factors: impl Into<Option<Source>>,
        /// What to minimize. The default is time for text and small systems, and otherwise probes.
        optimize: impl Into<Option<Optimize>>,
        /// Interpolates with this method, even where direct arithmetic would be quicker.
        method: impl Into<Option<Method>>,
        /// The univariate interpolation inside the method.
        univariate: impl Into<Option<UnivariateKind>>,
        /// A bound on the terms of each result.
        terms: impl Into<Option<usize>>,
        /// A bound on the degree in each variable.
        degree: impl Into<Option<u64>>,
        /// Makes the run repeatable. A checkpoint's own seed takes its place.
        seed: impl Into<Option<u64>>,
        /// The greatest chance that a wrong result passes its checks. The default is 2⁻⁴⁰.
        error_bound: f64,
        /// Gives up on a result with more terms.
        max_terms: usize,
        /// Gives up after this many probes.
        max_probes: u64,
        /// Gives up on a result that needs more bytes. The default is [`memory::available`].
        max_memory: u64,
        /// Gives up on coefficients with more bits.
        max_coefficient_bits: u64,
    }

    /// Replaces `name` by the expression `value`, before anything else. All such names are replaced at once.
    #[must_use]
    pub fn set(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.values.push((name.into(), value.into()));
        self
    }

    /// States an equation for the first name in it, such as `r^2 = x + 1`. See [`Compiler::relation`].
    #[must_use]
    pub fn relation(mut self, equation: impl Into<String>) -> Self {
        self.relations.push(equation.into());
        self
    }

    /// Gives each result's Laurent series in `variable` through this `order`. The results are then the coefficients
    /// that are not zero, and [`Rules`](crate::Rules) says which.
    #[must_use]
    pub fn series(mut self, variable: impl Into<String>, order: i64) -> Self {
        self.series = Some((variable.into(), order));
        self
    }

    /// Whether to use nothing of a text but its values, as if it were a black box.
    #[must_use]
    pub fn opaque(self, is_opaque: bool) -> Self {
        Self { is_opaque, ..self }
    }

    /// Calls `observer` as the job goes on, from any thread. It cancels the job with `Break`.
    #[must_use]
    pub fn observer(
        mut self,
        observer: impl Fn(Status) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.observer = Arc::new(observer);
        self
    }

    /// Gives `listener` each of [`Outcome::notes`](crate::Outcome::notes) at once, also if the job then fails.
    /// Only with a listener does a long reduction try other masters, and get a note if its own are poor.
    #[must_use]
    pub fn listener(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.listener = Some(Arc::new(listener));
        self
    }

    pub(crate) fn tell(&self, note: &str) {
        self.listener.iter().for_each(|listener| listener(note));
    }

    /// One that knows only the job's functions and values.
    pub(crate) fn plain_compiler(&self) -> Compiler {
        let compiler = Compiler::new().functions(&self.functions);
        let values = self.values.iter();
        values.fold(compiler, |compiler, (name, value)| {
            compiler.set(name, value)
        })
    }

    pub(crate) fn compiler(&self, source: &Source) -> Compiler {
        let mut compiler = self
            .plain_compiler()
            .error_bound(self.error_bound / 4.0)
            .max_coefficient_bits(self.max_coefficient_bits);
        for equation in &self.relations {
            compiler = compiler.relation(equation);
        }
        if let Some(names) = &self.variables {
            compiler = compiler.variables(names);
        }
        if let Some(name) = &self.imaginary {
            compiler = compiler.imaginary(name);
        }
        if let Some(field) = self.modulus {
            compiler = compiler.modulus(field);
        }
        if source.is_complete {
            compiler.complete()
        } else {
            compiler
        }
    }

    pub(crate) fn imaginary_among(&self, variables: &[String]) -> Option<usize> {
        let unit = rks_expr::variable_name(self.imaginary.as_ref()?)?;
        variables.iter().position(|name| *name == unit)
    }

    /// The default method within the limits, with this `share` of the error bound.
    pub(crate) fn limited(&self, seed: u64, share: f64) -> Interpolator {
        let observer = Arc::clone(&self.observer);
        Interpolator::new()
            .seed(seed)
            .error_bound(self.error_bound * share)
            .max_terms(self.max_terms)
            .max_probes(self.max_probes)
            .max_memory(self.max_memory)
            .observer(move |progress: Progress| {
                observer(Status {
                    stage: progress.stage,
                    unit: "probes",
                    done: progress.probes,
                    total: progress.expected.max(progress.probes),
                    checkpoint_hits: progress.checkpoint_hits,
                    outputs: progress.outputs,
                    finished_outputs: progress.finished_outputs,
                })
            })
    }

    /// With all settings. It minimizes what is `usual` unless the job says.
    pub(crate) fn lifter(&self, seed: u64, share: f64, usual: Optimize) -> Lifter {
        let mut options = self
            .limited(seed, share)
            .optimize(self.optimize.unwrap_or(usual));
        if let Some(method) = self.method {
            options = options.method(method);
        }
        if let Some(kind) = self.univariate {
            options = options.univariate(kind);
        }
        if let Some(terms) = self.terms {
            options = options.terms(terms);
        }
        if let Some(degree) = self.degree {
            options = options.degree(degree);
        }
        Lifter::new(options).max_coefficient_bits(self.max_coefficient_bits)
    }
}
