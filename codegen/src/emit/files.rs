//! The Rust files that a build script writes. They name the core `__core`, which `include_model!` sees to.

use super::{static_tables, typed};
use crate::prose::{ALL_MODELS, escape_markdown, module_of, needs_feature};
use proc_macro2::{Ident, TokenStream};
use projector_table::Model;
use quote::{format_ident, quote};

/// Where a typed module has its table.
#[derive(Clone, Copy, Debug)]
pub enum Table {
    /// In the module itself.
    Own,
    /// Among the [`tables`] of the core, which share their rows.
    BuiltIn,
}

fn table_name(model: &Model) -> Ident {
    format_ident!("{}", module_of(model).to_uppercase())
}

fn statics(models: &[(Ident, &Model)]) -> TokenStream {
    let mut pool = static_tables::Pool::default();
    let (names, tables): (Vec<_>, Vec<_>) =
        models.iter().map(|(name, model)| (name, static_tables::model(model, &mut pool))).unzip();
    let parts = pool.into_definitions();
    quote! {
        #(
            /// The table, for the by-name API and the emulator.
            pub static #names: table::Model = #tables;
        )*
        #parts
    }
}

/// The built-in models as statics, and the list `BUILT_IN` of them.
pub fn tables(models: &[Model]) -> String {
    let names: Vec<_> = models.iter().map(table_name).collect();
    let statics = statics(&names.iter().cloned().zip(models).collect::<Vec<_>>());
    let file = quote! {
        use ::alloc::borrow::Cow::Borrowed;
        use ::projector_table as table;
        static BUILT_IN: &[&table::Model] = &[#(&#names),*];
        #statics
    };
    // Nobody reads it, and laying it out would take longer than all else that the build script does.
    file.to_string()
}

/// The file that `include_model!` looks for.
pub fn file_name(model: &str) -> String {
    format!("projector-model-{model}.rs")
}

/// The content of a model's typed module.
pub fn module(model: &Model, table: Table) -> Result<String, syn::Error> {
    let table = match table {
        Table::Own => {
            let statics = statics(&[(format_ident!("MODEL"), model)]);
            quote! {
                pub use data::MODEL;
                mod data {
                    use super::__core::generated::{Borrowed, table};
                    #statics
                }
            }
        }
        Table::BuiltIn => {
            let name = table_name(model);
            quote!(pub use crate::catalog::#name as MODEL;)
        }
    };
    let items = typed::items(model);
    // An `allow` is an error in a crate that forbids the lint. So `unused` and `clippy::restriction`, whose lints are
    // often forbidden, are not allowed as groups: only those of their lints that this code sets off.
    let file = quote! {
        #[allow(unreachable_pub, clippy::allow_attributes, clippy::pub_use, reason = "it comes from the spec")]
        pub use generated::*;

        // This uses the import, in a crate that does not use the model yet.
        const _: &[Command] = Command::ALL;

        mod generated {
            #![allow(
                dead_code, unused_qualifications, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery,
                clippy::absolute_paths, clippy::arbitrary_source_item_ordering, clippy::decimal_literal_representation,
                clippy::impl_trait_in_params, clippy::implicit_return, clippy::missing_docs_in_private_items,
                clippy::pub_use, clippy::question_mark_used, clippy::single_call_fn, clippy::unseparated_literal_suffix,
                reason = "it comes from the spec"
            )]
            use super::__core;
            #table
            #items
        }
    };
    Ok(prettyplease::unparse(&syn::parse2(file)?))
}

/// The modules in `projector_core::models`.
pub fn modules(models: &[Model]) -> String {
    let module = |model: &Model| {
        let (name, id) = (format_ident!("{}", module_of(model)), model.id());
        let mut doc = format!(" The {}.", escape_markdown(&model.title()));
        if model.assumed_commands() > 0 {
            doc += &format!(" {} of its {} commands are assumed.", model.assumed_commands(), model.commands().len());
        }
        let gate = needs_feature(model).then(|| {
            doc += &format!("\n\n This module needs the feature `{ALL_MODELS}`.");
            quote!(#[cfg(any(doc, feature = #ALL_MODELS))])
        });
        quote!(#[doc = #doc] #gate pub mod #name { crate::include_model!(#id); })
    };
    models.iter().map(module).collect::<TokenStream>().to_string()
}
