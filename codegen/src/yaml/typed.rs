//! Tree to types. Unlike serde_yaml's own deserializer this one reports every mistake, each at its place.

use super::{Entry, Node, Value};
use crate::finding::{Report, Severity};
use projector_table::names;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, Deserialize, DeserializeOwned, Deserializer, IntoDeserializer, MapAccess, Visitor};
use std::{cell::RefCell, collections::HashSet, fmt, marker::PhantomData, ops::Range};

/// Reads the report's tree as a `T`.
pub(crate) fn read<T: DeserializeOwned>(report: &mut Report) -> Option<T> {
    let tree = report.tree.clone();
    T::deserialize(Reader { node: &tree, report: &RefCell::new(report) }).ok()
}

/// A value that may have failed to read. The failure is in the report, and its neighbours are still read.
#[derive(Debug)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema), schemars(inline, with = "T", description = ""))]
pub(crate) struct Recover<T>(pub Option<T>);

/// The value of an optional key, if it is there and could be read.
pub(crate) fn given<T>(field: Option<Recover<T>>) -> Option<T> {
    field.and_then(|recovered| recovered.0)
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Recover<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Inner<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Inner<T> {
            type Value = Recover<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a value")
            }

            fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<Recover<T>, D::Error> {
                Ok(Recover(T::deserialize(inner).ok()))
            }
        }
        // Through a newtype, so that a missing key still fails in the map that lacks it.
        deserializer.deserialize_newtype_struct("Recover", Inner(PhantomData))
    }
}

/// A map in the order of the file.
#[derive(Debug)]
#[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "json-schema", schemars(inline, with = "std::collections::BTreeMap<String, T>", description = ""))]
pub(crate) struct Entries<T>(pub Vec<(String, T)>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map such as { name: value }")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut access: A) -> Result<Self, A::Error> {
        while let Some(entry) = access.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

#[derive(Debug)]
enum Mistake {
    New { kind: &'static str, message: String, help: String },
    Reported,
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for Mistake {}

impl de::Error for Mistake {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self::New { kind: "type", message: message.to_string(), help: "see docs/adding-a-model.md".into() }
    }

    fn invalid_type(found: de::Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        let found = if found == de::Unexpected::Unit { "nothing".into() } else { found.to_string() };
        Self::New { kind: "type", message: format!("found {found}"), help: format!("write {expected} here") }
    }

    fn missing_field(key: &'static str) -> Self {
        Self::New { kind: "missing-key", message: format!("`{key}` is missing"), help: format!("add `{key}:` here") }
    }

    fn unknown_variant(found: &str, allowed: &'static [&'static str]) -> Self {
        Self::New { kind: "type", message: format!("unknown value `{found}`"), help: one_of(found, allowed) }
    }
}

fn one_of(found: &str, allowed: &[&str]) -> String {
    format!("{}Use one of: {}", names::suggestion(found, allowed.iter().copied()), allowed.join(", "))
}

#[derive(Clone, Copy)]
struct Reader<'a, 'r> {
    node: &'a Node,
    report: &'a RefCell<&'r mut Report>,
}

impl<'a, 'r> Reader<'a, 'r> {
    fn log(&self, span: &Range<usize>, kind: &'static str, message: String, help: String) {
        self.report.borrow_mut().add(Severity::Error, kind, span.clone(), message, help);
    }

    /// Reports a mistake at the innermost node that it passes.
    fn place<T>(&self, result: Result<T, Mistake>) -> Result<T, Mistake> {
        result.map_err(|mistake| {
            if let Mistake::New { kind, message, help } = mistake {
                self.log(&self.node.span, kind, message, help);
            }
            Mistake::Reported
        })
    }

    fn map<'de, V: Visitor<'de>>(self, entries: &'a [Entry], keys: &[&str], visitor: V) -> Result<V::Value, Mistake> {
        let mut seen = HashSet::new();
        let mut kept = Vec::new();
        for Entry { key, key_span, node } in entries {
            if !keys.is_empty() && !keys.contains(&key.as_str()) {
                self.log(key_span, "unknown-key", format!("unknown key `{key}`"), one_of(key, keys));
                // Read as the key that was meant, or that one would be missed too.
                let lacking = keys.iter().filter(|known| entries.iter().all(|entry| entry.key != **known));
                let meant = names::nearest(key, lacking.copied()).filter(|meant| seen.insert(*meant));
                kept.extend(meant.map(|meant| (meant, Reader { node, ..self })));
            } else if !seen.insert(key.as_str()) {
                self.log(key_span, "duplicate", format!("duplicate key `{key}`"), "remove or rename one".into());
            } else {
                kept.push((key.as_str(), Reader { node, ..self }));
            }
        }
        self.place(visitor.visit_map(MapDeserializer::new(kept.into_iter())))
    }

    fn number<'de, V: Visitor<'de>>(self, min: i64, max: i64, visitor: V) -> Result<V::Value, Mistake> {
        let number = match &self.node.value {
            Value::Integer(number) => Some(*number),
            // YAML takes some spellings for text: `0X7E07`, `010`.
            Value::Text(text) => projector_table::number::integer(text).map(i128::from),
            _ => None,
        };
        let message = match number {
            Some(number) if (min.into()..=max.into()).contains(&number) => {
                return self.place(visitor.visit_i64(number as i64));
            }
            Some(number) if number > 0 => format!("{number} ({number:#x}) does not fit here"),
            Some(number) => format!("{number} does not fit here"),
            None => "this is not a whole number".into(),
        };
        let help = format!("write a whole number from {min} to {max} ({max:#x}); hex begins with 0x");
        self.place(Err(Mistake::New { kind: "value", message, help }))
    }
}

impl<'de> IntoDeserializer<'de, Mistake> for Reader<'_, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! numbers {
    ($($method:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
            self.number(<$type>::MIN.into(), <$type>::MAX.into(), visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_, '_> {
    type Error = Mistake;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        self.place(match &self.node.value {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Integer(value) => visitor.visit_i64(i64::try_from(*value).unwrap_or(i64::MAX)),
            Value::Float(value) => visitor.visit_f64(*value),
            Value::Text(value) => visitor.visit_str(value),
            Value::List(items) => {
                SeqDeserializer::new(items.iter().map(|node| Reader { node, ..self })).deserialize_any(visitor)
            }
            Value::Map(entries) => self.map(entries, &[], visitor),
        })
    }

    numbers!(deserialize_u8 u8, deserialize_u16 u16, deserialize_u32 u32, deserialize_i8 i8, deserialize_i32 i32);

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        match &self.node.value {
            Value::Integer(number) => self.place(visitor.visit_string(number.to_string())),
            Value::Bool(_) | Value::Float(_) => self.place(Err(Mistake::New {
                kind: "type",
                message: "YAML does not read this as text".into(),
                help: "put it in quotes".into(),
            })),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mistake> {
        if matches!(self.node.value, Value::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Mistake> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, keys: &[&str], visitor: V) -> Result<V::Value, Mistake> {
        match &self.node.value {
            Value::Map(entries) => self.map(entries, keys, visitor),
            _ => self.place(Err(Mistake::New {
                kind: "type",
                message: "expected keys with values".into(),
                help: format!("the keys here are: {}", keys.join(", ")),
            })),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Mistake> {
        let name = if let Value::Text(name) = &self.node.value { name.as_str() } else { "" };
        self.place(visitor.visit_enum(name.into_deserializer()))
    }

    serde::forward_to_deserialize_any! {
        bool i16 i64 u64 f32 f64 char str bytes byte_buf unit unit_struct seq tuple tuple_struct map identifier
        ignored_any
    }
}
