//! Which projector is meant: by options, by the environment, or by its name in the rooms file.

use crate::args::{GlobalArgs, MqttArgs};
use crate::error::{CliError, CliResult};
use crate::target::{Target, non_empty_env};
use crate::{output, rooms, rooms::Scenes};
use projector_core::{Event, Model, Options, models};
use projector_table::names;

impl GlobalArgs {
    /// The rooms that `--name` or `--all` select, if either is given.
    fn rooms(&self) -> CliResult<Option<Vec<Target>>> {
        let direct = self.port.is_some() || self.model.is_some() || self.spec.is_some();
        match (&self.name, self.all) {
            (None, false) => Ok(None),
            (Some(_), true) => Err(CliError::usage("give --name or --all, not both")),
            _ if direct => {
                Err(CliError::usage("the rooms file gives the port and the model; drop --port, --model and --spec"))
            }
            (name, _) => rooms::open(self.config.as_deref())?.select(name.as_deref()).map(Some),
        }
    }

    fn room(&self) -> CliResult<Option<Target>> {
        if self.all && self.name.is_none() {
            return Err(CliError::usage("this command works on one projector; use --name in place of --all"));
        }
        Ok(self.rooms()?.and_then(|mut rooms| rooms.pop()))
    }

    /// The room that is named, or if nothing at all is chosen, the only one in the rooms file.
    fn named_or_only_room(&self) -> CliResult<Option<Target>> {
        let is_given = self.port.is_some() || self.model.is_some() || self.spec.is_some() || self.name.is_some();
        if is_given
            || self.all
            || non_empty_env("PROJECTOR_PORT").or_else(|| non_empty_env("PROJECTOR_MODEL")).is_some()
        {
            return self.room();
        }
        let Some(path) = rooms::path(self.config.as_deref()).ok().filter(|path| self.config.is_some() || path.exists())
        else {
            return Ok(None);
        };
        let mut rooms = rooms::open(Some(&path))?;
        if rooms.projectors.len() > 1 {
            let known = names::shortlist("", rooms.names());
            return Err(CliError::usage(format!("which projector? Give --name with one of {known}; or give --all")));
        }
        Ok(rooms.projectors.pop())
    }

    /// The scenes of a projector's own rooms file, or else of the one that `--config` or the usual place has.
    pub fn scenes(&self, target: Option<&Target>) -> CliResult<Scenes> {
        let own = target.and_then(|target| target.scenes.clone());
        own.map_or_else(|| Ok(rooms::open(self.config.as_deref())?.scenes), Ok)
    }

    /// The models that the options may mean: the chosen ones, or else all. It never fails.
    pub fn possible_models(&self) -> Vec<&'static Model> {
        let of_rooms = |_| self.rooms().ok().flatten().map(|rooms| rooms.iter().map(|room| room.model).collect());
        self.model().map_or_else(of_rooms, |model| Some(vec![model])).unwrap_or_else(|| models::all().collect())
    }

    /// The command's name with its options, for a line to paste.
    pub fn command_prefix(&self) -> Vec<String> {
        let [config, spec] =
            [&self.config, &self.spec].map(|path| path.as_ref().map(|path| path.display().to_string()));
        let (timeout, crc) =
            (self.timeout.map(|time| time.as_secs_f64().to_string()), self.crc.map(|form| form.name().into()));
        let values = [&config, &self.name, &self.port, &self.model, &spec, &timeout, &crc];
        let options =
            ["--config", "--name", "--port", "--model", "--spec", "--timeout", "--crc"].into_iter().zip(values);
        let given = options.filter_map(|(option, value)| Some([option.into(), value.clone()?])).flatten();
        let flags = [("--all", self.all), ("--json", self.json)].into_iter().filter(|(_, is_given)| *is_given);
        ["projector".into()].into_iter().chain(given).chain(flags.map(|(flag, _)| flag.into())).collect()
    }

    pub fn model_if_given(&self) -> CliResult<Option<&'static Model>> {
        if let Some(room) = self.room()? {
            return Ok(Some(room.model));
        }
        Ok(match (&self.spec, &self.model) {
            (Some(_), Some(_)) => return Err(CliError::usage("give --model or --spec, not both")),
            (Some(file), None) => Some(models::load(file)?),
            (None, id) => {
                id.clone().or_else(|| non_empty_env("PROJECTOR_MODEL")).map(|id| models::find(&id)).transpose()?
            }
        })
    }

    pub fn model(&self) -> CliResult<&'static Model> {
        if let Some(room) = self.named_or_only_room()? {
            return Ok(room.model);
        }
        self.model_if_given()?.ok_or_else(|| {
            CliError::usage(format!("which model? Give --model or set PROJECTOR_MODEL. {}", models::advice()))
        })
    }

    fn direct_port(&self) -> CliResult<String> {
        self.port.clone().or_else(|| non_empty_env("PROJECTOR_PORT")).ok_or_else(|| {
            CliError::usage(
                "which port? Give --port or set PROJECTOR_PORT: a serial port (`projector ports` lists them), \
                 tcp://HOST:PORT or emulator. After `projector setup`, give neither a port nor a model",
            )
        })
    }

    /// The port, its options, and the model if one is known.
    pub fn port_settings(&self) -> CliResult<(String, Options, Option<&'static Model>)> {
        match self.named_or_only_room()? {
            Some(room) => Ok((room.port.clone(), self.options(Some(&room), |_| {}), Some(room.model))),
            None => Ok((self.direct_port()?, self.options(None, |_| {}), self.model_if_given()?)),
        }
    }

    pub fn target(&self) -> CliResult<Target> {
        if let Some(room) = self.named_or_only_room()? {
            return Ok(room);
        }
        let (port, model) = (self.direct_port()?, self.model()?);
        Ok(Target {
            name: None,
            port,
            model,
            spec: None,
            timeout: None,
            crc: None,
            pjlink: None,
            pjlink_password: None,
            mqtt: MqttArgs::default(),
            scenes: None,
        })
    }

    pub fn targets(&self) -> CliResult<Vec<Target>> {
        self.rooms()?.map_or_else(|| Ok(vec![self.target()?]), Ok)
    }

    /// The client's options. `observe` gets every event, besides what `-v` prints.
    pub fn options(&self, target: Option<&Target>, observe: impl Fn(&Event) + Send + Sync + 'static) -> Options {
        let name = target.and_then(|target| target.name.as_ref()).filter(|_| self.all);
        let (verbose, prefix) = (self.verbose > 0, name.map(|name| format!("{name}: ")).unwrap_or_default());
        let mut options = Options::new().observer(move |event| {
            if verbose && matches!(event, Event::Sent(_) | Event::Received(_) | Event::Holding(_)) {
                output::print_stderr(format_args!("{prefix}{event}"));
            }
            observe(event);
        });
        if let Some(timeout) = self.timeout.or(target.and_then(|target| target.timeout)) {
            options = options.timeout(timeout);
        }
        match self.crc.or(target.and_then(|target| target.crc)) {
            Some(form) => options.crc_form(form),
            None => options,
        }
    }
}
