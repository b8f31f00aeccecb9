//! Scenes: named groups of settings in the rooms file.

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
    /// `FILE:LINE:COLUMN`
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

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|scene| scene.name.as_str())
    }

    pub fn get(&self, name: &str) -> Option<&Scene> {
        self.all.iter().find(|scene| names::same(&scene.name, name))
    }

    /// As [`get`](Self::get), with an error that lists the scenes.
    pub fn find(&self, name: &str) -> CliResult<&Scene> {
        if let Some(scene) = self.get(name) {
            return Ok(scene);
        }
        let known = names::shortlist(name, self.names());
        let advice = if known.is_empty() {
            "It has none; add one under a heading such as [scenes.film]".into()
        } else {
            format!("{}It has: {known}", names::suggestion(name, self.names()))
        };
        Err(CliError::usage(format!("{} has no scene {name:?}: {advice}", self.file.display())))
    }

    /// The problems that the scenes would have on these models.
    pub fn warnings(&self, models: &[&'static Model]) -> Vec<String> {
        self.all.iter().flat_map(|scene| scene.warnings(models)).collect()
    }
}

impl Scene {
    /// The scene's error, if it has one. Otherwise a warning for each setting that none of `models` supports.
    fn warnings(&self, models: &[&'static Model]) -> Vec<String> {
        if let Some(error) = models.iter().find_map(|model| self.plan(model).err()) {
            return vec![error.message];
        }
        let mut warnings = Vec::new();
        for entry in &self.settings {
            let errors: Vec<_> = models.iter().filter_map(|model| entry.check(model).err()).collect();
            if errors.len() == models.len()
                && let Some(error) = errors.first()
            {
                warnings.push(format!("{}: this is always skipped: {error}", entry.location));
            }
        }
        warnings
    }

    /// The scene as a plan. A setting or a value that only other models have leaves it partly done, and one that no
    /// model has is an error.
    pub fn plan(&self, model: &'static Model) -> CliResult<Plan> {
        if self.settings.is_empty() {
            return Err(CliError::usage(format!(
                "{}: the scene is empty; add a setting, such as power = \"on\"",
                self.location
            )));
        }
        let mut plan = Plan::new();
        for entry in &self.settings {
            // Each setting is checked alone, so that an error can give its location.
            let single = Plan::new().set_for_any_model(&entry.setting, entry.value.clone());
            single.check(model).map_err(|error| CliError::usage(format!("{}: {error}", entry.location)))?;
            plan = plan.and(single);
        }
        Ok(plan)
    }
}

impl SceneSetting {
    /// Checks that the model has this setting and accepts this value.
    pub fn check(&self, model: &'static Model) -> projector_core::Result<()> {
        Plan::new().set(&self.setting, self.value.clone()).check(model)
    }
}
