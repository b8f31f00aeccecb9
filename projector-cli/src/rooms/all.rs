//! One command on every projector at the same time.

use crate::action::{Action, Passwords, Report};
use crate::args::{DeviceTask, Global};
use crate::failure::{Failure, Outcome, REFUSED, UNREACHABLE, USAGE};
use crate::output::{print, print_json, row, table};
use crate::{prompt, target::Target};
use projector_core::internal::vocabulary::{HIDE, LAMP_HOURS, MUTE, POWER, SOURCE};
use serde_json::{Value as Json, json};

/// What fits on a line for each projector. JSON has every setting.
const COLUMNS: [&str; 6] = [POWER, SOURCE, "volume", MUTE, HIDE, LAMP_HOURS];
const STACK: usize = 512 * 1024;

/// Makes room for the descriptors of `count` projectors. Call it before starting threads.
pub fn allow_many_ports(count: usize) {
    #[cfg(unix)]
    {
        use rustix::process::{Resource::Nofile, getrlimit, setrlimit};
        let (mut limit, wanted) = (getrlimit(Nofile), 1024 + 8 * count as u64);
        limit.current = limit.current.map(|current| current.max(wanted.min(limit.maximum.unwrap_or(wanted))));
        let _ = setrlimit(Nofile, limit);
        // Once there are threads, Linux pauses them all each time that the descriptor table doubles.
        let _ = rustix::io::fcntl_dupfd_cloexec(std::io::stderr(), i32::try_from(3 * count).unwrap_or(0));
    }
    #[cfg(not(unix))]
    let _ = count;
}

pub fn run_all(global: &Global, task: &DeviceTask) -> Outcome {
    let (rooms, mut passwords) = (global.targets()?, Passwords::default());
    let actions: Vec<_> = rooms.iter().map(|room| Action::check(task, room.model, &mut passwords)).collect();
    if let (Some(Err(failure)), false) = (actions.first(), actions.iter().any(Result::is_ok)) {
        return Err(failure.clone());
    }
    let mut destructive =
        rooms.iter().zip(&actions).filter_map(|(room, action)| action.as_ref().ok()?.destructive(room.model));
    if let Some(command) = destructive.next().filter(|_| !global.yes) {
        prompt::confirm(command, &format!("all {} projectors", rooms.len()))?;
    }
    allow_many_ports(rooms.len());
    let reports = concurrently(global, &rooms, &actions);
    let named = || rooms.iter().zip(&reports).map(|(room, report)| (room.name.as_deref().unwrap_or_default(), report));
    if global.json {
        let failed = |failure: &Failure| json!({ "error": failure.message, "may_have_run": failure.may_have_run });
        print_json(
            named().map(|(name, report)| (name, report.as_ref().map_or_else(failed, Report::json))).collect::<Json>(),
        )?;
    } else {
        let heading = ["name"].iter().chain(&COLUMNS).map(|column| column.to_uppercase()).collect();
        let heading = matches!(task, DeviceTask::Status).then_some(heading);
        print(table(heading.into_iter().chain(named().map(|(name, report)| line(name, report)))))?;
    }
    let failures: Vec<_> = named().filter_map(|(name, report)| Some((name, report.as_ref().err()?.status))).collect();
    let names: Vec<_> = failures.iter().map(|(name, _)| *name).collect();
    // The status for wrong usage would promise that nothing was sent.
    match failures.iter().map(|(_, status)| if *status == USAGE { REFUSED } else { *status }).max() {
        Some(status) => {
            Err(Failure::new(status, format!("{} of {} failed: {}", names.len(), rooms.len(), names.join(", "))))
        }
        None => Ok(()),
    }
}

fn concurrently(global: &Global, rooms: &[Target], actions: &[Outcome<Action>]) -> Vec<Outcome<Report>> {
    let run = |room: &Target, action: &Outcome<Action>| -> Outcome<Report> {
        let action = action.as_ref().map_err(Failure::clone)?;
        Ok(action.run(&mut global.options(Some(room), |_| {}).open(&room.port, room.model)?)?)
    };
    std::thread::scope(|scope| {
        let start = |(room, action)| {
            std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || run(room, action))
        };
        let threads: Vec<_> = rooms.iter().zip(actions).map(start).collect();
        let lost = || Err(Failure::new(UNREACHABLE, "its thread failed; split the rooms file"));
        threads
            .into_iter()
            .map(|thread| thread.ok().and_then(|thread| thread.join().ok()).unwrap_or_else(lost))
            .collect()
    })
}

fn line(name: &str, report: &Outcome<Report>) -> Vec<String> {
    match report {
        Ok(Report::Status(status)) => {
            let cells = COLUMNS.iter().map(|column| status.get(column).map_or("-".into(), ToString::to_string));
            [name.to_owned()].into_iter().chain(cells).collect()
        }
        Ok(report) => row![name, report.text().unwrap_or_else(|| "ok".into())],
        Err(failure) => row![name, format!("error: {}", failure.message)],
    }
}
