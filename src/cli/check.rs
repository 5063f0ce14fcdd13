//! `precedent check`.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::arguments::{Check, CheckFormat};
use super::console::{Console, Failure, Status, reason};
use super::files::{self, Disk, Replacement};
use super::option_values::Codes;
use crate::check::{Checker, Layout, Selection, declared_dialect, safe_edits};
use crate::diagnostics::{self, Diagnostic, Severity, count, list};
use crate::dialects::Dialect;
use crate::source::{Source, splice};

struct Input {
    path: PathBuf,
    /// Found in a folder under an extension that other files have too, so only a comment can claim it.
    is_doubtful: bool,
}

#[derive(Default)]
struct Checked {
    diagnostics: Vec<Diagnostic>,
    fixes: usize,
    /// A diff, or the fixed text of standard input.
    output: Vec<u8>,
}

pub fn run(arguments: &Check, console: &mut Console) -> Result<Status, Failure> {
    if arguments.diff && arguments.format != CheckFormat::Human {
        return Err("`--diff` prints a diff, so it takes no `--format`".to_owned().into());
    }
    let mut checker = Checker::new(Arc::new(Disk::default()));
    checker.layout = if arguments.lines { Layout::Lines } else { Layout::File };
    checker.selection = selection(arguments);
    let mut status = Status::Success;
    let inputs = inputs(arguments, &mut |message| {
        console.complain(&message);
        status = Status::Incomplete;
    });

    let check = |input| check_file(arguments, &checker, input);
    let results: Vec<_> = if inputs.len() > 1 {
        inputs.par_iter().map(check).collect()
    } else {
        inputs.iter().map(check).collect()
    };
    let (mut all, mut files, mut fixes) = (Vec::new(), 0, 0);
    for result in results {
        match result {
            Ok(Some(checked)) => {
                console.write(&checked.output)?;
                all.extend(checked.diagnostics);
                (files, fixes) = (files + 1, fixes + checked.fixes);
            }
            Ok(None) => {}
            Err(Failure::Message(message)) => {
                console.complain(&message);
                status = Status::Incomplete;
            }
            Err(closed) => return Err(closed),
        }
    }
    // An error in a file that several others include is still one error.
    let mut seen = FxHashSet::default();
    all.retain(|diagnostic| {
        seen.insert((
            diagnostic.source().name().to_owned(),
            diagnostic.span(),
            diagnostic.message().to_owned(),
        ))
    });

    let prints_text =
        arguments.diff || arguments.fix && inputs.iter().any(|input| files::is_stdin(&input.path));
    if prints_text {
        console.warn(&all)?
    } else {
        report(arguments.format, &all, console)?
    }
    if arguments.format == CheckFormat::Human && (files > 0 || status == Status::Success) {
        console.remark(&summary(arguments, &all, files, fixes));
    }
    Ok(status.max(Status::of(&all, arguments.deny_warnings)))
}

fn selection(arguments: &Check) -> Selection {
    let codes = |named: &[Codes]| named.iter().flat_map(|codes| codes.0.clone()).collect::<Vec<_>>();
    let mut selection = if arguments.select.is_empty() {
        Selection::default()
    } else {
        Selection::only(codes(&arguments.select))
    };
    selection.add(codes(&arguments.extend_select));
    selection.remove(&codes(&arguments.ignore));
    selection
}

fn inputs(arguments: &Check, complain: &mut dyn FnMut(String)) -> Vec<Input> {
    let is_piped = || arguments.stdin_filename.is_some() || arguments.dialect.is_some() && is_stdin_a_pipe();
    let default = [PathBuf::from(if arguments.paths.is_empty() && is_piped() { "-" } else { "." })];
    let mut inputs = Vec::new();
    for path in if arguments.paths.is_empty() { &default[..] } else { &arguments.paths } {
        if files::is_stdin(path) || !path.is_dir() {
            inputs.push(Input { path: path.clone(), is_doubtful: false });
            continue;
        }
        for entry in ignore::WalkBuilder::new(path).require_git(false).sort_by_file_path(Path::cmp).build() {
            match entry {
                Ok(entry)
                    if entry.file_type().is_some_and(|kind| {
                        kind.is_file() || kind.is_symlink() && entry.path().is_file()
                    }) =>
                {
                    inputs.extend(claim(arguments.dialect, entry.into_path()));
                }
                Ok(_) => {}
                Err(error) => complain(format!("cannot read a part of `{}`: {error}", path.display())),
            }
        }
    }
    let mut seen = FxHashSet::default();
    inputs.retain(|input| seen.insert(files::name_of(&input.path)));
    inputs
}

/// Under CI standard input is often the null device, which does not mean that it should be read.
fn is_stdin_a_pipe() -> bool {
    #[cfg(unix)]
    if let Ok(metadata) = std::fs::metadata("/dev/stdin") {
        return metadata.is_file() || std::os::unix::fs::FileTypeExt::is_fifo(&metadata.file_type());
    }
    !std::io::stdin().is_terminal()
}

/// Whether a file in a folder is ours, to judge by its extension.
fn claim(chosen: Option<Dialect>, path: PathBuf) -> Option<Input> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let candidates = || {
        Dialect::ALL
            .iter()
            .filter(|&&dialect| chosen.is_none_or(|chosen| chosen == dialect))
            .map(|dialect| dialect.language())
    };
    let is_own = candidates().any(|language| language.extensions.contains(&extension.as_str()));
    let is_shared = candidates().any(|language| language.shared_extensions.contains(&extension.as_str()));
    (is_own || is_shared).then_some(Input { path, is_doubtful: !is_own && chosen.is_none() })
}

fn check_file(arguments: &Check, checker: &Checker, input: &Input) -> Result<Option<Checked>, Failure> {
    let is_stdin = files::is_stdin(&input.path);
    let name = files::name_of(arguments.stdin_filename.as_ref().filter(|_| is_stdin).unwrap_or(&input.path));
    let bytes = files::read_bytes(&input.path)?;
    let original = (arguments.fix || arguments.diff).then(|| bytes.clone());
    let decoded = files::decode(&name, bytes);
    if input.is_doubtful && !decoded.as_ref().is_ok_and(|source| declared_dialect(source).is_some()) {
        return Ok(None);
    }
    let identified = match decoded {
        Ok(source) => files::dialect_of(&source, arguments.dialect)?.map(|dialect| (source, dialect)),
        Err(refusal) => Err(refusal),
    };
    let (source, dialect) = match identified {
        Ok(identified) => identified,
        Err(refusal) => return Ok(Some(Checked { diagnostics: vec![refusal], ..Checked::default() })),
    };
    let Some(original) = original else {
        return Ok(Some(Checked {
            diagnostics: checker.check(dialect.profile(), &source),
            ..Checked::default()
        }));
    };

    let (fixed_bytes, fixed, fixes) = fix(checker, dialect, &source, original);
    let output = match (arguments.diff, is_stdin) {
        (true, _) => similar::TextDiff::from_lines(source.text(), fixed.text())
            .unified_diff()
            .header(&name, &name)
            .to_string()
            .into_bytes(),
        (false, true) => fixed_bytes,
        (false, false) if fixes > 0 => {
            replace(&input.path, &fixed_bytes)
                .map_err(|error| format!("cannot write `{name}`: {}", reason(&error)))?;
            Vec::new()
        }
        (false, false) => Vec::new(),
    };
    let diagnostics = checker.check(dialect.profile(), if arguments.diff { &source } else { &fixed });
    Ok(Some(Checked { diagnostics, fixes, output }))
}

/// Applies safe fixes until none is left, since one can bring another to light.
fn fix(checker: &Checker, dialect: Dialect, source: &Source, mut bytes: Vec<u8>) -> (Vec<u8>, Source, usize) {
    const MOST_ROUNDS: usize = 50;
    let (mut source, mut total) = (source.clone(), 0);
    for _ in 0..MOST_ROUNDS {
        let (edits, fixes) =
            safe_edits(checker, dialect.profile(), &source, &checker.check_fully(dialect.profile(), &source));
        let edited = splice(&bytes, edits.iter().map(|edit| (edit.span, edit.text.as_str())));
        let Some(next) = (fixes > 0).then(|| Source::decode(source.name(), edited.clone()).ok()).flatten()
        else {
            break;
        };
        (bytes, source, total) = (edited, next, total + fixes);
    }
    (bytes, source, total)
}

fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let mut replacement = Replacement::of(path)?;
    replacement.file.write_all(bytes)?;
    replacement.file.as_file().sync_all()?;
    replacement.commit()
}

fn report(format: CheckFormat, all: &[Diagnostic], console: &mut Console) -> Result<(), Failure> {
    match format {
        CheckFormat::Human => console.draw(all),
        CheckFormat::Short => console.say(&all.iter().map(diagnostics::render_short).collect::<String>()),
        CheckFormat::Github => console.say(&all.iter().map(diagnostics::github).collect::<String>()),
        CheckFormat::Json => console.json(&diagnostics::json(all)),
        CheckFormat::Sarif => console.json(&diagnostics::sarif(all)),
    }
}

fn summary(arguments: &Check, all: &[Diagnostic], files: usize, fixes: usize) -> String {
    if files == 0 {
        return "found no files of a known dialect; name a file, or give `-d DIALECT`".to_owned();
    }
    let counts = [Severity::Error, Severity::Warning].map(|severity| {
        (all.iter().filter(|diagnostic| diagnostic.severity() == severity).count(), severity)
    });
    let found: Vec<String> = counts
        .iter()
        .filter(|(number, _)| *number > 0)
        .map(|(number, severity)| count(*number, severity.name()))
        .collect();
    let fixable = all.iter().filter(|diagnostic| diagnostic.0.fix.is_some()).count();
    let fixing = match (arguments.fix, fixable) {
        (true, _) => format!("; fixed {fixes}"),
        (false, 0) => String::new(),
        (false, _) => format!("; `--fix` spells out the meaning of {fixable}"),
    };
    format!(
        "checked {}: {}{fixing}",
        count(files, "file"),
        if found.is_empty() { "no problems".to_owned() } else { list(&found, "and") }
    )
}
