//! A model as Rust statics.

use proc_macro2::TokenStream;
use projector_table::{Choice, Command, Model, Quirks, Role, Setting};
use quote::{ToTokens, format_ident, quote};

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

fn text(value: &str) -> TokenStream {
    quote!(Borrowed(#value))
}

/// A list in a static of its own: items with destructors are not promoted to constants.
fn list(item: TokenStream, items: impl Iterator<Item = TokenStream>) -> TokenStream {
    quote!({
        static ITEMS: &[#item] = &[#(#items),*];
        Borrowed(ITEMS)
    })
}

/// An expression of type `Model`.
pub(super) fn model(model: &Model) -> TokenStream {
    let [id, name, maker, document, connector] =
        [&model.id, &model.name, &model.maker, &model.document, &model.connector].map(|value| text(value));
    let Model { baud, hold_seconds, quirks: Quirks { bare_status, silent_standby, power_on_toggles }, .. } = model;
    let aliases = list(quote!(table::Text), model.aliases.iter().map(|alias| text(alias)));
    let wires = model.wiring.iter().map(|(ours, theirs)| quote!((Borrowed(#ours), Borrowed(#theirs))));
    let wiring = list(quote!((table::Text, table::Text)), wires);
    let commands = list(quote!(table::Command), model.commands.iter().map(command));
    let settings = list(quote!(table::Setting), model.settings.iter().map(setting));
    quote!({
        use ::alloc::borrow::Cow::Borrowed;
        use ::projector_table as table;
        table::Model {
            id: #id, name: #name, maker: #maker, aliases: #aliases, document: #document,
            connector: #connector, wiring: #wiring, baud: #baud, hold_seconds: #hold_seconds,
            quirks: table::Quirks {
                bare_status: #bare_status, silent_standby: #silent_standby, power_on_toggles: #power_on_toggles,
            },
            commands: #commands, settings: #settings,
        }
    })
}

fn command(command: &Command) -> TokenStream {
    let Command { name, label, code, listed_crc, value_len, differs, .. } = command;
    let role = match command.role {
        Role::Key => quote!(Key),
        Role::Reads(setting) => quote!(Reads(#setting)),
        Role::Writes(setting) => quote!(Writes(#setting)),
        Role::Cycles(setting) => quote!(Cycles(#setting)),
        Role::Sets { setting, choice } => quote!(Sets { setting: #setting, choice: #choice }),
        Role::Steps { setting, by } => quote!(Steps { setting: #setting, by: #by }),
        Role::Does(action) => {
            let action = format_ident!("{}", format!("{action:?}"));
            quote!(Does(table::Action::#action))
        }
    };
    let errata = command.errata.iter().map(|erratum| {
        let (kind, note) = (erratum.kind, text(&erratum.note));
        quote!(table::Erratum { kind: #kind, note: #note })
    });
    let errata = list(quote!(table::Erratum), errata);
    quote!(table::Command {
        name: Borrowed(#name), label: Borrowed(#label), code: #code, listed_crc: #listed_crc, value_len: #value_len,
        role: table::Role::#role, errata: #errata, differs: #differs,
    })
}

fn setting(setting: &Setting) -> TokenStream {
    let Setting { name, doc, min, max, width, min_width, initial, differs, .. } = setting;
    let kind = format_ident!("{}", format!("{:?}", setting.kind));
    let unit = optional(setting.unit.as_deref().map(text));
    let [read, write, cycle] = [setting.read, setting.write, setting.cycle].map(optional);
    let choices = list(quote!(table::Choice), setting.choices.iter().map(choice));
    quote!(table::Setting {
        name: Borrowed(#name), doc: Borrowed(#doc), unit: #unit, kind: table::Kind::#kind, min: #min, max: #max,
        choices: #choices, width: #width, min_width: #min_width, initial: Borrowed(#initial),
        read: #read, write: #write, cycle: #cycle, differs: #differs,
    })
}

fn choice(choice: &Choice) -> TokenStream {
    let (name, byte, pjlink, select) =
        (&choice.name, optional(choice.byte), optional(choice.pjlink), optional(choice.select));
    quote!(table::Choice { name: Borrowed(#name), byte: #byte, pjlink: #pjlink, select: #select })
}
