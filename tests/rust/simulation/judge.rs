//! The engine's promises, as `docs/architecture.md` numbers them.

use super::history::{Call, Frame, History, Moment};
use super::operation::{Answer, DEFAULT_DEADLINE, Operation, Reported};
use projector_core::emulator::Fault;
use projector_core::{Value, Wait};
use std::time::Duration;

const HOLD: Duration = Duration::from_secs(5);
/// The longest that one step takes on a faulty line.
const A_STEP: Duration = Duration::from_secs(8);
/// By then a unit that is silent in standby has been seen to be off.
const SEEN_WITHIN: Duration = Duration::from_secs(18);

type Verdict = Result<(), String>;

/// How often each promise was put to the test. A service that failed every call would break none.
#[derive(Debug, Default)]
pub struct Statistics {
    frames: usize,
    calls: usize,
    succeeded: usize,
    pending: usize,
    replaced: usize,
    last_words: usize,
    last_words_for_the_power: usize,
    sums: usize,
    urgent_power_offs: usize,
    idle_spells: usize,
}

impl Statistics {
    pub fn is_thorough(&self) -> bool {
        let counts = [self.pending, self.replaced, self.last_words, self.last_words_for_the_power, self.sums];
        let rare = [self.urgent_power_offs, self.idle_spells];
        self.succeeded * 6 > self.calls && counts.iter().chain(&rare).all(|count| count * 1000 > self.calls)
    }
}

macro_rules! demand {
    ($holds:expr, $promise:literal, $($why:tt)*) => {
        if !$holds {
            return Err(format!("promise {}: {}", $promise, format!($($why)*)));
        }
    };
}

pub fn judge(history: &History, statistics: &mut Statistics) -> Verdict {
    let is = |call: &&Call, reported| history.subjects(call).any(|setting| call.reported(setting) == reported);
    statistics.frames += history.frames.len();
    statistics.calls += history.calls.len();
    statistics.succeeded += history.calls.iter().filter(|call| is(call, Reported::Success)).count();
    statistics.pending += history.calls.iter().filter(|call| is(call, Reported::Pending)).count();
    statistics.replaced +=
        history.calls.iter().filter(|call| format!("{:?}", call.answer).contains("replaced")).count();

    demand!(history.idle_from.is_some(), 6, "something is still waiting at {:?}", history.ended.time);
    history.frames.iter().filter(|frame| !frame.is_read()).try_for_each(|frame| history.check_somebody_wants(frame))?;
    history.calls.iter().try_for_each(|call| history.check_answer(call))?;
    history.check_lamp_is_safe()?;
    history.check_keys()?;
    history.settings().try_for_each(|setting| history.check_last_word(setting, statistics))?;
    if history.is_fault_free {
        history.check_power_is_read()?;
        history.calls.iter().try_for_each(|call| history.check_power_off_is_prompt(call, statistics))?;
        history.check_polls_leave_room(statistics)?;
    }
    Ok(())
}

/// Warming up counts as on, and cooling as off.
fn plain(value: &Value) -> Value {
    match value {
        Value::Choice("warming-up") => Value::Choice("on"),
        Value::Choice("cooling") => Value::Choice("standby"),
        other => other.clone(),
    }
}

impl History {
    fn settings(&self) -> impl Iterator<Item = &'static str> {
        self.unit.settings.iter().map(|setting| setting.name()).chain(["power"])
    }

    fn subjects(&self, call: &Call) -> impl Iterator<Item = &'static str> {
        let key = if let Operation::Key(key) = call.operation { Some(key) } else { None };
        self.settings().filter(|setting| call.operation.changes(setting)).chain(key)
    }

    /// Every command must be for a call that is still wanted. Otherwise the objection to the likeliest is given.
    fn check_somebody_wants(&self, frame: &Frame) -> Verdict {
        let subject = frame.result.as_ref().map_or(frame.row.name(), |(setting, _)| setting);
        let target = match (frame.row.name(), frame.row.kind(), &frame.result) {
            ("power-on", ..) => Some(Value::Choice("on")),
            ("power-off", ..) => Some(Value::Choice("standby")),
            (_, "set" | "write", Some((_, value))) if frame.ran => Some(value.clone()),
            _ => None,
        };
        let asked_for_it = |call: &&Call| {
            let fits = call
                .operation
                .target_for(subject)
                .is_none_or(|wanted| target.as_ref().is_none_or(|target| *target == wanted));
            call.made < frame.sent && self.subjects(call).any(|other| other == subject) && fits
        };
        let mut verdict = Err("promise 7: nobody asked for it".to_owned());
        for call in self.calls.iter().filter(asked_for_it) {
            verdict = verdict
                .or_else(|_| self.check_still_wanted(call, subject, frame).map_err(|why| format!("{why}: {call:?}")));
        }
        verdict.map_err(|why| format!("{why}, and yet {} went out at {:?}", frame.row.name(), frame.sent.time))
    }

    fn check_still_wanted(&self, call: &Call, subject: &str, frame: &Frame) -> Verdict {
        let (reported, now) = (call.reported(subject), frame.sent);
        demand!(reported != Reported::NotDone || !frame.ran, 7, "it failed for good");
        // Steps that were added to another caller's go ahead with those.
        let has_left_just_now = |left: Moment| call.answer.is_none() && left.time == now.time;
        let is_awaited = call.ended.is_none_or(|ended| now < ended || has_left_just_now(ended));
        demand!(is_awaited || reported == Reported::Pending, 7, "its caller had had the answer, or had left");

        let duplicates = self.calls.iter().filter(|duplicate| {
            duplicate.made >= call.made && duplicate.made < now && self.are_duplicates(call, duplicate)
        });
        let deadline =
            duplicates.map(|duplicate| duplicate.made.time + duplicate.operation.deadline()).max().unwrap_or_default();
        let oldest = if reported == Reported::Pending && !is_awaited {
            deadline
        } else {
            deadline.max(call.made.time + DEFAULT_DEADLINE)
        };
        demand!(now.time <= oldest + Duration::from_secs(2), 6, "it was too old");
        demand!(
            !frame.ran || subject == "power" || !self.was_seen_going_off(call, now),
            6,
            "the unit was switched off meanwhile"
        );

        // One command may have been next in line already.
        let replaces = |later: &&Call| {
            later.was_accepted() && later.supersedes(call, subject) && !self.arrived_while_off(later, subject)
        };
        let later = self.calls.iter().filter(|later| later.made < now).find(replaces);
        // A change of power that does not wait replaces others only once it can go ahead.
        let is_undecided = |later: &&Call| {
            matches!(later.operation, Operation::Power(_, Wait::No)) && later.reported("power") != Reported::Success
        };
        if let Some(later) = later.filter(|later| !is_undecided(later)) {
            let is_alike = |other: &&Frame| {
                other.ran
                    && !other.is_read()
                    && other.result.as_ref().map(|(name, _)| name) == frame.result.as_ref().map(|(name, _)| name)
            };
            let is_next = self.frames_between(later.made, now).filter(is_alike).count() == 0;
            let is_spared = matches!(call.operation, Operation::Set(..)) && !later.operation.switches_to("standby");
            demand!(is_next, 5, "a later call had replaced it");
            demand!(is_spared || now.time < later.made.time + A_STEP, 1, "a later call had replaced it");
        }
        Ok(())
    }

    /// Whether it is a plan that does not wait for a power-on, came while the unit seemed off, and did not go ahead.
    fn arrived_while_off(&self, call: &Call, setting: &str) -> bool {
        let lately = self.values_between("power", call.made.time.saturating_sub(SEEN_WITHIN), call.made);
        // An unconfirmed power-off counts as cooling.
        let is_recent_off = |frame: &Frame| {
            frame.row.name() == "power-off" && frame.sent < call.made && call.made.time < frame.sent.time + SEEN_WITHIN
        };
        let may_seem_off = self.frames.iter().any(is_recent_off)
            || lately.iter().any(|power| plain(power) == Value::Choice("standby"))
            || (self.unit.is_silent_in_standby() && !self.is_fault_free);
        matches!(call.operation, Operation::Plan { wait_for_power: None, .. })
            && !call.operation.changes("power")
            && matches!(call.reported(setting), Reported::NotDone | Reported::Unknown)
            && may_seem_off
    }

    fn are_duplicates(&self, call: &Call, other: &Call) -> bool {
        let same_target = |setting| {
            call.operation.target_for(setting).is_some_and(|wanted| Some(wanted) == other.operation.target_for(setting))
        };
        call.made == other.made || self.settings().any(same_target)
    }

    /// Whether the lamp went out after the call, and stayed out for long enough, with nobody asking for it back.
    fn was_seen_going_off(&self, call: &Call, now: Moment) -> bool {
        let went_off = self
            .values
            .iter()
            .filter(|(at, _, value)| call.made < *at && *at < now && *value == Value::Choice("cooling"));
        let noticed_within = if self.unit.is_silent_in_standby() { A_STEP } else { Duration::from_secs(3) };
        let was_seen = |(at, ..): &(Moment, &str, Value)| {
            let until = Moment { time: at.time + SEEN_WITHIN, ..now };
            let was_lit_for_long = self
                .values_between("power", at.time.saturating_sub(noticed_within), *at)
                .iter()
                .rev()
                .skip(1)
                .all(|power| plain(power) == Value::Choice("on"));
            let lights = self.values.iter().filter(|(lit, _, value)| lit > at && *value == Value::Choice("warming-up"));
            let is_asked_back =
                self.calls.iter().any(|call| call.made.time < until.time && call.operation.switches_to("on"));
            was_lit_for_long && lights.clone().all(|(lit, ..)| lit.time > until.time) && !is_asked_back
        };
        self.is_fault_free && went_off.into_iter().any(was_seen)
    }

    /// A model that is silent in standby cannot show at once that a power command was lost, or wants confirming. So
    /// only a call that waits is sure: a stated limit.
    fn is_unconfirmed(&self, call: &Call) -> bool {
        let is_blind = call.operation == Operation::Power("on", Wait::No)
            || (call.operation == Operation::Power("standby", Wait::No) && !self.is_fault_free);
        is_blind && self.unit.model.has(projector_core::Quirk::SilentStandby)
    }

    fn check_answer(&self, call: &Call) -> Verdict {
        let (Some(answer), Some(ended)) = (&call.answer, call.ended) else { return Ok(()) };
        if self.is_fault_free {
            let waits_for_lamp = call.operation.changes("power") && matches!(call.operation, Operation::Power(..));
            let allowed = if waits_for_lamp { call.operation.deadline() } else { DEFAULT_DEADLINE };
            demand!(ended.time <= call.made.time + allowed + A_STEP, 4, "it outlasted its deadline: {call:?}");
        }
        if let (Operation::Get(setting), Answer::Done(Some(value))) = (&call.operation, answer) {
            let had = self.values_between(setting, call.made.time.saturating_sub(self.unit.lag()), ended);
            let is_reportable = |value: &&Value| {
                self.unit
                    .model
                    .setting(setting)
                    .unwrap()
                    .choices()
                    .iter()
                    .all(|choice| choice.byte().is_some() || Some(choice.name()) != value.as_str())
            };
            demand!(had.contains(&value) || !had.iter().all(is_reportable), 7, "it was {had:?}: {call:?}");
        }
        for setting in self.settings().filter(|setting| call.reported(setting) == Reported::Success) {
            let Some(wanted) = call.operation.target_for(setting) else { continue };
            let from = call.made.time.saturating_sub(self.unit.lag());
            let was_reached = self.values_between(setting, from, ended).into_iter().any(|value| plain(value) == wanted);
            let was_overtaken = self
                .remote_control
                .iter()
                .any(|(at, name)| *name == setting && *at < ended && at.time + SEEN_WITHIN > call.made.time);
            demand!(
                was_reached || was_overtaken || self.is_unconfirmed(call),
                2,
                "{setting} was never {wanted}: {call:?}"
            );
        }
        Ok(())
    }

    fn check_lamp_is_safe(&self) -> Verdict {
        for (at, frame) in
            self.frames.iter().enumerate().filter(|(_, frame)| frame.row.name() == "power-on" && frame.ran)
        {
            let time = frame.sent.time;
            let was_overtaken = self
                .remote_control
                .iter()
                .any(|(at, name)| *name == "power" && *at < frame.sent && at.time + self.unit.warm_up + A_STEP > time);
            demand!(frame.power_before != "on" || was_overtaken, 7, "power-on went to a lit unit at {time:?}");
            demand!(
                self.frames.get(at + 1).is_none_or(|next| next.sent.time >= time + HOLD),
                7,
                "a frame in the hold after {time:?}"
            );
        }
        Ok(())
    }

    fn check_keys(&self) -> Verdict {
        let pressed: Vec<_> =
            self.frames.iter().filter(|frame| frame.ran && self.unit.keys.contains(&frame.row.name())).collect();
        // How many of the presses the calls so far can account for.
        let mut counts = vec![0];
        for call in &self.calls {
            let Operation::Key(key) = call.operation else { continue };
            let with_it = counts
                .iter()
                .filter(|count| pressed.get(**count as usize).is_some_and(|frame| frame.row.name() == key))
                .map(|count| count + 1);
            counts = match call.reported(key) {
                Reported::Success => with_it.collect(),
                Reported::Unknown => with_it.chain(counts.iter().copied()).collect(),
                Reported::NotDone | Reported::Pending => counts,
            };
        }
        demand!(
            counts.contains(&(pressed.len() as u32)),
            5,
            "the keys were merged or out of order before {:?}",
            self.ended.time
        );

        for setting in self.unit.settings.iter().filter(|setting| setting.is_readable()).map(|setting| setting.name()) {
            let is_key = |frame: &&Frame| {
                frame.ran
                    && !matches!(frame.row.kind(), "set" | "write")
                    && frame.result.as_ref().is_some_and(|(name, _)| *name == setting)
            };
            let presses: Vec<_> = self.frames.iter().filter(is_key).map(|frame| frame.sent).collect();
            for pair in presses.windows(2) {
                let was_overtaken = self.remote_control.iter().any(|(at, name)| *name == setting && *at < pair[1]);
                demand!(
                    pair[1].time >= pair[0].time + self.unit.lag() || was_overtaken,
                    3,
                    "a key for {setting} came too soon at {:?}",
                    pair[1].time
                );
            }
        }
        Ok(())
    }

    /// Works the calls through in their order, as far as their answers tell what they did.
    fn check_last_word(&self, setting: &'static str, statistics: &mut Statistics) -> Verdict {
        let touched = self.remote_control.iter().filter(|(_, name)| *name == setting).map(|(at, _)| *at).max();
        let (mut expected, mut last) =
            (touched.is_none().then(|| plain(self.values_between(setting, Duration::ZERO, self.ended)[0])), None);
        for call in self.calls.iter().filter(|call| call.operation.changes(setting)) {
            let has_failed = self.failures_of(setting).any(|at| at > call.made);
            // A plan for standby skips its settings if the unit is there already.
            let is_skippable = setting != "power" && call.operation.switches_to("standby");
            let may_be_dropped = has_failed
                || is_skippable
                || self.calls.iter().any(|later| {
                    later.supersedes(call, setting)
                        && !(later.was_refused_as_power_changing()
                            && self.remote_control.is_empty()
                            && self.is_fault_free)
                });
            expected = match (call.reported(setting), &call.operation) {
                (Reported::NotDone, _) => continue,
                (Reported::Unknown, _) => None,
                (Reported::Pending, _) if may_be_dropped => None,
                _ if touched.is_some_and(|at| at.time + SEEN_WITHIN > call.made.time) || self.is_unconfirmed(call) => {
                    None
                }
                (_, Operation::Toggle(_)) => expected.and_then(|value| self.opposite(setting, &value)),
                (_, Operation::Adjust(_, by)) => expected.map(|value| self.adjusted(setting, &value, *by)),
                (_, operation) => operation.target_for(setting),
            };
            last = Some(call);
        }
        let Some(expected) = expected else { return Ok(()) };
        let (actual, is_sum) = (
            plain(self.value_at(setting, self.ended)),
            last.is_some_and(|call| call.operation.target_for(setting).is_none()),
        );
        statistics.sums += usize::from(is_sum);
        statistics.last_words += usize::from(last.is_some());
        statistics.last_words_for_the_power += usize::from(last.is_some() && setting == "power");
        demand!(!is_sum || actual == expected, 3, "{setting} ends as {actual}, not {expected}, after {last:?}");
        demand!(actual == expected, 1, "{setting} ends as {actual}, not {expected}, after {last:?}");
        Ok(())
    }

    fn opposite(&self, setting: &str, value: &Value) -> Option<Value> {
        let other = self.unit.model.setting(setting)?.settable().find(|choice| Some(choice.name()) != value.as_str());
        value.as_bool().map(|is_on| Value::Switch(!is_on)).or(other.map(|choice| Value::Choice(choice.name())))
    }

    fn adjusted(&self, setting: &str, value: &Value, by: i64) -> Value {
        let (least, most) = self.unit.model.setting(setting).unwrap().range().unwrap().into_inner();
        (value.as_number().unwrap() + by).clamp(least.into(), most.into()).into()
    }

    /// Whether the unit was on, and so answered, for some time around this moment.
    fn was_steadily_on(&self, from: Duration, to: Moment) -> bool {
        let began = self.values[0].0.time;
        let is_steady = self.values_between("power", from.saturating_sub(SEEN_WITHIN), to) == [&Value::Choice("on")];
        let has_switched = self.frames.iter().any(|frame| {
            frame.result.as_ref().is_some_and(|(name, _)| *name == "power")
                && frame.sent <= to
                && frame.sent.time + SEEN_WITHIN > from
        });
        is_steady && !has_switched && (began > Duration::ZERO || from > Duration::from_secs(1))
    }

    fn check_power_is_read(&self) -> Verdict {
        let reads: Vec<_> = self
            .frames
            .iter()
            .filter(|frame| frame.row.name() == "power-read" || frame.row.name() == "power-on")
            .collect();
        for pair in reads.windows(2).filter(|pair| pair[0].is_read()) {
            let (from, to) = (pair[0].sent, pair[1].sent);
            // A unit that has just woken from silence, or is deaf, holds the line up with its timeouts.
            let may_be_silent =
                self.unit.is_silent_in_standby() || self.unit.has(|fault| matches!(fault, Fault::DeafAfterOff(_)));
            let is_owed = !may_be_silent || self.was_steadily_on(from.time, to);
            demand!(
                to.time <= from.time + Duration::from_secs(2) || !is_owed,
                4,
                "the power was not read from {:?} to {:?}",
                from.time,
                to.time
            );
        }
        Ok(())
    }

    fn check_power_off_is_prompt(&self, call: &Call, statistics: &mut Statistics) -> Verdict {
        let is_only_off = call.operation.switches_to("standby") && self.subjects(call).count() == 1;
        let off = self.frames.iter().find(|frame| frame.sent > call.made && frame.row.name() == "power-off");
        let until = off.map_or(self.ended, |frame| frame.sent);
        let is_dropped = call.answer.is_none()
            || call.operation.deadline() < A_STEP
            || self.calls.iter().any(|later| later.made < until && later.supersedes(call, "power"));
        let is_overtaken = self.remote_control.iter().any(|(at, name)| *name == "power" && *at < until);
        if is_only_off && self.was_steadily_on(call.made.time, call.made) && !is_dropped && !is_overtaken {
            // One exchange may try each form of CRC.
            let mut before: Vec<_> = self.frames_between(call.made, until).map(|frame| frame.row.name()).collect();
            before.dedup_by(|row, earlier| row == earlier && !row.ends_with("-read"));
            statistics.urgent_power_offs += 1;
            // The read that gets the line back in step after a caller has left in the middle: a stated limit.
            let has_left = |other: &Call| {
                other.answer.is_none()
                    && other.ended.is_some_and(|left| call.made.time < left.time + A_STEP && left < until)
            };
            let allowed = 2 + usize::from(self.calls.iter().any(has_left));
            demand!(off.is_some() && before.len() <= allowed, 4, "power-off came after {before:?}: {call:?}");
        }
        Ok(())
    }

    fn check_polls_leave_room(&self, statistics: &mut Statistics) -> Verdict {
        let Some(from) = self.idle_from.filter(|from| self.value_at("power", *from) == &Value::Choice("on")) else {
            return Ok(());
        };
        let busy: Duration = self.frames_between(from, self.ended).map(|frame| frame.line_time).sum();
        statistics.idle_spells += 1;
        demand!(
            busy * 2 <= self.ended.time - from.time,
            4,
            "polls took {busy:?} from {:?} to {:?}",
            from.time,
            self.ended.time
        );
        Ok(())
    }
}
