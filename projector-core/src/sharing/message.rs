//! What a client and the service say to each other: a line of words each way for every call.
//!
//! ```text
//! 1000 any ack 68 0c        a timeout in ms, a form of CRC, what is asked, and its bytes
//! ok 0 0 answer 1 00        the hold and the settling time that are left, and the result
//! ```

use crate::exchange::{Certainty, PowerReading};
use crate::goal::power::Goal;
use crate::link::Note;
use crate::wire::{Answer, DONE};
use crate::{CrcForm, Error, ErrorKind, Result, Value};
use projector_table::frame::{MAX_VALUE_LEN, hex};
use projector_table::vocabulary::POWER_STATES;
use std::fmt::Debug;
use std::str::SplitWhitespace;
use std::time::Duration;

const SHAPES: [Shape; 4] = [Shape::Ack, Shape::Read, Shape::Glance, Shape::Open];
const CERTAINTIES: [Certainty; 5] =
    [Certainty::Sure, Certainty::Doubtful, Certainty::BriefSilence, Certainty::LongSilence, Certainty::Contradicted];
const KINDS: [ErrorKind; 9] = {
    use ErrorKind::*;
    [BadValue, Unsupported, Refused, Rejected, NoReply, Garbled, Link, Deadline, Busy]
};

/// What reply the client's table expects. The service's table may be another model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Ack,
    Read,
    /// A read that is tried once, briefly.
    Glance,
    Open,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ask {
    Frame {
        shape: Shape,
        code: u8,
        value: Vec<u8>,
    },
    ReadPower,
    /// Begins a power change if one is needed. The service checks and sends with no other client in between.
    Switch {
        goal: Goal,
        resend_after: Duration,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub ask: Ask,
    pub timeout: Duration,
    pub form: Option<CrcForm>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Success {
    Answer(Answer),
    Power(PowerReading),
    Switched,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Response {
    pub result: Result<Success>,
    pub timers: Note,
}

fn word(variant: impl Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

struct Words<'a>(SplitWhitespace<'a>);

impl Words<'_> {
    fn one_of<T: Debug + Copy>(text: &str, variants: &[T]) -> Option<T> {
        variants.iter().copied().find(|variant| word(variant) == text)
    }

    fn variant<T: Debug + Copy>(&mut self, variants: &[T]) -> Option<T> {
        Self::one_of(self.0.next()?, variants)
    }

    fn time(&mut self) -> Option<Duration> {
        self.0.next()?.parse::<u32>().ok().map(|millis| Duration::from_millis(millis.into()))
    }

    fn bytes(self) -> Option<Vec<u8>> {
        self.0.map(|byte| u8::from_str_radix(byte, 16).ok()).collect()
    }
}

impl Ask {
    pub fn is_read(&self) -> bool {
        matches!(self, Self::ReadPower | Self::Frame { shape: Shape::Read | Shape::Glance, .. })
    }
}

impl Call {
    pub fn line(&self) -> String {
        let ask = match &self.ask {
            Ask::Frame { shape, code, value } => format!("{} {code:02x} {}", word(shape), hex(value)),
            Ask::ReadPower => "power".into(),
            Ask::Switch { goal, resend_after } => format!("switch {} {}", word(goal), resend_after.as_millis()),
        };
        format!("{} {} {ask}", self.timeout.as_millis(), self.form.map_or("any", CrcForm::name))
    }

    pub fn parse(line: &str) -> Option<Self> {
        let mut words = Words(line.split_whitespace());
        let (timeout, form) = (words.time()?, words.0.next()?.parse().ok());
        let ask = match words.0.next()? {
            "power" => Ask::ReadPower,
            "switch" => Ask::Switch { goal: words.variant(&[Goal::On, Goal::Off])?, resend_after: words.time()? },
            shape => {
                let (shape, bytes) = (Words::one_of(shape, &SHAPES)?, words.bytes()?);
                let (code, value) = bytes.split_first().filter(|(_, value)| value.len() <= MAX_VALUE_LEN)?;
                Ask::Frame { shape, code: *code, value: value.into() }
            }
        };
        Some(Self { ask, timeout, form })
    }
}

impl Response {
    pub fn line(&self) -> String {
        let result = match &self.result {
            Ok(Success::Answer(answer)) => format!("answer {} {}", answer.data_at, hex(&answer.bytes)),
            Ok(Success::Power(PowerReading { state: Value::Unknown(byte), certainty })) => {
                format!("power {} {byte:02x}", word(certainty))
            }
            Ok(Success::Power(PowerReading { state, certainty })) => format!("power {} {state}", word(certainty)),
            Ok(Success::Switched) => "switched".into(),
            Err(error) => format!("error {} {} {}", word(error.kind()), error.may_have_run(), error.message()),
        };
        format!("ok {} {} {result}", self.timers.hold.as_millis(), self.timers.settling.as_millis())
    }

    pub fn parse(line: &str) -> Option<Self> {
        let mut words = Words(line.strip_prefix("ok ")?.split_whitespace());
        let timers = Note { hold: words.time()?, settling: words.time()?, ..Note::default() };
        let result = match words.0.next()? {
            "answer" => {
                let data_at = words.0.next()?.parse().ok()?;
                Ok(Success::Answer(Answer { status: DONE, bytes: words.bytes()?, data_at, inherited: false }))
            }
            "power" => {
                let (certainty, state) = (words.variant(&CERTAINTIES)?, words.0.next()?);
                let named = POWER_STATES.into_iter().find(|name| *name == state).map(Value::Choice);
                let state = named.or_else(|| u8::from_str_radix(state, 16).ok().map(Value::Unknown))?;
                Ok(Success::Power(PowerReading { state, certainty }))
            }
            "switched" => Ok(Success::Switched),
            _ => {
                let kind = words.variant(&KINDS).unwrap_or(ErrorKind::Link);
                let may_have_run = words.0.next()? == "true";
                Err(Error::new(kind, words.0.collect::<Vec<_>>().join(" ")).after_sending(may_have_run))
            }
        };
        Some(Self { result, timers })
    }
}
