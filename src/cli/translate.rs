//! `precedent translate`.

use std::path::Path;
use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::arguments::{Format, Translate};
use super::console::{Console, Failure, Status};
use super::files::{self, Disk};
use crate::api::{self, Error, Session, TranslateOptions, Translation, parameters};
use crate::diagnostics::{self, Severity};
use crate::dialects::Dialect;

pub fn run(arguments: &Translate, console: &mut Console) -> Result<Status, Failure> {
    let translation = match translate(arguments)? {
        Ok(translation) => translation,
        Err(error) => return console.fail(arguments.format, &error),
    };
    let Translation {
        text,
        prelude,
        renamed,
        diagnostics,
    } = &translation;
    if arguments.format == Format::Json {
        let mut document = json!({ "text": text, "prelude": prelude, "diagnostics": diagnostics::json(diagnostics) });
        if !renamed.is_empty() {
            document["renamed"] = renamed
                .iter()
                .map(|(old, new)| (old.as_str(), new.as_str()))
                .collect::<Json>();
        }
        console.json(&document)?;
    } else {
        console.write(format!("{prelude}{text}\n").as_bytes())?;
        // A note is about inputs that may never come, so one line is enough for it.
        let (notes, warnings): (Vec<_>, Vec<_>) = diagnostics
            .iter()
            .cloned()
            .partition(|diagnostic| diagnostic.severity() == Severity::Note);
        console.warn(&warnings)?;
        notes
            .iter()
            .for_each(|note| console.remark(&format!("note[{}]: {}", note.code(), note.message())));
    }
    Ok(Status::of(diagnostics, arguments.deny_warnings))
}

fn translate(arguments: &Translate) -> Result<Result<Translation, Error>, Failure> {
    let options = arguments
        .variables
        .iter()
        .fold(TranslateOptions::default(), |options, (name, kind)| {
            options.variable(name, *kind)
        });
    let options = if arguments.exact {
        options.exact()
    } else {
        options
    };
    let (from, to, path) = (
        arguments.from,
        arguments.to,
        Path::new(&arguments.expression),
    );
    let has_netlists = from.language().elaborate.is_some();
    let names_netlist = has_netlists
        && path
            .extension()
            .and_then(|extension| Dialect::from_extension(extension.to_str()?))
            == Some(from)
        && path.is_file();
    if arguments.lines {
        return Ok(files::read(path)?
            .map_err(Error::from)
            .and_then(|source| api::translate_lines(from, &source, to, &options)));
    }
    if !arguments.netlist && !names_netlist {
        return Ok(files::expression(&arguments.expression)?
            .map_err(Error::from)
            .and_then(|source| api::translate(from, &source, to, &options)));
    }
    if !has_netlists {
        return Err(format!("`--netlist` needs a netlist dialect, and {from} is none").into());
    }
    let source = match &arguments.lib {
        Some(block) => Ok(files::library_block(path, block)?),
        None => files::read(path)?,
    };
    let mut session = Session::with_includes(from, Arc::new(Disk::default()));
    Ok(source
        .map_err(Error::from)
        .and_then(|source| session.load(&source))
        .and_then(|()| parameters::translate_loaded(&mut session, to, &options)))
}
