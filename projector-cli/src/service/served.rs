//! A projector that is being served.

use super::diary::Diary;
use super::journal::Journal;
use super::memory::Memory;
use crate::args::GlobalArgs;
use crate::error::CliResult;
use crate::target::Target;
use projector_core::owner::{Notice, Owner, Polling, State};
use projector_core::vocabulary::POWER;
use projector_core::{Model, Value};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Three attempts at a read must fit into the 2 s that PJLink allows, and a change should show within as long.
const TIMEOUT: Duration = Duration::from_millis(500);

#[derive(Clone)]
pub struct Served {
    /// Its room's name, or else its model's id.
    pub name: String,
    pub target: Target,
    pub owner: Owner,
    journal: Arc<Mutex<Journal>>,
    diary: Arc<Mutex<Diary>>,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Served {
    pub fn start(global: &GlobalArgs, target: Target, polling: Polling, memory: &Memory) -> CliResult<Self> {
        let target = Target { timeout: target.timeout.or(Some(TIMEOUT)), ..target };
        let projector = global.options(Some(&target), |_| {}).open_later(&target.port, target.model)?;
        let served = Self {
            name: target.name.clone().unwrap_or_else(|| target.model.id().into()),
            journal: Arc::new(Mutex::new(Journal::new(target.model, memory.recall(&target)))),
            diary: Arc::new(Mutex::new(Diary::new(target.label().into()))),
            owner: Owner::start_shared(projector, polling)?,
            target,
        };
        served.keep_books();
        Ok(served)
    }

    /// This is the owner's first subscriber, so the fronts find the journal up to date.
    fn keep_books(&self) {
        let (journal, diary) = (self.journal.clone(), self.diary.clone());
        self.owner.subscribe(move |notice| {
            lock(&journal).take(notice);
            lock(&diary).take(notice);
        });
        // The owner may have been quicker.
        let (mut journal, mut diary, state) = (self.journal(), self.diary(), self.owner.state());
        if state.is_reachable().is_some() {
            let contact = state.trouble().cloned().map_or(Notice::Reachable, Notice::Unreachable);
            journal.take(&contact);
            diary.take(&contact);
        }
        state.values().iter().for_each(|(name, value)| journal.take_value(name, Some(value)));
        diary.take_power(state.get(POWER));
    }

    pub fn journal(&self) -> MutexGuard<'_, Journal> {
        lock(&self.journal)
    }

    /// For a subscriber, which must not keep the owner alive.
    pub fn shared_journal(&self) -> Arc<Mutex<Journal>> {
        self.journal.clone()
    }

    pub fn diary(&self) -> MutexGuard<'_, Diary> {
        lock(&self.diary)
    }

    /// The value in this state, or else the one from before the restart.
    pub fn last_known(&self, state: &State, setting: &str) -> Option<Value> {
        state.get(setting).cloned().or_else(|| self.journal().recall(setting).cloned())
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
