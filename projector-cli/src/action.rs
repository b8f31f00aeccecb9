//! A command for a projector: checked before any port is opened, and then run.

use crate::args::{DeviceTask, Power};
use crate::failure::{Failure, Outcome};
use crate::output::{row, table, value_json};
use crate::prompt;
use projector_core::diagnose::parse_hex;
use projector_core::internal::{check_settable, find_command, find_readable, find_setting, hex, names};
use projector_core::{Command, ErrorKind, Model, Projector, Request, Status, Value, Wait};
use serde_json::Value as Json;

pub enum Action {
    Status,
    Get(&'static str),
    Set(&'static str, Value),
    On(Wait),
    Off(Wait),
    Send(&'static Command, Vec<Value>),
    Raw(u8, Vec<u8>),
}

pub enum Report {
    Done,
    Value(Value),
    Status(Status),
}

/// Splits words into a name and the rest. The name may be typed with spaces, so the longest known one wins.
fn split_name(words: &[String], known: impl Fn(&str) -> bool) -> (String, &[String]) {
    let candidates = words.iter().take(8).take_while(|word| word.len() == 1 || !names::squash(word).is_empty()).count();
    let length = (1..=candidates).rev().find(|length| known(&words[..*length].join(" "))).unwrap_or(1);
    let (name, rest) = words.split_at(length.min(words.len()));
    (name.join(" "), rest)
}

/// Passwords that were asked for, so that one answer serves every projector.
#[derive(Default)]
pub struct Passwords(Vec<String>);

impl Passwords {
    fn nth(&mut self, index: usize, of: usize) -> Outcome<String> {
        self.0.resize(of.max(self.0.len()), String::new());
        if self.0[index].is_empty() {
            let label = if of == 1 { "Password" } else { ["Old password", "New password"][index.min(1)] };
            self.0[index] = prompt::password(label, index > 0)?;
        }
        Ok(self.0[index].clone())
    }
}

/// A command and its checked values.
pub fn command(model: &'static Model, words: &[String], asked: &mut Passwords) -> Outcome<(Request, Vec<Value>)> {
    let (name, given) = split_name(words, |name| model.command(name).is_some());
    let command = find_command(model, &name)?;
    let values: Vec<Value> = match command.passwords() {
        0 if given.is_empty() => Vec::new(),
        0 => vec![given.join(" ").into()],
        wanted => {
            let mut password = |index: usize| match given.get(index).filter(|word| *word != "-" || index >= wanted) {
                Some(word) => Ok(word.clone()),
                None => asked.nth(index, wanted),
            };
            (0..wanted.max(given.len())).map(|index| password(index).map(password_value)).collect::<Outcome<_>>()?
        }
    };
    Ok((Request::new(model, command.name(), &values)?, values))
}

/// `0x` and eight hex digits are raw bytes: no four-character password looks like that.
fn password_value(text: String) -> Value {
    let raw = text.strip_prefix("0x").filter(|digits| digits.len() == 8).and_then(|digits| parse_hex(digits).ok());
    raw.map_or(Value::Text(text), Value::Bytes)
}

fn wait(power: &Power) -> Wait {
    power.deadline.map_or(if power.wait { Wait::Yes } else { Wait::No }, Wait::AtMost)
}

impl Action {
    pub fn check(task: &DeviceTask, model: &'static Model, passwords: &mut Passwords) -> Outcome<Self> {
        Ok(match task {
            DeviceTask::Status => Self::Status,
            DeviceTask::Get { setting } => Self::Get(find_readable(model, &setting.join(" "))?.0.name()),
            DeviceTask::Set { words } => {
                let (name, value) = split_name(words, |name| model.setting(name).is_some());
                let setting = find_setting(model, &name)?;
                if value.is_empty() && setting.is_writable() {
                    return Err(Failure::usage(format!("give {} a value: {}", setting.name(), setting.values_text())));
                }
                Self::Set(setting.name(), check_settable(model, setting, &value.join(" ").into())?)
            }
            DeviceTask::On(power) => Self::On(wait(power)),
            DeviceTask::Off(power) => Self::Off(wait(power)),
            DeviceTask::Send { words } => {
                let (request, values) = command(model, words, passwords)?;
                Self::Send(request.command(), values)
            }
            DeviceTask::Raw { code, bytes } => {
                let byte = |word: &String| match parse_hex(word)?.as_slice() {
                    [byte] => Ok(*byte),
                    _ => Err(Failure::usage(format!("{word:?} is not one byte; write it in hex, from 00 to ff"))),
                };
                Self::Raw(byte(code)?, parse_hex(&bytes.join(" "))?)
            }
        })
    }

    /// The command's name, if it cannot be undone.
    pub fn destructive(&self, model: &'static Model) -> Option<&'static str> {
        let command = match self {
            Self::Send(command, _) => Some(*command),
            Self::Raw(code, _) => model.command_by_code(*code),
            _ => None,
        };
        command.filter(|command| command.is_destructive()).map(Command::name)
    }

    pub fn run(&self, projector: &mut Projector) -> projector_core::Result<Report> {
        match self {
            Self::Status => projector.status().map(Report::Status),
            Self::Get(setting) => projector.get(setting).map(Report::Value),
            Self::Set(setting, value) => projector.set(setting, value.clone()).map(|()| Report::Done),
            Self::On(wait) => projector.power_on(*wait).map(|()| Report::Done),
            Self::Off(wait) => projector.power_off(*wait).map(|()| Report::Done),
            Self::Send(command, values) => {
                Ok(projector.send(command.name(), values)?.map_or(Report::Done, Report::Value))
            }
            Self::Raw(code, value) => projector.raw(*code, value).map(|reply| Report::Value(hex(&reply).into())),
        }
    }
}

impl Report {
    pub fn json(&self) -> Json {
        match self {
            Self::Done => Json::Null,
            Self::Value(value) => value_json(value),
            Self::Status(status) => {
                status.iter().map(|(name, value)| (name, value.map_or(Json::Null, value_json))).collect()
            }
        }
    }

    pub fn text(&self) -> Option<String> {
        let line = |(name, value): (&str, Result<&Value, &projector_core::Error>)| match value.map_err(|e| e.kind()) {
            Ok(value) => row![name, value],
            Err(ErrorKind::Refused) => row![name, "unavailable (refused now)"],
            Err(ErrorKind::Rejected) => row![name, "unavailable (unknown to this firmware)"],
            Err(_) => row![name, "unavailable (no usable reply)"],
        };
        match self {
            Self::Done => None,
            Self::Value(value) => Some(value.to_string()),
            Self::Status(status) => Some(table(status.iter().map(line))),
        }
    }
}
