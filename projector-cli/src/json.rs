//! Values and reports as JSON, the same on the command line and over HTTP.

use projector_core::{Entry, Outcome, Report, Value};
use serde_json::{Value as Json, json};

/// Numbers are numbers, and everything else is the text that `get` prints.
pub fn value_json(value: &Value) -> Json {
    value.as_number().map_or_else(|| value.to_string().into(), Json::from)
}

/// Nothing for null. Some tools write every number with a fraction.
pub fn json_value(setting: &str, json: &Json) -> Result<Option<Value>, String> {
    let whole = |number: f64| (number.fract() == 0.0 && number.abs() < 1e15).then_some(number as i64);
    match json {
        Json::Null => Ok(None),
        Json::Bool(on) => Ok(Some((*on).into())),
        Json::String(text) => Ok(Some(text.as_str().into())),
        _ => json.as_f64().and_then(whole).map(|number| Some(number.into())).ok_or_else(|| {
            let setting: String = setting.chars().take(60).collect();
            format!("the value of {setting:?} must be text, a whole number, true or false")
        }),
    }
}

fn entry_json(entry: &Entry) -> Json {
    let (value, was) = (entry.value.as_ref().map(value_json), entry.was.as_ref().map(value_json));
    let mut json = json!({ "result": entry.outcome.name(), "value": value, "was": was });
    match &entry.outcome {
        Outcome::Skipped(reason) => json["reason"] = reason.as_str().into(),
        Outcome::Failed(error) => {
            (json["error"], json["may_have_run"]) = (error.to_string().into(), error.may_have_run().into())
        }
        _ => {}
    }
    json
}

pub fn report_json(report: &Report) -> Json {
    report.entries().iter().map(|entry| (entry.setting, entry_json(entry))).collect()
}
