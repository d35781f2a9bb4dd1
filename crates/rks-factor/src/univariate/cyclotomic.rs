//! The factors of zⁿ ± 1 over ℤ, which are the cyclotomic polynomials.

use num_bigint::BigInt;

/// Beyond this the factors are too large to write.
pub(crate) const GREATEST_DEGREE: usize = 1 << 22;

/// Those of z^`degree` − 1, or with a plus if it `is_sum`.
pub(crate) fn factors(degree: usize, is_sum: bool) -> impl Iterator<Item = Vec<BigInt>> {
    let order = degree << usize::from(is_sum);
    let is_new = move |divisor: &usize| {
        order.is_multiple_of(*divisor) && !(is_sum && degree.is_multiple_of(*divisor))
    };
    (1..=order).filter(is_new).map(polynomial)
}

/// Up to its sign, the product of (1 − z^(n/d))^μ(d) over the divisors d of the `order` n, as a power series.
fn polynomial(order: usize) -> Vec<BigInt> {
    let mut degree = order;
    let mut steps = vec![(order, true)];
    let mut rest = order;
    for prime in 2..=order {
        if rest.is_multiple_of(prime) {
            degree -= degree / prime;
            let more = steps
                .iter()
                .map(|&(step, is_above)| (step / prime, !is_above));
            steps.extend(more.collect::<Vec<_>>());
        }
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
    }
    // The coefficients fit in far less than a word, so it does no harm if others wrap around on the way.
    let mut series = vec![0i64; degree + 1];
    series[0] = 1;
    for (step, is_above) in steps {
        if is_above {
            (step..=degree)
                .rev()
                .for_each(|i| series[i] = series[i].wrapping_sub(series[i - step]));
        } else {
            (step..=degree).for_each(|i| series[i] = series[i].wrapping_add(series[i - step]));
        }
    }
    series.into_iter().map(BigInt::from).collect()
}
