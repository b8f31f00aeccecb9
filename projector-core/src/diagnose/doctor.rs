//! Finds out what is on a line, with reads only.

use super::explain::decode_read_reply;
use crate::Quirk;
use crate::engine::Action;
use crate::exchange::Capture;
use crate::timing::PARTIAL_FRAME_TIME;
use crate::wire::{DONE, Expect, REFUSED, REJECTED};
use crate::{Error, ErrorKind, Model, Options, Projector, Result, models, value};
use projector_table::Parts;
use projector_table::vocabulary::{LAMP_HOURS, ON, POWER, WARMING_UP};
use projector_table::{frame, names};
use std::io::ErrorKind as Io;
use std::time::{Duration, Instant};

/// Once a unit has answered, a read that it ignores is waited for this long beyond its usual latency.
const LATENCY_MARGIN: Duration = Duration::from_millis(300);

/// What is on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// A projector answers.
    Live,
    /// The port or the host does not exist.
    NoPort,
    /// It exists, but cannot be opened.
    CannotOpen,
    /// Nothing answers.
    Silence,
    /// Our own bytes come back.
    Loopback,
    /// Bytes come that are no replies.
    Garbage,
    /// A bridge in telnet mode swallows bytes.
    Telnet,
}

impl Verdict {
    /// Its name in kebab-case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Live => "live",
            Self::NoPort => "no-port",
            Self::CannotOpen => "cannot-open",
            Self::Silence => "silence",
            Self::Loopback => "loopback",
            Self::Garbage => "garbage",
            Self::Telnet => "telnet",
        }
    }
}

/// One read, and all that came back.
#[derive(Debug)]
#[non_exhaustive]
pub struct Probe {
    /// The setting that was asked for.
    pub name: &'static str,
    /// The read's code.
    pub code: u8,
    /// Every byte that came.
    pub reply: Vec<u8>,
    /// From the request to the last byte.
    pub latency: Option<Duration>,
    /// The value by the table that fits best, or why there is none.
    pub meaning: String,
    /// The model by whose table the reply is a value, if there is one.
    pub understood_by: Option<&'static Model>,
    is_looped_back: bool,
    answered: bool,
    has_junk: bool,
}

/// What [`examine`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// What is on the line.
    pub verdict: Verdict,
    /// The same in a sentence.
    pub finding: String,
    /// What to try.
    pub advice: Vec<String>,
    /// The reads, in their order.
    pub probes: Vec<Probe>,
    /// Each model with the reads that contradict its table, the best fit first.
    pub models: Vec<(&'static Model, Vec<&'static str>)>,
    /// The models to use. If there are several, the answers do not tell them apart, and the name on the case does.
    pub recommended: Vec<&'static Model>,
}

impl Diagnosis {
    fn new(verdict: Verdict, finding: impl Into<String>, advice: Vec<String>) -> Self {
        Self {
            verdict,
            finding: finding.into(),
            advice,
            probes: Vec::new(),
            models: Vec::new(),
            recommended: Vec::new(),
        }
    }
}

/// Examines the line. `given` is the model that the user believes it to be. It fails only for a malformed port.
pub fn examine(port: &str, given: Option<&'static Model>, options: &Options) -> Result<Diagnosis> {
    let others = models::all().filter(|model| given.is_none_or(|given| given.id() != model.id()));
    let candidates: Vec<_> = given.into_iter().chain(others).collect();
    let carrier = given.or_else(|| models::all().max_by_key(|model| model.commands().len()));
    let projector = options.open_later(port, carrier.map_or_else(|| models::find(""), Ok)?)?;
    let mut doctor =
        Doctor { projector, timeout: options.link_options().timeout, given, candidates, probes: Vec::new() };
    let diagnosis = doctor.run().unwrap_or_else(|error| doctor.diagnose_error(&error));
    Ok(Diagnosis { probes: doctor.probes, ..diagnosis })
}

struct Doctor {
    projector: Projector,
    timeout: Duration,
    given: Option<&'static Model>,
    candidates: Vec<&'static Model>,
    probes: Vec<Probe>,
}

impl Doctor {
    /// The codes that are reads on every model that lists them: the unit may not be what its owner thinks.
    fn safe_reads(&self) -> Vec<(u8, &'static str)> {
        let mut reads = Vec::new();
        for (model, row) in
            self.candidates.iter().flat_map(|model| model.commands().iter().map(move |row| (*model, row)))
        {
            let reads_there = |other: &&'static Model| {
                other.command_by_code(row.code()).is_none_or(|theirs| other.read_by(theirs).is_some())
            };
            let safe = self.candidates.iter().all(reads_there) && reads.iter().all(|(code, _)| *code != row.code());
            reads.extend(model.read_by(row).filter(|_| safe).map(|setting| (row.code(), setting.name())));
        }
        // The lamp's frame has no `ff` and the power's has, which shows up a bridge that swallows it.
        reads.sort_by_key(|(_, name)| [LAMP_HOURS, POWER].iter().position(|first| first == name).unwrap_or(2));
        reads
    }

    fn run(&mut self) -> Result<Diagnosis> {
        let reads = self.safe_reads();
        let (first, rest) = reads.split_at(reads.len().min(2));
        self.projector.connect()?;
        let hears_again_at = Instant::now() + PARTIAL_FRAME_TIME;
        self.probe_first(first)?;
        if let Some((code, name)) = first.last().filter(|_| self.probes.iter().all(|probe| probe.reply.is_empty())) {
            // A stray byte may have deafened it.
            std::thread::sleep(hears_again_at.saturating_duration_since(Instant::now()));
            self.probe(*code, name, self.timeout)?;
            if self.probes.pop().is_some_and(|probe| !probe.reply.is_empty()) {
                self.probes.clear();
                self.probe_first(first)?;
            }
        }
        if let Some(fault) = self.line_fault() {
            return Ok(fault);
        }
        let usual = self.probes.iter().filter_map(|probe| probe.latency).max().unwrap_or_default();
        for (code, name) in rest {
            self.probe(*code, name, self.timeout.min(2 * usual + LATENCY_MARGIN))?;
        }
        Ok(self.identify())
    }

    fn probe_first(&mut self, reads: &[(u8, &'static str)]) -> Result<()> {
        for (code, name) in reads {
            let lost = |probe: &Probe| !probe.answered && !probe.is_looped_back && !probe.has_junk;
            self.probe(*code, name, self.timeout)?;
            // One lost reply should not pass for a fault of the bridge.
            if self.probes.last().is_some_and(lost) && self.probes.iter().any(|probe| probe.answered) {
                self.probes.pop();
                self.probe(*code, name, self.timeout)?;
            }
        }
        Ok(())
    }

    fn probe(&mut self, code: u8, name: &'static str, wait: Duration) -> Result<()> {
        let Capture { bytes: reply, latency, junk: has_junk, is_looped_back } =
            match self.projector.call(Action::Probe(code, wait)) {
                // The table of the service that has the port does not list it as a read.
                Err(error) if error.kind() == ErrorKind::Rejected => {
                    Capture { bytes: vec![REJECTED], ..Capture::default() }
                }
                response => response?.into_capture()?,
            };
        let understood = |model: &&'static Model| decode_read_reply(model, model.command_by_code(code)?, &reply);
        // Garbage is full of bytes that could pass for a short reply, but does not stop there.
        let is_plain = |(answer, _): &(crate::wire::Answer, _)| has_junk <= 1 || answer.bytes.len() > 2;
        let answered = self.candidates.iter().filter_map(understood).any(|found| is_plain(&found));
        let (meaning, understood_by, has_junk) = (String::new(), None, has_junk > 0);
        self.probes.push(Probe {
            name,
            code,
            reply,
            latency,
            meaning,
            understood_by,
            is_looped_back,
            answered,
            has_junk,
        });
        Ok(())
    }

    fn line_fault(&self) -> Option<Diagnosis> {
        let answered: Vec<_> = self.probes.iter().map(|probe| probe.answered).collect();
        // A frame that has lost a byte is completed by the next one, and then rejected.
        let declined = |probe: &Probe| matches!(probe.reply[..], [] | [REJECTED]);
        Some(match answered.as_slice() {
            [true, _] if declined(&self.probes[1]) && !declined(&self.probes[0]) => {
                telnet("a frame with the byte ff is lost, and one without is answered")
            }
            _ if answered.contains(&true) => return None,
            _ if self.probes.iter().any(|probe| probe.is_looped_back) => Diagnosis::new(
                Verdict::Loopback,
                "our own bytes come back: the line is looped back, and reaches no projector",
                vec!["Look for a loopback plug, a short between pins 2 and 3, or local echo in the bridge.".into()],
            ),
            _ if self
                .probes
                .iter()
                .any(|probe| !probe.reply.is_empty() && (probe.has_junk || !is_frames(&probe.reply))) =>
            {
                self.garbage()
            }
            _ => self.silence(),
        })
    }

    fn garbage(&self) -> Diagnosis {
        let advice = vec![
            format!(
                "Set the projector and any bridge to {} baud, 8N1, no flow control.",
                self.projector.model().baud()
            ),
            "Check that the adapter is RS232 and not TTL, and that the ground is connected.".into(),
        ];
        Diagnosis::new(Verdict::Garbage, "garbage comes back, which suggests a wrong baud rate", advice)
    }

    fn silence(&self) -> Diagnosis {
        let models = &self.candidates[..if self.given.is_some() { 1 } else { self.candidates.len() }];
        let mut advice = vec!["Check that the projector has mains power, and that this is the right port.".to_owned()];
        let has_pinout = |model: &&&Model| models.len() == 1 || !model.parts().wiring.is_empty();
        let mut cables: Vec<_> = models.iter().filter(has_pinout).map(|model| model.pinout()).collect();
        cables.sort();
        cables.dedup();
        for cable in cables {
            let users = names::list(models.iter().filter(|model| model.pinout() == cable).map(|model| model.name()));
            advice.push(format!("Check the cable ({users}): {cable}."));
        }
        let silent =
            names::list(models.iter().filter(|model| model.has(Quirk::SilentStandby)).map(|model| model.name()));
        if !silent.is_empty() {
            advice.push(format!("A {silent} in standby answers nothing, like an unplugged cable: switch it on first."));
        }
        Diagnosis::new(Verdict::Silence, "silence: the port opens, but nothing answers", advice)
    }

    fn diagnose_error(&self, error: &Error) -> Diagnosis {
        match error.io_kind() {
            None if error.kind() == ErrorKind::Garbled => self.garbage(),
            Some(Io::Unsupported) => telnet("it greets with telnet negotiation"),
            Some(Io::NotFound) => Diagnosis::new(Verdict::NoPort, error.to_string(), Vec::new()),
            _ => Diagnosis::new(Verdict::CannotOpen, error.to_string(), Vec::new()),
        }
    }

    fn identify(&mut self) -> Diagnosis {
        let misfits = |model| self.probes.iter().filter(|probe| !fits(model, probe)).map(|probe| probe.name).collect();
        let mut models: Vec<(_, Vec<_>)> = self.candidates.iter().map(|model| (*model, misfits(model))).collect();
        let is_other = |model: &Model| self.given.is_none_or(|given| given.id() != model.id());
        models.sort_by_key(|(model, misfits)| (misfits.len(), is_other(model), model.assumed_commands()));
        for probe in &mut self.probes {
            let read = models
                .iter()
                .find_map(|(model, _)| decode_read_reply(model, model.command_by_code(probe.code)?, &probe.reply));
            let gives_value = |model: &&'static Model| {
                let answer =
                    model.command_by_code(probe.code).and_then(|row| decode_read_reply(model, row, &probe.reply));
                answer.is_some_and(|(answer, _)| answer.status == DONE)
            };
            let understanding = || models.iter().map(|(model, _)| *model).filter(gives_value);
            probe.understood_by = understanding().find(|model| fits(model, probe)).or_else(|| understanding().next());
            probe.meaning = match read {
                Some((answer, setting)) if answer.status == DONE => {
                    value::from_bytes(setting, answer.data()).to_string()
                }
                Some((answer, _)) if answer.status == REFUSED => "refused".into(),
                Some(_) => "rejected".into(),
                None if probe.reply.is_empty() => "no reply".into(),
                None => "not understood".into(),
            };
        }
        let mut advice = Vec::new();
        let refuses_most =
            self.probes.iter().filter(|probe| probe.meaning == "refused").count() * 2 > self.probes.len();
        if refuses_most {
            let power = self.probes.iter().find(|probe| probe.name == POWER).map(|probe| probe.meaning.as_str());
            let fix = match power {
                Some(ON) => "it is on, so wait a minute, give it a picture to show, and close any password prompt",
                Some(WARMING_UP) => "wait until it has warmed up",
                _ => "switch it on",
            };
            advice.push(format!("It refuses most reads: {fix}. Then run this again to tell the models apart."));
        }
        let behind = |given: &&Model| {
            models.iter().any(|(m, misfits)| m.id() == given.id() && misfits.len() > models[0].1.len())
        };
        if let Some(given) = self.given.filter(behind) {
            advice.push(format!("The answers fit the {} better than the {}.", models[0].0.name(), given.name()));
        }
        let recommended = self.recommend(&models, refuses_most);
        Diagnosis { models, recommended, ..Diagnosis::new(Verdict::Live, "a projector answers", advice) }
    }

    /// The user's own choice if it fits, or else all that do, or else the table for unknown models, or the nearest.
    fn recommend(&self, ranked: &[(&'static Model, Vec<&str>)], tells_little: bool) -> Vec<&'static Model> {
        let fitting: Vec<_> =
            ranked.iter().filter(|(_, misfits)| misfits.is_empty()).map(|(model, _)| *model).collect();
        let reads_power =
            |model: &&'static Model| self.probes.iter().any(|read| read.name == POWER && fits(model, read));
        let generic = self.candidates.iter().copied().filter(|model| model.stands_in()).find(reads_power);
        match (self.given.filter(|given| fitting.first() == Some(given)), generic) {
            (Some(given), _) => vec![given],
            (None, Some(generic)) if fitting.is_empty() || tells_little => vec![generic],
            _ if fitting.is_empty() => ranked.iter().take(1).map(|(model, _)| *model).collect(),
            _ => fitting,
        }
    }
}

fn telnet(sign: &str) -> Diagnosis {
    let advice = vec!["Use rfc2217:// in place of tcp://, or set the bridge to raw mode.".into()];
    Diagnosis::new(Verdict::Telnet, format!("the bridge is in telnet mode: {sign}"), advice)
}

fn is_frames(bytes: &[u8]) -> bool {
    bytes.starts_with(&frame::START)
}

/// Whether a model's table explains what a read got.
fn fits(model: &'static Model, probe: &Probe) -> bool {
    let Some(row) = model.command_by_code(probe.code) else {
        return !probe.reply.windows(2).any(|pair| pair == [DONE, probe.code]);
    };
    let Some((answer, setting)) = decode_read_reply(model, row, &probe.reply) else { return false };
    if answer.status != DONE {
        return answer.status == REFUSED;
    }
    let at = probe.reply.windows(answer.bytes.len()).position(|window| window == answer.bytes).unwrap_or_default();
    let after = &probe.reply[at + answer.bytes.len()..];
    let value = value::from_bytes(setting, answer.data());
    (after.is_empty() || is_frames(after) || after.contains(&b'\n'))
        && (answer.bytes.len() == 1) == matches!(Expect::of(model, row), Expect::BareState(_))
        && (answer.data().len() == setting.parts().width && setting.kind() == crate::Kind::Text
            || value::check(model, setting, &value, setting.choices().iter()).is_ok())
}
