//! Starting and stopping the service. All that can fail comes first, so that a failed start has sent nothing.

use super::projector_handle::ProjectorHandle;
use super::{autosave, http, mqtt, pjlink, state_file::StateFile};
use crate::args::{GlobalArgs, PjlinkArgs, ServeArgs};
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::output::print_stderr;
use crate::{listen, open_file_limit};
use crate::{shutdown::ShutdownSignal, target::Target};
use projector_core::owner::Polling;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use tokio::{runtime::Runtime, task::spawn_blocking};

/// The first reads are waited for this long, so that the first client finds a state.
const FIRST_READS_WITHIN: Duration = Duration::from_secs(2);

pub fn serve(global: &GlobalArgs, options: &ServeArgs) -> CliResult {
    let pjlink_address = pjlink::given_address(global, options.pjlink.as_deref(), "--pjlink")?;
    let targets = global.targets()?;
    open_file_limit::raise(targets.len() * pjlink::MAX_CONNECTIONS / 4);
    warn_of_scenes(&targets);
    let broker = mqtt::Broker::from_args(&options.mqtt, &targets)?;
    let http_listener = http::HttpListener::open(options)?;
    let mut pjlink_listeners = Vec::new();
    for target in &targets {
        let listener = pjlink_address
            .or(target.pjlink)
            .map(|address| pjlink::PjlinkListener::open(address, target, &options.pjlink_options));
        pjlink_listeners.push(listener.transpose()?);
    }
    let (runtime, stop, state_file) = (runtime()?, ShutdownSignal::install()?, StateFile::open());

    let started =
        targets.into_iter().map(|target| ProjectorHandle::start(global, target, Polling::Everything, &state_file));
    let all = started.collect::<CliResult<Vec<_>>>()?;
    let autosave = autosave::start(state_file, all.clone(), stop.clone())?;
    runtime.block_on(async {
        // Finding out whose the topics are takes a second, which need not come after the first reads.
        let on_broker = broker.map(|broker| mqtt::MqttFrontEnd::start(broker, &all));
        let (awaited, give_up) = (all.clone(), Instant::now() + FIRST_READS_WITHIN);
        let _ =
            spawn_blocking(move || awaited.iter().for_each(|projector| projector.wait_for_first_reads(give_up))).await;
        http_listener.serve(&all)?;
        for (listener, projector) in pjlink_listeners.into_iter().zip(&all) {
            listener.map_or(Ok(()), |listener| listener.serve(projector))?;
        }
        on_broker.iter().for_each(mqtt::MqttFrontEnd::announce);
        let _ = spawn_blocking(move || stop.wait()).await;
        CliResult::Ok(())
    })?;
    // A look-up of the broker's name may still be under way.
    runtime.shutdown_background();
    close(&all, autosave);
    Ok(())
}

pub(super) fn runtime() -> CliResult<Runtime> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot start the service: {cause}")))
}

/// Logs the scenes' mistakes at start-up. Otherwise one would show only when somebody used the scene.
fn warn_of_scenes(targets: &[Target]) {
    // All the targets come from one rooms file, and have the same scenes.
    let Some(scenes) = targets.first().and_then(|target| target.scenes.as_ref()) else { return };
    let models: Vec<_> = targets.iter().map(|target| target.model).collect();
    for warning in scenes.warnings(&models) {
        log::warn!("{warning}");
    }
}

/// The service with one front, for the projectors that have an address.
pub fn serve_pjlink(global: &GlobalArgs, options: &PjlinkArgs) -> CliResult {
    let address = pjlink::given_address(global, options.listen.as_deref(), "--listen")?;
    let targets = global.targets()?;
    open_file_limit::raise(targets.len() * pjlink::MAX_CONNECTIONS / 4);
    let mut listeners = Vec::new();
    for target in targets {
        match address.or(target.pjlink).or((!global.all).then_some(listen::PJLINK)) {
            Some(address) => {
                listeners.push((pjlink::PjlinkListener::open(address, &target, &options.pjlink_options)?, target))
            }
            None => print_stderr(format_args!("{}: not served, because it has no pjlink address", target.label())),
        }
    }
    if listeners.is_empty() {
        let usual = listen::PJLINK;
        return Err(CliError::usage(format!(
            "nothing to serve; add pjlink = \"{usual}\" to a projector in the rooms file"
        )));
    }
    let (stop, state_file) = (ShutdownSignal::install()?, StateFile::open());
    let mut all = Vec::new();
    for (listener, target) in listeners {
        all.push(ProjectorHandle::start(global, target, Polling::Essentials, &state_file)?);
        listener.serve(&all[all.len() - 1])?;
    }
    let autosave = autosave::start(state_file, all.clone(), stop.clone())?;
    stop.wait();
    close(&all, autosave);
    Ok(())
}

fn close(all: &[ProjectorHandle], autosave: JoinHandle<()>) {
    let closing: Vec<_> = all.iter().map(|projector| projector.owner.close()).collect();
    closing.into_iter().for_each(|closed| drop(closed.wait()));
    let _ = autosave.join();
}
