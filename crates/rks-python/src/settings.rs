//! The keyword arguments, which Python's side has checked.

use std::path::PathBuf;

use pyo3::prelude::*;
use rks_field::WordField;
use rks_interp::Interpolator;
use rks_job::memory::available;
use rks_job::{Job, Optimize};
use rks_lift::Lifter;

use crate::failure::Failure;

#[derive(FromPyObject)]
pub struct Settings {
    pub seed: Option<u64>,
    pub threads: Option<usize>,
    pub modulus: Option<u64>,
    pub checkpoint: Option<PathBuf>,
    optimize: Option<String>,
    terms: Option<usize>,
    degree: Option<u64>,
    error_bits: u16,
    max_terms: Option<usize>,
    max_probes: Option<u64>,
    max_memory: Option<u64>,
    /// For systems where the library cannot tell.
    machine_memory: u64,
    max_coefficient_bits: Option<u64>,
}

pub fn field(modulus: Option<u64>) -> Result<Option<WordField>, Failure> {
    let field = modulus.map(WordField::new).transpose();
    field.map_err(Failure::input)
}

impl Settings {
    /// The job with these settings. `usual` is what it minimizes unless the caller has said.
    pub fn apply(&self, job: Job, usual: Optimize) -> Result<Job, Failure> {
        let optimize = self.optimize.as_deref().map(|goal| match goal {
            "time" => Optimize::Time,
            _ => Optimize::Probes,
        });
        let memory = || available().min(self.machine_memory);
        let bits = self.max_coefficient_bits;
        Ok(job
            .modulus(field(self.modulus)?)
            .seed(self.seed)
            .optimize(optimize.unwrap_or(usual))
            .terms(self.terms)
            .degree(self.degree)
            .error_bound((-f64::from(self.error_bits)).exp2())
            .max_terms(self.max_terms.unwrap_or(Interpolator::DEFAULT_MAX_TERMS))
            .max_probes(self.max_probes.unwrap_or(Interpolator::DEFAULT_MAX_PROBES))
            .max_memory(self.max_memory.unwrap_or_else(memory))
            .max_coefficient_bits(bits.unwrap_or(Lifter::DEFAULT_MAX_COEFFICIENT_BITS)))
    }
}
