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

    /// The scenes' mistakes, each with its line. A value that none of these models takes is one.
    pub fn mistakes(&self, models: &[&'static Model]) -> Vec<String> {
        let mut mistakes = Vec::new();
        for scene in self.all.iter() {
            mistakes.extend(scene.check_not_empty().err().map(|error| error.message));
            mistakes.extend(scene.settings.iter().filter_map(|entry| entry.mistake(models)));
        }
        mistakes
    }
}

impl Scene {
    fn check_not_empty(&self) -> CliResult {
        if self.settings.is_empty() {
            let message = format!("{}: the scene is empty; add a setting, such as power = \"on\"", self.location);
            return Err(CliError::usage(message));
        }
        Ok(())
    }

    /// The scene as a plan. A setting or a value that only other models have leaves it partly done, and one that no
    /// model has is an error.
    pub fn plan(&self, model: &'static Model) -> CliResult<Plan> {
        self.check_not_empty()?;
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

    /// Why none of these models takes it, if that is so.
    fn mistake(&self, models: &[&'static Model]) -> Option<String> {
        if models.iter().any(|model| self.check(model).is_ok()) {
            return None;
        }
        // A model that has the setting can say which values it takes.
        let nearest = models.iter().find(|model| model.setting(&self.setting).is_some()).or(models.first())?;
        let error = self.check(nearest).err()?;
        Some(format!("{}: no room's model takes this: {error}", self.location))
    }
}
