//! An owner, as its users hold it.

use super::thread::{ExclusiveJob, OwnerThread, ShutdownGuard};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{
    Action, Call, CallEvent, CallOutput, CallState, ClientId, Impact, Notice, PollSet, Polling, ReplyPolicy, State,
    Wait, check,
};
use crate::exchange::LinkOptions;
use crate::runtime::{Caller, CancelToken, Mailbox, OwnerMessage, StatePublisher, Ticket};
use crate::{Error, Model, Plan, PowerState, Projector, Report, Result, Value};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

const MAX_QUEUED: usize = 256;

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
    client: Option<ClientId>,
    mailbox: Arc<Mailbox>,
    publisher: Arc<StatePublisher>,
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
    pub fn start(projector: Projector, polling: Polling) -> Result<Self> {
        Self::start_with(projector, polling, false)
    }

    /// As [`start`](Self::start), and other programs on this computer that open the same port go through this owner.
    ///
    /// On Linux that is open to every user who could have opened the port, and elsewhere to the same user.
    pub fn start_shared(projector: Projector, polling: Polling) -> Result<Self> {
        Self::start_with(projector, polling, true)
    }

    fn start_with(mut projector: Projector, polling: Polling, is_shared: bool) -> Result<Self> {
        // An owner that polls serves many independent users. One that does not is one program's queue: its calls keep
        // their order, and the program can be left to limit itself.
        let (client, limit) = match polling {
            Polling::Nothing => (Some(ClientId::LOCAL), usize::MAX),
            _ => (None, MAX_QUEUED),
        };
        let mailbox = Arc::new(Mailbox::new(limit));
        let (model, port, publisher) = (projector.model(), projector.port().into(), Arc::<StatePublisher>::default());
        let link_options = projector.driver().link_options();
        projector.driver().become_owner(mailbox.clone(), publisher.clone(), polling, is_shared);
        let worker = OwnerThread {
            projector,
            shutdown: ShutdownGuard { mailbox: mailbox.clone(), publisher: publisher.clone() },
        };
        let thread = std::thread::Builder::new().name("projector".into()).spawn(move || worker.run());
        thread.map_err(|cause| Error::link("cannot start a thread", &cause))?;
        Ok(Self(Arc::new(Shared { model, port, link_options, client, mailbox, publisher })))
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
    /// then counts as failed. The error is for a plan that the model cannot follow.
    ///
    /// The second ticket gives the report at the end, also of a request that was pending. Dropping that one withdraws
    /// nothing.
    ///
    /// An owner that polls holds 256 calls at most, and fails further ones as [`Busy`](crate::ErrorKind::Busy). While
    /// its projector is unreachable, it fails this and the next three kinds of call at once.
    pub fn request_and_follow(&self, plan: &Plan) -> Result<(Ticket<Begun>, Ticket<Report>)> {
        plan.check(self.model())?;
        let (begun, mut caller) = Ticket::of_call(|event| match event {
            CallEvent::Entered(CallState::Detached) => Some(Ok(Begun::Pending)),
            CallEvent::Done(result) => Some(result.and_then(CallOutput::into_report).map(Begun::Done)),
            _ => None,
        });
        let (ended, mut follower) =
            Ticket::of_call(|event| Some(event.into_result()?.and_then(CallOutput::into_report)));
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
        let (ticket, resolver) = Ticket::new();
        let cancel_token = resolver.cancel_token.clone();
        let run = move |projector: &mut Projector| {
            let result = if resolver.cancel_token.is_cancelled() { Err(Error::interrupted()) } else { job(projector) };
            resolver.resolve(result);
        };
        let closure = Box::new(ExclusiveJob { run: Box::new(run), cancel_token });
        self.0.mailbox.post(OwnerMessage::Reservation(closure), false).map_or_else(Ticket::failed, |()| ticket)
    }

    /// Drops what is pending, runs the calls that are queued, and frees the port for every clone.
    pub fn close(&self) -> Ticket<()> {
        let (ticket, resolver) = Ticket::new();
        self.0.mailbox.close(move || resolver.resolve(Ok(())));
        ticket
    }

    pub(crate) fn link_options(&self) -> LinkOptions {
        self.0.link_options
    }

    /// Has this polled, and gives `watcher` each new state, until the token is cancelled.
    pub(crate) fn watch(
        &self,
        polls: PollSet,
        cancel_token: CancelToken,
        mut watcher: impl FnMut(&State) + Send + 'static,
    ) {
        self.0.mailbox.notify(OwnerMessage::Poll(polls, cancel_token.clone()));
        self.0.publisher.subscribe(cancel_token, move |state, _| watcher(state));
    }

    pub(crate) fn is_closing(&self) -> bool {
        self.0.mailbox.is_closing()
    }

    /// A call whose caller waits for its end.
    pub(crate) fn call(&self, action: Action) -> Ticket<CallOutput> {
        self.post(action, ReplyPolicy::AtEnd, CallEvent::into_result)
    }

    /// The same, but the engine does not keep it behind this program's other calls. With a `sequence`, the dispatcher does.
    pub(crate) fn call_apart(&self, action: Action, options: LinkOptions, sequence: Option<u64>) -> Ticket<CallOutput> {
        let (ticket, caller) = Ticket::of_call(CallEvent::into_result);
        self.post_call(Call { client: None, ..Call::new(action, options) }, Caller { sequence, ..caller }, ticket)
    }

    fn post<T: Send + 'static>(
        &self,
        action: Action,
        reply_policy: ReplyPolicy,
        result_of: fn(CallEvent) -> Option<Result<T>>,
    ) -> Ticket<T> {
        let (ticket, caller) = Ticket::of_call(result_of);
        self.post_call(self.call_of(action, reply_policy), caller, ticket)
    }

    fn call_of(&self, action: Action, reply_policy: ReplyPolicy) -> Call {
        Call { reply_policy, client: self.0.client, ..Call::new(action, self.0.link_options) }
    }

    fn post_call<T: Send + 'static>(&self, call: Call, caller: Caller, ticket: Ticket<T>) -> Ticket<T> {
        self.submit(call, caller).map_or_else(Ticket::failed, |()| ticket)
    }

    fn submit(&self, call: Call, caller: Caller) -> Result<()> {
        let impact = check(self.model(), &call.action)?;
        self.0.mailbox.post(OwnerMessage::Call(call, caller), impact == Impact::SwitchesOff)
    }
}

fn value(event: CallEvent) -> Option<Result<Option<Value>>> {
    Some(event.into_result()?.map(CallOutput::value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc;

    #[test]
    fn a_watcher_that_has_left_is_dropped_although_nothing_changes() {
        let projector = Projector::open("emulator", crate::catalog::all().next().unwrap()).unwrap();
        let (owner, cancel_token) = (Owner::start(projector, Polling::Nothing).unwrap(), CancelToken::default());
        let (sender, receiver) = mpsc::channel::<()>();
        owner.watch(Polling::Nothing.into(), cancel_token.clone(), move |_| drop(sender.clone()));
        cancel_token.cancel();
        assert_eq!(receiver.recv_timeout(Duration::from_secs(30)), Err(mpsc::RecvTimeoutError::Disconnected));
    }
}
