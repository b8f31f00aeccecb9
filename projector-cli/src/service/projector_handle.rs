//! One projector in the service: its owner, its history and its audit log. Each front end holds a clone.

use super::audit_log::AuditLog;
use super::last_known::History;
use super::state_file::StateFile;
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::rooms::target::TargetProjector;
use crate::support::mutex::lock;
use projector_core::owner::{Notice, Owner, Polling, State};
use projector_core::vocabulary::{POWER, TEMPERATURE_ALERT};
use projector_core::{Event, Model, Value};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::{Duration, Instant};

/// The default wait for one reply. Three attempts at a read must fit into the 2 s that PJLink allows for an answer.
const DEFAULT_TIMEOUT: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct ProjectorHandle {
    /// Its room's name, or else its model's id.
    pub name: String,
    pub target: TargetProjector,
    pub owner: Owner,
    pub allows_partial: bool,
    /// Whether the last request for the power switches on, for as long as the state does not show it.
    pub unshown_power_request: Arc<Mutex<Weak<bool>>>,
    /// When a command for each setting last went out.
    commanded_at: Arc<Mutex<HashMap<&'static str, Instant>>>,
    history: Arc<Mutex<History>>,
    audit_log: Arc<Mutex<AuditLog>>,
}

impl ProjectorHandle {
    pub fn start(
        global: &GlobalArgs,
        target: TargetProjector,
        polling: Polling,
        state_file: &StateFile,
    ) -> CliResult<Self> {
        let target = TargetProjector { timeout: target.timeout.or(Some(DEFAULT_TIMEOUT)), ..target };
        let commanded_at = Arc::new(Mutex::new(HashMap::new()));
        let recorded = commanded_at.clone();
        let options = global.client_options_with_observer(Some(&target), move |event| {
            if let Event::Changing(setting) = event {
                lock(&recorded).insert(*setting, Instant::now());
            }
        });
        let projector = options.open_later(&target.port, target.model)?;
        let history = History::new(target.model, state_file.saved_projector(&target), state_file.writer.clone());
        let handle = Self {
            name: target.network_name().into(),
            history: Arc::new(Mutex::new(history)),
            audit_log: Arc::new(Mutex::new(AuditLog::new(target.label().into()))),
            owner: Owner::start_shared(projector, polling)?,
            allows_partial: global.allows_partial(&target),
            unshown_power_request: Arc::default(),
            commanded_at,
            target,
        };
        handle.track_changes();
        Ok(handle)
    }

    /// Subscribes the history and the audit log to the owner. They are its first subscriber, so the history is already
    /// up to date when a front end gets the same notice.
    fn track_changes(&self) {
        let history = self.history.clone();
        let audit_log = self.audit_log.clone();
        self.owner.subscribe(move |notice| {
            lock(&history).handle_notice(notice);
            lock(&audit_log).handle_notice(notice);
        });

        // Catch up on what the owner learned before the subscription.
        let mut history = self.history();
        let mut audit_log = self.audit_log();
        let state = self.owner.state();
        if state.is_reachable().is_some() {
            let notice = match state.trouble() {
                Some(error) => Notice::Unreachable(error.clone()),
                None => Notice::Reachable,
            };
            history.handle_notice(&notice);
            audit_log.handle_notice(&notice);
        }
        let presumption = Notice::PowerPresumed(state.is_power_presumed());
        history.handle_notice(&presumption);
        audit_log.handle_notice(&presumption);
        audit_log.record_temperature(state.get(TEMPERATURE_ALERT));
        for (name, value) in state.values() {
            history.record_value(name, Some(value));
        }
        audit_log.record_power(state.get(POWER));
    }

    pub fn history(&self) -> MutexGuard<'_, History> {
        lock(&self.history)
    }

    /// The history alone, for a subscriber. One that held the whole handle would keep the owner alive for ever.
    pub fn shared_history(&self) -> Arc<Mutex<History>> {
        self.history.clone()
    }

    pub fn audit_log(&self) -> MutexGuard<'_, AuditLog> {
        lock(&self.audit_log)
    }

    pub fn has_sent_command_since(&self, setting: &str, time: Instant) -> bool {
        lock(&self.commanded_at).get(setting).is_some_and(|at| *at >= time)
    }

    /// A setting's value in `state`, or else the one that was saved before the restart.
    pub fn last_known(&self, state: &State, setting: &str) -> Option<Value> {
        state.get(setting).cloned().or_else(|| self.history().saved_value(setting).cloned())
    }

    /// Waits until every setting has been read once, or the projector is known to be unreachable.
    pub fn wait_for_first_reads(&self, deadline: Instant) {
        let is_ready = |state: &State| match state.is_reachable() {
            None => false,
            Some(false) => true,
            Some(true) => !self.model().settings().iter().any(|setting| state.is_awaited(setting.name())),
        };
        self.owner.wait_for(deadline.saturating_duration_since(Instant::now()), is_ready);
    }

    pub fn model(&self) -> &'static Model {
        self.owner.model()
    }

    /// Its room's name, or else its maker and model.
    pub fn title(&self) -> String {
        self.target.name.clone().unwrap_or_else(|| self.model().title())
    }
}
