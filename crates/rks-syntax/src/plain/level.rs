//! What has been read within one pair of brackets.
//!
//! A value is large, and moving it costs more than most operations. So the common cases work in place.

use rks_slp::{Algebra, Monomial, NodeId, Parsed, Scalar};

pub(super) struct Level<V> {
    sum: Option<V>,
    pub product: Option<V>,
    pub is_negative: bool,
    pub divides: bool,
    /// Where the signs before the product and before the next factor are.
    pub sum_offset: u32,
    pub product_offset: u32,
}

impl<V> Level<V> {
    #[inline(always)]
    fn with_values<W>(&self, sum: Option<W>, product: Option<W>) -> Level<W> {
        Level {
            sum,
            product,
            is_negative: self.is_negative,
            divides: self.divides,
            sum_offset: self.sum_offset,
            product_offset: self.product_offset,
        }
    }
}

impl From<Level<NodeId>> for Level<Scalar> {
    #[inline(always)]
    fn from(level: Level<NodeId>) -> Self {
        level.with_values(level.sum.map(Scalar::Node), level.product.map(Scalar::Node))
    }
}

impl Level<Scalar> {
    pub fn at(offset: u32) -> Self {
        Self {
            sum: None,
            product: None,
            is_negative: false,
            divides: false,
            sum_offset: offset,
            product_offset: offset,
        }
    }

    /// The same level with nodes for its values. What is left here means nothing.
    pub fn take_as_nodes(&mut self, algebra: &mut Algebra, offset: u32) -> Parsed<Level<NodeId>> {
        let mut node = |value: &mut Option<Scalar>| match value {
            Some(Scalar::Term(term)) => algebra.leaf(term, offset).map(Some),
            _ => value
                .take()
                .map(|value| algebra.node(value, offset))
                .transpose(),
        };
        let sum = node(&mut self.sum)?;
        let product = node(&mut self.product)?;
        Ok(self.with_values(sum, product))
    }

    /// Lets `extend` multiply the product, if that is a monomial so far.
    #[inline(always)]
    pub fn extend_monomial<T>(
        &mut self,
        extend: impl FnOnce(&mut Monomial) -> Option<T>,
    ) -> Option<T> {
        let is_first = self.product.is_none();
        let one = || Scalar::Term(Monomial::one());
        let outcome = match self.product.get_or_insert_with(one) {
            Scalar::Term(term) if !self.divides => extend(term),
            _ => None,
        };
        if is_first && outcome.is_none() {
            self.product = None;
        }
        outcome
    }

    #[inline(always)]
    pub fn multiply(&mut self, mut factor: Scalar, algebra: &mut Algebra) -> Parsed<()> {
        if std::mem::take(&mut self.divides) {
            factor = algebra.invert(factor, self.product_offset)?;
        }
        if let (Some(Scalar::Node(product)), &Scalar::Node(factor)) = (&mut self.product, &factor) {
            *product = algebra.mul_nodes(*product, factor, self.product_offset);
            return Ok(());
        }
        self.product = Some(match self.product.take() {
            Some(product) => algebra.mul(product, factor, self.product_offset)?,
            None => factor,
        });
        Ok(())
    }

    /// Adds the product to the sum.
    #[inline(always)]
    pub fn end_term(&mut self, algebra: &mut Algebra) -> Parsed<()> {
        let is_negative = std::mem::take(&mut self.is_negative);
        let offset = self.sum_offset;
        if let (Some(Scalar::Node(sum)), &Some(Scalar::Node(term))) = (&mut self.sum, &self.product)
        {
            *sum = algebra.add_nodes(*sum, term, is_negative, offset);
            self.product = None;
            return Ok(());
        }
        let product = self.product.take().expect("an operand came last");
        match (&mut self.sum, product) {
            (Some(Scalar::Sum(sum)), Scalar::Term(term)) => sum.add(term, is_negative, offset)?,
            (sum, product) => {
                *sum = Some(match sum.take() {
                    Some(sum) => algebra.add(sum, product, is_negative, offset)?,
                    None if is_negative => algebra.negate(product, offset)?,
                    None => product,
                })
            }
        }
        Ok(())
    }

    /// Takes the whole value.
    #[inline(always)]
    pub fn total(&mut self, algebra: &mut Algebra) -> Parsed<Scalar> {
        self.end_term(algebra)?;
        Ok(self.sum.take().expect("a term has just been added"))
    }
}
