//! What `check` reads: files, the files in folders, or standard input.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::arguments::Check;
use super::console::{Console, Failure, reason};
use super::files;
use crate::dialects::Dialect;

pub struct Input {
    pub path: PathBuf,
    /// Found in a folder under an extension that other files have too, so only a comment can claim it.
    pub is_doubtful: bool,
    /// The bytes, if they had to be read to choose this input.
    pub bytes: Option<Vec<u8>>,
}

impl Input {
    fn named(path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            is_doubtful: false,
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

pub fn gather(arguments: &Check, console: &mut Console) -> Result<Inputs, Failure> {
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
            console.remark(&format!(
                "note: found nothing to check in `{}`",
                files::name_of(path)
            ));
        }
    }
    inputs.drop_repeats(arguments);
    Ok(inputs)
}

/// What standard input holds, unless that is blank. CI systems give every command an empty pipe.
fn piped_text(arguments: &Check, console: &mut Console) -> Result<Option<Vec<u8>>, Failure> {
    if io::stdin().is_terminal() {
        return Ok(None);
    }
    // With `-d` a pipe is probably meant. Otherwise it may be one that the caller never closes.
    let is_awaited = arguments.dialect.is_some() && !is_stdin_a_socket();
    if !is_awaited && !stdin_answers() {
        console.remark(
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
fn stdin_answers() -> bool {
    const PATIENCE: Duration = Duration::from_secs(2);
    let (sender, receiver) = mpsc::channel();
    let waiter = std::thread::Builder::new()
        .spawn(move || sender.send(io::stdin().lock().fill_buf().is_ok()));
    waiter.is_err() || receiver.recv_timeout(PATIENCE).is_ok()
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
                    self.errors.push(unlisted(folder, &error));
                    continue;
                }
            };
            let path = entry.path();
            if entry.depth() == 0 || entry.file_type().is_some_and(|kind| kind.is_dir()) {
                continue;
            }
            if entry.path_is_symlink() && path.is_dir() {
                let name = files::name_of(path);
                console.remark(&format!(
                    "note: `{name}` is a link to a folder; name it to have it checked"
                ));
                continue;
            }
            let Some(input) = claim(dialect, path) else {
                continue;
            };
            if entry.file_type().is_some_and(|kind| kind.is_file()) || path.is_file() {
                self.found.push(input);
            } else if !input.is_doubtful {
                let cause = if path.exists() {
                    "it is not a regular file"
                } else {
                    "it is a broken link"
                };
                self.errors
                    .push(format!("cannot read `{}`: {cause}", files::name_of(path)));
            }
        }
    }

    /// A file is checked once under each name, but edited only once under all of them.
    fn drop_repeats(&mut self, arguments: &Check) {
        let mut seen = FxHashSet::default();
        self.found.retain(
            |Input {
                 path, is_doubtful, ..
             }| {
                let is_edited = (arguments.fix || arguments.diff) && !files::is_stdin(path);
                let real = if is_edited {
                    path.canonicalize().ok()
                } else {
                    None
                };
                seen.insert((
                    real.unwrap_or_else(|| files::shortened(path).to_owned()),
                    *is_doubtful,
                ))
            },
        );
    }
}

fn unlisted(folder: &Path, error: &ignore::Error) -> String {
    if let (ignore::Error::WithPath { path, .. }, Some(cause)) = (error, error.io_error()) {
        return format!(
            "cannot read `{}`: {}",
            files::name_of(path),
            reason(&cause.kind().into())
        );
    }
    format!(
        "cannot read a part of `{}`: {error}",
        files::name_of(folder)
    )
}

/// Whether a file in a folder is ours, to judge by its extension.
fn claim(chosen: Option<Dialect>, path: &Path) -> Option<Input> {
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
        is_doubtful: !is_own && chosen.is_none(),
        ..Input::named(path)
    })
}
