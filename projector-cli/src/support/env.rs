//! Environment variables.

use crate::error::{CliError, CliResult};
use projector_table::text;

/// The value of a variable. An empty one counts as unset.
pub fn non_empty_env(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// A secret from the variable `name`, or from the file that `name_FILE` names, as Docker and systemd pass them.
///
/// The file counts for more, since a package's settings may hold a generated value that its user has never seen.
pub fn secret(name: &str) -> CliResult<Option<String>> {
    let Some(path) = std::env::var_os(format!("{name}_FILE")).filter(|path| !path.is_empty()) else {
        return Ok(non_empty_env(name));
    };
    let path = std::path::Path::new(&path);
    let unusable = |why: &str| CliError::usage(format!("{name}_FILE names {}, but {why}", path.display()));
    let bytes = text::read(path).map_err(|cause| unusable(&format!("it cannot be read: {cause}")))?;
    let content = text::decode(&bytes).map_err(|cause| unusable(&cause))?;
    match content.trim_end() {
        "" => Err(unusable("it is empty; put the secret in it")),
        secret if secret.contains('\n') => Err(unusable("it has several lines; put only the secret in it")),
        secret => Ok(Some(secret.into())),
    }
}

/// Whether the environment names a port or a model. If so, the rooms file's only projector is not the default.
pub fn selects_projector() -> bool {
    non_empty_env("PROJECTOR_PORT").is_some() || non_empty_env("PROJECTOR_MODEL").is_some()
}
