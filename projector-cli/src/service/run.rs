//! Starts and stops the service. Everything that can fail is done first, so that a failed start sends nothing.

use super::http::{HttpListener, RequestLog};
use super::mqtt::{Broker, MqttFrontEnd};
use super::pjlink::{self, PjlinkListener};
use super::projector_handle::ProjectorHandle;
use super::{state_file::StateFile, state_file_writer::StateFileWriter, tokio_runtime};
use crate::args::{GlobalArgs, PjlinkArgs, ServeArgs};
use crate::error::{CliError, CliResult};
use crate::rooms::target::TargetProjector;
use crate::support::output::{background, print_stderr};
use crate::support::shutdown::ShutdownSignal;
use crate::support::{listen, open_file_limit};
use futures_util::future::join_all;
use projector_core::owner::{Polling, Ticket};
use std::time::{Duration, Instant};
use tokio::task::spawn_blocking;

/// How long the front ends wait for the first reads before they start, so that the first client finds a state.
const FIRST_READS_TIMEOUT: Duration = Duration::from_secs(2);

/// `projector serve`: HTTP, and MQTT and PJLink if they are configured.
pub fn serve(global: &GlobalArgs, args: &ServeArgs) -> CliResult {
    let pjlink_address = pjlink::address_from_option(global, args.pjlink.as_deref(), "--pjlink")?;
    let targets = global.targets()?;
    background::start().map_err(CliError::cannot_start_thread)?;
    warn_of_scenes(&targets);
    let broker = Broker::from_args(&args.mqtt, &targets)?;
    raise_open_file_limit(&targets, broker.is_some())?;
    let http_listener = HttpListener::open(args)?;
    let mut pjlink_listeners = Vec::new();
    for target in &targets {
        pjlink_listeners.push(match pjlink_address.or(target.pjlink) {
            Some(address) => Some(PjlinkListener::open(address, target, &args.pjlink_options)?),
            None => None,
        });
    }
    let runtime = tokio_runtime::build()?;
    let shutdown = ShutdownSignal::install()?;
    let state_file = StateFile::open();

    let mut projectors = Vec::new();
    for target in targets {
        projectors.push(ProjectorHandle::start(global, target, Polling::Everything, &state_file)?);
    }
    let state_file_writer = StateFileWriter::start(state_file, &projectors, shutdown.clone())?;
    runtime.block_on(async {
        // The MQTT handshake takes a second, so it runs during the first reads.
        let mqtt = broker.map(|broker| MqttFrontEnd::start(broker, &projectors));
        let requests = RequestLog::default();
        let resuming = projectors.iter().map(|projector| projector.resume_requests(requests.follower_of_resumed()));
        let _ = tokio::time::timeout(FIRST_READS_TIMEOUT, join_all(resuming.map(Ticket::result))).await;
        wait_for_first_reads(projectors.clone()).await;
        http_listener.serve(&projectors, requests)?;
        for (listener, projector) in pjlink_listeners.into_iter().zip(&projectors) {
            if let Some(listener) = listener {
                listener.serve(projector)?;
            }
        }
        if let Some(mqtt) = &mqtt {
            mqtt.announce();
        }
        let _ = spawn_blocking(move || shutdown.wait()).await;
        CliResult::Ok(())
    })?;
    // Dropping the runtime would wait for a DNS look-up of the broker that is still running.
    runtime.shutdown_background();
    close(&projectors, state_file_writer);
    Ok(())
}

async fn wait_for_first_reads(projectors: Vec<ProjectorHandle>) {
    let deadline = Instant::now() + FIRST_READS_TIMEOUT;
    let waiting = spawn_blocking(move || {
        for projector in &projectors {
            projector.wait_for_first_reads(deadline);
        }
    });
    let _ = waiting.await;
}

/// Fails if the projectors would leave no descriptors for clients.
fn raise_open_file_limit(targets: &[TargetProjector], has_broker: bool) -> CliResult {
    /// A port, its socket for other programs, and the lock of its turn.
    const FOR_A_PORT: u64 = 3;
    const FOR_THE_REST: u64 = 64;
    // Each projector may have many PJLink connections.
    let limit = open_file_limit::raise(targets.len() * pjlink::MAX_CONNECTIONS / 4);
    let mut needed = FOR_THE_REST;
    for target in targets {
        needed += if target.is_emulated() { 0 } else { FOR_A_PORT };
        needed += u64::from(has_broker) + u64::from(target.pjlink.is_some());
    }
    match limit {
        Some(limit) if limit < needed => Err(CliError::usage(format!(
            "serving {} projectors takes at least {needed} open files, and this process's limit is {limit}; raise it \
             with `ulimit -n`, or with LimitNOFILE under systemd",
            targets.len()
        ))),
        _ => Ok(()),
    }
}

/// Logs the scenes' mistakes at start-up. Otherwise one would show only when somebody used the scene.
fn warn_of_scenes(targets: &[TargetProjector]) {
    // All the targets come from one rooms file, and have the same scenes.
    let Some(scenes) = targets.first().and_then(|target| target.scenes.as_ref()) else { return };
    let models: Vec<_> = targets.iter().map(|target| target.model).collect();
    for mistake in scenes.mistakes(&models) {
        log::warn!("{mistake}");
    }
}

/// `projector pjlink`: PJLink only, for the projectors that have an address.
pub fn serve_pjlink(global: &GlobalArgs, args: &PjlinkArgs) -> CliResult {
    let given_address = pjlink::address_from_option(global, args.listen.as_deref(), "--listen")?;
    let default_address = if global.all { None } else { Some(listen::PJLINK) };
    let targets = global.targets()?;
    background::start().map_err(CliError::cannot_start_thread)?;
    raise_open_file_limit(&targets, false)?;
    let mut listeners = Vec::new();
    for target in targets {
        match given_address.or(target.pjlink).or(default_address) {
            Some(address) => listeners.push((PjlinkListener::open(address, &target, &args.pjlink_options)?, target)),
            None => print_stderr(format_args!("{}: not served, because it has no pjlink address", target.label())),
        }
    }
    if listeners.is_empty() {
        return Err(CliError::usage(format!(
            "nothing to serve; add pjlink = \"{}\" to a projector in the rooms file",
            listen::PJLINK
        )));
    }
    let shutdown = ShutdownSignal::install()?;
    let state_file = StateFile::open();

    let mut projectors = Vec::new();
    for (listener, target) in listeners {
        let projector = ProjectorHandle::start(global, target, Polling::Essentials, &state_file)?;
        // PJLink has no way to tell a client what came of a request.
        drop(projector.resume_requests(|_, _, _| {}));
        listener.serve(&projector)?;
        projectors.push(projector);
    }
    let state_file_writer = StateFileWriter::start(state_file, &projectors, shutdown.clone())?;
    shutdown.wait();
    close(&projectors, state_file_writer);
    Ok(())
}

/// Closes all the owners in parallel, and waits for the last write of the state file.
fn close(projectors: &[ProjectorHandle], state_file_writer: StateFileWriter) {
    let tickets: Vec<_> = projectors.iter().map(|projector| projector.owner.close()).collect();
    for ticket in tickets {
        let _ = ticket.wait();
    }
    state_file_writer.finish();
}
