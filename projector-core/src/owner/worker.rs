//! The thread that talks to the projector. Changes go first, then jobs in their order, then polls.

use super::board::{Board, Known};
use super::queue::{Begun, Job, Message, Queue, Request};
use super::schedule::{Polling, Schedule, outlasts_standby};
use super::state::Notice;
use super::ticket::Promise;
use crate::client::{Fact, Pace, Projector, Pursuit};
use crate::exchange::{Interrupt, Options};
use crate::goal::Outcome;
use crate::{ErrorKind, Setting, Value, value};
use projector_table::vocabulary::{ON, POWER, STANDBY, TEMPERATURE_ALERT};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// A poll that has taken this long gives way to the queue. A healthy one is done sooner.
const GIVE_WAY_AFTER: Duration = Duration::from_millis(150);
/// A poll that is this late goes ahead of jobs, so that a busy queue does not freeze the state.
const OVERDUE: Duration = Duration::from_millis(500);
const LONGEST_SLEEP: Duration = Duration::from_secs(3600);
/// The memo's file for the settings that cannot be read.
const REMEMBERED: &str = "settings";

pub(super) struct Worker {
    projector: Projector,
    /// As the owner's creator gave them.
    options: Options,
    queue: Arc<Queue>,
    board: Arc<Board>,
    polling: Polling,
    schedule: Schedule,
    facts: mpsc::Receiver<Fact>,
    pursuit: Pursuit,
    pace: Pace,
    /// The callers of requests who have not heard back.
    callers: Vec<Promise<Begun>>,
    /// What the memo holds. Nothing until it has been read.
    remembered: Option<String>,
    /// The last turn was a poll, so a job has the next.
    has_just_polled: bool,
}

/// Posts a fact at once, since the call that found it may go on for seconds.
fn post(known: &mut Known, fact: &Fact) {
    match fact {
        Fact::Value(setting, value) => {
            known.values.insert(setting.name(), value.clone());
            known.contact = Some(Ok(()));
            if setting.name() == POWER && *value == Value::Choice(STANDBY) {
                // It cannot be read while the unit sleeps, and would stay on for ever.
                known.values.remove(TEMPERATURE_ALERT);
            }
        }
        Fact::Forgotten(setting) => drop(known.values.remove(setting.name())),
        Fact::Starting(is_starting) => known.is_starting = *is_starting,
        // A unit may be deaf while its lamp strikes.
        Fact::Unreachable(error) if known.is_starting && error.kind() != ErrorKind::Link => {}
        Fact::Unreachable(error) => known.contact = Some(Err(error.clone())),
        Fact::Stale(_) | Fact::Wanted(_) => {}
    }
}

impl Worker {
    pub fn new(mut projector: Projector, polling: Polling, queue: Arc<Queue>, board: Arc<Board>) -> Self {
        let ((sender, facts), posted_on) = (mpsc::channel(), board.clone());
        projector.unit().knowledge().listen(move |fact| {
            posted_on.post(|known| post(known, &fact));
            let _ = sender.send(fact);
        });
        let schedule = Schedule::new(projector.model(), polling, Instant::now());
        board.post(|known| known.awaited = schedule.awaited());
        Self {
            options: projector.unit().line().options().clone(),
            projector,
            queue,
            board,
            polling,
            schedule,
            facts,
            pursuit: Pursuit::new(),
            pace: Pace::Now,
            callers: Vec::new(),
            remembered: None,
            has_just_polled: false,
        }
    }

    pub fn run(mut self) {
        while !self.queue.is_closing() {
            self.take_turn();
            self.take_stock();
        }
        // What was pending ends with its owner, but a job is owed to its caller.
        self.pursuit.abandon(&crate::Error::new(ErrorKind::Link, "it was still pending when the line was closed"));
        self.take_stock();
        while let Some(message) = self.queue.pop() {
            if let Message::Job(job) = message {
                self.run_job(job);
            }
        }
    }

    fn take_turn(&mut self) {
        // The state shows these already, as replacing what came before them.
        while let Some(request) = self.queue.pop_promised() {
            self.take(request);
        }
        let now = Instant::now();
        let hold = self.projector.unit().line().hold_left();
        if !hold.is_zero() && self.polling != Polling::Nothing {
            return self.sit_out_hold(now + hold);
        }
        let step_at = match self.pace {
            _ if self.pursuit.is_idle() => None,
            Pace::Now => return self.pursue(),
            Pace::Soon(at) | Pace::Later(at) => Some(at),
        };
        // The pursuit reads the power often enough, and a slow poll would hold it up.
        let poll = self.schedule.next().filter(|_| step_at.is_none());
        let overdue = poll.filter(|(_, due)| now >= *due + OVERDUE && !self.has_just_polled);
        self.has_just_polled = false;
        if step_at.is_some_and(|at| now >= at + OVERDUE) {
            self.pursue();
        } else if let Some(message) = self.queue.pop_change().or_else(|| overdue.is_none().then(|| self.queue.pop())?) {
            self.take(message);
        } else if step_at.is_some_and(|at| now >= at) {
            self.pursue();
        } else if let Some((setting, _)) = poll.filter(|(_, due)| now >= *due) {
            self.poll(setting);
        } else {
            self.queue.wait(step_at.or(poll.map(|(_, due)| due)).unwrap_or(now + LONGEST_SLEEP), |_| true);
        }
    }

    /// Nothing can be sent, but requests can still be told that they are pending.
    fn sit_out_hold(&mut self, until: Instant) {
        while let Some(request) = self.queue.pop_request() {
            self.take(request);
        }
        self.pursuit.drop_withdrawn();
        self.answer_callers(Pace::Later(until));
        self.take_stock();
        self.queue.wait(until, |message| matches!(message, Message::Request(_)));
    }

    fn take(&mut self, message: Message) {
        match message {
            Message::Job(job) => self.run_job(job),
            Message::Request(Request { promise: Some(promise), .. }) if promise.requester.has_withdrawn() => {
                promise.keep(Err(crate::Error::interrupted()));
            }
            Message::Request(Request { plan, requester, promise }) => {
                self.pursuit.add(plan, &requester, self.projector.unit());
                if self.polling != Polling::Nothing && self.board.state().is_reachable() == Some(true) {
                    self.pursuit.rely_on_polls(self.projector.unit());
                }
                match promise {
                    Some(promise) => self.callers.push(promise),
                    None => self.pursuit.keep(&requester),
                }
                self.pace = Pace::Now;
            }
        }
    }

    fn interrupt_when(&mut self, interrupt: Interrupt) {
        *self.projector.unit().line_mut().options_mut() = self.options.or_interrupt(interrupt);
    }

    fn run_job(&mut self, job: Job) {
        self.interrupt_when(job.is_unwanted);
        (job.run)(&mut self.projector);
    }

    fn pursue(&mut self) {
        self.pursuit.drop_withdrawn();
        let (requesters, queue) = (self.pursuit.next_requesters(self.projector.unit().now()), self.queue.clone());
        let all_withdrew =
            move || !requesters.is_empty() && requesters.iter().all(|requester| requester.has_withdrawn());
        self.interrupt_when(Arc::new(move || all_withdrew() || queue.is_closing()));
        self.pace = self.pursuit.step(self.projector.unit()).unwrap_or(Pace::Now);
        self.pursuit.drop_withdrawn();
        if self.options.is_interrupted() {
            self.pursuit.abandon(&crate::Error::interrupted());
        }
        self.answer_callers(self.pace);
    }

    /// Tells the callers whose requests now have to wait. They hear it only once the state shows it.
    fn answer_callers(&mut self, pace: Pace) {
        let Pace::Later(_) = pace else { return };
        let waiting: Vec<_> = self.callers.extract_if(.., |caller| self.pursuit.serves(&caller.requester)).collect();
        waiting.iter().for_each(|caller| self.pursuit.keep(&caller.requester));
        self.take_stock();
        waiting.into_iter().for_each(|caller| caller.keep(Ok(Begun::Pending)));
    }

    fn poll(&mut self, setting: &'static Setting) {
        let (queue, give_way_at) = (self.queue.clone(), Instant::now() + GIVE_WAY_AFTER);
        let has_result = self.board.state().is_reachable().is_some();
        let is_in_the_way = move || has_result && Instant::now() >= give_way_at && queue.has_change();
        let queue = self.queue.clone();
        self.interrupt_when(Arc::new(move || queue.is_closing() || is_in_the_way()));
        self.has_just_polled = true;
        let result =
            if setting.is_readable() { self.projector.unit().read(setting).map(drop) } else { self.reach_port() };
        let outcome = result.map_err(|error| error.kind());
        if outcome == Err(ErrorKind::Interrupted) && !self.options.is_interrupted() {
            return;
        }
        self.board.post(|known| match outcome {
            Err(ErrorKind::Refused | ErrorKind::Rejected) if setting.name() == POWER => known.contact = Some(Ok(())),
            Err(ErrorKind::Refused) if !outlasts_standby(setting) => drop(known.values.remove(setting.name())),
            _ => {}
        });
        self.digest_facts();
        self.schedule.was_polled(setting, outcome, Instant::now());
    }

    /// A model that cannot report its power is in the state that it was last told, and reachable if its port is.
    fn reach_port(&mut self) -> crate::Result<()> {
        let connected = self.projector.connect();
        let knowledge = self.projector.unit().knowledge();
        match (&connected, self.board.model().setting(POWER)) {
            (Err(error), _) => knowledge.tell(Fact::Unreachable(error.clone())),
            (Ok(()), Some(power)) => {
                let told = knowledge.value(power).cloned().unwrap_or(Value::Choice(STANDBY));
                knowledge.learn(power, told);
            }
            (Ok(()), None) => {}
        }
        connected
    }

    fn digest_facts(&mut self) {
        let now = Instant::now();
        while let Ok(fact) = self.facts.try_recv() {
            match fact {
                Fact::Value(setting, state) if setting.name() == POWER => self.schedule.power_is(state.name(), now),
                Fact::Unreachable(_) if self.board.model().setting(POWER).is_some() => {
                    self.schedule.power_is(None, now)
                }
                Fact::Stale(setting) => self.schedule.hurry(setting.name(), now),
                Fact::Wanted(state) => self.pursuit.yield_to(state),
                _ => {}
            }
        }
    }

    /// Brings the board up to date after a turn, and tells the callers whose requests are over.
    fn take_stock(&mut self) {
        self.digest_facts();
        if self.polling != Polling::Nothing {
            self.keep_memo();
        }
        self.board.post(|known| {
            (known.pursued, known.promised) = (self.pursuit.kept().collect(), self.queue.promised());
            known.awaited = self.schedule.awaited();
        });
        for failure in self.pursuit.take_failures() {
            if let Outcome::Failed(error) = failure.outcome {
                self.board.announce(&Notice::Failed { setting: failure.setting, error });
            }
        }
        for caller in self.callers.extract_if(.., |caller| !self.pursuit.serves(&caller.requester)) {
            let report = caller.requester.report();
            caller.keep(Ok(Begun::Done(report)));
        }
    }

    /// Keeps the settings that cannot be read for the next owner. It would otherwise toggle a muted unit the wrong way.
    fn keep_memo(&mut self) {
        let unit = self.projector.unit();
        let unreadable = || self.board.model().settings().iter().filter(|setting| !setting.is_readable());
        let power = self.board.model().setting(POWER).and_then(|power| unit.knowledge().value(power).cloned());
        let Some(memo) = unit.line().port().memo().filter(|_| power.is_some()) else { return };
        if self.remembered.is_none() {
            let text = self.remembered.insert(memo.read(REMEMBERED).unwrap_or_default());
            let noted = |setting: &'static Setting| {
                let word = text.lines().find_map(|line| line.strip_prefix(setting.name())?.strip_prefix(' '))?;
                Some((setting, value::check(self.board.model(), setting, &word.into(), setting.choices().iter()).ok()?))
            };
            for (setting, value) in unreadable().filter_map(noted).filter(|_| power == Some(Value::Choice(ON))) {
                unit.knowledge().learn(setting, value);
            }
        }
        let line = |setting: &Setting| Some(format!("{} {}\n", setting.name(), unit.knowledge().value(setting)?));
        let text: String = unreadable().filter_map(line).collect();
        if let Some(memo) = unit.line().port().memo().filter(|_| self.remembered.as_ref() != Some(&text)) {
            memo.write(REMEMBERED, self.remembered.insert(text));
        }
    }
}
