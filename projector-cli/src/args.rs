//! The command line's arguments. The doc comments on clap's types are the help text.

use crate::commands::frame_format::FrameFormat;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgMatches, Args, Command, CommandFactory, FromArgMatches, Parser, Subcommand};
use projector_core::{CrcForm, emulator::Fault};
use std::{ffi::OsString, path::PathBuf, time::Duration};

const AFTER_HELP: &str = "\
Examples:
  projector setup
  projector on
  projector apply power=on source=hdmi volume=8
  projector --all off
  projector --port emulator --model 4210x status

Exit status: 0 done; 1 refused, not done, superseded, or a check failed; 2 wrong usage or value, and nothing was sent; \
3 unconfirmed, no reply, link failure or deadline passed.";

/// Control Dell projectors over RS232
#[derive(Parser)]
#[command(name = "projector", bin_name = "projector", version, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(flatten)]
    pub global: GlobalArgs,
    #[command(subcommand)]
    pub command: CliCommand,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Options for every command")]
pub struct GlobalArgs {
    /// A serial port, tcp://HOST:PORT, rfc2217://HOST:PORT or emulator [env: PROJECTOR_PORT]
    #[arg(long, global = true)]
    pub port: Option<String>,
    /// The projector's model; `projector models` lists them [env: PROJECTOR_MODEL]
    #[arg(long, global = true, value_name = "ID")]
    pub model: Option<String>,
    /// A model's YAML file, in place of --model
    #[arg(long, global = true, value_name = "FILE")]
    pub spec: Option<PathBuf>,
    /// A projector from the rooms file, in place of --port and --model
    #[arg(long, global = true)]
    pub name: Option<String>,
    /// Every projector in the rooms file, at the same time
    #[arg(long, global = true)]
    pub all: bool,
    /// The rooms file [default: projector/rooms.toml in your configuration folder]
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// How long to wait for one reply, or for a busy port [default: 1, and 0.5 in a service]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Use only this CRC for frames with a value: head, whole or printed
    #[arg(long, global = true, value_name = "FORM")]
    pub crc: Option<CrcForm>,
    /// Count silence as off, on a model that is silent in standby
    #[arg(long, global = true)]
    pub assume_standby: bool,
    /// Count a scene or a saved status as done even if the model lacks a part of it
    #[arg(long, global = true)]
    pub allow_partial: bool,
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Do not ask before a factory reset, a password, or setting up a projector that does not answer
    #[arg(short, long, global = true)]
    pub yes: bool,
    /// Show the bytes both ways on stderr, passwords masked; twice, also why a byte is skipped or a command repeated
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum CliCommand {
    /// Find the projector, and remember it in the rooms file
    Setup,
    #[command(flatten)]
    Device(DeviceCommand),
    /// Print changes as they happen
    Watch {
        /// Only these [default: all]
        #[arg(value_name = "SETTING")]
        settings: Vec<String>,
        /// How often a setting is read, unless a service has the port
        #[arg(long, default_value = "1", value_name = "SECONDS", value_parser = parse_seconds)]
        interval: Duration,
    },
    /// Find out why nothing answers, or which model does; sends reads only
    Doctor {
        /// Write what the projector answered to this new file, as a spec for --spec
        #[arg(long, value_name = "FILE")]
        write_spec: Option<PathBuf>,
    },
    /// Explain a request or a capture, field by field
    Decode {
        /// Hex in any usual spelling, a log or a dump; standard input if there is none
        #[arg(allow_negative_numbers = true)]
        bytes: Vec<String>,
    },
    /// Print a command's bytes; needs no port
    Encode {
        /// The command, then its values
        #[arg(required = true, value_name = "COMMAND", allow_negative_numbers = true)]
        words: Vec<String>,
        /// How to spell the bytes
        #[arg(long, default_value = "hex", ignore_case = true)]
        format: FrameFormat,
    },
    /// List the projectors and the scenes in the rooms file, and check the scenes
    Rooms,
    /// List the built-in models
    Models,
    /// List a model's commands
    Commands {
        /// List their frames, spelt this way
        #[arg(long, ignore_case = true)]
        format: Option<FrameFormat>,
    },
    /// List a model's settings and their values
    Settings,
    /// List this computer's serial ports
    Ports,
    /// Print a completion script
    Completions {
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Print the manual page, in roff
    Man,
    /// Run an emulated projector; the first line printed is the value for --port
    Emulate(EmulateArgs),
    /// Share the projector: a remote in the browser, HTTP, MQTT and PJLink; the first line printed is the page's URL
    Serve(ServeArgs),
    /// Serve the projector to PJLink clients only
    Pjlink(PjlinkArgs),
    /// Make this computer the owner of a projector's MQTT topics, after moving the projector to it
    TakeOver(MqttArgs),
    /// Check, import or compare a model's YAML file
    #[command(subcommand)]
    Spec(SpecCommand),
}

#[derive(Subcommand)]
pub enum DeviceCommand {
    /// Print every readable setting
    Status,
    /// Print a setting, or several
    Get {
        /// `projector settings` lists them
        #[arg(required = true)]
        setting: Vec<String>,
    },
    /// Change one setting, and read it back: set source hdmi
    Set {
        /// The setting, then its value
        #[arg(required = true, value_name = "SETTING VALUE", allow_negative_numbers = true)]
        words: Vec<String>,
    },
    /// Reach a state from any other: apply power=on source=hdmi volume=8, or apply saved.json
    Apply(ApplyArgs),
    /// Add to a number, stopping at its limit: adjust volume -2
    Adjust {
        /// The setting, then how much to add
        #[arg(required = true, value_name = "SETTING AMOUNT", allow_negative_numbers = true)]
        words: Vec<String>,
    },
    /// Turn a switch over: toggle mute
    Toggle {
        /// `projector settings` lists them
        #[arg(required = true)]
        setting: Vec<String>,
    },
    /// Switch on, after any cooling; safe to repeat
    On(PowerArgs),
    /// Switch to standby, after any warm-up; safe to repeat
    Off(PowerArgs),
    /// Send one row of the table, and read nothing back: send menu. `send power-on` is `on`
    Send {
        /// The command, then its values. A password that is left out is asked for, or read from standard input
        #[arg(required = true, value_name = "COMMAND", allow_negative_numbers = true)]
        words: Vec<String>,
    },
    /// Send any code as a bare frame, and print the reply
    Raw {
        /// In hex: 2f or 0x2f. A whole frame is taken too
        code: String,
        /// In hex
        #[arg(value_name = "BYTE")]
        bytes: Vec<String>,
    },
}

#[derive(Args)]
pub struct ApplyArgs {
    /// SETTING=VALUE, a file that `--json status` wrote, or - for standard input
    #[arg(required_unless_present = "scene", value_name = "SETTING=VALUE|FILE")]
    pub settings: Vec<String>,
    /// Begin with a scene from the rooms file
    #[arg(long, value_name = "NAME")]
    pub scene: Option<String>,
    /// Only show what differs
    #[arg(long)]
    pub dry_run: bool,
    /// Give up on warm-up and cooling after this long [default: 120, or up to 600 while the lamp warms or cools]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub deadline: Option<Duration>,
}

#[derive(Args)]
pub struct PowerArgs {
    /// Return only when the change is complete, and not as soon as the projector shows that it has begun
    #[arg(long)]
    pub wait: bool,
    /// Wait, and give up after this long [default: 120, or up to 600 while the lamp warms or cools]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub deadline: Option<Duration>,
}

#[derive(Args)]
pub struct EmulateArgs {
    /// Serve on this TCP address rather than on a pty; port 0 takes a free one
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    /// How long warming up takes
    #[arg(long, default_value = "1", value_name = "SECONDS", value_parser = parse_seconds)]
    pub warm_up: Duration,
    /// How long cooling down takes
    #[arg(long, default_value = "1", value_name = "SECONDS", value_parser = parse_seconds)]
    pub cool_down: Duration,
    /// Start with a setting changed: power=standby
    #[arg(long, value_name = "SETTING=VALUE")]
    pub set: Vec<String>,
    /// Misbehave: echo, paced, gaps, chatter, lossy and more; a wrong name lists them all
    #[arg(long, value_delimiter = ',')]
    pub fault: Vec<Fault>,
}

#[derive(Args)]
pub struct ServeArgs {
    /// Where the page and the API listen; port 0 takes a free one [default: 127.0.0.1:8352]
    #[arg(long, value_name = "ADDR", overrides_with = "listen")]
    pub listen: Option<String>,
    /// Listen beyond loopback without a token. A token comes from PROJECTOR_TOKEN
    #[arg(long)]
    pub no_token: bool,
    /// Let a dashboard on this site show the page in a frame: https://ha.example:8123. It may be repeated
    #[arg(long, value_name = "SITE")]
    pub allow_frame: Vec<String>,
    /// Serve PJLink too, on this address [default: the room's address, or none]
    #[arg(long, value_name = "ADDR")]
    pub pjlink: Option<String>,
    #[command(flatten)]
    pub pjlink_options: PjlinkOptions,
    #[command(flatten)]
    pub mqtt: MqttArgs,
}

#[derive(Args, Clone, Default)]
pub struct MqttArgs {
    /// Connect to a broker: mqtt://USER@HOST:1883 or mqtts://. The password comes from PROJECTOR_MQTT_PASSWORD
    #[arg(long = "mqtt", value_name = "URL")]
    pub url: Option<String>,
    /// The certificate, in PEM, of the authority that signed the broker's [default: the system's]
    #[arg(long = "mqtt-ca", value_name = "FILE")]
    pub ca: Option<PathBuf>,
    /// What every topic begins with [default: projector]
    #[arg(long = "mqtt-prefix", value_name = "TOPIC")]
    pub prefix: Option<String>,
    /// Home Assistant's discovery prefix [default: homeassistant]
    #[arg(long = "mqtt-discovery", value_name = "TOPIC")]
    pub discovery: Option<String>,
    /// Not an option: this is set only from the rooms file.
    #[arg(skip)]
    pub password: Option<String>,
}

#[derive(Args)]
pub struct PjlinkArgs {
    /// Where to listen [default: the room's address, or 127.0.0.1:4352]
    #[arg(long, value_name = "ADDR")]
    pub listen: Option<String>,
    #[command(flatten)]
    pub pjlink_options: PjlinkOptions,
}

#[derive(Args)]
pub struct PjlinkOptions {
    /// Offer PJLink beyond loopback without a password. A password comes from PJLINK_PASSWORD or the rooms file
    #[arg(long)]
    pub no_password: bool,
    /// Answer PJLink's ERR3 to a change during warm-up or cooling, rather than OK and making it later
    #[arg(long)]
    pub strict: bool,
}

#[derive(Subcommand)]
pub enum SpecCommand {
    /// Verify every CRC, name and reference, and compare each meaning with the other models
    Check {
        /// The built-in models if there is none
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Fail on a warning too, such as a `# review:` mark that is left
        #[arg(long)]
        strict: bool,
    },
    /// Turn the maker's table into a spec
    Import(ImportArgs),
    /// Try a spec on a real projector, row by row, and put every setting back
    Verify(VerifyArgs),
    /// Write a Python module with typed classes for a spec
    Python {
        /// The spec file
        file: PathBuf,
        /// Write the module to this file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Show the rows and values in which two models differ
    Diff {
        /// A built-in model or a spec file
        #[arg(value_name = "A")]
        first: PathBuf,
        /// Another
        #[arg(value_name = "B")]
        second: PathBuf,
    },
}

#[derive(Args)]
pub struct VerifyArgs {
    /// Keep the times and the bytes in this new file
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Write a spec with what differs to this new file
    #[arg(long, value_name = "FILE")]
    pub write_spec: Option<PathBuf>,
    /// Judge this recording, and use no projector
    #[arg(long, value_name = "FILE", conflicts_with_all = ["record", "power", "only"])]
    pub from: Option<PathBuf>,
    /// Try only these settings, such as source,volume
    #[arg(long, value_name = "SETTINGS", value_delimiter = ',', num_args = 1..)]
    pub only: Vec<String>,
    /// Also switch the projector off and on once, and time it
    #[arg(long)]
    pub power: bool,
}

#[derive(Args)]
pub struct ImportArgs {
    /// A PDF, text copied from one, a Markdown table, CSV or TSV; - for standard input
    pub file: PathBuf,
    /// The new model's id, such as 1800mp
    #[arg(long)]
    pub id: String,
    /// The built-in model whose replies and quirks it shares [default: a guess]
    #[arg(long, value_name = "ID")]
    pub like: Option<String>,
    /// Write the spec to this new file, unless the import fails [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    if let Ok(seconds) = text.trim().trim_end_matches('s').parse::<f64>()
        && seconds <= 86_400.0
        && let Ok(duration) = Duration::try_from_secs_f64(seconds)
    {
        return Ok(duration);
    }
    Err("give seconds from 0 to 86400, such as 0.5".into())
}

/// The global options that have an effect on a subcommand that needs no projector. `None` stands for all of them.
fn global_options_used_by(subcommand: &str) -> Option<&'static [&'static str]> {
    Some(match subcommand {
        "completions" | "man" | "spec" | "spec import" | "spec python" => &[],
        "models" | "ports" | "spec diff" => &["json"],
        "spec check" => &["model", "spec", "json"],
        "rooms" => &["name", "config", "json"],
        "decode" | "settings" => &["model", "spec", "name", "config", "json"],
        "encode" | "commands" => &["model", "spec", "name", "config", "crc", "json"],
        "emulate" => &["model", "spec", "name", "config", "verbose"],
        "take-over" => &["port", "model", "spec", "name", "all", "config", "verbose"],
        _ => return None,
    })
}

/// Hides the global options that have no effect from the help of each subcommand. They are still accepted.
///
/// clap cannot hide an inherited option, so each subcommand gets its own copies.
fn hide_unused_options(parent: Command, parent_path: &str, global_options: &[Arg]) -> Command {
    parent.mut_subcommands(|mut subcommand| {
        let path = format!("{parent_path} {}", subcommand.get_name());
        let used = global_options_used_by(path.trim_start());
        for option in global_options {
            let is_unused = used.is_some_and(|used| !used.contains(&option.get_id().as_str()));
            subcommand = subcommand.arg(option.clone().hide(is_unused));
        }
        hide_unused_options(subcommand, &path, global_options)
    })
}

fn try_parse(arguments: &[OsString]) -> Result<Cli, clap::Error> {
    let command = Cli::command();
    let global_options: Vec<_> = command.get_arguments().filter(|option| option.is_global_set()).cloned().collect();
    let mut command = hide_unused_options(command, "", &global_options);
    let matches = command.try_get_matches_from_mut(arguments)?;
    Cli::from_arg_matches(&matches).map_err(|error| error.format(&mut command))
}

/// Parses the command line. Subcommands are case-insensitive, like every other name: when clap rejects one, it is
/// changed to lower case and the line is parsed again.
pub fn parse(mut arguments: Vec<OsString>) -> Result<Cli, clap::Error> {
    loop {
        let error = match try_parse(&arguments) {
            Err(error) if error.kind() == ErrorKind::InvalidSubcommand => error,
            result => return result,
        };
        let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand) else { return Err(error) };
        if *word == word.to_ascii_lowercase() {
            return Err(error);
        }
        match arguments.iter_mut().find(|argument| **argument == **word) {
            Some(argument) => argument.make_ascii_lowercase(),
            None => return Err(error),
        }
    }
}

/// Parses as much as possible of an incomplete command line, for completion.
pub fn parse_partial(arguments: impl IntoIterator<Item = OsString>) -> ArgMatches {
    Cli::command().ignore_errors(true).try_get_matches_from(arguments).unwrap_or_default()
}

/// Accepts any words in place of a subcommand, so that the intended command can be suggested.
#[derive(Parser)]
pub struct LenientCli {
    #[command(flatten)]
    pub global: GlobalArgs,
    #[arg(allow_negative_numbers = true)]
    pub words: Vec<String>,
    #[arg(long)]
    pub wait: bool,
    #[arg(long)]
    pub dry_run: bool,
}

pub fn is_subcommand(word: &str) -> bool {
    CliCommand::has_subcommand(word)
}
