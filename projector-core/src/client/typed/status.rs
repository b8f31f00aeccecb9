use super::traits::Readable;
use core::marker::PhantomData;
use core::ops::Deref;

/// Every readable setting of the model with the commands `C`. It derefs to the [`Status`](crate::Status) by name.
///
/// ```
/// use projector_core::models::dell_4210x::{self, LampHours, Mute};
///
/// let status = dell_4210x::open("emulator")?.status()?;
/// assert_eq!((status.value::<LampHours>(), status.value::<Mute>()), (Some(800), Some(Mute::Off)));
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status<C> {
    by_name: crate::Status,
    model: PhantomData<fn(C)>,
}

impl<C> Status<C> {
    #[cfg(any(feature = "std", feature = "embedded"))]
    pub(crate) fn new(by_name: crate::Status) -> Self {
        Self { by_name, model: PhantomData }
    }

    /// A setting's value, in the type that `get` gives. `None` if it was not read, as in standby.
    pub fn value<S: Readable<C>>(&self) -> Option<S::Output> {
        S::from_value(self.by_name.get(S::NAME)?.clone())
    }
}

impl<C> Deref for Status<C> {
    type Target = crate::Status;

    fn deref(&self) -> &crate::Status {
        &self.by_name
    }
}

impl<C> From<Status<C>> for crate::Status {
    fn from(status: Status<C>) -> Self {
        status.by_name
    }
}

impl<'a, C> IntoIterator for &'a Status<C> {
    type Item = <&'a crate::Status as IntoIterator>::Item;
    type IntoIter = <&'a crate::Status as IntoIterator>::IntoIter;

    fn into_iter(self) -> Self::IntoIter {
        (&self.by_name).into_iter()
    }
}
