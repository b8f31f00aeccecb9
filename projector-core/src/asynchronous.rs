//! The async client: an owner that polls nothing. That works on any runtime, and no cancellation can cut a frame or
//! lose track of a reply.

use crate::owner::{Owner, Polling};
use crate::{ApplyError, Model, Options, Plan, Projector, Report, Result, Status, Value, Wait};

/// The methods of [`Projector`] for async code, on any runtime. Clones share one port and take turns in order.
///
/// Dropping a future cancels its call. One that has not begun sends nothing. One that has begun stops waiting, and
/// its reply is kept from later calls.
///
/// ```
/// use projector_core::{AsyncProjector, Plan, Result, models};
///
/// async fn start_show() -> Result<()> {
///     let projector = AsyncProjector::open("tcp://10.0.0.7:4001", models::find("4210x")?).await?;
///     projector.apply(&Plan::new().set("power", "on").set("source", "hdmi")).await?;
///     projector.set("volume", 8).await
/// }
/// ```
#[derive(Clone, Debug)]
pub struct AsyncProjector {
    owner: Owner,
}

impl AsyncProjector {
    /// Opens a port with the default options, without blocking.
    pub async fn open(port: &str, model: &'static Model) -> Result<Self> {
        let projector = Self::new(Options::new().open_later(port, model)?)?;
        projector.run(Projector::connect).await?;
        Ok(projector)
    }

    /// Takes over a blocking client. With [`Options::open_later`] or [`Options::attach`], nothing blocks.
    pub fn new(projector: Projector) -> Result<Self> {
        Owner::start(projector, Polling::Nothing).map(|owner| Self { owner })
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.owner.model()
    }

    /// Runs several calls with no other task's in between.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Projector) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.owner.run(job).result().await
    }

    /// See [`Projector::get`].
    pub async fn get(&self, setting: &str) -> Result<Value> {
        let setting = setting.to_owned();
        self.run(move |projector| projector.get(&setting)).await
    }

    /// See [`Projector::set`].
    pub async fn set(&self, setting: &str, value: impl Into<Value>) -> Result<()> {
        let (setting, value) = (setting.to_owned(), value.into());
        self.run(move |projector| projector.set(&setting, value)).await
    }

    /// See [`Projector::apply`].
    pub async fn apply(&self, plan: &Plan) -> std::result::Result<Report, ApplyError> {
        let plan = plan.clone();
        self.run(move |projector| Ok(projector.apply(&plan))).await?
    }

    /// See [`Projector::adjust`].
    pub async fn adjust(&self, setting: &str, by: i64) -> Result<Option<Value>> {
        let setting = setting.to_owned();
        self.run(move |projector| projector.adjust(&setting, by)).await
    }

    /// See [`Projector::toggle`].
    pub async fn toggle(&self, setting: &str) -> Result<Option<Value>> {
        let setting = setting.to_owned();
        self.run(move |projector| projector.toggle(&setting)).await
    }

    /// See [`Projector::send`].
    pub async fn send(&self, command: &str, values: &[Value]) -> Result<Option<Value>> {
        let (command, values) = (command.to_owned(), values.to_vec());
        self.run(move |projector| projector.send(&command, &values)).await
    }

    /// See [`Projector::status`].
    pub async fn status(&self) -> Result<Status> {
        self.run(Projector::status).await
    }

    /// See [`Projector::power_on`].
    pub async fn power_on(&self, wait: Wait) -> Result<()> {
        self.run(move |projector| projector.power_on(wait)).await
    }

    /// See [`Projector::power_off`].
    pub async fn power_off(&self, wait: Wait) -> Result<()> {
        self.run(move |projector| projector.power_off(wait)).await
    }

    /// See [`Projector::raw`].
    pub async fn raw(&self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        let value = value.to_vec();
        self.run(move |projector| projector.raw(code, &value)).await
    }

    /// Frees the port for every clone, once the calls before this one are done. Dropping the last clone frees it too.
    pub async fn close(&self) {
        // An error only says that it was closed already.
        let _ = self.owner.close().result().await;
    }
}
