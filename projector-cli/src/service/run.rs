//! Starting and stopping the service.

use super::pjlink::{self, Door};
use super::served::Served;
use crate::args::{Global, Pjlink};
use crate::failure::{Failure, Outcome};
use crate::listen::{self, allow_many_ports};
use crate::output::note;
use crate::stop::Stop;
use projector_core::owner::Polling;

/// The service with one front, for the projectors that have an address.
pub fn pjlink(global: &Global, options: &Pjlink) -> Outcome {
    let address = pjlink::given_address(global, options.listen.as_deref(), "--listen")?;
    let targets = global.targets()?;
    allow_many_ports(targets.len() * pjlink::MAX_CONNECTIONS / 4);
    // All that can fail comes first, so that a failed start has sent nothing.
    let mut doors = Vec::new();
    for target in targets {
        match address.or(target.pjlink).or((!global.all).then_some(listen::PJLINK)) {
            Some(address) => doors.push((Door::open(address, &target, &options.terms)?, target)),
            None => note(format_args!("{}: not served, because it has no pjlink address", target.label())),
        }
    }
    if doors.is_empty() {
        let usual = listen::PJLINK;
        return Err(Failure::usage(format!(
            "nothing to serve; add pjlink = \"{usual}\" to a projector in the rooms file"
        )));
    }
    let stop = Stop::on_signal()?;
    let mut all = Vec::new();
    for (door, target) in doors {
        all.push(Served::start(global, target, Polling::Essentials)?);
        door.serve(&all[all.len() - 1])?;
    }
    stop.wait();
    close(&all);
    Ok(())
}

fn close(all: &[Served]) {
    let closing: Vec<_> = all.iter().map(|served| served.owner.close()).collect();
    closing.into_iter().for_each(|closed| drop(closed.wait()));
}
