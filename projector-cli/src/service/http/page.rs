//! Serves the page's static files, which are embedded in the program.

use axum::http::header::CONTENT_TYPE;
use axum::{Router, routing::get};

/// Each file's path, its type and its content.
macro_rules! files {
    ($($kind:literal: $($name:literal),*;)*) => {
        &[$($((concat!("/", $name), $kind, include_bytes!(concat!("page/", $name)))),*),*]
    };
}

const FILES: &[(&str, &str, &[u8])] = files! {
    "text/html; charset=utf-8": "index.html";
    "text/css; charset=utf-8": "page.css", "remote.css", "overview.css";
    "text/javascript; charset=utf-8": "batch.js", "projector-routes.js", "confirm.js", "controls.js", "dom.js", "feedback.js",
        "focus.js", "keys.js", "main.js", "outcomes.js", "overview.js", "power.js", "remote.js", "room-row.js",
        "scrolling.js", "fetch.js", "slider.js", "stream.js", "summaries.js", "token.js", "words.js";
    "application/manifest+json": "manifest.json";
    "image/svg+xml": "icon.svg";
    "image/png": "icon-192.png", "icon-512.png";
};

pub fn router() -> Router {
    let mut router = Router::new();
    for &(path, kind, content) in FILES {
        let path = path.trim_end_matches("index.html");
        router = router.route(path, get(move || async move { ([(CONTENT_TYPE, kind)], content) }));
    }
    router
}
