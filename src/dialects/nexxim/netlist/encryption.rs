//! Finds the cipher text in a vendor's encrypted model.

/// If line `start..end` of `text` starts cipher text, the offset at which that ends.
#[inline]
pub fn cipher_end(text: &[u8], start: usize, end: usize) -> Option<usize> {
    let (line, rest) = (&text[start..end], &text[end..]);
    let length = match line {
        [b'*', b' ', b'L', ..] if starts_with(line, "* LTspice Encrypted File") => rest.len(),
        [b'$', ..] if starts_with(line, "$CDNENCSTART") => {
            length_through(rest, |line| starts_with(line, "$CDNENCFINISH"))
        }
        [b'/' | b'`', ..] if is_pragma(line, "begin_protected") => {
            length_through(rest, |line| is_pragma(line, "end_protected"))
        }
        [b'.', b'p' | b'P', b'r' | b'R', b'o' | b'O', b't' | b'T', ..] if is_cipher(rest) => {
            length_through(rest, |line| starts_with(line, ".unprot"))
        }
        _ => return None,
    };
    Some(end + length)
}

fn starts_with(line: &[u8], prefix: &str) -> bool {
    line.get(..prefix.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(prefix.as_bytes()))
}

/// Spectre's `//pragma protect`.
fn is_pragma(line: &[u8], word: &str) -> bool {
    line.trim_ascii_end().ends_with(word.as_bytes())
        && memchr::memmem::find(line, b"pragma protect").is_some()
}

/// The length of `text` up to the end of the first line that `is_last`, or all of it.
fn length_through(text: &[u8], is_last: impl Fn(&[u8]) -> bool) -> usize {
    let mut length = 0;
    for line in text.split(|&byte| byte == b'\n') {
        length += line.len();
        if is_last(line.trim_ascii_start()) {
            return length;
        }
        length += 1;
    }
    text.len()
}

/// HSPICE's `.protect` also encloses plain statements, which it only keeps out of the listing.
/// Cipher text has no blanks between fields.
fn is_cipher(text: &[u8]) -> bool {
    let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let mut code = lines
        .filter(|line| !matches!(line, [] | [b'*' | b'$' | b';' | b'+', ..]))
        .take(3)
        .take_while(|line| !starts_with(line, ".unprot"))
        .peekable();
    let is_scrambled = |line: &[u8]| {
        let mut words = line.split(u8::is_ascii_whitespace);
        let first = words.next().unwrap_or_default();
        let is_keyword =
            matches!(first, [b'.', word @ ..] if word.iter().take(2).all(u8::is_ascii_alphabetic));
        let is_element = first[0].is_ascii_alphabetic() && words.count() >= 2;
        !is_keyword && !is_element
    };
    code.peek().is_some_and(|line| is_scrambled(line))
        || code.filter(|line| is_scrambled(line)).count() > 1
}
