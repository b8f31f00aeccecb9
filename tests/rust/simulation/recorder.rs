//! The emulator on virtual time, with everything that happens to it written into a history.

use super::history::{Change, Frame, History, Moment, Reply};
use super::scenario::Scenario;
use super::unit::Conduct;
use projector_core::emulator::{Emulator, Fault, Record};
use projector_core::{Link, Value};
use std::fmt;
use std::time::{Duration, Instant};

/// While nobody listens on the line, the power is looked at this often.
const POWER_NOTED_EVERY: Duration = Duration::from_millis(100);
/// Where a frame has its command's code.
const CODE_AT: usize = 11;

pub struct Recorder {
    pub history: History,
    pub emulator: Emulator,
    /// The owner's connection.
    link: Box<dyn Link>,
    start: Instant,
    order: u64,
    power: &'static str,
    /// How many of the next replies the line faults may lose or delay.
    replies_at_risk: usize,
    is_traced: bool,
}

impl Recorder {
    pub fn new(scenario: &Scenario, is_traced: bool) -> Self {
        let unit = &scenario.unit;
        let emulator = Emulator::new(unit.model).with_virtual_time().with_seed(scenario.seed);
        let emulator = emulator.with_warm_up(unit.warm_up).with_cool_down(unit.cool_down);
        emulator.set_faults(&unit.permanent_faults);
        emulator.set("power", unit.first_state).unwrap();
        let link = Box::new(emulator.link());
        let mut recorder = Self {
            history: History::new(unit.clone(), scenario.polling),
            emulator,
            start: link.now(),
            link,
            order: 0,
            power: unit.first_state,
            replies_at_risk: 0,
            is_traced,
        };
        recorder.trace(format_args!("{} {:?}, polling {:?}", unit.model.id(), unit.permanent_faults, scenario.polling));
        recorder.trace(format_args!("it warms up in {:?}, and cools in {:?}", unit.warm_up, unit.cool_down));
        for setting in unit.setting_names() {
            recorder.note_value(setting);
        }
        recorder.note_value("lamp-hours");
        recorder
    }

    pub fn time(&self) -> Duration {
        self.link.now() - self.start
    }

    pub fn moment(&mut self) -> Moment {
        self.order += 1;
        Moment { time: self.time(), order: self.order }
    }

    pub fn trace(&self, what: fmt::Arguments) {
        if self.is_traced {
            println!("{:8.3} {what}", self.time().as_secs_f64());
        }
    }

    pub fn power(&self) -> &'static str {
        self.power
    }

    pub fn is_power_changing(&self) -> bool {
        matches!(self.power, "warming-up" | "cooling")
    }

    fn note_value(&mut self, setting: &'static str) -> Value {
        let value = self.emulator.get(setting).unwrap();
        if let ("power", Value::Choice(state)) = (setting, &value) {
            self.power = state;
        }
        if self.history.changes_of(setting).next_back().is_none_or(|last| last.value != value) {
            self.trace(format_args!("inside the unit, {setting} is {value}"));
            let at = self.moment();
            self.history.values.push(Change { at, setting, value: value.clone() });
        }
        value
    }

    /// Warm-up and cooling end by themselves, and an input may fall back.
    fn note_passing_time(&mut self) {
        if self.history.unit.conduct == Conduct::Unreliable {
            self.note_value("source");
        }
        if self.is_power_changing() {
            self.note_value("power");
        }
    }

    /// A command and its side effects count as one change, so that the judge finds no state between them.
    fn note_side_effects(&mut self, sent: Moment) {
        for setting in self.history.unit.setting_names() {
            self.note_value(setting);
        }
        let at = self.moment();
        for change in self.history.values.iter_mut().rev().take_while(|change| change.at > sent) {
            change.at = at;
        }
    }

    pub fn send(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        let (sent, power_before, model) = (self.moment(), self.power, self.history.unit.model);
        self.link.send(bytes)?;
        let record = self.emulator.take_records().pop();
        let met_line_fault = record.is_none() || self.replies_at_risk > 0;
        if record.is_some() {
            self.replies_at_risk = self.replies_at_risk.saturating_sub(1);
        }

        let row = model.command_by_code(bytes[CODE_AT]).unwrap();
        let setting = model.setting_of(row).map(|setting| setting.name());
        let result = match setting {
            Some(setting) if row.kind() != "read" => Some(self.note_value(setting)),
            _ => None,
        };
        if result.is_some() && self.history.unit.conduct == Conduct::Unreliable {
            self.note_side_effects(sent);
        }
        let reply_len = record.as_ref().map_or(0, |record| record.reply.len());
        let frame = Frame {
            sent,
            row,
            subject: setting.unwrap_or(row.name()),
            ran: record.as_ref().is_some_and(|record| record.ran),
            reply: reply_of(record.as_ref()),
            met_line_fault,
            lacks_value: row.kind() == "read"
                && record.as_ref().is_some_and(|record| record.reply == [0x00, row.code()]),
            result,
            power_before,
            line_time: self.history.unit.line_time(bytes.len() + reply_len),
        };
        self.trace(format_args!("    sent {}: {:?}", row.name(), frame.reply));
        self.history.frames.push(frame);
        Ok(())
    }

    /// Time passes until bytes come, or for the whole timeout.
    pub fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> std::io::Result<usize> {
        let count = self.link.receive(buffer, timeout)?;
        if count > 0 {
            self.trace(format_args!("    received {:02x?}", &buffer[..count]));
        }
        self.note_passing_time();
        Ok(count)
    }

    /// Time passes, and what the unit sends meanwhile stays in the owner's buffer.
    pub fn pass_time(&mut self, time: Duration) {
        let (mut other_link, until) = (self.emulator.link(), self.time() + time);
        while self.time() < until {
            other_link.receive(&mut [0; 256], POWER_NOTED_EVERY.min(until - self.time())).unwrap();
            self.note_passing_time();
        }
    }

    pub fn suspend(&mut self, time: Duration) {
        let from = self.time();
        self.pass_time(time);
        self.history.suspends.push(from..from + time);
    }

    pub fn change_by_remote(&mut self, setting: &'static str, value: Value) {
        let at = self.moment();
        self.emulator.set(setting, value).unwrap();
        let value = self.note_value(setting);
        self.history.remote_changes.push(Change { at, setting, value });
    }

    pub fn set_line_faults(&mut self, faults: &[Fault]) {
        self.emulator.set_faults(&[&self.history.unit.permanent_faults[..], faults].concat());
        self.replies_at_risk = faults.iter().map(replies_at_risk).max().unwrap_or(0);
        let now = self.time();
        if let Some(period) = self.history.noisy_periods.last_mut() {
            period.end = period.end.min(now);
        }
        if faults.contains(&Fault::Babble) {
            self.history.noisy_periods.push(now..Duration::MAX);
        }
    }
}

fn replies_at_risk(fault: &Fault) -> usize {
    match fault {
        Fault::LoseNextReply | Fault::DelayNextReply(_) => 1,
        Fault::LoseReplies(count) => usize::from(*count),
        Fault::Lossy | Fault::Late | Fault::RepliesCut => usize::MAX,
        _ => 0,
    }
}

fn reply_of(record: Option<&Record>) -> Reply {
    let Some(record) = record else { return Reply::NotDelivered };
    match record.reply.first() {
        None => Reply::Silent,
        Some(_) if record.ran => Reply::Accepted,
        Some(0x01) => Reply::Refused,
        Some(_) => Reply::Rejected,
    }
}
