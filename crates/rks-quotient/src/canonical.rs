//! Arkworks' own serialization: the numerator, and then the denominator.

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};
use rks_poly::{Number, Polynomial};

use crate::RationalFunction;
use crate::function::in_normal_form;

impl<C: CanonicalSerialize> CanonicalSerialize for RationalFunction<C> {
    fn serialize_with_mode<W: Write>(
        &self,
        writer: W,
        compress: Compress,
    ) -> Result<(), SerializationError> {
        [self.numerator(), self.denominator()].serialize_with_mode(writer, compress)
    }

    fn serialized_size(&self, compress: Compress) -> usize {
        [self.numerator(), self.denominator()].serialized_size(compress)
    }
}

/// That the sides have no common factor is not checked.
impl<C: Valid + Number + PartialEq> Valid for RationalFunction<C> {
    fn check(&self) -> Result<(), SerializationError> {
        let is_monic = self
            .denominator()
            .coefficients()
            .first()
            .is_some_and(C::is_one);
        if !is_monic || self.numerator().variables() != self.denominator().variables() {
            return Err(SerializationError::InvalidData);
        }
        self.numerator().check().and(self.denominator().check())
    }
}

impl<C: CanonicalDeserialize + Number + PartialEq> CanonicalDeserialize for RationalFunction<C> {
    fn deserialize_with_mode<R: Read>(
        reader: R,
        compress: Compress,
        validate: Validate,
    ) -> Result<Self, SerializationError> {
        let sides = <(Polynomial<C>, Polynomial<C>)>::deserialize_with_mode(
            reader,
            compress,
            Validate::No,
        )?;
        let function = in_normal_form(sides.into());
        if validate == Validate::Yes {
            function.check()?;
        }
        Ok(function)
    }
}
