//! The types of a model's Python classes, for the package's stub and for the module of a user's own spec.
//!
//! A class is made of mixins, and each distinct one is written once. Those for methods are generic in what they
//! return, so the blocking and the async class share them. What does not come from a table is in `_typed.pyi`.

use super::naming::{class_name, distinct};
use projector_table::vocabulary::POWER;
use projector_table::{Choice, Command, Kind, Model, Setting, names};

/// A setting with one of these names gets no property, because the class has a member of that name.
const MEMBERS: [&str; 5] = ["adjust", "apply", "is-on", "toggle", "watch"];

/// Text from a spec, made inert for a docstring.
pub(super) fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

/// The plain spellings of the values that a choice can be given. From inside, the emulator takes all of them.
pub(super) fn spellings(setting: &Setting, inside: bool) -> Vec<String> {
    let choices: Vec<_> = if inside { setting.choices().iter().collect() } else { setting.settable().collect() };
    let spell = |name: &str| [Some(format!("\"{name}\"")), name.parse::<u32>().ok().map(|number| number.to_string())];
    let of_power: &[&str] = if setting.name() == POWER { &["\"off\"", "True", "False"] } else { &[] };
    choices
        .into_iter()
        .flat_map(|choice| spell(choice.name()))
        .flatten()
        .chain(of_power.iter().map(ToString::to_string))
        .collect()
}

/// Whether the enum that the built-in models share has this value.
pub(super) fn is_built_in(setting: &Setting, choice: &Choice, built_in: &[&Setting]) -> bool {
    let mut namesakes = built_in.iter().filter(|other| other.name() == setting.name() && other.kind() == Kind::Choice);
    namesakes.any(|other| other.choices().iter().any(|theirs| theirs.name() == choice.name()))
}

/// The classes of `models`, with all that they need.
pub(super) fn class_types(models: &[&Model], built_in: &[&Model]) -> String {
    let built_in = built_in.iter().flat_map(|model| model.settings()).collect();
    let mut shared = Shared { definitions: Vec::new(), built_in };
    let classes: String = models.iter().map(|model| shared.classes(model)).collect();
    let definitions = shared.definitions.iter().map(|(_, name, definition)| definition.replace('$', name));
    let (aliases, mixins): (Vec<_>, Vec<_>) = definitions.partition(|text| !text.starts_with('\n'));
    format!("{}{}{classes}", aliases.concat(), mixins.concat())
}

/// Definitions that models share. One that is asked for again gets its earlier name.
struct Shared<'m> {
    /// The stem of each name, the name, and the definition.
    definitions: Vec<(String, String, String)>,
    /// The settings of all built-in models, for which `Projector` has properties.
    built_in: Vec<&'m Setting>,
}

impl Shared<'_> {
    /// `definition` has `$` in place of the name.
    fn name_of(&mut self, stem: &str, definition: String) -> String {
        if let Some((_, name, _)) =
            self.definitions.iter().find(|(other, _, known)| other == stem && *known == definition)
        {
            return name.clone();
        }
        let name = format!("_{stem}{}", 1 + self.definitions.iter().filter(|(other, ..)| other == stem).count());
        self.definitions.push((stem.into(), name.clone(), definition));
        name
    }

    fn alias(&mut self, stem: &str, type_: &str) -> String {
        self.name_of(stem, format!("$: TypeAlias = {type_}\n"))
    }

    /// The type of these names, with hyphens or with underscores.
    fn names<'a>(&mut self, stem: &str, all: impl IntoIterator<Item = &'a str>) -> String {
        let mut spelt: Vec<_> = all
            .into_iter()
            .flat_map(|name| [name.into(), names::snake(name)])
            .map(|name| format!("\"{name}\""))
            .collect();
        spelt.sort();
        spelt.dedup();
        match spelt.len() {
            0 => "Never".into(),
            1 | 2 => format!("Literal[{}]", spelt.join(", ")),
            _ => self.alias(stem, &format!("Literal[{}]", spelt.join(", "))),
        }
    }

    fn read_type(&mut self, setting: &Setting) -> String {
        let class = names::pascal(setting.name());
        let member = |choice: &Choice| {
            let module = if is_built_in(setting, choice, &self.built_in) { "c." } else { "" };
            format!("{module}{class}.{}", names::shouted(choice.name()))
        };
        match setting.kind() {
            Kind::Number => "int".into(),
            Kind::Switch => "bool".into(),
            Kind::Choice => {
                let members: Vec<_> = setting.choices().iter().map(member).collect();
                self.alias(&class, &format!("Literal[{}] | c.Unknown", members.join(", ")))
            }
            _ => "str".into(),
        }
    }

    /// It includes what a read gives, so that a value can be put back.
    fn write_type(&mut self, setting: &Setting) -> String {
        match setting.kind() {
            Kind::Switch => "Switch".into(),
            Kind::Choice => {
                let mut literals = spellings(setting, false);
                if setting.choices().iter().any(|choice| !is_built_in(setting, choice, &self.built_in)) {
                    let class = names::pascal(setting.name());
                    literals
                        .extend(setting.settable().map(|choice| format!("{class}.{}", names::shouted(choice.name()))));
                }
                let type_ = format!("{} | Literal[{}]", self.read_type(setting), literals.join(", "));
                self.alias(&format!("New{}", names::pascal(setting.name())), &type_)
            }
            _ => self.read_type(setting),
        }
    }

    fn mixin(&mut self, stem: &str, base: &str, body: &str) -> String {
        self.name_of(stem, format!("\nclass ${base}:\n{body}"))
    }

    /// A choice has the model's own values. The setter's type variable keeps mypy from narrowing it to one of them.
    fn own_property(&mut self, setting: &Setting) -> String {
        let (name, class, read) =
            (names::snake(setting.name()), names::pascal(setting.name()), self.read_type(setting));
        let doc = escape(&format!("{}: {}.", setting.description(), setting.values_text())).replace('$', "\\x24");
        let mut body = format!("    @property\n    def {name}(self) -> {read}:\n        \"\"\"{doc}\"\"\"\n");
        if setting.is_writable() {
            let bound = self.write_type(setting);
            let variable = match setting.kind() {
                Kind::Choice => self.name_of(&format!("Any{class}"), format!("$ = TypeVar(\"$\", bound={bound})\n")),
                _ => bound,
            };
            body += &format!("    @{name}.setter\n    def {name}(self, value: {variable}) -> None: ...\n");
        }
        self.mixin(&format!("Has{class}"), "", &body)
    }

    /// The mixins that put right what the union of all models says of this one's properties.
    fn properties(&mut self, model: &Model) -> Vec<String> {
        let (mut mixins, mut body, everywhere) = (Vec::new(), String::new(), self.built_in.clone());
        for setting in model.settings().iter().filter(|setting| !MEMBERS.contains(&setting.name())) {
            let is_like_built_in = everywhere.iter().any(|other| {
                (other.name(), other.kind()) == (setting.name(), setting.kind())
                    && other.is_writable() >= setting.is_writable()
            });
            let name = names::snake(setting.name());
            let is_writable_elsewhere =
                everywhere.iter().any(|other| other.name() == setting.name() && other.is_writable());
            match (setting.is_readable(), setting.is_writable()) {
                (true, _) if setting.kind() == Kind::Choice || !is_like_built_in => {
                    mixins.push(self.own_property(setting))
                }
                (true, false) if is_writable_elsewhere => {
                    body += &format!("    {name}: ReadOnly[{}]\n", self.read_type(setting))
                }
                (false, true) => body += &format!("    {name}: WriteOnly[{}]\n", self.write_type(setting)),
                _ => {}
            }
        }
        let has = |name: &str| model.setting(name).is_some_and(|own| own.is_readable() || own.is_writable());
        let lacking = distinct(everywhere.iter().map(|setting| setting.name()).filter(|name| !has(name)));
        if !lacking.is_empty() {
            // pyright would take a base's annotation over a plain assignment.
            let annotated: Vec<_> = lacking.into_iter().map(|name| names::snake(name) + ": Lacking").collect();
            body += &format!("    {}\n", annotated.join("; "));
        }
        mixins.extend((!body.is_empty()).then(|| self.mixin("Limits", "", &body)));
        mixins
    }

    /// The names of these settings, in one type for each type of value.
    fn by_type<'a>(
        &mut self,
        settings: impl Iterator<Item = &'a Setting>,
        type_of: fn(&mut Self, &Setting) -> String,
    ) -> Vec<(String, String)> {
        let typed: Vec<_> = settings.map(|setting| (type_of(self, setting), setting.name())).collect();
        let group = |type_: String| {
            let members = typed.iter().filter(|(own, _)| *own == type_).map(|(_, name)| *name);
            (self.names("Names", members), type_)
        };
        distinct(typed.iter().map(|(type_, _)| type_.clone())).into_iter().map(group).collect()
    }

    /// `get` and `toggle` give a type of their own for each setting, so they are written twice.
    fn getters(&mut self, model: &Model, is_async: bool) -> String {
        let (prefix, def) = if is_async { ("Async", "async def") } else { ("", "def") };
        let mut mixin = |name: &str, is_meant: fn(&Setting) -> bool, or_none: &str| {
            let groups = self.by_type(model.settings().iter().filter(|setting| is_meant(setting)), Self::read_type);
            let signature = |(names, type_)| format!("{def} {name}(self, setting: {names}) -> {type_}{or_none}");
            let if_none = format!("{def} {name}(self, setting: Never) -> Never");
            let body = overloads(groups.into_iter().map(signature).collect(), &if_none);
            self.mixin(&format!("{prefix}{}", names::pascal(name)), "", &body)
        };
        [mixin("get", Setting::is_readable, ""), mixin("toggle", Setting::can_toggle, " | None")].join(", ")
    }

    /// A status has only the power unless the unit is awake.
    fn status(&mut self, model: &Model) -> String {
        let entry = |setting: &Setting| match (names::snake(setting.name()), self.read_type(setting)) {
            (name, type_) if name == POWER => format!("    {name}: {type_} | None\n"),
            (name, type_) => format!("    {name}: NotRequired[{type_} | None]\n"),
        };
        let entries: String = model.settings().iter().filter(|setting| setting.is_readable()).map(entry).collect();
        self.mixin("Status", "(TypedDict)", &format!("    \"\"\"What `status` gives.\"\"\"\n{entries}"))
    }

    fn settings(&mut self, model: &Model) -> String {
        let entry = |setting: &Setting| format!("    {}: {}\n", names::snake(setting.name()), self.write_type(setting));
        let entries: String = model.settings().iter().filter(|setting| setting.is_writable()).map(entry).collect();
        self.mixin("Settings", "(TypedDict, total=False)", &format!("    \"\"\"A dict for `apply`.\"\"\"\n{entries}"))
    }

    /// A union, which a test of `setting` narrows. A change names its setting only with underscores.
    fn change(&mut self, model: &Model) -> String {
        let readable = model.settings().iter().filter(|setting| setting.is_readable());
        let mut typed: Vec<_> = readable.map(|setting| (self.read_type(setting), setting.name())).collect();
        typed.push(("bool".into(), "reachable"));
        let member = |type_: &String| {
            let own = typed.iter().filter(|(own, _)| own == type_);
            let quoted: Vec<_> = own.map(|(_, name)| format!("\"{}\"", names::snake(name))).collect();
            format!("ChangeOf[Literal[{}], {type_}]", quoted.join(", "))
        };
        let members: Vec<_> = distinct(typed.iter().map(|(type_, _)| type_)).into_iter().map(member).collect();
        self.alias("Change", &members.join(" | "))
    }

    /// It stays a `dict[str, Outcome]`, so that a loop can go over it and a web route can return it.
    fn report(&mut self, model: &Model) -> String {
        let groups = self.by_type(model.settings().iter().filter(|setting| setting.is_writable()), Self::read_type);
        let signature = |(names, type_)| format!("def __getitem__(self, setting: {names}, /) -> OutcomeOf[{type_}]");
        let any_name = "def __getitem__(self, setting: str, /) -> _Outcome";
        let signatures = groups.into_iter().map(signature).chain([any_name.into()]);
        self.mixin("Report", "(Report)", &overloads(signatures.collect(), any_name))
    }

    fn setter(&mut self, model: &Model) -> String {
        let groups = self.by_type(model.settings().iter().filter(|setting| setting.is_writable()), Self::write_type);
        let signatures =
            groups.iter().map(|(names, type_)| format!("def set(self, setting: {names}, value: {type_}) -> _T"));
        self.mixin(
            "Set",
            "(Generic[_T])",
            &overloads(signatures.collect(), "def set(self, setting: Never, value: Never) -> _T"),
        )
    }

    fn applier(&mut self, model: &Model) -> String {
        let keyword =
            |setting: &Setting| format!(", {}: {} = ...", names::snake(setting.name()), self.write_type(setting));
        let is_free = |setting: &&Setting| {
            setting.is_writable() && !matches!(setting.name(), "dry-run" | "deadline" | "allow-partial" | "saved")
        };
        let keywords: String = model.settings().iter().filter(is_free).map(keyword).collect();
        let scene = if keywords.contains(", scene:") { "" } else { "scene: str | None = None, " };
        let options = format!(
            "saved: Saved = None, /, *, {scene}dry_run: bool = False, deadline: float | None = None, \
             allow_partial: bool | None = None"
        );
        self.mixin("Apply", "(Generic[_T])", &format!("    def apply(self, {options}{keywords}) -> _T: ...\n"))
    }

    /// The names that `send`, `adjust`, `toggle` and `watch` take.
    fn vocabulary(&mut self, model: &Model) -> String {
        let settings = |is_meant: fn(&Setting) -> bool| {
            model.settings().iter().filter(move |setting| is_meant(setting)).map(Setting::name)
        };
        let stems =
            model.commands().iter().filter_map(|key| key.name().strip_suffix("-up").or(key.name().strip_suffix("-in")));
        let rows = |has_value: bool| {
            model.commands().iter().filter(move |row| (row.value_len() > 0) == has_value).map(Command::name)
        };
        let types = [
            self.names("Keys", rows(false)),
            self.names("Writes", rows(true)),
            self.names("Numbers", settings(Setting::is_adjustable_number).chain(stems)),
            self.names("Toggles", settings(Setting::can_toggle)),
            self.names("Readable", settings(Setting::is_readable)),
        ];
        types.join(", ")
    }

    /// The client is named again as the last base, or mypy would not take it for what two models have in common.
    fn classes(&mut self, model: &Model) -> String {
        let (name, title) = (class_name(model), escape(&model.title()));
        let (set, apply, words) = (self.setter(model), self.applier(model), self.vocabulary(model));
        let (get, async_get) = (self.getters(model, false), self.getters(model, true));
        let (status, settings) = (self.status(model), self.settings(model));
        let (known, report) = (format!("Known[{words}, {status}, {}]", self.change(model)), self.report(model));
        let dicts = format!("    Settings: TypeAlias = {settings}\n    Status: TypeAlias = {status}\n");
        let properties: String = self.properties(model).iter().map(|mixin| format!("{mixin}, ")).collect();
        format!(
            "\nclass {name}({properties}{get}, {set}[None], {apply}[{report}], {known}, Projector):\n    \"\"\"A {title}.\"\"\"\n{dicts}\
             \nclass Async{name}({async_get}, {set}[Awaited[None]], {apply}[Awaited[{report}]], Async{known}, AsyncProjector):\n    \
             \"\"\"A {title}, for asyncio.\"\"\"\n{dicts}"
        )
    }
}

fn overloads(signatures: Vec<String>, if_none: &str) -> String {
    match signatures.as_slice() {
        [] => format!("    {if_none}: ...\n"),
        [only] => format!("    {only}: ...\n"),
        several => several.iter().map(|signature| format!("    @overload\n    {signature}: ...\n")).collect(),
    }
}
