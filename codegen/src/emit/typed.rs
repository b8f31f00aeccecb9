//! The typed module of a model: a type for each setting, and the `Command` enum.
//! The types only convert to and from names and values; the by-name API does the work.
//! Every function is `#[inline]`, so that a program compiles only those of the model that it uses.

use super::prose::{ALL_MODELS, erratum_markdown, escape_markdown, module_of, needs_feature};
use proc_macro2::{Ident, Literal, TokenStream};
use projector_table::{Command, Kind, Model, Parts, Setting, names};
use quote::{format_ident, quote};

pub(super) fn table_name(model: &Model) -> Ident {
    format_ident!("{}", module_of(model).to_uppercase())
}

fn module_name(model: &Model) -> Ident {
    format_ident!("{}", module_of(model))
}

fn type_name(name: &str) -> Ident {
    format_ident!("{}", names::pascal(name))
}

pub(super) fn module(model: &Model) -> TokenStream {
    let (name, table) = (module_name(model), table_name(model));
    let mut doc = format!(" The {}.", escape_markdown(&model.title()));
    if model.assumed_commands() > 0 {
        doc += &format!(" {} of its {} commands are assumed.", model.assumed_commands(), model.commands().len());
    }
    let gate = needs_feature(model).then(|| {
        doc += &format!("\n\n This module needs the feature `{ALL_MODELS}`.");
        quote!(#[cfg(any(doc, feature = #ALL_MODELS))])
    });
    let settings = model.settings().iter().map(setting);
    let commands = command_enum(model);
    quote! {
        #[doc = #doc]
        #gate
        #[allow(clippy::all, reason = "names and text come from the spec")]
        pub mod #name {
            pub use crate::catalog::#table as MODEL;

            /// Opens a port with the default options. Nothing is sent.
            #[cfg(feature = "std")]
            #[inline]
            pub fn open(port: &str) -> crate::Result<crate::typed::Client<Command>> {
                crate::Projector::open(port, &MODEL)?.typed()
            }

            #commands
            #(#settings)*
        }
    }
}

fn command_enum(model: &Model) -> TokenStream {
    let (variants, arms): (Vec<_>, Vec<_>) = model.commands().iter().map(|command| variant(model, command)).unzip();
    quote! {
        /// Every row of this model's table.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Command { #(#variants),* }

        impl Command {
            /// The request for this command, which gives its bytes.
            ///
            /// It fails only for an `Unknown` value, which can be read but not written.
            #[inline]
            pub fn request(self) -> crate::Result<crate::Request> {
                let (name, values): (&str, &[crate::Value]) = match self { #(#arms),* };
                crate::Request::new(&MODEL, name, values)
            }
        }

        impl crate::typed::traits::Sealed for Command {}

        impl crate::typed::Commands for Command {
            #[inline]
            fn model() -> &'static crate::Model { &MODEL }
            #[inline]
            fn to_request(self) -> crate::Result<crate::Request> { self.request() }
        }
    }
}

fn variant(model: &Model, command: &Command) -> (TokenStream, TokenStream) {
    let (name, ident) = (command.name(), type_name(command.name()));
    let label = if command.label().is_empty() { name } else { command.label() };
    let mut doc = format!(" Code {:#04x}: {}.", command.code(), escape_markdown(label));
    if command.is_assumed() {
        doc += "\n\n **Assumed.** This model's own document does not list it.";
    }
    for erratum in command.errata().iter() {
        doc += &format!("\n\n **Erratum.** {}", erratum_markdown(command, erratum));
    }
    let (fields, arm) = match (model.written_by(command).map(|setting| type_name(setting.name())), command.passwords())
    {
        (Some(value), _) => (quote!((#value)), quote!((value) => (#name, &[value.into()]))),
        (None, 1) => (quote!((crate::Password)), quote!((password) => (#name, &[password.into()]))),
        (None, 2) => (
            quote!({
                /// The password in force.
                old: crate::Password,
                /// The password to replace it.
                new: crate::Password
            }),
            quote!({ old, new } => (#name, &[old.into(), new.into()])),
        ),
        (None, _) => (quote!(), quote!(=> (#name, &[]))),
    };
    (quote!(#[doc = #doc] #ident #fields), quote!(Self::#ident #arm))
}

fn setting(setting: &Setting) -> TokenStream {
    let (name, ident) = (setting.name(), type_name(setting.name()));
    let what = if setting.parts().doc.is_empty() { name } else { setting.description() };
    let (values, access) = (escape_markdown(&setting.values_text()), setting.access_text());
    let doc = format!(" {}.\n\n Values: {values}. Access: {access}.", escape_markdown(what));
    let (definition, output, from_value) = match setting.kind() {
        Kind::Choice | Kind::Switch => named(setting, &ident),
        Kind::Number => number(setting, &ident),
        _ => (
            quote!(#[non_exhaustive] pub struct #ident;),
            quote!(::alloc::string::String),
            quote!(value.as_str().map(::core::convert::Into::into)),
        ),
    };
    let readable = setting.is_readable().then(|| {
        quote! {
            impl crate::typed::Readable<Command> for #ident {
                type Output = #output;
                #[inline]
                fn from_value(value: crate::Value) -> Option<#output> { #from_value }
            }
        }
    });
    let writable = setting.is_writable().then(|| quote!(impl crate::typed::Writable<Command> for #ident {}));
    quote! {
        #[doc = #doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #definition
        impl crate::typed::traits::Sealed for #ident { const NAME: &'static str = #name; }
        impl crate::typed::Belongs<Command> for #ident {}
        #readable
        #writable
    }
}

/// A definition, the type that a read gives, and the conversion to it.
type Pieces = (TokenStream, TokenStream, TokenStream);

fn number(setting: &Setting, ident: &Ident) -> Pieces {
    let repr = format_ident!("{}{}", if setting.parts().min < 0 { "i" } else { "u" }, 8 * setting.parts().width);
    let from_value = quote!(value.as_number()?.try_into().ok());
    if !setting.is_writable() {
        return (quote!(#[non_exhaustive] pub struct #ident;), quote!(#repr), from_value);
    }
    let (name, min, max) =
        (setting.name(), Literal::i32_unsuffixed(setting.parts().min), Literal::i32_unsuffixed(setting.parts().max));
    let definition = quote! {
        #[derive(PartialOrd, Ord)]
        pub struct #ident(#repr);

        impl #ident {
            /// The least value.
            pub const MIN: Self = Self(#min);
            /// The greatest value.
            pub const MAX: Self = Self(#max);

            /// The value, if it is in range.
            #[inline]
            pub fn new(value: #repr) -> crate::Result<Self> {
                crate::lookup::check_range(&MODEL, #name, value.into()).map(|()| Self(value))
            }

            /// The number.
            pub const fn get(self) -> #repr { self.0 }
        }

        impl TryFrom<#repr> for #ident {
            type Error = crate::Error;
            #[inline]
            fn try_from(value: #repr) -> crate::Result<Self> { Self::new(value) }
        }

        impl From<#ident> for crate::Value {
            #[inline]
            fn from(value: #ident) -> Self { Self::Number(value.0.into()) }
        }
    };
    (definition, quote!(#repr), from_value)
}

fn named(setting: &Setting, ident: &Ident) -> Pieces {
    let variants: Vec<_> = setting.choices().iter().map(|choice| type_name(choice.name())).collect();
    let names: Vec<_> = setting.choices().iter().map(|choice| choice.name()).collect();
    let docs = setting.choices().iter().map(|choice| match choice.byte() {
        Some(byte) => format!(" `{}`, byte {byte:#04x}.", choice.name()),
        None => format!(" `{}`.", choice.name()),
    });
    let from_bool = (setting.kind() == Kind::Switch).then(|| {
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
            Unknown(crate::typed::UnknownByte),
        }

        impl From<#ident> for crate::Value {
            #[inline]
            fn from(value: #ident) -> Self {
                match value {
                    #(#ident::#variants => Self::Choice(#names),)*
                    #ident::Unknown(byte) => Self::Unknown(byte.get()),
                }
            }
        }

        impl ::core::fmt::Display for #ident {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&crate::Value::from(*self), f)
            }
        }

        #from_bool
    };
    let from_value = quote! {
        match value.name() {
            #(Some(#names) => Some(Self::#variants),)*
            _ => crate::typed::UnknownByte::of(&value).map(Self::Unknown),
        }
    };
    (definition, quote!(#ident), from_value)
}
