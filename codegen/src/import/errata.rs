//! What is wrong in a printed row, and the likely cause.

use super::printed::Printed;
use projector_table::frame::table_crc;

/// `others` are the table's rows with the lengths of their values.
pub(super) fn crc(row: &Printed, value_len: usize, others: &[(&Printed, usize)]) -> Option<String> {
    let computed = table_crc(row.code, value_len);
    let (listed, right) = (format!("{:04x}", row.crc).into_bytes(), format!("{computed:04x}").into_bytes());
    let differing: Vec<_> = (0..4).filter(|at| listed[*at] != right[*at]).collect();
    let dropped = |at: usize| row.crc < 0x1000 && [&right[..at], &right[at + 1..]].concat() == listed[1..];
    let others = || others.iter().filter(|(other, _)| other.code != row.code);
    let owner = others().find(|(other, len)| table_crc(other.code, *len) == row.crc);
    let owner = owner.or_else(|| others().find(|(other, _)| other.crc == row.crc && other.line < row.line));
    if let Some(len) = (1..=8).find(|len| computed != row.crc && table_crc(row.code, *len) == row.crc) {
        return Some(format!("the CRC of this frame with the sizes for {len} value bytes"));
    }
    Some(match (differing.as_slice(), owner) {
        ([], _) => return None,
        _ if row.crc == table_crc(row.code, 0) => "the CRC of this frame without its value".into(),
        _ if row.crc == computed.swap_bytes() => "the two bytes swapped".into(),
        _ if (0..4).any(dropped) => "a digit dropped".into(),
        (&[a, b], _) if listed[a] == right[b] && listed[b] == right[a] => "two digits swapped".into(),
        (_, Some((other, _))) => format!("another row's word: that of code {:#04x}", other.code),
        ([_], _) => "one digit wrong".into(),
        ([_, _], _) => "two digits wrong".into(),
        _ => "no likely cause".into(),
    })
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
