//! The first step of a job: from its input to something that can be evaluated.

use rks_expr::{Compiler, Program};
use rks_field::Rng;
use rks_lift::ModularBox;
use rks_lift::engine::Primes;

use crate::algebra::{Fold, expressions};
use crate::composed::Composed;
use crate::error::Error;
use crate::job::{Form, Job};
use crate::operation::Operation;
use crate::reader::Reader;
use crate::rules::Rules;
use crate::source::Source;
use crate::system::{self, Reduced};
use rks_expand::engine::relations;

pub(crate) enum Subject<'a> {
    Text(Box<Program>),
    System(Box<Reduced>),
    Box(&'a dyn ModularBox),
    Composed(Box<Composed<'a>>),
    /// The outputs of all these programs, which become one result.
    Operands(Vec<Program>, Fold),
}

/// A job whose input has been read, and whose system has been eliminated.
pub struct Prepared<'a> {
    pub(crate) job: &'a Job,
    pub(crate) subject: Subject<'a>,
    pub(crate) variables: Vec<String>,
    pub(crate) rules: Option<Rules>,
    pub(crate) notes: Vec<String>,
}

impl Job {
    /// Reads `sources`. Only a product and a GCD take more than one.
    ///
    /// # Errors
    /// If a text cannot be read, a system has no solution, or the settings contradict each other.
    pub fn prepare(&self, sources: &[Source]) -> Result<Prepared<'_>, Error> {
        let mut reader = Reader::new(self)?;
        let mut rules = None;
        let subject = match (&self.operation, sources) {
            (Operation::Product, _) => reader.operands(sources, Fold::Product)?,
            (Operation::Gcd, _) => reader.operands(sources, Fold::Gcd)?,
            (_, [] | [_, _, ..]) => return Err(Error::input("this operation takes one text")),
            (Operation::Expand, [source]) => reader.text(source, |compiler| compiler)?,
            (Operation::Determinants, [source]) => reader.text(source, Compiler::determinants)?,
            (Operation::Inverses, [source]) => reader.text(source, Compiler::inverses)?,
            (Operation::Ranks, [source]) => reader.text(source, Compiler::ranks)?,
            (Operation::MaximalMinors, [source]) => {
                reader.text(source, Compiler::maximal_minors)?
            }
            (Operation::EchelonForm, [source]) => reader.text(source, Compiler::echelon_form)?,
            (Operation::NullSpace, [source]) => reader.text(source, Compiler::null_space)?,
            (Operation::Collect(names), [source]) => {
                let forms = self.compiler(source).combinations(source.text(), names);
                let forms = forms.map_err(|error| source.error(&error))?;
                rules = Some(Rules::of_forms(&forms));
                Subject::Text(Box::new(reader.adopt(forms.coefficients().clone(), source)))
            }
            (Operation::Solve(unknowns), [source]) => {
                let (reduced, own) = system::reduce(&mut reader, source, unknowns)?;
                rules = Some(own);
                Subject::System(Box::new(reduced))
            }
        };
        reader.finish(subject, rules).with_series()
    }

    /// Takes a function that can only be evaluated. Unless the job declares its variables, they are x1, x2, ….
    ///
    /// # Errors
    /// If the operation needs a text, or the settings contradict each other or the box.
    pub fn prepare_box<'a>(&'a self, black_box: &'a dyn ModularBox) -> Result<Prepared<'a>, Error> {
        let mut prepared = Reader::new(self)?.finish(Subject::Box(black_box), None);
        let field = self
            .modulus
            .unwrap_or_else(|| Primes::new().fourier(&mut Rng::new(Rng::fresh_seed())));
        // A box that is undefined in the field fails when it runs.
        let count = black_box.modulo(field).map(|reduced| reduced.variables());
        match (count, &self.variables) {
            (Some(count), None) => {
                prepared.variables = (1..=count).map(|place| format!("x{place}")).collect()
            }
            (Some(count), Some(names)) if count != names.len() => {
                return Err(Error::input(format!(
                    "the black box has {count} variables, and {} are declared",
                    names.len()
                )));
            }
            _ => {}
        }
        if !self.values.is_empty() {
            let composed = Composed::new(self, black_box, &prepared.variables)?;
            prepared.variables = composed.variables().to_vec();
            prepared.subject = Subject::Composed(Box::new(composed));
        }
        match (&self.operation, &self.imaginary) {
            _ if !self.relations.is_empty()
                || self.imaginary.is_some() && self.modulus.is_some() =>
            {
                Err(Error::input(
                    "a relation, or an imaginary unit with a modulus, needs a text",
                ))
            }
            (Operation::Expand, Some(name))
                if self.imaginary_among(&prepared.variables).is_none() =>
            {
                Err(Error::input(format!(
                    "a black box gets `{name}` as a coordinate, so the variables must have it"
                )))
            }
            (Operation::Expand, _) => prepared.with_series(),
            _ => Err(Error::input("this operation needs a text")),
        }
    }
}

impl<'a> Reader<'a> {
    fn new(job: &'a Job) -> Result<Self, Error> {
        let is_plain = job.form == Form::Expanded && job.series.is_none();
        let conflict = match job.operation {
            Operation::Product | Operation::Gcd if !is_plain => {
                "a product or a GCD is given only expanded"
            }
            _ if !(job.error_bound > 0.0 && job.error_bound < 1.0) => {
                "the error bound must be between 0 and 1"
            }
            _ => {
                let notes = Vec::new();
                return Ok(Self { job, notes });
            }
        };
        Err(Error::input(conflict))
    }

    fn text(
        &mut self,
        source: &Source,
        purpose: fn(Compiler) -> Compiler,
    ) -> Result<Subject<'a>, Error> {
        let program = self.compile(&purpose(self.job.compiler(source)), source)?;
        Ok(Subject::Text(Box::new(program)))
    }

    fn operands(&mut self, sources: &[Source], fold: Fold) -> Result<Subject<'a>, Error> {
        let programs = sources
            .iter()
            .map(|source| self.compile(&self.job.compiler(source), source));
        let programs: Vec<_> = programs.collect::<Result<_, _>>()?;
        if programs
            .iter()
            .any(|program| relations(program).need_normal_form())
        {
            return Err(Error::input(
                "a product or a GCD of several operands knows no relations but that of an imaginary unit over the rationals; \
                 write one expression, or declare the functions",
            ));
        }
        Ok(Subject::Operands(programs, fold))
    }

    fn finish(self, subject: Subject<'a>, rules: Option<Rules>) -> Prepared<'a> {
        let declared = self.job.variables.as_deref();
        let variables = match &subject {
            Subject::Text(program) => program.variables().to_vec(),
            Subject::System(system) => system.reduction.coefficients().variables().to_vec(),
            Subject::Box(_) | Subject::Composed(_) => declared.unwrap_or_default().to_vec(),
            Subject::Operands(programs, _) if declared.is_none() => {
                rks_expr::natural_order(programs.iter().flat_map(Program::variables))
            }
            // A program lists the imaginary unit after the declared variables, if it has it and they do not.
            Subject::Operands(programs, _) => {
                let lists = programs.iter().map(Program::variables).chain(declared);
                let longest = lists.max_by_key(|names| names.len());
                longest.unwrap_or_default().to_vec()
            }
        };
        Prepared {
            job: self.job,
            subject,
            variables,
            rules,
            notes: self.notes,
        }
    }
}

impl Prepared<'_> {
    /// The text's program, or that of a system's coefficients.
    pub(crate) fn program(&self) -> Option<&Program> {
        match &self.subject {
            Subject::Text(program) => Some(program),
            Subject::System(system) => Some(system.reduction.coefficients()),
            _ => None,
        }
    }

    /// The place of the job's series variable, and the last order.
    pub(crate) fn series_variable(&self) -> Result<Option<(usize, i64)>, Error> {
        let Some((name, order)) = &self.job.series else {
            return Ok(None);
        };
        let name = rks_expr::variable_name(name).unwrap_or(name.clone());
        let Some(place) = self.variables.iter().position(|own| *own == name) else {
            return Err(Error::input(format!(
                "the series is in `{name}`, which is none of the variables"
            )));
        };
        let is_in_call = |call: &String| rks_expr::names_within(call).contains(&name.as_str());
        let mut binding = self
            .program()
            .into_iter()
            .flat_map(|program| relations(program).binding());
        let is_bound = binding
            .any(|one| one.root as usize == place || one.parameters().contains(&(place as u32)));
        if is_bound
            || self.job.imaginary_among(&self.variables) == Some(place)
            || self.variables.iter().any(is_in_call)
        {
            return Err(Error::input(format!(
                "there is no series in `{name}`, since it is the imaginary unit, or in a relation or a function's argument"
            )));
        }
        Ok(Some((place, *order)))
    }

    fn with_series(self) -> Result<Self, Error> {
        self.series_variable().map(|_| self)
    }

    /// The names of the results' variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// What the results will be the coefficients of, if there are unknowns.
    pub fn rules(&self) -> Option<&Rules> {
        self.rules.as_ref()
    }

    /// How many expressions the texts have. A system and a black box have none.
    pub fn expressions(&self) -> usize {
        match &self.subject {
            Subject::Text(program) => program.output_names().len(),
            Subject::Operands(programs, _) => expressions(programs),
            Subject::System(_) | Subject::Box(_) | Subject::Composed(_) => 0,
        }
    }

    /// The function that the job probes. The operands of a product or a GCD have none if they come
    /// from several texts.
    pub fn black_box(&self) -> Option<&dyn ModularBox> {
        match &self.subject {
            Subject::Text(program) => Some(&**program),
            Subject::System(system) => Some(&system.reduction),
            Subject::Box(black_box) => Some(*black_box),
            Subject::Composed(composed) => Some(&**composed),
            Subject::Operands(programs, _) => match &programs[..] {
                [program] => Some(program),
                _ => None,
            },
        }
    }
}
