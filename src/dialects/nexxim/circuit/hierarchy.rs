//! Rules on subcircuits and their instances.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::Element;
use super::model::{Body, Circuit};
use super::name::{Key, Name};
use crate::check::LintContext;
use crate::diagnostics::{Code, count};
use crate::sema::{Binding, Branch, FileId, Namespace, ScopeId};
use crate::source::excerpt;

pub fn check(cx: &mut LintContext<'_>, circuit: &Circuit<'_>) {
    for (&scope, body) in &circuit.bodies {
        duplicate_pins(cx, circuit, body);
        for (position, element) in body.elements.iter().enumerate() {
            let is_judged = element.statement.is_in_main_file() || body.is_used;
            if element.is_instance() && is_judged {
                let first = body
                    .children
                    .partition_point(|&(instance, _)| instance < position);
                let called = body.children[first..]
                    .iter()
                    .take_while(|&&(instance, _)| instance == position);
                instance(
                    cx,
                    circuit,
                    scope,
                    element,
                    &called.map(|&(_, child)| child).collect::<Vec<_>>(),
                );
            }
        }
    }
    duplicate_subcircuits(cx, circuit);
    recursion(cx, circuit);
}

fn instance(
    cx: &mut LintContext<'_>,
    circuit: &Circuit<'_>,
    scope: ScopeId,
    element: &Element<'_>,
    definitions: &[ScopeId],
) {
    let Some(name) = element.master() else { return };
    let Some(&definition) = definitions.last() else {
        if circuit.is_closed {
            unknown_subcircuit(cx, circuit, scope, element);
        }
        return;
    };
    let given = element.nodes().count();
    let pins_of = |body: &ScopeId| circuit.bodies[body].pins.as_ref();
    // A definition in another library block need not be the one that is loaded.
    let is_in_scope = circuit.subcircuit(scope, name).is_some();
    let has_bus = element.nodes().any(|node| node.text.contains(':'));
    if !is_in_scope
        || has_bus
        || definitions
            .iter()
            .any(|body| pins_of(body).is_none_or(|pins| pins.len() == given))
    {
        return;
    }
    let (Some(pins), Some(header)) = (pins_of(&definition), circuit.name_of(definition)) else {
        return;
    };
    let message = format!(
        "`{}` connects {}, but `{}` has {}",
        element.name().text,
        count(given, "node"),
        header.text,
        count(pins.len(), "pin")
    );
    let pin_names: Vec<&str> = pins.iter().map(|pin| pin.text).collect();
    let diagnostic = circuit.diagnostic(Code::PinCount, element.name(), message);
    let diagnostic = circuit.also_at(
        diagnostic,
        header,
        format!("its pins are: {}", excerpt(&pin_names.join(" "))),
    );
    cx.report(circuit.refusal(&element.statement, diagnostic));
}

fn unknown_subcircuit(
    cx: &mut LintContext<'_>,
    circuit: &Circuit<'_>,
    scope: ScopeId,
    element: &Element<'_>,
) {
    let (names, Some(name)) = (circuit.names, element.master()) else {
        return;
    };
    let message = format!("subcircuit `{}` is not defined", excerpt(name.text));
    let diagnostic = circuit.diagnostic(Code::UnknownSubcircuit, name, message);
    let is_value = name.looks_numeric() && element.nodes().count() == 2;
    let help =
        "a name that starts with `X` calls a subcircuit; start it with the device's own letter";
    let diagnostic = if let Some(&(_, model)) = circuit
        .models
        .get(&name.key())
        .and_then(|models| models.first())
    {
        circuit
            .also_at(diagnostic, model, "this is a model, not a subcircuit")
            .with_help(help)
    } else {
        let visible = names
            .visible(cx.semantics, scope)
            .filter(|&symbol| names.symbol(symbol).namespace == Namespace::Subcircuit);
        let diagnostic = cx.with_nearest(
            diagnostic,
            name.text,
            visible.map(|symbol| names.symbol_name(symbol)),
        );
        if is_value && diagnostic.help().is_none() {
            diagnostic.with_help(help)
        } else {
            diagnostic
        }
    };
    cx.report(circuit.refusal(&element.statement, diagnostic));
}

/// The first pin that a header lists again, and where it was first listed.
fn repeated_pin<'t>(pins: &[Name<'t>]) -> Option<(Name<'t>, Name<'t>)> {
    let mut seen = FxHashMap::default();
    pins.iter()
        .find_map(|&pin| Some((pin, seen.insert(pin.key(), pin)?)))
}

fn duplicate_pins(cx: &mut LintContext<'_>, circuit: &Circuit<'_>, body: &Body<'_>) {
    let pins = body.pins.as_deref().unwrap_or_default();
    let Some((pin, first)) = repeated_pin(pins).filter(|(pin, _)| pin.file == FileId::MAIN) else {
        return;
    };
    let follows_comment = cx
        .text(pins[0].span.to(pin.span))
        .lines()
        .any(|line| line.starts_with('*'));
    let note = if follows_comment {
        "a `+` line continues the statement above a comment, never the comment itself"
    } else {
        "one of the two outside connections is lost, or they are shorted"
    };
    let diagnostic = circuit.diagnostic(
        Code::DuplicatePin,
        pin,
        format!("pin `{}` is listed twice", excerpt(pin.text)),
    );
    cx.report(
        circuit
            .also_at(diagnostic, first, "first listed here")
            .with_note(note),
    );
}

/// Definitions with the same words do no harm.
fn duplicate_subcircuits(cx: &mut LintContext<'_>, circuit: &Circuit<'_>) {
    let names = circuit.names;
    let words_of = |body: ScopeId| {
        let site = names.scope(body).site;
        let lines = names
            .tree(site.file)
            .source_text(site.node)
            .lines()
            .map(str::trim_start);
        let code = lines
            .filter(|line| !line.starts_with('*'))
            .map(|line| line.trim_start_matches('+'));
        code.flat_map(str::split_whitespace).map(Key)
    };
    for (_, symbol) in names
        .symbols()
        .filter(|(_, symbol)| symbol.namespace == Namespace::Subcircuit)
    {
        let mut bodies = symbol
            .definitions
            .iter()
            .filter(|definition| !definition.is_conditional)
            .filter_map(|definition| definition.body);
        let Some(first) = bodies.next() else { continue };
        for later in bodies.filter(|&later| !words_of(later).eq(words_of(first))) {
            let (Some(name), Some(earlier)) = (circuit.name_of(later), circuit.name_of(first))
            else {
                continue;
            };
            let message = format!(
                "subcircuit `{}` is defined again, differently",
                excerpt(name.text)
            );
            let diagnostic = circuit.also_at(
                circuit.diagnostic(Code::DuplicateSubcircuit, name, message),
                earlier,
                "first defined here",
            );
            cx.report(
                diagnostic.with_note(
                    "a simulator keeps only one of the two, and not each keeps the same",
                ),
            );
        }
    }
}

/// Finds circles of instances. One that a condition guards may end.
fn recursion(cx: &mut LintContext<'_>, circuit: &Circuit<'_>) {
    let (mut done, mut on_path) = (FxHashSet::default(), FxHashSet::default());
    for &start in circuit.bodies.keys() {
        let mut path = vec![(start, circuit.bodies[&start].children.iter())];
        while let Some((scope, children)) = path.last_mut() {
            let scope = *scope;
            let next = if done.contains(&scope) {
                None
            } else {
                children.next()
            };
            let Some(&(position, child)) = next else {
                done.insert(scope);
                on_path.remove(&scope);
                path.pop();
                continue;
            };
            on_path.insert(scope);
            let element = &circuit.bodies[&scope].elements[position];
            let owner = circuit.names.scope(child).owner;
            let is_certain = element.statement.branch == Branch::Always
                && owner
                    .is_some_and(|owner| circuit.names.bodies(Binding::Symbol(owner)).count() == 1);
            if is_certain && on_path.contains(&child) {
                report_recursion(cx, circuit, element, child);
            } else if is_certain {
                path.push((child, circuit.bodies[&child].children.iter()));
            }
        }
    }
}

fn report_recursion(
    cx: &mut LintContext<'_>,
    circuit: &Circuit<'_>,
    instance: &Element<'_>,
    subcircuit: ScopeId,
) {
    let (Some(name), Some(header)) = (instance.master(), circuit.name_of(subcircuit)) else {
        return;
    };
    let scope = instance.statement.scope;
    if !instance.statement.is_in_main_file() && !circuit.bodies[&scope].is_used {
        return;
    }
    let through = match circuit.name_of(scope) {
        Some(outer) if scope != subcircuit => format!(", through `{}`", outer.text),
        _ => String::new(),
    };
    let message = format!("subcircuit `{}` contains itself{through}", header.text);
    let diagnostic = circuit.also_at(
        circuit.diagnostic(Code::RecursiveSubcircuit, name, message),
        header,
        "defined here",
    );
    cx.report(circuit.refusal(
        &instance.statement,
        diagnostic.with_help("a wrapper needs another name than the subcircuit that it wraps"),
    ));
}
