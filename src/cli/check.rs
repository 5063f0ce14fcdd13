//! `precedent check`.

use std::io::IsTerminal;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::arguments::{Check, CheckFormat};
use super::console::{
    CliError, Console, Status, failing_severity, ignore_closed_pipe, io_error_text,
};
use super::diff::{self, Revision};
use super::files::{self, DiskIncludes};
use super::inputs::{self, Input, Inputs};
use super::option_values::Codes;
use super::output_file;
use crate::check::{Checker, InputMode, Selection, declared_dialect, safe_edits};
use crate::diagnostics::{self, Diagnostic, Severity, count, list};
use crate::dialects::Dialect;
use crate::source::{Source, splice};

#[derive(Default)]
struct Checked {
    diagnostics: Vec<Diagnostic>,
    fixes: usize,
    /// A diff, or the fixed text of standard input.
    output: Vec<u8>,
    /// Why the fixes could not be saved.
    write_error: Option<String>,
    note: Option<String>,
}

pub fn run(arguments: &Check, console: &mut Console) -> Result<Status, CliError> {
    if arguments.diff && arguments.format != CheckFormat::Human {
        return Err("`--diff` prints a diff, so it takes no `--format`"
            .to_owned()
            .into());
    }
    let mut checker = Checker::new(Arc::new(DiskIncludes::default()));
    checker.input_mode = if arguments.lines {
        InputMode::Lines
    } else {
        InputMode::File
    };
    checker.selection = selection(arguments);
    let mut status = Status::Success;
    let Inputs {
        found: inputs,
        errors,
    } = inputs::gather(arguments, console)?;
    for message in errors {
        console.eprint_error(&message);
        status = Status::Incomplete;
    }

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
                ignore_closed_pipe(console.write(&checked.output))?;
                if let Some(message) = checked.write_error {
                    console.eprint_error(&message);
                    status = Status::Incomplete;
                }
                if let Some(note) = checked.note {
                    console.eprint_line(&format!("note: {note}"));
                }
                all.extend(checked.diagnostics);
                files += 1;
                fixes += checked.fixes;
            }
            Ok(None) => {}
            Err(CliError::Message(message)) => {
                console.eprint_error(&message);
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
        console.eprint_diagnostics(&all)?
    } else {
        ignore_closed_pipe(report(arguments.format, &all, console))?
    }
    if files == 0 && status == Status::Success {
        console.eprint_line(
            "warning: found no files of a known dialect, hidden and ignored ones aside; \
            name a file, or give `-d DIALECT`",
        );
        return Ok(if arguments.deny_warnings {
            Status::TextHasErrors
        } else {
            Status::Success
        });
    }
    if arguments.format == CheckFormat::Human && files > 0 {
        console.eprint_line(&summary(arguments, &all, files, fixes));
    }
    Ok(status.max(Status::of(&all, failing_severity(arguments.deny_warnings))))
}

fn selection(arguments: &Check) -> Selection {
    let codes = |named: &[Codes]| {
        named
            .iter()
            .flat_map(|codes| codes.0.clone())
            .collect::<Vec<_>>()
    };
    let mut selection = if arguments.select.is_empty() {
        Selection::default()
    } else {
        Selection::only(codes(&arguments.select))
    };
    selection.add(codes(&arguments.extend_select));
    selection.remove(&codes(&arguments.ignore));
    selection
}

fn check_file(
    arguments: &Check,
    checker: &Checker,
    input: &Input,
) -> Result<Option<Checked>, CliError> {
    let is_stdin = files::is_stdin(&input.path);
    let path = match &arguments.stdin_filename {
        Some(name) if is_stdin => name,
        _ => &input.path,
    };
    let bytes = input
        .bytes
        .clone()
        .map_or_else(|| files::read_bytes(&input.path), Ok)?;
    let original = (arguments.fix || arguments.diff).then(|| bytes.clone());
    let decoded = files::decode(path, bytes);
    if input.needs_directive
        && !decoded
            .as_ref()
            .is_ok_and(|source| declared_dialect(source).is_some())
    {
        return Ok(None);
    }
    let identified = match decoded {
        Ok(source) => {
            files::dialect_of(&source, arguments.dialect)?.map(|dialect| (source, dialect))
        }
        Err(diagnostic) => Err(diagnostic),
    };
    let (source, dialect) = match identified {
        Ok(identified) => identified,
        Err(diagnostic) => {
            return Ok(Some(Checked {
                diagnostics: vec![diagnostic],
                ..Checked::default()
            }));
        }
    };
    let Some(original) = original else {
        return Ok(Some(Checked {
            diagnostics: checker.check(dialect.check_config(), &source),
            ..Checked::default()
        }));
    };

    let old = Revision {
        bytes: original,
        source,
    };
    let (new, fixes) = fix(checker, dialect, &old);
    let mut checked = Checked {
        fixes,
        ..Checked::default()
    };
    if arguments.diff && fixes > 0 {
        let patchable = if is_stdin {
            Some(old.source.path().to_owned())
        } else {
            diff::patchable_path(path)
        };
        if patchable.is_none() {
            let name = old.source.name();
            checked.note = Some(format!(
                "`{name}` is outside this folder, so `patch -p0` may refuse it"
            ));
        }
        let path = patchable.as_deref().unwrap_or(path);
        let path = if files::is_stdin(path) && is_stdin {
            files::STDIN.as_ref()
        } else {
            path
        };
        let render = if std::io::stdout().is_terminal() {
            diff::text
        } else {
            diff::patch
        };
        checked.output = render(path, &old, &new);
    } else if arguments.fix && is_stdin {
        checked.output = new.bytes;
    } else if fixes > 0
        && let Err(error) = output_file::edit(path, &old.bytes, &new.bytes)
    {
        checked.write_error = Some(format!(
            "cannot write `{}`: {}",
            old.source.name(),
            io_error_text(&error)
        ));
        checked.fixes = 0;
    }
    let is_fixed = arguments.fix && checked.write_error.is_none();
    checked.diagnostics = checker.check(
        dialect.check_config(),
        if is_fixed { &new.source } else { &old.source },
    );
    Ok(Some(checked))
}

/// Applies safe fixes until none is left, since one can expose another.
fn fix(checker: &Checker, dialect: Dialect, original: &Revision) -> (Revision, usize) {
    const MAX_ROUNDS: usize = 50;
    let (mut bytes, mut source, mut total) = (original.bytes.clone(), original.source.clone(), 0);
    for _ in 0..MAX_ROUNDS {
        let (edits, fixes) = safe_edits(
            checker,
            dialect.check_config(),
            &source,
            &checker.check_fully(dialect.check_config(), &source),
        );
        if fixes == 0 {
            break;
        }
        let edited = splice(
            &bytes,
            edits.iter().map(|edit| (edit.span, edit.text.as_str())),
        );
        let Ok(next) = Source::decode(source.name(), source.path(), edited.clone()) else {
            break;
        };
        (bytes, source, total) = (edited, next, total + fixes);
    }
    (Revision { bytes, source }, total)
}

fn report(format: CheckFormat, all: &[Diagnostic], console: &mut Console) -> Result<(), CliError> {
    match format {
        CheckFormat::Human => console.print_diagnostics(all),
        CheckFormat::Short => console.print(
            &all.iter()
                .map(diagnostics::render_short)
                .collect::<String>(),
        ),
        CheckFormat::Github => {
            console.print(&all.iter().map(diagnostics::github).collect::<String>())
        }
        CheckFormat::Json => console.json(&diagnostics::json(all)),
        CheckFormat::Sarif => console.json(&diagnostics::sarif(all)),
    }
}

fn summary(arguments: &Check, all: &[Diagnostic], files: usize, fixes: usize) -> String {
    let mut found = Vec::new();
    for severity in [Severity::Error, Severity::Warning] {
        let number = all
            .iter()
            .filter(|diagnostic| diagnostic.severity() == severity)
            .count();
        if number > 0 {
            found.push(count(number, severity.name()));
        }
    }
    let fixable = all
        .iter()
        .filter(|diagnostic| diagnostic.fix().is_some())
        .count();
    let fixing = if arguments.fix {
        format!("; fixed {fixes}")
    } else if fixable > 0 {
        format!("; {fixable} fixable with `--fix`")
    } else {
        String::new()
    };
    format!(
        "checked {}: {}{fixing}",
        count(files, "file"),
        if found.is_empty() {
            "no problems".to_owned()
        } else {
            list(&found, "and")
        }
    )
}
