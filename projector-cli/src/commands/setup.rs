//! `projector setup`: asks for the port, identifies the model, and adds the projector to the rooms file.

use super::doctor::{Diagnosis, Verdict};
use super::{doctor, serial_ports};
use crate::args::GlobalArgs;
use crate::did_you_mean;
use crate::error::{CliError, CliResult, EXIT_REFUSED, EXIT_UNREACHABLE};
use crate::rooms::target::TargetProjector;
use crate::rooms::{self, NewRoom, Rooms};
use crate::support::output::{Spinner, Stream, Tone, paint, print_json, print_prose, print_stderr};
use crate::support::{env, prompt};
use projector_core::{Model, Options, Quirk, models, vocabulary::POWER};
use projector_table::text::tidy;
use projector_table::{Parts, names};
use serde_json::json;
use std::path::{self, Path};

const DEFAULT_NAME: &str = "main";

pub fn run(global: &GlobalArgs) -> CliResult {
    if global.all {
        return Err(CliError::usage("setup adds one projector; drop --all"));
    }
    let path = rooms::path(global.config.as_deref())?;
    let rooms = rooms::load_or_empty(&path)?;
    let given_model = global.model_from_options()?;
    let given_name = global.name.as_deref().map(tidy);
    let port = match &global.port {
        Some(port) => port.clone(),
        None => ask_for_port()?,
    };
    if let Some(room) = room_on_port(&rooms, &port, given_name.as_deref()) {
        check_same_room(&rooms, room, given_name.as_deref(), given_model)?;
        check_same_options(global, &rooms, room)?;
        return print_result(global, &rooms, room.label(), "is already in");
    }
    if let Some(name) = &given_name {
        check_new_name(&rooms, name)?;
    }

    print_stderr(format_args!("Reading from {}. This changes nothing on the projector.", tidy(&port)));
    let spinner = Spinner::start(global, "reading");
    let diagnosis = doctor::examine(&port, given_model, &global.client_options(None))?;
    drop(spinner);
    print_diagnosis(&diagnosis, given_model);
    if let Err(error) = check_diagnosis(&diagnosis, given_model) {
        let is_interactive = global.port.is_none() || given_model.is_none() || given_name.is_none();
        let question = format!("So far {}. Add it all the same?", error.message);
        let adds_anyway = global.yes || (is_interactive && prompt::ask_yes_no(&question));
        if !adds_anyway {
            let message = format!("{}. Nothing was saved; --yes adds it all the same", error.message);
            return Err(CliError { message, ..error });
        }
    }

    let model_name = match given_model {
        Some(model) => name_to_save(model, global.model.as_deref().unwrap_or_default()),
        None => choose_model(&diagnosis)?,
    };
    let name = match given_name {
        Some(name) => name,
        None => ask_for_name(&rooms)?,
    };
    let spec = match &global.spec {
        Some(spec) if rooms::is_system_file(&path) => {
            let copy = rooms::copy_spec_for_service(spec)?;
            print_stderr(format_args!("note: the service reads a copy of the spec, {}", copy.display()));
            Some(copy)
        }
        spec => spec.clone(),
    };
    // Another `setup` may have changed the file while this one was asking its questions.
    let rooms = rooms::add(&path, &new_room(global, &name, &port, &model_name, spec.as_deref()), |current| {
        if let Some(room) = room_on_port(current, &port, None) {
            return Err(CliError::usage(format!("that port has been added meanwhile, as {:?}", room.label())));
        }
        check_new_name(current, &name)
    })?;
    print_result(global, &rooms, &name, "is now in")
}

/// Asks a question that must be answered. `option` is the option that would answer it.
fn ask_required(question: &str, option: &str) -> CliResult<String> {
    prompt::ask(question)
        .ok_or_else(|| CliError::usage(format!("the question was not answered, so nothing was saved; give {option}")))
}

/// Asks the user to pick from a numbered list. Returns the choice with the typed number, or else the typed text.
/// If there is only one choice, it is the default.
fn pick(question: &str, choices: &[&str], option: &str) -> CliResult<String> {
    let question = if choices.len() == 1 { format!("{question} [1]") } else { question.into() };
    loop {
        let answer = ask_required(&question, option)?;
        if answer.is_empty() {
            match choices {
                [only] => return Ok((*only).into()),
                _ => continue,
            }
        }
        return Ok(match answer.parse::<usize>() {
            Ok(number) if (1..=choices.len()).contains(&number) => choices[number - 1].into(),
            _ => answer,
        });
    }
}

fn ask_for_port() -> CliResult<String> {
    let ports = serial_ports::all();
    if ports.is_empty() {
        print_stderr("No serial port was found. Plug the adapter in and run this again.");
    } else {
        print_stderr("The serial ports:");
    }
    for (port, number) in ports.iter().zip(1..) {
        print_stderr(format_args!("{number:>3}  {}", port.stable_name));
        let description = port.description();
        if !description.is_empty() {
            print_stderr(format_args!("     {}", Stream::Err.paint(Tone::Dim, description)));
        }
    }
    print_stderr("For a serial bridge type tcp://HOST:PORT, and to try things out type emulator.");
    let names: Vec<_> = ports.iter().map(|port| port.stable_name.as_str()).collect();
    loop {
        let port = pick("Which port has the projector?", &names, "--port")?;
        // This checks the port's syntax and opens nothing, so any model will do.
        if let Some(any_model) = models::all().next()
            && let Err(error) = Options::new().open_later(&port, any_model)
        {
            print_stderr(format_args!("error: {error}"));
        } else if port.parse::<usize>().is_ok() {
            print_stderr(format_args!("error: no port has the number {port}"));
        } else if cfg!(unix) && !port.contains(':') && port != "emulator" && !Path::new(&port).exists() {
            print_stderr(format_args!("error: there is no port {port:?}; type a number, or a whole path"));
        } else {
            return Ok(port);
        }
    }
}

/// The room that already uses `port`. Each emulator is a separate projector, so for one the name must match too.
fn room_on_port<'a>(rooms: &'a Rooms, port: &str, name: Option<&str>) -> Option<&'a TargetProjector> {
    let identity = projector_core::port_identity(port);
    let is_emulator = port.eq_ignore_ascii_case("emulator");
    rooms.projectors.iter().find(|room| {
        projector_core::port_identity(&room.port) == identity && (!is_emulator || name == Some(room.label()))
    })
}

/// Fails if the given name or model contradicts the room that already uses the port.
fn check_same_room(rooms: &Rooms, room: &TargetProjector, name: Option<&str>, model: Option<&Model>) -> CliResult {
    if name.is_none_or(|name| names::same(name, room.label())) && model.is_none_or(|model| model == room.model) {
        return Ok(());
    }
    Err(CliError::usage(format!(
        "that port is already the {} called {:?}; to change that, edit {}",
        room.model.name(),
        room.label(),
        rooms.path.display()
    )))
}

/// Fails if an option is given that the room which already uses the port does not have, since it would not be saved.
fn check_same_options(global: &GlobalArgs, rooms: &Rooms, room: &TargetProjector) -> CliResult {
    let is_telnet = |port: &str| port.to_lowercase().starts_with("rfc2217:");
    let keys = [
        ("port", global.port.as_deref().is_some_and(|port| is_telnet(port) != is_telnet(&room.port))),
        ("timeout", global.timeout.is_some() && global.timeout != room.timeout),
        ("crc", global.crc.is_some() && global.crc != room.crc),
        ("assume-standby", global.assume_standby && !room.assumes_standby),
        ("allow-partial", global.allow_partial && !room.allows_partial),
    ];
    let Some((key, _)) = keys.into_iter().find(|(_, differs)| *differs) else { return Ok(()) };
    let (name, path) = (room.label(), rooms.path.display());
    Err(CliError::usage(format!("that port is already {name:?}; to change its {key}, edit {path}")))
}

fn check_new_name(rooms: &Rooms, name: &str) -> CliResult {
    if names::squash(name).is_empty() {
        return Err(CliError::usage("a name needs a letter or a digit"));
    }
    if let Some(room) = rooms.find(name) {
        return Err(CliError::usage(format!(
            "{:?} is already the projector on {}; choose another name, or edit {}",
            room.label(),
            tidy(&room.port),
            rooms.path.display()
        )));
    }
    Ok(())
}

fn print_diagnosis(diagnosis: &Diagnosis, given_model: Option<&Model>) {
    print_stderr(doctor::finding_line(diagnosis, Stream::Err));
    // To a unit that answers, the doctor's advice is about telling the models apart. Setup asks for the model instead.
    if diagnosis.verdict != Verdict::Live {
        for advice in &diagnosis.advice {
            print_stderr(format_args!("- {advice}"));
        }
    } else if let Some(advice) = given_model.and_then(|given| doctor::better_fit(&diagnosis.models, given)) {
        print_stderr(format_args!("- {advice}"));
    }
}

/// Fails if no projector answered, or if the one that did is clearly not `given_model`.
fn check_diagnosis(diagnosis: &Diagnosis, given_model: Option<&Model>) -> CliResult {
    if diagnosis.verdict != Verdict::Live {
        let may_be_in_standby =
            diagnosis.verdict == Verdict::Silence && given_model.is_some_and(|model| model.has(Quirk::SilentStandby));
        if may_be_in_standby {
            return Ok(());
        }
        return Err(CliError::new(EXIT_UNREACHABLE, "no projector was reached"));
    }
    let Some(model) = given_model else { return Ok(()) };
    // Old firmware lacks some reads, so only a mismatch in the reply to the power read counts against the model.
    let power_reply_differs =
        diagnosis.models.iter().any(|(other, misfits)| *other == model && misfits.contains(&POWER));
    let fitting = doctor::fitting_models(diagnosis);
    if power_reply_differs && !fitting.is_empty() {
        let message = format!("it does not answer as a {}, but as one of: {}", model.name(), fitting.join(", "));
        return Err(CliError::new(EXIT_REFUSED, message));
    }
    Ok(())
}

/// The model's name for the rooms file. A projector without a table keeps its own name, and not that of the model that
/// stands in for it, so that it gets its table once a release has one.
fn name_to_save(model: &Model, typed: &str) -> String {
    for name in model.parts().stands_in_for.iter() {
        if names::same(typed, name) || names::same(typed, &format!("{} {name}", model.maker())) {
            return name.to_lowercase();
        }
    }
    model.id().into()
}

/// Gives the model's name for the rooms file.
fn choose_model(diagnosis: &Diagnosis) -> CliResult<String> {
    let mut ids = doctor::fitting_models(diagnosis);
    if ids.is_empty() {
        ids.extend(diagnosis.recommended.iter().map(|model| model.id()));
    }
    match ids[..] {
        [only] => return Ok(only.into()),
        [] => ids.extend(models::all().map(Model::id)),
        _ => ids.sort(),
    }
    print_stderr("These models may fit:");
    for (id, number) in ids.iter().zip(1..) {
        print_stderr(format_args!("{number:>3}  {}", models::find(id)?.title()));
    }
    loop {
        let answer = pick("Which is named on its case? Type its number or its name:", &ids, "--model")?;
        match models::find(&answer) {
            Ok(model) => return Ok(name_to_save(model, &answer)),
            Err(error) => print_stderr(format_args!("error: {error}")),
        }
    }
}

fn ask_for_name(rooms: &Rooms) -> CliResult<String> {
    let is_default_free = rooms.find(DEFAULT_NAME).is_none();
    let mut question = "What shall it be called?".to_owned();
    if is_default_free {
        question += &format!(" [{DEFAULT_NAME}]");
    }
    loop {
        let mut name = ask_required(&question, "--name")?;
        if name.is_empty() && is_default_free {
            name = DEFAULT_NAME.into();
        }
        match check_new_name(rooms, &name) {
            Ok(()) => return Ok(name),
            Err(error) => print_stderr(format_args!("error: {}", error.message)),
        }
    }
}

/// The entry for the rooms file. Its paths are absolute, so that it works from any folder.
fn new_room(global: &GlobalArgs, name: &str, port: &str, model_name: &str, spec: Option<&Path>) -> NewRoom {
    let absolute = |path: &Path| path::absolute(path).unwrap_or_else(|_| path.into()).to_string_lossy().into_owned();
    let mut room = NewRoom::new(name);
    if cfg!(unix) && Path::new(port).exists() {
        room.add_text("port", &absolute(Path::new(port)));
    } else {
        room.add_text("port", port);
    }
    match spec {
        Some(file) => room.add_text("spec", &absolute(file)),
        None => room.add_text("model", model_name),
    }
    if let Some(timeout) = global.timeout {
        room.add_number("timeout", timeout.as_secs_f64());
    }
    if let Some(form) = global.crc {
        room.add_text("crc", form.name());
    }
    if global.assume_standby {
        room.add_flag("assume-standby");
    }
    if global.allow_partial {
        room.add_flag("allow-partial");
    }
    room
}

/// Says that the room is in the file, and which commands to try next. `verb` is "is now in" or "is already in".
fn print_result(global: &GlobalArgs, rooms: &Rooms, name: &str, verb: &str) -> CliResult {
    let room =
        rooms.find(name).ok_or_else(|| CliError::usage("the rooms file has changed meanwhile; run this again"))?;
    if let Some(port) = serial_ports::all().iter().find(|port| port.name == room.port && port.stable_name != port.name)
    {
        print_stderr(format_args!(
            "note: {} may be another adapter after a restart; its stable name is {}",
            port.name, port.stable_name
        ));
    }
    if global.json {
        let config = rooms.path.to_string_lossy();
        return print_json(json!({ "name": name, "port": room.port, "model": room.model.id(), "config": config }));
    }
    let mut options = GlobalArgs { config: global.config.clone(), ..GlobalArgs::default() };
    if rooms.projectors.len() > 1 || env::selects_projector() {
        options.name = Some(name.into());
    }
    let on = did_you_mean::command_line(&options, ["on"]);
    let status = did_you_mean::command_line(&options, ["status"]);
    let service_advice = if rooms::is_system_file(&rooms.path) {
        "\n\nTo start the service, or to have it read the file again:\n\n  sudo systemctl enable projector\n  sudo systemctl restart projector"
    } else if global.config.is_none() && rooms::has_system_folder() {
        "\n\nThe system's service reads its own file. For that, run `sudo projector setup`."
    } else {
        ""
    };
    let name = paint(Tone::Bold, name);
    let title = room.model.title();
    let path = rooms.path.display();
    print_prose(format_args!("\n{name}, a {title}, {verb} {path}. Try:\n\n  {on}\n  {status}{service_advice}"))
}
