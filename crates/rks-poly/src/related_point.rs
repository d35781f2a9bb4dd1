use rks_field::{Extension, ExtensionElem};

/// A random point at which some relations among the variables hold.
#[derive(Clone, Debug)]
pub struct RelatedPoint {
    field: Extension,
    coordinates: Vec<ExtensionElem>,
    bits: f64,
}

impl RelatedPoint {
    /// A function of degree d that is not zero must vanish at it with a chance of at most d/2^`bits`.
    pub fn new(field: Extension, coordinates: Vec<ExtensionElem>, bits: f64) -> Self {
        Self {
            field,
            coordinates,
            bits,
        }
    }

    /// The field of the coordinates.
    pub fn field(&self) -> Extension {
        self.field
    }

    /// One for each variable. Any further ones belong to the relations alone.
    pub fn coordinates(&self) -> &[ExtensionElem] {
        &self.coordinates
    }

    /// See [`RelatedPoint::new`].
    pub fn bits(&self) -> f64 {
        self.bits
    }
}
