//! The stub of each model's own Python classes, and of the package that exports them.

use super::class_types::class_types;
use super::naming::class_name;
use super::stubs::{NOTICE, PACKAGE};
use projector_table::Model;

/// The package's other names, by the module that has them.
const EXPORTS: [(&str, &str); 9] = [
    ("", "choices"),
    ("_async", "AsyncProjector"),
    ("_client", "Projector"),
    ("_emulator", "Emulator Record"),
    (
        "_errors",
        "BadValueError DeadlineError GarbledError LinkError NoReplyError ProjectorError RefusedError RejectedError SpecError SupersededError UnconfirmedError UnsupportedError",
    ),
    ("_finding", "Diagnosis Read doctor ports rooms"),
    ("_models", "Command Erratum Model Request Setting decode encode model models"),
    ("_report", "Outcome"),
    ("_watch", "Change"),
];
const HEAD: &str = r#"# mypy: disable-error-code="assignment, misc, override, overload-overlap"
# ruff: noqa: E702, F401
from typing import Generic, Literal, TypeVar, overload

from typing_extensions import Never, NotRequired, TypeAlias, TypedDict

from . import choices as c
from ._async import AsyncProjector
from ._client import Projector
from ._report import Outcome as _Outcome
from ._typed import AsyncKnown, Awaited, ChangeOf, Known, Lacking, OutcomeOf, ReadOnly, Report, Saved, Switch, WriteOnly

_T = TypeVar("_T")
"#;

pub fn all(models: &[Model]) -> Vec<(String, String)> {
    let all: Vec<_> = models.iter().collect();
    let stub = format!("{NOTICE}\n{HEAD}{}", class_types(&all, &all));
    vec![(format!("{PACKAGE}/_classes.pyi"), stub), (format!("{PACKAGE}/__init__.pyi"), package(models))]
}

/// Type checkers take only what a literal `__all__` names.
fn package(models: &[Model]) -> String {
    let classes: Vec<_> = models.iter().map(class_name).flat_map(|name| [format!("Async{name}"), name]).collect();
    let classes = classes.join(" ");
    let exports = EXPORTS.into_iter().chain([("_classes", classes.as_str())]);
    let imports: String = exports
        .clone()
        .map(|(module, names)| format!("from .{module} import {}\n", names.replace(' ', ", ")))
        .collect();
    let quoted: Vec<_> = exports.flat_map(|(_, names)| names.split(' ')).map(|name| format!("\"{name}\"")).collect();
    format!("{NOTICE}\n{imports}\n__version__: str\n__all__ = [{}]\n", quoted.join(", "))
}
