//! A model as Rust statics.

use proc_macro2::{Ident, TokenStream};
use projector_table::{Choice, Command, CommandParts, Model, ModelParts, Parts, Role, Setting, SettingParts, Text};
use quote::{ToTokens, format_ident, quote};
use std::{collections::HashMap, fmt::Debug};

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

fn text(value: &Text) -> TokenStream {
    quote!(Borrowed(#value))
}

/// The name of an enum's variant that has no fields.
fn variant(value: impl Debug) -> TokenStream {
    format_ident!("{}", format!("{value:?}")).into_token_stream()
}

/// The constants that the models are made of. Related models share most of their rows, and each distinct one is
/// written once, which keeps the build of every dependent short.
#[derive(Default)]
pub(super) struct Pool {
    names: HashMap<String, Ident>,
    definitions: TokenStream,
}

impl Pool {
    pub fn into_definitions(self) -> TokenStream {
        self.definitions
    }

    /// The name of the item that has this value. `keyword` is `const` or `static`.
    fn name_of(&mut self, keyword: TokenStream, kind: TokenStream, value: TokenStream) -> TokenStream {
        let fresh = format_ident!("PART_{}", self.names.len());
        let name = self.names.entry(format!("{kind} {value}")).or_insert_with(|| {
            self.definitions.extend(quote!(#keyword #fresh: #kind = #value;));
            fresh
        });
        name.to_token_stream()
    }

    fn row(&mut self, kind: TokenStream, value: TokenStream) -> TokenStream {
        self.name_of(quote!(const), kind, value)
    }

    /// A list in a static of its own: items with destructors are not promoted to constants.
    fn list(&mut self, item: TokenStream, items: impl IntoIterator<Item = TokenStream>) -> TokenStream {
        let items: Vec<_> = items.into_iter().collect();
        if items.is_empty() {
            return quote!(Borrowed(&[]));
        }
        let name = self.name_of(quote!(static), quote!(&[#item]), quote!(&[#(#items),*]));
        quote!(Borrowed(#name))
    }
}

/// An expression of type `Model`, for a scope that has `Borrowed`, and the table crate as `table`.
pub(super) fn model(model: &Model, pool: &mut Pool) -> TokenStream {
    let ModelParts { id, name, maker, document, connector, baud, hold_seconds, .. } = model.parts();
    let ModelParts { aliases, wiring, quirks, base, stands_in_for, .. } = model.parts();
    let [id, name, maker, document, connector] = [id, name, maker, document, connector].map(text);
    let [aliases, stands_in_for] =
        [aliases, stands_in_for].map(|names| pool.list(quote!(table::Text), names.iter().map(text)));
    let wires = wiring.iter().map(|(ours, theirs)| quote!((Borrowed(#ours), Borrowed(#theirs))));
    let wiring = pool.list(quote!((table::Text, table::Text)), wires);
    let quirks = pool.list(quote!(table::Quirk), quirks.iter().map(variant).map(|quirk| quote!(table::Quirk::#quirk)));
    let base = optional(base.as_ref().map(text));
    let commands: Vec<_> = model.commands().iter().map(|row| command(row, pool)).collect();
    let commands = pool.list(quote!(table::Command), commands);
    let settings: Vec<_> = model.settings().iter().map(|row| setting(row, pool)).collect();
    let settings = pool.list(quote!(table::Setting), settings);
    quote!(table::ModelParts {
        id: #id, name: #name, maker: #maker, aliases: #aliases, document: #document,
        connector: #connector, wiring: #wiring, baud: #baud, hold_seconds: #hold_seconds,
        quirks: #quirks, base: #base, stands_in_for: #stands_in_for, commands: #commands, settings: #settings,
    }.build())
}

fn command(command: &Command, pool: &mut Pool) -> TokenStream {
    let CommandParts { name, label, code, listed_crc, value_len, differs, assumed, role, errata } = command.parts();
    let role = match role {
        Role::Key => quote!(Key),
        Role::Reads(setting) => quote!(Reads(#setting)),
        Role::Writes(setting) => quote!(Writes(#setting)),
        Role::Cycles(setting) => quote!(Cycles(#setting)),
        Role::Sets { setting, choice } => quote!(Sets { setting: #setting, choice: #choice }),
        Role::Steps { setting, by } => quote!(Steps { setting: #setting, by: #by }),
        Role::Does(action) => {
            let action = variant(action);
            quote!(Does(table::Action::#action))
        }
    };
    let errata = errata.iter().map(|erratum| {
        let (kind, note) = (erratum.kind(), erratum.note());
        quote!(table::ErratumParts { kind: #kind, note: Borrowed(#note) }.build())
    });
    let errata = pool.list(quote!(table::Erratum), errata);
    let value = quote!(table::CommandParts {
        name: Borrowed(#name), label: Borrowed(#label), code: #code, listed_crc: #listed_crc, value_len: #value_len,
        role: table::Role::#role, errata: #errata, differs: #differs, assumed: #assumed,
    }.build());
    pool.row(quote!(table::Command), value)
}

fn setting(setting: &Setting, pool: &mut Pool) -> TokenStream {
    let parts = setting.parts();
    let SettingParts { name, doc, min, max, step, width, min_width, write_width, initial, differs, .. } = parts;
    let (kind, prefix) = (variant(parts.kind), variant(parts.prefix));
    let unit = optional(parts.unit.as_ref().map(text));
    let group = optional(parts.group.map(variant).map(|group| quote!(table::Group::#group)));
    let [read, write, cycle, step_up, step_down] =
        [parts.read, parts.write, parts.cycle, parts.step_up, parts.step_down].map(optional);
    let choices = pool.list(quote!(table::Choice), parts.choices.iter().map(choice));
    let value = quote!(table::SettingParts {
        name: Borrowed(#name), doc: Borrowed(#doc), unit: #unit, kind: table::Kind::#kind, min: #min, max: #max,
        step: #step, choices: #choices, width: #width, min_width: #min_width, write_width: #write_width,
        prefix: table::Prefix::#prefix, group: #group, initial: Borrowed(#initial), read: #read, write: #write,
        cycle: #cycle, step_up: #step_up, step_down: #step_down, differs: #differs,
    }.build());
    pool.row(quote!(table::Setting), value)
}

fn choice(choice: &Choice) -> TokenStream {
    let name = choice.name();
    let [byte, pjlink] = [choice.byte(), choice.pjlink()].map(optional);
    let select = optional(choice.parts().select);
    quote!(table::ChoiceParts { name: Borrowed(#name), byte: #byte, pjlink: #pjlink, select: #select }.build())
}
