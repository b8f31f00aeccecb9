//! Who may ask: the token, and the checks that keep other sites' pages out.

use super::error_response::Problem;
use crate::error::{CliError, CliResult};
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
    // nginx would hold the events back.
    ("x-accel-buffering", "no"),
];
/// Our page sends this header.
const PAGE_HEADER: &str = "x-projector-page";

/// Every answer has the service's clock, in milliseconds. The page says by that clock when it gives a request up.
const CLOCK_HEADER: &str = "x-projector-clock";
const ARRIVE_BY_HEADER: &str = "x-projector-arrive-by";

pub struct AccessControl {
    token: Option<String>,
    /// This computer's names, which no other site can have.
    own_names: [String; 4],
    content_policy: HeaderValue,
}

fn header_text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

fn clock() -> i64 {
    chrono::Utc::now().timestamp_millis()
}

impl AccessControl {
    /// `framers` are the sites that may show the page in a frame.
    pub fn new(token: Option<String>, frame_ancestors: &[String]) -> CliResult<Self> {
        let name = gethostname::gethostname().to_string_lossy().into_owned();
        let short = name.split('.').next().unwrap_or_default().to_owned();
        let frame_ancestors =
            frame_ancestors.iter().map(|site| frame_ancestor(site)).collect::<CliResult<Vec<_>>>()?.join(" ");
        let frame_ancestors = if frame_ancestors.is_empty() { "'none'" } else { &frame_ancestors };
        let policy =
            format!("default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors {frame_ancestors}");
        let content_policy = policy.try_into().map_err(|_| CliError::usage("--allow-frame takes ASCII only"))?;
        Ok(Self { token, own_names: ["localhost".into(), format!("{short}.local"), short, name], content_policy })
    }

    pub fn protect(self, router: Router) -> Router {
        router.layer(from_fn_with_state(Arc::new(self), middleware))
    }

    fn check(&self, request: &Request) -> Result<(), Problem> {
        let (headers, path) = (request.headers(), request.uri().path());
        // The page's own files are the same for everybody.
        let is_api = path.starts_with("/api") || path == "/metrics";
        let host = header_text(headers, "host").unwrap_or_default();
        if is_api && is_from_another_site(headers, host) {
            let message = "another site's page may not use this service; a proxy must pass the Host header on";
            return Err(Problem::new(StatusCode::FORBIDDEN, message));
        }
        match &self.token {
            Some(token) if is_api && !has_bearer_token(headers, token) => Err(Problem::new(
                StatusCode::UNAUTHORIZED,
                "the token is missing or wrong; send the header Authorization: Bearer TOKEN",
            )),
            None if !self.is_this_computer(host) => Err(Problem::new(
                StatusCode::FORBIDDEN,
                "without a token, only this computer's own name or address may be used; set PROJECTOR_TOKEN for others",
            )),
            _ if header_text(headers, ARRIVE_BY_HEADER)
                .and_then(|time| time.parse().ok())
                .is_some_and(|time: i64| time < clock()) =>
            {
                Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "the request came too late, and was dropped"))
            }
            _ => Ok(()),
        }
    }

    /// Another site can point its own name at this computer, and its page would then count as ours.
    fn is_this_computer(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host().trim_end_matches('.');
        name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || self.own_names.iter().any(|own| own.eq_ignore_ascii_case(name))
    }
}

fn frame_ancestor(site: &str) -> CliResult<&str> {
    let site = site.trim_end_matches('/');
    let host = site.strip_prefix("https://").or(site.strip_prefix("http://")).unwrap_or_default();
    let is_plain =
        host.chars().all(|c| c.is_ascii_alphanumeric() || "-.:".contains(c)) && host.parse::<Authority>().is_ok();
    is_plain
        .then_some(site)
        .ok_or_else(|| CliError::usage(format!("{site:?} is not a site; write one such as https://ha.example:8123")))
}

/// A proxy may change `Host`, so that it differs from the `Origin` of our own page.
///
/// Before a page sends another site any header that a form could not, its browser asks that site, and we never agree.
/// So such a header shows that the page is ours.
fn is_from_another_site(headers: &HeaderMap, host: &str) -> bool {
    let site = header_text(headers, "origin").map(|origin| origin.split_once("://").map_or("", |(_, site)| site));
    match (header_text(headers, "sec-fetch-site"), site) {
        (Some("cross-site" | "same-site"), _) => true,
        (Some("same-origin"), _) | (_, None) => false,
        (_, Some(site)) if site.eq_ignore_ascii_case(host) || headers.contains_key(PAGE_HEADER) => false,
        (_, Some(site)) => {
            let lacks_only_port = site.rsplit_once(':').is_some_and(|(name, _)| name.eq_ignore_ascii_case(host));
            let is_json = header_text(headers, "content-type").and_then(|kind| kind.split(';').next())
                == Some("application/json");
            // A browser may add a proxy's own password by itself, but never a token.
            let has_token = header_text(headers, "authorization").is_some_and(|value| value.starts_with("Bearer "));
            !(lacks_only_port && (is_json || has_token))
        }
    }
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
    response.headers_mut().insert(CLOCK_HEADER, clock().into());
    for (name, value) in SAFETY_HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
