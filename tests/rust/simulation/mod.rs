//! Random calls under random faults, on virtual time, judged by the emulator's record of what it really did.
//!
//! `SIMULATION_SEEDS=20000` runs it for longer, and `SIMULATION_TRACE=11` runs one seed and shows its traffic.

mod cases;
mod history;
mod judge;
mod one_caller;
mod operation;
mod scenario;
mod world;

use std::ops::Range;

fn traced_seed() -> Option<u64> {
    std::env::var("SIMULATION_TRACE").ok()?.parse().ok()
}

fn seeds(usual: u64) -> Range<u64> {
    let count = std::env::var("SIMULATION_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap());
    traced_seed().map_or(0..count, |seed| seed..seed + 1)
}

#[test]
fn a_service_keeps_its_promises_to_many_callers() {
    let (mut statistics, mut broken) = (judge::Statistics::default(), Vec::new());
    for seed in seeds(190) {
        let (unit, episodes) = scenario::of_seed(seed);
        for history in world::play(unit, episodes, seed, traced_seed().is_some()) {
            broken.extend(judge::judge(&history, &mut statistics).err().map(|breach| format!("seed {seed}: {breach}")));
        }
    }
    println!("{statistics:#?}");
    assert!(broken.is_empty(), "{} broken promises:\n{}", broken.len(), broken[..broken.len().min(30)].join("\n"));
    assert!(traced_seed().is_some() || statistics.is_thorough(), "{statistics:?}");
}
