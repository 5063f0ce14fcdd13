//! Finds outputs, measurements and initial conditions on nodes and elements that do not exist.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::{Element, Form};
use super::known_names::{KnownNames, MEASUREMENTS, OUTPUTS, is_identifier};
use super::model::Circuit;
use super::name::{Key, Name};
use super::statement::Statement;
use crate::check::LintContext;
use crate::diagnostics::Code;
use crate::sema::ScopeId;
use crate::source::{Span, excerpt};

const OF_NODES: &[&str] = &["v", "vdb", "vg", "vi", "vm", "vp", "vr", "vt"];
const OF_ELEMENTS: &[&str] = &[
    "i", "i1", "i2", "i3", "i4", "idb", "ii", "im", "ip", "ir", "p",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Node,
    Element,
}

/// One name in an output.
struct Probe<'t> {
    scope: ScopeId,
    target: Target,
    path: Name<'t>,
}

/// What one body has of the names that outputs use. A flat netlist has too many to index all.
#[derive(Default)]
struct Index<'t> {
    nodes: FxHashSet<Key<'t>>,
    /// The position of each, unless its name recurs, as in an `.alter` block.
    elements: FxHashMap<Key<'t>, Option<usize>>,
    /// Whether its instances have names such as `x1.x2`, so that a path cannot be split.
    is_flattened: bool,
}

/// The step at which a path leads nowhere.
struct Missing<'t> {
    scope: ScopeId,
    target: Target,
    name: Name<'t>,
}

struct Finder<'c, 't> {
    circuit: &'c Circuit<'t>,
    wanted: FxHashSet<Key<'t>>,
    indexes: FxHashMap<ScopeId, Index<'t>>,
}

pub fn check<'t>(cx: &mut LintContext<'_>, circuit: &Circuit<'t>, known: &KnownNames<'_, 't>) {
    let mut probes = Vec::new();
    for statement in &circuit.directives {
        let is_judged = statement.scope == ScopeId::GLOBAL
            || statement.is_in_main_file()
                && circuit
                    .bodies
                    .get(&statement.scope)
                    .is_some_and(|body| body.is_used);
        if is_judged && (statement.head.is_any(OUTPUTS) || statement.head.is_any(MEASUREMENTS)) {
            collect_probes(statement, &mut probes);
        }
    }
    let mut finder = Finder {
        circuit,
        wanted: FxHashSet::default(),
        indexes: FxHashMap::default(),
    };
    for probe in &probes {
        let path = probe.path.text;
        let tails = path.match_indices('.').map(|(dot, _)| &path[dot + 1..]);
        finder
            .wanted
            .extend(path.split('.').chain(tails).chain([path]).map(Key));
    }
    for probe in &probes {
        if let Some(missing) = finder.follow(probe)
            && !known.is_mentioned(missing.name.key())
        {
            report(cx, circuit, probe, &missing);
        }
    }
}

fn collect_probes<'t>(statement: &Statement<'t>, probes: &mut Vec<Probe<'t>>) {
    let source = statement.tree.source();
    let words = statement.words.unwrap_or_default();
    for word in words {
        // The parser splits `v(a,b)` into three words, unless it is quoted or follows `=`.
        let end = word.text.end + u32::from(statement.opens_list(word));
        let text = source.slice(Span::new(word.text.start, end));
        if text.contains('\n') {
            continue;
        }
        for (open, _) in text.match_indices('(') {
            let mut before =
                text[..open].rsplit(|c: char| !c.is_alphanumeric() && !"_.".contains(c));
            let function = Key(before.next().unwrap_or_default());
            let is_among = |list: &[&str]| list.iter().any(|known| Key(known) == function);
            let target = if is_among(OF_NODES) {
                Target::Node
            } else if is_among(OF_ELEMENTS) {
                Target::Element
            } else {
                continue;
            };
            collect_arguments(statement, word.text.start + open as u32 + 1, target, probes);
        }
    }
    // The input source follows the output: `.tf v(out) vin`.
    if statement.head.is_any(&[".noise", ".tf"]) {
        let is_closed = |span: Span| {
            source.text()[..span.start as usize]
                .trim_end()
                .ends_with(')')
        };
        let mut names = statement
            .positional()
            .iter()
            .map(|word| statement.name_at(word.text));
        if let Some(path) = names.find(|name| is_closed(name.span))
            && is_identifier(path.text)
            && path.text.starts_with(['v', 'V', 'i', 'I'])
        {
            probes.push(Probe {
                scope: statement.scope,
                target: Target::Element,
                path,
            });
        }
    }
}

fn collect_arguments<'t>(
    statement: &Statement<'t>,
    mut start: u32,
    target: Target,
    probes: &mut Vec<Probe<'t>>,
) {
    let text = statement.tree.source().text();
    let rest = &text[start as usize..];
    let Some(end) = rest
        .find(['(', ')', '\n'])
        .filter(|&end| rest[end..].starts_with(')'))
    else {
        return;
    };
    for argument in rest[..end].split(',').take(2) {
        let path = statement.name_at(Span::at(start).head(argument.len()).trim(text));
        start += argument.len() as u32 + 1;
        if is_plain_path(path.text) {
            probes.push(Probe {
                scope: statement.scope,
                target,
                path,
            });
        }
    }
}

/// Not a wildcard, a bus, a device's terminal or another simulator's notation.
fn is_plain_path(path: &str) -> bool {
    const MAX_LENGTH: usize = 1000;
    (1..MAX_LENGTH).contains(&path.len())
        && !path.starts_with(['[', '0'])
        && !path.contains(|c: char| c.is_whitespace() || "*?:#@/\\'\"{$%".contains(c))
}

impl<'t> Finder<'_, 't> {
    fn follow(&mut self, probe: &Probe<'t>) -> Option<Missing<'t>> {
        let circuit = self.circuit;
        let (mut scope, mut rest) = (probe.scope, probe.path);
        loop {
            let body = &circuit.bodies[&scope];
            if scope != ScopeId::GLOBAL && body.pins.is_none() {
                return None;
            }
            let index = self.index(scope);
            let is_node = index.nodes.contains(&rest.key()) || circuit.is_global_node(rest);
            // PSpice has `V(R1)` for the voltage across an element, and HSPICE `I(x1.pin)`.
            if index.elements.contains_key(&rest.key())
                || is_node && (probe.target == Target::Node || scope != probe.scope)
            {
                return None;
            }
            let Some((first, tail)) = rest.text.split_once('.') else {
                return Some(Missing {
                    scope,
                    target: probe.target,
                    name: rest,
                });
            };
            if index.is_flattened || !first.starts_with(['x', 'X']) || tail.is_empty() {
                return None;
            }
            let Some(&position) = index.elements.get(&Key(first)) else {
                let name = Name {
                    text: first,
                    span: rest.span.head(first.len()),
                    ..rest
                };
                return Some(Missing {
                    scope,
                    target: Target::Element,
                    name,
                });
            };
            let position = position?;
            let start = body
                .children
                .partition_point(|&(instance, _)| instance < position);
            let end = body
                .children
                .partition_point(|&(instance, _)| instance <= position);
            let [(_, child)] = &body.children[start..end] else {
                return None;
            };
            scope = *child;
            let span = Span::new(rest.span.end - tail.len() as u32, rest.span.end);
            rest = Name {
                text: tail,
                span,
                ..rest
            };
        }
    }

    fn index(&mut self, scope: ScopeId) -> &Index<'t> {
        let (body, wanted) = (&self.circuit.bodies[&scope], &self.wanted);
        self.indexes.entry(scope).or_insert_with(|| {
            let mut index = Index::default();
            let mut add_node = |node: &'t str| {
                if wanted.contains(&Key(node)) {
                    index.nodes.insert(Key(node));
                }
            };
            for pin in body.pins.iter().flatten() {
                add_node(pin.text);
            }
            for (position, element) in body.elements.iter().enumerate() {
                for node in element.nodes() {
                    add_node(node.text);
                }
                if !matches!(element.form, Form::Known(_)) {
                    for word in element.statement.possible_nodes() {
                        add_node(word);
                        add_node(word.trim_matches(['[', ']', '~']));
                    }
                }
                let name = element.name();
                index.is_flattened |= element.is_instance() && name.text.contains('.');
                if wanted.contains(&name.key()) {
                    let entry = index.elements.entry(name.key());
                    entry
                        .and_modify(|first| *first = None)
                        .or_insert(Some(position));
                }
            }
            index
        })
    }
}

fn report<'t>(
    cx: &mut LintContext<'_>,
    circuit: &Circuit<'t>,
    probe: &Probe<'t>,
    missing: &Missing<'t>,
) {
    let (name, body) = (missing.name, &circuit.bodies[&missing.scope]);
    let noun = match missing.target {
        Target::Node => "node",
        Target::Element => "element",
    };
    let header = circuit.name_of(missing.scope);
    let owner = match header {
        Some(header) => format!("subcircuit `{}`", excerpt(header.text)),
        None => "the top level of the circuit".to_owned(),
    };
    let message = format!("{owner} has no {noun} `{}`", excerpt(name.text));
    let mut diagnostic = circuit.diagnostic(Code::UnknownOutput, name, message);
    if let Some(header) = header
        && missing.scope != probe.scope
    {
        diagnostic = circuit.also_at(diagnostic, header, "the path leads into this subcircuit");
    }
    let elements = body.elements.iter();
    let diagnostic = match missing.target {
        Target::Node => {
            let pins = body.pins.iter().flatten().copied();
            let nodes = pins.chain(elements.flat_map(Element::nodes));
            cx.with_nearest(diagnostic, name.text, nodes.map(|node| node.text))
        }
        Target::Element => cx.with_nearest(
            diagnostic,
            name.text,
            elements.map(|element| element.name().text),
        ),
    };
    cx.report(diagnostic);
}
