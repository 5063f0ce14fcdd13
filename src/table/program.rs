//! Ties formulas to a table's columns, and compiles them for the types that its first rows show.

use std::sync::Arc;

use super::cells::Cells;
use super::chunks::Chunk;
use super::formulas::{Usage, variables};
use super::layout::{Layout, loosely};
use super::numbers::Notation;
use super::records::{Records, cell_span};
use super::{Formulas, Settings};
use crate::api::{Error, refuse_type_errors};
use crate::diagnostics::{Code, Diagnostic, list};
use crate::dialects::Dialect;
use crate::eval::{Namespace, Plan};
use crate::source::{Span, excerpt};
use crate::syntax::{Kind, NodeId, Tree, Type};

/// Where a column's values come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The cell at this position in each row.
    Cell(usize),
    RowNumber,
    RowCount,
    /// The derived column at this position.
    Derived(usize),
}

pub struct Column {
    pub origin: Origin,
    /// Unknown for a column that is derived row by row.
    pub kind: Option<Type>,
}

/// A formula, ready to run.
pub struct Stage {
    pub tree: Arc<Tree>,
    /// Each name in the formula that is a column, and that column's number.
    pub inputs: Vec<(String, usize)>,
    pub plan: Option<Plan>,
    /// The column that it fills. The filter has none.
    pub output: Option<usize>,
}

pub struct Program<'s> {
    pub dialect: Dialect,
    pub cells: Cells<'s>,
    /// Only those that formulas read or fill.
    pub columns: Vec<Column>,
    pub stages: Vec<Stage>,
    formulas: &'s Formulas,
}

/// The table's first rows.
struct Sample<'c> {
    chunk: &'c Chunk,
    rows: Vec<(Span, csv::StringRecord)>,
}

impl Sample<'_> {
    fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().filter_map(move |(_, cells)| cells.get(index)).map(str::trim)
    }

    fn ambiguity(&self, layout: &Layout, columns: &[usize], cell: &str, reason: &str) -> Diagnostic {
        let places = self.rows.iter().flat_map(|row| columns.iter().map(move |&index| (row, index)));
        let (row, index) = places
            .filter(|((_, cells), index)| cells.get(*index).map(str::trim) == Some(cell))
            .map(|((row, _), index)| (*row, index))
            .next()
            .unwrap_or_default();
        let (line, name) = (self.chunk.line_at(row.start as usize), excerpt(&layout.names[index]));
        let span = cell_span(&self.chunk.text, row, layout.delimiter, index);
        let message = format!("row {line}, column `{name}`: `{}` {reason}", excerpt(cell));
        self.chunk.diagnostic(layout.header.name(), Code::AmbiguousTable, row, span, &message)
    }
}

impl<'s> Program<'s> {
    pub fn new(
        formulas: &'s Formulas,
        settings: &'s Settings,
        layout: &'s Layout,
        chunk: &Chunk,
    ) -> Result<Self, Error> {
        let mut records = Records::new(&chunk.text, layout.delimiter);
        let sample = Sample {
            chunk,
            rows: std::iter::from_fn(|| Some((records.advance()?, records.cells.clone()))).collect(),
        };
        let cells = Cells {
            profile: formulas.dialect.profile(),
            settings,
            layout,
            notation: notation(formulas, settings, layout, &sample)?,
        };
        let mut program =
            Self { dialect: formulas.dialect, cells, columns: Vec::new(), stages: Vec::new(), formulas };
        if let Some((name, _)) =
            settings.types.iter().find(|(name, _)| matching(&layout.names, name).is_empty())
        {
            let diagnostic = Diagnostic::new(
                Code::UnknownName,
                &layout.header,
                layout.header.span(),
                format!("`--var` names `{name}`, which is no column"),
            );
            return Err(diagnostic.suggesting_name(name, layout.names.iter().map(String::as_str)).into());
        }
        for (position, (name, tree)) in formulas.derived.iter().enumerate() {
            program.refuse_taken(name, position, tree)?;
            let stage = program.stage(tree, position, &sample)?;
            program.columns.push(Column {
                origin: Origin::Derived(position),
                kind: stage.plan.as_ref().map(Plan::result_type),
            });
            program.stages.push(Stage { output: Some(program.columns.len() - 1), ..stage });
        }
        if let Some(tree) = &formulas.filter {
            // The filter runs as early as it can, so that it may guard a formula against the rows it drops.
            let mut filter = program.stage(tree, formulas.derived.len(), &sample)?;
            filter.plan = filter.plan.filter(|plan| formulas.dialect.rules().is_test(plan.result_type()));
            let is_needed =
                |stage: &Stage| filter.inputs.iter().any(|&(_, column)| stage.output == Some(column));
            let position = program.stages.iter().rposition(is_needed).map_or(0, |last| last + 1);
            program.stages.insert(position, filter);
        }
        Ok(program)
    }

    pub fn heading(&self) -> String {
        let Cells { layout, settings, .. } = self.cells;
        let mut heading = if settings.keeps_form { layout.title.clone() } else { String::new() };
        let Some((header, line_end)) = &layout.written_header else { return heading };
        heading += header;
        for (name, _) in &self.formulas.derived {
            heading.push(layout.delimiter.into());
            self.cells.write_text(name, &mut heading);
        }
        heading + if settings.keeps_form { line_end } else { "\n" }
    }

    fn refuse_taken(&self, name: &str, position: usize, tree: &Tree) -> Result<(), Error> {
        let case = self.dialect.rules().names.case;
        let mut taken = self
            .cells
            .layout
            .names
            .iter()
            .chain(self.formulas.derived[..position].iter().map(|(name, _)| name));
        if !taken.any(|other| case.fold(other) == case.fold(name)) {
            return Ok(());
        }
        let diagnostic = Diagnostic::new(
            Code::NotAssignable,
            tree.source(),
            tree.source().span(),
            format!("the table already has a column `{name}`"),
        );
        Err(diagnostic
            .with_help("its cells pass through unchanged, so give the new column another name")
            .into())
    }

    /// `visible` is the number of derived columns that come before this formula.
    fn stage(&mut self, tree: &Arc<Tree>, visible: usize, sample: &Sample<'_>) -> Result<Stage, Error> {
        let mut inputs: Vec<(String, usize)> = Vec::new();
        let parents = tree.parents();
        for (node, name) in variables(tree) {
            let usage = self.formulas.usage(tree, &parents, node);
            let Some(origin) = self.resolve(tree, node, visible)? else { continue };
            let column = match self.columns.iter().position(|column| column.origin == origin) {
                Some(known) => known,
                None => {
                    self.columns.push(Column { origin, kind: Some(self.type_of(origin, usage, sample)) });
                    self.columns.len() - 1
                }
            };
            if usage == Usage::Text {
                self.refuse_lost_zeros(name, column, sample)?;
            }
            if inputs.iter().all(|(known, _)| known != name) {
                inputs.push((name.to_owned(), column));
            }
        }
        let column = |name: &str| {
            inputs
                .iter()
                .find(|(known, _)| known == name)
                .map(|&(_, column)| (column, self.columns[column].kind))
        };
        refuse_type_errors(self.dialect, tree, &|name| column(name)?.1)?;
        let plan = Plan::compile(self.dialect.rules(), tree, &column);
        Ok(Stage { tree: tree.clone(), inputs, plan, output: None })
    }

    /// The column that the name at `node` stands for, unless it is a built-in or the formula's own.
    fn resolve(&self, tree: &Tree, node: NodeId, visible: usize) -> Result<Option<Origin>, Diagnostic> {
        let (name, layout, rules) = (tree.spelling(node), self.cells.layout, self.dialect.rules());
        let derived = self.formulas.derived[..visible].iter().map(|(name, _)| name.clone());
        let names: Vec<String> = layout.names.iter().cloned().chain(derived).collect();
        let is_builtin = [Namespace::Variable, Namespace::Function]
            .iter()
            .any(|&namespace| rules.library.find(namespace, name).is_some());
        let is_constant = rules.library.find(Namespace::Variable, name).is_some()
            && !names.iter().any(|column| column == name);
        let is_own = || {
            tree.ids().any(|node| {
                matches!(
                    tree.kind(node),
                    Kind::Assign { .. }
                        | Kind::Define { .. }
                        | Kind::Routine(_)
                        | Kind::Each { .. }
                        | Kind::Verbatim { .. }
                )
            })
        };
        let rows = self.dialect.language().row_names;
        let error = |code, message| Diagnostic::new(code, tree.source(), tree.span(node), message);
        match matching(&names, name)[..] {
            _ if rows.is_some_and(|rows| rows.number.eq_ignore_ascii_case(name)) => {
                Ok(Some(Origin::RowNumber))
            }
            _ if rows.is_some_and(|rows| rows.count.eq_ignore_ascii_case(name)) => Ok(Some(Origin::RowCount)),
            _ if is_constant => Ok(None),
            [index] => {
                Ok(Some(index.checked_sub(layout.names.len()).map_or(Origin::Cell(index), Origin::Derived)))
            }
            [first, second, ..] => {
                let message = format!("`{name}` could be column {} or column {}", first + 1, second + 1);
                Err(error(Code::AmbiguousTable, message)
                    .with_help("give the columns different names in the header"))
            }
            [] if is_builtin || is_own() => Ok(None),
            [] => {
                let shown: Vec<String> =
                    names.iter().take(20).map(|name| format!("`{}`", excerpt(name))).collect();
                let diagnostic =
                    error(Code::UnknownName, format!("the table has no column `{}`", excerpt(name)))
                        .with_note(format!(
                            "the header on line {} gives {}",
                            layout.header.position(0).line,
                            list(&shown, "and")
                        ))
                        .with_help("if that is not the header, give `--header-line N` or `--delimiter CHAR`");
                Err(diagnostic.suggesting_name(name, names.iter().map(String::as_str)))
            }
        }
    }

    fn declared_type(&self, index: usize) -> Option<Type> {
        let is_meant = |(name, _): &&(String, _)| matching(&self.cells.layout.names, name).contains(&index);
        self.cells.settings.types.iter().rfind(is_meant).map(|&(_, kind)| self.cells.declared(kind))
    }

    fn type_of(&self, origin: Origin, usage: Usage, sample: &Sample<'_>) -> Type {
        match origin {
            Origin::Cell(index) => {
                self.declared_type(index).unwrap_or_else(|| self.cells.infer(sample.column(index), usage))
            }
            _ => self.dialect.rules().numbers.whole,
        }
    }

    /// As a number, `007` would turn into the text `7`.
    fn refuse_lost_zeros(&self, name: &str, column: usize, sample: &Sample<'_>) -> Result<(), Diagnostic> {
        let Column { origin: Origin::Cell(index), kind: Some(Type::Int(_) | Type::Real(_)) } =
            self.columns[column]
        else {
            return Ok(());
        };
        let is_padded = |cell: &&str| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
        match sample.column(index).find(is_padded) {
            Some(cell) if self.declared_type(index).is_none() => {
                let help = format!("give `--var '{name}:string'` or `--var '{name}:int'`");
                Err(sample
                    .ambiguity(self.cells.layout, &[index], cell, "could be a number or a text")
                    .with_help(help))
            }
            _ => Ok(()),
        }
    }
}

/// The positions of the names that equal `wanted`, or else of those that do so without regard to
/// case, or else to punctuation.
fn matching(names: &[String], wanted: &str) -> Vec<usize> {
    let forms: [fn(&str) -> String; 3] =
        [|name| name.trim().to_owned(), |name| name.trim().to_lowercase(), loosely];
    let positions = |form: fn(&str) -> String| {
        let wanted = form(wanted);
        (0..names.len())
            .filter(|&index| !wanted.is_empty() && form(&names[index]) == wanted)
            .collect::<Vec<_>>()
    };
    forms.into_iter().map(positions).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The columns that formulas use decide the decimal mark. The others only settle a doubt.
fn notation(
    formulas: &Formulas,
    settings: &Settings,
    layout: &Layout,
    sample: &Sample<'_>,
) -> Result<Notation, Diagnostic> {
    if let Some(mark) = settings.decimal {
        return Ok(Notation::certain(mark));
    }
    let is_text = |index: &usize| {
        settings.types.iter().any(|(name, kind)| {
            *kind == crate::translate::VariableType::String && matching(&layout.names, name).contains(index)
        })
    };
    let mut used: Vec<usize> = formulas
        .names()
        .flat_map(|name| matching(&layout.names, name))
        .filter(|index| !is_text(index))
        .collect();
    used.sort_unstable();
    used.dedup();
    let detect = |columns: &[usize]| {
        Notation::detect(columns.iter().flat_map(|&index| sample.column(index)), layout.delimiter)
    };
    let own = detect(&used);
    if let Ok(certain @ Notation { is_certain: true, .. }) = own {
        return Ok(certain);
    }
    match (own, detect(&(0..layout.names.len()).collect::<Vec<_>>())) {
        // In a table parted by commas, an unused column is too little reason to write decimal commas.
        (Ok(own), _) if layout.delimiter == b',' => Ok(own),
        (_, Ok(certain @ Notation { is_certain: true, .. })) => Ok(certain),
        (Ok(own), _) => Ok(own),
        (Err(cell), _) => Err(sample
            .ambiguity(layout, &used, cell, "could have a decimal mark or a mark between thousands")
            .with_help("name the decimal mark with `--decimal '.'` or `--decimal ','`")),
    }
}
