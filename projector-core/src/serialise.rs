//! The JSON of the command line and the service, for any format of serde that describes itself.

use crate::client::typed::{self, Commands};
use crate::{Entry, Outcome, Plan, Report, Status, Value};
use alloc::string::{String, ToString};
use core::fmt;
use serde::de::{self, Deserialize, Deserializer, MapAccess, Unexpected, Visitor};
use serde::ser::{self, Serialize, SerializeMap, Serializer};

/// A number, or else the text that `projector get` prints: `12`, `"on"`, `"hdmi"`.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_i64(*number),
            other => serializer.collect_str(other),
        }
    }
}

/// Text, a whole number, true or false. A name stays text until it meets a model's table.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

struct ValueVisitor;

impl Visitor<'_> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("text, a whole number, true or false")
    }

    fn visit_bool<E>(self, is_on: bool) -> Result<Value, E> {
        Ok(is_on.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Value, E> {
        number.try_into().map(Value::Number).map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    /// Some tools write every number with a fraction.
    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Value, E> {
        let is_whole = number.abs() < 1e15 && number as i64 as f64 == number;
        if is_whole {
            Ok(Value::Number(number as i64))
        } else {
            let what = if number.abs() < 1e15 { "is a fraction; give a whole number" } else { "is too large" };
            Err(E::custom(format_args!("{number:?} {what}")))
        }
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }
}

/// From each setting to its value, or to null if it is unavailable. It deserialises as a [`Plan`].
impl Serialize for Status {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter().map(|(name, value)| (name, value.ok())))
    }
}

impl<C> Serialize for typed::Status<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Status::serialize(self, serializer)
    }
}

/// From each setting to its value. The deadline and the other options are left out. A dry run is an error, since it
/// would be read back as a plan that runs.
impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.options.dry_run {
            return Err(ser::Error::custom("a dry run cannot be saved; save the plan first, and then call dry_run"));
        }
        serializer.collect_map(self.iter())
    }
}

/// As a saved status, each of whose settings is [restored](Plan::restore). Applying it checks them.
impl<'de> Deserialize<'de> for Plan {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(PlanVisitor)
    }
}

struct PlanVisitor;

impl<'de> Visitor<'de> for PlanVisitor {
    type Value = Plan;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object from setting to value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut settings: A) -> Result<Plan, A::Error> {
        let mut plan = Plan::new();
        while let Some(name) = settings.next_key::<String>()? {
            let named = |cause| {
                de::Error::custom(format_args!("the value of {}: {cause}", projector_table::names::quoted(&name)))
            };
            plan = plan.restore(&name, settings.next_value().map_err(named)?);
        }
        Ok(plan)
    }
}

impl<C> Serialize for typed::Plan<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.by_name.serialize(serializer)
    }
}

/// As [`Plan`] does, and checked against the model at once. A setting or a value that the model lacks is an error.
impl<'de, C: Commands> Deserialize<'de> for typed::Plan<C> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Plan::deserialize(deserializer)?.try_into().map_err(de::Error::custom)
    }
}

/// From each setting to its [`Entry`].
impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.entries().iter().map(|entry| (entry.setting, entry)))
    }
}

/// `result`, `value` and `was`; with `reason` if it was skipped, or `outcome`, `error` and `may_have_run` if it failed.
impl Serialize for Entry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entry = serializer.serialize_map(None)?;
        entry.serialize_entry("result", self.outcome.name())?;
        entry.serialize_entry("value", &self.value)?;
        entry.serialize_entry("was", &self.was)?;
        match &self.outcome {
            Outcome::Skipped(reason) => entry.serialize_entry("reason", &reason.to_string())?,
            Outcome::Failed(error) => {
                entry.serialize_entry("outcome", error.outcome().name())?;
                entry.serialize_entry("error", &error.to_string())?;
                entry.serialize_entry("may_have_run", &error.may_have_run())?;
            }
            _ => {}
        }
        entry.end()
    }
}

/// As the service shows a projector: `model`, `reachable`, `trouble`, `settings` and `pending`.
#[cfg(feature = "std")]
impl Serialize for crate::client::owner::State {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Object<I>(I);

        impl<I: Iterator<Item = (&'static str, V)> + Clone, V: Serialize> Serialize for Object<I> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.clone())
            }
        }

        let value_of = |name| self.values().iter().find(|(known, _)| *known == name).map(|(_, value)| value);
        let settings = self.model.0.into_iter().flat_map(crate::Model::settings);
        let shown = settings.filter(|setting| setting.is_readable() || value_of(setting.name()).is_some());
        let mut state = serializer.serialize_map(Some(5))?;
        state.serialize_entry("model", &self.model.0.map(crate::Model::id))?;
        state.serialize_entry("reachable", &(self.is_reachable() == Some(true)))?;
        state.serialize_entry("trouble", &self.trouble().map(ToString::to_string))?;
        state.serialize_entry("settings", &Object(shown.map(|setting| (setting.name(), value_of(setting.name())))))?;
        state.serialize_entry("pending", &Object(self.pending().iter().map(|(name, value)| (*name, value))))?;
        state.end()
    }
}
