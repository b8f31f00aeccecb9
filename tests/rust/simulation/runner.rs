//! Runs a real owner in a world. Everything happens on the owner's thread, so a seed always gives the same history.
//!
//! The world acts, and virtual time passes, whenever the owner waits on its link. An owner that does not poll leaves
//! the link alone while it has no calls. So when its last caller is done, the world is given to it as a job for
//! [`Owner::run`], which lasts until somebody makes a call.

use super::history::History;
use super::recorder::Recorder;
use super::scenario::Scenario;
use super::world::World;
use projector_core::owner::{Owner, Ticket};
use projector_core::{Link, Options};
use std::sync::{Arc, Mutex, Weak, mpsc};
use std::task::Wake;
use std::time::{Duration, Instant};

/// As in `projector serve`.
const TIMEOUT: Duration = Duration::from_millis(500);
/// In real time, for an owner that leaves a call unanswered and stops using its link.
const GIVE_UP_AFTER: Duration = Duration::from_secs(120);

/// Nothing before the run has begun, and after it has ended.
type SharedRun = Mutex<Option<Run>>;

struct Run {
    world: World,
    owner: Owner,
    this: Weak<SharedRun>,
    /// The job that lets the world act while the owner is idle, from when it is queued until it begins.
    idle_job: Option<Ticket<()>>,
    finished: mpsc::Sender<History>,
}

struct WorldLink {
    run: Arc<SharedRun>,
    clock: Box<dyn Link>,
}

struct AnswerWaker(Weak<SharedRun>);

pub fn run(scenario: Scenario, is_traced: bool) -> History {
    let (seed, recorder) = (scenario.seed, Recorder::new(&scenario, is_traced));
    let shared = Arc::new(Mutex::new(None));
    let link = WorldLink { run: shared.clone(), clock: Box::new(recorder.emulator.link()) };
    let projector = Options::new().timeout(TIMEOUT).attach(link, scenario.unit.model).unwrap();
    let (finished, history) = mpsc::channel();

    // The owner's first use of the link waits for this lock.
    let mut slot = shared.lock().unwrap();
    let owner = Owner::start(projector, scenario.polling).unwrap();
    let this = Arc::downgrade(&shared);
    let world = World::new(scenario, recorder, owner.clone(), Arc::new(AnswerWaker(this.clone())).into());
    slot.insert(Run { world, owner: owner.clone(), this, idle_job: None, finished }).queue_idle_job_if_needed();
    drop(slot);
    drop(shared);

    let history = history.recv_timeout(GIVE_UP_AFTER);
    let history = history.unwrap_or_else(|_| panic!("seed {seed}: the owner's thread has ended or hangs"));
    owner.close().wait().unwrap();
    history
}

impl Run {
    fn queue_idle_job_if_needed(&mut self) {
        if self.world.recorder.history.has_polls() || self.world.has_callers() || self.idle_job.is_some() {
            return;
        }
        let shared = self.this.upgrade().unwrap();
        self.idle_job = Some(self.owner.run(move |_| {
            act_until_next_call(&mut shared.lock().unwrap());
            Ok(())
        }));
    }
}

fn act_until_next_call(slot: &mut Option<Run>) {
    while let Some(run) = slot {
        run.idle_job = None;
        if run.world.has_callers() {
            return;
        }
        let time = run.world.act();
        run.world.recorder.pass_time(time);
        end_if_finished(slot);
    }
}

fn end_if_finished(slot: &mut Option<Run>) {
    if let Some(run) = slot
        && let Some(history) = run.world.finished_history()
    {
        // Otherwise the owner would poll on.
        drop(run.owner.close());
        run.finished.send(history).unwrap();
        *slot = None;
    }
}

impl Wake for AnswerWaker {
    fn wake(self: Arc<Self>) {
        let Some(shared) = self.0.upgrade() else { return };
        if let Some(run) = shared.lock().unwrap().as_mut() {
            run.world.collect_answers();
            run.queue_idle_job_if_needed();
        }
    }
}

impl Link for WorldLink {
    fn send(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        let mut slot = self.run.lock().unwrap();
        let Some(run) = slot.as_mut() else { return Ok(()) };
        run.world.collect_notices();
        run.world.recorder.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> std::io::Result<usize> {
        let mut slot = self.run.lock().unwrap();
        let Some(run) = slot.as_mut() else { return self.clock.receive(buffer, timeout) };
        let time = run.world.act();
        let received = run.world.recorder.receive(buffer, timeout.min(time));
        // The last caller may have left.
        run.queue_idle_job_if_needed();
        end_if_finished(&mut slot);
        received
    }

    fn now(&self) -> Instant {
        self.clock.now()
    }
}
