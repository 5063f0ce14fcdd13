//! Unpacks gzip, and names the files that are mistaken for a CSV table.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;

/// Enough to hold the names of an archive's first members.
const START_BYTES: u64 = 8 << 10;

pub struct Unpacked<'r> {
    /// The first bytes of `bytes`.
    pub start: Vec<u8>,
    pub bytes: Box<dyn Read + 'r>,
    pub is_gzip: bool,
}

/// A format that is not read, and what to do about it.
pub struct ForeignFormat {
    pub name: &'static str,
    pub advice: &'static str,
}

struct Gzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut short"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(format!("the gzip data is damaged: {error}"))
            }
            _ => error,
        })
    }
}

fn peek<'r>(mut input: impl Read + 'r) -> io::Result<Unpacked<'r>> {
    let mut start = Vec::new();
    let length = input.by_ref().take(START_BYTES).read_to_end(&mut start)?;
    let again = Cursor::new(start.clone());
    let bytes: Box<dyn Read> = if (length as u64) < START_BYTES {
        Box::new(again)
    } else {
        Box::new(again.chain(input))
    };
    Ok(Unpacked {
        start,
        bytes,
        is_gzip: false,
    })
}

pub fn unpack<'r>(input: impl Read + 'r) -> io::Result<Unpacked<'r>> {
    let plain = peek(input)?;
    if !plain.start.starts_with(b"\x1f\x8b") {
        return Ok(plain);
    }
    Ok(Unpacked {
        is_gzip: true,
        ..peek(Gzip(MultiGzDecoder::new(plain.bytes)))?
    })
}

pub fn foreign_format(start: &[u8]) -> Option<ForeignFormat> {
    const SAVE: &str = "open it in a spreadsheet and save it as CSV";
    const UNPACK: &str = "unpack it first, as only gzip is read";
    let holds = |text: &str| memchr::memmem::find(start, text.as_bytes()).is_some();
    let (name, advice) = match start {
        [b'P', b'K', 3, 4, ..] if holds("opendocument.spreadsheet") => {
            ("an OpenDocument workbook", SAVE)
        }
        [b'P', b'K', 3, 4, ..] if holds("xl/") || holds("[Content_Types].xml") => {
            ("an Excel workbook", SAVE)
        }
        [b'P', b'K', 3, 4, ..] => (
            "a workbook or another ZIP archive",
            "save it as CSV, or unpack it",
        ),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook or another Office file", SAVE),
        [b'<', b'?', b'x', b'm', b'l', ..] if holds(":spreadsheet") => ("a workbook in XML", SAVE),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("packed with Zstandard", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("packed with xz", UNPACK),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("packed with bzip2", UNPACK),
        [b'P', b'A', b'R', b'1', 0x15, ..] => ("a Parquet file", "export it as CSV"),
        _ => return None,
    };
    Some(ForeignFormat { name, advice })
}
