//! Reading sources from the disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::console::{CliError, Console, io_error_text};
use super::usage;
use crate::api::{EXPRESSION, detect_dialect};
use crate::diagnostics::Diagnostic;
use crate::dialects::Dialect;
use crate::limits;
use crate::source::{Includes, Source};

pub const STDIN: &str = "<stdin>";
/// The name of the netlist that is generated for `--lib`.
const LIBRARY_OPTION: &str = "<--lib>";

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn shortened(path: &Path) -> &Path {
    path.strip_prefix("./")
        .ok()
        .filter(|rest| !is_stdin(rest) && *rest != Path::new(""))
        .unwrap_or(path)
}

/// A path for display. A byte that is not UTF-8 is shown as `\xE9`, and no two paths share a name.
pub fn display_name(path: &Path) -> String {
    if is_stdin(path) {
        return STDIN.to_owned();
    }
    let mut name = String::new();
    for chunk in shortened(path).as_os_str().as_encoded_bytes().utf8_chunks() {
        if cfg!(windows) {
            name += chunk.valid();
        } else {
            name += &chunk.valid().replace("\\x", "\\x5Cx");
        }
        name.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    name
}

pub fn read_error(path: &Path, error: &io::Error) -> CliError {
    CliError::Message(format!(
        "cannot read `{}`: {}",
        display_name(path),
        io_error_text(error)
    ))
}

/// Reads at most one byte over the size limit, which is enough to detect an oversized source.
fn read_limited(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let limit = limits::FILE_BYTES as u64 + 1;
    let mut bytes = Vec::with_capacity(expected.min(limit) as usize + 1);
    reader.take(limit).read_to_end(&mut bytes).map(|_| bytes)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, CliError> {
    let from_file = |file: File| read_limited(&file, file.metadata()?.len());
    let bytes = if is_stdin(path) {
        read_limited(io::stdin().lock(), 0)
    } else {
        File::open(path).and_then(from_file)
    };
    bytes.map_err(
        |error| match (read_error(path, &error), usage::missing_file(path)) {
            (CliError::Message(message), Some(tip)) if !path.exists() => {
                format!("{message}; {tip}").into()
            }
            (error, _) => error,
        },
    )
}

pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<Source, Diagnostic> {
    let name = display_name(path);
    Source::decode(&name, shortened(path), bytes)
        .map_err(|error| Diagnostic::undecodable(&name, error))
}

/// The outer error is the tool's; the inner one is about the user's text.
pub fn read(path: &Path) -> Result<Result<Source, Diagnostic>, CliError> {
    Ok(decode(path, read_bytes(path)?))
}

/// The expression given to `command`, where `-` is standard input.
pub fn expression(
    command: &str,
    argument: &str,
    console: &mut Console,
) -> Result<Result<Source, Diagnostic>, CliError> {
    if argument != "-" {
        if let Some(tip) = usage::file_as_expression(command, argument) {
            console.eprint_line(&format!("note: {tip}"));
        }
        return Ok(Ok(Source::new(EXPRESSION, argument)));
    }
    Ok(read(Path::new(argument))?
        .map(|source| Source::new(STDIN, source.text().trim_end_matches('\n'))))
}

pub fn dialect_of(
    source: &Source,
    chosen: Option<Dialect>,
) -> Result<Result<Dialect, Diagnostic>, CliError> {
    let unknown = || {
        format!(
            "cannot tell the dialect of `{}`: give `-d DIALECT`, \
             or add a `precedent: dialect=NAME` comment; {}",
            source.name(),
            usage::dialect_list()
        )
    };
    Ok(chosen
        .map(Ok)
        .or_else(|| detect_dialect(source).transpose())
        .ok_or_else(unknown)?)
}

/// A netlist that only loads the block `section` of the library at `path`.
pub fn library_block(path: &Path, section: &str) -> Result<Source, CliError> {
    File::open(path).map_err(|error| read_error(path, &error))?;
    let shown = display_name(path).replace(['"', '\n', '\r'], "?");
    Ok(Source::of_file(
        LIBRARY_OPTION,
        path,
        format!(".lib \"{shown}\" {section}"),
    ))
}

/// Includes from the disk: beside the including file, or else in the working directory.
#[derive(Default)]
pub struct DiskIncludes(Mutex<FxHashMap<PathBuf, Source>>);

impl DiskIncludes {
    fn locate(from: &Source, path: &str) -> Result<(PathBuf, u64), String> {
        // Not every path can be written in a netlist, so that of `--lib` comes with the source.
        let beside = if from.name() == LIBRARY_OPTION {
            from.path().to_owned()
        } else {
            from.path().parent().unwrap_or(Path::new("")).join(path)
        };
        let (found, metadata) = fs::metadata(&beside)
            .map(|metadata| (beside, metadata))
            .or_else(|error| {
                fs::metadata(path)
                    .map(|metadata| (path.into(), metadata))
                    .map_err(|_| io_error_text(&error))
            })?;
        if metadata.is_file() {
            Ok((found, metadata.len()))
        } else {
            Err("it is not a regular file".to_owned())
        }
    }
}

impl Includes for DiskIncludes {
    fn open(&self, from: &Source, path: &str) -> Result<Source, String> {
        let (found, length) = Self::locate(from, path)?;
        let identity = fs::canonicalize(&found).map_err(|error| io_error_text(&error))?;
        let cache = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(source) = cache().get(&identity) {
            return Ok(source.clone());
        }
        // No more is read than the file says it has, since some system files never end.
        let bytes = File::open(&found)
            .and_then(|file| read_limited(file.take(length), length))
            .map_err(|error| io_error_text(&error))?;
        let short = normalized(&found);
        let path = if fs::canonicalize(&short).is_ok_and(|same| same == identity) {
            &short
        } else {
            &found
        };
        let source =
            Source::decode(&display_name(path), path, bytes).map_err(|error| error.to_string())?;
        Ok(cache().entry(identity).or_insert(source).clone())
    }

    fn find(&self, from: &Source, path: &str) -> Result<(), String> {
        Self::locate(from, path).map(drop)
    }
}

/// `a/b/../c` as `a/c`.
fn normalized(path: &Path) -> PathBuf {
    let mut normalized = PathBuf::new();
    for component in path.components() {
        match (component, normalized.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => {
                normalized.pop();
            }
            (Component::CurDir, _) => {}
            _ => normalized.push(component),
        }
    }
    normalized
}
