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
pub fn tables(models: &[Model]) -> String {
    let names: Vec<_> = models.iter().map(typed::table_name).collect();
    let mut pool = data::Pool::default();
    let tables: Vec<_> = models.iter().map(|model| data::model(model, &mut pool)).collect();
    let parts = pool.into_definitions();
    let file = quote::quote! {
        use ::alloc::borrow::Cow::Borrowed;
        use ::projector_table as table;
        static BUILT_IN: &[&table::Model] = &[#(&#names),*];
        #(
            /// The table, for the by-name API and the emulator.
            pub static #names: table::Model = #tables;
        )*
        #parts
    };
    // Nobody reads it, and laying it out would take longer than all else that the build script does.
    file.to_string()
}

/// The typed modules in `projector_core::models`.
#[cfg(feature = "rust")]
pub fn rust(models: &[Model]) -> Result<String, syn::Error> {
    let file = models.iter().map(typed::module).collect();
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
