//! Integration-by-parts identities of planar two-loop Feynman integrals, in Kira's format.

use std::collections::BTreeMap;
use std::fmt::Write;

/// The integrals of two loops k and l inside a ring of regions xᵢ.
///
/// The indices are those of (k − xᵢ)² − 1, then of (l − xᵢ)² − m, and last of (k − l)². To k, the point l is one
/// more region, and so each loop has the identities of a [`Polygon`](crate::Polygon), in which a distance to the
/// other loop lowers an index. No symmetries are added.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct TwoLoops {
    /// 2 for the kite, 3 for a vertex, 4 for the double box.
    pub regions: usize,
    /// The most that a seed's indices exceed 1 by, in all.
    pub dots: i64,
    /// The most that the sizes of its negative ones add up to.
    pub negative: i64,
}

const MASSES: [&str; 2] = ["1", "m"];

impl TwoLoops {
    /// One equation for each seed, loop and point.
    pub fn equations(&self) -> String {
        let mut text = String::new();
        for seed in self.seeds() {
            for own in 0..2 {
                for point in 0..=self.regions {
                    self.identity(&mut text, &seed, own, point);
                }
            }
        }
        text
    }

    /// The names of the seeds, one a line.
    pub fn integrals(&self) -> String {
        self.seeds()
            .iter()
            .map(|seed| crate::ibp::name(seed) + "\n")
            .collect()
    }

    /// The index of the line from a loop to a point. The last point is the other loop.
    fn line(&self, own: usize, point: usize) -> usize {
        if point == self.regions {
            2 * self.regions
        } else {
            own * self.regions + point
        }
    }

    /// The derivative by the loop `own` of its distance to `point` times the integrand.
    fn identity(&self, text: &mut String, seed: &[i64], own: usize, point: usize) {
        let mut terms = BTreeMap::from([(seed.to_vec(), "d".to_owned())]);
        let mass = |point: usize| {
            if point == self.regions {
                "0"
            } else {
                MASSES[own]
            }
        };
        for other in 0..=self.regions {
            let raised = self.line(own, other);
            let mut add = |lowered: Option<usize>, factor: &str| {
                let mut indices = seed.to_vec();
                indices[raised] += 1;
                lowered.into_iter().for_each(|line| indices[line] -= 1);
                if seed[raised] != 0 {
                    let _ = write!(
                        terms.entry(indices).or_default(),
                        "{:+}*({factor})",
                        -seed[raised]
                    );
                }
            };
            add(Some(raised), "1");
            add(Some(self.line(own, point)), "1");
            let [near, far] = [other.min(point), other.max(point)];
            let is_to_loop = near < far && far == self.regions;
            let distance = if is_to_loop {
                MASSES[1 - own]
            } else {
                self.distance(near, far)
            };
            add(None, &format!("{}+{}-{distance}", mass(near), mass(far)));
            if is_to_loop {
                add(Some(self.line(1 - own, near)), "-1");
            }
        }
        for (indices, coefficient) in terms.iter().filter(|(indices, _)| self.has_scale(indices)) {
            let _ = writeln!(text, "{}*({coefficient})", crate::ibp::name(indices));
        }
        text.push('\n');
    }

    /// The squared distance of two regions. Neighbours differ by a massless leg, except where there are too few.
    fn distance(&self, near: usize, far: usize) -> &'static str {
        match (self.regions, near, far) {
            (2, 0, 1) | (3 | 4, 0, 2) => "s",
            (3, 0, 1) | (4, 1, 3) => "t",
            _ => "0",
        }
    }

    /// Each loop needs a line with a mass.
    fn has_scale(&self, indices: &[i64]) -> bool {
        indices
            .chunks_exact(self.regions)
            .all(|lines| lines.iter().any(|&index| index > 0))
    }

    fn seeds(&self) -> Vec<Vec<i64>> {
        // Beyond the kite, each loop lacks the line to a region of its own.
        let absent = [self.line(0, self.regions - 1), self.line(1, 1)];
        let mut seeds = vec![Vec::new()];
        for line in 0..=2 * self.regions {
            let is_absent = self.regions > 2 && absent.contains(&line);
            let extended = |start: Vec<i64>| {
                let dots: i64 = start.iter().map(|&index| (index - 1).max(0)).sum();
                let most = if is_absent { 0 } else { 1 + self.dots - dots };
                let least = -self.negative - start.iter().map(|&index| index.min(0)).sum::<i64>();
                (least..=most).map(move |index| [&start[..], &[index]].concat())
            };
            seeds = seeds.into_iter().flat_map(extended).collect();
        }
        seeds.retain(|seed| self.has_scale(seed));
        seeds
    }
}
