//! Pieces of literals that several languages spell alike.

/// The value of a decimal number that a lexer has matched.
#[inline]
pub fn decimal(text: &str) -> f64 {
    const POWERS_OF_TEN: [f64; 10] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
    // Few digits are exact in a double, so one division rounds correctly.
    let short = || {
        let (mut digits, mut decimals) = (0u32, 0);
        for (index, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + u32::from(byte - b'0'),
                b'.' => decimals = text.len() - index - 1,
                _ => return None,
            }
        }
        Some(f64::from(digits) / POWERS_OF_TEN.get(decimals)?)
    };
    if text.len() < POWERS_OF_TEN.len()
        && let Some(value) = short()
    {
        return value;
    }
    text.parse().unwrap_or(f64::NAN)
}

/// The length of a string's remainder up to and including `quote`, which a backslash escapes.
pub fn closing_quote(rest: &str, quote: u8) -> Option<usize> {
    let bytes = rest.as_bytes();
    let mut from = 0;
    loop {
        let found = from + memchr::memchr2(quote, b'\\', bytes.get(from..)?)?;
        if bytes[found] == quote {
            return Some(found + 1);
        }
        from = found + 2;
    }
}

/// The value and the length of up to three octal digits at the start of `text`.
pub fn octal_escape(text: &str) -> Option<(u8, usize)> {
    let digits = text
        .bytes()
        .take(3)
        .take_while(|byte| (b'0'..=b'7').contains(byte))
        .count();
    (1..=digits)
        .rev()
        .find_map(|length| Some((u8::from_str_radix(&text[..length], 8).ok()?, length)))
}
