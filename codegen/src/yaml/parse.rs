//! Text to tree, within limits.

use super::{Entry, Node, Value};
use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use std::{cell::Cell, fmt, ops::Range};

// All counted with aliases expanded. The largest real table has about 1,400 values, 5 levels deep.
const MAX_VALUES: usize = 20_000;
const MAX_DEPTH: usize = 16;
const MAX_TEXT: usize = 2_000;
const MAX_ALL_TEXT: usize = 1 << 20;
/// The parser buffers a whole document before any limit above applies, and slows with the square of the depth.
const MAX_BRACKETS: usize = 2_000;
const MAX_SEPARATORS: usize = 40_000;

pub(crate) struct SyntaxError {
    pub offset: usize,
    pub message: String,
    pub past_limit: bool,
}

pub(crate) fn parse(text: &str) -> Result<Node, SyntaxError> {
    refuse_costly(text)?;
    let budget = Budget::default();
    let seed = Seed { text, budget: &budget, depth: 0, span: 0..0 };
    seed.deserialize(serde_yaml::Deserializer::from_str(text)).map_err(|error| {
        let message = error.to_string();
        SyntaxError {
            offset: error.location().map_or(0, |location| location.index()),
            past_limit: message.contains("limit"),
            message,
        }
    })
}

fn refuse_costly(text: &str) -> Result<(), SyntaxError> {
    let (mut brackets, mut separators, mut offset) = (0, 0, 0);
    // YAML also ends lines, and so comments, at these.
    for line in text.split_inclusive(['\n', '\u{85}', '\u{2028}', '\u{2029}']) {
        brackets += line.matches(['[', '{']).count();
        separators += line.matches([',', ':', '?', '&', '!']).count() + line.matches("- ").count();
        let message = if line.starts_with("%TAG") {
            "%TAG directives are past the limits of a spec".into()
        } else if brackets > MAX_BRACKETS {
            format!("more than the limit of {MAX_BRACKETS} opening brackets: too many rows, or nested too deeply")
        } else if separators > MAX_SEPARATORS {
            format!("more than the limit of {MAX_VALUES} values")
        } else {
            offset += line.len();
            continue;
        };
        return Err(SyntaxError { offset, message, past_limit: true });
    }
    Ok(())
}

#[derive(Default)]
struct Budget {
    values: Cell<usize>,
    text: Cell<usize>,
}

#[derive(Clone)]
struct Seed<'a> {
    text: &'a str,
    budget: &'a Budget,
    depth: usize,
    /// Where the value is, unless it can tell better itself.
    span: Range<usize>,
}

impl Seed<'_> {
    fn node<E>(&self, value: Value) -> Result<Node, E> {
        Ok(Node { value, span: self.span.clone() })
    }

    fn child(&self, span: Range<usize>) -> Self {
        Self { depth: self.depth + 1, span, ..*self }
    }

    /// serde_yaml gives no positions, but it lends strings out of the source, and their address is one.
    fn locate(&self, borrowed: &str) -> Range<usize> {
        match (borrowed.as_ptr() as usize).checked_sub(self.text.as_ptr() as usize) {
            Some(start) if start + borrowed.len() <= self.text.len() => start..start + borrowed.len(),
            _ => self.span.clone(),
        }
    }

    /// The plain scalar that follows a key, or else the key.
    fn value_after(&self, key: &Range<usize>) -> Range<usize> {
        let rest = self.text.get(key.end..).unwrap_or("");
        let rest = &rest[..rest.floor_char_boundary(200)];
        let value = rest.trim_start_matches(['"', '\'', ':', ' ']);
        let start = key.end + rest.len() - value.len();
        match value.find([',', '}', ']', '[', '{', ' ', '\n', '#']).unwrap_or(value.len()) {
            0 => key.clone(),
            len => start..start + len,
        }
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        self.budget.values.set(self.budget.values.get() + 1);
        if self.budget.values.get() > MAX_VALUES {
            return Err(de::Error::custom(format!("more than the limit of {MAX_VALUES} values, aliases included")));
        }
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom(format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        deserializer.deserialize_any(self)
    }
}

/// Reads a key as it is written, so that `30` and `true` are names like any other.
struct KeySeed<'a>(Seed<'a>);

impl<'de> DeserializeSeed<'de> for KeySeed<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_str(self.0)
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("plain YAML, with text for keys and no tags")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        self.node(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        self.node(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Node, E> {
        self.node(Value::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Node, E> {
        self.node(Value::Integer(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Node, E> {
        self.node(Value::Integer(value.into()))
    }

    fn visit_i128<E>(self, value: i128) -> Result<Node, E> {
        self.node(Value::Integer(value))
    }

    fn visit_u128<E>(self, value: u128) -> Result<Node, E> {
        self.node(Value::Integer(value.try_into().unwrap_or(i128::MAX)))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Node, E> {
        self.node(Value::Float(value))
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Node, E> {
        self.budget.text.set(self.budget.text.get() + value.len());
        if value.len() > MAX_TEXT {
            return Err(E::custom(format!("text longer than the limit of {MAX_TEXT} bytes")));
        }
        if self.budget.text.get() > MAX_ALL_TEXT {
            return Err(E::custom("more text than the limit of 1 MiB, aliases included"));
        }
        self.node(Value::Text(value.into()))
    }

    fn visit_borrowed_str<E: de::Error>(self, value: &'de str) -> Result<Node, E> {
        Self { span: self.locate(value), ..self }.visit_str(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(self.child(self.span.clone()))? {
            items.push(item);
        }
        self.node(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = access.next_key_seed(KeySeed(self.child(self.span.clone())))? {
            let node = access.next_value_seed(self.child(self.value_after(&key.span)))?;
            if let Value::Text(name) = key.value {
                entries.push(Entry { key: name, key_span: key.span, node });
            }
        }
        let span = entries.first().map_or(self.span, |first| first.key_span.clone());
        Ok(Node { value: Value::Map(entries), span })
    }
}
