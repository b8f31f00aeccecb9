//! A projector that is being served.

use super::audit_log::AuditLog;
use super::history::History;
use super::state_file::StateFile;
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::mutex::lock;
use crate::target::Target;
use projector_core::owner::{Notice, Owner, Polling, State};
use projector_core::vocabulary::POWER;
use projector_core::{Model, Value};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// Three attempts at a read must fit into the 2 s that PJLink allows, and a change should show within as long.
const TIMEOUT: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct ProjectorHandle {
    /// Its room's name, or else its model's id.
    pub name: String,
    pub target: Target,
    pub owner: Owner,
    history: Arc<Mutex<History>>,
    audit_log: Arc<Mutex<AuditLog>>,
}

impl ProjectorHandle {
    pub fn start(global: &GlobalArgs, target: Target, polling: Polling, state_file: &StateFile) -> CliResult<Self> {
        let target = Target { timeout: target.timeout.or(Some(TIMEOUT)), ..target };
        let projector = global.client_options(Some(&target)).open_later(&target.port, target.model)?;
        let projector = Self {
            name: target.network_name().into(),
            history: Arc::new(Mutex::new(History::new(target.model, state_file.saved_projector(&target)))),
            audit_log: Arc::new(Mutex::new(AuditLog::new(target.label().into()))),
            owner: Owner::start_shared(projector, polling)?,
            target,
        };
        projector.track_changes();
        Ok(projector)
    }

    /// This is the owner's first subscriber, so the fronts find the journal up to date.
    fn track_changes(&self) {
        let (history, audit_log) = (self.history.clone(), self.audit_log.clone());
        self.owner.subscribe(move |notice| {
            lock(&history).handle_notice(notice);
            lock(&audit_log).handle_notice(notice);
        });
        // The owner may have been quicker.
        let (mut history, mut audit_log, state) = (self.history(), self.audit_log(), self.owner.state());
        if state.is_reachable().is_some() {
            let contact = state.trouble().cloned().map_or(Notice::Reachable, Notice::Unreachable);
            history.handle_notice(&contact);
            audit_log.handle_notice(&contact);
        }
        state.values().iter().for_each(|(name, value)| history.record_value(name, Some(value)));
        audit_log.record_power(state.get(POWER));
    }

    pub fn history(&self) -> MutexGuard<'_, History> {
        lock(&self.history)
    }

    /// For a subscriber, which must not keep the owner alive.
    pub fn shared_history(&self) -> Arc<Mutex<History>> {
        self.history.clone()
    }

    pub fn audit_log(&self) -> MutexGuard<'_, AuditLog> {
        lock(&self.audit_log)
    }

    /// The value in this state, or else the one from before the restart.
    pub fn last_known(&self, state: &State, setting: &str) -> Option<Value> {
        state.get(setting).cloned().or_else(|| self.history().saved_value(setting).cloned())
    }

    pub fn wait_for_first_reads(&self, give_up: Instant) {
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
