//! What is known about all outputs while their denominators are found.

use rks_field::sorting::Order;
use rks_field::{Field, Rng};
use rks_poly::Polynomial;
use rks_univariate::Fraction;
use rustc_hash::FxHashMap;

use super::basis::{Basis, Denominator};
use super::linear::LinearFinder;
use crate::clearing::Clearing;
use crate::curve::{AffineLine, Curves, Partial};
use crate::schedule;
use crate::table::{Quotient, Table};

/// An output, and the place of its denominator.
#[derive(Clone, Copy)]
pub(super) struct Output {
    pub index: usize,
    pub denominator: usize,
}

pub(super) struct State<'a, F: Field> {
    pub curves: Curves<'a, F>,
    pub schedule: &'static schedule::Denominators,
    pub line: &'a AffineLine<F::Elem>,
    pub basis: Basis<F>,
    pub finder: LinearFinder<'a, F>,
    /// The distinct ones on the line, by ascending degree.
    pub denominators: Vec<Denominator<F::Elem>>,
    /// The image of each numerator on the line.
    pub images: Vec<Vec<F::Elem>>,
    /// Each numerator, once it is found.
    pub numerators: Vec<Option<Polynomial<F::Elem>>>,
}

impl<'a, F: Field> State<'a, F> {
    /// Takes out the linear factors. An output that has no fraction on the line gets no denominator either.
    pub fn new(
        curves: Curves<'a, F>,
        line: &'a AffineLine<F::Elem>,
        fractions: &Partial<F>,
        stated: &'a [Polynomial<F::Elem>],
        rng: Rng,
    ) -> Self {
        let schedule = &curves.schedule.denominators;
        let mut state = Self {
            curves,
            schedule,
            line,
            basis: Basis::new(curves.field(), schedule),
            finder: LinearFinder::new(curves, line, stated, rng),
            denominators: Vec::new(),
            images: vec![Vec::new(); fractions.len()],
            numerators: vec![None; fractions.len()],
        };
        let mut sharing = FxHashMap::<&[F::Elem], Vec<usize>>::default();
        for (output, fraction) in fractions.iter().enumerate() {
            match fraction.as_ref().map(Fraction::sides) {
                Some([[], _]) => {
                    state.numerators[output] = Some(Polynomial::zero(line.origin.len()))
                }
                Some([numerator, denominator]) => {
                    sharing.entry(denominator).or_default().push(output);
                    state.images[output] = numerator.to_vec();
                }
                None => {}
            }
        }
        let mut sharing = Vec::from_iter(sharing);
        sharing.order_by_key(|(image, outputs)| (image.len(), outputs[0]));
        for (image, outputs) in sharing {
            let mut denominator = Denominator::new(outputs, image.to_vec());
            state.basis.divide(&mut denominator);
            state.finder.search(&mut state.basis, &mut denominator);
            state.denominators.push(denominator);
        }
        state
    }

    /// The outputs whose numerators are not found yet.
    pub fn open_outputs(&self) -> Vec<Output> {
        let mut open = Vec::new();
        for (denominator, shared) in self.denominators.iter().enumerate() {
            let outputs = shared.outputs.iter();
            open.extend(outputs.map(|&index| Output { index, denominator }));
        }
        open.retain(|output| self.numerators[output.index].is_none());
        open
    }

    /// These `outputs`, each times the known factors of its denominator.
    pub fn clearing(&self, outputs: &[Output]) -> Clearing<'_, F> {
        let row = |one: &Output| (one.index, &self.denominators[one.denominator].powers[..]);
        let rows: Vec<_> = outputs.iter().map(row).collect();
        Clearing::new(self.curves.ring(), &rows, &|i| self.basis.polynomial(i))
    }

    /// The total degrees of an output's numerator, and of the cofactor of its denominator.
    pub fn degrees(&self, output: &Output) -> [u64; 2] {
        let cofactor = &self.denominators[output.denominator].cofactor;
        [&self.images[output.index], cofactor].map(|image| image.len() as u64 - 1)
    }

    /// The table, with zero for any numerator that is not found.
    pub fn into_table(self) -> Table<F::Elem> {
        let zero = || Polynomial::zero(self.line.origin.len());
        let row = |numerator: Option<_>| Quotient::whole(numerator.unwrap_or_else(zero));
        let mut rows: Vec<_> = self.numerators.into_iter().map(row).collect();
        for denominator in &self.denominators {
            for &output in &denominator.outputs {
                rows[output].powers.clone_from(&denominator.powers);
            }
        }
        Table {
            factors: self.basis.factors,
            rows,
        }
    }
}
