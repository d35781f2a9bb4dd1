use std::ops::RangeInclusive;

use num_integer::Integer;

/// The exponents that one variable may have: `low`, `low + stride`, …, `high`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    low: u64,
    high: u64,
    /// Zero for a single exponent, which makes it neutral in a GCD.
    stride: u64,
}

impl Span {
    /// Every exponent from 0 to `degree`.
    pub fn up_to(degree: u64) -> Self {
        Self::new(0..=degree, 1)
    }

    /// One exponent.
    #[inline]
    pub fn exactly(exponent: u64) -> Self {
        Self::new(exponent..=exponent, 0)
    }

    /// The start of `range`, and whatever steps of `stride` reach from there within it.
    pub fn new(range: RangeInclusive<u64>, stride: u64) -> Self {
        let low = *range.start();
        let steps = range
            .end()
            .saturating_sub(low)
            .checked_div(stride)
            .unwrap_or(0);
        Self {
            low,
            high: low + steps * stride,
            stride: if steps == 0 { 0 } else { stride },
        }
    }

    /// The least exponent.
    pub fn low(&self) -> u64 {
        self.low
    }

    /// The greatest exponent.
    pub fn high(&self) -> u64 {
        self.high
    }

    /// The distance between neighbouring exponents, or 0 if there is only one.
    pub fn stride(&self) -> u64 {
        self.stride
    }

    /// The distance between the least and the greatest exponent.
    #[inline]
    pub fn width(&self) -> u64 {
        self.high - self.low
    }

    /// How many strides lie between the least and the greatest exponent.
    pub fn steps(&self) -> u64 {
        self.width().checked_div(self.stride).unwrap_or(0)
    }

    /// The least span that holds both: the span of a sum of polynomials.
    #[must_use]
    #[inline]
    pub fn union(self, other: Self) -> Self {
        let stride = match (self.stride, other.stride) {
            (1, _) | (_, 1) => 1,
            (own, stride) => own.gcd(&stride).gcd(&self.low.abs_diff(other.low)),
        };
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            stride,
        }
    }

    /// The span of a product of polynomials, or `None` on overflow.
    #[inline]
    pub fn plus(self, other: Self) -> Option<Self> {
        let high = self.high.checked_add(other.high)?;
        Some(Self {
            low: self.low + other.low,
            high,
            stride: self.stride.gcd(&other.stride),
        })
    }

    /// The span of a power of a polynomial, or `None` on overflow.
    pub fn times(self, power: u64) -> Option<Self> {
        let high = self.high.checked_mul(power)?;
        Some(Self::new(self.low * power..=high, self.stride))
    }
}

/// Which monomials a polynomial may have: a span for each variable, and a range of total degrees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Degrees {
    spans: Vec<Span>,
    total: RangeInclusive<u128>,
}

impl Degrees {
    /// One span for each variable, and no bound on the total degree beyond what they imply.
    pub fn new(spans: Vec<Span>) -> Self {
        let sum = |end: fn(&Span) -> u64| spans.iter().map(|span| u128::from(end(span))).sum();
        Self {
            total: sum(Span::low)..=sum(Span::high),
            spans,
        }
    }

    /// Partial degrees of at most `degree` in each variable.
    pub fn uniform(variables: usize, degree: u64) -> Self {
        Self::new(vec![Span::up_to(degree); variables])
    }

    /// Narrows the total degrees to `total`, and the spans to what is then possible.
    #[must_use]
    pub fn with_total(mut self, total: RangeInclusive<u128>) -> Self {
        let floor: u128 = self.spans.iter().map(|span| u128::from(span.low)).sum();
        let spare = u64::try_from(total.end().saturating_sub(floor)).unwrap_or(u64::MAX);
        for span in &mut self.spans {
            *span = Span::new(
                span.low..=span.high.min(span.low.saturating_add(spare)),
                span.stride,
            );
        }
        let highest = (*Self::new(self.spans.clone()).total.end())
            .min(*self.total.end())
            .min(*total.end())
            .max(floor);
        self.total = (*self.total.start()).max(*total.start()).min(highest)..=highest;
        self
    }

    /// Narrows every partial degree to at most `degree`.
    #[must_use]
    pub fn capped(&self, degree: u64) -> Self {
        let cap =
            |span: &Span| Span::new(span.low.min(degree)..=span.high.min(degree), span.stride);
        Self::new(self.spans.iter().map(cap).collect()).with_total(self.total())
    }

    /// The least bounds that hold both.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        let pairs = self.spans.iter().zip(&other.spans);
        Self {
            spans: pairs.map(|(a, b)| a.union(*b)).collect(),
            total: *self.total.start().min(other.total.start())
                ..=*self.total.end().max(other.total.end()),
        }
    }

    /// The bounds of a product of polynomials, or `None` on overflow.
    pub fn plus(&self, other: &Self) -> Option<Self> {
        let pairs = self.spans.iter().zip(&other.spans);
        Some(Self {
            spans: pairs.map(|(a, b)| a.plus(*b)).collect::<Option<_>>()?,
            total: self.total.start() + other.total.start()..=self.total.end() + other.total.end(),
        })
    }

    /// The bounds of a product with any polynomial whose total degree is at most `degree`.
    #[must_use]
    pub fn widened(&self, degree: u128) -> Self {
        let extra = u64::try_from(degree).unwrap_or(u64::MAX);
        let spans = self
            .spans
            .iter()
            .map(|span| Span::up_to(span.high.saturating_add(extra)));
        Self::new(spans.collect()).with_total(0..=self.total.end().saturating_add(degree))
    }

    /// The span of each variable.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    /// The greatest exponent of each variable.
    pub fn highest(&self) -> Vec<u64> {
        self.spans.iter().map(Span::high).collect()
    }

    /// The least and the greatest total degree.
    pub fn total(&self) -> RangeInclusive<u128> {
        self.total.clone()
    }
}
