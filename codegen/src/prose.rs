//! Names and sentences that the code and the pages share.

use projector_table::{Command, Erratum, Model, names};

/// The Rust module of a model: `dell_4210x`.
pub fn module_of(model: &Model) -> String {
    format!("dell_{}", names::snake(model.id()))
}

/// Text from a spec, made inert for Markdown and so for rustdoc.
pub fn escape_markdown(text: &str) -> String {
    let mut out = String::new();
    for (at, c) in text.char_indices() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => out.extend(['\\', c]),
            // Would begin a list, or make a link of an address.
            '-' | '+' if at == 0 => out.extend(['\\', c]),
            ':' if text[at..].starts_with("://") => out.push_str("\\:"),
            _ => out.push(c),
        }
    }
    out
}

/// An erratum in a sentence of Markdown.
pub fn erratum_markdown(command: &Command, erratum: &Erratum) -> String {
    let note = escape_markdown(erratum.note());
    match erratum.kind() {
        "crc" => {
            format!("CRC: listed {:#06x}, computed {:#06x}; {note}.", command.listed_crc(), command.computed_crc())
        }
        column => format!("{}: {note}.", names::pascal(column)),
    }
}

/// The feature of `projector-core` that adds the remaining typed modules.
pub const ALL_MODELS: &str = "all-models";

/// A spec of a few lines that extends another has as large a typed module, which every dependent would have to compile.
pub fn needs_feature(model: &Model) -> bool {
    projector_table::Parts::parts(model).base.is_some()
}
