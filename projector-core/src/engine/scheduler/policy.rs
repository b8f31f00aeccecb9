//! The scheduling rules, each with an example. They only answer questions, and the scheduler acts on the answers.

#[cfg(feature = "std")]
pub(super) mod starting;

use super::queue::{Queue, QueuedJob};
use crate::engine::call::{CallId, CallState, ReplyPolicy};
use crate::engine::device::DeviceState;
use crate::engine::job::{InputRole, Job, JobKind};
use crate::engine::power_sequence::PowerTarget;
use crate::plan::checked::setting_rank;
use crate::protocol::exchange::{Response, Step};
use crate::time::Time;
use crate::timing::{DEFAULT_DEADLINE, PROGRESS_GRACE};
use crate::{Error, PowerState, Quirk, Reason, Result};
use alloc::format;

/// After this many steps a call goes to the back of the queue.
///
/// Example: a `status` makes thirty reads, and a key that arrives meanwhile waits for four of them at most.
pub(super) const STEPS_IN_A_TURN: u32 = 4;
/// The most calls that share the result of one job. Beyond that, the oldest counts as superseded.
pub(super) const MAX_MERGED: usize = 1024;
/// The most timeouts that one step takes on a silent line.
const TIMEOUTS_IN_A_STEP: u32 = 4;

fn is_same_client(one: &QueuedJob, other: &QueuedJob) -> bool {
    one.client.is_some() && one.client == other.client
}

// Which calls are accepted.

/// A call that is arriving. Its jobs are not in the queue yet.
pub(super) struct Arrival<'a> {
    pub jobs: &'a [QueuedJob],
    pub reply_policy: ReplyPolicy,
    pub device: &'a DeviceState,
    /// Polls keep the device state up to date. Without them it may be hours old, and nothing is decided by it.
    pub is_state_fresh: bool,
    pub now: Time,
}

impl Arrival<'_> {
    /// A power-on waits for a unit that does not answer yet. With a prompt reply, it does so only soon after power-off.
    ///
    /// Example: a script runs `apply power=on` as the mains comes on, and the unit needs 20 s to boot.
    pub fn waits_for_silent_unit(&self) -> bool {
        let may_be_deaf = self.device.power.has_taken_off_within(DEFAULT_DEADLINE, self.now);
        self.jobs.iter().any(|job| job.switches_on()) && (self.reply_policy == ReplyPolicy::AtEnd || may_be_deaf)
    }

    fn known_trouble(&self) -> Option<&Error> {
        if self.is_state_fresh && self.reply_policy == ReplyPolicy::Promptly { self.device.trouble() } else { None }
    }

    /// A call with a prompt reply fails at once while the unit is unreachable. Each would otherwise wait for its
    /// timeouts, and hold up the poll that finds the unit again. Power-off still goes out if the port works.
    ///
    /// Example: the cable is out, and HTTP answers 503 at once.
    pub fn refusal_as_unreachable(&self) -> Option<Error> {
        let trouble = self.known_trouble()?;
        let can_switch_off = trouble.is_unanswered() && self.jobs.iter().any(|job| job.switches_off());
        if self.waits_for_silent_unit() || can_switch_off {
            return None;
        }
        let message = format!("the projector is unreachable, so nothing was sent: {}", trouble.message());
        Some(Error::new(trouble.kind(), message).because(Reason::Unreachable).advising(trouble.advice()))
    }

    /// An `adjust`, a key or a `set` is refused while another client's value for its setting waits for the lamp, unless it
    /// has superseded that value. It may not overtake it, and its caller does not expect to wait for minutes.
    ///
    /// Example: a scene with volume 8 waits for warm-up, and somebody presses Volume up.
    pub fn refusal_behind_pending_value(&self, queue: &Queue) -> Option<Error> {
        let state = self.device.power_state().filter(|state| *state != PowerState::On)?;
        let job = self.jobs.iter().find(|job| {
            let is_in_the_way = |earlier: &QueuedJob| {
                earlier.changes_setting_of(job)
                    && earlier.is_from_plan()
                    && queue.is_pending(earlier)
                    && !is_same_client(earlier, job)
            };
            job.is_change() && !job.is_from_plan() && queue.jobs.iter().any(is_in_the_way)
        })?;
        let name = job.setting_name()?;
        let message = format!("the power is {state}, and a value for {name} is pending; try again when it is on");
        Some(Error::refused(message).because(Reason::PowerChanging))
    }

    /// A plan's settings need no read of the power first, if the unit is known to be on and nobody is switching it.
    ///
    /// Example: each value of a slider costs a read and a write, and no read of the power.
    pub fn can_skip_power_check(&self, queue: &Queue) -> bool {
        self.is_state_fresh
            && self.device.power_state() == Some(PowerState::On)
            && !self.jobs.iter().any(|job| job.switches_on())
            && queue.jobs.iter().all(|job| job.power_target().is_none())
    }

    /// A plan is pending from the start if the device state shows that it has to wait.
    ///
    /// Example: the input is asked for during warm-up, and HTTP answers 202 with no exchange on the line.
    pub fn is_plan_pending(&self) -> bool {
        let has_to_wait = |job: &QueuedJob| match self.device.power_state() {
            Some(state) if state.is_changing() => true,
            // It takes seconds to be sure that a silent unit is in standby.
            Some(PowerState::Standby) if job.concerns_power() => self.device.model.has(Quirk::SilentStandby),
            Some(PowerState::Standby) => job.awaits_power_until().is_some(),
            _ => false,
        };
        self.is_state_fresh && self.jobs.iter().any(has_to_wait)
    }

    /// A call that is accepted although the unit is unreachable is pending from the start.
    ///
    /// Example: a unit is deaf for 40 s after power-off, and power-on is asked for in that time.
    pub fn is_pending_as_unreachable(&self) -> bool {
        self.known_trouble().is_some()
    }
}

// What supersedes what.

/// A job supersedes the earlier changes of its setting, unless they ask for the same value. Power-off supersedes every
/// earlier change. It does so even if it then fails. The jobs of one call never supersede each other.
///
/// Example: volume 3 is waiting, and volume 9 arrives. Only 9 is sent, and the first caller is told why.
pub(super) fn supersedes(later: &QueuedJob, earlier: &QueuedJob) -> bool {
    if later.target().is_none() || earlier.id >= later.id || earlier.call == later.call || earlier.duplicates(later) {
        return false;
    }
    if later.switches_off() {
        return earlier.is_change();
    }
    earlier.changes_setting_of(later)
}

/// A superseded `set` that is next in line for its setting still goes out once, and is read back. Only power-off stops it.
///
/// Example: two scripts write the volume in a loop. They would otherwise fail each other at every turn.
pub(super) fn is_spared(queue: &Queue, job: &QueuedJob, later: &QueuedJob) -> bool {
    let first = queue.jobs.iter().find(|other| other.changes_setting_of(job) && !other.is_reached());
    let is_next = first.is_some_and(|first| first.id == job.id);
    job.is_plain_write() && is_next && !queue.is_pending(job) && !later.switches_off()
}

/// A step or a toggle supersedes a setting that an earlier plan has reached, as soon as its command goes out.
///
/// Example: a scene has set volume 8 and is still busy with the keystone, and somebody presses Volume up.
pub(super) fn command_supersedes(sender: &QueuedJob, earlier: &QueuedJob) -> bool {
    earlier.is_reached() && sender.changes_setting_of(earlier) && !sender.duplicates(earlier)
}

fn will_find_unit_off(queue: &Queue, job: &QueuedJob, device: &DeviceState) -> bool {
    job.fails_when_off() && device.power_state().is_some_and(PowerState::is_off_or_cooling) && !queue.is_switching_on()
}

pub(super) fn superseded_by(name: &str, value: &crate::Value) -> Error {
    Error::superseded(format!("a later request replaced it, by asking for {name} {value}"))
}

/// When the lamp is seen going off, the changes that were made before that fail, unless somebody is switching it on.
///
/// Example: volume 20 waits for warm-up, and the teacher switches off by remote control. The next class starts at the
/// old volume.
pub(super) fn is_dropped_at_switch_off(queue: &Queue, job: &QueuedJob) -> bool {
    job.is_change() && !job.concerns_power() && !queue.jobs.iter().any(|other| other.switches_on())
}

/// Whether a response shows that the lamp is on now. Only the calls from before that are dropped at a switch-off, since
/// without polls the lamp may have gone off long before it is seen.
///
/// Example: a script last read "on" an hour ago. Its plan waits in standby for a power-on, and is not dropped.
pub(super) fn shows_lamp_on(response: &Result<Response>, device: &DeviceState) -> bool {
    let is_seen_on = matches!(response, Ok(Response::Power(reading)) if reading.state().is_some_and(PowerState::is_on_or_warming_up));
    let has_taken_step = matches!(response, Ok(Response::Value(_) | Response::Reply(_))) && device.power.is_on();
    is_seen_on || has_taken_step || device.power.unconfirmed(PowerTarget::On).is_some()
}

// What merges.

/// A detached call merges into a later one that asks for all that it still wants, and gets that one's results. It does
/// not once it has begun on a setting.
///
/// Example: an automation asks for power-on every ten seconds during cooling, and one job waits rather than nine.
pub(super) fn merges_into(queue: &Queue, earlier: CallId, later: CallId) -> bool {
    let can_merge = |job: &QueuedJob| {
        let has_begun = queue.is_sending_command(job.id) || (job.has_sent() && job.as_power_job().is_none());
        let is_same = |successor: &QueuedJob| successor.duplicates(job) && successor.input_role() == job.input_role();
        !has_begun && queue.jobs_of(later).any(is_same)
    };
    earlier < later
        && queue.state(earlier) == Some(CallState::Detached)
        && queue.state(later) == Some(CallState::Detached)
        && queue.jobs_of(earlier).all(can_merge)
}

/// The next change of a setting is added to an `adjust` if it is an `adjust` in the same direction.
///
/// Example: three presses of Volume up wait together, and become one write.
pub(super) fn increments_to_merge(job: &Job, next_change: &Job) -> Option<i64> {
    let (steps, more) = (job.as_set_job()?.increments()?, next_change.as_set_job()?.increments()?);
    if steps.signum() == more.signum() { Some(more) } else { None }
}

/// A reading that was made for one job also serves the others that were about to make it. `is_older` says that the job
/// was there before the read was sent.
///
/// Example: ten settings of a scene wait for warm-up, and one read of the power serves them all.
pub(super) fn shares_reading(
    queue: &Queue,
    job: &QueuedJob,
    (step, response): (&Step, &Result<Response>),
    is_older: bool,
    device: &DeviceState,
    now: Time,
) -> bool {
    match (step, &job.kind) {
        (Step::ReadPower { .. }, _) if !is_older => false,
        (Step::ReadPower { .. }, JobKind::Set(set)) => set.is_checking_power() && !queue.is_switching_on(),
        // Only a decisive read allows for an old reply that a bridge has kept.
        (Step::ReadPower { is_decisive }, JobKind::Power(_) | JobKind::Read(_)) => {
            let Some(Step::ReadPower { is_decisive: must_be_decisive }) = job.step(device) else { return false };
            (*is_decisive || !must_be_decisive) && is_ready(queue, job, now)
        }
        // Without this, each value of a slider would be superseded while its own read was under way.
        (Step::Read(read), JobKind::Set(_)) => {
            let (Some(target), Ok(Response::Value(value))) = (job.target(), response) else { return false };
            let is_wanted = job.setting_name() == Some(read.name())
                && matches!(job.step(device), Some(Step::Read(wanted)) if wanted.name() == read.name());
            if job.is_reached() {
                return is_wanted && value != target;
            }
            // A read from before the job's arrival can show that it has to write, but not that it need not.
            let is_usable = is_older || (value != target && job.is_write());
            is_usable && is_wanted && is_ready(queue, job, now)
        }
        _ => false,
    }
}

// When a plan is judged.

/// Whether a job of this call may still change a setting.
fn has_settings_left(queue: &Queue, call: CallId) -> bool {
    queue.jobs_of(call).any(|job| job.is_from_plan() && !job.is_reached())
}

/// A command may undo the other settings of a plan, so those are read again after the last of its settings.
///
/// Example: a write of the brightness moves the unit from Movie to Custom, and the plan asked for Movie too.
pub(super) fn may_be_undone(queue: &Queue, job: &QueuedJob) -> bool {
    let has_other_settings = queue.jobs_of(job.call).any(|other| other.is_from_plan() && other.id != job.id);
    job.is_from_plan() && has_other_settings && has_settings_left(queue, job.call)
}

/// The settings of a plan are done together, once the unit has shown each of them after the last command.
pub(super) fn is_plan_confirmed(queue: &Queue, call: CallId) -> bool {
    !has_settings_left(queue, call) && !queue.jobs_of(call).any(|job| job.needs_recheck())
}

// What must come first.

/// Whether `first` has to end before `job` can go on. A job only ever waits for an earlier one or for one of a lower
/// rank, so waiting never goes in a circle.
fn must_precede(queue: &Queue, first: &QueuedJob, job: &QueuedJob) -> bool {
    if job.is_comparison() {
        first.call == job.call && first.id < job.id && !first.is_reached()
    } else if job.is_reached() {
        first.call == job.call && first.is_from_plan() && !first.is_reached()
    } else if first.is_comparison() {
        first.call == job.call && first.id < job.id
    } else if first.is_reached() {
        first.call == job.call && job.switches_off()
    } else if job.concerns_power() {
        precedes_power(queue, first, job)
    } else if first.switches_on() {
        waits_for_power_on(queue, first, job)
    } else if !job.is_change() {
        precedes_read(queue, first, job)
    } else {
        is_earlier_change(first, job) || is_earlier_key(first, job) || is_prerequisite(queue, first, job)
    }
}

/// The changes of one setting keep their order.
///
/// Example: `set volume 5` and then `adjust volume 1` give 6.
fn is_earlier_change(first: &QueuedJob, job: &QueuedJob) -> bool {
    first.id < job.id && first.changes_setting_of(job)
}

/// Keys keep their order.
///
/// Example: Menu, Down, Enter, Volume up.
fn is_earlier_key(first: &QueuedJob, job: &QueuedJob) -> bool {
    first.id < job.id && first.is_key() && job.is_key()
}

/// In plans, auto source comes first, then the input, then the preset, and then the rest. An input that is only being
/// watched holds up nothing but its picture values.
///
/// Example: brightness and then the input are asked for during warm-up. The input is set first.
fn is_prerequisite(queue: &Queue, first: &QueuedJob, job: &QueuedJob) -> bool {
    let rank = |job: &QueuedJob| job.setting_name().map(setting_rank);
    if first.is_watching() && job.input_role() == InputRole::None {
        return false;
    }
    if !first.is_from_plan() || !job.is_from_plan() || job.has_sent() || rank(first) >= rank(job) {
        return false;
    }
    // A later job does not overtake a setting's key. It may be waiting for that key, and the key for `job`.
    let is_key_between =
        |key: &QueuedJob| key.is_key() && key.setting_name().is_some() && job.id < key.id && key.id < first.id;
    first.id < job.id || (queue.is_pending(first) && !queue.jobs.iter().any(is_key_between))
}

/// A plan switches off after its settings. Otherwise the power waits only for an earlier power command that is not
/// pending, and two jobs that switch the power watch the unit side by side.
///
/// Example: `apply volume=3 power=off` sets the volume first.
fn precedes_power(queue: &Queue, first: &QueuedJob, job: &QueuedJob) -> bool {
    let both_switch = first.as_power_job().is_some() && job.as_power_job().is_some();
    let is_earlier_in_plan = first.id < job.id && first.call == job.call;
    is_earlier_in_plan
        || precedes_power_toggle(first, job)
        || (is_earlier_change(first, job) && !both_switch && !queue.is_pending(first))
}

/// A toggle of the power starts from the result of the power commands before it.
///
/// Example: two toggles reach a silent unit together. Only the first finds it in standby.
fn precedes_power_toggle(first: &QueuedJob, job: &QueuedJob) -> bool {
    let is_toggle = job.is_change() && job.target().is_none();
    is_toggle && is_earlier_change(first, job)
}

/// A plan's settings wait for anybody's power-on. Any other job waits only for one that its own client is waiting for.
///
/// Example: a program starts `power_on(Wait::Yes)` and then `send("menu")`, without awaiting the first.
fn waits_for_power_on(queue: &Queue, power_on: &QueuedJob, job: &QueuedJob) -> bool {
    job.is_from_plan() || (power_on.id < job.id && is_awaited_by_same_client(queue, power_on, job))
}

/// A read waits for an earlier change of its setting, if that is one write or its own client's.
///
/// Example: `set volume 12` and then `get volume` give 12.
fn precedes_read(queue: &Queue, first: &QueuedJob, read: &QueuedJob) -> bool {
    let is_brief = first.is_write() && !queue.is_pending(first);
    is_earlier_change(first, read) && (is_brief || is_awaited_by_same_client(queue, first, read))
}

fn is_awaited_by_same_client(queue: &Queue, first: &QueuedJob, job: &QueuedJob) -> bool {
    is_same_client(first, job) && !queue.is_detached(first)
}

fn predecessors<'a>(queue: &'a Queue, job: &'a QueuedJob) -> impl Iterator<Item = &'a QueuedJob> {
    queue.unpaused().filter(move |first| first.id != job.id && must_precede(queue, first, job))
}

pub(super) fn is_ready(queue: &Queue, job: &QueuedJob, now: Time) -> bool {
    let is_sleeping = job.not_before.is_some_and(|time| now < time);
    let has_step = !job.is_reached() || job.needs_recheck();
    has_step && !queue.is_paused(job) && !is_sleeping && predecessors(queue, job).next().is_none()
}

/// Whether the hold after power-on keeps the job off the line. Opening the port sends nothing.
pub(super) fn is_held(job: &QueuedJob, device: &DeviceState, now: Time) -> bool {
    device.power.active_hold(now).is_some() && !job.only_opens_port()
}

/// A call becomes pending in the hold, and when it stands behind a pending job. A setting that will be refused because
/// the unit is off does not, unless it asks for the pending value.
///
/// Example: power-on is pending, and the input is asked for. Its caller hears at once that it is pending too.
pub(super) fn has_to_wait(queue: &Queue, job: &QueuedJob, device: &DeviceState, now: Time) -> bool {
    let has_current_step = queue.current_step.is_some_and(|step| step.call == job.call);
    let holds_it_up = |first: &QueuedJob| {
        queue.is_pending(first) && (job.duplicates(first) || !will_find_unit_off(queue, job, device))
    };
    (is_held(job, device, now) && !has_current_step) || predecessors(queue, job).any(holds_it_up)
}

// What has priority.

/// The first goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    /// Nothing may come between a power frame and the reading that called for it.
    PowerFrame,
    PowerOff,
    /// Nothing else comes between a picture value and the read of the input before it.
    PictureValue,
    /// These take turns with each other, and with the polls.
    Normal,
}

/// Power-off goes ahead of everything else, unless it is only waiting for the end of the cooling.
///
/// Example: two scripts read in a loop, and power-off is still among the next three exchanges.
pub(super) fn priority(job: &QueuedJob, device: &DeviceState) -> Priority {
    let is_seen_off = device.power.state().is_some_and(PowerState::is_off_or_cooling)
        && device.power.unconfirmed(PowerTarget::Off).is_none();
    let is_waiting_for_cooling = is_seen_off && job.not_before.is_some();
    if job.as_power_job().is_some_and(|power| power.is_about_to_send()) {
        Priority::PowerFrame
    } else if job.switches_off() && !is_waiting_for_cooling {
        Priority::PowerOff
    } else if job.as_set_job().is_some_and(|set| set.has_checked_input()) {
        Priority::PictureValue
    } else {
        Priority::Normal
    }
}

// When a job expires.

/// A default deadline is extended while the unit reports that it is warming up or cooling, or has just come on. So is
/// that of a power-off, while it waits out a warm-up that a silent unit may be in.
///
/// Example: power-on and HDMI are asked for as 90 s of cooling begin, and the warm-up takes another 40 s.
pub(super) fn shows_progress(job: &Job, response: &Result<Response>, device: &DeviceState, now: Time) -> bool {
    let Ok(Response::Power(reading)) = response else { return false };
    reading.state().is_some_and(PowerState::is_changing)
        || device.power.may_be_settling(now)
        || (job.switches_off() && device.power.is_warm_up_presumed())
}

/// A pending job ends at its deadline. One that the unit is working through may finish after it, but not after the
/// default deadline, since the computer may have been suspended.
///
/// Example: `apply` with a deadline of 0 s sets the volume of a unit that is on, and fails if it is warming up.
pub(super) fn expiry(queue: &Queue, job: &QueuedJob) -> Time {
    let deadline = job.deadline.end;
    let Some(call) = queue.calls.get(&job.call).filter(|call| !call.state.is_pending()) else { return deadline };
    let latest = deadline.max(job.deadline.start + DEFAULT_DEADLINE) + TIMEOUTS_IN_A_STEP * call.link_options.timeout;
    if queue.current_step.is_some_and(|step| step.call == job.call) {
        latest
    } else {
        deadline.max(call.active_at + PROGRESS_GRACE).min(latest)
    }
}
