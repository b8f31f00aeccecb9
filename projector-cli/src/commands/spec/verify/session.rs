//! One run against a unit: what is known of its settings, and how they are observed.

use super::line::RecordedLine;
use super::operator::{Occasion, Operator, Question, Sight};
use projector_core::vocabulary::{ON, POWER, SOURCE, VIDEO_MODE};
use projector_core::{Command, Error, Model, Quirk, Setting};
use projector_tools::evidence::{
    Answer, Event, Reading, SETTLE_TIME, UNLISTED, belongs_to_preset, depends_on, is_changeable, value_of_choice,
};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::Duration;

const READ_ATTEMPTS: usize = 3;
/// A unit may refuse everything while it looks for a signal. Putting a setting back is worth this much patience.
const LONGEST_BUSY_TIME: Duration = Duration::from_secs(20);
const BUSY_PAUSE: Duration = Duration::from_secs(1);

/// Values by the names of their settings.
pub(super) type Values = HashMap<&'static str, i64>;

/// Why a run ended early.
#[derive(Debug)]
pub enum Stop {
    /// By the operator.
    Interrupted,
    /// The unit was not on at the start.
    NotOn,
    /// The unit is no longer on. This is the last command that it took.
    WentOff(&'static Command),
    /// The unit has left its input. This is the last command that it took before that was seen.
    InputChanged(Option<&'static Command>),
    /// A setting could not be put back.
    NotPutBack,
    /// The line has failed.
    Failed(Error),
}

/// Why a trial ended early.
pub(super) enum Halt {
    /// It is not safe to go on with this setting. The next is tried once all is as it was.
    Trial,
    Run(Stop),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Run(Stop::Failed(error))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// An interrupt, or a command that changes the wrong setting, ends the trial.
    Trying,
    /// The round through the presets is always finished.
    ReadingPresets,
    /// Only a failure of the line, or of the power, ends it.
    Restoring,
}

/// What the commands were seen to do, whatever the table says.
#[derive(Default)]
pub(super) struct Effects {
    /// By a command's code and value, the setting that it has changed and the value that it gave it.
    pub results: HashMap<(u8, Option<i64>), (&'static str, i64)>,
    /// By code, for a command that has changed another setting than its own.
    pub strays: HashMap<u8, &'static Setting>,
    /// Each setting whose command has done so, with each other setting that was then found changed.
    pub crossed: Vec<[&'static Setting; 2]>,
    /// By code, whether a step key raises its setting (1) or lowers it (-1).
    pub directions: HashMap<u8, i64>,
    /// A command was taken, and changed nothing that can be read.
    pub has_unexplained: bool,
}

impl Effects {
    pub fn has_changed(&self, row: &Command, setting: &Setting) -> bool {
        self.results.iter().any(|((code, _), (changed, _))| *code == row.code() && *changed == setting.name())
    }

    pub fn are_crossed(&self, one: &Setting, other: &Setting) -> bool {
        self.crossed.iter().any(|pair| *pair == [one, other] || *pair == [other, one])
    }
}

/// The last command that the unit may have run.
#[derive(Clone, Copy)]
pub(super) struct Sent {
    pub row: &'static Command,
    pub value: Option<i64>,
}

/// A setting that is not as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub setting: &'static Setting,
    /// The preset that holds it, if that is not the one on which the run began.
    pub preset: Option<i64>,
    /// `None` in a preset that had not been read.
    pub was: Option<i64>,
    /// `None` if it has not been seen since it was last sent a command.
    pub now: Option<i64>,
}

pub(super) struct Session<'a> {
    pub model: &'static Model,
    pub line: RecordedLine<'a>,
    pub operator: &'a mut dyn Operator,
    pub phase: Phase,
    /// The value of each setting before the run.
    pub originals: Values,
    /// By a preset's value, the values that it had when it was first selected.
    pub presets: BTreeMap<i64, Values>,
    pub latest: Values,
    /// The settings that have been sent a command, and whose value has not been known since.
    pub unobserved: HashSet<&'static str>,
    /// The settings about which the operator gives no answer.
    pub skipped: HashSet<&'static str>,
    /// By setting, how many more questions its trial is expected to take.
    pub planned_questions: HashMap<&'static str, usize>,
    pub effects: Effects,
    pub last_sent: Option<Sent>,
    /// When every command so far has had the time to show.
    pub settled_at: Duration,
    /// When the input or the preset was last sent a command.
    pub selector_changed_at: Option<Duration>,
    /// What could not be put back in presets other than the first.
    pub changes_in_presets: Vec<Change>,
    /// What was not as it was on the first input, when the unit was seen to have left that.
    pub changes_on_first_input: Vec<Change>,
    /// The presets that the unit leaves when a picture value is written.
    pub fixed_presets: HashSet<i64>,
    /// The preset's read has not followed its key, so nothing shows into which preset a picture value would go.
    pub is_preset_lost: bool,
}

impl<'a> Session<'a> {
    pub fn new(line: RecordedLine<'a>, operator: &'a mut dyn Operator) -> Self {
        Self {
            model: line.model(),
            line,
            operator,
            phase: Phase::Trying,
            originals: Values::new(),
            presets: BTreeMap::new(),
            latest: Values::new(),
            unobserved: HashSet::new(),
            skipped: HashSet::new(),
            planned_questions: HashMap::new(),
            effects: Effects::default(),
            last_sent: None,
            settled_at: Duration::ZERO,
            selector_changed_at: None,
            changes_in_presets: Vec::new(),
            changes_on_first_input: Vec::new(),
            fixed_presets: HashSet::new(),
            is_preset_lost: false,
        }
    }

    pub fn check_interrupt(&self) -> Result<(), Halt> {
        let is_interrupted = self.phase == Phase::Trying && self.operator.is_interrupted();
        if is_interrupted { Err(Halt::Run(Stop::Interrupted)) } else { Ok(()) }
    }

    pub fn latest(&self, setting: &Setting) -> Option<i64> {
        self.latest.get(setting.name()).copied()
    }

    pub fn has_left(&self, selector: &str) -> bool {
        self.latest.get(selector) != self.originals.get(selector)
    }

    /// The selected preset, if it is not the one on which the run began.
    pub fn other_preset(&self) -> Option<i64> {
        self.latest.get(VIDEO_MODE).copied().filter(|_| self.has_left(VIDEO_MODE) && !self.is_preset_lost)
    }

    pub fn is_stored_in(&self, preset: i64, setting: &Setting) -> bool {
        belongs_to_preset(setting)
            || self.presets.get(&preset).is_some_and(|values| values.contains_key(setting.name()))
    }

    /// The value that the setting had at first on the present input and in the present preset, if that is known.
    pub fn original(&self, setting: &Setting) -> Option<i64> {
        if self.has_left(SOURCE) && depends_on(setting, SOURCE) {
            None
        } else if let Some(preset) = self.other_preset().filter(|preset| self.is_stored_in(*preset, setting)) {
            self.presets.get(&preset)?.get(setting.name()).copied()
        } else {
            self.originals.get(setting.name()).copied()
        }
    }

    pub fn remember(&mut self, setting: &'static Setting, value: i64) {
        let (model, name) = (self.model, setting.name());
        if name == SOURCE && !self.has_left(SOURCE) && self.latest(setting) != Some(value) {
            let on_input = model.settings().iter().filter(|other| depends_on(other, SOURCE) && is_changeable(other));
            self.changes_on_first_input = on_input.filter_map(|other| self.change_of(other)).collect();
        }
        if self.latest.insert(name, value).is_some_and(|before| before != value) {
            let is_outdated = |other: &Setting| other.is_readable() && depends_on(other, name);
            self.latest.retain(|other, _| !model.setting(other).is_some_and(is_outdated));
        }
        self.unobserved.remove(name);
    }

    /// After a refusal: pauses if the input or the preset has just changed, and says whether it has.
    pub fn wait_if_busy(&self) -> bool {
        let limit = if self.phase == Phase::Restoring { LONGEST_BUSY_TIME } else { SETTLE_TIME };
        let may_be_busy = self.selector_changed_at.is_some_and(|at| self.line.now() < at + limit);
        if may_be_busy {
            self.line.sleep(BUSY_PAUSE);
        }
        may_be_busy
    }

    /// `None` if the setting has no read, or the unit gives no value now.
    pub fn read(&mut self, setting: &'static Setting) -> Result<Option<i64>, Halt> {
        for _ in 0..READ_ATTEMPTS {
            match self.line.read(setting)? {
                Reading::Value(value) => {
                    self.remember(setting, value);
                    return Ok(Some(value));
                }
                Reading::Failed(Answer::Silent) => {}
                Reading::Failed(Answer::Refused) if self.phase == Phase::Restoring && self.wait_if_busy() => {
                    return self.read(setting);
                }
                _ => return Ok(None),
            }
        }
        // A read that the firmware ignores must not make the line look dead.
        if let Some(power) = self.power().filter(|_| setting.name() != POWER) {
            self.line.read(power)?;
        }
        Ok(None)
    }

    /// Asks the operator what the unit shows. After one question without an answer, none follows for that setting.
    pub fn ask(&mut self, setting: &'static Setting, occasion: Occasion) -> Option<i64> {
        if self.skipped.contains(setting.name()) {
            return None;
        }
        self.planned_questions.entry(setting.name()).and_modify(|count| *count = count.saturating_sub(1));
        let questions_left = self.planned_questions.values().sum();
        let (name, value) = match self.operator.ask(Question { setting, occasion, questions_left }) {
            Sight::Choice(choice) => (choice.name(), value_of_choice(setting, choice)),
            Sight::Other => ("something-else", Some(UNLISTED)),
            Sight::Unknown => {
                self.skipped.insert(setting.name());
                self.planned_questions.remove(setting.name());
                return None;
            }
        };
        self.line.push(Event::Seen { setting: setting.name().into(), value: name.into() });
        if let Some(value) = value.filter(|_| !setting.is_readable()) {
            self.remember(setting, value);
        }
        value
    }

    /// Asks what the read's present byte means. The read is repeated, since the unit may move on during the question.
    pub fn ask_meaning(&mut self, setting: &'static Setting) -> Result<Option<i64>, Halt> {
        let seen = self.ask(setting, Occasion::Meaning);
        if !self.skipped.contains(setting.name()) {
            self.read(setting)?;
        }
        Ok(seen)
    }

    pub fn power(&self) -> Option<&'static Setting> {
        self.model.setting(POWER).filter(|power| power.is_readable())
    }

    /// A byte that the table lacks is a finding, and no reason to stop.
    pub fn is_on(&mut self) -> Result<bool, Halt> {
        let Some(power) = self.power() else { return Ok(true) };
        let Some(state) = self.read(power)? else { return Ok(!self.model.has(Quirk::SilentStandby)) };
        let choice = power.choices().iter().find(|choice| value_of_choice(power, choice) == Some(state));
        Ok(choice.is_none_or(|choice| choice.name() == ON))
    }

    pub fn require_on(&mut self) -> Result<(), Halt> {
        if self.is_on()? {
            return Ok(());
        }
        Err(Halt::Run(self.last_sent.map_or(Stop::NotOn, |sent| Stop::WentOff(sent.row))))
    }
}
