//! One blocking client on a line with many faults. Each call is judged as soon as it ends.

use crate::scripted_unit::model;
use fastrand::Rng;
use projector_core::emulator::{Emulator, Fault, Record};
use projector_core::{
    Command, CrcForm, Error, ErrorKind, Link, Model, Options, Plan, Projector, Quirk, Result, Setting, Value, Wait,
};
use std::fmt::Display;
use std::sync::Mutex;
use std::time::{Duration, Instant};

const CALLS_PER_SEED: usize = 400;
const LONGEST_CALL: Duration = Duration::from_secs(45);
/// It waits for the unit to show the change. The default deadline is extended after any sign of progress.
const LONGEST_POWER_CALL: Duration = Duration::from_secs(260);

#[derive(Debug, Default)]
struct Statistics {
    calls: usize,
    exchanges: usize,
    succeeded: usize,
    uncertain: usize,
}

struct Run {
    random: Rng,
    model: &'static Model,
    emulator: Emulator,
    projector: Projector,
    /// How this unit behaves throughout.
    permanent_faults: Vec<Fault>,
    powered_on_at: Option<Instant>,
    /// The last call met no line fault and had its answer, so no reply is on its way.
    is_fault_free: bool,
    /// The power reads of the last call that met a line fault. Their replies may still be on their way.
    unsettled: Vec<Record>,
    /// Since when every call has met silence.
    unanswered_since: Option<Instant>,
}

impl Run {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let model = model(random.choice(["1609wx", "s500", "4210x", "7700fullhd", "2400mp"]).unwrap());
        let emulator = Emulator::new(model).with_virtual_time().with_seed(seed);
        let (missing, crc) = (random.choice(model.commands()).unwrap().code(), *random.choice(CrcForm::ALL).unwrap());
        // Text right after a reply of unknown width is a stated limit, so a unit has one fault or the other.
        let narrow_or_text = if random.u8(..4) == 0 { Fault::Narrow } else { Fault::Text };
        let echo = if random.bool() { Fault::Echo } else { Fault::MixedEcho };
        let mut permanent_faults =
            vec![echo, narrow_or_text, Fault::Gaps, Fault::Paced, Fault::Chatter, Fault::Stale, Fault::Crc(crc)];
        permanent_faults.extend([Fault::PowerToggles, Fault::ConfirmOff, Fault::SilentOnReject, Fault::ForgetPowerOn]);
        permanent_faults.extend([Fault::FullStatus, Fault::SilentWarmUp, Fault::Settling(Duration::from_secs(5))]);
        // Every unit has the codes for the power.
        if ![0x01, 0x18, 0xff].contains(&missing) {
            permanent_faults.push(Fault::Missing(missing));
        }
        permanent_faults.retain(|_| random.bool());
        emulator.set_faults(&permanent_faults);
        let (mut options, clock) = (Options::new(), Mutex::new(emulator.link()));
        if super::traced_seed().is_some() {
            let start = emulator.link().now();
            options = options.observer(move |event| println!("{:?} {event}", clock.lock().unwrap().now() - start));
        }
        let projector = options.attach(emulator.link(), model).unwrap();
        Self {
            random,
            model,
            emulator,
            projector,
            permanent_faults,
            powered_on_at: None,
            is_fault_free: true,
            unsettled: Vec::new(),
            unanswered_since: None,
        }
    }

    fn any_value(&mut self, setting: &'static Setting) -> Option<Value> {
        match setting.range() {
            Some(range) => Some(self.random.i32(*range.start()..=255.min(*range.end())).into()),
            None => self.random.choice(setting.choices()).map(|choice| choice.name().into()),
        }
    }

    fn idle(&mut self) {
        if self.random.u8(..5) == 0 {
            let (mut idle, pause) = (self.emulator.link(), Duration::from_millis(self.random.u64(..3000)));
            let until = idle.now() + pause;
            while let Some(left) = until.checked_duration_since(idle.now()).filter(|left| !left.is_zero()) {
                idle.receive(&mut [0; 64], left).unwrap();
            }
        }
    }

    fn choose_faults(&mut self, command: &Command) -> Vec<Fault> {
        let power = self.model.setting_of(command).is_some_and(|setting| setting.name() == "power");
        let read = command.kind() == "read";
        // To a mere read, four lost replies in a row are standby on a model that is silent then: a stated limit.
        let may_lose_many = !(power && read && self.model.has(Quirk::SilentStandby));
        // A read answered after its last try meets two more: an older power state, and noise behind a frequency.
        let latest = if read || power { 2500 } else { 4900 };
        let mut faults = self.permanent_faults.clone();
        faults.extend(match self.random.u8(..28) {
            0..=4 if may_lose_many => vec![Fault::Lossy, Fault::Late],
            5 | 6 => vec![Fault::LoseNextReply],
            7 | 8 if may_lose_many => vec![Fault::DelayNextReply(Duration::from_millis(self.random.u64(..latest)))],
            9 if may_lose_many => vec![self.random.choice([Fault::Silent, Fault::WrongBaud, Fault::Loopback]).unwrap()],
            10 => vec![Fault::LoseNextRequest],
            11 if may_lose_many => vec![Fault::LoseReplies(self.random.u8(2..=7))],
            12 if may_lose_many => vec![Fault::Booting(Duration::from_secs(self.random.u64(..4)))],
            // Otherwise an old reply is allowed for only on a new connection.
            13..=15 if command.name() == "power-on" && self.model.has(Quirk::PowerOnToggles) && self.is_fault_free => {
                vec![Fault::OldStatus]
            }
            _ => vec![],
        });
        self.is_fault_free = faults == self.permanent_faults;
        faults
    }

    fn call(&mut self, statistics: &mut Statistics) {
        self.idle();
        assert_eq!(self.emulator.take_records(), [], "a frame came after its call had ended");
        if self.random.u8(..25) == 0 {
            return self.apply();
        }
        let pool: Vec<_> = match self.random.u8(..10) {
            // The commands whose echo looks like a reply come up often, and so does the same read twice.
            0..=2 => self.model.commands().iter().filter(|row| [0x02, 0x03, 0xff].contains(&row.code())).collect(),
            3 | 4 => self.model.commands().iter().filter(|row| [0x2f, 0x4c].contains(&row.code())).collect(),
            _ => self.model.commands().iter().filter(|row| !row.is_destructive() && row.kind() != "password").collect(),
        };
        let asleep = self.emulator.get("power").unwrap() == Value::Choice("standby");
        let command = if asleep && self.random.u8(..6) == 0 {
            &self.model.commands()[0]
        } else {
            self.random.choice(pool).unwrap()
        };
        let setting = self.model.setting_of(command);
        let power = setting.is_some_and(|setting| setting.name() == "power");
        // Someone uses the remote, so that a stale answer is a wrong one.
        if let Some(setting) = setting
            && !power
            && let Some(value) = self.any_value(setting)
        {
            self.emulator.set(setting.name(), value).unwrap();
        }
        let faults = self.choose_faults(command);
        self.emulator.set_faults(&faults);
        let value = self.model.written_by(command).and_then(|setting| self.any_value(setting));
        let (start, before) = (self.emulator.link().now(), self.emulator.get("power").unwrap());
        let result = match command.name() {
            "power-on" => self.projector.power_on(Wait::No).map(|()| None),
            "power-off" => self.projector.power_off(Wait::No).map(|()| None),
            name => self.projector.send(name, value.as_slice()),
        };
        let records = self.emulator.take_records();
        let context = std::fmt::from_fn(|f| {
            write!(f, "{} {} under {faults:?} gave {result:?} after {records:02x?}", self.model.id(), command.name())
        });
        let longest = if power && command.kind() != "read" { LONGEST_POWER_CALL } else { LONGEST_CALL };
        assert!(self.emulator.link().now() - start < longest, "a hang: {context}");
        self.check_hold(&records, &context);
        if command.name() == "power-on" {
            self.check_still_on(&before, &context);
        }
        if let Err(error) = &result {
            self.check_failed_for_good(error, &records, |_| true, &context);
        }
        self.judge(command, &result, &records, &before, &context);
        statistics.calls += 1;
        statistics.exchanges += records.len();
        statistics.succeeded += usize::from(result.is_ok());
        statistics.uncertain += usize::from(result.as_ref().is_err_and(|error| error.may_have_run()));
        self.note_silence(start, &faults, result.as_ref().err());
        if !self.is_fault_free {
            self.unsettled = records.iter().filter(|record| record.code == 0xff).cloned().collect();
        }
        self.is_fault_free &=
            !result.is_err_and(|error| matches!(error.kind(), ErrorKind::NoReply | ErrorKind::Garbled));
    }

    fn apply(&mut self) {
        let inputs: Vec<_> = self.model.setting("source").unwrap().settable().collect();
        let input = self.random.choice(inputs).unwrap().name();
        let faults = self.choose_faults(self.model.command("power-on").unwrap());
        self.emulator.set_faults(&faults);
        let (start, before) = (self.emulator.link().now(), self.emulator.get("power").unwrap());
        let result = self.projector.apply(&Plan::new().set("power", "on").set("source", input));
        let records = self.emulator.take_records();
        let context = std::fmt::from_fn(|f| {
            write!(f, "{} apply {input} under {faults:?} gave {result:?} after {records:02x?}", self.model.id())
        });
        self.check_hold(&records, &context);
        self.check_still_on(&before, &context);
        for (setting, error) in result.as_ref().err().into_iter().flat_map(|error| error.report().failures()) {
            let is_its_own = |row: &Command| self.model.setting_of(row).is_some_and(|own| own.name() == setting);
            self.check_failed_for_good(error, &records, is_its_own, &context);
        }
        assert!(result.is_err() || self.emulator.get("source") == Ok(Value::Choice(input)), "not reached: {context}");
        let failure = result.as_ref().err().and_then(|error| error.report().failures().next());
        self.note_silence(start, &faults, failure.map(|(_, error)| error));
    }

    fn note_silence(&mut self, start: Instant, faults: &[Fault], error: Option<&Error>) {
        let is_silence = faults.contains(&Fault::Silent)
            || error.is_some_and(|error| matches!(error.kind(), ErrorKind::NoReply | ErrorKind::Deadline));
        self.unanswered_since = if is_silence { self.unanswered_since.or(Some(start)) } else { None };
    }

    /// On a model that is silent in standby, 5 s without a reply are standby: a stated limit.
    fn looks_off(&self) -> bool {
        let is_long = |since| self.emulator.link().now() >= since + Duration::from_secs(5);
        self.model.has(Quirk::SilentStandby) && self.unanswered_since.is_some_and(is_long)
    }

    /// No `on` ever darkens a lit unit that can answer.
    fn check_still_on(&self, before: &Value, context: &dyn Display) {
        let is_lit = |state: &Value| matches!(state, Value::Choice("on" | "warming-up"));
        assert!(!is_lit(before) || is_lit(&self.emulator.get("power").unwrap()), "darkened: {context}");
    }

    /// Nothing runs once its caller was told that it failed for good. `call` checks the time until the next call.
    fn check_failed_for_good(
        &self,
        error: &Error,
        records: &[Record],
        is_meant: impl Fn(&Command) -> bool,
        context: &dyn Display,
    ) {
        let mut ran = records.iter().filter(|record| record.ran).map(|record| self.model.command_by_code(record.code));
        let has_changed = ran.any(|row| row.is_some_and(|row| row.kind() != "read" && is_meant(row)));
        assert!(error.may_have_run() || !has_changed, "it ran, and failed for good: {context}");
    }

    fn check_hold(&mut self, records: &[Record], context: &dyn Display) {
        for record in records {
            assert!(
                self.powered_on_at.is_none_or(|at| record.at >= at + Duration::from_secs(5)),
                "in the hold: {context}"
            );
            self.powered_on_at = (record.code == 0x01 && record.ran).then_some(record.at);
        }
    }

    fn judge(
        &self,
        command: &Command,
        result: &Result<Option<Value>>,
        records: &[Record],
        before: &Value,
        context: &dyn Display,
    ) {
        let own: Vec<_> = records.iter().filter(|record| record.code == command.code()).collect();
        let runs = own.iter().filter(|record| record.ran).count();
        let is_read = |record: &Record| self.model.command_by_code(record.code).unwrap().kind() == "read";
        assert!(
            records.iter().all(|record| record.code == command.code() || is_read(record)),
            "a stray key: {context}"
        );
        let now = |name| self.emulator.get(name).unwrap();
        let sound = match (command.name(), result) {
            ("power-on", _) if *before == Value::Choice("on") => own.is_empty(),
            ("power-on", Ok(_)) => runs <= 1 && matches!(now("power"), Value::Choice("on" | "warming-up")),
            ("power-on", _) => runs <= 1,
            ("power-off", Ok(_)) if matches!(now("power"), Value::Choice("on" | "warming-up")) => {
                // On a model that is silent in standby, a power-off that it took and then silence are done: a stated limit.
                self.model.has(Quirk::SilentStandby) && !self.is_fault_free && runs > 0
            }
            ("power-off", _) => own.len() <= 2 || !self.is_fault_free,
            ("power-read", Ok(Some(Value::Choice("standby")))) if self.looks_off() => true,
            ("power-read", Ok(Some(state)))
                if self.model.has(Quirk::SilentStandby) && !self.permanent_faults.contains(&Fault::FullStatus) =>
            {
                let lit = |state: &Value| matches!(state, Value::Choice("on" | "warming-up"));
                let is_mute =
                    *before == Value::Choice("warming-up") && self.permanent_faults.contains(&Fault::SilentWarmUp);
                lit(state) == lit(before) || lit(state) == lit(&now("power")) || is_mute
            }
            ("power-read", Ok(Some(state))) => {
                // Such a model gets here with the later models' status.
                let table = if self.model.has(Quirk::SilentStandby) { model("4210x") } else { self.model };
                let byte = table.setting("power").unwrap().choices().iter().find(|c| Some(c.name()) == state.as_str());
                // Power reads cannot be told apart, so the state may be a few seconds old: a stated limit.
                let is_recent = |record: &&Record| self.emulator.link().now() < record.at + Duration::from_secs(5);
                let mut replies = own.iter().copied().chain(self.unsettled.iter().filter(is_recent));
                state == before
                    || *state == now("power")
                    || replies.any(|record| record.reply.last().copied() == byte.unwrap().byte())
            }
            (_, Ok(Some(value))) => runs > 0 && *value == now(self.model.setting_of(command).unwrap().name()),
            (_, Ok(None)) => runs == 1,
            (_, Err(error)) => match error.kind() {
                ErrorKind::Refused => own.iter().any(|record| record.reply.first() == Some(&1)),
                ErrorKind::Rejected => own.iter().all(|record| record.reply == [2]) && !own.is_empty(),
                _ => command.kind() == "read" || runs <= usize::from(error.may_have_run()),
            },
        };
        assert!(sound, "a wrong answer or a double press: {context}");
    }
}

#[test]
fn no_wrong_answer_no_double_press_no_hang() {
    let (mut statistics, mut broken) = (Statistics::default(), Vec::new());
    for seed in super::seeds(500) {
        let mut run = Run::new(seed);
        let calls = std::panic::AssertUnwindSafe(|| {
            for _ in 0..CALLS_PER_SEED {
                run.call(&mut statistics);
            }
        });
        if std::panic::catch_unwind(calls).is_err() {
            broken.push(seed);
        }
    }
    assert!(broken.is_empty(), "seeds {broken:?}");
    println!("{statistics:?}");
    assert!(statistics.exchanges >= 200_000, "{statistics:?}");
    // A client that always failed would be sound too, and a line with no faults would prove little.
    assert!(
        statistics.succeeded * 10 > statistics.calls * 7 && statistics.uncertain * 50 > statistics.calls,
        "{statistics:?}"
    );
}
