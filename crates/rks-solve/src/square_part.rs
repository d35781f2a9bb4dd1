//! What Cramer's rule needs of a small system.

use rks_field::sorting::Order;

use crate::System;
use crate::plan::Plan;

/// No larger system has few enough minors.
const HIGHEST_RANK: usize = 64;

/// Equations that imply all others of a system, and as many unknowns for which they can be solved.
#[derive(Clone, Debug)]
pub struct SquarePart {
    equations: System,
    pivots: Vec<usize>,
}

impl SquarePart {
    pub(crate) fn of(system: &System, plan: &Plan) -> Option<Self> {
        if plan.independent.len() > HIGHEST_RANK {
            return None;
        }
        let mut independent = plan.independent.clone();
        // This order keeps a band along the diagonal.
        independent.order_by_key(|row| row.equation);
        let mut equations = System::new(system.unknowns());
        for row in &independent {
            equations.push(system.terms(row.equation as usize)).ok()?;
        }
        let mut pivots: Vec<_> = independent.iter().map(|row| row.pivot as usize).collect();
        pivots.sort_unstable();
        Some(Self { equations, pivots })
    }

    /// The equations.
    pub fn equations(&self) -> &System {
        &self.equations
    }

    /// The unknowns that are not free, ascending.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }
}
