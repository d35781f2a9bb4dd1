//! Lifts a table factor by factor and row by row. What is finished drops out of further primes.
//!
//! Over factors that are primitive, a numerator is integer up to one constant, and so needs half the
//! primes that fractions do. A factor that was interpolated is monic at first. The images of the rows
//! that have it wait until it is exact, and are then scaled to its primitive form.
//!
//! The loop of `remaindering.rs` cannot serve, since it keeps one list open until all of it is confirmed.

use rks_field::parallel::Tasks;
use rks_field::{Field, Residue, WordField, parallel, slices};
use rks_poly::{Monomials, Polynomial, Prober};
use rks_quotient::engine::{
    Denominators, Factor, Origin, Quotient, Refitted, Table, refit_table, term_limit,
};

use super::remaindering::Numbers;
use super::remainders::Remainders;
use super::source::{FirstImage, Source};
use super::unreduced::Unreduced;
use super::verification::Candidate;
use crate::content::{Constants, Exact, primitive, reduced};
use crate::schedule::{LEAST_DOUBTFUL, SURE_AT_ONE_PRIME, SURE_MARGIN};
use crate::{Error, Rational};

const RESIDUES_IN_A_TASK: usize = 1024;

/// The confirmed results, given the `first` image.
pub(super) fn lift(
    source: &mut Source<'_>,
    first: FirstImage,
    numbers: Numbers,
    max_bits: u64,
) -> Result<Table<Rational>, Error> {
    source
        .session
        .meter()
        .announce("finding exact coefficients", 0);
    let mut lifting = Lifting::new(source, first, numbers, false);
    loop {
        if lifting.open_rows().is_empty() {
            screen(source, &mut lifting)?;
        }
        if lifting.open_rows().is_empty() {
            let mut table = lifting.take_table();
            if !lifting.is_factored {
                source.session.meter().announce("expanding denominators", 0);
                table = table.expanded(&Exact, term_limit::<WordField>(source.session))?;
            }
            if source.confirm(Candidate::Table(&table))? {
                return Ok(table);
            }
            lifting.reopen(table);
        }
        if lifting.bits > max_bits {
            return Err(Error::CoefficientLimit(max_bits));
        }
        let open = lifting.open_rows();
        let outputs = lifting.rows.len();
        source
            .session
            .meter()
            .count_outputs(outputs - open.len(), outputs);
        let fitted = source.refit(&|session, black_box| {
            let field = black_box.field();
            let exact = |i: usize| Some(reduced(&field, lifting.factors[i].exact.as_ref()?));
            let fitted = refit_table(session, black_box, &lifting.model, &open, &exact);
            Ok(fitted?)
        })?;
        match fitted {
            Some((field, fitted)) => {
                source
                    .session
                    .meter()
                    .announce("finding exact coefficients", 0);
                lifting.push(field, &open, fitted)
            }
            None => {
                // The cause may be a wrong guess at a factor's numbers, which the next prime would repeat.
                let first = source.explore()?;
                lifting = Lifting::new(source, first, numbers, true);
            }
        }
    }
}

/// Reopens the rows that have finished by chance. Among thousands, some do, and one probe at a further
/// prime finds them for far less than a failed check would cost.
fn screen(source: &mut Source<'_>, lifting: &mut Lifting) -> Result<(), Error> {
    let is_doubtful = |row: &LiftedNumerator| {
        let bits = row.remainders.bits();
        let sure = if bits > 64 {
            bits - SURE_MARGIN
        } else {
            SURE_AT_ONE_PRIME
        };
        row.exact
            .as_ref()
            .is_some_and(|exact| exact.is_longer_than(sure))
    };
    let marks = parallel::map_each_of(&lifting.rows, &is_doubtful);
    let doubtful: Vec<usize> = (0..marks.len()).filter(|&output| marks[output]).collect();
    if doubtful.len() < LEAST_DOUBTFUL {
        return Ok(());
    }
    let wrong = source.refit(&|session, black_box| {
        let field = black_box.field();
        let meter = session.meter();
        meter.announce("checking", 1);
        let (points, columns) = Prober::new(black_box, &meter).sample(1, || {
            let point = field.random_units(black_box.variables(), session.rng());
            (point.clone(), point)
        })?;
        // As a fraction, which spares the inversions.
        let value = |monomials: &Monomials, numbers: &[Rational]| {
            Rational::combination(&field, numbers, &monomials.values(&field, &points[0]))
        };
        let exact_factors = lifting.factors.iter().flat_map(|factor| &factor.exact);
        let factors: Vec<_> = exact_factors
            .map(|factor| value(factor.monomials(), factor.coefficients())[0])
            .collect();
        let is_wrong = |&output: &usize| {
            let model = &lifting.model.rows[output];
            let exact = lifting.rows[output].exact.as_ref().expect("it is finished");
            let [top, bottom] = value(model.numerator.monomials(), &exact.numbers);
            let bottom = field.mul(bottom, exact.denominator.residues(&field)[0]);
            top != model.cleared(&field, field.mul(columns[output][0], bottom), &factors)
        };
        Ok(Some(parallel::map_each_of(&doubtful, &|output| {
            is_wrong(output).then_some(*output)
        })))
    })?;
    for output in wrong.into_iter().flat_map(|(_, wrong)| wrong).flatten() {
        lifting.rows[output].exact = None;
        lifting.rows[output].remainders.distrust();
    }
    Ok(())
}

struct LiftedFactor {
    /// Those of its monic form.
    remainders: Remainders,
    /// It was monic in this many images, which are the first.
    monic_images: usize,
    exact: Option<Polynomial<Rational>>,
}

#[derive(Clone)]
struct LiftedNumerator {
    /// The images that wait for a factor, each with the place of its prime.
    waiting: Vec<(usize, Vec<Residue>)>,
    remainders: Remainders,
    exact: Option<ExactNumerator>,
}

/// If the result keeps its factors these are integers, and otherwise the denominator is 1.
#[derive(Clone)]
struct ExactNumerator {
    numbers: Vec<Rational>,
    denominator: Rational,
}

impl ExactNumerator {
    /// Whether some coefficient in lowest terms has more `bits`.
    fn is_longer_than(&self, bits: u64) -> bool {
        let is_longer = |number: &Rational| {
            number.bits() + self.denominator.bits() > bits
                && (number / &self.denominator).bits() > bits
        };
        self.numbers.iter().any(is_longer)
    }
}

struct Lifting {
    /// The monomials of the first image.
    model: Table<()>,
    is_factored: bool,
    numbers: Numbers,
    fields: Vec<WordField>,
    /// About the bits in the product of their primes.
    bits: u64,
    factors: Vec<LiftedFactor>,
    rows: Vec<LiftedNumerator>,
}

impl Lifting {
    /// If it `is_wary`, the factors' numbers must stand out as if a guess at them had been wrong.
    fn new(
        source: &Source<'_>,
        (field, mut model): FirstImage,
        numbers: Numbers,
        is_wary: bool,
    ) -> Self {
        let row = LiftedNumerator {
            waiting: Vec::new(),
            remainders: Remainders::following(source.session.revision()),
            exact: None,
        };
        let mut empty = row.remainders.clone();
        if is_wary {
            empty.distrust();
        }
        let mut fitted = Refitted {
            factors: Default::default(),
            numerators: Vec::new(),
        };
        let mut shapes = Vec::new();
        for Quotient { numerator, powers } in std::mem::take(&mut model.rows) {
            let (monomials, residues) = numerator.into_parts();
            let numerator = Polynomial::from_sorted(monomials, vec![(); residues.len()]);
            shapes.push(Quotient { numerator, powers });
            fitted.numerators.push(residues);
        }
        let mut factors = Vec::new();
        for (index, Factor { polynomial, origin }) in model.factors.iter().enumerate() {
            let exact = match *origin {
                Origin::Integers => Some(polynomial.clone().map(|c| field.signed_value(c).into())),
                Origin::Stated(index) => Some(source.request.stated[index].clone()),
                Origin::Output(_) => {
                    let residues = polynomial.coefficients().to_vec();
                    fitted.factors.insert(index, residues);
                    None
                }
            };
            factors.push(LiftedFactor {
                remainders: empty.clone(),
                monic_images: 0,
                exact,
            });
        }
        let rows = vec![row; shapes.len()];
        let mut lifting = Self {
            model: Table {
                rows: shapes,
                ..model.map(drop)
            },
            is_factored: source.request.denominators == Some(Denominators::Factored),
            numbers,
            fields: Vec::new(),
            bits: 0,
            factors,
            rows,
        };
        lifting.push(field, &lifting.open_rows(), fitted);
        lifting
    }

    fn open_rows(&self) -> Vec<usize> {
        (0..self.rows.len())
            .filter(|&row| self.rows[row].exact.is_none())
            .collect()
    }

    /// Takes an image of the `open` rows, and finishes what it can.
    fn push(&mut self, field: WordField, open: &[usize], fitted: Refitted) {
        self.fields.push(field);
        self.bits += u64::from(field.modulus().ilog2());
        for (index, residues) in fitted.factors {
            let factor = &mut self.factors[index];
            factor.monic_images = self.fields.len();
            factor.remainders.push(&field, &residues);
            if let Some(numbers) = likely(&mut factor.remainders, Numbers::Either) {
                let model = &self.model.factors[index].polynomial;
                factor.exact = Some(primitive(Polynomial::from_sorted(
                    model.monomials().clone(),
                    numbers.into_fractions(),
                )));
            }
        }
        for (&output, residues) in open.iter().zip(fitted.numerators) {
            self.rows[output]
                .waiting
                .push((self.fields.len() - 1, residues));
        }
        let rows = self.rows.iter_mut().enumerate();
        let mut waiting: Vec<_> = rows.filter(|(_, row)| !row.waiting.is_empty()).collect();
        let finish = |(output, row): &mut (usize, &mut LiftedNumerator)| {
            let output = *output;
            let powers = &self.model.rows[output].powers;
            let is_waiting = powers
                .iter()
                .any(|power| self.factors[power.factor].exact.is_none());
            if is_waiting {
                return;
            }
            for (place, mut residues) in std::mem::take(&mut row.waiting) {
                let field = &self.fields[place];
                for power in powers {
                    let factor = &self.factors[power.factor];
                    if place < factor.monic_images
                        && let Some(exact) = &factor.exact
                    {
                        let leading = field.embed_big(&exact.coefficients()[0].numerator());
                        let scale = field.pow(leading, power.exponent.into());
                        slices::scale(field, &mut residues, scale);
                    }
                }
                row.remainders.push(field, &residues);
            }
            row.exact = likely(&mut row.remainders, self.numbers).map(|found| {
                let (numbers, denominator) = if self.is_factored {
                    found.into_integers()
                } else {
                    (found.into_fractions(), Rational::ONE)
                };
                ExactNumerator {
                    numbers,
                    denominator,
                }
            });
        };
        // The last rows to stay open are few and long, so a task has about so many residues.
        let terms: usize = waiting.iter().map(|(_, row)| row.waiting[0].1.len()).sum();
        let grain = (RESIDUES_IN_A_TASK * waiting.len())
            .div_ceil(terms.max(1) * self.fields.len())
            .max(1);
        waiting
            .chunks_mut(grain)
            .par_each(|rows| rows.iter_mut().for_each(finish));
    }

    /// The table, once all rows are finished. If it keeps its factors, it takes the model's monomials too.
    fn take_table(&mut self) -> Table<Rational> {
        let mut factors = Vec::new();
        for (lifted, &Factor { origin, .. }) in self.factors.iter().zip(&self.model.factors) {
            let polynomial = lifted.exact.clone().expect("the rows have waited for it");
            factors.push(Factor { polynomial, origin });
        }
        let mut constants = Constants::default();
        let mut rows = Vec::new();
        for (lifted, model) in self.rows.iter_mut().zip(&mut self.model.rows) {
            let exact = lifted.exact.take().expect("the row is finished");
            let shape = if self.is_factored {
                std::mem::replace(&mut model.numerator, Polynomial::zero(0))
            } else {
                model.numerator.clone()
            };
            let mut row = Quotient {
                numerator: Polynomial::from_sorted(shape.into_parts().0, exact.numbers),
                powers: model.powers.clone(),
            };
            constants.divide(&mut factors, &mut row, exact.denominator);
            rows.push(row);
        }
        Table { factors, rows }
    }

    /// Goes on with all rows, after their `table` has failed its check.
    fn reopen(&mut self, table: Table<Rational>) {
        for row in &mut self.rows {
            row.remainders.distrust();
        }
        if self.is_factored {
            for (model, row) in self.model.rows.iter_mut().zip(table.rows) {
                model.numerator = row.numerator.map(drop);
            }
        }
    }
}

/// The numbers, if the primes so far seem to be enough.
fn likely(remainders: &mut Remainders, numbers: Numbers) -> Option<Unreduced> {
    match numbers {
        Numbers::Integers => remainders.integers().map(Unreduced::of_integers),
        _ => remainders
            .integers_unlike_fractions()
            .map(Unreduced::of_integers)
            .or_else(|| remainders.unreduced()),
    }
}
