//! Parses a device subcommand's positional arguments into settings, commands, values and raw bytes.

use crate::commands::decode::capture::{explain, parse_hex};
use crate::error::{CliError, CliResult, NameKind};
use crate::support::output::print_stderr;
use crate::support::prompt;
use projector_core::{Model, Request, Setting, Value, lookup};
use projector_table::{frame, names, number};
use serde_json::Value as Json;
use std::collections::HashMap;

/// The most words that one name may be typed as.
const MAX_NAME_WORDS: usize = 8;

/// Splits words into a name and the rest. A name may be typed with spaces, so the longest known name is taken.
/// If none is known, the name is the first word.
fn split_name(words: &[String], is_known: impl Fn(&str) -> bool) -> (String, &[String]) {
    let may_be_in_name = |word: &&String| word.len() == 1 || !names::squash(word).is_empty();
    let max_length = words.iter().take(MAX_NAME_WORDS).take_while(may_be_in_name).count();
    let length = (1..=max_length).rev().find(|length| is_known(&words[..*length].join(" "))).unwrap_or(1);
    let (name, rest) = words.split_at(length.min(words.len()));
    (name.join(" "), rest)
}

/// The passwords and files that have been read so far. With `--all`, each is read once and used for every projector.
#[derive(Default)]
pub struct InputCache {
    passwords: Vec<String>,
    pub(super) status_files: HashMap<String, Json>,
}

impl InputCache {
    /// Password number `index` of the `count` that a command takes. The user is asked for it the first time.
    fn password(&mut self, index: usize, count: usize) -> CliResult<String> {
        if self.passwords.len() < count {
            self.passwords.resize(count, String::new());
        }
        if self.passwords[index].is_empty() {
            let is_new = index > 0;
            let label = if count == 1 {
                "Password"
            } else if is_new {
                "New password"
            } else {
                "Old password"
            };
            self.passwords[index] = prompt::password(label, is_new)?;
        }
        Ok(self.passwords[index].clone())
    }
}

pub fn setting(model: &'static Model, name: &str) -> CliResult<&'static Setting> {
    lookup::setting(model, name).map_err(|error| CliError::unknown(NameKind::Setting, error))
}

/// Parses a command and its values, for `send` and `encode`.
pub fn command(model: &'static Model, words: &[String], inputs: &mut InputCache) -> CliResult<(Request, Vec<Value>)> {
    let (name, given) = split_name(words, |name| model.command(name).is_some());
    let command = lookup::command(model, &name).map_err(|error| CliError::unknown(NameKind::Command, error))?;
    let values = match command.passwords() {
        0 if given.is_empty() => Vec::new(),
        0 => vec![given.join(" ").into()],
        count => passwords(given, count, inputs)?,
    };
    let request = Request::new(model, command.name(), &values)?;
    if let [_, Value::Text(new)] = values.as_slice()
        && !new.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
    {
        print_stderr("note: some projectors take only capitals and digits in a new password");
    }
    Ok((request, values))
}

/// Asks for each of `count` passwords that is missing or given as `-`. Extra words are kept, and fail validation.
fn passwords(given: &[String], count: usize, inputs: &mut InputCache) -> CliResult<Vec<Value>> {
    let mut values = Vec::new();
    for index in 0..count.max(given.len()) {
        let text = match given.get(index) {
            Some(word) if word != "-" || index >= count => word.clone(),
            _ => inputs.password(index, count)?,
        };
        values.push(password_value(text));
    }
    Ok(values)
}

/// Parses a list of readable settings, for `get` and `watch`.
pub fn readable_settings(model: &'static Model, mut words: &[String]) -> CliResult<Vec<&'static str>> {
    let mut settings = Vec::new();
    while !words.is_empty() {
        let (mut name, rest) = split_name(words, |name| model.setting(name).is_some());
        // If the first name is unknown, the words may be one misspelt name, so the error quotes them all.
        if settings.is_empty() && model.setting(&name).is_none() {
            name = words.join(" ");
        }
        let setting = setting(model, &name)?;
        lookup::reader(model, setting)?;
        settings.push(setting.name());
        words = rest;
    }
    Ok(settings)
}

/// `0x` followed by eight hex digits means raw bytes. A four-character password cannot be mistaken for that.
fn password_value(text: String) -> Value {
    if let Some(digits) = text.strip_prefix("0x")
        && digits.len() == 8
        && let Ok(bytes) = parse_hex(digits)
    {
        return Value::Bytes(bytes);
    }
    Value::Text(text)
}

pub fn setting_and_value(model: &'static Model, words: &[String]) -> CliResult<(&'static Setting, Value)> {
    let (name, typed) = split_name(words, |name| model.setting(name).is_some());
    let setting = setting(model, &name)?;
    let typed = typed.join(" ");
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

/// Prints a note for a value such as `+1`. It means the number 1, but the user may have meant "one more".
pub fn note_if_relative(setting: &str, typed: &str) {
    if let Some(number) = typed.trim().strip_prefix('+')
        && number.parse::<u32>().is_ok()
    {
        print_stderr(format_args!(
            "note: this sets {setting} to {number}; to add to it, use: adjust {setting} +{number}"
        ));
    }
}

pub fn setting_and_amount(words: &[String]) -> CliResult<(String, i64)> {
    if let Some((last, name)) = words.split_last()
        && !name.is_empty()
        && let Some(amount) = parse_amount(last)
    {
        return Ok((name.join(" "), amount));
    }
    Err(CliError::usage("give a setting and a whole number to add, as in: adjust volume -2"))
}

fn parse_amount(word: &str) -> Option<i64> {
    match word.to_lowercase().as_str() {
        "up" => Some(1),
        "down" => Some(-1),
        other => number::whole(other),
    }
}

/// Parses the code and the value bytes, for `raw`. A whole frame is recognised and unwrapped; otherwise it would be sent
/// inside another frame, with the code `be`.
pub fn code_and_value(model: &'static Model, code: &str, rest: &[String]) -> CliResult<(u8, Vec<u8>)> {
    let parse_hex = |text: &str| parse_hex(text).map_err(CliError::usage);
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
