//! Follows a timetable. Each entry is the seconds from the start, and the state to reach then.
//!
//! `cargo run -p projector-core --example timetable -- emulator 4210x 0:power=on,source=hdmi 2:power=off`

use projector_core::{Plan, Projector, models};
use std::error::Error;
use std::time::{Duration, Instant};

fn parse(entry: &str) -> Result<(Duration, Plan), Box<dyn Error>> {
    let (seconds, wishes) = entry.split_once(':').ok_or("write an entry as SECONDS:SETTING=VALUE,...")?;
    let mut plan = Plan::new();
    for wish in wishes.split(',') {
        let (setting, value) = wish.split_once('=').ok_or("write a wish as SETTING=VALUE")?;
        plan = plan.set(setting, value);
    }
    Ok((Duration::from_secs(seconds.parse()?), plan))
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [port, model, entries @ ..] = arguments.as_slice() else { return Err("give PORT MODEL ENTRY...".into()) };
    let model = models::find(model)?;
    let timetable = entries.iter().map(|entry| parse(entry)).collect::<Result<Vec<_>, _>>()?;
    // A mistake in the evening's last entry should show now.
    timetable.iter().try_for_each(|(_, plan)| plan.check(model))?;

    let (mut projector, start) = (Projector::open(port, model)?, Instant::now());
    for (at, plan) in &timetable {
        std::thread::sleep(at.saturating_sub(start.elapsed()));
        for entry in projector.apply(plan).map_err(|error| format!("{port}: {error}"))?.entries() {
            println!("{} s: {} {}", at.as_secs(), entry.setting, entry.outcome.name());
        }
    }
    Ok(())
}
