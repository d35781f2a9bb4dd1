//! Known polynomials go in as black boxes, and must come out again.

mod adaptive;
mod fields;
mod journal;
mod methods;
mod refusals;
mod rough;

use rks_field::Rng;
use rks_interp::{
    Answers, BlackBox, BoxError, Degrees, Field, Hints, Interpolator, Points, Polynomial,
    Progression, Report, Residue, WordField,
};
use rks_poly::Expanded;

fn field() -> WordField {
    WordField::new(4_589_086_656_430_080_001).unwrap()
}

fn with_support<F: Field>(
    field: &F,
    support: impl IntoIterator<Item = Vec<u64>>,
) -> Polynomial<F::Elem> {
    let mut rng = Rng::new(99);
    let support = Vec::from_iter(support);
    Polynomial::from_terms(
        field,
        support[0].len(),
        support
            .into_iter()
            .map(|exponents| (field.random_unit(&mut rng), exponents)),
    )
}

fn random_support(variables: usize, degree: u64, terms: usize) -> Vec<Vec<u64>> {
    let mut rng = Rng::new(terms as u64);
    (0..terms)
        .map(|_| (0..variables).map(|_| rng.below(degree + 1)).collect())
        .collect()
}

/// Known polynomials as a box that states these degrees.
struct Known(Expanded<WordField>, Option<Degrees>);

impl Known {
    fn bounded(polynomials: Vec<Polynomial<Residue>>) -> Self {
        let expanded = Expanded::new(&field(), polynomials);
        let degrees = expanded.degrees();
        Self(expanded, degrees)
    }

    fn of(support: impl IntoIterator<Item = Vec<u64>>) -> Self {
        Self::bounded(vec![with_support(&field(), support)])
    }

    fn terms(&self) -> u64 {
        self.0.polynomials()[0].len() as u64
    }

    fn recovered_by(&self, options: Interpolator) -> Report {
        let found = options.run(self).unwrap();
        assert!(found.results() == self.0.polynomials());
        found.report().clone()
    }
}

impl BlackBox<WordField> for Known {
    fn field(&self) -> WordField {
        self.0.field()
    }

    fn variables(&self) -> usize {
        self.0.variables()
    }

    fn outputs(&self) -> usize {
        self.0.outputs()
    }

    fn hints(&self) -> Hints {
        match &self.1 {
            Some(degrees) => self.0.hints().with_degrees(degrees.clone()),
            None => self.0.hints(),
        }
    }

    fn evaluate(
        &self,
        points: Points<Residue>,
        answers: &mut Answers<Residue>,
    ) -> Result<(), BoxError> {
        self.0.evaluate(points, answers)
    }

    fn evaluate_progression(
        &self,
        progression: Progression<Residue>,
        answers: &mut Answers<Residue>,
    ) -> Result<(), BoxError> {
        self.0.evaluate_progression(progression, answers)
    }
}
