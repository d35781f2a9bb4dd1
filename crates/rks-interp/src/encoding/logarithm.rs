use std::cmp::Reverse;

use num_integer::Integer;
use rks_field::sorting::Order;
use rks_field::{Field, LogBase, Subgroup};
use strength_reduce::StrengthReducedU64;

use super::Space;

/// Exponents as the digits of one discrete logarithm: Kronecker's packing.
#[derive(Clone, Debug)]
pub(super) struct LogBundle<F: Field> {
    base: LogBase<F>,
    /// The least significant first.
    digits: Vec<Digit>,
}

#[derive(Clone, Copy, Debug)]
struct Digit {
    variable: usize,
    weight: StrengthReducedU64,
    steps: u64,
    stride: u64,
}

impl<F: Field> LogBundle<F> {
    /// Puts each variable into the first bundle that has room, for logarithms that search `span` values
    /// beyond the smooth part. `None` if a variable fits into none.
    pub fn pack(group: &Subgroup<F>, space: &Space, span: u64) -> Option<Vec<Self>> {
        let capacity = LogBase::reach(group, span);
        // A variable can be given a weight only if the base to that power has a stride-th root.
        let unit = |variable: usize| {
            let stride = space.span(variable).stride();
            if u128::from(capacity) < group.order() {
                u128::from(stride).gcd(&group.order()) as u64
            } else {
                stride
            }
        };
        let mut variables: Vec<usize> = space.free().collect();
        variables.order_by_key(|&variable| (unit(variable), Reverse(space.span(variable).steps())));
        // Each bundle has its largest logarithm so far, and its digits.
        let mut bundles: Vec<(u64, Vec<Digit>)> = vec![(0, Vec::new())];
        // The bundles before this one have no room for even one more bit.
        let mut full = 0;
        for variable in variables {
            let steps = space.span(variable).steps();
            let stride = space.span(variable).stride();
            let unit = unit(variable);
            let extended = |largest: u64| {
                let weight = largest.checked_add(1)?.checked_next_multiple_of(unit)?;
                let top = weight.checked_mul(steps)?.checked_add(largest)?;
                (top <= capacity).then_some((weight, top))
            };
            full += bundles[full..]
                .iter()
                .take_while(|(largest, _)| *largest > capacity / 2)
                .count();
            let place = (full..bundles.len())
                .find(|&i| extended(bundles[i].0).is_some())
                .unwrap_or_else(|| {
                    bundles.push((0, Vec::new()));
                    bundles.len() - 1
                });
            let (weight, largest) = extended(bundles[place].0)?;
            bundles[place].0 = largest;
            bundles[place].1.push(Digit {
                variable,
                weight: StrengthReducedU64::new(weight),
                steps,
                stride,
            });
        }
        let bundle =
            |(largest, digits)| LogBase::new(group, largest).map(|base| Self { base, digits });
        bundles.into_iter().map(bundle).collect()
    }

    pub fn base(&self) -> &LogBase<F> {
        &self.base
    }

    /// Sets each member to a stride-th root of the base to its weight.
    pub fn fill_scaling(&self, field: &F, space: &Space, scaling: &mut [F::Elem]) {
        for digit in &self.digits {
            let weight = i128::from(digit.weight.get());
            let stride = i128::from(space.span(digit.variable).stride());
            let (common, inverse) = self.base.order().map_or((stride, 1), |order| {
                let bezout = stride.extended_gcd(&(order as i128));
                (bezout.gcd, bezout.x.rem_euclid(order as i128))
            });
            scaling[digit.variable] = field.pow(
                field.pow(self.base.element(), (weight / common) as u128),
                inverse as u128,
            );
        }
    }

    /// Adds the digits of `log` to `packed`, and their degree to `degree`. False if one is out of bounds.
    #[inline]
    pub fn unpack(
        &self,
        space: &Space,
        mut log: u64,
        packed: &mut [u64],
        degree: &mut u128,
    ) -> bool {
        for digit in self.digits.iter().rev() {
            let steps;
            (steps, log) = StrengthReducedU64::div_rem(log, digit.weight);
            if steps > digit.steps {
                return false;
            }
            space.layout().add(packed, digit.variable, steps);
            *degree += u128::from(steps * digit.stride);
        }
        log == 0
    }
}
