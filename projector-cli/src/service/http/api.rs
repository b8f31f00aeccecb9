//! The routes. Their comments and attributes become `openapi.json`.

use super::bodies::{self, Adjustment, Batch, Everything, Pressed, Projector, SettingValue, Verdict, Wishes};
use super::controls::Controls;
use super::events::Events;
use super::problem::{Body, Names, Problem};
use super::server::Client;
use crate::service::offer::{Denial, Reason, wants_more_than_light};
use crate::service::served::Served;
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
struct Document;

#[derive(IntoResponses)]
#[allow(dead_code, reason = "it only describes the responses")]
enum Failures {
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
struct Api {
    all: Arc<[Served]>,
    events: Events,
}

pub fn router(all: &[Served]) -> Router {
    let all: Arc<[Served]> = all.into();
    let (router, mut document) = OpenApiRouter::with_openapi(Document::openapi())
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
        .with_state(Api { events: Events::of(all.clone()), all })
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

impl Api {
    fn find(&self, name: &str) -> Result<&Served, Problem> {
        let exact = self.all.iter().find(|served| served.name == name);
        exact.or_else(|| self.all.iter().find(|served| names::same(&served.name, name))).ok_or_else(|| {
            let hint = names::suggestion(name, self.all.iter().map(|served| served.name.as_str()));
            Problem::new(StatusCode::NOT_FOUND, format!("there is no such projector: {hint}/api/projectors lists them"))
        })
    }
}

/// A client that hangs up drops the ticket, which withdraws what has not been sent.
async fn outcome<T>(served: &Served, ticket: Ticket<T>) -> Result<T, Denial> {
    let too_slow = |_| Denial {
        may_have_run: true,
        ..Denial::new(Reason::Unavailable, "the projector was too busy to finish in time; look before you try again")
    };
    let result = tokio::time::timeout(ANSWER_WITHIN, ticket.result()).await.map_err(too_slow);
    result.and_then(|result| Ok(result?)).inspect_err(|denial| served.count(denial))
}

async fn pressed(served: &Served, ticket: Ticket<Option<Value>>) -> Result<Json<Pressed>, Problem> {
    Ok(Json(Pressed { value: outcome(served, ticket).await? }))
}

fn plan_of(Wishes(wishes): &Wishes) -> Result<Plan, Problem> {
    wishes.iter().try_fold(Plan::new(), |plan, (setting, json)| {
        let wrong = |cause| {
            Problem::bad_request(format!("the value of {:?}: {cause}", setting.chars().take(60).collect::<String>()))
        };
        let value = Option::<Value>::deserialize(json).map_err(wrong)?;
        Ok(plan.set(setting, value.ok_or_else(|| Problem::bad_request("null is not a value; leave it out"))?))
    })
}

/// The report, or nothing if the plan is pending.
async fn begin(served: &Served, plan: &Plan, Client(who): &Client) -> Result<Option<Report>, Problem> {
    let ticket = served.request(plan, who).map_err(Denial::from)?;
    let Begun::Done(report) = outcome(served, ticket).await? else { return Ok(None) };
    match report.error() {
        Some(error) => Err(Problem::from(Denial::from(error)).with_results(json!(report))),
        None => Ok(Some(report)),
    }
}

async fn reach(served: &Served, plan: &Plan, client: &Client) -> Result<Response, Problem> {
    let (report, mut answer) = (begin(served, plan, client).await?, bodies::projector(served));
    let Some(report) = report else { return Ok((StatusCode::ACCEPTED, Json(answer)).into_response()) };
    answer["results"] = json!(report);
    Ok(Json(answer).into_response())
}

/// Every projector, by its name
#[utoipa::path(get, path = "/api/projectors",
    responses((status = 200, description = "What is known now", body = HashMap<String, Projector>), Failures))]
async fn list(State(api): State<Api>) -> Response {
    Json(Everything(&api.all)).into_response()
}

/// One projector
#[utoipa::path(get, path = "/api/projectors/{name}", params(("name" = String, Path)),
    responses((status = 200, description = "What is known now", body = Projector), Failures))]
async fn show(State(api): State<Api>, Names(name): Names<String>) -> Result<Response, Problem> {
    Ok(Json(bodies::projector(api.find(&name)?)).into_response())
}

/// Reach a state
#[utoipa::path(patch, path = "/api/projectors/{name}", params(("name" = String, Path)),
    request_body(content = HashMap<String, SettingValue>, example = json!({"power": "on", "volume": 8})),
    responses(
        (status = 200, description = "Done", body = Projector),
        (status = 202, description = "Pending, until warm-up or cooling is over", body = Projector),
        Failures))]
async fn change(
    State(api): State<Api>,
    Names(name): Names<String>,
    Extension(client): Extension<Client>,
    Body(wishes): Body<Wishes>,
) -> Result<Response, Problem> {
    reach(api.find(&name)?, &plan_of(&wishes)?, &client).await
}

async fn verdict(served: &Served, plan: Result<Plan, Denial>, client: &Client) -> Verdict {
    let failed =
        |problem: Problem| Verdict { status: problem.status.as_u16(), error: Some(problem.error), pending: None };
    let plan = match plan {
        Ok(plan) => plan,
        Err(denial) => return failed(denial.into()),
    };
    match begin(served, &plan, client).await {
        Ok(Some(_)) => Verdict { status: 200, error: None, pending: None },
        Ok(None) => Verdict { status: 202, error: None, pending: Some(json!(served.pending_part_of(&plan))) },
        Err(problem) => failed(problem),
    }
}

/// Reach a state or a scene on several projectors at the same time
///
/// If a name or a value is wrong for any of them, nothing is sent.
#[utoipa::path(post, path = "/api/batch", request_body = Batch,
    responses((status = 200, description = "What came of each", body = HashMap<String, Verdict>), Failures))]
async fn batch(
    State(api): State<Api>,
    Extension(client): Extension<Client>,
    Body(batch): Body<Batch>,
) -> Result<Response, Problem> {
    let settings = batch.settings.as_ref().map(plan_of).transpose()?;
    if settings.is_none() && batch.scene.is_none() {
        return Err(Problem::bad_request("give `settings`, `scene` or both"));
    }
    let mut plans = Vec::new();
    for name in &batch.projectors {
        let served = api.find(name)?;
        let scene = batch.scene.as_ref().map_or(Ok(Plan::new()), |scene| served.scene(scene));
        let plan = match (scene, &settings) {
            // A scene of which the model can do nothing lights no lamp, and holds nothing else up.
            (Err(denial), Some(settings))
                if denial.reason == Reason::Refused && wants_more_than_light(served.model(), settings) =>
            {
                Ok(settings.clone())
            }
            (scene, _) => scene.map(|scene| scene.and(settings.clone().unwrap_or_default())),
        };
        match &plan {
            Ok(plan) => {
                plan.check(served.model()).map_err(|error| Problem::bad_request(format!("{}: {error}", served.name)))?
            }
            Err(denial) if denial.reason == Reason::Refused => {}
            Err(denial) => return Err(denial.clone().into()),
        }
        plans.push((served, plan));
    }
    let results = join_all(plans.iter().map(|(served, plan)| verdict(served, plan.clone(), &client))).await;
    let verdicts = plans.iter().zip(results).map(|((served, _), verdict)| (served.name.as_str(), json!(verdict)));
    Ok(Json(verdicts.collect::<serde_json::Value>()).into_response())
}

/// Reach a scene of the rooms file
#[utoipa::path(post, path = "/api/projectors/{name}/scenes/{scene}",
    params(("name" = String, Path), ("scene" = String, Path, example = "film")),
    responses(
        (status = 200, description = "Done", body = Projector),
        (status = 202, description = "Pending, until warm-up or cooling is over", body = Projector),
        Failures))]
async fn scene(
    State(api): State<Api>,
    Names((name, scene)): Names<(String, String)>,
    Extension(client): Extension<Client>,
) -> Result<Response, Problem> {
    let served = api.find(&name)?;
    reach(served, &served.scene(&scene)?, &client).await
}

/// The settings and the keys of its model, and its scenes
#[utoipa::path(get, path = "/api/projectors/{name}/controls", params(("name" = String, Path)),
    responses((status = 200, description = "What the model has", body = Controls), Failures))]
async fn controls(State(api): State<Api>, Names(name): Names<String>) -> Result<Json<Controls>, Problem> {
    Ok(Json(Controls::of(api.find(&name)?)))
}

/// Press a key
#[utoipa::path(post, path = "/api/projectors/{name}/commands/{command}",
    params(("name" = String, Path), ("command" = String, Path, example = "menu")),
    responses((status = 200, description = "The projector took it", body = Pressed), Failures))]
async fn press(
    State(api): State<Api>,
    Names((name, key)): Names<(String, String)>,
    Extension(Client(who)): Extension<Client>,
) -> Result<Json<Pressed>, Problem> {
    let served = api.find(&name)?;
    pressed(served, served.press(&key, &who)?).await
}

/// Add to a number, stopping at its limit
#[utoipa::path(post, path = "/api/projectors/{name}/adjust/{setting}",
    params(("name" = String, Path), ("setting" = String, Path, example = "volume")), request_body = Adjustment,
    responses((status = 200, description = "The new value", body = Pressed), Failures))]
async fn adjust(
    State(api): State<Api>,
    Names((name, setting)): Names<(String, String)>,
    Body(Adjustment { by }): Body<Adjustment>,
) -> Result<Json<Pressed>, Problem> {
    let served = api.find(&name)?;
    pressed(served, served.owner.adjust(&setting, by)).await
}

/// Turn a switch over
#[utoipa::path(post, path = "/api/projectors/{name}/toggle/{setting}",
    params(("name" = String, Path), ("setting" = String, Path, example = "mute")),
    responses((status = 200, description = "The new value", body = Pressed), Failures))]
async fn toggle(
    State(api): State<Api>,
    Names((name, setting)): Names<(String, String)>,
    Extension(Client(who)): Extension<Client>,
) -> Result<Json<Pressed>, Problem> {
    let served = api.find(&name)?;
    pressed(served, served.toggle(&setting, &who)).await
}

/// Follow every projector
///
/// The event `state` has what /api/projectors gives. `change` has `projector`, and those of its members that are new.
/// `failure` has `projector`, `setting`, `error` and `may_have_run`.
#[utoipa::path(get, path = "/api/events",
    responses((status = 200, description = "Server-sent events", content_type = "text/event-stream"), Failures))]
async fn events(State(api): State<Api>) -> Result<Response, Problem> {
    api.events.stream()
}
