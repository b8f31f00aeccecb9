//! The routes. Their comments and attributes become `openapi.json`.

use super::connections::ClientLabel;
use super::controls::Controls;
use super::error_response::{JsonBody, PathParams, Problem};
use super::events::EventHub;
use super::schemas::{
    self, Adjustment, AllProjectors, Batch, BatchResult, Pressed, ProjectorState, RequestedSettings, SettingValue,
};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_policy::{RequestError, RequestErrorKind, asks_for_more_than_power_on};
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json, Router, routing::get};
use futures_util::future::join_all;
use projector_core::owner::{Begun, Ticket};
use projector_core::{Plan, Report, Value};
use projector_table::names;
use serde::Deserialize;
use serde_json::json;
use std::sync::Arc;
use std::time::Duration;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::{IntoResponses, OpenApi};
use utoipa_axum::{router::OpenApiRouter, routes};

/// A request that is neither done nor pending by then is withdrawn.
const ANSWER_WITHIN: Duration = Duration::from_secs(30);

#[derive(OpenApi)]
#[openapi(
    info(title = "projector", description = "Dell projectors on RS232, as `projector serve` offers them."),
    components(schemas(Problem)),
    security((), ("token" = []))
)]
struct ApiDocument;

#[derive(IntoResponses)]
#[allow(dead_code, reason = "it only describes the responses")]
enum ErrorResponses {
    /// A name or a value is wrong. Nothing was sent.
    #[response(status = 400)]
    BadRequest(Problem),
    /// The token is missing or wrong.
    #[response(status = 401)]
    Unauthorized(Problem),
    /// The request comes from another site, or the command is not offered over the network.
    #[response(status = 403)]
    Forbidden(Problem),
    /// No projector or scene has this name.
    #[response(status = 404)]
    NotFound(Problem),
    /// The projector refused.
    #[response(status = 409)]
    Refused(Problem),
    /// The body is too large.
    #[response(status = 413)]
    TooLarge(Problem),
    /// The projector is unreachable, or too much is waiting for it.
    #[response(status = 503)]
    Unavailable(Problem),
}

#[derive(Clone)]
struct ApiState {
    all: Arc<[ProjectorHandle]>,
    events: EventHub,
}

pub fn router(all: &[ProjectorHandle]) -> Router {
    let all: Arc<[ProjectorHandle]> = all.into();
    let (router, mut document) = OpenApiRouter::with_openapi(ApiDocument::openapi())
        .routes(routes!(list))
        .routes(routes!(show, change))
        .routes(routes!(controls))
        .routes(routes!(scene))
        .routes(routes!(batch))
        .routes(routes!(press))
        .routes(routes!(adjust))
        .routes(routes!(toggle))
        .routes(routes!(events))
        .split_for_parts();
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", bearer);
    let mut document = json!(document);
    allow_overlap(&mut document);
    let unknown = |status| async move { Problem::new(status, "there is no such route; /api/openapi.json lists them") };
    router
        .route("/api/openapi.json", get(|| async { Json(document) }))
        .fallback(move || unknown(StatusCode::NOT_FOUND))
        .method_not_allowed_fallback(move || unknown(StatusCode::METHOD_NOT_ALLOWED))
        .with_state(ApiState { events: EventHub::of(all.clone()), all })
}

/// Generated clients try null against each branch of a `oneOf`, and fail if two take it.
fn allow_overlap(schema: &mut serde_json::Value) {
    if let Some(members) = schema.as_object_mut() {
        let branches = members.shift_remove("oneOf");
        members.extend(branches.map(|branches| ("anyOf".into(), branches)));
        members.values_mut().for_each(allow_overlap);
    }
    schema.as_array_mut().into_iter().flatten().for_each(allow_overlap);
}

impl ApiState {
    fn find(&self, name: &str) -> Result<&ProjectorHandle, Problem> {
        let exact = self.all.iter().find(|projector| projector.name == name);
        exact.or_else(|| self.all.iter().find(|projector| names::same(&projector.name, name))).ok_or_else(|| {
            let hint = names::suggestion(name, self.all.iter().map(|projector| projector.name.as_str()));
            Problem::new(StatusCode::NOT_FOUND, format!("there is no such projector: {hint}/api/projectors lists them"))
        })
    }
}

/// A client that hangs up drops the ticket, which withdraws what has not been sent.
async fn await_ticket<T>(projector: &ProjectorHandle, ticket: Ticket<T>) -> Result<T, RequestError> {
    let too_slow = |_| RequestError {
        may_have_run: true,
        ..RequestError::new(
            RequestErrorKind::Unavailable,
            "the projector was too busy to finish in time; look before you try again",
        )
    };
    let result = tokio::time::timeout(ANSWER_WITHIN, ticket.result()).await.map_err(too_slow);
    result.and_then(|result| Ok(result?)).inspect_err(|error| projector.count_failure(error))
}

async fn respond_to_key(projector: &ProjectorHandle, ticket: Ticket<Option<Value>>) -> Result<Json<Pressed>, Problem> {
    Ok(Json(Pressed { value: await_ticket(projector, ticket).await? }))
}

fn plan_from(RequestedSettings(settings): &RequestedSettings) -> Result<Plan, Problem> {
    settings.iter().try_fold(Plan::new(), |plan, (setting, json)| {
        let wrong = |cause| {
            Problem::bad_request(format!("the value of {:?}: {cause}", setting.chars().take(60).collect::<String>()))
        };
        let value = Option::<Value>::deserialize(json).map_err(wrong)?;
        Ok(plan.set(setting, value.ok_or_else(|| Problem::bad_request("null is not a value; leave it out"))?))
    })
}

/// The report, or nothing if the plan is pending.
async fn submit_plan(
    projector: &ProjectorHandle,
    plan: &Plan,
    ClientLabel(who): &ClientLabel,
) -> Result<Option<Report>, Problem> {
    let ticket = projector.request(plan, who).map_err(RequestError::from)?;
    let Begun::Done(report) = await_ticket(projector, ticket).await? else { return Ok(None) };
    match report.error() {
        Some(error) => Err(Problem::from(RequestError::from(error)).with_results(json!(report))),
        None => Ok(Some(report)),
    }
}

async fn respond_to_plan(projector: &ProjectorHandle, plan: &Plan, client: &ClientLabel) -> Result<Response, Problem> {
    let (report, mut answer) = (submit_plan(projector, plan, client).await?, schemas::projector_json(projector));
    let Some(report) = report else { return Ok((StatusCode::ACCEPTED, Json(answer)).into_response()) };
    answer["results"] = json!(report);
    Ok(Json(answer).into_response())
}

/// Every projector, by its name
#[utoipa::path(get, path = "/api/projectors",
    responses((status = 200, description = "What is known now", body = HashMap<String, ProjectorState>), ErrorResponses))]
async fn list(State(api): State<ApiState>) -> Response {
    Json(AllProjectors(&api.all)).into_response()
}

/// One projector
#[utoipa::path(get, path = "/api/projectors/{name}", params(("name" = String, Path)),
    responses((status = 200, description = "What is known now", body = ProjectorState), ErrorResponses))]
async fn show(State(api): State<ApiState>, PathParams(name): PathParams<String>) -> Result<Response, Problem> {
    Ok(Json(schemas::projector_json(api.find(&name)?)).into_response())
}

/// Reach a state
#[utoipa::path(patch, path = "/api/projectors/{name}", params(("name" = String, Path)),
    request_body(content = HashMap<String, SettingValue>, example = json!({"power": "on", "volume": 8})),
    responses(
        (status = 200, description = "Done", body = ProjectorState),
        (status = 202, description = "Pending, until warm-up or cooling is over", body = ProjectorState),
        ErrorResponses))]
async fn change(
    State(api): State<ApiState>,
    PathParams(name): PathParams<String>,
    Extension(client): Extension<ClientLabel>,
    JsonBody(settings): JsonBody<RequestedSettings>,
) -> Result<Response, Problem> {
    respond_to_plan(api.find(&name)?, &plan_from(&settings)?, &client).await
}

async fn batch_result(
    projector: &ProjectorHandle,
    plan: Result<Plan, RequestError>,
    client: &ClientLabel,
) -> BatchResult {
    let failed =
        |problem: Problem| BatchResult { status: problem.status.as_u16(), error: Some(problem.error), pending: None };
    let plan = match plan {
        Ok(plan) => plan,
        Err(error) => return failed(error.into()),
    };
    match submit_plan(projector, &plan, client).await {
        Ok(Some(_)) => BatchResult { status: 200, error: None, pending: None },
        Ok(None) => BatchResult { status: 202, error: None, pending: Some(json!(projector.pending_part_of(&plan))) },
        Err(problem) => failed(problem),
    }
}

/// Reach a state or a scene on several projectors at the same time
///
/// If a name or a value is wrong for any of them, nothing is sent.
#[utoipa::path(post, path = "/api/batch", request_body = Batch,
    responses((status = 200, description = "What came of each", body = HashMap<String, BatchResult>), ErrorResponses))]
async fn batch(
    State(api): State<ApiState>,
    Extension(client): Extension<ClientLabel>,
    JsonBody(batch): JsonBody<Batch>,
) -> Result<Response, Problem> {
    let settings = batch.settings.as_ref().map(plan_from).transpose()?;
    if settings.is_none() && batch.scene.is_none() {
        return Err(Problem::bad_request("give `settings`, `scene` or both"));
    }
    let mut plans = Vec::new();
    for name in &batch.projectors {
        let projector = api.find(name)?;
        let scene = batch.scene.as_ref().map_or(Ok(Plan::new()), |scene| projector.scene(scene));
        let plan = match (scene, &settings) {
            // A scene of which the model can do nothing lights no lamp, and holds nothing else up.
            (Err(error), Some(settings))
                if error.kind == RequestErrorKind::Refused
                    && asks_for_more_than_power_on(projector.model(), settings) =>
            {
                Ok(settings.clone())
            }
            (scene, _) => scene.map(|scene| scene.and(settings.clone().unwrap_or_default())),
        };
        match &plan {
            Ok(plan) => plan
                .check(projector.model())
                .map_err(|error| Problem::bad_request(format!("{}: {error}", projector.name)))?,
            Err(error) if error.kind == RequestErrorKind::Refused => {}
            Err(error) => return Err(error.clone().into()),
        }
        plans.push((projector, plan));
    }
    let results = join_all(plans.iter().map(|(projector, plan)| batch_result(projector, plan.clone(), &client))).await;
    let verdicts =
        plans.iter().zip(results).map(|((projector, _), batch_result)| (projector.name.as_str(), json!(batch_result)));
    Ok(Json(verdicts.collect::<serde_json::Value>()).into_response())
}

/// Reach a scene of the rooms file
#[utoipa::path(post, path = "/api/projectors/{name}/scenes/{scene}",
    params(("name" = String, Path), ("scene" = String, Path, example = "film")),
    responses(
        (status = 200, description = "Done", body = ProjectorState),
        (status = 202, description = "Pending, until warm-up or cooling is over", body = ProjectorState),
        ErrorResponses))]
async fn scene(
    State(api): State<ApiState>,
    PathParams((name, scene)): PathParams<(String, String)>,
    Extension(client): Extension<ClientLabel>,
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    respond_to_plan(projector, &projector.scene(&scene)?, &client).await
}

/// The settings and the keys of its model, and its scenes
#[utoipa::path(get, path = "/api/projectors/{name}/controls", params(("name" = String, Path)),
    responses((status = 200, description = "What the model has", body = Controls), ErrorResponses))]
async fn controls(
    State(api): State<ApiState>,
    PathParams(name): PathParams<String>,
) -> Result<Json<Controls>, Problem> {
    Ok(Json(Controls::of(api.find(&name)?)))
}

/// Press a key
#[utoipa::path(post, path = "/api/projectors/{name}/commands/{command}",
    params(("name" = String, Path), ("command" = String, Path, example = "menu")),
    responses((status = 200, description = "The projector took it", body = Pressed), ErrorResponses))]
async fn press(
    State(api): State<ApiState>,
    PathParams((name, key)): PathParams<(String, String)>,
    Extension(ClientLabel(who)): Extension<ClientLabel>,
) -> Result<Json<Pressed>, Problem> {
    let projector = api.find(&name)?;
    respond_to_key(projector, projector.press(&key, &who)?).await
}

/// Add to a number, stopping at its limit
#[utoipa::path(post, path = "/api/projectors/{name}/adjust/{setting}",
    params(("name" = String, Path), ("setting" = String, Path, example = "volume")), request_body = Adjustment,
    responses((status = 200, description = "The new value", body = Pressed), ErrorResponses))]
async fn adjust(
    State(api): State<ApiState>,
    PathParams((name, setting)): PathParams<(String, String)>,
    JsonBody(Adjustment { by }): JsonBody<Adjustment>,
) -> Result<Json<Pressed>, Problem> {
    let projector = api.find(&name)?;
    respond_to_key(projector, projector.owner.adjust(&setting, by)).await
}

/// Turn a switch over
#[utoipa::path(post, path = "/api/projectors/{name}/toggle/{setting}",
    params(("name" = String, Path), ("setting" = String, Path, example = "mute")),
    responses((status = 200, description = "The new value", body = Pressed), ErrorResponses))]
async fn toggle(
    State(api): State<ApiState>,
    PathParams((name, setting)): PathParams<(String, String)>,
    Extension(ClientLabel(who)): Extension<ClientLabel>,
) -> Result<Json<Pressed>, Problem> {
    let projector = api.find(&name)?;
    respond_to_key(projector, projector.toggle(&setting, &who)).await
}

/// Follow every projector
///
/// The event `state` has what /api/projectors gives. `change` has `projector`, and those of its members that are new.
/// `failure` has `projector`, `setting`, `error` and `may_have_run`.
#[utoipa::path(get, path = "/api/events",
    responses((status = 200, description = "Server-sent events", content_type = "text/event-stream"), ErrorResponses))]
async fn events(State(api): State<ApiState>) -> Result<Response, Problem> {
    api.events.stream()
}
