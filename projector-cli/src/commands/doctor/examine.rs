//! Finds out what is on a line, with reads only.

use projector_core::capture::{Capture, CapturedReply, PARTIAL_FRAME_TIME};
use projector_core::{Error, ErrorKind, Model, Options, PowerState, Projector, Quirk, Reply, Result, models};
use projector_table::Parts;
use projector_table::frame::{DONE, REJECTED};
use projector_table::vocabulary::{LAMP_HOURS, POWER};
use projector_table::{frame, names};
use std::io::ErrorKind as Io;
use std::time::{Duration, Instant};

/// Once a projector has answered, a later read is given this much time beyond twice its usual latency.
const LATENCY_MARGIN: Duration = Duration::from_millis(300);

/// The client shortens it to its own timeout.
const WHOLE_TIMEOUT: Duration = Duration::MAX;

/// One could be a read that the model has, and that its document leaves out.
const READS_TO_RULE_OUT: usize = 3;
/// A unit that leaves this many reads unanswered is taken to ignore the codes that it lacks.
const MAX_LOST_READS: usize = 3;

const TRY_LONGER: &str = "If the projector or the bridge is slow, run this again with a longer timeout.";

/// What is on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// The request itself came back.
    is_looped_back: bool,
    /// Some model's table reads the bytes as a reply.
    answered: bool,
    /// Some of the bytes have no explanation.
    has_junk: bool,
}

impl Probe {
    fn is_lost(&self) -> bool {
        !self.answered && !self.is_looped_back && !self.has_junk
    }

    fn is_garbage(&self) -> bool {
        !self.reply.is_empty() && (self.has_junk || !self.reply.starts_with(&frame::START))
    }

    /// The reply without the noise round it, as this model or else the one that understands it would read it.
    pub fn reply_for(&self, model: &'static Model) -> Vec<u8> {
        let reader = if fits(model, self) { Some(model) } else { self.understood_by };
        match reader.and_then(|reader| Some((reader, self.decode(reader)?))) {
            Some((reader, found)) if fits(reader, self) => found.bytes,
            _ => self.reply.clone(),
        }
    }

    /// The reply as this model's client would read it.
    fn decode(&self, model: &'static Model) -> Option<CapturedReply> {
        CapturedReply::find(model, model.command_by_code(self.code)?, &self.reply)
    }
}

/// A read that the doctor may send.
#[derive(Clone, Copy)]
struct SafeRead {
    code: u8,
    setting: &'static str,
}

/// A model, and the names of the reads that contradict its table.
type ModelFit = (&'static Model, Vec<&'static str>);

/// What [`examine`] found.
#[derive(Debug)]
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
    // The port has to be opened for some model. With no models at all, `find` gives the error.
    let port_model = match given.or_else(|| models::all().max_by_key(|model| model.commands().len())) {
        Some(model) => model,
        None => models::find("")?,
    };
    let projector = options.open_later(port, port_model)?;
    let mut doctor = Doctor { projector, given, candidates, probes: Vec::new() };
    let mut diagnosis = doctor.run().unwrap_or_else(|error| doctor.diagnose_error(&error));
    if let Some(reader) = doctor.projector.other_reader() {
        diagnosis.advice.insert(
            0,
            format!(
                "First of all: another program, {reader}, has the port open and may be taking the replies; close it."
            ),
        );
    }
    Ok(Diagnosis { probes: doctor.probes, ..diagnosis })
}

struct Doctor {
    projector: Projector,
    given: Option<&'static Model>,
    candidates: Vec<&'static Model>,
    probes: Vec<Probe>,
}

impl Doctor {
    /// The codes that are reads on every model that has them. The projector may not be the model that its owner
    /// thinks, so a code that changes something on a model is not sent until that model has been ruled out.
    fn safe_reads(&self) -> Vec<SafeRead> {
        let answered = self.codes_with_values();
        let is_ruled_out = |model: &Model| {
            let foreign = answered.iter().filter(|code| model.command_by_code(**code).is_none());
            self.given.is_none_or(|given| given.id() != model.id()) && foreign.count() >= READS_TO_RULE_OUT
        };
        let possible: Vec<_> = self.candidates.iter().filter(|model| !is_ruled_out(model)).collect();
        let is_only_a_read = |code: u8| {
            possible.iter().all(|model| model.command_by_code(code).is_none_or(|row| model.read_by(row).is_some()))
        };
        let mut reads: Vec<SafeRead> = Vec::new();
        for model in &self.candidates {
            for row in model.commands() {
                let code = row.code();
                if let Some(setting) = model.read_by(row)
                    && is_only_a_read(code)
                    && reads.iter().all(|read| read.code != code)
                {
                    reads.push(SafeRead { code, setting: setting.name() });
                }
            }
        }
        // The lamp's frame has no `ff` and the power's has one, so these two reveal a bridge that drops that byte.
        reads.sort_by_key(|read| match read.setting {
            LAMP_HOURS => 0,
            POWER => 1,
            _ => 2,
        });
        reads
    }

    /// The reads for which the unit has given a value. Several that a model lacks rule it out; silence rules out none.
    fn codes_with_values(&self) -> Vec<u8> {
        let gives_value = |probe: &&Probe| {
            let mut answers = self.candidates.iter().filter_map(|reader| probe.decode(reader));
            answers.any(|answer| matches!(answer.reply, Reply::Value(_)) && answer.bytes.len() > 2)
        };
        self.probes.iter().filter(gives_value).map(|probe| probe.code).collect()
    }

    fn run(&mut self) -> Result<Diagnosis> {
        let reads = self.safe_reads();
        let first = &reads[..reads.len().min(2)];
        self.projector.connect()?;
        let partial_frame_expires_at = Instant::now() + PARTIAL_FRAME_TIME;
        self.probe_each(first, WHOLE_TIMEOUT)?;
        if self.probes.iter().all(|probe| probe.reply.is_empty())
            && let Some(&read) = first.last()
        {
            // A stray byte can make a projector ignore frames for a while. Try once more when that time is over.
            std::thread::sleep(partial_frame_expires_at.saturating_duration_since(Instant::now()));
            if !self.probe(read, WHOLE_TIMEOUT)?.reply.is_empty() {
                self.probes.clear();
                self.probe_each(first, WHOLE_TIMEOUT)?;
            }
        }
        if let Some(fault) = self.line_fault() {
            return Ok(fault);
        }
        let usual_latency = self.probes.iter().filter_map(|probe| probe.latency).max().unwrap_or_default();
        let wait = 2 * usual_latency + LATENCY_MARGIN;
        // When the first read was lost, nothing had shown yet that a projector is there.
        if self.probes[0].is_lost() {
            self.probes[0] = self.probe(reads[0], wait)?;
        }
        self.probe_each(&reads, wait)?;
        // The answers may have shown that more codes are safe.
        self.probe_each(&self.safe_reads(), wait)?;
        Ok(self.identify())
    }

    /// Sends those of the reads that have not been sent yet.
    fn probe_each(&mut self, reads: &[SafeRead], wait: Duration) -> Result<()> {
        for &read in reads {
            if self.probes.iter().any(|probe| probe.code == read.code) {
                continue;
            }
            let mut probe = self.probe(read, wait)?;
            // Repeat it, so that one lost reply is not taken for a fault of the bridge, or for another model.
            let ignores_unknown_codes = self.probes.iter().filter(|it| it.is_lost()).count() >= MAX_LOST_READS;
            if probe.is_lost() && !ignores_unknown_codes && self.probes.iter().any(|earlier| earlier.answered) {
                probe = self.probe(read, wait)?;
            }
            self.probes.push(probe);
        }
        Ok(())
    }

    fn probe(&mut self, read: SafeRead, wait: Duration) -> Result<Probe> {
        let capture = match self.projector.probe(read.code, wait) {
            // A service has the port, and its model does not list this code as a read.
            Err(error) if error.kind() == ErrorKind::Rejected => {
                let mut rejection = Capture::default();
                rejection.bytes.push(REJECTED);
                rejection
            }
            capture => capture?,
        };
        let mut probe = Probe {
            name: read.setting,
            code: read.code,
            reply: capture.bytes,
            latency: capture.latency,
            meaning: String::new(),
            understood_by: None,
            is_looped_back: capture.is_looped_back,
            answered: false,
            has_junk: capture.junk > 0,
        };
        // Garbage often contains bytes that look like a short reply, so a short one counts only with little junk.
        let is_credible = |answer: CapturedReply| capture.junk <= 1 || answer.bytes.len() > 2;
        probe.answered = self.candidates.iter().filter_map(|model| probe.decode(model)).any(is_credible);
        Ok(probe)
    }

    /// What is wrong with the line, judged by the first reads. `None` if a projector answers.
    fn line_fault(&self) -> Option<Diagnosis> {
        // A frame that has lost a byte gets no reply, or is completed by the next frame and then rejected.
        let is_declined = |probe: &Probe| matches!(probe.reply[..], [] | [REJECTED]);
        if let [without_ff, with_ff] = &self.probes[..]
            && without_ff.answered
            && !is_declined(without_ff)
            && is_declined(with_ff)
        {
            return Some(telnet("a frame with the byte ff is lost, and one without is answered"));
        }
        if self.probes.iter().any(|probe| probe.answered) {
            return None;
        }
        if self.probes.iter().any(|probe| probe.is_looped_back) {
            return Some(Diagnosis::new(
                Verdict::Loopback,
                "our own bytes come back: the line is looped back, and reaches no projector",
                vec!["Look for a loopback plug, a short between pins 2 and 3, or local echo in the bridge.".into()],
            ));
        }
        if self.probes.iter().any(Probe::is_garbage) { Some(self.garbage()) } else { Some(self.silence()) }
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
        advice.push(TRY_LONGER.into());
        advice.push("Check whether another program reads the port, such as `cat` or a terminal.".into());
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

    /// Ranks the models by how well their tables explain the replies.
    fn identify(&mut self) -> Diagnosis {
        let ranked = self.rank_models();
        for probe in &mut self.probes {
            probe.understood_by = best_reader(probe, &ranked);
            probe.meaning = meaning(probe, &ranked);
        }
        let mut advice = Vec::new();
        let refused_count = self.probes.iter().filter(|probe| probe.meaning == "refused").count();
        let refuses_most = refused_count * 2 > self.probes.len();
        if refuses_most {
            let power = self.probes.iter().find(|probe| probe.name == POWER);
            let fix = match power.and_then(|probe| PowerState::from_name(&probe.meaning)) {
                Some(PowerState::On) => {
                    "it is on, so wait a minute, give it a picture to show, and close any password prompt"
                }
                Some(PowerState::WarmingUp) => "wait until it has warmed up",
                _ => "switch it on",
            };
            advice.push(format!("It refuses most reads: {fix}. Then run this again to tell the models apart."));
        }
        if self.probes.iter().any(Probe::is_lost) && ranked.iter().all(|(_, misfits)| !misfits.is_empty()) {
            advice.push(format!("Some reads got no reply. {TRY_LONGER}"));
        }
        advice.extend(self.given.and_then(|given| better_fit(&ranked, given)));
        let recommended = self.recommend(&ranked, refuses_most);
        Diagnosis { models: ranked, recommended, ..Diagnosis::new(Verdict::Live, "a projector answers", advice) }
    }

    /// The fewest contradictions come first. Among equals the given model leads, and then the best documented.
    fn rank_models(&self) -> Vec<ModelFit> {
        let mut ranked: Vec<ModelFit> = Vec::new();
        for &model in &self.candidates {
            let misfits = self.probes.iter().filter(|probe| !fits(model, probe));
            ranked.push((model, misfits.map(|probe| probe.name).collect()));
        }
        let is_other = |model: &Model| self.given.is_none_or(|given| given.id() != model.id());
        ranked.sort_by_key(|(model, misfits)| (misfits.len(), is_other(model), model.assumed_commands()));
        ranked
    }

    /// The given model if it fits. Otherwise all that fit, unless none does or the replies say too little to choose:
    /// then the generic model, or failing that the nearest.
    fn recommend(&self, ranked: &[ModelFit], refuses_most: bool) -> Vec<&'static Model> {
        let fitting: Vec<_> =
            ranked.iter().filter(|(_, misfits)| misfits.is_empty()).map(|(model, _)| *model).collect();
        if let Some(given) = self.given
            && fitting.first() == Some(&given)
        {
            return vec![given];
        }
        let explains_power = |model| self.probes.iter().any(|probe| probe.name == POWER && fits(model, probe));
        if (fitting.is_empty() || refuses_most)
            && let Some(&generic) = self.candidates.iter().find(|model| model.stands_in() && explains_power(model))
        {
            return vec![generic];
        }
        if fitting.is_empty() { ranked.iter().take(1).map(|(model, _)| *model).collect() } else { fitting }
    }
}

/// A sentence, if another model fits the answers better than the given one.
pub fn better_fit(ranked: &[ModelFit], given: &Model) -> Option<String> {
    let (best, best_misfits) = ranked.first()?;
    let is_worse = ranked.iter().any(|(model, misfits)| *model == given && misfits.len() > best_misfits.len());
    is_worse.then(|| format!("The answers fit the {} better than the {}.", best.name(), given.name()))
}

fn telnet(sign: &str) -> Diagnosis {
    let advice = vec!["Use rfc2217:// in place of tcp://, or set the bridge to raw mode.".into()];
    Diagnosis::new(Verdict::Telnet, format!("the bridge is in telnet mode: {sign}"), advice)
}

/// The best-ranked model that reads the reply as a value, preferring one whose table allows that value.
fn best_reader(probe: &Probe, ranked: &[ModelFit]) -> Option<&'static Model> {
    let gives_value =
        |model: &&'static Model| probe.decode(model).is_some_and(|answer| matches!(answer.reply, Reply::Value(_)));
    let readers: Vec<_> = ranked.iter().map(|(model, _)| *model).filter(gives_value).collect();
    readers.iter().find(|model| fits(model, probe)).or(readers.first()).copied()
}

/// What the reply means to the best-ranked model that can read it.
fn meaning(probe: &Probe, ranked: &[ModelFit]) -> String {
    match ranked.iter().find_map(|(model, _)| probe.decode(model)).map(|answer| answer.reply) {
        Some(Reply::Value(value)) => value.to_string(),
        Some(Reply::Refused) => "refused".into(),
        Some(_) => "rejected".into(),
        None if probe.reply.is_empty() => "no reply".into(),
        None => "not understood".into(),
    }
}

/// Whether a model's table explains a read's reply.
fn fits(model: &'static Model, probe: &Probe) -> bool {
    if model.command_by_code(probe.code).is_none() {
        // The model lacks this read, so it would not have answered it.
        return !probe.reply.windows(2).any(|pair| pair == [DONE, probe.code]);
    }
    probe.decode(model).is_some_and(|answer| answer.fits_table || answer.reply == Reply::Refused)
}
