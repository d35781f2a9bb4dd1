//! What all operations of one [`Arithmetic`](crate::Arithmetic) share.

use rks_field::Rng;
use rks_interp::engine::Session;
use rks_interp::{Interpolation, Interpolator, Report, Setback};

use crate::limit::Limit;

/// The options, and what has been spent.
#[derive(Debug)]
pub struct Work {
    options: Interpolator,
    pub(crate) session: Session,
    pub(crate) probes: u64,
    pub(crate) primes: Vec<u64>,
    pub(crate) max_coefficient_bits: u64,
    error_bound: f64,
    retries: Vec<Setback>,
}

impl Work {
    pub(crate) fn new(options: Interpolator) -> Self {
        Self {
            session: options.session(),
            options,
            probes: 0,
            primes: Vec::new(),
            max_coefficient_bits: rks_lift::Lifter::DEFAULT_MAX_COEFFICIENT_BITS,
            error_bound: 0.0,
            retries: Vec::new(),
        }
    }

    pub(crate) fn report(&self) -> Report {
        let mut report = self.session.report();
        report.probes = self.probes;
        report.error_bound = self.error_bound;
        report.primes.clone_from(&self.primes);
        report.retries.extend(&self.retries);
        report
    }

    pub(crate) fn rng(&mut self) -> &mut Rng {
        self.session.rng()
    }

    /// The options for one interpolation.
    pub(crate) fn interpolator(&mut self) -> Interpolator {
        let seed = self.rng().word();
        let allowance = self.session.allowance();
        self.options.clone().seed(seed).error_bound(allowance)
    }

    /// Adds an interpolation to the totals, and gives its result. The next one gets a smaller share of the
    /// error bound.
    pub(crate) fn record<T>(&mut self, found: Interpolation<T>) -> T {
        let report = found.report();
        self.retries.extend(&report.retries);
        self.session.spend(0.0);
        self.probes += report.probes;
        self.error_bound += report.error_bound;
        self.primes.extend(&report.primes);
        found.into_results().remove(0)
    }

    /// The limit on a result whose monomials have so many `words`.
    pub(crate) fn limit<C>(&self, words: usize) -> Limit {
        Limit {
            terms: self.session.term_limit(3 * (size_of::<C>() + 8 * words)),
            meter: self.session.meter(),
        }
    }
}
