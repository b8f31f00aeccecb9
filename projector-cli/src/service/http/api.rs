//! The API's routes. The handlers' doc comments and attributes are published in `openapi.json`.

use super::connections::ClientLabel;
use super::controls::Controls;
use super::error_response::{JsonBody, PathParams, Problem};
use super::events::EventHub;
use super::request_log::{ListedBatch, LoggedRequest, RequestId, RequestLog};
use super::schemas::{
    Adjustment, AllProjectors, Batch, BatchResult, Pressed, ProjectorState, RequestedSettings, SettingValue,
};
use super::submit::{PlanProgress, await_ticket, submit_plan};
use crate::error::FailureKind;
use crate::service::cause::Cause;
use crate::service::outcome::RequestOutcome;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_error::RequestError;
use crate::service::request_label::BatchDetails;
use crate::service::requests::{KeyRequest, requested_power};
use crate::service::state_file::unix_now;
use axum::extract::State;
use axum::http::{Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json, Router, routing::get};
use futures_util::future::join_all;
use projector_core::owner::Ticket;
use projector_core::vocabulary::POWER;
use projector_core::{Plan, Value};
use projector_table::names;
use serde::Deserialize;
use serde_json::json;
use std::sync::Arc;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::{IntoResponses, OpenApi};
use utoipa_axum::{router::OpenApiRouter, routes};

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
    /// It is not done, or only partly: the projector refused or shows another value, or its model lacks a part.
    #[response(status = 409)]
    Refused(Problem),
    /// The body is too large.
    #[response(status = 413)]
    TooLarge(Problem),
    /// The projector is unreachable or has not confirmed it, or too much is waiting for it.
    #[response(status = 503)]
    Unavailable(Problem),
}

#[derive(Clone)]
struct ApiState {
    projectors: Arc<[ProjectorHandle]>,
    events: EventHub,
    requests: RequestLog,
}

pub fn router(projectors: &[ProjectorHandle], requests: RequestLog) -> Router {
    let projectors: Arc<[ProjectorHandle]> = projectors.into();
    // A handler's name is its operation id, which generated clients depend on.
    let (router, mut document) = OpenApiRouter::with_openapi(ApiDocument::openapi())
        .routes(routes!(list))
        .routes(routes!(show, change))
        .routes(routes!(controls))
        .routes(routes!(scene))
        .routes(routes!(batch))
        .routes(routes!(batches))
        .routes(routes!(outcome))
        .routes(routes!(press))
        .routes(routes!(adjust))
        .routes(routes!(toggle))
        .routes(routes!(events))
        .split_for_parts();
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", bearer);
    let mut document = json!(document);
    replace_one_of_with_any_of(&mut document);
    router
        .route("/api/openapi.json", get(|| async { Json(document) }))
        .fallback(|| async {
            Problem::new(StatusCode::NOT_FOUND, "there is no such route; /api/openapi.json lists them")
        })
        .method_not_allowed_fallback(wrong_method)
        .with_state(ApiState { events: EventHub::new(projectors.clone()), requests, projectors })
}

async fn wrong_method(method: Method, uri: Uri) -> Problem {
    let advice = match uri.path().strip_prefix("/api/projectors/") {
        Some(name) if !name.contains('/') => "use PATCH to change the projector, or GET to read it",
        _ => "the header Allow names the method to use",
    };
    Problem::new(StatusCode::METHOD_NOT_ALLOWED, format!("this route does not take {method}; {advice}"))
}

/// Generated clients try null against each branch of a `oneOf`, and fail if two branches accept it.
fn replace_one_of_with_any_of(schema: &mut serde_json::Value) {
    match schema {
        serde_json::Value::Object(members) => {
            if let Some(branches) = members.shift_remove("oneOf") {
                members.insert("anyOf".into(), branches);
            }
            for member in members.values_mut() {
                replace_one_of_with_any_of(member);
            }
        }
        serde_json::Value::Array(items) => {
            for item in items {
                replace_one_of_with_any_of(item);
            }
        }
        _ => {}
    }
}

impl ApiState {
    /// Looks a projector up by its exact name, or else by another spelling of it.
    fn find(&self, name: &str) -> Result<&ProjectorHandle, Problem> {
        let exact = self.projectors.iter().find(|projector| projector.name == name);
        let found = exact.or_else(|| self.projectors.iter().find(|projector| names::same(&projector.name, name)));
        found.ok_or_else(|| {
            let hint = names::suggestion(name, self.projectors.iter().map(|projector| projector.name.as_str()));
            Problem::new(StatusCode::NOT_FOUND, format!("there is no such projector: {hint}/api/projectors lists them"))
        })
    }
}

async fn respond_to_key(projector: &ProjectorHandle, ticket: Ticket<Option<Value>>) -> Result<Response, Problem> {
    Ok(Json(Pressed { value: await_ticket(projector, ticket).await?, request: None }).into_response())
}

fn plan_from(RequestedSettings(settings): &RequestedSettings) -> Result<Plan, Problem> {
    let mut plan = Plan::new();
    for (setting, json) in settings {
        match Option::<Value>::deserialize(json) {
            Ok(Some(value)) => plan = plan.set(setting, value),
            Ok(None) => return Err(Problem::bad_request("null is not a value; leave it out")),
            Err(cause) => {
                let short_name: String = setting.chars().take(60).collect();
                return Err(Problem::bad_request(format!("the value of {short_name:?}: {cause}")));
            }
        }
    }
    Ok(plan)
}

/// Runs a plan for one projector, until it has ended or is pending.
async fn run_plan(
    api: &ApiState,
    projector: &ProjectorHandle,
    plan: Result<Plan, RequestError>,
    id: RequestId,
    client: &ClientLabel,
) -> Result<(PlanProgress, RequestOutcome), Problem> {
    let request = api.requests.begin(id, None, [&projector.name]);
    match submit_plan(projector, &plan, &request, client).await {
        (Ok(progress), outcome) => Ok((progress, outcome)),
        (Err(problem), outcome) => Err(problem.with_outcome(outcome)),
    }
}

fn state_response(projector: &ProjectorHandle, progress: PlanProgress, outcome: RequestOutcome) -> Response {
    let mut body = ProjectorState::of(projector);
    body.request = Some(outcome);
    if let PlanProgress::Done(report) = &progress {
        body.results = Some(json!(report));
    }
    (progress.status(), Json(body)).into_response()
}

fn key_response(value: Option<Value>, progress: PlanProgress, outcome: RequestOutcome) -> Response {
    (progress.status(), Json(Pressed { value, request: Some(outcome) })).into_response()
}

/// Every projector, by its name
#[utoipa::path(get, path = "/api/projectors",
    responses((status = 200, description = "What is known now", body = HashMap<String, ProjectorState>), ErrorResponses))]
async fn list(State(api): State<ApiState>) -> Response {
    Json(AllProjectors(&api.projectors)).into_response()
}

/// One projector
#[utoipa::path(get, path = "/api/projectors/{name}", params(("name" = String, Path)),
    responses((status = 200, description = "What is known now", body = ProjectorState), ErrorResponses))]
async fn show(State(api): State<ApiState>, PathParams(name): PathParams<String>) -> Result<Response, Problem> {
    Ok(Json(ProjectorState::of(api.find(&name)?)).into_response())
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
    id: RequestId,
    JsonBody(settings): JsonBody<RequestedSettings>,
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    let (progress, outcome) = run_plan(&api, projector, Ok(plan_from(&settings)?), id, &client).await?;
    Ok(state_response(projector, progress, outcome))
}

/// One projector's part of a batch.
struct BatchItem<'a> {
    projector: &'a ProjectorHandle,
    /// An error here fails this projector alone.
    plan: Result<Plan, RequestError>,
}

impl<'a> BatchItem<'a> {
    /// Combines the scene and the settings for one projector. An error fails the whole batch.
    fn new(projector: &'a ProjectorHandle, scene: Option<&str>, settings: &Plan) -> Result<Self, Problem> {
        let plan = match scene.map(|name| projector.scene_plan(name, settings)) {
            None => settings.clone(),
            Some(Ok(plan)) => plan,
            Some(Err(error)) if error.kind == FailureKind::Refused => {
                return Ok(Self { projector, plan: Err(error) });
            }
            Some(Err(error)) => return Err(error.into()),
        };
        if let Err(error) = plan.check(projector.model()) {
            return Err(Problem::bad_request(format!("{}: {error}", projector.name)).because(Cause::of(&error)));
        }
        Ok(Self { projector, plan: Ok(plan) })
    }

    async fn run(&self, logged: &LoggedRequest, client: &ClientLabel) -> BatchResult {
        let (progress, request) = submit_plan(self.projector, &self.plan, logged, client).await;
        match progress {
            Ok(PlanProgress::Done(_)) => BatchResult { status: 200, error: None, pending: None, request },
            Ok(PlanProgress::Pending) => {
                let pending = self.plan.as_ref().ok().map(|plan| json!(self.projector.pending_part_of(plan)));
                BatchResult { status: 202, error: None, pending, request }
            }
            Err(problem) => {
                BatchResult { status: problem.status.as_u16(), error: Some(problem.error), pending: None, request }
            }
        }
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
    id: RequestId,
    JsonBody(batch): JsonBody<Batch>,
) -> Result<Response, Problem> {
    if batch.settings.is_none() && batch.scene.is_none() {
        return Err(Problem::bad_request("give `settings`, `scene` or both"));
    }
    let settings = match &batch.settings {
        Some(settings) => plan_from(settings)?,
        None => Plan::new(),
    };
    let mut items = Vec::new();
    for name in &batch.projectors {
        items.push(BatchItem::new(api.find(name)?, batch.scene.as_deref(), &settings)?);
    }
    let switches_on = items.first().and_then(|item| requested_power(item.projector.model(), &settings));
    let details = BatchDetails { scene: batch.scene, switches_on, projectors: items.len(), time: unix_now() };
    let request = api.requests.begin(id, Some(details), items.iter().map(|item| &item.projector.name));
    api.events.announce_batch(&request.id);
    let results = join_all(items.iter().map(|item| item.run(&request, &client))).await;
    let by_name = items.iter().zip(results).map(|(item, result)| (item.projector.name.as_str(), json!(result)));
    Ok(Json(by_name.collect::<serde_json::Value>()).into_response())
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
    id: RequestId,
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    let (progress, outcome) =
        run_plan(&api, projector, projector.scene_plan(&scene, &Plan::new()), id, &client).await?;
    Ok(state_response(projector, progress, outcome))
}

/// The batches that are pending, or were made in the last 15 minutes
#[utoipa::path(get, path = "/api/batches",
    responses((status = 200, description = "The oldest first", body = Vec<ListedBatch>), ErrorResponses))]
async fn batches(State(api): State<ApiState>) -> Json<Vec<ListedBatch>> {
    Json(api.requests.recent_batches())
}

/// The outcome of a recent request, by each projector's name
///
/// A client can choose the id itself, in the header `X-Projector-Request` of that request.
#[utoipa::path(get, path = "/api/requests/{id}", params(("id" = String, Path)),
    responses((status = 200, description = "Where it stands", body = HashMap<String, RequestOutcome>), ErrorResponses))]
async fn outcome(State(api): State<ApiState>, PathParams(id): PathParams<String>) -> Result<Response, Problem> {
    let unknown =
        "there is no such request: it never arrived, it is too old, or it had ended before the service restarted";
    let request = api.requests.find(&id).ok_or_else(|| Problem::new(StatusCode::NOT_FOUND, unknown))?;
    Ok(Json(request.outcomes()).into_response())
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
    responses(
        (status = 200, description = "The projector took it", body = Pressed),
        (status = 202, description = "Power-off is pending, until the projector shows it", body = Pressed),
        ErrorResponses))]
async fn press(
    State(api): State<ApiState>,
    PathParams((name, key)): PathParams<(String, String)>,
    Extension(client): Extension<ClientLabel>,
    id: RequestId,
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    match projector.key_request(&key)? {
        KeyRequest::Press(key) => respond_to_key(projector, projector.owner.press(key)).await,
        KeyRequest::Plan(plan) => {
            let (progress, outcome) = run_plan(&api, projector, Ok(plan), id, &client).await?;
            Ok(key_response(None, progress, outcome))
        }
    }
}

/// Add to a number, stopping at its limit
#[utoipa::path(post, path = "/api/projectors/{name}/adjust/{setting}",
    params(("name" = String, Path), ("setting" = String, Path, example = "volume")), request_body = Adjustment,
    responses((status = 200, description = "The new value", body = Pressed), ErrorResponses))]
async fn adjust(
    State(api): State<ApiState>,
    PathParams((name, setting)): PathParams<(String, String)>,
    JsonBody(Adjustment { by }): JsonBody<Adjustment>,
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    respond_to_key(projector, projector.owner.adjust(&setting, by)).await
}

/// Turn a switch over
#[utoipa::path(post, path = "/api/projectors/{name}/toggle/{setting}",
    params(("name" = String, Path), ("setting" = String, Path, example = "mute")),
    responses(
        (status = 200, description = "The new value", body = Pressed),
        (status = 202, description = "A change of the power is pending, until the projector shows it", body = Pressed),
        ErrorResponses))]
async fn toggle(
    State(api): State<ApiState>,
    PathParams((name, setting)): PathParams<(String, String)>,
    Extension(client): Extension<ClientLabel>,
    id: RequestId,
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    let Some(target) = projector.power_toggle(&setting).inspect_err(|error| projector.count_failure(error))? else {
        return respond_to_key(projector, projector.owner.toggle(&setting)).await;
    };
    let (progress, outcome) = run_plan(&api, projector, Ok(Plan::new().set(POWER, target)), id, &client).await?;
    Ok(key_response(Some(target.into()), progress, outcome))
}

/// Follow every projector
///
/// The event `state` has what /api/projectors gives. `change` has `projector`, and those of its members that are new.
/// `failure` has `projector`, `setting`, `outcome`, `error`, `cause` and `may_have_run`. `batch` has the `id` of a new batch.
#[utoipa::path(get, path = "/api/events",
    responses((status = 200, description = "Server-sent events", content_type = "text/event-stream"), ErrorResponses))]
async fn events(State(api): State<ApiState>) -> Result<Response, Problem> {
    api.events.stream()
}
