//! A model as Rust statics.

use proc_macro2::TokenStream;
use projector_table::{Choice, Command, CommandParts, Model, ModelParts, Parts, Role, Setting, SettingParts, Text};
use quote::{ToTokens, format_ident, quote};
use std::fmt::Debug;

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

/// A list in a static of its own: items with destructors are not promoted to constants.
fn list(item: TokenStream, items: impl Iterator<Item = TokenStream>) -> TokenStream {
    let items: Vec<_> = items.collect();
    if items.is_empty() {
        return quote!(Borrowed(&[]));
    }
    quote!({
        static ITEMS: &[#item] = &[#(#items),*];
        Borrowed(ITEMS)
    })
}

/// An expression of type `Model`, for a scope that has `Borrowed`, and the table crate as `table`.
pub(super) fn model(model: &Model) -> TokenStream {
    let ModelParts { id, name, maker, document, connector, baud, hold_seconds, .. } = model.parts();
    let ModelParts { aliases, wiring, quirks, base, stands_in_for, .. } = model.parts();
    let [id, name, maker, document, connector] = [id, name, maker, document, connector].map(text);
    let [aliases, stands_in_for] =
        [aliases, stands_in_for].map(|names| list(quote!(table::Text), names.iter().map(text)));
    let wires = wiring.iter().map(|(ours, theirs)| quote!((Borrowed(#ours), Borrowed(#theirs))));
    let wiring = list(quote!((table::Text, table::Text)), wires);
    let quirks = list(quote!(table::Quirk), quirks.iter().map(variant).map(|quirk| quote!(table::Quirk::#quirk)));
    let base = optional(base.as_ref().map(text));
    let commands = list(quote!(table::Command), model.commands().iter().map(command));
    let settings = list(quote!(table::Setting), model.settings().iter().map(setting));
    quote!(table::ModelParts {
        id: #id, name: #name, maker: #maker, aliases: #aliases, document: #document,
        connector: #connector, wiring: #wiring, baud: #baud, hold_seconds: #hold_seconds,
        quirks: #quirks, base: #base, stands_in_for: #stands_in_for, commands: #commands, settings: #settings,
    }.build())
}

fn command(command: &Command) -> TokenStream {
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
    let errata = list(quote!(table::Erratum), errata);
    quote!(table::CommandParts {
        name: Borrowed(#name), label: Borrowed(#label), code: #code, listed_crc: #listed_crc, value_len: #value_len,
        role: table::Role::#role, errata: #errata, differs: #differs, assumed: #assumed,
    }.build())
}

fn setting(setting: &Setting) -> TokenStream {
    let parts = setting.parts();
    let SettingParts { name, doc, min, max, width, min_width, initial, differs, .. } = parts;
    let (kind, prefix) = (variant(parts.kind), variant(parts.prefix));
    let unit = optional(parts.unit.as_ref().map(text));
    let group = optional(parts.group.map(variant).map(|group| quote!(table::Group::#group)));
    let [read, write, cycle, step_up, step_down] =
        [parts.read, parts.write, parts.cycle, parts.step_up, parts.step_down].map(optional);
    let choices = list(quote!(table::Choice), parts.choices.iter().map(choice));
    quote!(table::SettingParts {
        name: Borrowed(#name), doc: Borrowed(#doc), unit: #unit, kind: table::Kind::#kind, min: #min, max: #max,
        choices: #choices, width: #width, min_width: #min_width, prefix: table::Prefix::#prefix, group: #group,
        initial: Borrowed(#initial), read: #read, write: #write, cycle: #cycle, step_up: #step_up,
        step_down: #step_down, differs: #differs,
    }.build())
}

fn choice(choice: &Choice) -> TokenStream {
    let name = choice.name();
    let [byte, pjlink] = [choice.byte(), choice.pjlink()].map(optional);
    let select = optional(choice.parts().select);
    quote!(table::ChoiceParts { name: Borrowed(#name), byte: #byte, pjlink: #pjlink, select: #select }.build())
}
