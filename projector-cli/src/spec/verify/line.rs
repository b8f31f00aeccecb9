//! The line to the unit under test. Every exchange on it goes into the recording.

use projector_codegen::evidence::{Answer, Entry, Event, Reading};
use projector_core::diagnose::parse_hex;
use projector_core::{Command, CrcForm, Error, ErrorKind, Kind, Model, Projector, Setting, Value, Wait};
use projector_table::Parts;
use projector_table::frame::{self, DONE, REFUSED, REJECTED, Scan};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::mutex::lock;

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

pub(super) struct RecordedLine {
    projector: Projector,
    traffic: Traffic,
    pub entries: Vec<Entry>,
    silent_exchanges: usize,
}

impl RecordedLine {
    pub fn new(projector: Projector, traffic: Traffic) -> Self {
        Self { projector, traffic, entries: Vec::new(), silent_exchanges: 0 }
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
        let result = self.projector.raw(row.code(), &[]);
        let reply = self.record(row, &[], result)?;
        Ok(Reading::of(model, row, &reply).unwrap_or(Reading::Failed(Answer::Silent)))
    }

    /// `value` is a write's number, or its choice's byte. The client refuses one that is not in the table.
    pub fn send(&mut self, row: &Command, value: Option<i64>) -> Result<Answer, Error> {
        let (mut values, mut bytes) = (Vec::new(), Vec::new());
        if let (Some(setting), Some(value)) = (self.model().written_by(row), value) {
            let choice = setting.choices().iter().find(|choice| choice.byte().map(i64::from) == Some(value));
            values.push(match choice {
                Some(choice) if setting.kind() != Kind::Number => Value::from(choice.name()),
                _ => Value::Number(value),
            });
            bytes.extend(value.to_le_bytes().into_iter().take(row.value_len()));
        }
        let result = self.projector.send(row.name(), &values).map(|_| vec![DONE]);
        Ok(Answer::of(&self.record(row, &bytes, result)?))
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
