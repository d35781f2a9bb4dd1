//! Arkworks' own serialization: the number of variables, the coefficients, and the exponents of each term.

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};
use num_traits::Zero;

use crate::Polynomial;

impl<C: CanonicalSerialize> CanonicalSerialize for Polynomial<C> {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        compress: Compress,
    ) -> Result<(), SerializationError> {
        self.variables()
            .serialize_with_mode(&mut writer, compress)?;
        self.coefficients()
            .serialize_with_mode(&mut writer, compress)?;
        let mut exponents = self.terms().flat_map(|term| term.exponents());
        exponents.try_for_each(|exponent| exponent.serialize_with_mode(&mut writer, compress))
    }

    fn serialized_size(&self, compress: Compress) -> usize {
        size_of::<u64>() * (1 + self.len() * self.variables())
            + self.coefficients().serialized_size(compress)
    }
}

impl<C: Valid + Zero> Valid for Polynomial<C> {
    fn check(&self) -> Result<(), SerializationError> {
        if self.coefficients().iter().any(C::is_zero) {
            return Err(SerializationError::InvalidData);
        }
        C::batch_check(self.coefficients().iter())
    }
}

/// The terms must descend, as they were written.
impl<C: CanonicalDeserialize + Zero> CanonicalDeserialize for Polynomial<C> {
    fn deserialize_with_mode<R: Read>(
        mut reader: R,
        compress: Compress,
        validate: Validate,
    ) -> Result<Self, SerializationError> {
        let (variables, len) =
            <(usize, usize)>::deserialize_with_mode(&mut reader, compress, validate)?;
        // The lists grow as they are read, so that a false length claims no memory.
        let coefficient = |_| C::deserialize_with_mode(&mut reader, compress, Validate::No);
        let coefficients = (0..len).map(coefficient).collect::<Result<_, _>>()?;
        let mut exponent = |_| u64::deserialize_with_mode(&mut reader, compress, validate);
        let exponents = (0..len).map(|_| (0..variables).map(&mut exponent).collect());
        let exponents: Vec<Vec<u64>> = exponents.collect::<Result<_, _>>()?;
        let polynomial = Self::from_listed(variables, &exponents, coefficients)
            .map_err(|_| SerializationError::InvalidData)?;
        if validate == Validate::Yes {
            polynomial.check()?;
        }
        Ok(polynomial)
    }
}
