//! Checks that relations define a field.
//!
//! They do if the polynomial of a primitive element, r₁ + u·r₂ + u²·r₃ + … for a new variable u, is irreducible.
//! Resultants give that polynomial. Square roots that are not nested need only Kummer's theory.

use rks_arith::Rationals;
use rks_factor::Factorizer;
use rks_field::Rng;
use rks_lift::{Lifter, Polynomial, Rational};
use rks_slp::{
    Algebra, Fault, Graph, Monomial, Node, Origin, Parsed, Relation, Relations, Scalar, fault,
    limit,
};

use crate::base::BaseField;
use crate::program::{Labels, Program, checked, independent};
use crate::related::top_power;

/// The degree of the largest field whose primitive element is factored.
const HIGHEST_DEGREE: usize = 256;

/// The program of `graph` for use over the field of its `relations`.
///
/// # Errors
/// If the relations define no field, it divides by zero there, or it is beyond a limit.
pub fn assemble(
    graph: Graph,
    labels: Labels,
    relations: Relations,
    max_coefficient_bits: u64,
) -> Parsed<Program> {
    require_field(&relations)?;
    checked(graph, labels, relations, max_coefficient_bits)
}

fn require_field(relations: &Relations) -> Parsed<()> {
    let stated = relations
        .binding()
        .filter(|one| one.origin == Origin::Stated);
    let parameters: Vec<u32> = stated.clone().flat_map(Relation::parameters).collect();
    let is_even = relations.modulus.is_some_and(|field| field.modulus() == 2);
    // A circle that no other relation touches cannot split, unless 2 is zero.
    let may_split = |one: &&Relation| match one.origin {
        Origin::Circle(cosine) => {
            is_even || parameters.contains(&cosine) || parameters.contains(&one.root)
        }
        _ => true,
    };
    let doubtful: Vec<_> = relations.binding().filter(may_split).collect();
    // The roots of numbers were chosen to be independent over ℚ.
    if doubtful.is_empty() || relations.modulus.is_none() && stated.count() == 0 {
        return Ok(());
    }
    let is_field = match relations.are_independent(&doubtful, &mut Rng::new(Rng::fresh_seed())) {
        Some(are_independent) => are_independent,
        None => has_irreducible_polynomial(relations, &doubtful)?,
    };
    match relations.modulus {
        _ if is_field => Ok(()),
        Some(field) => fault(
            0,
            format!(
                "a relation splits modulo {}, so they do not define a field; take another modulus",
                field.modulus()
            ),
        ),
        None => fault(
            0,
            "a relation factors, alone or over the others, so they do not define a field; state the factor that is meant",
        ),
    }
}

fn beyond_limits(error: impl std::fmt::Display) -> Fault {
    Fault::new(
        0,
        format!("the relations cannot be shown to define a field: {error}"),
    )
}

fn has_irreducible_polynomial(relations: &Relations, tower: &[&Relation]) -> Parsed<bool> {
    let degree = tower
        .iter()
        .fold(1usize, |degree, one| degree.saturating_mul(one.degree()));
    if degree > HIGHEST_DEGREE {
        return limit(
            0,
            format!("these relations exceed the limit of degree {HIGHEST_DEGREE} for their field"),
        );
    }
    let element = relations.variables as u32;
    let variables = relations.variables + 2;
    let term = |coefficient: i64, powers: &[(u32, u64)]| Monomial {
        coefficient: coefficient.into(),
        powers: powers.iter().copied().filter(|power| power.1 > 0).collect(),
    };
    let roots = (0..)
        .zip(tower)
        .map(|(power, one)| term(-1, &[(one.root, 1), (element + 1, power)]));
    let mut terms: Vec<_> = roots.chain([term(1, &[(element, 1)])]).collect();
    let lifter = Lifter::default();
    let mut polynomial = Polynomial::zero(variables);
    for relation in tower.iter().rev() {
        let [tail, leading] =
            top_power(relation, variables, Rationals, &lifter).map_err(beyond_limits)?;
        let mut algebra = Algebra::default();
        algebra.atoms.names = variables as u32;
        let mut leaf =
            |terms: Vec<Monomial>| Scalar::Node(algebra.graph.add(Node::Terms(terms.into()), 0));
        let [so_far, tail, leading] = [terms, monomials(&tail), monomials(&leading)].map(&mut leaf);
        let top = algebra.mul(
            leading,
            Scalar::Term(term(1, &[(relation.root, relation.degree() as u64)])),
            0,
        )?;
        let own = algebra.add(top, tail, true, 0)?;
        let resultant = algebra.resultant(&so_far, &own, &Scalar::variable(relation.root), 0)?;
        let output = algebra.node(resultant, 0)?;
        let program = independent(algebra.graph.into_graph(vec![output], variables), None)?;
        [polynomial, _] = program
            .expand(&lifter)
            .map_err(beyond_limits)?
            .into_results()
            .remove(0)
            .into_parts();
        terms = monomials(&polynomial);
    }
    let factorizer = Factorizer::default();
    let degrees = match relations.modulus {
        None => degrees_in(factorizer.polynomial(&polynomial), element),
        Some(field) => {
            let image = field
                .image(polynomial)
                .unwrap_or(Polynomial::zero(variables));
            degrees_in(factorizer.polynomial_over(&field, &image), element)
        }
    };
    Ok(degrees?.contains(&(degree as u64)))
}

fn degrees_in<C>(
    found: Result<rks_factor::Factorization<C>, rks_factor::Error>,
    variable: u32,
) -> Parsed<Vec<u64>> {
    let found = found.map_err(beyond_limits)?;
    Ok(found
        .factors()
        .map(|(factor, _)| factor.monomials().highest()[variable as usize])
        .collect())
}

fn monomials(polynomial: &Polynomial<Rational>) -> Vec<Monomial> {
    let terms = polynomial.terms().map(|term| Monomial {
        coefficient: term.coefficient().clone(),
        powers: term
            .powers()
            .map(|(variable, exponent)| (variable as u32, exponent))
            .collect(),
    });
    terms.collect()
}
