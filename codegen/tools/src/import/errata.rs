//! What is wrong in a printed row, and the likely cause.

use super::printed::Printed;
use projector_codegen::check::crc::slip;
use projector_table::frame::table_crc;

/// `others` are the table's rows with the lengths of their values.
pub(super) fn crc(row: &Printed, value_len: usize, others: &[(&Printed, usize)]) -> Option<String> {
    let wrong_bits = Some(row.crc ^ table_crc(row.code, value_len)).filter(|bits| *bits != 0)?;
    let mut earlier = others.iter().take_while(|(other, _)| other.code != row.code);
    let others = || others.iter().filter(|(other, _)| other.code != row.code);
    let owner = others().find(|(other, len)| table_crc(other.code, *len) == row.crc);
    let owner = owner.or_else(|| earlier.find(|(other, _)| other.crc == row.crc));
    let unexplained = || match (owner, (0..4).filter(|digit| wrong_bits >> (4 * digit) & 0xf != 0).count()) {
        (Some((other, _)), _) => format!("another row's word: that of code {:#04x}", other.code),
        (None, 1) => "one digit wrong".into(),
        (None, 2) => "two digits wrong".into(),
        (None, _) => "no likely cause".into(),
    };
    Some(slip(row.code, value_len, row.crc).unwrap_or_else(unexplained))
}

pub(super) fn size(row: &Printed, value_len: usize) -> Option<String> {
    let right = [5 + value_len, 1 + value_len];
    let printed =
        [row.payload_size, row.message_size].into_iter().zip(right).filter_map(|(size, right)| Some((size?, right)));
    let (printed, right): (Vec<_>, Vec<_>) = printed.map(|(size, right)| (size.to_string(), right.to_string())).unzip();
    (printed != right).then(|| {
        format!("printed {}; a frame with a {value_len}-byte value has {}", printed.join(" and "), right.join(" and "))
    })
}
