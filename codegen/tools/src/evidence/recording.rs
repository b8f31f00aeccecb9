//! The file format of a recording. `docs/adding-a-model.md` describes it.

use projector_table::frame::{self, Scan, hex};
use projector_table::text;
use std::fmt::{self, Write};
use std::time::Duration;

const FIRST_WORD: &str = "projector-recording";
const VERSION: u32 = 1;
const LAST_LINE: &str = "end";
const NO_REPLY: &str = "nothing";
const MAX_FIELD: usize = 80;
const MAX_SECONDS: f64 = 86_400.0;

/// What has answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Anything but our emulator.
    Projector,
    /// Our emulator, which only repeats a spec, and so confirms nothing.
    Emulator,
}

/// One thing that happened.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// A request, and the reply that belongs to it.
    Exchange {
        /// The whole frame.
        request: Vec<u8>,
        /// Empty if none came.
        reply: Vec<u8>,
    },
    /// What the person saw of a setting.
    Seen {
        /// The setting's name.
        setting: String,
        /// The name of one of its values, or any other word.
        value: String,
    },
}

/// An event and its time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// From the start of the run.
    pub at: Duration,
    /// What happened.
    pub event: Event,
}

/// All that passed between `spec verify` and one unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recording {
    /// The id of the model that was tried.
    pub model: String,
    /// As the unit reported it, or `unknown`.
    pub firmware: String,
    /// What has answered.
    pub source: Source,
    /// The settings that were named to be tried. Empty if all were.
    pub only: Vec<String>,
    /// The run ended before it had tried everything.
    pub is_cut_short: bool,
    /// In the order of their times.
    pub entries: Vec<Entry>,
}

impl Source {
    /// As the file spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Projector => "projector",
            Self::Emulator => "emulator",
        }
    }
}

impl Event {
    /// The code and the value of an exchange's request, and its reply.
    pub fn exchange(&self) -> Option<(u8, &[u8], &[u8])> {
        let Self::Exchange { request, reply } = self else { return None };
        let Scan::Frame(fields, _) = frame::scan(request) else { return None };
        Some((fields.code, fields.value, reply))
    }
}

impl fmt::Display for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{FIRST_WORD} {VERSION}")?;
        writeln!(f, "model: {}\nfirmware: {}\nsource: {}", self.model, self.firmware, self.source.name())?;
        if !self.only.is_empty() {
            writeln!(f, "only: {}", self.only.join(" "))?;
        }
        if self.is_cut_short {
            writeln!(f, "ended: early")?;
        }
        f.write_char('\n')?;
        for Entry { at, event } in &self.entries {
            write!(f, "{}.{:03} ", at.as_secs(), at.subsec_millis())?;
            match event {
                Event::Exchange { request, reply } if reply.is_empty() => write!(f, "{} -> {NO_REPLY}", hex(request))?,
                Event::Exchange { request, reply } => write!(f, "{} -> {}", hex(request), hex(reply))?,
                Event::Seen { setting, value } => write!(f, "seen {setting} {value}")?,
            }
            f.write_char('\n')?;
        }
        writeln!(f, "{LAST_LINE}")
    }
}

fn parse_bytes(words: &[&str]) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for word in words {
        match u8::from_str_radix(word, 16) {
            Ok(byte) if word.len() == 2 && !word.starts_with('+') => bytes.push(byte),
            _ => return Err(format!("`{}` is not a byte in hex", short(word))),
        }
    }
    Ok(bytes)
}

fn short(text: &str) -> String {
    text::tidy(text).chars().take(MAX_FIELD).collect()
}

fn parse_entry(line: &str) -> Result<Entry, String> {
    let words: Vec<_> = line.split_whitespace().collect();
    let Some((time, rest)) = words.split_first() else { return Err("it is empty".into()) };
    let at = match time.parse::<f64>() {
        Ok(seconds) if (0.0..=MAX_SECONDS).contains(&seconds) => Duration::from_millis((seconds * 1e3).round() as u64),
        _ => return Err(format!("`{}` is not a time in seconds", short(time))),
    };
    if let ["seen", setting, value] = rest {
        return Ok(Entry { at, event: Event::Seen { setting: short(setting), value: short(value) } });
    }
    let arrow = rest.iter().position(|word| *word == "->").ok_or("it has no `->` between a request and its reply")?;
    let request = parse_bytes(&rest[..arrow])?;
    if !matches!(frame::scan(&request), Scan::Frame(fields, len) if len == request.len() && fields.id == frame::REQUEST_ID)
    {
        return Err("its request is not a whole frame".into());
    }
    let reply = match &rest[arrow + 1..] {
        [] => return Err("its reply is missing".into()),
        [NO_REPLY] => Vec::new(),
        words => parse_bytes(words)?,
    };
    Ok(Entry { at, event: Event::Exchange { request, reply } })
}

fn check_first_line(line: &str) -> Result<(), String> {
    match line.strip_prefix(FIRST_WORD).map(|version| version.trim().parse::<u32>()) {
        Some(Ok(VERSION)) => Ok(()),
        Some(Ok(VERSION..)) => Err("it is a recording of a later release; upgrade this program".into()),
        _ => Err(format!("it does not begin with `{FIRST_WORD} {VERSION}`; give a file from `spec verify --record`")),
    }
}

impl Recording {
    /// The error says what is wrong, and on which line. Lines that begin with `#`, and unknown headers, are skipped.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let text = text::decode(bytes)?;
        let numbered = (1..).zip(text.lines().map(str::trim));
        let mut lines = numbered.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        check_first_line(lines.next().map_or("", |(_, line)| line))?;
        let damaged = |number: usize, why: &str| format!("line {number} is damaged: {why}; record it again");
        let (mut model, mut firmware, mut source, mut entries) = (None, None, None, Vec::<Entry>::new());
        let (mut only, mut is_cut_short, mut is_whole) = (Vec::new(), false, false);
        for (number, line) in lines {
            let header = line.split_once(':').filter(|(key, _)| key.starts_with(char::is_alphabetic));
            match header.map(|(key, value)| (key.trim(), value.trim())) {
                _ if is_whole => return Err(damaged(number, "it comes after the end")),
                _ if line == LAST_LINE => is_whole = true,
                Some(("model", id)) => model = Some(short(id)),
                Some(("firmware", version)) => firmware = Some(short(version)),
                Some(("ended", "early")) => is_cut_short = true,
                Some(("only", names)) => only = names.split_whitespace().map(short).collect(),
                Some(("source", "projector")) => source = Some(Source::Projector),
                Some(("source", "emulator")) => source = Some(Source::Emulator),
                Some(("source", _)) => return Err(damaged(number, "the source is neither projector nor emulator")),
                Some(_) if entries.is_empty() => {}
                _ => {
                    let entry = parse_entry(line).map_err(|why| damaged(number, &why))?;
                    if entries.last().is_some_and(|last| entry.at < last.at) {
                        return Err(damaged(number, "its time is before that of the line above"));
                    }
                    entries.push(entry);
                }
            }
        }
        let missing = |what: &str| format!("it has no `{what}` line, so a part of it is lost; record it again");
        if !is_whole {
            return Err(missing(LAST_LINE));
        }
        Ok(Self {
            model: model.ok_or_else(|| missing("model:"))?,
            firmware: firmware.ok_or_else(|| missing("firmware:"))?,
            source: source.ok_or_else(|| missing("source:"))?,
            only,
            is_cut_short,
            entries,
        })
    }
}
