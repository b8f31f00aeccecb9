//! Works out which projector a command is for, from the options, the environment and the rooms file.

use super::target::TargetProjector;
use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, RUN_DOCTOR};
use crate::rooms;
use crate::rooms::Scenes;
use crate::support::env::{self, non_empty_env};
use crate::support::output;
use projector_core::{Event, Model, Options, models};
use projector_table::names;

/// A port to open when the model may be unknown.
pub struct PortSettings {
    pub port: String,
    pub options: Options,
    pub model: Option<&'static Model>,
}

impl GlobalArgs {
    fn has_port_or_model(&self) -> bool {
        self.port.is_some() || self.model.is_some() || self.spec.is_some()
    }

    /// The rooms that `--name` or `--all` selects, or `None` if neither is given.
    fn selected_rooms(&self) -> CliResult<Option<Vec<TargetProjector>>> {
        if self.name.is_none() && !self.all {
            return Ok(None);
        }
        if self.name.is_some() && self.all {
            return Err(CliError::usage("give --name or --all, not both"));
        }
        if self.has_port_or_model() {
            return Err(CliError::usage(
                "the rooms file gives the port and the model; drop --port, --model and --spec",
            ));
        }
        let rooms = rooms::open(self.config.as_deref())?;
        Ok(Some(rooms.select(self.name.as_deref())?))
    }

    /// The room that `--name` selects. `--all` is an error.
    fn named_room(&self) -> CliResult<Option<TargetProjector>> {
        if self.all && self.name.is_none() {
            return Err(CliError::usage("this command works on one projector; use --name in place of --all"));
        }
        Ok(self.selected_rooms()?.and_then(|mut rooms| rooms.pop()))
    }

    /// The room that `--name` selects. If no option or variable selects a projector, the only one in the rooms file.
    fn named_or_only_room(&self) -> CliResult<Option<TargetProjector>> {
        if self.has_port_or_model() || self.name.is_some() || self.all || env::selects_projector() {
            return self.named_room();
        }
        let Ok(path) = rooms::path(self.config.as_deref()) else { return Ok(None) };
        if self.config.is_none() && !path.exists() {
            return Ok(None);
        }
        let mut rooms = rooms::open(Some(&path))?;
        if rooms.projectors.len() > 1 {
            let known = names::shortlist("", rooms.names());
            return Err(CliError::usage(format!("which projector? Give --name with one of {known}; or give --all")));
        }
        Ok(rooms.projectors.pop())
    }

    /// The scenes of the target's rooms file. For any other target, those of `--config` or of the default file.
    pub fn scenes(&self, target: Option<&TargetProjector>) -> CliResult<Scenes> {
        match target.and_then(|target| target.scenes.clone()) {
            Some(scenes) => Ok(scenes),
            None => Ok(rooms::open(self.config.as_deref())?.scenes),
        }
    }

    /// The models of the selected projectors, or all models if the selection is missing or wrong.
    pub fn possible_models(&self) -> Vec<&'static Model> {
        if let Ok(model) = self.model() {
            return vec![model];
        }
        if let Ok(Some(rooms)) = self.selected_rooms() {
            return rooms.iter().map(|room| room.model).collect();
        }
        models::all().collect()
    }

    /// The model from `--spec` or `--model`.
    pub fn model_from_options(&self) -> CliResult<Option<&'static Model>> {
        match (&self.spec, &self.model) {
            (Some(_), Some(_)) => Err(CliError::usage("give --model or --spec, not both")),
            (Some(file), None) => Ok(Some(models::load(file)?)),
            (None, Some(id)) => Ok(Some(models::find(id)?)),
            (None, None) => Ok(None),
        }
    }

    /// The model from `--name`, `--spec`, `--model` or the environment.
    pub fn model_if_given(&self) -> CliResult<Option<&'static Model>> {
        if let Some(room) = self.named_room()? {
            return Ok(Some(room.model));
        }
        if let Some(model) = self.model_from_options()? {
            return Ok(Some(model));
        }
        match non_empty_env("PROJECTOR_MODEL") {
            Some(id) => Ok(Some(models::find(&id)?)),
            None => Ok(None),
        }
    }

    pub fn model(&self) -> CliResult<&'static Model> {
        if let Some(room) = self.named_or_only_room()? {
            return Ok(room.model);
        }
        self.model_if_given()?.ok_or_else(|| {
            CliError::usage(format!(
                "which model? Give --model or set PROJECTOR_MODEL. {}{RUN_DOCTOR}",
                models::advice()
            ))
        })
    }

    /// The port from `--port` or the environment.
    fn direct_port(&self) -> CliResult<String> {
        self.port.clone().or_else(|| non_empty_env("PROJECTOR_PORT")).ok_or_else(|| {
            CliError::usage(
                "which port? Give --port or set PROJECTOR_PORT: a serial port (`projector ports` lists them), \
                 tcp://HOST:PORT or emulator. After `projector setup`, give neither a port nor a model",
            )
        })
    }

    pub fn port_settings(&self) -> CliResult<PortSettings> {
        if let Some(room) = self.named_or_only_room()? {
            let options = self.client_options(Some(&room));
            return Ok(PortSettings { port: room.port, options, model: Some(room.model) });
        }
        Ok(PortSettings {
            port: self.direct_port()?,
            options: self.client_options(None),
            model: self.model_if_given()?,
        })
    }

    pub fn target(&self) -> CliResult<TargetProjector> {
        match self.named_or_only_room()? {
            Some(room) => Ok(room),
            None => Ok(TargetProjector::new(self.direct_port()?, self.model()?)),
        }
    }

    pub fn targets(&self) -> CliResult<Vec<TargetProjector>> {
        match self.selected_rooms()? {
            Some(rooms) => Ok(rooms),
            None => Ok(vec![self.target()?]),
        }
    }

    /// The options for the core's client. The command line overrides the rooms file.
    pub fn client_options(&self, target: Option<&TargetProjector>) -> Options {
        self.client_options_with_observer(target, |_| {})
    }

    /// The same, and `observer` is called with every event, whether or not `-v` prints it.
    pub fn client_options_with_observer(
        &self,
        target: Option<&TargetProjector>,
        observer: impl Fn(&Event) + Send + Sync + 'static,
    ) -> Options {
        let is_verbose = self.verbose > 0;
        let prefix = match target.and_then(|target| target.name.as_ref()) {
            Some(name) if self.all => format!("{name}: "),
            _ => String::new(),
        };
        let mut options = Options::new().reword_errors(crate::error::in_own_words).observer(move |event| {
            if is_verbose && matches!(event, Event::Sent(_) | Event::Received(_) | Event::Holding(_)) {
                output::print_stderr(format_args!("{prefix}{event}"));
            }
            observer(event);
        });
        if let Some(timeout) = self.timeout.or(target.and_then(|target| target.timeout)) {
            options = options.timeout(timeout);
        }
        if let Some(form) = self.crc.or(target.and_then(|target| target.crc)) {
            options = options.crc_form(form);
        }
        if self.assume_standby || target.is_some_and(|target| target.assumes_standby) {
            options = options.assume_standby();
        }
        options
    }

    pub fn allows_partial(&self, target: &TargetProjector) -> bool {
        self.allow_partial || target.allows_partial
    }
}
