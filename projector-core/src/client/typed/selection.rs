use super::traits::Readable;
use crate::engine::State;

/// A tuple of up to six settings that the model with the commands `C` can report, such as `(Power, Volume)`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a tuple of settings that this model can report")]
pub trait Selection<C> {
    /// An `Option` of each setting's value.
    type Values;

    /// The settings' names.
    const NAMES: &'static [&'static str];

    /// Their values in a state.
    fn values(state: &State) -> Self::Values;
}

macro_rules! selections {
    ($(($($setting:ident)*))*) => {$(
        impl<C, $($setting: Readable<C>),*> Selection<C> for ($($setting,)*) {
            type Values = ($(Option<$setting::Output>,)*);

            const NAMES: &'static [&'static str] = &[$($setting::NAME),*];

            fn values(state: &State) -> Self::Values {
                ($(state.get($setting::NAME).cloned().and_then($setting::from_value),)*)
            }
        }
    )*};
}

selections! { (S1) (S1 S2) (S1 S2 S3) (S1 S2 S3 S4) (S1 S2 S3 S4 S5) (S1 S2 S3 S4 S5 S6) }
