//! Equations, or expressions, that are linear in some unknowns.

use rks_expand::Program;
use rks_slp::{Diagnostic, Fault};
use rks_solve::{Sector, System};
use rks_syntax::{Forms, sector_of};
use rustc_hash::FxHashMap;

/// Sums of unknowns times coefficients. The coefficients are the outputs of a [`Program`] in the other
/// variables.
///
/// ```
/// use rks_expr::{Compiler, Lifter, solve::Solver};
///
/// let forms = Compiler::new().equations("x + a*y == 1; x - y == b", ["x", "y"])?;
/// let reduction = Solver::new().reduce(forms.system(), forms.coefficients().clone())?;
/// let found = reduction.solve(&Lifter::default())?;
/// assert_eq!(forms.unknowns()[reduction.entries()[1].unknown()], "y");
/// assert_eq!(found.results()[1].display(&["a", "b"]).to_string(), "(-b + 1)/(a + 1)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinearForms {
    unknowns: Vec<String>,
    system: System,
    coefficients: Program,
    /// Empty if no form is a rule.
    left_sides: Vec<Option<String>>,
    offsets: Vec<u32>,
}

impl LinearForms {
    pub(crate) fn new(forms: Forms, coefficients: Program) -> Self {
        let mut system = System::new(forms.unknowns.len());
        for row in forms.rows() {
            system
                .push(row)
                .expect("a text is too short to exceed the numbers");
        }
        let unordered = Self {
            unknowns: forms.unknowns,
            system,
            coefficients,
            left_sides: forms.left_sides,
            offsets: forms.offsets,
        };
        unordered.reordered(&forms.order)
    }

    /// Their names, in the order of the system's.
    pub fn unknowns(&self) -> &[String] {
        &self.unknowns
    }

    /// One equation for each form.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The program whose outputs the system refers to.
    pub fn coefficients(&self) -> &Program {
        &self.coefficients
    }

    /// For a [`MasterSearch`](rks_solve::MasterSearch): the forms of one name with the same positive indices share a sector.
    pub fn sectors(&self) -> Vec<Sector> {
        let mut numbers = FxHashMap::default();
        let sector = |name| {
            let next = numbers.len();
            let number = sector_of(name).map(|sector| *numbers.entry(sector).or_insert(next));
            number.map_or(Sector::Unknown, Sector::Numbered)
        };
        self.unknowns
            .iter()
            .map(String::as_str)
            .map(sector)
            .collect()
    }

    /// The name on the left of this form, if it is a rule.
    pub fn left_side(&self, form: usize) -> Option<&str> {
        self.left_sides.get(form)?.as_deref()
    }

    /// `message`, at the place in `text` where the statement with this form begins.
    pub fn diagnostic(&self, form: usize, text: &str, message: &str) -> Diagnostic {
        Fault::new(self.offsets.get(form).copied().unwrap_or(0), message).locate(text)
    }

    /// Moves these unknowns to the end, in this order, so that they stay free if they can. Names that
    /// do not occur are passed over.
    #[must_use]
    pub fn with_last(self, names: &[impl AsRef<str>]) -> Self {
        let names = names.iter().map(AsRef::as_ref);
        let places: FxHashMap<&str, usize> = names.clone().zip(0..names.len()).rev().collect();
        let mut order: Vec<usize> = (0..self.unknowns.len()).collect();
        order.sort_by_cached_key(|&unknown| places.get(self.unknowns[unknown].as_str()));
        self.reordered(&order)
    }

    fn reordered(mut self, order: &[usize]) -> Self {
        let take = |&unknown: &usize| std::mem::take(&mut self.unknowns[unknown]);
        self.unknowns = order.iter().map(take).collect();
        let system = self.system.reordered(order);
        self.system = system.expect("the order has each unknown once");
        self
    }
}
