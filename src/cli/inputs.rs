//! What `check` reads: files, the files in folders, or standard input.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::arguments::Check;
use super::console::{CliError, Console, io_error_text};
use super::files;
use crate::dialects::Dialect;

pub struct Input {
    pub path: PathBuf,
    /// Found in a folder under an extension that other files have too, so it is checked only if a
    /// comment names its dialect.
    pub needs_directive: bool,
    /// The bytes, if they had to be read to choose this input.
    pub bytes: Option<Vec<u8>>,
}

impl Input {
    fn named(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            needs_directive: false,
            bytes: None,
        }
    }
}

#[derive(Default)]
pub struct Inputs {
    pub found: Vec<Input>,
    /// Why some part of a folder could not be listed.
    pub errors: Vec<String>,
}

pub fn gather(arguments: &Check, console: &mut Console) -> Result<Inputs, CliError> {
    let (mut inputs, stdin) = (Inputs::default(), Path::new("-"));
    if arguments.paths.is_empty() {
        if arguments.stdin_filename.is_some() {
            inputs.found.push(Input::named(stdin));
        } else if let Some(bytes) = piped_text(arguments, console)? {
            inputs.found.push(Input {
                bytes: Some(bytes),
                ..Input::named(stdin)
            });
        } else {
            inputs.walk(Path::new("."), arguments.dialect, console);
        }
    }
    for path in &arguments.paths {
        if files::is_stdin(path) || !path.is_dir() {
            inputs.found.push(Input::named(path));
            continue;
        }
        let before = inputs.found.len();
        inputs.walk(path, arguments.dialect, console);
        if inputs.found.len() == before && arguments.paths.len() > 1 {
            console.eprint_line(&format!(
                "note: found nothing to check in `{}`",
                files::display_name(path)
            ));
        }
    }
    inputs.deduplicate(arguments);
    Ok(inputs)
}

/// What standard input holds, unless that is blank. CI systems give every command an empty pipe.
fn piped_text(arguments: &Check, console: &mut Console) -> Result<Option<Vec<u8>>, CliError> {
    if io::stdin().is_terminal() {
        return Ok(None);
    }
    // With `-d` a pipe is probably meant. Otherwise it may be one that the caller never closes.
    let should_wait = arguments.dialect.is_some() && !is_stdin_a_socket();
    if !should_wait && !is_stdin_ready() {
        console.eprint_line(
            "note: nothing came on standard input, so the folder is checked; `-` waits for it",
        );
        return Ok(None);
    }
    let bytes = files::read_bytes(Path::new("-"))?;
    let is_blank = files::decode(Path::new("-"), bytes.clone())
        .is_ok_and(|text| text.text().trim().is_empty());
    Ok((!is_blank).then_some(bytes))
}

/// Whether standard input soon has data or ends. Nothing is consumed.
fn is_stdin_ready() -> bool {
    const TIMEOUT: Duration = Duration::from_secs(2);
    let (sender, receiver) = mpsc::channel();
    let waiter = std::thread::Builder::new()
        .spawn(move || sender.send(io::stdin().lock().fill_buf().is_ok()));
    waiter.is_err() || receiver.recv_timeout(TIMEOUT).is_ok()
}

#[cfg(unix)]
fn is_stdin_a_socket() -> bool {
    use std::os::unix::fs::FileTypeExt;
    std::fs::metadata("/dev/stdin").is_ok_and(|metadata| metadata.file_type().is_socket())
}

#[cfg(not(unix))]
fn is_stdin_a_socket() -> bool {
    false
}

impl Inputs {
    fn walk(&mut self, folder: &Path, dialect: Option<Dialect>, console: &mut Console) {
        for entry in ignore::WalkBuilder::new(folder)
            .require_git(false)
            .sort_by_file_path(Path::cmp)
            .build()
        {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    self.errors.push(walk_error(folder, &error));
                    continue;
                }
            };
            let path = entry.path();
            if entry.depth() == 0 || entry.file_type().is_some_and(|kind| kind.is_dir()) {
                continue;
            }
            if entry.path_is_symlink() && path.is_dir() {
                let name = files::display_name(path);
                console.eprint_line(&format!(
                    "note: `{name}` is a link to a folder; name it to have it checked"
                ));
                continue;
            }
            let Some(input) = input_by_extension(dialect, path) else {
                continue;
            };
            if entry.file_type().is_some_and(|kind| kind.is_file()) || path.is_file() {
                self.found.push(input);
            } else if !input.needs_directive {
                let cause = if path.exists() {
                    "it is not a regular file"
                } else {
                    "it is a broken link"
                };
                self.errors.push(format!(
                    "cannot read `{}`: {cause}",
                    files::display_name(path)
                ));
            }
        }
    }

    /// A file is checked once under each name, but edited only once under all of them.
    fn deduplicate(&mut self, arguments: &Check) {
        let mut seen = FxHashSet::default();
        self.found.retain(|input| {
            let is_edited = (arguments.fix || arguments.diff) && !files::is_stdin(&input.path);
            let real = if is_edited {
                input.path.canonicalize().ok()
            } else {
                None
            };
            let path = real.unwrap_or_else(|| files::shortened(&input.path).to_owned());
            seen.insert((path, input.needs_directive))
        });
    }
}

fn walk_error(folder: &Path, error: &ignore::Error) -> String {
    if let (ignore::Error::WithPath { path, .. }, Some(cause)) = (error, error.io_error()) {
        return format!(
            "cannot read `{}`: {}",
            files::display_name(path),
            io_error_text(&cause.kind().into())
        );
    }
    format!(
        "cannot read a part of `{}`: {error}",
        files::display_name(folder)
    )
}

/// The input for a file in a folder, if its extension belongs to a dialect.
fn input_by_extension(chosen: Option<Dialect>, path: &Path) -> Option<Input> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let candidates = || {
        Dialect::ALL
            .iter()
            .filter(|&&dialect| chosen.is_none_or(|chosen| chosen == dialect))
            .map(|dialect| dialect.language())
    };
    let is_own = candidates().any(|language| language.extensions.contains(&extension.as_str()));
    let is_shared =
        candidates().any(|language| language.shared_extensions.contains(&extension.as_str()));
    (is_own || is_shared).then(|| Input {
        needs_directive: !is_own && chosen.is_none(),
        ..Input::named(path)
    })
}
