//! Finds unknown names in analyses and their sweeps.

use rustc_hash::FxHashSet;

use super::known_names::{KnownNames, bare_name};
use super::model::Circuit;
use super::name::{Key, Name};
use super::statement::Statement;
use crate::check::LintContext;
use crate::diagnostics::Code;
use crate::sema::ScopeId;
use crate::source::{Span, excerpt};
use crate::syntax::Word;

const JUDGED: &[&str] = &[".ac", ".dc", ".lna", ".temp", ".tran"];
const SPACINGS: &[&str] = &["dec", "lin", "list", "oct", "poi"];
const RANGE_LABELS: &[&str] = &["start", "step", "stop"];
const OTHER_LABELS: &[&str] = &["data", "firstrun", "flag", "monte", "uic"];
const KEYWORDS: &[&str] = &[
    "data",
    "firstrun",
    "monte",
    "nodiscard",
    "noop",
    "op",
    "param",
    "skipbp",
    "start",
    "startup",
    "steady",
    "step",
    "stop",
    "sweep",
    "uic",
];
/// What may be swept of a device, whatever follows.
const DEVICE_PARAMETERS: &[&str] = &["c", "dc", "l", "r", "w"];

pub fn check<'t>(cx: &mut LintContext<'_>, circuit: &Circuit<'t>, known: &KnownNames<'_, 't>) {
    let analyses: Vec<&Statement<'t>> = circuit
        .directives
        .iter()
        .filter(|statement| statement.scope == ScopeId::GLOBAL && has_known_form(statement))
        .collect();
    let named: FxHashSet<Key<'t>> = analyses
        .iter()
        .flat_map(|statement| statement.possible_nodes())
        .map(Key)
        .collect();
    let devices = top_elements(circuit)
        .map(Key)
        .filter(|element| named.contains(element))
        .collect();
    for statement in analyses {
        labelled_words(cx, circuit, known, statement);
        plain_words(cx, circuit, known, statement, &devices);
    }
}

fn top_elements<'t>(circuit: &Circuit<'t>) -> impl Iterator<Item = &'t str> {
    let elements = circuit.bodies[&ScopeId::GLOBAL].elements.iter();
    elements.map(|element| element.name().text)
}

fn has_known_form(statement: &Statement<'_>) -> bool {
    let Some(words) = statement.words else {
        return false;
    };
    let starts_well = !statement.head.is_any(&[".ac", ".lna"])
        || statement.positional().first().is_none_or(|first| {
            let first = statement.name_at(first.text);
            first.is_any(SPACINGS) || first.is("sweep")
        });
    statement.head.is_any(JUDGED)
        && starts_well
        && !words.iter().any(|word| statement.opens_list(word))
        && statement
            .labels()
            .all(|label| label.is_any(RANGE_LABELS) || label.is_any(OTHER_LABELS))
}

fn labelled_words<'t>(
    cx: &mut LintContext<'_>,
    circuit: &Circuit<'t>,
    known: &KnownNames<'_, 't>,
    statement: &Statement<'t>,
) {
    for word in statement.words.unwrap_or_default() {
        let (Some(label), Some(name)) = (word.label(), bare_name(statement.name_at(word.text)))
        else {
            continue;
        };
        let label = statement.name_at(label);
        if label.is("data") && !known.tables().names.contains(&name.key()) {
            let message = format!("there is no `.data` table `{}`", excerpt(name.text));
            let diagnostic = circuit.diagnostic(Code::UnknownName, name, message);
            let tables = known.tables().names.iter().map(|key| key.0);
            let diagnostic = cx.with_nearest(diagnostic, name.text, tables);
            cx.report(circuit.refusal(statement, diagnostic));
        } else if label.is_any(RANGE_LABELS)
            && !word.is_quoted
            && !known.may_be_parameter(statement.scope, name)
        {
            known.report(cx, statement, name, "a parameter", std::iter::empty());
        }
    }
}

fn plain_words<'t>(
    cx: &mut LintContext<'_>,
    circuit: &Circuit<'t>,
    known: &KnownNames<'_, 't>,
    statement: &Statement<'t>,
    devices: &FxHashSet<Key<'t>>,
) {
    let words = statement.words.unwrap_or_default();
    let is_plain = |word: &Word| !word.is_quoted && word.label().is_none();
    let starts_range = |word: &Word| match word.label() {
        Some(label) => statement.name_at(label).is_any(RANGE_LABELS),
        None => statement.name_at(word.text).is_any(SPACINGS),
    };
    let is_keyword = |name: Name<'_>| name.is_any(KEYWORDS) || name.is_any(SPACINGS);
    let mut is_sweep = statement.head.is(".dc");
    let mut follows_device = false;
    for (index, word) in words.iter().enumerate() {
        let written = statement.name_at(word.text);
        let may_be_of_device = std::mem::take(&mut follows_device);
        if !is_plain(word) || written.looks_numeric() || is_keyword(written) {
            is_sweep |= written.is("sweep");
            continue;
        }
        let Some(name) = bare_name(written) else {
            // It may be the path of a device.
            follows_device = true;
            continue;
        };
        let is_of_device = may_be_of_device
            && (name.is_any(DEVICE_PARAMETERS) || words.get(index + 1).is_some_and(starts_range));
        if is_of_device {
            continue;
        }
        if is_sweep && (devices.contains(&name.key()) || circuit.models.contains_key(&name.key())) {
            follows_device = true;
        } else if known.may_be_parameter(statement.scope, name) {
            continue;
        } else if is_sweep {
            follows_device = true;
            let expected = "a parameter, a source or a device";
            known.report(cx, statement, name, expected, top_elements(circuit));
        } else if !may_be_flag(cx, known, statement, index, name) {
            known.report(cx, statement, name, "a parameter", std::iter::empty());
        }
    }
}

/// After the values that an analysis needs, a word may be a flag of some other simulator.
fn may_be_flag(
    cx: &LintContext<'_>,
    known: &KnownNames<'_, '_>,
    statement: &Statement<'_>,
    index: usize,
    name: Name<'_>,
) -> bool {
    let needed = if statement.head.is(".tran") { 2 } else { 4 };
    if index < needed {
        return false;
    }
    let probe = cx.diagnostic(Code::UnknownName, Span::default(), "");
    let advised = cx.with_nearest(probe, name.text, known.parameters(statement.scope));
    advised.help().is_none()
}
