//! Names must be legal in Rust and Python, and stay distinct there and in what people type.

use crate::finding::Report;
use crate::yaml::Step::{self, Key};
use projector_table::names;
use std::collections::HashMap;

/// The most characters in a name or an id.
pub const MAX_NAME: usize = 48;

const PYTHON_KEYWORDS: &str = "and as assert async await break class continue def del elif else except false \
    finally for from global if import in is lambda none nonlocal not or pass raise return true try while with yield";
/// Taken by the generated Rust module, the Python class or the stubs. A setting becomes a type and a property.
const TAKEN_BY_API: &str = "self command table open model close get set send status raw power-on power-off port \
    timeout int str bool property choice settings unknown enum any literal projector emulator async-projector \
    option result some ok err from try-from box vec string";

/// What a name is given to. Each kind has reserved words of its own.
#[derive(Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Scope {
    Command,
    Setting,
    Choice,
}

fn is_kebab(name: &str, also: &str) -> bool {
    let legal = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || also.contains(c);
    name.len() <= MAX_NAME
        && name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.split('-').all(|word| !word.is_empty() && word.chars().all(legal))
}

/// Whether a model can have this id.
pub fn is_model_id(id: &str) -> bool {
    is_kebab(id, "")
}

pub(super) fn model_id(report: &mut Report, id: &str) {
    if !is_model_id(id) {
        let help = format!("use up to {MAX_NAME} lowercase letters, digits and single hyphens");
        report.error("name", &[Key("id")], format!("`{id}` is not a legal id"), help);
    }
}

/// Why a name cannot be used, if it cannot.
pub fn objection(scope: Scope, name: &str) -> Option<String> {
    let among = |words: &str| words.split_whitespace().any(|word| word == name);
    let reserved = match scope {
        Scope::Command => among("self"),
        Scope::Choice => among("self unknown"),
        Scope::Setting => among(PYTHON_KEYWORDS) || among(TAKEN_BY_API),
    };
    if !is_kebab(name, if scope == Scope::Choice { ":" } else { "" }) {
        Some(format!("use up to {MAX_NAME} lowercase letters, digits and single hyphens, as in volume-up"))
    } else if scope != Scope::Choice && name.starts_with(|c: char| c.is_ascii_digit()) {
        Some("begin it with a letter".into())
    } else {
        reserved.then(|| "it is reserved in the generated Rust or Python; choose another".into())
    }
}

/// The spellings under which two names must not meet.
pub fn spellings(name: &str) -> [String; 3] {
    [names::squash(name), format!("rust {}", names::pascal(name)), format!("python {}", names::shouted(name))]
}

/// The names of one scope.
pub(super) struct Names {
    scope: Scope,
    seen: HashMap<String, (String, usize)>,
}

impl Names {
    pub fn new(scope: Scope) -> Self {
        Self { scope, seen: HashMap::new() }
    }

    pub fn add(&mut self, report: &mut Report, name: &str, at: &[Step]) {
        if let Some(help) = objection(self.scope, name) {
            return report.error("name", at, format!("`{name}` is not legal as an identifier"), help);
        }
        let spellings = spellings(name);
        if let Some((other, offset)) = spellings.iter().find_map(|spelling| self.seen.get(spelling)) {
            let line = report.line_at(*offset);
            let message = if other == name {
                format!("duplicate name `{name}`, also used on line {line}")
            } else {
                format!("`{name}` collides with `{other}` on line {line}")
            };
            return report.error("duplicate", at, message, "rename one; they must differ in more than hyphens");
        }
        let offset = report.tree.span_of(at).start;
        self.seen.extend(spellings.map(|spelling| (spelling, (name.to_owned(), offset))));
    }
}
