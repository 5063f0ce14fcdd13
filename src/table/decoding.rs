//! From a table's bytes to text. No byte is ever replaced: one that does not decode is an error.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};

use crate::limits;

/// How far past the first line that is not UTF-8 a guess looks.
const EVIDENCE_BYTES: usize = 1 << 20;

/// What is known so far of a table's encoding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    /// Nothing but UTF-8 has been read.
    Utf8,
    /// Named by the user, or marked in the file.
    Known(&'static Encoding),
    Guessed(&'static Encoding),
    /// Some lines are UTF-8, and the others are guessed to be this.
    Mixed(&'static Encoding),
}

pub enum ReadError {
    Io(io::Error),
    /// `before` is the text between the last block and the bad byte.
    Malformed {
        before: String,
    },
    LongLine,
}

pub struct TextReader<'r> {
    input: Box<dyn Read + 'r>,
    /// Read, and not yet decoded.
    bytes: Vec<u8>,
    is_drained: bool,
    /// For a known encoding, whose line ends need not be single bytes.
    decoder: Option<encoding_rs::Decoder>,
    has_seen_utf8: bool,
    /// Whether a guess must give back the very bytes, which one with two codes for a character may
    /// not.
    must_reverse: bool,
    pub charset: Charset,
}

impl Charset {
    pub fn encoding(self) -> &'static Encoding {
        match self {
            Self::Utf8 => UTF_8,
            Self::Known(encoding) | Self::Guessed(encoding) | Self::Mixed(encoding) => encoding,
        }
    }

    pub fn note(self) -> Option<String> {
        let subject = match self {
            Self::Utf8 | Self::Known(_) => return None,
            Self::Guessed(_) => "the table is not UTF-8, and was",
            Self::Mixed(_) => "some lines are not UTF-8, and were",
        };
        Some(format!(
            "{subject} read as {}; if that is wrong, give `--encoding NAME`",
            self.encoding().name()
        ))
    }
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'))
}

fn is_utf8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok()
}

/// Whether `line` is UTF-8 but for a few stray bytes, or none.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let stray: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let sound = line
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars())
        .filter(|c| !c.is_ascii())
        .count();
    sound >= stray
}

/// Whether all but the ASCII of `line` is lone signs of Windows-1252, such as `£`, `°` and curly
/// quotes. The detector weighs letters, so on these alone its answer is arbitrary.
fn has_only_signs(line: &[u8]) -> bool {
    (0..line.len())
        .filter(|&at| !line[at].is_ascii())
        .all(|at| {
            let next = line.get(at + 1).copied().unwrap_or(b' ');
            let follows_letter = line[..at].last().is_some_and(u8::is_ascii_alphabetic);
            match line[at] {
                _ if !next.is_ascii() => false,
                0x80
                | 0x85
                | 0x91..=0x97
                | 0x99
                | 0xa0
                | 0xa7
                | 0xa9
                | 0xae
                | 0xb0
                | 0xb2
                | 0xb5
                | 0xb7 => true,
                // These are letters in Central Europe.
                0xa3 => !next.is_ascii_alphabetic() || next == b'm' || next == b'k',
                0xb1 | 0xb3 => !next.is_ascii_alphabetic() && !follows_letter,
                _ => false,
            }
        })
}

fn guess(bytes: &[u8], has_seen_utf8: bool) -> Charset {
    let (utf8, legacy): (Vec<_>, Vec<_>) = lines(bytes)
        .filter(|line| !line.is_ascii())
        .partition(|line| is_utf8(line));
    let encoding = if legacy.iter().all(|line| has_only_signs(line)) {
        WINDOWS_1252
    } else {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for line in &legacy {
            detector.feed(line, false);
        }
        detector.guess(None, Utf8Detection::Deny)
    };
    // A short word in another script is sometimes valid UTF-8 by chance.
    let is_chance = utf8
        .iter()
        .all(|line| line.iter().filter(|byte| !byte.is_ascii()).count() <= 4);
    let is_mixed = has_seen_utf8 || !is_chance || utf8.len() > legacy.len();
    if is_mixed {
        Charset::Mixed(encoding)
    } else {
        Charset::Guessed(encoding)
    }
}

impl<'r> TextReader<'r> {
    /// `input` starts after any byte-order mark.
    pub fn new(
        input: Box<dyn Read + 'r>,
        known: Option<&'static Encoding>,
        must_reverse: bool,
    ) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            is_drained: false,
            decoder: known.map(Encoding::new_decoder_without_bom_handling),
            has_seen_utf8: false,
            must_reverse,
            charset: known.map_or(Charset::Utf8, Charset::Known),
        }
    }

    pub fn has_ended(&self) -> bool {
        self.is_drained && self.bytes.is_empty()
    }

    /// Appends the text of about `length` more bytes.
    pub fn read(&mut self, length: usize, text: &mut String) -> Result<(), ReadError> {
        self.take(length)?;
        if let Some(decoder) = &mut self.decoder {
            let room = decoder.max_utf8_buffer_length_without_replacement(self.bytes.len());
            let mut block = String::with_capacity(room.ok_or(ReadError::LongLine)?);
            let (result, _) = decoder.decode_to_string_without_replacement(
                &self.bytes,
                &mut block,
                self.is_drained,
            );
            if result != DecoderResult::InputEmpty {
                return Err(ReadError::Malformed { before: block });
            }
            self.bytes.clear();
            text.push_str(&block);
            return Ok(());
        }
        let mut end = self.whole_lines()?;
        if self.charset == Charset::Utf8 {
            if let Ok(block) = std::str::from_utf8(&self.bytes[..end]) {
                self.has_seen_utf8 = self.has_seen_utf8 || !block.is_ascii();
                text.push_str(block);
                self.bytes.drain(..end);
                return Ok(());
            }
            self.take(EVIDENCE_BYTES)?;
            end = self.whole_lines()?;
            self.charset = guess(&self.bytes[..end], self.has_seen_utf8);
        }
        text.push_str(&self.decode_guessed(end)?);
        self.bytes.drain(..end);
        Ok(())
    }

    fn take(&mut self, length: usize) -> Result<(), ReadError> {
        if !self.is_drained {
            self.bytes.reserve(length);
            let mut part = self.input.by_ref().take(length as u64);
            self.is_drained = part.read_to_end(&mut self.bytes).map_err(ReadError::Io)? < length;
        }
        Ok(())
    }

    /// Reads on to a line's end if there is none yet, and gives the length of the whole lines.
    fn whole_lines(&mut self) -> Result<usize, ReadError> {
        while !self.is_drained {
            if let Some(at) = memchr::memrchr2(b'\n', b'\r', &self.bytes) {
                return Ok(at + 1);
            }
            if self.bytes.len() > limits::ROW_BYTES {
                return Err(ReadError::LongLine);
            }
            self.take(self.bytes.len())?;
        }
        Ok(self.bytes.len())
    }

    fn decode_guessed(&mut self, end: usize) -> Result<String, ReadError> {
        let encoding = self.charset.encoding();
        let mut block = String::with_capacity(end);
        for line in lines(&self.bytes[..end]) {
            // Western text is never valid UTF-8 by chance.
            let may_be_utf8 = encoding == WINDOWS_1252 || self.charset == Charset::Mixed(encoding);
            match std::str::from_utf8(line) {
                Ok(line) if line.is_ascii() => block.push_str(line),
                Ok(line) if may_be_utf8 => {
                    self.charset = Charset::Mixed(encoding);
                    block.push_str(line);
                }
                Err(_) if may_be_utf8 && encoding.is_single_byte() && is_mostly_utf8(line) => {
                    self.charset = Charset::Mixed(encoding);
                    for chunk in line.utf8_chunks() {
                        let stray = encoding
                            .decode_without_bom_handling_and_without_replacement(chunk.invalid());
                        let Some(stray) = stray else {
                            return Err(ReadError::Malformed { before: block });
                        };
                        block.extend([chunk.valid(), &stray]);
                    }
                }
                _ => match encoding.decode_without_bom_handling_and_without_replacement(line) {
                    Some(text) if !self.must_reverse || *encoding.encode(&text).0 == *line => {
                        block.push_str(&text)
                    }
                    _ => return Err(ReadError::Malformed { before: block }),
                },
            }
        }
        Ok(block)
    }
}
