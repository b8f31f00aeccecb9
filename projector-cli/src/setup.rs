//! `setup`: from a cable to an entry in the rooms file.

use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_REFUSED, EXIT_UNREACHABLE};
use crate::output::{Stream, Tone, paint, print_json, print_prose, print_stderr};
use crate::rooms::{self, NewRoom, Rooms};
use crate::target::{Target, non_empty_env};
use crate::{did_you_mean, doctor, prompt, serial_ports};
use projector_codegen::text::tidy;
use projector_core::diagnose::{self, Diagnosis, Verdict};
use projector_core::{Model, Options, Quirk, models, vocabulary::POWER};
use projector_table::names;
use serde_json::json;
use std::path::{self, Path};

const USUAL_NAME: &str = "main";

pub fn run(global: &GlobalArgs) -> CliResult {
    if global.all {
        return Err(CliError::usage("setup adds one projector; drop --all"));
    }
    let path = rooms::path(global.config.as_deref())?;
    let rooms = rooms::load_or_empty(&path)?;
    let given_model = match (&global.model, &global.spec) {
        (Some(_), Some(_)) => return Err(CliError::usage("give --model or --spec, not both")),
        (Some(id), None) => Some(models::find(id)?),
        (None, file) => file.as_ref().map(models::load).transpose()?,
    };
    let given_name = global.name.as_deref().map(tidy);
    let port = global.port.clone().map_or_else(ask_for_port, Ok)?;
    if let Some(room) = rooms
        .projectors
        .iter()
        .find(|room| is_same_port(&room.port, &port, given_name.as_deref() == Some(room.label())))
    {
        return already_there(global, &rooms, room, given_name.as_deref(), given_model);
    }
    given_name.as_deref().and_then(|name| objection(&rooms, name)).map_or(Ok(()), |why| Err(CliError::usage(why)))?;

    print_stderr(format_args!("Reading from {}. This changes nothing on the projector.", tidy(&port)));
    let diagnosis = diagnose::examine(&port, given_model, &global.options(None, |_| {}))?;
    let asks_nothing = global.port.is_some() && given_model.is_some() && given_name.is_some();
    report(global, &diagnosis, given_model, asks_nothing)?;
    let model = given_model.map_or_else(|| choose_model(&diagnosis), Ok)?;
    let name = given_name.map_or_else(|| ask_for_name(&rooms), Ok)?;
    rooms::add(&path, &entry(global, &name, &port, model), |now| {
        let on_port = now.projectors.iter().find(|room| is_same_port(&room.port, &port, false));
        let taken = on_port.map(|room| format!("that port has been added meanwhile, as {:?}", room.label()));
        taken.or_else(|| objection(now, &name)).map_or(Ok(()), |why| Err(CliError::usage(why)))
    })?;
    conclude(global, &rooms::load_or_empty(&path)?, &name, "is now in")
}

fn unanswered(option: &str) -> CliError {
    CliError::usage(format!("the question was not answered, so nothing was saved; give {option}"))
}

/// The answer as it is typed, or the choice whose number it is. No answer takes an only choice.
fn pick(question: &str, choices: &[&str], option: &str) -> CliResult<String> {
    loop {
        let question = if choices.len() == 1 { format!("{question} [1]") } else { question.into() };
        let answer = prompt::ask(&question).ok_or_else(|| unanswered(option))?;
        let number = if answer.is_empty() && choices.len() == 1 { Some(1) } else { answer.parse::<usize>().ok() };
        match number.and_then(|number| choices.get(number.checked_sub(1)?)) {
            Some(choice) => return Ok((*choice).into()),
            None if answer.is_empty() => {}
            None => return Ok(answer),
        }
    }
}

fn ask_for_port() -> CliResult<String> {
    let ports = serial_ports::all();
    print_stderr(if ports.is_empty() {
        "No serial port was found. Plug the adapter in and run this again."
    } else {
        "The serial ports:"
    });
    for (port, number) in ports.iter().zip(1..) {
        print_stderr(format_args!("{number:>3}  {}", port.stable_name));
        Some(port.description())
            .filter(|remark| !remark.is_empty())
            .inspect(|remark| print_stderr(format_args!("     {}", Stream::Err.paint(Tone::Dim, remark))));
    }
    print_stderr("For a serial bridge type tcp://HOST:PORT, and to try things out type emulator.");
    let names: Vec<_> = ports.iter().map(|port| port.stable_name.as_str()).collect();
    loop {
        let port = pick("Which port has the projector?", &names, "--port")?;
        match models::all().next().map(|any| Options::new().open_later(&port, any)) {
            Some(Err(error)) => print_stderr(format_args!("error: {error}")),
            _ if port.parse::<usize>().is_ok() => print_stderr(format_args!("error: no port has the number {port}")),
            _ if cfg!(unix) && !port.contains(':') && port != "emulator" && !Path::new(&port).exists() => {
                print_stderr(format_args!("error: there is no port {port:?}; type a number, or a whole path"))
            }
            _ => return Ok(port),
        }
    }
}

/// Each emulator is a projector of its own.
fn is_same_port(known: &str, given: &str, has_same_name: bool) -> bool {
    let device = |port: &str| Path::new(port).canonicalize().unwrap_or_else(|_| port.into());
    device(known) == device(given) && (has_same_name || !given.eq_ignore_ascii_case("emulator"))
}

fn already_there(
    global: &GlobalArgs,
    rooms: &Rooms,
    room: &Target,
    name: Option<&str>,
    model: Option<&Model>,
) -> CliResult {
    if name.is_none_or(|name| names::same(name, room.label())) && model.is_none_or(|model| model == room.model) {
        return conclude(global, rooms, room.label(), "is already in");
    }
    let (name, model, path) = (room.label(), room.model.name(), rooms.path.display());
    Err(CliError::usage(format!("that port is already the {model} called {name:?}; to change that, edit {path}")))
}

fn objection(rooms: &Rooms, name: &str) -> Option<String> {
    let taken = |room: &Target| {
        format!(
            "{:?} is already the projector on {}; choose another name, or edit {}",
            room.label(),
            tidy(&room.port),
            rooms.path.display()
        )
    };
    if names::squash(name).is_empty() {
        Some("a name needs a letter or a digit".into())
    } else {
        rooms.find(name).map(taken)
    }
}

/// Fails unless a projector answers, or there is a reason to go on without.
fn report(global: &GlobalArgs, diagnosis: &Diagnosis, model: Option<&Model>, asks_nothing: bool) -> CliResult {
    let is_live = diagnosis.verdict == Verdict::Live;
    print_stderr(format_args!(
        "{} {}",
        Stream::Err.paint(if is_live { Tone::Good } else { Tone::Bad }, "Finding:"),
        diagnosis.finding
    ));
    // In standby the model is asked for, so there is no need to switch on.
    let advice = diagnosis.advice.iter().filter(|advice| !advice.starts_with("It refuses most"));
    advice.for_each(|advice| print_stderr(format_args!("- {advice}")));
    let may_be_in_standby =
        diagnosis.verdict == Verdict::Silence && model.is_some_and(|model| model.has(Quirk::SilentStandby));
    let fitting = doctor::fitting(diagnosis);
    // Old firmware lacks some reads, so a given model is doubted only if its kind of status is not the unit's.
    let is_of_its_kind =
        |model: &Model| diagnosis.models.iter().all(|(other, misfits)| *other != model || !misfits.contains(&POWER));
    let failure = match model.filter(|model| is_live && !fitting.is_empty() && !is_of_its_kind(model)) {
        Some(model) => CliError::new(
            EXIT_REFUSED,
            format!("it does not answer as a {}, but as one of: {}", model.name(), fitting.join(", ")),
        ),
        None if is_live || may_be_in_standby => return Ok(()),
        None => CliError::new(EXIT_UNREACHABLE, "no projector was reached"),
    };
    if global.yes || (!asks_nothing && prompt::ask_yes_no(&format!("So far {}. Add it all the same?", failure.message)))
    {
        return Ok(());
    }
    Err(CliError { message: format!("{}. Nothing was saved; --yes adds it all the same", failure.message), ..failure })
}

fn choose_model(diagnosis: &Diagnosis) -> CliResult<&'static Model> {
    let mut ids = doctor::fitting(diagnosis);
    if ids.is_empty() {
        ids.extend(diagnosis.recommended.iter().map(|model| model.id()));
    }
    match ids[..] {
        [only] => return Ok(models::find(only)?),
        [] => ids.extend(models::all().map(Model::id)),
        _ => ids.sort(),
    }
    print_stderr("These models may fit:");
    for (id, number) in ids.iter().zip(1..) {
        print_stderr(format_args!("{number:>3}  {}", models::find(id)?.title()));
    }
    loop {
        match models::find(&pick("Which is named on its case? Type its number or its name:", &ids, "--model")?) {
            Ok(model) => return Ok(model),
            Err(error) => print_stderr(format_args!("error: {error}")),
        }
    }
}

fn ask_for_name(rooms: &Rooms) -> CliResult<String> {
    let usual = rooms.find(USUAL_NAME).is_none().then_some(USUAL_NAME);
    let question = format!("What shall it be called?{}", usual.map(|name| format!(" [{name}]")).unwrap_or_default());
    loop {
        let answer = prompt::ask(&question).ok_or_else(|| unanswered("--name"))?;
        let name = usual.filter(|_| answer.is_empty()).map_or(answer, Into::into);
        match objection(rooms, &name) {
            Some(why) => print_stderr(format_args!("error: {why}")),
            None => return Ok(name),
        }
    }
}

/// The entry must work from any folder.
fn entry(global: &GlobalArgs, name: &str, port: &str, model: &Model) -> NewRoom {
    let whole = |path: &Path| NewRoom::quote(&path::absolute(path).unwrap_or_else(|_| path.into()).to_string_lossy());
    let is_file = cfg!(unix) && Path::new(port).exists();
    let mut keys = vec![("port", if is_file { whole(Path::new(port)) } else { NewRoom::quote(port) })];
    keys.push(global.spec.as_deref().map_or(("model", NewRoom::quote(model.id())), |file| ("spec", whole(file))));
    keys.extend(global.timeout.map(|timeout| ("timeout", timeout.as_secs_f64().to_string())));
    keys.extend(global.crc.map(|form| ("crc", NewRoom::quote(form.name()))));
    NewRoom { name: name.into(), keys }
}

fn conclude(global: &GlobalArgs, rooms: &Rooms, name: &str, state: &str) -> CliResult {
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
        return print_json(
            json!({ "name": name, "port": room.port, "model": room.model.id(), "config": rooms.path.to_string_lossy() }),
        );
    }
    let is_overruled = non_empty_env("PROJECTOR_PORT").or_else(|| non_empty_env("PROJECTOR_MODEL")).is_some();
    let name_if_needed = (rooms.projectors.len() > 1 || is_overruled).then(|| name.to_owned());
    let chosen = GlobalArgs { config: global.config.clone(), name: name_if_needed, ..GlobalArgs::default() };
    let [on, status] = ["on", "status"].map(|command| did_you_mean::command_line(&chosen, [command]));
    let system = Path::new(rooms::SYSTEM_FILE);
    let service = if rooms.path == system {
        "\n\nTo start the service, or to have it read the file again:\n\n  sudo systemctl enable projector\n  sudo systemctl restart projector"
    } else if global.config.is_none() && system.parent().is_some_and(Path::is_dir) {
        "\n\nThe system's service reads its own file. For that, run `sudo projector setup`."
    } else {
        ""
    };
    let (title, path) = (room.model.title(), rooms.path.display());
    print_prose(format_args!(
        "\n{}, a {title}, {state} {path}. Try:\n\n  {on}\n  {status}{service}",
        paint(Tone::Bold, name)
    ))
}
