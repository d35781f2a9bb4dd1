//! Solves for the open parts on a run of curves, with one probe for each open part.

use rks_field::parallel::Tasks;
use rks_field::{Field, Rng, slices};
use rks_interp::Setback;
use rks_poly::{Columns, Points, ProbeError, Progression};
use rks_subst::Substitution;

use crate::Error;
use crate::curve::Curves;
use crate::equations::Equations;
use crate::parts::Parts;
use crate::schedule::{LONG_RUN, LONGEST_RUN};

pub(crate) struct PartSolver<'a, F: Field> {
    curves: Curves<'a, F>,
    pub weights: &'a Substitution,
    /// Every curve is probed at t = `first`, `first·ratio`, ….
    first: F::Elem,
    ratio: F::Elem,
}

/// The probes of a run: by value of t, then by output, then by curve.
struct Grid<E> {
    parameters: Vec<E>,
    values: Vec<Columns<E>>,
    /// For a declined probe, by curve and place, the t that was used instead.
    substitutes: std::collections::HashMap<(usize, usize), E>,
}

impl<'a, F: Field> PartSolver<'a, F> {
    pub fn new(curves: Curves<'a, F>, weights: &'a Substitution, rng: &mut Rng) -> Self {
        Self {
            curves,
            weights,
            first: curves.field().random_unit(rng),
            ratio: curves.field().random_unit(rng),
        }
    }

    /// Extends all parts by the curves through the points `curves` of a progression.
    pub fn run(
        &self,
        outputs: &mut [&mut Parts<F::Elem>],
        progression: Progression<'_, F::Elem>,
        curves: std::ops::Range<usize>,
        rng: &mut Rng,
    ) -> Result<(), Error> {
        let width = outputs.iter().map(|parts| parts.width()).max().unwrap_or(0);
        let meter = self.curves.prober.meter();
        meter.check_room::<F::Elem>(width * width)?;
        for from in curves.clone().step_by(LONGEST_RUN) {
            let start = progression.point(self.curves.field(), from);
            let len = LONGEST_RUN.min(curves.end - from);
            let starts = Progression::new(&start, progression.ratio(), len);
            let grid = self.probe(starts, width, rng)?;
            outputs.iter_mut().par_try_map(|parts| {
                self.solve(parts, &grid, from..from + len)
                    .ok_or(Setback::Coincidence)
            })?;
        }
        Ok(())
    }

    fn on_curve(&self, point: &[F::Elem], t: F::Elem) -> Vec<F::Elem> {
        let field = self.curves.field();
        let mut moved = self.weights.point(field, t);
        slices::mul(field, &mut moved, point);
        moved
    }

    /// Probes each curve at `width` values of t.
    fn probe(
        &self,
        curves: Progression<'_, F::Elem>,
        width: usize,
        rng: &mut Rng,
    ) -> Result<Grid<F::Elem>, Error> {
        let field = self.curves.field();
        let prober = self.curves.prober;
        let len = curves.len();
        let parameters = slices::powers(field, self.first, self.ratio, width);
        let starts: Vec<_> = parameters
            .iter()
            .map(|&t| self.on_curve(curves.start(), t))
            .collect();
        let rows = starts
            .iter()
            .map(|start| Progression::new(start, curves.ratio(), len));
        let mut values = Vec::<Columns<F::Elem>>::new();
        let mut gaps = Vec::new();
        if len >= LONG_RUN {
            for (place, row) in rows.enumerate() {
                let (columns, declined) = prober.try_progression(row)?;
                values.push(columns);
                gaps.extend(declined.into_iter().map(|curve| (curve, place)));
            }
        } else {
            let coordinates: Vec<_> = rows.flat_map(|row| row.coordinates(field)).collect();
            let (columns, declined) = prober.try_points(Points::new(&coordinates, width * len))?;
            for place in 0..width {
                let piece = |column: &Vec<_>| column[place * len..][..len].to_vec();
                values.push(columns.iter().map(piece).collect());
            }
            gaps.extend(declined.into_iter().map(|index| (index % len, index / len)));
        }
        if gaps.len() > 8 + width * len / 2 {
            return Err(ProbeError::Declined.into());
        }
        let mut substitutes = std::collections::HashMap::new();
        for (curve, place) in gaps {
            let point = curves.point(field, curve);
            let (t, columns) = prober.sample(1, || {
                let t = field.random_unit(rng);
                (t, self.on_curve(&point, t))
            })?;
            values[place]
                .iter_mut()
                .zip(columns)
                .for_each(|(column, value)| column[curve] = value[0]);
            substitutes.insert((curve, place), t[0]);
        }
        Ok(Grid {
            parameters,
            values,
            substitutes,
        })
    }

    /// Extends the open parts by the `curves` that the grid has probed.
    fn solve(
        &self,
        parts: &mut Parts<F::Elem>,
        grid: &Grid<F::Elem>,
        curves: std::ops::Range<usize>,
    ) -> Option<()> {
        if !parts.has_open() {
            return Some(());
        }
        parts
            .list
            .iter_mut()
            .par_each(|part| part.predict(self.curves.ring(), curves.end));
        let usual = &grid.parameters[..parts.width()];
        let field = self.curves.field();
        let is_regular = grid.substitutes.is_empty();
        let equations = Equations::new(
            field,
            parts,
            usual,
            if is_regular { curves.len() } else { 1 },
        );
        let solve_curve = |curve: usize| {
            let columns = grid.values[..usual.len()].iter();
            let values: Vec<_> = columns.map(|all| all[parts.output][curve]).collect();
            let substitute = |place: usize| grid.substitutes.get(&(curve, place));
            if is_regular || (0..usual.len()).all(|place| substitute(place).is_none()) {
                return equations.solve(curves.start + curve, &values);
            }
            let parameter = |place: usize| *substitute(place).unwrap_or(&usual[place]);
            let parameters: Vec<_> = (0..usual.len()).map(parameter).collect();
            Equations::new(field, parts, &parameters, 1).solve(curves.start + curve, &values)
        };
        let solutions: Vec<Vec<F::Elem>> = (0..curves.len())
            .par_map(solve_curve)
            .collect::<Option<_>>()?;
        let open = parts.list.iter_mut().filter(|part| part.is_open());
        for (column, part) in open.enumerate() {
            part.values
                .extend(solutions.iter().map(|solution| solution[column]));
        }
        Some(())
    }
}
