//! Infers the type of each name that a formula takes from outside, from what is done with it.
//!
//! The language's signatures limit what a name can be. Within that limit its uses decide, and a
//! name without a telling use follows the values that it is compared or alternated with.

use rustc_hash::FxHashMap;

use super::conflict::{Conflict, Use};
use super::operation::{Operation, TypeContext};
use super::usage::{Usage, UsageAnalysis, Usages};
use super::{Class, Method, MixedTypeEquality, StaticSemantics, Truth, TypeSet, binary_signature};
use crate::syntax::{BinaryOp, NodeId, Type};

/// One name's class can change what `+` means for the next. Formulas settle in two or three rounds.
const MOST_ROUNDS: usize = 8;

/// The free names of a formula, numbered in the order of their first use.
#[derive(Default)]
pub struct Occurrences {
    /// The nodes of each name.
    pub nodes: Vec<Vec<NodeId>>,
    pub index_of: FxHashMap<NodeId, usize>,
}

pub struct Solution {
    /// For each name; [`TypeSet::ANY`] where its uses do not tell.
    pub types: Vec<TypeSet>,
    pub conflicts: Vec<Conflict>,
}

/// `allowed` has the types that the signatures allow at each node, and `declared` the class of the
/// names that are not free.
pub fn solve<S: StaticSemantics>(
    cx: &TypeContext<'_, S>,
    names: &Occurrences,
    allowed: &[TypeSet],
    declared: &dyn Fn(NodeId) -> Class,
) -> Solution {
    let mut solver = Solver::new(cx, names, allowed);
    let groups = solver.similar_nodes();
    let mut classes = vec![Class::Unknown; names.nodes.len()];
    let mut usages = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let class_of = |node| match names.index_of.get(&node) {
            Some(&name) => classes[name],
            None => declared(node),
        };
        let analysis = UsageAnalysis::new(cx, class_of, |_| false);
        usages = analysis.usages(Usage::Copy.into());
        let next = solver.choose_classes(&analysis, &usages, &groups);
        if next == classes {
            break;
        }
        classes = next;
    }
    if solver.conflicts.is_empty() {
        solver.find_mixed_uses(&usages);
    }
    let types = classes
        .iter()
        .zip(&solver.allowed)
        .map(|(&class, allowed)| match class {
            Class::Unknown => TypeSet::ANY,
            _ => allowed.of_class(class),
        });
    Solution {
        types: types.collect(),
        conflicts: solver.conflicts,
    }
}

/// Only the conflicts that follow from the signatures, which is much less work than `solve`.
pub fn certain_conflicts<S: StaticSemantics>(
    cx: &TypeContext<'_, S>,
    names: &Occurrences,
    allowed: &[TypeSet],
) -> Vec<Conflict> {
    let mut conflicts = Solver::new(cx, names, allowed).conflicts;
    conflicts.retain(|conflict| conflict.is_certain);
    conflicts
}

struct Solver<'s, S> {
    cx: &'s TypeContext<'s, S>,
    names: &'s Occurrences,
    /// For each name, the types that fit all its uses.
    allowed: Vec<TypeSet>,
    conflicts: Vec<Conflict>,
}

impl<'s, S: StaticSemantics> Solver<'s, S> {
    fn new(cx: &'s TypeContext<'s, S>, names: &'s Occurrences, allowed: &[TypeSet]) -> Self {
        let mut solver = Self {
            cx,
            names,
            allowed: Vec::new(),
            conflicts: Vec::new(),
        };
        solver.intersect_uses(allowed);
        solver.intersect_compared(allowed);
        solver
    }

    fn intersect_uses(&mut self, allowed: &[TypeSet]) {
        for nodes in &self.names.nodes {
            let mut intersection = Intersection::new(self.cx.scalar_types);
            let conflict = nodes
                .iter()
                .find_map(|&node| intersection.add(node, allowed[node.index()]).err());
            self.conflicts.extend(conflict);
            self.allowed.push(intersection.types);
        }
    }

    /// Names that are compared with one another must have types that can be compared.
    fn intersect_compared(&mut self, allowed: &[TypeSet]) {
        if !self.conflicts.is_empty() {
            return;
        }
        let (cx, names) = (self.cx, self.names);
        let name_at = |node| names.index_of.get(&cx.tree.without_parens(node)).copied();
        let mut sets = DisjointSets::new(names.nodes.len());
        let mut compares_names = false;
        for node in cx.tree.ids() {
            if let Operation::Binary {
                op, left, right, ..
            } = cx.operation(node)
                && op.is_comparison()
                && let (Some(left), Some(right)) = (name_at(left), name_at(right))
            {
                sets.join(left, right);
                compares_names = true;
            }
        }
        if !compares_names {
            return;
        }
        let groups = sets.into_groups();
        let mut intersections = vec![Intersection::new(cx.scalar_types); groups.len()];
        for (nodes, &group) in names.nodes.iter().zip(&groups) {
            for &node in nodes {
                let comparable = self.comparable_with(allowed[node.index()]);
                if let Err(conflict) = intersections[group].add(node, comparable) {
                    let is_certain =
                        cx.semantics.operands().mixed_equality == MixedTypeEquality::Error;
                    self.conflicts.push(Conflict {
                        is_certain,
                        ..conflict
                    });
                    return;
                }
            }
        }
        for (allowed, &group) in self.allowed.iter_mut().zip(&groups) {
            let narrowed = *allowed & intersections[group].types;
            if !narrowed.is_empty() {
                *allowed = narrowed;
            }
        }
    }

    fn comparable_with(&self, types: TypeSet) -> TypeSet {
        let are_comparable = |a, b| {
            binary_signature(self.cx.semantics, BinaryOp::Equal, a, b)
                .is_some_and(|signature| signature.method != Method::MixedTypes)
        };
        self.cx
            .scalar_types
            .filter(|a| types.contains(a) || types.iter().any(|b| are_comparable(a, b)))
    }

    /// For each node, a number shared by the nodes that are likely to have the same class.
    fn similar_nodes(&self) -> Vec<usize> {
        let mut sets = DisjointSets::new(self.cx.tree.node_count());
        let mut join = |first: NodeId, others: &[NodeId]| {
            for other in others {
                sets.join(first.index(), other.index());
            }
        };
        for nodes in &self.names.nodes {
            join(nodes[0], nodes);
        }
        for node in self.cx.tree.ids() {
            match self.cx.operation(node) {
                Operation::Name => join(node, self.cx.names.sole_value(node).as_slice()),
                Operation::Forward(inner) => join(node, &[inner]),
                Operation::Binary {
                    op, left, right, ..
                } if op.is_comparison() => join(left, &[right]),
                Operation::Choice(choice) => {
                    join(node, &choice.branches);
                    if let Some(subject) = choice.subject {
                        join(subject, &choice.keys);
                    }
                }
                Operation::Constant(_)
                | Operation::Unary { .. }
                | Operation::Binary { .. }
                | Operation::Call { .. }
                | Operation::Subscript { .. }
                | Operation::Concatenation(_)
                | Operation::Opaque => {}
            }
        }
        sets.into_groups()
    }

    /// The classes that these uses call for, the most telling first.
    fn wanted_classes(&self, usages: Usages) -> impl Iterator<Item = Class> + use<S> {
        let truth = self.cx.semantics.operands().truth;
        let outcome = match truth {
            Truth::Strict => Class::Truth,
            Truth::CountsAs(_) | Truth::Number(_) => Class::Number,
        };
        let classes = [
            (Usage::Text, Class::Text),
            (Usage::Calendar, Class::Date),
            (Usage::Instant, Class::Date),
            (Usage::Arithmetic, Class::Number),
            (Usage::Test, truth.result().into()),
            (Usage::Outcome, outcome),
        ];
        classes
            .into_iter()
            .filter_map(move |(usage, class)| usages.has(usage).then_some(class))
    }

    fn allows(&self, name: usize, class: Class) -> bool {
        class != Class::Unknown && !self.allowed[name].of_class(class).is_empty()
    }

    fn choose_classes(
        &self,
        analysis: &UsageAnalysis<'_, S>,
        usages: &[Usages],
        groups: &[usize],
    ) -> Vec<Class> {
        let usages_of = |name: usize| {
            let mut all = Usages::default();
            for node in &self.names.nodes[name] {
                all.add(usages[node.index()]);
            }
            all
        };
        let names = 0..self.names.nodes.len();
        let group_of = |name: usize| groups[self.names.nodes[name][0].index()];
        let own_class = |name| {
            let wanted = self
                .wanted_classes(usages_of(name))
                .find(|&class| self.allows(name, class));
            wanted.or_else(|| self.allowed[name].class())
        };
        let own: Vec<Option<Class>> = names.clone().map(own_class).collect();

        // The evidence for a group, strongest first: a name's own uses, a value, then a join.
        let mut group_classes: FxHashMap<usize, Class> = FxHashMap::default();
        for name in names.clone() {
            if let Some(class) = own[name] {
                group_classes.entry(group_of(name)).or_insert(class);
            }
        }
        for node in self.cx.tree.ids() {
            let is_derived = self.names.index_of.contains_key(&node)
                || matches!(
                    self.cx.operation(node),
                    Operation::Forward(_) | Operation::Choice(_)
                );
            if !is_derived && analysis.class(node) != Class::Unknown {
                group_classes
                    .entry(groups[node.index()])
                    .or_insert(analysis.class(node));
            }
        }
        for name in names
            .clone()
            .filter(|&name| usages_of(name).has(Usage::Join))
        {
            group_classes.entry(group_of(name)).or_insert(Class::Text);
        }

        let choose = |name: usize| {
            let inherited = group_classes.get(&group_of(name)).copied();
            let limited = (self.allowed[name] != self.cx.scalar_types).then_some(Class::Number);
            let mut candidates = [own[name], inherited, limited].into_iter().flatten();
            candidates
                .find(|&class| self.allows(name, class))
                .unwrap_or(Class::Unknown)
        };
        names.map(choose).collect()
    }

    /// Finds the names whose uses want different types, although the language allows them all.
    fn find_mixed_uses(&mut self, usages: &[Usages]) {
        let all = self.cx.scalar_types;
        let counts_truth = matches!(self.cx.semantics.operands().truth, Truth::CountsAs(_));
        // A date is moved by arithmetic, and is converted from a string.
        let fitting = |class| match class {
            Class::Number if counts_truth => {
                all.of_class(class) | Type::Bool.into() | Type::Date.into()
            }
            Class::Number => all.of_class(class) | Type::Date.into(),
            Class::Truth if counts_truth => all.of_class(class) | all.of_class(Class::Number),
            Class::Date => all,
            _ => all.of_class(class),
        };
        for nodes in &self.names.nodes {
            let mut intersection = Intersection::new(all);
            let conflict = nodes.iter().find_map(|&node| {
                let class = self.wanted_classes(usages[node.index()]).next()?;
                intersection
                    .add_use(Use { node, class }, fitting(class))
                    .err()
            });
            self.conflicts.extend(conflict.map(|conflict| Conflict {
                is_certain: false,
                ..conflict
            }));
        }
    }
}

/// The types that fit several uses, with the uses that narrowed them.
#[derive(Clone)]
struct Intersection {
    types: TypeSet,
    narrowing: Vec<(Use, TypeSet)>,
}

impl Intersection {
    fn new(types: TypeSet) -> Self {
        Self {
            types,
            narrowing: Vec::new(),
        }
    }

    fn add(&mut self, node: NodeId, types: TypeSet) -> Result<(), Conflict> {
        let class = match types.iter().next() {
            Some(first) if !types.iter().any(Type::is_number) => first.into(),
            _ => Class::Number,
        };
        self.add_use(Use { node, class }, types)
    }

    fn add_use(&mut self, second: Use, types: TypeSet) -> Result<(), Conflict> {
        let narrowed = self.types & types;
        if narrowed.is_empty() {
            let disjoint = self
                .narrowing
                .iter()
                .find(|(_, earlier)| (*earlier & types).is_empty());
            return match disjoint.or(self.narrowing.last()) {
                Some(&(first, _)) => Err(Conflict {
                    first,
                    second,
                    is_certain: true,
                }),
                None => Ok(()),
            };
        }
        if narrowed != self.types {
            self.types = narrowed;
            self.narrowing.push((second, types));
        }
        Ok(())
    }
}

/// Union-find over `0..count`, with path halving.
struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    fn new(count: usize) -> Self {
        Self {
            parents: (0..count).collect(),
        }
    }

    fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[b] = a;
    }

    /// The representative of each item.
    fn into_groups(mut self) -> Vec<usize> {
        (0..self.parents.len())
            .map(|item| self.find(item))
            .collect()
    }
}
