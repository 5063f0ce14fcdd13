//! Finds the parameters of an instance that have no effect.

use rustc_hash::FxHashSet;

use super::elements::Element;
use super::known_names::is_identifier;
use super::model::Circuit;
use super::name::{Key, Name};
use super::parameter_uses::ParameterUses;
use crate::check::LintContext;
use crate::diagnostics::Code;
use crate::sema::{Definition, FileId, Namespace, ScopeId, Site, Symbol};
use crate::source::excerpt;
use crate::syntax::{Literal, NodeKind};

/// Settings that the simulator itself reads.
const BUILT_IN: &[&str] = &[
    "component",
    "dtemp",
    "m",
    "s",
    "scale",
    "temp",
    "tnom",
    "trise",
];

/// How many parameters are followed to see whether two values are the same.
const ALIAS_DEPTH: usize = 8;

/// One `name=value` of an instance.
struct Setting<'t> {
    name: Name<'t>,
    value: Site,
}

pub fn check(cx: &mut LintContext<'_>, circuit: &Circuit<'_>) {
    // With this option a transistor may be an instance too.
    let knows_hierarchy = circuit.option("macmod").is_none();
    let globals_win = globals_win(circuit);
    let mut uses = ParameterUses::new(circuit);
    let mut reported = FxHashSet::default();
    for body in circuit.bodies.values() {
        for called in body.children.chunk_by(|a, b| a.0 == b.0) {
            let (position, child) = called[0];
            let instance = &body.elements[position];
            if !instance.statement.is_in_main_file() {
                continue;
            }
            for setting in settings(instance) {
                let name = setting.name;
                // A library's header may accept parameters only to suit the tools that write them.
                let is_accepted = parameter(circuit, child, name.text)
                    .is_some_and(|symbol| symbol.definitions[0].site.file != FileId::MAIN);
                let is_read = is_accepted
                    || !knows_hierarchy
                    || called
                        .iter()
                        .any(|&(_, child)| uses.may_read(child, name.key()));
                if !is_read {
                    if reported.insert((child, name.key())) {
                        report_unread(cx, circuit, child, name);
                    }
                } else if globals_win && body.is_used {
                    report_if_overridden(cx, circuit, &setting);
                }
            }
        }
    }
}

/// A deck with a `.control` block is for ngspice, where the instance's value wins.
fn globals_win(circuit: &Circuit<'_>) -> bool {
    let text = circuit.names.tree(FileId::MAIN).source().text();
    let has_control = memchr::memchr_iter(b'.', text.as_bytes())
        .any(|dot| text.get(dot..dot + ".control".len()).map(Key) == Some(Key(".control")));
    !has_control && circuit.option("parhier").as_deref() != Some("local")
}

fn settings<'t>(instance: &Element<'t>) -> impl Iterator<Item = Setting<'t>> {
    let statement = instance.statement;
    let tree = statement.tree;
    let nodes = match tree.kind(statement.site.node) {
        NodeKind::Instance { settings, .. } => tree.list(settings),
        _ => &[],
    };
    nodes.iter().filter_map(move |&node| {
        let NodeKind::Define { name, value } = tree.kind(node) else {
            return None;
        };
        let name = statement.name_at(tree.span(name));
        let value = Site {
            node: value?,
            ..statement.site
        };
        (is_identifier(name.text) && !name.is_any(BUILT_IN)).then_some(Setting { name, value })
    })
}

fn parameter<'t>(circuit: &Circuit<'t>, scope: ScopeId, name: &str) -> Option<&'t Symbol> {
    let names = circuit.names;
    let symbol = names.own_symbol(scope, Namespace::Variable, names.find_name(name)?)?;
    Some(names.symbol(symbol))
}

fn report_unread(cx: &mut LintContext<'_>, circuit: &Circuit<'_>, child: ScopeId, name: Name<'_>) {
    let (names, Some(header)) = (circuit.names, circuit.name_of(child)) else {
        return;
    };
    let message = format!(
        "nothing in `{}` reads the parameter `{}`",
        excerpt(header.text),
        excerpt(name.text)
    );
    let diagnostic = circuit.diagnostic(Code::UnusedInstanceParameter, name, message);
    let diagnostic = circuit.also_at(diagnostic, header, "the subcircuit is defined here");
    if parameter(circuit, child, name.text).is_some() {
        return cx.report(diagnostic.with_note("the subcircuit declares it, but never uses it"));
    }
    let own = names.scope(child).symbols.iter().copied();
    let own = own
        .filter(|&symbol| names.symbol(symbol).namespace == Namespace::Variable)
        .map(|symbol| names.symbol_name(symbol));
    cx.report(cx.with_nearest(diagnostic, name.text, own));
}

/// The definition of a global parameter that counts in every run.
fn global<'t>(circuit: &Circuit<'t>, name: &str) -> Option<&'t Definition> {
    let mut definitions = parameter(circuit, ScopeId::GLOBAL, name)?
        .definitions
        .iter();
    definitions.rfind(|definition| !definition.is_conditional)
}

fn report_if_overridden(cx: &mut LintContext<'_>, circuit: &Circuit<'_>, setting: &Setting<'_>) {
    let (names, name) = (circuit.names, setting.name);
    let Some(&Definition {
        site,
        value: Some(node),
        ..
    }) = global(circuit, name.text)
    else {
        return;
    };
    if normal_form(circuit, setting.value) == normal_form(circuit, Site { node, ..site }) {
        return;
    }
    let message = format!(
        "this value of `{}` is never used: the global parameter overrides it",
        excerpt(name.text)
    );
    let diagnostic = circuit
        .diagnostic(Code::GlobalOverridesInstance, name, message)
        .with_secondary_in(
            names.tree(site.file).source(),
            names.name_span(site),
            "the outermost definition wins",
        );
    cx.report(diagnostic.with_help("rename one of the two, or add `.option parhier=local`"));
}

/// A value as text that is the same for `1k`, `1000` and a global parameter that is either.
fn normal_form(circuit: &Circuit<'_>, mut value: Site) -> String {
    let names = circuit.names;
    for _ in 0..ALIAS_DEPTH {
        let tree = names.tree(value.file);
        let alias = tree.name(tree.without_parens(value.node));
        match alias.and_then(|alias| global(circuit, alias)) {
            Some(&Definition {
                site,
                value: Some(node),
                ..
            }) => value = Site { node, ..site },
            _ => break,
        }
    }
    let tree = names.tree(value.file);
    let node = tree.without_parens(value.node);
    match tree.kind(node) {
        NodeKind::Literal(Literal::Real(number, _)) => number.to_string(),
        _ => tree.source_text(node).to_ascii_lowercase().replace(' ', ""),
    }
}
