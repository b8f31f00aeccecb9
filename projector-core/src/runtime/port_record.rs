//! What one run leaves for the next on the same port.
//!
//! A note is a line of numbers. The first four are when these end, in milliseconds since 1970: the hold, the memory of
//! an unconfirmed power-on, the settling time, and the wait for unanswered requests. The codes of those requests
//! follow. Any greater number is one that earlier releases skip: a mark, or when the memory of a power-off ends.

use crate::engine::power_sequence::PowerTarget;
use crate::engine::{Engine, Evidence, PowerSnapshot, UnconfirmedChange};
use crate::exchange::LineState;
use crate::link::RecordFiles;
use crate::time::Time;
use crate::{Model, Setting, value};
use log::warn;
use std::sync::Once;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const NOTE: &str = "note";
/// The settings that cannot be read.
const SETTINGS: &str = "settings";
const MARKS: [(Evidence, u64); 2] = [(Evidence::Acknowledged, 256), (Evidence::Seen, 257)];
const LAST_MARK: u64 = 1000;

/// What the files hold, so that a healthy line writes nothing.
#[derive(Default)]
pub(super) struct PortRecord {
    timers: Option<PowerSnapshot>,
    has_outstanding: bool,
    /// Nothing until the file has been read.
    settings: Option<String>,
}

fn clock() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

fn left(end: u64) -> Duration {
    Duration::from_millis(end).saturating_sub(clock())
}

fn end(left: Duration) -> u64 {
    (clock() + left).as_millis().try_into().unwrap_or(0)
}

/// The note, the unanswered codes, and how long they are still waited for.
fn parse(text: &str, now: Time) -> Option<(PowerSnapshot, Vec<u8>, Duration)> {
    let numbers: Vec<u64> = text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let (ends, rest) = numbers.split_first_chunk::<4>()?;
    let [hold, starting, settling, outstanding_for] = ends.map(left);
    let stopping = rest.iter().find(|number| **number > LAST_MARK).map_or(Duration::ZERO, |end| left(*end));
    let evidence =
        MARKS.iter().find(|(_, mark)| rest.contains(mark)).map_or(Evidence::Nothing, |(evidence, _)| *evidence);
    let end_of = |left: Duration| if left.is_zero() { None } else { Some(now + left) };
    let mut power = PowerSnapshot { hold_until: end_of(hold), settling_until: end_of(settling), change: None };
    for (target, left) in [(PowerTarget::Off, stopping), (PowerTarget::On, starting)] {
        if let Some(expiry) = end_of(left) {
            power.change =
                Some(UnconfirmedChange { target, since: expiry - UnconfirmedChange::lifetime(target), evidence });
        }
    }
    let mut outstanding = Vec::new();
    if !outstanding_for.is_zero() {
        outstanding.extend(rest.iter().filter_map(|code| u8::try_from(*code).ok()));
    }
    Some((power, outstanding, outstanding_for))
}

fn text(power: &PowerSnapshot, outstanding: &[u8], outstanding_for: Duration, now: Time) -> String {
    let is_over = |end: Option<Time>| end.is_none_or(|end| end <= now);
    if is_over(power.hold_until) && is_over(power.settling_until) && power.change.is_none() && outstanding.is_empty() {
        return String::new();
    }
    let expiry_of = |target| Some(power.change.filter(|change| change.target == target)?.expiry());
    let wall_time = |time: Option<Time>| end(time.map_or(Duration::ZERO, |time| time.since(now)));
    let mut numbers = [power.hold_until, expiry_of(PowerTarget::On), power.settling_until, Some(now + outstanding_for)]
        .map(wall_time)
        .to_vec();
    numbers.extend(outstanding.iter().map(|code| u64::from(*code)));
    for (evidence, mark) in MARKS {
        if power.change.is_some_and(|change| change.evidence == evidence) {
            numbers.push(mark);
        }
    }
    if let Some(expiry) = expiry_of(PowerTarget::Off) {
        numbers.push(wall_time(Some(expiry)));
    }
    numbers.iter().map(|number| format!("{number} ")).collect()
}

impl PortRecord {
    /// For a port that has just been opened.
    pub fn recall(
        &mut self,
        record_files: &RecordFiles,
        engine: &mut Engine,
        line: &mut LineState,
        timeout: Duration,
        now: Time,
    ) {
        if let Some((note, outstanding, owed_for)) = record_files.read(NOTE).and_then(|text| parse(&text, now)) {
            engine.merge_power(&note, now);
            line.inherit(&outstanding, owed_for, timeout, now);
            self.has_outstanding = !outstanding.is_empty();
            if note == PowerSnapshot::default() && outstanding.is_empty() {
                let _ = record_files.write(NOTE, "");
            }
        }
        self.timers.get_or_insert(engine.power_snapshot());
    }

    /// Writes the note if it has changed. Without `line`, unanswered requests are no reason to.
    pub fn keep(&mut self, record_files: &RecordFiles, engine: &Engine, line: Option<&LineState>, now: Time) {
        let outstanding: Vec<u8> = line.into_iter().flat_map(LineState::outstanding).collect();
        let has_changed = self.timers.replace(engine.power_snapshot()) != Some(engine.power_snapshot());
        if !(has_changed || !outstanding.is_empty() || (self.has_outstanding && line.is_some())) {
            return;
        }
        self.has_outstanding = !outstanding.is_empty();
        let (note, owed_for) =
            (engine.power_snapshot(), line.filter(|_| self.has_outstanding).map(|line| line.outstanding_for(now)));
        if let Err(cause) = record_files.write(NOTE, &text(&note, &outstanding, owed_for.unwrap_or_default(), now))
            && note.hold_until.is_some_and(|end| now < end)
        {
            static WARNING: Once = Once::new();
            let folder = std::env::temp_dir();
            WARNING.call_once(|| {
                warn!(
                    "the temporary folder {} cannot be used ({cause}), so the next run will not know that the \
                     projector is starting; wait until it is on, or set TMPDIR",
                    folder.display()
                );
            });
        }
    }

    /// Keeps the settings that cannot be read for the next owner. It would otherwise toggle a muted unit the wrong way.
    pub fn keep_settings(&mut self, record_files: &RecordFiles, engine: &mut Engine, model: &'static Model) {
        let Some(is_on) = engine.is_on() else { return };
        let unreadable = || model.settings().iter().filter(|setting| !setting.is_readable());
        if self.settings.is_none() {
            let text = self.settings.insert(record_files.read(SETTINGS).unwrap_or_default());
            let noted = |setting: &'static Setting| {
                let word = text.lines().find_map(|line| line.strip_prefix(setting.name())?.strip_prefix(' '))?;
                Some((setting, value::check(model, setting, &word.into(), setting.choices().iter()).ok()?))
            };
            unreadable()
                .filter_map(noted)
                .filter(|_| is_on)
                .for_each(|(setting, value)| engine.restore_value(setting, value));
        }
        let line = |setting: &'static Setting| Some(format!("{} {}\n", setting.name(), engine.value(setting)?));
        let text: String = unreadable().filter_map(line).collect();
        if self.settings.as_ref() != Some(&text) {
            let _ = record_files.write(SETTINGS, self.settings.insert(text));
        }
    }
}
