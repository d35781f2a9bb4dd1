//! The vector operations that every kernel is written against.

/// Field arithmetic on [`Lanes::WIDTH`] elements at once.
pub trait Lanes: Copy {
    /// The element in one lane.
    type Elem: Copy;
    /// All lanes together.
    type Vector: Copy;
    /// The number of lanes: 1, 2 or 4, or 8 for a kernel that [allows it](crate::Kernel::WIDEST).
    const WIDTH: usize;

    /// `value` in every lane.
    fn splat(self, value: Self::Elem) -> Self::Vector;
    /// The first `WIDTH` elements of `source`.
    fn load(self, source: &[Self::Elem]) -> Self::Vector;
    /// Overwrites the first `WIDTH` elements of `target`.
    fn store(self, vector: Self::Vector, target: &mut [Self::Elem]);
    /// Says that the element at `place` will be loaded soon. It need not exist.
    #[inline(always)]
    fn prefetch(self, _elements: &[Self::Elem], _place: usize) {}
    /// Lane-wise sum.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Lane-wise difference.
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Lane-wise product.
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The elements at even and at odd places of `a` followed by `b`.
    fn unzip(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);
    /// The inverse of [`Lanes::unzip`].
    fn zip(self, even: Self::Vector, odd: Self::Vector) -> (Self::Vector, Self::Vector);
}

/// Defines a function whose body is a [`Kernel`](crate::Kernel). The body sees the field, the lanes and their type `L`.
macro_rules! kernel {
    (
        $(#[$meta:meta])*
        $vis:vis fn $name:ident<$life:lifetime>($field:ident, $lanes:ident, $($arg:ident: $type:ty),*)
        $body:block
    ) => {
        $(#[$meta])*
        #[inline(never)]
        $vis fn $name<$life, F: $crate::Field>(field: &F, $($arg: $type),*) {
            struct Call<$life, F: $crate::Field>($($type),*);
            impl<$life, F: $crate::Field> $crate::Kernel<F> for Call<$life, F> {
                type Output = ();
                const WIDEST: usize = 8;
                #[inline(always)]
                fn run<L: $crate::Lanes<Elem = F::Elem>>(self, $field: F, $lanes: L) {
                    let Call($($arg),*) = self;
                    $body
                }
            }
            field.vectorize(Call($($arg),*))
        }
    };
}
