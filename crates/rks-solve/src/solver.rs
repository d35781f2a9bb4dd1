//! The options of an elimination, and its attempts: a plan at one point, and its check at others.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rks_field::{Extension, Field, Rng, WordField, parallel};
use rks_lift::engine::{Primes, generic_extension, imaginary_unit, reaches_field};
use rks_lift::{Kind, ModularBox};
use rks_poly::BlackBox;

use crate::error::require;
use crate::plan::{Observer, Plan, Planner, Watch};
use crate::replay::Boxed;
use crate::sample::{Fixed, Sample};
use crate::square_part::SquarePart;
use crate::witness::{AnyWitness, FreshPoint};
use crate::{Error, Reduction, System};

/// An attempt fails only by a chance of about the degree over the field's size.
const ATTEMPTS: usize = 6;
/// Beyond this chance that a minor vanishes at a random point, the field is of no use.
const WORST_CHANCE: f64 = 0.5;
/// From this rank on, a check is worth another thread.
const LARGE_RANK: usize = 256;

/// Eliminates linear systems whose coefficients are a black box.
#[derive(Clone)]
pub struct Solver {
    seed: Option<u64>,
    targets: Option<Vec<usize>>,
    modulus: Option<WordField>,
    imaginary: Option<usize>,
    error_bound: f64,
    max_memory: u64,
    observer: Option<Arc<Observer<'static>>>,
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("seed", &self.seed)
            .field("modulus", &self.modulus)
            .finish_non_exhaustive()
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// Solves for all unknowns over ℚ, with a fresh seed.
    pub fn new() -> Self {
        Self {
            seed: None,
            targets: None,
            modulus: None,
            imaginary: None,
            error_bound: (-41f64).exp2(),
            max_memory: u64::MAX,
            observer: None,
        }
    }

    /// Fixes the random points. The reduction's outputs do not depend on them.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Limits the results to these unknowns, and the work of each probe to what they need.
    #[must_use]
    pub fn targets(mut self, unknowns: impl IntoIterator<Item = usize>) -> Self {
        self.targets = Some(unknowns.into_iter().collect());
        self
    }

    /// Takes the system modulo a prime, where its rank may be lower.
    #[must_use]
    pub fn modulus(mut self, field: WordField) -> Self {
        self.modulus = Some(field);
        self
    }

    /// Takes this variable for a square root of −1. See [`Lifter::functions_with_imaginary`](rks_lift::Lifter::functions_with_imaginary).
    #[must_use]
    pub fn imaginary(mut self, variable: usize) -> Self {
        self.imaginary = Some(variable);
        self
    }

    /// The most that [`Reduction::error_bound`] may be. The default is 2⁻⁴¹.
    #[must_use]
    pub fn error_bound(mut self, error_bound: f64) -> Self {
        self.error_bound = error_bound;
        self
    }

    /// Gives up once the rows or the recorded steps take about this many bytes.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = bytes;
        self
    }

    /// Hears of the stage, how much of it is done and how much there is. It cancels the work by
    /// returning `Break`.
    #[must_use]
    pub fn observer(
        mut self,
        observer: impl Fn(&'static str, usize, usize) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Eliminates `system`, whose coefficients are the outputs of a box.
    ///
    /// # Errors
    /// If it has no solution, refers to a coefficient that the box lacks, or a limit is reached.
    pub fn reduce<B: ModularBox>(
        &self,
        system: &System,
        coefficients: B,
    ) -> Result<Reduction<B>, Error> {
        let seed = self.seed.unwrap_or_else(Rng::fresh_seed);
        let work = Work::new(self, system, &coefficients, seed)?;
        let degree = work.degree;
        let (plan, witnesses, error_bound) = work.checked_plan()?;
        // The bound is crude, so the interpolation gets it only where it could not do without.
        let is_needed = self
            .modulus
            .is_some_and(|field| reaches_field(field, 2.0 * degree));
        Ok(Reduction {
            degree: is_needed.then_some((2.0 * degree) as u128),
            square_part: SquarePart::of(system, &plan),
            coefficients,
            plan,
            witnesses,
            error_bound,
            is_modular: self.modulus.is_some(),
            imaginary: self.imaginary,
        })
    }
}

pub(crate) struct Work<'a> {
    solver: &'a Solver,
    system: &'a System,
    targets: Vec<usize>,
    coefficients: &'a dyn ModularBox,
    /// A bound on that of the minors, or 0 if none is known.
    degree: f64,
    pub watch: Watch<'a>,
    primes: Primes,
    rng: Rng,
}

/// The coefficients over a field that is large enough, if one can be had.
pub(crate) enum Chosen<'a> {
    Word(Boxed<'a, WordField>, Fixed<rks_field::Residue>),
    /// With the bits that count towards a chance.
    Extended(Boxed<'a, Extension>, Fixed<rks_field::ExtensionElem>, f64),
}

impl Chosen<'_> {
    /// A bound on the chance that a minor vanishes at a random point.
    fn chance(&self, degree: f64) -> Result<f64, Error> {
        let bits = match self {
            Self::Word(black_box, _) => black_box.field().bits(),
            Self::Extended(_, _, bits) => *bits,
        };
        let chance = (-bits / 2.0).exp2().max(degree / bits.exp2());
        if degree > 0.0 && chance > WORST_CHANCE {
            let error =
                rks_lift::interp::Error::field_too_small("a zero test", degree.log2() + 1.0, bits);
            return Err(Error::Lift(error.into()));
        }
        Ok(chance)
    }
}

impl<'a> Work<'a> {
    pub fn new(
        solver: &'a Solver,
        system: &'a System,
        coefficients: &'a dyn ModularBox,
        seed: u64,
    ) -> Result<Self, Error> {
        let all = || (0..system.unknowns()).collect();
        let mut targets = solver.targets.clone().unwrap_or_else(all);
        targets.sort_unstable();
        targets.dedup();
        let are_known = targets.last().is_none_or(|&last| last < system.unknowns());
        require(are_known, "a target is not among the unknowns")?;
        require(
            solver.imaginary.is_none() || solver.modulus.is_none(),
            "an imaginary unit cannot be combined with a modulus",
        )?;
        let is_chance = solver.error_bound > 0.0 && solver.error_bound < 1.0;
        require(is_chance, "the error bound must lie between 0 and 1")?;
        // A row of quotients is cleared of all its denominators.
        let kind = coefficients.kind();
        let factors = match kind {
            Kind::Polynomial(_) => system.equations().min(system.unknowns() + 1),
            _ => system.size(),
        };
        Ok(Self {
            solver,
            system,
            targets,
            coefficients,
            degree: kind.total_degree() as f64 * factors as f64,
            watch: Watch {
                max_memory: solver.max_memory,
                observer: solver.observer.as_deref(),
            },
            primes: Primes::new(),
            rng: Rng::new(seed).fork(),
        })
    }

    fn checked_plan(mut self) -> Result<(Plan, Vec<AnyWitness>, f64), Error> {
        let mut failure = Error::Unverified;
        let mut doubt = 1.0;
        for _ in 0..ATTEMPTS {
            match self.attempt(&mut doubt) {
                Ok(Some(checked)) => return Ok(checked),
                Ok(None) => failure = Error::Unverified,
                // A point at which the rank drops can feign a contradiction, so it has to recur.
                Err(error @ Error::NoSolution(_)) if doubt > self.solver.error_bound => {
                    failure = error
                }
                Err(error @ Error::Undefined) => failure = error,
                Err(error) => return Err(error),
            }
        }
        Err(failure)
    }

    /// `None` after bad luck. `doubt` is the chance that all contradictions so far were feigned.
    fn attempt(&mut self, doubt: &mut f64) -> Result<Option<(Plan, Vec<AnyWitness>, f64)>, Error> {
        let chosen = self.choose(false)?;
        let chance = chosen.chance(self.degree)?;
        match chosen {
            Chosen::Word(black_box, fixed) => self.attempt_over(&black_box, fixed, chance, doubt),
            Chosen::Extended(black_box, fixed, _) => {
                self.attempt_over(&black_box, fixed, chance, doubt)
            }
        }
    }

    /// The same over a field in which a minor vanishes by this `chance`.
    fn attempt_over<F: Field>(
        &mut self,
        coefficients: &dyn BlackBox<F>,
        fixed: Fixed<F::Elem>,
        mut chance: f64,
        doubt: &mut f64,
    ) -> Result<Option<(Plan, Vec<AnyWitness>, f64)>, Error> {
        let (plan, witnesses) = self.planning(coefficients, fixed, |own, planner| {
            let first_pass = planner.independent();
            if let Err(Error::NoSolution(_)) = first_pass {
                *doubt *= chance;
            }
            let (independent, work) =
                first_pass.map(|(rows, echelon)| (rows, echelon.reducer.work))?;
            // A wrong plan needs an unlucky point, and then checks that all miss it.
            chance *= ATTEMPTS as f64;
            let points = own.fresh_points(&mut chance)?;
            // The checks run beside the recording, and leave the progress to it for as long as it lasts.
            let is_recording = AtomicBool::new(true);
            let observer = |stage, done, total| match planner.watch.observer {
                Some(observer) if !is_recording.load(Ordering::Relaxed) => {
                    observer(stage, done, total)
                }
                _ => ControlFlow::Continue(()),
            };
            let watch = Watch {
                observer: Some(&observer),
                ..planner.watch
            };
            let record = || {
                let plan = planner.record(independent.clone(), work);
                is_recording.store(false, Ordering::Relaxed);
                plan
            };
            let check = || -> Result<Option<Vec<_>>, Error> {
                let witness =
                    |point: FreshPoint| point.witness(planner.system, &independent, watch);
                points.into_iter().map(witness).collect()
            };
            let (plan, witnesses) = parallel::join(independent.len() >= LARGE_RANK, record, check);
            Ok((plan?, witnesses?))
        })?;
        let Some(witnesses) = witnesses else {
            return Ok(accident());
        };
        for witness in &witnesses {
            if !witness.admits_tape(&plan, self.coefficients)? {
                return Ok(accident());
            }
        }
        Ok(Some((plan, witnesses, chance)))
    }

    /// As many as bring the `chance` that they all miss a wrong plan below the error bound.
    fn fresh_points(&mut self, chance: &mut f64) -> Result<Vec<FreshPoint>, Error> {
        let mut points = Vec::new();
        while points.is_empty() || *chance > self.solver.error_bound {
            let chosen = self.choose(false)?;
            *chance *= chosen.chance(self.degree)?;
            points.push(match chosen {
                Chosen::Word(own, fixed) => {
                    FreshPoint::Word(own.field(), self.sample(&own, fixed)?, self.rng.fork())
                }
                Chosen::Extended(own, fixed, _) => {
                    FreshPoint::Extended(own.field(), self.sample(&own, fixed)?, self.rng.fork())
                }
            });
        }
        Ok(points)
    }

    /// If it `is_for_speed`, a prime is one that suits the vector lanes.
    pub fn choose(&mut self, is_for_speed: bool) -> Result<Chosen<'a>, Error> {
        if let Some(point) = self.coefficients.related_point(&mut self.rng)? {
            let black_box = self
                .coefficients
                .over_extension(point.field())
                .ok_or(Error::Undefined)?;
            let fixed = (0..black_box.variables()).zip(point.coordinates().iter().copied());
            return Ok(Chosen::Extended(black_box, fixed.collect(), point.bits()));
        }
        let field = match (self.solver.modulus, self.solver.imaginary) {
            (Some(field), _) => field,
            _ if is_for_speed => self.primes.fourier(&mut self.rng),
            (None, Some(_)) => self.primes.uniform_with_imaginary_unit(&mut self.rng),
            (None, None) => self.primes.uniform(&mut self.rng),
        };
        let imaginary = self.solver.imaginary;
        let fixed = imaginary.and_then(|variable| Some((variable, imaginary_unit(&field)?)));
        if let Some(extension) = generic_extension(field, self.degree)
            && let Some(black_box) = self.coefficients.over_extension(extension)
        {
            let lifted =
                fixed.map(|(variable, unit)| (variable, extension.embed(field.value(unit))));
            return Ok(Chosen::Extended(
                black_box,
                Vec::from_iter(lifted),
                extension.bits(),
            ));
        }
        let black_box = self.coefficients.modulo(field).ok_or(Error::Undefined)?;
        Ok(Chosen::Word(black_box, Vec::from_iter(fixed)))
    }

    fn sample<F: Field>(
        &mut self,
        coefficients: &dyn BlackBox<F>,
        fixed: Fixed<F::Elem>,
    ) -> Result<Sample<F::Elem>, Error> {
        require(
            coefficients.outputs() >= self.system.coefficients().max(1),
            "the box has fewer outputs than the system has coefficients",
        )?;
        let is_known = fixed
            .iter()
            .all(|&(variable, _)| variable < coefficients.variables());
        require(is_known, "the imaginary unit is not among the variables")?;
        Sample::draw(coefficients, fixed, &mut self.rng)
    }

    /// Does `work` with a planner at a random point.
    pub fn planning<F: Field, T>(
        &mut self,
        coefficients: &dyn BlackBox<F>,
        fixed: Fixed<F::Elem>,
        work: impl FnOnce(&mut Self, Planner<'_, F>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let sample = self.sample(coefficients, fixed)?;
        // The tape is replayed at other values of the fixed variables, so what depends on one is no constant.
        let other = self.sample(coefficients, Vec::new())?;
        let pairs = sample.coefficients.iter().zip(&other.coefficients);
        let is_constant: Vec<bool> = pairs.map(|(a, b)| a == b).collect();
        let targets = self.targets.clone();
        let planner = Planner {
            system: self.system,
            targets: &targets,
            field: coefficients.field(),
            coefficients: &sample.coefficients,
            is_constant: &is_constant,
            watch: self.watch,
        };
        work(self, planner)
    }
}

fn accident<T>() -> Option<T> {
    let cause = "the rank or a zero was an accident of the point";
    tracing::info!(cause, "an attempt failed");
    None
}
