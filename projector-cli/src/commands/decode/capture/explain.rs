//! Explains a capture field by field, and names the usual mistakes.

use super::spoilt_by_encoding;
use projector_core::capture::CapturedReply;
use projector_core::{Command, CrcForm, Frame, Model, Reply, Request, Value};
use projector_table::Parts;
use projector_table::frame::{self, DONE, Fields, HEAD_LEN, MAX_VALUE_LEN, REFUSED, REJECTED, REQUEST_ID, START, Scan};
use projector_table::names;

/// The magic word as Dell's tables print it.
const UNSWAPPED: [u8; 2] = [START[1], START[0]];

/// One message of a capture.
#[derive(Debug)]
pub struct Part {
    /// `request`, `unasked`, `reply`, `text`, `foreign` (another maker's frame) or `unknown`.
    pub kind: &'static str,
    /// What it says, in a phrase.
    pub summary: String,
    /// All of it.
    pub bytes: Vec<u8>,
    /// Its bytes again, each with its meaning.
    pub fields: Vec<Field>,
    /// What is wrong with it.
    pub mistakes: Vec<String>,
    /// What should have been sent.
    pub right: Option<Frame>,
}

/// Some bytes of a message.
#[derive(Debug)]
pub struct Field {
    /// What they are: `crc`, `code`, `value` and so on.
    pub name: &'static str,
    /// The bytes.
    pub bytes: Vec<u8>,
    /// What they mean here.
    pub meaning: String,
}

impl Part {
    fn new(kind: &'static str, bytes: &[u8], summary: String) -> Self {
        Self { kind, summary, bytes: bytes.into(), fields: Vec::new(), mistakes: Vec::new(), right: None }
    }

    /// Gives the next `len` bytes a name.
    fn field(&mut self, name: &'static str, len: usize, meaning: impl Into<String>) {
        let at = self.fields.iter().map(|field| field.bytes.len()).sum();
        let bytes: Vec<u8> = self.bytes.iter().skip(at).take(len).copied().collect();
        if !bytes.is_empty() {
            self.fields.push(Field { name, bytes, meaning: meaning.into() });
        }
    }

    /// Notes that the frame `intended` was sent in the wrong encoding. Unless it has other mistakes, it is the right one.
    fn add_encoding_mistake(&mut self, mistake: &str, intended: &[u8]) {
        self.mistakes.insert(0, mistake.into());
        if self.right.is_none()
            && let Scan::Frame(fields, _) = frame::scan(intended)
        {
            self.right = Some(fields.frame());
        }
    }
}

/// Explains `bytes` by the tables of `models`.
pub fn explain(bytes: &[u8], models: &[&'static Model]) -> Vec<Part> {
    if let Ok(text) = std::str::from_utf8(bytes)
        && let Ok(intended) = super::hex::parse_hex(text)
        && starts_frame(&intended)
    {
        let mut parts = explain(&intended, models);
        parts[0].add_encoding_mistake("the hex digits were sent as text; send each pair as one byte", &intended);
        return parts;
    }
    let mut reader = CaptureReader { models, unanswered_code: None };
    let mut parts = Vec::new();
    let mut rest = bytes;
    while !rest.is_empty() {
        let part = match spoilt_by_encoding::recover_frame(rest) {
            Some(frame) => reader.explain_text_encoded(&frame.intended, &rest[..frame.encoded_len]),
            None if starts_frame(rest) => explain_foreign(rest).unwrap_or_else(|| reader.explain_frame(rest)),
            None => reader.explain_non_frame(&rest[..next_frame(rest, 1)]),
        };
        rest = &rest[part.bytes.len().clamp(1, rest.len())..];
        parts.push(part);
    }
    parts
}

fn starts_frame(bytes: &[u8]) -> bool {
    bytes.starts_with(&START[..2]) || bytes.starts_with(&UNSWAPPED)
}

/// Where the next frame begins, looking no further than one message could reach.
fn next_frame(bytes: &[u8], from: usize) -> usize {
    let end = bytes.len().min(HEAD_LEN + MAX_VALUE_LEN);
    (from..end)
        .find(|at| starts_frame(&bytes[*at..]) || spoilt_by_encoding::recover_frame(&bytes[*at..]).is_some())
        .unwrap_or(end)
}

/// Other makers' frames begin as Dell's do, but have another address and no message id.
fn explain_foreign(bytes: &[u8]) -> Option<Part> {
    let [0xbe, 0xef, address, size, 0, _, _, after_crc @ ..] = bytes else { return None };
    if *address == START[2] || after_crc.starts_with(&REQUEST_ID.to_le_bytes()) {
        return None;
    }
    let makers = match address {
        0x02 => ", such as SIM2 or ViewSonic",
        0x03 => ", such as Hitachi, Maxell, Christie or 3M",
        _ => "",
    };
    let bytes = &bytes[..bytes.len().min(7 + usize::from(*size))];
    let mut part = Part::new("foreign", bytes, format!("a frame of another maker{makers}; a Dell does not take it"));
    part.field("magic", 2, "as in Dell's frames");
    part.field("address", 1, format!("Dell's is {:02x}", START[2]));
    part.field("payload size", 2, "");
    part.field("crc", 2, "");
    part.field("payload", usize::from(*size), "see that maker's manual");
    Some(part)
}

struct CaptureReader<'a> {
    models: &'a [&'static Model],
    /// The code of the last request, until its reply is seen.
    unanswered_code: Option<u8>,
}

impl CaptureReader<'_> {
    fn rows(&self, code: u8) -> impl Iterator<Item = (&'static Model, &'static Command)> {
        self.models.iter().filter_map(move |model| Some((*model, model.command_by_code(code)?)))
    }

    /// Describes a code with `read`, for every model that has it. If the descriptions differ, each names its models.
    fn describe_by_model(
        &self,
        code: u8,
        read: impl Fn(&'static Model, &'static Command) -> Option<String>,
    ) -> Option<String> {
        let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
        for (model, text) in self.rows(code).filter_map(|(model, row)| Some((model, read(model, row)?))) {
            match groups.iter_mut().find(|(known, _)| *known == text) {
                Some((_, ids)) => ids.push(model.id()),
                None => groups.push((text, vec![model.id()])),
            }
        }
        if groups.len() <= 1 {
            return groups.pop().map(|(text, _)| text);
        }
        let descriptions: Vec<_> =
            groups.into_iter().map(|(text, ids)| format!("{text} ({})", names::list(ids))).collect();
        Some(descriptions.join("; "))
    }

    fn command_name(&self, code: u8) -> String {
        self.describe_by_model(code, |_, row| Some(row.name().to_string()))
            .unwrap_or_else(|| format!("unlisted code {code:#04x}"))
    }

    fn explain_text_encoded(&mut self, intended: &[u8], sent: &[u8]) -> Part {
        let mistake = "a text encoding such as UTF-8 has changed every byte above 7f; send bytes, not a string";
        let mut part = self.explain_frame(intended);
        part.add_encoding_mistake(mistake, intended);
        // The code itself may be among the bytes that were replaced.
        if intended.get(HEAD_LEN - 1) == Some(&b'?') && !sent.starts_with(&[0xc2]) {
            part = Part { mistakes: vec![mistake.into()], ..Part::new("request", sent, "its code is lost".into()) };
        }
        Part { bytes: sent.into(), ..part }
    }

    fn explain_frame(&mut self, bytes: &[u8]) -> Part {
        let next_start = next_frame(bytes, 2);
        let head = match bytes.first_chunk::<HEAD_LEN>() {
            Some(head) if next_start >= HEAD_LEN || is_complete_frame(bytes) => head,
            _ => {
                let mut part = Part::new("unknown", &bytes[..next_start], "a frame that is cut short".into());
                part.mistakes.push(format!("a frame has at least {HEAD_LEN} bytes, and this has {}", part.bytes.len()));
                return part;
            }
        };
        let word = |at: usize| u16::from_le_bytes([head[at], head[at + 1]]);
        let crc = word(5);
        let id = word(7);
        let code = head[HEAD_LEN - 1];
        let mut mistakes = Vec::new();

        let sizes_swapped = head[3] == 0 && head[9] == 0 && head[10] != 0;
        if sizes_swapped || bytes.starts_with(&UNSWAPPED) {
            mistakes.push("words were copied unswapped from the table; each 16-bit word goes low byte first".into());
        }
        let size_at = |at| usize::from(if sizes_swapped { word(at).swap_bytes() } else { word(at) });
        let payload_size = size_at(3);
        let size = size_at(9);
        // How many value bytes the tables give this request.
        let listed_len = match self.rows(code).next() {
            Some((_, row)) if id == REQUEST_ID => Some(row.value_len()),
            _ => None,
        };
        let sizes_agree = (1..=1 + MAX_VALUE_LEN).contains(&size) && payload_size == size + 4;
        let value_len = if sizes_agree { size - 1 } else { listed_len.unwrap_or(0) };
        if !sizes_agree {
            mistakes.push(format!(
                "the sizes are {payload_size} and {size}, not {} and {}",
                value_len + 5,
                value_len + 1
            ));
        }
        if head[2] != START[2] {
            mistakes.push(format!("the address is {:02x}, not {:02x}", head[2], START[2]));
        }

        let value = &bytes[HEAD_LEN..bytes.len().min(HEAD_LEN + value_len)];
        let some_model_has_len = self.rows(code).any(|(_, row)| row.value_len() == value_len);
        let right_len = if some_model_has_len { value_len } else { listed_len.unwrap_or(value_len) };
        if value.len() != right_len {
            mistakes.push(format!("this command carries {right_len} value bytes, and the frame has {}", value.len()));
        }
        let mut part = self.describe(&bytes[..HEAD_LEN + value.len()], &Fields { id, crc, code, value }, mistakes);
        if part.kind == "request" && !part.mistakes.is_empty() {
            part.right = value.get(..right_len).map(|value| frame::request(code, value, CrcForm::Head, None));
        }
        part
    }

    fn describe(&mut self, bytes: &[u8], fields: &Fields, mistakes: Vec<String>) -> Part {
        let asked = fields.id != frame::UNASKED_ID;
        let name = self.command_name(fields.code);
        let value = self.describe_by_model(fields.code, |model, row| match model.written_by(row) {
            Some(setting) if fields.value.len() == setting.parts().write_width => {
                let value = Value::from_bytes(setting, fields.value);
                let fits = Request::new(model, row.name(), std::slice::from_ref(&value)).is_ok();
                Some(if fits { value.to_string() } else { format!("{value}, outside {}", setting.values_text()) })
            }
            _ if row.passwords() > 0 => Some("****".into()),
            _ => None,
        });
        let summary = value.as_ref().map_or_else(|| name.clone(), |value| format!("{name} {value}"));
        let mut part = if asked {
            Part::new("request", bytes, summary)
        } else {
            Part::new("unasked", bytes, "a frame that the projector sent by itself".into())
        };
        part.mistakes = mistakes;
        if asked && fields.id != REQUEST_ID {
            part.mistakes.push(format!("the message id is {:#06x}, not {REQUEST_ID:#06x}", fields.id));
        }
        let crc = self.check_crc(fields, &mut part.mistakes);
        part.field("magic", 2, "begins every frame");
        part.field("address", 1, "the projector");
        part.field("payload size", 2, "4 + size");
        part.field("crc", 2, crc);
        part.field("message id", 2, if asked { "a request" } else { "unasked" });
        part.field("size", 2, "the bytes of the code and the value");
        part.field("code", 1, if asked { name } else { String::new() });
        part.field("value", fields.value.len(), value.unwrap_or_else(|| fields.value.escape_ascii().to_string()));
        if asked {
            self.unanswered_code = Some(fields.code);
        }
        part
    }

    /// Returns the meaning of the CRC field, and adds a mistake if the CRC is wrong.
    fn check_crc(&self, fields: &Fields, mistakes: &mut Vec<String>) -> String {
        let head = fields.computed_crc(CrcForm::Head);
        let whole = fields.computed_crc(CrcForm::Whole);
        if fields.crc == head {
            return "right".into();
        }
        // The models whose tables print this CRC.
        let listing =
            names::list(self.rows(fields.code).filter(|(_, row)| row.listed_crc() == fields.crc).map(|(m, _)| m.id()));
        let cause = match fields.crc {
            crc if crc == whole => return "right, in the whole form".into(),
            crc if crc == frame::table_crc(fields.code, 0) && !listing.is_empty() => {
                return "the printed form: the table's word, which is that of the frame without its value".into();
            }
            crc if crc == head.swap_bytes() || crc == whole.swap_bytes() => ": its two bytes are swapped".into(),
            _ if !listing.is_empty() => format!(": it is a typo in the document as transcribed ({listing})"),
            _ => String::new(),
        };
        let given = frame::hex(&fields.crc.to_le_bytes());
        let right = frame::hex(&head.to_le_bytes());
        mistakes.push(format!("wrong CRC: {given} should be {right}{cause}"));
        format!("wrong: should be {right}")
    }

    /// Explains the first message in bytes that hold no frame: text, a read's reply, or a status.
    fn explain_non_frame(&mut self, bytes: &[u8]) -> Part {
        let text_len = bytes.iter().take_while(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()).count();
        if text_len > 0 {
            return Part::new("text", &bytes[..text_len], format!("\"{}\"", bytes[..text_len].escape_ascii()));
        }
        let mut code = self.unanswered_code.take();
        if code.is_none() && bytes[0] <= REFUSED {
            // The capture lacks the request, but a read's reply repeats its code.
            code = bytes.get(1).copied();
        }
        if let Some(code) = code
            && let Some(part) = self.explain_read_reply(code, bytes)
        {
            return part;
        }
        let meaning = match bytes[0] {
            DONE => "done",
            REFUSED => "refused: not possible now",
            REJECTED => "rejected: an unknown command, or a wrong CRC",
            _ => return Part::new("unknown", bytes, "neither a frame nor a reply".into()),
        };
        let echoed = code.filter(|code| bytes[0] != REJECTED && bytes.get(1) == Some(code));
        let mut part = Part::new("reply", &bytes[..1 + usize::from(echoed.is_some())], meaning.into());
        part.field("status", 1, meaning);
        if let Some(code) = echoed {
            part.field("code", 1, format!("the echo of {}", self.command_name(code)));
        }
        part
    }

    /// Explains the start of `bytes` as the value that the read `code` returned. If models disagree on its width, the
    /// widest is taken.
    fn explain_read_reply(&self, code: u8, bytes: &[u8]) -> Option<Part> {
        let find = |model, row| CapturedReply::find(model, row, bytes).filter(|it| matches!(it.reply, Reply::Value(_)));
        let longest = self.rows(code).filter_map(|(model, row)| find(model, row)).max_by_key(|it| it.bytes.len())?;
        if !bytes.starts_with(&longest.bytes) {
            return None;
        }
        let meaning = self.describe_by_model(code, |model, row| {
            let found = find(model, row).filter(|found| found.bytes == longest.bytes)?;
            let Reply::Value(value) = found.reply else { return None };
            Some(format!("{} is {value}", model.read_by(row)?.name()))
        });
        let meaning = meaning.unwrap_or_default();
        let mut part = Part::new("reply", &longest.bytes, meaning.clone());
        if longest.bytes.len() > 1 {
            part.field("status", 1, "done");
            part.field("code", 1, self.command_name(code));
        }
        part.field("value", longest.value_len, meaning);
        Some(part)
    }
}

fn is_complete_frame(bytes: &[u8]) -> bool {
    matches!(frame::scan(bytes), Scan::Frame(..))
}
