//! Environment variables.

/// The value of a variable. An empty one counts as unset.
pub fn non_empty_env(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Whether the environment names a port or a model. If so, the rooms file's only projector is not the default.
pub fn selects_projector() -> bool {
    non_empty_env("PROJECTOR_PORT").is_some() || non_empty_env("PROJECTOR_MODEL").is_some()
}
