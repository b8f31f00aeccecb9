//! The names of settings and values that mean the same on every model, and that code gives a meaning to.

/// The power state: one of [`POWER_STATES`].
pub const POWER: &str = "power";
/// The input on show.
pub const SOURCE: &str = "source";
/// Whether the unit looks for a live input by itself.
pub const AUTO_SOURCE: &str = "auto-source";
/// The picture preset, which changes other settings of the picture.
pub const VIDEO_MODE: &str = "video-mode";
/// The settings of the keystone correction, each of which can change the others.
pub const KEYSTONE_SETTINGS: [&str; 3] = ["auto-keystone", "v-keystone", "h-keystone"];
/// The loudness.
pub const VOLUME: &str = "volume";
/// Whether the sound is muted.
pub const MUTE: &str = "mute";
/// Whether the picture is blanked.
pub const HIDE: &str = "hide";
/// How long the lamp has burned.
pub const LAMP_HOURS: &str = "lamp-hours";
/// The firmware's version.
pub const FIRMWARE: &str = "firmware";
/// Whether the unit is too hot.
pub const TEMPERATURE_ALERT: &str = "temperature-alert";

/// A switch that is on, or a lamp that is lit.
pub const ON: &str = "on";
/// A switch that is off.
pub const OFF: &str = "off";
/// The preset that holds the owner's own picture values.
pub const CUSTOM: &str = "custom";
/// The lamp is off and cool.
pub const STANDBY: &str = "standby";
/// On the way from standby to on.
pub const WARMING_UP: &str = "warming-up";
/// On the way from on to standby.
pub const COOLING: &str = "cooling";
/// The lamp is off, and the unit awake.
pub const POWER_SAVING: &str = "power-saving";
/// The power states, in the order of their usual bytes, 1 to 5.
pub const POWER_STATES: [&str; 5] = [STANDBY, WARMING_UP, ON, COOLING, POWER_SAVING];
