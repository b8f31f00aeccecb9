//! The door for the generator and the core to what a table's types hold. `projector-core` does not re-export it, so
//! the fields can change without breaking its users.

/// Borrowed in a generated model, owned in one read from a file.
pub type Text = alloc::borrow::Cow<'static, str>;
/// Borrowed in a generated model, owned in one read from a file.
pub type List<T> = alloc::borrow::Cow<'static, [T]>;

/// A type whose fields are kept in a struct of their own, such as `ModelParts`.
pub trait Parts {
    /// That struct. Its `build` makes the whole.
    type Fields;
    /// The fields.
    fn parts(&self) -> &Self::Fields;
    /// The fields, for the generator while it ties commands to settings.
    fn parts_mut(&mut self) -> &mut Self::Fields;
}

macro_rules! made_of {
    ($whole:ident, $parts:ident) => {
        impl $parts {
            /// The value with these fields.
            pub const fn build(self) -> $whole {
                $whole(self)
            }
        }

        impl $crate::parts::Parts for $whole {
            type Fields = $parts;

            fn parts(&self) -> &$parts {
                &self.0
            }

            fn parts_mut(&mut self) -> &mut $parts {
                &mut self.0
            }
        }
    };
}
pub(crate) use made_of;
