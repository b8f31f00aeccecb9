//! Which projector is meant: by options, by the environment, or by its name in the rooms file.

use crate::args::{Global, Mqtt};
use crate::failure::{Failure, Outcome};
use crate::target::{Target, from_env};
use crate::{output, rooms};
use projector_core::{Event, Model, Options, models};

impl Global {
    /// The rooms that `--name` or `--all` select, if either is given.
    fn rooms(&self) -> Outcome<Option<Vec<Target>>> {
        let direct = self.port.is_some() || self.model.is_some() || self.spec.is_some();
        match (&self.name, self.all) {
            (None, false) => Ok(None),
            (Some(_), true) => Err(Failure::usage("give --name or --all, not both")),
            _ if direct => {
                Err(Failure::usage("the rooms file gives the port and the model; drop --port, --model and --spec"))
            }
            (name, _) => rooms::select(self.config.as_deref(), name.as_deref()).map(Some),
        }
    }

    fn room(&self) -> Outcome<Option<Target>> {
        if self.all && self.name.is_none() {
            return Err(Failure::usage("this command works on one projector; use --name in place of --all"));
        }
        Ok(self.rooms()?.and_then(|mut rooms| rooms.pop()))
    }

    pub fn model_if_given(&self) -> Outcome<Option<&'static Model>> {
        if let Some(room) = self.room()? {
            return Ok(Some(room.model));
        }
        Ok(match (&self.spec, &self.model) {
            (Some(_), Some(_)) => return Err(Failure::usage("give --model or --spec, not both")),
            (Some(file), None) => Some(models::load(file)?),
            (None, id) => id.clone().or_else(|| from_env("PROJECTOR_MODEL")).map(|id| models::find(&id)).transpose()?,
        })
    }

    pub fn model(&self) -> Outcome<&'static Model> {
        self.model_if_given()?.ok_or_else(|| {
            Failure::usage(format!("which model? Give --model or set PROJECTOR_MODEL. {}", models::advice()))
        })
    }

    fn direct_port(&self) -> Outcome<String> {
        self.port.clone().or_else(|| from_env("PROJECTOR_PORT")).ok_or_else(|| {
            Failure::usage(
                "which port? Give --port or set PROJECTOR_PORT: a serial port (`projector ports` lists them), \
                 tcp://HOST:PORT or emulator. For a projector in the rooms file, give --name or --all",
            )
        })
    }

    /// The port and its options, with no need for a model.
    pub fn line(&self) -> Outcome<(String, Options)> {
        match self.room()? {
            Some(room) => Ok((room.port.clone(), self.options(Some(&room), |_| {}))),
            None => Ok((self.direct_port()?, self.options(None, |_| {}))),
        }
    }

    pub fn target(&self) -> Outcome<Target> {
        if let Some(room) = self.room()? {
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
            mqtt: Mqtt::default(),
        })
    }

    pub fn targets(&self) -> Outcome<Vec<Target>> {
        self.rooms()?.map_or_else(|| Ok(vec![self.target()?]), Ok)
    }

    /// The client's options. `observe` gets every event, besides what `-v` prints.
    pub fn options(&self, target: Option<&Target>, observe: impl Fn(&Event) + Send + Sync + 'static) -> Options {
        let name = target.and_then(|target| target.name.as_ref()).filter(|_| self.all);
        let (verbose, prefix) = (self.verbose > 0, name.map(|name| format!("{name}: ")).unwrap_or_default());
        let mut options = Options::new().observer(move |event| {
            if verbose && matches!(event, Event::Sent(_) | Event::Received(_) | Event::Holding(_)) {
                output::note(format_args!("{prefix}{event}"));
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
