//! Numbers as people and programs write them.

/// `8`, `-8`, `010` or `0x08`.
pub fn integer(text: &str) -> Option<i64> {
    let (sign, digits) = split_sign(text);
    let (digits, radix) = digits.strip_prefix("0x").or(digits.strip_prefix("0X")).map_or((digits, 10), |hex| (hex, 16));
    if digits.starts_with(['+', '-']) {
        return None;
    }
    Some(sign * i64::from_str_radix(digits, radix).ok()?)
}

/// An [`integer`], `8.0` or `8E+0`. The last two need `std`, since reading them takes a microcontroller 10 KB of flash.
pub fn whole(text: &str) -> Option<i64> {
    let (sign, digits) = split_sign(text);
    let is_whole = |number: &f64| f64::from(*number as u32) == *number && !digits.starts_with('+');
    integer(text).or_else(|| Some(sign * decimal(digits).filter(is_whole)? as i64))
}

/// Whether the text is a number that is not whole, such as `7.4`.
pub fn is_fraction(text: &str) -> bool {
    decimal(split_sign(text).1).is_some_and(|number| number < 1e15 && number as i64 as f64 != number)
}

fn split_sign(text: &str) -> (i64, &str) {
    let text = text.trim();
    let negative = text.strip_prefix('-').or(text.strip_prefix('\u{2212}'));
    negative.map_or((1, text.strip_prefix('+').unwrap_or(text)), |digits| (-1, digits))
}

fn decimal(digits: &str) -> Option<f64> {
    if cfg!(feature = "std") { digits.parse().ok().filter(|number| *number >= 0.0) } else { None }
}
