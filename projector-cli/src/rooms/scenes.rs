//! States that the rooms file gives names to.

use crate::error::{CliError, CliResult};
use projector_core::{Model, Plan, Value};
use projector_table::names;
use std::path::Path;
use std::sync::Arc;

#[derive(Clone)]
pub struct Scenes {
    file: Arc<Path>,
    all: Arc<[Scene]>,
}

pub struct Scene {
    pub name: String,
    /// The file, the line and the column.
    pub location: String,
    pub settings: Vec<SceneSetting>,
}

pub struct SceneSetting {
    pub setting: String,
    pub value: Value,
    pub location: String,
}

impl Default for Scenes {
    fn default() -> Self {
        Self::new(Path::new("the rooms file"), Vec::new())
    }
}

impl Scenes {
    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn new(file: &Path, all: Vec<Scene>) -> Self {
        Self { file: file.into(), all: all.into() }
    }

    pub fn all(&self) -> &[Scene] {
        &self.all
    }

    pub fn find(&self, name: &str) -> CliResult<&Scene> {
        self.all.iter().find(|scene| names::same(&scene.name, name)).ok_or_else(|| {
            let known = || self.all.iter().map(|scene| scene.name.as_str());
            let mend = match names::shortlist(name, known()) {
                none if none.is_empty() => "It has none; add one under a heading such as [scenes.film]".into(),
                some => format!("{}It has: {some}", names::suggestion(name, known())),
            };
            CliError::usage(format!("{} has no scene {name:?}: {mend}", self.file.display()))
        })
    }
}

impl Scene {
    /// What is wrong with it, or else what none of these models can take, and so is always skipped.
    pub fn warnings(&self, models: &[&'static Model]) -> Vec<String> {
        if let Some(failure) = models.iter().find_map(|model| self.plan(model).err()) {
            return vec![failure.message];
        }
        let skipped = |wish: &SceneSetting| {
            let errors =
                models.iter().map(|model| Plan::new().set(&wish.setting, wish.value.clone()).check(model).err());
            Some(format!("{}: this is always skipped: {}", wish.location, errors.collect::<Option<Vec<_>>>()?.first()?))
        };
        self.settings.iter().filter_map(skipped).collect()
    }

    /// As from a saved status: what only other models have is skipped, and what no model has is an error.
    pub fn plan(&self, model: &'static Model) -> CliResult<Plan> {
        if self.settings.is_empty() {
            return Err(CliError::usage(format!(
                "{}: the scene is empty; add a setting, such as power = \"on\"",
                self.location
            )));
        }
        self.settings.iter().try_fold(Plan::new(), |plan, wish| {
            let own = Plan::new().restore(&wish.setting, Some(wish.value.clone()));
            own.check(model).map_err(|error| CliError::usage(format!("{}: {error}", wish.location)))?;
            Ok(plan.and(own))
        })
    }
}
