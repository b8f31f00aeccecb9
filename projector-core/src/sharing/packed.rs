//! Calls and their results in the form in which they travel.
//!
//! The public types do not implement serde for this: their names are borrowed from a table, and this form is free to
//! change.

use crate::engine;
use crate::exchange::{self, Capture, Terms};
use crate::goal::power::Goal;
use crate::goal::{self, Line, Manner, Plan, Report, Status};
use crate::{ErrorKind, Model, catalog};
use projector_table::vocabulary::POWER_STATES;
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// `unpack` finds names again in the receiver's table.
pub(crate) trait Pack: Sized {
    type Packed;
    fn pack(self) -> Self::Packed;
    fn unpack(packed: Self::Packed, model: &'static Model) -> Self;
}

/// Declares the packed twin of an enum. A variant that is missing here does not compile.
macro_rules! twin {
    ($packed:ident of $own:ty { $($variant:ident $(($($field:ident: $type:ty),*))?),* $(,)? }) => {
        #[derive(Debug, Serialize, Deserialize)]
        pub(crate) enum $packed {
            $($variant $(($(<$type as Pack>::Packed),*))?),*
        }

        impl Pack for $own {
            type Packed = $packed;

            fn pack(self) -> $packed {
                match self {
                    $(Self::$variant $(($($field),*))? => $packed::$variant $(($($field.pack()),*))?),*
                }
            }

            fn unpack(packed: $packed, _model: &'static Model) -> Self {
                match packed {
                    $($packed::$variant $(($($field),*))? => Self::$variant $(($(Pack::unpack($field, _model)),*))?),*
                }
            }
        }
    };
}

/// The same for a struct.
macro_rules! twin_struct {
    ($packed:ident of $own:ty { $($field:ident: $type:ty),* $(,)? }) => {
        #[derive(Debug, Serialize, Deserialize)]
        pub(crate) struct $packed {
            $($field: <$type as Pack>::Packed),*
        }

        impl Pack for $own {
            type Packed = $packed;

            fn pack(self) -> $packed {
                $packed { $($field: self.$field.pack()),* }
            }

            fn unpack(packed: $packed, model: &'static Model) -> Self {
                Self { $($field: Pack::unpack(packed.$field, model)),* }
            }
        }
    };
}

/// Types that travel as `$packed`, by these two conversions.
macro_rules! packs_as {
    ($($own:ty => $packed:ty, |$value:ident| $pack:expr, |$twin:ident, $model:pat_param| $unpack:expr;)*) => {$(
        impl Pack for $own {
            type Packed = $packed;

            fn pack(self) -> $packed {
                let $value = self;
                $pack
            }

            fn unpack($twin: $packed, $model: &'static Model) -> Self {
                $unpack
            }
        }
    )*};
}

macro_rules! packs_as_it_is {
    ($($own:ty),*) => { packs_as!($($own => $own, |value| value, |value, _| value;)*); };
}

packs_as_it_is!(bool, u8, i64, Duration, Goal, Manner, Capture);

packs_as! {
    // The other side's text may reach a terminal.
    String => String, |text| text, |text, _| text.replace(char::is_control, "\u{fffd}");
    &'static str => String, |name| name.into(), |name, model| known_name(&name, model).unwrap_or("unknown");
    engine::OfModel => (), |_theirs| (), |_nothing, model| Self(Some(model));
    crate::CrcForm => String, |form| form.name().into(), |name, _| name.parse().unwrap_or_default();
    crate::Error => Error,
        |error| (error.kind().pack(), error.message().into(), error.may_have_run()),
        |error, model| Self::new(Pack::unpack(error.0, model), String::unpack(error.1, model)).after_sending(error.2);
    Status => Vec<(String, Result<Value, Error>)>, |status| status.0.pack(), |status, model| Self(Pack::unpack(status, model));
    Report => Vec<Entry>, |report| report.entries().to_vec().pack(), |entries, model| Self::new(Pack::unpack(entries, model));
}

pub(crate) type Error = (Kind, String, bool);

fn known_name(name: &str, model: &'static Model) -> Option<&'static str> {
    let settings = [model].into_iter().chain(catalog::all()).flat_map(Model::settings);
    let names =
        settings.flat_map(|setting| setting.choices().iter().map(|choice| choice.name()).chain([setting.name()]));
    POWER_STATES.into_iter().chain(names).find(|known| *known == name)
}

impl<T: Pack> Pack for Vec<T> {
    type Packed = Vec<T::Packed>;

    fn pack(self) -> Self::Packed {
        self.into_iter().map(T::pack).collect()
    }

    fn unpack(packed: Self::Packed, model: &'static Model) -> Self {
        packed.into_iter().map(|item| T::unpack(item, model)).collect()
    }
}

impl<T: Pack> Pack for Option<T> {
    type Packed = Option<T::Packed>;

    fn pack(self) -> Self::Packed {
        self.map(T::pack)
    }

    fn unpack(packed: Self::Packed, model: &'static Model) -> Self {
        packed.map(|item| T::unpack(item, model))
    }
}

impl<T: Pack> Pack for crate::Result<T> {
    type Packed = Result<T::Packed, Error>;

    fn pack(self) -> Self::Packed {
        self.map(T::pack).map_err(Pack::pack)
    }

    fn unpack(packed: Self::Packed, model: &'static Model) -> Self {
        packed.map(|item| T::unpack(item, model)).map_err(|error| Pack::unpack(error, model))
    }
}

impl<A: Pack, B: Pack> Pack for (A, B) {
    type Packed = (A::Packed, B::Packed);

    fn pack(self) -> Self::Packed {
        (self.0.pack(), self.1.pack())
    }

    fn unpack((first, second): Self::Packed, model: &'static Model) -> Self {
        (A::unpack(first, model), B::unpack(second, model))
    }
}

type Name = &'static str;

twin!(Value of crate::Value {
    Number(number: i64), Switch(is_on: bool), Choice(name: Name), Text(text: String), Bytes(bytes: Vec<u8>), Unknown(byte: u8),
});
twin!(Kind of ErrorKind {
    BadValue, Unsupported, BadSpec, Refused, Rejected, NoReply, Garbled, Link, Deadline, Interrupted, Busy,
});
twin!(Polling of engine::Polling { Nothing, Essentials, Everything });
twin_struct!(Demand of engine::Demand { polling: engine::Polling, watched: Vec<Name> });

twin_struct!(Call of engine::Call { action: engine::Action, terms: Terms, is_request: bool });
twin_struct!(PackedTerms of Terms { timeout: Duration, form: Option<crate::CrcForm> });
twin!(Action of engine::Action {
    Connect,
    Get(setting: String),
    Recall(setting: String),
    Status,
    Set(setting: String, value: crate::Value),
    Apply(plan: Plan),
    Adjust(setting: String, steps: i64),
    Toggle(setting: String),
    Power(goal: Goal, wait: Option<Duration>),
    Send(command: String, values: Vec<crate::Value>),
    Raw(code: u8, value: Vec<u8>, is_secret: bool),
    Probe(code: u8, wait: Duration),
});
twin_struct!(PackedPlan of Plan { lines: Vec<(String, Line)>, manner: Manner });
twin!(PackedLine of Line { Asked(value: crate::Value), Saved(value: Option<crate::Value>) });

twin!(News of engine::News {
    Event(event: exchange::Event),
    Pending,
    Failed(setting: Name, error: crate::Error),
    Done(result: crate::Result<engine::Response>),
});
twin!(Event of exchange::Event {
    Sent(hex: String), Received(hex: String), Holding(left: Duration), Power(state: crate::Value), Switching, Changing(setting: Name),
});
twin!(Response of engine::Response {
    Nothing, Value(value: crate::Value), Status(status: Status), Report(report: Report), Bytes(bytes: Vec<u8>), Capture(capture: Capture),
});
twin_struct!(Entry of goal::Entry {
    setting: Name, value: Option<crate::Value>, was: Option<crate::Value>, outcome: goal::Outcome,
});
twin!(Outcome of goal::Outcome { Changed, Same, Sent, Differs, Skipped(why: String), Failed(error: crate::Error) });
twin_struct!(State of engine::State {
    model: engine::OfModel,
    reachable: Option<bool>,
    trouble: Option<crate::Error>,
    values: Vec<(Name, crate::Value)>,
    pending: Vec<(Name, crate::Value)>,
    awaited: Vec<Name>,
});
