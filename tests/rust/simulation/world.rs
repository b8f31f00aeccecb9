//! A real owner on a link that keeps virtual time. Whenever the owner waits on the link, the people act.

use super::history::{Call, Frame, History, Moment};
use super::operation::{AnswerFuture, Client, Operation};
use super::scenario::{Action, Episode, LoopBody, Unit, any_value};
use fastrand::Rng;
use projector_core::emulator::Emulator;
use projector_core::owner::{Notice, Owner, Polling};
use projector_core::{Link, Options, Value};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, mpsc};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

/// As in `projector serve`.
const TIMEOUT: Duration = Duration::from_millis(500);
/// An episode ends when the unit and the queue have been idle for this long, or else when it is clearly stuck.
const IDLE_FOR: Duration = Duration::from_secs(16);
const STUCK_AFTER: Duration = Duration::from_secs(400);

struct Caller {
    call: usize,
    awaited: AnswerFuture,
    /// What it does next, and how often.
    repeats: Option<(LoopBody, usize)>,
}

struct World {
    random: Rng,
    emulator: Emulator,
    link: Box<dyn Link>,
    start: Instant,
    order: u64,
    /// Nothing once the last episode is over.
    owner: Option<Owner>,
    notices: mpsc::Receiver<Notice>,
    actions: VecDeque<(Duration, Action)>,
    last_action_at: Duration,
    callers: Vec<Caller>,
    history: History,
    finished: mpsc::Sender<History>,
    episodes: VecDeque<Episode>,
    is_traced: bool,
}

#[derive(Clone)]
struct WorldLink {
    world: Arc<Mutex<World>>,
    clock: Arc<Mutex<dyn Link>>,
}

/// Plays the episodes one after the other. The seed is for the faults that are random.
pub fn play(unit: Unit, episodes: Vec<Episode>, seed: u64, is_traced: bool) -> Vec<History> {
    let count = episodes.len();
    let emulator = Emulator::new(unit.model).with_virtual_time().with_seed(seed);
    let emulator = emulator.with_warm_up(unit.warm_up).with_cool_down(unit.cool_down);
    emulator.set_faults(&unit.permanent_faults);
    emulator.set("power", unit.first_state).unwrap();
    let ((noticed, notices), (finished, histories)) = (mpsc::channel(), mpsc::channel());
    let (model, start, clock) = (unit.model, emulator.link().now(), Arc::new(Mutex::new(emulator.link())));
    let world = Arc::new(Mutex::new(World {
        random: Rng::with_seed(seed),
        link: Box::new(emulator.link()),
        emulator,
        start,
        order: 0,
        owner: None,
        notices,
        actions: VecDeque::new(),
        last_action_at: Duration::ZERO,
        callers: Vec::new(),
        history: History::new(unit),
        finished,
        episodes: episodes.into(),
        is_traced,
    }));
    let mut options = Options::new().timeout(TIMEOUT);
    if is_traced {
        let clock = clock.clone();
        options = options.observer(move |event| println!("{:.3?}     {event}", clock.lock().unwrap().now() - start));
    }
    let projector = options.attach(WorldLink { world: world.clone(), clock }, model).unwrap();

    // Time stands still while this lock is held.
    let mut prepared = world.lock().unwrap();
    let owner = Owner::start(projector, Polling::Everything).unwrap();
    owner.subscribe(move |notice| drop(noticed.send(notice.clone())));
    prepared.trace(&(
        model.id(),
        &prepared.history.unit.permanent_faults,
        prepared.history.unit.warm_up,
        prepared.history.unit.cool_down,
    ));
    prepared.owner = Some(owner.clone());
    prepared.begin_episode();
    drop(prepared);
    drop(world);

    let histories: Vec<_> = histories.iter().take(count).collect();
    owner.close().wait().unwrap();
    assert_eq!(histories.len(), count, "seed {seed}: the owner's thread has ended");
    histories
}

impl World {
    fn time(&self) -> Duration {
        self.link.now() - self.start
    }

    fn moment(&mut self) -> Moment {
        self.order += 1;
        Moment { order: self.order, time: self.time() }
    }

    fn trace(&self, what: &dyn std::fmt::Debug) {
        self.is_traced.then(|| println!("{:.3?} {what:?}", self.time()));
    }

    fn power(&self) -> &'static str {
        let Ok(Value::Choice(state)) = self.emulator.get("power") else { panic!("the power has no state") };
        state
    }

    fn begin_episode(&mut self) {
        self.history = History::new(self.history.unit.clone());
        for name in self
            .history
            .unit
            .settings
            .iter()
            .map(|setting| setting.name())
            .chain(["power", "lamp-hours"])
            .collect::<Vec<_>>()
        {
            self.note_value(name);
        }
        self.actions = self.episodes.pop_front().unwrap().into();
        self.last_action_at = self.time();
        self.trace(&"a new episode");
    }

    fn note_value(&mut self, name: &'static str) -> Value {
        let value = self.emulator.get(name).unwrap();
        if self.history.values.iter().rfind(|(_, other, _)| *other == name).is_none_or(|(.., last)| *last != value) {
            let now = self.moment();
            self.trace(&("inside", name, &value));
            self.history.values.push((now, name, value.clone()));
        }
        value
    }

    /// Notes the answers and the notices that have come, and makes the calls that are new.
    fn catch_up(&mut self) {
        self.note_value("power");
        while let Ok(notice) = self.notices.try_recv() {
            self.trace(&notice);
            let now = self.moment();
            self.history.notices.push((now, notice));
        }
        for mut caller in std::mem::take(&mut self.callers) {
            let Poll::Ready(answer) = caller.awaited.as_mut().poll(&mut Context::from_waker(Waker::noop())) else {
                self.callers.push(caller);
                continue;
            };
            self.trace(&("answer to", caller.call, &answer));
            let ended = Some(self.moment());
            let call = &mut self.history.calls[caller.call];
            (call.answer, call.ended) = (Some(answer), ended);
            if let Some((body, times @ 1..)) = caller.repeats {
                self.act(Action::Loop(body, times - 1));
            }
        }
    }

    fn call(&mut self, operation: Operation, client: Client, repeats: Option<(LoopBody, usize)>) {
        let (made, call) = (self.moment(), self.history.calls.len());
        self.trace(&("call", call, &operation, client));
        let mut awaited = operation.clone().make(client, self.owner.clone().unwrap());
        // The owner's thread is this one, so no answer can have come yet.
        assert!(
            awaited.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending(),
            "{operation:?} is a mistake"
        );
        self.history.calls.push(Call { operation, made, answer: None, ended: None });
        self.callers.push(Caller { call, awaited, repeats });
    }

    fn use_remote_control(&mut self, name: &'static str, value: Value) {
        self.emulator.set(name, value).unwrap();
        self.note_value(name);
        let now = self.moment();
        self.history.remote_control.push((now, name));
    }

    fn act(&mut self, action: Action) {
        match (action, self.power()) {
            (Action::Call(operation, client), _) => self.call(operation, client, None),
            (Action::Loop(body, times), _) => {
                let operation = match body {
                    LoopBody::Write(setting) => Operation::Set(setting.name(), any_value(&mut self.random, setting)),
                    LoopBody::Read(setting) => Operation::Get(setting),
                };
                self.call(operation, Client::Script, Some((body, times)));
            }
            (Action::Leave(number), _) if !self.callers.is_empty() => {
                let call = self.callers.remove(number % self.callers.len()).call;
                self.trace(&("leaving", call));
                self.history.calls[call].ended = Some(self.moment());
            }
            (Action::Remote(name, value), "on") => self.use_remote_control(name, value),
            (Action::RemotePowerKey, "on" | "warming-up") => self.use_remote_control("power", "cooling".into()),
            (Action::RemotePowerKey, "standby") => self.use_remote_control("power", "warming-up".into()),
            (Action::LineFaults(faults), _) => {
                self.trace(&("line faults", &faults));
                self.history.is_fault_free &= faults.is_empty();
                self.emulator.set_faults(&[&self.history.unit.permanent_faults[..], &faults].concat());
            }
            (Action::Suspend(time), _) => {
                self.trace(&("suspend", time));
                let (mut clock, until) = (self.emulator.link(), self.time() + time);
                while self.time() < until {
                    clock.receive(&mut [0; 256], (until - self.time()).min(Duration::from_millis(500))).unwrap();
                    self.note_value("power");
                }
                (self.history.is_fault_free, self.last_action_at) = (false, until);
            }
            _ => {}
        }
    }

    fn next_action_at(&self) -> Option<Duration> {
        self.actions.front().map(|(pause, _)| self.last_action_at + *pause)
    }

    fn end_episode_if_idle(&mut self) {
        let Some(owner) = self.owner.as_ref().filter(|_| self.actions.is_empty()) else { return };
        let is_steady = matches!(self.power(), "on" | "standby");
        let is_idle = self.callers.is_empty() && is_steady && owner.state().pending().is_empty();
        let now = self.moment();
        self.history.idle_from = is_idle.then(|| self.history.idle_from.unwrap_or(now));
        let last_word_at =
            self.history.calls.last().map_or(self.last_action_at, |call| call.made.time.max(self.last_action_at));
        if now.time > self.history.idle_from.map_or(last_word_at + STUCK_AFTER, |idle| idle.time + IDLE_FOR) {
            self.history.ended = now;
            self.callers.clear();
            self.finished.send(self.history.clone()).unwrap();
            if self.episodes.is_empty() { self.owner = None } else { self.begin_episode() }
        }
    }
}

impl Link for WorldLink {
    fn send(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        let world = &mut *self.world.lock().unwrap();
        world.catch_up();
        world.end_episode_if_idle();
        let (sent, power_before, model) = (world.moment(), world.power(), world.history.unit.model);
        world.link.send(bytes)?;
        let row = model.command_by_code(bytes[11]).unwrap();
        let record = world.emulator.take_records().pop();
        let (ran, reply) = record.map(|record| (record.ran, record.reply)).unwrap_or_default();
        let line_time = world.history.unit.line_time(bytes.len() + reply.len());
        let changed = model.setting_of(row).filter(|_| row.kind() != "read");
        let result = changed.map(|setting| (setting.name(), world.note_value(setting.name())));
        world.history.frames.push(Frame { sent, row, ran, result, power_before, line_time });
        Ok(())
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> std::io::Result<usize> {
        let world = &mut *self.world.lock().unwrap();
        let calls_before = world.history.calls.len();
        world.catch_up();
        if let Some(at) = world.next_action_at().filter(|at| *at <= world.time()) {
            let (_, action) = world.actions.pop_front().unwrap();
            world.last_action_at = at;
            world.act(action);
            return world.link.receive(buffer, Duration::ZERO);
        }
        let next_action = world.next_action_at().map_or(timeout, |at| at - world.time());
        let has_news = world.history.calls.len() > calls_before;
        world.link.receive(buffer, if has_news { Duration::ZERO } else { timeout.min(next_action) })
    }

    fn now(&self) -> Instant {
        self.clock.lock().unwrap().now()
    }
}
