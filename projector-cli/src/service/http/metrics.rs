//! `/metrics`, for Prometheus.

use crate::service::projector_handle::ProjectorHandle;
use axum::extract::State;
use axum::http::{StatusCode, header::CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use axum::{Router, routing::get};
use projector_core::vocabulary::{LAMP_HOURS, POWER_STATES, TEMPERATURE_ALERT};
use prometheus::{IntCounterVec, IntGaugeVec, Opts, Registry, TEXT_FORMAT, TextEncoder};
use std::sync::Arc;

pub fn router(projectors: &[ProjectorHandle]) -> Router {
    Router::new().route("/metrics", get(metrics)).with_state(Arc::from(projectors))
}

async fn metrics(State(projectors): State<Arc<[ProjectorHandle]>>) -> Response {
    match render(&projectors) {
        Ok(text) => ([(CONTENT_TYPE, format!("{TEXT_FORMAT}; charset=utf-8"))], text).into_response(),
        Err(cause) => (StatusCode::INTERNAL_SERVER_ERROR, cause.to_string()).into_response(),
    }
}

/// The metrics in Prometheus's text format. A value that is unknown has no sample.
fn render(projectors: &[ProjectorHandle]) -> prometheus::Result<String> {
    let registry = Registry::new_custom(Some("projector".into()), None)?;
    let gauge = |name: &str, help: &str, labels: &[&str]| {
        let gauge = IntGaugeVec::new(Opts::new(name, help), &[&["room"], labels].concat())?;
        registry.register(Box::new(gauge.clone())).map(|()| gauge)
    };
    let info = gauge("info", "The projector's model.", &["model"])?;
    let reachable = gauge("reachable", "Whether the projector answers.", &[])?;
    let power = gauge("power_state", "1 for the power state that the projector is in.", &["state"])?;
    let lamp = gauge("lamp_seconds", "The last known time that the lamp has burned.", &[])?;
    let too_hot = gauge("temperature_alert", "Whether the projector says that it is too hot.", &[])?;
    let failures = IntCounterVec::new(Opts::new("failures_total", "Requests that have failed."), &["room"])?;
    registry.register(Box::new(failures.clone()))?;
    for projector in projectors {
        let room = projector.name.as_str();
        let state = projector.owner.state();
        info.with_label_values(&[room, projector.model().id()]).set(1);
        reachable.with_label_values(&[room]).set((state.is_reachable() == Some(true)).into());
        if let Some(current) = state.power_state() {
            for name in POWER_STATES {
                power.with_label_values(&[room, name]).set((name == current.name()).into());
            }
        }
        if let Some(hours) = projector.last_known(&state, LAMP_HOURS).and_then(|hours| hours.as_number()) {
            lamp.with_label_values(&[room]).set(hours.saturating_mul(3600));
        }
        if let Some(is_hot) = state.get(TEMPERATURE_ALERT).and_then(|alert| alert.as_bool()) {
            too_hot.with_label_values(&[room]).set(is_hot.into());
        }
        failures.with_label_values(&[room]).inc_by(projector.history().failure_count);
    }
    TextEncoder::new().encode_to_string(&registry.gather())
}
