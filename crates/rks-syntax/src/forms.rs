//! Equations, or expressions, that are linear in some unknowns.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rks_slp::linear::{self, CONSTANT};
use rks_slp::{Parsed, fault};
use rustc_hash::FxBuildHasher;

use crate::notes::Topic;
use crate::options::{Options, Purpose, index_part};
use crate::results::Results;
use crate::token::Lexed;
use crate::variables::words;

/// Sums of unknowns times the outputs of a graph.
#[derive(Debug, Default)]
pub struct Forms {
    /// The names of the unknowns.
    pub unknowns: Vec<String>,
    /// Their places in the order of elimination.
    pub order: Vec<usize>,
    /// For each form the name on its left, if it is a rule. It is empty if none can be.
    pub left_sides: Vec<Option<String>>,
    /// Where each form begins in the text.
    pub offsets: Vec<u32>,
    /// The unknown and the coefficient of each term, and where each form's terms start.
    pub(crate) terms: Vec<[u32; 2]>,
    pub(crate) starts: Vec<usize>,
}

impl Forms {
    /// Takes the `other` forms of one text: first one for each coefficient, and then so many `sums`, which are
    /// further equations whose first unknowns are eliminated first.
    pub(crate) fn join(
        &mut self,
        other: &Self,
        sums: usize,
        spellings: fn(&str) -> [String; 2],
    ) -> Parsed<()> {
        let mut rows = other.rows();
        let mut outputs = Vec::new();
        for mut row in rows.by_ref().take(other.starts.len() - sums) {
            match (row.next(), row.next()) {
                (Some((None, output)), None) => outputs.push(output as u32),
                _ => return fault(0, "this is not linear: a coefficient has an unknown"),
            }
        }
        self.terms
            .iter_mut()
            .for_each(|term| term[1] = outputs[term[1] as usize]);
        let known = self.unknowns.len();
        let mut names: IndexSet<_, FxBuildHasher> =
            std::mem::take(&mut self.unknowns).into_iter().collect();
        let mut places = Vec::new();
        for [plain, numbered] in other.unknowns.iter().map(|name| spellings(name)) {
            let place = names.get_index_of(&plain).or(names.get_index_of(&numbered));
            if place.is_some() && places.len() < sums {
                return fault(
                    0,
                    format!("`{plain}` is the name of a sum, and is in the system too"),
                );
            }
            places.push(place.unwrap_or_else(|| names.insert_full(plain).0) as u32);
        }
        for row in rows {
            self.starts.push(self.terms.len());
            self.offsets.push(0);
            self.terms.extend(row.map(|(unknown, output)| {
                [unknown.map_or(CONSTANT, |own| places[own]), output as u32]
            }));
        }
        let own = std::mem::take(&mut self.order);
        self.order = (known..known + sums)
            .chain(own)
            .chain(known + sums..names.len())
            .collect();
        self.unknowns = names.into_iter().collect();
        Ok(())
    }

    /// The terms of each form: an unknown, or `None` for the constant part, and a coefficient.
    pub fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (Option<usize>, usize)>> {
        let term = |&[unknown, coefficient]: &[u32; 2]| {
            let unknown = (unknown != CONSTANT).then_some(unknown as usize);
            (unknown, coefficient as usize)
        };
        (0..self.starts.len()).map(move |row| {
            let end = self
                .starts
                .get(row + 1)
                .copied()
                .unwrap_or(self.terms.len());
            self.terms[self.starts[row]..end].iter().map(term)
        })
    }
}

/// The distinct coefficients of the unknowns as the outputs, and the forms that refer to them.
pub(crate) fn split(
    read: Results,
    lexed: &Lexed,
    families: &[Option<usize>],
    options: &Options,
) -> Parsed<(Results, Forms)> {
    check_arguments(lexed, &options.unknowns, &read.first_uses)?;
    let mut unknowns: Vec<usize> = (0..families.len())
        .filter(|&id| families[id].is_some() && read.first_uses[id].is_some())
        .collect();
    if unknowns.is_empty() && options.purpose == Purpose::Equations {
        return fault(0, "none of the unknowns appears in the text");
    }
    let mut missing: Vec<_> = options.unknowns.iter().map(Some).collect();
    for family in unknowns.iter().filter_map(|&id| families[id]) {
        missing[family] = None;
    }
    if let Some(name) = missing.into_iter().flatten().next() {
        lexed.notes.add(
            Topic::Missing,
            0,
            format!("the unknown `{name}` appears nowhere"),
        );
    }
    unknowns.sort_by_cached_key(|&id| (families[id], hardest_first(&lexed.names[id])));
    let mut places = vec![CONSTANT; families.len()];
    let mut names = vec![None; families.len()];
    for (place, &id) in (0..).zip(&unknowns) {
        places[id] = place;
        names[id] = Some(lexed.names[id].as_str());
    }
    let mut forms = Forms {
        unknowns: unknowns.iter().map(|&id| lexed.names[id].clone()).collect(),
        order: (0..unknowns.len()).collect(),
        left_sides: read.names,
        offsets: read.offsets,
        ..Forms::default()
    };
    let (graph, rows) = linear::split(read.graph.into_graph(read.outputs, 0), &names)?;
    let mut outputs = IndexSet::<_, FxBuildHasher>::default();
    for row in rows {
        forms.starts.push(forms.terms.len());
        for (name, coefficient) in row {
            let unknown = places.get(name as usize).copied().unwrap_or(CONSTANT);
            let (output, _) = outputs.insert_full(coefficient);
            forms.terms.push([unknown, output as u32]);
        }
    }
    let read = Results {
        graph,
        names: vec![None; outputs.len()],
        outputs: outputs.into_iter().collect(),
        offsets: Vec::new(),
        ..read
    };
    Ok((read, forms))
}

/// Refuses a name such as `f[x]` for an unknown x.
fn check_arguments(lexed: &Lexed, unknowns: &[String], first_uses: &[Option<u32>]) -> Parsed<()> {
    let unknowns: rustc_hash::FxHashSet<&str> = unknowns.iter().map(String::as_str).collect();
    let is_unknown = |name: &&str| unknowns.contains(name);
    for (name, first_use) in lexed.names.iter().zip(first_uses) {
        if let Some(offset) = *first_use
            && let Some(unknown) = words(index_part(name)).find(is_unknown)
        {
            return fault(
                offset,
                format!("`{name}` is a function of the unknown `{unknown}`, and so not linear"),
            );
        }
    }
    Ok(())
}

/// The key that sorts the indexed forms of one name.
pub(crate) fn hardest_first(name: &str) -> Reverse<(usize, u128, Vec<i64>)> {
    let indices = indices(name);
    let positive = indices.iter().filter(|&&index| index > 0).count();
    let sizes = indices.iter().map(|index| u128::from(index.unsigned_abs()));
    Reverse((positive, sizes.sum(), indices))
}

/// An integral's family, and which of its indices are positive. A single index may be a mere number, and tells nothing.
pub fn sector_of(name: &str) -> Option<(&str, Vec<bool>)> {
    let signs: Vec<bool> = indices(name).iter().map(|&index| index > 0).collect();
    let family = &name[..name.len() - index_part(name).len()];
    (signs.len() > 1).then_some((family, signs))
}

fn indices(name: &str) -> Vec<i64> {
    index_part(name)
        .split(['(', ')', '[', ']', '{', '}', ','])
        .filter_map(|index| index.parse().ok())
        .collect()
}
