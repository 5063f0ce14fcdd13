//! Decodes a file's bytes, and applies edits to them.

use std::fmt;

use super::Span;
use crate::limits;

const BYTE_ORDER_MARK: char = '\u{feff}';
/// DOS editors end a file with this character.
const END_OF_FILE: char = '\u{1a}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    Binary,
    TooLarge,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary => f.write_str("this is binary data, not text"),
            Self::TooLarge => {
                write!(
                    f,
                    "the text is over the limit of {} MiB",
                    limits::FILE_BYTES >> 20
                )
            }
        }
    }
}

impl Encoding {
    /// Detects UTF-16 by its byte-order mark, or by the zero bytes of ASCII text.
    pub fn utf16(bytes: &[u8]) -> Option<Self> {
        let sample = &bytes[..bytes.len().min(512)];
        let zeros = |first| {
            sample
                .iter()
                .skip(first)
                .step_by(2)
                .filter(|&&byte| byte == 0)
                .count()
        };
        match bytes {
            [0xff, 0xfe, ..] => Some(Self::Utf16Le),
            [0xfe, 0xff, ..] => Some(Self::Utf16Be),
            _ if zeros(0) == 0 && zeros(1) * 4 > sample.len() => Some(Self::Utf16Le),
            _ if zeros(1) == 0 && zeros(0) * 4 > sample.len() => Some(Self::Utf16Be),
            _ => None,
        }
    }

    pub fn detect(bytes: &[u8]) -> Self {
        Self::utf16(bytes).unwrap_or_else(|| Self::detect_eight_bit(bytes))
    }

    pub fn detect_eight_bit(bytes: &[u8]) -> Self {
        if std::str::from_utf8(bytes).is_ok() {
            Self::Utf8
        } else {
            Self::Windows1252
        }
    }

    pub fn codec(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Utf8 => encoding_rs::UTF_8,
            Self::Utf16Le => encoding_rs::UTF_16LE,
            Self::Utf16Be => encoding_rs::UTF_16BE,
            Self::Windows1252 => encoding_rs::WINDOWS_1252,
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Utf8 | Self::Windows1252 => self.codec().encode(text).0.into_owned(),
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16Le | Self::Utf16Be => 2 * character.len_utf16(),
            Self::Windows1252 => 1,
        }
    }
}

/// The length of a byte-order mark, which may precede bytes of another encoding.
fn mark_length(bytes: &[u8]) -> usize {
    encoding_rs::Encoding::for_bom(bytes).map_or(0, |(_, length)| length)
}

fn decode_as(encoding: Encoding, bytes: &[u8]) -> String {
    let body = &bytes[mark_length(bytes)..];
    encoding
        .codec()
        .decode_without_bom_handling(body)
        .0
        .into_owned()
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.len() > limits::FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let text = match Encoding::utf16(&bytes) {
        Some(encoding) => decode_as(encoding, &bytes),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|invalid| decode_as(Encoding::Windows1252, invalid.as_bytes())),
    };
    if is_binary(&text) {
        Err(DecodeError::Binary)
    } else {
        Ok(text)
    }
}

fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls = sample
        .iter()
        .filter(|byte| matches!(byte, 1..=6 | 14..=25 | 28..=31))
        .count();
    memchr::memchr(0, text.as_bytes()).is_some() || controls > 4 && controls * 20 > sample.len()
}

pub(super) fn normalise(mut text: String) -> String {
    if text.starts_with(BYTE_ORDER_MARK) {
        text.remove(0);
    }
    if text.ends_with(END_OF_FILE) {
        text.pop();
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// Applies edits, given in order and in offsets of the decoded text, to the original bytes.
/// Every byte outside the edits stays as it was.
pub fn splice<'e>(bytes: &[u8], edits: impl IntoIterator<Item = (Span, &'e str)>) -> Vec<u8> {
    let encoding = Encoding::detect(bytes);
    let text = decode_as(encoding, bytes);
    let mut characters = text.chars().peekable();
    let (mut in_text, mut in_bytes) = (0, mark_length(bytes));
    let mut byte_offset = |offset: u32| {
        while in_text < offset as usize
            && let Some(character) = characters.next()
        {
            in_text += character.len_utf8();
            in_bytes += encoding.width(character);
            if character == '\r' && characters.next_if_eq(&'\n').is_some() {
                in_bytes += encoding.width('\n');
            }
        }
        in_bytes.min(bytes.len())
    };
    let mut edited = Vec::with_capacity(bytes.len());
    let mut copied = 0;
    for (span, replacement) in edits {
        edited.extend(&bytes[copied..byte_offset(span.start)]);
        edited.extend(encoding.encode(replacement));
        copied = byte_offset(span.end);
    }
    edited.extend(&bytes[copied..]);
    edited
}
