use std::time::Duration;

use rks_poly::{Polynomial, Revision};

use crate::{Method, Setback};

/// How a result was found, and how far it can be trusted.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The points evaluated, for finding degrees and for checks too. One point serves all outputs.
    pub probes: u64,
    /// The method used.
    pub method: Method,
    /// The seed that repeats this run, probe for probe.
    pub seed: u64,
    /// A bound on the chance that the result is wrong.
    ///
    /// It holds for any polynomial whose total degree is within the bounds that were stated or
    /// found, or else is at most the square root of the field's size, and which declines few points.
    pub error_bound: f64,
    /// The word primes that a box for all primes was evaluated at, in order of use.
    pub primes: Vec<u64>,
    /// The wall time in all.
    pub elapsed: Duration,
    /// The part of it spent in the black box.
    pub black_box_time: Duration,
    /// Why each attempt before the last one failed, in order. Usually there is none.
    pub retries: Vec<Setback>,
    /// How many of the probes a checkpoint answered.
    pub checkpoint_hits: u64,
    /// The revision that the probes followed.
    pub revision: Revision,
    /// Whether the result came from arithmetic on terms, which a planner found cheaper than interpolation.
    pub is_direct: bool,
}

/// A checked result for each output of a black box, and the report on them.
#[derive(Clone, Debug)]
pub struct Interpolation<T> {
    results: Vec<T>,
    report: Report,
}

impl<T> Interpolation<T> {
    /// Pairs results with their report.
    pub fn new(results: Vec<T>, report: Report) -> Self {
        Self { results, report }
    }

    /// One result for each output.
    pub fn results(&self) -> &[T] {
        &self.results
    }

    /// The results without the report.
    pub fn into_results(self) -> Vec<T> {
        self.results
    }

    /// The report.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl<C> Interpolation<Polynomial<C>> {
    /// The first output's polynomial, which for a closure is the only one. There always is one.
    pub fn polynomial(&self) -> &Polynomial<C> {
        &self.results[0]
    }

    /// The same, without a copy.
    pub fn into_polynomial(mut self) -> Polynomial<C> {
        self.results.swap_remove(0)
    }
}
