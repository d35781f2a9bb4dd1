//! Outputs that are constant multiples of others. Symmetries make most of a large reduction's so, and only one of
//! each kind has to be found.
//!
//! Two probes show them: multiples have the same quotient of their two values.

use num_bigint::BigInt;
use rks_field::{Extension, Field, Residue, WordField, parallel, slices};
use rks_interp::engine::Session;
use rks_poly::wrapping::selection;
use rks_poly::{BlackBox, ProbeError, Prober};
use rks_quotient::engine::Table;
use rks_rational::engine::{Primes, fraction};
use rustc_hash::FxHashMap;

use crate::content::{Constants, multiply, scaled};
use crate::schedule::SURE_MARGIN;
use crate::{Error, Kind, ModularBox, Rational};

/// Fewer multiples than one output in so many are not worth the copying.
const LEAST_SHARE: usize = 8;

pub(super) struct Multiples {
    /// The first output of each kind, ascending.
    distinct: Vec<usize>,
    /// For each output, the place of its kind, and what the first of that is multiplied by.
    kinds: Vec<usize>,
    ratios: Vec<Rational>,
}

impl Multiples {
    /// `None` unless the box has many.
    pub fn find(session: &mut Session, black_box: &dyn ModularBox) -> Result<Option<Self>, Error> {
        // Modulo the primes that suit transforms, a power of two looks like a short fraction.
        let field = Primes::new().uniform(session.rng());
        let Some(reduced) = black_box.modulo(field) else {
            return Ok(None);
        };
        let meter = session.meter();
        meter.announce("comparing outputs", 2);
        let draw = || ((), field.random_units(reduced.variables(), session.rng()));
        let columns = match Prober::new(&*reduced, &meter).sample(2, draw) {
            Err(ProbeError::Declined) => return Ok(None),
            outcome => outcome?.1,
        };
        let found = Self::of_values(&field, &columns);
        let copies = columns.len() - found.distinct.len();
        Ok((copies * LEAST_SHARE >= columns.len()).then_some(found))
    }

    fn of_values(field: &WordField, columns: &[Vec<Residue>]) -> Self {
        let unit = |column: &Vec<Residue>| {
            if field.is_zero(column[0]) {
                field.one()
            } else {
                column[0]
            }
        };
        let mut inverses: Vec<Residue> = columns.iter().map(unit).collect();
        slices::invert(field, &mut inverses);
        let modulus = BigInt::from(field.modulus());
        let mut known_ratios = FxHashMap::default();
        let mut places = FxHashMap::default();
        let mut found = Self {
            distinct: Vec::new(),
            kinds: Vec::new(),
            ratios: Vec::new(),
        };
        for (output, column) in columns.iter().enumerate() {
            let next = found.distinct.len();
            let key = [0, 1].map(|point| field.mul(column[point], inverses[output]));
            let kind = *places.entry(key).or_insert(next);
            let ratio = found.distinct.get(kind).and_then(|&first| {
                let ratio = field.mul(unit(column), inverses[first]);
                let read = || {
                    let (top, bottom) =
                        fraction(&field.value(ratio).into(), &modulus, SURE_MARGIN)?;
                    Rational::new(top, bottom)
                };
                known_ratios.entry(ratio).or_insert_with(read).clone()
            });
            found.distinct.extend(ratio.is_none().then_some(output));
            found.kinds.push(if ratio.is_some() { kind } else { next });
            found.ratios.push(ratio.unwrap_or(Rational::ONE));
        }
        found
    }

    /// One for each output.
    pub fn ratios(&self) -> &[Rational] {
        &self.ratios
    }

    /// Whether all outputs can have these `values`, given the images of the `ratios`.
    pub fn admits<F: Field>(&self, field: &F, ratios: &[F::Elem], values: &[F::Elem]) -> bool {
        let mut outputs = self.kinds.iter().zip(ratios).zip(values);
        outputs
            .all(|((&kind, &ratio), &value)| value == field.mul(ratio, values[self.distinct[kind]]))
    }

    /// The table of all outputs, from that of the distinct ones. If it `is_factored`, the numerators stay integer.
    pub fn spread(&self, mut table: Table<Rational>, is_factored: bool) -> Table<Rational> {
        let outputs: Vec<usize> = (0..self.kinds.len()).collect();
        let copies = parallel::map_each_of(&outputs, &|&output| {
            let kind = self.kinds[output];
            let mut row = (self.distinct[kind] != output).then(|| table.rows[kind].clone())?;
            let ratio = &self.ratios[output];
            if is_factored {
                let constant = multiply(&table.factors, &mut row, ratio);
                return Some((row, constant));
            }
            row.numerator = scaled(row.numerator, ratio);
            Some((row, Rational::ONE))
        });
        let mut constants = Constants::default();
        let mut distinct = std::mem::take(&mut table.rows).into_iter();
        table.rows.reserve_exact(copies.len());
        for copy in copies {
            let own = || {
                (
                    distinct.next().expect("it is the first of its kind"),
                    Rational::ONE,
                )
            };
            let (mut row, constant) = copy.unwrap_or_else(own);
            constants.divide(&mut table.factors, &mut row, constant);
            table.rows.push(row);
        }
        table
    }
}

/// The distinct outputs of a box.
pub(super) struct Distinct<'a> {
    pub inner: &'a dyn ModularBox,
    pub multiples: &'a Multiples,
}

impl Distinct<'_> {
    fn wrap<'b, F: Field>(&'b self, inner: Box<dyn BlackBox<F> + 'b>) -> Box<dyn BlackBox<F> + 'b> {
        // The caller notices that the box has changed its size.
        if inner.outputs() != self.multiples.kinds.len() {
            return inner;
        }
        selection(inner, &self.multiples.distinct)
    }
}

impl ModularBox for Distinct<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(self.wrap(self.inner.modulo(field)?))
    }

    fn over_extension(&self, field: Extension) -> Option<Box<dyn BlackBox<Extension> + '_>> {
        Some(self.wrap(self.inner.over_extension(field)?))
    }

    fn kind(&self) -> Kind {
        self.inner.kind()
    }

    fn coefficient_bits(&self) -> Option<u64> {
        self.inner.coefficient_bits()
    }

    fn is_integral(&self) -> bool {
        self.inner.is_integral()
    }
}
