//! The measurements of a deck, and the unknown names in them.

use rustc_hash::FxHashSet;

use super::super::builtins::LIBRARY;
use super::known_names::{KnownNames, MEASUREMENTS, OUTPUTS, is_identifier};
use super::model::Circuit;
use super::name::Name;
use super::statement::Statement;
use crate::check::LintContext;
use crate::sema::{Namespace, ScopeId};
use crate::syntax::NodeKind;

const ANALYSIS_TYPES: &[&str] = &[
    "ac",
    "ac_cont",
    "dc",
    "dc_cont",
    "fft",
    "hb",
    "lin",
    "lna",
    "noise",
    "op",
    "sp",
    "tf",
    "tran",
    "tran_cont",
];

/// The labels of numbers. The right side of `v(a)=...` has an empty one.
const VALUE_LABELS: &[&str] = &[
    "", "at", "cross", "fall", "from", "goal", "minval", "param", "rise", "td", "to", "val",
    "weight",
];

/// Words that a measurement may have for a value.
const KEYWORDS: &[&str] = &["e", "end", "inoise", "last", "onoise", "power", "trig"];

struct Measurement<'c, 't> {
    statement: &'c Statement<'t>,
    name: Name<'t>,
}

impl<'c, 't> Measurement<'c, 't> {
    fn read(statement: &'c Statement<'t>) -> Option<Self> {
        if !statement.head.is_any(MEASUREMENTS) {
            return None;
        }
        let words = statement.words?.iter();
        let mut words = words.map(|word| statement.name_at(word.label().unwrap_or(word.text)));
        let first = words.next()?;
        let name = if first.is_any(ANALYSIS_TYPES) {
            words.next()?
        } else {
            first
        };
        Some(Self { statement, name })
    }

    /// The names in its expressions, but for the nodes and devices in outputs such as `vdb(out)`.
    fn operands(&self, circuit: &Circuit<'t>) -> Vec<Name<'t>> {
        let (tree, names) = (self.statement.tree, circuit.names);
        let takes_numbers = |function: &str| {
            let own = names.find_name(function);
            LIBRARY.find(Namespace::Function, function).is_some()
                && !function.eq_ignore_ascii_case("db")
                || own.is_some_and(|id| {
                    names
                        .own_symbol(ScopeId::GLOBAL, Namespace::Function, id)
                        .is_some()
                })
        };
        let NodeKind::Card { fields, .. } = tree.kind(self.statement.site.node) else {
            return Vec::new();
        };
        let mut pending = tree.list(fields).to_vec();
        let mut operands = Vec::new();
        while let Some(node) = pending.pop() {
            match tree.kind(node) {
                NodeKind::Name(_) => operands.push(self.statement.name_at(tree.span(node))),
                NodeKind::Keyword { name, value } => {
                    if self.statement.name_at(tree.span(name)).is_any(VALUE_LABELS) {
                        pending.push(value);
                    }
                }
                NodeKind::Call { callee, arguments } => {
                    if takes_numbers(tree.spelling(callee)) {
                        pending.extend(tree.list(arguments));
                    }
                }
                _ => pending.extend(tree.children(node)),
            }
        }
        operands
    }
}

pub fn check<'t>(cx: &mut LintContext<'_>, circuit: &Circuit<'t>, known: &KnownNames<'_, 't>) {
    let directives = || circuit.directives.iter();
    let measurements: Vec<_> = directives().filter_map(Measurement::read).collect();
    // An output can be given a name too: `.probe gain=par('...')`.
    let outputs = directives()
        .filter(|statement| statement.head.is_any(OUTPUTS))
        .flat_map(Statement::labels);
    let results: FxHashSet<_> = measurements
        .iter()
        .map(|measurement| measurement.name)
        .chain(outputs)
        .map(Name::key)
        .collect();
    for measurement in &measurements {
        let statement = measurement.statement;
        for name in measurement.operands(circuit) {
            if is_identifier(name.text)
                && !name.is_any(KEYWORDS)
                && !results.contains(&name.key())
                && !known.may_be_parameter(statement.scope, name)
            {
                let others = results.iter().map(|key| key.0);
                known.report(cx, statement, name, "a parameter or a measurement", others);
            }
        }
    }
}
