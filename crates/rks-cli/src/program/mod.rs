//! Another program as the black box.

mod group;
mod pool;
mod processes;
mod protocol;
mod settings;
mod worker;

pub use group::guard;

use std::sync::Mutex;

use rks_field::{Residue, WordField};
use rks_interp::{Answers, Batching, BlackBox, BoxError, Hints, Points};
use rks_lift::{Kind, ModularBox};

use crate::failure::Failure;
use crate::locks::lock;
use crate::{arguments, launcher};
use pool::Pool;
use settings::{Settings, Unstartable};

/// Answers are delivered one by one, so a batch only bounds the memory for its points.
const BATCH: usize = 1 << 14;

pub struct External {
    settings: Settings,
    variables: usize,
    divides: bool,
    /// Started at the first probe, so a run that a checkpoint completes starts nothing.
    pool: Mutex<Option<Pool>>,
}

impl External {
    /// A rank of MPI keeps its connection to the job from the program.
    pub fn new(program: &arguments::Program, variables: usize, is_rank: bool) -> Self {
        let outputs = program.outputs.map_or(1, usize::from);
        let jobs = program.jobs.map_or(1, |jobs| jobs.get().into());
        let settings = Settings {
            command: program.command.clone(),
            outputs,
            is_selective: program.wanted,
            jobs,
            timeout: program.timeout,
            hidden_variables: launcher::connection_variables()
                .filter(|_| is_rank)
                .collect(),
        };
        Self {
            settings,
            variables,
            divides: program.rational,
            pool: Mutex::new(None),
        }
    }

    /// The probes that were asked a second time to see that the answers agree.
    pub fn repeated_probes(&self) -> u64 {
        lock(&self.pool).as_ref().map_or(0, Pool::repeated)
    }

    /// A better account of `error`, if the program has one to give.
    pub fn explain(&self, error: &rks_lift::Error) -> Option<Failure> {
        use rks_interp::{Error, ProbeError};
        match error {
            rks_lift::Error::Interpolation(Error::Probe(ProbeError::Failed(cause))) => cause
                .is::<Unstartable>()
                .then(|| Failure::Input(cause.to_string())),
            rks_lift::Error::Interpolation(Error::InvalidInput(_)) => None,
            _ => {
                let mut pool = lock(&self.pool);
                let pool = pool.as_mut()?;
                Some(match pool.repeat_recent() {
                    Err(cause) => Failure::Run(cause.to_string()),
                    Ok(()) => Failure::Run(format!("{error}{}", pool.last_exchange())),
                })
            }
        }
    }
}

impl ModularBox for External {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(Box::new(Reduced {
            external: self,
            field,
        }))
    }

    fn kind(&self) -> Kind {
        if self.divides {
            Kind::Quotient(None)
        } else {
            Kind::Unknown
        }
    }
}

struct Reduced<'a> {
    external: &'a External,
    field: WordField,
}

impl BlackBox<WordField> for Reduced<'_> {
    fn field(&self) -> WordField {
        self.field
    }

    fn variables(&self) -> usize {
        self.external.variables
    }

    fn outputs(&self) -> usize {
        self.external.settings.outputs
    }

    fn hints(&self) -> Hints {
        Hints::new()
            .with_batching(Batching::Serial(BATCH))
            .with_workers(self.external.settings.jobs)
    }

    fn evaluate(
        &self,
        points: Points<'_, Residue>,
        answers: &mut Answers<'_, Residue>,
    ) -> Result<(), BoxError> {
        let mut slot = lock(&self.external.pool);
        let pool = match &mut *slot {
            Some(pool) => pool,
            None => slot.insert(Pool::start(self.external.settings.clone())?),
        };
        pool.evaluate(self.field, points, answers)
    }
}
