//! A projector that is being served.

use crate::args::Global;
use crate::failure::Outcome;
use crate::target::Target;
use log::{info, warn};
use projector_core::owner::{Notice, Owner, Polling, State};
use projector_core::{ErrorKind, Model};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Three attempts at a read must fit into the 2 s that PJLink allows, and a change should show within as long.
const TIMEOUT: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Served {
    /// Its room's name, or else its model's id.
    pub name: String,
    pub target: Target,
    pub owner: Owner,
}

impl Served {
    pub fn start(global: &Global, target: Target, polling: Polling) -> Outcome<Self> {
        let target = Target { timeout: target.timeout.or(Some(TIMEOUT)), ..target };
        let projector = global.options(Some(&target), |_| {}).open_later(&target.port, target.model)?;
        let owner = Owner::start_shared(projector, polling)?;
        log_troubles(&owner, target.label().to_owned());
        Ok(Self { name: target.name.clone().unwrap_or_else(|| target.model.id().into()), target, owner })
    }

    pub fn await_first_reads(&self, give_up: Instant) {
        let is_known = |state: &State| match state.is_reachable() {
            Some(true) => !self.model().settings().iter().any(|setting| state.is_awaited(setting.name())),
            known => known.is_some(),
        };
        self.owner.wait_for(give_up.saturating_duration_since(Instant::now()), is_known);
    }

    pub fn model(&self) -> &'static Model {
        self.owner.model()
    }

    /// Its room's name, or else its model's in full.
    pub fn title(&self) -> String {
        self.target.name.clone().unwrap_or_else(|| self.model().title())
    }
}

fn log_troubles(owner: &Owner, label: String) {
    let trouble_so_far = owner.state().trouble().inspect(|error| warn!("{label}: {error}")).is_some();
    let was_lost = AtomicBool::new(trouble_so_far);
    owner.subscribe(move |notice| match notice {
        Notice::Unreachable(error) if !was_lost.swap(true, Relaxed) => warn!("{label}: {error}"),
        Notice::Reachable if was_lost.swap(false, Relaxed) => info!("{label}: the projector answers again"),
        Notice::Failed { setting, error, .. } if error.kind() != ErrorKind::Interrupted => {
            warn!("{label}: {setting}: {error}")
        }
        _ => {}
    });
}
