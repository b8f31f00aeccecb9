//! States that the rooms file gives names to.

use crate::failure::{Failure, Outcome};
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
    pub wishes: Vec<Wish>,
}

pub struct Wish {
    pub setting: String,
    pub value: Value,
    /// The file, the line and the column.
    pub place: String,
}

impl Default for Scenes {
    fn default() -> Self {
        Self::new(Path::new("the rooms file"), Vec::new())
    }
}

impl Scenes {
    pub fn new(file: &Path, all: Vec<Scene>) -> Self {
        Self { file: file.into(), all: all.into() }
    }

    pub fn all(&self) -> &[Scene] {
        &self.all
    }

    pub fn find(&self, name: &str) -> Outcome<&Scene> {
        self.all.iter().find(|scene| names::same(&scene.name, name)).ok_or_else(|| {
            let known = || self.all.iter().map(|scene| scene.name.as_str());
            let mend = match names::shortlist(name, known()) {
                none if none.is_empty() => "It has none; add one under a heading such as [scenes.film]".into(),
                some => format!("{}It has: {some}", names::suggestion(name, known())),
            };
            Failure::usage(format!("{} has no scene {name:?}: {mend}", self.file.display()))
        })
    }
}

impl Scene {
    /// As from a saved status: what only other models have is skipped, and what no model has is an error.
    pub fn plan(&self, model: &'static Model) -> Outcome<Plan> {
        self.wishes.iter().try_fold(Plan::new(), |plan, wish| {
            let own = Plan::new().restore(&wish.setting, Some(wish.value.clone()));
            own.check(model).map_err(|error| Failure::usage(format!("{}: {error}", wish.place)))?;
            Ok(plan.and(own))
        })
    }
}
