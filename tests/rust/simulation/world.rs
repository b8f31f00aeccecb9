//! The people around the projector. They take a scenario's steps as the time for each comes.

use super::answer::Answer;
use super::history::{Call, History, Moment};
use super::operation::{AnswerFuture, Client, Operation};
use super::recorder::Recorder;
use super::scenario::{Action, LoopBody, Scenario, Step};
use super::unit::random_value;
use fastrand::Rng;
use projector_core::owner::{Notice, Owner};
use std::collections::VecDeque;
use std::sync::mpsc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

/// Longer than any call may take, with a warm-up or cooling after it.
const STUCK_AFTER: Duration = Duration::from_secs(900);
/// How often [`Action::WaitUntilIdle`] looks.
const LOOK_EVERY: Duration = Duration::from_millis(100);

/// Somebody who is waiting for an answer.
struct Caller {
    call: usize,
    answer: AnswerFuture,
    /// For a loop: what it calls, and how many more times.
    repeats: Option<(LoopBody, usize)>,
}

pub struct World {
    pub recorder: Recorder,
    owner: Owner,
    notices: mpsc::Receiver<Notice>,
    /// It is woken when a caller's answer comes.
    waker: Waker,
    random: Rng,
    steps: VecDeque<Step>,
    last_step_at: Duration,
    callers: Vec<Caller>,
    /// The final reports of the front ends' plans, each with its call's number.
    reports: Vec<(usize, AnswerFuture)>,
    /// The settings that the owner lists as pending.
    pending: Vec<&'static str>,
    idle_since: Option<Moment>,
}

impl World {
    pub fn new(scenario: Scenario, recorder: Recorder, owner: Owner, waker: Waker) -> Self {
        let (sender, notices) = mpsc::channel();
        owner.subscribe(move |notice| drop(sender.send(notice.clone())));
        Self {
            recorder,
            owner,
            notices,
            waker,
            random: Rng::with_seed(scenario.seed),
            steps: scenario.steps.into(),
            last_step_at: Duration::ZERO,
            callers: Vec::new(),
            reports: Vec::new(),
            pending: Vec::new(),
            idle_since: None,
        }
    }

    pub fn has_callers(&self) -> bool {
        !self.callers.is_empty()
    }

    /// The history, once the last step has been taken.
    pub fn finished_history(&mut self) -> Option<History> {
        if !self.steps.is_empty() {
            return None;
        }
        self.recorder.history.ended = self.recorder.moment();
        self.callers.clear();
        self.reports.clear();
        Some(self.recorder.history.clone())
    }

    /// Notes what the owner has said, and takes the next step if it is due. Gives how much time may pass before this is
    /// called again.
    pub fn act(&mut self) -> Duration {
        self.collect_notices();
        self.take_step_if_due()
    }

    pub fn collect_notices(&mut self) {
        while let Ok(notice) = self.notices.try_recv() {
            self.recorder.trace(format_args!("notice {notice:?}"));
            if let Notice::Pending(pending) = &notice {
                self.pending = pending.iter().map(|(setting, _)| *setting).collect();
            }
            let now = self.recorder.moment();
            self.recorder.history.notices.push((now, notice));
        }
    }

    pub fn collect_answers(&mut self) {
        // The subscribers are told first.
        self.collect_notices();
        for mut caller in std::mem::take(&mut self.callers) {
            match caller.answer.as_mut().poll(&mut Context::from_waker(&self.waker)) {
                Poll::Ready(answer) => self.take_answer(&caller, answer),
                Poll::Pending => self.callers.push(caller),
            }
        }
        for (number, mut report) in std::mem::take(&mut self.reports) {
            match report.as_mut().poll(&mut Context::from_waker(&self.waker)) {
                Poll::Ready(answer) if self.recorder.history.calls[number].is_pending() => {
                    self.recorder.trace(format_args!("end of call {number}: {answer:?}"));
                    self.recorder.history.calls[number].after_pending = Some((self.recorder.moment(), answer));
                }
                Poll::Ready(_) => {}
                Poll::Pending => self.reports.push((number, report)),
            }
        }
    }

    fn take_answer(&mut self, caller: &Caller, answer: Answer) {
        self.recorder.trace(format_args!("answer to call {}: {answer:?}", caller.call));
        let ends_a_loop = matches!(&answer, Answer::Failed(error) if !error.is_superseded());
        self.end_call(caller.call, Some(answer));
        if let Some((body, times @ 1..)) = caller.repeats
            && !ends_a_loop
        {
            self.call_in_loop(body, times - 1);
        }
    }

    fn end_call(&mut self, number: usize, answer: Option<Answer>) {
        let now = self.recorder.moment();
        let call = &mut self.recorder.history.calls[number];
        call.answer = answer;
        call.ended = now;
    }

    fn take_step_if_due(&mut self) -> Duration {
        let Some((pause, action)) = self.steps.front() else { return LOOK_EVERY };
        let (due, now) = (self.last_step_at + *pause, self.recorder.time());
        if now < due {
            return due - now;
        }
        if matches!(action, Action::WaitUntilIdle) && !self.is_idle() {
            let last_call_at = self.recorder.history.calls.last().map_or(due, |call| call.made.time);
            if now > due.max(last_call_at) + STUCK_AFTER {
                self.recorder.history.is_stuck = true;
                self.steps.clear();
            }
            return LOOK_EVERY;
        }
        if let Some(since) = self.idle_since.take() {
            let until = self.recorder.moment();
            self.recorder.history.idle_periods.push(since..until);
        }
        let (_, action) = self.steps.pop_front().unwrap();
        self.perform(action);
        self.last_step_at = self.recorder.time();
        Duration::ZERO
    }

    fn is_idle(&self) -> bool {
        !self.has_callers() && self.pending.is_empty() && !self.recorder.is_power_changing()
    }

    fn perform(&mut self, action: Action) {
        if !matches!(action, Action::Call(..) | Action::Loop(..)) {
            self.recorder.trace(format_args!("{action:?}"));
        }
        let power = self.recorder.power();
        match action {
            Action::Call(operation, client) => self.call(operation, client, None),
            Action::Loop(body, times) => self.call_in_loop(body, times),
            Action::Leave(which) if self.has_callers() => {
                let caller = self.callers.remove(which % self.callers.len());
                self.recorder.trace(format_args!("the caller of call {} leaves", caller.call));
                self.end_call(caller.call, None);
            }
            Action::Remote(setting, value) if power == "on" => self.recorder.change_by_remote(setting, value),
            Action::EnterPowerSaving if power == "on" => self.recorder.change_by_remote("power", "power-saving".into()),
            Action::RemotePowerKey => match power {
                "on" | "warming-up" => self.recorder.change_by_remote("power", "cooling".into()),
                "standby" | "power-saving" => self.recorder.change_by_remote("power", "warming-up".into()),
                _ => {}
            },
            Action::LineFaults(faults) => self.recorder.set_line_faults(&faults),
            Action::Suspend(time) => self.recorder.suspend(time),
            Action::WaitUntilIdle => self.idle_since = Some(self.recorder.moment()),
            Action::Leave(_) | Action::Remote(..) | Action::EnterPowerSaving => {}
        }
    }

    fn call_in_loop(&mut self, body: LoopBody, times: usize) {
        let operation = match body {
            LoopBody::Write(setting) => Operation::Set(setting.name(), random_value(&mut self.random, setting)),
            LoopBody::Read(setting) => Operation::Get(setting),
        };
        self.call(operation, Client::Script, Some((body, times)));
    }

    fn call(&mut self, operation: Operation, client: Client, repeats: Option<(LoopBody, usize)>) {
        let (made, number) = (self.recorder.moment(), self.recorder.history.calls.len());
        self.recorder.trace(format_args!("call {number} ({client:?}): {operation:?}"));
        let (mut answer, report) = operation.clone().call(client, self.owner.clone());
        self.reports.extend(report.map(|report| (number, report)));
        // This is the owner's own thread, so only the check of the arguments can have answered yet.
        let first_poll = answer.as_mut().poll(&mut Context::from_waker(&self.waker));
        assert!(first_poll.is_pending(), "{operation:?} gave {first_poll:?} at once");
        let is_in_loop = repeats.is_some();
        self.recorder.history.calls.push(Call {
            number,
            operation,
            client,
            is_in_loop,
            made,
            answer: None,
            ended: made,
            after_pending: None,
        });
        self.callers.push(Caller { call: number, answer, repeats });
    }
}
