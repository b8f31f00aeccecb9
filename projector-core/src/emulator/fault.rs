//! The faults that the emulator can imitate, and their names.

use crate::{CrcForm, Error, ErrorKind};
use projector_table::names;
use projector_table::names::quoted;
use std::{str::FromStr, time::Duration};

/// A way in which real units, cables and bridges differ from the documents.
///
/// It parses from the names that `projector emulate --fault` takes: `echo`, `missing=0x26`, `crc=whole`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Every acknowledgement and refusal is followed by the command's code.
    Echo,
    /// So are some commands', and not others'.
    MixedEcho,
    /// Bytes take their time on the wire, both ways, at the model's baud rate.
    Paced,
    /// Output is split at random by gaps of 16 ms, as by a USB adapter.
    Gaps,
    /// An unasked frame comes before each reply, and every 2 s.
    Chatter,
    /// A line of text comes before or after each reply.
    Text,
    /// Old bytes are waiting when the line is opened.
    Stale,
    /// Noise without end, and no replies.
    Babble,
    /// One request in ten is lost, and one reply in ten.
    Lossy,
    /// One reply in ten is 1.5 s late.
    Late,
    /// The next command runs, but its reply is lost.
    LoseNextReply,
    /// The next reply is this late.
    DelayNextReply(Duration),
    /// Nothing gets through, as with no cable.
    Silent,
    /// What is sent comes back, and reaches no projector.
    Loopback,
    /// Nothing is understood, and the answer is garbage.
    WrongBaud,
    /// The line greets as a telnet server does, and swallows `ff`.
    Telnet,
    /// Power-on switches off a unit that is on.
    PowerToggles,
    /// Power-off takes a second frame within 5 s.
    ConfirmOff,
    /// The firmware lacks this code.
    Missing(u8),
    /// Only this form of CRC is accepted. Otherwise the head and whole forms are.
    Crc(CrcForm),
    /// An unknown code or a wrong CRC gets no reply, rather than `02`.
    SilentOnReject,
    /// A reply of uncertain width is as short as it may be.
    Narrow,
    /// The next request is lost on its way.
    LoseNextRequest,
    /// The next commands run, but this many replies are lost.
    LoseReplies(u8),
    /// A bridge delivers an old "standby" just after the next request, ahead of its reply.
    OldStatus,
    /// Nothing gets through for this long, as when the mains has just come on.
    Booting(Duration),
    /// Inputs are refused for this long after the unit first reports on.
    Settling(Duration),
    /// This code is refused, as a setting is on an input that it does not apply to.
    Refuse(u8),
    /// A model with a one-byte status answers as the later ones do, in every state.
    FullStatus,
    /// A model that is silent in standby ignores a power-on while it cools.
    ForgetPowerOn,
    /// A model that is silent in standby is silent while it warms up too.
    SilentWarmUp,
    /// Every reply takes this long to begin.
    Slow(Duration),
    /// A read shows what a command has changed only after this long.
    Lag(Duration),
    /// After a power command, the earlier state is reported for this long.
    LatePower(Duration),
    /// Nothing gets through for this long after a power-off.
    DeafAfterOff(Duration),
    /// The habits of one firmware in standby. Any 12 bytes are a frame, so a stray byte or a frame with a value spoils
    /// every frame for 3 s. All but the power commands and `6d` are refused, and it is deaf for the first 2.3 s.
    UnframedStandby,
    /// The first password that is checked becomes the password. A new one must be capitals and digits.
    StoresPassword,
    /// This code is acknowledged, and does nothing.
    Ignore(u8),
    /// With this code, a number goes no higher than the middle of its range.
    Clamp(u8),
    /// The first code also changes the setting that the second reads: to off, its last choice or its least number.
    SideEffect(u8, u8),
    /// An input that is selected gives way to the one before it after this long, as one without a signal may.
    InputFallsBack(Duration),
    /// For this long after the unit comes on, an input that is selected is shown, and then dropped at the end.
    DropsInput(Duration),
    /// The lamp does not strike, so warm-up ends in cooling.
    NoStrike,
    /// Commands run, and nothing comes back, as with a broken receive wire.
    RepliesCut,
    /// No command arrives, but what the unit says unasked does.
    RequestsCut,
    /// Each input has its own values of the picture and its geometry.
    ValuesPerInput,
    /// Each preset has its own picture values.
    ValuesPerPreset,
    /// A change of a picture value first selects the custom preset.
    WriteSelectsCustom,
    /// Every preset but the custom one resets the picture values when it is selected.
    PresetResets,
    /// On the first input, this code is refused outside the middle quarter of its range, or for its last choice.
    RangePerInput(u8),
}

const WITHOUT_ARGUMENT: &[(&str, Fault)] = &[
    ("echo", Fault::Echo),
    ("mixed-echo", Fault::MixedEcho),
    ("paced", Fault::Paced),
    ("gaps", Fault::Gaps),
    ("chatter", Fault::Chatter),
    ("text", Fault::Text),
    ("stale", Fault::Stale),
    ("babble", Fault::Babble),
    ("lossy", Fault::Lossy),
    ("late", Fault::Late),
    ("lose-next-reply", Fault::LoseNextReply),
    ("silent", Fault::Silent),
    ("loopback", Fault::Loopback),
    ("wrong-baud", Fault::WrongBaud),
    ("telnet", Fault::Telnet),
    ("power-toggles", Fault::PowerToggles),
    ("confirm-off", Fault::ConfirmOff),
    ("silent-on-reject", Fault::SilentOnReject),
    ("narrow", Fault::Narrow),
    ("lose-next-request", Fault::LoseNextRequest),
    ("old-status", Fault::OldStatus),
    ("full-status", Fault::FullStatus),
    ("forget-power-on", Fault::ForgetPowerOn),
    ("silent-warm-up", Fault::SilentWarmUp),
    ("unframed-standby", Fault::UnframedStandby),
    ("stores-password", Fault::StoresPassword),
    ("no-strike", Fault::NoStrike),
    ("replies-cut", Fault::RepliesCut),
    ("requests-cut", Fault::RequestsCut),
    ("values-per-input", Fault::ValuesPerInput),
    ("values-per-preset", Fault::ValuesPerPreset),
    ("write-selects-custom", Fault::WriteSelectsCustom),
    ("preset-resets", Fault::PresetResets),
];

impl FromStr for Fault {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, argument) = text.split_once('=').unwrap_or((text, ""));
        let parse_code = |hex: &str| u8::from_str_radix(hex.trim_start_matches("0x"), 16).ok();
        let code = parse_code(argument);
        let time = argument.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let fault = match names::squash(name).as_str() {
            "missing" => code.map(Self::Missing),
            "refuse" => code.map(Self::Refuse),
            "ignore" => code.map(Self::Ignore),
            "clamp" => code.map(Self::Clamp),
            "rangeperinput" => code.map(Self::RangePerInput),
            "sideeffect" => argument
                .split_once(':')
                .and_then(|(command, read)| Some(Self::SideEffect(parse_code(command)?, parse_code(read)?))),
            "inputfallsback" => time.map(Self::InputFallsBack),
            "dropsinput" => time.map(Self::DropsInput),
            "crc" => argument.parse().ok().map(Self::Crc),
            "losereplies" => argument.parse().ok().map(Self::LoseReplies),
            "delaynextreply" => time.map(Self::DelayNextReply),
            "booting" => time.map(Self::Booting),
            "settling" => time.map(Self::Settling),
            "slow" => time.map(Self::Slow),
            "lag" => time.map(Self::Lag),
            "latepower" => time.map(Self::LatePower),
            "deafafteroff" => time.map(Self::DeafAfterOff),
            _ => WITHOUT_ARGUMENT.iter().find(|(known, _)| names::same(known, text)).map(|(_, fault)| *fault),
        };
        fault.ok_or_else(|| {
            let plain_names = WITHOUT_ARGUMENT.iter().map(|(name, _)| *name);
            let hint = names::suggestion(text, plain_names.clone());
            let plain = names::list(plain_names);
            let all = format!(
                "{plain}, lose-replies=COUNT, delay-next-reply=SECONDS, booting=SECONDS, settling=SECONDS, \
                 slow=SECONDS, lag=SECONDS, late-power=SECONDS, deaf-after-off=SECONDS, \
                 input-falls-back=SECONDS, drops-input=SECONDS, missing=HEXCODE, refuse=HEXCODE, \
                 ignore=HEXCODE, clamp=HEXCODE, range-per-input=HEXCODE, side-effect=HEXCODE:HEXCODE, \
                 crc=head|whole|printed"
            );
            Error::new(ErrorKind::BadValue, format!("there is no fault {}: {hint}The faults: {all}", quoted(text)))
        })
    }
}
