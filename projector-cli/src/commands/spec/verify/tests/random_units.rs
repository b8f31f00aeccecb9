//! Seeded units that combine the emulator's faults with a wrong table, and an owner who skips questions or presses
//! Ctrl-C. `VERIFY_SEEDS=2000` tries more of them, and `VERIFY_SEEDS=17-17` one, whose recording it prints.

use super::super::session::Change;
use super::super::session::Stop;
use super::distance::{check_correction, role_of};
use super::*;
use fastrand::Rng;
use projector_core::{Command, Kind};
use projector_tools::evidence::{belongs_to_preset, depends_on};

const USUAL_SEEDS: u64 = 120;

struct RandomUnit {
    table: &'static Model,
    /// What the unit really does.
    truth: &'static Model,
    slip: String,
    faults: Vec<Fault>,
    conduct: Conduct,
    state_seed: u64,
}

fn commands_of(model: &'static Model, is_wanted: impl Fn(&Setting) -> bool) -> Vec<&'static Command> {
    let changes = |row: &&Command| model.setting_of(row).is_some_and(|it| is_changeable(it) && is_wanted(it));
    model.commands().iter().filter(|row| model.read_by(row).is_none()).filter(changes).collect()
}

fn read_code(model: &Model, setting: &str) -> Option<u8> {
    Some(model.commands()[model.setting(setting)?.parts().read?].code())
}

/// Whether a row does something else than the table says. Where no read checks a write, its bytes count as its code.
fn has_wrong_code(table: &Model, truth: &Model) -> bool {
    let unchecked_bytes = |model: &Model, code| {
        let setting = model.written_by(model.command_by_code(code)?).filter(|setting| !setting.is_readable())?;
        Some(setting.choices().iter().map(|choice| choice.byte()).collect::<Vec<_>>())
    };
    table.commands().iter().map(Command::code).any(|code| {
        role_of(table, code) != role_of(truth, code) || unchecked_bytes(table, code) != unchecked_bytes(truth, code)
    })
}

/// A key that cancels a switch: those that projectors are known to have, or any pair. Nothing can foresee an arbitrary
/// one, so it is left out where the table has no way back to some value of the switch.
fn random_side_effects(random: &mut Rng, truth: &'static Model, has_right_values: bool) -> Vec<Fault> {
    let mut faults = Vec::new();
    for (cause, switch) in [("v-keystone", "auto-keystone"), ("volume", "mute")] {
        if let Some(read) = read_code(truth, switch).filter(|_| random.u8(..3) == 0) {
            let rows = commands_of(truth, |setting| setting.name() == cause);
            faults.extend(rows.iter().map(|row| Fault::SideEffect(row.code(), read)));
        }
    }
    let is_switch = |it: &&Setting| it.kind() == Kind::Switch && it.is_two_way() && !depends_on(it, "source");
    let switches: Vec<_> = truth.settings().iter().filter(is_switch).filter(|it| it.name() != "mute").collect();
    let causes = commands_of(truth, |setting| setting.kind() != Kind::Switch);
    if let (Some(cause), Some(switch), true) = (random.choice(causes), random.choice(switches), has_right_values) {
        faults.extend(read_code(truth, switch.name()).map(|read| Fault::SideEffect(cause.code(), read)));
    }
    faults
}

fn random_faults(random: &mut Rng, truth: &'static Model, has_right_values: bool) -> Vec<Fault> {
    let mut faults =
        vec![Fault::ValuesPerInput, Fault::ValuesPerPreset, Fault::WriteSelectsCustom, Fault::PresetResets];
    faults.extend([Fault::Slow(Duration::from_millis(100)), Fault::Echo]);
    let writes: Vec<_> = commands_of(truth, |_| true).into_iter().filter(|row| row.kind() == "write").collect();
    for _ in 0..2 {
        faults.extend(random.choice(&writes).map(|row| Fault::Clamp(row.code())));
        faults.extend(random.choice(&writes).map(|row| Fault::RangePerInput(row.code())));
    }
    faults.retain(|_| random.bool());
    faults.extend(random_side_effects(random, truth, has_right_values));
    match random.u8(..6) {
        0 => faults.push(Fault::InputFallsBack(Duration::ZERO)),
        1 | 2 => faults.push(Fault::InputFallsBack(Duration::from_millis(random.u64(..8000)))),
        _ => {}
    }
    if random.u8(..4) == 0 {
        faults.push(Fault::Lag(Duration::from_millis(random.u64(..3000))));
    }
    // The unit lacks a setting.
    let pairs: Vec<_> =
        writes.iter().filter_map(|row| Some((row, read_code(truth, truth.setting_of(row)?.name())?))).collect();
    if let Some((write, read)) = random.choice(pairs).filter(|_| random.u8(..8) == 0) {
        faults.extend([Fault::Missing(write.code()), Fault::Missing(read)]);
    }
    faults
}

impl RandomUnit {
    fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        // Most units have presets.
        let needs_presets = random.u8(..4) > 0;
        let tables: Vec<_> = models::all().filter(|it| !needs_presets || it.setting("video-mode").is_some()).collect();
        let table = random.choice(tables).unwrap();
        let (text, slips) = slip_generator::slips_of(table);
        let (mut truth, mut slip) = (table, "no slip".to_owned());
        for candidate in random.choose_multiple(&slips, if seed.is_multiple_of(4) { 0 } else { 3 }) {
            if let Some(mutant) = mutant_of(table, &candidate.applied_to(&text)) {
                let lines = candidate
                    .edits
                    .iter()
                    .map(|(span, new)| format!("{} => {new}", text[..span.end].lines().last().unwrap()));
                (truth, slip) = (mutant, lines.collect::<Vec<_>>().join(";"));
            }
        }
        let mut faults = random_faults(random, truth, std::ptr::eq(truth, table) || has_wrong_code(table, truth));
        let mut conduct =
            Conduct { answers: [0, random.usize(..30), usize::MAX][random.usize(..3)], ..Conduct::default() };
        if random.u8(..3) == 0 {
            conduct.frames = random.usize(..12 * table.commands().len());
        }
        if random.u8(..6) == 0 {
            conduct.scope.only = random.choose_multiple(table.settings().iter().filter(|it| is_changeable(it)), 2);
        }
        let mut unit = Self { table, truth, slip, faults: faults.clone(), conduct, state_seed: random.u64(..) };
        // Some inputs have no signal. The one on show has.
        let shown = unit.emulator().get("source").unwrap();
        for row in commands_of(truth, |setting| setting.name() == "source") {
            if !truth.effect_text(row).ends_with(&shown.to_string()) && random.u8(..4) == 0 {
                faults.push(Fault::Ignore(row.code()));
            }
        }
        unit.faults = faults;
        unit
    }

    /// A value that the unit's own commands allow on every input.
    fn random_value(&self, random: &mut Rng, setting: &'static Setting) -> Value {
        let write = setting.parts().write.map(|index| self.truth.commands()[index].code());
        let is_limited = |fault: fn(u8) -> Fault| write.is_some_and(|code| self.faults.contains(&fault(code)));
        let Some((mut least, mut most)) = setting.range().map(|range| range.into_inner()) else {
            let count = setting.choices().len() - usize::from(is_limited(Fault::RangePerInput));
            let choices: Vec<_> = setting.choices()[..count].iter().filter(|choice| choice.name() != "none").collect();
            return random.choice(choices).unwrap().name().into();
        };
        let (middle, eighth) = (least.midpoint(most), (most - least) / 8);
        if is_limited(Fault::RangePerInput) {
            (least, most) = (middle - eighth, middle + eighth);
        }
        if is_limited(Fault::Clamp) {
            most = middle;
        }
        random.i32(least..=most).into()
    }

    /// The same unit each time, as its owner has set it up with the remote control.
    fn emulator(&self) -> Emulator {
        let (unit, random) = (unit_of(self.truth, &self.faults, 0), &mut Rng::with_seed(self.state_seed));
        let mut set = |is_wanted: &dyn Fn(&Setting) -> bool| {
            for setting in self.truth.settings().iter().filter(|it| is_changeable(it) && is_wanted(it)) {
                unit.set(setting.name(), self.random_value(random, setting)).unwrap();
            }
        };
        for input in choices_of(self.truth, "source") {
            unit.set("source", input).unwrap();
            for preset in choices_of(self.truth, "video-mode") {
                unit.set("video-mode", preset).unwrap();
                set(&belongs_to_preset);
            }
            set(&|setting| setting.name() != "source" && !belongs_to_preset(setting));
            if self.state_seed.is_multiple_of(2) {
                set(&belongs_to_preset);
            }
        }
        set(&|setting| setting.name() == "source");
        unit
    }

    fn check(&self, is_shown: bool) -> Result<Run, String> {
        let (before, unit) = (whole_state(&self.emulator(), self.truth), self.emulator());
        let (outcome, recording) = verify(self.table, &unit, self.conduct.clone());
        if is_shown {
            println!("{recording}");
        }
        check_state(
            self.table,
            self.truth,
            &self.faults,
            (&outcome, &recording),
            [&before, &whole_state(&unit, self.truth)],
        )?;
        check_correction(self.table, self.truth, &self.faults, &recording)?;
        Ok(outcome)
    }
}

/// All is as it was. Only a wrong code excuses a change, and then the run names every one that a read shows.
pub fn check_state(
    table: &Model,
    truth: &Model,
    faults: &[Fault],
    (outcome, recording): (&Run, &Recording),
    [before, after]: [&State; 2],
) -> Result<(), String> {
    let changed: Vec<_> = before.iter().filter(|(key, value)| after[key] != **value).map(|(key, _)| key).collect();
    let named: Vec<_> = outcome.changes.iter().map(|it| (it.setting.name(), it.preset, it.was, it.now)).collect();
    let fail = |what: &str| {
        Err(format!("{what}: {:?}; the run named {named:?}, {:?}", &changed[..changed.len().min(8)], outcome.stop))
    };
    if !has_wrong_code(table, truth) {
        return if changed.is_empty() && named.is_empty() { Ok(()) } else { fail("not as it was") };
    }
    // With crossed reads, the run has another name for a setting than the unit.
    let name_in_table = |name: &str| match read_code(truth, name) {
        Some(code) => Some(table.read_by(table.command_by_code(code)?)?)
            .filter(|it| truth.setting(name).is_some_and(|real| real.parts().width == it.parts().width))
            .map(Setting::name),
        None => table.setting(name).map(Setting::name),
    };
    let notes = evidence::notes(table, recording).concat();
    let is_named = |name: &str| {
        let is_noted = name_in_table(name).is_some_and(|name| notes.contains(&format!("No command sets {name},")));
        is_noted || named.iter().any(|(named, ..)| Some(*named) == name_in_table(name))
    };
    // Whether the input has changed unnoticed is judged on the input itself.
    let has_other_input = changed.contains(&&(String::new(), "source"));
    for (place, name) in &changed {
        let setting = truth.setting(name).unwrap();
        let is_hidden = (depends_on(setting, "source") && (has_other_input || is_named("source")))
            || (depends_on(setting, "video-mode") && is_named("video-mode"));
        let is_noticed = is_named(name) || is_hidden || matches!(outcome.stop, Some(Stop::WentOff(_)));
        let byte = |state: &State| {
            setting
                .choices()
                .iter()
                .find(|it| it.name() == state[&(place.clone(), *name)].to_string())
                .map(|it| it.byte())
        };
        let can_be_read = read_code(truth, name).is_some_and(|code| !faults.contains(&Fault::Missing(code)));
        let shows = can_be_read && name_in_table(name).is_some() && [byte(before), byte(after)] != [Some(None); 2];
        if shows && !is_noticed {
            return fail(&format!("{name} has changed unnoticed ({place})"));
        }
    }
    let is_true = |change: &Change| {
        let has_changed = changed.iter().any(|(_, name)| name_in_table(name) == Some(change.setting.name()));
        has_changed || change.now.is_none() || change.was.is_none()
    };
    if outcome.changes.iter().all(is_true) { Ok(()) } else { fail("a setting is named that is as it was") }
}

#[test]
fn a_random_unit_ends_as_it_began_and_its_written_spec_is_no_further_from_it() {
    let given = std::env::var("VERIFY_SEEDS").unwrap_or(USUAL_SEEDS.to_string());
    let seeds = match given.split_once('-') {
        Some((first, last)) => first.parse().unwrap()..last.parse::<u64>().unwrap() + 1,
        None => 0..given.parse().unwrap(),
    };
    let (mut wrong, mut stopped, mut interrupted) = (Vec::new(), 0, 0);
    for seed in seeds.clone() {
        let unit = RandomUnit::new(seed);
        match unit.check(seeds.end - seeds.start == 1) {
            Ok(outcome) => {
                stopped += usize::from(!outcome.changes.is_empty() || matches!(outcome.stop, Some(Stop::WentOff(_))));
                interrupted += usize::from(matches!(outcome.stop, Some(Stop::Interrupted)));
            }
            Err(why) => {
                wrong.push(format!("seed {seed}, {} with {} and {:x?}: {why}", unit.table.id(), unit.slip, unit.faults))
            }
        }
    }
    println!("{seeds:?}: {interrupted} runs were interrupted, and {stopped} named what a wrong code had changed");
    assert!(wrong.is_empty(), "{} failed:\n{}", wrong.len(), wrong.join("\n\n"));
}
