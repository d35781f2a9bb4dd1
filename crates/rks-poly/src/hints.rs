//! What a black box may state about itself.

use std::time::Duration;

use crate::{Degrees, Revision};

/// How a black box likes its points to be handed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Batching {
    /// From all threads at once, and at least this many together where there are enough.
    Parallel(usize),
    /// One batch after the other, at most this many together. The box spreads the work itself.
    Serial(usize),
}

/// What a black box may state about itself. A false statement costs time or gives an error, and is
/// caught by the final check like any other cause of a wrong result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hints {
    degrees: Option<Degrees>,
    terms: Option<usize>,
    cost: Option<Duration>,
    batching: Batching,
    workers: usize,
    lookahead: usize,
    quotient_degree: Option<u128>,
    revision: Option<Revision>,
}

impl Default for Hints {
    fn default() -> Self {
        Self::new()
    }
}

impl Hints {
    /// Nothing is known.
    pub fn new() -> Self {
        Self {
            degrees: None,
            terms: None,
            cost: None,
            batching: Batching::Parallel(1),
            workers: 1,
            lookahead: 1,
            quotient_degree: None,
            revision: None,
        }
    }

    /// Every output is a polynomial within these bounds.
    #[must_use]
    pub fn with_degrees(mut self, degrees: Degrees) -> Self {
        self.degrees = Some(degrees);
        self
    }

    /// Every output is a quotient whose numerator and denominator have at most this total degree
    /// together. Every check covers that degree, also if the result turns out to be a polynomial.
    #[must_use]
    pub fn with_quotient_degree(mut self, degree: u128) -> Self {
        self.quotient_degree = Some(degree);
        self
    }

    /// The box must be asked for the points of this revision. A journal states its own.
    #[must_use]
    pub fn with_revision(mut self, revision: Revision) -> Self {
        self.revision = Some(revision);
        self
    }

    /// No output has more terms than this.
    #[must_use]
    pub fn with_terms(mut self, terms: usize) -> Self {
        self.terms = Some(terms);
        self
    }

    /// A probe takes roughly this long. From 20 µs on, the default is to minimize the probes
    /// and not the time between them.
    #[must_use]
    pub fn with_cost(mut self, cost: Duration) -> Self {
        self.cost = Some(cost);
        self
    }

    /// Points are best handed over like this.
    #[must_use]
    pub fn with_batching(self, batching: Batching) -> Self {
        Self { batching, ..self }
    }

    /// The box answers this many points in the time of one. Searches that would ask for one point
    /// at a time then ask ahead, which costs a few more probes and changes nothing else.
    #[must_use]
    pub fn with_workers(mut self, workers: usize) -> Self {
        self.workers = workers.max(1);
        self
    }

    /// A probe is so long that this many at once are worth some that go unused, as they keep several threads busy.
    /// Searches ask that far ahead from revision 3 on.
    #[must_use]
    pub fn with_lookahead(self, lookahead: usize) -> Self {
        Self { lookahead, ..self }
    }

    /// The points that a search asks for at once: the workers, or the [lookahead](Hints::with_lookahead) if that is more.
    pub fn lookahead(&self) -> usize {
        match self.revision.map(Revision::number) {
            Some(1 | 2) => self.workers,
            _ => self.workers.max(self.lookahead),
        }
    }

    /// See [`Hints::with_workers`].
    pub fn workers(&self) -> usize {
        self.workers
    }

    /// The stated degree bounds.
    pub fn degrees(&self) -> Option<&Degrees> {
        self.degrees.as_ref()
    }

    /// See [`Hints::with_quotient_degree`].
    pub fn quotient_degree(&self) -> Option<u128> {
        self.quotient_degree
    }

    /// See [`Hints::with_revision`].
    pub fn revision(&self) -> Option<Revision> {
        self.revision
    }

    /// The stated bound on the terms.
    pub fn terms(&self) -> Option<usize> {
        self.terms
    }

    /// The stated time for a probe.
    pub fn cost(&self) -> Option<Duration> {
        self.cost
    }

    /// The preferred batching.
    pub fn batching(&self) -> Batching {
        self.batching
    }
}
