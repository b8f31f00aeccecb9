//! Format 1 of a spec file. The comments here become the JSON Schema's descriptions.

use crate::yaml::{Entries, Recover};
use projector_table::{Action, Group, Prefix, Quirk};
use serde::Deserialize;

macro_rules! spec_types {
    ($($item:item)*) => {$(
        #[derive(Debug, Deserialize)]
        #[cfg_attr(feature = "json-schema", derive(schemars::JsonSchema))]
        #[serde(rename_all = "kebab-case", deny_unknown_fields)]
        $item
    )*};
}

spec_types! {
    /// The command table of one projector model.
    pub(crate) struct SpecFile {
        /// The version of this format: 1.
        #[allow(dead_code, reason = "checked before the rest is read")]
        #[cfg_attr(feature = "json-schema", schemars(range(min = 1, max = 1)))]
        pub format: u32,
        /// What `--model` takes: lowercase letters, digits and hyphens.
        pub id: Recover<String>,
        /// The name on the case. The default is the id in capitals.
        pub name: Option<Recover<String>>,
        /// The default is Dell.
        pub maker: Option<Recover<String>>,
        /// Other names that select this model.
        pub aliases: Option<Recover<Vec<String>>>,
        /// The id of a built-in model. Its rows that are not listed here are taken over, as assumed.
        pub extends: Option<Recover<String>>,
        /// The document of the model in `extends` covers this one too, so what it lists is not assumed.
        pub shares_document: Option<Recover<bool>>,
        /// Commands and settings of the model in `extends` that this one lacks.
        pub without: Option<Recover<Vec<String>>>,
        /// Models without a table, which get this one. No model with a full status may then contradict it.
        pub stands_in_for: Option<Recover<Vec<String>>>,
        /// Where the table comes from.
        pub document: Option<Recover<String>>,
        /// The projector's socket and the cable to it.
        pub connector: Option<Recover<Connector>>,
        /// The line's speed. The default is 19200.
        pub baud: Option<Recover<u32>>,
        /// Seconds in which nothing may be sent after power-on. The default is 5.
        pub power_on_hold: Option<Recover<u8>>,
        /// Departures from the common protocol.
        pub quirks: Option<Recover<Vec<Recover<Quirk>>>>,
        /// One entry for each row of the maker's table. Required without `extends`.
        pub commands: Option<Recover<Vec<Recover<Row>>>>,
        /// What the commands read and change, by name.
        pub settings: Option<Recover<Entries<Recover<SettingSpec>>>>,
    }

    pub(crate) struct Connector {
        /// The socket on the projector.
        pub name: String,
        /// From a pin of the computer's DE-9 to the projector's pins.
        pub wiring: Option<Entries<String>>,
    }

    /// A command. With none of reads, writes, sets, cycles, steps and does, it is a plain key.
    pub(crate) struct Row {
        /// In kebab-case, and the same as on other models. Without it, the row is as on the model in `extends`.
        pub name: Option<Recover<String>>,
        /// The command code.
        pub code: Recover<u8>,
        /// The CRC word exactly as the table prints it, even if it is wrong. A row that is not printed needs none.
        pub crc: Option<Recover<u16>>,
        /// The description in the table.
        pub label: Option<String>,
        /// The setting that the reply holds.
        pub reads: Option<String>,
        /// The setting whose value the frame carries.
        pub writes: Option<String>,
        /// One setting and the value that it gets.
        pub sets: Option<Entries<String>>,
        /// The setting that moves to its next value, or toggles.
        pub cycles: Option<String>,
        /// One number and what is added to it.
        pub steps: Option<Entries<i8>>,
        /// An effect on the whole projector.
        pub does: Option<Action>,
        /// Where the row departs from the document.
        pub errata: Option<Errata>,
        /// Why this code means something else on other models. It silences the warning.
        pub differs: Option<String>,
        /// The row is not in this model's own document. The default is true for a row without a CRC.
        pub assumed: Option<bool>,
    }

    /// For each column, what was printed and why it is not used.
    #[derive(Default)]
    pub(crate) struct Errata {
        /// Why the printed CRC is wrong. Required exactly when it is.
        pub crc: Option<String>,
        /// The two size columns.
        pub size: Option<String>,
        /// The value column.
        pub value: Option<String>,
        /// The comment column.
        pub comment: Option<String>,
        /// The description column.
        pub description: Option<String>,
    }

    /// A setting. It has exactly one of range, choices, switch and text, or takes that from the model in `extends`.
    #[derive(Default)]
    pub(crate) struct SettingSpec {
        /// The least and the greatest number. A negative least makes the bytes signed.
        pub range: Option<[i32; 2]>,
        /// The distance between the numbers of a range, counted from its least. The default is 1.
        pub step: Option<u16>,
        /// From a name to its byte, or to ~ if it never travels as one.
        pub choices: Option<Entries<Recover<Option<u8>>>>,
        /// Choices to add to those of the model in `extends`. One that it already has gets the new byte.
        pub add_choices: Option<Entries<Recover<Option<u8>>>>,
        /// The bytes of on and off; {} if they never travel.
        pub switch: Option<Switch>,
        /// The number of ASCII characters in the reply.
        pub text: Option<u8>,
        /// The bytes in a number, 1 or 2, low byte first. The default is 1.
        pub width: Option<u8>,
        /// The fewest bytes that a reply may hold, where the width is uncertain.
        pub min_width: Option<u8>,
        /// The bytes that the write carries, 1 or 2, if the read has another width. The default is the width.
        pub write_width: Option<u8>,
        /// The unit of the values.
        pub unit: Option<String>,
        /// Where the emulator starts.
        #[cfg_attr(feature = "json-schema", schemars(extend("type" = ["string", "integer"])))]
        pub initial: Option<String>,
        /// For source: from an input to its PJLink number, such as 31.
        pub pjlink: Option<Entries<u8>>,
        /// The least that stands before the data in the reply. The usual 00 and the code are understood too.
        pub prefix: Option<Prefix>,
        /// Where the page and Home Assistant file it. The default is where other models do.
        pub group: Option<Group>,
        /// What it is, in a phrase.
        pub doc: Option<String>,
        /// Why its bytes mean something else on other models. It silences the warning.
        pub differs: Option<String>,
    }

    pub(crate) struct Switch {
        /// The byte for on.
        pub on: Option<u8>,
        /// The byte for off.
        pub off: Option<u8>,
    }
}

/// The JSON Schema of a spec file, for editors.
#[cfg(feature = "json-schema")]
pub fn json_schema() -> schemars::Schema {
    schemars::generate::SchemaSettings::draft07().into_generator().into_root_schema_for::<SpecFile>()
}
