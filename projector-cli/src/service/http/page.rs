//! The page's files, which are part of the program.

use axum::http::header::CONTENT_TYPE;
use axum::{Router, routing::get};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: [(&str, &str, &str); 10] = [
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/page.css", "text/css; charset=utf-8", include_str!("page/page.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/service.js", SCRIPT, include_str!("page/service.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/power.js", SCRIPT, include_str!("page/power.js")),
    ("/overview.js", SCRIPT, include_str!("page/overview.js")),
    ("/remote.js", SCRIPT, include_str!("page/remote.js")),
    ("/controls.js", SCRIPT, include_str!("page/controls.js")),
];

pub fn router() -> Router {
    let mut router = Router::new();
    for (path, kind, content) in FILES {
        router = router.route(path, get(move || async move { ([(CONTENT_TYPE, kind)], content) }));
    }
    router
}
