//! An owner, as its users hold it.

use super::board::Board;
use super::queue::{Begun, Job, Message, Queue, Request, Urgency, promise_wishes};
use super::relay::Relay;
use super::schedule::Polling;
use super::state::{Notice, State};
use super::ticket::Ticket;
use super::worker::Worker;
use crate::goal::{Checked, Wish};
use crate::link::Port;
use crate::sharing::ServiceId;
use crate::{Error, Model, Plan, Projector, Quirk, Result};
use projector_table::vocabulary::{COOLING, STANDBY, WARMING_UP};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

const MAX_QUEUED: usize = 256;

/// The thread that owns one projector's line. Clones share it, and dropping the last one frees the port.
#[derive(Clone)]
pub struct Owner(Arc<Shared>);

struct Shared {
    queue: Arc<Queue>,
    board: Arc<Board>,
    /// Nothing for a link that only its caller could open.
    port: Option<String>,
    id: ServiceId,
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.queue.close(None);
    }
}

/// Ends the queue when the worker does, even by a panic in a caller's job.
struct Ending(Arc<Queue>);

impl Drop for Ending {
    fn drop(&mut self) {
        self.0.end();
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
    pub fn start(mut projector: Projector, polling: Polling) -> Result<Self> {
        // A plain queue serves one program, which can be left to limit itself.
        let queue = Arc::new(Queue::new(if polling == Polling::Nothing { usize::MAX } else { MAX_QUEUED }));
        let board = Arc::new(Board::new(projector.model()));
        let id = projector.unit().route().own_id();
        let port = Some(projector.unit().line().port()).filter(|port| port.can_reopen()).map(|port| port.name().into());
        let (worker, ending) = (Worker::new(projector, polling, queue.clone(), board.clone()), Ending(queue.clone()));
        let thread = std::thread::Builder::new().name("projector".into()).spawn(move || {
            let _ending = ending;
            worker.run();
        });
        thread.map_err(|cause| Error::link("cannot start a thread", &cause))?;
        Ok(Self(Arc::new(Shared { queue, board, port, id })))
    }

    /// As [`start`](Self::start), and other programs on this computer that open the same port go through this owner.
    ///
    /// On Linux that is open to every user who could have opened the port, and elsewhere to the same user.
    pub fn start_shared(projector: Projector, polling: Polling) -> Result<Self> {
        let owner = Self::start(projector, polling)?;
        if let Some(name) = owner.0.port.as_deref().filter(|name| !name.eq_ignore_ascii_case("emulator")) {
            let relay = Relay::start(Port::named(name, owner.model())?, owner.0.id, owner.0.queue.clone());
            relay.map_err(|cause| Error::link("cannot start a thread", &cause))?;
        }
        Ok(owner)
    }

    /// The model's table.
    pub fn model(&self) -> &'static Model {
        self.0.board.model()
    }

    /// What is known now. It costs nothing on the line.
    pub fn state(&self) -> State {
        self.0.board.state()
    }

    /// The state, as soon as it is ready or after `timeout`.
    pub fn wait_for(&self, timeout: Duration, is_ready: impl Fn(&State) -> bool) -> State {
        self.0.board.wait_for(timeout, is_ready)
    }

    /// Calls `subscriber` with every notice from now on, in order. It must be quick, and may only read the state.
    pub fn subscribe(&self, subscriber: impl Fn(&Notice) + Send + 'static) {
        self.0.board.subscribe(Box::new(subscriber));
    }

    /// Queues calls that run with nobody else's in between. They go ahead of polls.
    ///
    /// An owner that polls holds 256 at most, and fails further ones as [`Busy`](crate::ErrorKind::Busy).
    pub fn run<T: Send + 'static>(&self, job: impl FnOnce(&mut Projector) -> Result<T> + Send + 'static) -> Ticket<T> {
        let (job, ticket) = Job::new(Urgency::Change, Arc::new(|| false), job);
        self.0.queue.push_job(job).map_or_else(Ticket::failed, |()| ticket)
    }

    /// Asks for a state, as [`Projector::apply`] does, but others are served while it waits for the projector.
    ///
    /// A later request replaces an earlier one for the same setting, and a power-off all those before it. The error
    /// is for a plan that the model cannot follow.
    pub fn request(&self, plan: &Plan) -> Result<Ticket<Begun>> {
        let checked = plan.checked(self.model())?;
        if checked.dry_run {
            let plan = plan.clone();
            return Ok(self.run(move |projector| Ok(Begun::Done(projector.apply(&plan)?))));
        }
        let (promise, ticket) = Ticket::new();
        let requester = promise.requester.clone();
        if !self.has_to_wait(&checked) {
            let pushed =
                self.0.queue.push(Message::Request(Request { plan: checked, requester, promise: Some(promise) }));
            return Ok(pushed.map_or_else(Ticket::failed, |()| ticket));
        }
        // The worker may be busy for seconds with a silent unit, and the answer is known without it.
        let pushed = self.0.board.post(|known| {
            let mut promised = known.promised.clone();
            promise_wishes(&mut promised, &checked);
            let pushed = self.0.queue.push(Message::Request(Request { plan: checked, requester, promise: None }));
            pushed.map(|()| known.promised = promised)
        });
        promise.keep(pushed.map(|()| Begun::Pending));
        Ok(ticket)
    }

    fn has_to_wait(&self, plan: &Checked) -> bool {
        let state = self.state();
        let switches = plan.wishes.iter().any(Wish::is_power);
        let is_silent = self.model().has(Quirk::SilentStandby);
        match state.power() {
            _ if plan.wishes.is_empty() => false,
            Some(WARMING_UP | COOLING) => true,
            // It takes seconds to be sure of a silent unit's state.
            Some(STANDBY) => plan.awaits_power || (switches && is_silent),
            _ => false,
        }
    }

    /// Drops what is pending, runs the jobs that are queued, and frees the port for every clone.
    pub fn close(&self) -> Ticket<()> {
        let (promise, ticket) = Ticket::new();
        self.0.queue.close(Some(promise));
        ticket
    }
}
