//! Prony's method, after Ben-Or and Tiwari, on values from any source.
//!
//! Along the first progression of a [`Reader`], a polynomial of t terms is a sum of t geometric
//! sequences. So its values obey a linear recurrence of order t, which shows after 2t of them and
//! has the nodes as its roots. Each further progression then needs only t values.
//!
//! The caller decides how fast the first values come, since that depends on what they cost: they
//! are probes for a polynomial, solutions of small systems for a quotient, and univariate GCDs for a
//! GCD. Once no [`Sequence`] wants more, [`Reader::finish`] does the rest.

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng};
use rks_poly::{Columns, Degrees, Polynomial, Progression};
use rks_univariate::Recurrence;

use super::reader::Reader;

/// One polynomial on its way from values to terms.
#[derive(Debug)]
pub struct Sequence<F: Field> {
    recurrence: Recurrence<F>,
    state: State<F::Elem>,
}

#[derive(Debug)]
enum State<E> {
    Open,
    /// There are enough values to solve for every monomial within these bounds.
    Dense(Degrees),
    Nodes(Vec<E>),
    Read(Polynomial<E>),
}

impl<F: Field> From<Recurrence<F>> for Sequence<F> {
    fn from(recurrence: Recurrence<F>) -> Self {
        Self {
            recurrence,
            state: State::Open,
        }
    }
}

impl<F: Field> Sequence<F> {
    /// A sequence with no values yet.
    pub fn new(field: &F) -> Self {
        Recurrence::new(field).into()
    }

    /// The sequence of the constant 1.
    pub fn one(reader: &Reader<'_, F>) -> Self {
        let field = reader.context().field();
        let mut sequence = Self::new(field);
        sequence.catch_up(reader, &[field.one()]);
        sequence.state = State::Nodes(vec![field.one()]);
        sequence
    }

    /// Takes in those of `values` that are new. They are all values along the first progression so far.
    pub fn catch_up(&mut self, reader: &Reader<'_, F>, values: &[F::Elem]) {
        self.recurrence.catch_up(reader.context().ring(), values);
    }

    /// How many values to give it next, or 0 if it has enough.
    pub fn wanted(&self, reader: &Reader<'_, F>) -> usize {
        match self.state {
            State::Open => self.recurrence.wanted(reader.context()),
            _ => 0,
        }
    }

    /// The polynomial, if it has been read already.
    pub fn polynomial(&self) -> Option<&Polynomial<F::Elem>> {
        match &self.state {
            State::Read(polynomial) => Some(polynomial),
            _ => None,
        }
    }

    /// Has it solved for all monomials within `degrees`, of which there are at most as many as values.
    pub fn treat_as_dense(&mut self, degrees: &Degrees) {
        self.state = State::Dense(degrees.clone());
    }

    /// Solves for all monomials within guessed `degrees`, and takes the solution if the rest of
    /// `values` confirm it. It then gives the *connection polynomial*, which annihilates the values.
    pub fn try_dense(
        &mut self,
        reader: &Reader<'_, F>,
        degrees: &Degrees,
        values: &[F::Elem],
    ) -> Option<Vec<F::Elem>> {
        let ring = reader.context().ring();
        let raised = reader.raised(values);
        let polynomial = reader.read_dense(degrees, raised.clone())?;
        if polynomial.along(ring, reader.progression(0, values.len())) != raised {
            return None;
        }
        let connection = ring.annihilator(&reader.nodes_of(&polynomial));
        self.state = State::Read(polynomial);
        Some(connection)
    }

    /// For a sequence that has enough values: finds its nodes, and with one bundle also its terms.
    /// It gives the connection polynomial, or `None` if the values are no polynomial's.
    pub fn settle(&mut self, reader: &Reader<'_, F>, rng: &mut Rng) -> Option<Vec<F::Elem>> {
        let nodes = self.recurrence.nodes(reader.context(), rng)?;
        self.state = match reader.read(&nodes, &[self.recurrence.values()]) {
            Some(polynomial) => State::Read(polynomial),
            None => State::Nodes(nodes),
        };
        let mut connection = self.recurrence.characteristic_polynomial();
        connection.reverse();
        Some(connection)
    }

    /// The values that it needs along each further progression.
    fn order(&self) -> usize {
        match &self.state {
            State::Open => self.recurrence.order(),
            State::Nodes(nodes) => nodes.len(),
            State::Dense(_) | State::Read(_) => 0,
        }
    }

    fn read(
        self,
        reader: &Reader<'_, F>,
        further: &[&[F::Elem]],
        rng: &mut Rng,
    ) -> Option<Polynomial<F::Elem>> {
        let first = self.recurrence.values();
        let nodes = match self.state {
            State::Read(polynomial) => return Some(polynomial),
            State::Dense(degrees) => return reader.read_dense(&degrees, reader.raised(first)),
            State::Nodes(nodes) => nodes,
            // Most coefficients of a sparse GCD are zero, and need no tables.
            State::Open if self.recurrence.order() == 0 => {
                return Some(Polynomial::zero(reader.progression(0, 0).start().len()));
            }
            State::Open => self.recurrence.nodes(reader.context(), rng)?,
        };
        reader.read(&nodes, &[&[first], further].concat())
    }
}

/// One polynomial for each sequence, or `None` where the values are no polynomial's.
type Readings<E> = Vec<Option<Polynomial<E>>>;

impl<F: Field> Reader<'_, F> {
    /// The polynomials of `sequences`, none of which wants more values.
    ///
    /// `evaluate` is called with each further progression, and gives every sequence's values there.
    ///
    /// # Errors
    /// Those of `evaluate`.
    pub fn finish<E>(
        &self,
        sequences: Vec<Sequence<F>>,
        mut evaluate: impl FnMut(Progression<'_, F::Elem>) -> Result<Columns<F::Elem>, E>,
        rng: &mut Rng,
    ) -> Result<Readings<F::Elem>, E> {
        let order = sequences.iter().map(Sequence::order).max().unwrap_or(0);
        let mut further = Vec::new();
        for bundle in 1..self.bundles() {
            further.push(evaluate(self.progression(bundle, order))?);
        }
        Ok(self.read_all(sequences, &further, rng))
    }

    #[inline(never)]
    fn read_all(
        &self,
        sequences: Vec<Sequence<F>>,
        further: &[Columns<F::Elem>],
        rng: &mut Rng,
    ) -> Readings<F::Elem> {
        let tasks = sequences
            .into_iter()
            .enumerate()
            .map(|(index, sequence)| (index, sequence, rng.fork()));
        let read = |(index, sequence, mut rng): (usize, Sequence<F>, Rng)| {
            let further: Vec<_> = further.iter().map(|columns| &columns[index][..]).collect();
            sequence.read(self, &further, &mut rng)
        };
        tasks.par_map(read).collect()
    }
}
