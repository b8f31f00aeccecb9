//! The API's routes. The handlers' doc comments and attributes are published in `openapi.json`.

use super::connections::ClientLabel;
use super::controls::Controls;
use super::error_response::{JsonBody, PathParams, Problem};
use super::events::EventHub;
use super::schemas::{
    self, Adjustment, AllProjectors, Batch, BatchResult, Pressed, ProjectorState, RequestedSettings, SettingValue,
};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_error::{RequestError, RequestErrorKind};
use crate::service::requests::asks_for_more_than_power_on;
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

/// A request that is neither done nor pending after this long is withdrawn.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);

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
    projectors: Arc<[ProjectorHandle]>,
    events: EventHub,
}

pub fn router(projectors: &[ProjectorHandle]) -> Router {
    let projectors: Arc<[ProjectorHandle]> = projectors.into();
    // A handler's name is its operation id, which generated clients depend on.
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
    replace_one_of_with_any_of(&mut document);
    let no_route = |status| async move { Problem::new(status, "there is no such route; /api/openapi.json lists them") };
    router
        .route("/api/openapi.json", get(|| async { Json(document) }))
        .fallback(move || no_route(StatusCode::NOT_FOUND))
        .method_not_allowed_fallback(move || no_route(StatusCode::METHOD_NOT_ALLOWED))
        .with_state(ApiState { events: EventHub::new(projectors.clone()), projectors })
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

/// Waits for a call's result. If the client hangs up, the ticket is dropped, which withdraws what has not been sent.
async fn await_ticket<T>(projector: &ProjectorHandle, ticket: Ticket<T>) -> Result<T, RequestError> {
    let error = match tokio::time::timeout(REQUEST_TIMEOUT, ticket.result()).await {
        Ok(Ok(result)) => return Ok(result),
        Ok(Err(error)) => error.into(),
        Err(_) => RequestError {
            kind: RequestErrorKind::Unavailable,
            message: "the projector was too busy to finish in time; look before you try again".into(),
            may_have_run: true,
        },
    };
    projector.count_failure(&error);
    Err(error)
}

async fn respond_to_key(projector: &ProjectorHandle, ticket: Ticket<Option<Value>>) -> Result<Json<Pressed>, Problem> {
    Ok(Json(Pressed { value: await_ticket(projector, ticket).await? }))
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

enum PlanProgress {
    Done(Report),
    /// It will run when warm-up or cooling is over.
    Pending,
}

async fn submit_plan(projector: &ProjectorHandle, plan: &Plan, client: &ClientLabel) -> Result<PlanProgress, Problem> {
    let ticket = projector.request(plan, &client.0).map_err(RequestError::from)?;
    let Begun::Done(report) = await_ticket(projector, ticket).await? else { return Ok(PlanProgress::Pending) };
    match report.error() {
        Some(error) => Err(Problem::from(RequestError::from(error)).with_results(json!(report))),
        None => Ok(PlanProgress::Done(report)),
    }
}

async fn respond_to_plan(projector: &ProjectorHandle, plan: &Plan, client: &ClientLabel) -> Result<Response, Problem> {
    let progress = submit_plan(projector, plan, client).await?;
    let mut body = schemas::projector_json(projector);
    match progress {
        PlanProgress::Done(report) => {
            body["results"] = json!(report);
            Ok(Json(body).into_response())
        }
        PlanProgress::Pending => Ok((StatusCode::ACCEPTED, Json(body)).into_response()),
    }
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

/// One projector's part of a batch.
struct BatchItem<'a> {
    projector: &'a ProjectorHandle,
    /// An error here fails this projector alone.
    plan: Result<Plan, RequestError>,
}

impl<'a> BatchItem<'a> {
    /// Combines the scene and the settings for one projector. An error fails the whole batch.
    fn new(projector: &'a ProjectorHandle, scene: Option<&str>, settings: &Plan) -> Result<Self, Problem> {
        let model = projector.model();
        let plan = match scene.map(|name| projector.scene_plan(name)) {
            None => settings.clone(),
            Some(Ok(scene)) => scene.and(settings.clone()),
            // The model supports none of the scene's settings. The other settings still apply, but the projector is
            // not switched on if that is all they ask for.
            Some(Err(error)) if error.kind == RequestErrorKind::Refused => {
                if !asks_for_more_than_power_on(model, settings) {
                    return Ok(Self { projector, plan: Err(error) });
                }
                settings.clone()
            }
            Some(Err(error)) => return Err(error.into()),
        };
        plan.check(model).map_err(|error| Problem::bad_request(format!("{}: {error}", projector.name)))?;
        Ok(Self { projector, plan: Ok(plan) })
    }

    async fn run(&self, client: &ClientLabel) -> BatchResult {
        let failed = |problem: Problem| BatchResult {
            status: problem.status.as_u16(),
            error: Some(problem.error),
            pending: None,
        };
        let plan = match &self.plan {
            Ok(plan) => plan,
            Err(error) => return failed(error.clone().into()),
        };
        match submit_plan(self.projector, plan, client).await {
            Ok(PlanProgress::Done(_)) => BatchResult { status: 200, error: None, pending: None },
            Ok(PlanProgress::Pending) => {
                BatchResult { status: 202, error: None, pending: Some(json!(self.projector.pending_part_of(plan))) }
            }
            Err(problem) => failed(problem),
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
    let results = join_all(items.iter().map(|item| item.run(&client))).await;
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
) -> Result<Response, Problem> {
    let projector = api.find(&name)?;
    respond_to_plan(projector, &projector.scene_plan(&scene)?, &client).await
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
    Extension(ClientLabel(client)): Extension<ClientLabel>,
) -> Result<Json<Pressed>, Problem> {
    let projector = api.find(&name)?;
    respond_to_key(projector, projector.press(&key, &client)?).await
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
    Extension(ClientLabel(client)): Extension<ClientLabel>,
) -> Result<Json<Pressed>, Problem> {
    let projector = api.find(&name)?;
    respond_to_key(projector, projector.toggle(&setting, &client)).await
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
