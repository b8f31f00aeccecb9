//! Numbers as people and programs write them.

/// `8`, `0x08`, `8.0` or `8E+0`. The last two need `std`, since reading them takes a microcontroller 10 KB of flash.
pub fn whole(text: &str) -> Option<i64> {
    let (sign, digits) = split_sign(text);
    let magnitude: u32 = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hex) => u32::from_str_radix(hex, 16).ok()?,
        None if let Ok(number) = text.trim().parse() => return Some(number),
        None => {
            digits.parse().ok().or_else(|| decimal(digits).filter(|it| *it as u32 as f64 == *it).map(|it| it as u32))?
        }
    };
    Some(sign * i64::from(magnitude)).filter(|_| !digits.starts_with('+'))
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
