//! The notations in which `--format` prints a frame, for control systems and programming languages.

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum FrameFormat {
    /// be ef 10
    Hex,
    /// \xBE\xEF\x10
    Crestron,
    /// $BE,$EF,$10
    Amx,
    /// %BE%EF%10
    Extron,
    /// {0xbe, 0xef, 0x10}
    C,
    /// b"\xbe\xef\x10"
    Python,
    /// 190,239,16
    Decimal,
}

impl FrameFormat {
    pub fn render(self, bytes: &[u8]) -> String {
        let join = |format_byte: fn(&u8) -> String, separator: &str| {
            bytes.iter().map(format_byte).collect::<Vec<_>>().join(separator)
        };
        match self {
            Self::Hex => projector_table::frame::hex(bytes),
            Self::Crestron => join(|byte| format!("\\x{byte:02X}"), ""),
            Self::Amx => join(|byte| format!("${byte:02X}"), ","),
            Self::Extron => join(|byte| format!("%{byte:02X}"), ""),
            Self::C => format!("{{{}}}", join(|byte| format!("{byte:#04x}"), ", ")),
            Self::Decimal => join(u8::to_string, ","),
            Self::Python => format!("b\"{}\"", join(|byte| format!("\\x{byte:02x}"), "")),
        }
    }
}
