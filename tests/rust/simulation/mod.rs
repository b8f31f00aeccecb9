//! Random calls under random faults, on virtual time, judged by the emulator's record of what it really did.
//!
//! `generator` makes a `scenario` from a seed, `runner` runs it and gives a `history`, and `judge` checks that.
//!
//! `SIMULATION_SEEDS=20000` or `=500..900` runs other seeds, and `SIMULATION_TRACE=11` runs one seed and shows what happens.

mod answer;
mod cases;
mod generator;
mod history;
mod judge;
mod one_caller;
mod operation;
mod recorder;
mod runner;
mod scenario;
mod unit;
mod world;

use std::ops::Range;
use unit::Conduct;

const USUAL_SEEDS: u64 = 250;
const BREACHES_SHOWN: usize = 30;

fn traced_seed() -> Option<u64> {
    std::env::var("SIMULATION_TRACE").ok()?.parse().ok()
}

fn seeds(usual: u64) -> Range<u64> {
    if let Some(seed) = traced_seed() {
        return seed..seed + 1;
    }
    let Ok(seeds) = std::env::var("SIMULATION_SEEDS") else { return 0..usual };
    let (first, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn an_owner_keeps_its_promises_to_many_callers() {
    run_seeds(Conduct::Obedient);
}

#[test]
fn success_means_that_the_unit_was_in_that_state() {
    run_seeds(Conduct::Unreliable);
}

fn run_seeds(conduct: Conduct) {
    let mut statistics = judge::Statistics::default();
    let mut breaches = Vec::new();
    let seeds = seeds(USUAL_SEEDS);
    for seed in seeds.clone() {
        let history = runner::run(generator::scenario(seed, conduct), traced_seed().is_some());
        for breach in judge::judge(&history, &mut statistics) {
            let breach = format!("{conduct:?} seed {seed}: {breach}");
            // A long run can be looked into before it ends.
            println!("{breach}");
            breaches.push(breach);
        }
    }
    println!("{statistics}");
    let shown = breaches[..breaches.len().min(BREACHES_SHOWN)].join("\n");
    assert!(breaches.is_empty(), "{} broken promises:\n{shown}", breaches.len());
    // The shares of a shorter run are left to chance.
    if seeds.end - seeds.start >= USUAL_SEEDS {
        let shortfalls = statistics.shortfalls(conduct);
        assert!(shortfalls.is_empty(), "the run proves too little:\n{}", shortfalls.join("\n"));
    }
}
