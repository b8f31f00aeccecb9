//! The emulated projector of one scenario.

use fastrand::Rng;
use projector_core::emulator::Fault;
use projector_core::{CrcForm, Group, Kind, Model, Quirk, Setting, Value, models};
use std::ops::Range;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Conduct {
    /// It does what it acknowledges, so every promise can be judged.
    Obedient,
    /// It ignores, clamps and undoes commands, and its cable breaks for long. Only its successes are judged.
    Unreliable,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub model: &'static Model,
    pub conduct: Conduct,
    /// How it departs from the documents throughout. Line faults come and go on top of these.
    pub permanent_faults: Vec<Fault>,
    pub first_state: &'static str,
    pub warm_up: Duration,
    pub cool_down: Duration,
    /// The few that the callers use, so that their calls meet.
    pub settings: Vec<&'static Setting>,
    pub keys: Vec<&'static str>,
}

pub fn random_millis(random: &mut Rng, range: Range<u64>) -> Duration {
    Duration::from_millis(random.u64(range))
}

pub fn random_value(random: &mut Rng, setting: &'static Setting) -> Value {
    if let Some(range) = setting.range() {
        return random.i32(range).into();
    }
    let name = random.choice(setting.settable().collect::<Vec<_>>()).unwrap().name();
    if setting.kind() == Kind::Switch { Value::Switch(name == "on") } else { Value::Choice(name) }
}

/// Whether any model files the setting under the picture or its geometry.
pub fn is_picture_setting(name: &str) -> bool {
    let mut namesakes = models::all().filter_map(|model| model.setting(name));
    namesakes.any(|setting| matches!(setting.group(), Group::Picture | Group::Geometry))
}

fn random_faults(random: &mut Rng) -> Vec<Fault> {
    let echo = if random.bool() { Fault::Echo } else { Fault::MixedEcho };
    let crc = Fault::Crc(*random.choice(CrcForm::ALL).unwrap());
    let mut faults = vec![echo, crc, Fault::Gaps, Fault::Paced, Fault::Chatter, Fault::Text, Fault::Stale];
    faults.extend([Fault::PowerToggles, Fault::ConfirmOff, Fault::SilentOnReject, Fault::ForgetPowerOn]);
    faults.extend([Fault::FullStatus, Fault::SilentWarmUp, Fault::Settling(random_millis(random, 0..6000))]);
    faults.extend([Fault::Slow(Duration::from_millis(100)), Fault::Lag(random_millis(random, 0..1500))]);
    faults.retain(|_| random.bool());
    if random.u8(..4) == 0 {
        faults.push(Fault::LatePower(random_millis(random, 0..9000)));
    }
    if random.u8(..4) == 0 {
        faults.push(Fault::DeafAfterOff(random_millis(random, 0..4000)));
    }
    // A unit that ignores a wrong CRC has to be told the form: a stated limit.
    if faults.contains(&Fault::SilentOnReject) {
        faults.retain(|fault| *fault != crc);
    }
    faults
}

/// Only what a read can show: that a unit ignores any other command, nothing on the wire can tell.
fn random_misconduct(random: &mut Rng, model: &'static Model, settings: &[&'static Setting]) -> Vec<Fault> {
    let can_show = |setting: &&Setting| setting.is_readable() && setting.settable().all(|value| value.byte().is_some());
    let shown: Vec<_> = settings.iter().copied().filter(can_show).collect();
    let (mut commands, mut reads) = (Vec::new(), Vec::new());
    for row in model.commands().iter().filter(|row| model.setting_of(row).is_some_and(|own| shown.contains(&own))) {
        if row.kind() == "read" { reads.push(row.code()) } else { commands.push(row.code()) }
    }
    let mut faults = Vec::new();
    for &command in &commands {
        match random.u8(..8) {
            0 => faults.push(Fault::Ignore(command)),
            1 => faults.push(Fault::Clamp(command)),
            2 => faults.push(Fault::SideEffect(command, *random.choice(&reads).unwrap())),
            _ => {}
        }
    }
    let has_shown_input = shown.iter().any(|setting| setting.name() == "source");
    match random.u8(..4) {
        0 if has_shown_input => faults.push(Fault::InputFallsBack(random_millis(random, 0..6000))),
        1 if has_shown_input => faults.push(Fault::DropsInput(random_millis(random, 0..8000))),
        _ => {}
    }
    match random.u8(..12) {
        0 => faults.push(Fault::NoStrike),
        1 => faults.push(Fault::Ignore(model.command("power-on").unwrap().code())),
        2 => faults.push(Fault::Ignore(model.command("power-off").unwrap().code())),
        _ => {}
    }
    faults
}

/// The input, the volume, and two more.
fn random_settings(random: &mut Rng, model: &'static Model) -> Vec<&'static Setting> {
    let writable = model.settings().iter().filter(|setting| setting.is_writable() && setting.name() != "power");
    let mut settings = random.choose_multiple(writable.clone(), 2);
    settings.extend(writable.filter(|setting| ["source", "volume"].contains(&setting.name())));
    settings.sort_by_key(|setting| setting.name());
    settings.dedup_by_key(|setting| setting.name());
    settings
}

impl Unit {
    /// The seeds take the models in turn.
    pub fn random(seed: u64, conduct: Conduct, random: &mut Rng) -> Self {
        let model = models::all().nth(seed as usize % models::all().count()).unwrap();
        // A few take longer to cool than the default deadline allows.
        let cool_down = if random.u8(..20) == 0 { 90_000..140_000 } else { 1000..30_000 };
        let (mut permanent_faults, settings) = (random_faults(random), random_settings(random, model));
        if conduct == Conduct::Unreliable {
            permanent_faults.extend(random_misconduct(random, model, &settings));
        }
        Self {
            model,
            conduct,
            permanent_faults,
            first_state: if random.bool() { "on" } else { "standby" },
            warm_up: random_millis(random, 1000..19_000),
            cool_down: random_millis(random, cool_down),
            settings,
            keys: ["menu", "up", "down", "left"].into_iter().filter(|key| model.command(key).is_some()).collect(),
        }
    }

    /// The names of the settings that the callers use, and the power.
    pub fn setting_names(&self) -> Vec<&'static str> {
        self.settings.iter().map(|setting| setting.name()).chain(["power"]).collect()
    }

    /// Whether the engine takes silence for standby, as it does on the MP models.
    pub fn silence_means_standby(&self) -> bool {
        self.model.has(Quirk::SilentStandby)
    }

    pub fn has_power_saving(&self) -> bool {
        let states = self.model.setting("power").unwrap().choices();
        states.iter().any(|state| state.name() == "power-saving" && state.byte().is_some())
    }

    /// For how long a frame and its reply, with this many bytes together, keep the line busy.
    pub fn line_time(&self, bytes: usize) -> Duration {
        let mut time = Duration::ZERO;
        for fault in &self.permanent_faults {
            match fault {
                Fault::Slow(delay) => time += *delay,
                Fault::Paced => time += Duration::from_secs(10 * bytes as u64) / self.model.baud(),
                _ => {}
            }
        }
        time
    }

    /// For how long after a command a read still shows the setting's earlier value.
    pub fn lag(&self, setting: &str) -> Duration {
        for fault in &self.permanent_faults {
            match fault {
                Fault::LatePower(lag) if setting == "power" => return *lag,
                Fault::Lag(lag) if setting != "power" => return *lag,
                _ => {}
            }
        }
        Duration::ZERO
    }
}
