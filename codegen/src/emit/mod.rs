//! Checked models to source code and pages.

#[cfg(feature = "rust")]
mod data;
#[cfg(feature = "regenerate")]
mod pages;
#[cfg(any(feature = "rust", feature = "regenerate"))]
mod prose;
#[cfg(feature = "regenerate")]
mod stubs;
#[cfg(feature = "rust")]
mod typed;

#[cfg(feature = "rust")]
use projector_table::Model;

/// The models as statics, and the list `BUILT_IN` of them.
#[cfg(feature = "rust")]
pub fn tables(models: &[Model]) -> Result<String, syn::Error> {
    let names: Vec<_> = models.iter().map(typed::table_name).collect();
    let tables = models.iter().map(data::model);
    pretty(quote::quote! {
        use ::alloc::borrow::Cow::Borrowed;
        use ::projector_table as table;
        static BUILT_IN: &[&table::Model] = &[#(&#names),*];
        #(
            /// The table, for the by-name API and the emulator.
            pub static #names: table::Model = #tables;
        )*
    })
}

/// The typed modules in `projector_core::models`.
#[cfg(feature = "rust")]
pub fn rust(models: &[Model]) -> Result<String, syn::Error> {
    pretty(models.iter().map(typed::module).collect())
}

#[cfg(feature = "rust")]
fn pretty(file: proc_macro2::TokenStream) -> Result<String, syn::Error> {
    Ok(prettyplease::unparse(&syn::parse2(file)?))
}

/// Every generated file that is committed, by its path from the workspace root.
#[cfg(feature = "regenerate")]
pub fn committed_files(models: &[projector_table::Model]) -> Vec<(String, String)> {
    let schema = schemars::generate::SchemaSettings::draft07().into_generator();
    let schema = schema.into_root_schema_for::<crate::schema::SpecFile>();
    let mut files = pages::all(models);
    files.push(("docs/spec.schema.json".into(), format!("{:#}\n", schema.as_value())));
    files.extend(stubs::all(models));
    files
}
