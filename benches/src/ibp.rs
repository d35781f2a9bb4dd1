//! Integration-by-parts identities of one-loop Feynman integrals, in Kira's format.

use std::fmt::Write;

/// The integrals of a loop with some propagators of one mass, and massless legs.
///
/// With the squared mass m, the propagators Dᵢ = (k + pᵢ)² − m and Yᵢⱼ = 2m − (pᵢ − pⱼ)², the derivative
/// of (k + pⱼ)/∏Dᵢ^aᵢ by k integrates to zero. That gives d − Σᵢ aᵢ·(1 + i⁺j⁻ + Yᵢⱼ·i⁺) = 0, where i⁺
/// raises aᵢ and j⁻ lowers aⱼ. An integral with no positive index is zero.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Polygon {
    /// 2 for the bubble, 4 for the box, 5 for the pentagon.
    pub sides: usize,
    /// The most that a seed's positive indices add up to.
    pub positive: i64,
    /// The same for the sizes of its negative ones.
    pub negative: i64,
}

impl Polygon {
    /// One equation for each seed and propagator.
    pub fn equations(&self) -> String {
        let mut text = String::new();
        for seed in self.seeds() {
            for lowered in 0..self.sides {
                let total: i64 = seed.iter().sum();
                term(&mut text, &seed, &format!("d-({})", total + seed[lowered]));
                for raised in (0..self.sides).filter(|&raised| seed[raised] != 0) {
                    let mut indices = seed.clone();
                    indices[raised] += 1;
                    term(
                        &mut text,
                        &indices,
                        &format!("{}*({})", -seed[raised], self.cayley(raised, lowered)),
                    );
                    if raised != lowered {
                        indices[lowered] -= 1;
                        term(&mut text, &indices, &(-seed[raised]).to_string());
                    }
                }
                text.push('\n');
            }
        }
        text
    }

    /// The names of the seeds.
    pub fn integrals(&self) -> Vec<String> {
        self.seeds().iter().map(|indices| name(indices)).collect()
    }

    fn seeds(&self) -> Vec<Vec<i64>> {
        let mut seeds = vec![Vec::new()];
        for _ in 0..self.sides {
            let extended = |start: Vec<i64>| {
                let most = self.positive - start.iter().map(|&index| index.max(0)).sum::<i64>();
                let least = -self.negative - start.iter().map(|&index| index.min(0)).sum::<i64>();
                (least..=most).map(move |index| [&start[..], &[index]].concat())
            };
            seeds = seeds.into_iter().flat_map(extended).collect();
        }
        seeds.retain(|indices| indices.iter().any(|&index| index > 0));
        seeds
    }

    /// Yᵢⱼ. Neighbours differ by a massless leg, except in the bubble.
    fn cayley(&self, i: usize, j: usize) -> String {
        let distance = i.abs_diff(j).min(self.sides - i.abs_diff(j));
        match distance {
            0 => "2*m".into(),
            1 if self.sides == 2 => "2*m-s".into(),
            1 => "2*m".into(),
            _ => format!("2*m-s{}{}", i.min(j), i.max(j)),
        }
    }
}

pub(crate) fn name(indices: &[i64]) -> String {
    format!("G{indices:?}").replace(' ', "")
}

fn term(text: &mut String, indices: &[i64], coefficient: &str) {
    if indices.iter().any(|&index| index > 0) {
        let _ = writeln!(text, "{}*({coefficient})", name(indices));
    }
}
