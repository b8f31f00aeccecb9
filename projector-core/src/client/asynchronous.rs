//! The async client: an owner that polls nothing. That works on any runtime, and no cancellation can cut a frame or
//! lose track of a reply.

use super::changes::NOTICES;
use super::owner::{Owner, Polling};
use super::value_watch::ValueWatch;
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{Action, CallOutput, Order};
use crate::protocol::exchange::LinkOptions;
use crate::runtime::{CancelToken, lock};
use crate::{ApplyError, Changes, Model, Options, Plan, PowerState, Projector, Report, Result, Status, Value, Wait};
use projector_table::{names, vocabulary::POWER};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// The methods of [`Projector`] for async code, on any runtime. Clones share one port and take turns in order.
///
/// The latest call wins: a call that is still waiting fails if a later one asks for another value of its setting, or
/// switches the power off.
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
    pub(crate) owner: Owner,
    scope: Option<Arc<Scope>>,
    /// Its reads wait for a change that is waiting for the lamp, except that of the power.
    reads_wait: bool,
}

/// One of several objects that share an owner. Its calls run one after the other, and can be cancelled together.
#[derive(Debug)]
struct Scope {
    id: u64,
    link_options: LinkOptions,
    /// `None` once it has been cancelled.
    open: Mutex<Option<Vec<CancelToken>>>,
}

impl Scope {
    fn track(&self, token: CancelToken) {
        let mut open = lock(&self.open);
        let Some(open) = open.as_mut() else { return token.cancel() };
        // The list is swept only when it would have to grow, so that many calls at once stay cheap.
        if open.len() == open.capacity() {
            open.retain(CancelToken::is_open);
        }
        open.push(token);
    }
}

/// Its calls take their place among the owner's requests, and wait as a script's do.
impl From<Owner> for AsyncProjector {
    fn from(owner: Owner) -> Self {
        Self { owner, scope: None, reads_wait: false }
    }
}

#[allow(clippy::missing_errors_doc, reason = "each method links to the one whose errors it has")]
impl AsyncProjector {
    /// Opens a port with the default options, without blocking.
    ///
    /// # Errors
    /// `BadValue` for a wrong name or option, and `Link` if the port cannot be opened or is busy.
    pub async fn open(port: &str, model: &'static Model) -> Result<Self> {
        let projector = Self::new(Options::new().open_later(port, model)?)?;
        projector.connect().await?;
        Ok(projector)
    }

    /// Takes over a blocking client. With [`Options::open_later`] or [`Options::attach`], nothing blocks.
    ///
    /// # Errors
    /// `Link` if no thread can be started.
    pub fn new(projector: Projector) -> Result<Self> {
        Owner::start(projector, Polling::Nothing).map(Self::from)
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.owner.model()
    }

    pub(crate) fn link_options(&self) -> LinkOptions {
        self.scope.as_ref().map_or(self.owner.link_options(), |scope| scope.link_options)
    }

    async fn call(&self, action: Action) -> Result<CallOutput> {
        let Some(scope) = &self.scope else { return self.owner.call(action).result().await };
        let sequential = |may_pass| Order::Sequential { object: scope.id, may_pass };
        let order = match &action {
            // Opening the port must not wait for another object's warm-up.
            Action::Connect => Order::Independent,
            Action::Get(name) if names::same(name, POWER) => sequential(true),
            Action::Get(_) | Action::Status => sequential(!self.reads_wait),
            _ => sequential(false),
        };
        let ticket = self.owner.call_in_order(action, scope.link_options, order);
        scope.track(ticket.cancel_token());
        ticket.result().await
    }

    /// Runs several calls with no other task's in between.
    ///
    /// # Errors
    /// The closure's own, and `Link` if the client is closed.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Projector) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.owner.run(job).result().await
    }

    /// See [`Projector::connect`].
    pub async fn connect(&self) -> Result<()> {
        self.call(Action::Connect).await.map(drop)
    }

    /// See [`Projector::get`].
    pub async fn get(&self, setting: &str) -> Result<Value> {
        self.call(Action::Get(setting.into())).await?.into_value()
    }

    /// See [`Projector::set`].
    pub async fn set(&self, setting: &str, value: impl Into<Value>) -> Result<()> {
        self.call(Action::Set(setting.into(), value.into())).await.map(drop)
    }

    /// See [`Projector::apply`].
    pub async fn apply(&self, plan: &Plan) -> std::result::Result<Report, ApplyError> {
        self.call(Action::Apply(plan.clone())).await?.into_report()?.into_result()
    }

    /// See [`Projector::adjust`].
    pub async fn adjust(&self, setting: &str, by: i64) -> Result<Option<Value>> {
        self.call(Action::Adjust(setting.into(), by)).await.map(CallOutput::value)
    }

    /// See [`Projector::toggle`].
    pub async fn toggle(&self, setting: &str) -> Result<Option<Value>> {
        self.call(Action::Toggle(setting.into())).await.map(CallOutput::value)
    }

    /// See [`Projector::send`].
    pub async fn send(&self, command: &str, values: &[Value]) -> Result<Option<Value>> {
        self.call(Action::Send(command.into(), values.into())).await.map(CallOutput::value)
    }

    /// See [`Projector::status`].
    pub async fn status(&self) -> Result<Status> {
        self.call(Action::Status).await?.into_status()
    }

    /// See [`Projector::is_on`].
    pub async fn is_on(&self) -> Result<bool> {
        Ok(self.get(POWER).await? == PowerState::On.into())
    }

    /// See [`Projector::power_on`].
    pub async fn power_on(&self, wait: Wait) -> Result<()> {
        self.call(Action::Power(PowerTarget::On, wait)).await.map(drop)
    }

    /// See [`Projector::power_off`].
    pub async fn power_off(&self, wait: Wait) -> Result<()> {
        self.call(Action::Power(PowerTarget::Off, wait)).await.map(drop)
    }

    /// See [`Projector::raw`].
    pub async fn raw(&self, code: u8, value: &[u8]) -> Result<Vec<u8>> {
        self.call(Action::raw(self.model(), code, value)?).await?.into_bytes()
    }

    /// Follows the projector, until the stream is dropped.
    ///
    /// ```
    /// use projector_core::{AsyncProjector, owner::Notice};
    ///
    /// async fn show_changes(projector: &AsyncProjector) {
    ///     let mut changes = projector.changes();
    ///     while let Some(change) = changes.next().await {
    ///         match change {
    ///             Notice::Setting { name, value: Some(value), .. } => println!("{name} {value}"),
    ///             Notice::Unreachable(error) => println!("{error}"),
    ///             _ => {}
    ///         }
    ///     }
    /// }
    /// ```
    pub fn changes(&self) -> Changes {
        Changes::new(&self.owner, &[], None, self.link_options(), NOTICES)
    }

    /// Frees the port for every clone, once the calls before this one are done. Dropping the last clone frees it too.
    pub async fn close(&self) {
        // An error only says that it was closed already.
        let _ = self.owner.close().result().await;
    }
}

/// For a binding to another language, in which several objects share one [`Owner`].
impl AsyncProjector {
    /// A client of this owner whose calls keep their order and their results, with these options' timeout and CRC.
    pub fn in_sequence(owner: Owner, options: &Options) -> Self {
        static LAST_ID: AtomicU64 = AtomicU64::new(0);
        let (id, link_options) = (LAST_ID.fetch_add(1, Relaxed), options.link_options());
        let scope = Scope { id, link_options, open: Mutex::new(Some(Vec::new())) };
        Self { owner, scope: Some(Arc::new(scope)), reads_wait: false }
    }

    /// The same client, for a read that is started together with a change, and so has to show its result.
    pub fn with_waiting_reads(self, reads_wait: bool) -> Self {
        Self { reads_wait, ..self }
    }

    /// Cancels the calls and the watches of a client from [`in_sequence`](Self::in_sequence), and any that follow.
    pub fn cancel_all(&self) {
        let open = self.scope.as_ref().and_then(|scope| lock(&scope.open).take());
        for token in open.unwrap_or_default() {
            token.cancel();
        }
    }

    /// Frees the port once the calls before this one are over. The next call takes it again.
    ///
    /// # Errors
    /// `Link` if the client is closed.
    pub async fn release_port(&self) -> Result<()> {
        self.call(Action::Release).await.map(drop)
    }

    /// For a signal handler: a power-off that supersedes the call which the handler has interrupted.
    ///
    /// # Errors
    /// As [`Projector::power_off`].
    pub async fn power_off_at_once(&self, wait: Wait) -> Result<()> {
        let power_off = Action::Power(PowerTarget::Off, wait);
        self.owner.call_in_order(power_off, self.link_options(), Order::Independent).result().await.map(drop)
    }

    /// Follows these readable settings and the power, or with none all of them. The default interval is a second.
    pub fn watch_values(&self, settings: &[&'static str], interval: Option<Duration>) -> ValueWatch {
        let changes = Changes::new(&self.owner, settings, interval, self.link_options(), NOTICES);
        if let Some(scope) = &self.scope {
            scope.track(changes.cancel_token());
        }
        ValueWatch::new(changes, self.model())
    }
}
