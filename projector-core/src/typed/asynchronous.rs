use super::plan::Plan;
use super::traits::{Belongs, Commands, Readable, Writable, check_model, typed_value};
use crate::engine::Notice;
use crate::{ApplyError, AsyncProjector, Changes, Model, Report, Result, Status, Value, Wait};
use std::marker::PhantomData;

/// The methods of [`Client`](super::Client) for async code, on any runtime. Clones share one port.
///
/// Get one from a model's `open_async`, or from [`AsyncProjector::typed`] to choose options or a link.
///
/// ```
/// use projector_core::models::dell_4210x::{self, Source, Volume};
///
/// async fn follow_the_volume() -> projector_core::Result<()> {
///     let projector = dell_4210x::open_async("/dev/ttyUSB0").await?;
///     projector.set(Source::Hdmi).await?;
///     let mut volumes = projector.watch::<Volume>();
///     while let Some(volume) = volumes.next().await {
///         println!("volume {volume}");
///     }
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug)]
pub struct AsyncClient<C> {
    projector: AsyncProjector,
    model: PhantomData<fn(C)>,
}

impl AsyncProjector {
    /// The typed client, if this projector's model is the one with the commands `C`.
    pub fn typed<C: Commands>(self) -> Result<AsyncClient<C>> {
        check_model::<C>(self.model())?;
        Ok(AsyncClient { projector: self, model: PhantomData })
    }
}

impl<C: Commands> AsyncClient<C> {
    /// The model's table.
    pub fn model(&self) -> &'static Model {
        C::model()
    }

    /// Reads a setting, named by its type: `get::<Source>()`.
    pub async fn get<S: Readable<C>>(&self) -> Result<S::Output> {
        typed_value::<C, S>(self.projector.get(S::NAME).await?)
    }

    /// See [`AsyncProjector::set`].
    pub async fn set<S: Writable<C>>(&self, value: S) -> Result<()> {
        self.projector.set(S::NAME, value).await
    }

    /// See [`AsyncProjector::apply`].
    pub async fn apply(&self, plan: &Plan<C>) -> std::result::Result<Report, ApplyError> {
        self.projector.apply(&plan.by_name).await
    }

    /// See [`AsyncProjector::adjust`]. The setting is named by its type: `adjust::<Volume>(-2)`.
    pub async fn adjust<S: Belongs<C>>(&self, by: i64) -> Result<Option<Value>> {
        self.projector.adjust(S::NAME, by).await
    }

    /// See [`AsyncProjector::toggle`]. The setting is named by its type: `toggle::<Mute>()`.
    pub async fn toggle<S: Belongs<C>>(&self) -> Result<Option<Value>> {
        self.projector.toggle(S::NAME).await
    }

    /// See [`AsyncProjector::send`].
    pub async fn send(&self, command: C) -> Result<Option<Value>> {
        let request = command.to_request()?;
        self.projector.send(request.command().name(), &request.values()).await
    }

    /// See [`AsyncProjector::status`].
    pub async fn status(&self) -> Result<Status> {
        self.projector.status().await
    }

    /// See [`AsyncProjector::power_on`].
    pub async fn power_on(&self, wait: Wait) -> Result<()> {
        self.projector.power_on(wait).await
    }

    /// See [`AsyncProjector::power_off`].
    pub async fn power_off(&self, wait: Wait) -> Result<()> {
        self.projector.power_off(wait).await
    }

    /// See [`AsyncProjector::raw`].
    pub async fn raw(&self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        self.projector.raw(code, value).await
    }

    /// Follows every setting. See [`AsyncProjector::changes`].
    pub fn changes(&self) -> Changes {
        self.projector.changes()
    }

    /// Follows one setting, named by its type: `watch::<Volume>()`. It gives nothing while the value is unknown.
    pub fn watch<S: Readable<C>>(&self) -> Changes<S::Output> {
        Changes::new(&self.projector.owner, &[S::NAME], None, self.projector.link_options(), |notice| match notice {
            Notice::Setting { name, value } if name == S::NAME => S::from_value(value?),
            _ => None,
        })
    }

    /// See [`AsyncProjector::close`].
    pub async fn close(&self) {
        self.projector.close().await;
    }

    /// The by-name client underneath.
    pub fn into_inner(self) -> AsyncProjector {
        self.projector
    }
}
