//! Checks a call against the model's table, and builds its jobs. A mistake ends here, before anything is sent.

use super::any_job::{Effect, Job, JobKind};
use super::convergence::{Aim, Convergence};
use super::power_job::{PowerJob, power_row};
use super::read_job::{Purpose, ReadJob};
use super::send_job::SendJob;
use super::set_job::{InputRole, SetJob, SetMode, WhenOff};
use crate::catalog::lookup;
use crate::engine::call::{Action, Wait};
use crate::engine::device::DeviceState;
use crate::engine::power_sequence::{PowerTarget, WaitMode};
use crate::plan::Plan;
use crate::plan::checked::{Method, Target, is_picture_setting};
use crate::plan::report::{Entry, Outcome};
use crate::plan::set_strategy::{self, Relative, SetStrategy};
use crate::protocol::exchange::{Outgoing, Step};
use crate::timing::DEFAULT_DEADLINE;
use crate::{Command, Error, ErrorKind, Model, PowerState, Quirk, Request, Result, Setting, Value};
use alloc::{format, vec, vec::Vec};
use core::time::Duration;
use projector_table::frame::MAX_VALUE_LEN;
use projector_table::vocabulary::{POWER, SOURCE};

const MAX_BLIND_PRESSES: u64 = 100;

/// The most that a call does to the unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Impact {
    Reads,
    Changes,
    SwitchesOn,
    SwitchesOff,
}

/// Fails if the model cannot do it.
pub(crate) fn check(model: &'static Model, action: &Action) -> Result<Impact> {
    let impact_of = |job: Job| match job.power_target() {
        Some(PowerTarget::Off) => Impact::SwitchesOff,
        Some(PowerTarget::On) => Impact::SwitchesOn,
        None if job.is_change() => Impact::Changes,
        None => Impact::Reads,
    };
    let built = CallJobs::of(action, &DeviceState::new(model), impact_of)?;
    Ok(built.jobs.into_iter().max().unwrap_or(Impact::Reads))
}

pub(crate) struct CallJobs<T> {
    pub jobs: Vec<T>,
    /// For a plan, its report, in which each job's entry is filled in when it ends. `None` for any other call.
    pub report: Option<Vec<Entry>>,
}

impl<T> CallJobs<T> {
    /// Each job is converted as it is built. A second list would take much of a microcontroller's heap.
    pub fn of(action: &Action, device: &DeviceState, mut convert: impl FnMut(Job) -> T) -> Result<Self> {
        let model = device.model;
        let allowed = action.explicit_deadline().unwrap_or(DEFAULT_DEADLINE);
        let job = match action {
            Action::Apply(plan) if plan.options.dry_run => Job::read(Purpose::DryRun(plan.checked(model)?), device),
            Action::Apply(plan) => return Self::of_plan(plan, allowed, device, convert),
            Action::Connect => Job::single_read(None, Step::Connect),
            Action::Release => {
                Job { setting: None, effect: Effect::Reads, kind: JobKind::Send(SendJob::new(Step::Connect, 0)) }
            }
            Action::Probe(code, wait) => Job::probe(*code, *wait, model)?,
            Action::Get(name) => Job::get(lookup::setting(model, name)?, device)?,
            Action::Status => Job::read(Purpose::Status, device),
            Action::Set(name, value) => Job::set(lookup::setting(model, name)?, value, device)?,
            Action::Adjust(name, steps) => Job::adjust(name, *steps, device)?,
            Action::Toggle(name) => Job::toggle(name, device)?,
            Action::Power(target, Wait::No) => Job::begin_power_change(*target, device)?,
            Action::Power(target, _) if !device.can_read_power() => return Err(cannot_report(model, *target)),
            Action::Power(target, _) => Job::power(*target, WaitMode::UntilDone, allowed, device)?,
            Action::Send(name, values) => {
                let Request { command, value, .. } = Request::new(model, name, values)?;
                match model.read_by(command) {
                    Some(setting) => Job::get(setting, device)?,
                    None => Job::command(Outgoing::of(model, command, &value), device)?,
                }
            }
            Action::Raw { code, value, is_secret } => Job::raw(*code, value, *is_secret, model)?,
        };
        Ok(Self { jobs: vec![convert(job)], report: None })
    }

    fn of_plan(
        plan: &Plan,
        allowed: Duration,
        device: &DeviceState,
        mut convert: impl FnMut(Job) -> T,
    ) -> Result<Self> {
        let checked = plan.checked(device.model)?;
        let switches_off = checked.targets.iter().any(|target| target.switches_to(PowerState::Standby));
        let mode = SetMode::Apply(if switches_off { WhenOff::NeverWait } else { WhenOff::Fail });
        let input_role = input_roles(&checked.targets, device.model);
        // Spare capacity would take much of a microcontroller's heap.
        let (mut jobs, mut report) = (Vec::with_capacity(checked.targets.len()), checked.decided);
        report.reserve_exact(checked.targets.len());
        for Target { setting, value, method } in checked.targets {
            report.push(Entry {
                setting: setting.name(),
                value: Some(value.clone()),
                was: None,
                outcome: Outcome::Failed(Error::new(ErrorKind::Interrupted, "")),
            });
            let job = match (method, PowerState::of(&value)) {
                (Method::Compare(otherwise), _) => {
                    Job { setting: Some(setting), ..Job::read(Purpose::Compare(setting, value, otherwise), device) }
                }
                (Method::Set(_), Some(state)) if setting.name() == POWER => {
                    Job::power(PowerTarget::of(state), WaitMode::UntilDoneOrFault, allowed, device)?
                }
                (Method::Set(strategy), _) => {
                    Job::converge_on_input(setting, Aim::To(value, strategy), mode, input_role(setting), device)
                }
            };
            jobs.push(convert(job));
        }
        Ok(Self { jobs, report: Some(report) })
    }
}

/// Gives the role of each of these targets' settings.
fn input_roles(targets: &[Target], model: &'static Model) -> impl Fn(&Setting) -> InputRole + use<> {
    let mut role_of_picture = InputRole::None;
    for Target { setting, value, method } in targets {
        if setting.name() != SOURCE {
            continue;
        }
        let is_checked_before_each_write = match method {
            Method::Set(strategy) => {
                Convergence::new(model, setting, Aim::To(value.clone(), strategy.clone())).can_be_read_back
            }
            Method::Compare(_) => false,
        };
        role_of_picture = InputRole::Follows(if is_checked_before_each_write { value.name() } else { None });
    }
    let has_picture_values = targets.iter().any(|target| is_picture_setting(target.setting));
    move |setting| match setting.name() {
        SOURCE if has_picture_values => InputRole::Selects,
        _ if is_picture_setting(setting) => role_of_picture,
        _ => InputRole::None,
    }
}

impl Job {
    fn single_read(setting: Option<&'static Setting>, step: Step) -> Self {
        Self { setting, effect: Effect::Reads, kind: JobKind::Send(SendJob::new(step, 1)) }
    }

    fn read(purpose: Purpose, device: &DeviceState) -> Self {
        Self { setting: None, effect: Effect::Reads, kind: JobKind::Read(ReadJob::new(purpose, device)) }
    }

    fn probe(code: u8, wait: Duration, model: &'static Model) -> Result<Self> {
        // The unit may not be the model that its caller thinks, but a probe must change nothing.
        if model.command_by_code(code).is_some_and(|row| model.read_by(row).is_none()) {
            return Err(Error::new(ErrorKind::Rejected, format!("code {code:#04x} is not a read")));
        }
        Ok(Self::single_read(None, Step::Probe { code, wait }))
    }

    fn get(setting: &'static Setting, device: &DeviceState) -> Result<Self> {
        lookup::reader(device.model, setting)?;
        Ok(match setting.name() {
            POWER => Self { setting: Some(setting), ..Self::read(Purpose::Power, device) },
            _ => Self::single_read(Some(setting), Step::Read(setting)),
        })
    }

    fn send(request: Outgoing, times: u64, model: &'static Model) -> Self {
        let (setting, effect) = match set_strategy::effect(model, request.row, &request.value) {
            Some((setting, Some(value))) => (Some(setting), Effect::Sets(value)),
            Some((setting, None)) => (Some(setting), Effect::Changes),
            None if request.is_read() => (None, Effect::Reads),
            None => (None, Effect::Changes),
        };
        Self { setting, effect, kind: JobKind::Send(SendJob::new(Step::Send(request), times)) }
    }

    /// A row of the table goes out as it is, except that power-on may toggle.
    fn command(request: Outgoing, device: &DeviceState) -> Result<Self> {
        if request.power_target(device.model) == Some(PowerState::On) {
            return Self::begin_power_change(PowerTarget::On, device);
        }
        Ok(Self::send(request, 1, device.model))
    }

    fn raw(code: u8, value: &[u8], is_secret: bool, model: &'static Model) -> Result<Self> {
        if value.len() > MAX_VALUE_LEN {
            return Err(Error::new(
                ErrorKind::BadValue,
                format!("a frame carries at most {MAX_VALUE_LEN} value bytes"),
            ));
        }
        let mut request = Outgoing::raw(model, code, value);
        request.is_secret |= is_secret;
        Ok(Self::send(request, 1, model))
    }

    fn press(key: &'static Command, times: u64, model: &'static Model) -> Self {
        Self::send(Outgoing::of(model, key, &[]), times, model)
    }

    fn converge(setting: &'static Setting, aim: Aim, mode: SetMode, device: &DeviceState) -> Self {
        Self::converge_on_input(setting, aim, mode, InputRole::None, device)
    }

    fn converge_on_input(
        setting: &'static Setting,
        aim: Aim,
        mode: SetMode,
        role: InputRole,
        device: &DeviceState,
    ) -> Self {
        let effect = if let Aim::To(target, _) = &aim { Effect::Sets(target.clone()) } else { Effect::Changes };
        let job = SetJob::new(setting, Convergence::new(device.model, setting, aim), mode, role, device);
        Self { setting: Some(setting), effect, kind: JobKind::Set(job) }
    }

    fn set(setting: &'static Setting, value: &Value, device: &DeviceState) -> Result<Self> {
        let target = lookup::value(device.model, setting, value)?;
        if let (POWER, Some(state)) = (setting.name(), PowerState::of(&target)) {
            return Self::begin_power_change(PowerTarget::of(state), device);
        }
        let strategy = SetStrategy::of(device.model, setting, &target)?;
        Ok(Self::converge(setting, Aim::To(target, strategy), SetMode::Set, device))
    }

    fn adjust(name: &str, steps: i64, device: &DeviceState) -> Result<Self> {
        let key = match set_strategy::adjusting(device.model, name)? {
            Relative::ByReading(setting) => {
                return Ok(Self::converge(setting, Aim::By(steps), SetMode::Relative, device));
            }
            Relative::Blindly(keys) => keys.towards(steps),
        };
        if steps.unsigned_abs() > MAX_BLIND_PRESSES {
            let message = format!("{} is pressed at most {MAX_BLIND_PRESSES} times at once; ask for less", key.name());
            return Err(Error::new(ErrorKind::BadValue, message));
        }
        Ok(Self::press(key, steps.unsigned_abs(), device.model))
    }

    fn toggle(name: &str, device: &DeviceState) -> Result<Self> {
        let (setting, aim) = match set_strategy::toggling(device.model, name)? {
            Relative::ByReading(power) if power.name() == POWER => {
                let kind = JobKind::Read(ReadJob::new(Purpose::TogglePower, device));
                return Ok(Self { setting: Some(power), effect: Effect::Changes, kind });
            }
            Relative::ByReading(setting) => (setting, Aim::Opposite),
            Relative::Blindly(key) => match device.model.setting_of(key) {
                Some(setting) if setting.is_readable() => (setting, Aim::Next(key)),
                _ => return Ok(Self::press(key, 1, device.model)),
            },
        };
        Ok(Self::converge(setting, aim, SetMode::Relative, device))
    }

    /// A change of power that ends as soon as the unit shows that it has begun.
    pub fn begin_power_change(target: PowerTarget, device: &DeviceState) -> Result<Self> {
        Self::power(target, WaitMode::UntilBegun, DEFAULT_DEADLINE, device)
    }

    fn power(target: PowerTarget, wait_mode: WaitMode, allowed: Duration, device: &DeviceState) -> Result<Self> {
        let model = device.model;
        if device.can_read_power() {
            let kind = JobKind::Power(PowerJob::new(target, wait_mode, allowed, device)?);
            Ok(Self { setting: model.setting(POWER), effect: Effect::Sets(target.state().into()), kind })
        } else if target == PowerTarget::On && model.has(Quirk::PowerOnToggles) {
            Err(cannot_report(model, target))
        } else {
            Ok(Self::press(power_row(model, target)?, 1, model))
        }
    }
}

fn cannot_report(model: &'static Model, target: PowerTarget) -> Error {
    match power_row(model, target) {
        Ok(row) => {
            let (name, code) = (model.name(), row.code());
            let message = format!("the {name} cannot report its power state; send the raw code {code:#04x} instead");
            Error::new(ErrorKind::Unsupported, message)
        }
        Err(no_row) => no_row,
    }
}
