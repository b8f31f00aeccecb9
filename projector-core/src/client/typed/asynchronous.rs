use super::plan::Plan;
use super::selection::Selection;
use super::status::Status;
use super::traits::{Adjustable, Commands, Readable, Toggleable, Writable, check_model, typed_value};
use crate::client::changes::Pick;
use crate::{ApplyError, AsyncProjector, Changes, Model, Report, Result, Value, Wait};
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
    ///
    /// # Errors
    /// `Unsupported` if it was opened for another model.
    pub fn typed<C: Commands>(self) -> Result<AsyncClient<C>> {
        check_model::<C>(self.model())?;
        Ok(AsyncClient { projector: self, model: PhantomData })
    }
}

#[allow(clippy::missing_errors_doc, reason = "each method links to the one whose errors it has")]
impl<C: Commands> AsyncClient<C> {
    /// The model's table.
    pub fn model(&self) -> &'static Model {
        C::model()
    }

    /// Reads a setting, named by its type: `get::<Source>()`.
    ///
    /// # Errors
    /// `Refused` if the projector cannot report it now, as in standby. Otherwise as [any call](crate::Error).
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
    pub async fn adjust<S: Adjustable<C>>(&self, by: i64) -> Result<Option<S::Output>> {
        self.projector.adjust(S::NAME, by).await?.map(typed_value::<C, S>).transpose()
    }

    /// See [`AsyncProjector::toggle`]. The setting is named by its type: `toggle::<Mute>()`.
    pub async fn toggle<S: Toggleable<C>>(&self) -> Result<Option<S::Output>> {
        self.projector.toggle(S::NAME).await?.map(typed_value::<C, S>).transpose()
    }

    /// See [`AsyncProjector::send`].
    pub async fn send(&self, command: C) -> Result<Option<Value>> {
        let request = command.to_request()?;
        self.projector.send(request.command().name(), &request.values()).await
    }

    /// See [`AsyncProjector::status`].
    pub async fn status(&self) -> Result<Status<C>> {
        self.projector.status().await.map(Status::new)
    }

    /// See [`AsyncProjector::is_on`].
    pub async fn is_on(&self) -> Result<bool> {
        self.projector.is_on().await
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

    /// Follows one setting, named by its type: `watch::<Volume>()`. It gives nothing while the value is unknown, as on
    /// a dead line. [`watch_settings`](Self::watch_settings) tells of that too.
    pub fn watch<S: Readable<C>>(&self) -> Changes<S::Output> {
        let pick = Pick::EachRead(|before, now| {
            let value = now.get(S::NAME).filter(|value| before.get(S::NAME) != Some(value));
            value.cloned().and_then(S::from_value).into_iter().collect()
        });
        Changes::new(&self.projector.owner, &[S::NAME], None, self.projector.link_options(), pick)
    }

    /// Follows a tuple of settings. It gives all their values whenever one changes, and an error when the projector
    /// stops answering. Once that answers again, it gives the values again.
    ///
    /// ```
    /// use projector_core::models::dell_4210x::{self, Power, Volume};
    ///
    /// # pollster::block_on(async {
    /// let projector = dell_4210x::open_async("emulator").await?;
    /// let mut watch = projector.watch_settings::<(Power, Volume)>();
    /// assert_eq!(watch.next().await, Some(Ok((Some(Power::On), Some(10)))));
    /// # Ok::<(), projector_core::Error>(()) }).unwrap();
    /// ```
    pub fn watch_settings<S: Selection<C>>(&self) -> Changes<Result<S::Values>> {
        let pick = Pick::AfterAllReads(|before, now| {
            let is_reachability_new = before.is_reachable() != now.is_reachable();
            let has_new_value = S::NAMES.iter().any(|name| before.get(name) != now.get(name));
            match now.trouble() {
                Some(trouble) if is_reachability_new => vec![Err(trouble.clone())],
                None if is_reachability_new || has_new_value => vec![Ok(S::values(now))],
                _ => Vec::new(),
            }
        });
        Changes::new(&self.projector.owner, S::NAMES, None, self.projector.link_options(), pick)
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
