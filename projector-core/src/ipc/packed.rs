//! The fields in which calls and their results travel. A change here needs a new `PROTOCOL`.

use super::fields::{Fields, Pack, pack_enum, pack_list, pack_struct, pack_text};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{
    Action, Call, CallEvent, CallOutput, CallState, ClientId, Evidence, OfModel, PollSet, Polling, PowerSnapshot,
    ReplyPolicy, State, UnconfirmedChange, Wait,
};
use crate::exchange::{Capture, Event, LinkOptions};
use crate::plan::{ApplyOptions, Plan, PlanValue};
use crate::report::{Entry, Outcome, Report};
use crate::status::Status;
use crate::time::Time;
use crate::{CrcForm, Error, ErrorKind, Model, Value, catalog};
use projector_table::vocabulary::POWER_STATES;

pack_struct!(Call { action, link_options, reply_policy, client, waited });
pack_struct!(ClientId { 0 });
pack_enum!(ReplyPolicy { AtEnd, Promptly });
pack_enum!(CallState { Active, Waiting, Detached, Cancelled });
pack_enum!(Wait { No, Yes, AtMost(deadline) });
pack_struct!(LinkOptions { timeout, form });
pack_enum!(Action {
    Connect,
    Get(setting),
    GetRecent(setting),
    Status,
    Set(setting, value),
    Apply(plan),
    Adjust(setting, steps),
    Toggle(setting),
    Power(goal, wait),
    Send(command, values),
    Raw { code, value, is_secret },
    Probe(code, wait),
});
pack_enum!(Value { Number(number), Switch(is_on), Choice(name), Text(text), Bytes(bytes), Unknown(byte) });
pack_enum!(PowerTarget { On, Off });
pack_struct!(Plan { values, options });
pack_enum!(PlanValue { Asked(value), Saved(value) });
pack_struct!(ApplyOptions { deadline, dry_run, wait_for_power, presumes_toggles });
pack_struct!(PollSet { polling, watched });
pack_enum!(Polling { Nothing, Essentials, Everything });

pack_enum!(CallEvent { Progress(event), Entered(state), SettingFailed(setting, error), Done(result) });
pack_enum!(Event { Sent(hex), Received(hex), Holding(left), Power(state), Switching, Changing(setting) });
pack_enum!(CallOutput { Nothing, Value(value), Status(status), Report(report), Bytes(bytes), Capture(capture) });
pack_struct!(Status { 0 });
pack_struct!(Entry { setting, value, was, outcome });
pack_enum!(Outcome { Changed, Same, Sent, Differs, Skipped(why), Failed(error) });
pack_struct!(Capture { bytes, latency, junk, is_looped_back });
pack_enum!(ErrorKind {
    BadValue,
    Unsupported,
    BadSpec,
    Refused,
    Rejected,
    NoReply,
    Garbled,
    Link,
    Deadline,
    Interrupted,
    Busy,
});

pack_struct!(State { model, reachable, trouble, values, pending, awaited });
pack_struct!(PowerSnapshot { hold_until, settling_until, change });
pack_struct!(UnconfirmedChange { target, since, evidence });
pack_enum!(Evidence { Nothing, Acknowledged, Seen });

/// The name of a setting or a choice, which is borrowed from a table.
impl Pack for &'static str {
    fn pack(&self, line: &mut String) {
        pack_text(self, line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        let name = fields.next()?;
        let settings = fields.model.into_iter().chain(catalog::all()).flat_map(Model::settings);
        let names =
            settings.flat_map(|setting| setting.choices().iter().map(|choice| choice.name()).chain([setting.name()]));
        Some(POWER_STATES.into_iter().chain(names).find(|known| *known == name).unwrap_or("unknown"))
    }
}

impl Pack for Time {
    fn pack(&self, line: &mut String) {
        self.since(Self::ZERO).pack(line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        Some(Self::ZERO + std::time::Duration::unpack(fields)?)
    }
}

/// Each side keeps its own.
impl Pack for OfModel {
    fn pack(&self, _: &mut String) {}

    fn unpack(fields: &mut Fields) -> Option<Self> {
        Some(Self(fields.model))
    }
}

impl Pack for CrcForm {
    fn pack(&self, line: &mut String) {
        pack_text(self.name(), line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        fields.parse()
    }
}

impl Pack for Error {
    fn pack(&self, line: &mut String) {
        self.kind().pack(line);
        pack_text(self.message(), line);
        self.may_have_run().pack(line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        Some(Self::new(ErrorKind::unpack(fields)?, String::unpack(fields)?).or_may_have_run(bool::unpack(fields)?))
    }
}

impl Pack for Report {
    fn pack(&self, line: &mut String) {
        pack_list(self.entries(), line);
    }

    fn unpack(fields: &mut Fields) -> Option<Self> {
        Vec::unpack(fields).map(Self::new)
    }
}
