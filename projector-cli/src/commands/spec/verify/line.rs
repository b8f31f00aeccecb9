//! The line to the unit under test. Every exchange on it goes into the recording.

use crate::commands::decode::capture::parse_hex;
use projector_core::{Command, CrcForm, Error, ErrorKind, Kind, Model, Projector, Setting, Value, Wait};
use projector_table::Parts;
use projector_table::frame::{self, DONE, REFUSED, REJECTED, Scan};
use projector_tools::evidence::{Answer, Entry, Event, Reading};
use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::support::mutex::lock;

/// The status byte and the code.
const USUAL_PREFIX: usize = 2;

/// After this many exchanges in a row without a reply, the line is taken to be dead.
const MAX_SILENT_EXCHANGES: usize = 8;

/// While the client still expects lost replies, it trusts no other. It gives them up after this long.
const LATE_REPLY_TIME: Duration = Duration::from_secs(5);

/// The run's time, which a test can make virtual.
pub trait Clock: Send + Sync {
    /// Since the start of the run.
    fn now(&self) -> Duration;
    /// Lets this much time pass.
    fn sleep(&self, time: Duration);
}

struct Exchange {
    at: Duration,
    request: Vec<u8>,
    /// All that came before the next request.
    received: Vec<u8>,
}

/// The bytes that a client sends and receives. Give [`observe`](Self::observe) to the client as its observer.
#[derive(Clone)]
pub struct Traffic {
    clock: Arc<dyn Clock>,
    exchanges: Arc<Mutex<Vec<Exchange>>>,
}

impl Traffic {
    /// It has seen nothing yet.
    pub fn new(clock: Arc<dyn Clock>) -> Self {
        Self { clock, exchanges: Arc::default() }
    }

    /// Takes in one of the client's events.
    pub fn observe(&self, event: &projector_core::Event) {
        let mut exchanges = lock(&self.exchanges);
        match (event, exchanges.last_mut()) {
            (projector_core::Event::Sent(hex), _) => {
                let request = parse_hex(hex).unwrap_or_default();
                exchanges.push(Exchange { at: self.clock.now(), request, received: Vec::new() });
            }
            (projector_core::Event::Received(hex), Some(last)) => {
                last.received.extend(parse_hex(hex).unwrap_or_default())
            }
            _ => {}
        }
    }

    fn take(&self) -> Vec<Exchange> {
        std::mem::take(&mut lock(&self.exchanges))
    }
}

fn code_of(request: &[u8]) -> Option<u8> {
    if let Scan::Frame(fields, _) = frame::scan(request) { Some(fields.code) } else { None }
}

/// `None` if the table does not have the value.
fn named_value(setting: &Setting, value: i64) -> Option<Value> {
    if setting.kind() == Kind::Number {
        return setting.allows(value).then_some(Value::Number(value));
    }
    setting
        .choices()
        .iter()
        .find(|choice| choice.byte().map(i64::from) == Some(value))
        .map(|choice| choice.name().into())
}

pub(super) struct RecordedLine<'a> {
    projector: &'a mut Projector,
    traffic: Traffic,
    pub entries: Vec<Entry>,
    /// How many commands have been sent, reads aside.
    pub commands_sent: usize,
    /// How many of those got no reply.
    pub lost_commands: usize,
    silent_exchanges: usize,
    /// The codes of the reads whose last reply had the table's width.
    known_widths: HashSet<u8>,
}

impl<'a> RecordedLine<'a> {
    pub fn new(projector: &'a mut Projector, traffic: Traffic) -> Self {
        Self {
            projector,
            traffic,
            entries: Vec::new(),
            commands_sent: 0,
            lost_commands: 0,
            silent_exchanges: 0,
            known_widths: HashSet::new(),
        }
    }

    pub fn model(&self) -> &'static Model {
        self.projector.model()
    }

    pub fn now(&self) -> Duration {
        self.traffic.clock.now()
    }

    pub fn sleep(&self, time: Duration) {
        self.traffic.clock.sleep(time);
    }

    pub fn sleep_until(&self, time: Duration) {
        self.sleep(time.saturating_sub(self.now()));
    }

    pub fn push(&mut self, event: Event) {
        self.entries.push(Entry { at: self.now(), event });
    }

    /// The client has matched the reply to its request, so late and unasked bytes stay out of the recording.
    fn record(&mut self, row: &Command, value: &[u8], result: Result<Vec<u8>, Error>) -> Result<Vec<u8>, Error> {
        let sent = self.traffic.take().into_iter().rfind(|exchange| code_of(&exchange.request) == Some(row.code()));
        let request =
            sent.map_or_else(|| frame::request(row.code(), value, CrcForm::Head, None).to_vec(), |it| it.request);
        let reply = match result {
            Ok(reply) => reply,
            Err(error) if error.kind() == ErrorKind::Refused => vec![REFUSED],
            Err(error) if error.kind() == ErrorKind::Rejected => vec![REJECTED],
            Err(error) if matches!(error.kind(), ErrorKind::NoReply | ErrorKind::Garbled) => {
                self.push(Event::Exchange { request, reply: Vec::new() });
                self.silent_exchanges += 1;
                if self.silent_exchanges > 1 {
                    self.sleep(LATE_REPLY_TIME);
                }
                return if self.silent_exchanges < MAX_SILENT_EXCHANGES { Ok(Vec::new()) } else { Err(error) };
            }
            Err(error) => return Err(error),
        };
        self.silent_exchanges = 0;
        self.push(Event::Exchange { request, reply: reply.clone() });
        Ok(reply)
    }

    pub fn read(&mut self, setting: &Setting) -> Result<Reading, Error> {
        let model = self.model();
        let Some(row) = setting.parts().read.and_then(|index| model.commands().get(index)) else {
            return Ok(Reading::Failed(Answer::Rejected));
        };
        let result = match self.read_known_width(row, setting) {
            Some(reply) => Ok(reply),
            None => self.projector.raw(row.code(), &[]),
        };
        let reply = self.record(row, &[], result)?;
        let reading = Reading::of(model, row, &reply).unwrap_or(Reading::Failed(Answer::Silent));
        if matches!(reading, Reading::Value(_)) && reply.len() == USUAL_PREFIX + setting.parts().width {
            self.known_widths.insert(row.code());
        } else {
            self.known_widths.remove(&row.code());
        }
        Ok(reading)
    }

    /// A raw read waits for silence, to see how long its reply is. That is needless once the unit has shown the table's
    /// width. `None` if that is not known yet, or anything but such a reply came.
    fn read_known_width(&mut self, row: &Command, setting: &Setting) -> Option<Vec<u8>> {
        if !self.known_widths.contains(&row.code()) {
            return None;
        }
        self.projector.send(row.name(), &[]).ok()?;
        let received = lock(&self.traffic.exchanges).last()?.received.clone();
        let is_whole = received.len() == USUAL_PREFIX + setting.parts().width;
        (is_whole && received.starts_with(&[DONE, row.code()])).then_some(received)
    }

    /// `value` is a write's number, or its choice's byte.
    pub fn send(&mut self, row: &Command, value: Option<i64>) -> Result<Answer, Error> {
        let bytes: Vec<_> = value.iter().flat_map(|value| value.to_le_bytes()).take(row.value_len()).collect();
        let by_name = self.model().written_by(row).zip(value).map(|(setting, value)| named_value(setting, value));
        self.commands_sent += 1;
        let result = match by_name {
            None => self.projector.send(row.name(), &[]).map(drop),
            Some(Some(value)) => self.projector.send(row.name(), &[value]).map(drop),
            // The row has turned out to write another setting, whose value this is.
            Some(None) => self.projector.raw(row.code(), &bytes).map(drop),
        };
        let answer = Answer::of(&self.record(row, &bytes, result.map(|()| vec![DONE]))?);
        self.lost_commands += usize::from(answer == Answer::Silent);
        Ok(answer)
    }

    /// Sends the row's frame whatever the power state is. By its name, power-on would not go to a unit that is on.
    pub fn send_bare(&mut self, row: &Command) -> Result<Answer, Error> {
        let result = self.projector.raw(row.code(), &[]).map(|_| vec![DONE]);
        Ok(Answer::of(&self.record(row, &[], result)?))
    }

    /// Silence is the expected answer for a while, as in the standby of some models.
    pub fn expect_silence(&mut self) {
        self.silent_exchanges = 0;
    }

    /// The client decides which frames are safe, so its traffic is recorded as it came.
    pub fn switch_power(&mut self, is_on: bool) -> Result<(), Error> {
        self.traffic.take();
        let result = if is_on { self.projector.power_on(Wait::Yes) } else { self.projector.power_off(Wait::Yes) };
        for Exchange { at, request, received } in self.traffic.take() {
            if code_of(&request).is_some() {
                self.entries.push(Entry { at, event: Event::Exchange { request, reply: received } });
            }
        }
        result
    }
}
