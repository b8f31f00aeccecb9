//! Checks every request: the bearer token, and the defences against cross-site requests and DNS rebinding.

use super::error_response::Problem;
use crate::error::{CliError, CliResult};
use crate::service::cause::Cause;
use crate::service::topic_owner::computer_name;
use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderMap, HeaderValue};
use axum::http::{StatusCode, uri::Authority};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use std::net::IpAddr;
use std::sync::Arc;
use subtle::ConstantTimeEq;

const SAFETY_HEADERS: [(&str, &str); 5] = [
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
    // Without this, nginx buffers the event stream.
    ("x-accel-buffering", "no"),
];
/// Our page sends this header.
const PAGE_HEADER: &str = "x-projector-page";

/// Every response carries the service's clock, in milliseconds since 1970.
const CLOCK_HEADER: &str = "x-projector-clock";
/// The time, by the service's clock, at which the page gives up on a request. A request that arrives later is dropped.
const ARRIVE_BY_HEADER: &str = "x-projector-arrive-by";

pub struct AccessControl {
    token: Option<String>,
    /// This computer's own host names, which no other site can use.
    own_names: [String; 4],
    content_policy: HeaderValue,
}

fn header_text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

fn clock_ms() -> i64 {
    chrono::Utc::now().timestamp_millis()
}

impl AccessControl {
    /// `frame_sites` are the sites that may show the page in a frame.
    pub fn new(token: Option<String>, frame_sites: &[String]) -> CliResult<Self> {
        let name = computer_name();
        let short_name = name.split('.').next().unwrap_or_default().to_owned();
        let own_names = ["localhost".into(), format!("{short_name}.local"), short_name, name];

        let sites = frame_sites.iter().map(|site| frame_ancestor(site)).collect::<CliResult<Vec<_>>>()?;
        let ancestors = if sites.is_empty() { "'none'".into() } else { sites.join(" ") };
        let policy = format!("default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors {ancestors}");
        let content_policy = policy.try_into().map_err(|_| CliError::usage("--allow-frame takes ASCII only"))?;
        Ok(Self { token, own_names, content_policy })
    }

    pub fn protect(self, router: Router) -> Router {
        router.layer(from_fn_with_state(Arc::new(self), middleware))
    }

    fn check(&self, request: &Request) -> Result<(), Problem> {
        let headers = request.headers();
        let path = request.uri().path();
        let host = header_text(headers, "host").unwrap_or_default();
        // The page's static files hold nothing private, so they need no token.
        let is_api = path.starts_with("/api") || path == "/metrics";
        if is_api && is_from_another_site(headers, host) {
            let message = "another site's page may not use this service; a proxy must pass the Host header on";
            return Err(Problem::new(StatusCode::FORBIDDEN, message));
        }
        if is_api
            && let Some(token) = &self.token
            && !has_bearer_token(headers, token)
        {
            let message = "the token is missing or wrong; send the header Authorization: Bearer TOKEN";
            return Err(Problem::new(StatusCode::UNAUTHORIZED, message));
        }
        if self.token.is_none() && !self.is_this_computer(host) {
            let message =
                "without a token, only this computer's own name or address may be used; set PROJECTOR_TOKEN for others";
            return Err(Problem::new(StatusCode::FORBIDDEN, message));
        }
        if let Some(text) = header_text(headers, ARRIVE_BY_HEADER)
            && let Ok(deadline) = text.parse::<i64>()
            && deadline < clock_ms()
        {
            return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "the request came too late, and was dropped")
                .because(Cause::TooLate));
        }
        Ok(())
    }

    /// Whether `host` is an IP address or one of this computer's names. This stops DNS rebinding, in which another site
    /// points its own name at this computer so that its page counts as same-origin.
    fn is_this_computer(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host().trim_end_matches('.');
        name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || self.own_names.iter().any(|own| own.eq_ignore_ascii_case(name))
    }
}

/// Validates a site for the `frame-ancestors` directive.
fn frame_ancestor(site: &str) -> CliResult<&str> {
    let site = site.trim_end_matches('/');
    let host = site.strip_prefix("https://").or(site.strip_prefix("http://")).unwrap_or_default();
    if host.chars().all(|c| c.is_ascii_alphanumeric() || "-.:".contains(c)) && host.parse::<Authority>().is_ok() {
        return Ok(site);
    }
    Err(CliError::usage(format!("{site:?} is not a site; write one such as https://ha.example:8123")))
}

/// Whether a browser sent the request for another site's page.
///
/// Comparing `Origin` with `Host` is not enough, because a proxy may rewrite `Host`. But before a page sends another
/// site a header that a form could not send, the browser makes a CORS preflight request, which this service never
/// approves. Such a header therefore proves that the page is ours.
fn is_from_another_site(headers: &HeaderMap, host: &str) -> bool {
    match header_text(headers, "sec-fetch-site") {
        Some("cross-site" | "same-site") => return true,
        Some("same-origin") => return false,
        _ => {}
    }
    let Some(origin) = header_text(headers, "origin") else { return false };
    let origin_host = origin.split_once("://").map_or("", |(_, host)| host);
    if origin_host.eq_ignore_ascii_case(host) || headers.contains_key(PAGE_HEADER) {
        return false;
    }
    let host_lacks_only_port = origin_host.rsplit_once(':').is_some_and(|(name, _)| name.eq_ignore_ascii_case(host));
    let content_type = header_text(headers, "content-type").and_then(|value| value.split(';').next());
    // A browser may add a proxy's Basic credentials by itself, but never a bearer token.
    let has_token = header_text(headers, "authorization").is_some_and(|value| value.starts_with("Bearer "));
    let needed_preflight = content_type == Some("application/json") || has_token;
    !(host_lacks_only_port && needed_preflight)
}

fn has_bearer_token(headers: &HeaderMap, token: &str) -> bool {
    let given = header_text(headers, "authorization").and_then(|value| value.split_once(' '));
    given.is_some_and(|(scheme, given)| {
        scheme.eq_ignore_ascii_case("bearer") && given.trim().as_bytes().ct_eq(token.as_bytes()).into()
    })
}

async fn middleware(State(access_control): State<Arc<AccessControl>>, request: Request, next: Next) -> Response {
    let mut response = match access_control.check(&request) {
        Ok(()) => next.run(request).await,
        Err(problem) => problem.into_response(),
    };
    if response.status() == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    response.headers_mut().insert(header::CONTENT_SECURITY_POLICY, access_control.content_policy.clone());
    response.headers_mut().insert(CLOCK_HEADER, clock_ms().into());
    for (name, value) in SAFETY_HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
