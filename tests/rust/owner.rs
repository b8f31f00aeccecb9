//! The owner of a line, on real time.

use crate::scripted_unit::model;
use projector_core::emulator::{Emulator, Fault};
use projector_core::owner::{Begun, Notice, Owner, Polling, State};
use projector_core::{ErrorKind, Options, Plan, PowerState, Value};
use std::{sync::mpsc, time::Duration};

/// It only ends a test that has failed.
const LIMIT: Duration = Duration::from_secs(30);

fn owned(emulator: &Emulator) -> Owner {
    let projector = Options::new().timeout(Duration::from_millis(300)).attach(emulator.link(), model("4210x"));
    let owner = Owner::start(projector.unwrap(), Polling::Everything).unwrap();
    until(&owner, |state| state.is_reachable() == Some(true));
    owner
}

#[track_caller]
fn until(owner: &Owner, condition: impl Fn(&State) -> bool) {
    let state = owner.wait_for(LIMIT, &condition);
    assert!(condition(&state), "{state:?}");
}

fn ask(owner: &Owner, setting: &str, value: &str) -> Begun {
    owner.request_and_follow(&Plan::new().set(setting, value)).unwrap().0.wait().unwrap()
}

#[test]
fn subscribers_hear_of_the_remote_control_and_of_a_pulled_cable() {
    let emulator = Emulator::new(model("4210x"));
    let (owner, (sender, notices)) = (owned(&emulator), mpsc::channel());
    owner.subscribe(move |notice| drop(sender.send(notice.clone())));
    let hears = |is_meant: fn(&Notice) -> bool| while !is_meant(&notices.recv_timeout(LIMIT).unwrap()) {};
    emulator.set("volume", 3).unwrap();
    hears(|notice| matches!(notice, Notice::Setting { name: "volume", value: Some(Value::Number(3)), .. }));
    emulator.set_faults(&[Fault::Silent]);
    hears(|notice| matches!(notice, Notice::Unreachable(_)));
    emulator.set_faults(&[]);
    hears(|notice| *notice == Notice::Reachable);
}

#[test]
fn a_pending_request_is_replaced_by_a_later_one_and_dropped_by_power_off() {
    let emulator = Emulator::new(model("4210x")).with_warm_up(Duration::from_secs(3600));
    emulator.set("power", "warming-up").unwrap();
    let owner = owned(&emulator);
    for (setting, value) in [("volume", "1"), ("volume", "2"), ("source", "hdmi")] {
        assert_eq!(ask(&owner, setting, value), Begun::Pending);
    }
    until(&owner, |state| state.pending().len() == 2 && state.pending().contains(&("volume", 2.into())));
    assert_eq!(ask(&owner, "power", "off"), Begun::Pending);
    until(&owner, |state| state.pending() == [("power", Value::Choice("standby"))]);
    emulator.set("power", "on").unwrap();
    until(&owner, |state| state.power_state() == Some(PowerState::Standby) && state.pending().is_empty());
    assert_eq!((emulator.get("volume"), emulator.get("source")), (Ok(10.into()), Ok(Value::Choice("vga-a"))));
}

#[test]
fn a_full_queue_refuses_all_but_power_off() {
    let emulator = Emulator::new(model("4210x"));
    let (owner, (release, released)) = (owned(&emulator), mpsc::channel::<()>());
    let _blocker = owner.run(move |_| Ok(released.recv()));
    let keys: Vec<_> = (0..256).map(|_| owner.press("menu")).collect();
    let (one_too_many, power_off) = (owner.press("menu"), owner.press("power-off"));
    drop(release);
    assert_eq!(one_too_many.wait().unwrap_err().kind(), ErrorKind::Busy);
    power_off.wait().unwrap();
    assert!(keys.into_iter().all(|key| key.wait().unwrap_err().is_superseded()));
}

#[test]
fn what_is_withdrawn_is_never_sent() {
    let emulator = Emulator::new(model("4210x"));
    let (owner, (began, has_begun), (release, released)) = (owned(&emulator), mpsc::channel(), mpsc::channel::<()>());
    let blocker = owner.run(move |_| Ok((began.send(()), released.recv())));
    has_begun.recv().unwrap();
    drop((owner.run(|projector| projector.send("menu", &[])), owner.press("menu"), release));
    assert!(blocker.wait().is_ok() && owner.close().wait().is_ok());
    assert!(emulator.take_records().iter().all(|record| record.code != 0x02));
}
