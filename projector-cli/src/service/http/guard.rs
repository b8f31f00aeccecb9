//! Who may ask: the token, and the checks that keep other sites' pages out.

use super::problem::Problem;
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
    ("content-security-policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub struct Guard {
    token: Option<String>,
    /// This computer's names, which no other site can have.
    own_names: [String; 3],
}

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

impl Guard {
    pub fn new(token: Option<String>) -> Self {
        let name = gethostname::gethostname().to_string_lossy().into_owned();
        Self { token, own_names: ["localhost".into(), format!("{name}.local"), name] }
    }

    pub fn protect(self, router: Router) -> Router {
        router.layer(from_fn_with_state(Arc::new(self), judge))
    }

    fn check(&self, request: &Request) -> Result<(), Problem> {
        let (headers, is_api) = (request.headers(), request.uri().path().starts_with("/api"));
        let host = text(headers, "host").unwrap_or_default();
        let is_own = |origin: &str| origin.split_once("://").is_some_and(|(_, site)| site.eq_ignore_ascii_case(host));
        // A browser leaves the origin out of some reads.
        let is_foreign_read = is_api && matches!(text(headers, "sec-fetch-site"), Some("cross-site" | "same-site"));
        if is_foreign_read || !text(headers, "origin").is_none_or(is_own) {
            return Err(Problem::new(StatusCode::FORBIDDEN, "another site's page may not use this service"));
        }
        match &self.token {
            Some(token) if is_api && !bears(headers, token) => Err(Problem::new(
                StatusCode::UNAUTHORIZED,
                "the token is missing or wrong; send the header Authorization: Bearer TOKEN",
            )),
            None if !self.is_this_computer(host) => Err(Problem::new(
                StatusCode::FORBIDDEN,
                "without a token, only this computer's own name or address may be used; set PROJECTOR_TOKEN for others",
            )),
            _ => Ok(()),
        }
    }

    /// Another site can point its own name at this computer, and its page would then count as ours.
    fn is_this_computer(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host();
        name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
            || self.own_names.iter().any(|own| own.eq_ignore_ascii_case(name))
    }
}

fn bears(headers: &HeaderMap, token: &str) -> bool {
    let given = text(headers, "authorization").and_then(|value| value.split_once(' '));
    given.is_some_and(|(scheme, given)| {
        scheme.eq_ignore_ascii_case("bearer") && given.trim().as_bytes().ct_eq(token.as_bytes()).into()
    })
}

async fn judge(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = match guard.check(&request) {
        Ok(()) => next.run(request).await,
        Err(problem) => problem.into_response(),
    };
    if response.status() == StatusCode::UNAUTHORIZED {
        response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
    }
    for (name, value) in SAFETY_HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
