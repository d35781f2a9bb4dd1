//! The local search: exchanges within one sector, judged by the degrees of some targets' numerators.
//!
//! Judging all exchanges by all coefficients would take longer than most reductions. So a sector looks only at
//! a few large rules in a few columns, and exchanges drop out after their first coefficients, by successive
//! halving. What it arrives at is kept only if the whole sample gains.

use std::collections::{BTreeMap, BTreeSet};

use rks_field::parallel::{self, Tasks};
use rks_field::sorting::{Order, inserted};
use rks_field::{Field, slices};
use rks_univariate::Fraction;

use super::rule::{Line, Rule, Size, Values};

/// The rules that a sector looks at, and the columns beside its own.
const ROWS: usize = 4;
const FURTHER_COLUMNS: usize = 4;
/// After so many coefficients, so many exchanges stay.
const HEATS: [(usize, usize); 3] = [(2, 24), (8, 6), (usize::MAX, 1)];
/// A sector ends after this many exchanges in a row without a gain. The first may open the way to a better one.
const PATIENCE: usize = 2;
/// A basis has to cost less than this share of the one before, or the simpler masters stay.
const WORTHWHILE: f64 = 0.998;

/// A rule as it was found: each column with its coefficient.
pub(super) type Fractions<E> = Vec<(usize, Fraction<E>)>;

/// A rule of the sample.
#[derive(Clone)]
struct Target<E> {
    rule: Rule<E>,
    sizes: BTreeMap<usize, Size>,
}

impl<E> Target<E> {
    fn size(&self, column: usize) -> Size {
        self.sizes.get(&column).copied().unwrap_or_default()
    }

    fn cost(&self) -> f64 {
        self.sizes.values().map(|size| size.cost()).sum()
    }
}

/// An unknown, and the column of the master that it replaces.
type Exchange = (usize, usize);

pub(super) struct Descent<'a, F: Field> {
    line: &'a Line<'a, F>,
    sample: Vec<Target<F::Elem>>,
    /// The master in each column in which it has changed.
    masters: BTreeMap<usize, usize>,
    /// Each exchange so far, as its column and the rule of the master that left.
    history: Vec<(usize, Rule<F::Elem>)>,
}

impl<'a, F: Field> Descent<'a, F> {
    pub fn new(line: &'a Line<'a, F>, sample: &[&Fractions<F::Elem>]) -> Self {
        let target = |fractions: &&Fractions<F::Elem>| {
            let sizes = fractions
                .iter()
                .map(|(column, own)| (*column, Size::of(own)));
            Some(Target {
                rule: rule_on(line, fractions)?,
                sizes: inserted(sizes),
            })
        };
        Self {
            line,
            sample: sample.iter().par_map(target).flatten().collect(),
            masters: BTreeMap::new(),
            history: Vec::new(),
        }
    }

    pub fn cost(&self) -> f64 {
        self.sample.iter().map(Target::cost).sum()
    }

    pub fn master_in(&self, column: usize) -> usize {
        self.masters.get(&column).copied().unwrap_or(column)
    }

    /// Improves the masters in these `columns`. The `candidates` have their rules in the first basis.
    pub fn improve(&mut self, columns: &[usize], candidates: &[(usize, &Fractions<F::Elem>)]) {
        let field = self.line.context.field();
        let ones = vec![field.one(); self.line.parameters.len()];
        let first = columns
            .iter()
            .map(|&column| (column, Rule(inserted([(column, ones.clone())]))));
        let others = candidates
            .iter()
            .par_map(|&(unknown, own)| Some((unknown, rule_on(self.line, own)?)));
        let mut rules: BTreeMap<_, _> = inserted(first.chain(others.flatten()));
        rules.values_mut().par_each(|rule| {
            for (column, solved) in &self.history {
                rule.substitute(field, *column, solved);
            }
        });
        let path = self.section(columns, &rules).best_path();
        if path.is_empty() {
            return;
        }
        let mut sample: Vec<_> = self.sample.iter().par_map(Target::clone).collect();
        let mut steps = Vec::new();
        for &exchange in &path {
            let Some(solved) = exchanged(self.line, exchange, &mut rules, &mut sample) else {
                return;
            };
            steps.push((exchange.1, solved));
        }
        if sample.iter().map(Target::cost).sum::<f64>() < WORTHWHILE * self.cost() {
            self.sample = sample;
            self.history.extend(steps);
            self.masters
                .extend(path.iter().map(|&(unknown, column)| (column, unknown)));
        }
    }

    /// What the sector with the `own` columns looks at.
    fn section(&self, own: &[usize], rules: &BTreeMap<usize, Rule<F::Elem>>) -> Section<'a, F> {
        let reached: BTreeSet<usize> =
            inserted(rules.values().flat_map(|rule| rule.0.keys().copied()));
        let cost = |target: &Target<_>| {
            reached
                .iter()
                .map(|&column| target.size(column).cost())
                .sum::<f64>()
        };
        let has_own =
            |target: &&Target<_>| own.iter().any(|column| target.sizes.contains_key(column));
        let mut rows: Vec<_> = self
            .sample
            .iter()
            .filter(has_own)
            .map(|row| (cost(row), row))
            .collect();
        rows.order_by(|a, b| b.0.total_cmp(&a.0));
        // The largest are often alike, so later ones are taken at growing distances.
        let places = (0..ROWS).map(|place| place * place);
        let rows: Vec<_> = places
            .filter_map(|place| Some(rows.get(place)?.1))
            .collect();
        let cost = |column: &usize| rows.iter().map(|row| row.size(*column).cost()).sum::<f64>();
        let mut columns: Vec<usize> = reached
            .into_iter()
            .filter(|column| !own.contains(column))
            .collect();
        columns.order_by(|a, b| cost(b).total_cmp(&cost(a)));
        columns.truncate(FURTHER_COLUMNS);
        columns.extend(own);
        let part = |row: &&Target<F::Elem>| {
            let rule = row.rule.within(&columns);
            let sizes = inserted(rule.0.keys().map(|&column| (column, row.size(column))));
            Target { rule, sizes }
        };
        Section {
            line: self.line,
            masters: inserted(own.iter().map(|&column| (column, self.master_in(column)))),
            rules: inserted(
                rules
                    .iter()
                    .par_map(|(&unknown, rule)| (unknown, rule.within(&columns))),
            ),
            sample: rows.iter().map(part).collect(),
            columns,
        }
    }
}

/// A few rules of the sample and all of one sector's candidates, in a few columns.
struct Section<'a, F: Field> {
    line: &'a Line<'a, F>,
    masters: BTreeMap<usize, usize>,
    rules: BTreeMap<usize, Rule<F::Elem>>,
    sample: Vec<Target<F::Elem>>,
    columns: Vec<usize>,
}

impl<F: Field> Section<'_, F> {
    /// The exchanges that lead to the best basis that it has met. No basis is visited twice.
    fn best_path(mut self) -> Vec<Exchange> {
        let cost = |sample: &[Target<_>]| sample.iter().map(Target::cost).sum::<f64>();
        let mut least = cost(&self.sample);
        let mut visited = BTreeSet::new();
        let mut path = Vec::new();
        let mut best = 0;
        while path.len() < best + PATIENCE && least > 0.0 {
            visited.insert(inserted(self.masters.values().copied()));
            let Some(exchange @ (unknown, column)) = self.best_exchange(&visited) else {
                break;
            };
            if exchanged(self.line, exchange, &mut self.rules, &mut self.sample).is_none() {
                break;
            }
            self.masters.insert(column, unknown);
            path.push(exchange);
            if cost(&self.sample) < WORTHWHILE * least {
                least = cost(&self.sample);
                best = path.len();
            }
        }
        path.truncate(best);
        path
    }

    fn best_exchange(&self, visited: &BTreeSet<BTreeSet<usize>>) -> Option<Exchange> {
        let field = self.line.context.field();
        let mut exchanges = Vec::new();
        // Of equals the first wins, and later unknowns are simpler.
        for &unknown in self.rules.keys().rev() {
            for (&column, master) in &self.masters {
                let others = self.masters.values().filter(|&other| other != master);
                let basis: BTreeSet<_> = inserted(others.copied().chain([unknown]));
                exchanges.extend((!visited.contains(&basis)).then_some((unknown, column)));
            }
        }
        // Each with what it has cost so far, and the rule of the master that would leave.
        let rival = |(unknown, column)| {
            Some((
                0.0,
                (unknown, column),
                self.rules[&unknown].solved_for(field, column)?,
            ))
        };
        let mut rivals: Vec<_> = exchanges.into_iter().par_map(rival).flatten().collect();
        let mut entries = Vec::new();
        for target in &self.sample {
            entries.extend(self.columns.iter().map(|&column| (target, column)));
        }
        let cost = |&(target, column): &(&Target<_>, usize)| target.size(column).cost();
        entries.order_by(|a, b| cost(b).total_cmp(&cost(a)));
        let mut done = 0;
        for (end, staying) in HEATS {
            let heat = &entries[done..end.min(entries.len())];
            done += heat.len();
            let after = |(_, exchange, solved): &(f64, Exchange, Rule<_>)| -> Vec<_> {
                heat.iter()
                    .map(|&(target, column)| self.after(target, column, exchange.1, solved))
                    .collect()
            };
            let mut changed = Vec::new();
            let mut owners = Vec::new();
            for (place, afters) in parallel::map_each_of(&rivals, &after)
                .into_iter()
                .enumerate()
            {
                for (entry, after) in heat.iter().zip(afters) {
                    match after {
                        Some(values) => {
                            changed.push(values);
                            owners.push(place);
                        }
                        None => rivals[place].0 += cost(entry),
                    }
                }
            }
            let changed: Vec<_> = changed.iter().map(Vec::as_slice).collect();
            for (place, size) in owners.into_iter().zip(self.line.sizes(&changed)) {
                rivals[place].0 += size.cost();
            }
            rivals.order_by(|a, b| a.0.total_cmp(&b.0));
            rivals.truncate(staying);
        }
        rivals.first().map(|rival| rival.1)
    }

    /// The coefficient in `column`, if it changes when the master in the column `pivot` is replaced by its rule.
    fn after(
        &self,
        target: &Target<F::Elem>,
        column: usize,
        pivot: usize,
        solved: &Rule<F::Elem>,
    ) -> Option<Values<F::Elem>> {
        let field = self.line.context.field();
        let factor = target.rule.0.get(&pivot)?;
        let term = solved.0.get(&column)?;
        let len = target
            .size(column)
            .points()
            .max(target.size(pivot).points());
        let len = len.min(factor.len());
        let own = target.rule.0.get(&column).filter(|_| column != pivot);
        let mut values = vec![field.zero(); len];
        let own = own.map(|own| &own[..len]);
        slices::set_product(field, &mut values, own, &factor[..len], &term[..len]);
        Some(values)
    }
}

fn rule_on<F: Field>(line: &Line<'_, F>, fractions: &Fractions<F::Elem>) -> Option<Rule<F::Elem>> {
    let values = |(column, fraction): &(usize, _)| Some((*column, line.values(fraction)?));
    let values: Vec<_> = fractions.iter().map(values).collect::<Option<_>>()?;
    Some(Rule(inserted(values)))
}

/// Makes the exchange in the `rules` and the `sample`, and gives the rule of the master that has left.
fn exchanged<F: Field>(
    line: &Line<'_, F>,
    (unknown, pivot): Exchange,
    rules: &mut BTreeMap<usize, Rule<F::Elem>>,
    sample: &mut [Target<F::Elem>],
) -> Option<Rule<F::Elem>> {
    let field = line.context.field();
    let solved = rules[&unknown].solved_for(field, pivot)?;
    let all = rules
        .values_mut()
        .chain(sample.iter_mut().map(|target| &mut target.rule));
    all.par_each(|rule| rule.substitute(field, pivot, &solved));
    // Each coefficient that changes, with the points that it is likely to need.
    let mut changed = Vec::new();
    for (row, target) in sample.iter_mut().enumerate() {
        let Some(factor) = target.sizes.get(&pivot).copied() else {
            continue;
        };
        for &column in solved.0.keys() {
            let size = target.sizes.remove(&column).unwrap_or_default();
            if target.rule.0.contains_key(&column) {
                changed.push((row, column, size.points().max(factor.points())));
            }
        }
    }
    while !changed.is_empty() {
        let values = |&(row, column, len): &(usize, usize, usize)| {
            let all = &sample[row].rule.0[&column];
            &all[..len.min(all.len())]
        };
        let sizes = line.sizes(&changed.iter().map(values).collect::<Vec<_>>());
        for ((row, column, len), size) in std::mem::take(&mut changed).into_iter().zip(sizes) {
            sample[row].sizes.insert(column, size);
            if !size.is_known() && len < line.parameters.len() {
                changed.push((row, column, 2 * len));
            }
        }
    }
    Some(solved)
}
