//! What an editor shows for a name, as paragraphs of Markdown.

use std::sync::Arc;

use super::super::model::Circuit;
use super::super::name::{Key, Name};
use super::super::statement::Statement;
use super::mention::{Entity, Mention, Role};
use super::parameter_value::{self, Outcome};
use crate::diagnostics::count;
use crate::sema::{Namespace, ScopeId, ScopeKind, SymbolId, file_and_line};
use crate::source::{Includes, excerpt};
use crate::syntax::NodeKind;

/// The most pins or defaults that are listed.
const LISTED: usize = 100;

pub fn paragraphs(
    circuit: &Circuit<'_>,
    includes: &Arc<dyn Includes>,
    cursor: &Mention<'_>,
    definition: Option<&Mention<'_>>,
) -> Vec<String> {
    let names = circuit.names;
    let mut paragraphs = match cursor.entity {
        Entity::Symbol(symbol) if names.symbol(symbol).namespace == Namespace::Variable => {
            return parameter(circuit, includes, cursor.name, symbol);
        }
        Entity::Symbol(symbol) => subcircuit(circuit, symbol),
        Entity::Model(_, key) => vec![model(circuit, key, definition)],
        Entity::Node(scope, _) => node(circuit, scope, cursor),
        Entity::Element(scope, key) => vec![element(circuit, scope, key)],
    };
    paragraphs[0].insert_str(0, &format!("`{}`: ", cursor.name.text));
    paragraphs.push(match definition {
        Some(Mention { name, role, .. }) => {
            let place = file_and_line(names.tree(name.file).source(), name.span);
            match role {
                Role::Connection => format!("First connected at {place}"),
                Role::Definition | Role::Pin | Role::Use => format!("Defined at {place}"),
            }
        }
        None => "Not found in this file or in what it includes".to_owned(),
    });
    paragraphs
}

fn code_list(items: &[&str]) -> String {
    let shown = items.iter().take(LISTED);
    let mut shown: Vec<String> = shown.map(|item| format!("`{}`", excerpt(item))).collect();
    if items.len() > LISTED {
        shown.push(format!("and {} more", items.len() - LISTED));
    }
    shown.join(", ")
}

fn subcircuit(circuit: &Circuit<'_>, symbol: SymbolId) -> Vec<String> {
    let names = circuit.names;
    let mut paragraphs = vec!["subcircuit".to_owned()];
    let Some(body) = names
        .symbol(symbol)
        .definitions
        .last()
        .and_then(|last| last.body)
    else {
        return paragraphs;
    };
    match circuit
        .bodies
        .get(&body)
        .and_then(|body| body.pins.as_deref())
    {
        Some([]) => paragraphs.push("No pins".to_owned()),
        Some(pins) => {
            let pins: Vec<&str> = pins.iter().map(|pin| pin.text).collect();
            paragraphs.push(format!("Pins: {}", code_list(&pins)));
        }
        None => {}
    }
    let site = names.scope(body).site;
    let tree = names.tree(site.file);
    if let NodeKind::Subcircuit { defaults, .. } = tree.kind(site.node) {
        let written = |&default: &_| match tree.kind(default) {
            NodeKind::Define {
                name,
                value: Some(value),
            } => Some(format!(
                "{}={}",
                tree.source_text(name),
                tree.source_text(value)
            )),
            _ => None,
        };
        let defaults: Vec<String> = tree.list(defaults).iter().filter_map(written).collect();
        let defaults: Vec<&str> = defaults.iter().map(String::as_str).collect();
        if !defaults.is_empty() {
            paragraphs.push(format!("Defaults: {}", code_list(&defaults)));
        }
    }
    paragraphs
}

fn model(circuit: &Circuit<'_>, key: Key<'_>, definition: Option<&Mention<'_>>) -> String {
    let (names, Some(definition)) = (circuit.names, definition) else {
        return "model".to_owned();
    };
    let cards = names
        .cards
        .iter()
        .filter(|card| card.scope == definition.scope);
    let type_word = cards
        .map(|card| Statement::of(names, card))
        .find_map(|statement| {
            let [name, type_word, ..] = statement.positional() else {
                return None;
            };
            let is_meant = statement.head.is(".model")
                && statement.name_at(name.text).key() == definition.name.key();
            is_meant.then(|| statement.name_at(type_word.text))
        });
    let mut text = match type_word {
        Some(word) => format!("model of type `{}`", excerpt(word.text)),
        None => "model".to_owned(),
    };
    let definitions = circuit.models.get(&key).into_iter().flatten();
    let bins = definitions
        .filter(|(scope, name)| *scope == definition.scope && name.key() != key)
        .count();
    if bins > 0 {
        text += &format!(", in {}", count(bins, "bin"));
    }
    text
}

fn node(circuit: &Circuit<'_>, scope: ScopeId, cursor: &Mention<'_>) -> Vec<String> {
    let name = cursor.name;
    let pins = circuit
        .bodies
        .get(&scope)
        .and_then(|body| body.pins.as_ref());
    let position = pins.and_then(|pins| pins.iter().position(|pin| pin.key() == name.key()));
    let kind = match (circuit.name_of(scope), position) {
        _ if name.is_ground() => "ground".to_owned(),
        _ if circuit.is_global_node(name) => "global node".to_owned(),
        (Some(owner), Some(index)) => format!("pin {} of `{}`", index + 1, owner.text),
        (Some(owner), None) => format!("node of `{}`", owner.text),
        (None, _) => "node of the top level".to_owned(),
    };
    [kind]
        .into_iter()
        .chain(connected_pin(circuit, cursor))
        .collect()
}

/// The pin that a node on an instance's line connects to.
fn connected_pin(circuit: &Circuit<'_>, cursor: &Mention<'_>) -> Option<String> {
    let body = circuit.bodies.get(&cursor.scope)?;
    let is_cursor =
        |node: Name<'_>| node.file == cursor.name.file && node.span.end == cursor.name.span.end;
    body.children.iter().rev().find_map(|&(instance, child)| {
        let instance = &body.elements[instance];
        let index = instance.nodes().position(is_cursor)?;
        let (pins, owner) = (
            circuit.bodies.get(&child)?.pins.as_ref()?,
            circuit.name_of(child)?.text,
        );
        Some(match pins.get(index) {
            Some(pin) => format!("Connects to `{}`, pin {} of `{owner}`", pin.text, index + 1),
            None => format!(
                "Connects to no pin: `{owner}` has {}",
                count(pins.len(), "pin")
            ),
        })
    })
}

fn element(circuit: &Circuit<'_>, scope: ScopeId, key: Key<'_>) -> String {
    let mut elements = circuit
        .bodies
        .get(&scope)
        .into_iter()
        .flat_map(|body| &body.elements);
    let Some(element) = elements.find(|element| element.name().key() == key) else {
        return "element".to_owned();
    };
    let noun = element.kind.map_or("element", |kind| kind.noun);
    match element.master() {
        Some(master) if element.is_instance() => format!("{noun} of `{}`", master.text),
        Some(master) => format!("{noun} with the model `{}`", master.text),
        None => noun.to_owned(),
    }
}

fn parameter(
    circuit: &Circuit<'_>,
    includes: &Arc<dyn Includes>,
    name: Name<'_>,
    symbol: SymbolId,
) -> Vec<String> {
    let names = circuit.names;
    let scope = names.symbol(symbol).scope;
    if names.scope(scope).kind == ScopeKind::Routine {
        return vec![format!("`{}`: parameter of a function", name.text)];
    }
    let owner = circuit.name_of(scope);
    let mut paragraphs = vec![match owner {
        Some(owner) => format!("`{}`: parameter of `{}`", name.text, owner.text),
        None => format!("`{}`: parameter", name.text),
    }];
    let computed = parameter_value::compute(circuit, includes, symbol);
    let is_overridden = computed
        .origin
        .as_ref()
        .is_some_and(|origin| origin.is_outer);
    let is_default = owner.is_some() && !is_overridden;
    paragraphs.push(match computed.outcome {
        Outcome::Value(value) if is_default => format!("Default value: `{value}`"),
        Outcome::Value(value) => format!("Value: `{value}`"),
        Outcome::SimulationOnly(reason) => {
            format!("Its value is known only in simulation: {reason}")
        }
        Outcome::Failed(reason) => format!("Its value cannot be computed: {reason}"),
        Outcome::Inactive => {
            "It has no value: it is defined only under `.alter` or in a branch that is not taken"
                .to_owned()
        }
    });
    if is_overridden {
        paragraphs.push("A definition outside the subcircuit overrides the one in it".to_owned());
    }
    if let Some(origin) = computed.origin {
        let place = file_and_line(&origin.source, origin.span);
        let words: Vec<&str> = origin.expression.split_whitespace().collect();
        paragraphs.push(format!(
            "Defined at {place} as `{}`",
            excerpt(&words.join(" "))
        ));
    }
    if names.has_unread_includes {
        paragraphs.push("An included file could not be read, and may change the value".to_owned());
    }
    paragraphs
}
