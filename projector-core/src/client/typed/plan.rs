use super::traits::{Commands, Writable};
use core::marker::PhantomData;
use core::time::Duration;

/// A state to reach, made of one model's own types. See [`crate::Plan`].
///
/// ```
/// use projector_core::models::dell_4210x::{self, Power, Source, Volume};
/// use projector_core::typed::Plan;
///
/// let mut projector = dell_4210x::open("emulator")?;
/// projector.apply(&Plan::new().set(Power::On).set(Source::Hdmi).set(Volume::new(8)?))?;
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Plan<C> {
    pub(crate) by_name: crate::Plan,
    model: PhantomData<fn(C)>,
}

impl<C: Commands> Default for Plan<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Commands> Plan<C> {
    /// A plan that changes nothing.
    pub fn new() -> Self {
        Self { by_name: crate::Plan::new(), model: PhantomData }
    }

    /// Asks for a value.
    pub fn set<S: Writable<C>>(self, value: S) -> Self {
        Self { by_name: self.by_name.set(S::NAME, value), ..self }
    }

    /// See [`crate::Plan::deadline`].
    pub fn deadline(self, deadline: Duration) -> Self {
        Self { by_name: self.by_name.deadline(deadline), ..self }
    }

    /// See [`crate::Plan::dry_run`].
    pub fn dry_run(self) -> Self {
        Self { by_name: self.by_name.dry_run(), ..self }
    }
}

/// For the clients that take settings by name.
impl<C> From<Plan<C>> for crate::Plan {
    fn from(plan: Plan<C>) -> Self {
        plan.by_name
    }
}

/// From a saved status, or any other plan of which the model lacks nothing or that [allows it](crate::Plan::allow_partial).
impl<C: Commands> TryFrom<crate::Plan> for Plan<C> {
    type Error = crate::Error;

    fn try_from(by_name: crate::Plan) -> crate::Result<Self> {
        match crate::Report::new(by_name.checked(C::model())?.decided).error() {
            Some(lacking) => Err(lacking),
            None => Ok(Self { by_name, model: PhantomData }),
        }
    }
}
