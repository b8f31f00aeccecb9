//! From the words of a command line to a setting, a command or a frame.

use crate::error::{CliError, CliResult};
use crate::output::print_stderr;
use crate::prompt;
use projector_core::diagnose::{explain, parse_hex};
use projector_core::{Model, Request, Setting, Value, lookup};
use projector_table::{frame, names, number};
use serde_json::Value as Json;
use std::collections::HashMap;

/// Splits words into a name and the rest. The name may be typed with spaces, so the longest known one wins.
fn split_name(words: &[String], known: impl Fn(&str) -> bool) -> (String, &[String]) {
    let candidates = words.iter().take(8).take_while(|word| word.len() == 1 || !names::squash(word).is_empty()).count();
    let length = (1..=candidates).rev().find(|length| known(&words[..*length].join(" "))).unwrap_or(1);
    let (name, rest) = words.split_at(length.min(words.len()));
    (name.join(" "), rest)
}

/// What was asked for or read from standard input, so that one answer serves every projector.
#[derive(Default)]
pub struct InputCache {
    passwords: Vec<String>,
    pub(super) files: HashMap<String, Json>,
}

impl InputCache {
    fn password(&mut self, index: usize, of: usize) -> CliResult<String> {
        self.passwords.resize(of.max(self.passwords.len()), String::new());
        if self.passwords[index].is_empty() {
            let label = if of == 1 { "Password" } else { ["Old password", "New password"][index.min(1)] };
            self.passwords[index] = prompt::password(label, index > 0)?;
        }
        Ok(self.passwords[index].clone())
    }
}

/// A command and its checked values.
pub fn command(model: &'static Model, words: &[String], asked: &mut InputCache) -> CliResult<(Request, Vec<Value>)> {
    let (name, given) = split_name(words, |name| model.command(name).is_some());
    let command = lookup::command(model, &name)?;
    let values: Vec<Value> = match command.passwords() {
        0 if given.is_empty() => Vec::new(),
        0 => vec![given.join(" ").into()],
        wanted => {
            let mut password = |index: usize| match given.get(index).filter(|word| *word != "-" || index >= wanted) {
                Some(word) => Ok(word.clone()),
                None => asked.password(index, wanted),
            };
            (0..wanted.max(given.len())).map(|index| password(index).map(password_value)).collect::<CliResult<_>>()?
        }
    };
    let request = Request::new(model, command.name(), &values)?;
    if let [_, Value::Text(new)] = values.as_slice()
        && !new.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
    {
        print_stderr("note: some projectors take only capitals and digits in a new password");
    }
    Ok((request, values))
}

/// The settings that some words name, each of which can be read.
pub fn settings(model: &'static Model, mut words: &[String]) -> CliResult<Vec<&'static str>> {
    let mut named = Vec::new();
    while !words.is_empty() {
        let (name, rest) = split_name(words, |name| model.setting(name).is_some());
        let is_first_unknown = named.is_empty() && model.setting(&name).is_none();
        let setting = lookup::setting(model, &if is_first_unknown { words.join(" ") } else { name })?;
        lookup::reader(model, setting)?;
        named.push(setting.name());
        words = rest;
    }
    Ok(named)
}

/// `0x` and eight hex digits are raw bytes: no four-character password looks like that.
fn password_value(text: String) -> Value {
    let raw = text.strip_prefix("0x").filter(|digits| digits.len() == 8).and_then(|digits| parse_hex(digits).ok());
    raw.map_or(Value::Text(text), Value::Bytes)
}

pub fn setting_and_value(model: &'static Model, words: &[String]) -> CliResult<(&'static Setting, Value)> {
    let (name, typed) = split_name(words, |name| model.setting(name).is_some());
    let (setting, typed) = (lookup::setting(model, &name)?, typed.join(" "));
    if typed.is_empty() && setting.is_writable() {
        return Err(CliError::usage(format!("give {} a value: {}", setting.name(), setting.settable_text())));
    }
    let value = lookup::value(model, setting, &typed.as_str().into()).map_err(|error| {
        let is_relative = typed.starts_with(['+', '-']) && typed.parse::<i64>().is_ok() && setting.range().is_some();
        let hint = if is_relative {
            format!(". To change it by that much: adjust {} {typed}", setting.name())
        } else {
            String::new()
        };
        CliError::usage(format!("{error}{hint}"))
    })?;
    note_if_relative(setting.name(), &typed);
    Ok((setting, value))
}

/// `+1` is the number 1, but whoever types it may mean "one more".
pub fn note_if_relative(setting: &str, typed: &str) {
    if let Some(number) = typed.trim().strip_prefix('+').filter(|digits| digits.parse::<u32>().is_ok()) {
        print_stderr(format_args!(
            "note: this sets {setting} to {number}; to add to it, use: adjust {setting} +{number}"
        ));
    }
}

pub fn setting_and_amount(words: &[String]) -> CliResult<(String, i64)> {
    let amount = |word: &String| match word.to_lowercase().as_str() {
        "up" => Some(1),
        "down" => Some(-1),
        typed => number::whole(typed),
    };
    let split = words.split_last().filter(|(_, name)| !name.is_empty());
    let found = split.and_then(|(last, name)| Some((name.join(" "), amount(last)?)));
    found.ok_or_else(|| CliError::usage("give a setting and a whole number to add, as in: adjust volume -2"))
}

/// The code and the value bytes. A whole frame would otherwise be wrapped in another, with the code `be`.
pub fn code_and_value(model: &'static Model, code: &str, rest: &[String]) -> CliResult<(u8, Vec<u8>)> {
    let pasted = parse_hex(&format!("{code} {}", rest.join(" ")))?;
    let begins_frame = pasted.len() > 2 && matches!(pasted[..2], [0xbe, 0xef] | [0xef, 0xbe]);
    if !begins_frame {
        let not_a_byte = || CliError::usage(format!("{code:?} is not one byte; write it in hex, from 00 to ff"));
        let [code] = parse_hex(code)?.try_into().map_err(|_| not_a_byte())?;
        return Ok((code, parse_hex(&rest.join(" "))?));
    }
    match (explain(&pasted, &[model]).as_slice(), frame::scan(&pasted)) {
        ([part], frame::Scan::Frame(fields, _)) if part.kind == "request" && part.mistakes.is_empty() => {
            print_stderr(format_args!(
                "note: that is a whole frame, for {}; its code is {:02x}",
                part.summary, fields.code
            ));
            Ok((fields.code, fields.value.into()))
        }
        _ => Err(CliError::usage(
            "that looks like a whole frame, but is not one right frame for this projector, so nothing was sent; \
             `projector decode` with the same bytes says what is wrong",
        )),
    }
}
