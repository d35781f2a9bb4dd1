use std::sync::Arc;

use rks_field::{Field, PolyRing, Rng};
use rks_interp::engine::{Schedule, Session};
use rks_poly::Meter;
use rks_univariate::Context;

/// Prony's method holds about this many elements for each term.
const ELEMENTS_PER_TERM: usize = 100;

/// What all steps over one field share.
pub(crate) struct Work<F: Field> {
    pub context: Context<F>,
    pub meter: Arc<Meter>,
    pub schedule: &'static Schedule,
    pub term_limit: usize,
}

impl<F: Field> Work<F> {
    pub fn new(field: &F, session: &Session) -> Self {
        Self {
            context: Context::new(field),
            meter: session.meter(),
            schedule: session.schedule(),
            term_limit: session.term_limit(ELEMENTS_PER_TERM * size_of::<F::Elem>()),
        }
    }

    pub fn field(&self) -> &F {
        self.context.field()
    }

    pub fn ring(&self) -> &PolyRing<F> {
        self.context.ring()
    }

    pub fn point(&self, variables: usize, rng: &mut Rng) -> Vec<F::Elem> {
        self.field().random_units(variables, rng)
    }
}
