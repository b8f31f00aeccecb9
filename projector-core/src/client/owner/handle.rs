//! An owner, as its users hold it.

use super::thread::{OwnerThread, ReservedJob, ShutdownGuard};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{
    Action, Call, CallEvent, CallOutput, CallState, Notice, Order, PollSet, Polling, ReplyPolicy, State, Wait, check,
};
use crate::protocol::exchange::LinkOptions;
use crate::runtime::{Caller, CancelToken, Mailbox, Message, StatePublisher, Ticket, lock};
#[cfg(feature = "sharing")]
use crate::runtime::{ResumeHandler, ResumedRequest};
use crate::{Error, Model, Plan, PowerState, Projector, Report, Result, Value};
use std::fmt;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

/// How a request stands when its caller hears back.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Begun {
    /// It is over. The report says which settings failed, if any did.
    Done(Report),
    /// It has to wait for warm-up or cooling. It goes on without the caller until it is done, replaced or out of
    /// time, and a failure becomes a [`Notice`].
    Pending,
}

/// The thread that owns one projector's line. Clones share it, and dropping the last one frees the port.
#[derive(Clone)]
pub struct Owner(Arc<Shared>);

struct Shared {
    model: &'static Model,
    port: String,
    link_options: LinkOptions,
    order: Order,
    mailbox: Arc<Mailbox>,
    publisher: Arc<StatePublisher>,
    jobs: Mutex<mpsc::Sender<ReservedJob>>,
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.mailbox.close(|| {});
    }
}

impl fmt::Debug for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Owner").field("port", &self.0.port).field("model", &self.model().id()).finish()
    }
}

impl Owner {
    /// Takes over a client. With [`Options::open_later`](crate::Options::open_later) it starts even if the projector
    /// is unplugged, and finds it when it comes.
    ///
    /// # Errors
    /// `Link` if no thread can be started.
    pub fn start(projector: Projector, polling: Polling) -> Result<Self> {
        Self::start_with(projector, polling, false)
    }

    /// As [`start`](Self::start), and other programs on this computer that open the same port go through this owner.
    ///
    /// On Linux that is open to every user who could have opened a serial port. For a bridge it is open to the same
    /// user, root, and the groups `dialout` and `uucp`. On other systems it is open to the same user. It does nothing
    /// for an [exclusive](crate::Options::exclusive) client.
    ///
    /// # Errors
    /// `Link` if no thread can be started.
    #[cfg(feature = "sharing")]
    pub fn start_shared(projector: Projector, polling: Polling) -> Result<Self> {
        Self::start_with(projector, polling, true)
    }

    fn start_with(projector: Projector, polling: Polling, is_shared: bool) -> Result<Self> {
        // An owner that polls serves many independent users. One that does not is one program's queue: its calls keep
        // their order, and the program can be left to limit itself.
        let order = if polling == Polling::Nothing { Order::Kept } else { Order::Independent };
        let (model, port, publisher) = (projector.model(), projector.port().into(), Arc::<StatePublisher>::default());
        let link_options = projector.driver().link_options();
        let mailbox = projector.driver().become_owner(publisher.clone(), polling, is_shared);
        let (sender, jobs) = mpsc::channel();
        let shutdown = ShutdownGuard { mailbox: mailbox.clone(), publisher: publisher.clone() };
        let worker = OwnerThread { projector, jobs, shutdown };
        let thread = std::thread::Builder::new().name("projector".into()).spawn(move || worker.run());
        thread.map_err(|cause| Error::link("cannot start a thread", &cause))?;
        Ok(Self(Arc::new(Shared { model, port, link_options, order, mailbox, publisher, jobs: Mutex::new(sender) })))
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.0.model
    }

    /// What is known now. It costs nothing on the line.
    pub fn state(&self) -> State {
        self.0.publisher.state()
    }

    /// The state, as soon as it is ready, or after `timeout`, or when the owner has closed.
    pub fn wait_for(&self, timeout: Duration, is_ready: impl Fn(&State) -> bool) -> State {
        self.0.publisher.wait_for(timeout, is_ready)
    }

    /// Calls `subscriber` with every notice from now on, in order. It must be quick, and may only read the state.
    pub fn subscribe(&self, subscriber: impl Fn(&Notice) + Send + 'static) {
        self.0.publisher.subscribe(CancelToken::default(), move |_, notices| {
            for notice in notices {
                subscriber(notice);
            }
        });
    }

    /// Asks for a state, as [`Projector::apply`] does, but answers as soon as it has to wait for the projector.
    ///
    /// A later call replaces an earlier one for the same setting, and a power-off all those before it. The setting
    /// then counts as failed.
    ///
    /// The second ticket gives the report at the end, also of a request that was pending. Dropping that one withdraws
    /// nothing.
    ///
    /// An owner that polls runs 256 calls at most, and fails further requests as [`Busy`](crate::ErrorKind::Busy). While
    /// its projector is unreachable, it fails this and the next three kinds of call at once.
    ///
    /// # Errors
    /// As [`Plan::check`], for a plan that the model cannot follow.
    pub fn request_and_follow(&self, plan: &Plan) -> Result<(Ticket<Begun>, Ticket<Report>)> {
        self.request(plan, None)
    }

    /// As [`request_and_follow`](Self::request_and_follow), but after [`resume_requests`](Self::resume_requests) it is
    /// stored before its caller hears that it is pending. The next owner gets `label` back with it.
    ///
    /// # Errors
    /// As [`Plan::check`].
    #[cfg(feature = "sharing")]
    pub fn request_and_keep(&self, plan: &Plan, label: String) -> Result<(Ticket<Begun>, Ticket<Report>)> {
        self.request(plan, Some(label))
    }

    /// Goes on with the requests that were pending when the last [shared](Self::start_shared) owner of the port stopped
    /// or was killed. One fails if its deadline has passed, the computer has restarted, or a later change has been
    /// accepted. Call it once, after subscribing and before the first request.
    ///
    /// `on_request` must be quick. It has been called for each when the ticket resolves, unless the port is missing. Then
    /// it is called when the port appears.
    #[cfg(feature = "sharing")]
    pub fn resume_requests(&self, on_request: impl FnMut(ResumedRequest) + Send + 'static) -> Ticket<()> {
        let (ticket, resolver) = Ticket::new(CancelToken::default());
        let handler = ResumeHandler { on_request: Box::new(on_request), first_look: Some(resolver) };
        self.0.mailbox.post(Message::Resume(handler)).map_or_else(Ticket::failed, |()| ticket)
    }

    fn request(&self, plan: &Plan, label: Option<String>) -> Result<(Ticket<Begun>, Ticket<Report>)> {
        plan.check(self.model())?;
        let (begun, mut caller) = Ticket::of_call(self.cancel_token(), |event| match event {
            CallEvent::Entered(CallState::Detached) => Some(Ok(Begun::Pending)),
            CallEvent::Done(result) => Some(result.and_then(CallOutput::into_report).map(Begun::Done)),
            _ => None,
        });
        let (ended, mut follower) = Ticket::of_call(CancelToken::default(), CallEvent::into_report);
        caller.label = label;
        let mut tell_caller = caller.on_event;
        caller.on_event = Box::new(move |event| {
            (follower.on_event)(event.clone());
            tell_caller(event);
        });
        Ok(match self.submit(self.call_of(Action::Apply(plan.clone()), ReplyPolicy::Promptly), caller) {
            Ok(()) => (begun, ended),
            Err(error) => (Ticket::failed(error.clone()), Ticket::failed(error)),
        })
    }

    /// Sends a row of the table that carries no value. Those for the power go through [`Projector::power_on`] and
    /// [`Projector::power_off`].
    pub fn press(&self, key: &str) -> Ticket<Option<Value>> {
        let target = self.model().command(key).and_then(|row| self.model().power_target(row));
        match target.and_then(|choice| PowerState::from_name(choice.name())) {
            Some(state) => self.post(Action::Power(PowerTarget::of(state), Wait::No), ReplyPolicy::Promptly, |event| {
                Some(event.into_result()?.map(|_| None))
            }),
            None => self.post(Action::Send(key.into(), Vec::new()), ReplyPolicy::Promptly, value),
        }
    }

    /// See [`Projector::adjust`]. The steps of calls that are waiting together add up.
    pub fn adjust(&self, setting: &str, by: i64) -> Ticket<Option<Value>> {
        self.post(Action::Adjust(setting.into(), by), ReplyPolicy::Promptly, value)
    }

    /// See [`Projector::toggle`].
    pub fn toggle(&self, setting: &str) -> Ticket<Option<Value>> {
        self.post(Action::Toggle(setting.into()), ReplyPolicy::Promptly, value)
    }

    /// Runs calls with nobody else's in between, and no polls. All that comes later waits for it, even a power-off.
    pub fn run<T: Send + 'static>(&self, job: impl FnOnce(&mut Projector) -> Result<T> + Send + 'static) -> Ticket<T> {
        let cancel_token = self.cancel_token();
        let (ticket, resolver) = Ticket::new(cancel_token.clone());
        let run = move |projector: &mut Projector| {
            let result = if resolver.cancel_token.is_cancelled() { Err(Error::interrupted()) } else { job(projector) };
            resolver.resolve(result);
        };
        // The lock keeps the jobs in the order of their reservations.
        let jobs = lock(&self.0.jobs);
        if let Err(closed) = self.0.mailbox.post(Message::Reservation) {
            return Ticket::failed(closed);
        }
        // A job that is dropped gives its ticket an error.
        let _ = jobs.send(ReservedJob { run: Box::new(run), cancel_token });
        ticket
    }

    /// Drops what is pending, runs the calls that are queued, and frees the port for every clone.
    pub fn close(&self) -> Ticket<()> {
        let (ticket, resolver) = Ticket::new(CancelToken::default());
        self.0.mailbox.close(move || resolver.resolve(Ok(())));
        ticket
    }

    pub(crate) fn link_options(&self) -> LinkOptions {
        self.0.link_options
    }

    pub(crate) fn cancel_token(&self) -> CancelToken {
        self.0.mailbox.cancel_token()
    }

    /// Has this polled, and gives `watcher` each new state, until the token is cancelled.
    pub(crate) fn watch(
        &self,
        polls: PollSet,
        cancel_token: CancelToken,
        mut watcher: impl FnMut(&State) + Send + 'static,
    ) {
        // An owner that is closing has no use for it.
        let _ = self.0.mailbox.post(Message::Poll(polls, cancel_token.clone()));
        self.0.publisher.subscribe(cancel_token, move |state, _| watcher(state));
    }

    pub(crate) fn is_closing(&self) -> bool {
        self.0.mailbox.is_closing()
    }

    /// A call whose caller waits for its end.
    pub(crate) fn call(&self, action: Action) -> Ticket<CallOutput> {
        self.post(action, ReplyPolicy::AtEnd, CallEvent::into_result)
    }

    /// The same with another order and other options than the owner's.
    pub(crate) fn call_in_order(&self, action: Action, options: LinkOptions, order: Order) -> Ticket<CallOutput> {
        let (ticket, caller) = Ticket::of_call(self.cancel_token(), CallEvent::into_result);
        self.post_call(Call { order, ..Call::new(action, options) }, caller, ticket)
    }

    fn post<T: Send + 'static>(
        &self,
        action: Action,
        reply_policy: ReplyPolicy,
        result_of: fn(CallEvent) -> Option<Result<T>>,
    ) -> Ticket<T> {
        let (ticket, caller) = Ticket::of_call(self.cancel_token(), result_of);
        self.post_call(self.call_of(action, reply_policy), caller, ticket)
    }

    fn call_of(&self, action: Action, reply_policy: ReplyPolicy) -> Call {
        Call { reply_policy, order: self.0.order, ..Call::new(action, self.0.link_options) }
    }

    fn post_call<T: Send + 'static>(&self, call: Call, caller: Caller, ticket: Ticket<T>) -> Ticket<T> {
        self.submit(call, caller).map_or_else(Ticket::failed, |()| ticket)
    }

    fn submit(&self, call: Call, caller: Caller) -> Result<()> {
        check(self.model(), &call.action)?;
        self.0.mailbox.post(Message::Call(call, caller))
    }
}

fn value(event: CallEvent) -> Option<Result<Option<Value>>> {
    Some(event.into_result()?.map(CallOutput::value))
}

#[cfg(test)]
#[cfg(feature = "emulator")]
mod tests {
    use super::*;

    #[test]
    fn a_watcher_that_has_left_is_dropped_although_nothing_changes() {
        let projector = Projector::open("emulator", crate::catalog::all().next().unwrap()).unwrap();
        let owner = Owner::start(projector, Polling::Nothing).unwrap();
        let cancel_token = owner.cancel_token();
        let (sender, receiver) = mpsc::channel::<()>();
        owner.watch(Polling::Nothing.into(), cancel_token.clone(), move |_| drop(sender.clone()));
        cancel_token.cancel();
        assert_eq!(receiver.recv_timeout(Duration::from_secs(30)), Err(mpsc::RecvTimeoutError::Disconnected));
    }
}
