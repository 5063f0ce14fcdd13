//! Which bare words stand for a parameter, and the report of one that does not.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::model::{ANALYSES, Circuit};
use super::name::{Key, Name};
use super::statement::Statement;
use crate::check::LintContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::sema::{Access, Namespace, ScopeId, ScopeKind};
use crate::source::{Span, excerpt};

/// Names that one simulator or another defines.
const PREDEFINED: &[&str] = &[
    "boltz",
    "echarge",
    "freq",
    "frequency",
    "gmin",
    "hertz",
    "kelvin",
    "pi",
    "planck",
    "temp",
    "temper",
    "time",
];

pub const MEASUREMENTS: &[&str] = &[".meas", ".measure"];

/// Statements other than measurements that name nodes and currents.
pub const OUTPUTS: &[&str] = &[
    ".dcvolt", ".fft", ".four", ".graph", ".ic", ".nodeset", ".noise", ".plot", ".print", ".probe",
    ".save", ".sens", ".tf",
];

/// Whether it can only be a name: no number, path, array element or expression.
pub fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}

/// The name that an unquoted value consists of, after any sign.
pub fn bare_name(word: Name<'_>) -> Option<Name<'_>> {
    let text = word.text.strip_prefix(['-', '+']).unwrap_or(word.text);
    is_identifier(text).then(|| Name {
        text,
        span: Span::new(word.span.end - text.len() as u32, word.span.end),
        ..word
    })
}

#[derive(Default)]
pub struct DataTables<'t> {
    pub names: FxHashSet<Key<'t>>,
    columns: FxHashSet<Key<'t>>,
}

/// Each set is built only when a name is about to be doubted.
pub struct KnownNames<'c, 't> {
    circuit: &'c Circuit<'t>,
    passed_down: OnceCell<FxHashSet<Key<'t>>>,
    mentioned: OnceCell<FxHashSet<Key<'t>>>,
    tables: OnceCell<DataTables<'t>>,
}

impl<'c, 't> KnownNames<'c, 't> {
    pub fn new(circuit: &'c Circuit<'t>) -> Self {
        Self {
            circuit,
            passed_down: OnceCell::new(),
            mentioned: OnceCell::new(),
            tables: OnceCell::new(),
        }
    }

    pub fn may_be_parameter(&self, scope: ScopeId, name: Name<'t>) -> bool {
        let names = self.circuit.names;
        let is_visible = names.find_name(name.text).is_some_and(|id| {
            let mut around = names.enclosing(scope);
            around.any(|outer| names.own_symbol(outer, Namespace::Variable, id).is_some())
        });
        is_visible
            || name.is_any(PREDEFINED)
            || scope != ScopeId::GLOBAL && self.passed_down().contains(&name.key())
            || self.is_mentioned(name.key())
            || self.tables().columns.contains(&name.key())
    }

    /// What an instance or an outer subcircuit may hand to a subcircuit.
    fn passed_down(&self) -> &FxHashSet<Key<'t>> {
        self.passed_down.get_or_init(|| {
            let names = self.circuit.names;
            let defined = names
                .symbols()
                .filter(|(_, symbol)| symbol.namespace == Namespace::Variable)
                .filter(|(_, symbol)| names.scope(symbol.scope).kind != ScopeKind::Routine)
                .map(|(_, symbol)| symbol.name);
            let references = names.references().iter();
            let set = references
                .filter(|reference| reference.access == Access::Keyword)
                .map(|reference| reference.name);
            defined.chain(set).map(|id| Key(names.name(id))).collect()
        })
    }

    /// Whether it occurs in a statement that is not understood and may define it, such as `.step`.
    pub fn is_mentioned(&self, name: Key<'t>) -> bool {
        let is_understood = |statement: &Statement<'_>| {
            let lists = [
                ANALYSES,
                MEASUREMENTS,
                OUTPUTS,
                &[".temp", ".option", ".options"],
            ];
            lists.iter().any(|list| statement.head.is_any(list))
        };
        let mentioned = self.mentioned.get_or_init(|| {
            let directives = self.circuit.directives.iter();
            directives
                .filter(|statement| !is_understood(statement))
                .flat_map(Statement::possible_nodes)
                .map(Key)
                .collect()
        });
        mentioned.contains(&name)
    }

    /// The parser skips the rows of a `.data` table, where the names of its columns may stand.
    pub fn tables(&self) -> &DataTables<'t> {
        self.tables.get_or_init(|| {
            let names = self.circuit.names;
            let mut tables = DataTables::default();
            for file in names.files() {
                read_tables(names.tree(file).source().text(), &mut tables);
            }
            tables
        })
    }

    /// The parameters that a word in `scope` may be a misspelling of.
    pub fn parameters(&self, scope: ScopeId) -> impl Iterator<Item = &'t str> + use<'t> {
        let names = self.circuit.names;
        names
            .enclosing(scope)
            .flat_map(move |outer| &names.scope(outer).symbols)
            .filter(move |&&symbol| names.symbol(symbol).namespace == Namespace::Variable)
            .map(move |&symbol| names.symbol_name(symbol))
    }

    /// Reports that `name` is not `expected`, and offers the nearest parameter or one of `others`.
    pub fn report(
        &self,
        cx: &mut LintContext<'_>,
        statement: &Statement<'t>,
        name: Name<'t>,
        expected: &str,
        others: impl Iterator<Item = &'t str>,
    ) {
        let message = format!("`{}` is not defined as {expected}", excerpt(name.text));
        let diagnostic = self.circuit.diagnostic(Code::UnknownName, name, message);
        let candidates = self.parameters(statement.scope).chain(others);
        let diagnostic = cx.with_nearest(diagnostic, name.text, candidates);
        let diagnostic = self.with_local_definition(cx, diagnostic, name);
        cx.report(self.circuit.refusal(statement, diagnostic));
    }

    fn with_local_definition(
        &self,
        cx: &LintContext<'_>,
        diagnostic: Diagnostic,
        name: Name<'t>,
    ) -> Diagnostic {
        let names = self.circuit.names;
        if !cx.wants(Code::UnknownName) || !self.passed_down().contains(&name.key()) {
            return diagnostic;
        }
        let id = names.find_name(name.text);
        let mut bodies = self.circuit.bodies.keys();
        let Some(symbol) =
            bodies.find_map(|&body| names.own_symbol(body, Namespace::Variable, id?))
        else {
            return diagnostic;
        };
        let site = names.symbol(symbol).definitions[0].site;
        diagnostic.with_secondary_in(
            names.tree(site.file).source(),
            names.name_span(site),
            "it is defined here, but only inside this subcircuit",
        )
    }
}

fn read_tables<'t>(text: &'t str, tables: &mut DataTables<'t>) {
    let (mut is_inside, mut needs_name) = (false, false);
    for line in text.lines().map(str::trim_start) {
        if line.starts_with('*') || !is_inside && !line.starts_with('.') {
            continue;
        }
        let words = line.split(|c: char| c.is_whitespace() || "+,=()'\"".contains(c));
        for word in words.filter(|word| !word.is_empty()).map(Key) {
            if word == Key(".data") {
                (is_inside, needs_name) = (true, true);
            } else if !is_inside || word == Key(".enddata") {
                is_inside = false;
                break;
            } else if std::mem::take(&mut needs_name) {
                tables.names.insert(word);
            } else if is_identifier(word.0) {
                tables.columns.insert(word);
            }
        }
    }
}
