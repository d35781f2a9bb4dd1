//! A black box some of whose variables have been given values.

use rks_expand::engine::relations;
use rks_expr::Program;
use rks_field::sorting::Order;
use rks_field::{Extension, Field, WordField};
use rks_lift::{BlackBox, Hints, Kind, ModularBox, Points, Revision};
use rks_poly::wrapping::{Batch, from_batch_fn};

use crate::error::Error;
use crate::job::Job;

type Boxed<'a, F> = Box<dyn BlackBox<F> + 'a>;

pub(crate) struct Composed<'a> {
    inner: &'a dyn ModularBox,
    /// Its outputs are the coordinates of the inner box.
    coordinates: Program,
}

impl<'a> Composed<'a> {
    /// The new variables follow those of the box's `names` that stay.
    pub fn new(job: &Job, inner: &'a dyn ModularBox, names: &[String]) -> Result<Self, Error> {
        let is_known =
            |name: &str| rks_expr::variable_name(name).is_some_and(|name| names.contains(&name));
        if let Some((name, _)) = job.values.iter().find(|(name, _)| !is_known(name)) {
            return Err(Error::input(format!(
                "`{name}` is given a value, but is no variable of the black box"
            )));
        }
        let text = names.join(";");
        let compile = |compiler: rks_expr::Compiler| {
            compiler
                .compile(&text)
                .map_err(|error| Error::input(error.message()))
        };
        let mut variables = compile(job.plain_compiler())?.variables().to_vec();
        variables.order_by_key(|variable| {
            names
                .iter()
                .position(|name| name == variable)
                .unwrap_or(names.len())
        });
        let coordinates = compile(job.plain_compiler().variables(variables))?;
        if relations(&coordinates).need_normal_form() {
            return Err(Error::input(
                "the value of a black box's variable must be a rational function",
            ));
        }
        Ok(Self { inner, coordinates })
    }

    pub fn variables(&self) -> &[String] {
        self.coordinates.variables()
    }
}

fn compose<'a, F: Field>(coordinates: Boxed<'a, F>, inner: Boxed<'a, F>) -> Boxed<'a, F> {
    let own = inner.hints();
    let hints = Hints::new()
        .with_batching(own.batching())
        .with_workers(own.workers());
    from_batch_fn(
        inner.field(),
        coordinates.variables(),
        inner.outputs(),
        hints,
        move |batch, answers| {
            let (columns, poles) = batch.collect(&*coordinates, None, &mut |_, _| Ok(()))?;
            let defined: Vec<_> = (0..batch.count())
                .filter(|point| poles.binary_search(point).is_err())
                .collect();
            let flat: Vec<_> = defined
                .iter()
                .flat_map(|&point| columns.iter().map(move |column| column[point]))
                .collect();
            let points = Batch::Points(Points::new(&flat, defined.len()));
            if poles.is_empty() {
                return points.ask(&*inner, answers);
            }
            let (values, declined) = points.collect(&*inner, None, &mut |_, _| Ok(()))?;
            for (output, values) in values.into_iter().enumerate() {
                defined
                    .iter()
                    .zip(values)
                    .for_each(|(&point, value)| answers.set(point, output, value));
            }
            let declined = declined.into_iter().map(|place| defined[place]);
            poles
                .into_iter()
                .chain(declined)
                .for_each(|point| answers.decline(point));
            Ok(())
        },
    )
}

impl ModularBox for Composed<'_> {
    fn modulo(&self, field: WordField) -> Option<Boxed<'_, WordField>> {
        Some(compose(
            self.coordinates.modulo(field)?,
            self.inner.modulo(field)?,
        ))
    }

    fn over_extension(&self, field: Extension) -> Option<Boxed<'_, Extension>> {
        Some(compose(
            self.coordinates.over_extension(field)?,
            self.inner.over_extension(field)?,
        ))
    }

    fn kind(&self) -> Kind {
        match self.inner.kind() {
            Kind::Quotient(_) => Kind::Quotient(None),
            _ => Kind::Unknown,
        }
    }

    fn revision(&self) -> Option<Revision> {
        self.inner.revision()
    }
}
