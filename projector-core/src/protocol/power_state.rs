//! The five states of a projector's power.

use crate::Value;
use core::fmt;
use projector_table::vocabulary::{COOLING, ON, POWER_SAVING, STANDBY, WARMING_UP};

/// The value of the `power` setting, on any model.
///
/// ```
/// use projector_core::{PowerState, Projector, models};
///
/// let mut projector = Projector::open("emulator", models::find("4210x")?)?;
/// let power = PowerState::of(&projector.get("power")?);
/// assert!(power.is_some_and(PowerState::is_on_or_warming_up));
/// # Ok::<(), projector_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PowerState {
    /// The lamp is off and cool.
    Standby,
    /// On the way from standby to on.
    WarmingUp,
    /// The lamp is on, and the projector takes commands.
    On,
    /// On the way from on to standby.
    Cooling,
    /// The lamp is off, but the projector still answers.
    PowerSaving,
}

impl PowerState {
    /// The state that a value of the `power` setting stands for. `None` for a byte that the table lacks.
    pub fn of(value: &Value) -> Option<Self> {
        Self::from_name(value.as_str()?)
    }

    /// The state with exactly this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            STANDBY => Some(Self::Standby),
            WARMING_UP => Some(Self::WarmingUp),
            ON => Some(Self::On),
            COOLING => Some(Self::Cooling),
            POWER_SAVING => Some(Self::PowerSaving),
            _ => None,
        }
    }

    /// `standby`, `warming-up`, `on`, `cooling` or `power-saving`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Standby => STANDBY,
            Self::WarmingUp => WARMING_UP,
            Self::On => ON,
            Self::Cooling => COOLING,
            Self::PowerSaving => POWER_SAVING,
        }
    }

    /// Whether a power switch should show "on".
    pub fn is_on_or_warming_up(self) -> bool {
        matches!(self, Self::On | Self::WarmingUp)
    }

    /// Whether the projector has been switched off. It then takes no setting until someone switches it on.
    pub fn is_off_or_cooling(self) -> bool {
        matches!(self, Self::Standby | Self::Cooling)
    }

    /// Whether it is warming up or cooling, and so will reach another state by itself.
    pub fn is_changing(self) -> bool {
        matches!(self, Self::WarmingUp | Self::Cooling)
    }

    /// Whether its settings can be read: it is on, or in power saving.
    pub fn is_awake(self) -> bool {
        matches!(self, Self::On | Self::PowerSaving)
    }

    /// Whether the power-on command would light the lamp: it is in standby, or in power saving.
    pub fn accepts_power_on(self) -> bool {
        matches!(self, Self::Standby | Self::PowerSaving)
    }
}

impl fmt::Display for PowerState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl From<PowerState> for Value {
    fn from(state: PowerState) -> Self {
        Self::Choice(state.name())
    }
}
