//! Arithmetic at one point, which writes down each operation that depends on the point.

use rks_field::Field;
use rustc_hash::FxHashMap;

use crate::machine::{Code, Id, ONE, Step, Steps, Tape};

/// A dense determinant of about 350 rows. The recording then takes about a gigabyte.
pub(crate) const MOST_STEPS: usize = 15_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Constant,
    /// It becomes a step only when first used, so that it holds no register until then.
    Leaf(u32),
    Step(Id),
}

/// A value at the point, and where it comes from.
#[derive(Clone, Copy)]
pub(crate) struct Traced<F: Field> {
    pub sample: F::Elem,
    origin: Origin,
}

impl<F: Field> Traced<F> {
    pub fn constant(sample: F::Elem) -> Self {
        Self {
            sample,
            origin: Origin::Constant,
        }
    }

    /// Whether it is the same at every point.
    pub fn is_constant(&self) -> bool {
        self.origin == Origin::Constant
    }
}

pub(crate) struct Tracer<F: Field> {
    pub field: F,
    /// The leaves and then the constants that steps use, at the point.
    inputs: Vec<F::Elem>,
    is_constant: Vec<bool>,
    leaf_steps: Vec<Option<Id>>,
    constant_steps: FxHashMap<F::Elem, Id>,
    steps: Steps,
}

impl<F: Field> Tracer<F> {
    /// If all `leaves` are taken to be constant, it computes and writes nothing down.
    pub fn new(field: F, leaves: Vec<F::Elem>, is_constant: Vec<bool>) -> Self {
        Self {
            field,
            leaf_steps: vec![None; leaves.len()],
            inputs: leaves,
            is_constant,
            constant_steps: FxHashMap::from_iter([(field.one(), ONE)]),
            steps: Steps::default(),
        }
    }

    /// The code for these `outputs`, whose inputs are the leaves.
    pub fn finish(mut self, outputs: &[Traced<F>]) -> Code<F::Elem> {
        let outputs: Vec<Id> = outputs.iter().map(|&value| self.step(value)).collect();
        let tape = Tape::new(self.steps, &outputs, &self.is_constant);
        Code::new(&self.field, &tape, &self.inputs).expect("no constant is left to invert")
    }

    fn step(&mut self, value: Traced<F>) -> Id {
        match value.origin {
            Origin::Step(id) => id,
            Origin::Leaf(leaf) => *self.leaf_steps[leaf as usize]
                .get_or_insert_with(|| self.steps.push(Step::Input(leaf))),
            Origin::Constant => *self.constant_steps.entry(value.sample).or_insert_with(|| {
                self.inputs.push(value.sample);
                self.is_constant.push(true);
                self.steps.push(Step::Input(self.inputs.len() as u32 - 1))
            }),
        }
    }

    pub fn integer(&self, value: i64) -> Traced<F> {
        Traced::constant(match value {
            0 => self.field.zero(),
            1 => self.field.one(),
            _ => self.field.embed_signed(value),
        })
    }

    /// The value of the sum of monomials with this number.
    pub fn leaf(&self, leaf: usize) -> Traced<F> {
        let mut value = Traced::constant(self.inputs[leaf]);
        if !self.is_constant[leaf] {
            value.origin = Origin::Leaf(leaf as u32);
        }
        value
    }

    /// `sum + a·b`.
    #[inline(never)]
    pub fn add_product(&mut self, sum: Traced<F>, a: Traced<F>, b: Traced<F>) -> Traced<F> {
        let field = self.field;
        let sample = field.add(sum.sample, field.mul(a.sample, b.sample));
        let (a, b) = if b.is_constant() { (b, a) } else { (a, b) };
        let is = |value: Traced<F>, constant| value.is_constant() && value.sample == constant;
        if b.is_constant() && sum.is_constant() {
            return Traced::constant(sample);
        } else if is(a, field.zero()) || is(b, field.zero()) {
            return sum;
        } else if is(sum, field.zero()) && is(a, field.one()) {
            return b;
        }
        // The step of the constant 1 is known without a look-up.
        let factor = if is(a, field.one()) {
            ONE
        } else {
            self.step(a)
        };
        let product = [factor, self.step(b)];
        let origin = Origin::Step(if is(sum, field.zero()) {
            self.steps.push_sum(&[product])
        } else {
            let addend = [ONE, self.step(sum)];
            self.steps.push_sum(&[addend, product])
        });
        Traced { sample, origin }
    }

    pub fn mul(&mut self, a: Traced<F>, b: Traced<F>) -> Traced<F> {
        self.add_product(self.integer(0), a, b)
    }

    pub fn sub(&mut self, a: Traced<F>, b: Traced<F>) -> Traced<F> {
        self.add_product(a, self.integer(-1), b)
    }

    /// `a`, or `-a` if it `is_negated`.
    pub fn signed(&mut self, a: Traced<F>, is_negated: bool) -> Traced<F> {
        self.mul(self.integer(if is_negated { -1 } else { 1 }), a)
    }

    /// −1/a, unless `a` is zero at the point.
    pub fn minus_inverse(&mut self, a: Traced<F>) -> Option<Traced<F>> {
        let mut inverse = Traced::constant(self.field.inv(self.field.neg(a.sample))?);
        if !a.is_constant() {
            let operand = self.step(a);
            inverse.origin = Origin::Step(self.steps.push(Step::MinusInverse(operand)));
        }
        Some(inverse)
    }

    /// Whether it is zero at the point.
    pub fn is_zero(&self, a: Traced<F>) -> bool {
        self.field.is_zero(a.sample)
    }

    /// Notes that the result holds only where `a` is zero.
    pub fn require_zero(&mut self, a: Traced<F>) {
        if !a.is_constant() {
            let operand = self.step(a);
            self.steps.push(Step::RequireZero(operand));
        }
    }

    pub fn is_too_long(&self) -> bool {
        self.steps.size()[0] > MOST_STEPS
    }
}
