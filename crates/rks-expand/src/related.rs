//! Results in variables that have relations.
//!
//! Direct arithmetic reduces each intermediate result. Interpolation takes the variables for independent, which is
//! right because no divisor is zero where the relations hold, and its results are reduced in the end.

use rks_arith::Arithmetic;
use rks_lift::interp::engine::quietly;
use rks_lift::interp::{self, Setback};
use rks_lift::{Error, Interpolation, Interpolator, Lifter, Polynomial, RationalFunction};
use rks_slp::{Monomial, NO_POINT, Node, Relation, Relations};

use crate::agreement::agree_where_related;
use crate::base::{BaseField, Found};
use crate::normal_form::{NormalForm, repacked};
use crate::program::{Program, independent};
use crate::task::Task;

impl Task<'_> {
    /// Each output with its denominator expanded.
    ///
    /// # Errors
    /// Those of the `lifter`.
    #[inline(never)]
    pub fn functions<R: BaseField>(self, base: R, lifter: &Lifter) -> Found<R::Coefficient> {
        match self.relations {
            Some(program) => in_normal_form(
                self,
                &program.relations,
                program.graph.variables,
                base,
                lifter,
            ),
            None => self.reducing(base, lifter, None),
        }
    }
}

/// The numerator and the denominator that the root's highest power equals, among so many `variables`.
pub(crate) fn top_power<R: BaseField>(
    relation: &Relation,
    variables: usize,
    base: R,
    lifter: &Lifter,
) -> Result<[Polynomial<R::Coefficient>; 2], rks_lift::Error> {
    let mut graph = relation.coefficients.clone();
    graph.variables = variables;
    let mut lower = std::mem::take(&mut graph.outputs);
    let leading = lower.pop().expect("a relation has its root");
    let root = Monomial {
        powers: [(relation.root, 1)].into_iter().collect(),
        ..Monomial::one()
    };
    let root = graph.push(Node::Terms(vec![root].into()));
    let mut negated = graph.push(Node::Terms(rks_slp::TermList::ZERO));
    for coefficient in lower.into_iter().rev() {
        let raised = graph.push(Node::Mul(negated, root));
        negated = graph.push(Node::Sub(raised, coefficient));
    }
    let reciprocal = graph.push(Node::Inv(leading));
    let output = graph.push(Node::Mul(negated, reciprocal));
    let undefined = |_| rks_lift::interp::Error::InvalidInput("a relation divides by zero");
    let program =
        independent(graph.keeping(vec![output]), base.prime_field()).map_err(undefined)?;
    let found = quietly(|| Task::of(&program).functions(base, lifter))?;
    Ok(found.into_results().remove(0).into_parts())
}

fn in_normal_form<R: BaseField>(
    task: Task<'_>,
    relations: &Relations,
    variables: usize,
    base: R,
    lifter: &Lifter,
) -> Found<R::Coefficient> {
    let (options, max_coefficient_bits) = lifter.settings();
    let session = options.session();
    let options = options.clone().seed(session.report().seed);
    let mut form = NormalForm::new(base, max_coefficient_bits);
    // The job's bounds and method are for its own results.
    let plain = Lifter::new(Interpolator::new().seed(0));
    for relation in relations
        .binding()
        .rev()
        .filter(|one| (one.root as usize) < variables)
    {
        form.push(relation, top_power(relation, variables, base, &plain)?);
    }
    let independent = Task {
        relations: None,
        imaginary: None,
        ..task
    };
    let halved = lifter.with_options(options.clone().error_bound(session.allowance()));
    // Fractions are not cancelled on the way, and once they are reduced no GCD can find what they share.
    let divides = |program: &Program| {
        program
            .graph
            .nodes
            .iter()
            .any(|node| matches!(node, Node::Inv(_)))
    };
    let may_reduce = form.is_integral() && !task.program.is_some_and(divides);
    let found = independent.reducing(base, &halved, may_reduce.then_some(&form))?;
    let mut report = found.report().clone();
    let mut arithmetic = Arithmetic::with_options(base, options.error_bound(session.allowance()))
        .max_coefficient_bits(max_coefficient_bits);
    let mut results = found.into_results();
    for result in &mut results {
        reduce(&form, &mut arithmetic, result).map_err(of_arithmetic)?;
    }
    report.error_bound += arithmetic.report().error_bound;

    // The point must not be one that the interpolation has drawn.
    let mut rng = rks_field::Rng::new(!report.seed);
    let point = relations
        .related_point(false, &mut rng)
        .ok_or(interp::Error::InvalidInput(NO_POINT))?;
    let sides = results
        .iter()
        .map(|result| vec![(result.numerator(), 1), (result.denominator(), -1)]);
    let meter = session.meter();
    if !agree_where_related::<R>(task.black_box, &sides.collect::<Vec<_>>(), &point, &meter) {
        meter.poll()?;
        return Err(interp::Error::from(Setback::FailedCheck).into());
    }
    report.probes += session.report().probes;
    report.checkpoint_hits += session.report().checkpoint_hits;
    report.elapsed = session.report().elapsed;
    Ok(Interpolation::new(results, report))
}

fn reduce<R: BaseField>(
    form: &NormalForm<R>,
    arithmetic: &mut Arithmetic<R>,
    function: &mut RationalFunction<R::Coefficient>,
) -> Result<(), rks_arith::Error> {
    let sides = [function.numerator(), function.denominator()];
    if !sides.iter().all(|side| form.holds_for(side)) {
        *function = quotient(form, arithmetic, sides)?;
    }
    // Each step takes one root out for good.
    while let Some(factor) = form.rationalizer(function.denominator()) {
        let above = arithmetic.mul(function.numerator(), &factor)?;
        let below = arithmetic.mul(function.denominator(), &factor)?;
        *function = quotient(form, arithmetic, [&above, &below])?;
    }
    Ok(())
}

fn quotient<R: BaseField>(
    form: &NormalForm<R>,
    arithmetic: &mut Arithmetic<R>,
    sides: [&Polynomial<R::Coefficient>; 2],
) -> Result<RationalFunction<R::Coefficient>, rks_arith::Error> {
    let [above, below] = sides.map(|side| side.monomials().highest());
    let highest: Vec<_> = above
        .into_iter()
        .zip(below)
        .map(|(a, b)| a.max(b))
        .collect();
    let layout = form
        .layout(&highest)
        .ok_or(rks_arith::Error::DegreeOverflow)?;
    let mut sides = sides.map(|side| repacked(side, &layout));
    form.reduce(arithmetic, &layout, &mut sides)?;
    arithmetic.fraction(&sides[0], &sides[1])
}

fn of_arithmetic(error: rks_arith::Error) -> Error {
    match error {
        rks_arith::Error::Interpolation(error) => error.into(),
        rks_arith::Error::TermLimit(limit) => interp::Error::TermLimit(limit).into(),
        rks_arith::Error::CoefficientLimit(bits) => Error::CoefficientLimit(bits),
        rks_arith::Error::DegreeOverflow => {
            interp::Error::InvalidInput("an exponent of the normal form does not fit in a word")
                .into()
        }
        _ => interp::Error::from(Setback::FailedCheck).into(),
    }
}
