//! The typed module of a model: a type for each setting, and the `Command` enum.
//! The types only convert to and from names and values; the by-name API does the work.
//! Every function is `#[inline]`, so that a program compiles only those of the model that it uses.
//! The code is compiled in a user's crate, with its lints and its edition. So it has no `as` and no indexing, and
//! gives the whole path of what the prelude of 2018 lacks.

use crate::prose::{erratum_markdown, escape_markdown};
use proc_macro2::{Ident, Literal, TokenStream};
use projector_table::vocabulary::ON;
use projector_table::{Command, Kind, Model, Parts, Quirk, Setting, names};
use quote::{format_ident, quote};

fn type_name(name: &str) -> Ident {
    format_ident!("{}", names::pascal(name))
}

pub(super) fn items(model: &Model) -> TokenStream {
    let (commands, settings) = (command_enum(model), model.settings().iter().map(|it| setting(model, it)));
    // Which clients there are depends on the core's features, which only the core knows.
    quote! {
        __core::__model_clients!(Command);
        #commands
        #(#settings)*
    }
}

fn command_enum(model: &Model) -> TokenStream {
    let (variants, arms): (Vec<_>, Vec<_>) = model.commands().iter().map(|command| variant(model, command)).unzip();
    let arms_by_code = model.commands().iter().map(|command| arm_by_code(model, command));
    let bare =
        model.commands().iter().filter(|command| command.value_len() == 0).map(|command| type_name(command.name()));
    quote! {
        /// Every row of this model's table. It is displayed and parsed as `volume-write 12`, and hides a password.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Command { #(#variants),* }

        impl Command {
            /// Every command that carries no value.
            pub const ALL: &'static [Self] = &[#(Self::#bare),*];

            /// The request for this command, which gives its bytes.
            ///
            /// # Errors
            /// `BadValue` if it carries an `Unknown` value, which can be read but not written.
            #[inline]
            pub fn request(self) -> __core::Result<__core::Request> {
                self.with_values(|name, values| __core::Request::new(&MODEL, name, values))
            }

            /// The command that one whole frame holds. It takes any form of CRC, and allocates nothing unless it fails.
            ///
            /// # Errors
            /// `Garbled` if the bytes are not exactly one request with a right CRC, `Unsupported` if this model lacks
            /// its code, and `BadValue` if the command cannot carry its value.
            #[inline]
            pub fn decode(frame: &[u8]) -> __core::Result<Self> {
                __core::typed::Commands::from_request(__core::Request::decode(&MODEL, frame)?)
            }

            /// Finds the commands in a stream of bytes.
            #[inline]
            pub fn decoder() -> __core::RequestDecoder<Self> { __core::generated::decoder() }

            #[inline]
            fn with_values<T>(self, act: impl FnOnce(&str, &[__core::Value]) -> T) -> T {
                let (name, values): (&str, &[__core::Value]) = match self { #(#arms),* };
                act(name, values)
            }
        }

        impl ::core::fmt::Display for Command {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                self.with_values(|name, values| __core::generated::write_command(f, name, values))
            }
        }

        impl ::core::str::FromStr for Command {
            type Err = __core::Error;
            #[inline]
            fn from_str(text: &str) -> __core::Result<Self> {
                __core::typed::Commands::from_request(__core::generated::parse_request(&MODEL, text)?)
            }
        }

        __core::__command_serde!(Command);

        impl __core::generated::Sealed for Command {}

        impl __core::typed::Commands for Command {
            #[inline]
            fn model() -> &'static __core::Model { &MODEL }
            #[inline]
            fn to_request(self) -> __core::Result<__core::Request> { self.request() }
            #[inline]
            fn from_request(request: __core::Request) -> __core::Result<Self> {
                Ok(match __core::generated::code::<Self>(&request)? {
                    #(#arms_by_code,)*
                    _ => return Err(__core::generated::unlisted()),
                })
            }
        }
    }
}

fn arm_by_code(model: &Model, command: &Command) -> TokenStream {
    let password = |place: usize| quote!(__core::generated::password(&request, #place));
    let (first, second) = (password(0), password(1));
    let fields = match (model.written_by(command), command.passwords()) {
        (Some(_), _) => quote!((__core::generated::written(&request)?)),
        (None, 1) => quote!((#first)),
        (None, 2) => quote!({ old: #first, new: #second }),
        (None, _) => quote!(),
    };
    let (code, ident) = (command.code(), type_name(command.name()));
    quote!(#code => Self::#ident #fields)
}

fn variant(model: &Model, command: &Command) -> (TokenStream, TokenStream) {
    let (name, ident) = (command.name(), type_name(command.name()));
    let label = if command.label().is_empty() { name } else { command.label() };
    let mut doc = format!(" Code {:#04x}: {}.", command.code(), escape_markdown(label));
    if model.power_target(command).is_some_and(|state| state.name() == ON) {
        let how_sure = if model.has(Quirk::PowerOnToggles) { "On this model it" } else { "On some units it" };
        doc += &format!(
            "\n\n **This may toggle.** {how_sure} switches off a projector that is on. Use the client's `power_on`, which reads the state first."
        );
    }
    if command.is_assumed() {
        doc += "\n\n **Assumed.** This model's own document does not list it.";
    }
    for erratum in command.errata().iter() {
        doc += &format!("\n\n **Erratum.** {}", erratum_markdown(command, erratum));
    }
    let (fields, arm) = match (model.written_by(command).map(|setting| type_name(setting.name())), command.passwords())
    {
        (Some(value), _) => (quote!((#value)), quote!((value) => (#name, &[value.into()]))),
        (None, 1) => (quote!((__core::Password)), quote!((password) => (#name, &[password.into()]))),
        (None, 2) => (
            quote!({
                /// The password in force.
                old: __core::Password,
                /// The password to replace it.
                new: __core::Password
            }),
            quote!({ old, new } => (#name, &[old.into(), new.into()])),
        ),
        (None, _) => (quote!(), quote!(=> (#name, &[]))),
    };
    (quote!(#[doc = #doc] #ident #fields), quote!(Self::#ident #arm))
}

fn setting(model: &Model, setting: &Setting) -> TokenStream {
    let (name, ident) = (setting.name(), type_name(setting.name()));
    let what = if setting.parts().doc.is_empty() { name } else { setting.description() };
    let (values, access) = (escape_markdown(&setting.values_text()), setting.access_text());
    let doc = format!(" {}.\n\n Values: {values}. Access: {access}.", escape_markdown(what));
    let (definition, output, from_value) = match setting.kind() {
        Kind::Choice | Kind::Switch => named(setting, &ident),
        Kind::Number => number(setting, &ident),
        _ => (
            quote!(#[non_exhaustive] pub struct #ident;),
            quote!(__core::generated::String),
            quote!(value.as_str().map(::core::convert::Into::into)),
        ),
    };
    let abilities = [
        (setting.is_readable(), quote!(Readable)),
        (setting.is_writable(), quote!(Writable)),
        (model.can_adjust(name), quote!(Adjustable)),
        (setting.can_toggle(), quote!(Toggleable)),
    ];
    let abilities = abilities.into_iter().filter(|(has_it, _)| *has_it).map(|(_, ability)| ability);
    let has_values = setting.is_writable() || !setting.choices().is_empty();
    let conversions = has_values.then(|| conversions(name, &ident));
    quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #definition
        impl __core::generated::Sealed for #ident { const NAME: &'static str = #name; }
        impl __core::typed::Belongs<Command> for #ident {
            type Output = #output;
            #[inline]
            fn from_value(value: __core::Value) -> Option<#output> { #from_value }
        }
        #(impl __core::typed::#abilities<Command> for #ident {})*
        #conversions
    }
}

/// For a type that has `TryFrom<Value>`, and `Value` from it.
fn conversions(name: &str, ident: &Ident) -> TokenStream {
    quote! {
        impl ::core::str::FromStr for #ident {
            type Err = __core::Error;
            #[inline]
            fn from_str(text: &str) -> __core::Result<Self> {
                ::core::convert::TryFrom::try_from(__core::generated::parsed(&MODEL, #name, text)?)
            }
        }

        impl ::core::fmt::Display for #ident {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&__core::Value::from(*self), f)
            }
        }

        __core::__model_serde!(#ident);
    }
}

/// A definition, the type that a read gives, and the conversion to it.
type Pieces = (TokenStream, TokenStream, TokenStream);

fn number(setting: &Setting, ident: &Ident) -> Pieces {
    let repr = format_ident!("{}{}", if setting.parts().min < 0 { "i" } else { "u" }, 8 * setting.parts().width);
    let from_value = quote!(::core::convert::TryFrom::try_from(value.as_number()?).ok());
    if !setting.is_writable() {
        return (quote!(#[non_exhaustive] pub struct #ident;), quote!(#repr), from_value);
    }
    let (name, min, max) =
        (setting.name(), Literal::i32_unsuffixed(setting.parts().min), Literal::i32_unsuffixed(setting.parts().max));
    let out_of_range = format!("{name} takes {}", setting.values_text().replace(['{', '}'], ""));
    let (least, step) = (i64::from(setting.parts().min), setting.step());
    let is_on_step = (step > 1).then(|| quote!(&& (VALUE as i64 - #least) % #step == 0));
    let definition = quote! {
        #[derive(PartialOrd, Ord)]
        pub struct #ident(#repr);

        impl #ident {
            /// The least value.
            pub const MIN: Self = Self(#min);
            /// The greatest value.
            pub const MAX: Self = Self(#max);

            /// The value, if it is in range.
            ///
            /// # Errors
            /// `BadValue` if it is not.
            #[inline]
            pub fn new(value: #repr) -> __core::Result<Self> {
                ::core::convert::TryFrom::try_from(__core::Value::Number(value.into()))
            }

            /// A value that is checked when the program is built: `constant::<3>()`.
            #[inline]
            pub const fn constant<const VALUE: #repr>() -> Self {
                const { assert!(matches!(VALUE, #min..=#max) #is_on_step, #out_of_range) };
                Self(VALUE)
            }

            /// The number.
            #[inline]
            pub const fn get(self) -> #repr { self.0 }
        }

        impl ::core::convert::TryFrom<#repr> for #ident {
            type Error = __core::Error;
            #[inline]
            fn try_from(value: #repr) -> __core::Result<Self> { Self::new(value) }
        }

        impl ::core::convert::TryFrom<__core::Value> for #ident {
            type Error = __core::Error;
            #[inline]
            fn try_from(value: __core::Value) -> __core::Result<Self> {
                __core::generated::number(&MODEL, #name, &value).map(Self)
            }
        }

        impl From<#ident> for __core::Value {
            #[inline]
            fn from(value: #ident) -> Self { Self::Number(value.0.into()) }
        }
    };
    (definition, quote!(#repr), from_value)
}

fn named(setting: &Setting, ident: &Ident) -> Pieces {
    let name = setting.name();
    let variants: Vec<_> = setting.choices().iter().map(|choice| type_name(choice.name())).collect();
    let names: Vec<_> = setting.choices().iter().map(|choice| choice.name()).collect();
    let docs = setting.choices().iter().map(|choice| {
        let byte = choice.byte().map(|byte| format!(", byte {byte:#04x}")).unwrap_or_default();
        let access = if setting.settable().any(|settable| settable == choice) { "can" } else { "cannot" };
        format!(" `{}`{byte}. It {access} be set.", choice.name())
    });
    let is_switch = setting.kind() == Kind::Switch;
    let values = names.iter().map(|name| {
        let is_on = *name == ON;
        if is_switch { quote!(Self::Switch(#is_on)) } else { quote!(Self::Choice(#name)) }
    });
    let from_bool = is_switch.then(|| {
        quote! {
            impl From<bool> for #ident {
                #[inline]
                fn from(on: bool) -> Self { if on { Self::On } else { Self::Off } }
            }
        }
    });
    let definition = quote! {
        #[non_exhaustive]
        pub enum #ident {
            #(#[doc = #docs] #variants,)*
            /// A byte that the table lacks. Only a read gives one.
            Unknown(__core::typed::UnknownByte),
        }

        impl From<#ident> for __core::Value {
            #[inline]
            fn from(value: #ident) -> Self {
                match value {
                    #(#ident::#variants => #values,)*
                    #ident::Unknown(byte) => Self::Unknown(byte.get()),
                }
            }
        }

        impl #ident {
            /// Every value that the table has, those that can only be read included.
            pub const ALL: &'static [Self] = &[#(Self::#variants),*];
        }

        impl ::core::convert::TryFrom<__core::Value> for #ident {
            type Error = __core::Error;
            #[inline]
            fn try_from(value: __core::Value) -> __core::Result<Self> {
                __core::generated::choice(&MODEL, #name, &value, Self::ALL, Self::Unknown)
            }
        }

        #from_bool
    };
    (definition, quote!(#ident), quote!(::core::convert::TryFrom::try_from(value).ok()))
}
