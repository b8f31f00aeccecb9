//! The async runtime for HTTP and MQTT.

use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use tokio::runtime::{Builder, Runtime};

pub fn build() -> CliResult<Runtime> {
    let runtime = Builder::new_current_thread().enable_all().build();
    runtime.map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot start the service: {cause}")))
}
