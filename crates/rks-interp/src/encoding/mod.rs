//! How exponent vectors are read from field elements.
//!
//! Scaling the variables by β multiplies a term by βᵉ. One such factor has room for the exponents of
//! only some variables, which form a *bundle*. Each bundle costs about one probe a term.

mod factorization;
mod logarithm;
mod space;

pub(crate) use space::Space;

use std::borrow::Cow;
use std::sync::OnceLock;

use rks_diversify::Scaling;
use rks_field::{DiscreteLog, Field, LogBase};
use rks_poly::LinearHash;
use rks_univariate::Context;

use crate::Error;
use crate::engine::schedule::LAST_RESORTS;
use factorization::PrimeBundle;
use logarithm::LogBundle;

/// Readings of up to this many terms share their tables, since there may be thousands of them.
const FEW_TERMS: usize = 64;

/// A table for each logarithmic bundle.
type Tables<F> = Vec<Option<DiscreteLog<F>>>;

#[derive(Clone, Debug)]
enum Bundle<F: Field> {
    Log(LogBundle<F>),
    Primes(PrimeBundle),
}

/// The fewest bundles that hold the free variables of a [`Space`]. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Encoding<F: Field> {
    field: F,
    space: Space,
    bundles: Vec<Bundle<F>>,
    small_tables: OnceLock<Tables<F>>,
}

impl<F: Field> Encoding<F> {
    /// A logarithm may `search` this many values beyond the smooth part, if that saves a bundle.
    pub fn new(context: &Context<F>, space: Space, search: u64) -> Result<Self, Error> {
        let field = *context.field();
        let group = context.group();
        let logs = |span| {
            LogBundle::pack(group, &space, span)
                .map(|bundles| bundles.into_iter().map(Bundle::Log).collect::<Vec<_>>())
        };
        let primes = || {
            PrimeBundle::pack(&field, &space)
                .map(|bundles| bundles.into_iter().map(Bundle::Primes).collect())
        };
        // Of equally short plans the first is the fastest to read.
        let mut best = logs(1);
        if best.as_ref().is_none_or(|bundles| bundles.len() > 1) {
            best = [best, primes(), logs(search)]
                .into_iter()
                .flatten()
                .min_by_key(Vec::len);
        }
        let bundles = best
            .or_else(|| LAST_RESORTS.into_iter().find_map(|bits| logs(1 << bits)))
            .ok_or_else(|| {
                let widest = space.free().map(|i| space.span(i).width()).max();
                let limit_bits = (LogBase::limit(group) as f64 + 1.0).log2();
                Error::DegreeTooLarge {
                    subject: "one variable",
                    solver: "a discrete logarithm",
                    bits: (widest.unwrap_or(0) as f64).log2(),
                    limit_bits,
                }
            })?;
        Ok(Self {
            field,
            space,
            bundles,
            small_tables: OnceLock::new(),
        })
    }

    pub fn space(&self) -> &Space {
        &self.space
    }

    /// At least the binary logarithm of the chance that random elements spell a monomial.
    pub fn log_fill(&self) -> i64 {
        let bits = |count: u128| i64::from(u128::BITS - (count.max(1) - 1).leading_zeros());
        let count = self.space.count();
        let monomials = if count < usize::MAX {
            bits(count as u128)
        } else {
            self.space
                .free()
                .map(|i| bits(u128::from(self.space.span(i).steps()) + 1))
                .sum()
        };
        (monomials - (self.field.order().bits() as i64 - 1) * self.bundles.len() as i64).min(0)
    }

    pub fn bundles(&self) -> usize {
        self.bundles.len()
    }

    /// The β of one bundle. It is 1 for the variables outside it.
    pub fn scaling(&self, bundle: usize) -> Scaling<F> {
        let mut scaling = vec![self.field.one(); self.space.variables()];
        match &self.bundles[bundle] {
            Bundle::Log(bundle) => bundle.fill_scaling(&self.field, &self.space, &mut scaling),
            Bundle::Primes(bundle) => bundle.fill_scaling(&self.field, &mut scaling),
        }
        Scaling::new(&self.field, scaling).expect("roots of unity and primes below p are units")
    }

    /// Builds the tables for reading about `expected` terms.
    pub fn decoder(&self, expected: usize) -> Decoder<'_, F> {
        let build = |expected: usize| -> Tables<F> {
            let table = |bundle: &Bundle<F>| match bundle {
                Bundle::Log(bundle) => Some(DiscreteLog::new(bundle.base(), expected)),
                Bundle::Primes(_) => None,
            };
            self.bundles.iter().map(table).collect()
        };
        let tables = if expected <= FEW_TERMS {
            Cow::Borrowed(self.small_tables.get_or_init(|| build(FEW_TERMS / 2)))
        } else {
            Cow::Owned(build(expected))
        };
        Decoder {
            encoding: self,
            tables,
        }
    }
}

pub(crate) struct Decoder<'a, F: Field> {
    encoding: &'a Encoding<F>,
    tables: Cow<'a, Tables<F>>,
}

/// Candidates for terms, from which each bundle removes those that it cannot read.
pub(crate) struct Reading {
    width: usize,
    /// The original index of each survivor.
    pub survivors: Vec<usize>,
    pub packed: Vec<u64>,
    degrees: Vec<u128>,
}

impl Reading {
    /// Keeps the candidates for which `keep(place, packed, degree)` holds. It may add to both.
    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(usize, &mut [u64], &mut u128) -> bool) {
        let width = self.width;
        let mut kept = 0;
        for place in 0..self.survivors.len() {
            let packed = &mut self.packed[place * width..][..width];
            if keep(place, packed, &mut self.degrees[place]) {
                self.survivors[kept] = self.survivors[place];
                self.degrees[kept] = self.degrees[place];
                for word in 0..width {
                    self.packed[kept * width + word] = self.packed[place * width + word];
                }
                kept += 1;
            }
        }
        self.survivors.truncate(kept);
        self.degrees.truncate(kept);
        self.packed.truncate(kept * width);
    }

    /// Keeps the candidates that hash to the bucket they were read from, as a true term does. `home` gives
    /// that bucket for a candidate's original index.
    pub fn retain_at_home(&mut self, hash: &LinearHash, home: impl Fn(usize) -> usize) {
        let mut hashes = vec![0; self.survivors.len()];
        hash.fill(&self.packed, &mut hashes);
        let homes: Vec<usize> = self.survivors.iter().map(|&index| home(index)).collect();
        self.retain(|place, _, _| hashes[place] as usize == homes[place]);
    }
}

impl<F: Field> Decoder<'_, F> {
    pub fn begin(&self, count: usize) -> Reading {
        let width = self.encoding.space.layout().words();
        Reading {
            width,
            survivors: (0..count).collect(),
            packed: vec![0; count * width],
            degrees: vec![0; count],
        }
    }

    /// Reads one bundle. `factors` has the βᵉ of each survivor.
    pub fn read(&self, bundle: usize, factors: &[F::Elem], reading: &mut Reading) {
        let field = &self.encoding.field;
        let space = &self.encoding.space;
        match (&self.encoding.bundles[bundle], &self.tables[bundle]) {
            (Bundle::Log(bundle), Some(table)) => {
                let logs = table.logs(factors);
                reading.retain(|place, packed, degree| {
                    logs[place].is_some_and(|log| bundle.unpack(space, log, packed, degree))
                });
            }
            (Bundle::Primes(bundle), _) => {
                let mut digits = vec![0; field.digit_count()];
                reading.retain(|place, packed, degree| {
                    field.decompose(factors[place], &mut digits);
                    digits[1..].iter().all(|&digit| digit == 0)
                        && bundle.unpack(space, digits[0], packed, degree)
                });
            }
            (Bundle::Log(_), None) => unreachable!("every logarithmic bundle has a table"),
        }
    }

    /// After the last bundle: applies the bounds on the total degree.
    pub fn finish(&self, reading: &mut Reading) {
        reading.retain(|_, packed, degree| self.encoding.space.complete(packed, *degree));
    }
}
