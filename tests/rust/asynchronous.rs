use crate::scripted_unit::model;
use pollster::block_on;
use projector_core::emulator::{Emulator, Fault};
use projector_core::owner::Notice;
use projector_core::{AsyncProjector, ErrorKind, Event, Options, Wait};
use std::task::{Context, Waker};
use std::{sync::mpsc, time::Duration};

#[test]
fn tasks_share_one_line() {
    let projector = block_on(AsyncProjector::open("emulator", model("4210x"))).unwrap();
    std::thread::scope(|scope| {
        for (setting, value) in [("volume", 3), ("brightness", 40), ("contrast", 60), ("tint", 9)] {
            let projector = projector.clone();
            let task = async move {
                projector.set(setting, value).await.unwrap();
                for _ in 0..200 {
                    assert_eq!(projector.get(setting).await, Ok(value.into()));
                }
            };
            scope.spawn(move || block_on(task));
        }
    });
    block_on(projector.close());
    assert_eq!(block_on(projector.status()).unwrap_err().kind(), ErrorKind::Link);
}

#[test]
fn a_cancelled_call_shifts_no_reply_and_one_not_begun_sends_nothing() {
    let emulator = Emulator::new(model("4210x"));
    emulator.set_faults(&[Fault::DelayNextReply(Duration::from_millis(300))]);
    let (events, seen) = mpsc::channel();
    let options =
        Options::new().timeout(Duration::from_secs(20)).observer(move |event| drop(events.send(event.clone())));
    let projector = AsyncProjector::new(options.attach(emulator.link(), model("4210x")).unwrap()).unwrap();
    let (mut begun, mut queued) = (Box::pin(projector.send("up", &[])), Box::pin(projector.send("down", &[])));
    let mut context = Context::from_waker(Waker::noop());
    assert!(begun.as_mut().poll(&mut context).is_pending() && queued.as_mut().poll(&mut context).is_pending());
    drop(queued);
    assert!(matches!(seen.recv(), Ok(Event::Sent(_))));
    drop(begun);
    emulator.set_faults(&[Fault::Missing(0x05)]);
    assert_eq!(block_on(projector.send("left", &[])).unwrap_err().kind(), ErrorKind::Rejected);
    assert!(emulator.take_records().iter().all(|record| record.code != 0x04));
}

#[test]
fn dropping_a_wait_frees_the_line() {
    let emulator = Emulator::new(model("4210x")).with_cool_down(Duration::from_secs(3600));
    let (events, seen) = mpsc::channel();
    let options = Options::new().observer(move |event| drop(events.send(event.clone())));
    let projector = AsyncProjector::new(options.attach(emulator.link(), model("4210x")).unwrap()).unwrap();
    let mut off = Box::pin(projector.power_off(Wait::AtMost(Duration::from_secs(3600))));
    assert!(off.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    assert!(seen.iter().any(|event| event == Event::Switching));
    drop(off);
    assert_eq!(block_on(projector.get("power")).unwrap().as_str(), Some("cooling"));
}

#[test]
fn the_typed_client_follows_changes_until_the_stream_is_dropped() {
    use projector_core::models::dell_4210x::{Command, Source, Volume};
    let emulator = Emulator::new(model("4210x"));
    let by_name = AsyncProjector::new(Options::new().attach(emulator.link(), model("4210x")).unwrap()).unwrap();
    let projector = by_name.typed::<Command>().unwrap();
    block_on(async {
        // What it knows from before the stream may be out of date.
        projector.set(Volume::constant::<5>()).await.unwrap();
        assert_eq!(projector.get::<Volume>().await, Ok(5));
        emulator.set("volume", 6).unwrap();
        let mut volumes = projector.watch::<Volume>();
        assert_eq!(volumes.next().await, Some(6));
        emulator.set("volume", 3).unwrap();
        assert_eq!(volumes.next().await, Some(3));
        projector.set(Source::Hdmi).await.unwrap();
        drop(volumes);

        projector.send(Command::Menu).await.unwrap();
        emulator.take_records();
        std::thread::sleep(Duration::from_millis(1500));
        assert_eq!(emulator.take_records(), []);

        let mut changes = projector.changes();
        emulator.set_faults(&[Fault::Silent]);
        while !matches!(changes.next().await.unwrap(), Notice::Unreachable(_)) {}
        projector.close().await;
        while changes.next().await.is_some() {}
    });
}

#[test]
fn a_stream_begins_with_what_is_so_now() {
    use projector_core::models::dell_4210x::{Brightness, Command};
    let emulator = Emulator::new(model("4210x"));
    let by_name = AsyncProjector::new(Options::new().attach(emulator.link(), model("4210x")).unwrap()).unwrap();
    let projector = by_name.typed::<Command>().unwrap();
    let first = || block_on(projector.watch::<Brightness>().next());

    let mut running = projector.watch::<Brightness>();
    assert_eq!(block_on(running.next()), Some(50));
    emulator.set("brightness", 7).unwrap();
    assert_eq!((first(), block_on(running.next())), (Some(7), Some(7)));
    drop(running);
    emulator.set("brightness", 8).unwrap();
    assert_eq!(first(), Some(8));

    emulator.set("power", "standby").unwrap();
    emulator.set("brightness", 9).unwrap();
    let (mut asleep, mut all) = (projector.watch::<Brightness>(), projector.changes());
    while !matches!(block_on(all.next()).unwrap(), Notice::Setting { name: "power", .. }) {}
    emulator.set("power", "on").unwrap();
    assert_eq!(block_on(asleep.next()), Some(9));

    block_on(projector.close());
    assert_eq!(first(), None);
}

#[test]
fn a_watched_setting_is_read_as_often_as_the_power() {
    use projector_core::models::dell_4210x::{Brightness, Command};
    let emulator = Emulator::new(model("4210x"));
    let by_name = AsyncProjector::new(Options::new().attach(emulator.link(), model("4210x")).unwrap()).unwrap();
    let mut watch = by_name.typed::<Command>().unwrap().watch::<Brightness>();
    assert_eq!(block_on(watch.next()), Some(50));
    emulator.take_records();
    emulator.set("brightness", 7).unwrap();
    assert_eq!(block_on(watch.next()), Some(7));
    assert!(emulator.take_records().iter().filter(|record| record.code == 0xff).count() < 5);
}

#[test]
fn a_watch_of_chosen_settings_tells_of_a_dead_line() {
    use projector_core::models::dell_4210x::{Command, Power, Volume};
    let emulator = Emulator::new(model("4210x"));
    let options = Options::new().timeout(Duration::from_millis(300));
    let by_name = AsyncProjector::new(options.attach(emulator.link(), model("4210x")).unwrap()).unwrap();
    let mut watch = by_name.typed::<Command>().unwrap().watch_settings::<(Power, Volume)>();
    let mut next = || block_on(watch.next()).unwrap().map_err(|error| error.kind());
    assert_eq!(next(), Ok((Some(Power::On), Some(10))));
    emulator.set("volume", 3).unwrap();
    assert_eq!(next(), Ok((Some(Power::On), Some(3))));
    emulator.set_faults(&[Fault::Silent]);
    assert_eq!(next(), Err(ErrorKind::NoReply));
    emulator.set("volume", 7).unwrap();
    emulator.set_faults(&[]);
    assert_eq!(next(), Ok((Some(Power::On), Some(7))));
    emulator.set("power", "standby").unwrap();
    assert_eq!(next(), Ok((Some(Power::Standby), None)));
    emulator.set("power", "on").unwrap();
    assert_eq!(next(), Ok((Some(Power::On), Some(7))));
}
